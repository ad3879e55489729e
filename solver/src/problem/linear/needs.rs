//! From which side a column must be tied to its term.

/// What may not happen to a term's column.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Needs {
    pub(super) not_under: bool,
    pub(super) not_over: bool,
}

impl Needs {
    pub const LEAST: Self = Self { not_under: false, not_over: false };
    /// Every column follows from the variables, so no solution is met twice.
    pub const EXACT: Self = Self { not_under: true, not_over: true };
    pub(super) const NOT_UNDER: Self = Self { not_under: true, not_over: false };
    pub(super) const NOT_OVER: Self = Self { not_under: false, not_over: true };

    pub(super) fn flipped_if(self, is_flipped: bool) -> Self {
        if is_flipped { Self { not_under: self.not_over, not_over: self.not_under } } else { self }
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self { not_under: self.not_under || other.not_under, not_over: self.not_over || other.not_over }
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self { not_under: self.not_under && !other.not_under, not_over: self.not_over && !other.not_over }
    }
}
