//! Finds every reading of an expression that type-checks, and picks the best.
//!
//! Readings are remembered by where they start and pruned by where they end and their type, so ambiguous names
//! cost polynomial time.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use super::{Scope, Source};
use crate::document::{Diagnostic, Place};
use crate::language::typed::{Comparison, Domain, Expression, Function, Kind, TypeId, Variable};
use crate::values::{Base, Operator, Value};

pub const MOST_TOKENS: usize = 1000;
const MOST_DEPTH: usize = 100;
const MOST_STEPS: usize = 500_000;

pub struct Parser<'a> {
    pub(super) scope: Scope<'a>,
    pub(super) source: Source<'a>,
    pub(super) place: Place,
    /// Keeps readings that don't type-check, to explain what is wrong with them.
    pub(super) lenient: bool,
    /// The furthest token that any reading reached.
    pub(super) furthest: usize,
    /// What each call reads as, by the token that it starts at.
    pub(super) calls: BTreeMap<usize, Result<Reading, Diagnostic>>,
    /// Whether it reads a part of a call, where a type's name may be a variable.
    pub(super) is_in_call: bool,
    text: &'a str,
    memory: Vec<Option<Rc<[Reading]>>>,
    depth: usize,
    steps: usize,
}

#[derive(Clone, Debug)]
pub struct Typed {
    pub expression: Expression,
    /// `None` for `null`, which fits every type.
    pub type_id: Option<TypeId>,
}

#[derive(Clone)]
pub(super) struct Reading {
    pub typed: Typed,
    pub tokens: Range<usize>,
    pub merit: Merit,
}

/// What a reading adds up from its parts.
#[derive(Clone, Default)]
pub(super) struct Merit {
    /// One long name outweighs any number of shorter ones.
    names: u128,
    looseness: u32,
    faults: u32,
    pub first_fault: Option<Rc<Diagnostic>>,
    pub tie: Option<Rc<[Expression; 2]>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Conditional,
    Or,
    And,
    Not,
    Comparison,
    Join,
    Sum,
    Product,
    Sign,
    Power,
    Primary,
}

const LEVELS: usize = Level::Primary as usize + 1;

impl Merit {
    pub fn name(words: usize) -> Self {
        Self { names: 1 << (8 * words.min(14)), ..Self::default() }
    }

    pub fn loose(looseness: u32) -> Self {
        Self { looseness, ..Self::default() }
    }

    pub fn fault(fault: Diagnostic) -> Self {
        Self { faults: 1, first_fault: Some(Rc::new(fault)), ..Self::default() }
    }

    /// Without its names.
    pub fn faults_of(other: &Self) -> Self {
        Self { names: 0, ..other.clone() }
    }

    pub fn and(&self, other: &Self) -> Self {
        Self {
            names: self.names.saturating_add(other.names),
            looseness: self.looseness + other.looseness,
            faults: self.faults + other.faults,
            first_fault: self.first_fault.clone().or_else(|| other.first_fault.clone()),
            tie: self.tie.clone().or_else(|| other.tie.clone()),
        }
    }

    fn rank(&self) -> impl Ord + use<> {
        (Reverse(self.faults), self.names, Reverse(self.looseness))
    }
}

impl Reading {
    /// Becomes the better of the two, noting a tie.
    fn compete(&mut self, rival: Self) {
        if rival.merit.rank() > self.merit.rank() {
            *self = rival;
        } else if rival.merit.rank() == self.merit.rank() && rival.typed.expression != self.typed.expression {
            self.merit.tie = Some(Rc::new([self.typed.expression.clone(), rival.typed.expression]));
        }
    }
}

/// Adds `reading`, unless one that ends at the same token with the same type is better.
pub(super) fn offer(readings: &mut Vec<Reading>, reading: Reading) {
    let key = |it: &Reading| (it.tokens.end, it.typed.type_id, it.typed.expression.literal().is_some());
    let position = readings.partition_point(|other| key(other) < key(&reading));
    match readings.get_mut(position) {
        Some(known) if key(known) == key(&reading) => known.compete(reading),
        _ => readings.insert(position, reading),
    }
}

impl<'a> Parser<'a> {
    pub fn new(scope: Scope<'a>, text: &'a str, place: Place) -> Self {
        Self {
            scope,
            source: Source::new(text),
            place,
            lenient: false,
            furthest: 0,
            calls: BTreeMap::new(),
            is_in_call: false,
            text,
            memory: Vec::new(),
            depth: 0,
            steps: 0,
        }
    }

