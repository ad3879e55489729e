//! When a solve finds that there is no solution: the plan that breaks the rules least.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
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
    news: Receiver<(Option<BTreeSet<TableId>>, Found)>,
    worker: Background<()>,
}

impl Closest {
    pub(super) fn new(wake: &Wake) -> Self {
        Self {
            firm: BTreeSet::new(),
            found: None,
            is_chosen: false,
            is_started: false,
            news: channel().1,
            worker: Background::new(wake),
        }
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
        (self.found, self.is_started, self.news) = (None, false, channel().1);
        self.worker.stop();
    }
}

impl Project {
    pub(super) fn update_closest(&mut self) {
        let planning = &mut self.planning;
        let has_failed = planning.closest.worker.take_final().is_some_and(|it| it.is_err());
        let failure = has_failed.then(|| (None, Err(why_no_closest(Status::Unknown))));
        if let Some((firm, found)) = planning.closest.news.try_iter().last().or(failure) {
            if planning.opened.as_ref().is_some_and(|it| it.is_closest) {
                planning.opened = found.as_ref().ok().map(|(snapshot, _)| snapshot.clone());
            }
            firm.into_iter().for_each(|firm| planning.closest.firm = firm);
            planning.closest.found = Some(found);
        }
        let (closest, run) = (&mut planning.closest, self.run.as_ref());
        let Some(run) = run.filter(|it| it.job.outcome().status() == Status::NoSolution && !closest.is_started) else {
            return;
        };
        let (model, analysis, firm) = (run.model.clone(), run.analysis.clone(), closest.firm.clone());
        let chosen = closest.is_chosen.then_some(firm);
        let ((sender, news), wake) = (channel(), self.wake.clone());
        (closest.is_started, closest.news) = (true, news);
        closest.worker.start_stoppable(move |stop| {
            let tell = |it: &cdmn_solver::Closest| {
                let answer = Answer::new(&analysis.document, it.plan.clone(), &Default::default());
                let snapshot = Snapshot::new(it.plan.clone(), &analysis, closest_status(it.is_proved));
                let obstacle = answer.ok().and_then(|answer| answer.obstacle(it.is_proved));
                sender
                    .send((Some(it.firm.clone()), Ok((Arc::new(Snapshot { is_closest: true, ..snapshot }), obstacle))))
                    .ok();
                wake();
            };
            let found = match chosen {
                Some(firm) => closest_plan(&model, &firm, Some(TIME_LIMIT), stop, &tell),
                None => usual_closest_plan(&model, Some(TIME_LIMIT), stop, &tell),
            };
            found.map_or_else(|status| drop(sender.send((None, Err(why_no_closest(status))))), |it| tell(&it));
        });
    }
}
