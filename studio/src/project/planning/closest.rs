//! When a solve finds that there is no solution: the plan that breaks the rules least.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use cdmn_model::answer::Answer;
use cdmn_model::document::TableId;
use cdmn_solver::{Status, closest_plan, usual_closest_plan};

use super::Snapshot;
use crate::answers::{closest_status, why_no_closest};
use crate::background::{Background, Wake};
use crate::project::Project;

const TIME_LIMIT: Duration = Duration::from_secs(20);

type Found = Result<(Arc<Snapshot>, Option<String>), &'static str>;

pub struct Closest {
    /// The rules that may never give.
    pub firm: BTreeSet<TableId>,
    /// The plan, with the sentence that says what stands in the way. Or else why there is none.
    pub found: Option<Found>,
    /// The user has said which rules are firm.
    is_chosen: bool,
    is_started: bool,
    worker: Background<(BTreeSet<TableId>, Found)>,
}

impl Closest {
    pub(super) fn new(wake: &Wake) -> Self {
        Self { firm: BTreeSet::new(), found: None, is_chosen: false, is_started: false, worker: Background::new(wake) }
    }

    pub fn is_searching(&self) -> bool {
        self.is_started && self.worker.is_busy()
    }

    pub fn set_firm(&mut self, table: TableId, is_firm: bool) {
        if is_firm {
            self.firm.insert(table)
        } else {
            self.firm.remove(&table)
        };
        self.is_chosen = true;
        self.reset();
    }

    /// What was found so far is still handed in.
    pub(in crate::project) fn stop(&self) {
        self.worker.stop();
    }

    pub(in crate::project) fn reset(&mut self) {
        (self.found, self.is_started) = (None, false);
        self.worker.stop();
    }
}

impl Project {
    pub(super) fn update_closest(&mut self) {
        let planning = &mut self.planning;
        if let Some(result) = planning.closest.worker.take_final().filter(|_| planning.closest.is_started) {
            let (firm, found) = result.unwrap_or((planning.closest.firm.clone(), Err(why_no_closest(Status::Unknown))));
            if planning.opened.as_ref().is_some_and(|it| it.is_closest) {
                planning.opened = found.as_ref().ok().map(|(snapshot, _)| snapshot.clone());
            }
            (planning.closest.firm, planning.closest.found) = (firm, Some(found));
        }
        let (closest, run) = (&mut planning.closest, self.run.as_ref());
        let Some(run) = run.filter(|it| it.job.outcome().status() == Status::NoSolution && !closest.is_started) else {
            return;
        };
        let (model, analysis, firm) = (run.model.clone(), run.analysis.clone(), closest.firm.clone());
        let chosen = closest.is_chosen.then_some(firm);
        closest.is_started = true;
        closest.worker.start_stoppable(move |stop| {
            let (firm, found) = match chosen {
                Some(firm) => (firm.clone(), closest_plan(&model, &firm, Some(TIME_LIMIT), stop)),
                None => usual_closest_plan(&model, Some(TIME_LIMIT), stop),
            };
            let found = found.map_err(why_no_closest).map(|it| {
                let answer = Answer::new(&analysis.document, it.plan.clone(), &Default::default());
                let snapshot =
                    Snapshot { is_closest: true, ..Snapshot::new(it.plan, &analysis, closest_status(it.is_proved)) };
                (Arc::new(snapshot), answer.ok().and_then(|answer| answer.obstacle(it.is_proved)))
            });
            (firm, found)
        });
    }
}
