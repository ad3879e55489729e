//! Writes logic and choices as rows, with a further column for each term that needs one.
//!
//! Such a column is tied to its term only from the side that matters. A penalty may be overstated, for instance, since
//! no good solution will.

use std::rc::Rc;

use cdmn_model::Number;
use rustc_hash::FxHashMap;

use super::{Column, Extra, Form, LinearProblem, Literal, Needs, Row};
use crate::problem::{Domain, Global, Node, Relation, Rewritten, Signed, Term, Terms};

pub(super) struct Builder<'a> {
    pub terms: &'a Terms,
    pub always: Needs,
    /// With the needs that have been met.
    forms: Vec<Option<(Rc<Form>, Needs)>>,
    /// For a truth variable, the constraint by which it is one of a choice.
    choices: Vec<Option<usize>>,
    literals: Vec<Option<Literal>>,
    /// The least and the most that the constraints allow a term outright, as the type of a decision does.
    limits: FxHashMap<Term, [Option<Number>; 2]>,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub extras: Vec<Extra>,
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
            limits: FxHashMap::default(),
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
        problem.constraints.iter().for_each(|it| builder.note_limit(it.term));
        problem.constraints.iter().try_for_each(|it| builder.require(it.term).filter(|_| !is_over()))?;
        problem.globals.iter().try_for_each(|global| builder.global(global))?;
        let objective = (*builder.form(problem.objective.unwrap_or(Term::ZERO), Needs::NOT_UNDER)?).clone().tidied();
        let Builder { columns, rows, extras, .. } = builder;
        Some(Self { source, columns, rows, extras, objective, variable_columns })
    }
}

impl Builder<'_> {
    pub(super) fn binary(&mut self, meaning: Option<Signed>) -> Literal {
        let sign = |holds: bool| Number::from(if holds { 1 } else { -1 });
        let meaning = meaning.map(|(term, holds)| (term, sign(holds), i64::from(!holds).into()));
        self.columns.push(Column { low: Some(Number::ZERO), high: Some(Number::ONE), is_whole: true, meaning });
        Literal { column: self.columns.len() - 1, holds: true }
    }

    /// A column with the term's bounds, counted in the term's steps.
    pub(super) fn column_for(&mut self, term: Term, step: Option<&Number>) -> Option<Form> {
        let (bounds, unit) = (self.terms.bounds(term), step.filter(|step| !step.is_zero()).unwrap_or(&Number::ONE));
        let per_unit = Number::ONE.divide(unit)?;
        let end = |end: &Option<Number>, round: fn(&Number) -> Number| {
            end.as_ref().map(|end| if step.is_some() { round(&(end * &per_unit)) } else { end.clone() })
        };
        let [least, most] = self.limits.get(&term).cloned().unwrap_or_default();
        let low = end(&least.max(bounds.low.clone()), Number::floor);
        let high = end(&most.into_iter().chain(bounds.high.clone()).min(), Number::ceil);
        // Limits that cross are left to their rows.
        let high = high.map(|high| low.iter().fold(high, |high, low| high.max(low.clone())));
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

    fn note_limit(&mut self, constraint: Term) {
        let (atom, holds) = self.terms.atom(constraint);
        if let Node::Compare(body, Relation::AtMost | Relation::Below, limit) = self.terms.node(atom) {
            self.limits.entry(*body).or_default()[usize::from(holds)] = Some(limit.clone());
        }
    }

    pub(super) fn row(&mut self, form: Form, is_equation: bool) {
        self.rows.push(Row { form: form.tidied(), is_equation, conditions: Vec::new(), reach: [None, None] });
    }

    /// Demands that the form, which is never above `most`, is at most 0 wherever the conditions hold.
    pub(super) fn row_if(&mut self, conditions: &[Literal], form: Form, most: Option<Number>) {
        self.rows.push(Row {
            form: form.tidied(),
            is_equation: false,
            conditions: conditions.into(),
            reach: [None, most],
        });
    }

    pub(super) fn literal(&mut self, truth: Term, needs: Needs) -> Option<Literal> {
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

    pub(super) fn form(&mut self, term: Term, needs: Needs) -> Option<Rc<Form>> {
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
}
