//! Arranges a model and its solutions for people to look at.

pub mod answer;
pub mod diagram;
pub mod report;
