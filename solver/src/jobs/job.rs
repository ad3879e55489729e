//! A search on background threads, which streams what it finds and can be stopped.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use cdmn_model::Model;

use super::{News, Outcome, answer};
use crate::problem::internal_error;
use crate::search::{Event, Finish, LAST_CALL, Options, Stage, spawn_deep};

/// How long work that has nothing to hand in gets to notice a stop, before the job ends without it.
const GRACE: Duration = Duration::from_millis(50);

/// Dropping a job stops it.
pub struct Job {
    events: Receiver<(Duration, News)>,
    stop: Arc<AtomicBool>,
    started: Instant,
    time_limit: Option<Duration>,
    /// When the stop was asked for, and whether by the time limit.
    stopping: Option<(Instant, Finish)>,
    outcome: Outcome,
}

impl Job {
    /// The model must have been checked without errors.
    pub fn start(model: Arc<Model>, options: Options) -> Self {
        let (sender, events) = channel();
        let (stop, started, time_limit) = (Arc::new(AtomicBool::new(false)), Instant::now(), options.time_limit);
        let (flag, failures) = (stop.clone(), sender.clone());
        if spawn_deep("search").spawn(move || work(&model, &options, &flag, started, &sender)).is_err() {
            failures
                .send((
                    Duration::ZERO,
                    Event::Finished(Finish::Failed(internal_error("it could not start a thread"))).into(),
                ))
                .ok();
        }
        Self { events, stop, started, time_limit, stopping: None, outcome: Outcome::default() }
    }

    /// What was found stays.
    pub fn stop(&mut self) {
        self.begin_stopping(Finish::Stopped);
    }

    fn begin_stopping(&mut self, reason: Finish) {
        self.stop.store(true, Ordering::Relaxed);
        self.stopping.get_or_insert((Instant::now(), reason));
    }

    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    pub fn is_finished(&self) -> bool {
        self.outcome.finish.is_some()
    }

    /// Takes in what has been found, for up to `patience` or until the job ends. The time limit is enforced here.
    pub fn update(&mut self, patience: Duration) {
        let until = Instant::now() + patience;
        while !self.is_finished() {
            if self.time_limit.is_some_and(|limit| self.started.elapsed() >= limit) {
                self.begin_stopping(Finish::TimedOut);
            }
            let wait = until.saturating_duration_since(Instant::now());
            let ended = |finish: Finish| (self.started.elapsed(), News::from(Event::Finished(finish)));
            let is_searching = self.outcome.stage == Stage::Searching && self.outcome.consequences.is_none();
            let grace = if is_searching { LAST_CALL } else { GRACE };
            let (time, event) = match (self.events.recv_timeout(wait.min(Duration::from_millis(10))), &self.stopping) {
                (Ok((_, News::Search(Event::Finished(Finish::Stopped)))), Some((_, reason))) => ended(reason.clone()),
                (Ok(timed), _) => timed,
                (Err(_), Some((since, reason))) if since.elapsed() >= grace => ended(reason.clone()),
                (Err(RecvTimeoutError::Disconnected), _) => {
                    ended(Finish::Failed(internal_error("it ended without an answer")))
                }
                (Err(RecvTimeoutError::Timeout), _) if wait.is_zero() => {
                    return self.outcome.elapsed = self.started.elapsed();
                }
                (Err(RecvTimeoutError::Timeout), _) => continue,
            };
            self.outcome.absorb(time, event);
        }
    }

    pub fn wait(mut self) -> Outcome {
        while !self.is_finished() {
            self.update(Duration::from_secs(1));
        }
        std::mem::take(&mut self.outcome)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

fn work(model: &Model, options: &Options, stop: &AtomicBool, started: Instant, sender: &Sender<(Duration, News)>) {
    let report = |event| drop(sender.send((started.elapsed(), event)));
    let finish = catch_unwind(AssertUnwindSafe(|| answer(model, options, stop, &report)));
    report(
        Event::Finished(
            finish.unwrap_or_else(|_| Finish::Failed(internal_error("it met a case that it doesn't handle"))),
        )
        .into(),
    );
}
