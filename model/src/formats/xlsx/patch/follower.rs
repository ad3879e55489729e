//! Replays a document's changes on what its file holds besides cells.

use std::sync::Arc;

use crate::document::{Address, Area, Axis, Change, Purpose, Reference, with_references};
use crate::formats::xlsx::package::Element;

/// Elements whose text is a formula.
const FORMULA_ELEMENTS: [&str; 6] =
    ["f", "formula", "formula1", "formula2", "calculatedColumnFormula", "totalsRowFormula"];
const FORMULA_ATTRIBUTES: [&str; 8] =
    ["location", "linkedCell", "listFillRange", "fmlaLink", "fmlaRange", "fmlaGroup", "fmlaTxbx", "textlink"];
/// Their formulas are written for the first cell of their range, and hold for each of its cells.
const RANGE_RULES: [&str; 2] = ["conditionalFormatting", "dataValidation"];
/// These must not be empty.
const LISTS: [&str; 14] = [
    "cellWatches",
    "conditionalFormattings",
    "dataValidations",
    "ext",
    "extLst",
    "hyperlinks",
    "ignoredErrors",
    "protectedRanges",
    "scenario",
    "scenarios",
    "sortState",
    "sparklineGroup",
    "sparklineGroups",
    "sparklines",
];

pub(super) struct Follower<'a> {
    changes: &'a [Arc<Change>],
    /// The sheet that references without one are on.
    sheet: Option<&'a str>,
    /// The changes to that sheet.
    own: Vec<&'a Change>,
}

impl<'a> Follower<'a> {
    pub fn new(changes: &'a [Arc<Change>], sheet: Option<&'a str>) -> Self {
        let own = changes.iter().map(|it| &**it).filter(|it| sheet.is_some() && it.sheet() == sheet).collect();
        Self { changes, sheet, own }
    }

    fn replay<T>(&self, start: T, step: impl Fn(&Change, &str, T) -> Option<T>) -> Option<T> {
        self.own.iter().try_fold(start, |now, change| step(change, self.sheet.unwrap_or_default(), now))
    }

    pub fn cell(&self, address: Address) -> Option<Address> {
        self.replay(address, Change::cell)
    }

    pub fn line(&self, axis: Axis, line: u32) -> Option<u32> {
        self.replay(line, |change, sheet, line| change.line(sheet, axis, line))
    }

    pub fn area(&self, area: Area, purpose: Purpose) -> Option<Area> {
        self.replay(area, |change, sheet, area| change.area(sheet, area, purpose))
    }

    pub fn anchored(&self, area: Area) -> Area {
        self.replay(area, |change, sheet, area| Some(change.anchored(sheet, area))).unwrap_or(area)
    }

    pub fn formula(&self, formula: &str) -> String {
        let step = |now: String, change: &Arc<Change>| change.formula(&now, self.sheet).unwrap_or(now);
        self.changes.iter().fold(formula.to_owned(), step)
    }

    /// Ranges with spaces between them. `None` when no cell of them is left.
    fn ranges(&self, ranges: &str, purpose: Purpose) -> Option<String> {
        let followed = |range: &str| match Reference::parse(range) {
            Some(old) => self.area(old.area(), purpose).map(|new| old.with_area(new).to_string()),
            None => Some(range.to_owned()),
        };
        let left: Vec<String> = ranges.split_whitespace().filter_map(followed).collect();
        (!left.is_empty() || ranges.trim().is_empty()).then(|| left.join(" "))
    }

    /// Gives false if the attribute's cells are gone.
    pub fn follow_range(&self, element: &mut Element, attribute: &str, purpose: Purpose) -> bool {
        let Some(old) = element.get(attribute) else { return true };
        self.ranges(&old, purpose).map(|new| element.set(attribute, new)).is_some()
    }

