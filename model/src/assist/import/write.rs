//! Writes the glossary and the links for what a survey found.

use indexmap::{IndexMap, IndexSet};

use super::{Block, Field, Role, Source, Survey, nouns};
use crate::assist::declare;
use crate::document::{Document, GlossaryKind, Heading, Link, TableKind};
use crate::language::check::linked::{OTHER_WAY, naming};
use crate::values::content::common_base;
use crate::values::{Base, text};

struct Thing<'a> {
    base: Base,
    values: IndexSet<&'a str>,
}

/// A name for the glossary. Lists with the same headings, such as one for each team, fill one together.
struct Symbol<'a> {
    keys: Vec<&'a str>,
    field: &'a Field,
    /// The keys that have a value.
    entries: IndexSet<Vec<&'a str>>,
}

struct Writer<'a> {
    survey: &'a Survey,
    things: IndexMap<&'a str, Thing<'a>>,
    symbols: IndexMap<String, Symbol<'a>>,
    /// Relations that say which combinations a list has, or what a cell lists.
    listings: Vec<String>,
}

impl Survey {
    /// The document with the model of its data. The user's own sheets stay as they are.
    pub fn model(&self) -> Document {
        let mut survey = self.clone();
        let fields = survey.blocks.iter_mut().flat_map(|block| &mut block.fields);
        fields.filter(|it| !self.is_known_type(&it.thing)).for_each(|it| it.thing = naming::words(&it.thing, true));
        // A type takes its order from the list that is about it.
        survey.blocks.sort_by_key(|block| (!block.is_used, !block.is_list_of_things()));
        let mut writer =
            Writer { survey: &survey, things: things(&survey), symbols: IndexMap::new(), listings: Vec::new() };
        let links: Vec<Vec<String>> = survey.blocks.iter().flat_map(|block| writer.link(block)).collect();
        let mut rows: Vec<(GlossaryKind, Vec<String>)> = writer.types().chain(writer.declarations()).collect();
        rows.extend(links.into_iter().map(|row| (GlossaryKind::Link, row)));
        let mut document = survey.document.clone();
        survey.forget_left_out(&mut document);
        for kind in GlossaryKind::ALL.into_iter().chain([GlossaryKind::Link]) {
            declare(&mut document, kind, rows.iter().filter(|it| it.0 == kind).map(|it| it.1.clone()).collect());
        }
        document
    }

    /// Blocks that were left out earlier have been found again, and are listed anew.
    fn forget_left_out(&self, document: &mut Document) {
        let is_surveyed =
            |link: &Link| self.blocks.iter().any(|it| Some(it.table.sheet) == document.linked_sheet(link));
        let lines = document.links().into_iter().filter(|it| !it.is_used() && is_surveyed(it)).flat_map(|it| it.lines);
        for place in lines.map(|line| line.place).collect::<std::collections::BTreeSet<_>>().into_iter().rev() {
            document.splice_rows(place.table, place.row as usize..place.row as usize + 1, Vec::new());
        }
        let is_blank = |it: &&std::sync::Arc<crate::document::Table>| {
            it.kind == TableKind::Glossary(GlossaryKind::Link) && it.body_rows().is_empty()
        };
        document
            .tables
            .iter()
            .find(is_blank)
            .map(|it| it.id)
            .into_iter()
            .for_each(|id| drop(document.remove_table(id)));
    }
}

fn things(survey: &Survey) -> IndexMap<&str, Thing<'_>> {
    let mut things = IndexMap::<&str, Thing>::new();
    for block in survey.blocks.iter().filter(|block| block.is_used) {
        for field in block.fields.iter().filter(|field| block.has_type(field)) {
            let base = if field.base == Base::Boolean { Base::Text } else { field.base };
            let thing = things.entry(&field.thing).or_insert(Thing { base, values: IndexSet::new() });
            thing.base = common_base(thing.base, base).unwrap_or(Base::Text);
            thing.values.extend(field.values());
        }
    }
    things
}

