//! A series of solves in the background: what if a number were different, how two goals trade, and what a limit costs.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use cdmn_model::answer::{Answer, Reached};
use cdmn_model::assist::Dial;
use cdmn_model::evaluate::Limit;
use cdmn_model::replan::{self, Plan};
use cdmn_model::typed::Direction;
use cdmn_model::{Checked, Model, Number, check};
use cdmn_solver::{Gaps, Options, Status, solve_within};

use super::Snapshot;
use crate::background::{Background, Wake};
use crate::project::analysis::Stamp;
use crate::project::{Analysis, Project};

const MOST_LIMITS_EASED: usize = 60;
const TRADE_OFF_STEPS: usize = 7;

#[derive(Clone, Debug, PartialEq)]
pub enum Inquiry {
    WhatIf(Dial, Vec<Number>),
    /// Between two of the model's levels.
    TradeOff([usize; 2]),
    /// Its first point is the plan as it is, and each other has one limit eased.
    HoldsBack,
}

pub struct Point {
    pub name: String,
    /// Where the dial stood.
    pub at: Option<Number>,
    pub eased: Option<Limit>,
    pub status: Status,
    pub snapshot: Option<Arc<Snapshot>>,
    /// What it reaches on each level of the model.
    pub goals: Vec<Reached>,
}

pub struct Study {
    pub inquiry: Option<Inquiry>,
    pub points: Vec<Point>,
    /// How many points it should come to, and how many limits bind.
    pub expected: usize,
    stamp: Option<Stamp>,
    news: Receiver<(Point, usize)>,
    worker: Background<()>,
}

impl Study {
    pub(super) fn new(wake: &Wake) -> Self {
        Self {
            inquiry: None,
            points: Vec::new(),
            expected: 0,
            stamp: None,
            news: channel().1,
            worker: Background::new(wake),
        }
    }

    pub fn is_running(&self) -> bool {
        self.worker.is_busy()
    }

    pub fn stop(&self) {
        self.worker.stop();
    }
}

impl Point {
    /// Why it has no plan, or how sure its plan is.
    pub fn verdict(&self) -> &'static str {
        match self.status {
            Status::Optimal => "Best possible",
            Status::BestFound => "Best found in the time",
            Status::Solved | Status::AllFound => "Has a solution",
            Status::NoSolution => "No solution",
            Status::Unbounded => "No limit to the goal",
            Status::Invalid => "The model doesn't take this value",
            Status::Unknown => "Nothing found in the time",
        }
    }

    /// The better a point does on its goals, the lower.
    pub fn rank(&self) -> Vec<Option<Number>> {
        let cost = |goal: &Reached| {
            goal.value.magnitude().map(|it| if goal.direction == Direction::Minimize { it.clone() } else { -it })
        };
        self.goals.iter().map(cost).collect()
    }

    /// What easing its limit gains over `base` on the first goal that differs, and whether that is anything.
    pub fn gain_over(&self, base: &Self) -> (String, bool) {
        let change =
            |(goal, earlier): (&Reached, &Reached)| Some((goal.title(false), goal.change_from(&earlier.value)?));
        let gain = self.goals.iter().zip(&base.goals).find_map(change).filter(|(_, (_, is_better))| *is_better);
        let are_proved = [base, self].map(|it| it.status == Status::Optimal);
        let words = match (&gain, are_proved) {
            _ if self.snapshot.is_none() => self.verdict().to_owned(),
            (Some((goal, (size, _))), [true, true]) => format!("{goal}: {size}"),
            (Some((goal, (size, _))), [true, false]) => format!("{goal}: {size}, or better still"),
            (Some((goal, (size, _))), [false, _]) => format!("{goal}: perhaps {size} (not proved)"),
            (None, [true, true]) => "No gain".to_owned(),
            (None, _) => "No gain found in the time".to_owned(),
        };
        (words, gain.is_some())
    }
}

impl Project {
    /// Each solve has `time_each`.
    pub fn start_study(&mut self, inquiry: Inquiry, time_each: Duration) {
        if !self.is_sound() {
            return;
        }
        let ((sender, news), study) = (channel(), &mut self.planning.study);
        (study.inquiry, study.points, study.expected) = (Some(inquiry.clone()), Vec::new(), 0);
        (study.stamp, study.news) = (self.analysis.stamp.clone(), news);
        let (analysis, base, gaps, wake) =
            (self.analysis.clone(), self.planning.base.clone(), self.gaps, self.wake.clone());
        study.worker.start_stoppable(move |stop| {
            let start = base.as_ref().map(|it| it.plan.clone());
            let mut work = Work { analysis: &analysis, start, gaps, time_each, stop, sender, wake };
            match inquiry {
                Inquiry::WhatIf(dial, values) => work.what_if(&dial, &values),
                Inquiry::TradeOff(levels) => work.trade_off(levels),
                Inquiry::HoldsBack => work.holds_back(base.filter(|it| it.is_proved && it.holds_in(&analysis))),
            };
        });
    }

    pub fn study_is_outdated(&self) -> bool {
        self.planning.study.stamp != self.analysis.stamp
    }

    pub(super) fn update_study(&mut self) {
        let study = &mut self.planning.study;
        study.worker.take();
        for (point, expected) in study.news.try_iter() {
            study.points.push(point);
            study.expected = expected;
        }
    }
}

/// Each of its steps gives `None` once it has been stopped.
struct Work<'a> {
    analysis: &'a Analysis,
    start: Option<Plan>,
    gaps: Gaps,
    time_each: Duration,
    stop: &'a AtomicBool,
    sender: Sender<(Point, usize)>,
    wake: Wake,
}

