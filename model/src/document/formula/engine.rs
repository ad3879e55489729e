//! The only place that knows IronCalc. It is given plain references and values, and keeps nothing between calls.

use std::collections::HashMap;

use ironcalc_base::Model;
use ironcalc_base::expressions::parser::static_analysis::add_implicit_intersection;
use ironcalc_base::expressions::parser::stringify::{to_english_string, to_excel_array_formula_string};
use ironcalc_base::expressions::parser::{Node, Parser, new_parser_english};
use ironcalc_base::expressions::token::{Error, get_error_by_english_name};
use ironcalc_base::expressions::types::CellReferenceRC;
use ironcalc_base::types::{Cell as EngineCell, FormulaValue, SpillValue};

use super::tokens::{Token, rewritten, tokens};
use super::{FormulaKind, Obstacle, TokenKind, bare};
use crate::document::{Address, Area, Axis, Cell, Stored};

/// As in Excel.
const LONGEST_FORMULA: usize = 8192;
/// The parser recurses once for each bracket and operator. Only the part in use takes memory.
const STACK_BYTES: usize = 256 << 20;
/// These ask about more of the workbook than the engine is told.
const UNINFORMED: [&str; 7] = ["ANCHORARRAY", "CELL", "FORMULATEXT", "INFO", "ISFORMULA", "SHEET", "SHEETS"];
const COUNTING_ROWS: [&str; 2] = ["COUNTBLANK", "ROWS"];
/// These want a cell's place, where the engine's `INDEX` gives only its value.
const WANTING_PLACES: [&str; 4] = ["COLUMN", "ISREF", "OFFSET", "ROW"];
/// What rounding can leave of numbers up to a million million.
const LARGEST_RESIDUE: f64 = 1e-3;

pub(super) struct Task<'a> {
    pub sheet: usize,
    pub extent: Area,
    pub kind: FormulaKind,
    pub text: &'a str,
}

/// The cells of the task's extent, in reading order.
pub(super) type Outcome = Result<Vec<Cell>, Obstacle>;

pub(super) fn calculate(sheets: &[&str], values: &[(usize, Address, &Cell)], tasks: &[Task]) -> Vec<Outcome> {
    let outcomes = guarded(|| run(sheets, values, tasks).ok()).flatten();
    outcomes.unwrap_or_else(|| vec![Err(Obstacle::Unreadable); tasks.len()])
}

/// `None` if the engine panics.
fn guarded<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
    std::thread::scope(|scope| builder.spawn_scoped(scope, work).ok()?.join().ok())
}

fn run(sheets: &[&str], values: &[(usize, Address, &Cell)], tasks: &[Task]) -> Result<Vec<Outcome>, String> {
    let mut workbook = Model::new_empty("", "en", "UTC", "en")?.workbook;
    let blank = workbook.worksheets.pop().ok_or("no sheet")?;
    for (sheet_id, name) in (1..).zip(sheets) {
        workbook.worksheets.push(ironcalc_base::types::Worksheet {
            name: (*name).to_owned(),
            sheet_id,
            ..blank.clone()
        });
    }
    let mut model = Model::from_workbook(workbook, "en")?;
    for &(sheet, address, cell) in values {
        put_value(&mut model, sheet, address, cell)?;
    }
    let mut parser = parser(sheets);
    let filled = values.iter().map(|(_, address, _)| *address).chain(tasks.iter().map(|task| task.extent.last));
    let last_row = filled.map(|address| address.row + 1).max().unwrap_or(1).min(Address::LAST.row);
    let put = |task| put_formula(&mut model, &mut parser, sheets, task, last_row);
    let accepted: Vec<Option<()>> = tasks.iter().map(put).collect();
    model.evaluate();
    drop_rounding_residues(&mut model, &mut parser, sheets, tasks)?;
    let outcome = |(task, accepted): (&Task, Option<()>)| {
        accepted.ok_or(Obstacle::Unreadable)?;
        task.extent.addresses().map(|address| result(&model, task, address)).collect()
    };
    Ok(tasks.iter().zip(accepted).map(outcome).collect())
}

fn parser(sheets: &[&str]) -> Parser<'static> {
    new_parser_english(sheets.iter().map(|&name| name.to_owned()).collect(), Vec::new(), HashMap::new())
}

fn position(address: Address) -> (i32, i32) {
    (address.row as i32 + 1, address.column as i32 + 1)
}

