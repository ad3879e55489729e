//! Names the things that the blocks are about. The same things on different sheets get one name.

use std::collections::BTreeSet;

use super::{Block, Field, Layout, Role, Source, Survey, nouns};
use crate::language::typed::Glossary;
use crate::values::content::{common_base, is_near_miss};
use crate::values::{Base, text};

const MOST_COMPARED: usize = 300;

struct Thing {
    name: String,
    base: Base,
    /// In lower case.
    values: BTreeSet<String>,
    /// Those of the first block that has it.
    headings: Vec<String>,
    /// No heading or title has said what it is.
    is_nameless: bool,
}

/// What a heading is compared with, to tell whether it is a thing.
pub(super) fn known_texts(survey: &Survey) -> BTreeSet<String> {
    let lists = survey.blocks.iter().filter(|block| block.layout != Layout::Labels);
    let cells = lists.flat_map(|block| block.cells(block.table.fields()));
    let own = cells.filter(|cell| cell.len() < 60 && cell.contains(char::is_alphabetic)).map(text::keyword);
    own.chain(declared(&survey.glossary).into_iter().flat_map(|thing| thing.values)).collect()
}

fn declared(glossary: &Glossary) -> Vec<Thing> {
    let thing = |(_, it): (_, &crate::language::typed::Type)| Thing {
        name: it.name.clone(),
        base: it.base,
        values: it.values().take(100_000).map(|value| value.to_string().to_lowercase()).collect(),
        headings: Vec::new(),
        is_nameless: false,
    };
    glossary.declared_types().map(thing).collect()
}

/// The lists of things go first, then what pairs them, and last what only mentions them.
pub(super) fn name(survey: &mut Survey) {
    let mut order: Vec<(u8, usize, usize)> = Vec::new();
    for (index, block) in survey.blocks.iter().enumerate() {
        let rank = |field: &Field| match field.role {
            _ if !field.thing.is_empty() => 0,
            Role::Key if block.has_type(field) => {
                if block.is_list_of_things() {
                    1
                } else {
                    2
                }
            }
            _ => 3,
        };
        order.extend(block.fields.iter().enumerate().map(|(at, field)| (rank(field), index, at)));
    }
    order.sort_unstable();
    let mut things = declared(&survey.glossary);
    for (rank, index, at) in order {
        let (block, field) = (&survey.blocks[index], &survey.blocks[index].fields[at]);
        let values: BTreeSet<String> = field.filled().map(|it| it.to_lowercase()).collect();
        let (noun, is_nameless) = block.noun(field);
        let same = match rank {
            0 => things.iter().position(|it| it.name == field.thing),
            _ => likeliest(&things, block, field, &noun, &values),
        };
        let is_category =
            field.base == Base::Text && values.len() < field.filled().count() && values.iter().all(|it| it.len() < 40);
        let is_thing = if rank == 0 { field.is_thing } else { same.is_some() || is_category || field.is_list };
        let is_kept = block.has_type(field) || is_thing;
        let taken =
            |name: &String| things.iter().any(|it| it.name == *name) || survey.glossary.symbol_named(name).is_some();
        let fresh =
            [noun.clone()].into_iter().chain((2..).map(|number| format!("{noun} {number}"))).find(|it| !taken(it));
        let fresh = if rank == 0 { field.thing.clone() } else { fresh.unwrap_or_default() };
        let name = match same.map(|same| &mut things[same]) {
            Some(thing) => {
                thing.values.extend(values);
                if thing.is_nameless && !is_nameless && rank > 0 {
                    survey.rename_thing(&std::mem::replace(&mut thing.name, fresh.clone()), &fresh);
                    thing.is_nameless = false;
                }
                thing.name.clone()
            }
            None => {
                let thing =
                    Thing { name: fresh.clone(), base: field.base, values, headings: block.headings(), is_nameless };
                things.extend(is_kept.then_some(thing));
                fresh
            }
        };
        let field = &mut survey.blocks[index].fields[at];
        (field.thing, field.is_thing) = (name, is_thing);
    }
}

