//! Small random models over every kind of table.

mod everyday;

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Number,
    Thing,
    Truth,
}

#[derive(Clone, Copy)]
struct Symbol {
    name: &'static str,
    /// Empty for relations and Booleans.
    result: &'static str,
    /// How many interpretations brute force has to try.
    size: usize,
}

const TYPES: &str = "## Type\nName | Type | Values\nThing | String | a, b\nStep | Int | [0..2]\nOdd | Real | -1, 0.5, 2\nWide | Int | [-2..5]\n";
const SYMBOLS: [Symbol; 11] = [
    Symbol { name: "X", result: "Step", size: 4 },
    Symbol { name: "Y", result: "Odd", size: 4 },
    Symbol { name: "Z", result: "Wide", size: 9 },
    Symbol { name: "Pick", result: "Thing", size: 3 },
    Symbol { name: "Flag", result: "", size: 2 },
    Symbol { name: "size of Thing", result: "Step", size: 16 },
    Symbol { name: "mate of Thing", result: "Thing", size: 9 },
    Symbol { name: "level at Step", result: "Step", size: 64 },
    Symbol { name: "Thing is on", result: "", size: 4 },
    Symbol { name: "Step is lit", result: "", size: 8 },
    Symbol { name: "Thing likes Thing", result: "", size: 16 },
];
const MOST_INTERPRETATIONS: usize = 1200;

impl Symbol {
    fn sort(self) -> Sort {
        match self.result {
            "" => Sort::Truth,
            "Thing" => Sort::Thing,
            _ => Sort::Number,
        }
    }

    fn has_arguments(self) -> bool {
        self.name.contains(' ')
    }
}

pub struct Generator {
    random: Rng,
    symbols: Vec<Symbol>,
    variables: Vec<(&'static str, Sort)>,
    /// Whether it also writes totals, functions, preferences and the like.
    is_everyday: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let mut symbols = SYMBOLS.to_vec();
        random.shuffle(&mut symbols);
        let mut size = 1;
        symbols.retain(|symbol| {
            let fits = size * symbol.size <= MOST_INTERPRETATIONS;
            size *= if fits { symbol.size } else { 1 };
            fits
        });
        Self { random, symbols, variables: Vec::new(), is_everyday: false }
    }

    fn glossary(&mut self) -> String {
        let mut text = TYPES.to_owned();
        for (title, has_result, has_arguments) in
            [("Function", true, true), ("Constant", true, false), ("Relation", false, true), ("Boolean", false, false)]
        {
            text += &format!("## {title}\nName{}\n", if has_result { " | Type" } else { "" });
            for symbol in self
                .symbols
                .iter()
                .filter(|it| it.result.is_empty() != has_result && it.has_arguments() == has_arguments)
            {
                let or_null = if self.is_everyday && self.random.usize(..4) == 0 { " or null" } else { "" };
                text += &if has_result {
                    format!("{} | {}{or_null}\n", symbol.name, symbol.result)
                } else {
                    format!("{}\n", symbol.name)
                };
            }
        }
        text
    }

    /// The glossary and the tables, without a goal.
    pub fn model(&mut self) -> String {
        let mut text = self.glossary();
        for number in 0..self.random.usize(1..=3) {
            let mark = if self.random.usize(..5) == 0 && !self.is_everyday { " [DMN]" } else { "" };
            text += &format!("## Table {number}{mark}\n{}", self.rule_table());
        }
        if self.is_everyday {
            text += &self.everyday_tables();
        } else if self.random.usize(..3) == 0 {
            text += &self.data_table();
        }
        text
    }

    pub fn objective(&mut self) -> String {
        self.variables.clear();
        if self.is_everyday {
            return self.ranked_goals();
        }
        format!("{} {}", self.one_of(&["Minimize", "Maximize"]), self.expression(Sort::Number, 2))
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn any_sort(&mut self) -> Sort {
        self.one_of(&self.symbols.clone()).sort()
    }

    fn data_table(&mut self) -> String {
        let symbol = self.one_of(&self.symbols.clone());
        let (header, rows): (_, &[&str]) = match symbol.name {
            "Thing likes Thing" => {
                ("| Thing called t | Thing called u || t likes u".to_owned(), &["a | b", "b | a, b"])
            }
            name if name.contains("Thing") => (format!("| Thing || {name}"), &["a", "b"]),
            name if name.contains("Step") => (format!("| Step || {name}"), &["0, 2", "1"]),
            name => (format!("|| {name}"), &[""]),
        };
        let rows: String = rows.iter().map(|row| format!("{row} || {}\n", self.value_of(symbol))).collect();
        format!("## Facts\nD {header}\n{rows}")
    }

    fn value_of(&mut self, symbol: Symbol) -> &'static str {
        self.one_of(match symbol.result {
            "" => &["Yes", "No"][..],
            "Thing" => &["a", "b"],
            "Odd" => &["-1", "0.5", "2"],
            _ => &["0", "1", "2"],
        })
    }