    pub fn source(&self) -> &Source<'a> {
        &self.source
    }

    /// Reads the whole text as one expression.
    pub fn whole(&mut self, expected: Option<TypeId>) -> Result<Typed, Diagnostic> {
        let has_equals_sign = self.source.token(0) == "=" && self.source.tokens.len() > 1;
        self.expression(usize::from(has_equals_sign)..self.source.tokens.len(), expected)
    }

    /// Reads a part of a call, in which these variables can be named.
    pub(super) fn part_with(&mut self, variables: &[Variable], tokens: Range<usize>) -> Result<Reading, Diagnostic> {
        if self.steps > MOST_STEPS {
            return Err(self.too_complicated(tokens));
        }
        let mut inner = Parser::new(Scope { variables, ..self.scope }, self.text, self.place);
        (inner.depth, inner.steps) = (self.depth + 2 * LEVELS, self.steps + self.source.tokens.len());
        inner.is_in_call = true;
        let typed = inner.expression(tokens.clone(), None);
        self.steps = inner.steps;
        Ok(Reading { typed: typed?, tokens, merit: Merit::default() })
    }

    pub fn expression(&mut self, tokens: Range<usize>, expected: Option<TypeId>) -> Result<Typed, Diagnostic> {
        if let Some(number) = self.lone_number(tokens.clone(), expected) {
            return Ok(number);
        }
        match self.feel_expression(tokens.clone(), expected) {
            Ok(read) => read,
            Err(doubt) => self.own_expression(tokens, expected).map_err(|mistake| doubt.or(mistake)),
        }
    }

    fn own_expression(&mut self, tokens: Range<usize>, expected: Option<TypeId>) -> Result<Typed, Diagnostic> {
        let best = if tokens.len() <= MOST_TOKENS { self.best(tokens.clone(), expected) } else { None };
        if tokens.len() > MOST_TOKENS || self.steps > MOST_STEPS {
            return Err(self.too_complicated(tokens));
        }
        let accepts_any_text =
            !self.scope.is_standard && expected.is_some_and(|it| self.scope.glossary[it].domain == Domain::AnyText);
        match best {
            Some(Reading { merit: Merit { tie: Some(readings), .. }, .. }) => Err(self.ambiguous(&readings)),
            Some(reading) if let Some(mistake) = self.split_number(tokens.clone(), &reading.typed) => Err(mistake),
            Some(reading) => Ok(reading.typed),
            None if let Some(mistake) = self.failed_call(tokens.clone(), accepts_any_text) => Err(mistake),
            None if let Some(mistake) = self.unsupported(tokens.clone()) => Err(mistake),
            None if accepts_any_text
                && !tokens.is_empty()
                && !self.is_conditional(tokens.clone())
                && !self.is_call(&tokens) =>
            {
                let text = Value::text(self.source.text(tokens.clone()));
                Ok(self.typed(Kind::Literal(text), Some(TypeId::TEXT), tokens))
            }
            None => Err(self.explain_failure(tokens, expected)),
        }
    }

    /// Whether it starts with a call that can be read, such as a number that is needed as a text.
    fn is_call(&self, tokens: &Range<usize>) -> bool {
        self.calls
            .get(&tokens.start)
            .is_some_and(|it| it.as_ref().is_ok_and(|it| !it.typed.expression.symbols().is_empty()))
    }

    fn is_conditional(&self, mut tokens: Range<usize>) -> bool {
        self.source.is_keyword(tokens.start, "if") && tokens.any(|token| self.source.is_keyword(token, "else"))
    }

    /// The commonest cell by far, which needs no search.
    fn lone_number(&self, tokens: Range<usize>, expected: Option<TypeId>) -> Option<Typed> {
        let is_wanted = tokens.len() == 1 && self.scope.glossary[expected?].base.is_numeric();
        Some(self.number_at(tokens.start).filter(|_| is_wanted)?.typed)
    }

    pub(super) fn best(&mut self, tokens: Range<usize>, expected: Option<TypeId>) -> Option<Reading> {
        let mut best: Option<Reading> = None;
        for reading in self.readings(Level::Conditional, tokens.start).iter().filter(|reading| reading.tokens == tokens)
        {
            let Some(fit) = expected.map_or(Some(Merit::default()), |expected| self.fit(reading, expected)) else {
                continue;
            };
            let reading = Reading { merit: reading.merit.and(&fit), ..reading.clone() };
            match &mut best {
                Some(best) => best.compete(reading),
                None => best = Some(reading),
            }
        }
        best
    }

    pub(super) fn start_leniently(&mut self, lenient: bool) {
        self.lenient = lenient;
        self.memory.clear();
    }

    pub(super) fn fit(&self, reading: &Reading, expected: TypeId) -> Option<Merit> {
        match self.scope.looseness(&reading.typed, expected) {
            Some(looseness) => Some(Merit::loose(looseness)),
            None => self.lenient.then(|| Merit::fault(self.wrong_type(reading, expected))),
        }
    }

    pub(super) fn typed(&self, kind: Kind, type_id: Option<TypeId>, tokens: Range<usize>) -> Typed {
        Typed { expression: Expression::new(kind, self.place, self.source.span(tokens)), type_id }
    }

    pub(super) fn reading(&self, kind: Kind, type_id: TypeId, tokens: Range<usize>, merit: Merit) -> Reading {
        Reading { typed: self.typed(kind, Some(type_id), tokens.clone()), tokens, merit }
    }

    /// Counts one unit of work. False once the expression has proved too complicated.
    pub(super) fn step(&mut self) -> bool {
        self.steps += 1;
        self.steps <= MOST_STEPS
    }

    /// Every reading at `level` or tighter that starts at the token, shortest first.
    pub(super) fn readings(&mut self, level: Level, start: usize) -> Rc<[Reading]> {
        if self.depth > MOST_DEPTH * LEVELS {
            self.steps = MOST_STEPS;
        }
        if start >= self.source.tokens.len() || !self.step() {
            return Rc::new([]);
        }
        self.memory.resize(self.source.tokens.len() * LEVELS, None);
        let slot = start * LEVELS + level as usize;
        if let Some(known) = &self.memory[slot] {
            return known.clone();
        }
        // Applications nest without passing through the other levels, and take more stack.
        let weight = if level == Level::Primary { 3 } else { 1 };
        self.depth += weight;
        let found = match level {
            Level::Conditional => self.conditionals(start),
            Level::Or => self.chain(level, Level::And, Level::And, start),
            Level::And => self.chain(level, Level::Not, Level::Not, start),
            Level::Not => self.prefixed(level, Level::Comparison, start),
            Level::Comparison => {
                let comparisons = self.chain(level, Level::Join, Level::Join, start);
                self.with_infix_tests(start, comparisons)
            }
            Level::Join => self.chain(level, Level::Sum, Level::Sum, start),
            Level::Sum => self.chain(level, Level::Product, Level::Product, start),
            Level::Product => self.chain(level, Level::Sign, Level::Sign, start),
            Level::Sign => self.prefixed(level, Level::Power, start),
            Level::Power => self.chain(level, Level::Primary, Level::Sign, start),
            Level::Primary => self.primaries(start).into(),
        };
        self.depth -= weight;
        self.furthest = self.furthest.max(found.last().map_or(0, |reading| reading.tokens.end));
        self.memory[slot] = Some(found.clone());
        found
    }

    fn joint_at(&self, level: Level, token: usize) -> Option<Joint> {
        let arithmetic = |operator| Some(Joint::Arithmetic(operator));
        match (level, self.source.token(token)) {
            (Level::Or, _) if self.source.is_keyword(token, "or") => Some(Joint::Or),
            (Level::And, _) if self.source.is_keyword(token, "and") => Some(Joint::And),
            (Level::Comparison, sign) => Comparison::parse(sign).map(Joint::Compare),
            (Level::Join, "&") if !self.scope.is_standard => Some(Joint::Texts),
            (Level::Sum, "+") => arithmetic(Operator::Add),
            (Level::Sum, "-") => arithmetic(Operator::Subtract),
            (Level::Product, "*") => arithmetic(Operator::Multiply),
            (Level::Product, "/") => arithmetic(Operator::Divide),
            (Level::Product, "//") => arithmetic(Operator::FloorDivide),
            (Level::Product, "%") if !self.source.is_percent_before_sum(token) => arithmetic(Operator::Remainder),
            (Level::Power, "**" | "^") => arithmetic(Operator::Power),
            _ => None,
        }
    }

    fn chain(&mut self, level: Level, first: Level, later: Level, start: usize) -> Rc<[Reading]> {
        let firsts = self.readings(first, start);
        if firsts.iter().all(|reading| self.joint_at(level, reading.tokens.end).is_none()) {
            return firsts;
        }
        // Powers and comparisons take one operator; the right side of a power holds any further ones.
        // FEEL reads `a ** b ** c` the other way round, so where its words are mixed with ours, both readings tie.
        let repeats = level != Level::Comparison && (level != Level::Power || self.scope.is_standard);
        let mut found = firsts.to_vec();
        let mut next = 0;
        while let Some(left) = if repeats { found.get(next) } else { firsts.get(next) }.cloned() {
            next += 1;
            let Some(joint) = self.joint_at(level, left.tokens.end) else { continue };
            for right in self.readings(later, left.tokens.end + 1).iter() {
                if let Some(joined) = self.step().then(|| self.join(joint, &left, right)).flatten() {
                    offer(&mut found, joined);
                }
            }
        }
        found.into()
    }

    fn prefixed(&mut self, level: Level, tighter: Level, start: usize) -> Rc<[Reading]> {
        let plain = self.readings(tighter, start);
        let is_prefix = if level == Level::Not {
            self.source.is_keyword(start, "not")
        } else {
            matches!(self.source.token(start), "-" | "+")
        };
        if !is_prefix {
            return plain;
        }
        let mut found = plain.to_vec();
        for operand in self.readings(level, start + 1).iter() {
            if let Some(negated) = self.negated_duration(start, operand) {
                offer(&mut found, negated);
                continue;
            }
            let Some(fit) = self.fit(operand, if level == Level::Not { TypeId::BOOLEAN } else { TypeId::REAL }) else {
                continue;
            };
            let inner = operand.typed.expression.clone();
            let (kind, type_id) = match (self.source.token(start), inner.literal()) {
                ("-", Some(Value::Number(number))) => (Kind::Literal((-number).into()), self.number_type(&[operand])),
                ("-", _) => (Kind::Negate(inner), self.number_type(&[operand])),
                ("+", _) => {
                    offer(
                        &mut found,
                        Reading {
                            tokens: start..operand.tokens.end,
                            merit: operand.merit.and(&fit),
                            ..operand.clone()
                        },
                    );
                    continue;
                }
                _ => (Kind::Not(inner), TypeId::BOOLEAN),
            };
            offer(&mut found, self.reading(kind, type_id, start..operand.tokens.end, operand.merit.and(&fit)));
        }
        found.into()
    }

    /// Whole if all the operands are.
    pub(super) fn number_type(&self, operands: &[&Reading]) -> TypeId {
        let is_real =
            |reading: &&Reading| reading.typed.type_id.is_some_and(|it| self.scope.glossary[it].base == Base::Real);
        if operands.iter().any(is_real) { TypeId::REAL } else { TypeId::INT }
    }

    pub(super) fn join(&self, joint: Joint, left: &Reading, right: &Reading) -> Option<Reading> {
        let both = |expected| Some(self.fit(left, expected)?.and(&self.fit(right, expected)?));
        let (a, b) = (left.typed.expression.clone(), right.typed.expression.clone());
        let (fit, kind, type_id) = match joint {
            Joint::Or => (both(TypeId::BOOLEAN)?, Kind::Or(vec![a, b]), TypeId::BOOLEAN),
            Joint::And => (both(TypeId::BOOLEAN)?, Kind::And(vec![a, b]), TypeId::BOOLEAN),
            Joint::Texts => (Merit::default(), Kind::Call(Function::Join, self.as_texts([left, right])?), TypeId::TEXT),
            Joint::Compare(comparison)
                if comparison.is_ordering()
                    && let Some(kind) = self.texts_compared(comparison, [&left.typed, &right.typed]) =>
            {
                (Merit::loose(1), kind, TypeId::BOOLEAN)
            }
            Joint::Compare(comparison) if comparison.is_ordering() && self.lenient && self.is_text(left) => (
                Merit::fault(self.not_in_order(&left.typed, right.tokens.clone())),
                Kind::And(Vec::new()),
                TypeId::BOOLEAN,
            ),
            Joint::Compare(comparison) if comparison.is_ordering() => {
                let scale = self.temporal_kind(left).or(self.temporal_kind(right)).map_or(TypeId::REAL, TypeId::of);
                (both(scale)?, Kind::Compare(comparison, a, b), TypeId::BOOLEAN)
            }
            Joint::Compare(comparison) => {
                let fit = match self.scope.comparability(&left.typed, &right.typed) {
                    Some(looseness) => Merit::loose(looseness),
                    None if a.literal().is_some() => self.fit(left, right.typed.type_id?)?,
                    None => self.fit(right, left.typed.type_id?)?,
                };
                (fit, Kind::Compare(comparison, a, b), TypeId::BOOLEAN)
            }
            Joint::Arithmetic(operator)
                if let Some((kind, type_id)) = self.other_arithmetic(operator, [left, right]) =>
            {
                (Merit::default(), kind, type_id)
            }
            Joint::Arithmetic(operator) => {
                let fit = both(TypeId::REAL)?;
                let type_id = match operator {
                    Operator::Divide => TypeId::REAL,
                    Operator::FloorDivide => TypeId::INT,
                    _ => self.number_type(&[left, right]),
                };
                (fit, Kind::Arithmetic(operator, a, b), type_id)
            }
        };
        Some(self.reading(kind, type_id, left.tokens.start..right.tokens.end, left.merit.and(&right.merit).and(&fit)))
    }
}

#[derive(Clone, Copy)]
pub(super) enum Joint {
    Or,
    And,
    Compare(Comparison),
    Arithmetic(Operator),
    /// A spreadsheet's `&`.
    Texts,
}

impl Joint {
    pub const ADD: Self = Self::Arithmetic(Operator::Add);
}
