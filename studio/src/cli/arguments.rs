//! The command line's grammar. Programs depend on it: add freely, but change nothing.

use std::path::PathBuf;
use std::time::Duration;

use cdmn_model::Sheets;
use clap::{Args, Parser, Subcommand, ValueEnum};

/// Model decisions, rosters and optimisation problems as spreadsheet tables.
#[derive(Parser)]
#[command(name = "cdmn-studio", version, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// The model to open in the window
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub sheets: SheetChoice,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve a model and print the answers
    Solve(Solve),
    /// List a model's mistakes, gaps, overlaps and rows that never apply
    Check(Timed),
    /// Write a model in another form
    Convert(Convert),
    /// Run the scenarios saved in the workbook
    Test(Timed),
    /// Solve once for each row of a list of cases
    Batch(Batch),
    /// Add a model of its data to an ordinary workbook or CSV file
    Import(Import),
    /// Save one of the built-in examples as a workbook
    Example(Example),
    /// Write the man pages and shell completions into a folder
    #[command(hide = true)]
    Manuals { folder: PathBuf },
    /// Print the folder from which CP-SAT and HiGHS are loaded
    #[command(hide = true)]
    EnginesFolder,
}

#[derive(Args)]
pub struct Example {
    /// Which example, such as map_coloring
    pub name: String,
    /// The .xlsx file to write
    pub out: PathBuf,
    /// Words for people, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Args)]
pub struct Import {
    /// The workbook or CSV file
    pub data: PathBuf,
    /// The .xlsx file to write: the same sheets, and one more with the model
    pub out: PathBuf,
    /// Words for people, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Args)]
pub struct Batch {
    #[command(flatten)]
    pub input: Input,
    /// An .xlsx or .csv file whose columns are headed by names from the model
    pub cases: PathBuf,
    /// The .xlsx or .csv file to write: the cases, with their answers beside them
    #[arg(long, value_name = "OUT")]
    pub output: PathBuf,
    #[command(flatten)]
    pub limit: Limit,
}

#[derive(Args)]
pub struct Timed {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub limit: Limit,
}

#[derive(Args)]
pub struct Limit {
    /// Stop after this long in all, and print what was found
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub input: Input,
    /// The file to write: .xlsx, .xlsm, .dmn, .svg (the diagram) or .smt2 (the ground problem)
    pub out: PathBuf,
}

#[derive(Args)]
pub struct Input {
    /// The model: a workbook or a DMN file
    pub file: PathBuf,
    /// Tables for people, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// If some tables from DMN can't be read, work on the rest and name what is left out
    #[arg(long)]
    pub partial: bool,
    #[command(flatten)]
    pub sheets: SheetChoice,
}

#[derive(Args)]
pub struct SheetChoice {
    /// Use only this sheet (repeatable)
    #[arg(long = "sheet", value_name = "NAME")]
    sheets: Vec<String>,
    /// Use only these sheets
    #[arg(short, long = "name", value_name = "NAME", num_args = 1..)]
    names: Vec<String>,
    /// Use all sheets as one model
    #[arg(long, conflicts_with_all = ["sheets", "names"])]
    all_sheets: bool,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub input: Input,
    /// Replace the model's goal, as in "Get all models" or "Minimize Cost"
    #[arg(long, value_name = "TEXT")]
    pub goal: Option<String>,
    /// Fix one value, as in "color of Belgium=Red" (repeatable)
    #[arg(long = "set", value_name = "SYMBOL=VALUE")]
    pub settings: Vec<String>,
    /// Add a condition, as in "Total Cost > 5" (repeatable)
    #[arg(long = "require", value_name = "CONDITION", allow_hyphen_values = true)]
    pub requirements: Vec<String>,
    /// Read the linked data from another file of the same layout
    #[arg(long, value_name = "NEW.xlsx")]
    pub data: Option<PathBuf>,
    /// The date that today() gives, as in 2026-12-31
    #[arg(long, value_name = "DATE")]
    pub today: Option<String>,
    /// Add a last goal: change as few chosen values of this solved instance as possible
    #[arg(long, value_name = "SOLVED.xlsx")]
    pub from: Option<PathBuf>,
    /// If there is no solution, give the plan that breaks the rules least
    #[arg(long)]
    pub relax: bool,
    /// Whether to give solutions in which no row of a decision applies
    #[arg(long, value_enum, default_value_t)]
    pub gaps: Gaps,
    #[command(flatten)]
    pub limit: Limit,
    /// Save the model with its first solution as data tables
    #[arg(long, value_name = "SOLVED.xlsx")]
    pub output: Option<PathBuf>,
    /// Save the solutions as a formatted workbook
    #[arg(long, value_name = "REPORT.xlsx")]
    pub report: Option<PathBuf>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Gaps {
    /// Only when there is no other solution
    #[default]
    Avoid,
    /// Like any other solution
    Allow,
}

impl Command {
    pub fn time_limit(&self) -> Option<Duration> {
        match self {
            Self::Solve(Solve { limit, .. })
            | Self::Check(Timed { limit, .. })
            | Self::Test(Timed { limit, .. })
            | Self::Batch(Batch { limit, .. }) => limit.time_limit,
            _ => None,
        }
    }
}

impl SheetChoice {
    pub fn to_sheets(&self) -> Sheets {
        match [&self.sheets[..], &self.names[..]].concat() {
            _ if self.all_sheets => Sheets::All,
            names if names.is_empty() => Sheets::Automatic,
            names => Sheets::Named(names),
        }
    }
}

impl From<Gaps> for cdmn_solver::Gaps {
    fn from(gaps: Gaps) -> Self {
        match gaps {
            Gaps::Avoid => Self::Avoid,
            Gaps::Allow => Self::Allow,
        }
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "write a number of seconds, such as 10 or 0.5".to_owned())
}