    fn rule_table(&mut self) -> String {
        let numeric: Vec<Symbol> =
            self.symbols.iter().copied().filter(|symbol| symbol.sort() == Sort::Number).collect();
        let policy = self.one_of(
            &["E*", "E*", "E*", "U", "A", "F", "F", "C+", "C<", "C>", "C#"][..if numeric.is_empty() { 7 } else { 11 }],
        );
        self.table_of(policy, &numeric)
    }

    fn table_of(&mut self, policy: &str, numeric: &[Symbol]) -> String {
        self.variables = vec![("t", Sort::Thing), ("u", Sort::Thing), ("s", Sort::Number), ("r", Sort::Number)];
        self.variables.retain(|_| self.random.usize(..5) < 2);
        let header_of = |&(name, sort): &(&str, Sort)| {
            (format!("{} called {name}", if sort == Sort::Thing { "Thing" } else { "Step" }), sort)
        };
        let mut inputs: Vec<(String, Sort)> = self.variables.iter().map(header_of).collect();
        for _ in 0..self.random.usize(0..=2) {
            let sort = self.any_sort();
            inputs.push((self.header(sort), sort));
        }
        if policy == "E*" && self.random.bool() {
            return self.extended_table(&inputs);
        }
        let targets: Vec<Symbol> = (0..self.one_of(&[1, 1, 1, 2]))
            .map(|_| self.one_of(&if policy.starts_with('C') { numeric.to_vec() } else { self.symbols.clone() }))
            .collect();
        let outputs: Vec<String> = targets.iter().map(|&target| self.output_header(policy, target)).collect();
        let mut text = format!(
            "{policy} {}|| {}\n",
            inputs.iter().map(|(header, _)| format!("| {header} ")).collect::<String>(),
            outputs.join(" | ")
        );
        let counted = self.any_sort();
        for _ in 0..self.random.usize(1..=if inputs.is_empty() { 1 } else { 3 }) {
            let mut tests: Vec<String> = inputs
                .iter()
                .map(|(_, sort)| if self.random.bool() { "-".to_owned() } else { self.test(*sort) })
                .collect();
            if self.is_everyday && matches!(policy, "U" | "A" | "F") && !tests.is_empty() && self.random.usize(..3) == 0
            {
                tests[0] = "otherwise".to_owned();
            }
            let cells = targets.iter().map(|&target| match policy {
                _ if self.random.usize(..12) == 0 => "-".to_owned(),
                "E*" => self.test(target.sort()),
                "C#" => self.expression(counted, 1),
                _ if self.random.bool() => self.value_of(target).to_owned(),
                _ => self.expression(target.sort(), 1),
            });
            text += &format!("{} || {}\n", tests.join(" | "), cells.collect::<Vec<_>>().join(" | "));
        }
        text
    }

    /// A constraint with "for every", `some` and `or` among its outputs.
    fn extended_table(&mut self, inputs: &[(String, Sort)]) -> String {
        let test = |generator: &mut Self, sort| {
            if generator.random.usize(..3) > 0 { "-".to_owned() } else { generator.test(sort) }
        };
        let mut columns: Vec<(String, String)> =
            inputs.iter().map(|(header, sort)| (header.clone(), test(self, *sort))).collect();
        let mut fresh = vec![("v", Sort::Thing), ("w", Sort::Number), ("x", Sort::Thing)];
        for alternative in 0..self.random.usize(1..=3) {
            columns.extend((alternative > 0).then(|| ("or".to_owned(), String::new())));
            while let Some((name, sort)) = fresh.pop_if(|_| self.random.bool()) {
                self.variables.push((name, sort));
                let header = format!(
                    "{}{} called {name}",
                    self.one_of(&["", "some "]),
                    if sort == Sort::Thing { "Thing" } else { "Step" }
                );
                columns.push((header, test(self, sort)));
            }
            let sort = self.any_sort();
            columns.push((self.header(sort), self.test(sort)));
        }
        let (headers, cells): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        let (given, asked) = (..inputs.len(), inputs.len()..);
        let corner = ["E*".to_owned()].iter().chain(&headers[given]).cloned().collect::<Vec<_>>().join(" | ");
        format!(
            "{corner} || {}\n{} || {}\n",
            headers[asked.clone()].join(" | "),
            cells[given].join(" | "),
            cells[asked].join(" | ")
        )
    }

