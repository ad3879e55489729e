//! Brings the part of an Excel table in line with the document.

use super::follower::Follower;
use crate::document::{Address, Axis, Document, ExcelTable, Stored};
use crate::formats::xlsx::furniture::excel_table;
use crate::formats::xlsx::package::{Element, xml};

/// Excel refuses a file in which a header differs from its column's name. Such a table is saved without a header row.
pub(in crate::formats::xlsx) fn has_matching_headers(document: &Document, sheet: usize, table: &ExcelTable) -> bool {
    let opened = document.source.as_ref().map(|source| &source.opened);
    let original = opened.and_then(|opened| {
        let sheet = opened.sheet_named(&document.sheets[sheet].name)?;
        Some((opened, sheet, opened.sheets[sheet].excel_tables.iter().find(|it| it.name == table.name)?))
    });
    let header = |document: &Document, sheet, table: &ExcelTable, index: usize| {
        let cell = document.cell_at(sheet, table.area.first.offset(0, index));
        cell.map(|cell| (cell.text.clone(), cell.stored)).unwrap_or((Default::default(), Stored::Typed))
    };
    !table.has_headers
        || table.columns.iter().enumerate().all(|(index, column)| {
            let now = header(document, sheet, table, index);
            let was = original.zip(column.source).map(|((opened, sheet, table), it)| header(opened, sheet, table, it));
            *now.0 == column.name || was == Some(now)
        })
}

/// Gives false if the table is gone.
pub(super) fn update(root: &mut Element, document: &Document, sheet: usize, follower: &Follower) -> bool {
    let Some(old) = excel_table(root) else { return true };
    let Some(new) = document.sheets[sheet].excel_tables.iter().find(|it| it.name == old.name) else { return false };
    let mut new = new.clone();
    if !has_matching_headers(document, sheet, &new) {
        (new.has_headers, new.area.first) = (false, Address { row: new.area.first.row + 1, ..new.area.first });
    }
    root.retain(|child| follower.follow_in(child));
    if new == old {
        return true;
    }
    root.set("ref", new.area);
    if old.has_totals && !new.has_totals {
        root.unset("totalsRowCount");
    }
    if !new.has_headers {
        root.set("headerRowCount", 0);
        root.remove("autoFilter");
    }
    let filtered = new.area.with_lines(Axis::Rows, new.area.first.row..new.data_rows().end.max(new.area.first.row + 1));
    root.child_mut("autoFilter").into_iter().for_each(|filter| filter.set("ref", filtered));
    if let Some(list) = root.child_mut("tableColumns").filter(|_| new.columns != old.columns) {
        set_columns(list, &new);
    }
    true
}

fn set_columns(list: &mut Element, table: &ExcelTable) {
    let old: Vec<Element> = list.elements().cloned().collect();
    let mut ids = old.iter().filter_map(|it| it.value::<u64>("id")).max().unwrap_or(0) + 1..;
    list.retain(|_| false);
    for column in &table.columns {
        let kept = column.source.and_then(|index| old.get(index)).cloned();
        let element = kept.unwrap_or_else(|| list.kin("tableColumn").with("id", ids.next().unwrap_or_default()));
        list.push(element.with("name", xml::encoded(&column.name).replace('\n', "_x000a_")));
    }
}
