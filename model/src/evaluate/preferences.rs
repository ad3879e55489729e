//! Which preferences a solution breaks.

use super::{Evaluator, Rejection};
use crate::document::Place;
use crate::language::syntax::sentence;
use crate::language::typed::{Expression, Solution};
use crate::values::{Number, Value};

/// One row of a preference, for one combination of its variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Broken {
    /// The row's first cell.
    pub place: Place,
    pub table: String,
    /// The variables, each with its value.
    pub values: Vec<(String, Value)>,
    pub weight: Number,
    /// What was wished for.
    pub wish: String,
}

impl Broken {
    pub const HEADERS: [&str; 4] = ["Preference", "For", "Weight", "Not met"];

    /// What stands under each of the headers.
    pub fn cells(&self) -> [Value; 4] {
        [Value::text(&self.table), Value::text(&self.whom()), self.weight.clone().into(), Value::text(&self.wish)]
    }

    /// `Ada, Mon`.
    pub fn whom(&self) -> String {
        let shown = |(name, value): &(String, Value)| match value {
            Value::Number(_) => format!("{name} {value}"),
            _ => value.to_string(),
        };
        self.values.iter().map(shown).collect::<Vec<_>>().join(", ")
    }
}

impl Evaluator<'_> {
    /// In the order of the tables and their rows. What weighs nothing is no wish, and is left out.
    pub fn broken_preferences(&self, solution: &Solution) -> Result<Vec<Broken>, Rejection> {
        let (reader, mut broken, one) = (self.reader(solution), Vec::new(), Expression::of(1.into()));
        for table in self.model.preferences() {
            self.for_each_instance(table, &reader, &mut |row, values| {
                let mut holds = true;
                for demand in row.outputs.iter().flatten() {
                    holds &= reader.holds(demand, values)?;
                }
                let weight = reader.value(row.weight.as_ref().unwrap_or(&one), values)?;
                let weight = weight.as_ref().and_then(Value::as_number).filter(|it| !holds && **it > Number::ZERO);
                broken.extend(weight.map(|weight| Broken {
                    place: row.place,
                    table: table.title.clone(),
                    values: table.named(values),
                    weight: weight.clone(),
                    wish: sentence(reader.glossary, table, row, Some(values)),
                }));
                Ok(())
            })?;
        }
        Ok(broken)
    }
}
