//! Turns a linked block into facts. An empty cell is No, null or a mistake, and never left to the solver.

use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{Filling, Plan};
use super::values::Stretch;
use crate::document::{Diagnostic, Fix, Place};
use crate::language::check::data::Reader;
use crate::language::typed::{Fact, Glossary, SymbolId, TypeId};
use crate::values::Value;

/// For each cell of a stretch. `None` where a mistake has been reported.
type Values = Vec<Option<Value>>;

impl Reader<'_> {
    pub(in crate::language::check) fn read_linked(&mut self, plan: &Plan) {
        let key = |key: usize| match plan.keys[key].field {
            Some(_) => self.arguments(plan, &plan.key_stretch(key)),
            None => plan.row_numbers().map(Some).collect(),
        };
        let keys: Vec<Values> = (0..plan.keys.len()).map(key).collect();
        let mistakes = self.report.len();
        plan.fillings.iter().for_each(|filling| self.fill(plan, filling, &keys));
        if self.report.len() == mistakes && plan.fillings.iter().any(|it| !self.glossary[it.symbol].is_relation) {
            self.report.extend(repeated_record(plan, &keys));
        }
    }

    fn values(&mut self, plan: &Plan, stretch: &Stretch) -> Values {
        let (glossary, it) = (self.glossary, &self.glossary[stretch.type_id]);
        let checked = |(value, &(line, field)): (Result<Value, Diagnostic>, &(usize, usize))| {
            let value = value.and_then(|value| match value.is_null() || it.contains(&value) {
                true => Ok(value),
                false => {
                    Err(self.outside_type(&value.to_string(), Some(value), it).at(plan.table.place_in(line, field)))
                }
            });
            value.map_err(|mistake| self.report.push(mistake)).ok()
        };
        plan.read(stretch, glossary).zip(&stretch.cells).map(checked).collect()
    }

    fn arguments(&mut self, plan: &Plan, stretch: &Stretch) -> Values {
        let mut values = self.values(plan, stretch);
        for (value, &(line, field)) in values.iter_mut().zip(&stretch.cells) {
            let mistake =
                || Diagnostic::error(format!("This cell needs a value of {}.", self.glossary[stretch.type_id].name));
            self.report
                .extend(value.take_if(|it| it.is_null()).map(|_| mistake().at(plan.table.place_in(line, field))));
        }
        values
    }

    fn fill(&mut self, plan: &Plan, filling: &Filling, keys: &[Values]) {
        let (table, symbol, glossary) = (plan.table, filling.symbol, self.glossary);
        let header_of = |&field: &usize| table.place_in(table.heading_line(), field);
        let mut headers: Vec<Place> = filling.fields.iter().map(header_of).collect();
        headers.extend(headers.is_empty().then(|| header_of(&table.fields().start)));
        let blank = filling.default.clone().or(glossary[symbol].is_optional.then_some(Value::Null));
        self.defaults[symbol.0] = blank.clone().map(|value| (value, headers[0])).or(self.defaults[symbol.0].take());
        if filling.is_list {
            return self.fill_from_lists(plan, filling, keys, headers);
        }
        let headings = plan.heading_stretch(filling, glossary).map(|it| self.arguments(plan, &it)).unwrap_or_default();
        self.report.extend(repeated_heading(plan, filling, &headings).filter(|_| filling.margin.is_none()));
        let is_listing = filling.fields.is_empty() && filling.arguments.iter().all(Option::is_some);
        let stretch = if is_listing { listing(plan) } else { plan.value_stretch(filling, glossary) };
        let values =
            if is_listing { vec![Some(Value::Bool(true)); plan.records.len()] } else { self.values(plan, &stretch) };
        let (mut facts, width) = (Vec::new(), filling.fields.len().max(1));
        for (index, (value, &(line, field))) in values.into_iter().zip(&stretch.cells).enumerate() {
            let argument = |key: &Option<usize>| {
                key.map_or_else(|| &headings[index % width], |key| &keys[key][index / width]).as_ref()
            };
            let arguments: Option<Vec<&Value>> = filling.arguments.iter().map(argument).collect();
            let (entry, place) = (arguments.and_then(|it| glossary.entry(symbol, it)), table.place_in(line, field));
            let Some((entry, value)) = entry.zip(value) else {
                self.damaged[symbol.0] = true;
                continue;
            };
            match value {
                Value::Null if glossary[symbol].is_relation => {
                    self.blanks[symbol.0].push(Fact { entry, value: Value::Bool(false), place })
                }
                Value::Null if let Some(value) = blank.clone() => facts.push(Fact { entry, value, place }),
                Value::Null => self.note_empty(symbol, entry, place),
                value => facts.push(Fact { entry, value, place }),
            }
        }
        filling.is_mirrored.then(|| mirror(glossary, symbol, &mut facts));
        let data = self.data[symbol.0].get_or_insert_default();
        data.headers.append(&mut headers);
        data.facts.append(&mut facts);
    }

    fn fill_from_lists(&mut self, plan: &Plan, filling: &Filling, keys: &[Values], headers: Vec<Place>) {
        let (glossary, symbol, mut facts) = (self.glossary, filling.symbol, Vec::new());
        let Some((type_id, items)) = plan.items(filling, glossary) else { return };
        for (record, text, value) in items {
            let place = plan.table.place_in(plan.records[record], filling.fields[0]);
            let argument = |key: &Option<usize>| key.map_or(&value, |key| &keys[key][record]).as_ref();
            let arguments: Option<Vec<&Value>> = filling.arguments.iter().map(argument).collect();
            facts.extend(arguments.and_then(|it| glossary.entry(symbol, it)).map(|entry| Fact {
                entry,
                value: Value::Bool(true),
                place,
            }));
            if value.as_ref().is_none_or(|it| !glossary[type_id].contains(it)) {
                self.report.push(self.outside_type(text, value, &glossary[type_id]).at(place));
            }
        }
        let data = self.data[symbol.0].get_or_insert_default();
        data.headers.extend(headers);
        data.facts.append(&mut facts);
    }

    fn note_empty(&mut self, symbol: SymbolId, entry: usize, place: Place) {
        let (glossary, declared) = (self.glossary, &self.glossary[symbol]);
        let type_cell = Place { column: declared.place.column + 1, ..declared.place };
        let steps = vec![(type_cell, Fix::Replace(format!("{} or null", glossary[declared.result].name)))];
        let mistake = Diagnostic::error(format!("\"{}\" is empty.", glossary.entry_name(symbol, entry))).at(place);
        let fix = Fix::Several { label: "Allow empty cells".to_owned(), steps };
        self.report.push(mistake.hint("Fill it in. If it may be empty, totals leave it out.").fix(fix));
        self.damaged[symbol.0] = true;
    }
}

