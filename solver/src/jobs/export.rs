//! A model as SMT-LIB text.

use std::sync::atomic::AtomicBool;

use cdmn_model::{Diagnostic, Model};

use crate::ground::{Gaps, ground};
use crate::problem::internal_error;
use crate::search::on_deep_stack;

/// The ground problem, with comments that name its unknowns. Gaps are avoided unless the data makes that impossible.
pub fn to_smt_lib(model: &Model) -> Result<String, Diagnostic> {
    let write = || {
        let grounded = |gaps| ground(model, gaps, &AtomicBool::new(false)).map_err(|halt| halt.into_diagnostic());
        let mut grounding = grounded(Gaps::Avoid)?;
        if grounding.avoids_gaps && grounding.problem.is_plainly_impossible() {
            grounding = grounded(Gaps::Allow)?;
        }
        for level in &grounding.levels {
            let has_value = grounding.problem.terms.not(level.null);
            grounding.problem.require(has_value, cdmn_model::document::Place::REQUEST);
        }
        grounding.problem.watched = grounding.levels.iter().skip(1).map(|level| level.term).collect();
        let mut remarks =
            vec!["A cDMN model, grounded against its data. A goal to maximise is negated and minimised.".to_owned()];
        remarks.extend(
            grounding.decoder.texts().iter().enumerate().map(|(code, text)| format!("As a text, {code} is {text}")),
        );
        let legend: Vec<_> = grounding
            .decoder
            .open_entries()
            .iter()
            .map(|it| (model.glossary.entry_name(it.symbol, it.entry), it.term))
            .collect();
        Ok(crate::engines::z3::script(&grounding.problem, &remarks, &legend))
    };
    on_deep_stack(write).unwrap_or_else(|| Err(internal_error("it could not write the problem")))
}
