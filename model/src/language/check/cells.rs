//! Cells that are not what they seem: errors, dates, respelled numbers, and hidden ones.

use crate::document::{Diagnostic, DiagnosticKind, Document, HEADER_ROW, Stored, Table, Visibility};
use crate::values::spelling::Spelling;
use crate::values::text::{first_few, listed};

const RETYPE: &str = "If it turned what you typed into a date, format the cell as text and type it again.";

pub(super) fn unreadable_cells(tables: &[&Table]) -> Vec<Diagnostic> {
    let mut report = Vec::new();
    for table in tables {
        let columns = table.content_columns();
        for (row, cells) in table.rows.iter().enumerate().skip(HEADER_ROW) {
            for column in columns.clone() {
                let text = &cells[column].text;
                let problem = match cells[column].stored {
                    Stored::Uncalculated => Diagnostic::error(format!("The formula {text} has no stored result."))
                        .hint("Open the workbook in a spreadsheet program and save it, or type the value here."),
                    Stored::Error => Diagnostic::error(format!("This cell holds the spreadsheet error {text}."))
                        .hint("Mend its formula in a spreadsheet program, or type the value here."),
                    Stored::Outdated => Diagnostic::error(format!("This formula gave {text} before a cell that it reads was changed, and the studio doesn't calculate formulas."))
                        .hint("Type the value here, or save and recalculate the workbook in a spreadsheet program."),
                    _ => continue,
                };
                report.push(problem.at(table.place(row, column)));
            }
        }
    }
    report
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

/// A cell that the spreadsheet holds as a number tells nothing of how its neighbours were typed.
pub(super) fn spelling(table: &Table, column: usize) -> Spelling {
    let cells = table.body_rows().filter_map(|row| table.cell(row, column));
    Spelling::of(cells.filter(|cell| cell.stored != Stored::Number).map(|cell| &*cell.text))
}

pub(super) fn note_hidden(document: &Document, tables: &[&Table], report: &mut Vec<Diagnostic>) {
    let mut hidden_sheets = std::collections::BTreeSet::new();
    for (table, sheet) in tables.iter().filter_map(|table| Some((table, document.sheets.get(table.sheet)?))) {
        let area = table.area();
        let rows: Vec<u32> =
            sheet.rows.range(area.first.row..=area.last.row).filter(|it| it.1.is_hidden).map(|it| it.0 + 1).collect();
        let columns = sheet.columns.range(area.first.column..=area.last.column).filter(|it| it.1.is_hidden);
        let columns: Vec<String> =
            columns.map(|it| crate::document::Address::new(0, *it.0).to_string().replace('1', "")).collect();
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
    for table in tables {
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
