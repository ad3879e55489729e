//! Which sheets form the model.

use super::Sheets;
use crate::document::{Diagnostic, Document, Table, TableKind};
use crate::values::text::{listed, nearest};

pub(super) fn chosen_tables<'a>(
    document: &'a Document,
    choice: &Sheets,
    report: &mut Vec<Diagnostic>,
) -> Vec<&'a Table> {
    let quoted = |names: &mut dyn Iterator<Item = &str>| listed(names.map(|name| format!("\"{name}\"")), "and");
    let names = || document.sheets.iter().map(|sheet| sheet.name.as_str());
    let mut tables: Vec<&Table> = document.tables.iter().map(|table| &**table).collect();
    match choice {
        Sheets::Automatic if !document.separate_models().is_empty() => {
            let models = quoted(&mut document.separate_models().into_iter());
            report.push(
                Diagnostic::error(format!("This workbook holds several models, on the sheets {models}."))
                    .hint("Choose the sheets to use."),
            );
            return Vec::new();
        }
        Sheets::Named(chosen) => {
            let missing: Vec<&String> = chosen.iter().filter(|name| !names().any(|known| known == *name)).collect();
            for name in &missing {
                let hint = match nearest(name, names()) {
                    Some(similar) => format!("Did you mean \"{similar}\"?"),
                    None => format!("The sheets are {}.", quoted(&mut names())),
                };
                report.push(Diagnostic::error(format!("There is no sheet \"{name}\".")).hint(hint));
            }
            if !missing.is_empty() {
                return Vec::new();
            }
            tables.retain(|table| choice.has(document, table));
        }
        Sheets::Automatic | Sheets::All => {}
    }
    if tables.is_empty() {
        let hint = "A model starts with a glossary: tables titled Type, Function, Constant, Relation or Boolean, with empty cells around them.";
        let hint = format!("{hint} To start one from ordinary data, open the file in the studio, or use \"import\".");
        report.push(Diagnostic::error("No cDMN tables were found.").hint(hint));
    }
    tables
}

impl Sheets {
    /// Linked data goes with the sheet that links to it.
    #[doc(hidden)]
    pub fn has(&self, document: &Document, table: &Table) -> bool {
        let home = if let TableKind::Linked(it) = table.kind { document.table(it.link.table) } else { Some(table) };
        match (self, home.and_then(|it| document.sheets.get(it.sheet))) {
            (Self::Named(chosen), sheet) => sheet.is_some_and(|sheet| chosen.contains(&sheet.name)),
            _ => true,
        }
    }
}
