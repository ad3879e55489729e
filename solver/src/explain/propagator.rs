//! Finds out which values remain, the quick and useful facts first, and tells what it knows as it goes.

use std::collections::VecDeque;
use std::ops::Bound;
use std::time::{Duration, Instant};

use cdmn_model::typed::Setting;
use cdmn_model::{Model, Number};

use super::Consequences;
use super::asker::{Asker, Found, Test, Wish};
use super::knowledge::{Fact, consequences};
use crate::engines::z3::Least;
use crate::ground::Decoder;
use crate::problem::{Problem, Term};

/// For each question, in the first pass over what is open. Each later pass has four times as much.
const FIRST_PATIENCE: Duration = Duration::from_millis(500);
const PASSES: u32 = 6;
/// Asking for news in several groups of entries at once needs far fewer solutions.
const MOST_GROUPS: usize = 16;
const HOPEFUL_PATIENCE: Duration = Duration::from_millis(250);
const MOST_WITNESSES: usize = 300;
const TELLING_INTERVAL: Duration = Duration::from_millis(150);

pub(super) struct Propagator<'a> {
    model: &'a Model,
    decoder: &'a Decoder,
    asker: Asker<'a>,
    /// Solutions met before, which spare questions after the next choice.
    witnesses: Vec<Vec<Option<Number>>>,
}

pub(super) struct Listener<'l> {
    pub is_over: &'l (dyn Fn() -> bool + Sync),
    /// Gets what is known so far.
    pub tell: &'l dyn Fn(Consequences),
}

/// The work on one set of choices.
struct Inquiry<'p, 'a> {
    propagator: &'p mut Propagator<'a>,
    choices: &'p Wish,
    listener: &'p Listener<'p>,
    facts: Vec<Fact>,
    is_solvable: bool,
    last_told: Instant,
}

impl<'a> Propagator<'a> {
    /// The problem watches a term and its null for each open entry. `encoded` is the same for Z3, if it is small.
    pub fn new(model: &'a Model, decoder: &'a Decoder, problem: &'a Problem, encoded: Option<&'a Problem>) -> Self {
        Self { model, decoder, asker: Asker::new(problem, encoded), witnesses: Vec::new() }
    }

    /// `None` if the problem has no terms for such a choice, as for a null input or a new text.
    pub fn wish(&self, choices: &[Setting]) -> Option<Wish> {
        // A list is only worked out by grounding again with the choices.
        if !choices.is_empty() && self.model.glossary.symbol_ids().any(|it| self.decoder.is_open_list(it)) {
            return None;
        }
        let (entries, mut wish) = (self.decoder.open_entries(), Wish::new());
        for choice in choices {
            match entries.binary_search_by_key(&(choice.symbol, choice.entry), |it| (it.symbol, it.entry)) {
                Err(_) if self.decoder.known_value(choice.symbol, choice.entry) == choice.value => {}
                Err(_) => wish.push(Vec::new()),
                Ok(index) if choice.value.is_null() => {
                    wish.push(vec![(index, (entries[index].null != Term::FALSE).then_some(Test::Is(None))?)])
                }
                Ok(index) => wish.push(vec![(index, Test::Is(Some(self.decoder.number_of(&choice.value)?)))]),
            }
        }
        Some(wish)
    }

    /// Whatever is still open at the end is marked so. `None` if it is not even known whether there is a solution.
    pub fn consequences(&mut self, choices: &Wish, listener: &Listener) -> Option<Consequences> {
        self.witnesses.drain(..self.witnesses.len().saturating_sub(MOST_WITNESSES));
        let none = Consequences { is_final: true, ..Consequences::default() };
        let Some(facts) = self.outline(choices, listener.is_over) else { return Some(none) };
        let mut inquiry =
            Inquiry { propagator: self, choices, listener, facts, is_solvable: false, last_told: Instant::now() };
        inquiry.recall();
        (listener.tell)(inquiry.known(false));
        for patience in (0..PASSES).map(|pass| FIRST_PATIENCE * 4u32.pow(pass)) {
            if !inquiry.is_solvable && matches!(inquiry.ask(Wish::new(), patience * 4), Found::Impossible) {
                return Some(none);
            }
            if inquiry.is_solvable {
                inquiry.settle_values(true, patience);
                inquiry.settle_values(false, patience);
                inquiry.settle_ranges(patience);
            }
        }
        inquiry.is_solvable.then(|| inquiry.known(true))
    }