    fn output_header(&mut self, policy: &str, target: Symbol) -> String {
        if policy == "E*" {
            return self.header(target.sort());
        }
        let depth = usize::from(self.random.usize(..4) == 0);
        let applied = self.applied(target, depth);
        if target.sort() != Sort::Truth && self.random.usize(..4) == 0 {
            format!("{applied} [default {}]", self.value_of(target))
        } else {
            applied
        }
    }

    fn header(&mut self, sort: Sort) -> String {
        let symbols: Vec<Symbol> = self.symbols.iter().copied().filter(|symbol| symbol.sort() == sort).collect();
        if self.is_everyday && self.random.usize(..3) == 0 {
            return self.everyday_form(sort, 0);
        }
        let symbol = self.one_of(&symbols);
        if self.random.usize(..4) > 0 || sort == Sort::Thing { self.applied(symbol, 1) } else { self.compound(sort, 1) }
    }

    fn applied(&mut self, symbol: Symbol, depth: usize) -> String {
        let words = symbol.name.split(' ').map(|word| match word {
            "Thing" | "Step" => {
                let sort = if word == "Thing" { Sort::Thing } else { Sort::Number };
                format!(
                    "({})",
                    if depth > 0 && self.random.bool() { self.expression(sort, depth - 1) } else { self.atom(sort) }
                )
            }
            _ => word.to_owned(),
        });
        words.collect::<Vec<_>>().join(" ")
    }

    fn atom(&mut self, sort: Sort) -> String {
        let variables: Vec<&str> = self.variables.iter().filter(|(_, it)| *it == sort).map(|(name, _)| *name).collect();
        match sort {
            _ if !variables.is_empty() && self.random.usize(..4) > 0 => self.one_of(&variables),
            Sort::Number => self.one_of(&["0", "1", "2"]),
            Sort::Thing => self.one_of(&["a", "b"]),
            Sort::Truth => self.one_of(&["Yes", "No"]),
        }
        .to_owned()
    }

    fn expression(&mut self, sort: Sort, depth: usize) -> String {
        let symbols: Vec<Symbol> = self.symbols.iter().copied().filter(|symbol| symbol.sort() == sort).collect();
        if self.is_everyday && depth > 0 && self.random.usize(..3) == 0 {
            return self.everyday_form(sort, depth - 1);
        }
        match self.random.usize(..10) {
            0..=3 if depth > 0 && sort != Sort::Thing => self.compound(sort, depth - 1),
            0..=6 if !symbols.is_empty() => {
                let symbol = self.one_of(&symbols);
                self.applied(symbol, depth)
            }
            7 if sort == Sort::Number => format!("{} + 1", self.atom(sort)),
            _ => self.atom(sort),
        }
    }

    fn compound(&mut self, sort: Sort, depth: usize) -> String {
        let forms: &[&str] = match sort {
            Sort::Number => &[
                "L + R",
                "L - R",
                "L * R",
                "L / R",
                "L // R",
                "L % R",
                "min(L, R)",
                "max(L, R)",
                "abs(L - R)",
                "-L",
                "L ** 2",
                "2 ** (L // 1)",
                "L * 0.5",
                "if L > 0 then R else L",
                "ceiling(L / 2)",
            ],
            _ => &["L < R", "L >= R", "L = R", "L != R", "L and R", "L or R", "(not L) and R"],
        };
        let form = self.one_of(forms);
        let operand = if form.contains("and") || form.contains("or") { Sort::Truth } else { Sort::Number };
        let (left, right) = (self.expression(operand, depth), self.expression(operand, depth));
        form.replace('L', &format!("({left})")).replace('R', &format!("({right})"))
    }

    fn test(&mut self, sort: Sort) -> String {
        let forms: &[&str] = match sort {
            Sort::Number => &[
                "L",
                "L",
                "< L",
                "<= L",
                "> L",
                ">= L",
                "!= L",
                "[L..R]",
                "(L..R]",
                "[L, R)",
                "L, R",
                "Not(L)",
                "Not(< L, R)",
                "null",
                "Not(null)",
            ],
            Sort::Thing => &["L", "L", "Not(L)", "Not L", "L, R", "Not(null)"],
            Sort::Truth => &["Yes", "Yes", "Yes", "No", "L"],
        };
        let forms = if self.is_everyday && self.random.usize(..3) == 0 { everyday::tests(sort) } else { forms };
        let depth = usize::from(self.random.usize(..4) == 0);
        let (left, right) = (self.expression(sort, depth), self.expression(sort, 0));
        self.one_of(forms).replace('L', &format!("({left})")).replace('R', &format!("({right})"))
    }
}
