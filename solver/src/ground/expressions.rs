//! Grounds an expression for given values of its table's variables.

use cdmn_model::Value;
use cdmn_model::typed::{Expression, Function, Kind, SymbolId, Type};
use smallvec::{SmallVec, smallvec};

use super::{Ground, Grounded, Grounder};
use crate::problem::{Relation, Term};

/// A variable's value, and where that is in the variable's type.
#[derive(Clone)]
pub(super) struct Binding {
    pub value: Value,
    pub position: usize,
    pub type_id: cdmn_model::typed::TypeId,
}

/// Entries or positions, each with when it is the one meant.
pub(super) type Targets = SmallVec<[(usize, Term); 1]>;

/// What an argument stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Pick {
    Position(usize),
    Open(Term),
}

type Picks = SmallVec<[Pick; 4]>;

impl Grounder<'_> {
    /// Runs `work`, and gives when everything that it applied is within its argument types.
    pub(super) fn guarded<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Grounded<Option<T>>,
    ) -> Grounded<(Option<T>, Term)> {
        let start = self.guards.len();
        let result = work(self)?;
        let within_types =
            if self.guards.len() == start { Term::TRUE } else { self.problem.terms.and(self.guards.drain(start..)) };
        Ok(if result.is_some() { (result, within_types) } else { (None, Term::FALSE) })
    }

    /// `None` when it is sure to apply a symbol outside its argument types. Where it only might, a guard is added.
    pub(super) fn expression(&mut self, expression: &Expression, bindings: &[Binding]) -> Grounded<Option<Ground>> {
        let operands = match &*expression.kind {
            Kind::Literal(value) => return Ok(Some(Ground::Known(value.clone()))),
            Kind::Variable(index) => return Ok(Some(Ground::Known(bindings[*index].value.clone()))),
            Kind::Apply(symbol, arguments) => return self.apply(*symbol, arguments, bindings),
            Kind::Feel(formula, _) => return self.formula(formula, expression, bindings),
            Kind::Quantified(binder, parts) => return self.quantified(binder, parts, bindings).map(Some),
            Kind::Total(total, parts) => return self.cell_total(total, parts, bindings, expression).map(Some),
            Kind::Compare(comparison, left, right)
                if let Some(test) = self.run_test(*comparison, [left, right], bindings)? =>
            {
                return Ok(Some(test));
            }
            Kind::Call(Function::If(base), parts) => {
                let cases = self.branches(parts, bindings, |grounder, branch| grounder.expression(branch, bindings))?;
                return Ok((!cases.is_empty()).then(|| self.choose(&cases, *base)));
            }
            _ => {
                let mut operands = SmallVec::<[Ground; 2]>::new();
                for operand in expression.operands() {
                    let Some(value) = self.expression(operand, bindings)? else { return Ok(None) };
                    operands.push(value);
                }
                operands
            }
        };
        self.operate(expression, &operands).map(Some)
    }

    fn apply(&mut self, symbol: SymbolId, arguments: &[Expression], bindings: &[Binding]) -> Grounded<Option<Ground>> {
        let Some(picks) = self.picks(symbol, arguments, bindings)? else { return Ok(None) };
        if let Some(found) = self.look_up(symbol, &picks) {
            return Ok(Some(found));
        }
        let Some(targets) = self.targets_of(symbol, &picks, arguments)? else { return Ok(None) };
        if let [(entry, _)] = targets[..] {
            return self.read(symbol, entry).map(Some);
        }
        let cases: Grounded<Vec<_>> =
            targets.into_iter().map(|(entry, condition)| Ok((condition, self.read(symbol, entry)?))).collect();
        Ok(Some(self.choose(&cases?, self.glossary[self.glossary[symbol].result].base)))
    }

    /// `None` when an argument is sure to be outside its type.
    fn picks(&mut self, symbol: SymbolId, arguments: &[Expression], bindings: &[Binding]) -> Grounded<Option<Picks>> {
        let mut picks = Picks::new();
        for (argument, &type_id) in arguments.iter().zip(&self.glossary[symbol].arguments) {
            let it = &self.glossary[type_id];
            let pick = match argument.variable().map(|index| &bindings[index]) {
                Some(binding) if binding.type_id == type_id => Some(Pick::Position(binding.position)),
                _ => match self.expression(argument, bindings)? {
                    Some(Ground::Known(value)) => it.position(&value).map(Pick::Position),
                    Some(Ground::Open { term, null }) => {
                        let inside = self.is_inside(term, it);
                        let guard = self.terms().unless(inside, null);
                        self.guards.push(guard);
                        (guard != Term::FALSE).then_some(Pick::Open(term))
                    }
                    None => None,
                },
            };
            let Some(pick) = pick else { return Ok(None) };
            picks.push(pick);
        }
        Ok(Some(picks))
    }

    /// The entries that these arguments can pick out.
    pub(super) fn targets(
        &mut self,
        symbol: SymbolId,
        arguments: &[Expression],
        bindings: &[Binding],
    ) -> Grounded<Option<Targets>> {
        let Some(picks) = self.picks(symbol, arguments, bindings)? else { return Ok(None) };
        self.targets_of(symbol, &picks, arguments)
    }

    fn targets_of(&mut self, symbol: SymbolId, picks: &[Pick], arguments: &[Expression]) -> Grounded<Option<Targets>> {
        let mut targets: Targets = smallvec![(0, Term::TRUE)];
        for ((pick, argument), &type_id) in picks.iter().zip(arguments).zip(&self.glossary[symbol].arguments) {
            let it = &self.glossary[type_id];
            let size = it.size().unwrap_or(0);
            match *pick {
                Pick::Position(position) => targets.iter_mut().for_each(|(entry, _)| *entry = *entry * size + position),
                Pick::Open(term) => {
                    let (positions, mut longer) = (self.positions(term, it, argument)?, Targets::new());
                    for &(entry, so_far) in &targets {
                        self.checkpoint(argument.place)?;
                        longer.extend(positions.iter().map(|&(position, matches)| {
                            (entry * size + position, self.terms().and([so_far, matches]))
                        }));
                    }
                    longer.retain(|(_, condition)| *condition != Term::FALSE);
                    targets = longer;
                }
            }
        }
        Ok(Some(targets).filter(|targets| !targets.is_empty()))
    }

    fn positions(&mut self, term: Term, it: &Type, argument: &Expression) -> Grounded<Targets> {
        let mut positions = Targets::new();
        for (position, candidate) in it.values().enumerate() {
            self.checkpoint(argument.place)?;
            let number = self.number_of(&candidate);
            let matches = self.terms().compare(term, Relation::Equal, &number);
            positions.extend((matches != Term::FALSE).then_some((position, matches)));
        }
        Ok(positions)
    }
}
