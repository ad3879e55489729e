//! Refuses a workbook that is too large to hold, before it is unpacked into memory.

use std::io::{Cursor, Read};

use crate::document::{Diagnostic, Sheet};
use crate::values::text::grouped;

pub(super) const MOST_CELLS: usize = 3_000_000;
pub(super) const MOST_UNPACKED_BYTES: u64 = 300 << 20;

pub(super) fn too_many_cells() -> Diagnostic {
    Diagnostic::error(format!("It has more than the {} cells that a model may have.", grouped(MOST_CELLS)))
        .hint("Copy the model's tables to a workbook of their own.")
}

pub(super) fn too_large_unpacked() -> Diagnostic {
    Diagnostic::error(format!(
        "Unpacked, it is larger than the {} MB that a workbook may be.",
        MOST_UNPACKED_BYTES >> 20
    ))
    .hint("Copy the model's tables to a workbook of their own.")
}

/// Goes through the parts once, since the sizes that a package states may be false. Damage is left to the reader.
pub(super) fn check_package(bytes: &[u8]) -> Result<(), Diagnostic> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(()) };
    if archive.decompressed_size().is_some_and(|size| size > MOST_UNPACKED_BYTES.into()) {
        return Err(too_large_unpacked());
    }
    let (mut buffer, mut unpacked, mut cells) = (vec![0; 1 << 16], 0, 0);
    for index in 0..archive.len() {
        let Ok(mut part) = archive.by_index(index) else { continue };
        while let Ok(length @ 1..) = part.read(&mut buffer) {
            unpacked += length as u64;
            cells += buffer[..length].windows(3).filter(|it| matches!(it, [b'<', b'c', b' ' | b'>'])).count();
            if unpacked > MOST_UNPACKED_BYTES {
                return Err(too_large_unpacked());
            } else if cells > MOST_CELLS {
                return Err(too_many_cells());
            }
        }
    }
    Ok(())
}

/// Merges and sparse blocks count for all the cells that they cover.
pub(super) fn check_sheets(sheets: &[Sheet]) -> Result<(), Diagnostic> {
    if sheets.iter().map(Sheet::covered_cells).sum::<usize>() > 2 * MOST_CELLS { Err(too_many_cells()) } else { Ok(()) }
}
