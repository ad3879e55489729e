//! Lets rules give way: all that may, as little as possible, or one limit by one unit.

use std::collections::BTreeSet;
use std::ops::Bound;

use crate::document::{Place, Policy, TableId};
use crate::evaluate::Limit;
use crate::language::typed::{
    Aggregate, Base, Comparison, Direction, Domain, Expression, Function, Goal, Kind, Model, Objective, Operator,
    Output, Row, RuleTable, SymbolId, TypeId, Variable,
};
use crate::values::{Number, Value};

/// The range of a value that is worked out, such as a stock of 0 or more, becomes a rule that a plan can be seen to break.
pub fn with_ranges_as_rules(model: &Model) -> Model {
    let (columns, mut loose) = (model.defining_columns(), model.clone());
    for symbol in model.glossary.symbol_ids().filter(|it| !columns[it.0].is_empty() && !model.glossary[*it].is_list) {
        if let Some(rule) = range_rule(model, symbol) {
            loose.glossary.symbols[symbol.0].result =
                TypeId::of_base(model.glossary[model.glossary[symbol].result].base);
            loose.tables.push(rule);
        }
    }
    loose
}

fn range_rule(model: &Model, symbol: SymbolId) -> Option<RuleTable> {
    let (glossary, result) = (&model.glossary, &model.glossary[model.glossary[symbol].result]);
    let place = result.place.filter(|_| result.base.is_numeric())?;
    let (low, high) = match &result.domain {
        Domain::Span(first, last) => (Bound::Included(Number::from(*first)), Bound::Included(Number::from(*last))),
        Domain::Interval(low, high) => (low.clone(), high.clone()),
        _ => return None,
    };
    let variable = |&type_id: &TypeId| Variable { name: glossary[type_id].name.clone(), type_id, place };
    let variables: Vec<Variable> = glossary[symbol].arguments.iter().map(variable).collect();
    let at = |kind| Expression::new(kind, place, 0..0);
    let header = at(Kind::Apply(symbol, (0..variables.len()).map(|index| at(Kind::Variable(index))).collect()));
    let compared = |comparison, value: Value| at(Kind::Compare(comparison, header.clone(), Expression::of(value)));
    let test = |(bound, closed, open): (Bound<Number>, _, _)| match bound {
        Bound::Included(end) => Some(compared(closed, end.into())),
        Bound::Excluded(end) => Some(compared(open, end.into())),
        Bound::Unbounded => None,
    };
    let ends = [(low, Comparison::AtLeast, Comparison::Greater), (high, Comparison::AtMost, Comparison::Less)];
    let tests = Some(ends.into_iter().filter_map(test).collect::<Vec<_>>()).filter(|tests| !tests.is_empty())?;
    let row = Row::new(
        Place { column: 0, ..place },
        vec![compared(Comparison::NotEqual, Value::Null)],
        vec![Some(at(Kind::And(tests)))],
    );
    Some(RuleTable {
        id: place.table,
        title: format!("The range of {}", glossary[symbol].name),
        policy: Policy::Constraint,
        is_standard: false,
        variables,
        inputs: Vec::new(),
        outputs: vec![Output { header, default: None }],
        rows: vec![row],
    })
}

/// The rules without which a plan makes no sense: one thing at a time, each in its own place, one whole trip.
pub fn usually_firm(model: &Model) -> BTreeSet<TableId> {
    let is_structure = |cell: &Expression| {
        let mut found = false;
        cell.walk(&mut |part| {
            let Kind::Total(total, _) = &*part.kind else { return };
            found |= matches!(total.aggregate, Aggregate::AllDifferent | Aggregate::NoOverlap | Aggregate::RoundTrip);
        });
        found
    };
    let is_firm = |table: &&RuleTable| table.rows.iter().flat_map(|row| row.outputs.iter().flatten()).any(is_structure);
    model
        .tables
        .iter()
        .filter(|table| table.policy == Policy::Constraint)
        .filter(is_firm)
        .map(|table| table.id)
        .collect()
}

