//! Saving into a workbook's own package, on files that other programs could have written.

mod kinds;
mod random_edits;
mod values;

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use super::{read, write};
use crate::document::{Address, Document, Place};

type Parts = BTreeMap<String, Vec<u8>>;

const SHEET: &str = "xl/worksheets/sheet1.xml";

fn parts_of(bytes: &[u8]) -> Parts {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let part = |index| {
        let (mut file, mut content) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut content).unwrap();
        (String::from_utf8(file.name_raw().to_vec()).unwrap(), content)
    };
    (0..zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(part).collect()
}

fn packed(parts: &Parts) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, content) in parts {
        writer.start_file(path, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn text_of(parts: &Parts, path: &str) -> String {
    String::from_utf8(parts[path].clone()).unwrap()
}

#[track_caller]
fn replace(parts: &mut Parts, path: &str, from: &str, to: &str) {
    let text = text_of(parts, path);
    assert!(text.contains(from), "{from} is not in {text}");
    parts.insert(path.to_owned(), text.replacen(from, to, 1).into_bytes());
}

/// The place of a table's cell on the first sheet.
fn at(document: &Document, address: &str) -> Place {
    let address = Address::parse(address).unwrap();
    let table = document.tables_on(0).find(|table| table.area().contains(address)).unwrap();
    let (row, column) = table.position(address);
    table.place(row, column)
}

fn reopened(document: &Document) -> Document {
    read(&write(document).unwrap()).unwrap()
}
