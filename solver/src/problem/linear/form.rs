//! Sums of columns.

use cdmn_model::Number;

/// Multiples of columns, and a constant.
#[derive(Clone, Debug)]
pub struct Form {
    pub parts: Vec<(usize, Number)>,
    pub constant: Number,
}

/// A column that is 0 or 1, or its opposite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal {
    pub column: usize,
    pub holds: bool,
}

impl Literal {
    pub fn opposite(self) -> Self {
        Self { holds: !self.holds, ..self }
    }
}

impl From<Literal> for Form {
    fn from(literal: Literal) -> Self {
        if literal.holds { Self::column(literal.column) } else { Self::column(literal.column).opposite() }
    }
}

impl Form {
    pub fn constant(constant: Number) -> Self {
        Self { parts: Vec::new(), constant }
    }

    pub fn column(column: usize) -> Self {
        Self { parts: vec![(column, Number::ONE)], constant: Number::ZERO }
    }

    pub fn plus(mut self, factor: &Number, other: &Form) -> Self {
        self.parts.extend(other.parts.iter().map(|(column, own)| (*column, own * factor)));
        self.constant = &self.constant + &(&other.constant * factor);
        self
    }

    pub fn minus(self, other: &Form) -> Self {
        self.plus(&Number::from(-1), other)
    }

    pub fn times(&self, factor: &Number) -> Self {
        Self::constant(Number::ZERO).plus(factor, self)
    }

    pub fn negated(&self) -> Self {
        self.times(&Number::from(-1))
    }

    /// For a truth.
    pub fn opposite(&self) -> Self {
        Self::constant(Number::ONE).minus(self)
    }

    /// Each column once, in order.
    pub fn tidied(mut self) -> Self {
        self.parts.sort_by_key(|(column, _)| *column);
        self.parts.dedup_by(|later, first| {
            if later.0 == first.0 {
                first.1 = &first.1 + &later.1;
            }
            later.0 == first.0
        });
        self.parts.retain(|(_, factor)| !factor.is_zero());
        self
    }

    /// The greatest number of which every factor is a whole multiple.
    pub fn step(&self) -> Number {
        let step = self.parts.iter().fold(Number::ZERO, |step, (_, factor)| step.common_step(factor));
        if step.is_zero() { Number::ONE } else { step }
    }

    /// The factors divided by `step`, if they are then whole and small enough that sums of products can't overflow.
    pub fn whole_parts(&self, step: &Number) -> Option<Vec<(usize, i64)>> {
        self.parts.iter().map(|(column, factor)| Some((*column, small(&factor.divide(step)?)?))).collect()
    }

    /// Whole factors and a limit that say the same of whole columns as "this is 0", or as "this is at most 0".
    pub fn whole_row(&self, is_equation: bool) -> Option<(Vec<(usize, i64)>, i64)> {
        let step = if is_equation { self.step().common_step(&self.constant) } else { self.step() };
        Some((self.whole_parts(&step)?, small(&(-&self.constant).divide(&step)?.floor())?))
    }
}

fn small(number: &Number) -> Option<i64> {
    const LARGEST: u64 = 1 << 44;
    number.to_i64().filter(|whole| whole.unsigned_abs() <= LARGEST)
}
