//! Checks one row against a glossary that was read before, for feedback at once in a very long table.

use super::{Checked, cells, data, data_tables, leaves_values_to_data, rules};
use crate::document::{Diagnostic, DiagnosticKind, Document, FIRST_BODY_ROW, Place, Table, TableKind};
use crate::language::syntax::Scope;
use crate::language::typed::Domain;

impl Checked {
    pub fn scope(&self) -> Scope<'_> {
        Scope::new(&self.model.glossary, &self.names)
    }

    /// The mistakes in the body row at `place`, leaving out those that only other rows can reveal.
    pub fn check_row(&self, document: &Document, place: Place) -> Vec<Diagnostic> {
        let Some(table) = document
            .table(place.table)
            .filter(|table| table.kind == TableKind::Rules && table.body_rows().contains(&(place.row as usize)))
        else {
            return Vec::new();
        };
        let rows = [0, 1, place.row as usize].map(|row| table.rows[row].clone()).into();
        let excerpt = Table { rows, widths: Vec::new(), ..*table };
        let mut report = cells::unreadable_cells(&[&excerpt]);
        rules::read(&[&excerpt], self.scope(), &mut report);
        if data_tables(&[&excerpt]).next().is_some() {
            data::read(&[&excerpt], self.scope(), false, &mut report);
            // A type that takes its values from the data gains whatever is typed here.
            let glossary = self.model.glossary.declared_types();
            let open = glossary.filter(|(_, it)| {
                matches!(it.domain, Domain::Listed(_))
                    && it.place.is_some_and(|values| leaves_values_to_data(document.text(values)))
            });
            let mended: Vec<_> = open.map(|(_, it)| DiagnosticKind::OutsideType(it.name.clone())).collect();
            report.retain(|it| !mended.contains(&it.kind));
        }
        report.retain(|it| it.place.is_some_and(|found| found.row as usize == FIRST_BODY_ROW));
        report.iter_mut().filter_map(|it| it.place.as_mut()).for_each(|found| found.row = place.row);
        report
    }
}
