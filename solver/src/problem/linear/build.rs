//! Writes logic and choices as rows, with a further column for each term that needs one.
//!
//! Such a column is tied to its term only from the side that matters. A penalty may be overstated, for instance, since
//! no good solution will.

use std::rc::Rc;

use cdmn_model::Number;

use super::{Column, Extra, Form, LinearProblem, Literal, Row, Span};
use crate::problem::structure::Task;
use crate::problem::{Domain, Global, Node, Relation, Rewritten, Signed, Term, Terms};

/// What may not happen to a term's column.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Needs {
    not_under: bool,
    not_over: bool,
}

impl Needs {
    pub const LEAST: Self = Self { not_under: false, not_over: false };
    /// Every column follows from the variables, so no solution is met twice.
    pub const EXACT: Self = Self { not_under: true, not_over: true };
    const NOT_UNDER: Self = Self { not_under: true, not_over: false };
    const NOT_OVER: Self = Self { not_under: false, not_over: true };

    fn flipped_if(self, is_flipped: bool) -> Self {
        if is_flipped { Self { not_under: self.not_over, not_over: self.not_under } } else { self }
    }

    fn with(self, other: Self) -> Self {
        Self { not_under: self.not_under || other.not_under, not_over: self.not_over || other.not_over }
    }

    fn without(self, other: Self) -> Self {
        Self { not_under: self.not_under && !other.not_under, not_over: self.not_over && !other.not_over }
    }
}

struct Builder<'a> {
    terms: &'a Terms,
    always: Needs,
    /// With the needs that have been met.
    forms: Vec<Option<(Rc<Form>, Needs)>>,
    /// For a truth variable, the constraint by which it is one of a choice.
    choices: Vec<Option<usize>>,
    literals: Vec<Option<Literal>>,
    columns: Vec<Column>,
    rows: Vec<Row>,
    extras: Vec<Extra>,
}

impl LinearProblem {
    /// `None` when stopped, or when unknowns are divided, or smooth ones multiplied.
    pub fn new(source: Rewritten, always: Needs, is_over: &dyn Fn() -> bool) -> Option<Self> {
        let (problem, terms) = (&source.problem, &source.problem.terms);
        let mut builder = Builder {
            terms,
            always,
            forms: vec![None; terms.count()],
            choices: vec![None; terms.count()],
            literals: vec![None; terms.count()],
            columns: Vec::new(),
            rows: Vec::new(),
            extras: Vec::new(),
        };
        let mut variable_columns = vec![None; terms.variables().len()];
        for term in terms.reachable(problem.roots().chain(problem.globals.iter().flat_map(Global::terms))) {
            if let Some(index) = terms.variable_index(term) {
                variable_columns[index] = Some(builder.variable(term)?);
            }
        }
        problem.constraints.iter().enumerate().for_each(|(index, it)| builder.note_choice(it.term, index));
        problem.constraints.iter().try_for_each(|it| builder.require(it.term).filter(|_| !is_over()))?;
        problem.globals.iter().try_for_each(|global| builder.global(global))?;
        let objective = (*builder.form(problem.objective.unwrap_or(Term::ZERO), Needs::NOT_UNDER)?).clone().tidied();
        let Builder { columns, rows, extras, .. } = builder;
        Some(Self { source, columns, rows, extras, objective, variable_columns })
    }
}

