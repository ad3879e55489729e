//! What a search has found so far, and how much that proves.

use std::sync::Arc;
use std::time::Duration;

use cdmn_model::text::{counted, grouped};
use cdmn_model::{Diagnostic, Number, Solution};

use crate::{Conflict, Consequences};

#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// When optimising, only the best so far.
    pub solutions: Vec<Arc<Solution>>,
    /// Each value that the objective has reached, and when. The last is the best.
    pub improvements: Vec<(Duration, Number)>,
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
    notes: Vec<Diagnostic>,
    gap_warnings: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    #[default]
    Grounding,
    Searching,
    /// There is no solution, and the conflict is being narrowed down.
    Explaining,
}

/// Why a search ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Finish {
    /// As many solutions were found as were asked for.
    Enough,
    AllFound,
    Optimal,
    NoSolution,
    Unbounded,
    /// Solutions come ever closer to this objective, and none reaches it.
    Unattained(Number),
    Stopped,
    TimedOut,
    GaveUp(String),
    /// The model asks for something that can't be done.
    Refused(Diagnostic),
    Failed(Diagnostic),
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
pub(crate) enum Event {
    Stage(Stage),
    Solution {
        solution: Arc<Solution>,
        objective: Option<Number>,
        warnings: Vec<Diagnostic>,
    },
    Bound(Number),
    Note(Diagnostic),
    Conflict(Conflict),
    Consequences(Consequences),
    /// The end, whatever becomes of the work that still follows.
    Proved(Finish),
    Finished(Finish),
}

impl Outcome {
    pub(crate) fn absorb(&mut self, time: Duration, event: Event) {
        self.elapsed = time;
        match event {
            Event::Stage(stage) => (self.stage, self.bound) = (stage, None),
            Event::Solution { solution, objective, warnings } => {
                if let Some(objective) = objective {
                    self.solutions.clear();
                    self.gap_warnings.clear();
                    self.improvements.push((time, objective));
                }
                self.solutions.push(solution);
                self.gap_warnings.extend(warnings);
            }
            Event::Bound(bound) => self.bound = Some(bound),
            Event::Note(note) => self.notes.push(note),
            Event::Conflict(conflict) => self.conflict = Some(conflict),
            Event::Consequences(consequences) => self.consequences = Some(consequences),
            Event::Proved(finish) => self.proved = Some(finish),
            Event::Finished(finish) => {
                let finish = self.proved.take().unwrap_or(finish);
                let finish = if self.stage == Stage::Explaining { Finish::NoSolution } else { finish };
                match &finish {
                    Finish::Unbounded => *self = Self { elapsed: time, ..Self::default() },
                    Finish::Unattained(limit) => self.bound = Some(limit.clone()),
                    Finish::Optimal | Finish::NoSolution => self.bound = None,
                    _ => {}
                }
                self.finish = Some(finish);
            }
        }
    }

    pub fn objective(&self) -> Option<&Number> {
        self.improvements.last().map(|(_, objective)| objective)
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
            _ if self.objective().is_some() => Status::BestFound,
            _ if self.solutions.is_empty() => Status::Unknown,
            _ => Status::Solved,
        }
    }

    /// The status in a few words, for people.
    pub fn headline(&self) -> String {
        let (count, objective) =
            (self.solutions.len(), self.objective().map(cdmn_model::report::short_number).unwrap_or_default());
        match (self.status(), &self.finish) {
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

impl Stage {
    pub fn label(self) -> &'static str {
        match self {
            Self::Grounding => "Working out the tables",
            Self::Searching => "Searching",
            Self::Explaining => "Looking for the reason",
        }
    }
}
