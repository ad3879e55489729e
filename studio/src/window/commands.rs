//! Every command, with the label and shortcut that menus, keys and help all use.

use cdmn_model::assist::guide::Step;
use egui::{Key, KeyboardShortcut, Modifiers};

use crate::editor::Restructure;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    New,
    Open,
    OpenByPath,
    Save,
    SaveAs,
    Reload,
    ImportSheets,
    TakeData,
    ExportReport,
    ExportInstance,
    PutAnswer,
    ExportDiagram,
    ExportDmn,
    Close,
    Quit,
    Undo,
    Redo,
    Cut,
    Copy,
    Paste,
    PasteAsData,
    Clear,
    FillDown,
    SelectAll,
    Find,
    FindNext,
    Replace,
    Rename,
    QuickFix,
    NextProblem,
    NewTable,
    Ask(Step),
    Filter,
    Restructure(Restructure),
    Solve,
    Repair,
    Stop,
    Pin,
    Unpin,
    ClearPins,
    SwitchRow,
    Batch,
    PreviousSolution,
    NextSolution,
    Show(Tab),
    NextTable,
    PreviousTable,
    FillPane,
    LeaveTables,
    ZoomIn,
    ZoomOut,
    ActualSize,
    Help,
    Tutorial,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    Tables,
    Diagram,
    TryIt,
    Tests,
    Answer,
}

const CTRL: Modifiers = Modifiers::COMMAND;
const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;
const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);
const PLAIN: Modifiers = Modifiers::NONE;

/// A menu's groups of commands.
pub type Groups = &'static [&'static [Command]];

use Command::*;

const fn table(action: crate::editor::Restructure) -> Command {
    Command::Restructure(action)
}

pub const FILE: Groups = &[
    &[New, Open, OpenByPath],
    &[Save, SaveAs, Reload],
    &[ImportSheets, TakeData],
    &[ExportReport, ExportInstance, PutAnswer, ExportDiagram, ExportDmn],
    &[Close, Quit],
];
pub const EDIT: Groups = &[
    &[Undo, Redo],
    &[Cut, Copy, Paste, PasteAsData, Clear, FillDown, SelectAll],
    &[Find, FindNext, Replace],
    &[Rename, QuickFix, NextProblem],
];
pub const ROWS: &[Command] = {
    use crate::editor::Restructure::*;
    &[
        table(InsertRowsAbove),
        table(InsertRowsBelow),
        table(DuplicateRows),
        table(MoveRowsUp),
        table(MoveRowsDown),
        table(DeleteRows),
    ]
};
pub const COLUMNS: &[Command] = {
    use crate::editor::Restructure::*;
    &[
        table(AddInput),
        table(AddOutput),
        table(InsertColumnLeft),
        table(InsertColumnRight),
        table(DuplicateColumns),
        table(MoveColumnLeft),
        table(MoveColumnRight),
        table(SwitchSide),
        table(DeleteColumns),
    ]
};
pub const TABLES: &[Command] = {
    use crate::editor::Restructure::*;
    &[table(DuplicateTable), table(MoveTableUp), table(MoveTableDown), table(DeleteTable)]
};
pub const SORTING: &[Command] = {
    use crate::editor::Restructure::*;
    &[table(SortAscending), table(SortDescending), Filter]
};
pub const TABLE: Groups =
    &[&[NewTable, Ask(Step::Decide), Ask(Step::Rule), Ask(Step::Best)], ROWS, COLUMNS, SORTING, TABLES];
pub const SOLVE: Groups =
    &[&[Solve, Repair, Stop], &[Pin, Unpin, ClearPins], &[PreviousSolution, NextSolution], &[SwitchRow, Batch]];
pub const VIEW: Groups = &[
    &[Show(Tab::Tables), Show(Tab::Diagram), Show(Tab::TryIt), Show(Tab::Tests), Show(Tab::Answer)],
    &[PreviousTable, NextTable, FillPane, LeaveTables],
    &[ZoomIn, ZoomOut, ActualSize],
];
pub const HELP: Groups = &[&[Help, Tutorial]];
pub const MENUS: [(&str, Groups); 6] =
    [("File", FILE), ("Edit", EDIT), ("Table", TABLE), ("Solve", SOLVE), ("View", VIEW), ("Help", HELP)];

impl Tab {
    pub const ALL: [Self; 5] = [Self::Tables, Self::Diagram, Self::TryIt, Self::Tests, Self::Answer];
}

impl Command {
    pub fn all() -> impl Iterator<Item = Self> {
        MENUS.into_iter().flat_map(|(_, groups)| groups.iter().copied().flatten().copied())
    }