/// The model whose best solution breaks the fewest rules. Among those, a limit gives before any other rule does, and
/// by as little as it can. The model's own goals come last. What was asked with the request stays firm.
pub fn closest(model: &Model, firm: &BTreeSet<TableId>) -> Model {
    let gives = |table: &RuleTable| {
        table.policy == Policy::Constraint && !firm.contains(&table.id) && table.id != Place::REQUEST.table
    };
    let (open, [mut breaches, mut others, mut shortfalls]) = (model.open_symbols(), [const { Vec::new() }; 3]);
    for (table, row) in
        model.tables.iter().filter(|it| gives(it)).flat_map(|it| it.rows.iter().map(move |row| (it, row)))
    {
        let weighed = |test: &Expression, weight| {
            table.broken_weight(&Row { outputs: vec![Some(test.clone())], weight, ..row.clone() })
        };
        let tests: Vec<&Expression> = row.outputs.iter().flatten().flat_map(Expression::conjuncts).collect();
        let measured = |test| model.measured(test, &table.variables, &open);
        let are_others: Vec<Expression> =
            tests.iter().filter(|it| measured(it).is_none_or(|it| !it.is_limit)).map(|&it| it.clone()).collect();
        breaches.push(table.broken_weight(row));
        others.extend((!are_others.is_empty()).then(|| weighed(&Expression::unwritten(Kind::And(are_others)), None)));
        shortfalls.extend(tests.iter().filter_map(|test| Some(weighed(test, Some(measured(test)?.shortfall())))));
    }
    others.retain(|_| !shortfalls.is_empty());
    let level = |(noun, parts): (_, Vec<Expression>)| {
        let sum = (!parts.is_empty()).then(|| Expression::unwritten(Kind::Broken(None, parts)))?;
        Some(Objective { counts: Some(noun), ..Objective::new(Direction::Minimize, sum, Base::Real) })
    };
    let levels = [("broken rule", breaches), ("broken condition", others), ("missing unit", shortfalls)];
    let levels: Vec<Objective> = levels.into_iter().filter_map(level).chain(model.levels()).collect();
    let tables = model.tables.iter().filter(|table| !gives(table)).cloned().collect();
    Model { tables, goal: if levels.is_empty() { Goal::default() } else { Goal::Optimize(levels) }, ..model.clone() }
}

/// The model with one more allowed, or one less needed, for just this limit.
pub fn eased(model: &Model, limit: &Limit) -> Model {
    let is_own = |(index, (_, value)): (usize, &(String, Value))| {
        Expression::unwritten(Kind::Compare(
            Comparison::Equal,
            Expression::unwritten(Kind::Variable(index)),
            Expression::of(value.clone()),
        ))
    };
    let is_it = Expression::unwritten(Kind::And(limit.values.iter().enumerate().map(is_own).collect()));
    let step = Expression::unwritten(Kind::Call(
        Function::If(Base::Int),
        vec![is_it, Expression::of(1.into()), Expression::of(0.into())],
    ));
    let operator = if limit.comparison == Comparison::AtMost { Operator::Add } else { Operator::Subtract };
    let ease = |test: &Expression| match &*test.kind {
        Kind::Compare(comparison, subject, bound) if test.place == limit.place && *comparison == limit.comparison => {
            let bound = Expression::new(Kind::Arithmetic(operator, bound.clone(), step.clone()), test.place, 0..0);
            Expression::new(Kind::Compare(*comparison, subject.clone(), bound), test.place, 0..0)
        }
        _ => test.clone(),
    };
    let mut model = model.clone();
    for table in model.tables.iter_mut().filter(|table| table.id == limit.place.table && table.title == limit.table) {
        let rows = table.rows.iter_mut().filter(|row| row.place.row == limit.place.row);
        for cell in rows.flat_map(|row| row.outputs.iter_mut().flatten()) {
            *cell = Expression::new(Kind::And(cell.conjuncts().into_iter().map(ease).collect()), cell.place, 0..0);
        }
    }
    model
}

/// The model with two of its levels before the others, and the second perhaps no worse than a bound.
pub fn led_by(model: &Model, order: [usize; 2], bound: Option<&Number>) -> Model {
    let levels = model.levels();
    let rest = (0..levels.len()).filter(|it| !order.contains(it));
    let goal = Goal::Optimize(order.into_iter().chain(rest).map(|it| levels[it].clone()).collect());
    let (mut model, second) = (Model { goal, ..model.clone() }, &levels[order[1]]);
    if let Some(bound) = bound {
        let within = if second.direction == Direction::Minimize { Comparison::AtMost } else { Comparison::AtLeast };
        let test = Kind::Compare(within, second.expression.clone(), Expression::of(bound.clone().into()));
        model.tables.push(RuleTable::requirement("the second goal is within its bound", Expression::unwritten(test)));
    }
    model
}