impl Work<'_> {
    /// Searches `asked`, and gives what it found as a plan of `model`.
    fn solve(&self, name: String, asked: &Model, model: &Arc<Model>, analysis: &Analysis) -> Option<Point> {
        let mut options = Options::new(self.gaps, Some(self.time_each));
        (options.explains, options.start) = (false, self.start.as_ref().map(|plan| plan.chosen_in(asked)));
        let outcome = solve_within(asked, &options, self.stop);
        let snapshot = Snapshot::found(model, &outcome, 0, analysis).map(|it| {
            let status = format!("{name}: {}", cdmn_model::text::lowered(&it.status));
            Arc::new(Snapshot { status, is_proved: false, ..it })
        });
        let goals = snapshot.as_ref().and_then(|it| self.answer(it)).map(|it| it.goals).unwrap_or_default();
        let point = Point { name, at: None, eased: None, status: outcome.status(), snapshot, goals };
        (!self.stop.load(Ordering::Relaxed)).then_some(point)
    }

    fn answer(&self, snapshot: &Snapshot) -> Option<Answer> {
        Answer::new(&snapshot.document, snapshot.plan.clone(), self.stop).ok()
    }

    fn tell(&self, point: Point, expected: usize) {
        self.sender.send((point, expected)).ok();
        (self.wake)();
    }

    fn what_if(&mut self, dial: &Dial, values: &[Number]) -> Option<()> {
        for value in values {
            let mut document = self.analysis.document.clone();
            dial.turn(&mut document, value);
            let checked = Arc::new(check(&document, &self.analysis.question()));
            let name = format!("At {}", cdmn_model::answer::Looks::show(&value.clone().into(), dial.format));
            let (model, turned) = (one_answer_of(&checked), self.analysis.instead(document, checked));
            let point = match turned.checked.has_errors() {
                true => {
                    Point { name, at: None, eased: None, status: Status::Invalid, snapshot: None, goals: Vec::new() }
                }
                false => Point {
                    name: name.clone(),
                    ..self.solve(
                        format!("{} {}", dial.name, cdmn_model::text::lowered(&name)),
                        &model,
                        &model,
                        &turned,
                    )?
                },
            };
            self.start = point.snapshot.as_ref().map(|it| it.plan.clone()).or(self.start.take());
            self.tell(Point { at: Some(value.clone()), ..point }, values.len());
        }
        Some(())
    }

    /// The best for each goal, and then the best for the first at even steps of the second.
    fn trade_off(&mut self, [first, second]: [usize; 2]) -> Option<()> {
        let (model, mut ends) = (one_answer_of(&self.analysis.checked), Vec::new());
        let names = Some(model.level_names()).filter(|names| first.max(second) < names.len())?;
        for order in [[first, second], [second, first]] {
            let name = format!("{} first", cdmn_model::text::capitalized(&names[order[0]]));
            let point = self.solve(name, &replan::led_by(&model, order, None), &model, self.analysis)?;
            ends.extend(point.goals.get(second).and_then(|goal| goal.value.as_number().cloned()));
            self.start = point.snapshot.as_ref().map(|it| it.plan.clone()).or(self.start.take());
            self.tell(point, TRADE_OFF_STEPS);
        }
        let [worst, best] = &ends[..] else { return None };
        let mut bounds = Number::spread(best, worst, TRADE_OFF_STEPS, best.is_whole() && worst.is_whole());
        bounds.retain(|it| it != best && it != worst);
        for bound in &bounds {
            let name = format!(
                "{} within {}",
                cdmn_model::text::capitalized(&names[second]),
                cdmn_model::report::short_number(bound)
            );
            let point =
                self.solve(name, &replan::led_by(&model, [first, second], Some(bound)), &model, self.analysis)?;
            self.start = point.snapshot.as_ref().map(|it| it.plan.clone()).or(self.start.take());
            self.tell(point, bounds.len() + 2);
        }
        Some(())
    }

    /// `best` is the proved best of the model, if that is known.
    fn holds_back(&mut self, best: Option<Arc<Snapshot>>) -> Option<()> {
        let (model, name) = (one_answer_of(&self.analysis.checked), "As it is".to_owned());
        let base = match best.filter(|it| it.plan.model.goal == model.goal) {
            Some(best) => {
                let goals = self.answer(&best)?.goals;
                Point { name, at: None, eased: None, status: Status::Optimal, snapshot: Some(best), goals }
            }
            None => self.solve(name, &model, &model, self.analysis)?,
        };
        let answer = base.snapshot.as_ref().and_then(|it| self.answer(it));
        let mut binding: Vec<Limit> =
            answer.iter().flat_map(|it| &it.standing.limits).filter(|it| it.binds()).cloned().collect();
        let expected = binding.len() + 1;
        self.start = answer.map(|it| it.plan);
        self.tell(base, expected);
        // Each rule gets its turn, however many limits the rules before it have.
        let mut turns = std::collections::BTreeMap::new();
        binding.sort_by_cached_key(|it| *turns.entry(it.place).and_modify(|turn| *turn += 1).or_insert(0));
        for limit in binding.into_iter().take(MOST_LIMITS_EASED) {
            let name = format!("With {} eased by one", limit.full_name());
            let point = self.solve(name, &replan::eased(&model, &limit), &model, self.analysis)?;
            self.tell(Point { eased: Some(limit), ..point }, expected);
        }
        Some(())
    }
}

/// With its pins, and asking for one solution where it would list several.
fn one_answer_of(checked: &Checked) -> Arc<Model> {
    let mut model = checked.pinned_model();
    if model.goal.objectives().is_empty() {
        model.goal = Default::default();
    }
    Arc::new(model)
}
