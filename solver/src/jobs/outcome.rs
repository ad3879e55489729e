//! What a search has found so far, and how much that proves.

use std::sync::Arc;
use std::time::Duration;

use cdmn_model::evaluate::Broken;
use cdmn_model::text::{counted, grouped};
use cdmn_model::{Diagnostic, Number, Solution, Value};

use crate::engines::Proof;
use crate::explain::{Conflict, Consequences};
use crate::search::{Event, Finish, Score, Stage};

#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// When optimising, only the best so far.
    pub solutions: Vec<Arc<Solution>>,
    /// Each value that the objective has reached, and when. The last is the best.
    pub improvements: Vec<(Duration, Number)>,
    /// How the best so far does on each level of the goal, the most important first.
    pub scores: Vec<Score>,
    /// The preferences that the first solution breaks.
    pub broken: Vec<Broken>,
    /// No solution is better than this.
    pub bound: Option<Number>,
    /// Why there is no solution.
    pub conflict: Option<Conflict>,
    /// For the goal Propagate.
    pub consequences: Option<Consequences>,
    pub stage: Stage,
    /// `None` while the search runs.
    pub finish: Option<Finish>,
    pub elapsed: Duration,
    /// How the search has ended, while something more is looked into.
    proved: Option<Finish>,
    proof: Proof,
    /// The solutions are those that are as good as the best, and not steps towards it.
    is_listing: bool,
    notes: Vec<Diagnostic>,
    gap_warnings: Vec<Diagnostic>,
}

/// The strongest claim that has been proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// There may be more solutions.
    Solved,
    AllFound,
    Optimal,
    BestFound,
    NoSolution,
    Unbounded,
    Unknown,
    Invalid,
}

#[derive(Debug)]
pub(super) enum News {
    Search(Event),
    Conflict(Conflict),
    Consequences(Consequences),
}

impl From<Event> for News {
    fn from(event: Event) -> Self {
        Self::Search(event)
    }
}

impl Outcome {
    pub(super) fn absorb(&mut self, time: Duration, news: News) {
        self.elapsed = time;
        match news {
            News::Search(event) => self.follow_search(time, event),
            News::Conflict(conflict) => self.conflict = Some(conflict),
            News::Consequences(consequences) => self.consequences = Some(consequences),
        }
    }

    fn follow_search(&mut self, time: Duration, event: Event) {
        match event {
            Event::Stage(stage) => (self.stage, self.bound) = (stage, None),
            Event::Solution { solution, scores, broken, warnings } => {
                let was_listing = std::mem::replace(&mut self.is_listing, scores.is_empty());
                if !was_listing || !self.is_listing {
                    (self.solutions, self.gap_warnings, self.broken) = (Vec::new(), Vec::new(), broken);
                }
                if !self.is_listing {
                    self.scores = scores;
                    let value = self.leading_score().and_then(|score| score.value.magnitude().cloned());
                    self.improvements.extend(
                        value
                            .filter(|it| self.improvements.last().is_none_or(|last| last.1 != *it))
                            .map(|it| (time, it)),
                    );
                }
                self.solutions.push(solution);
                self.gap_warnings.extend(warnings);
            }
            Event::Bound(bound) => self.bound = bound,
            Event::Note(note) if self.notes.contains(&note) => {}
            Event::Note(note) => self.notes.push(note),
            Event::Proof(Proof::Exact) => {}
            Event::Proof(proof) => self.proof = proof,
            Event::Proved(finish) => self.proved = Some(finish),
            Event::Finished(finish) => {
                let finish = self.proved.take().unwrap_or(finish);
                let finish = if self.stage == Stage::Explaining { Finish::NoSolution } else { finish };
                match &finish {
                    Finish::Unbounded => *self = Self { elapsed: time, ..Self::default() },
                    Finish::Unattained(limit) if self.scores.len() <= 1 => self.bound = Some(limit.clone()),
                    Finish::Optimal | Finish::NoSolution | Finish::AllFound | Finish::Enough => self.bound = None,
                    _ => {}
                }
                self.finish = Some(finish);
            }
        }
    }

    /// The first goal that the user stated, or else the broken preferences.
    pub fn leading_score(&self) -> Option<&Score> {
        self.scores.get(Score::leading(self.scores.iter().map(|score| score.is_stated)))
    }

    /// The value of the leading score. A date or a time counts in its unit.
    pub fn objective(&self) -> Option<&Number> {
        self.leading_score()?.value.magnitude()
    }

    /// The bound, as a value like the leading score's.
    pub fn shown_bound(&self) -> Option<Value> {
        let bound = self.bound.clone()?;
        match self.leading_score()?.value {
            Value::Temporal(kind, _) => Some(Value::Temporal(kind, bound.floor())),
            Value::Number(_) => Some(bound.into()),
            _ => None,
        }
    }

    /// What the status rests on, if it is `Optimal`.
    pub fn proof(&self) -> Option<Proof> {
        (self.status() == Status::Optimal).then_some(self.proof)
    }

