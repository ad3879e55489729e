//! Which values to try for a symbol that may hold any text.

use petgraph::unionfind::UnionFind;

use super::{Base, Builtin, Column, Expression, Function, Kind, Model, RuleTable, SymbolId, TypeId, ValueSet};
use crate::values::Value;

/// Stands for every text that no table mentions.
pub const ANYTHING_ELSE: &str = "anything else";
/// Texts that no table mentions differ only from each other, so a few of them stand for all.
const MOST_UNMENTIONED: usize = 50;

type Meeting<'a> = (&'a RuleTable, &'a Expression, &'a Expression);

/// What a model does with texts, looked into once for all its symbols.
pub struct OpenTexts<'a> {
    model: &'a Model,
    columns: Vec<Vec<Column<'a>>>,
    meetings: Vec<Meeting<'a>>,
    /// The symbols that meet, directly or through others.
    groups: UnionFind<usize>,
    /// The expressions other than comparisons that tell of a text.
    notable: Vec<&'a Expression>,
    /// Symbols, each with a function whose result it is compared with or set to.
    unforeseeable: Vec<(SymbolId, &'a Expression)>,
}

impl<'a> OpenTexts<'a> {
    pub fn of(model: &'a Model) -> Self {
        let (meetings, mut groups, mut notable) =
            (model.meetings(), UnionFind::new(model.glossary.symbols.len()), Vec::new());
        for (_, left, right) in &meetings {
            if let (Some((left, _)), Some((right, _))) = (left.application(), right.application()) {
                groups.union(left.0, right.0);
            }
        }
        model.for_each_expression(&mut |_, part| {
            let applies = matches!(part.application(), Some((_, [_, ..])));
            let is_notable =
                matches!(*part.kind, Kind::Quantified(..) | Kind::Total(..) | Kind::Call(Function::Join, _));
            notable.extend((applies || is_notable).then_some(part));
        });
        let is_unforeseeable = |it: &Expression| match &*it.kind {
            Kind::Call(Function::Join, _) => {
                let mut has_function = false;
                it.walk(&mut |part| has_function |= worked_out_text(part).is_some());
                has_function
            }
            _ => worked_out_text(it).is_some_and(|id| model.glossary[id].domain == super::Domain::AnyText),
        };
        let pairs = meetings.iter().flat_map(|&(_, left, right)| [(left, right), (right, left)]);
        let unforeseeable = pairs
            .filter_map(|(one, other)| Some((one.application()?.0, other)))
            .filter(|it| is_unforeseeable(it.1))
            .collect();
        Self { model, columns: model.defining_columns(), meetings, groups, notable, unforeseeable }
    }

