//! Two plans side by side.

use std::sync::Arc;

use cdmn_model::answer::{Difference, differences};

use super::{Review, Snapshot};
use crate::background::{Background, Wake};

pub struct Comparison {
    /// The earlier and the later.
    pub pair: Option<[Arc<Snapshot>; 2]>,
    /// The later plan with its changes, and what differed in the data and rules.
    pub found: Option<(Arc<Review>, Vec<Difference>)>,
    worker: Background<Option<(Arc<Review>, Vec<Difference>)>>,
}

impl Comparison {
    pub(super) fn new(wake: &Wake) -> Self {
        Self { pair: None, found: None, worker: Background::new(wake) }
    }

    pub fn start(&mut self, pair: [Arc<Snapshot>; 2]) {
        (self.pair, self.found) = (Some(pair.clone()), None);
        let [earlier, later] = pair;
        self.worker.start_stoppable(move |stop| {
            let differences = differences(&earlier.document, &later.document);
            let switched = (earlier.question != later.question).then(|| Difference {
                table: "Solving".to_owned(),
                text: "Other rows or sheets were switched off.".to_owned(),
                place: None,
            });
            let review = Review::of(later, Some(&earlier.plan), stop)?;
            Some((Arc::new(review), differences.into_iter().chain(switched).collect()))
        });
    }

    pub(super) fn update(&mut self) {
        self.worker.take_final().into_iter().for_each(|found| self.found = found.ok().flatten());
    }
}