impl<'a> Writer<'a> {
    fn type_names(&self) -> Vec<&'a str> {
        self.things
            .keys()
            .copied()
            .chain(self.survey.glossary.declared_types().map(|(_, it)| it.name.as_str()))
            .collect()
    }

    fn is_taken(&self, name: &str) -> bool {
        let is_own = self.symbols.contains_key(name) || self.listings.iter().any(|it| it == name);
        is_own || self.survey.glossary.symbol_named(name).is_some() || self.type_names().contains(&name)
    }

    fn link(&mut self, block: &'a Block) -> Vec<Vec<String>> {
        let mut lines: Vec<(Heading, String)> = Vec::new();
        for field in block.fields.iter().filter(|it| it.source != Source::RowNumber || block.has_type(it)) {
            let heading = match field.source {
                Source::Line(index) if field.heading.is_empty() && index > block.table.fields().start => continue,
                Source::Line(_) if field.heading.is_empty() => Heading::Blank,
                Source::Line(_) => Heading::Named(field.heading.clone()),
                Source::Headings(_) => continue,
                Source::Body(_) => Heading::Others,
                Source::Margin(_) => Heading::Margin(field.heading.clone()),
                Source::RowNumber => Heading::RowNumber,
            };
            let holds = match field.role {
                Role::Key if block.is_used => field.thing.clone(),
                Role::Detail if block.is_used && field.lists() => self.list(block, field),
                Role::Detail if block.is_used && block.is_half_filled(field) => {
                    format!("{} [default {OTHER_WAY}]", self.symbol(block, field))
                }
                Role::Detail if block.is_used => self.symbol(block, field),
                _ => String::new(),
            };
            lines.push((heading, holds));
        }
        let keys: Vec<&str> = block.keys().iter().map(|key| key.thing.as_str()).collect();
        let is_listed = |it: &Field| it.texts.iter().all(|it| !it.is_empty()) && it.base != Base::Boolean;
        if block.is_used && keys.len() > 1 && block.across().is_none() && !block.details().any(is_listed) {
            let title = block.titles.first().map_or("is listed", String::as_str);
            let name = naming::unused(
                |it| naming::symbol(it, &keys, Base::Boolean, &self.type_names()),
                title,
                |it| self.is_taken(it),
            );
            self.listings.push(name.clone());
            lines.push((Heading::RowNumber, name));
        }
        lines.extend(block.subheadings.iter().map(|label| (Heading::Skip(label.clone()), String::new())));
        let sheet = &self.survey.document.sheets[block.table.sheet].name;
        lines
            .iter()
            .take(if block.is_used { usize::MAX } else { 2 })
            .map(|(heading, holds)| Link::row(sheet, &block.table, heading, holds))
            .collect()
    }

    /// `Job is after Job`, or `Staff has Skill`.
    fn list(&mut self, block: &Block, field: &Field) -> String {
        let (keys, types) =
            (block.keys().iter().map(|key| key.thing.as_str()).collect::<Vec<_>>().join(" with "), self.type_names());
        let make = |words: &str| {
            let lower = naming::without_types(&text::lowered(words), &types);
            let link = match words.to_lowercase().as_str() {
                _ if nouns::of_heading(words) == field.thing => "has".to_owned(),
                "after" | "before" => format!("is {lower}"),
                own if naming::starts_with_verb(&format!("{own} it")) || own.ends_with(" on") => lower,
                _ => format!("has {lower}"),
            };
            format!("{keys} {link} {}", field.thing).trim().to_owned()
        };
        let name = naming::unused(make, &field.heading, |it| self.is_taken(it));
        self.listings.push(name.clone());
        name
    }

    fn symbol(&mut self, block: &'a Block, field: &'a Field) -> String {
        let across = block.across().filter(|_| matches!(field.source, Source::Body(_) | Source::Margin(_)));
        let (down, width) = (
            if matches!(field.source, Source::Margin(_)) { Vec::new() } else { block.keys() },
            across.map_or(1, |it| it.texts.len()),
        );
        let keys: Vec<&str> = down.iter().copied().chain(across).map(|key| key.thing.as_str()).collect();
        let entry = |index: usize| {
            down.iter()
                .map(|key| &*key.texts[index / width])
                .chain(across.map(|it| &*it.texts[index % width]))
                .collect()
        };
        let entries: IndexSet<Vec<&str>> = (0..field.texts.len())
            .filter(|&it| !field.texts[it].is_empty())
            .map(entry)
            .filter(|it: &Vec<&str>| !it.contains(&""))
            .collect();
        let types = self.type_names();
        let make = |words: &str| naming::symbol(words, &keys, field.base, &types);
        let plain = make(&naming::words(&field.heading, false));
        let goes_with = |it: &&mut Symbol| {
            let is_alike = it.field.heading == field.heading && result(it.field) == result(field) && it.keys == keys;
            is_alike && it.entries.is_disjoint(&entries)
        };
        if let Some(symbol) = self.symbols.get_mut(&plain).filter(goes_with) {
            symbol.entries.extend(entries);
            return plain;
        }
        let is_repeated = self.symbols.get(&plain).is_some_and(|it| it.field.heading == field.heading);
        let titled = block.titles.first().filter(|_| is_repeated).map(|title| format!("{} {title}", field.heading));
        let name = naming::unused(make, titled.as_deref().unwrap_or(&field.heading), |name| self.is_taken(name));
        self.symbols.insert(name.clone(), Symbol { keys, field, entries });
        name
    }

    fn types(&self) -> impl Iterator<Item = (GlossaryKind, Vec<String>)> {
        let row = |(name, thing): (&&str, &Thing)| {
            let base = if thing.base == Base::Int { "Int" } else { naming::type_name(thing.base) };
            (
                GlossaryKind::Type,
                vec![(*name).to_owned(), base.to_owned(), week_in_order(&thing.values).unwrap_or("-".to_owned())],
            )
        };
        self.things.iter().filter(|(name, _)| !self.survey.is_known_type(name)).map(row)
    }

    fn declarations(&self) -> impl Iterator<Item = (GlossaryKind, Vec<String>)> {
        let size = |name: &&str| {
            let known = self.survey.glossary.type_named(name).map(|id| &self.survey.glossary[id]);
            let is_new = |value: &String| !self.things[name].values.contains(value.as_str());
            self.things[name].values.len()
                + known.iter().flat_map(|it| it.values()).map(|it| it.to_string()).filter(is_new).count()
        };
        let row = move |(name, symbol): (&String, &Symbol)| {
            let has_gaps = symbol.entries.len() < symbol.keys.iter().map(size).fold(1, usize::saturating_mul);
            let base = if symbol.field.is_thing { Base::Text } else { symbol.field.base };
            naming::declaration(name, symbol.keys.len(), base, result(symbol.field), has_gaps)
        };
        self.symbols
            .iter()
            .map(row)
            .chain(self.listings.iter().map(|name| (GlossaryKind::Relation, vec![name.clone()])))
    }
}

fn result(field: &Field) -> &str {
    if field.is_thing { &field.thing } else { naming::type_name(field.base) }
}

/// "Three days in a row" needs the days in order, so days that the data has in no order are listed.
fn week_in_order(values: &IndexSet<&str>) -> Option<String> {
    let days =
        values.iter().map(|value| Some((nouns::weekday(value).filter(|_| !value.contains([' ', ',']))?, *value)));
    let mut days: Vec<(usize, &str)> = days.collect::<Option<_>>()?;
    let is_in_order = days.is_sorted_by_key(|(day, _)| (day + 7 - days[0].0) % 7)
        && days.first().is_some_and(|it| it.0 == 0 || days.len() == 7);
    let was_sorted = days.is_sorted();
    days.sort_unstable();
    (!is_in_order && !was_sorted).then(|| days.iter().map(|(_, day)| text::plain(day)).collect::<Vec<_>>().join(", "))
}
