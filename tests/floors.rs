//! A crate's folders stand in floors, and each uses only those below it.

use std::path::{Path, PathBuf};

/// From the lowest up. A folder uses those on earlier lines, and the folders that it lies in.
const MODEL: [&[&str]; 10] = [
    &["values"],
    &["document"],
    &["language/feel"],
    &["language/typed"],
    &["language/syntax", "language/meaning"],
    &["language/check"],
    &["evaluate"],
    &["replan"],
    &["present", "assist"],
    &["formats"],
];

/// The engines know nothing of the grounder.
const SOLVER: [&[&str]; 5] = [&["problem"], &["ground", "engines"], &["search"], &["explain"], &["jobs"]];

const STUDIO: [&[&str]; 4] =
    [&["answers", "background", "batch", "editor", "examples"], &["project"], &["window"], &["cli"]];

fn sources(folder: &Path) -> Vec<PathBuf> {
    if !folder.is_dir() {
        return vec![folder.with_extension("rs")];
    }
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn a_folder_uses_only_the_floors_below_it() {
    assert_floors("../model/src", &MODEL);
    assert_floors("../solver/src", &SOLVER);
    assert_floors("src", &STUDIO);
}

fn assert_floors(root: &str, floors: &[&[&str]]) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(root);
    for (height, floor) in floors.iter().enumerate() {
        for folder in *floor {
            let below = floors[..height].iter().copied().flatten();
            let allowed: Vec<String> = below.chain([folder]).map(|it| it.replace('/', "::")).collect();
            for file in sources(&root.join(folder)) {
                let source = std::fs::read_to_string(&file).unwrap();
                for path in source.split("crate::").skip(1) {
                    let is_allowed = allowed.iter().any(|it| path.starts_with(it));
                    assert!(is_allowed, "{} uses crate::{}", file.display(), path.lines().next().unwrap());
                }
            }
        }
    }
}
