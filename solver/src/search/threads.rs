//! Threads with room to recurse, and work with a stop flag of its own.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::Builder;

use crate::engines::watching;

/// Definitions and Z3's own passes recurse as deep as the model is long. Only the part in use takes memory.
const STACK_BYTES: usize = 512 << 20;

pub fn spawn_deep(name: &str) -> Builder {
    Builder::new().name(name.to_owned()).stack_size(STACK_BYTES)
}

/// Runs `work` where it has room to recurse. `None` if it panics.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    std::thread::scope(|scope| spawn_deep("worker").spawn_scoped(scope, work).ok()?.join().ok())
}

/// `work` gets a flag that is set soon after `is_over` says so.
pub fn with_flag<T>(mut is_over: impl FnMut() -> bool + Send, work: impl FnOnce(&AtomicBool) -> T) -> T {
    let flag = &AtomicBool::new(false);
    watching(move || _ = flag.fetch_or(is_over(), Ordering::Relaxed), || work(flag))
}
