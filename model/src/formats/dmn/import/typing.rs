//! Finds the types that a file leaves out, from what each input is used with.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Block, Certainty, Draft, Input, Rules};
use super::items::Kind;
use crate::language::feel::{Form, OWN_INPUT, Shape, Takes, Term};
use crate::values::{Base, Operator, Temporal};

const DATE: Shape = Shape::Plain(Base::Temporal(Temporal::Date));
const MOMENT: Shape = Shape::Plain(Base::Temporal(Temporal::DateTime));

/// A shape that an input seems to have.
struct Hint {
    name: String,
    shape: Shape,
    certainty: Certainty,
}

struct Gatherer<'d> {
    draft: &'d Draft,
    hints: Vec<Hint>,
    /// The decisions that have passed hints on to their own cells, with those hints.
    followed: FxHashMap<&'d str, Vec<Shape>>,
}

pub(super) fn settle(draft: &mut Draft) {
    // What one input turns out to be may tell of another, and guesses come only after all evidence.
    use Certainty::{Guessed, Seen, Suggested};
    for (least, most) in [(Seen, Seen), (Seen, Seen), (Suggested, Seen), (Guessed, Seen), (Guessed, Guessed)] {
        let mut gatherer = Gatherer { draft, hints: Vec::new(), followed: FxHashMap::default() };
        (0..draft.blocks.len()).filter_map(|block| draft.rules(block)).for_each(|rules| gatherer.rules(rules));
        for hint in gatherer.hints.into_iter().filter(|it| it.certainty >= least) {
            take(draft, Hint { certainty: hint.certainty.min(most), ..hint });
        }
        reshape_decisions(draft);
    }
    choose_wholes_or_parts(draft);
    reshape_decisions(draft);
    mark_guessed_decisions(draft);
    limit_inputs(draft);
}

fn take(draft: &mut Draft, Hint { name, shape, certainty }: Hint) {
    let Some(item) = draft.constants.get_mut(&name) else { return };
    match (item.certainty, &item.shape) {
        // Camunda's `date` has a time of day.
        (_, own) if *own == DATE && shape == MOMENT && certainty == Certainty::Seen => item.shape = shape,
        (Certainty::Unknown, _) => (item.shape, item.certainty) = (shape, certainty),
        (Certainty::Seen, Shape::List(own)) if **own == Shape::Any && matches!(shape, Shape::List(_)) => {
            item.shape = shape
        }
        (Certainty::Seen, own)
            if certainty == Certainty::Seen && !own.may_hold(&shape) && (own, &shape) != (&MOMENT, &DATE) =>
        {
            (item.shape, item.certainty) = (Shape::Any, Certainty::Mixed)
        }
        _ => {}
    }
}

/// The blocks come after those that they read.
fn reshape_decisions(draft: &mut Draft) {
    for index in 0..draft.constants.len() {
        let item = &draft.constants[index];
        if let Some((rules, column)) = item.column.and_then(|(block, column)| Some((draft.rules(block)?, column))) {
            draft.constants[index].shape = draft.output_shape(rules, column, item);
        }
    }
}

/// Those whose shape would differ without the guesses.
fn mark_guessed_decisions(draft: &mut Draft) {
    let shapes: Vec<Shape> = draft.constants.values().map(|it| it.shape.clone()).collect();
    draft.constants.values_mut().filter(|it| it.certainty == Certainty::Guessed).for_each(|it| it.shape = Shape::Any);
    reshape_decisions(draft);
    for (item, shape) in draft.constants.values_mut().zip(shapes) {
        if std::mem::replace(&mut item.shape, shape) != item.shape {
            item.certainty = Certainty::Guessed;
        }
    }
}

/// An input with a path after it is a structure, unless it has turned out to be a list or a date.
fn choose_wholes_or_parts(draft: &mut Draft) {
    let is_whole = |shape: &Shape| matches!(shape, Shape::List(_) | Shape::Plain(Base::Temporal(_)));
    let wholes: FxHashSet<String> = draft
        .constants
        .iter()
        .filter(|it| it.1.column.is_none() && is_whole(&it.1.shape))
        .map(|it| it.0.clone())
        .collect();
    for (name, item) in std::mem::take(&mut draft.constants) {
        let is_structure =
            item.column.is_none() && item.certainty < Certainty::Seen && draft.wholes.contains_key(&name);
        let is_within = name.match_indices('.').any(|(dot, _)| wholes.contains(&name[..dot]));
        draft.constants.extend((!is_structure && !is_within).then_some((name, item)));
    }
}

