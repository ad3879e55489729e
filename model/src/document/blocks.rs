//! Groups filled cells into blocks that have empty cells all around them.

use super::{Address, Area};

/// `filled` must come in reading order. So do the blocks.
pub(crate) fn blocks(filled: impl Iterator<Item = Address>) -> Vec<Area> {
    let mut areas: Vec<Area> = Vec::new();
    for address in filled {
        match areas.last_mut() {
            Some(run) if run.last.offset(0, 1) == address => run.last = address,
            _ => areas.push(Area::cell(address)),
        }
    }
    // A block that grows may reach one that it had passed, hence the repetition.
    loop {
        let count = areas.len();
        areas = join_touching(areas);
        if areas.len() == count {
            return areas;
        }
    }
}

fn join_touching(areas: Vec<Area>) -> Vec<Area> {
    let (mut open, mut closed) = (Vec::<Area>::new(), Vec::new());
    for mut area in areas {
        let row = area.first.row;
        open.retain(|&other| {
            if other.touches(area) {
                area = area.union(other);
            } else if other.last.row + 1 < row {
                closed.push(other);
            } else {
                return true;
            }
            false
        });
        open.push(area);
    }
    closed.append(&mut open);
    closed.sort();
    closed
}
