//! Starts a model from an ordinary workbook: finds its blocks of data, guesses what each is, and links to them.

mod blocks;
mod fields;
mod keys;
mod nouns;
mod sentences;
#[cfg(test)]
mod tests;
mod things;
mod write;

use std::ops::Range;
use std::sync::Arc;

use crate::document::{Address, Axis, Diagnostic, Document, Table};
use crate::language::typed::Glossary;
use crate::values::{Base, content, text};

/// What was found, as the user may correct it before the model is written.
#[derive(Clone, Default)]
pub struct Survey {
    /// With all of the user's cells loose.
    pub document: Document,
    pub blocks: Vec<Block>,
    glossary: Arc<Glossary>,
}

#[derive(Clone)]
pub struct Block {
    pub table: Arc<Table>,
    pub layout: Layout,
    pub is_used: bool,
    pub fields: Vec<Field>,
    /// The names that the sheet gives it, the likeliest first.
    titles: Vec<String>,
    records: Vec<usize>,
    subheadings: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// A row for each thing, under headings.
    List,
    /// Things down the side, and others along the top.
    Grid,
    /// A column for each thing, beside headings.
    Sideways,
    /// Labels, each beside one value.
    Labels,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub source: Source,
    /// For the body of a grid, what its cells are called.
    pub heading: String,
    pub role: Role,
    pub base: Base,
    /// The type that its values are of, as a key or if `is_thing`. Fields with one name share a type.
    pub thing: String,
    pub is_thing: bool,
    /// Each cell lists several things.
    is_list: bool,
    /// Plain, and empty where nothing is known.
    texts: Arc<Vec<String>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Line(usize),
    /// The headings along a grid.
    Headings(Range<usize>),
    Body(Range<usize>),
    /// A line under a grid, such as the demand of each column.
    Margin(usize),
    /// The key of a list that has no other.
    RowNumber,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It says which thing a record is about.
    Key,
    Detail,
    LeftOut,
}

impl Survey {
    /// Of the sheets that hold no tables of a model. Things that `glossary` knows keep their types.
    pub fn of(document: &Document, glossary: &Glossary) -> Self {
        let mut survey = Self { document: document.clone(), blocks: Vec::new(), glossary: Arc::new(glossary.clone()) };
        for sheet in 0..document.sheets.len() {
            if !document.tables_on(sheet).any(Table::is_surely_of_a_model) && !document.sheets[sheet].holds_answer() {
                survey.document.release_look_alikes(sheet);
                survey.blocks.extend(blocks::on_sheet(&survey.document, sheet));
            }
        }
        let values = things::known_texts(&survey);
        survey.blocks.iter_mut().for_each(|block| block.guess_fields(&values));
        keys::guess(&mut survey.blocks);
        things::name(&mut survey);
        survey
    }

    pub fn has_data(&self) -> bool {
        self.blocks.iter().any(|block| block.is_used)
    }

    pub fn no_data() -> Diagnostic {
        Diagnostic::error("No data was found.")
            .hint("The studio looks for lists under a row of headings, for grids, and for labels beside values.")
    }

    /// Everywhere.
    pub fn rename_thing(&mut self, old: &str, new: &str) {
        let fields = self.blocks.iter_mut().flat_map(|block| &mut block.fields);
        fields.filter(|field| field.thing == old).for_each(|field| new.clone_into(&mut field.thing));
    }

    /// Reads a block in another way.
    pub fn set_layout(&mut self, index: usize, layout: Layout) {
        let (old, heads) = (
            &self.blocks[index],
            if matches!(layout, Layout::List | Layout::Grid) { Axis::Columns } else { Axis::Rows },
        );
        let barriers: Vec<Address> =
            self.blocks.iter().filter(|it| it.table.sheet == old.table.sheet).map(|it| it.table.origin).collect();
        let table = self.document.view(old.table.sheet).block(old.table.origin, heads, &barriers);
        let mut block = Block::new(table, layout, old.titles.clone());
        block.set_fields((layout == Layout::Grid).then(|| block.widest_grid()).flatten());
        self.blocks[index] = block;
        keys::guess(&mut self.blocks);
        things::name(self);
    }

    /// The types that a field can be of: those of the model, and those that it will get.
    pub fn things(&self) -> Vec<String> {
        let known = self.glossary.declared_types().map(|(_, it)| it.name.clone());
        let own = self
            .blocks
            .iter()
            .filter(|it| it.is_used)
            .flat_map(|block| block.fields.iter().filter(|it| block.has_type(it)));
        known.chain(own.map(|field| field.thing.clone())).collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    pub fn is_known_type(&self, name: &str) -> bool {
        self.glossary.type_named(name).is_some()
    }
}

impl Block {
    /// The fields that tell its records apart.
    pub fn keys(&self) -> Vec<&Field> {
        let chosen = |it: &&Field| it.role == Role::Key && matches!(it.source, Source::Line(_));
        let keys: Vec<&Field> = self.fields.iter().filter(chosen).collect();
        let is_counted = keys.is_empty() && self.records.len() > 1;
        self.fields.iter().filter(|it| is_counted && it.source == Source::RowNumber).chain(keys).collect()
    }

    pub fn across(&self) -> Option<&Field> {
        self.fields.iter().find(|field| matches!(field.source, Source::Headings(_)))
    }

    fn details(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| field.role == Role::Detail)
    }

    /// A grid between things of one kind that has each pair one way only, as a table of distances may.
    fn is_half_filled(&self, body: &Field) -> bool {
        let ([down], Some(across), Source::Body(_)) = (&self.keys()[..], self.across(), &body.source) else {
            return false;
        };
        let size = across.texts.len();
        let is_filled = |row: usize, column: usize| !body.texts[row * size + column].is_empty();
        let is_square = down.texts == across.texts && size > 2 && body.base.is_numeric();
        is_square && (0..size).all(|row| (0..row).all(|column| is_filled(row, column) != is_filled(column, row)))
    }

    /// Whether the field's values are things.
    pub fn has_type(&self, field: &Field) -> bool {
        match (field.role, &field.source) {
            (_, Source::RowNumber) => self.keys().iter().any(|it| it.source == Source::RowNumber),
            (role, _) => role == Role::Key || role == Role::Detail && field.is_thing,
        }
    }
}

impl Field {
    fn lists(&self) -> bool {
        self.is_list && self.is_thing && self.role == Role::Detail
    }

    fn filled(&self) -> impl Iterator<Item = &str> {
        let (cells, lists) = (self.texts.iter().filter(|it| !it.is_empty()), self.lists());
        cells.flat_map(move |cell| content::items(cell).filter(move |_| lists).chain((!lists).then_some(cell.as_str())))
    }

    /// In the order of the sheet.
    pub fn values(&self) -> indexmap::IndexSet<&str> {
        self.filled().collect()
    }

    fn keyword(&self) -> String {
        text::keyword(&self.heading)
    }
}