    /// Follows the ranges and formulas in an element and all inside it. Gives false if it has lost its reason to be.
    pub fn follow_in(&self, element: &mut Element) -> bool {
        match element.name() {
            _ if self.changes.is_empty() => return true,
            "sheetViews" | "dimension" | "mergeCells" | "dataConsolidate" => return true,
            name if RANGE_RULES.contains(&name) => return self.follow_rule(element),
            "rowBreaks" => self.follow_breaks(element, Axis::Rows),
            "colBreaks" => self.follow_breaks(element, Axis::Columns),
            "autoFilter" => self.follow_filters(element),
            "anchor" => super::anchored::follow_anchor(element, self),
            "inputCells" | "cellWatch" => return self.follow_range(element, "r", Purpose::Reference),
            _ => {}
        }
        follow_own_formulas(element, &|formula| self.formula(formula));
        let purpose =
            if matches!(element.name(), "hyperlink" | "sparkline") { Purpose::Reference } else { Purpose::Format };
        let has_cells = self.follow_range(element, "ref", purpose) && self.follow_sqref(element, purpose);
        let is_list = LISTS.contains(&element.name());
        let mut has_lost_list = false;
        let is_emptied = element.retain(|child| {
            let is_kept = self.follow_in(child);
            has_lost_list |= !is_kept && child.name() == "sparklines";
            is_kept
        });
        has_cells && !has_lost_list && !(is_list && is_emptied)
    }

    /// It is an attribute, or in Excel's later additions an element.
    fn follow_sqref(&self, element: &mut Element, purpose: Purpose) -> bool {
        match element.child_mut("sqref") {
            Some(child) => self.ranges(&child.text(), purpose).map(|new| child.set_text(&new)).is_some(),
            None => self.follow_range(element, "sqref", purpose),
        }
    }

    fn follow_rule(&self, rule: &mut Element) -> bool {
        let before = areas_of(rule);
        if !self.follow_sqref(rule, Purpose::Format) {
            return false;
        }
        let corner = |areas: &[Area]| areas.iter().copied().reduce(Area::union).unwrap_or(Area::SHEET).first;
        let (old_corner, new_corner) = (corner(&before), corner(&areas_of(rule)));
        // The corner may have been deleted or have moved within the range, so any cell that is left serves to follow.
        let edges = before.iter().flat_map(|it| it.addresses().take(10_000).chain([it.last]));
        let mut survivors = edges.filter_map(|address| Some((address, self.cell(address)?)));
        let (was, is) = survivors.next().unwrap_or((old_corner, new_corner));
        let seen_from = |formula: String, from, to| {
            with_references(&formula, |_, reference| Some(reference.wrapped(from, to))).unwrap_or(formula)
        };
        let follow = |it: &str| seen_from(self.formula(&seen_from(it.to_owned(), old_corner, was)), is, new_corner);
        rule.walk_mut(&mut |element| follow_own_formulas(element, &follow));
        true
    }

    fn follow_breaks(&self, breaks: &mut Element, axis: Axis) {
        for it in breaks.elements_mut() {
            let line = it.value("id").and_then(|line| self.line(axis, line));
            line.into_iter().for_each(|line| it.set("id", line));
        }
    }

    /// A filter's columns are counted from its first.
    fn follow_filters(&self, filter: &mut Element) {
        let Some(old) = crate::formats::xlsx::furniture::area_of(filter) else { return };
        let Some(new) = self.area(old, Purpose::Format) else { return };
        filter.retain(|column| {
            let Some(line) = column.value::<u32>("colId").map(|it| old.first.column.saturating_add(it)) else {
                return true;
            };
            let moved = (line <= old.last.column).then(|| old.with_lines(Axis::Columns, line..line + 1));
            let moved = moved.and_then(|it| self.area(it, Purpose::Format));
            moved.map(|it| column.set("colId", it.first.column.saturating_sub(new.first.column))).is_some()
        });
    }
}

fn areas_of(element: &Element) -> Vec<Area> {
    let written =
        element.child("sqref").map(Element::text).or(element.get("sqref").map(Into::into)).unwrap_or_default();
    written.split_whitespace().filter_map(Reference::parse).map(Reference::area).collect()
}

pub(super) fn follow_own_formulas(element: &mut Element, follow: &dyn Fn(&str) -> String) {
    if FORMULA_ELEMENTS.contains(&element.name()) && element.elements().next().is_none() {
        element.set_text(&follow(&element.text()));
    }
    let threshold = (element.name() == "cfvo").then_some("val");
    // A link with an id leads into another file.
    let is_outside = element.name() == "hyperlink" && element.get("id").is_some();
    for name in FORMULA_ATTRIBUTES.into_iter().chain(threshold).filter(|_| !is_outside) {
        element.get(name).map(|old| follow(&old)).into_iter().for_each(|new| element.set(name, new));
    }
}
