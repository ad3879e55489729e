//! Totals, order, functions, preferences and ranked goals, for the random models.

use super::{Generator, Sort, Symbol};

/// In a form, `§N`, `§T` and `§B` stand for a number, a thing and a truth. `§E` is the "for each" of a total, with any
/// condition, and `§1` one with a single variable.
const NUMBERS: [&str; 31] = [
    "sum(§N §E)",
    "sum(§N §E)",
    "count(§B §E)",
    "count(§T §E)",
    "count distinct(§N §E)",
    "count distinct(§T §E)",
    "average(§N §E)",
    "min(§N §E)",
    "max(§N §E)",
    "longest run(§B §1)",
    "position(§T)",
    "round(§N / 2)",
    "round(§N / 4, 1)",
    "round(§N * 5, -1)",
    "roundup(§N / 2)",
    "rounddown(§N / 2)",
    "sqrt(§A)",
    "mod(§N, 2)",
    "if(§B, §N, §N)",
    "sum(§N, §N)",
    "average(§N, §N)",
    "len(§T & §A)",
    "day(date(2024, 2, 28 + §S))",
    "month(2024-02-28 + §S)",
    "year(date(2023, 11 + §S, 1))",
    "days between(2024-02-28, 2024-03-01 - §S)",
    "years between(2020-03-01, 2024-02-28 + §S)",
    "position(day of week(2024-03-02 + §S))",
    "hour(23:00 + §S * 45 minutes)",
    "minute(23:00 + §S * 45 minutes)",
    "days between(today(), today() + §S)",
];
const THINGS: [&str; 9] = [
    "min(§T §E)",
    "max(§T §E)",
    "max(§T, §T)",
    "min(§T, §T)",
    "§V + 1",
    "§V - §S",
    "if(§B, §T, §T)",
    "lower(upper(§T))",
    "right(left(\"aba\", 1 + §S), 1)",
];
const TRUTHS: [&str; 19] = [
    "any(§B §E)",
    "all(§B §E)",
    "all different(§N §E)",
    "all different(§T §E)",
    "no overlap(§N, §N + 1 §E)",
    "no overlap(§N, §N §E)",
    "round trip(§R",
    "round trip(§R",
    "longest run(§B §1) <= §A",
    "longest run(§B §1) > 1",
    "§T < §T",
    "§V + 1 >= §T",
    "text(§T) <= text(§T)",
    "starts with(§T & §T, \"ab\")",
    "ends with(trim(§T & \" \"), mid(\"bab\", 2, 1))",
    "contains(\"a1 b2\", §T & §S)",
    "like(§T & §T, \"*a?\")",
    "AND(§B, §B)",
    "OR(§B, §B)",
];

pub(super) fn tests(sort: Sort) -> &'static [&'static str] {
    match sort {
        Sort::Number => &["between L and R", ">= L and <= R", "< L or > R", "> L ∧ != R", "Not(between L and R)"],
        Sort::Thing => &["> L", "<= L", "[L..R]", "starts with L", "like \"?\"", "L ∨ R"],
        Sort::Truth => &["Yes", "No"],
    }
}

impl Generator {
    pub fn everyday(seed: u64) -> Self {
        Self { is_everyday: true, ..Self::new(seed) }
    }

    pub(super) fn everyday_form(&mut self, sort: Sort, depth: usize) -> String {
        let form = self.one_of(match sort {
            Sort::Number => &NUMBERS[..],
            Sort::Thing => &THINGS,
            Sort::Truth => &TRUTHS,
        });
        self.filled(form, depth)
    }

    /// Each form once, as the header of a rule that is to hold or, with an odd seed, to fail.
    pub fn model_for_each_form(seed: u64) -> Vec<String> {
        let forms = [(&NUMBERS[..], ">= 1"), (&THINGS, "a"), (&TRUTHS, "Yes")];
        let forms = forms.into_iter().flat_map(|(forms, test)| forms.iter().map(move |form| (*form, test)));
        let model = |((form, test), number): ((&str, &str), u64)| {
            let mut generator = Self::everyday(seed * 100 + number);
            let (glossary, header) = (generator.glossary(), generator.filled(form, 0));
            format!(
                "{glossary}## Rule\nE* || {header}\n|| {}\n",
                if seed.is_multiple_of(2) { test.to_owned() } else { format!("Not({test})") }
            )
        };
        forms.zip(0..).map(model).collect()
    }

