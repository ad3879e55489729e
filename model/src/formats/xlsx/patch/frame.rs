//! What a sheet says around its cells: merges, column widths, and its extent.

use std::collections::{BTreeMap, BTreeSet};

use super::follower::Follower;
use crate::document::{Area, Axis, Layout, Purpose, Table};
use crate::formats::xlsx::furniture::{area_of, columns_of};
use crate::formats::xlsx::package::Element;
use crate::formats::xlsx::styles::{dragged_widths, fitted_widths};

const BEFORE_COLUMNS: [&str; 4] = ["sheetPr", "dimension", "sheetViews", "sheetFormatPr"];
const BEFORE_MERGES: [&str; 9] = [
    "sheetData",
    "sheetCalcPr",
    "sheetProtection",
    "protectedRanges",
    "scenarios",
    "autoFilter",
    "sortState",
    "dataConsolidate",
    "customSheetViews",
];

pub(super) fn set_merges(root: &mut Element, follower: &Follower, old: &Layout, new: &Layout) {
    let (known, mut wanted): (BTreeSet<_>, BTreeSet<_>) = (old.merges.iter().collect(), new.merges.iter().collect());
    let is_emptied = root.child_mut("mergeCells").is_some_and(|list| {
        list.retain(|merge| match area_of(merge) {
            Some(area) if known.contains(&area) => wanted.remove(&area),
            // It sticks out of a table, which holds only its own part of it.
            Some(area) => follower.area(area, Purpose::Reference).is_some_and(|area| {
                wanted.retain(|it| !area.covers(**it));
                merge.set("ref", area);
                !wanted.iter().any(|it| it.overlaps(area))
            }),
            None => true,
        })
    });
    if is_emptied {
        root.remove("mergeCells");
    }
    for area in wanted.into_iter().filter(|area| area.first != area.last) {
        let list = root.child_or_new("mergeCells", &BEFORE_MERGES);
        list.push(list.kin("mergeCell").with("ref", area));
    }
}

/// A width changes where the user dragged it, and where a table has come into columns that were empty.
pub(super) fn set_columns<'a>(
    root: &mut Element,
    follower: &Follower,
    [old, new]: [&Layout; 2],
    tables: impl Iterator<Item = &'a Table>,
) {
    let mut stated = BTreeMap::new();
    for element in root.list("cols") {
        let bare = element.clone().with("min", 0).with("max", 0);
        stated.extend(columns_of(element).map(|column| (column, bare.clone())));
    }
    let moved = stated.iter().filter_map(|(&column, it)| Some((follower.line(Axis::Columns, column)?, it.clone())));
    let mut columns: BTreeMap<u32, Element> = moved.collect();
    let used = old.cells.iter().filter(|it| !it.cell.is_blank()).map(|it| it.address.column).collect::<BTreeSet<_>>();
    let used: BTreeSet<u32> = used.into_iter().filter_map(|column| follower.line(Axis::Columns, column)).collect();
    let tables: Vec<&Table> = tables.collect();
    let mut widths = fitted_widths(new, tables.iter().copied());
    widths.retain(|column, _| !used.contains(column) && !columns.get(column).is_some_and(|it| it.flag("customWidth")));
    widths.extend(tables.into_iter().flat_map(dragged_widths));
    for (column, width) in widths {
        let element = columns.entry(column).or_insert_with(|| root.kin("col").with("min", 0).with("max", 0));
        element.set("width", format!("{width:.1}"));
        element.set("customWidth", 1);
    }
    if columns == stated {
        return;
    }
    root.remove("cols");
    let columns: Vec<_> = columns.into_iter().collect();
    for run in columns.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1) {
        let (first, element) = run[0].clone();
        let element = element.with("min", first + 1).with("max", first as usize + run.len());
        root.child_or_new("cols", &BEFORE_COLUMNS).push(element);
    }
}

/// Some readers stop at the extent that a sheet states.
pub(super) fn set_dimension(root: &mut Element, new: &Layout) {
    let extent = new.cells.iter().map(|placed| Area::cell(placed.address)).reduce(Area::union);
    if let Some((dimension, extent)) = root.child_mut("dimension").zip(extent) {
        dimension.set("ref", area_of(dimension).map_or(extent, |old| old.union(extent)));
    }
}

pub(super) fn remove_table_part(root: &mut Element, id: &str) {
    if root.child_mut("tableParts").is_some_and(|list| list.retain(|it| it.get("id").as_deref() != Some(id))) {
        root.remove("tableParts");
    }
}

/// For a sheet that the studio has just added: as wide as a page on its side, with breaks between its tables.
pub(super) fn set_printing(root: &mut Element, breaks: &[u32]) {
    let fit = root.kin("pageSetUpPr").with("fitToPage", 1);
    root.child_or_new("sheetPr", &[]).push(fit);
    root.push(root.kin("pageSetup").with("orientation", "landscape").with("fitToHeight", 0));
    let list = root.kin("rowBreaks").with("count", breaks.len()).with("manualBreakCount", breaks.len());
    let at = |row: &u32| root.kin("brk").with("id", row).with("max", 16_383).with("man", 1);
    let list = breaks.iter().map(at).fold(list, Element::with_child);
    (!breaks.is_empty()).then(|| root.push(list));
}
