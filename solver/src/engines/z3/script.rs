//! A ground problem as SMT-LIB text, for other solvers.

use z3::Solver;

use super::encode::{Encoder, Numeric};
use crate::problem::{Problem, Term};

/// The watched terms are further goals. `legend` says in comments what terms stand for.
pub fn script(problem: &Problem, remarks: &[String], legend: &[(String, Term)]) -> String {
    let terms = &problem.terms;
    let (mut encoder, solver) = (Encoder::new(terms), Solver::new());
    // Counting constraints are Z3's own, and other solvers would not read them.
    encoder.counts_truths = false;
    for variable in terms.reachable(problem.roots()) {
        terms
            .domain(variable)
            .into_iter()
            .flat_map(|domain| encoder.domain(variable, domain))
            .for_each(|limit| solver.assert(limit));
        if terms.domain(variable).is_some() {
            // Mentioning it makes Z3 declare it.
            let truth = encoder.truth(variable);
            solver.assert(z3::ast::Bool::or(&[truth.not(), truth]));
        }
    }
    problem.constraints.iter().for_each(|constraint| solver.assert(encoder.truth(constraint.term)));
    let mut printed = |term: Term| match (terms.is_truth(term) && term > Term::TRUE, encoder.number(term)) {
        (true, _) if Some(term) != problem.objective && !problem.watched.contains(&term) => {
            encoder.truth(term).to_string()
        }
        (_, Numeric::Int(number)) => number.to_string(),
        (_, Numeric::Real(number)) => number.to_string(),
    };
    let goals = problem.objective.iter().chain(&problem.watched);
    let objective: String = goals.map(|&goal| format!("(minimize {})\n", printed(goal))).collect();
    let legend = legend
        .iter()
        .filter(|(_, term)| terms.domain(*term).is_some())
        .map(|(name, term)| format!("{} is {name}", printed(*term)));
    let comments: String = remarks
        .iter()
        .cloned()
        .chain(legend)
        .map(|line| format!("; {}\n", line.replace(char::is_control, " ")))
        .collect();
    format!("{comments}(set-option :produce-models true)\n(set-logic ALL)\n{solver}{objective}(check-sat)\n")
}
