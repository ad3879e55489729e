//! The answer as a sheet of the user's own workbook, which their formulas can point at.

use std::collections::BTreeMap;

use crate::document::{ANSWER_HEADER_ROW, ANSWER_MARK, Address, Cell, Document, Stored};
use crate::present::answer::{Answer, Origin, Pivot};
use crate::values::{NumberFormat, Value};

const TITLE_ROW: u32 = ANSWER_HEADER_ROW - 1;
/// Left free after each table, so that it can grow without moving the next.
const SPARE_COLUMNS: u32 = 3;

type Rows = Vec<Vec<Cell>>;

/// The tables stand side by side, so more rows move nothing. Each stays in its columns unless its neighbour outgrows the gap.
/// Gives the sheet's name.
pub fn put_answer(document: &mut Document, answer: &Answer, status: &str) -> String {
    let sheet = document
        .sheets
        .iter()
        .position(|it| it.holds_answer())
        .unwrap_or_else(|| document.add_sheet("Answer", Vec::new()));
    let titles = document.sheets[sheet].cells.range(Address::new(TITLE_ROW, 0)..Address::new(ANSWER_HEADER_ROW, 0));
    let earlier: BTreeMap<String, u32> =
        titles.map(|(address, cell)| (cell.text.to_string(), address.column)).collect();
    let goals = answer.goals.iter().map(|goal| vec![text(&goal.title(false)), cell(&goal.value, goal.format)]);
    let mut tables = vec![("Goals".to_owned(), [vec![text("Goal"), text("Value")]].into_iter().chain(goals).collect())];
    tables.extend(
        answer.pivots.iter().filter(|it| it.origin != Origin::Given).map(|it| (it.title.clone(), rows(answer, it))),
    );
    let breaches = answer.standing.breaches.iter().map(|it| vec![text(&it.broken.table), text(&answer.shortfall(it))]);
    let breaches: Rows = [vec![text("Rule"), text("How it is broken")]].into_iter().chain(breaches).collect();
    tables.extend((breaches.len() > 1).then(|| ("Rules that this plan breaks".to_owned(), breaches)));
    let width = |rows: &Rows| rows.first().map_or(0, Vec::len) as u32;
    let is_grid =
        |title: &str| answer.pivots.iter().any(|it| it.title == title && it.is_grid(&answer.plan.model.glossary));
    tables.sort_by_key(|(title, _)| (earlier.get(title).copied().unwrap_or(u32::MAX), is_grid(title)));
    let mut cells = BTreeMap::from([(Address::new(0, 0), text(ANSWER_MARK)), (Address::new(1, 0), text(status))]);
    let (mut least, mut next) = (0, 0);
    for (title, rows) in tables {
        let left = earlier.get(&title).map_or(next, |&column| column.max(least));
        (least, next) = (left + width(&rows) + 1, left + width(&rows) + SPARE_COLUMNS);
        cells.insert(Address::new(TITLE_ROW, left), text(&title));
        let row = |(row, cells): (u32, Vec<Cell>)| {
            (left..).zip(cells).map(move |(column, cell)| (Address::new(row, column), cell))
        };
        cells.extend((ANSWER_HEADER_ROW..).zip(rows).flat_map(row).filter(|(_, cell)| !cell.text.is_empty()));
    }
    document.replace_cells(sheet, cells);
    document.sheets[sheet].name.clone()
}

fn rows(answer: &Answer, pivot: &Pivot) -> Rows {
    let glossary = &answer.plan.model.glossary;
    let is_turned = pivot.size(glossary, false)[1] > 5000;
    let [rows, columns] = pivot.size(glossary, is_turned);
    let header = |column: usize| match &pivot.labels(glossary, !is_turned, column)[..] {
        [only] => cell(only, None),
        _ => text(&pivot.label(glossary, !is_turned, column)),
    };
    let headers = pivot.corner(glossary, is_turned).iter().map(|it| text(it)).chain((0..columns).map(header)).collect();
    let row = |row: usize| {
        let value = |(symbol, entry): crate::language::typed::Entry| {
            cell(&glossary[symbol].shown(answer.plan.solution.value(symbol, entry)), answer.looks.of(symbol))
        };
        let values = (0..columns).map(|column| pivot.entry(glossary, is_turned, [row, column])).map(value);
        pivot.labels(glossary, is_turned, row).iter().map(|it| cell(it, None)).chain(values).collect()
    };
    [headers].into_iter().chain((0..rows).map(row)).collect()
}

fn text(text: &str) -> Cell {
    Cell::holding(Stored::Text, text)
}

fn cell(value: &Value, format: Option<NumberFormat>) -> Cell {
    match value {
        Value::Null => Cell::default(),
        Value::Number(number) if number.to_f64().abs() < 1e15 => Cell { format, ..Cell::number(number.to_f64()) },
        Value::Temporal(..) => Cell::dated(&value.to_string()).unwrap_or_else(|| text(&value.to_string())),
        _ => text(&value.to_string()),
    }
}
