//! The parts of CP-SAT's protobuf messages that we use.

use prost::Message;

pub const FEASIBLE: i32 = 2;
pub const INFEASIBLE: i32 = 3;
pub const OPTIMAL: i32 = 4;
pub const MODEL_INVALID: i32 = 1;

#[derive(Message)]
pub struct Model {
    #[prost(message, repeated, tag = 2)]
    pub variables: Vec<Variable>,
    #[prost(message, repeated, tag = 3)]
    pub constraints: Vec<Constraint>,
    #[prost(message, optional, tag = 4)]
    pub objective: Option<Objective>,
    #[prost(message, optional, tag = 6)]
    pub hint: Option<Expression>,
}

#[derive(Message)]
pub struct Variable {
    #[prost(int64, repeated, tag = 2)]
    pub domain: Vec<i64>,
}

#[derive(Message)]
pub struct Objective {
    #[prost(int32, repeated, tag = 1)]
    pub variables: Vec<i32>,
    #[prost(int64, repeated, tag = 4)]
    pub factors: Vec<i64>,
}

#[derive(Message)]
pub struct Constraint {
    #[prost(int32, repeated, tag = 2)]
    pub conditions: Vec<i32>,
    #[prost(oneof = "Kind", tags = "11, 12, 13, 15, 19, 20, 22, 23")]
    pub kind: Option<Kind>,
}

#[derive(prost::Oneof)]
pub enum Kind {
    #[prost(message, tag = 11)]
    Product(Box<Product>),
    #[prost(message, tag = 12)]
    Linear(Linear),
    #[prost(message, tag = 13)]
    AllDifferent(AllDifferent),
    #[prost(message, tag = 15)]
    Circuit(Circuit),
    #[prost(message, tag = 19)]
    Interval(Box<Interval>),
    #[prost(message, tag = 20)]
    NoOverlap(NoOverlap),
    #[prost(message, tag = 22)]
    Cumulative(Box<Cumulative>),
    #[prost(message, tag = 23)]
    Routes(Routes),
}

/// A hint has the same first two fields.
#[derive(Message)]
pub struct Expression {
    #[prost(int32, repeated, tag = 1)]
    pub variables: Vec<i32>,
    #[prost(int64, repeated, tag = 2)]
    pub factors: Vec<i64>,
    #[prost(int64, tag = 3)]
    pub offset: i64,
}

#[derive(Message)]
pub struct Linear {
    #[prost(int32, repeated, tag = 1)]
    pub variables: Vec<i32>,
    #[prost(int64, repeated, tag = 2)]
    pub factors: Vec<i64>,
    #[prost(int64, repeated, tag = 3)]
    pub domain: Vec<i64>,
}

#[derive(Message)]
pub struct Product {
    #[prost(message, required, tag = 1)]
    pub result: Expression,
    #[prost(message, repeated, tag = 2)]
    pub factors: Vec<Expression>,
}

#[derive(Message)]
pub struct AllDifferent {
    #[prost(message, repeated, tag = 1)]
    pub members: Vec<Expression>,
}

#[derive(Message)]
pub struct Interval {
    #[prost(message, required, tag = 4)]
    pub start: Expression,
    #[prost(message, required, tag = 5)]
    pub end: Expression,
    #[prost(message, required, tag = 6)]
    pub length: Expression,
}

#[derive(Message)]
pub struct NoOverlap {
    #[prost(int32, repeated, tag = 1)]
    pub intervals: Vec<i32>,
}

#[derive(Message)]
pub struct Cumulative {
    #[prost(message, required, tag = 1)]
    pub capacity: Expression,
    #[prost(int32, repeated, tag = 2)]
    pub intervals: Vec<i32>,
    #[prost(message, repeated, tag = 3)]
    pub needs: Vec<Expression>,
}

#[derive(Message)]
pub struct Circuit {
    #[prost(int32, repeated, tag = 3)]
    pub tails: Vec<i32>,
    #[prost(int32, repeated, tag = 4)]
    pub heads: Vec<i32>,
    #[prost(int32, repeated, tag = 5)]
    pub literals: Vec<i32>,
}

#[derive(Message)]
pub struct Routes {
    #[prost(int32, repeated, tag = 1)]
    pub tails: Vec<i32>,
    #[prost(int32, repeated, tag = 2)]
    pub heads: Vec<i32>,
    #[prost(int32, repeated, tag = 3)]
    pub literals: Vec<i32>,
}

#[derive(Message)]
pub struct Parameters {
    #[prost(int32, required, tag = 31)]
    pub seed: i32,
    #[prost(double, required, tag = 36)]
    pub seconds: f64,
    #[prost(int32, required, tag = 110)]
    pub probing_level: i32,
    #[prost(bool, required, tag = 135)]
    pub catches_interrupt: bool,
    #[prost(int32, required, tag = 138)]
    pub presolve_rounds: i32,
    #[prost(double, required, tag = 159)]
    pub absolute_gap: f64,
    #[prost(int32, required, tag = 206)]
    pub workers: i32,
    /// The workers that search the whole problem. The others improve solutions.
    #[prost(string, repeated, tag = 207)]
    pub subsolvers: Vec<String>,
}

#[derive(Message)]
pub struct Response {
    #[prost(int32, tag = 1)]
    pub status: i32,
    #[prost(int64, repeated, tag = 2)]
    pub solution: Vec<i64>,
    #[prost(double, tag = 4)]
    pub bound: f64,
}