fn likeliest(things: &[Thing], block: &Block, field: &Field, noun: &str, values: &BTreeSet<String>) -> Option<usize> {
    let is_key = field.role == Role::Key;
    let score = |thing: &Thing| {
        let strangers = values.iter().filter(|it| !thing.values.contains(*it));
        let is_near = |it: &&String| thing.values.iter().take(MOST_COMPARED).any(|known| is_near_miss(it, known));
        let near = if field.base == Base::Text { strangers.clone().take(20).filter(is_near).count() } else { 0 };
        let shared = values.len() - strangers.count() + near;
        let overlaps = shared > 0 && shared * 2 >= values.len().min(thing.values.len());
        let has_name = thing.name == noun && !thing.is_nameless;
        let is_twin = is_key && block.is_list_of_things() && thing.headings == block.headings();
        let is_along = matches!(field.source, Source::Headings(_))
            || nouns::is_vague(&field.heading) && !block.is_list_of_things();
        let is_same = match field.base {
            _ if field.source == Source::RowNumber || field.base == Base::Boolean => false,
            Base::Text if thing.base == Base::Text => {
                overlaps || is_twin || has_name && !nouns::is_vague(&field.heading)
            }
            Base::Temporal(_) => is_key && common_base(thing.base, field.base).is_some() && (overlaps || has_name),
            // Numbers overlap by chance.
            _ => {
                field.base == Base::Int
                    && (has_name || is_along && shared == values.len() || is_key && is_twin)
                    && overlaps
            }
        };
        is_same.then_some((shared, has_name))
    };
    (0..things.len())
        .rev()
        .filter_map(|index| Some((score(&things[index])?, index)))
        .max_by_key(|it| it.0)
        .map(|it| it.1)
}

impl Block {
    pub(super) fn is_list_of_things(&self) -> bool {
        self.keys().len() == 1 && self.across().is_none()
    }

    fn headings(&self) -> Vec<String> {
        self.fields.iter().map(Field::keyword).collect()
    }

    /// With whether it is only a stopgap.
    fn noun(&self, field: &Field) -> (String, bool) {
        let values: Vec<&str> = field.values().into_iter().take(40).collect();
        let sides: Vec<&str> = self.table.heading(self.table.fields().start).split('\\').collect();
        let heading = match (&field.source, &sides[..]) {
            (Source::Headings(_), [_, along]) => along.trim(),
            (Source::Line(0), [down, _]) => down.trim(),
            _ => &field.heading,
        };
        let is_own_list = self.across().is_none() && (self.is_list_of_things() || field.source == Source::RowNumber);
        let by_title =
            self.titles.first().filter(|_| is_own_list && field.role == Role::Key).map(|it| nouns::of_heading(it));
        let by_values = nouns::of_sequence(&values).filter(|it| {
            field.source != Source::RowNumber && (field.base != Base::Int || it == "Year" || !is_own_list)
        });
        let is_dated = matches!(field.base, Base::Temporal(_));
        let named = match nouns::is_vague(heading) {
            _ if matches!(field.source, Source::Headings(_)) && self.table.has_grouped_headings() => {
                Some("Slot".to_owned())
            }
            false => Some(nouns::of_heading(heading)),
            true if is_dated || by_values.as_deref().is_some_and(nouns::is_period) => by_values,
            true => by_title.or(by_values),
        };
        let stopgap = match (&field.source, heading.to_lowercase().as_str()) {
            (Source::Headings(_), _) => "Column",
            (Source::RowNumber, _) => "Row",
            (_, "from" | "to") => "Place",
            _ => "Item",
        };
        let is_nameless = named.as_deref().is_none_or(|it| ["Column", "Period"].contains(&it));
        // These are base types.
        let noun = match named.as_deref().unwrap_or(stopgap) {
            "Date" | "Date and time" => "Day".to_owned(),
            "Time" => "Slot".to_owned(),
            base @ ("Duration" | "String" | "Int" | "Real" | "Boolean") => format!("{base} kind"),
            noun => noun.to_owned(),
        };
        (noun, is_nameless)
    }
}
