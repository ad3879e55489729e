//! Writes logic and choices as inequalities, with a further column for each term that needs one.

use std::rc::Rc;

use cdmn_model::Number;

use super::{Column, LinearProblem, Row};
use crate::problem::{Domain, Node, Relation, Rewritten, Term, Terms};

/// Sums of products of numbers this small can't overflow.
const LARGEST: i64 = 1 << 40;

/// Multiples of columns, and a constant.
#[derive(Clone)]
struct Form {
    parts: Vec<(usize, Number)>,
    constant: Number,
}

impl Form {
    fn constant(constant: Number) -> Self {
        Self { parts: Vec::new(), constant }
    }

    fn plus(mut self, factor: &Number, other: &Form) -> Self {
        self.parts.extend(other.parts.iter().map(|(column, own)| (*column, own * factor)));
        self.constant = &self.constant + &(&other.constant * factor);
        self
    }

    fn minus(self, other: &Form) -> Self {
        self.plus(&Number::from(-1), other)
    }

    fn negated(&self) -> Self {
        Self::constant(Number::ZERO).minus(self)
    }

    /// For a truth.
    fn opposite(&self) -> Self {
        Self::constant(Number::ONE).minus(self)
    }

    /// Each column once, with whole factors, and what those were divided by.
    fn whole_parts(mut self, also: &Number) -> Option<(Vec<(usize, i64)>, Number)> {
        self.parts.sort_by_key(|(column, _)| *column);
        let totals = self
            .parts
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().fold(Number::ZERO, |total, (_, factor)| &total + factor)));
        let parts: Vec<_> = totals.filter(|(_, factor)| !factor.is_zero()).collect();
        let step = Some(parts.iter().fold(also.abs(), |step, (_, factor)| step.common_step(factor)))
            .filter(|step| !step.is_zero())
            .unwrap_or(Number::ONE);
        Some((
            parts
                .into_iter()
                .map(|(column, factor)| Some((column, small(&factor.divide(&step)?)?)))
                .collect::<Option<_>>()?,
            step,
        ))
    }
}

fn small(number: &Number) -> Option<i64> {
    number.to_i64().filter(|whole| (-LARGEST..=LARGEST).contains(whole))
}

struct Builder<'a> {
    terms: &'a Terms,
    forms: Vec<Option<Rc<Form>>>,
    columns: Vec<Column>,
    rows: Vec<Row>,
}

impl<'a> LinearProblem<'a> {
    /// `None` when unknowns are multiplied, or when a condition is about a number that has no bounds.
    pub fn new(source: &'a Rewritten, is_over: &dyn Fn() -> bool) -> Option<Self> {
        let (problem, terms) = (&source.problem, &source.problem.terms);
        let mut builder = Builder { terms, forms: vec![None; terms.count()], columns: Vec::new(), rows: Vec::new() };
        let mut variable_columns = vec![None; terms.variables().len()];
        for term in terms.reachable(problem.roots()) {
            if let Node::Variable(index) = terms.node(term) {
                variable_columns[*index] = Some(builder.columns.len());
                builder.variable(term)?;
            }
        }
        problem
            .constraints
            .iter()
            .try_for_each(|constraint| builder.require(constraint.term).filter(|_| !is_over()))?;
        let objective = builder.form(problem.objective.unwrap_or(Term::ZERO))?;
        let (parts, scale) = (*objective).clone().whole_parts(&Number::ZERO)?;
        Some(Self {
            source,
            columns: builder.columns,
            rows: builder.rows,
            objective: parts,
            offset: objective.constant.clone(),
            scale,
            variable_columns,
        })
    }
}

