//! Matches a link's rows with the headings of its block and the names in the glossary.

use super::naming;
use crate::document::{Axis, Diagnostic, Fix, GlossaryKind, Heading, Link, LinkLine, Place, Table, is_total_word};
use crate::language::check::read_value;
use crate::language::typed::{Glossary, SymbolId, TypeId};
use crate::values::text::{self, listed, nearest};
use crate::values::{Base, Value, content};

/// As a default.
pub(crate) const OTHER_WAY: &str = "other way";

/// How one block is read.
pub(crate) struct Plan<'a> {
    pub table: &'a Table,
    pub(super) keys: Vec<Key>,
    pub(super) fillings: Vec<Filling>,
    pub(super) records: Vec<usize>,
}

pub(super) struct Key {
    /// `None` for the row number.
    pub field: Option<usize>,
    pub type_id: TypeId,
}

/// The values of one symbol.
pub(super) struct Filling {
    /// One, or all of those along a grid. None for a relation that holds for each record.
    pub fields: Vec<usize>,
    pub symbol: SymbolId,
    /// For each argument, the key that gives it. `None` where the field's heading does.
    pub arguments: Vec<Option<usize>>,
    pub default: Option<Value>,
    /// An empty cell has the value of the same pair the other way round.
    pub is_mirrored: bool,
    /// Each cell lists the values of the argument that no key gives.
    pub is_list: bool,
    /// The one line that it is read from, if that is in the margin of a grid.
    pub margin: Option<usize>,
}

pub(crate) fn plans<'a>(tables: &[&'a Table], glossary: &Glossary, report: &mut Vec<Diagnostic>) -> Vec<Plan<'a>> {
    let plan = |link: &Link| plan(link, tables.iter().find(|table| link.is_of(table))?, glossary, report);
    Link::all(tables.iter().copied()).iter().filter_map(plan).collect()
}

/// `wage of Person [default 0]`.
pub(crate) fn split_default(holds: &str) -> (&str, Option<&str>) {
    let split = holds.strip_suffix(']').and_then(|it| it.split_once("[default"));
    split.map_or((holds, None), |(name, value)| (name.trim_end(), Some(value.trim())))
}

fn noun(table: &Table) -> &'static str {
    if table.heads() == Some(Axis::Rows) { "label" } else { "column" }
}

fn plan<'a>(link: &Link, table: &'a Table, glossary: &Glossary, report: &mut Vec<Diagnostic>) -> Option<Plan<'a>> {
    let (fields, others) = matched_fields(link, table, report);
    let lines = || link.lines.iter().zip(&fields).filter(|(line, _)| !line.holds.is_empty());
    let is_key = |line: &LinkLine| glossary.symbol_named(&line.holds).is_none() && line.heading != Heading::Others;
    let mut keys = Vec::new();
    for (line, &field) in lines().filter(|(line, _)| is_key(line)) {
        let Some(type_id) = glossary.type_named(&line.holds) else { continue };
        (field.is_some() || line.heading == Heading::RowNumber).then_some(())?;
        keys.push(Key { field, type_id });
    }
    let mut plan = Plan { table, keys, fillings: Vec::new(), records: Vec::new() };
    for (line, &field) in lines().filter(|(line, _)| !is_key(line) || glossary.type_named(&line.holds).is_none()) {
        let fields = if matches!(line.heading, Heading::Others | Heading::Margin(_)) {
            others.clone()
        } else {
            field.into_iter().collect()
        };
        match plan.filling(line, fields, glossary) {
            Ok(_) if field.is_none() && matches!(line.heading, Heading::Named(_)) => {}
            Ok(filling) => plan.fillings.push(filling),
            Err(mistake) => report.push(mistake.at(line.cell(Link::HOLDS))),
        }
    }
    plan.records = plan.usable_records(link, report);
    let is_whole = lines().all(|(line, field)| field.is_some() || !matches!(line.heading, Heading::Named(_)));
    if is_whole && link.lines.iter().all(|line| line.heading != Heading::Others) {
        report.extend(others.into_iter().filter_map(|field| plan.new_field(field, link, glossary)));
    }
    Some(plan)
}