    /// How far the best so far can be from the best possible, as in "at most 2% from the best".
    pub fn distance_to_best(&self) -> Option<String> {
        let (objective, bound) = self
            .leading_score()?
            .value
            .as_number()
            .zip(self.bound.as_ref())
            .filter(|_| self.status() == Status::BestFound)?;
        // Of the two ends, the one nearer to 0 gives the larger share, which holds wherever the best is.
        let share = (objective - bound).abs().divide(&objective.abs().min(bound.abs()))?.to_f64() * 100.0;
        let rounded = if share < 1.0 { (share * 100.0).ceil() / 100.0 } else { (share * 10.0).ceil() / 10.0 };
        let is_telling = objective.is_negative() == bound.is_negative() && share <= 100.0;
        is_telling.then(|| format!("at most {rounded}% from the best"))
    }

    pub fn has_gaps(&self) -> bool {
        !self.gap_warnings.is_empty()
    }

    pub fn status(&self) -> Status {
        match self.finish {
            _ if self.stage == Stage::Explaining => Status::NoSolution,
            Some(Finish::AllFound) => Status::AllFound,
            Some(Finish::Optimal) => Status::Optimal,
            Some(Finish::NoSolution) => Status::NoSolution,
            Some(Finish::Unbounded) => Status::Unbounded,
            Some(Finish::Refused(_)) => Status::Invalid,
            _ if !self.scores.is_empty() && !self.is_listing => Status::BestFound,
            _ if self.solutions.is_empty() => Status::Unknown,
            _ => Status::Solved,
        }
    }

    /// The status in a few words, for people.
    pub fn headline(&self) -> String {
        let (count, objective) = (self.solutions.len(), self.leading_score().map(Score::in_short).unwrap_or_default());
        match (self.status(), &self.finish) {
            _ if self.consequences.as_ref().is_some_and(|it| !it.is_settled()) => "What is known so far".to_owned(),
            _ if self.consequences.is_some() => "What holds in every solution".to_owned(),
            (Status::AllFound, _) if count == 1 => "The only solution".to_owned(),
            (Status::AllFound, _) => format!("All {} solutions", grouped(count)),
            (Status::Optimal, _) => format!("Best possible: {objective}"),
            (Status::BestFound, _) => format!("Best so far: {objective}"),
            (Status::NoSolution, _) => "No solution".to_owned(),
            (Status::Unbounded, _) => "No limit to the goal".to_owned(),
            (Status::Invalid, _) => "The model has mistakes".to_owned(),
            (Status::Solved, None) => format!("{} so far", counted(count, "solution")),
            (Status::Solved, Some(Finish::Enough)) => counted(count, "solution"),
            (Status::Solved, _) => format!("Stopped after {}", counted(count, "solution")),
            (Status::Unknown, None) => "Solving".to_owned(),
            (Status::Unknown, Some(Finish::Stopped | Finish::TimedOut)) => "Stopped".to_owned(),
            (Status::Unknown, _) => "Undecided".to_owned(),
        }
    }

    /// Warnings about the solutions, and why the search ended early if it did.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let consequence = match self.status() {
            _ if self.consequences.is_some() => "What is marked as not known may be narrower.",
            Status::BestFound => "There may be a better solution.",
            Status::Solved => "There may be more solutions.",
            _ => "It is not known whether there is a solution.",
        };
        let ending = self.finish.as_ref().and_then(|finish| match finish {
            Finish::Enough | Finish::AllFound | Finish::Optimal | Finish::NoSolution => None,
            Finish::Stopped => Some(Diagnostic::warning(format!("The search was stopped. {consequence}"))),
            Finish::TimedOut => Some(Diagnostic::warning(format!("The time limit was reached. {consequence}"))),
            Finish::GaveUp(reason) => Some(Diagnostic::warning(format!("{reason} {consequence}"))),
            Finish::Unbounded => Some(
                Diagnostic::warning("The goal can be improved without limit, so no solution is the best.")
                    .hint("Add a constraint, or give the types it depends on a range."),
            ),
            Finish::Unattained(limit) => Some(
                Diagnostic::warning(format!(
                    "The goal can come as close to {limit} as you like but never reach it, so no solution is the best."
                ))
                .hint("Use <= or >= instead of < or > to allow the limit itself."),
            ),
            Finish::Refused(problem) | Finish::Failed(problem) => Some(problem.clone()),
        });
        let rough = self.conflict.as_ref().filter(|conflict| !conflict.is_minimal && self.finish.is_some());
        let rough = rough.map(|_| {
            Diagnostic::warning(
                "The conflict could not be narrowed down fully, so some of what it lists may play no part.",
            )
        });
        ending.into_iter().chain(rough).chain(self.notes.iter().chain(&self.gap_warnings).cloned()).collect()
    }
}

impl Status {
    /// As in the command line's JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solved => "solved",
            Self::AllFound => "all_found",
            Self::Optimal => "optimal",
            Self::BestFound => "best_found",
            Self::NoSolution => "no_solution",
            Self::Unbounded => "unbounded",
            Self::Unknown => "unknown",
            Self::Invalid => "invalid",
        }
    }
}