/// A column's allowed values are those of its input. Where columns differ, the input has the values of all.
fn limit_inputs(draft: &mut Draft) {
    let mut limits = indexmap::IndexMap::new();
    let columns = draft.blocks.iter().flat_map(|it| if let Block::Rules(rules) = it { &rules.inputs[..] } else { &[] });
    for Input { header, declared, allowed } in columns {
        let name = header.as_ref().ok().and_then(Term::name).unwrap_or_default();
        let Some(item) = draft.constants.get_mut(name).filter(|it| it.column.is_none()) else { continue };
        if matches!((&item.declared.kind, &declared.kind), (Kind::Unknown, Kind::Plain(Base::Int))) {
            item.declared.kind = Kind::Plain(Base::Int);
        }
        if let Some(allowed) =
            allowed.as_ref().or(declared.allowed.as_ref()).filter(|_| item.declared.allowed.is_none())
        {
            let limit = limits.entry(name).or_insert(Some(allowed.clone()));
            *limit = limit.take().and_then(|it| it.with(allowed));
        }
    }
    limits.into_iter().for_each(|(name, allowed)| draft.constants[name].declared.allowed = allowed);
}

impl<'d> Gatherer<'d> {
    fn rules(&mut self, rules: &'d Rules) {
        for (column, input) in rules.inputs.iter().enumerate() {
            let Ok(header) = &input.header else { continue };
            let is_truth = self.draft.shape(header) == Shape::BOOLEAN;
            self.visit(header);
            for tests in rules.rows.iter().filter_map(|row| row.tests[column].as_ref().ok()) {
                for test in &tests.parts {
                    let is_own = test.reads(&|name| name == OWN_INPUT)
                        || !is_truth && test.is_condition() && test.as_condition(header).is_none();
                    match is_own {
                        true => self.visit(&test.with(OWN_INPUT, header)),
                        false => self.test(header, test, false),
                    }
                }
            }
            input.allowed.iter().for_each(|it| self.expect(header, &it.shape(), Certainty::Seen));
            self.expect(header, &input.declared.shape(), Certainty::Suggested);
        }
        for (column, output) in rules.outputs.iter().enumerate() {
            let results: Vec<&Term> = rules.results(column).flatten().collect();
            results.iter().for_each(|it| self.expect(it, &output.declared.shape(), Certainty::Suggested));
            self.alike(&results, Certainty::Guessed, None);
            results.iter().for_each(|it| self.visit(it));
        }
    }

    fn shape(&self, term: &Term) -> Shape {
        match term.constant().and_then(Result::ok).and_then(|it| it.base()) {
            Some(base) => Shape::Plain(base),
            None => self.draft.shape(term),
        }
    }

    fn expect(&mut self, term: &Term, shape: &Shape, certainty: Certainty) {
        match (&term.form, shape) {
            (_, Shape::Any | Shape::Null | Shape::Record(_)) => {}
            (Form::Name(name), _) if let Some((name, item)) = self.draft.constants.get_key_value(name) => {
                let Some((block, column)) = item.column else {
                    return self.hints.push(Hint { name: name.clone(), shape: shape.clone(), certainty });
                };
                let passed = self.followed.entry(name).or_default();
                if item.shape == Shape::Any && !passed.contains(shape) {
                    passed.push(shape.clone());
                    let results = self.draft.rules(block).into_iter().flat_map(|it| it.results(column)).flatten();
                    results.for_each(|it| self.expect(it, shape, certainty));
                }
            }
            (Form::If, _) => term.parts[1..].iter().for_each(|it| self.expect(it, shape, certainty)),
            (Form::Negate | Form::Arithmetic(Operator::Add), &Shape::NUMBER | &Shape::TEXT) => {
                term.parts.iter().for_each(|it| self.expect(it, shape, Certainty::Guessed))
            }
            _ => {}
        }
    }

    /// They all have the shape that one of them is known to have, or else probably the usual one.
    fn alike(&mut self, terms: &[&Term], certainty: Certainty, usual: Option<Shape>) {
        let outcomes = terms.iter().flat_map(|it| it.outcomes());
        let known = outcomes.map(|it| self.shape(it)).find(|it| it.base().is_some()).map(|it| (it, certainty));
        if let Some((shape, certainty)) = known.or(usual.map(|it| (it, Certainty::Guessed))) {
            terms.iter().for_each(|it| self.expect(it, &shape, certainty));
        }
    }

