//! What the notation means, with answers worked out from its rules rather than by the evaluator.

use super::{outcome, solutions_are};

const STEPS: &str = "## Type\nName | Type | Values\nDay | Int | [1..3]\nThing | String | a, b\n";

fn constants(rows: &str) -> String {
    format!("{STEPS}## Constant\nName | Type\n{}\n", rows.replace(';', "\n"))
}

#[test]
fn arithmetic_is_exact_and_rounds_down() {
    for (expression, value) in [
        ("0.1 + 0.2", "0.3"),
        ("7 / 2", "3.5"),
        ("-7 // 2", "-4"),
        ("-7 % 2", "1"),
        ("7 % -2", "-1"),
        ("1 / 3", "1/3"),
        ("1 / 0", "null"),
        ("2 ** 3 ** 2", "512"),
        ("-2 ** 2", "-4"),
        ("2 ** -1", "0.5"),
        ("10 ** 20 + 1", "100000000000000000001"),
        ("null + 1", "null"),
        ("max(1, 5, 3) - abs(-2)", "3"),
        ("#Thing * #Day", "6"),
        ("10 - 3 - 2", "5"),
    ] {
        solutions_are(&format!("{}## T\nU || X\n|| {expression}", constants("X | Real")), &[value]);
    }
}

#[test]
fn no_ordering_holds_of_null_negated_or_not() {
    let text = |test: &str| format!("{}## T\nU || X\n|| 1 / 0\n## Test\nE* || X\n|| {test}", constants("X | Real"));
    for test in ["< 5", "Not(< 5)", "Not([1..2])", "5"] {
        solutions_are(&text(test), &[]);
    }
    for test in ["null", "Not(5)", "!= 5"] {
        solutions_are(&text(test), &["null"]);
    }
}

#[test]
fn a_row_outside_an_argument_type_does_not_apply() {
    let glossary = format!("{STEPS}## Function\nName | Type\nlevel on Day | Day\n");
    solutions_are(
        &format!("{glossary}## Rising\nE* | Day called d || level on (d + 1)\n- || > level on d"),
        &["[1, 2, 3]"],
    );
}

#[test]
fn disagreeing_rows_leave_no_solution_unless_the_first_wins() {
    let text =
        |policy: &str| format!("{}## T\n{policy} | X || Y\n>= 2 || a\n<= 2 || b", constants("X | Day;Y | Thing"));
    solutions_are(&text("U"), &["1 b", "3 a"]);
    solutions_are(&text("F"), &["1 b", "2 a", "3 a"]);
}

#[test]
fn a_first_row_that_says_no_wins() {
    solutions_are(
        &format!("{}## Boolean\nName\nOpen\n## T\nF | X || Open\n2 || No\n- || Yes", constants("X | Day")),
        &["1 Yes", "2 No", "3 Yes"],
    );
}

#[test]
fn computed_symbols_stay_inside_their_type() {
    solutions_are(&format!("{}## T\nU || Y\n|| X / 2 + 0.5", constants("X | Day;Y | Day")), &["1 1", "3 2"]);
}

#[test]
fn empty_totals_are_zero_or_null() {
    let tables: String = [("C+", "A"), ("C<", "B"), ("C#", "C")]
        .map(|(policy, name)| format!("## T\n{policy} | Day || {name}\n> 5 || Day\n"))
        .concat();
    solutions_are(&(constants("A | Int;B | Int;C | Int") + &tables), &["0 null 0"]);
}

#[test]
fn a_ring_of_open_links_does_not_support_itself() {
    let text = "## Relation\nName\nThing is seed\nThing is reached\n\
        ## Reach\nA | Thing called t | Thing called u | t is seed | u is reached || t is reached\n- | - | Yes | - || Yes\n- | Not(t) | - | Yes || Yes";
    solutions_are(
        &format!("{STEPS}{text}"),
        &["[No, No] [No, No]", "[No, Yes] [Yes, Yes]", "[Yes, No] [Yes, Yes]", "[Yes, Yes] [Yes, Yes]"],
    );
}

#[test]
fn circular_definitions_are_equations_and_not_nulls() {
    let tables = "## Bonus\nU || Bonus\n|| Profit / 10\n## Profit\nU || Profit\n|| 110 - Bonus";
    solutions_are(&(constants("Bonus | Real;Profit | Real") + tables), &["10 100"]);
    solutions_are(&(constants("A | Int;B | Int") + "## A\nU || A\n|| B + 1\n## B\nU || B\n|| A + 1"), &[]);
}

#[test]
fn a_long_chain_is_worked_out_from_either_end() {
    for (start, step) in [(0, "p - 1"), (3000, "p + 1")] {
        let text = format!(
            "## Type\nName | Type | Values\nStep | Int | [0..3000]\n## Function\nName | Type\nlevel at Step | Int\n\
             ## Chain\nF | Step called p || level at p\n{start} || 0\n- || level at ({step}) + 2\n## Goal\nMaximize level at 0 + level at 3000"
        );
        assert_eq!(outcome(&text).objective(), Some(&6000.into()));
    }
}

#[test]
fn open_text_ranges_over_what_the_tables_mention() {
    let tables = "## T\nF | Tier || Rate\ngold || 2\n\"silver, old\" || 1\n- || 0";
    solutions_are(
        &(constants("Tier | String;Rate | Int") + tables),
        &["\"silver, old\" 1", "anything else 0", "gold 2"],
    );
}

#[test]
fn a_gap_is_named_with_its_inputs() {
    let found = outcome(&(constants("X | Day;Y | Thing") + "## Grading\nU | X || Y\n1 || a\n## Fix\nE* || X\n|| 2"));
    assert_eq!(found.diagnostics()[0].message, "No row of \"Grading\" applies when X is 2, so \"Y\" is null.");
}
