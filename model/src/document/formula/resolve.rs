//! Spells a formula's names and Excel tables out as plain references, which also tells what it reads.

use super::tokens::Token;
use super::{
    LOST, Obstacle, Selector, Sheets, TokenKind, bare, is_same_name, rewritten, sheet_prefix, with_references,
};
use crate::document::{Address, Area, Document, ExcelTable};

/// Names may be defined from each other, even in a circle.
const MOST_NAMES: usize = 200;
/// These read cells that they don't name.
const WANDERING: [&str; 3] = ["INDIRECT", "OFFSET", "TABLE"];
/// Their results change when cells move.
const POSITIONS: [&str; 2] = ["ROW", "COLUMN"];
/// These leave out hidden rows, and each other's results.
const SUBTOTALS: [&str; 2] = ["SUBTOTAL", "AGGREGATE"];

#[derive(Clone, Debug, Default)]
pub(in crate::document) struct Resolved {
    pub text: String,
    /// Each with the index of its sheet.
    pub reads: Vec<(usize, Area)>,
    /// It may read any cell.
    pub wanders: bool,
    pub asks_position: bool,
    pub is_subtotal: bool,
    /// Names that the workbook doesn't define.
    pub unknown_names: Vec<String>,
    pub obstacle: Option<Obstacle>,
}

struct Resolver<'a> {
    document: &'a Document,
    sheet: usize,
    address: Address,
    names_left: usize,
    found: Resolved,
}

impl Document {
    pub(in crate::document) fn resolve(&self, formula: &str, sheet: usize, address: Address) -> Resolved {
        let mut resolver =
            Resolver { document: self, sheet, address, names_left: MOST_NAMES, found: Resolved::default() };
        let text = resolver.spelled_out(formula);
        Resolved { text, ..resolver.found }
    }

    pub(crate) fn sheet_named(&self, name: &str) -> Option<usize> {
        self.sheets.iter().position(|sheet| is_same_name(&sheet.name, name))
    }

    /// With no name, the one that the formula stands in.
    pub(super) fn excel_table(&self, name: &str, sheet: usize, address: Address) -> Option<(usize, &ExcelTable)> {
        let sheets = self.sheets.iter().enumerate();
        let mut tables = sheets.flat_map(|(index, it)| it.excel_tables.iter().map(move |table| (index, table)));
        tables.find(|(index, table)| match name {
            "" => *index == sheet && table.area.contains(address),
            _ => is_same_name(&table.name, name),
        })
    }
}

impl Resolver<'_> {
    fn spelled_out(&mut self, formula: &str) -> String {
        rewritten(formula, |token| self.token(token)).unwrap_or_else(|| formula.to_owned())
    }

    fn token(&mut self, token: &Token) -> Option<String> {
        if token.sheets == Sheets::Elsewhere {
            self.found.obstacle = self.found.obstacle.or((token.prefix != LOST).then_some(Obstacle::OtherWorkbook));
            return (token.prefix == LOST).then(|| LOST.to_owned());
        }
        match token.kind {
            TokenKind::Cells(reference) => {
                let named = |name| self.document.sheet_named(name);
                let ends = match &token.sheets {
                    Sheets::Named(name) => named(name).zip(named(name)),
                    Sheets::Several(first, last) => named(first).zip(named(last)),
                    _ => {
                        self.found.reads.push((self.sheet, reference.area()));
                        return None;
                    }
                };
                let Some((first, last)) = ends else { return Some(LOST.to_owned()) };
                let each =
                    (first.min(last)..=first.max(last)).map(|sheet| self.read(sheet, reference.area(), reference));
                Some(each.collect::<Vec<_>>().join(","))
            }
            TokenKind::Structured(name, inside) => Some(self.columns(name, inside).unwrap_or(LOST.to_owned())),
            TokenKind::Name(name) => {
                self.defined(&token.sheets, name).or_else(|| self.columns(name, "")).or_else(|| {
                    self.found.unknown_names.extend((bare(name) == name).then(|| name.to_owned()));
                    None
                })
            }
            TokenKind::Function(name) => {
                let is_among = |names: &[&str]| names.iter().any(|it| it.eq_ignore_ascii_case(bare(name)));
                self.found.wanders |= is_among(&WANDERING);
                self.found.asks_position |= is_among(&POSITIONS);
                self.found.is_subtotal |= is_among(&SUBTOTALS);
                let is_lambda = |meaning: &str| bare(meaning).starts_with("LAMBDA(");
                let mut names = self.document.names.iter();
                let is_defined = names.any(|it| is_same_name(&it.name, name) && is_lambda(&it.formula));
                is_defined.then(|| self.defined(&token.sheets, name))?
            }
            TokenKind::Lost => Some(LOST.to_owned()),
            TokenKind::Colon => {
                self.found.wanders = true;
                None
            }
        }
    }

    fn read(&mut self, sheet: usize, area: Area, written: impl std::fmt::Display) -> String {
        self.found.reads.push((sheet, area));
        format!("{}{written}", sheet_prefix(&self.document.sheets[sheet].name))
    }

    fn columns(&mut self, name: &str, inside: &str) -> Option<String> {
        let (sheet, table) = self.document.excel_table(name, self.sheet, self.address)?;
        let area = Selector::parse(inside).area(table, self.address.row)?;
        Some(self.read(sheet, area, area))
    }

    fn defined(&mut self, sheets: &Sheets, name: &str) -> Option<String> {
        let scope = if let Sheets::Named(sheet) = sheets { sheet } else { &self.document.sheets[self.sheet].name };
        let alike = self.document.names.iter().filter(|it| is_same_name(&it.name, name));
        let visible = alike.filter(|it| it.sheet.as_ref().is_none_or(|sheet| is_same_name(sheet, scope)));
        let meaning = &visible.min_by_key(|it| it.sheet.is_none())?.formula;
        let Some(left) = self.names_left.checked_sub(1) else {
            self.found.obstacle = Some(Obstacle::Circle);
            return Some(LOST.to_owned());
        };
        self.names_left = left;
        // A name is written as seen from A1.
        let seen = with_references(meaning, |_, it| Some(it.wrapped(Address::default(), self.address)));
        let meaning = seen.as_ref().unwrap_or(meaning);
        let is_one_token = matches!(&super::tokens::tokens(meaning)[..], [only] if only.span.len() == meaning.len());
        let needs_brackets = !is_one_token && !bare(meaning).starts_with("LAMBDA(");
        let text = self.spelled_out(meaning);
        Some(if needs_brackets { format!("({text})") } else { text })
    }
}
