//! Totals, functions, order and preferences, with answers worked out from the manual.

use cdmn_model::{Document, Question, Value, check};

use super::{model, outcome, solutions_are};
use crate::{Options, Status, solve};

const STAFF: &str = "## Type\nName | Type | Values\nPerson | String | -\nTeam | String | Red, Blue, Green\nDay | String | Mon, Tue, Wed\n\
    ## Function\nName | Type\nwage of Person | Int\nteam of Person | Team\nbonus of Person | Int or null\n\
    ## People\nD | Person || wage | team | bonus\nAda || 10 | Red | 4\nBen || 20 | Blue |\nCy || 30 | Red | 8\n";

fn with(constants: &str, tables: &str) -> String {
    format!("{STAFF}## Constant\nName | Type\n{}\n{tables}", constants.replace(';', "\n"))
}

#[track_caller]
fn gives(type_name: &str, cases: &[(&str, &str)]) {
    for (expression, value) in cases {
        solutions_are(&with(&format!("X | {type_name}"), &format!("## Out\nU || X\n|| {expression}")), &[value]);
    }
}

#[test]
fn a_total_ranges_over_what_it_names_and_leaves_nulls_out() {
    gives(
        "Real",
        &[
            ("sum(wage of Person where team of Person = Red)", "40"),
            ("SUM(wage of Person if team of Person in (Blue, Green))", "20"),
            ("average(bonus of Person) + count(bonus of Person)", "8"),
            ("count(Person where wage of Person between 15 and 30)", "2"),
            ("count distinct(team of Person)", "2"),
            ("sum(1 for each Person, Day)", "9"),
            ("max(sum(wage of Person where team of Person = Team) for each Team)", "40"),
            ("count(wage of p > wage of Person for each Person called p)", "3"),
            ("sum(wage of (Person + 1))", "50"),
            ("longest run(team of Person = Red)", "1"),
            ("min(wage of Person where wage of Person > 30)", "null"),
        ],
    );
    gives(
        "Boolean",
        &[
            ("all(bonus of Person > 3) and not(any(bonus of Person > 8))", "Yes"),
            ("all different(team of Person)", "No"),
            ("no overlap(wage of Person, wage of Person + 10)", "Yes"),
            ("no overlap(wage of Person, wage of Person + 11)", "No"),
            ("no overlap(20, wage of Person)", "Yes"),
            ("no overlap(20:00 + wage of Person * 6 minutes, 00:00)", "No"),
            ("no overlap(20:30 + wage of Person * 6 minutes, 21:30 + wage of Person * 6 minutes)", "Yes"),
            ("no overlap(if(Day = Mon, 22:00, 05:00), 06:00 where Day < Wed)", "No"),
            ("round trip(if(Day = Wed, Mon, Day + 1))", "Yes"),
            ("round trip(if(Day = Mon, Tue, if(Day = Tue, Mon, Wed)))", "No"),
        ],
    );
}

