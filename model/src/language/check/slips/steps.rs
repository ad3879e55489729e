//! A step that was meant for an argument, as in `stock at Month - 1`, and a least or greatest of one value.

use super::Slips;
use crate::document::Diagnostic;
use crate::language::syntax::{Names, Scope};
use crate::language::typed::{Builtin, Expression, Function, Kind, Operator, RuleTable};

/// The operator and operands of arithmetic on numbers, dates or listed texts.
fn operation(expression: &Expression) -> Option<(Operator, &Expression, &Expression)> {
    match &*expression.kind {
        Kind::Arithmetic(operator, left, right) => Some((*operator, left, right)),
        Kind::Call(Function::Reckon(how), parts) => Some((how.operator, &parts[0], &parts[1])),
        Kind::Call(Function::Builtin(Builtin::Along(_, operator), _), parts) => Some((*operator, &parts[0], &parts[1])),
        _ => None,
    }
}

impl<'a> Slips<'a> {
    fn parts_of(self, table: &'a RuleTable) -> impl Iterator<Item = (&'a Expression, &'a Expression)> {
        table.rows.iter().flat_map(|row| table.expressions_of(row)).flat_map(move |cell| {
            let mut parts = Vec::new();
            cell.walk(&mut |part| parts.extend(operation(part).map(|_| (cell, part))));
            parts
        })
    }

    pub(super) fn unbracketed_steps(self, table: &'a RuleTable) -> impl Iterator<Item = Diagnostic> {
        self.parts_of(table).filter_map(move |(cell, part)| self.unbracketed_step(table, cell, part))
    }

    /// It is legal, so only what is then compared with itself, or set from itself, is taken for a slip.
    fn unbracketed_step(self, table: &RuleTable, cell: &Expression, part: &Expression) -> Option<Diagnostic> {
        let (operator, mut applied, steps) = operation(part)?;
        while let Some((.., right)) = operation(applied).filter(|(.., right)| right.span.end == applied.span.end) {
            applied = right;
        }
        let (text, last) = (self.document.text(part.place), applied.application()?.1.last()?);
        let is_step = matches!(operator, Operator::Add | Operator::Subtract)
            && text.get(applied.text_span().end..steps.text_span().start)?.trim().len() == 1
            && text.get(steps.text_span())?.bytes().all(|byte| byte.is_ascii_digit());
        if !is_step || last.variable().is_none() || last.span.end != applied.span.end {
            return None;
        }
        // A step along a list of texts is as good as never meant for a function's value.
        let mut is_repeated = part.builtin().is_some()
            || table.policy.decides()
                && table.outputs.iter().any(|it| it.header == *applied && it.header.place.column == part.place.column);
        cell.walk(&mut |whole| {
            let sides = match (&*whole.kind, operation(whole)) {
                (Kind::Compare(_, left, right), _) | (_, Some((Operator::Subtract, left, right))) => [left, right],
                _ => return,
            };
            let has_it = |side: &Expression| {
                let mut has_it = false;
                side.walk(&mut |it| has_it |= it == applied);
                has_it
            };
            is_repeated |= sides.iter().any(|side| side.unranked() == applied) && sides.iter().all(|side| has_it(side));
        });
        let span = last.text_span().start..steps.text_span().end;
        let (whole, step) = (text.get(applied.text_span())?, text.get(applied.text_span().end..span.end)?);
        let warning = Diagnostic::warning(format!("This is ({whole}){step}: the step is not part of the name."));
        is_repeated.then(|| warning.at(part.place).spanning(span.clone()).did_you_mean(&format!("({})", &text[span])))
    }

    pub(super) fn extremes_of_one(self, table: &'a RuleTable) -> impl Iterator<Item = Diagnostic> {
        self.parts_of(table).filter_map(move |(_, part)| {
            let (_, only, _) =
                operation(part).filter(|(_, left, right)| left.span == right.span && !left.span.is_empty())?;
            let names = &Names::default();
            let scope = Scope { variables: &table.variables, ..Scope::new(&self.model.glossary, names) };
            let is_extreme = matches!(operation(part)?.0, Operator::Min | Operator::Max);
            let warning =
                Diagnostic::warning("This has nothing to range over, so it is just the one value in its brackets.");
            is_extreme.then(|| warning.at(part.place).spanning(part.text_span()).hint(scope.how_to_range(only)))
        })
    }
}