fn mirror(glossary: &Glossary, symbol: SymbolId, facts: &mut [Fact]) {
    let known: FxHashMap<usize, Fact> =
        facts.iter().filter(|it| !it.value.is_null()).map(|it| (it.entry, it.clone())).collect();
    for fact in facts.iter_mut().filter(|it| it.value.is_null()) {
        let other = glossary.entry(symbol, glossary.entry_arguments(symbol, fact.entry).iter().rev());
        other
            .and_then(|it| known.get(&it))
            .into_iter()
            .for_each(|other| *fact = Fact { entry: fact.entry, ..other.clone() });
    }
}

/// A heading that comes twice would have its columns run together.
fn repeated_heading(plan: &Plan, filling: &Filling, headings: &Values) -> Option<Diagnostic> {
    let mut seen = FxHashSet::default();
    let (heading, &field) = headings.iter().zip(&filling.fields).find(|(it, _)| it.is_some() && !seen.insert(*it))?;
    let mistake = Diagnostic::error(format!("Two columns are headed {}.", heading.as_ref()?));
    Some(
        mistake
            .at(plan.table.place_in(plan.table.heading_line(), field))
            .hint("Give each a heading of its own, such as Mon AM."),
    )
}

/// The first cell of each record.
fn listing(plan: &Plan) -> Stretch {
    let cells = plan.records.iter().map(|&line| (line, plan.table.fields().start)).collect();
    Stretch { cells, type_id: TypeId::BOOLEAN }
}

/// Records that disagree are a mistake of their own. Those that agree would be counted once, without a word.
fn repeated_record(plan: &Plan, keys: &[Values]) -> Option<Diagnostic> {
    let (mut seen, field) = (FxHashMap::default(), plan.keys.first()?.field?);
    plan.records.iter().enumerate().find_map(|(index, &line)| {
        let key: Vec<&Value> = keys.iter().map(|values| values[index].as_ref()).collect::<Option<_>>()?;
        let name = key.iter().map(ToString::to_string).collect::<Vec<_>>();
        let first = seen.insert(key, line)?;
        let is_same = |field: &usize| plan.table.cell_in(first, *field).text == plan.table.cell_in(line, *field).text;
        let warning = Diagnostic::warning(format!("{} is listed twice, and counts once.", name.join(" / ")));
        plan.fillings
            .iter()
            .flat_map(|it| &it.fields)
            .all(is_same)
            .then(|| warning.at(plan.table.place_in(line, field)))
    })
}
