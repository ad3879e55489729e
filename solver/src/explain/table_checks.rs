//! Finds gaps, overlaps and rows that can never apply, each with inputs that show it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cdmn_model::document::{Place, TITLE_ROW};
use cdmn_model::evaluate::{Evaluator, Gap};
use cdmn_model::text::first_few;
use cdmn_model::typed::{RuleTable, SymbolId};
use cdmn_model::{Diagnostic, Model, Number, Solution};

use crate::engines::z3::{Claim, Oracle, Reply, interruptible};
use crate::ground::{Halt, Probes, probes};
use crate::problem::{Encoding, Program, Rewritten, Term, Values};
use cdmn_model::DiagnosticKind;

const TIME_PER_TABLE: Duration = Duration::from_secs(5);
const MOST_OVERLAPS: usize = 5;

#[derive(Clone, Debug)]
pub struct Finding {
    pub flaw: Flaw,
    pub diagnostic: Diagnostic,
}

/// An example holds right values for what feeds the table, and for nothing else.
#[derive(Clone, Debug)]
pub enum Flaw {
    Gap {
        symbol: SymbolId,
        entry: usize,
        example: Solution,
    },
    /// By the rows' output cells.
    Overlap {
        symbol: SymbolId,
        entry: usize,
        cells: [Place; 2],
        example: Solution,
    },
    DeadRows(Vec<Place>),
    /// The table is too large or too hard to check in full.
    Unchecked,
}

/// For a model without errors. Needs a deep stack.
pub fn check_tables(model: &Model, stop: &AtomicBool) -> Vec<Finding> {
    let evaluator = Evaluator::new(model, stop);
    let can_be_flawed = |table: &&RuleTable| {
        table.id != Place::REQUEST.table
            && (table.policy.decides() || table.rows.iter().any(|row| !row.conditions.is_empty()))
    };
    let mut findings = Vec::new();
    for table in model.tables.iter().filter(can_be_flawed).take_while(|_| !stop.load(Ordering::Relaxed)) {
        let deadline = Instant::now() + TIME_PER_TABLE;
        let is_over = || stop.load(Ordering::Relaxed) || Instant::now() > deadline;
        let check = || {
            let mut probes = match probes(model, table, stop) {
                // Such a table is fine to solve with, once its inputs are given.
                Err(Halt::Refused(refusal)) if refusal.kind == DiagnosticKind::NeedsValues => return Some(()),
                probes => probes.ok()?,
            };
            let encoded = encode(&mut probes, &is_over)?;
            let program = Program::new(
                &probes.grounding.problem.terms,
                probes.grounding.decoder.roots().into_iter().chain(probes.overlaps.iter().map(|it| it.disagrees)),
            );
            let mut checker = Checker {
                evaluator: &evaluator,
                model,
                table,
                probes: &probes,
                encoded: &encoded,
                oracle: None,
                program,
                context: Vec::new(),
                deadline,
                findings: &mut findings,
            };
            interruptible(&is_over, || checker.run()).filter(|()| !probes.is_partial)
        };
        if catch_unwind(AssertUnwindSafe(check)).ok().flatten().is_none() {
            let diagnostic = Diagnostic::warning(
                "This table is too large or too hard to be checked in full for gaps, overlaps and rows that never apply.",
            );
            findings
                .push(Finding { flaw: Flaw::Unchecked, diagnostic: diagnostic.at(Place::new(table.id, TITLE_ROW, 0)) });
        }
    }
    findings
}

/// Watches the context, the feeding, and then each row, gap and overlap.
fn encode(probes: &mut Probes, is_over: &dyn Fn() -> bool) -> Option<Rewritten> {
    let flaws = probes
        .rows
        .iter()
        .map(|it| it.1)
        .chain(probes.gaps.iter().map(|it| it.2))
        .chain(probes.overlaps.iter().map(|it| it.occurs));
    probes.grounding.problem.watched = [probes.context, probes.is_well_fed].into_iter().chain(flaws).collect();
    probes.grounding.problem.encoded(Encoding::Arithmetic, is_over)
}

