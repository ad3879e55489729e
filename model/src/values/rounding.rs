//! The ways to round a number.

use super::Number;

const MOST_DIGITS: i64 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    /// Halves go away from zero.
    Nearest,
    HalfTowardsZero,
    HalfToEven,
    AwayFromZero,
    TowardsZero,
}

impl Rounding {
    /// What to multiply by, so that the digits to keep come before the point.
    pub fn scale(digits: &Number) -> Number {
        let whole = if digits.is_negative() { digits.ceil() } else { digits.floor() };
        let digits = whole.clamp((-MOST_DIGITS).into(), MOST_DIGITS.into());
        Number::from(10).power(&digits).ok().flatten().unwrap_or(Number::ONE)
    }

    pub fn apply(self, number: &Number, digits: &Number) -> Option<Number> {
        let (scale, half) = (Self::scale(digits), Number::ONE.divide(&2.into())?);
        let size = &number.abs() * &scale;
        let whole = match self {
            Self::HalfToEven if !(&size.floor() * &half).is_whole() => (&size + &half).floor(),
            Self::Nearest => (&size + &half).floor(),
            Self::HalfTowardsZero | Self::HalfToEven => (&size - &half).ceil(),
            Self::AwayFromZero => size.ceil(),
            Self::TowardsZero => size.floor(),
        };
        if number.is_negative() { -&whole } else { whole }.divide(&scale)
    }
}