    /// After `in`, a bare name is more likely a list than a value.
    fn test(&mut self, subject: &Term, test: &Term, is_after_in: bool) {
        let (own, given) = (self.shape(subject), self.shape(test));
        match test.form {
            Form::List if test.parts.is_empty() => self.expect(subject, &Shape::Any.list(), Certainty::Seen),
            Form::List => test.parts.iter().for_each(|it| self.test(subject, it, false)),
            Form::Limit(_) | Form::Range(_) => {
                test.parts.iter().for_each(|end| self.compared(subject, end, None));
                test.parts.iter().for_each(|end| self.visit(end));
            }
            _ if matches!(given, Shape::List(_)) => {
                self.expect(subject, given.item(), Certainty::Seen);
                self.visit(test);
            }
            Form::Name(_) if is_after_in && given == Shape::Any => self.expect(test, &own.list(), Certainty::Seen),
            // It may be a list as well as a value.
            Form::Name(_) if given == Shape::Any => self.alike(&[subject, test], Certainty::Guessed, None),
            _ => {
                self.compared(subject, test, None);
                self.visit(test);
            }
        }
    }

    /// Each side tells of the other, even if its own shape is known.
    fn compared(&mut self, left: &Term, right: &Term, usual: Option<Shape>) {
        for (one, other) in [(left, right), (right, left)] {
            let shape =
                Some(self.shape(one)).map(|it| if matches!(it, Shape::List(_)) { Shape::Any.list() } else { it });
            shape.into_iter().for_each(|shape| self.expect(other, &shape, Certainty::Seen));
        }
        self.alike(
            &[left, right],
            Certainty::Guessed,
            usual.filter(|_| [left, right].iter().all(|it| self.shape(it) == Shape::Any)),
        );
    }

    fn arithmetic(&mut self, operator: Operator, parts: &[Term]) {
        for (one, other) in [(&parts[0], &parts[1]), (&parts[1], &parts[0])] {
            let is_sum = matches!(operator, Operator::Add | Operator::Subtract);
            let (shape, certainty) = match self.shape(one).base().map(|it| (it, it.temporal())) {
                Some((Base::Text, _)) => (Shape::TEXT, Certainty::Seen),
                Some((_, Some(kind))) if is_sum && kind.limits().is_none() => (DATE, Certainty::Guessed),
                Some((_, Some(_))) if operator == Operator::Add => {
                    (Shape::Plain(Base::Temporal(Temporal::Duration)), Certainty::Guessed)
                }
                Some((base, Some(_))) if is_sum => (Shape::Plain(base), Certainty::Guessed),
                Some(_) if is_sum => (Shape::NUMBER, Certainty::Seen),
                _ => (Shape::NUMBER, Certainty::Guessed),
            };
            self.expect(other, &shape, certainty);
        }
    }

    fn visit(&mut self, term: &Term) {
        let parts = &term.parts;
        match term.form {
            Form::In => {
                parts[1..].iter().for_each(|test| self.test(&parts[0], test, true));
                return self.visit(&parts[0]);
            }
            Form::Compare(it) => {
                self.compared(&parts[0], &parts[1], Some(if it.is_ordering() { Shape::NUMBER } else { Shape::TEXT }))
            }
            Form::Between => parts[1..].iter().for_each(|end| self.compared(&parts[0], end, Some(Shape::NUMBER))),
            Form::Arithmetic(operator) => self.arithmetic(operator, parts),
            Form::Negate | Form::Span => {
                parts.iter().for_each(|it| self.expect(it, &Shape::NUMBER, Certainty::Guessed))
            }
            Form::And | Form::Or => parts.iter().for_each(|it| self.expect(it, &Shape::BOOLEAN, Certainty::Seen)),
            Form::If => {
                self.expect(&parts[0], &Shape::BOOLEAN, Certainty::Seen);
                self.alike(&[&parts[1], &parts[2]], Certainty::Guessed, None);
            }
            Form::Filter => self.expect(&parts[0], &Shape::Any.list(), Certainty::Seen),
            Form::Loop(_, ref names) => {
                parts[..names.len()].iter().for_each(|it| self.expect(it, &Shape::Any.list(), Certainty::Seen))
            }
            Form::Library(function) if function.name == "not" => {
                self.expect(&parts[0], &Shape::BOOLEAN, Certainty::Seen)
            }
            Form::Library(function) => {
                for (position, part) in parts.iter().enumerate() {
                    match function.takes(position) {
                        Takes::Number => self.expect(part, &Shape::NUMBER, Certainty::Seen),
                        Takes::Text => self.expect(part, &Shape::TEXT, Certainty::Seen),
                        Takes::Day => self.expect(part, &DATE, Certainty::Guessed),
                        Takes::Several if parts.len() > 1 => {
                            self.alike(&[&parts[0], part], Certainty::Guessed, Some(Shape::NUMBER))
                        }
                        Takes::List | Takes::Several => self.expect(part, &Shape::Any.list(), Certainty::Seen),
                        Takes::Anything if function.name == "abs" => {
                            self.expect(part, &Shape::NUMBER, Certainty::Guessed)
                        }
                        Takes::Anything => {}
                    }
                }
            }
            _ => {}
        }
        parts.iter().for_each(|part| self.visit(part));
    }
}
