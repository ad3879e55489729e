//! The models built into the program.

use std::sync::Arc;

use cdmn_model::Document;
use cdmn_model::assist::with_number_formats;
use cdmn_model::document::Cell;

/// The text form of a workbook, whose first two lines give a title and a summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example {
    pub name: &'static str,
    text: &'static str,
}

macro_rules! examples {
    ($($name:literal),* $(,)?) => { &[$(Example { name: $name, text: include_str!(concat!("../../resources/examples/", $name, ".txt")) }),*] };
}

/// Models to start one's own from.
pub const TEMPLATES: &[Example] = examples![
    "staff_roster",
    "budget_allocation",
    "product_configurator",
    "production_schedule",
    "delivery_routes",
    "production_plan",
    "timetable",
    "pricing_rules"
];

/// The Decision Management Community's challenges, the plainest first.
pub const CHALLENGES: &[Example] = examples![
    "map_coloring",
    "doctor_planning",
    "burger",
    "vacation_days",
    "monkey_business",
    "zoo_buses",
    "change_making",
    "duplicates",
    "employees",
    "reindeer",
    "crack_the_code",
    "map_violations",
    "agatha",
    "cars",
    "greeting",
    "dating",
    "loan_approval",
    "soldier_payment",
    "vacation_days_advanced",
    "balanced_assignment",
    "family_riddle",
    "haiku",
    "nim",
    "calculator"
];

const FOR_PROCESSES: &[Example] = examples!["map_with_few_colors"];

pub fn all() -> impl Iterator<Item = Example> {
    TEMPLATES.iter().chain(CHALLENGES).chain(FOR_PROCESSES).copied()
}

impl Example {
    fn remark(self, line: usize) -> &'static str {
        self.text.lines().nth(line).unwrap_or_default().trim_start_matches("; ")
    }

    pub fn title(self) -> &'static str {
        self.remark(0)
    }

    pub fn summary(self) -> &'static str {
        self.remark(1)
    }

    /// The data of a template has real dates and amounts of money, as a planner's would.
    pub fn document(self) -> Document {
        let mut document = Document::from_text(self.text);
        for table in document.tables.iter_mut().filter(|table| table.heads().is_some()).map(Arc::make_mut) {
            let dated = |cell: &Cell| Cell::dated(&cell.text).unwrap_or_else(|| cell.clone());
            let rows = table.rows.iter().map(|row| row.iter().map(dated).collect()).collect();
            table.rows = with_number_formats(rows).into_iter().map(Arc::new).collect();
        }
        document
    }
}
