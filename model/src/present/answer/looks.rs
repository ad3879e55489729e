//! Numbers take the format of the data that they come from: a sum of wages is money.

use crate::document::Document;
use crate::language::typed::dependencies::definition_order;
use crate::language::typed::{Aggregate, Expression, Function, Kind, Model, Operator, SymbolId};
use crate::present::report::short_number;
use crate::values::calendar::{WEEKDAYS, weekday, year_month_day};
use crate::values::spelling::{MONTHS, Spelling};
use crate::values::{NumberFormat, Temporal, Value, text};

#[derive(Clone, Default)]
pub struct Looks(Vec<Option<NumberFormat>>);

impl Looks {
    pub fn new(document: &Document, model: &Model) -> Self {
        let of_data = |symbol: SymbolId| {
            let mut cells =
                model.data[symbol.0].as_ref()?.facts.iter().take(20).filter_map(|fact| document.cell(fact.place));
            cells.find_map(|cell| document.format_of(cell).or_else(|| typed_format(&cell.text)))
        };
        let (mut looks, columns) = (Self(model.glossary.symbol_ids().map(of_data).collect()), model.defining_columns());
        for symbol in definition_order(model).into_iter().flat_map(|group| group.symbols) {
            let cells = columns[symbol.0]
                .iter()
                .flat_map(|it| it.table.rows.iter().take(50).filter_map(|row| row.outputs[it.index].as_ref()));
            let of_cell = |cell: &Expression| {
                looks.of_expression(cell).or_else(|| typed_format(cell.literal().and(Some(document.text(cell.place)))?))
            };
            looks.0[symbol.0] = looks.0[symbol.0].or({ cells }.find_map(of_cell));
        }
        looks
    }

    pub fn of(&self, symbol: SymbolId) -> Option<NumberFormat> {
        self.0.get(symbol.0).copied().flatten()
    }

    pub fn of_expression(&self, expression: &Expression) -> Option<NumberFormat> {
        let amount = |it: &Expression| self.of_expression(it).filter(|format| format.is_money());
        match &*expression.kind {
            Kind::Apply(symbol, _) => self.of(*symbol),
            Kind::Arithmetic(Operator::Multiply, left, right) => amount(left).or(amount(right)),
            Kind::Arithmetic(Operator::Divide, left, right) => amount(left).filter(|_| amount(right).is_none()),
            Kind::Arithmetic(..) | Kind::Negate(_) | Kind::Abs(_) => {
                expression.operands().find_map(|it| self.of_expression(it))
            }
            Kind::Call(Function::If(_), parts) => parts[1..].iter().find_map(|it| self.of_expression(it)),
            Kind::Call(Function::Builtin(..), parts) => parts.first().and_then(amount),
            Kind::Total(total, parts) if !matches!(total.aggregate, Aggregate::Count | Aggregate::CountDistinct) => {
                self.of_expression(parts.get(1)?)
            }
            _ => None,
        }
    }

    /// An empty value shows as nothing.
    pub fn show(value: &Value, format: Option<NumberFormat>) -> String {
        match value {
            Value::Null => String::new(),
            Value::Number(number) => format.map_or_else(|| short_number(number), |format| format.show(number)),
            Value::Temporal(Temporal::Time | Temporal::DateTime, _) => {
                let text = value.to_string().replace('T', " ");
                text.strip_suffix(":00").unwrap_or(&text).to_owned()
            }
            _ => value.to_string(),
        }
    }
}

fn typed_format(cell: &str) -> Option<NumberFormat> {
    Some(NumberFormat::read(&text::plain(cell), Spelling::default())?.1)
}

/// For a heading. A date says its weekday, which is what a planner looks for.
pub fn label(value: &Value) -> String {
    match (value, weekday(value), year_month_day(value)) {
        (Value::Temporal(Temporal::Date, _), Some(day), Some([_, month, number])) => {
            format!("{} {number} {}", &WEEKDAYS[day][..3], text::capitalized(&MONTHS[month as usize - 1][..3]))
        }
        (Value::Number(number), ..) => number.to_string(),
        _ => Looks::show(value, None),
    }
}
