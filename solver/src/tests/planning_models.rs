//! Small planning problems in several wordings, each with its rules written again as plain Rust. Some wordings just miss
//! a structure, which must then not be recognised.

use fastrand::Rng;

pub(super) struct Case {
    pub text: String,
    /// What should be recognised, among "different", "turns", "capacity", "routes", "tour" and "symmetry".
    pub structure: &'static str,
    pub best: Option<i64>,
}

/// The least cost of `count` unknowns that each take a value below `size`.
fn least(count: u32, size: i64, cost: impl Fn(&[i64]) -> Option<i64>) -> Option<i64> {
    (0..size.pow(count))
        .filter_map(|code| cost(&(0..count).map(|at| code / size.pow(at) % size).collect::<Vec<_>>()))
        .min()
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |a| (0..count).map(move |b| (a, b))).filter(|(a, b)| a != b)
}

fn numbers(random: &mut Rng, count: usize, range: std::ops::RangeInclusive<i64>) -> Vec<i64> {
    (0..count).map(|_| random.i64(range.clone())).collect()
}

/// The rows of a data table over the values from `first` on.
fn rows(first: usize, columns: &[&[i64]]) -> String {
    let row = |at: usize| columns.iter().map(|column| column[at].to_string()).collect::<Vec<_>>().join(" | ");
    (0..columns[0].len()).map(|at| format!("{} || {}\n", first + at, row(at))).collect()
}

fn distances(random: &mut Rng) -> (Vec<i64>, String) {
    let values = numbers(random, 25, 1..=30);
    let rows: String = (0..25).map(|at| format!("{} | {} || {}\n", at / 5, at % 5, values[at])).collect();
    (values, format!("## Roads\nD | Place called a | Place called b || way from a to b\n{rows}"))
}

pub(super) fn schedule(random: &mut Rng, wording: usize) -> Case {
    let (length, need, weight) = (numbers(random, 4, 2..=3), numbers(random, 4, 2..=3), numbers(random, 4, 1..=5));
    let both = "E* | Task called a | Task called b";
    let by_day = |days: &str| {
        format!(
            "C+ | Day | Task | start of Task | start of Task + length of Task || use on Day\n- | - | <= Day | > Day || need of Task\n\
            ## Limit\nE* | Day || use on Day\n{days} || <= 5"
        )
    };
    let turns = |others: &str| {
        format!(
            "{both} || start of a + length of a | or | start of b + length of b\n- | {others} || <= start of b | | <= start of a"
        )
    };
    let at_starts = "C+ | Task called a | Task called b | start of b | start of b + length of b || use at a\n\
        - | - | <= start of a | > start of a || need of b\n## Limit\nE* | Task || use at Task\n- || <= 5";
    let first_ends_first =
        format!("{both} | start of a || start of a + length of a\n- | Not(a) | <= start of b || <= start of b");
    let by_relation = format!(
        "{both} | goes a before b || start of b | goes b before a\n- | Not(a) | Yes || >= start of a + length of a | -\n\
        - | Not(a) | No || - | Yes"
    );
    let by_condition = "C+ | Day | Task || use on Day\n\
        - | - || if Day - start of Task >= 0 and Day - start of Task < length of Task then need of Task else 0\n\
        ## Limit\nE* | Day || 5 - use on Day\n- || >= 0";
    let by_total = "E* | Day || sum(need of Task where Day between start of Task and start of Task + length of Task - 1)\n- || <= 5";
    let (rule, uses, structure) = match wording % 11 {
        0 => (turns("Not(a)"), "", "turns"),
        1 => (turns("a + 1"), "", ""),
        2 => (by_day("-"), "use on Day | Int\n", "capacity"),
        3 => (by_day("Not(1)"), "use on Day | Int\n", ""),
        4 => (at_starts.to_owned(), "use at Task | Int\n", "capacity"),
        6 => (first_ends_first, "", "turns"),
        7 => (by_relation, "goes Task before Task | Boolean\n", "turns"),
        9 => ("E* || no overlap(start of Task, start of Task + length of Task)\n|| Yes".to_owned(), "", "turns"),
        10 => (by_total.to_owned(), "", "capacity"),
        8 => (by_condition.to_owned(), "use on Day | Int\n", "capacity"),
        _ => (turns("Not(a)").replace("<= start of", "<= -1 + start of"), "", "turns"),
    };
    let best = least(4, 11, |start| {
        let gap = i64::from(wording % 11 == 5);
        let is_apart =
            |(a, b): (usize, usize)| start[a] + length[a] + gap <= start[b] || start[b] + length[b] + gap <= start[a];
        let runs = |task: usize, day: i64| (start[task]..start[task] + length[task]).contains(&day);
        let fits = |day: i64| (0..4).filter(|&task| runs(task, day)).map(|task| need[task]).sum::<i64>() <= 5;
        let holds = match wording % 11 {
            0 | 5..=7 | 9 => pairs(4).all(is_apart),
            1 => pairs(4).filter(|(a, b)| a + 1 == *b).all(is_apart),
            3 => (0..11).filter(|&day| day != 1).all(fits),
            _ => (0..11).all(fits),
        };
        let end = (0..4).map(|task| start[task] + length[task]).max()?;
        (holds && start[3] >= start[0] + length[0])
            .then(|| 3 * end + (0..4).map(|it| weight[it] * start[it]).sum::<i64>())
    });
    let text = format!(
        "## Type\nName | Type | Values\nTask | Int | [0..3]\nDay | Int | [0..10]\n## Constant\nName | Type\nEnd | Int\nWait | Int\n\
        ## Function\nName | Type\nlength of Task | Int\nneed of Task | Int\nweight of Task | Int\nstart of Task | Day\n{uses}\
        ## Tasks\nD | Task || length of Task | need of Task | weight of Task\n{}## Rule\n{rule}\n\
        ## Order\nE* || start of 3\n|| >= (start of 0) + length of 0\n## End\nC> | Task || End\n- || start of Task + length of Task\n\
        ## Wait\nC+ | Task || Wait\n- || weight of Task * start of Task\n## Goal\nMinimize 3 * End + Wait",
        rows(0, &[&length, &need, &weight])
    );
    Case { text, structure, best }
}

