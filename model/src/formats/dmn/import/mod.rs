//! Reads a DMN file. Each decision is followed through its boxes, calls and imports, and ends up as tables.

mod boxes;
mod calls;
mod draft;
mod elements;
mod files;
mod inline;
mod items;
mod languages;
mod layout;
mod scope;
mod tables;
mod terms;
mod typing;
mod xml;

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::document::{Diagnostic, Document};
use draft::{Block, Draft};
use files::Files;
use scope::Run;
use xml::Element;

/// The error names what DMN has and the studio doesn't.
type Outcome<T> = Result<T, String>;

struct Importer<'a> {
    files: &'a Files<'a>,
    draft: Draft,
    /// The first is the main file's.
    runs: Vec<Run<'a>>,
    run_of_file: FxHashMap<usize, usize>,
    /// The decision in hand.
    owner: String,
    /// The names that the cell in hand has introduced so far. What reads them can't be a table of its own.
    binders: Vec<String>,
    /// The functions that are being written out.
    calling: Vec<*const ()>,
    depth: usize,
    work: usize,
}

/// With no folder to find imported files in.
pub fn read(bytes: &[u8]) -> Result<Document, Diagnostic> {
    read_beside(bytes, None)
}

/// `path` is where the bytes come from.
pub fn read_beside(bytes: &[u8], path: Option<&Path>) -> Result<Document, Diagnostic> {
    let sources = files::gather(bytes, path)?;
    let trees = sources.iter().map(|it| xml::parse(&it.text)).collect::<Result<Vec<_>, _>>()?;
    let root = trees[0].root_element();
    if root.tag_name().name() != "definitions" || root.one("decision").or(root.one("businessKnowledgeModel")).is_none()
    {
        let is_process = root.one("process").is_some();
        let message =
            if is_process { "It is a BPMN process, not a DMN model." } else { "It is XML, but holds no DMN decision." };
        return Err(Diagnostic::error(message));
    }
    let files = Files::new(&sources, &trees);
    // Boxes, calls and terms are followed by recursion, to a limited depth.
    std::thread::scope(|threads| {
        let work = std::thread::Builder::new().stack_size(64 << 20).spawn_scoped(threads, || import(&files));
        work.ok().and_then(|it| it.join().ok()).ok_or_else(|| Diagnostic::error("Its logic could not be followed."))
    })
}

fn import<'a>(files: &'a Files<'a>) -> Document {
    let mut importer = Importer {
        files,
        draft: Draft::default(),
        runs: vec![Run::default()],
        run_of_file: [(0, 0)].into_iter().collect(),
        owner: String::new(),
        binders: Vec::new(),
        calling: Vec::new(),
        depth: 0,
        work: 0,
    };
    importer.add_main_file();
    let mut draft = importer.draft;
    let notes = files[0].root.all("textAnnotation").map(|note| note.text_of("text")).filter(|note| !note.is_empty());
    draft.blocks.extend(notes.map(|note| Block::Remark(format!("Note: {note}"))));
    typing::settle(&mut draft);
    layout::document(&draft)
}