    fn filled(&mut self, form: &str, depth: usize) -> String {
        let outer = self.variables.len();
        let count = if form.contains("§E") {
            self.one_of(&[1, 1, 2])
        } else {
            usize::from(form.contains("§1") || form.contains("§R"))
        };
        for name in ["e1", "e2", "e3", "e4", "e5", "e6", "e7", "e8", "e9", "e10", "e11", "e12"]
            .into_iter()
            .skip(outer)
            .take(count)
        {
            let sort = self.one_of(&[Sort::Thing, Sort::Number]);
            self.variables.push((name, sort));
        }
        let mut pieces = form.split('§');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for (code, rest) in pieces.map(|piece| piece.split_at(1)) {
            text += &self.filling(code, outer, depth);
            text += rest;
        }
        self.variables.truncate(outer);
        text
    }

    fn symbol_of(&mut self, result: &str, otherwise: &str) -> String {
        let symbols: Vec<Symbol> = self.symbols.iter().copied().filter(|it| it.result == result).collect();
        let symbol = (!symbols.is_empty()).then(|| self.one_of(&symbols));
        symbol.map_or(otherwise.to_owned(), |symbol| format!("({})", self.applied(symbol, 0)))
    }

    /// The variables from `outer` on are the total's own.
    fn filling(&mut self, code: &str, outer: usize, depth: usize) -> String {
        match code {
            "N" => format!("({})", self.expression(Sort::Number, depth)),
            "T" => format!("({})", self.expression(Sort::Thing, depth)),
            "B" if self.random.bool() => format!("({} > 0)", self.expression(Sort::Number, depth)),
            "B" => format!("({})", self.expression(Sort::Truth, depth)),
            // A whole number, a thing that is no plain value, and a number that can be counted.
            "S" => self.symbol_of("Step", "1"),
            "V" => self.symbol_of("Thing", "min(a, b)"),
            "A" => self.symbol_of("Odd", "2"),
            "R" => {
                let (name, sort) = self.variables[outer];
                let next = match (
                    sort,
                    self.symbols.iter().find(|it| ["mate of Thing", "level at Step"].contains(&it.name)),
                ) {
                    (Sort::Thing, Some(Symbol { result: "Thing", .. })) => format!("mate of {name}"),
                    (Sort::Number, Some(Symbol { result: "Step", .. })) => format!("level at {name}"),
                    (Sort::Number, _) => format!("mod({name} + {}, 3)", self.filling("S", outer, depth)),
                    _ => self.filling("T", outer, depth),
                };
                format!("{next} {})", self.filling("E", outer, depth))
            }
            _ => {
                let written = |&(name, sort): &(&str, Sort)| {
                    format!("{} called {name}", if sort == Sort::Thing { "Thing" } else { "Step" })
                };
                let each: Vec<String> = self.variables[outer..].iter().map(written).collect();
                let condition = self.random.bool().then(|| format!(" where {}", self.filling("B", outer, 0)));
                format!("for each {}{}", each.join(", "), condition.unwrap_or_default())
            }
        }
    }

    pub(super) fn everyday_tables(&mut self) -> String {
        let mut text = String::new();
        for number in 0..self.one_of(&[0, 1, 1, 2]) {
            let table = self.table_of("E*", &[]).replacen("E*", "S", 1);
            let mut lines = table.lines();
            text += &format!("## Wish {number}\n{} | Weight\n", lines.next().unwrap_or_default());
            // Only the input variables reach the weight.
            self.variables.retain(|(name, _)| ["t", "u", "s", "r"].contains(name));
            for line in lines {
                let weight = format!("abs({})", self.expression(Sort::Number, 0));
                text += &format!("{line} | {}\n", self.one_of(&["-", "2", "0.5", &weight]));
            }
        }
        self.variables.clear();
        if self.random.bool() {
            text += &format!("## Demand\nE* || {}\n|| Yes\n", self.everyday_form(Sort::Truth, 0));
        }
        let has = |name: &str| self.symbols.iter().any(|it| it.name == name);
        text + match self.random.usize(..8) {
            0 if has("Thing likes Thing") => "## Thing likes Thing\nD | Thing || a | b\na || x | \nb || 1 | ✓\n",
            1 if has("level at Step") => "## Levels\nD | Step || level\n[0..1] || 2\n2 || 0\n",
            2 if has("size of Thing") => "## Sizes\nD | Thing || size\n[a..b] || 1\n",
            _ => "",
        }
    }

    pub(super) fn ranked_goals(&mut self) -> String {
        let count = self.random.usize(1..=3);
        let goal = |_| {
            let (verb, number) = (self.one_of(&["Minimize", "Maximize"]), self.expression(Sort::Number, 1));
            let date = format!("2024-02-28 + {}", self.filling("S", 0, 0));
            format!("{verb} {}", self.one_of(&[&number[..], &number, &number, "broken preferences", &date]))
        };

        (0..count).map(goal).collect::<Vec<_>>().join(", then ")
    }
}