/// The field of each row of the link, and the fields that are left. A renamed one is reported, and read all the same.
fn matched_fields(link: &Link, table: &Table, report: &mut Vec<Diagnostic>) -> (Vec<Option<usize>>, Vec<usize>) {
    let mut free: Vec<(usize, String)> = table.fields().map(|it| (it, text::keyword(table.heading(it)))).collect();
    let mut take = |line: &LinkLine| {
        let index = match &line.heading {
            Heading::Named(heading) => free.iter().position(|(_, own)| *own == heading.to_lowercase()),
            Heading::Blank => free.iter().position(|(field, own)| own.is_empty() || *field == table.fields().start),
            _ => None,
        };
        Some(free.remove(index?).0)
    };
    let mut fields: Vec<Option<usize>> = link.lines.iter().map(&mut take).collect();
    free.retain(|(_, heading)| !heading.is_empty() && !is_total_word(heading));
    for (index, line) in link.lines.iter().enumerate().filter(|(_, line)| !line.holds.is_empty()) {
        let (Heading::Named(heading), None) = (&line.heading, fields[index]) else { continue };
        let next = fields[..index].iter().flatten().max().map_or(table.fields().start, |field| field + 1);
        let similar = nearest(heading, free.iter().map(|(_, own)| own));
        let is_part = |own: &str| own.contains(&heading.to_lowercase()) || heading.to_lowercase().contains(own);
        let likely = [
            free.iter().position(|(_, own)| Some(own) == similar),
            free.iter().position(|(_, own)| own.len() > 3 && is_part(own)),
            free.iter().position(|(field, _)| *field == next),
            (free.len() == 1).then_some(0),
        ];
        fields[index] = likely.into_iter().flatten().next().map(|at| free.remove(at).0);
        let message = format!("\"{}\" has no {} \"{heading}\".", table.title(), noun(table));
        let mistake = Diagnostic::error(message).at(line.cell(Link::HEADING));
        report.push(match fields[index] {
            Some(field) => mistake.did_you_mean(&text::plain(table.heading(field))),
            None => mistake.hint("Put it back, or delete this row and what uses it."),
        });
    }
    (fields, free.into_iter().map(|(field, _)| field).collect())
}

