//! The faint words that tell a newcomer what goes where.

use cdmn_model::document::{FIRST_BODY_ROW, GlossaryKind, HEADER_ROW, Policy, Table, TableKind};

/// Shown in an empty cell.
pub fn for_cell(table: &Table, row: usize, column: usize) -> &'static str {
    let is_input = column <= table.inputs;
    match (table.kind, row) {
        (TableKind::Glossary(kind), FIRST_BODY_ROW) if table.is_blank_row(row) => {
            example(kind).get(column).copied().unwrap_or_default()
        }
        (TableKind::Rules, HEADER_ROW) => match table.policy() {
            Some(Policy::Data) if is_input => "a type",
            Some(Policy::Data) => "what is given",
            Some(Policy::Tests) => {
                if is_input {
                    "given…"
                } else {
                    "expected…"
                }
            }
            _ if is_input => "if… or for every…",
            Some(Policy::Constraint) => "then this must hold…",
            Some(Policy::Preference) => "then this should hold…",
            _ => "then set…",
        },
        (TableKind::Goal, HEADER_ROW) => "Get 1 solution",
        (TableKind::Goal, _) => "Add a goal that settles ties",
        _ if row == table.rows.len() && column == table.first_column() => "Add a row",
        _ => "",
    }
}

fn example(kind: GlossaryKind) -> &'static [&'static str] {
    match kind {
        GlossaryKind::Type => &["e.g. Country", "String, Int or Real", "Belgium, France  or  [1..10]"],
        GlossaryKind::Function => &["e.g. color of Country", "Color"],
        GlossaryKind::Constant => &["e.g. Total Cost", "Int"],
        GlossaryKind::Relation => &["e.g. Country borders Country"],
        GlossaryKind::Link | GlossaryKind::Pin => &[],
        GlossaryKind::Boolean => &["e.g. Is approved"],
    }
}

/// What a kind of table is for.
pub fn purpose(kind: TableKind, policy: Option<Policy>) -> &'static str {
    match kind {
        TableKind::Glossary(GlossaryKind::Type) => "The kinds of things in the model, and their values.",
        TableKind::Glossary(GlossaryKind::Function) => {
            "Something that has one value for each thing of the types in its name."
        }
        TableKind::Glossary(GlossaryKind::Constant) => "A single value, given or to be found.",
        TableKind::Glossary(GlossaryKind::Relation) => {
            "Something that is Yes or No for the things of the types in its name."
        }
        TableKind::Glossary(GlossaryKind::Boolean) => "A single Yes or No.",
        TableKind::Glossary(GlossaryKind::Link) => "Where your data is, and what each heading holds.",
        TableKind::Glossary(GlossaryKind::Pin) => "Values that every solve keeps to. Pin more in the Answer.",
        TableKind::Linked(_) => "Your own data. Change it here or in your spreadsheet program.",
        TableKind::Goal => "What Solve looks for: some solutions, all of them, or the best. A later row settles ties.",
        TableKind::Rules => policy.map_or("Choose a hit policy in the table's corner.", Policy::explanation),
    }
}

/// How to write the cell, for the line under the formula bar.
pub fn advice(table: &Table, row: usize, column: usize) -> &'static str {
    let (policy, is_input) = (table.policy(), column <= table.inputs);
    let is_weight = policy == Some(Policy::Preference) && table.text(HEADER_ROW, column).eq_ignore_ascii_case("weight");
    match (table.kind, row, column) {
        (TableKind::Glossary(GlossaryKind::Type), FIRST_BODY_ROW.., 2) => {
            "A list like Red, Green; a range like [1..10]; or - to take the values from the data tables."
        }
        (TableKind::Rules, HEADER_ROW.., 1..) if policy == Some(Policy::Tests) => {
            if is_input {
                "A name from the glossary with values to set, or Goal with a goal."
            } else {
                "An expression, or Solutions or Objective, with what it should be."
            }
        }
        (TableKind::Rules, HEADER_ROW.., _) if is_weight => {
            "What it costs each time that this row is broken: a number or a calculation. Empty is 1."
        }
        (TableKind::Rules, HEADER_ROW, 1..) if is_input && policy == Some(Policy::Data) => {
            "A type, such as Country. For two of one type, write Country called c1 and Country called c2."
        }
        (TableKind::Rules, HEADER_ROW, 1..) if is_input => {
            "A type, such as Country called c, makes the rule hold for each of its values. Anything else is tested by the cells below."
        }
        (TableKind::Rules, HEADER_ROW, 1..) => {
            "A name from the glossary, with this table's variables in place of its type names. A test may also be of a total, such as count(…)."
        }
        (TableKind::Rules, FIRST_BODY_ROW.., _) if policy == Some(Policy::Data) => {
            "A plain value. An input may list several, with commas between them, or be a range like [1..5]."
        }
        (TableKind::Rules, FIRST_BODY_ROW.., _) if is_input || policy.is_some_and(Policy::demands) => {
            "A value, a list, a test like > 5 or [1..10], Not(…), or - for anything."
        }
        (TableKind::Rules, FIRST_BODY_ROW.., _) => "A value, or a calculation that gives one.",
        _ => purpose(table.kind, policy),
    }
}
