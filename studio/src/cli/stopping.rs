//! Ctrl+C and the time limit. Work that has something to show stops itself, and any other is left behind.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use cdmn_model::Diagnostic;
use cdmn_solver::Status;

use super::{Reply, Verdict};
use crate::background::{Fault, STACK_BYTES};

const LOOK_INTERVAL: Duration = Duration::from_millis(10);

pub(super) struct Stopping {
    pub flag: AtomicBool,
    deadline: Option<Instant>,
    is_heeded: Mutex<bool>,
}

impl Stopping {
    /// Gives the reply of `work`, or says that it was stopped before it had any.
    pub fn run(limit: Option<Duration>, work: impl FnOnce(&Self) -> Reply + Send + 'static) -> Reply {
        let deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        let stopping = Arc::new(Self { flag: AtomicBool::new(false), deadline, is_heeded: Mutex::new(false) });
        let ((sender, replies), on_interrupt, for_work) = (channel(), stopping.clone(), stopping.clone());
        ctrlc::set_handler(move || on_interrupt.flag.store(true, Ordering::Relaxed)).ok();
        let work = move || catch_unwind(AssertUnwindSafe(|| sender.send(work(&for_work)).is_ok())).is_ok();
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).ok();
        loop {
            match replies.recv_timeout(LOOK_INTERVAL) {
                Ok(reply) => return reply,
                Err(RecvTimeoutError::Disconnected) => return Reply::invalid(Fault.into()),
                Err(RecvTimeoutError::Timeout) => stopping.flag.fetch_or(stopping.is_late(), Ordering::Relaxed),
            };
            let is_heeded = stopping.is_heeded.lock().unwrap_or_else(PoisonError::into_inner);
            if stopping.is_asked() && !*is_heeded {
                // With the lock held for good, the work can't go on to write a file while the program ends.
                std::mem::forget(is_heeded);
                let warning =
                    Diagnostic::warning(format!("{} before there was anything to show or to write.", stopping.cause()));
                return Reply {
                    verdict: Verdict::Searched(Status::Unknown),
                    diagnostics: vec![warning],
                    ..Reply::default()
                };
            }
        }
    }

    /// From here on, the work is waited for: it watches the flag, or is writing a file.
    pub fn take_over(&self) {
        *self.is_heeded.lock().unwrap_or_else(PoisonError::into_inner) = true;
    }

    pub fn is_asked(&self) -> bool {
        self.flag.load(Ordering::Relaxed)
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn is_late(&self) -> bool {
        self.time_left().is_some_and(|left| left.is_zero())
    }

    /// For work that was cut short.
    pub fn warning(&self) -> Option<Diagnostic> {
        self.is_asked().then(|| Diagnostic::warning(format!("{} before all was done.", self.cause())))
    }

    fn cause(&self) -> &'static str {
        if self.is_late() { "The time limit was reached" } else { "It was stopped" }
    }
}