#[test]
fn functions_give_what_a_spreadsheet_does() {
    gives(
        "Real",
        &[
            ("round(-2.5) + round(1.005, 2)", "-1.99"),
            ("roundup(-1.01, 1) + rounddown(1299, -2)", "1198.9"),
            ("=MOD(-7; 3) + sqrt(16) + AVERAGE(1, 2)", "7.5"),
            ("IF(AND(1 < 2, 2 <> 3), 1, 0)", "1"),
            ("years between(2008-02-29, 2026-02-28) + years between(2026-03-01, 2008-02-29)", "-1"),
            ("hour(2026-01-01T17:45) + minute(17:45)", "62"),
            ("position(day of week(1969-12-28))", "7"),
        ],
    );
    gives("Date", &[("date(2024, 15, 0)", "2025-02-28"), ("2026-01-31 + 1 month + 2 weeks - 1", "2026-03-13")]);
    gives(
        "String",
        &[
            (r#"upper(right("chloé", 2)) & mid("abc", 2, 9) & 1 + 2"#, "OÉbc3"),
            ("max(team of Person) & min(text(team of Person))", "BlueBlue"),
            ("R&D", "R&D"),
            ("Left (rear)", "Left (rear)"),
            ("Mon-1", "Mon-1"),
        ],
    );
    gives(
        "Boolean",
        &[(r#"like("a*c", "?~*c*") and not(like("abc", "?~*c"))"#, "Yes"), (r#"Green > Blue and "b" > "Z""#, "Yes")],
    );
}

#[test]
fn a_name_wins_over_a_word() {
    let names = "## Type\nName | Type | Values\nSide | String | otherwise, like new\n## Function\nName | Type\nleft Side | Int\n\
        ## Constant\nName | Type\ntoday | Int\nX | Int\n## Given\nD || today\n|| 5\n\
        ## Left\nU | Side || left Side\notherwise || 1\nlike new || 2\n## Out\nU || X\n|| today + left (like new)";
    solutions_are(names, &["[1, 2] 7"]);
}

#[test]
fn otherwise_applies_where_no_other_row_does_wherever_it_stands() {
    for policy in ["U", "A", "F"] {
        let table = format!("## Out\n{policy} | Pick || X\notherwise || 0\n<= Mon || 1\nWed || 3");
        solutions_are(&with("Pick | Day;X | Int", &table), &["Mon 1", "Tue 0", "Wed 3"]);
    }
}

#[test]
fn a_range_ends_where_the_data_says() {
    let tables = "## Type\nName | Type | Values\nWeek | Int | [1..#Person - 1]\nLate | Week | (Last / 10 - 2..max(Week)]\n\
        Soon | Day | [Mon..Tue]\n## Last\nD || Last\n|| 30";
    solutions_are(&with("Last | Int;X | Late;Y | Soon", tables), &["2 Mon", "2 Tue"]);
}

#[test]
fn a_trip_leaves_out_the_stops_that_have_no_next() {
    // No stop, each stop alone, each pair, and both ways round all three.
    let text = "## Type\nName | Type | Values\nStop | Int | [1..3]\n## Function\nName | Type\nnext after Stop | Stop or null\n\
        ## Trip\nE* || round trip(next after Stop)\n|| Yes\n## Goal\nGet all models";
    assert_eq!(outcome(text).solutions.len(), 1 + 3 + 3 + 2);
    assert_eq!(outcome(&text.replace("|| Yes", "|| No")).solutions.len(), 4 * 4 * 4 - 9);
}

#[test]
fn preferences_rank_where_the_goal_puts_them() {
    let wishes =
        "## Cheap\nS || wage of Pick | Weight\n|| <= 10 | wage of Pick / 10\n## Blue\nS || team of Pick\n|| Blue";
    let solved = |goal: &str| outcome(&with("Pick | Person", &format!("{wishes}\n## Goal\n{goal}")));
    let values = |goal: &str| solved(goal).scores.iter().map(|it| it.value.to_string()).collect::<Vec<_>>().join(" ");
    assert_eq!(values("Maximize wage of Pick"), "1 10");
    assert_eq!(values("Maximize wage of Pick\nMinimize broken preferences"), "30 4");
    assert_eq!(values("Minimize broken(\"Blue\")"), "0 2");
    assert_eq!(
        values(
            "Minimize position(team of Pick), then Maximize 2026-01-01 + wage of Pick + 0 * count(broken preferences > 0 for each Day)"
        ),
        "1 2026-01-31"
    );
    let best = solved("Get 1 model");
    let broken: Vec<_> = best.broken.iter().map(|it| (&*it.table, it.weight.to_string(), &*it.wish)).collect();
    assert_eq!(
        (best.status(), broken),
        (Status::Optimal, vec![("Blue", "1".to_owned(), "Always: preferably team of Pick is Blue.")])
    );
}

#[test]
fn what_cannot_be_worked_out_is_refused_and_never_called_impossible() {
    for (constants, tables, says) in [
        ("Code | String", "## Rule\nE* || Code\n|| starts with \"BE\"", "needs to know \"Code\""),
        ("Code | String", "## Rule\nE* || Code\n|| upper(team of Ada)", "can be any text"),
        ("Due | Date", "## Rule\nE* || month(Due)\n|| 3", "needs to know \"Due\""),
        ("X | Day", "## Wish\nS | Person || X | Weight\n- || Mon | wage of Person - 15", "is -5 when Person is Ada"),
    ] {
        let refused = outcome(&with(constants, tables));
        assert_eq!(refused.status(), Status::Invalid, "{tables}");
        assert!(refused.diagnostics()[0].message.contains(says), "{:?}", refused.diagnostics());
    }
}

#[test]
fn today_is_set_by_the_request_or_else_by_the_data() {
    let text = with("X | Date", "## Day\nD || today()\n|| 2026-01-01\n## Out\nU || X\n|| Today + 30 days");
    let date = |model: cdmn_model::Model| {
        solve(model.clone(), Options::default()).solutions[0].get(&model.glossary, "X", &[]).map(|it| it.to_string())
    };
    let question = Question { settings: vec!["today()=1 March 2027".into()], ..Question::default() };
    assert_eq!(date(model(&text)).as_deref(), Some("2026-01-31"));
    assert_eq!(date(check(&Document::from_text(&text), &question).model).as_deref(), Some("2027-03-31"));
}

#[test]
fn a_later_goal_gets_its_turn_while_an_earlier_one_is_unproved() {
    // No engine proves in a test's time that 40 numbers can't be split more evenly.
    let sizes: String =
        (1..=40u64).map(|item| format!("{item} || {}\n", item.pow(9) % 999_999_999_989 + item.pow(7))).collect();
    let text = format!(
        "## Type\nName | Type | Values\nItem | Int | [1..40]\nDigit | Int | [0..999]\n## Function\nName | Type\nsize of Item | Int\n\
        ## Constant\nName | Type\nX | Digit\n## Relation\nName\nItem is left\n## Sizes\nD | Item || size\n{sizes}\
        ## Goal\nMinimize abs(sum(if(Item is left, size of Item, -size of Item)))\nMinimize abs(X - 617)"
    );
    let mut job = crate::Job::start(model(&text).into(), Options::default());
    while !job.is_finished() && job.outcome().scores.get(1).is_none_or(|score| score.value != Value::from(0)) {
        job.update(std::time::Duration::from_millis(20));
    }
    assert_eq!(job.outcome().scores[1].value, Value::from(0));
}

#[test]
fn chosen_periods_that_reach_midnight_still_overlap() {
    let text = "## Type\nName | Type | Values\nJob | Int | [1..2]\nHour | Time | 00:30, 21:00, 22:00\n\
        ## Function\nName | Type\nstart of Job | Hour\n## Apart\nE* || no overlap(start of Job, start of Job + 3 hours)\n|| Yes\n\
        ## Goal\nGet all models";
    let checked = check(&Document::from_text(text), &Question::default());
    assert!(checked.diagnostics[0].message.contains("midnight"));
    assert_eq!(solve(checked.model, Options::default()).solutions.len(), 2);
}