    /// A function whose result the symbol is compared with or set to. No list of texts to try can foresee that.
    pub fn unforeseeable(&self, symbol: SymbolId) -> Option<&'a Expression> {
        self.unforeseeable.iter().find(|it| self.groups.equiv(symbol.0, it.0.0)).map(|it| it.1)
    }

    /// The texts that `symbol` can be compared with, followed by stand-ins for every other text.
    pub fn to_try(&self, symbol: SymbolId) -> ValueSet {
        let Self { model, columns, meetings, groups, .. } = self;
        let (glossary, is_related) = (&model.glossary, &|other: SymbolId| groups.equiv(symbol.0, other.0));
        let mut texts = ValueSet::default();
        for (table, left, right) in meetings {
            for (one, other) in [(left, right), (right, left)] {
                if one.application().is_some_and(|(it, _)| is_related(it)) {
                    texts.extend(other.literal().cloned());
                    texts.extend(
                        worked_out_text(other)
                            .into_iter()
                            .map(|it| &glossary[it])
                            .filter(|it| it.base == Base::Text)
                            .flat_map(|it| it.values()),
                    );
                    texts.extend(
                        other
                            .variable()
                            .and_then(|it| table.variables.get(it))
                            .into_iter()
                            .flat_map(|it| glossary[it.type_id].values()),
                    );
                }
            }
        }
        let mut affixes = Vec::new();
        self.notable.iter().for_each(|part| {
            match &*part.kind {
                Kind::Quantified(binder, _)
                    if part.symbols().into_iter().any(is_related)
                        && glossary[binder.variable.type_id].base == Base::Text =>
                {
                    texts.extend(glossary[binder.variable.type_id].values())
                }
                Kind::Total(total, _) if part.symbols().into_iter().any(is_related) => {
                    let types = total.variables.iter().map(|it| &glossary[it.type_id]);
                    texts.extend(types.filter(|it| it.base == Base::Text).flat_map(|it| it.values()))
                }
                Kind::Call(Function::Join, _) if part.symbols().into_iter().any(is_related) => {
                    part.walk(&mut |it| affixes.extend(it.literal().map(Value::to_string)))
                }
                _ => {}
            }
            let Some((applied, arguments)) = part.application() else { return };
            for (argument, &expected) in arguments.iter().zip(&glossary[applied].arguments) {
                if argument.application().is_some_and(|(it, _)| is_related(it)) {
                    texts.extend(glossary[expected].values());
                }
            }
        });
        let mut open_entries = 0;
        for other in glossary.symbol_ids().filter(|&other| is_related(other)) {
            let result = &glossary[glossary[other].result];
            texts.extend(result.values().take(if result.base == Base::Text { usize::MAX } else { 0 }));
            texts.extend(model.data[other.0].iter().flat_map(|data| &data.facts).map(|fact| fact.value.clone()));
            texts.extend(model.settings.iter().filter(|it| it.symbol == other).map(|it| it.value.clone()));
            texts.extend(columns[other.0].iter().filter_map(|column| column.output().default.clone()));
            if result.size().is_none() && model.data[other.0].is_none() && columns[other.0].is_empty() {
                open_entries += glossary.entry_count(other);
            }
        }
        if !affixes.is_empty() {
            let compared = meetings.iter().flat_map(|(_, left, right)| [left.literal(), right.literal()]).flatten();
            for whole in
                compared.chain(model.settings.iter().map(|it| &it.value)).filter(|it| matches!(it, Value::Text(_)))
            {
                let whole = whole.to_string();
                let core = affixes.iter().fold(&whole[..], |rest, affix| {
                    rest.strip_prefix(affix).or(rest.strip_suffix(affix)).unwrap_or(rest)
                });
                texts.insert(Value::text(core));
            }
        }
        texts.retain(|value| matches!(value, Value::Text(_)));
        texts.insert(Value::text(ANYTHING_ELSE));
        texts.extend(
            (2..=open_entries.min(MOST_UNMENTIONED)).map(|number| Value::text(&format!("{ANYTHING_ELSE} ({number})"))),
        );
        texts
    }
}

impl Model {
    /// Pairs of expressions of which one is compared with, or set to, the other.
    fn meetings(&self) -> Vec<Meeting<'_>> {
        let mut meetings = Vec::new();
        self.for_each_expression(&mut |table, part| {
            if let Kind::Compare(_, left, right) = &*part.kind {
                meetings.push((table, left, right));
            }
        });
        for table in self.tables.iter().filter(|table| table.policy.decides()) {
            for (output, value) in table.rows.iter().flat_map(|row| table.outputs.iter().zip(&row.outputs)) {
                meetings.extend(value.as_ref().map(|value| (table, &output.header, value)));
            }
        }
        let pairs = |(table, left, right)| {
            outcomes(left)
                .into_iter()
                .flat_map(move |left| outcomes(right).into_iter().map(move |right| (table, left, right)))
        };
        meetings.into_iter().flat_map(pairs).collect()
    }

    fn for_each_expression<'a>(&'a self, visit: &mut impl FnMut(&'a RuleTable, &'a Expression)) {
        for table in &self.tables {
            for expression in table.rows.iter().flat_map(|row| table.expressions_of(row)) {
                expression.walk(&mut |part| visit(table, part));
            }
        }
    }
}

/// The expression, or the branches that it chooses from.
fn outcomes(expression: &Expression) -> Vec<&Expression> {
    match &*expression.kind {
        Kind::Call(Function::If(_), parts) => parts[1..].iter().flat_map(outcomes).collect(),
        _ => vec![expression],
    }
}

/// The type of the texts that a function or a total gives.
fn worked_out_text(expression: &Expression) -> Option<TypeId> {
    match &*expression.kind {
        Kind::Call(Function::Builtin(Builtin::DayOfWeek, _), _) => Some(TypeId::WEEKDAY),
        Kind::Call(Function::Builtin(Builtin::Along(id, _), _), _) => Some(*id),
        Kind::Call(Function::Builtin(Builtin::Rank(_), _), _) => None,
        Kind::Call(Function::Builtin(_, bases), _) if bases.result == Base::Text => Some(TypeId::TEXT),
        Kind::Feel(formula, _) if formula.result == Some(Base::Text) => Some(TypeId::TEXT),
        Kind::Total(total, _) if matches!(total.aggregate, super::Aggregate::Least | super::Aggregate::Greatest) => {
            Some(total.term_type)
        }
        _ => None,
    }
}
