//! Cells whose text is not what the user meant it to be.

use crate::Diagnostic;
use crate::document::{HEADER_ROW, Stored, Table};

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
                    Stored::Date(_) => Diagnostic::error(format!("This cell holds the date or time {text}, and Date is not supported yet."))
                        .hint("If the spreadsheet turned what you typed into a date, format the cell as text and type it again."),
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
