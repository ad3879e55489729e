//! A ground problem made ready for the engines: its structure found, and its domains narrowed.

use cdmn_model::Number;
use cdmn_model::document::Place;

use super::{Global, Problem, Program, Ranks, Rewritten, Symmetry, Term, Tour, Values};

pub struct Prepared {
    original: Problem,
    /// The engines work on the last of these, and each leads back to the one before.
    narrowed: Vec<Rewritten>,
    program: Program,
    pub tour: Option<Tour>,
    pub symmetry: Option<Symmetry>,
    ranks: Option<Ranks>,
}

impl Prepared {
    /// `shown` are further terms whose values are wanted with each solution.
    pub fn new(mut original: Problem, shown: Vec<Term>, is_over: &dyn Fn() -> bool) -> Self {
        original.recognise(is_over);
        if let Some(tour) = Tour::of(&original) {
            tour.fix_start(&mut original);
        }
        let program = Program::new(&original.terms, original.roots().chain(shown));
        let mut narrowed = original.narrowed(is_over);
        if let Some(last) = narrowed.last_mut() {
            last.problem.recognise(is_over);
        }
        let mut prepared = Self { original, narrowed, program, tour: None, symmetry: None, ranks: None };
        prepared.ranks = Ranks::of(prepared.problem());
        // Both give up some solutions for others that are as good, which only an optimisation may do.
        if prepared.problem().objective.is_some() && !is_over() {
            prepared.tour = Tour::of(prepared.problem());
            prepared.symmetry = prepared.tour.is_none().then(|| Symmetry::of(prepared.problem())).flatten();
        }
        prepared
    }

    pub fn original(&self) -> &Problem {
        &self.original
    }

    pub fn problem(&self) -> &Problem {
        self.narrowed.last().map_or(&self.original, |last| &last.problem)
    }

    /// The exact values of the terms as first grounded, or the origin of a constraint that they break.
    pub fn values(&self, assignment: &[Number]) -> Result<Values, Place> {
        let back = |assignment: Vec<Number>, step: &Rewritten| step.original_assignment(&assignment);
        let values =
            self.program.run(&self.original.terms, &self.narrowed.iter().rev().fold(assignment.to_vec(), back));
        let broken = self.original.constraints.iter().find(|it| !values.holds(it.term));
        broken.map_or(Ok(values), |broken| Err(broken.origin))
    }

    /// A solution as first grounded, in the variables that the engines work on.
    pub fn narrowed_assignment(&self, original: &[Number]) -> Vec<Number> {
        self.narrowed.iter().fold(original.to_vec(), |assignment, step| step.assignment(&assignment))
    }

    /// The problem as an engine that proves bounds is best given it. `None` if that is the problem itself.
    pub fn reformed(&self, has_circuits: bool) -> Option<Problem> {
        let routes = self.problem().routes().filter(|_| has_circuits);
        let tour = self.tour.as_ref().filter(|_| has_circuits);
        let mut problem =
            (routes.is_some() || tour.is_some() || self.symmetry.is_some()).then(|| self.problem().clone())?;
        let circuit: Option<Global> = routes.map(|routes| routes.circuit(&mut problem.terms));
        self.ranks.iter().filter(|_| circuit.is_some()).for_each(|ranks| ranks.drop_from(&mut problem));
        problem.globals.extend(circuit);
        tour.iter().for_each(|tour| tour.add_legs(&mut problem));
        self.symmetry.iter().for_each(|symmetry| symmetry.break_in(&mut problem));
        Some(problem)
    }

    /// A solution of the reformed problem that is as good.
    pub fn reformed_assignment(&self, assignment: &[Number]) -> Vec<Number> {
        let mut reformed = assignment.to_vec();
        self.symmetry.iter().for_each(|symmetry| symmetry.relabel(&self.problem().terms, &mut reformed));
        if let Some(tour) = &self.tour {
            reformed.extend(tour.added_values(&tour.stops(self.problem(), assignment).unwrap_or_default()));
        }
        reformed
    }

    pub fn unreformed_assignment(&self, mut assignment: Vec<Number>) -> Vec<Number> {
        let added = assignment.split_off(self.problem().terms.variables().len());
        if let Some(tour) = self.tour.as_ref().filter(|_| !added.is_empty()) {
            tour.follow_legs(self.problem(), &added, &mut assignment);
        }
        self.ranks.iter().for_each(|ranks| _ = ranks.fill_in(self.problem(), &mut assignment));
        assignment
    }
}
