//! A model while it is imported: its names, and its tables of terms over those names.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Outcome;
use super::items::{Allowed, ItemType, Kind};
use crate::document::Policy;
use crate::language::feel::{Shape, Term};
use crate::values::Base;

#[derive(Default)]
pub(super) struct Draft {
    pub constants: IndexMap<String, Item>,
    /// Every `Whole` of a `Whole.Part`, with the names of its parts.
    pub wholes: FxHashMap<String, IndexSet<String>>,
    /// The names that are in use, or promised.
    pub taken: FxHashSet<String>,
    /// The inputs as they are named in the file, structures included.
    pub inputs: FxHashSet<String>,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Default)]
pub(super) struct Item {
    /// Of the whole value, also where that is a list.
    pub shape: Shape,
    /// What the file says of it, or of each of its items.
    pub declared: ItemType,
    pub certainty: Certainty,
    /// The list of structures that it holds one part of.
    pub per: Option<String>,
    /// For a decision: its block and its column.
    pub column: Option<(usize, usize)>,
    /// A value of another type gives null.
    pub is_strict: bool,
}

/// How an input's shape came to be known. A decision's is a guess where it follows from one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    #[default]
    Unknown,
    /// As is most usual.
    Guessed,
    /// As a column says, where modellers often leave their tool's default.
    Suggested,
    /// From what it is used with.
    Seen,
    /// It is used with several kinds of value.
    Mixed,
    Declared,
}

pub(super) enum Block {
    Remark(String),
    Rules(Rules),
}

/// The error is the text as the file had it, with a mark that says why it is not read.
pub(super) type Cell = Outcome<Term>;

pub(super) struct Rules {
    pub title: String,
    pub policy: Outcome<Policy>,
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
    pub rows: Vec<Rule>,
}

pub(super) struct Input {
    pub header: Cell,
    pub declared: ItemType,
    pub allowed: Option<Allowed>,
}

pub(super) struct Output {
    pub name: String,
    pub declared: ItemType,
    pub default: Option<Cell>,
}

pub(super) struct Rule {
    pub tests: Vec<Cell>,
    /// `None` for a blank.
    pub results: Vec<Option<Cell>>,
    pub note: String,
}

impl Rules {
    /// A table of one row.
    pub fn formulas(title: &str, columns: Vec<(String, ItemType, Cell)>) -> Self {
        let column = |(name, declared, cell)| (Output { name, declared, default: None }, Some(cell));
        let (outputs, results) = columns.into_iter().map(column).unzip();
        let rows = vec![Rule { tests: Vec::new(), results, note: String::new() }];
        Self { title: title.to_owned(), policy: Ok(Policy::Unique), inputs: Vec::new(), outputs, rows }
    }

    pub fn is(&self, kind: fn(Policy) -> bool) -> bool {
        self.policy.as_ref().is_ok_and(|it| kind(*it))
    }

    /// With the default.
    pub fn results(&self, column: usize) -> impl Iterator<Item = &Cell> {
        self.rows.iter().filter_map(move |row| row.results[column].as_ref()).chain(&self.outputs[column].default)
    }
}

impl Draft {
    pub fn has(&self, name: &str) -> bool {
        self.constants.contains_key(name) || self.wholes.contains_key(name)
    }

    pub fn rules(&self, block: usize) -> Option<&Rules> {
        if let Block::Rules(rules) = &self.blocks[block] { Some(rules) } else { None }
    }

    pub fn declare(&mut self, name: &str, item: Item) {
        for (dot, _) in name.match_indices('.') {
            let key = name[dot + 1..].split('.').next().unwrap_or_default();
            self.wholes.entry(name[..dot].to_owned()).or_default().insert(key.to_owned());
            self.taken.insert(name[..dot].to_owned());
        }
        self.taken.insert(name.to_owned());
        self.constants.insert(name.to_owned(), item);
    }

    /// A structure becomes its parts, and a list of structures a list for each part.
    pub fn declare_input(&mut self, name: &str, declared: &ItemType, per: Option<&str>) {
        self.inputs.extend(per.is_none().then(|| name.to_owned()));
        let is_list = matches!(declared.kind, Kind::List(_));
        match &declared.item().kind {
            Kind::Record(parts) if !is_list || per.is_none() => {
                let per = per.or(is_list.then_some(name));
                parts.iter().for_each(|(key, part)| self.declare_input(&format!("{name}.{key}"), part, per))
            }
            _ => {
                let shape = if per.is_some() { declared.shape().list() } else { declared.shape() };
                let certainty = if shape == Shape::Any { Certainty::Unknown } else { Certainty::Declared };
                let declared = if per.is_some() { declared } else { declared.item() }.clone();
                self.declare(name, Item { shape, declared, certainty, per: per.map(str::to_owned), ..Item::default() });
            }
        }
    }

