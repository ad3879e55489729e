//! Saves a document as a workbook, and tells what that loses.

use std::path::Path;

use super::package::Package;
use super::patch::{self, has_matching_headers};
use super::tidy::tidied;
use super::write::new_workbook;
use crate::document::{Cell, Diagnostic, Document, FormulaKind, Source, Stored};
use crate::formats::files::extension_of;
use crate::values::text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An .xlsx file, which Excel won't open if it holds macros.
    Plain,
    /// An .xlsm file.
    WithMacros,
}

impl Kind {
    /// `None` if the path's ending is not of a workbook that can be saved.
    pub fn of_path(path: &Path) -> Option<Self> {
        [Self::Plain, Self::WithMacros].into_iter().find(|kind| kind.extension() == extension_of(path))
    }

    /// Any ending but .xlsm gets a plain workbook.
    pub fn for_path(path: &Path) -> Self {
        Self::of_path(path).unwrap_or(Self::Plain)
    }

    /// The kind that can hold all of the document's file.
    pub fn of(document: &Document) -> Self {
        let package = document.source.as_ref().and_then(|source| Package::open(&source.bytes));
        if package.is_some_and(|mut it| patch::is_macro_enabled(&mut it)) { Self::WithMacros } else { Self::Plain }
    }

    pub fn extension(self) -> &'static str {
        if self == Self::Plain { "xlsx" } else { "xlsm" }
    }
}

/// What the document's file holds that a saved one would not, in the user's words.
pub fn losses(document: &Document, kind: Kind) -> Vec<String> {
    let mut losses = Vec::new();
    if document.is_converted {
        losses.extend(
            ["formatting", "charts", "comments, links, validation, print set-up and named ranges"].map(String::from),
        );
        let foreign: Vec<_> = document.cells().filter(|(.., cell)| is_foreign(cell)).collect();
        let places = foreign.iter().map(|(sheet, address, _)| format!("{}!{address}", document.sheets[*sheet].name));
        let places = text::first_few(places, foreign.len());
        losses.extend((!foreign.is_empty()).then(|| format!("formulas in {places} (their values are kept)")));
    }
    let Some(source) = &document.source else { return losses };
    let paths = Package::open(&source.bytes).map(|package| package.paths()).unwrap_or_default();
    let has = |word: &str| paths.iter().any(|path| path.contains(word));
    let is_edited = || document.sheets != source.opened.sheets || document.tables != source.opened.tables;
    losses.extend((kind == Kind::Plain && has("vbaproject")).then(|| "macros".to_owned()));
    losses.extend((has("_xmlsignatures/") && is_edited()).then(|| "validity of the digital signature".to_owned()));
    let document = tidied(document);
    for (index, sheet) in document.sheets.iter().enumerate() {
        let headless = sheet.excel_tables.iter().filter(|it| !has_matching_headers(&document, index, it));
        let loss = |name| format!("header row of the Excel table {name}, since a header is blank or repeated");
        losses.extend(headless.map(|table| loss(&table.name)));
    }
    losses
}

/// The same in a sentence, if there is anything to say.
pub fn loss_warning(document: &Document, kind: Kind) -> Option<Diagnostic> {
    let losses = losses(document, kind).into_iter().map(|loss| format!("the {loss}"));
    let losses = Some(text::listed(losses, "and")).filter(|losses| !losses.is_empty())?;
    let warning = Diagnostic::warning(format!("The copy leaves out {losses}."));
    Some(if kind == Kind::Plain && Kind::of(document) != kind {
        warning.hint("A name that ends in .xlsm keeps macros.")
    } else {
        warning
    })
}

/// In the kind that the document came from.
pub fn write(document: &Document) -> Result<Vec<u8>, Diagnostic> {
    write_as(document, Kind::of(document))
}

pub fn write_as(document: &Document, kind: Kind) -> Result<Vec<u8>, Diagnostic> {
    let mut document = tidied(document);
    if let Some(source) = &document.source {
        return patch::patched(source, &document, kind);
    }
    replace_cells(&mut document, is_foreign, |cell| match cell.stored {
        Stored::Uncalculated(_) => Cell::holding(Stored::Error, "#N/A"),
        stored => Cell::holding(stored, &cell.text),
    });
    // rust_xlsxwriter guesses the type of a formula's result from its text, so formulas and errors are patched in.
    let mut opened = document.clone();
    let is_patched = |cell: &Cell| cell.formula.is_some() || cell.stored == Stored::Error;
    let count = replace_cells(&mut opened, is_patched, |_| Cell::default());
    let bytes = new_workbook(&opened)?;
    if count == 0 && kind == Kind::Plain {
        return Ok(bytes);
    }
    patch::patched(&Source { bytes, opened, sheet_names: Vec::new() }, &document, kind)
}

fn is_foreign(cell: &Cell) -> bool {
    cell.formula.as_ref().is_some_and(|formula| formula.kind == FormulaKind::Foreign)
}

/// Gives how many it replaced.
fn replace_cells(document: &mut Document, is_chosen: impl Fn(&Cell) -> bool, new: impl Fn(&Cell) -> Cell) -> usize {
    let chosen = document.cells().filter(|(.., cell)| is_chosen(cell));
    let chosen: Vec<_> = chosen.map(|(sheet, address, cell)| (sheet, address, new(cell))).collect();
    for (sheet, address, new) in &chosen {
        document.update_cell(*sheet, *address, |cell| *cell = Cell { merge: cell.merge, ..new.clone() });
    }
    chosen.len()
}
