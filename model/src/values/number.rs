//! Exact numbers of any size.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// A fraction in lowest terms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Repr);

/// A value that fits `Small` is never `Big`, so derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, u32),
    Big(Arc<BigRational>),
}

/// A power whose result would not fit in a sensible amount of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

const MOST_POWER_BITS: u64 = 1 << 17;
const MOST_WRITTEN_EXPONENT: u32 = 1000;
/// As many as FEEL keeps.
const ROOT_PLACES: u32 = 34;
/// Higher roots are estimated to 15 digits.
const MOST_ROOT_DEGREE: u32 = 400;
const SIGNIFICANT_DIGITS: usize = 20;

impl Number {
    pub const ZERO: Self = Self(Repr::Small(0, 1));
    pub const ONE: Self = Self(Repr::Small(1, 1));

    /// Reads `12`, `-4.5`, `.5` or `1e6`.
    pub fn parse(text: &str) -> Option<Self> {
        if let Ok(whole) = text.parse::<i64>() {
            return Some(whole.into());
        }
        let (mantissa, exponent) = match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, exponent.parse::<i32>().ok()?),
            None => (text, 0),
        };
        let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all_digits = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
        if !all_digits || exponent.unsigned_abs() > MOST_WRITTEN_EXPONENT {
            return None;
        }
        let digits = [whole, fraction].concat();
        let digits = match digits.parse::<i64>() {
            Ok(small) => Self::from(small),
            Err(_) => Self::from(digits.parse::<BigInt>().ok()?),
        };
        let shift = i64::from(exponent) - i64::try_from(fraction.len()).ok()?;
        let size = &digits * &Self::from(10).power(&shift.into()).ok()??;
        Some(if mantissa.starts_with('-') { -&size } else { size })
    }

    fn reduced(numerator: i128, denominator: i128) -> Self {
        let common = if denominator == 1 { 1 } else { numerator.gcd(&denominator) * denominator.signum() };
        let (numerator, denominator) =
            if common == 1 { (numerator, denominator) } else { (numerator / common, denominator / common) };
        match (i64::try_from(numerator), u32::try_from(denominator)) {
            (Ok(numerator), Ok(denominator)) => Self(Repr::Small(numerator, denominator)),
            _ => Self(Repr::Big(Arc::new(BigRational::new_raw(numerator.into(), denominator.into())))),
        }
    }

    #[inline]
    fn small_parts(&self, other: &Self) -> Option<[i128; 4]> {
        match (&self.0, &other.0) {
            (&Repr::Small(a, b), &Repr::Small(c, d)) => Some([a.into(), b.into(), c.into(), d.into()]),
            _ => None,
        }
    }

    pub fn to_ratio(&self) -> BigRational {
        match &self.0 {
            &Repr::Small(numerator, denominator) => BigRational::new_raw(numerator.into(), denominator.into()),
            Repr::Big(ratio) => (**ratio).clone(),
        }
    }

    /// The number, if it is whole and fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(whole, 1) => Some(whole),
            _ => None,
        }
    }

    /// The nearest floating-point number.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            &Repr::Small(numerator, denominator) => numerator as f64 / f64::from(denominator),
            Repr::Big(ratio) => ratio.to_f64().unwrap_or(f64::NAN),
        }
    }

    pub fn is_whole(&self) -> bool {
        match &self.0 {
            Repr::Small(_, denominator) => *denominator == 1,
            Repr::Big(ratio) => ratio.is_integer(),
        }
    }

    /// Whether working on with it could exhaust the memory.
    pub fn is_huge(&self) -> bool {
        matches!(&self.0, Repr::Big(ratio) if ratio.numer().bits().max(ratio.denom().bits()) > MOST_POWER_BITS)
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    pub fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Self {
        match &self.0 {
            Repr::Small(numerator, denominator) => numerator.div_euclid((*denominator).into()).into(),
            Repr::Big(ratio) => ratio.floor().into(),
        }
    }

    pub fn ceil(&self) -> Self {
        -&(-self).floor()
    }

    /// `None` when dividing by zero.
    /// At most `count` even steps from one end to the other, rounded to whole numbers or to four decimals.
    pub fn spread(from: &Self, to: &Self, count: usize, is_whole: bool) -> Vec<Self> {
        let (scale, parts) = (Self::from(if is_whole { 1 } else { 10_000 }), count.max(2) as i64 - 1);
        let at = |step: i64| {
            let exact = from + &(&(to - from) * &Self::from(step)).divide(&Self::from(parts))?;
            (&(&exact * &scale) + &Self::ONE.divide(&Self::from(2))?).floor().divide(&scale)
        };
        let mut steps: Vec<Self> =
            [from.clone()].into_iter().chain((1..parts).filter_map(at)).chain([to.clone()]).collect();
        steps.dedup();
        steps
    }

    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| match self.small_parts(divisor) {
            Some([a, b, c, d]) => Self::reduced(a * d, b * c),
            None => (self.to_ratio() / divisor.to_ratio()).into(),
        })
    }

    /// The largest number of which both are whole multiples.
    pub fn common_step(&self, other: &Self) -> Self {
        if let Some([a, b, c, d]) = self.small_parts(other) {
            return Self::reduced(a.gcd(&c), b.lcm(&d));
        }
        let (left, right) = (self.to_ratio(), other.to_ratio());
        BigRational::new(left.numer().gcd(right.numer()), left.denom().lcm(right.denom())).into()
    }

    /// `None` when that divides by zero, or takes a root of a negative number.
    pub fn power(&self, exponent: &Self) -> Result<Option<Self>, TooLarge> {
        if !exponent.is_whole() {
            return self.fractional_power(&exponent.to_ratio());
        }
        let small = self.to_i64().zip(exponent.abs().to_i64());
        let size = match small.and_then(|(base, times)| base.checked_pow(times.try_into().ok()?)) {
            Some(size) => size.into(),
            None => {
                let base = self.to_ratio();
                let bits = base.numer().bits().max(base.denom().bits());
                let times = exponent.abs().to_i64().and_then(|times| i32::try_from(times).ok());
                let times = times.filter(|&times| bits * times as u64 <= MOST_POWER_BITS);
                Self::from(base.pow(times.ok_or(TooLarge)?))
            }
        };
        Ok(if exponent.is_negative() { Self::ONE.divide(&size) } else { Some(size) })
    }

    /// Exact where the root is a fraction, and otherwise rounded down to `ROOT_PLACES` decimals or more.
    fn fractional_power(&self, exponent: &BigRational) -> Result<Option<Self>, TooLarge> {
        if self.is_negative() {
            return Ok(None);
        }
        let degree = exponent.denom().to_u32().filter(|&degree| degree <= MOST_ROOT_DEGREE);
        let (Some(degree), Ok(raised)) = (degree, self.power(&exponent.numer().clone().into())) else {
            let estimate = self.to_f64().powf(exponent.to_f64().ok_or(TooLarge)?);
            return Self::parse(&format!("{estimate:e}")).map(Some).ok_or(TooLarge);
        };
        Ok(raised.map(|raised| {
            let (numerator, denominator) = raised.to_ratio().into_raw();
            let exact = BigRational::new(numerator.nth_root(degree), denominator.nth_root(degree));
            if exact.numer().pow(degree) == numerator && exact.denom().pow(degree) == denominator {
                return exact.into();
            }
            let leading_zeros = denominator.bits().saturating_sub(numerator.bits()) as u32 / degree / 3;
            let shift = BigInt::from(10).pow(ROOT_PLACES + leading_zeros);
            BigRational::new((numerator * shift.pow(degree) / denominator).nth_root(degree), shift).into()
        }))
    }

    /// How many places the decimal form has, if it ends.
    fn decimal_places(denominator: &BigInt) -> Option<usize> {
        let twos = denominator.trailing_zeros().unwrap_or(0) as usize;
        let (mut rest, mut fives) = (denominator >> twos, 0);
        while (&rest % 5u8).is_zero() {
            rest /= 5u8;
            fives += 1;
        }
        rest.is_one().then_some(twos.max(fives))
    }

    /// Whether `Display` writes this number exactly.
    pub fn has_exact_decimal(&self) -> bool {
        self.is_whole() || Self::decimal_places(self.to_ratio().denom()).is_some()
    }

    /// Text that reads back as exactly this number: `0.25`, or `1/3`.
    pub fn to_exact_text(&self) -> String {
        if self.has_exact_decimal() { self.to_string() } else { self.to_ratio().to_string() }
    }
}

