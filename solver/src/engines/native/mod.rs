//! CP-SAT and HiGHS, loaded when first needed, and only from our own folders.

#[allow(unsafe_code)]
mod calls;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

pub use calls::{CpSat, Exchange, Highs, Matrix, Setting, Verdict, check_z3, exit, give_way, join_terminal};

/// Where the build put them.
const BUILT_FOLDER: Option<&str> = option_env!("CDMN_ENGINES_FOLDER");

static CP_SAT: LazyLock<Option<CpSat>> = LazyLock::new(|| files("ortools").find_map(|file| CpSat::load(&file)));
static HIGHS: LazyLock<Option<Highs>> = LazyLock::new(|| {
    calls::hold_back_prints();
    files("highs").find_map(|file| Highs::load(&file))
});

pub fn cp_sat() -> Option<&'static CpSat> {
    CP_SAT.as_ref()
}

pub fn highs() -> Option<&'static Highs> {
    HIGHS.as_ref()
}

/// Whether an engine was wanted, and could not be loaded.
pub fn is_any_missing() -> bool {
    LazyLock::get(&CP_SAT).is_some_and(Option::is_none) || LazyLock::get(&HIGHS).is_some_and(Option::is_none)
}

/// A package has its libraries beside the program, and then no others are looked for.
pub fn folder() -> Option<PathBuf> {
    let program = std::env::current_exe().and_then(std::fs::canonicalize).ok();
    let places = ["engines", "../lib/cdmn-studio/engines", "../Frameworks/engines"];
    let packaged = program
        .as_deref()
        .and_then(Path::parent)
        .and_then(|home| places.iter().map(|it| home.join(it)).find(|it| it.is_dir()));
    packaged.or(BUILT_FOLDER.map(PathBuf::from))
}

/// Such as `libhighs.so.1`, `libhighs.1.dylib` or `highs.dll`.
fn files(library: &str) -> impl Iterator<Item = PathBuf> {
    let entries = folder()
        .and_then(|folder| folder.join("ortools").join(".libs").read_dir().ok())
        .into_iter()
        .flatten()
        .flatten();
    let is_meant = move |name: &str| name.trim_start_matches("lib").split('.').next() == Some(library);
    entries.filter(move |entry| entry.file_name().to_str().is_some_and(is_meant)).map(|entry| entry.path())
}
