//! Opens models, and writes files so that a failure never costs the old one.

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use crate::document::{Diagnostic, Document};

const MOST_BYTES: u64 = 100 << 20;
const HELD_OPEN: &str = "it is open in Excel or another program";

pub fn open(path: &Path) -> Result<Document, Diagnostic> {
    from_bytes_at(&read(path)?, Some(path)).map_err(|problem| about_file(path, problem))
}

/// Also opens a CSV file, as a workbook of one sheet. Gives a warning if its encoding had to be assumed.
#[doc(hidden)]
pub fn open_data(path: &Path) -> Result<(Document, Vec<Diagnostic>), Diagnostic> {
    let bytes = read(path)?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let sheet = |(rows, _, warnings)| (Document::of_rows(&name, rows), warnings);
    let opened = if is_csv(path, &bytes) {
        super::csv::read(&bytes).map(sheet)
    } else {
        from_bytes_at(&bytes, Some(path)).map(|it| (it, Vec::new()))
    };
    opened.map_err(|problem| about_file(path, problem))
}

fn about_file(path: &Path, problem: Diagnostic) -> Diagnostic {
    Diagnostic { message: format!("\"{}\" can't be opened. {}", name_of(path), problem.message), ..problem }
}

pub(super) fn is_csv(path: &Path, bytes: &[u8]) -> bool {
    matches!(extension_of(path).as_str(), "csv" | "tsv" | "txt") && !bytes.starts_with(b"PK\x03\x04")
}

/// Goes by what the bytes are, whatever the file is called.
pub fn from_bytes(bytes: &[u8]) -> Result<Document, Diagnostic> {
    from_bytes_at(bytes, None)
}

fn from_bytes_at(bytes: &[u8], path: Option<&Path>) -> Result<Document, Diagnostic> {
    let first = bytes.iter().find(|byte| byte.is_ascii_graphic()).filter(|_| !bytes.starts_with(&[0xD0, 0xCF]));
    if first == Some(&b'<') { crate::formats::dmn::read_beside(bytes, path) } else { crate::formats::xlsx::read(bytes) }
}

pub fn read(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    if path.metadata().is_ok_and(|it| it.len() > MOST_BYTES) {
        return Err(Diagnostic::error(format!(
            "\"{}\" can't be opened: it is larger than {} MB.",
            name_of(path),
            MOST_BYTES >> 20
        )));
    }
    std::fs::read(path).map_err(|error| {
        let reason = match error.kind() {
            ErrorKind::NotFound => "there is no such file".to_owned(),
            _ if path.is_dir() => "it is a folder".to_owned(),
            _ if is_sharing_violation(&error) => HELD_OPEN.to_owned(),
            _ => error.to_string(),
        };
        Diagnostic::error(format!("\"{}\" can't be opened: {reason}.", name_of(path)))
    })
}

/// In lower case.
pub fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// Writes a sibling file and renames it over `path`.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    if cfg!(windows) && name_of(path).contains(['<', '>', ':', '"', '|', '?', '*']) {
        let reason = "Windows allows none of < > : \" | ? * in a name";
        return Err(Diagnostic::error(format!("\"{}\" could not be saved: {reason}.", name_of(path))));
    }
    write_and_rename(path, bytes).map_err(|error| {
        if is_held_open(path) {
            let message = format!("\"{}\" could not be saved: {HELD_OPEN}.", name_of(path));
            return Diagnostic::error(message)
                .hint("Nothing is lost. Close it there and save again, or save under another name.");
        }
        let reason = match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                "the disk is full".to_owned()
            }
            ErrorKind::NotFound => "its folder does not exist".to_owned(),
            _ if path.is_dir() => "it is a folder".to_owned(),
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem | ErrorKind::ResourceBusy => {
                "it is read-only, or locked by another program".to_owned()
            }
            _ => error.to_string(),
        };
        let problem = Diagnostic::error(format!("\"{}\" could not be saved: {reason}.", name_of(path)));
        if path.is_file() {
            problem.hint("The file on disk is as it was. You can save under another name.")
        } else {
            problem
        }
    })
}

/// Renaming over such a file fails just as it does without permission, so it is opened to tell the two apart.
fn is_held_open(path: &Path) -> bool {
    cfg!(windows) && std::fs::File::options().write(true).open(path).is_err_and(|error| is_sharing_violation(&error))
}

fn is_sharing_violation(error: &io::Error) -> bool {
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    cfg!(windows) && matches!(error.raw_os_error(), Some(SHARING_VIOLATION | LOCK_VIOLATION))
}

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

fn write_and_rename(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Renaming over a link would replace the link and not the file.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let permissions = path.metadata().ok().map(|metadata| metadata.permissions());
    if permissions.as_ref().is_some_and(std::fs::Permissions::readonly) {
        return Err(ErrorKind::PermissionDenied.into());
    }
    let folder = path.parent().ok_or(ErrorKind::IsADirectory)?;
    let create = |sibling: &Path| std::fs::File::create_new(sibling);
    let mut sibling = tempfile::Builder::new().prefix(".cdmn-saving-").make_in(folder, create)?;
    sibling.write_all(bytes)?;
    permissions.map(|permissions| sibling.as_file().set_permissions(permissions)).transpose()?;
    sibling.as_file().sync_all()?;
    sibling.persist(&path).map(drop).map_err(|failure| failure.error)
}