impl Plan<'_> {
    fn filling(&self, line: &LinkLine, fields: Vec<usize>, glossary: &Glossary) -> Result<Filling, Diagnostic> {
        let (name, default) = split_default(&line.holds);
        let Some(symbol) = glossary.symbol_named(name) else {
            let names =
                glossary.symbols.iter().map(|it| &it.name).chain(glossary.declared_types().map(|(_, it)| &it.name));
            let mistake = Diagnostic::error(format!("\"{name}\" is not in the glossary."));
            let mistake = mistake.hint("Write a type, a name from the glossary, or a dash to leave this out.");
            return Err(nearest(name, names).into_iter().fold(mistake, |mistake, it| mistake.did_you_mean(it)));
        };
        let mut unused: Vec<usize> =
            (0..self.keys.len()).filter(|_| !matches!(line.heading, Heading::Margin(_))).collect();
        let mut key_for = |argument: &TypeId| {
            let fits = |key: &usize| glossary.lineage(self.keys[*key].type_id).any(|it| it == *argument);
            Some(unused.remove(unused.iter().position(fits)?))
        };
        let arguments: Vec<Option<usize>> = glossary[symbol].arguments.iter().map(&mut key_for).collect();
        let lacking = glossary[symbol].arguments.iter().zip(&arguments).filter(|(_, key)| key.is_none());
        let lacking: Vec<&str> = lacking.map(|(&id, _)| glossary[id].name.as_str()).collect();
        let is_list = lacking.len() == 1 && glossary[symbol].is_relation && matches!(line.heading, Heading::Named(_));
        match (lacking.len(), &line.heading) {
            (0, Heading::Others | Heading::Margin(_)) => {
                Err(Diagnostic::error(format!("\"{name}\" has no type that the headings could be.")))
            }
            (0, Heading::RowNumber | Heading::Skip(_)) if !glossary[symbol].is_relation => {
                Err(Diagnostic::error(format!("No {} gives \"{name}\" its values.", noun(self.table))))
            }
            (count @ (0 | 1), heading)
                if count == 0 || is_list || matches!(heading, Heading::Others | Heading::Margin(_)) =>
            {
                let is_mirrored = default == Some(OTHER_WAY);
                let default =
                    default.filter(|_| !is_mirrored).map(|value| read_value(value, symbol, glossary)).transpose()?;
                let margin = if let Heading::Margin(label) = heading { Some(self.margin(label)?) } else { None };
                Ok(Filling { fields, symbol, arguments, default, is_mirrored, is_list, margin })
            }
            _ => {
                let types = listed(lacking, "or");
                Err(Diagnostic::error(format!("Nothing in this block says which {types} \"{name}\" is for.")))
            }
        }
    }

    fn margin(&self, label: &str) -> Result<usize, Diagnostic> {
        let is_it = |&line: &usize| {
            text::keyword(&self.table.cell_in(line, self.table.fields().start).text) == label.to_lowercase()
        };
        self.table
            .lines()
            .find(is_it)
            .ok_or_else(|| Diagnostic::error(format!("\"{}\" has no row \"{label}\".", self.table.title())))
    }

    /// Labels have one value each. What stands further on is a unit or a remark.
    fn usable_records(&self, link: &Link, report: &mut Vec<Diagnostic>) -> Vec<usize> {
        let (table, mut records) = (self.table, self.table.records());
        let is_skipped = |line: usize| {
            let lone = || table.lone_text(line).map(|it| Heading::Skip(text::plain(it).into_owned()));
            link.lines.iter().any(|it| matches!(it.heading, Heading::Skip(_)) && Some(&it.heading) == lone().as_ref())
        };
        records.retain(|&line| !is_skipped(line) && self.fillings.iter().all(|it| it.margin != Some(line)));
        if self.keys.is_empty() && table.heads() == Some(Axis::Rows) {
            records.truncate(1);
        }
        let key_fields: Vec<usize> = self.keys.iter().filter_map(|key| key.field).collect();
        records.retain(|&line| {
            let has_key = key_fields.is_empty() || key_fields.iter().any(|&it| !table.cell_in(line, it).is_blank());
            let mut cells = self.fillings.iter().flat_map(|it| &it.fields).map(|&field| table.cell_in(line, field));
            if !has_key && cells.any(|cell| !cell.is_blank() && cell.formula.is_none()) {
                let warning = Diagnostic::warning("This is empty, so what stands beside it is left out.");
                report.push(warning.at(table.place_in(line, key_fields[0])));
            }
            has_key
        });
        records
    }

    /// Offers to take a column that was added since the block was linked.
    fn new_field(&self, field: usize, link: &Link, glossary: &Glossary) -> Option<Diagnostic> {
        let (table, heading) = (self.table, text::plain(self.table.heading(field)));
        let cells: Vec<&str> = self.records.iter().map(|&line| &*table.cell_in(line, field).text).collect();
        let (base, place) = (content::base_of_all(&cells)?, table.place_in(table.heading_line(), field));
        let keys: Vec<&str> = self.keys.iter().map(|key| glossary[key.type_id].name.as_str()).collect();
        let types: Vec<&str> = glossary.declared_types().map(|(_, it)| it.name.as_str()).collect();
        let is_taken = |name: &str| glossary.symbol_named(name).is_some();
        let name = naming::unused(|words| naming::symbol(words, &keys, base, &types), &heading, is_taken);
        let has_gaps = cells.iter().any(|cell| content::is_missing(cell));
        let (kind, cells) = naming::declaration(&name, keys.len(), base, naming::type_name(base), has_gaps);
        let mut row = Link::row(&link.sheet, table, &Heading::Named(heading.to_string()), &name);
        row[Link::START as usize] = link.start_text()?;
        let steps = [Fix::Declare { kind, cells }, Fix::Declare { kind: GlossaryKind::Link, cells: row }];
        let fix = Fix::Several { label: "Add it to the model".to_owned(), steps: steps.map(|it| (place, it)).into() };
        Some(
            Diagnostic::warning(format!("The {} \"{heading}\" is new, and no rule uses it.", noun(table)))
                .at(place)
                .fix(fix),
        )
    }

    pub fn key_types(&self) -> impl Iterator<Item = TypeId> {
        self.keys.iter().map(|key| key.type_id)
    }

    /// The cells that hold values of a text type, for renaming.
    pub fn text_cells(&self, glossary: &Glossary) -> Vec<(Place, TypeId)> {
        let texts = self.stretches(glossary).into_iter().filter(|it| glossary[it.type_id].base == Base::Text);
        texts
            .flat_map(|it| {
                it.cells.into_iter().map(move |(line, field)| (self.table.place_in(line, field), it.type_id))
            })
            .collect()
    }
}
