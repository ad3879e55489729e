//! What an expression is worth, given a value for every symbol that it reads.

mod combinations;
mod expressions;
mod totals;

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::document::Place;
use crate::language::typed::{Glossary, Solution};

pub struct Reader<'a> {
    pub glossary: &'a Glossary,
    pub solution: &'a Solution,
    stop: &'a AtomicBool,
    totals: RefCell<totals::Memory>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Rejection {
    /// The solution breaks what is written here.
    Broken(Place),
    /// A number here is too large to work out.
    TooLarge(Place),
    Stopped,
}

pub type Verdict<T = ()> = Result<T, Rejection>;

impl<'a> Reader<'a> {
    pub fn new(glossary: &'a Glossary, solution: &'a Solution, stop: &'a AtomicBool) -> Self {
        Self { glossary, solution, stop, totals: RefCell::default() }
    }

    pub fn heed_stop(&self) -> Verdict {
        if self.stop.load(Ordering::Relaxed) { Err(Rejection::Stopped) } else { Ok(()) }
    }
}
