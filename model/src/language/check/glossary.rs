//! Puts the glossary together. A range may end where the data says, so that can take several rounds.

use super::ends::{Ends, Facts};
use super::{data_types, symbols, types};
use crate::document::{Diagnostic, Table};
use crate::language::typed::{Glossary, Today};

/// Also gives the names whose declaration is broken.
pub(super) fn read(tables: &[&Table], today: Today, report: &mut Vec<Diagnostic>) -> (Glossary, Vec<String>) {
    let (mut facts, mut open_before) = (None::<Facts>, usize::MAX);
    loop {
        let (mut notes, mut ends) = (Vec::new(), Ends { facts: facts.as_ref(), open: 0 });
        let (mut glossary, open_types) = types::declare(tables, &mut ends, &mut notes);
        glossary.today = facts.as_ref().map_or(&today, |it| &it.glossary.today).clone();
        let broken_names = symbols::declare(tables, &mut glossary, &mut notes);
        data_types::fill(tables, &open_types, &mut glossary, &mut notes);
        if ends.open == 0 || ends.open >= open_before {
            report.append(&mut notes);
            // A type whose end is unknown has its mistake already.
            (ends.open == 0).then(|| symbols::check_argument_types(&glossary, report));
            return (glossary, broken_names);
        }
        (open_before, facts) = (ends.open, Some(Facts::new(tables, glossary)));
    }
}