    pub fn label(self) -> &'static str {
        self.describe().0
    }

    pub fn shortcut(self) -> Option<KeyboardShortcut> {
        self.describe().1.map(|(modifiers, key)| KeyboardShortcut::new(modifiers, key))
    }

    /// Whether its keys belong to a text field while one has the focus.
    pub fn yields_to_text(self) -> bool {
        matches!(
            self,
            Undo | Redo
                | Cut
                | Copy
                | Paste
                | Clear
                | SelectAll
                | Command::Restructure(Restructure::MoveColumnLeft | Restructure::MoveColumnRight)
        )
    }

    fn describe(self) -> (&'static str, Option<(Modifiers, Key)>) {
        match self {
            New => ("New model", Some((CTRL, Key::N))),
            Open => ("Open…", Some((CTRL, Key::O))),
            OpenByPath => ("Open by typing a path…", Some((CTRL_SHIFT, Key::O))),
            Save => ("Save", Some((CTRL, Key::S))),
            SaveAs => ("Save as…", Some((CTRL_SHIFT, Key::S))),
            Reload => ("Reload from disk", None),
            ImportSheets => ("Use more data from this workbook…", None),
            TakeData => ("Replace the data from a file…", None),
            PasteAsData => ("Paste as new data…", None),
            Ask(step) => (step.question(), None),
            Filter => ("Filter", Some((CTRL_SHIFT, Key::L))),
            Tutorial => ("Tutorial", None),
            ExportReport => ("Export report…", Some((CTRL, Key::E))),
            ExportInstance => ("Export solved instance…", Some((CTRL_SHIFT, Key::E))),
            ExportDmn => ("Export as DMN…", None),
            ExportDiagram => ("Export diagram…", None),
            Close => ("Close model", Some((CTRL, Key::W))),
            Quit => ("Quit", Some((CTRL, Key::Q))),
            Undo => ("Undo", Some((CTRL, Key::Z))),
            Redo => ("Redo", Some((CTRL, Key::Y))),
            Cut => ("Cut", Some((CTRL, Key::X))),
            Copy => ("Copy", Some((CTRL, Key::C))),
            Paste => ("Paste", Some((CTRL, Key::V))),
            Clear => ("Clear cells", Some((PLAIN, Key::Delete))),
            FillDown => ("Fill down", Some((CTRL, Key::D))),
            SelectAll => ("Select all", Some((CTRL, Key::A))),
            Find => ("Find…", Some((CTRL, Key::F))),
            FindNext => ("Find next", Some((PLAIN, Key::F3))),
            Replace => ("Replace…", Some((CTRL, Key::H))),
            Rename => ("Rename…", Some((CTRL, Key::R))),
            QuickFix => ("Quick fix", Some((CTRL, Key::Period))),
            NextProblem => ("Next problem", Some((PLAIN, Key::F8))),
            NewTable => ("New table…", Some((CTRL, Key::T))),
            Command::Restructure(action) => describe_restructure(action),
            Solve => ("Solve", Some((PLAIN, Key::F5))),
            Stop => ("Stop", Some((SHIFT, Key::F5))),
            PreviousSolution => ("Previous solution", Some((ALT, Key::PageUp))),
            NextSolution => ("Next solution", Some((ALT, Key::PageDown))),
            Show(Tab::Tables) => ("Tables", Some((CTRL, Key::Num1))),
            Show(Tab::Diagram) => ("Diagram", Some((CTRL, Key::Num2))),
            Show(Tab::TryIt) => ("Try it", Some((CTRL, Key::Num3))),
            Show(Tab::Tests) => ("Tests", Some((CTRL, Key::Num4))),
            Show(Tab::Answer) => ("Answer", Some((CTRL, Key::Num5))),
            Repair => ("Repair", Some((CTRL, Key::F5))),
            Pin => ("Pin", Some((CTRL, Key::P))),
            Unpin => ("Unpin", Some((CTRL_SHIFT, Key::P))),
            ClearPins => ("Remove all pins", None),
            PutAnswer => ("Put the answer in my workbook", None),
            SwitchRow => ("Switch row off or on", Some((CTRL, Key::Slash))),
            Batch => ("Solve a list of cases…", None),
            NextTable => ("Next table", Some((CTRL, Key::PageDown))),
            PreviousTable => ("Previous table", Some((CTRL, Key::PageUp))),
            FillPane => ("Table fills the pane", Some((PLAIN, Key::F11))),
            LeaveTables => ("Focus the menus and buttons", Some((PLAIN, Key::F6))),
            ZoomIn => ("Zoom in", Some((CTRL, Key::Equals))),
            ZoomOut => ("Zoom out", Some((CTRL, Key::Minus))),
            ActualSize => ("Actual size", Some((CTRL, Key::Num0))),
            Help => ("Help", Some((PLAIN, Key::F1))),
        }
    }
}

fn describe_restructure(action: Restructure) -> (&'static str, Option<(Modifiers, Key)>) {
    match action {
        Restructure::InsertRowsAbove => ("Insert row above", Some((CTRL_SHIFT, Key::Enter))),
        Restructure::InsertRowsBelow => ("Insert row below", None),
        Restructure::DuplicateRows => ("Duplicate row", Some((CTRL_SHIFT, Key::D))),
        Restructure::DeleteRows => ("Delete row", Some((CTRL_SHIFT, Key::K))),
        Restructure::MoveRowsUp => ("Move row up", Some((ALT, Key::ArrowUp))),
        Restructure::MoveRowsDown => ("Move row down", Some((ALT, Key::ArrowDown))),
        Restructure::SortAscending => ("Sort from A to Z", None),
        Restructure::SortDescending => ("Sort from Z to A", None),
        Restructure::AddInput => ("Add input", Some((CTRL, Key::I))),
        Restructure::AddOutput => ("Add output", Some((CTRL_SHIFT, Key::I))),
        Restructure::InsertColumnLeft => ("Insert column left", None),
        Restructure::InsertColumnRight => ("Insert column right", None),
        Restructure::DuplicateColumns => ("Duplicate column", None),
        Restructure::DeleteColumns => ("Delete column", None),
        Restructure::MoveColumnLeft => ("Move column left", Some((ALT, Key::ArrowLeft))),
        Restructure::MoveColumnRight => ("Move column right", Some((ALT, Key::ArrowRight))),
        Restructure::SwitchSide => ("Switch between input and output", None),
        Restructure::DuplicateTable => ("Duplicate table", None),
        Restructure::DeleteTable => ("Delete table", None),
        Restructure::MoveTableUp => ("Move table up", None),
        Restructure::MoveTableDown => ("Move table down", None),
    }
}
