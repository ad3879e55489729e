//! Things with a start and an end, on lanes along a time line.

use super::label;
use crate::evaluate::{Evaluator, Reader, Rejection};
use crate::language::typed::{Aggregate, Entry, Expression, Function, Kind, Model, Operator, Solution, SymbolId, Type};
use crate::present::report::tint;
use crate::values::{Base, Temporal, Value};

const MOST_STARTS_TRIED: usize = 20_000;

#[derive(Clone, Debug)]
pub struct Gantt {
    pub title: String,
    pub lanes: Vec<(String, Vec<Bar>)>,
}

#[derive(Clone, Debug)]
pub struct Bar {
    pub name: String,
    pub start: Value,
    pub end: Value,
    /// RGB.
    pub tint: u32,
    /// The start, if the plan decides it.
    pub entry: Option<Entry>,
}

impl Bar {
    pub fn span(&self) -> [f64; 2] {
        [&self.start, &self.end].map(|it| it.magnitude().map_or(0.0, |it| it.to_f64()))
    }

    /// The start that is about this much later, if its type has one. A time goes by five minutes.
    pub fn moved_by(&self, shift: f64, starts: &Type) -> Option<Value> {
        let wanted = self.span()[0] + shift;
        let distance = |it: &Value| it.magnitude().map_or(f64::MAX, |it| (it.to_f64() - wanted).abs());
        if starts.size().is_some_and(|size| size <= MOST_STARTS_TRIED) {
            return starts.values().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        }
        let moved = match self.start {
            Value::Temporal(Temporal::Date, _) => Value::Temporal(Temporal::Date, (wanted.round() as i64).into()),
            Value::Temporal(kind, _) => Value::Temporal(kind, ((wanted / 300.0).round() as i64 * 300).into()),
            _ => (wanted.round() as i64).into(),
        };
        Some(moved).filter(|it| starts.contains(it))
    }
}

impl Gantt {
    pub fn bars(&self) -> impl Iterator<Item = &Bar> {
        self.lanes.iter().flat_map(|(_, bars)| bars)
    }

    /// From the first start to the last end.
    pub fn span(&self) -> [f64; 2] {
        let [first, last] =
            self.bars().map(Bar::span).fold([f64::MAX, f64::MIN], |[a, b], [start, end]| [a.min(start), b.max(end)]);
        [first, last.max(first + 1.0)]
    }

    /// About this many round moments along it, each with its label.
    pub fn ticks(&self, count: usize) -> Vec<(f64, String)> {
        let ([first, last], kind) = (self.span(), self.bars().next().map(|bar| bar.start.clone()));
        let is_clock = matches!(kind, Some(Value::Temporal(kind, _)) if kind != Temporal::Date);
        let decimal = (0..15).flat_map(|power| [1, 2, 5].map(|it| it * 10_i64.pow(power)));
        let steps =
            [60, 300, 900, 1800, 3600, 7200, 21_600, 86_400, 604_800].into_iter().filter(|_| is_clock).chain(decimal);
        let step = { steps }.find(|&step| (last - first) / step as f64 <= count as f64).unwrap_or(1);
        let moments = ((first / step as f64).ceil() as i64..)
            .map(|it| it * step)
            .take_while(|&it| it as f64 <= last)
            .take(count + 1);
        let value = |moment: i64| {
            if let Some(Value::Temporal(kind, _)) = kind { Value::Temporal(kind, moment.into()) } else { moment.into() }
        };
        moments.map(|moment| (moment as f64, label(&value(moment)))).collect()
    }
}

/// A chart for each `no overlap`, with a lane for each row that it holds for. With none, a lane for each thing that has an end.
pub(super) fn all(model: &Model, evaluator: &Evaluator, solution: &Solution) -> Result<Vec<Gantt>, Rejection> {
    let (reader, mut charts) = (evaluator.reader(solution), Vec::new());
    for table in model.tables.iter().filter(|table| table.policy.demands()) {
        let mut totals = Vec::new();
        for output in &table.outputs {
            output.header.walk(&mut |part| {
                totals.extend(
                    matches!(&*part.kind, Kind::Total(it, _) if it.aggregate == Aggregate::NoOverlap).then_some(part),
                )
            });
        }
        let Some(Kind::Total(total, parts)) = totals.first().map(|it| &*it.kind) else { continue };
        let mut lanes = Vec::new();
        reader.for_each_combination(Vec::new(), &table.variables, Vec::new(), &mut |outer| {
            let mut bars = Vec::new();
            reader.for_each_item(total, parts, outer, &mut |values, terms| {
                bars.push(bar(model, &reader, parts, (values, total.first), terms))
            })?;
            lanes.push((outer.iter().map(label).collect::<Vec<_>>().join(" · "), bars));
            Ok(())
        })?;
        charts.push(Gantt {
            title: table.variables.first().map_or("Time line".to_owned(), |it| format!("Time line by {}", it.name)),
            lanes,
        });
    }
    if charts.is_empty() {
        charts.extend(by_thing(model, &reader)?);
    }
    charts.retain(|chart| chart.bars().next().is_some());
    Ok(charts)
}

