//! What a file is wanted for, and the system's dialog that asks for it.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use cdmn_model::files;

/// Where there is no file dialog, asking for one looks like a Cancel that nobody could have clicked this soon.
const QUICKEST_CANCEL: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Open,
    Save,
    /// Saving what the original file holds more of.
    SaveCopy,
    Report,
    Instance,
    Diagram,
    Dmn,
    /// The list to solve, after which comes where to write its answers.
    Cases,
    Answers,
    /// Next month's data.
    Data,
}

pub enum Choice {
    Path(PathBuf),
    /// We added its ending, and a file of that name exists. Nobody has asked about replacing it.
    Unconfirmed(PathBuf),
    Cancelled,
    NoDialog,
}

impl Purpose {
    pub fn title(self) -> &'static str {
        match self {
            Self::Open => "Open a model or a spreadsheet",
            Self::Data => "Choose the file with the new data",
            Self::Save => "Save the model",
            Self::SaveCopy => "Save a copy",
            Self::Report => "Export a report",
            Self::Instance => "Export a solved instance",
            Self::Diagram => "Export the diagram",
            Self::Dmn => "Export as standard DMN",
            Self::Cases => "Choose a list of cases",
            Self::Answers => "Save the answers as",
        }
    }

    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Open => &["xlsx", "xlsm", "xlsb", "xls", "ods", "csv", "dmn"],
            Self::Data => &["xlsx", "xlsm", "xlsb", "xls", "ods", "csv"],
            Self::Diagram => &["svg"],
            Self::Dmn => &["dmn"],
            Self::Cases | Self::Answers => &["xlsx", "csv"],
            Self::Save | Self::SaveCopy | Self::Instance => &["xlsx", "xlsm"],
            Self::Report => &["xlsx"],
        }
    }

    pub fn reads(self) -> bool {
        matches!(self, Self::Open | Self::Cases | Self::Data)
    }

    /// A name with none of the right endings gets that of the suggested name.
    pub fn completed(self, mut path: PathBuf, suggested: &Path) -> PathBuf {
        if !self.reads() && !self.extensions().contains(&files::extension_of(&path).as_str()) {
            path.add_extension(files::extension_of(suggested));
        }
        path
    }

    pub fn ask(self, dialog: rfd::FileDialog, suggested: &Path) -> Choice {
        let dialog = dialog.set_title(self.title()).add_filter(self.extensions().join(", "), self.extensions());
        let opened = Instant::now();
        let chosen = match (self, suggested.parent()) {
            (Self::Open | Self::Cases | Self::Data, _) | (_, None) => dialog.set_directory(suggested).pick_file(),
            (_, Some(folder)) => dialog.set_directory(folder).set_file_name(files::name_of(suggested)).save_file(),
        };
        match chosen.map(|path| (self.completed(path.clone(), suggested), path)) {
            Some((completed, path)) if completed != path && completed.exists() => Choice::Unconfirmed(completed),
            Some((completed, _)) => Choice::Path(completed),
            None if opened.elapsed() < QUICKEST_CANCEL => Choice::NoDialog,
            None => Choice::Cancelled,
        }
    }
}
