//! Scenarios and batches, run in the background.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use cdmn_model::Diagnostic;
use cdmn_solver::{TestReport, run_scenarios};

use super::{Project, Stamp};
use crate::background::{Background, Wake};
use crate::batch::{self, Tally};

type BatchResult = Result<(Tally, Vec<Diagnostic>), Diagnostic>;

pub struct Testing {
    pub is_wanted: bool,
    /// Only while it is of the model as it stands.
    pub report: Option<Arc<TestReport>>,
    pub cases: Option<PathBuf>,
    /// Where the answers go, and how the batch ended if it has.
    pub batch: Option<(PathBuf, Option<BatchResult>)>,
    /// Cases done, and cases in all.
    pub progress: Arc<Mutex<(usize, usize)>>,
    tested: Option<Stamp>,
    tester: Background<TestReport>,
    batcher: Background<BatchResult>,
}

impl Testing {
    pub(super) fn new(wake: &Wake) -> Self {
        Self {
            is_wanted: false,
            report: None,
            cases: None,
            batch: None,
            progress: Arc::default(),
            tested: None,
            tester: Background::new(wake),
            batcher: Background::new(wake),
        }
    }

    pub fn stop_tests(&self) {
        self.tester.stop();
    }

    pub fn stop_batch(&self) {
        self.batcher.stop();
    }

    pub fn run_tests_again(&mut self) {
        (self.tested, self.report) = (None, None);
    }
}

impl Project {
    pub(super) fn update_testing(&mut self) {
        let (is_sound, testing) = (self.testing.is_wanted && self.is_sound(), &mut self.testing);
        if let Some(report) = testing.tester.take_final() {
            testing.report = Some(Arc::new(report.unwrap_or_default()));
        }
        if testing.tested != self.analysis.stamp {
            testing.tester.stop();
            (testing.report, testing.tested) = (None, self.analysis.stamp.clone().filter(|_| is_sound));
            let checked = self.analysis.checked.clone();
            is_sound.then(|| testing.tester.start_stoppable(move |stop| run_scenarios(&checked, stop)));
        }
        if let Some(((_, ended), result)) = testing.batch.as_mut().zip(testing.batcher.take_final()) {
            *ended = Some(result.unwrap_or_else(|fault| Err(fault.into())));
        }
    }

    pub fn run_batch(&mut self, out: PathBuf) {
        let Some(cases) = self.testing.cases.clone().filter(|_| self.is_sound()) else { return };
        (self.testing.batch, self.testing.progress) = (Some((out.clone(), None)), Arc::default());
        let (checked, progress, wake) =
            (self.analysis.checked.clone(), self.testing.progress.clone(), self.wake.clone());
        let report = move |done, total| {
            progress.lock().into_iter().for_each(|mut progress| *progress = (done, total));
            wake();
        };
        self.testing.batcher.start_stoppable(move |stop| batch::run(&checked, &cases, &out, stop, &report));
    }
}
