//! Keeps comments, drawings, charts and pivot tables with the cells that they belong to or read.

use std::sync::Arc;

use super::follower::{Follower, follow_own_formulas};
use crate::document::{Address, Area, Change, Purpose};
use crate::formats::xlsx::furniture::{area_of, corner_of};
use crate::formats::xlsx::package::Element;

/// A comment on a deleted cell goes with it.
pub(super) fn follow_comments(root: &mut Element, follower: &Follower) {
    root.walk_mut(&mut |list| {
        list.retain(|comment| match area_of(comment) {
            Some(area) => follower.cell(area.first).map(|address| comment.set("ref", address)).is_some(),
            None => true,
        });
    });
}

/// The boxes of comments, and form controls.
pub(super) fn follow_old_shapes(root: &mut Element, follower: &Follower) {
    root.retain(|shape| shape.child_mut("ClientData").is_none_or(|data| follow_old_shape(data, follower).is_some()));
}

fn follow_old_shape(data: &mut Element, follower: &Follower) -> Option<()> {
    let numbers = |name| -> Vec<u32> {
        let text = data.child(name).map(Element::text).unwrap_or_default();
        text.split(',').filter_map(|number| number.trim().parse().ok()).collect()
    };
    // Left, top, right and bottom, each followed by an offset within its cell.
    let (mut anchor, row, column) = (numbers("Anchor"), numbers("Row"), numbers("Column"));
    let (from, to) = match (&anchor[..], &row[..], &column[..]) {
        (_, &[row], &[column]) => (Address::new(row, column), follower.cell(Address::new(row, column))?),
        (&[column, _, row, ..], ..) => {
            let corner = Address::new(row, column);
            (corner, follower.anchored(Area::cell(corner)).first)
        }
        _ => Default::default(),
    };
    for corner in anchor.chunks_exact_mut(4) {
        let moved = Address::new(corner[2], corner[0]).carried(from, to);
        (corner[0], corner[2]) = (moved.column, moved.row);
    }
    for child in data.elements_mut() {
        match child.name() {
            name if name.starts_with("Fmla") => child.set_text(&follower.formula(&child.text())),
            _ if from == to => {}
            "Anchor" => child.set_text(&anchor.iter().map(u32::to_string).collect::<Vec<_>>().join(", ")),
            "Row" => child.set_text(&to.row.to_string()),
            "Column" => child.set_text(&to.column.to_string()),
            _ => {}
        }
    }
    Some(())
}

pub(super) fn follow_drawings(root: &mut Element, follower: &Follower) {
    root.walk_mut(&mut |element| {
        follow_own_formulas(element, &|formula| follower.formula(formula));
        if element.get("editAs").as_deref() != Some("absolute") {
            follow_anchor(element, follower);
        }
    });
}

pub(super) fn follow_anchor(anchor: &mut Element, follower: &Follower) {
    let Some(from) = anchor.child("from").and_then(corner_of) else { return };
    let to = follower.anchored(Area::cell(from)).first;
    for corner in anchor.elements_mut().filter(|it| from != to && matches!(it.name(), "from" | "to")) {
        let Some(moved) = corner_of(corner).map(|it| it.carried(from, to)) else { continue };
        for (name, line) in [("row", moved.row), ("col", moved.column)] {
            corner.child_mut(name).into_iter().for_each(|it| it.set_text(&line.to_string()));
        }
    }
}

pub(super) fn follow_chart(root: &mut Element, changes: &[Arc<Change>]) {
    let follower = Follower::new(changes, None);
    root.walk_mut(&mut |element| match element.name() {
        "f" | "nf" | "sqref" => element.set_text(&follower.formula(&element.text())),
        _ => {}
    });
}

pub(super) fn follow_pivot(root: &mut Element, follower: &Follower) {
    root.child_mut("location").map(|location| follower.follow_range(location, "ref", Purpose::Reference));
}

pub(super) fn follow_pivot_source(root: &mut Element, changes: &[Arc<Change>]) {
    root.walk_mut(&mut |source| {
        // With an id, the source is in another file.
        if let (Some(sheet), None) = (source.get("sheet").map(String::from), source.get("id")) {
            Follower::new(changes, Some(&sheet)).follow_range(source, "ref", Purpose::Reference);
        }
    });
}