/// Exact where the decimal ends, and to 20 significant digits where it doesn't.
impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(whole) = self.to_i64() {
            return whole.fmt(out);
        }
        let size = self.to_ratio().abs();
        let shifted = |places: usize| &size * num_traits::pow(BigInt::from(10), places);
        let places = Self::decimal_places(size.denom()).unwrap_or_else(|| {
            let enough = size.denom().to_string().len() + SIGNIFICANT_DIGITS;
            let digits = shifted(enough).to_integer().to_string().len();
            (enough + SIGNIFICANT_DIGITS).saturating_sub(digits)
        });
        let digits = shifted(places).round().to_integer().to_string();
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if self.is_negative() { "-" } else { "" };
        let point = if places > 0 { "." } else { "" };
        write!(out, "{sign}{whole}{point}{fraction}")
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.to_exact_text())
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(whole: i64) -> Self {
        Self(Repr::Small(whole, 1))
    }
}

impl From<BigInt> for Number {
    fn from(whole: BigInt) -> Self {
        BigRational::from_integer(whole).into()
    }
}

impl From<BigRational> for Number {
    fn from(ratio: BigRational) -> Self {
        match (ratio.numer().to_i64(), ratio.denom().to_u32()) {
            (Some(numerator), Some(denominator)) => Self(Repr::Small(numerator, denominator)),
            _ => Self(Repr::Big(Arc::new(ratio))),
        }
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.small_parts(other) {
            Some([a, 1, c, 1]) => a.cmp(&c),
            Some([a, b, c, d]) => (a * d).cmp(&(c * b)),
            None => self.to_ratio().cmp(&other.to_ratio()),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for &Number {
    type Output = Number;
    fn add(self, other: Self) -> Number {
        match self.small_parts(other) {
            Some([a, b, c, d]) => Number::reduced(a * d + c * b, b * d),
            None => (self.to_ratio() + other.to_ratio()).into(),
        }
    }
}

impl Sub for &Number {
    type Output = Number;
    fn sub(self, other: Self) -> Number {
        match self.small_parts(other) {
            Some([a, b, c, d]) => Number::reduced(a * d - c * b, b * d),
            None => (self.to_ratio() - other.to_ratio()).into(),
        }
    }
}

impl Mul for &Number {
    type Output = Number;
    fn mul(self, other: Self) -> Number {
        match self.small_parts(other) {
            Some([a, b, c, d]) => Number::reduced(a * c, b * d),
            None => (self.to_ratio() * other.to_ratio()).into(),
        }
    }
}

impl Neg for &Number {
    type Output = Number;
    fn neg(self) -> Number {
        &Number::ZERO - self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        Number::parse(text).unwrap()
    }

    #[test]
    fn arithmetic_is_exact_at_any_size() {
        assert_eq!(&number("0.1") + &number("0.2"), number("0.3"));
        let large = &number("9223372036854775807") + &Number::ONE;
        assert_eq!(large.to_string(), "9223372036854775808");
        assert_eq!(&large - &Number::ONE, Number::from(i64::MAX));
        assert_eq!(number("-3.5").floor(), number("-4"));
        assert_eq!(number("7").divide(&number("-2")), Some(number("-3.5")));
        assert_eq!(number("2").power(&number("-2")), Ok(Some(number("0.25"))));
        assert_eq!(number("6.25").power(&number("-1.5")), Ok(Some(number("0.064"))));
        assert_eq!(number("2").power(&number("0.5")), Ok(Some(number("1.4142135623730950488016887242096980"))));
        assert_eq!(number("9").power(&number("999999999")), Err(TooLarge));
    }

    #[test]
    fn endless_decimals_have_twenty_significant_digits() {
        let shown = |a: &str, b: &str| number(a).divide(&number(b)).unwrap().to_string();
        assert_eq!(shown("2", "3"), "0.66666666666666666667");
        assert_eq!(shown("-100", "3"), "-33.333333333333333333");
        assert_eq!(shown("1", "3000"), "0.00033333333333333333333");
        assert_eq!(shown("1", "1024"), "0.0009765625");
    }

    #[test]
    fn only_numbers_parse() {
        assert_eq!(number("1.5e3"), Number::from(1500));
        for text in ["", ".", "-", "e5", "1.2.3", "1e999999", "1_000", "--1"] {
            assert_eq!(Number::parse(text), None, "{text}");
        }
    }
}
