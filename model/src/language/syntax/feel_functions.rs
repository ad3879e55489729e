//! Our functions as FEEL says them.

use super::vocabulary::feel_name;
use crate::language::typed::{Base, Bases, Builtin, Expression, Glossary, Rounding, Wildcard, wildcards};
use crate::values::{Operator, Temporal, Value, quoted};

/// `written` are the operands in FEEL, each fit to stand anywhere. `None` where FEEL can't say it.
pub(super) fn in_feel(
    glossary: &Glossary,
    (builtin, bases): (Builtin, Bases),
    operands: &[Expression],
    written: &[String],
) -> Option<String> {
    if let Some(name) = feel_name(builtin) {
        return Some(format!("{name}({})", written.join(", ")));
    }
    let first = written.first()?;
    let or = |index: usize, default: &'static str| written.get(index).map_or(default, String::as_str);
    let day = |index: usize| match bases.operands[index] {
        Base::Temporal(Temporal::DateTime) => format!("date({})", written[index]),
        _ => written[index].clone(),
    };
    Some(match builtin {
        Builtin::Round(how) => {
            let scale = written.get(1).map_or("1".to_owned(), |digits| format!("10 ** {digits}"));
            let whole = match how {
                Rounding::AwayFromZero => format!("ceiling(abs({first}) * {scale})"),
                Rounding::TowardsZero => format!("floor(abs({first}) * {scale})"),
                _ => format!("floor(abs({first}) * {scale} + 0.5)"),
            };
            format!("((if {first} < 0 then -1 else 1) * {whole} / {scale})")
        }
        Builtin::Year => format!("{first}.year"),
        Builtin::Month => format!("{first}.month"),
        Builtin::Day => format!("{first}.day"),
        Builtin::Hour => format!("{first}.hour"),
        Builtin::Minute => format!("{first}.minute"),
        Builtin::DaysBetween => format!("(({} - {}) / duration(\"P1D\"))", day(1), day(0)),
        Builtin::YearsBetween => format!("years and months duration({}, {}).years", day(0), day(1)),
        Builtin::Date => {
            let [months, days] = [1, 2].map(|index| format!("({} - 1)", written[index]));
            format!("(date({first}, 1, 1) + {months} * duration(\"P1M\") + {days} * duration(\"P1D\"))")
        }
        Builtin::Like => format!("matches({first}, {})", quoted(&pattern(operands[1].literal()?))),
        Builtin::Left => format!("substring({first}, 1, {})", or(1, "1")),
        Builtin::Right => format!("substring({first}, max(string length({first}) - {}, 0) + 1)", or(1, "1")),
        Builtin::Middle => format!("substring({})", written.join(", ")),
        Builtin::Trim => format!("replace(replace({first}, \"^ +| +$\", \"\"), \" +\", \" \")"),
        Builtin::Text if bases.operands[0] == Base::Text => first.clone(),
        Builtin::Text if bases.operands[0] == Base::Boolean => format!("(if {first} then \"Yes\" else \"No\")"),
        Builtin::Text => format!("string({first})"),
        Builtin::Rank(id) if glossary[id].size().is_none() => first.clone(),
        Builtin::Position(id) | Builtin::Rank(id) if bases.operands[0] == Base::Text => match operands[0].literal() {
            Some(value) => glossary[id].rank(value).to_string(),
            None => {
                let case = |(value, rank): (Value, i64)| {
                    format!("if {first} = {} then {rank} else ", quoted(&value.to_string()))
                };
                format!("({}null)", glossary[id].values().zip(1..).map(case).collect::<String>())
            }
        },
        Builtin::Along(id, operator @ (Operator::Min | Operator::Max)) if glossary[id].size().is_none() => {
            format!("{}({})", if operator == Operator::Min { "min" } else { "max" }, written.join(", "))
        }
        _ => return None,
    })
}

/// The regular expression for a pattern with wildcards.
fn pattern(like: &Value) -> String {
    let part = |wildcard| match wildcard {
        Wildcard::AnyLetter => ".".to_owned(),
        Wildcard::AnyText => ".*".to_owned(),
        Wildcard::Letter(letter) if "\\.?*+^$|()[]{}".contains(letter) => format!("\\{letter}"),
        Wildcard::Letter(letter) => letter.to_string(),
    };
    format!("^{}$", wildcards(&like.to_string()).map(part).collect::<String>())
}
