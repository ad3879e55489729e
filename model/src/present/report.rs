//! Arranges a solution as tables for people. The window, the terminal and the exported workbook all show these.

use crate::language::typed::{Glossary, Interpretation, Model, Solution, SymbolId, TypeId};
use crate::values::{Number, Value};

/// A two-argument symbol with more columns than this is listed row by row.
const MOST_GRID_COLUMNS: usize = 62;
/// A relation with more entries than this lists only those that hold.
const MOST_GRID_ENTRIES: usize = 5000;

/// The shape of one result table, which is the same for every solution.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub title: String,
    pub shape: Shape,
    /// Whether data tables state all of it, so that it is no news.
    pub is_given: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// A row for each constant and Boolean.
    Summary(Vec<SymbolId>),
    /// A row for each combination of arguments, and a column for each symbol that takes them.
    Columns(Vec<SymbolId>),
    /// The first argument down the side and the second across.
    Grid(SymbolId),
    /// A row for each entry of a relation that holds.
    Holding(SymbolId),
}

/// A layout filled in with one solution. Cells are worked out when asked for, since a table can be long.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub glossary: &'a Glossary,
    pub layout: &'a Layout,
    pub solution: &'a Solution,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ResultCell {
    pub value: Value,
    /// The symbol and entry shown. `None` in a column that labels the row.
    pub entry: Option<(SymbolId, usize)>,
}

/// The single values come first, then what was decided, what was worked out, and what was given.
pub fn layouts(model: &Model) -> Vec<Layout> {
    let glossary = &model.glossary;
    let mut layouts: Vec<Layout> = Vec::new();
    for symbol in glossary.symbol_ids() {
        let (declared, is_given) = (&glossary[symbol], model.data[symbol.0].is_some());
        let is_sparse = declared.is_relation && glossary.entry_count(symbol) > MOST_GRID_ENTRIES;
        let (title, shape) = match declared.arguments[..] {
            [] => ((if is_given { "Given values" } else { "Values" }).to_owned(), Shape::Summary(vec![symbol])),
            [only] => (format!("For each {}", glossary[only].name), Shape::Columns(vec![symbol])),
            [_, across] if !is_sparse && glossary[across].size() <= Some(MOST_GRID_COLUMNS) => {
                (declared.name.clone(), Shape::Grid(symbol))
            }
            _ if declared.is_relation => (declared.name.clone(), Shape::Holding(symbol)),
            _ => (
                format!(
                    "For each {}",
                    crate::values::text::listed(declared.arguments.iter().map(|&it| &glossary[it].name), "and")
                ),
                Shape::Columns(vec![symbol]),
            ),
        };
        match (
            layouts.iter_mut().find(|it| it.title == title && it.is_given == is_given).map(|it| &mut it.shape),
            &shape,
        ) {
            (Some(Shape::Summary(symbols) | Shape::Columns(symbols)), Shape::Summary(_) | Shape::Columns(_)) => {
                symbols.push(symbol)
            }
            _ => layouts.push(Layout { title, shape, is_given }),
        }
    }
    let open = model.open_symbols();
    let is_decided = |shape: &Shape| match shape {
        Shape::Summary(_) => true,
        Shape::Columns(symbols) => symbols.iter().any(|it| open.contains(it)),
        Shape::Grid(symbol) | Shape::Holding(symbol) => open.contains(symbol),
    };
    layouts.sort_by_key(|it| (it.is_given, !matches!(it.shape, Shape::Summary(_)), !is_decided(&it.shape)));
    layouts
}

