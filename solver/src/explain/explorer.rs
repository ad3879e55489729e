//! Works out consequences after each choice, on a thread that keeps one solver warm.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use cdmn_model::typed::{Goal, Setting};
use cdmn_model::{Diagnostic, DiagnosticKind, Model};

use super::Consequences;
use super::propagator::{Listener, Propagator};
use crate::ground::{Gaps, ground};
use crate::search::{spawn_deep, with_flag};

/// After this long, what is still open stays so, unless the request has a limit of its own.
const USUAL_TIME: Duration = Duration::from_secs(60);
/// On a problem of more terms, a fresh race answers sooner than a warm Z3.
const MOST_WARM_TERMS: usize = 25_000;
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
            // Goals and preferences rule nothing out.
            let model = Model { goal: Goal::Propagate, ..(*model).clone() };
            let answer_all = |mut propagator: Option<&mut Propagator>, avoids_gaps: bool| {
                while let Ok(first) = asked.recv() {
                    let (number, choices) = asked.try_iter().last().unwrap_or(first);
                    let (deadline, is_outdated) =
                        (Instant::now() + USUAL_TIME, || newest.load(Ordering::Relaxed) != number);
                    let is_over = || stop.load(Ordering::Relaxed) || is_outdated() || Instant::now() > deadline;
                    let reply = |answer: Answer| replies.send((number, answer)).into_iter().for_each(|()| wake());
                    let listener = Listener { is_over: &is_over, tell: &|known| reply(Ok(known)) };
                    let quick =
                        propagator.as_deref_mut().and_then(|it| Some(it.consequences(&it.wish(&choices)?, &listener)));
                    reply(match quick {
                        Some(Some(found)) if found.is_solvable || !avoids_gaps => Ok(found),
                        Some(None) => Err(UNDECIDED.to_owned()),
                        _ => {
                            let settings = [&model.settings[..], &choices].concat();
                            propagate_until(&Model { settings, ..model.clone() }, gaps, &listener)
                        }
                    });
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

    /// Stops the work on the last question.
    pub fn rest(&self) {
        self.newest.fetch_add(1, Ordering::Relaxed);
    }

    /// The newest answer to the last question, once. Fuller ones follow until one is final.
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

/// `work` also learns whether gaps were avoided.
fn with_propagator<T>(
    model: &Model,
    gaps: Gaps,
    stop: &AtomicBool,
    work: impl FnOnce(&mut Propagator, bool) -> T,
) -> Result<T, Diagnostic> {
    let mut grounding = ground(model, gaps, stop).map_err(|halt| halt.into_diagnostic())?;
    let problem = &mut grounding.problem;
    let watched =
        grounding.decoder.open_entries().into_iter().flat_map(|it| [it.term, it.null, problem.terms.negate(it.term)]);
    (problem.watched, problem.objective) = (watched.collect(), None);
    let encoded = super::encode(problem, MOST_WARM_TERMS, &|| stop.load(Ordering::Relaxed));
    let mut propagator = Propagator::new(model, &grounding.decoder, problem, encoded.as_ref().map(|it| &it.problem));
    Ok(work(&mut propagator, grounding.avoids_gaps))
}

/// What holds in every solution of the model. `tell` gets what is known along the way.
pub fn propagate(
    model: &Model,
    gaps: Gaps,
    time_limit: Option<Duration>,
    stop: &AtomicBool,
    tell: &dyn Fn(Consequences),
) -> Answer {
    let (started, time) = (Instant::now(), time_limit.unwrap_or(USUAL_TIME));
    propagate_until(
        model,
        gaps,
        &Listener { is_over: &|| stop.load(Ordering::Relaxed) || started.elapsed() > time, tell },
    )
}

fn propagate_until(model: &Model, gaps: Gaps, listener: &Listener) -> Answer {
    let work = |it: &mut Propagator, avoids_gaps| (it.consequences(&Vec::new(), listener), avoids_gaps);
    let assumptions = model.assumptions();
    if !assumptions.is_empty() {
        let still_open = |found: Consequences| found.with_open_inputs(model, &assumptions);
        let listener = Listener { is_over: listener.is_over, tell: &|known| (listener.tell)(still_open(known)) };
        return propagate_until(&model.assuming(&assumptions), gaps, &listener).map(still_open);
    }
    match with_flag(listener.is_over, |stop| with_propagator(model, gaps, stop, work)) {
        Ok((Some(found), true)) if !found.is_solvable => propagate_until(model, Gaps::Allow, listener),
        Ok((found, _)) => Ok(found.ok_or(UNDECIDED)?),
        Err(refusal) if refusal.kind == DiagnosticKind::NeedsValues => {
            Ok(Consequences::waiting(model, refusal.message))
        }
        Err(refusal) => Err(refusal.message),
    }
}