pub(super) fn machines(random: &mut Rng, wording: usize) -> Case {
    let (slow, mut fast) = (numbers(random, 3, 2..=4), numbers(random, 3, 1..=3));
    // A time of 0 says that the machine can't do the task.
    fast[0] *= wording as i64 % 2;
    let best = least(3, 12, |choice| {
        let (start, machine) = (|task: usize| choice[task] / 2, |task: usize| choice[task] % 2);
        let end = |task: usize| start(task) + if machine(task) == 0 { slow[task] } else { fast[task] };
        let take_turns = |(a, b)| machine(a) != machine(b) || end(a) <= start(b) || end(b) <= start(a);
        (pairs(3).all(take_turns) && end(0) > start(0)).then(|| (0..3).map(end).sum())
    });
    let turns = match wording % 4 {
        0 | 1 => {
            "E* | Task called a | Task called b | machine of a || end of a | or | end of b\n- | > a | machine of b || <= start of b | | <= start of a"
        }
        _ => "E* | Machine || no overlap(start of Task, end of Task where machine of Task = Machine)\n- || Yes",
    };
    let times: String = (0..3).map(|it| format!("{it} | Old || {}\n{it} | New || {}\n", slow[it], fast[it])).collect();
    let text = format!(
        "## Type\nName | Type | Values\nTask | Int | [0..2]\nDay | Int | [0..5]\nMachine | String | Old, New\n## Constant\nName | Type\nTotal | Int\n\
        ## Function\nName | Type\ntime of Task on Machine | Int\nstart of Task | Day\nmachine of Task | Machine\nend of Task | Int\n\
        ## Times\nD | Task | Machine || time of Task on Machine\n{times}\
        ## Able\nE* | Task || time of Task on (machine of Task)\n- || > 0\n\
        ## Ends\nU | Task || end of Task\n- || start of Task + time of Task on (machine of Task)\n\
        ## Turns\n{turns}\n\
        ## Total\nC+ | Task || Total\n- || end of Task\n## Goal\nMinimize Total"
    );
    Case { text, structure: "turns", best }
}

