//! Runs the built program on workbooks in a scratch folder.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use cdmn_model::{Document, xlsx};
use serde_json::Value;

pub const COLORING: &str = include_str!("../resources/examples/map_coloring.txt");
pub const ENDLESS: &str = "## Constant\nName | Type\nX | Int\n## Goal\nGet all models";

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn workbook(&self, name: &str, text: &str) -> PathBuf {
        std::fs::write(self.path(name), xlsx::write(&Document::from_text(text)).unwrap()).unwrap();
        self.path(name)
    }
}

pub fn command(subcommand: &str, file: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cdmn-studio"));
    command.env_clear().arg(subcommand).arg(file);
    command
}

pub fn reply(output: &Output) -> (i32, Value) {
    let text = String::from_utf8_lossy(&output.stdout);
    (output.status.code().unwrap(), serde_json::from_str(&text).unwrap_or_else(|error| panic!("{error} in {text}")))
}

/// The exit code and the JSON.
pub fn run(subcommand: &str, file: &Path, arguments: &[&str]) -> (i32, Value) {
    reply(&command(subcommand, file).args(["--format", "json"]).args(arguments).output().unwrap())
}
