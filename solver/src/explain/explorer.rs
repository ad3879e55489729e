//! Works out consequences after each choice, on a thread that keeps one solver warm.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};

use cdmn_model::Model;
use cdmn_model::typed::Setting;

use super::Consequences;
use super::consequences::{Propagator, watch};
use crate::Gaps;
use crate::ground::ground;
use crate::search::spawn_deep;
use crate::smt::interruptible;

const UNDECIDED: &str =
    "What follows could not be worked out, since the arithmetic is beyond the solver or the search was stopped.";

type Answer = Result<Consequences, String>;

/// Dropping it ends its thread.
pub struct Explorer {
    questions: Sender<(u64, Vec<Setting>)>,
    answers: Receiver<(u64, Answer)>,
    newest: Arc<AtomicU64>,
    stop: Arc<AtomicBool>,
}

impl Explorer {
    /// `wake` is called whenever there is an answer.
    pub fn start(model: Arc<Model>, gaps: Gaps, wake: impl Fn() + Send + 'static) -> Self {
        let ((questions, asked), (replies, answers)) = (channel::<(u64, Vec<Setting>)>(), channel());
        let explorer = Self { questions, answers, newest: Arc::default(), stop: Arc::default() };
        let (newest, stop) = (explorer.newest.clone(), explorer.stop.clone());
        let serve = move || {
            let answer_all = |mut propagator: Option<&mut Propagator>, avoids_gaps: bool| {
                while let Ok(first) = asked.recv() {
                    let (number, choices) = asked.try_iter().last().unwrap_or(first);
                    let is_over = || stop.load(Ordering::Relaxed) || newest.load(Ordering::Relaxed) != number;
                    let quick = propagator.as_deref_mut().and_then(|it| ask_warm(it, &choices, &is_over));
                    let answer = match quick.filter(|found| found.is_solvable || !avoids_gaps) {
                        Some(found) => Ok(found),
                        None if is_over() => Err(UNDECIDED.to_owned()),
                        None => {
                            let settings = [&model.settings[..], &choices].concat();
                            propagate_until(&Model { settings, ..(*model).clone() }, gaps, &stop, &is_over)
                        }
                    };
                    replies.send((number, answer)).ok();
                    wake();
                }
            };
            if with_propagator(&model, gaps, &stop, |propagator, avoids_gaps| answer_all(Some(propagator), avoids_gaps))
                .is_err()
            {
                answer_all(None, false);
            }
        };
        spawn_deep("explorer").spawn(serve).ok();
        explorer
    }

    /// Replaces any question that is still being worked on.
    pub fn ask(&self, choices: Vec<Setting>) {
        self.questions.send((self.newest.fetch_add(1, Ordering::Relaxed) + 1, choices)).ok();
    }

    /// The answer to the last question, once.
    pub fn take(&self) -> Option<Answer> {
        self.answers
            .try_iter()
            .last()
            .filter(|(number, _)| *number == self.newest.load(Ordering::Relaxed))
            .map(|(_, answer)| answer)
    }
}

impl Drop for Explorer {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

fn ask_warm(
    propagator: &mut Propagator,
    choices: &[Setting],
    is_over: &(dyn Fn() -> bool + Sync),
) -> Option<Consequences> {
    let claims: Vec<_> = choices.iter().map(|choice| propagator.claim(choice)).collect::<Option<_>>()?;
    let found = interruptible(is_over, || catch_unwind(AssertUnwindSafe(|| propagator.consequences(&claims))));
    let found = found.ok().filter(|_| !is_over());
    if found.is_none() {
        propagator.start_afresh();
    }
    found?
}

/// `work` also learns whether gaps were avoided.
fn with_propagator<T>(
    model: &Model,
    gaps: Gaps,
    stop: &AtomicBool,
    work: impl FnOnce(&mut Propagator, bool) -> T,
) -> Result<T, String> {
    let mut grounding = ground(model, gaps, stop).map_err(|halt| halt.into_diagnostic().message)?;
    watch(&mut grounding);
    let encoded = super::encode(&grounding.problem, &|| stop.load(Ordering::Relaxed)).ok_or(UNDECIDED)?;
    Ok(work(&mut Propagator::new(model, &grounding.decoder, &encoded.problem), grounding.avoids_gaps))
}

/// What holds in every solution of the model.
pub fn propagate(model: &Model, gaps: Gaps, stop: &AtomicBool) -> Answer {
    propagate_until(model, gaps, stop, &|| stop.load(Ordering::Relaxed))
}

fn propagate_until(model: &Model, gaps: Gaps, stop: &AtomicBool, is_over: &(dyn Fn() -> bool + Sync)) -> Answer {
    match with_propagator(model, gaps, stop, |it, avoids_gaps| (ask_warm(it, &[], is_over), avoids_gaps))? {
        (Some(found), true) if !found.is_solvable => propagate_until(model, Gaps::Allow, stop, is_over),
        (found, _) => Ok(found.ok_or(UNDECIDED)?),
    }
}