struct Checker<'a> {
    evaluator: &'a Evaluator<'a>,
    model: &'a Model,
    table: &'a RuleTable,
    probes: &'a Probes,
    encoded: &'a Rewritten,
    /// Started only if the data alone doesn't answer.
    oracle: Option<Oracle<'a>>,
    program: Program,
    context: Vec<Claim>,
    deadline: Instant,
    findings: &'a mut Vec<Finding>,
}

type Witness = (Values, Vec<Number>);

impl<'a> Checker<'a> {
    fn watched(&self, start: usize, count: usize) -> &'a [Term] {
        &self.encoded.problem.watched[start..start + count]
    }

    /// A solution of the upstream tables in which one of the terms holds. The outer `None` means undecided.
    fn find(&mut self, terms: impl IntoIterator<Item = Term>) -> Option<Option<Witness>> {
        let any: Vec<Claim> = terms.into_iter().filter(|&term| term != Term::FALSE).map(Claim::Holds).collect();
        if any.is_empty() {
            return Some(None);
        }
        if self.oracle.is_none() {
            self.oracle = Oracle::new(&self.encoded.problem, false, &|| Instant::now() > self.deadline);
        }
        let claim = Claim::All(self.context.iter().cloned().chain([Claim::Any(any)]).collect());
        match self.oracle.as_mut().filter(|_| Instant::now() < self.deadline)?.ask(&claim, TIME_PER_TABLE) {
            Reply::Possible(values, assignment) => Some(Some((values, assignment))),
            Reply::Impossible(_) => Some(None),
            Reply::Unknown => None,
        }
    }

    fn example(&self, assignment: &[Number]) -> (Solution, Values) {
        let grounding = &self.probes.grounding;
        let values = self.program.run(&grounding.problem.terms, &self.encoded.original_assignment(assignment));
        (grounding.decoder.solution(&values), values)
    }

    fn run(&mut self) -> Option<()> {
        let (probes, &[context, is_well_fed]) = (self.probes, self.watched(0, 2)) else { return None };
        let (rows, gaps) = (self.watched(2, probes.rows.len()), self.watched(2 + probes.rows.len(), probes.gaps.len()));
        let overlaps = self.watched(2 + rows.len() + gaps.len(), probes.overlaps.len());
        if rows.iter().all(|&it| it == Term::TRUE) && gaps.iter().chain(overlaps).all(|&it| it == Term::FALSE) {
            return Some(());
        }
        // Constraints that can't hold at all are a conflict, which Solve explains. They would make every row look dead.
        if self.find([context])?.is_some() {
            self.context.push(Claim::Holds(context));
        } else if self.find([Term::TRUE])?.is_none() {
            return Some(());
        }
        self.context.push(Claim::Holds(is_well_fed));
        self.find_gaps(gaps)?;
        self.context.pop();
        self.find_overlaps(overlaps)?;
        self.find_dead_rows(rows)
    }

    /// One example is enough for a table, whose outputs mostly share their gaps.
    fn find_gaps(&mut self, terms: &[Term]) -> Option<()> {
        let Some((values, assignment)) = self.find(terms.iter().copied())? else { return Some(()) };
        let (symbol, entry, _) = self.probes.gaps[terms.iter().position(|&term| values.holds(term))?];
        let (example, _) = self.example(&assignment);
        self.findings.push(Finding {
            diagnostic: self.evaluator.describe_gap(&Gap { symbol, entry, is_clash: false }, &example),
            flaw: Flaw::Gap { symbol, entry, example },
        });
        Some(())
    }

    fn find_overlaps(&mut self, terms: &[Term]) -> Option<()> {
        let (probes, mut open): (_, Vec<usize>) = (self.probes, (0..terms.len()).collect());
        for _ in 0..MOST_OVERLAPS {
            let Some((values, assignment)) = self.find(open.iter().map(|&index| terms[index]))? else { break };
            let (example, original) = self.example(&assignment);
            let shown = open.iter().filter(|&&index| values.holds(terms[index])).map(|&index| probes.overlaps[index]);
            let overlap = shown.min_by_key(|it| !original.holds(it.disagrees))?;
            let rows = |cells: [Place; 2]| cells.map(|cell| (cell.table, cell.row));
            open.retain(|&index| rows(probes.overlaps[index].cells) != rows(overlap.cells));

            let [first, second] = overlap.cells;
            let column = cdmn_model::typed::Column {
                table: self.table,
                index: self.table.outputs.iter().position(|it| it.header.place.column == second.column)?,
            };
            let (when, name) = (
                self.evaluator.example(column, overlap.symbol, overlap.entry, &example).when,
                self.model.glossary.entry_name(overlap.symbol, overlap.entry),
            );
            let subject = match self
                .model
                .tables
                .iter()
                .find(|table| table.id == first.table)
                .filter(|table| table.id != second.table)
            {
                Some(other) => {
                    format!("Row {} here and row {} of \"{}\" both apply", second.row - 1, first.row - 1, other.title)
                }
                None if first.row == second.row => format!("Row {} applies more than once", second.row - 1),
                None => format!("Rows {} and {} both apply", first.row - 1, second.row - 1),
            };
            let diagnostic = match original.holds(overlap.disagrees) {
                _ if column.nulls_clashes() => {
                    Diagnostic::warning(format!("{subject}{when}, so \"{name}\" is null in that case."))
                        .hint("Narrow one of them, or use the hit policy F to let the first win.")
                }
                true => Diagnostic::warning(format!(
                    "{subject}{when}, with different values for \"{name}\". That case has no solution."
                ))
                .hint("Narrow one of them, or use the hit policy F to let the first win."),
                false => Diagnostic::warning(format!("{subject}{when}, which the hit policy U doesn't allow."))
                    .hint("They agree here, so the hit policy A may be what you mean."),
            };
            let flaw = Flaw::Overlap { symbol: overlap.symbol, entry: overlap.entry, cells: overlap.cells, example };
            self.findings.push(Finding { flaw, diagnostic: diagnostic.at(Place { column: 0, ..second }) });
        }
        Some(())
    }

    fn find_dead_rows(&mut self, terms: &[Term]) -> Option<()> {
        let (mut unseen, mut dead): (Vec<usize>, _) =
            ((0..terms.len()).rev().filter(|&index| terms[index] != Term::TRUE).collect(), Vec::new());
        while let Some(index) = unseen.pop() {
            match self.find([terms[index]])? {
                Some((values, _)) => unseen.retain(|&other| !values.holds(terms[other])),
                None => dead.push(self.probes.rows[index].0),
            }
        }
        let reason = if self.table.policy.takes_first() {
            "no inputs meet its conditions without meeting an earlier row's"
        } else {
            "no inputs meet its conditions"
        };
        let finding = |rows: &[Place], message: String| Finding {
            flaw: Flaw::DeadRows(rows.to_vec()),
            diagnostic: Diagnostic::warning(message).at(rows[0]),
        };
        match dead.len() {
            0 => {}
            // Rules are often written for data yet to come, so these make one remark.
            count if self.probes.uses_data => {
                let rows = first_few(dead.iter().map(|row| row.row - 1), count);
                self.findings.push(finding(
                    &dead,
                    format!(
                        "With the present data, {}.",
                        if count == 1 {
                            format!("row {rows} never applies")
                        } else {
                            format!("rows {rows} never apply")
                        }
                    ),
                ));
            }
            _ => self.findings.extend(
                dead.chunks(1).map(|row| finding(row, format!("Row {} can never apply: {reason}.", row[0].row - 1))),
            ),
        }
        Some(())
    }
}
