//! Which values each entry can still take.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::time::Duration;

use cdmn_model::typed::{Base, Setting, SymbolId};
use cdmn_model::{Model, Number, Value};

use crate::ground::{Decoder, Grounding, OpenEntry};
use crate::problem::{Domain, Problem, Term, Values};
use crate::smt::{Claim, Least, Oracle, Reply};

const PATIENCE: Duration = Duration::from_secs(60);
/// A number with more possible values than this gets a range instead of a list.
const MOST_LISTED: usize = 32;
const MOST_GROUPS: usize = 16;
const BRIEF_PATIENCE: std::time::Duration = std::time::Duration::from_millis(100);
const MOST_WITNESSES: usize = 300;
/// A larger relation is listed only where it can hold.
const MOST_SHOWN_ENTRIES: usize = 5000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Consequences {
    /// Everything that the data doesn't state, in the glossary's order. Empty when the choices leave no solution.
    pub entries: Vec<Consequence>,
    pub is_solvable: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Consequence {
    pub symbol: SymbolId,
    pub entry: usize,
    pub possible: Possible,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Possible {
    /// Each of these occurs in some solution, and no other does.
    Values(Vec<Value>),
    /// The exact ends. Values between them may still be impossible.
    Range { low: Bound<Value>, high: Bound<Value>, can_be_null: bool },
}

impl Possible {
    pub fn forced(&self) -> Option<&Value> {
        if let Self::Values(values) = self
            && let [only] = &values[..]
        {
            Some(only)
        } else {
            None
        }
    }
}

impl std::fmt::Display for Possible {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let short_number =
            |end: &Value| end.as_number().map_or_else(|| end.to_string(), cdmn_model::report::short_number);
        let (low, high, can_be_null) = match self {
            Self::Values(values) => return out.write_str(&cdmn_model::text::listed(values, "or")),
            Self::Range { low, high, can_be_null } => (low, high, can_be_null),
        };
        let end = |bound: &Bound<Value>, closed: &str, open: &str| match bound {
            Bound::Included(number) => Some(format!("{closed} {}", short_number(number))),
            Bound::Excluded(number) => Some(format!("{open} {}", short_number(number))),
            Bound::Unbounded => None,
        };
        let range = match (low, high) {
            (Bound::Included(low), Bound::Included(high)) => format!("{} to {}", short_number(low), short_number(high)),
            (Bound::Unbounded, Bound::Unbounded) => "any".to_owned(),
            _ => cdmn_model::text::listed(
                end(low, "at least", "above").into_iter().chain(end(high, "at most", "below")),
                "and",
            ),
        };
        write!(out, "{range}{}", if *can_be_null { ", or null" } else { "" })
    }
}

/// An open entry, in the terms of the encoded problem.
struct Watched {
    entry: OpenEntry,
    negated: Term,
    /// `None` where they are too many to list.
    candidates: Option<Vec<Number>>,
}

pub(super) struct Propagator<'a> {
    model: &'a Model,
    decoder: &'a Decoder,
    encoded: &'a Problem,
    /// Started when needed.
    oracle: Option<Oracle<'a>>,
    watched: Vec<Watched>,
    /// Solutions met before, which spare questions after the next choice.
    witnesses: Vec<Values>,
}

/// Makes the problem watch three terms for each open entry.
pub(super) fn watch(grounding: &mut Grounding) {
    let problem = &mut grounding.problem;
    problem.objective = None;
    problem.watched = grounding
        .decoder
        .open_entries()
        .iter()
        .flat_map(|it| [it.term, it.null, problem.terms.negate(it.term)])
        .collect();
}

impl<'a> Propagator<'a> {
    pub fn new(model: &'a Model, decoder: &'a Decoder, encoded: &'a Problem) -> Self {
        let watch = |(entry, terms): (OpenEntry, &[Term])| {
            let entry = OpenEntry { term: terms[0], null: terms[1], ..entry };
            Watched { candidates: candidates(encoded, entry), entry, negated: terms[2] }
        };
        let watched = decoder.open_entries().into_iter().zip(encoded.watched.chunks(3)).map(watch).collect();
        Self { model, decoder, encoded, oracle: None, watched, witnesses: Vec::new() }
    }