pub(super) fn tour(random: &mut Rng, wording: usize) -> Case {
    let (way, roads) = distances(random);
    let apart =
        |others: &str| format!("E* | Step called a | Step called b || place at a\n- | {others} || Not(place at b)");
    let counted = "C+ | Place | Step | place at Step || visits to Place\n- | - | Place || 1\n## Once\nE* | Place || visits to Place\n- || 1";
    let some = "E* | Place || some Step | place at Step\n- || - | Place";
    let (rule, structure) = match wording % 7 {
        0 if wording > 0 => ("E* || all different(place at Step)\n|| Yes".to_owned(), "different tour"),
        0 => (apart("> a"), "different tour"),
        1 => (apart("a + 1"), ""),
        2 => (counted.to_owned(), "different tour"),
        3 => (format!("{some}\n## Start\nE* || place at 0\n|| 2"), "different tour"),
        4 => (format!("{}\n## Order\nE* || place at 1\n|| < place at 3", apart("> a")), "different tour"),
        5 => (format!("{}\n## Not last\nE* || place at 4\n|| Not(1, 2)", apart("> a")), "different tour"),
        _ => (some.replace("- || -", "> 0 || -"), ""),
    };
    let best = least(5, 5, |place| {
        let are_different = pairs(5).all(|(a, b)| place[a] != place[b]);
        let holds = match wording % 7 {
            1 => place.windows(2).all(|pair| pair[0] != pair[1]),
            3 => are_different && place[0] == 2,
            4 => are_different && place[1] < place[3],
            5 => are_different && ![1, 2].contains(&place[4]),
            6 => (1..5).all(|it| place.contains(&it)),
            _ => are_different,
        };
        holds.then(|| (0..5).map(|at| way[(place[at] * 5 + place[(at + 1) % 5]) as usize]).sum())
    });
    let visits = if wording % 7 == 2 { "visits to Place | Int\n" } else { "" };
    let text = format!(
        "## Type\nName | Type | Values\nPlace | Int | [0..4]\nStep | Int | [0..4]\n## Constant\nName | Type\nTotal | Int\n\
        ## Function\nName | Type\nway from Place to Place | Int\nplace at Step | Place\n{visits}{roads}## Rule\n{rule}\n\
        ## Total\nC+ | Step || Total\n- || way from (place at Step) to (place at ((Step + 1) % 5))\n## Goal\nMinimize Total"
    );
    Case { text, structure, best }
}

/// By naming each place's successor. Not every place need be reached in the near miss.
pub(super) fn round_trip(random: &mut Rng, wording: usize) -> Case {
    let (way, roads) = distances(random);
    let (reached, structure) = if wording % 3 < 2 { ("-", "different routes") } else { ("< 4", "") };
    let best = least(5, 5, |next| {
        let visited: Vec<i64> = std::iter::successors(Some(next[0]), |&at| Some(next[at as usize])).take(5).collect();
        let reaches_all = (0..if wording % 3 < 2 { 5 } else { 4 }).all(|place| visited.contains(&place));
        reaches_all.then(|| (0..5).map(|at| way[at * 5 + next[at] as usize]).sum())
    });
    let by_reach = format!(
        "## Relation\nName\nPlace is reached\n## Reach\nU | Place called a | Place called b | a is reached | next after a || b is reached\n\
        0 | - | - | b || Yes\n- | - | Yes | b || Yes\n## All\nE* | Place || Place is reached\n{reached} || Yes\n"
    );
    let rule = if wording % 3 == 1 { "## Trip\nE* || round trip(next after Place)\n|| Yes\n" } else { &by_reach };
    let text = format!(
        "## Type\nName | Type | Values\nPlace | Int | [0..4]\n## Constant\nName | Type\nTotal | Int\n\
        ## Function\nName | Type\nway from Place to Place | Int\nnext after Place | Place\n{roads}{rule}\
        ## Total\nC+ | Place || Total\n- || way from Place to (next after Place)\n## Goal\nMinimize Total"
    );
    Case { text, structure, best }
}

/// The goal is only ever pushed up, and each distance is the least of many.
pub(super) fn depots(random: &mut Rng, _: usize) -> Case {
    let spots = numbers(random, 14, 0..=60);
    let distance = |from: usize, open: &[i64]| open.iter().map(|&to| (spots[from] - spots[to as usize]).abs()).min();
    let best = least(2, 14, |open| (0..14).map(|from| distance(from, open)).max().flatten());
    let text = format!(
        "## Type\nName | Type | Values\nTown | Int | [0..13]\n## Constant\nName | Type\nWorst | Int\nCount | Int\n\
        ## Function\nName | Type\nspot of Town | Int\ntrip of Town | Int\n## Relation\nName\nTown is open\n\
        ## Towns\nD | Town || spot of Town\n{}## Trips\nC< | Town called a | Town called b | b is open || trip of a\n\
        - | - | Yes || abs(spot of a - spot of b)\n## Count\nC+ | Town | Town is open || Count\n- | Yes || 1\n\
        ## Limits\nE* | Town || Count | Worst\n- || [1..2] | >= trip of Town\n## Goal\nMinimize Worst",
        rows(0, &[&spots])
    );
    Case { text, structure: "", best }
}

