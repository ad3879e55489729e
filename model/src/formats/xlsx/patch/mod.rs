//! Saves a document into the package that it came from, changing only what differs from when it was opened.

mod anchored;
mod cells;
mod excel_tables;
mod follower;
mod formats;
mod frame;
mod workbook;

use super::package::{Book, Element, Package, SheetEntry, SheetXml};
use super::{Kind, cannot_write};
use crate::document::{Diagnostic, Document, Source};
pub(super) use excel_tables::has_matching_headers;
use follower::Follower;
use formats::Formats;
pub(super) use workbook::is_macro_enabled;

struct Patcher<'a> {
    package: Package<'a>,
    book: Book,
    opened: &'a Document,
    document: &'a Document,
    formats: Formats<'a>,
    findings: cells::Findings,
}

pub(super) fn patched(source: &Source, document: &Document, kind: Kind) -> Result<Vec<u8>, Diagnostic> {
    let mut package = Package::open(&source.bytes).ok_or_else(unwritable)?;
    let book = Book::read(&mut package).ok_or_else(unwritable)?;
    let formats = Formats::new(&mut package, &book, document).ok_or_else(unwritable)?;
    let mut patcher =
        Patcher { package, book, opened: &source.opened, document, formats, findings: Default::default() };
    for index in 0..document.sheets.len() {
        patcher.sheet(index)?;
    }
    patcher.follow_in_shared_parts();
    let Patcher { mut package, book, formats, findings, .. } = patcher;
    formats.save(&mut package, &book).ok_or_else(unwritable)?;
    workbook::update(&mut package, &book, document, findings);
    workbook::set_kind(&mut package, &book, kind);
    if package.is_changed() { package.into_bytes().map_err(|_| unwritable()) } else { Ok(source.bytes.clone()) }
}

fn unwritable() -> Diagnostic {
    Diagnostic::error("The workbook is put together in a way that the studio can't change safely.")
        .hint("Save it once with your spreadsheet program, and open that file.")
}

impl Patcher<'_> {
    fn sheet(&mut self, index: usize) -> Result<(), Diagnostic> {
        let name = &self.document.sheets[index].name;
        let was = self.opened.sheet_named(name);
        let is_untouched = was.is_some_and(|was| {
            let is_same_tables = self.opened.tables_on(was).eq(self.document.tables_on(index));
            self.opened.sheets[was] == self.document.sheets[index] && is_same_tables
        });
        if is_untouched && self.document.changes.is_empty() {
            return Ok(());
        }
        let entry = match self.book.sheets.iter().find(|entry| entry.name == *name) {
            Some(entry) => entry.clone(),
            None => workbook::add_sheet(&mut self.package, &self.book, name).ok_or_else(unwritable)?,
        };
        let follower = Follower::new(&self.document.changes, Some(name));
        let text = self.package.text(&entry.path).ok_or_else(unwritable)?;
        let mut xml = SheetXml::parse(&text).ok_or_else(unwritable)?;
        let before = xml.frame.clone();
        let (old, new) = (was.map(|was| self.opened.layout(was)).unwrap_or_default(), self.document.layout(index));
        follower.follow_in(&mut xml.frame.root);
        frame::set_merges(&mut xml.frame.root, &follower, &old, &new);
        frame::set_columns(&mut xml.frame.root, &follower, [&old, &new], self.document.tables_on(index));
        if !self.book.sheets.iter().any(|entry| entry.name == *name) {
            frame::set_printing(&mut xml.frame.root, &super::printing::breaks_between(self.document.tables_on(index)));
        }
        self.attachments(index, &entry, &mut xml.frame.root, &follower);
        let mut writer = cells::Writer {
            follower: &follower,
            formats: &mut self.formats,
            findings: &mut self.findings,
            is_1904: self.book.is_1904,
        };
        let rows = writer.rows(&xml, &old, &new).map_err(|error| cannot_write(&error, name))?;
        if rows.is_some() {
            frame::set_dimension(&mut xml.frame.root, &new);
        } else if xml.frame == before {
            return Ok(());
        }
        let data = xml.frame.root.child_mut("sheetData").ok_or_else(unwritable)?;
        data.set_markup(rows.unwrap_or_else(|| xml.data.to_owned()));
        self.package.put(&entry.path, xml.frame.to_string());
        Ok(())
    }

    /// The parts that belong to one sheet.
    fn attachments(&mut self, index: usize, entry: &SheetEntry, frame: &mut Element, follower: &Follower) {
        for part in self.package.relationships(&entry.path) {
            let follow: fn(&mut Element, &Follower) = match part.kind.as_str() {
                "comments" | "threadedComment" => anchored::follow_comments,
                "vmlDrawing" => anchored::follow_old_shapes,
                "drawing" => anchored::follow_drawings,
                "pivotTable" => anchored::follow_pivot,
                "ctrlProp" => |root, follower| _ = follower.follow_in(root),
                "table" => {
                    let update = |root: &mut Element| excel_tables::update(root, self.document, index, follower);
                    if self.package.edit(&part.path, update) == Some(false) {
                        self.package.remove(&entry.path, &part.id);
                        frame::remove_table_part(frame, &part.id);
                    }
                    continue;
                }
                _ => continue,
            };
            self.package.edit(&part.path, |root| follow(root, follower));
        }
    }

    /// Charts and the sources of pivot tables may read any sheet.
    fn follow_in_shared_parts(&mut self) {
        let changes = &self.document.changes;
        let parts = if changes.is_empty() { Vec::new() } else { self.package.reachable() };
        for part in parts {
            match part.kind.as_str() {
                "chart" | "chartEx" => self.package.edit(&part.path, |root| anchored::follow_chart(root, changes)),
                "pivotCacheDefinition" => {
                    self.package.edit(&part.path, |it| anchored::follow_pivot_source(it, changes))
                }
                _ => None,
            };
        }
    }
}
