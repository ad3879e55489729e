//! Hit policies: what the rows of a table mean together.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Policy {
    Constraint,
    /// A constraint that may be broken, at a price.
    Preference,
    Unique,
    Any,
    First,
    Sum,
    Least,
    Greatest,
    Count,
    Data,
    /// Scenarios, which are no part of the model.
    Tests,
    Priority,
    Collect,
    RuleOrder,
    OutputOrder,
    /// The reference solver's raw logic.
    Logic,
}

impl Policy {
    /// The policies that a model can use.
    pub const SUPPORTED: [Self; 15] = [
        Self::Constraint,
        Self::Preference,
        Self::Unique,
        Self::Any,
        Self::First,
        Self::Sum,
        Self::Least,
        Self::Greatest,
        Self::Count,
        Self::Priority,
        Self::Collect,
        Self::RuleOrder,
        Self::OutputOrder,
        Self::Data,
        Self::Tests,
    ];

    pub fn parse(text: &str) -> Option<Self> {
        let code = crate::values::text::plain(text).replace(' ', "");
        Self::SUPPORTED.into_iter().chain([Self::Logic]).find(|policy| policy.code().eq_ignore_ascii_case(&code))
    }

    fn words(self) -> [&'static str; 3] {
        match self {
            Self::Constraint => ["E*", "Constraint", "Whenever a row's inputs hold, its outputs must hold too."],
            Self::Preference => {
                ["S", "Preference", "Like a constraint, but a row may be broken, at the price of its Weight."]
            }
            Self::Unique => ["U", "Unique", "The one row that applies sets the outputs."],
            Self::Any => ["A", "Any", "Several rows may apply, as long as they agree on the outputs."],
            Self::First => ["F", "First", "The first row that applies sets the outputs."],
            Self::Sum => ["C+", "Sum", "The output is the sum over every row that applies."],
            Self::Least => ["C<", "Least", "The output is the smallest value of the rows that apply."],
            Self::Greatest => ["C>", "Greatest", "The output is the largest value of the rows that apply."],
            Self::Count => ["C#", "Count", "The output is how many different values the rows that apply give."],
            Self::Data => ["D", "Data", "Each row states a known fact."],
            Self::Tests => {
                ["T", "Tests", "Each row gives some values and says what should follow. It is no part of the model."]
            }
            Self::Priority => ["P", "Priority", "The value that comes first in the output's type wins."],
            Self::Collect => ["C", "Collect", "The output is a list of the values of the rows that apply."],
            Self::RuleOrder => ["R", "Rule order", "The output is a list of values, in the order of the rows."],
            Self::OutputOrder => ["O", "Output order", "The output is a list of values, in the order of its type."],
            Self::Logic => ["FO", "Raw logic", "The cells are formulas for another solver."],
        }
    }

    /// As written in the table's corner.
    pub fn code(self) -> &'static str {
        self.words()[0]
    }

    pub fn name(self) -> &'static str {
        self.words()[1]
    }

    pub fn explanation(self) -> &'static str {
        self.words()[2]
    }

    /// Whether the output cells are tests.
    pub fn demands(self) -> bool {
        matches!(self, Self::Constraint | Self::Preference)
    }

    /// Whether rows set the outputs to their values.
    pub fn decides(self) -> bool {
        matches!(self, Self::Unique | Self::Any | Self::First | Self::Priority)
    }

    /// Whether a row shuts out those after it. The rows of a P table are held in order of priority.
    pub fn takes_first(self) -> bool {
        matches!(self, Self::First | Self::Priority)
    }

    /// Whether each output is a list, with an item for each row that applies.
    pub fn lists(self) -> bool {
        matches!(self, Self::Collect | Self::RuleOrder | Self::OutputOrder)
    }

    /// Whether the outputs are totals over the rows.
    pub fn aggregates(self) -> bool {
        matches!(self, Self::Sum | Self::Least | Self::Greatest | Self::Count)
    }
}
