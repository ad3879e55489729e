//! The ends of a type's range that are worked out from data, as in `[1..Horizon]`.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::data;
use crate::document::{Diagnostic, Place, Table};
use crate::language::meaning::Reader;
use crate::language::syntax::{Names, Parser, Scope};
use crate::language::typed::{Data, Expression, Glossary, Interpretation, Solution, SymbolId, TypeId};
use crate::values::{Base, Number};

/// This runs at each keystroke.
const MOST_COMBINATIONS: f64 = 5e6;

/// What the data says, given the types as far as they are known.
pub(super) struct Facts {
    pub glossary: Glossary,
    names: Names,
    values: Solution,
    is_complete: Vec<bool>,
}

pub(super) struct Ends<'a> {
    pub facts: Option<&'a Facts>,
    /// How many could not be worked out.
    pub open: usize,
}

impl Facts {
    pub fn new(tables: &[&Table], glossary: Glossary) -> Self {
        let names = Names::new(&glossary);
        let data = data::read(tables, Scope::new(&glossary, &names), true, &mut Vec::new());
        let interpret = |symbol: SymbolId| {
            let Data { facts, .. } = data[symbol.0].as_ref()?;
            let is_countable = glossary[symbol].arguments.iter().all(|&it| glossary[it].size().is_some());
            let holding = facts.iter().filter(|fact| fact.value.is_yes()).map(|fact| fact.entry);
            match glossary[symbol].is_relation {
                true => is_countable.then(|| Interpretation::Relation(holding.collect())),
                false => (is_countable && facts.len() == glossary.entry_count(symbol))
                    .then(|| Interpretation::Function(facts.iter().map(|fact| fact.value.clone()).collect())),
            }
        };
        let given: Vec<Option<Interpretation>> = glossary.symbol_ids().map(interpret).collect();
        let is_complete = given.iter().map(Option::is_some).collect();
        let symbols = given.into_iter().map(|it| it.unwrap_or(Interpretation::Relation([].into()))).collect();
        Self { glossary, names, values: Solution { symbols }, is_complete }
    }

    fn end(
        &self,
        text: &str,
        tokens: Range<usize>,
        place: Place,
        base: Base,
    ) -> Result<(Number, Expression), Diagnostic> {
        let mut parser = Parser::new(Scope::new(&self.glossary, &self.names), text, place);
        let end = parser.expression(tokens, Some(TypeId::of_base(base)))?.expression;
        let error = |message: String| Diagnostic::error(message).at(place).spanning(end.text_span());
        if let Some(symbol) = end.symbols().into_iter().find(|symbol| !self.is_complete[symbol.0]) {
            let message = format!(
                "A range must be known before solving, and no data gives all of \"{}\".",
                self.glossary[symbol].name
            );
            return Err(error(message).hint("Give it its value in a data table (D)."));
        } else if end.nesting(&self.glossary, true).0 > MOST_COMBINATIONS {
            return Err(error("This total is too large to end a range.".to_owned()));
        }
        let value = Reader::new(&self.glossary, &self.values, &AtomicBool::new(false)).value(&end, &[]);
        let number = value.ok().flatten().and_then(|value| value.magnitude().cloned());
        Ok((number.ok_or_else(|| error("The data gives this end of the range no value.".to_owned()))?, end))
    }
}

impl Ends<'_> {
    pub fn work_out(
        &mut self,
        text: &str,
        tokens: Range<usize>,
        place: Place,
        base: Base,
    ) -> Result<(Number, Expression), Diagnostic> {
        let too_early = || Err(Diagnostic::error("This end of the range is not known yet.").at(place));
        self.facts.map_or_else(too_early, |facts| facts.end(text, tokens, place, base)).inspect_err(|_| self.open += 1)
    }
}
