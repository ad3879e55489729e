//! Reads CSV as spreadsheets and people write it: any encoding that can be told, and any usual separator.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::document::{Cell, Diagnostic};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
const SAMPLED_ROWS: usize = 50;

type Rows = Vec<Vec<Cell>>;

/// Gives the rows, the separator, and a warning if the encoding had to be assumed.
pub(super) fn read(bytes: &[u8]) -> Result<(Rows, u8, Vec<Diagnostic>), Diagnostic> {
    let zeros_at = |parity: usize| {
        bytes.iter().take(200).skip(parity).step_by(2).filter(|&&byte| byte == 0).count() * 4 > bytes.len().min(200)
    };
    let unmarked = match () {
        () if zeros_at(1) => UTF_16LE,
        () if zeros_at(0) => UTF_16BE,
        () if std::str::from_utf8(bytes).is_ok() => UTF_8,
        () => WINDOWS_1252,
    };
    let encoding = Encoding::for_bom(bytes).map_or(unmarked, |(marked, _)| marked);
    let (text, has_errors) = encoding.decode_with_bom_removal(bytes);
    if has_errors || text.contains('\0') {
        return Err(Diagnostic::error("It is not text in an encoding that can be told.")
            .hint("Save it as \"CSV UTF-8\" or as a workbook."));
    }
    let warning = (encoding == WINDOWS_1252).then(|| {
        Diagnostic::warning("The file is not in UTF-8, and was read as Western European (Windows-1252).")
            .hint("If accents look wrong, save the file as \"CSV UTF-8\".")
    });
    let (text, delimiter) = match (text.get(..4), text.as_bytes().get(4)) {
        (Some("sep="), Some(&stated)) if stated.is_ascii() => (&text[5..], stated),
        _ => {
            (&*text, DELIMITERS.into_iter().rev().max_by_key(|&delimiter| regularity(&text, delimiter)).unwrap_or(b','))
        }
    };
    Ok((rows(text, delimiter).collect(), delimiter, warning.into_iter().collect()))
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Vec<Cell>> {
    let reader =
        ::csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    reader.into_records().flatten().map(|record| record.iter().map(Cell::new).collect())
}

/// How many rows share one width, and that width. A separator must split the first such row into words too, since commas
/// also occur in every row of decimal numbers.
fn regularity(text: &str, delimiter: u8) -> (usize, usize) {
    let sample: Rows = rows(text, delimiter).take(SAMPLED_ROWS).collect();
    let is_header = |row: &&Vec<Cell>| {
        row.len() > 1 && row.iter().all(|cell| cell.is_blank() || cell.text.contains(char::is_alphabetic))
    };
    sample
        .iter()
        .filter(is_header)
        .map(|header| (sample.iter().filter(|row| row.len() == header.len()).count(), header.len()))
        .max()
        .unwrap_or((usize::from(delimiter == b';'), 0))
}
