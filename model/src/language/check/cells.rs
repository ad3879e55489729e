//! Cells that are not what they seem: errors, dates, respelled numbers, and hidden ones.

use crate::document::{
    Address, Axis, Cell, Diagnostic, DiagnosticKind, Document, HEADER_ROW, Obstacle, Stored, Table, Visibility,
};
use crate::values::text::{first_few, listed};

const RETYPE: &str = "If it turned what you typed into a date, format the cell as text and type it again.";

/// A linked table's cells count only where they are read.
pub(super) fn unreadable_cells(tables: &[&Table]) -> Vec<Diagnostic> {
    let mut report = Vec::new();
    for table in tables.iter().filter(|table| table.heads().is_none()) {
        let columns = table.content_columns();
        for (row, cells) in table.rows.iter().enumerate().skip(HEADER_ROW) {
            report.extend(columns.clone().filter_map(|it| Some(unreadable(&cells[it])?.at(table.place(row, it)))));
        }
    }
    report
}

#[inline]
pub(super) fn unreadable(cell: &Cell) -> Option<Diagnostic> {
    Some(match cell.stored {
        Stored::Uncalculated(obstacle) => uncalculated(cell, obstacle),
        Stored::Error if cell.formula.is_some() => {
            let message = format!("The formula {} gives the error {}.", cell.entry(), cell.text);
            Diagnostic::error(message).hint(error_advice(&cell.text))
        }
        Stored::Error => Diagnostic::error(format!("This cell holds the spreadsheet error {}.", cell.text))
            .hint("Type the value here."),
        _ => return None,
    })
}

/// In a data table, text that starts with an equals sign is a formula that could not be read.
pub(super) fn note_failed_formulas(tables: &[&Table], report: &mut Vec<Diagnostic>) {
    for table in super::data_tables(tables) {
        let spots = table.body_rows().flat_map(|row| table.content_columns().map(move |column| (row, column)));
        for (row, column) in spots.filter(|&(row, column)| table.text(row, column).starts_with('=')) {
            let (cell, place) = (&table.rows[row][column], table.place(row, column));
            let hint = "Write a formula as in English Excel, such as =ROUND(B2*1.21, 2). Put text in quotes.";
            match report.iter_mut().find(|it| it.place == Some(place)) {
                _ if cell.formula.is_some() || !cell.text.contains(|it: char| it.is_ascii_digit() || it == '(') => {}
                Some(mistake) => {
                    *mistake =
                        Diagnostic::error(format!("{} can't be read as a formula.", cell.text)).at(place).hint(hint)
                }
                None => {
                    report.push(Diagnostic::warning("This is read as text, not as a formula.").at(place).hint(hint))
                }
            }
        }
    }
}

fn uncalculated(cell: &Cell, obstacle: Obstacle) -> Diagnostic {
    let reason = match obstacle {
        Obstacle::UnknownFunction => match cell.formula.as_ref().and_then(|it| it.unknown_function()) {
            Some(name) => format!("the studio doesn't know the function {name}"),
            None => "it needs a function that the studio doesn't know".to_owned(),
        },
        Obstacle::OtherWorkbook => "it reads another workbook".to_owned(),
        Obstacle::Circle => "it depends on its own result".to_owned(),
        Obstacle::Inherited => "it reads another formula that has no result".to_owned(),
        Obstacle::Resized => "it gives more or fewer values than it has cells for".to_owned(),
        Obstacle::Foreign => "the studio can't read it well enough from this kind of file".to_owned(),
        Obstacle::HiddenRows => "it is a subtotal over hidden rows".to_owned(),
        Obstacle::IndexAsPlace => "the studio can use INDEX for a value, but not for a place".to_owned(),
        Obstacle::Unreadable => "the studio doesn't understand it".to_owned(),
    };
    let hint = match obstacle {
        Obstacle::Circle => "Change the formula, or type the value here.",
        Obstacle::Foreign => "Type the value here, or save the workbook as .xlsx in your spreadsheet program.",
        _ => "Type the value here, or save, and then open and save the workbook in your spreadsheet program.",
    };
    Diagnostic::error(format!("The formula {} can't be worked out: {reason}.", cell.text)).hint(hint)
}

