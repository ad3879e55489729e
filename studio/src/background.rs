//! Work on another thread, so that the window never waits for it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};

/// Tells the window that there is something new to draw.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

/// Solving recurses as deep as a model is long. Only the part in use takes memory.
pub const STACK_BYTES: usize = 512 << 20;

type Task<T> = Box<dyn FnOnce() -> T + Send>;

/// Runs one task at a time. A task that is still waiting when a newer one comes is skipped.
pub struct Background<T> {
    tasks: Sender<(u64, Task<T>)>,
    results: Receiver<(u64, Option<T>)>,
    started: u64,
    finished: u64,
    stop: Arc<AtomicBool>,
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
        Self { tasks, results, started: 0, finished: 0, stop: Arc::default() }
    }

    pub fn start(&mut self, task: impl FnOnce() -> T + Send + 'static) {
        self.started += 1;
        self.tasks.send((self.started, Box::new(task))).ok();
    }

    /// For long work, which is told to stop as soon as a newer task comes.
    pub fn start_stoppable(&mut self, task: impl FnOnce(&AtomicBool) -> T + Send + 'static) {
        self.stop();
        self.stop = Arc::default();
        let stop = self.stop.clone();
        self.start(move || task(&stop));
    }

    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    /// The result of the last task started, leaving out those that it replaced.
    pub fn take_final(&mut self) -> Option<Result<T, Fault>> {
        self.take().filter(|_| !self.is_busy())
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

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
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