fn context(sheet: &str, address: Address) -> CellReferenceRC {
    let (row, column) = position(address);
    CellReferenceRC { sheet: sheet.to_owned(), row, column }
}

fn put_value(model: &mut Model, sheet: usize, address: Address, cell: &Cell) -> Result<(), String> {
    let (row, column) = position(address);
    let target = model.workbook.worksheet_mut(sheet as u32)?;
    match (cell.held_number(), cell.stored) {
        (Some(number), _) => target.set_cell_with_number(row, column, number, 0),
        (_, Stored::Boolean) => target.set_cell_with_boolean(row, column, &*cell.text == "TRUE", 0),
        (_, Stored::Error) => {
            target.set_cell_with_error(row, column, get_error_by_english_name(&cell.text).unwrap_or(Error::VALUE), 0)
        }
        (_, Stored::Typed) if cell.text.is_empty() => Ok(()),
        _ => model.update_cell_with_text(sheet as u32, row, column, &cell.text),
    }
}

fn parse(parser: &mut Parser, text: &str, context: &CellReferenceRC) -> Option<Node> {
    let node = (text.chars().count() <= LONGEST_FORMULA).then(|| parser.parse(text, context))?;
    // The parser stops without a word at what it doesn't expect, and then takes no notice of more text either.
    let reads_to_the_end = parser.parse(&format!("{text}&1"), context) != node;
    (reads_to_the_end && !matches!(node, Node::ParseErrorKind { .. })).then_some(node)
}

fn put_formula(model: &mut Model, parser: &mut Parser, sheets: &[&str], task: &Task, last_row: u32) -> Option<()> {
    let text = without_empty_rows(task.text, last_row).unwrap_or_else(|| task.text.to_owned());
    let (sheet, (row, column)) = (task.sheet as u32, position(task.extent.first));
    let context = context(sheets[task.sheet], task.extent.first);
    let written = parse(parser, &text, &context)?;
    // Outside an array formula, a range where one value is needed means the cell in the same row or column.
    let mut narrowed = written.clone();
    add_implicit_intersection(&mut narrowed, true);
    let is_narrowed = task.kind == FormulaKind::Plain && narrowed != written && !has_computed_range(&text);
    let entry = format!("={}", if is_narrowed { to_english_string(&narrowed, &context) } else { text });
    match task.kind {
        FormulaKind::Array { rows, columns, is_dynamic: false } => {
            model.set_user_array_formula(sheet, row, column, columns as i32, rows as i32, &entry).ok()
        }
        _ => model.update_cell_with_formula(sheet, row, column, entry).ok(),
    }
}

/// Where a formula's last step takes a number from its equal, as in `0.1+0.2-0.3`, a spreadsheet gives exactly 0.
fn drop_rounding_residues(
    model: &mut Model,
    parser: &mut Parser,
    sheets: &[&str],
    tasks: &[Task],
) -> Result<(), String> {
    let mut is_changed = false;
    for task in tasks.iter().filter(|task| task.kind == FormulaKind::Plain) {
        let number = result(model, task, task.extent.first).ok().and_then(|cell| cell.held_number());
        if !number.is_some_and(|it| it != 0.0 && it.abs() < LARGEST_RESIDUE) {
            continue;
        }
        let context = context(sheets[task.sheet], task.extent.first);
        let mut node = parser.parse(task.text, &context);
        add_implicit_intersection(&mut node, true);
        let Node::OpSumKind { right, .. } = &node else { continue };
        let (whole, last) = (to_english_string(&node, &context), to_english_string(right, &context));
        let entry = format!("=IF(ABS({whole})*1E15<2*ABS({last}),0,{whole})");
        model.update_cell_with_formula(task.sheet as u32, context.row, context.column, entry)?;
        is_changed = true;
    }
    if is_changed {
        model.evaluate();
    }
    Ok(())
}

/// The engine takes `B2:OFFSET(B2,5,0)` for a place where one value is needed.
fn has_computed_range(formula: &str) -> bool {
    tokens(formula).iter().any(|token| token.kind == TokenKind::Colon)
}

/// The engine would go through all million rows of `A:D`, for each formula that looks something up there.
fn without_empty_rows(formula: &str, last_row: u32) -> Option<String> {
    let counts_rows = |token: &Token| matches!(token.kind, TokenKind::Function(name) if COUNTING_ROWS.contains(&name));
    let is_needed = tokens(formula).iter().any(counts_rows);
    rewritten(formula, |token| {
        let TokenKind::Cells(reference) = token.kind else { return None };
        let area = Some(reference.area()).filter(|area| area.height() == Area::SHEET.height() && !is_needed)?;
        Some(format!("{}{}", token.prefix, area.with_lines(Axis::Rows, 0..last_row + 1)))
    })
}

