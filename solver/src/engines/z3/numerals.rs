//! Exact numbers into and out of Z3, whose own conversions stop at 64 bits.

use cdmn_model::Number;
use z3::ast::{Int, Real};

pub(super) fn real(number: &Number) -> Real {
    let ratio = number.to_ratio();
    Real::from_rational_str(&ratio.numer().to_string(), &ratio.denom().to_string()).expect("digits make a numeral")
}

pub(super) fn int(number: &Number) -> Int {
    number.to_i64().map_or_else(|| number.to_string().parse().expect("a whole number makes a numeral"), Int::from_i64)
}

/// Works out printed arithmetic such as `(- (/ 1.0 3.0))`, taking `epsilon` as 0.
/// `None` for infinities and irrational roots.
pub(super) fn read(printed: &str) -> Option<Number> {
    let spaced = printed.replace('(', " ( ").replace(')', " ) ");
    read_from(&mut spaced.split_whitespace().peekable())
}

fn read_from<'a>(tokens: &mut std::iter::Peekable<impl Iterator<Item = &'a str>>) -> Option<Number> {
    let operator = match tokens.next()? {
        "(" => tokens.next()?,
        "epsilon" => return Some(Number::ZERO),
        digits => return Number::parse(digits),
    };
    let mut result = read_from(tokens)?;
    if operator == "-" && tokens.peek() == Some(&")") {
        result = -&result;
    }
    while tokens.next_if_eq(&")").is_none() {
        let operand = read_from(tokens)?;
        result = match operator {
            "+" => &result + &operand,
            "-" => &result - &operand,
            "*" => &result * &operand,
            "/" => result.divide(&operand)?,
            _ => return None,
        };
    }
    Some(result)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_z3_prints() {
        assert_eq!(read("(- (/ 1.0 4.0))"), Number::parse("-0.25"));
        assert_eq!(read("(+ 5.0 (* (- 1.0) epsilon))"), Some(5.into()));
        assert_eq!(read("(* (- 1) oo)"), None);
        assert_eq!(read("(root-obj (+ (^ x 2) (- 2)) 1)"), None);
    }
}