impl View<'_> {
    fn argument_types(&self) -> &[TypeId] {
        match &self.layout.shape {
            Shape::Summary(_) => &[],
            Shape::Columns(symbols) => &self.glossary[symbols[0]].arguments,
            Shape::Grid(symbol) | Shape::Holding(symbol) => &self.glossary[*symbol].arguments,
        }
    }

    /// How many columns label the rows.
    pub fn label_columns(&self) -> usize {
        match self.layout.shape {
            Shape::Summary(_) | Shape::Grid(_) => 1,
            _ => self.argument_types().len(),
        }
    }

    pub fn headers(&self) -> Vec<Value> {
        let labels = self.argument_types()[..].iter().map(|&it| Value::text(&self.glossary[it].name));
        match &self.layout.shape {
            Shape::Summary(_) => vec![Value::text("Name"), Value::text("Value")],
            Shape::Columns(symbols) => {
                labels.chain(symbols.iter().map(|&symbol| Value::text(&self.glossary[symbol].name))).collect()
            }
            Shape::Grid(_) => labels.take(1).chain(self.glossary[self.argument_types()[1]].values()).collect(),
            Shape::Holding(_) => labels.collect(),
        }
    }

    fn holding(&self, symbol: SymbolId) -> &[usize] {
        match &self.solution.symbols[symbol.0] {
            Interpretation::Relation(entries) => entries,
            Interpretation::Function(_) => &[],
        }
    }

    pub fn row_count(&self) -> usize {
        match &self.layout.shape {
            Shape::Summary(symbols) => symbols.len(),
            Shape::Columns(symbols) => self.glossary.entry_count(symbols[0]),
            Shape::Grid(_) => self.glossary[self.argument_types()[0]].size().unwrap_or(0),
            Shape::Holding(symbol) => self.holding(*symbol).len(),
        }
    }

    pub fn row(&self, row: usize) -> Vec<ResultCell> {
        let label = |value| ResultCell { value, entry: None };
        let shown = |symbol: SymbolId, entry| ResultCell {
            value: self.glossary[symbol].shown(self.solution.value(symbol, entry)),
            entry: Some((symbol, entry)),
        };
        match &self.layout.shape {
            Shape::Summary(symbols) => {
                vec![label(Value::text(&self.glossary[symbols[row]].name)), shown(symbols[row], 0)]
            }
            Shape::Columns(symbols) => {
                let labels = self.glossary.entry_arguments(symbols[0], row).into_iter().map(label);
                labels.chain(symbols.iter().map(|&symbol| shown(symbol, row))).collect()
            }
            Shape::Grid(symbol) => {
                let (down, across) = (
                    &self.glossary[self.argument_types()[0]],
                    self.glossary[self.argument_types()[1]].size().unwrap_or(0),
                );
                [label(down.value(row))]
                    .into_iter()
                    .chain((0..across).map(|column| shown(*symbol, row * across + column)))
                    .collect()
            }
            Shape::Holding(symbol) => {
                let entry = self.holding(*symbol)[row];
                self.glossary
                    .entry_arguments(*symbol, entry)
                    .into_iter()
                    .map(|value| ResultCell { value, entry: Some((*symbol, entry)) })
                    .collect()
            }
        }
    }

    /// As RGB, where its symbol's values are categories.
    pub fn tint(&self, cell: &ResultCell) -> Option<u32> {
        let (symbol, _) = cell.entry.filter(|_| !matches!(self.layout.shape, Shape::Holding(_)))?;
        super::answer::Pivot::tint(self.glossary, symbol, &cell.value)
    }
}

/// The tints of categories, as RGB.
const TINTS: [u32; 10] =
    [0xC9E4FF, 0xFFE2B8, 0xD9D2FF, 0xCDEFD3, 0xFFD3DA, 0xFFF3B0, 0xC5EEEA, 0xF3D4F5, 0xE6DCCB, 0xDDE3EA];

/// The tint of a category. "Red" on a blue tint would puzzle, so colours get their own.
pub fn tint(category: usize, value: &Value) -> u32 {
    let named = ["blue", "orange", "purple", "green", "red", "yellow", "cyan", "pink", "brown", "grey"];
    let Value::Text(text) = value else { return TINTS[category % TINTS.len()] };
    TINTS[named.iter().position(|name| text.eq_ignore_ascii_case(name)).unwrap_or(category % TINTS.len())]
}

/// A number for the eye: thousands separated, and a long fraction cut short and marked as such.
pub fn short_number(number: &Number) -> String {
    let full = number.abs().to_string();
    let (whole, fraction) = full.split_once('.').unwrap_or((&full, ""));
    let kept = 6 + if whole == "0" { fraction.bytes().take_while(|&digit| digit == b'0').count() } else { 0 };
    let sign = if number.is_negative() { "-" } else { "" };
    let whole = if whole.len() > 4 { crate::values::text::grouped(whole) } else { whole.to_owned() };
    match fraction.len() {
        0 => format!("{sign}{whole}"),
        length if length <= kept => format!("{sign}{whole}.{fraction}"),
        _ => format!("{sign}{whole}.{}…", &fraction[..kept]),
    }
}