    /// Throws away what an interrupt or a fault may have left half done.
    pub fn start_afresh(&mut self) {
        (self.oracle, self.witnesses) = (None, Vec::new());
    }

    /// `None` if the problem has no terms for such a choice, as for a null input or a new text.
    pub fn claim(&self, choice: &Setting) -> Option<Claim> {
        // A list is only worked out by grounding again with the choices.
        if self.model.glossary.symbol_ids().any(|it| self.decoder.is_open_list(it)) {
            return None;
        }
        let Ok(position) =
            self.watched.binary_search_by_key(&(choice.symbol, choice.entry), |it| (it.entry.symbol, it.entry.entry))
        else {
            return Some(Claim::Holds((self.decoder.known_value(choice.symbol, choice.entry) == choice.value).into()));
        };
        let entry = &self.watched[position].entry;
        if choice.value.is_null() {
            (entry.null != Term::FALSE).then_some(Claim::Holds(entry.null))
        } else {
            Some(takes(entry, Some(&self.decoder.number_of(&choice.value)?)))
        }
    }

    /// `None` when the solver can't decide, or is interrupted.
    pub fn consequences(&mut self, choices: &[Claim]) -> Option<Consequences> {
        let Self { oracle, watched, witnesses, encoded, .. } = self;
        if oracle.is_none() {
            *oracle = Oracle::new(encoded, false, &|| false);
        }
        let oracle = oracle.as_mut()?;
        witnesses.drain(..witnesses.len().saturating_sub(MOST_WITNESSES));
        let Some(possible) = oracle.assuming(choices, |oracle| possibilities(oracle, watched, witnesses, choices))?
        else {
            return Some(Consequences::default());
        };
        let glossary = &self.model.glossary;
        let mut open = BTreeMap::new();
        for (it, possible) in self.watched.iter().zip(possible) {
            let result = &glossary[glossary[it.entry.symbol].result];
            open.insert(
                (it.entry.symbol, it.entry.entry),
                possible.map_or_else(
                    |range| range,
                    |numbers| {
                        let mut values: Vec<Value> = numbers
                            .iter()
                            .map(|number| {
                                number
                                    .as_ref()
                                    .map_or(Value::Null, |number| self.decoder.value_of(number, it.entry.base))
                            })
                            .collect();
                        values.sort_by_key(|value| (value.is_null(), result.position(value)));
                        Possible::Values(values)
                    },
                ),
            );
        }
        for symbol in glossary.symbol_ids().filter(|&it| {
            self.model.data[it.0].is_none()
                && !self.decoder.is_open_list(it)
                && (!glossary[it].is_relation || glossary.entry_count(it) <= MOST_SHOWN_ENTRIES)
        }) {
            (0..glossary.entry_count(symbol)).for_each(|entry| {
                _ = open
                    .entry((symbol, entry))
                    .or_insert_with(|| Possible::Values(vec![self.decoder.known_value(symbol, entry)]))
            });
        }
        Some(Consequences {
            entries: open
                .into_iter()
                .map(|((symbol, entry), possible)| Consequence { symbol, entry, possible })
                .collect(),
            is_solvable: true,
        })
    }
}

fn candidates(problem: &Problem, entry: OpenEntry) -> Option<Vec<Number>> {
    let (terms, most) = (&problem.terms, if entry.base.is_ordered() { MOST_LISTED } else { usize::MAX >> 1 });
    let bounds = terms.bounds(entry.term);
    let mut values = match (terms.constant_cases(entry.term), terms.domain(entry.term)) {
        (Some(cases), _) => cases.into_iter().map(|(_, value)| value).collect(),
        (_, Some(domain)) => domain.values(most)?,
        _ if bounds.is_whole() || entry.base == Base::Text => {
            Domain::Whole(bounds.low.clone(), bounds.high.clone()).values(most)?
        }
        _ => vec![terms.as_constant(entry.term)?.clone()],
    };
    values.sort();
    Some(values).filter(|values| values.len() <= most)
}

/// `None` stands for null.
fn takes(entry: &OpenEntry, value: Option<&Number>) -> Claim {
    match value {
        Some(number) if entry.null == Term::FALSE => Claim::Equals(entry.term, number.clone()),
        Some(number) => Claim::All(vec![Claim::Holds(entry.null).not(), Claim::Equals(entry.term, number.clone())]),
        None => Claim::Holds(entry.null),
    }
}

