//! Tells a typed formula from a typed test, and brings it into the form that a file holds.

use super::tokens::{Token, tokens};
use super::{Formula, FormulaKind, Selector, TokenKind, bare, engine, rewritten};
use crate::document::{Address, Cell, Document, FIRST_BODY_ROW, Policy, Shown, Stored, Table, TableKind};
use crate::values::spelling::Spelling;
use crate::values::{Base, Number, text};

const DECLARING: [&str; 2] = ["LAMBDA", "LET"];
const GIVING_DATES: [&str; 7] = ["DATE", "DATEVALUE", "EDATE", "EOMONTH", "NOW", "TODAY", "WORKDAY"];

impl Document {
    /// The cell that typing a formula makes, still to be worked out. `None` if what was typed is no formula.
    pub(in crate::document) fn typed_formula(
        &self,
        table: &Table,
        row: usize,
        column: usize,
        typed: &str,
    ) -> Option<Cell> {
        let written = typed.strip_prefix('=')?.trim();
        let address = table.address(row, column);
        let text = self.in_file_form(written, table.sheet, address);
        let resolved = self.resolve(&text, table.sheet, address);
        let old = table.cell(row, column)?;
        let is_data = table.holds_data() && row >= FIRST_BODY_ROW;
        // Anywhere else, `= x` is a test unless x can only be a spreadsheet's.
        let is_meant = resolved.unknown_names.is_empty() && (old.formula.is_some() || self.names_only_cells(written));
        let needs_array =
            engine::needs_array(&self.sheet_names(), &resolved.text, table.sheet).filter(|_| is_data || is_meant)?;
        let kind = match old.formula.as_ref().map(|it| it.kind) {
            Some(kind @ FormulaKind::Array { .. }) => kind,
            _ if needs_array => FormulaKind::Array { rows: 1, columns: 1, is_dynamic: true },
            _ => FormulaKind::Plain,
        };
        let above = table.cell(row.saturating_sub(1), column)?;
        let function = written.split('(').next().unwrap_or_default().to_uppercase();
        let gives_date = GIVING_DATES.contains(&function.as_str()).then(|| Cell::shown_as(Shown::Date, 0.0));
        let like = gives_date.or_else(|| Cell::dated(if old.is_blank() { &above.text } else { &old.text }));
        Some(Cell { formula: Some(Formula { text, kind }.into()), is_due: true, ..like.unwrap_or_default() })
    }

    fn in_file_form(&self, written: &str, sheet: usize, address: Address) -> String {
        let declares = |token: &Token| match token.kind {
            TokenKind::Function(name) => DECLARING.iter().any(|it| it.eq_ignore_ascii_case(name)),
            _ => false,
        };
        let has_parameters = tokens(written).iter().any(declares);
        let unknown = self.resolve(written, sheet, address).unknown_names;
        let text = rewritten(written, |token| match token.kind {
            TokenKind::Cells(reference) => Some(format!("{}{reference}", token.prefix)),
            TokenKind::Function(name) => engine::file_name(name),
            TokenKind::Name(name) if has_parameters && unknown.iter().any(|it| it == name) => {
                Some(format!("_xlpm.{}", bare(name)))
            }
            TokenKind::Structured(name, inside) => {
                Some(format!("{}[{}]", self.excel_table(name, sheet, address)?.1.name, Selector::parse(inside)))
            }
            _ => None,
        });
        text.unwrap_or_else(|| written.to_owned())
    }

    /// Whether it refers to cells, and by nothing that is also a word of the model, as the licence `B2` may be.
    fn names_only_cells(&self, formula: &str) -> bool {
        let is_reference = |kind| !matches!(kind, TokenKind::Function(_) | TokenKind::Colon);
        let references: Vec<&str> =
            tokens(formula).into_iter().filter(|it| is_reference(it.kind)).map(|it| &formula[it.span]).collect();
        let declares =
            |table: &&std::sync::Arc<Table>| table.kind != TableKind::Rules || table.policy() == Some(Policy::Data);
        let declaring = self.tables.iter().filter(declares).flat_map(|table| &table.rows);
        let headers = self.tables.iter().filter_map(|table| table.rows.get(1));
        let texts = declaring.chain(headers).flat_map(|row| row.iter()).filter(|cell| !cell.text.starts_with('='));
        let mut words = texts.flat_map(|cell| cell.text.split(|it: char| !it.is_alphanumeric() && it != '_'));
        !references.is_empty() && !words.any(|word| references.contains(&word))
    }

    /// The numbers and dates in data tables that were typed in a form which is saved as text, each as a value.
    pub(super) fn values_typed_as_text(&self) -> Vec<(usize, Address, Cell)> {
        let mut found = Vec::new();
        for table in self.tables.iter().filter(|table| table.policy() == Some(Policy::Data)) {
            for column in table.output_columns() {
                let cells = || table.body_rows().map(|row| (row, &table.rows[row][column]));
                let spelling = std::cell::LazyCell::new(|| table.spelling(column));
                let typed = cells().filter(|(_, it)| it.stored == Stored::Typed && it.formula.is_none());
                let value_of = |cell: &Cell| typed_value(&text::plain(&cell.text), *spelling);
                let is_text = |cell: &Cell| cell.held_number().is_none() && !text::is_dash(&cell.text);
                // Among words, `1.10` is a code.
                let is_word = |cell: &Cell| is_text(cell) && cell.formula.is_none() && value_of(cell).is_none();
                let has_words = std::cell::LazyCell::new(|| cells().any(|(_, it)| is_word(it) && !it.is_blank()));
                for (row, cell) in typed.filter(|(_, it)| is_text(it) && !it.is_blank() && !self.look(it).is_text) {
                    let value = value_of(cell).filter(|_| !*has_words);
                    found.extend(value.map(|value| (table.sheet, table.address(row, column), value)));
                }
            }
        }
        found
    }
}

fn typed_value(text: &str, spelling: Spelling) -> Option<Cell> {
    let is_code = text.starts_with('0') && text[1..].starts_with(|it: char| it.is_ascii_digit());
    let standard = spelling.standard(text, Base::Real).ok().flatten().filter(|_| !is_code);
    let number = standard.map(|it| (Cell::number(it.parse().unwrap_or_default()), Number::parse(&it)));
    let exact = number.filter(|(cell, number)| Number::parse(&cell.text) == *number).map(|(cell, _)| cell);
    exact.or_else(|| Cell::dated(text))
}
