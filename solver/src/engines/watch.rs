//! Keeps an eye on work that can't look up by itself.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Calls `look` on another thread every few milliseconds, for as long as `work` runs.
pub fn watching<T>(mut look: impl FnMut() + Send, work: impl FnOnce() -> T) -> T {
    std::thread::scope(|scope| {
        let (_working, finished) = channel::<()>();
        scope.spawn(move || {
            while finished.recv_timeout(Duration::from_millis(5)) == Err(RecvTimeoutError::Timeout) {
                look();
            }
        });
        work()
    })
}
