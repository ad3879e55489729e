//! How a number is shown: as money, as a percentage, or with so many decimals.

use super::spelling::{CURRENCIES, Spelling};
use super::{Base, Number, text};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct NumberFormat {
    /// An index into the currencies.
    currency: Option<u8>,
    has_sign_after: bool,
    is_percentage: bool,
    is_grouped: bool,
    decimals: u8,
}

fn currency_in(text: &str) -> Option<(u8, usize)> {
    (0..).zip(CURRENCIES).find_map(|(index, sign)| Some((index, text.find(sign)?)))
}

impl NumberFormat {
    /// Of a spreadsheet's format code. `None` for one that adds nothing that we show.
    pub fn of_code(code: &str) -> Option<Self> {
        let code = code.split(';').next().unwrap_or_default().replace("[$-", "[").replace("[$", "[");
        let is_digit = |it: char| matches!(it, '0' | '#');
        let outside: String = code.split(['[', ']']).step_by(2).collect();
        let digits = outside.find(is_digit).filter(|_| !outside.contains(['?', '/']) && !outside.contains("E+"))?;
        let currency = currency_in(&code);
        let format = Self {
            currency: currency.map(|(index, _)| index),
            has_sign_after: currency
                .is_some_and(|(_, at)| code.find(&outside[digits..=digits]).is_some_and(|it| it < at)),
            is_percentage: outside.split('"').step_by(2).any(|part| part.contains('%')),
            is_grouped: outside.contains("#,#"),
            decimals: outside
                .split_once('.')
                .map_or(0, |(_, it)| it.bytes().take_while(|&it| it == b'0').count() as u8),
        };
        Some(format).filter(|it| *it != Self::default())
    }

    /// The number that a plain `cell` such as `$1,200.50` shows, with its format. `None` for a bare number.
    pub fn read(cell: &str, spelling: Spelling) -> Option<(Number, Self)> {
        let number = Number::parse(&spelling.standard(cell, Base::Real).ok()??)?;
        let (currency, is_percentage) = (currency_in(cell), cell.ends_with('%'));
        let digits: String = cell.chars().filter(char::is_ascii_digit).collect();
        let size = &number.abs() * &Number::from(if is_percentage { 100 } else { 1 });
        let whole_digits = size.floor().to_string().len();
        let signs = cell.trim_matches(|it: char| !it.is_ascii_digit()).len() - digits.len();
        let decimals = digits.len().checked_sub(whole_digits)?;
        let format = Self {
            currency: currency.map(|(index, _)| index),
            has_sign_after: currency.is_some_and(|(_, at)| at > 1),
            is_percentage,
            is_grouped: currency.is_some() || signs > usize::from(decimals > 0),
            decimals: u8::try_from(decimals).ok()?,
        };
        let is_bare = format.currency.is_none() && !is_percentage && !format.is_grouped;
        (!is_bare && digits.len() <= 15).then_some((number, format))
    }

    fn around(self, digits: &str, quote: &str) -> String {
        let percent = if self.is_percentage { "%" } else { "" };
        match self.currency.map(|index| CURRENCIES[usize::from(index)]) {
            None => format!("{digits}{percent}"),
            Some(sign) if self.has_sign_after => format!("{digits}{quote} {sign}{quote}"),
            Some(sign) if sign.ends_with(char::is_alphabetic) => format!("{quote}{sign} {quote}{digits}"),
            Some(sign) => format!("{quote}{sign}{quote}{digits}"),
        }
    }

    pub fn code(self) -> String {
        let (whole, point) = (if self.is_grouped { "#,##0" } else { "0" }, if self.decimals > 0 { "." } else { "" });
        self.around(&format!("{whole}{point}{}", "0".repeat(self.decimals.into())), "\"")
    }

    /// Nothing is rounded away: a longer fraction is shown as far as it goes, or is marked as cut short.
    pub fn show(self, number: &Number) -> String {
        let size = (&number.abs() * &Number::from(if self.is_percentage { 100 } else { 1 })).to_string();
        let (whole, fraction) = size.split_once('.').unwrap_or((&size, ""));
        let is_money = self.currency.is_some() && !fraction.is_empty();
        let least = usize::from(self.decimals).max(if is_money { 2 } else { 0 });
        let fraction = match fraction.get(..least.max(4)).filter(|kept| kept.len() < fraction.len()) {
            Some(kept) => format!(".{kept}…"),
            None if least == 0 && fraction.is_empty() => String::new(),
            None => format!(".{fraction:0<least$}"),
        };
        let whole = if self.is_grouped { text::grouped(whole) } else { whole.to_owned() };
        format!("{}{}", if number.is_negative() { "-" } else { "" }, self.around(&(whole + &fraction), ""))
    }

    pub fn is_money(self) -> bool {
        self.currency.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pasted_number_is_shown_and_saved_as_it_looked() {
        for (cell, code) in
            [("$1,200.50", "\"$\"#,##0.00"), ("12.5%", "0.0%"), ("-£3", "\"£\"#,##0"), ("20.00 €", "#,##0.00\" €\"")]
        {
            let (number, format) = NumberFormat::read(cell, Spelling::default()).unwrap();
            assert_eq!((&*format.show(&number), &*format.code()), (cell, code));
            assert_eq!(NumberFormat::of_code(code), Some(format));
        }
        assert_eq!(NumberFormat::read("1.50", Spelling::default()), None);
        let euros = NumberFormat::of_code("[$€-407]#,##0;[Red]-#,##0").unwrap();
        assert_eq!(euros.show(&Number::parse("1234.5").unwrap()), "€1,234.50");
        assert_eq!(NumberFormat::of_code("General"), None);
    }
}