    /// What the choices rule out at a glance. `None` if that is everything.
    fn outline(&self, choices: &Wish, is_over: &dyn Fn() -> bool) -> Option<Vec<Fact>> {
        let problem = self.asker.problem_with(choices);
        let narrowed = problem.narrowed(is_over);
        let last = Some(narrowed.last().map_or(&problem, |it| &it.problem)).filter(|it| !it.is_plainly_impossible())?;
        let entries = self.decoder.open_entries().into_iter().zip(last.watched.chunks(3));
        Some(
            entries.map(|(entry, terms)| Fact::new(&problem.terms, entry, &last.terms, [terms[0], terms[1]])).collect(),
        )
    }
}

impl Inquiry<'_, '_> {
    fn known(&self, is_final: bool) -> Consequences {
        let entries = consequences(self.propagator.model, self.propagator.decoder, &self.facts);
        Consequences { entries, is_solvable: self.is_solvable, is_final, waits_for: None }
    }

    fn tell_if_due(&mut self) {
        if self.last_told.elapsed() > TELLING_INTERVAL {
            (self.listener.tell)(self.known(false));
            self.last_told = Instant::now();
        }
    }

    fn recall(&mut self) {
        let fits = |witness: &&Vec<Option<Number>>| {
            self.choices.iter().all(|any| any.iter().any(|(index, test)| test.passes(&witness[*index])))
        };
        for witness in self.propagator.witnesses.iter().filter(fits) {
            self.facts.iter_mut().zip(witness).for_each(|(fact, value)| fact.note(value));
            self.is_solvable = true;
        }
    }

    fn note(&mut self, witness: Vec<Option<Number>>) {
        self.facts.iter_mut().zip(&witness).for_each(|(fact, value)| fact.note(value));
        let kept = &mut self.propagator.witnesses;
        (kept.len() < 2 * MOST_WITNESSES).then(|| kept.push(witness));
        self.is_solvable = true;
    }

    fn ask(&mut self, mut wish: Wish, patience: Duration) -> Found<()> {
        self.tell_if_due();
        wish.extend(self.choices.iter().cloned());
        match self.propagator.asker.find(&wish, patience, self.listener.is_over) {
            Found::Solution(witness) => {
                self.note(witness);
                Found::Solution(())
            }
            Found::Impossible => Found::Impossible,
            Found::Unknown => Found::Unknown,
        }
    }

    /// Asks again and again for a solution that shows anything new, so that one "impossible" rules out all the rest.
    /// Entries for which that is too hard are split, so that the hard ones don't hold up the others.
    fn settle_values(&mut self, are_choices: bool, patience: Duration) {
        let tier: Vec<usize> = (0..self.facts.len()).filter(|&it| self.facts[it].is_choice == are_choices).collect();
        let (mut batches, mut groups) = (VecDeque::from([tier]), MOST_GROUPS);
        while let Some(mut batch) = batches.pop_front().filter(|_| !(self.listener.is_over)()) {
            batch.retain(|&index| !self.facts[index].unseen().is_empty());
            groups = groups.min(batch.len()).max(1);
            let tests = |&index: &usize| self.facts[index].unseen().into_iter().map(move |test| (index, test));
            let wish =
                (0..groups).map(|first| batch.iter().skip(first).step_by(groups).flat_map(tests).collect()).collect();
            match (!batch.is_empty()).then(|| self.ask(wish, if groups > 1 { HOPEFUL_PATIENCE } else { patience })) {
                None => {}
                Some(Found::Solution(())) => batches.push_front(batch),
                Some(_) if groups > 1 => {
                    groups /= 4;
                    batches.push_front(batch);
                }
                Some(Found::Impossible) => batch.iter().for_each(|&index| self.facts[index].rule_out_unseen()),
                Some(Found::Unknown) if batch.len() > 1 => batches.extend([batch.split_off(batch.len() / 2), batch]),
                Some(Found::Unknown) => {}
            }
        }
    }

    fn settle_ranges(&mut self, patience: Duration) {
        for (index, is_high) in (0..self.facts.len()).flat_map(|index| [(index, false), (index, true)]) {
            let Some(known) = self.facts[index].open_end(is_high).filter(|_| !(self.listener.is_over)()) else {
                continue;
            };
            self.tell_if_due();
            let found =
                self.propagator.asker.least(self.choices, (index, is_high), known, patience, self.listener.is_over);
            found.witness.into_iter().for_each(|witness| self.note(witness));
            let signed = |end: Number| if is_high { -&end } else { end };
            match found.least {
                Least::Attained(end) => self.facts[index].settle_end(is_high, Bound::Included(signed(end))),
                Least::Approached(end) => self.facts[index].settle_end(is_high, Bound::Excluded(signed(end))),
                Least::Unbounded => self.facts[index].settle_end(is_high, Bound::Unbounded),
                Least::Unknown => {
                    found.bound.into_iter().for_each(|end| self.facts[index].limit_end(is_high, signed(end)))
                }
            }
        }
    }
}