    /// Declares an input that only an expression names. A slip for a declared name is left for the checker to find.
    pub fn mention(&mut self, name: &str) {
        let declared = self.constants.iter().filter(|it| it.1.certainty == Certainty::Declared).map(|it| it.0);
        let is_slip = |similar: &String| similar.eq_ignore_ascii_case(name) || strsim::osa_distance(similar, name) == 1;
        if !self.has(name) && !crate::values::text::nearest(name, declared).is_some_and(is_slip) {
            self.declare_input(name, &ItemType::default(), None);
        }
    }

    /// Whether a path may name a part of it that is not declared.
    pub fn is_open(&self, name: &str) -> bool {
        let is_open = |item: &Item| item.certainty == Certainty::Unknown;
        self.inputs.contains(name)
            && self.constants.get(name).map_or_else(|| !self.is_list_of_structures(name), is_open)
    }

    pub fn is_list_of_structures(&self, whole: &str) -> bool {
        let mut name = whole.to_owned();
        while let Some(key) = self.wholes.get(&name).and_then(IndexSet::first) {
            name = format!("{name}.{key}");
        }
        self.constants.get(&name).and_then(|it| it.per.as_ref()).is_some_and(|list| list.len() <= whole.len())
    }

    /// The first of `name`, `name of owner` and so on that is free.
    pub fn take_name(&mut self, name: &str, owner: &str) -> String {
        let name = name.replace('.', " ");
        let name = if name.contains(char::is_alphabetic) { name } else { format!("Part {name}").trim_end().to_owned() };
        let longer = format!("{name} of {}", owner.replace('.', " "));
        let mut candidates = [name, longer.clone()].into_iter().chain((2..).map(|number| format!("{longer} {number}")));
        let free =
            candidates.find(|it| !self.taken.contains(it) && !crate::document::heads_notes(it)).unwrap_or_default();
        self.taken.insert(free.clone());
        free
    }

    pub fn add(&mut self, rules: Rules, is_strict: bool) {
        for (column, output) in rules.outputs.iter().enumerate() {
            let per = (rules.is(Policy::lists) && rules.outputs.len() > 1).then(|| rules.title.clone());
            let place = Some((self.blocks.len(), column));
            let mut item = Item { declared: output.declared.clone(), per, column: place, is_strict, ..Item::default() };
            item.shape = self.output_shape(&rules, column, &item);
            self.declare(&output.name, item);
        }
        self.blocks.push(Block::Rules(rules));
    }

    /// The cells go before what the file declares, since that is often wrong.
    pub fn output_shape(&self, rules: &Rules, column: usize, item: &Item) -> Shape {
        let (declared, results) = (item.declared.shape(), rules.results(column));
        let unread = || Some(declared.clone()).filter(|it| it.base().is_some()).unwrap_or_default();
        let given = Shape::of_all(results.map(|cell| cell.as_ref().map_or_else(|_| unread(), |it| self.shape(it))));
        // A value that keeps an offset is none of a plain symbol's.
        let is_fitted = declared.base().and_then(Base::temporal).is_none_or(|it| it == crate::values::Temporal::Date);
        let is_unwrapped =
            matches!(&given, Shape::List(own) if **own == declared || item.is_strict && **own == Shape::Any);
        match given {
            _ if rules.policy == Ok(Policy::Count) => Shape::NUMBER,
            Shape::Any | Shape::Null if rules.is(Policy::aggregates) => {
                declared.base().filter(|it| it.is_ordered()).map_or(Shape::NUMBER, Shape::Plain)
            }
            _ if rules.is(Policy::lists) => given.list(),
            Shape::Null if declared.base().is_some() => declared,
            Shape::Any if item.is_strict && declared.base().is_some() && is_fitted => declared,
            Shape::List(_) if is_unwrapped && declared.base().is_some() => declared,
            _ => given,
        }
    }

    pub fn shape(&self, term: &Term) -> Shape {
        term.shape(&|name| self.shape_of(name))
    }

    pub fn shape_of(&self, name: &str) -> Shape {
        match (self.constants.get(name), self.wholes.get(name)) {
            (Some(item), _) => item.shape.clone(),
            (_, Some(keys)) => {
                let is_list = self.is_list_of_structures(name);
                let part = |key: &String| match self.shape_of(&format!("{name}.{key}")) {
                    shape if is_list => (key.clone(), shape.item().clone()),
                    shape => (key.clone(), shape),
                };
                let record = Shape::Record(keys.iter().map(part).collect());
                if is_list { record.list() } else { record }
            }
            _ => Shape::Any,
        }
    }
}
