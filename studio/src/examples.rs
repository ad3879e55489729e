//! The models built into the program.

use cdmn_model::Document;

/// The text form of a workbook, whose first two lines give a title and a summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example(&'static str);

macro_rules! examples {
    ($($name:literal),* $(,)?) => { &[$(Example(include_str!(concat!("../../resources/examples/", $name, ".txt")))),*] };
}

pub const EXAMPLES: &[Example] =
    examples!["map_coloring", "doctor_planning", "burger", "vacation_days", "monkey_business", "zoo_buses"];

impl Example {
    fn remark(self, line: usize) -> &'static str {
        self.0.lines().nth(line).unwrap_or_default().trim_start_matches("; ")
    }

    pub fn title(self) -> &'static str {
        self.remark(0)
    }

    pub fn summary(self) -> &'static str {
        self.remark(1)
    }

    pub fn document(self) -> Document {
        Document::from_text(self.0)
    }
}
