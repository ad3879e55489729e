//! Says what each block becomes.

use super::{Block, Field, Layout, Role, Source, Survey, nouns};
use crate::values::content::base_of;
use crate::values::text::{first_few, grouped, listed};
use crate::values::{Base, Temporal};

impl Field {
    /// What its cells are, for a choice of types.
    pub fn kind_name(base: Base) -> &'static str {
        match base {
            Base::Boolean => "Yes or No",
            Base::Int | Base::Real => "Number",
            Base::Text => "Text",
            Base::Temporal(kind) => kind.type_name(),
        }
    }

    pub const KINDS: [Base; 7] = [
        Base::Text,
        Base::Real,
        Base::Boolean,
        Base::Temporal(Temporal::Date),
        Base::Temporal(Temporal::Time),
        Base::Temporal(Temporal::DateTime),
        Base::Temporal(Temporal::Duration),
    ];

    fn with_article(&self) -> String {
        match self.base {
            Base::Boolean => format!("a Yes or No for {}", self.heading.trim_end_matches('?')),
            _ if self.lists() => format!("a list of {} as {}", nouns::plural(&self.thing), self.heading),
            Base::Text if let Some(odd) = self.odd_text() => {
                format!("{} (as text, since one is \"{odd}\")", with_article(&self.heading))
            }
            _ if self.heading.ends_with('s') && !self.heading.ends_with("ss") || self.heading.ends_with("ed") => {
                self.heading.clone()
            }
            _ => with_article(&self.heading),
        }
    }

    /// A cell that keeps a column of numbers from being read as such.
    fn odd_text(&self) -> Option<&str> {
        let (numbers, others): (Vec<&str>, Vec<&str>) =
            self.filled().partition(|it| base_of(it).is_some_and(Base::is_numeric));
        others.first().copied().filter(|_| numbers.len() >= others.len() && !self.is_thing)
    }

    fn counted(&self) -> String {
        let count = self.values().len();
        format!("{} {}", grouped(count), if count == 1 { self.thing.clone() } else { nouns::plural(&self.thing) })
    }
}

fn with_article(noun: &str) -> String {
    let lower = noun.to_lowercase();
    let is_open = lower.starts_with(['a', 'e', 'i', 'o']) || lower.starts_with("hour") || lower.starts_with("ur");
    format!("{} {noun}", if is_open { "an" } else { "a" })
}

impl Survey {
    pub fn examples_of(&self, thing: &str) -> String {
        let field = self.blocks.iter().flat_map(|block| &block.fields).find(|field| field.thing == thing);
        field.into_iter().flat_map(Field::values).take(3).collect::<Vec<_>>().join("; ") + "…"
    }
}

impl Block {
    /// `12 Staff, each with a Team, an Hourly rate and Max hours`.
    pub fn sentence(&self) -> String {
        let keys = self.keys();
        let own: Vec<&Field> = self.details().filter(|it| matches!(it.source, Source::Line(_))).collect();
        let details = first_few(own.iter().map(|field| field.with_article()), own.len());
        let each = if own.is_empty() { String::new() } else { format!(", each with {details}") };
        let things = || listed(keys.iter().map(|key| &key.thing), "and");
        let records = match keys[..] {
            [] => first_few(own.iter().map(|field| field.heading.trim_end_matches(':')), own.len()),
            [key] => format!("{}{each}", key.counted()),
            [_, _] => format!("{} pairs of {}{each}", grouped(self.records.len()), things()),
            _ => format!("{} combinations of {}{each}", grouped(self.records.len()), things()),
        };
        let body = self.fields.iter().find(|it| matches!(it.source, Source::Body(_)) && it.role == Role::Detail);
        let Some((across, body)) = self.across().zip(body) else {
            return if self.layout == Layout::Labels { format!("Single values: {records}") } else { records };
        };
        let kind = match body.base {
            Base::Boolean => "Yes or No".to_owned(),
            _ if body.is_thing => with_article(&body.thing),
            base => with_article(&Field::kind_name(base).to_lowercase()),
        };
        let counts = listed(keys.iter().chain([&across]).map(|field| field.counted()), "by");
        let mirrored = if self.is_half_filled(body) { ", the same both ways" } else { "" };
        let margins = self.details().filter(|it| matches!(it.source, Source::Margin(_)));
        let margins: String = margins.map(|it| format!(". Each {} has {}", across.thing, it.with_article())).collect();
        let grid = format!("{}: {kind} for {counts}{mirrored}{margins}", body.heading);
        if own.is_empty() { grid } else { format!("{records}. {grid}") }
    }
}
