//! A list of cases to solve one by one: a workbook or CSV file with a row for each, and the same with answers beside them.

mod write;

use std::path::Path;

use crate::document::{Cell, Diagnostic, Fix, Place, Stored};
use crate::formats::{csv, files};
use crate::language::check::{Checked, read_target, read_value};
use crate::language::typed::{Setting, SymbolId};
use crate::values::spelling::Spelling;
use crate::values::text;

/// A title, a remark and a blank line may stand above the headers, but not much more.
const MOST_ROWS_ABOVE_HEADERS: usize = 20;

pub struct Cases {
    pub headers: Vec<String>,
    /// Every cell as it was, to be written again beside the answers.
    pub rows: Vec<Vec<Cell>>,
    /// The entry that each column sets. Other columns, such as names and numbers of cases, are only copied.
    pub targets: Vec<Option<(SymbolId, usize)>>,
    pub warnings: Vec<Diagnostic>,
    delimiter: u8,
    spellings: Vec<Spelling>,
}

impl Cases {
    pub fn read(path: &Path, checked: &Checked) -> Result<Self, Diagnostic> {
        let bytes = files::read(path)?;
        let about_file = |problem: Diagnostic| Diagnostic {
            message: format!("\"{}\": {}", files::name_of(path), problem.message),
            ..problem
        };
        let (mut rows, delimiter, mut warnings) = match files::is_csv(path, &bytes) {
            true => csv::read(&bytes).map_err(about_file)?,
            false => (first_filled_sheet(&files::open(path)?), b',', Vec::new()),
        };
        rows.retain(|row| !row.iter().all(Cell::is_blank));
        // Lists often come from systems that write their headers in capitals.
        let target = |cell: &Cell| {
            read_target(&cell.text, Place::REQUEST, checked.scope()).or_else(|mistake| {
                let glossary = &checked.model.glossary;
                let mut alike = glossary.symbol_ids().filter(|&it| {
                    glossary[it].arguments.is_empty() && glossary[it].name.to_lowercase() == text::keyword(&cell.text)
                });
                alike.next().filter(|_| alike.next().is_none()).map(|symbol| (symbol, 0)).ok_or(mistake)
            })
        };
        let is_target = |cell: &Cell| !cell.is_blank() && cell.text.len() < 300 && target(cell).is_ok();
        let known = |row: &Vec<Cell>| row.iter().filter(|cell| is_target(cell)).count();
        let header_row = (0..rows.len().min(MOST_ROWS_ABOVE_HEADERS))
            .rev()
            .max_by_key(|&row| known(&rows[row]))
            .filter(|&row| known(&rows[row]) > 0);
        let example = checked
            .model
            .glossary
            .symbol_ids()
            .next()
            .map(|symbol| checked.model.glossary.entry_name(symbol, 0))
            .unwrap_or_default();
        let hint = format!("Head each input column with a name from the glossary, such as \"{example}\".");
        let header_row = header_row
            .ok_or_else(|| about_file(Diagnostic::error("No column is headed by a name from the model.").hint(hint)))?;

        let mut rows = rows.split_off(header_row);
        let width = rows
            .iter()
            .map(|row| row.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1))
            .max()
            .unwrap_or(0);
        rows.iter_mut().for_each(|row| row.resize(width, Cell::default()));
        let headers = rows.remove(0);
        let mut targets = Vec::new();
        for header in &headers {
            let found = target(header);
            // A misspelt input would be left to the solver, and every answer would be wrong without a word.
            if let Some(mistake) = found.as_ref().err().filter(|it| matches!(it.fix, Some(Fix::Replace(_)))) {
                warnings.push(
                    Diagnostic::warning(format!(
                        "The column \"{}\" is not in the glossary, so it is only copied.",
                        header.text
                    ))
                    .hint(mistake.hint.clone().unwrap_or_default()),
                );
            } else if found.as_ref().is_ok_and(|found| targets.contains(&Some(*found))) {
                return Err(about_file(Diagnostic::error(format!("Two columns are headed \"{}\".", header.text))));
            }
            targets.push(found.ok());
        }
        let typed = |column: usize| rows.iter().map(move |row| &row[column]).filter(|it| !it.stored.is_number());
        Ok(Self {
            spellings: (0..width).map(|column| Spelling::of(typed(column).map(|cell| &*cell.text))).collect(),
            headers: headers.iter().map(|cell| cell.text.to_string()).collect(),
            rows,
            targets,
            warnings,
            delimiter,
        })
    }

    /// What one row sets. A blank cell sets nothing.
    pub fn settings(&self, row: usize, checked: &Checked) -> Result<Vec<Setting>, Diagnostic> {
        let (glossary, mut settings) = (&checked.model.glossary, Vec::new());
        for (column, cell) in self.rows[row].iter().enumerate().filter(|(_, cell)| !text::is_dash(&cell.text)) {
            let Some((symbol, entry)) = self.targets[column] else { continue };
            let standard = match cell.stored {
                Stored::Error | Stored::Uncalculated(_) => {
                    Err(Diagnostic::error(format!("{} is not a value.", cell.text)))
                }
                Stored::Number(_) => Ok(None),
                _ => self.spellings[column]
                    .standard(&text::plain(&cell.text), glossary[glossary[symbol].result].base)
                    .map_err(Diagnostic::from),
            };
            let value =
                standard.and_then(|standard| read_value(standard.as_deref().unwrap_or(&cell.text), symbol, glossary));
            let about = |mistake: Diagnostic| Diagnostic {
                message: format!("{}: {}", self.headers[column], mistake.message),
                ..mistake
            };
            settings.push(Setting { symbol, entry, value: value.map_err(about)? });
        }
        Ok(settings)
    }
}

fn first_filled_sheet(document: &crate::document::Document) -> Vec<Vec<Cell>> {
    let mut cells: Vec<_> = document.cells().filter(|(_, _, cell)| !cell.is_blank()).collect();
    let is_hidden = |sheet: usize| document.sheets[sheet].visibility != crate::document::Visibility::Visible;
    let sheet = cells.iter().map(|(sheet, ..)| *sheet).min_by_key(|&sheet| (is_hidden(sheet), sheet));
    cells.retain(|(it, ..)| Some(*it) == sheet);
    cells.sort_by_key(|(_, address, _)| *address);
    let columns: Vec<u32> = cells
        .iter()
        .map(|(_, address, _)| address.column)
        .collect::<std::collections::BTreeSet<_>>()
        .into_iter()
        .collect();
    let row = |cells: &[(usize, crate::document::Address, &Cell)]| {
        let mut row = Vec::new();
        for (_, address, cell) in cells {
            row.resize(columns.partition_point(|&column| column < address.column), Cell::default());
            row.push((*cell).clone());
        }
        row
    };
    cells.chunk_by(|a, b| a.1.row == b.1.row).map(row).collect()
}
