//! Work on another thread, so that the window never waits for it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

/// Tells the window that there is something new to draw.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

const STACK_BYTES: usize = 64 << 20;

type Task<T> = Box<dyn FnOnce() -> T + Send>;

/// Runs one task at a time. A task that is still waiting when a newer one comes is skipped.
pub struct Background<T> {
    tasks: Sender<(u64, Task<T>)>,
    results: Receiver<(u64, Option<T>)>,
    started: u64,
    finished: u64,
}

/// The task panicked.
pub struct Fault;

impl<T: Send + 'static> Background<T> {
    pub fn new(wake: &Wake) -> Self {
        let ((tasks, waiting), (sender, results), wake) = (channel::<(u64, Task<T>)>(), channel(), wake.clone());
        let work = move || {
            while let Ok(first) = waiting.recv() {
                let (number, task) = waiting.try_iter().last().unwrap_or(first);
                sender.send((number, catch_unwind(AssertUnwindSafe(task)).ok())).ok();
                wake();
            }
        };
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).ok();
        Self { tasks, results, started: 0, finished: 0 }
    }

    pub fn start(&mut self, task: impl FnOnce() -> T + Send + 'static) {
        self.started += 1;
        self.tasks.send((self.started, Box::new(task))).ok();
    }

    /// The newest result since the last call.
    pub fn take(&mut self) -> Option<Result<T, Fault>> {
        let (number, result) = self.results.try_iter().last()?;
        self.finished = number;
        Some(result.ok_or(Fault))
    }

    pub fn is_busy(&self) -> bool {
        self.finished < self.started
    }
}

impl From<Fault> for cdmn_model::Diagnostic {
    fn from(_: Fault) -> Self {
        Self::error("cDMN Studio ran into a fault of its own.")
            .hint("Your model is unchanged. Please report this, with the workbook if you can.")
    }
}

/// Freeing a large model takes longer than a frame.
pub fn discard(value: impl Send + 'static) {
    std::thread::spawn(move || drop(value));
}