fn error_advice(error: &str) -> &'static str {
    match error {
        "#REF!" => "A cell that it read has been deleted. Change the formula, or type the value here.",
        "#NAME?" => "A spreadsheet formula reads cells such as B2, and doesn't know the names in the glossary.",
        "#DIV/0!" => "It divides by zero, or by an empty cell.",
        _ => "Change the formula, or type the value here.",
    }
}

/// A spreadsheet turns `1-5` or `1/2` into a date, which is then a mistake that the user never typed.
pub(super) fn explain_date(document: &Document, problem: &mut Diagnostic) {
    let cell = problem.place.and_then(|it| document.table(it.table)?.cell(it.row as usize, it.column as usize));
    if problem.is_error() && cell.is_some_and(|cell| matches!(cell.stored, Stored::Date(_))) {
        problem.message += " The spreadsheet holds this cell as a date or time.";
        problem.hint = Some(RETYPE.to_owned());
        problem.fix = None;
    }
}

pub(super) fn note_hidden(document: &Document, tables: &[&Table], report: &mut Vec<Diagnostic>) {
    let mut hidden_sheets = std::collections::BTreeSet::new();
    for (table, sheet) in tables.iter().filter_map(|table| Some((table, document.sheets.get(table.sheet)?))) {
        let area = table.area();
        let rows: Vec<u32> = sheet.hidden_rows.range(area.lines(Axis::Rows)).map(|row| row + 1).collect();
        let columns = sheet.hidden_columns.range(area.lines(Axis::Columns));
        let columns: Vec<String> = columns.map(|&column| Address::column_letters(column)).collect();
        let named = |noun: &str, count: usize, names: String| {
            (count > 0).then(|| format!("{noun}{} {names}", if count > 1 { "s" } else { "" }))
        };
        let lines = [
            named("row", rows.len(), first_few(&rows, rows.len())),
            named("column", columns.len(), first_few(&columns, columns.len())),
        ];
        let message = if sheet.visibility != Visibility::Visible && hidden_sheets.insert(table.sheet) {
            format!("The sheet \"{}\" is hidden in the workbook. Its tables count all the same.", sheet.name)
        } else if lines != [None, None] {
            format!(
                "This table has cells hidden in the workbook, in {}. They count all the same.",
                listed(lines.into_iter().flatten(), "and")
            )
        } else {
            continue;
        };
        report.push(Diagnostic::warning(message).at(table.place(0, 0)));
    }
}

/// In a model that has no dates, a date cell is likely to be text that the spreadsheet took for one.
pub(super) fn note_dates(tables: &[&Table], glossary: &crate::language::typed::Glossary, report: &mut Vec<Diagnostic>) {
    let mut types =
        glossary.declared_types().map(|(_, it)| it).chain(glossary.symbols.iter().map(|it| &glossary[it.result]));
    if types.any(|it| it.base.temporal().is_some()) {
        return;
    }
    for table in tables.iter().filter(|table| table.heads().is_none()) {
        let columns = table.content_columns();
        let mut cells = table.body_rows().flat_map(|row| columns.clone().map(move |column| (row, column)));
        report.extend(cells.find(|&(row, column)| matches!(table.rows[row][column].stored, Stored::Date(_))).map(
            |(row, column)| {
                let message =
                    format!("The spreadsheet holds this cell as the date or time {}.", table.text(row, column));
                Diagnostic::warning(message)
                    .of_kind(DiagnosticKind::PossibleDate)
                    .at(table.place(row, column))
                    .hint(RETYPE)
            },
        ));
    }
}
