//! Tables that do something other than they seem to: a type for a constant, `C#` for `C+`, and sums that must agree.

use std::collections::BTreeSet;

use super::Slips;
use crate::document::{Diagnostic, Fix, GlossaryKind, HEADER_ROW, Place, Policy};
use crate::language::typed::{Column, Expression, Kind, RuleTable, SymbolId, TypeId};
use crate::values::text::{self, listed};

const ORDINALS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];

impl<'a> Slips<'a> {
    /// A variable that is only tested against plain values has nothing to do with the rest of the model.
    pub(super) fn types_for_constants(self, table: &'a RuleTable) -> impl Iterator<Item = Diagnostic> {
        table.variables.iter().enumerate().filter_map(move |(index, variable)| {
            let (mut is_tested, mut is_connected) =
                (false, variable.name != self.model.glossary[variable.type_id].name);
            let mentions = |it: &Expression| it.variables().contains(&index);
            for row in &table.rows {
                for condition in row.conditions.iter().filter(|it| mentions(it)) {
                    is_tested = true;
                    is_connected |= !condition.symbols().is_empty() || condition.variables().len() > 1;
                }
                is_connected |= row
                    .outputs
                    .iter()
                    .flatten()
                    .filter(|it| mentions(it))
                    .any(|it| !table.policy.decides() || is_argument(it, index));
            }
            is_connected |= table.outputs.iter().any(|it| mentions(&it.header));
            (is_tested && !is_connected).then(|| self.type_for_constant(table, index))?
        })
    }

    fn type_for_constant(self, table: &RuleTable, index: usize) -> Option<Diagnostic> {
        let variable = &table.variables[index];
        let (glossary, name) = (&self.model.glossary, &variable.name);
        let named =
            |id: &TypeId| table.variables.iter().find(|it| it.type_id == *id && *it != variable).map(|it| &it.name);
        let is_output = |symbol: SymbolId| {
            table.outputs.iter().any(|it| it.header.application().is_some_and(|(it, _)| it == symbol))
        };
        let fitting = glossary.symbol_ids().filter(|&it| glossary[it].result == variable.type_id && !is_output(it));
        let applied = |it: SymbolId| {
            Some(glossary[it].applied_to(glossary[it].arguments.iter().map(named).collect::<Option<Vec<_>>>()?))
        };
        let meant: Vec<String> = fitting.filter_map(applied).collect();
        let message = format!(
            "\"{name}\" is a type, so these rows are about every {name} that there is, not about one in particular."
        );
        let warning = Diagnostic::warning(message).at(variable.place);
        match &meant[..] {
            [] if table.policy.aggregates() || table.policy.lists() => None,
            [] => {
                let constant = format!("given {}", name.to_lowercase());
                let declare =
                    Fix::Declare { kind: GlossaryKind::Constant, cells: vec![constant.clone(), name.clone()] };
                let steps = [vec![(variable.place, declare)], self.replacing(table, index, &constant)].concat();
                let fix = Fix::Several { label: format!("Add the constant \"{constant}\""), steps };
                Some(warning.hint(format!("For one {name}, add a constant of that type and use it here.")).fix(fix))
            }
            [first, ..] => {
                let hint =
                    format!("Did you mean {}?", listed(meant.iter().take(4).map(|it| format!("\"{it}\"")), "or"));
                let (label, steps) = (format!("Change to \"{first}\""), self.replacing(table, index, first));
                Some(warning.hint(hint).fix(Fix::Several { label, steps }))
            }
        }
    }

    /// Writes `text` for a variable, in its header and wherever a cell names it.
    fn replacing(self, table: &RuleTable, index: usize, text: &str) -> Vec<(Place, Fix)> {
        let mut uses = BTreeSet::new();
        for cell in table.rows.iter().flat_map(|row| row.conditions.iter().chain(row.outputs.iter().flatten())) {
            cell.walk(&mut |it| {
                uses.extend((it.variable() == Some(index)).then_some((it.place, it.span.start, it.span.end)))
            });
        }
        let uses: Vec<_> = uses.into_iter().collect();
        let replaced = |uses: &[(Place, u32, u32)]| {
            let mut cell = self.document.text(uses[0].0).to_owned();
            uses.iter().rev().for_each(|&(_, start, end)| cell.replace_range(start as usize..end as usize, text));
            (uses[0].0, Fix::Replace(cell))
        };
        uses.chunk_by(|a, b| a.0 == b.0).map(replaced).collect()
    }

