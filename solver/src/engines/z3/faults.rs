//! Interrupts and errors, both of which Z3 keeps quiet about.

use std::sync::atomic::{AtomicBool, Ordering};

use z3::{Context, Solver};

use crate::engines::watching;

/// Runs `work`, interrupting this thread's Z3 once `is_over`. A solver that was in use then must not be used again.
pub fn interruptible<T>(is_over: &(dyn Fn() -> bool + Sync), work: impl FnOnce() -> T) -> T {
    let (context, interrupted) = (Context::thread_local(), Interrupted::default());
    let handle = context.handle();
    // Each check forgets an earlier interrupt, so it is repeated.
    let interrupt = || {
        if is_over() {
            interrupted.0.store(true, Ordering::Relaxed);
            handle.interrupt();
        }
    };
    watching(interrupt, work)
}

/// An interrupt that arrives between checks stays set and makes later calls fail, until a check takes it away.
#[derive(Default)]
struct Interrupted(AtomicBool);

impl Drop for Interrupted {
    fn drop(&mut self) {
        if *self.0.get_mut() {
            Solver::new().check();
        }
    }
}

/// Runs one call that returns nothing, and panics if it failed, as the calls that return something do.
pub(super) fn checked(call: impl FnOnce()) {
    call();
    crate::engines::native::check_z3();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic(expected = "Z3 failed")]
    fn a_failed_call_is_noticed() {
        let solver = Solver::new();
        checked(|| solver.pop(1));
    }

    #[test]
    fn an_interrupt_between_checks_does_not_outlast_its_work() {
        interruptible(&|| true, || std::thread::sleep(std::time::Duration::from_millis(100)));
        let (solver, truth) = (Solver::new(), z3::ast::Bool::fresh_const("truth"));
        checked(|| solver.assert(&truth));
        checked(|| solver.push());
        let denial = truth.not();
        checked(|| solver.assert(&denial));
        assert_eq!(solver.check(), z3::SatResult::Unsat);
    }
}