fn result(model: &Model, task: &Task, address: Address) -> Result<Cell, Obstacle> {
    let (row, column) = position(address);
    let cell = model.workbook.worksheets[task.sheet].cell(row, column).ok_or(Obstacle::Resized)?;
    let size = (task.extent.width() as i32, task.extent.height() as i32);
    let value = match &*cell {
        EngineCell::ArrayFormula { r, .. } if *r != size => return Err(Obstacle::Resized),
        EngineCell::CellFormula { v, .. } | EngineCell::ArrayFormula { v, .. } => match v {
            FormulaValue::Boolean(truth) => SpillValue::Boolean(*truth),
            FormulaValue::Number(number) => SpillValue::Number(*number),
            FormulaValue::Text(text) => SpillValue::Text(text.clone()),
            FormulaValue::Error { ei, .. } => SpillValue::Error(ei.clone()),
            FormulaValue::Unevaluated => return Err(Obstacle::Unreadable),
        },
        EngineCell::SpillCell { v, .. } => v.clone(),
        _ => return Err(Obstacle::Resized),
    };
    match value {
        SpillValue::Boolean(truth) => Ok(Cell::boolean(truth)),
        SpillValue::Number(number) if number.is_finite() => Ok(Cell::number(number)),
        SpillValue::Number(_) => Ok(Cell::holding(Stored::Error, "#NUM!")),
        SpillValue::Text(text) => Ok(Cell::holding(Stored::Text, &text)),
        SpillValue::Error(Error::CIRC) => Err(Obstacle::Circle),
        SpillValue::Error(Error::SPILL | Error::CALC) => Err(Obstacle::Resized),
        SpillValue::Error(Error::ERROR | Error::NIMPL) => Err(Obstacle::Unreadable),
        SpillValue::Error(error) => Ok(Cell::holding(Stored::Error, &error.to_string())),
    }
}

/// The function's name as a file holds it, if the engine knows it.
pub(super) fn file_name(function: &str) -> Option<String> {
    let (name, context) = (bare(function).to_uppercase(), context("", Address::default()));
    let node = parser(&[""]).parse(&format!("{name}()"), &context);
    match name.as_str() {
        "LAMBDA" | "LET" | "SINGLE" => Some(format!("_xlfn.{name}")),
        "TRUE" | "FALSE" => Some(name),
        _ if !matches!(node, Node::FunctionKind { .. }) => None,
        _ => Some(to_excel_array_formula_string(&node, &context).trim_end_matches("()").to_owned()),
    }
}

/// To be asked before calculating, since `IFERROR` would hide the engine's own complaint.
pub(super) fn unknown_function(formula: &str) -> Option<String> {
    tokens(formula).into_iter().find_map(|token| match token.kind {
        TokenKind::Function(name) if !name.starts_with("_xlpm.") => {
            let name = bare(name).to_uppercase();
            (UNINFORMED.contains(&name.as_str()) || file_name(&name).is_none()).then_some(name)
        }
        _ => None,
    })
}

/// As in `B2:INDEX(B:B,5)`. To be asked before calculating, for the same reason.
pub(super) fn uses_index_as_place(formula: &str) -> bool {
    let calls = |token: &Token, names: &[&str]| match token.kind {
        TokenKind::Function(name) => names.iter().any(|it| it.eq_ignore_ascii_case(name)),
        _ => false,
    };
    let tokens = tokens(formula);
    let is_argument = tokens.windows(2).any(|pair| calls(&pair[0], &WANTING_PLACES) && calls(&pair[1], &["INDEX"]));
    is_argument || has_computed_range(formula) && tokens.iter().any(|token| calls(token, &["INDEX"]))
}

/// Whether the formula calculates with whole ranges, as only an array formula may. `None` if it can't be read.
pub(super) fn needs_array(sheets: &[&str], formula: &str, sheet: usize) -> Option<bool> {
    let compare = || {
        let written = parse(&mut parser(sheets), formula, &context(sheets[sheet], Address::default()))?;
        let mut narrowed = written.clone();
        add_implicit_intersection(&mut narrowed, true);
        Some(narrowed != written && !has_computed_range(formula))
    };
    guarded(compare).flatten()
}