    pub(super) fn count_of_one_value(self, table: &RuleTable) -> Option<Diagnostic> {
        let cells: Vec<&Expression> = table.rows.iter().flat_map(|row| row.outputs.iter().flatten()).collect();
        let value = cells.first().filter(|it| it.variables().is_empty() && cells.iter().all(|other| other == *it))?;
        let can_repeat = !table.variables.is_empty() || table.rows.len() > 1;
        (table.policy == Policy::Count && !table.is_standard && can_repeat).then(|| {
            let corner = Place::new(table.id, HEADER_ROW, 0);
            let ones = cells.iter().map(|cell| (cell.place, Fix::Replace("1".to_owned())));
            let steps = ones.chain([(corner, Fix::Replace(Policy::Sum.code().to_owned()))]).collect();
            let written = text::plain(self.document.text(value.place));
            Diagnostic::warning(format!(
                "C# counts different values, and the only one here is {written}, so the count is never more than 1."
            ))
            .at(corner)
            .hint("To count how often the rows apply, use C+ and add 1 each time.")
            .fix(Fix::Several { label: "Change to C+".to_owned(), steps })
        })
    }

    pub(super) fn rival_sums(self) -> Vec<Diagnostic> {
        let differ = |(a, b): (&Expression, &Expression)| a.literal().zip(b.literal()).is_some_and(|(a, b)| a != b);
        let mut warnings = Vec::new();
        for (symbol, mut sums) in self.model.glossary.symbol_ids().zip(self.model.defining_columns()) {
            sums.retain(|it| it.table.policy == Policy::Sum && !it.table.is_standard);
            // Side by side in one table, two sums are a way to say that they are equal.
            let overlaps = |one: &Column, other: &Column| {
                one.table.id != other.table.id && !one.arguments().iter().zip(other.arguments()).any(differ)
            };
            let rivals = sums
                .iter()
                .enumerate()
                .find_map(|(index, later)| Some((sums[..index].iter().find(|it| overlaps(it, later))?, later)));
            let Some((earlier, later)) = rivals else { continue };
            let name = &self.model.glossary[symbol].name;
            let message = format!(
                "\"{}\" is a sum for \"{name}\" too. The two sums must be equal: they are not added up.",
                earlier.table.title
            );
            let hint = "To add them up, give each an output of its own. If they are meant to be equal, say so in a constraint.";
            let warning = Diagnostic::warning(message).at(later.output().header.place).hint(hint);
            warnings.push(Diagnostic { fix: self.added_up(symbol, &sums), ..warning });
        }
        warnings
    }

    /// `otherwise` looks only at the rows of its own table.
    pub(super) fn rival_otherwise(self) -> Vec<Diagnostic> {
        let warning = |columns: Vec<Column>| {
            let (own, row) =
                columns.iter().find_map(|it| Some((it, it.table.rows.last().filter(|row| row.is_otherwise)?)))?;
            let is_rival =
                |it: &&Column| it.table.id != own.table.id && it.arguments().iter().all(|it| it.literal().is_none());
            let other = &columns.iter().find(is_rival)?.table.title;
            let message =
                format!("\"otherwise\" also applies where \"{other}\" sets this value, and the two must then agree.");
            Some(
                Diagnostic::warning(message)
                    .at(row.place)
                    .hint("Put the rows in one table, or use a default in the header."),
            )
        };
        self.model.defining_columns().into_iter().filter_map(warning).collect()
    }

    /// Gives each sum a symbol of its own, and adds those up in a decision.
    fn added_up(self, symbol: SymbolId, sums: &[Column]) -> Option<Fix> {
        let (glossary, declared) = (&self.model.glossary, &self.model.glossary[symbol]);
        let is_whole = |it: &Column| it.arguments().iter().all(|it| it.variable().is_some());
        let ordinals = ORDINALS.get(..sums.len()).filter(|_| sums.iter().all(is_whole))?;
        let kind = if declared.arguments.is_empty() { GlossaryKind::Constant } else { GlossaryKind::Function };
        let base = &glossary[TypeId::of_base(glossary[declared.result].base)].name;
        let mut steps = Vec::new();
        for (ordinal, sum) in ordinals.iter().zip(sums) {
            let (header, name) = (sum.output().header.place, format!("{ordinal} {}", declared.name));
            glossary.symbol_named(&name).is_none().then_some(())?;
            steps.push((header, Fix::Declare { kind, cells: vec![name, base.clone()] }));
            steps.push((header, Fix::Replace(format!("{ordinal} {}", self.document.text(header).trim()))));
        }
        let mut headers = glossary.data_headers(&[symbol]);
        headers[0] = Policy::Unique.code().to_owned();
        let terms: Vec<String> = ordinals.iter().map(|it| format!("{it} {}", headers[headers.len() - 1])).collect();
        let row = declared.arguments.iter().map(|_| "-".to_owned()).chain([terms.join(" + ")]).collect();
        let total = Fix::AddTable {
            title: format!("{} in all", declared.name),
            inputs: declared.arguments.len(),
            rows: vec![headers, row],
        };
        steps.push((sums.last()?.output().header.place, total));
        Some(Fix::Several { label: "Add the sums up".to_owned(), steps })
    }
}

fn is_argument(expression: &Expression, variable: usize) -> bool {
    match &*expression.kind {
        Kind::Apply(..) => expression.variables().contains(&variable),
        _ => expression.operands().any(|operand| is_argument(operand, variable)),
    }
}