impl Builder<'_> {
    fn column(&mut self, low: Option<i64>, high: Option<i64>, is_whole: bool) -> Form {
        self.columns.push(Column { low, high, is_whole });
        Form { parts: vec![(self.columns.len() - 1, Number::ONE)], constant: Number::ZERO }
    }

    /// A column with the term's bounds, counted in the term's steps.
    fn column_for(&mut self, term: Term, step: Option<&Number>) -> Option<Form> {
        let (bounds, unit) = (self.terms.bounds(term), step.filter(|step| !step.is_zero()).unwrap_or(&Number::ONE));
        let end = |end: &Option<Number>, round: fn(&Number) -> Number| {
            end.as_ref().map_or(Some(None), |end| small(&round(&end.divide(unit)?)).map(Some))
        };
        let column = self.column(end(&bounds.low, Number::floor)?, end(&bounds.high, Number::ceil)?, step.is_some());
        Some(Form::constant(Number::ZERO).plus(unit, &column))
    }

    fn variable(&mut self, term: Term) -> Option<()> {
        let form = match self.terms.domain(term)? {
            Domain::Choice(_) => return None,
            Domain::Truth | Domain::Whole(..) => self.column_for(term, Some(&Number::ONE))?,
            Domain::Real(low, high) => {
                let form = self.column_for(term, None)?;
                low.iter()
                    .filter(|low| !low.is_whole())
                    .try_for_each(|low| self.row(Form::constant(low.clone()).minus(&form), false))?;
                high.iter()
                    .filter(|high| !high.is_whole())
                    .try_for_each(|high| self.row(Form::constant(-high).plus(&Number::ONE, &form), false))?;
                form
            }
        };
        self.forms[term.index()] = Some(form.into());
        Some(())
    }

    /// Demands that the form is 0, or at most 0.
    fn row(&mut self, form: Form, is_equation: bool) -> Option<()> {
        let limit = -&form.constant;
        let can_round = !is_equation && form.parts.iter().all(|(column, _)| self.columns[*column].is_whole);
        let (parts, step) = form.whole_parts(if can_round { &Number::ZERO } else { &limit })?;
        self.rows.push(Row { parts, limit: small(&limit.divide(&step)?.floor())?, is_equation });
        Some(())
    }

    /// A form that is at most 0 just when `body` is at most the limit, or else is above it, and the most that it can be.
    fn excess(
        &mut self,
        body: Term,
        relation: Relation,
        limit: &Number,
        holds: bool,
    ) -> Option<(Form, Option<Number>)> {
        let (form, bounds) = (self.form(body)?, self.terms.bounds(body));
        let is_strict = holds == (relation == Relation::Below);
        let gap = bounds.step.clone().filter(|_| is_strict).unwrap_or(Number::ZERO);
        Some(match holds {
            true => (
                Form::constant(&gap - limit).plus(&Number::ONE, &form),
                bounds.high.as_ref().map(|high| &(high - limit) + &gap),
            ),
            false => (Form::constant(limit + &gap).minus(&form), bounds.low.as_ref().map(|low| &(limit - low) + &gap)),
        })
    }

    /// Demands that the excess is at most 0 wherever `condition` holds.
    fn row_if(&mut self, condition: &Form, (excess, most): (Form, Option<Number>)) -> Option<()> {
        self.row(excess.plus(&-&most?, &condition.opposite()), false)
    }

    fn require(&mut self, term: Term) -> Option<()> {
        let terms = self.terms;
        let (atom, holds) = if let Node::Not(inner) = terms.node(term) { (*inner, false) } else { (term, true) };
        let (form, is_equation) = match terms.node(atom) {
            Node::Compare(body, Relation::Equal, limit) if holds => {
                (Form::constant(-limit).plus(&Number::ONE, &*self.form(*body)?), true)
            }
            Node::Compare(body, relation, limit) if *relation != Relation::Equal => {
                (self.excess(*body, *relation, limit, holds)?.0, false)
            }
            Node::And(parts) if !holds => (
                parts.iter().try_fold(Form::constant((1 - parts.len() as i64).into()), |sum, part| {
                    Some(sum.plus(&Number::ONE, &*self.form(*part)?))
                })?,
                false,
            ),
            _ => (self.form(term)?.opposite(), false),
        };
        self.row(form, is_equation)
    }

    fn form(&mut self, term: Term) -> Option<Rc<Form>> {
        if let Some(known) = &self.forms[term.index()] {
            return Some(known.clone());
        }
        let terms = self.terms;
        let form = match terms.node(term) {
            Node::Constant(number) => Form::constant(number.clone()),
            Node::Not(operand) => self.form(*operand)?.opposite(),
            Node::Sum(parts, constant) => {
                parts.iter().try_fold(Form::constant(constant.clone()), |sum, (part, factor)| {
                    Some(sum.plus(factor, &*self.form(*part)?))
                })?
            }
            Node::And(parts) => {
                let parts: Vec<Form> =
                    parts.iter().map(|part| Some((*self.form(*part)?).clone())).collect::<Option<_>>()?;
                self.conjunction(&parts)?
            }
            Node::Compare(body, Relation::Equal, limit) => {
                let sides = [
                    self.comparison(*body, Relation::AtMost, limit)?,
                    self.comparison(*body, Relation::Below, limit)?.opposite(),
                ];
                self.conjunction(&sides)?
            }
            Node::Compare(body, relation, limit) => self.comparison(*body, *relation, limit)?,
            Node::Select(cases) => self.selection(term, cases)?,
            Node::Floor(operand) => {
                let (whole, fraction) = (self.column_for(term, Some(&Number::ONE))?, self.form(*operand)?);
                let gap =
                    terms.bounds(*operand).step.as_ref().map_or(Number::ZERO, |step| step.common_step(&Number::ONE));
                self.row(whole.clone().minus(&fraction), false)?;
                self.row(Form::constant(&gap - &Number::ONE).plus(&Number::ONE, &fraction).minus(&whole), false)?;
                whole
            }
            Node::Variable(_) | Node::Product(..) | Node::Quotient(..) => return None,
        };
        Some(self.forms[term.index()].insert(form.into()).clone())
    }

    fn conjunction(&mut self, parts: &[Form]) -> Option<Form> {
        let all = self.column(Some(0), Some(1), true);
        parts.iter().try_for_each(|part| self.row(all.clone().minus(part), false))?;
        self.row(parts.iter().fold(all.opposite(), |sum, part| sum.minus(&part.opposite())), false)?;
        Some(all)
    }

    fn comparison(&mut self, body: Term, relation: Relation, limit: &Number) -> Option<Form> {
        let truth = self.column(Some(0), Some(1), true);
        for (condition, holds) in [(truth.clone(), true), (truth.opposite(), false)] {
            let excess = self.excess(body, relation, limit, holds)?;
            self.row_if(&condition, excess)?;
        }
        Some(truth)
    }

    fn selection(&mut self, term: Term, cases: &[(Term, Term)]) -> Option<Form> {
        let terms = self.terms;
        if let Some(cases) = terms.constant_cases(term) {
            return cases.iter().try_fold(Form::constant(Number::ZERO), |sum, (condition, value)| {
                Some(sum.plus(value, &*self.form(*condition)?))
            });
        }
        let outer = terms.bounds(term);
        let chosen = self.column_for(term, outer.step.as_ref())?;
        let distance = |high: &Option<Number>, low: &Option<Number>| Some(high.as_ref()? - low.as_ref()?);
        for &(condition, value) in cases {
            let (condition, difference, inner) =
                (self.form(condition)?, chosen.clone().minus(&*self.form(value)?), terms.bounds(value));
            self.row_if(&condition, (difference.negated(), distance(&inner.high, &outer.low)))?;
            self.row_if(&condition, (difference, distance(&outer.high, &inner.low)))?;
        }
        Some(chosen)
    }
}
