//! Dates, texts, lists, DMN's own meanings, and "for every", `some` and `or`, with answers worked out from the rules.

use super::{model, solutions_are};

const TYPES: &str = "## Type\nName | Type | Values\nDay | Int | [1..3]\nRisk | String | High, Low\n";

fn with(constants: &str, tables: &str) -> String {
    format!("{TYPES}## Constant\nName | Type\n{}\n{tables}", constants.replace(';', "\n"))
}

#[test]
fn dates_texts_and_conditions_are_worked_out() {
    for (type_name, expression, value) in [
        ("Date", "2024-01-31 + P1M", "2024-02-29"),
        ("Date", r#"date("2024-03-01") - duration("PT1H")"#, "2024-02-29"),
        ("Date", r#"max(@"2020-05-05", 2021-01-01)"#, "2021-01-01"),
        ("Duration", "2025-01-01 - 2024-01-01", "P366D"),
        ("Duration", "-(P1D / 4)", "-PT6H"),
        ("Time", "23:30 + PT45M", "00:15:00"),
        ("Date and time", "2024-12-31T23:00 + 2 * PT1H", "2025-01-01T01:00:00"),
        ("Years and months", "P1Y + P7M", "P1Y7M"),
        ("Real", "P1D / PT1H + 16 ** 0.5 + floor(-1.5) + ceiling(1.2) + modulo(7, 4)", "31"),
        ("Real", "if 1 / 0 > 1 then 1 else if 2 > 1 then 2 + 3 else 4", "5"),
        ("Date", "2026-01-01 + P18y + P1m", "2044-02-01"),
        ("Duration", "P1dt2h", "P1DT2H"),
        ("Real", "200 * (100% - 20%)", "160"),
        ("Real", "100%-20% + 5 % + 1 % - 1", "-0.14"),
        ("Real", "if 10% < 1 then 50% else 25%", "0.5"),
        ("Real", "7 % -3 + 7%4", "1"),
        ("String", r#""Risk " + High"#, "Risk High"),
        ("String", r#""Risk " + null"#, "null"),
        ("Boolean", "null and No", "No"),
        ("Boolean", "not(null or No)", "null"),
    ] {
        solutions_are(&with(&format!("X | {type_name}"), &format!("## T\nU || X\n|| {expression}")), &[value]);
    }
}

#[test]
fn dates_and_texts_run_backwards() {
    let due = "## T\nE* || X + P30D | X\n|| [2024-03-01..2024-03-03) | Not(2024-01-31)";
    solutions_are(&with("X | Date", due), &["2024-02-01"]);
    let greeting = "## T\nU || G\n|| \"Hello \" + N\n## Wanted\nE* || G\n|| \"Hello Ann\"";
    solutions_are(&with("N | String;G | String", greeting), &["Ann Hello Ann"]);
}

#[test]
fn durations_add_up_and_dates_have_a_latest() {
    let tables = "## T\nC+ | Day || X\n- || Day * PT45M\n## U\nC> | Day || Y\n- || 2024-02-27 + Day * P1D";
    solutions_are(&with("X | Duration;Y | Date", tables), &["PT4H30M 2024-03-01"]);
}

#[test]
fn only_the_branch_taken_must_stay_within_its_types() {
    let stock = "## T\nU | Day || stock on Day\n- || if Day = 1 then 5 else stock on (Day - 1) + 1";
    solutions_are(&format!("{TYPES}## Function\nName | Type\nstock on Day | Int\n{stock}"), &["[5, 6, 7]"]);
}

#[test]
fn each_policy_combines_overlapping_rows_in_its_own_way() {
    let table = |title: &str, policy: &str| {
        with("N | Day;X | Risk", &format!("## {title}\n{policy} | N || X\n>= 2 || Low\n3 || High\n3 || Low"))
    };
    solutions_are(&table("T", "P"), &["2 Low", "3 High"]);
    solutions_are(&table("T", "R"), &["1 []", "2 [Low]", "3 [Low, High, Low]"]);
    solutions_are(&table("T", "O"), &["1 []", "2 [Low]", "3 [High, Low, Low]"]);
    solutions_are(&table("T", "U"), &["2 Low"]);
    solutions_are(&table("T [DMN]", "U"), &["1 null", "2 Low", "3 null"]);
}

#[test]
fn standard_tables_count_rows_and_leave_an_empty_sum_null() {
    let table = |title: &str, policy: &str| {
        with("N | Day;X | Int", &format!("## {title}\n{policy} | N || X\n>= 2 || 5\n3 || 5"))
    };
    solutions_are(&table("T", "C+"), &["1 0", "2 5", "3 10"]);
    solutions_are(&table("T [DMN]", "C+"), &["1 null", "2 5", "3 10"]);
    solutions_are(&table("T", "C#"), &["1 0", "2 1", "3 1"]);
    solutions_are(&table("T [DMN]", "C#"), &["1 0", "2 1", "3 2"]);
    solutions_are(&table("T [DMN]", "A"), &["1 null", "2 5", "3 5"]);
    solutions_are(&table("T [DMN]", "U"), &["1 null", "2 5", "3 null"]);
}

#[test]
fn one_row_of_a_standard_table_that_gives_several_values_leaves_null() {
    let table = with("N | Day;X | Int", "## T [DMN]\nU | Day called d || X\n<= N || d");
    solutions_are(&table, &["1 1", "2 null", "3 null"]);
}

#[test]
fn a_standard_table_ranges_over_a_power_that_is_small_and_whole() {
    let table = |power: &str| with("N | Day;X | Real", &format!("## T [DMN]\nU || X\n|| 2 ** ({power})"));
    solutions_are(&table("N - 2"), &["1 0.5", "2 1", "3 2"]);
    solutions_are(&table("ceiling(N / 2) * 2"), &["1 4", "2 4", "3 16"]);
    assert_eq!(model(&table("N / 2")).assumptions().len(), 1);
    assert_eq!(model(&table("N * 100")).assumptions().len(), 1);
}

#[test]
fn outputs_can_ask_for_every_some_or_either() {
    let lit = |table: &str, expected: &[&str]| {
        let expected: Vec<String> = expected
            .iter()
            .map(|bits| format!("[{}]", bits.replace('0', "No, ").replace('1', "Yes, ").trim_end_matches(", ")))
            .collect();
        let text = format!("{TYPES}## Relation\nName\nDay is lit\n## T\n{table}");
        solutions_are(&text, &expected.iter().map(String::as_str).collect::<Vec<_>>());
    };
    lit("E* || Day called d | d is lit\n|| > 1 | Yes", &["011", "111"]);
    lit("E* || some Day called d | d is lit | (d + 1) is lit\n|| - | Yes | No", &["010", "100", "101", "110"]);
    lit("E* || Day | Day is lit | or | Day | Day is lit\n|| - | Yes | | - | No", &["000", "111"]);
    // The second alternative uses the first one's variable, so the choice is made for each day.
    lit("E* || Day | Day is lit | or | Day\n|| - | Yes | | 2", &["101", "111"]);
    lit("E* | Day called d || some Day called e | e is lit\n- || Not(d) | Yes", &["011", "101", "110", "111"]);
    // On the last day there is no next, so the row doesn't apply.
    lit("E* | Day called d || some Day called e | e is lit | (d + 1) is lit\n- || - | Yes | Yes", &["011", "111"]);
    lit("E* || some Day called d | Day called e | e is lit\n|| 4 | - | Yes", &[]);
}
