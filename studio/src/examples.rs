//! The models built into the program.

use cdmn_model::Document;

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
pub const TEMPLATES: &[Example] = examples!["staff_roster", "product_configurator", "budget_allocation"];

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

    pub fn document(self) -> Document {
        Document::from_text(self.text)
    }
}