impl Builder<'_> {
    fn binary(&mut self, meaning: Option<Signed>) -> Literal {
        let sign = |holds: bool| Number::from(if holds { 1 } else { -1 });
        let meaning = meaning.map(|(term, holds)| (term, sign(holds), i64::from(!holds).into()));
        self.columns.push(Column { low: Some(Number::ZERO), high: Some(Number::ONE), is_whole: true, meaning });
        Literal { column: self.columns.len() - 1, holds: true }
    }

    /// A column with the term's bounds, counted in the term's steps.
    fn column_for(&mut self, term: Term, step: Option<&Number>) -> Option<Form> {
        let (bounds, unit) = (self.terms.bounds(term), step.filter(|step| !step.is_zero()).unwrap_or(&Number::ONE));
        let per_unit = Number::ONE.divide(unit)?;
        let end = |end: &Option<Number>, round: fn(&Number) -> Number| {
            end.as_ref().map(|end| if step.is_some() { round(&(end * &per_unit)) } else { end.clone() })
        };
        let (low, high) = (end(&bounds.low, Number::floor), end(&bounds.high, Number::ceil));
        self.columns.push(Column {
            low,
            high,
            is_whole: step.is_some(),
            meaning: Some((term, per_unit, Number::ZERO)),
        });
        Some(Form::column(self.columns.len() - 1).times(unit))
    }

    fn variable(&mut self, term: Term) -> Option<usize> {
        let form = match self.terms.domain(term)? {
            Domain::Choice(_) => return None,
            Domain::Truth | Domain::Whole(..) => self.column_for(term, Some(&Number::ONE))?,
            Domain::Real(..) => self.column_for(term, None)?,
        };
        self.forms[term.index()] = Some((form.into(), Needs::EXACT));
        Some(self.columns.len() - 1)
    }

    fn note_choice(&mut self, constraint: Term, index: usize) {
        let terms = self.terms;
        if let Node::Compare(body, Relation::Equal, limit) = terms.node(constraint)
            && let Node::Sum(parts, _) = terms.node(*body)
            && *limit == Number::ONE
            && parts.iter().all(|(part, factor)| *factor == Number::ONE && terms.domain(*part) == Some(&Domain::Truth))
        {
            parts.iter().for_each(|(part, _)| _ = self.choices[part.index()].get_or_insert(index));
        }
    }

    fn row(&mut self, form: Form, is_equation: bool) {
        self.rows.push(Row { form: form.tidied(), is_equation, conditions: Vec::new(), reach: [None, None] });
    }

    /// Demands that the form, which is never above `most`, is at most 0 wherever the conditions hold.
    fn row_if(&mut self, conditions: &[Literal], form: Form, most: Option<Number>) {
        self.rows.push(Row {
            form: form.tidied(),
            is_equation: false,
            conditions: conditions.into(),
            reach: [None, most],
        });
    }

    /// Demands that a comparison holds, or that it fails, wherever the conditions hold.
    fn compare_if(
        &mut self,
        conditions: &[Literal],
        body: Term,
        relation: Relation,
        limit: &Number,
        holds: bool,
    ) -> Option<()> {
        let bounds = self.terms.bounds(body);
        let beyond = |end: &Option<Number>| end.as_ref().map(|end| end - limit);
        if relation == Relation::Equal && holds {
            let form = Form::constant(-limit).plus(&Number::ONE, &*self.form(body, Needs::EXACT)?).tidied();
            let reach = [beyond(&bounds.low), beyond(&bounds.high)];
            self.rows.push(Row { form, is_equation: true, conditions: conditions.into(), reach });
        } else if relation == Relation::Equal {
            self.differ_if(conditions, body, limit)?;
        } else {
            let is_strict = holds == (relation == Relation::Below);
            let gap = bounds.step.clone().filter(|_| is_strict).unwrap_or(Number::ZERO);
            let sign = Number::from(if holds { 1 } else { -1 });
            let form = self.form(body, Needs::NOT_UNDER.flipped_if(!holds))?;
            let most = beyond(if holds { &bounds.high } else { &bounds.low }).map(|end| &(&end * &sign) + &gap);
            self.row_if(conditions, Form::constant(&gap - &(limit * &sign)).plus(&sign, &form), most);
        }
        Some(())
    }

    fn differ_if(&mut self, conditions: &[Literal], body: Term, limit: &Number) -> Option<()> {
        let bounds = self.terms.bounds(body);
        if bounds.low.as_ref() == Some(limit) {
            return self.compare_if(conditions, body, Relation::AtMost, limit, false);
        } else if bounds.high.as_ref() == Some(limit) {
            return self.compare_if(conditions, body, Relation::Below, limit, true);
        }
        let is_above = self.binary(None);
        self.compare_if(&[is_above], body, Relation::AtMost, limit, false)?;
        self.compare_if(&[conditions, &[is_above.opposite()]].concat(), body, Relation::Below, limit, true)?;
        if self.always == Needs::EXACT {
            self.compare_if(&[is_above.opposite()], body, Relation::AtMost, limit, true)?;
        }
        Some(())
    }

    /// A clause with one comparison needs no column for it: its other literals are that row's conditions.
    fn require(&mut self, term: Term) -> Option<()> {
        let terms = self.terms;
        let mut clause = terms.clause(term);
        let is_comparison = |(atom, _): &Signed| matches!(terms.node(*atom), Node::Compare(..));
        let width = |(atom, _): &Signed| match terms.node(*atom) {
            Node::Compare(body, ..) if let Node::Sum(parts, _) = terms.node(*body) => parts.len(),
            _ => 0,
        };
        let widest = (0..clause.len()).filter(|&at| is_comparison(&clause[at])).max_by_key(|&at| width(&clause[at]));
        if let Some((atom, holds)) = widest.map(|at| clause.swap_remove(at))
            && let Node::Compare(body, relation, limit) = terms.node(atom)
        {
            let unmet = |(atom, holds): Signed| {
                let literal = self.literal(atom, Needs::NOT_OVER.flipped_if(!holds))?;
                Some(if holds { literal.opposite() } else { literal })
            };
            let conditions: Vec<Literal> = clause.into_iter().map(unmet).collect::<Option<_>>()?;
            return self.compare_if(&conditions, *body, *relation, limit, holds);
        }
        let mut lack = Form::constant(Number::ONE);
        for (atom, holds) in clause {
            let form = self.form(atom, Needs::NOT_OVER.flipped_if(!holds))?;
            lack = if holds { lack.minus(&form) } else { lack.minus(&form.opposite()) };
        }
        self.row(lack, false);
        Some(())
    }

    fn literal(&mut self, truth: Term, needs: Needs) -> Option<Literal> {
        let form = self.form(truth, needs)?;
        if let [(column, factor)] = &form.parts[..] {
            return Some(Literal { column: *column, holds: !factor.is_negative() });
        }
        if self.literals[truth.index()].is_none() {
            let literal = self.binary(Some((truth, true)));
            self.row(Form::from(literal).minus(&form), true);
            self.literals[truth.index()] = Some(literal);
        }
        self.literals[truth.index()]
    }

    fn form(&mut self, term: Term, needs: Needs) -> Option<Rc<Form>> {
        let (form, met) = match self.forms[term.index()].clone() {
            Some((form, met)) => (Some(form), met),
            None => (None, Needs::LEAST),
        };
        let new = needs.with(self.always).without(met);
        if new == Needs::LEAST && form.is_some() {
            return form;
        }
        let form = match self.as_sum(term, new)? {
            Some(sum) => sum.into(),
            None => {
                let own = match form {
                    Some(form) => form,
                    None => self.own_column(term)?.into(),
                };
                self.tie(term, &own, new, met == Needs::LEAST)?;
                own
            }
        };
        self.forms[term.index()] = Some((Rc::clone(&form), met.with(new)));
        Some(form)
    }

    /// The form of a term that is a sum of other terms, and so needs no column.
    fn as_sum(&mut self, term: Term, needs: Needs) -> Option<Option<Form>> {
        let terms = self.terms;
        let (multiples, constant) = match terms.node(term) {
            Node::Constant(number) => (Vec::new(), number.clone()),
            Node::Not(operand) => (vec![(*operand, Number::from(-1))], Number::ONE),
            Node::Sum(parts, constant) => (parts.to_vec(), constant.clone()),
            Node::Select(_) if let Some(cases) = terms.constant_cases(term) => (cases, Number::ZERO),
            Node::And(parts) if let Some(ruled_out) = self.within_one_choice(parts) => {
                (ruled_out.into_iter().map(|truth| (truth, Number::from(-1))).collect(), Number::ONE)
            }
            _ => return Some(None),
        };
        let add = |sum: Form, (part, factor): &(Term, Number)| {
            Some(sum.plus(factor, &*self.form(*part, needs.flipped_if(factor.is_negative()))?))
        };
        multiples.iter().try_fold(Form::constant(constant), add).map(Some)
    }

    /// The truths of "none of these", where they are values of one choice.
    fn within_one_choice(&self, parts: &[Term]) -> Option<Vec<Term>> {
        let choice = self.choices[self.terms.atom(parts[0]).0.index()]?;
        let ruled_out = |&part: &Term| match self.terms.atom(part) {
            (truth, false) if self.choices[truth.index()] == Some(choice) => Some(truth),
            _ => None,
        };
        parts.iter().map(ruled_out).collect()
    }

    fn own_column(&mut self, term: Term) -> Option<Form> {
        let terms = self.terms;
        match terms.node(term) {
            // "Any of these" makes a better column than "none of these": it is what the others switch on.
            Node::And(parts) if parts.iter().all(|&part| !terms.atom(part).1) => {
                Some(self.binary(Some((term, false))).opposite().into())
            }
            Node::And(_) | Node::Compare(..) => Some(self.binary(Some((term, true))).into()),
            _ => self.column_for(term, terms.bounds(term).step.as_ref()),
        }
    }

    /// Adds the rows that keep a term's own column from straying.
    fn tie(&mut self, term: Term, own: &Form, needs: Needs, is_first: bool) -> Option<()> {
        let terms = self.terms;
        let literal = || Literal { column: own.parts[0].0, holds: !own.parts[0].1.is_negative() };
        let sides = [(needs.not_under, Needs::NOT_UNDER), (needs.not_over, Needs::NOT_OVER)];
        for side in sides.into_iter().filter_map(|(is_needed, side)| is_needed.then_some(side)) {
            match (terms.node(term), side.not_over) {
                (Node::And(parts), true) => {
                    for &part in parts {
                        let part = self.form(part, side)?;
                        self.row(own.clone().minus(&part), false);
                    }
                }
                (Node::And(parts), false) => {
                    let less = |sum: Form, &part: &Term| Some(sum.minus(&self.form(part, side)?.opposite()));
                    let unexplained = parts.iter().try_fold(own.opposite(), less)?;
                    self.row(unexplained, false);
                }
                (Node::Compare(body, relation, limit), holds) => {
                    let condition = if holds { literal() } else { literal().opposite() };
                    self.compare_if(&[condition], *body, *relation, limit, holds)?;
                }
                (Node::Select(cases), _) => {
                    for &(condition, value) in cases {
                        let condition = self.literal(condition, Needs::NOT_UNDER)?;
                        self.follow_if(&[condition], (term, own), value, side)?;
                    }
                }
                (Node::Greatest(operands), false) => {
                    operands.iter().try_for_each(|&operand| self.follow_if(&[], (term, own), operand, side))?
                }
                (Node::Greatest(operands), true) => self.reach_one_of((term, own), operands)?,
                (Node::Floor(_) | Node::Product(..), _) => {}
                _ => return None,
            }
        }
        match terms.node(term) {
            Node::Floor(operand) if is_first => {
                let fraction = self.form(*operand, Needs::EXACT)?;
                let gap = terms.bounds(*operand).step.as_ref().map_or(Number::ZERO, |it| it.common_step(&Number::ONE));
                self.row(own.clone().minus(&fraction), false);
                self.row(Form::constant(&gap - &Number::ONE).plus(&Number::ONE, &fraction).minus(own), false);
            }
            Node::Product(left, right) if is_first => {
                let in_steps =
                    |it: &mut Self, factor: Term| it.whole_column(factor, terms.bounds(factor).step.as_ref()?);
                let first = in_steps(self, *left)?;
                let second = if left == right { first } else { in_steps(self, *right)? };
                self.extras.push(Extra::Product([own.parts[0].0, first, second]));
            }
            _ => {}
        }
        Some(())
    }

    /// Keeps a term's column on one side of a value, wherever the conditions hold.
    fn follow_if(
        &mut self,
        conditions: &[Literal],
        (term, own): (Term, &Form),
        value: Term,
        side: Needs,
    ) -> Option<()> {
        let (ours, theirs) = (self.terms.bounds(term), self.terms.bounds(value));
        let distance = |high: &Option<Number>, low: &Option<Number>| Some(high.as_ref()? - low.as_ref()?);
        let surplus = own.clone().minus(&*self.form(value, side)?);
        match side.not_over {
            true => self.row_if(conditions, surplus, distance(&ours.high, &theirs.low)),
            false => self.row_if(conditions, surplus.negated(), distance(&theirs.high, &ours.low)),
        }
        Some(())
    }

    fn reach_one_of(&mut self, (term, own): (Term, &Form), operands: &[Term]) -> Option<()> {
        let (bounds, mut lack) = (self.terms.bounds(term), Form::constant(Number::ONE));
        for &operand in operands {
            let is_reached = self.binary(None);
            self.follow_if(&[is_reached], (term, own), operand, Needs::NOT_OVER)?;
            if let (Needs::EXACT, Some(step)) = (self.always, &bounds.step) {
                let shortfall = Form::constant(step.clone()).plus(&Number::ONE, &*self.form(operand, Needs::EXACT)?);
                self.row_if(&[is_reached.opposite()], shortfall.minus(own), Some(step.clone()));
            }
            lack = lack.minus(&is_reached.into());
        }
        self.row(lack, false);
        Some(())
    }

    /// A column that is exactly the term, counted in these steps.
    fn whole_column(&mut self, term: Term, step: &Number) -> Option<usize> {
        let form = self.form(term, Needs::EXACT)?;
        if let [(column, factor)] = &form.parts[..]
            && factor == step
            && form.constant.is_zero()
        {
            return Some(*column);
        }
        let own = self.column_for(term, Some(step).filter(|step| !step.is_zero()).or(Some(&Number::ONE)))?;
        self.row(own.clone().minus(&form), true);
        Some(own.parts[0].0)
    }

    fn global(&mut self, global: &Global) -> Option<()> {
        let spans = |it: &mut Self| global.tasks().iter().map(|task| it.span(task)).collect::<Option<Vec<_>>>();
        let extra = match global {
            Global::AllDifferent { members, exception: None }
                if members.iter().all(|&it| self.terms.bounds(it).is_whole()) =>
            {
                Extra::AllDifferent(
                    members.iter().map(|&it| self.whole_column(it, &Number::ONE)).collect::<Option<_>>()?,
                )
            }
            // The encoding has left their constraints in place.
            Global::AllDifferent { .. } | Global::Routes(_) => return Some(()),
            Global::NoOverlap(_) => Extra::NoOverlap(spans(self)?),
            Global::Cumulative(_, capacity) => Extra::Cumulative(spans(self)?, *capacity),
            Global::Circuit { legs, is_one_round } => {
                let possible = legs.iter().filter(|leg| leg.is_taken != Term::FALSE);
                let legs = possible.map(|leg| Some((leg.from, leg.to, self.literal(leg.is_taken, Needs::EXACT)?)));
                Extra::Circuit { legs: legs.collect::<Option<_>>()?, is_one_round: *is_one_round }
            }
        };
        self.extras.push(extra);
        Some(())
    }

    fn span(&mut self, task: &Task) -> Option<Span> {
        let mut simple = |term: Term| match self.form(term, Needs::EXACT)? {
            form if form.parts.len() <= 1 => Some((*form).clone()),
            _ => self.whole_column(term, &Number::ONE).map(Form::column),
        };
        let (start, length) = (simple(task.start)?, simple(task.length)?);
        let mut end = start.clone().plus(&Number::ONE, &length).tidied();
        if end.parts.len() > 1 {
            let (starts, lengths) = (self.terms.whole_range(task.start)?, self.terms.whole_range(task.length)?);
            let (low, high) = (Some((starts.0 + lengths.0).into()), Some((starts.1 + lengths.1).into()));
            self.columns.push(Column { low, high, is_whole: true, meaning: None });
            let own = Form::column(self.columns.len() - 1);
            self.row(std::mem::replace(&mut end, own.clone()).minus(&own), true);
        }
        let is_sure = task.is_present == Term::TRUE;
        let condition = if is_sure { None } else { Some(self.literal(task.is_present, Needs::EXACT)?) };
        Some(Span { times: [start, length, end], condition, need: task.need })
    }
}