/// Bars of one kind, such as the steps of one order, share a colour.
fn bar(
    model: &Model,
    reader: &Reader,
    parts: &[Expression],
    (values, first): (&[Value], usize),
    terms: &[Value],
) -> Bar {
    let (glossary, own) = (&model.glossary, &values[first..]);
    let start = parts[1]
        .application()
        .and_then(|(symbol, arguments)| Some((symbol, reader.entry(symbol, arguments, values).ok()??)));
    let is_kind = |it: &SymbolId| {
        let is_alike = start.is_some_and(|(start, _)| glossary[start].arguments == glossary[*it].arguments);
        is_alike
            && glossary[glossary[*it].result].base == Base::Text
            && !parts[0].symbols().contains(it)
            && glossary[glossary[*it].result].size().is_some()
    };
    let kind = start
        .zip(glossary.symbol_ids().find(is_kind))
        .and_then(|((_, entry), it)| glossary[glossary[it].result].position(&reader.solution.value(it, entry)));
    let category = kind.or_else(|| glossary[*glossary[start?.0].arguments.first()?].position(own.first()?));
    let name = own.iter().map(label).collect::<Vec<_>>().join(" · ");
    Bar {
        name,
        start: terms[0].clone(),
        end: terms[1].clone(),
        tint: tint(category.unwrap_or(0), &Value::Null),
        entry: start,
    }
}

/// A start is an open number or moment to which some rule adds data about the same thing, to define or to test an end.
fn by_thing(model: &Model, reader: &Reader) -> Result<Option<Gantt>, Rejection> {
    let (glossary, open, mut found) = (&model.glossary, model.open_symbols(), None);
    let is_sum = |kind: &Kind| match kind {
        Kind::Arithmetic(operator, ..) => *operator == Operator::Add,
        Kind::Call(Function::Reckon(how), _) => how.operator == Operator::Add,
        _ => false,
    };
    for (table, cell) in model
        .tables
        .iter()
        .flat_map(|it| it.rows.iter().flat_map(move |row| it.expressions_of(row).map(move |cell| (it, cell))))
    {
        cell.walk_outside_totals(&mut |part| {
            let operands: Vec<&Expression> =
                part.operands().filter(|_| is_sum(&part.kind) && found.is_none()).collect();
            let [start, length] = operands[..] else { return };
            let Some((symbol, [argument])) = start.application().filter(|(symbol, _)| open.contains(symbol)) else {
                return;
            };
            let is_own = |index: &usize| {
                *index < table.variables.len()
                    && length.variables() == [*index]
                    && !length.symbols().contains(&symbol)
                    && !length.symbols().is_empty()
            };
            found = argument.variable().filter(is_own).map(|index| (symbol, index, part, &table.variables));
        });
    }
    let Some((symbol, index, end, variables)) = found else { return Ok(None) };
    let mut lanes = Vec::new();
    for thing in glossary[variables[index].type_id].values() {
        let values = vec![thing.clone(); index + 1];
        let Some((entry, end)) =
            glossary.entry(symbol, [&thing]).zip(reader.value(end, &values)?.filter(|it| !it.is_null()))
        else {
            continue;
        };
        let bar = Bar {
            name: label(&thing),
            start: reader.solution.value(symbol, entry),
            end,
            tint: tint(0, &Value::Null),
            entry: Some((symbol, entry)),
        };
        lanes.push((label(&thing), vec![bar]));
    }
    lanes.sort_by(|one, other| one.1[0].start.cmp(&other.1[0].start));
    Ok(Some(Gantt { title: format!("Time line by {}", glossary[variables[index].type_id].name), lanes }))
}
