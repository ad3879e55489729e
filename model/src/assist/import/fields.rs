//! Tells the columns of a list from those that run along a grid, and finds the kind of each.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::{Block, Field, Layout, Role, Source, nouns};
use crate::document::is_total_word;
use crate::language::check::linked::naming;
use crate::values::content::{base_of, base_of_all, common_base, is_missing, is_near_miss, items};
use crate::values::{Base, Number, text};

const MARGIN_WORDS: [&str; 12] = [
    "demand",
    "required",
    "requirement",
    "need",
    "needs",
    "needed",
    "capacity",
    "supply",
    "available",
    "limit",
    "minimum",
    "maximum",
];
const MARGIN_EXTRAS: [&str; 6] = ["min", "max", "daily", "weekly", "monthly", "units"];

fn is_margin_word(heading: &str) -> bool {
    is_total_word(heading) || MARGIN_WORDS.contains(&&*text::keyword(heading))
}

impl Block {
    pub(super) fn cells(&self, fields: Range<usize>) -> Vec<&str> {
        let in_line = |&line: &usize| fields.clone().map(move |field| &*self.table.cell_in(line, field).text);
        self.records.iter().flat_map(in_line).collect()
    }

    /// `known` are the texts in the columns of every block, in lower case.
    pub(super) fn guess_fields(&mut self, known: &BTreeSet<String>) {
        let grid = || {
            self.grid_over_margin()
                .or_else(|| self.grouped_grid())
                .or_else(|| self.grid_of_values(known))
                .or_else(|| self.unnamed_grid())
        };
        self.set_fields((self.layout == Layout::List).then(grid).flatten());
        for field in
            self.fields.iter_mut().skip(1).filter(|it| matches!(it.source, Source::Line(_)) && it.base == Base::Text)
        {
            let several = field.texts.iter().filter(|cell| items(cell).count() > 1).flat_map(|cell| items(cell));
            let parts: BTreeSet<String> = several.map(text::keyword).collect();
            field.is_list = !parts.is_empty() && parts.intersection(known).count() * 2 >= parts.len();
            field.is_thing = field.is_list;
        }
    }

    /// The last lines, if they are labelled like `Demand`.
    fn margin_lines(&self) -> Vec<usize> {
        let is_margin = |line: &usize| {
            let label = text::keyword(&self.table.cell_in(*line, self.table.fields().start).text);
            let words = || label.trim_end_matches(':').split(' ');
            words().any(|it| MARGIN_WORDS.contains(&it))
                && words().all(|it| MARGIN_WORDS.contains(&it) || MARGIN_EXTRAS.contains(&it))
        };
        self.records.iter().copied().skip(2).rev().take_while(is_margin).collect()
    }

    fn grid_over_margin(&self) -> Option<Range<usize>> {
        let line = *self.margin_lines().first()?;
        let is_figure = |field: &usize| base_of(&self.table.cell_in(line, *field).text).is_some_and(Base::is_numeric);
        let figures: Vec<usize> =
            self.table.fields().filter(is_figure).filter(|&it| !is_margin_word(self.table.heading(it))).collect();
        Some(*figures.first()?..figures.last()? + 1).filter(|it| it.len() == figures.len() && it.len() > 1)
    }

    fn grouped_grid(&self) -> Option<Range<usize>> {
        let mut grouped = self.table.fields().filter(|&field| self.table.grouped_heading(field).is_some());
        Some(grouped.next()?..grouped.next_back()? + 1)
    }

    fn is_of_one_kind(&self, fields: Range<usize>) -> bool {
        let mut bases = fields.clone().filter_map(|field| base_of_all(&self.cells(field..field + 1)));
        let common = bases.next().map(|first| bases.try_fold(first, common_base));
        let has_no_figures =
            || self.cells(fields.clone()).iter().all(|it| base_of(it).is_none_or(|it| !it.is_ordered()));
        common.is_none_or(|it| it.is_some())
            || base_of_all(&self.cells(fields.clone())) != Some(Base::Text)
            || has_no_figures()
    }

    /// The stretch of headings that are days, numbers, or things from elsewhere.
    fn grid_of_values(&self, known: &BTreeSet<String>) -> Option<Range<usize>> {
        let (table, end) = (&self.table, self.table.fields().end);
        let heading = |field: usize| table.heading(field);
        let is_in_run = |field: usize| {
            let pairs = [field.saturating_sub(1), field].into_iter().filter(|&start| start + 1 < end);
            pairs.into_iter().any(|start| nouns::of_sequence(&[heading(start), heading(start + 1)]).is_some())
        };
        let is_value = |&field: &usize| {
            is_in_run(field)
                || field > 0
                    && (known.contains(&text::keyword(heading(field)))
                        || base_of(heading(field)).is_some_and(Base::is_ordered))
        };
        let values: Vec<usize> = table.fields().filter(is_value).collect();
        let (first, mut last) = (*values.first()?, *values.last()?);
        let is_known = known.contains(&text::keyword(heading(first)));
        // One that is misspelled may stand at the end.
        let is_like = |field: usize| known.iter().take(5000).any(|it| is_near_miss(it, heading(field)));
        last += usize::from(is_known && last + 1 < end && is_like(last + 1));
        let fields = first - usize::from(is_known && first > 1 && is_like(first - 1))..last + 1;
        let is_whole = fields.len() + 1 == end;
        let is_plain = fields.len() > 2
            || (is_whole || base_of(heading(first)).is_some_and(Base::is_ordered)) && fields.len() == 2
            || is_known && values.len() > 1;
        let is_keyed = fields.start > 0 || self.records.len() == 1;
        (is_plain && is_keyed && values.len() * 10 >= fields.len() * 6 && self.is_of_one_kind(fields.clone()))
            .then_some(fields)
    }