type Seen = std::collections::BTreeSet<Option<Number>>;

/// For each entry its values or else its range, or `None` within if there is no solution. Asks again and again for a solution
/// that shows anything new, so that one "impossible" rules out all the rest.
fn possibilities(
    oracle: &mut Oracle,
    watched: &[Watched],
    witnesses: &mut Vec<Values>,
    choices: &[Claim],
) -> Option<Option<Vec<Result<Seen, Possible>>>> {
    let mut seen = vec![Seen::new(); watched.len()];
    let note = |seen: &mut Vec<Seen>, values: &Values| {
        watched.iter().zip(seen).for_each(|(it, seen)| {
            _ = seen.insert((!values.holds(it.entry.null)).then(|| values[it.entry.term].clone()))
        });
    };
    let mut is_solvable = false;
    for witness in witnesses.iter().filter(|witness| choices.iter().all(|choice| choice.holds_in(witness))) {
        note(&mut seen, witness);
        is_solvable = true;
    }
    // Asking for news in several groups of entries at once needs far fewer solutions.
    let mut groups = MOST_GROUPS;
    loop {
        let news: Vec<_> =
            watched.iter().zip(&seen).map(|(it, seen)| unseen(it, seen)).filter(|it| !it.is_empty()).collect();
        groups = if is_solvable { groups.min(news.len()).max(1) } else { groups };
        let group = |first: usize| Claim::Any(news.iter().skip(first).step_by(groups).flatten().cloned().collect());
        let is_hopeful = is_solvable && groups > 1;
        let claim = Claim::All((0..groups).filter(|_| is_solvable).map(group).collect());
        match oracle.ask(&claim, if is_hopeful { BRIEF_PATIENCE } else { PATIENCE }) {
            Reply::Possible(values, _) => {
                note(&mut seen, &values);
                witnesses.push(values);
                is_solvable = true;
            }
            _ if is_hopeful => groups /= 2,
            Reply::Impossible(_) if is_solvable => break,
            Reply::Impossible(_) => return Some(None),
            Reply::Unknown => return None,
        }
    }
    let described = watched.iter().zip(seen).map(|(it, seen)| {
        if it.candidates.is_some() || seen.iter().flatten().count() < 2 {
            Some(Ok(seen))
        } else {
            range(oracle, it, &seen).map(Err)
        }
    });
    described.collect::<Option<_>>().map(Some)
}

/// For a number with many values, a second one is enough: it shows that the ends must be searched for.
fn unseen(it: &Watched, seen: &Seen) -> Vec<Claim> {
    let entry = &it.entry;
    let mut claims: Vec<Claim> =
        (entry.null != Term::FALSE && !seen.contains(&None)).then(|| takes(entry, None)).into_iter().collect();
    match &it.candidates {
        Some(candidates) => claims.extend(
            candidates
                .iter()
                .filter(|&value| !seen.contains(&Some(value.clone())))
                .map(|value| takes(entry, Some(value))),
        ),
        None if seen.iter().flatten().count() < 2 => claims.push(
            Claim::Any(
                seen.iter().flatten().map(|value| takes(entry, Some(value))).chain([takes(entry, None)]).collect(),
            )
            .not(),
        ),
        None => {}
    }
    claims
}

fn range(oracle: &mut Oracle, it: &Watched, seen: &Seen) -> Option<Possible> {
    let (least, greatest) = (seen.iter().flatten().next()?, seen.iter().flatten().next_back()?);
    let mut end = |term: Term, known: Number| match oracle
        .assuming(&[takes(&it.entry, None).not()], |oracle| oracle.least(term, known))
    {
        Least::Attained(end) => Some(Bound::Included(end)),
        Least::Approached(end) => Some(Bound::Excluded(end)),
        Least::Unbounded => Some(Bound::Unbounded),
        Least::Unknown => None,
    };
    Some(Possible::Range {
        low: end(it.entry.term, least.clone())?.map(|end| it.entry.base.value(end)),
        high: end(it.negated, -greatest)?.map(|negated| it.entry.base.value(-&negated)),
        can_be_null: seen.contains(&None),
    })
}