pub(super) fn routes(random: &mut Rng, wording: usize) -> Case {
    let ((way, roads), mut demand) = (distances(random), numbers(random, 4, 1..=4));
    let (growth, structure) = match wording % 4 {
        0 => (">= load after a + demand of b", "different routes"),
        1 => ("<= load after a - demand of b", "different routes"),
        2 => ("load after a + demand of b", "different routes"),
        _ => (">= load after a + demand of b", "different"),
    };
    // Customers that order nothing can be left in a loop of their own.
    if wording % 4 == 3 {
        demand[..2].fill(0);
    }
    let own_load = if wording % 4 == 1 { "<= 7 - demand of Customer" } else { ">= demand of Customer" };
    let best = least(4, 5, |next| {
        let route = |first: usize| {
            std::iter::successors(Some(first), |&at| (next[at] > 0).then(|| next[at] as usize - 1)).take(40)
        };
        let fits = (0..4).all(|first| route(first).map(|at| demand[at]).sum::<i64>() <= 7);
        let are_apart = pairs(4).all(|(a, b)| next[a] == 0 || next[a] != next[b]);
        let cost = |at: usize| {
            way[(at + 1) * 5 + next[at] as usize] + if next.contains(&(at as i64 + 1)) { 0 } else { way[at + 1] }
        };
        (fits && are_apart).then(|| (0..4).map(cost).sum())
    });
    let text = format!(
        "## Type\nName | Type | Values\nPlace | Int | [0..4]\nCustomer | Place | [1..4]\nLoad | Int | [0..7]\n## Constant\nName | Type\nTotal | Int\n\
        ## Function\nName | Type\nway from Place to Place | Int\ndemand of Customer | Int\nnext after Customer | Place\nload after Customer | Load\n\
        ## Relation\nName\nCustomer follows\n{roads}## Orders\nD | Customer || demand of Customer\n{}\
        ## Once\nE* | Customer called a | Customer called b | next after a || next after b\n- | Not(a) | Not(0) || Not(next after a)\n\
        ## Own\nE* | Customer || load after Customer\n- || {own_load}\n\
        ## Loads\nE* | Customer called a | Customer called b | next after a || load after b\n- | - | b || {growth}\n\
        ## Follows\nU | Customer called a | Customer called b | next after a || b follows\n- | - | b || Yes\n\
        ## Total\nC+ | Customer | Customer follows || Total\n- | - || way from Customer to (next after Customer)\n- | No || way from 0 to Customer\n\
        ## Goal\nMinimize Total",
        rows(1, &[&demand])
    );
    Case { text, structure, best }
}

pub(super) fn packing(random: &mut Rng, wording: usize) -> Case {
    let weight = numbers(random, 5, 2..=7);
    let (room, goal, structure) = match wording % 4 {
        0 => ("10", "Used", "symmetry"),
        1 => ("7 + 2 * Bin", "Used", ""),
        2 => ("10", "10 * Used - bin of 0", ""),
        _ => ("if Bin = 3 then 15 else 9", "10 * Used + Fine", "symmetry"),
    };
    let best = least(5, 4, |bin| {
        let load = |of: i64| (0..5).filter(|&item| bin[item] == of).map(|item| weight[item]).sum::<i64>();
        let room = |of: i64| [10, 7 + 2 * of, 10, if of == 3 { 15 } else { 9 }][wording % 4];
        let used = (0..4).filter(|of| bin.contains(of)).count() as i64;
        let fine: i64 = (0..4).map(|of| 3 * (load(of) - 6).max(0)).sum();
        (0..4).all(|of| load(of) <= room(of)).then(|| [used, used, 10 * used - bin[0], 10 * used + fine][wording % 4])
    });
    let text = format!(
        "## Type\nName | Type | Values\nItem | Int | [0..4]\nBin | Int | [0..3]\n## Constant\nName | Type\nUsed | Int\nFine | Int\n\
        ## Function\nName | Type\nweight of Item | Int\nbin of Item | Bin\nload of Bin | Int\n## Items\nD | Item || weight of Item\n{}\
        ## Loads\nC+ | Bin | Item | bin of Item || load of Bin\n- | - | Bin || weight of Item\n## Room\nE* | Bin || load of Bin\n- || <= ({room})\n\
        ## Fine\nC+ | Bin | load of Bin || Fine\n- | > 6 || 3 * (load of Bin - 6)\n## Used\nC# | Item || Used\n- || bin of Item\n## Goal\nMinimize {goal}",
        rows(0, &[&weight])
    );
    Case { text, structure, best }
}