    /// Under an empty corner, with nothing but crosses, or with a total for each row.
    fn unnamed_grid(&self) -> Option<Range<usize>> {
        let fields = self.widest_grid().filter(|it| it.start == 1 && it.len() > 1)?;
        let asks = |field: usize| {
            self.table.heading(field).contains('?') || naming::starts_with_verb(self.table.heading(field))
        };
        let is_crossed =
            fields.len() > 2 && self.base_in(fields.clone(), true) == Base::Boolean && !fields.clone().any(asks);
        let corner = self.table.heading(0);
        let number = |line: usize, field: usize| Number::parse(&self.table.cell_in(line, field).text);
        let adds_up = |&line: &usize| {
            let sum = fields.clone().filter_map(|field| number(line, field)).fold(Number::ZERO, |sum, it| &sum + &it);
            number(line, fields.end) == Some(sum)
        };
        let has_totals = fields.end < self.table.fields().end && self.records.iter().all(adds_up);
        (text::is_blank(corner) || corner.contains('\\') || is_crossed || has_totals).then_some(fields)
    }

    /// As many of the last columns as are of one kind.
    pub(super) fn widest_grid(&self) -> Option<Range<usize>> {
        let end = self.table.fields().rfind(|&field| !is_total_word(self.table.heading(field)))? + 1;
        (1..end)
            .map(|start| start..end)
            .find(|fields| self.is_of_one_kind(fields.clone()))
            .or((end > 1).then(|| end - 1..end))
    }

    fn base_in(&self, fields: Range<usize>, may_be_truth: bool) -> Base {
        let cells = self.cells(fields);
        let is_binary = cells.iter().all(|it| matches!(it.trim(), "0" | "1") || is_missing(it));
        if may_be_truth && is_binary { Base::Boolean } else { base_of_all(&cells).unwrap_or(Base::Text) }
    }

    pub(super) fn set_fields(&mut self, grid: Option<Range<usize>>) {
        self.layout = match (&grid, self.layout) {
            (Some(_), _) => Layout::Grid,
            (None, Layout::Grid) => Layout::List,
            (None, other) => other,
        };
        let margins = if grid.is_some() { self.margin_lines() } else { Vec::new() };
        self.records.retain(|line| !margins.contains(line));
        let lines = self.table.fields().filter(|field| grid.as_ref().is_none_or(|grid| !grid.contains(field)));
        let mut fields: Vec<Field> = lines.map(|field| self.line(field)).collect();
        if let Some(grid) = grid {
            let headings: Vec<&str> = grid.clone().map(|field| self.table.heading(field)).collect();
            let base = base_of_all(&headings).filter(|it| it.is_ordered()).unwrap_or(Base::Text);
            fields.push(field(Source::Headings(grid.clone()), "", Role::Key, base, headings));
            let (name, base) = (self.titles.first().map_or("", String::as_str), self.base_in(grid.clone(), true));
            let name = if !name.is_empty() {
                name
            } else if base == Base::Boolean {
                "is marked"
            } else {
                "Value"
            };
            fields.push(field(Source::Body(grid.clone()), name, Role::Detail, base, self.cells(grid.clone())));
            for &line in margins.iter().rev() {
                let cell = |field: usize| &*self.table.cell_in(line, field).text;
                let (label, cells) = (cell(self.table.fields().start), grid.clone().map(cell).collect::<Vec<_>>());
                fields.push(field(
                    Source::Margin(line),
                    label,
                    Role::Detail,
                    base_of_all(&cells).unwrap_or(Base::Real),
                    cells,
                ));
            }
        }
        let numbers: Vec<String> = (1..=self.records.len()).map(|it| it.to_string()).collect();
        fields.push(field(Source::RowNumber, "", Role::Key, Base::Int, numbers.iter().map(String::as_str).collect()));
        self.fields = fields;
    }

    fn line(&self, index: usize) -> Field {
        let (heading, cells) = (self.table.heading(index), self.cells(index..index + 1));
        let asks = heading.contains('?') || naming::starts_with_verb(heading);
        let is_first = index == self.table.fields().start;
        let is_caption = self.layout == Layout::Labels
            && is_first
            && text::keyword(cells.first().unwrap_or(&"")).starts_with("value");
        let is_empty = cells.iter().all(|cell| is_missing(cell));
        let is_sum = is_total_word(heading) && self.layout != Layout::List;
        let is_useless = is_empty || is_caption || is_sum || text::is_blank(heading) && !is_first;
        let role = if is_useless { Role::LeftOut } else { Role::Detail };
        field(Source::Line(index), heading, role, self.base_in(index..index + 1, asks), cells)
    }
}

fn field(source: Source, heading: &str, role: Role, base: Base, cells: Vec<&str>) -> Field {
    let is_gap = |cell: &str| if base == Base::Text { text::is_dash(cell) } else { is_missing(cell) };
    let texts = cells.into_iter().map(|cell| if is_gap(cell) { String::new() } else { text::plain(cell).into_owned() });
    let heading = text::plain(heading).into_owned();
    Field {
        source,
        heading,
        role,
        base,
        thing: String::new(),
        is_thing: false,
        is_list: false,
        texts: Arc::new(texts.collect()),
    }
}
