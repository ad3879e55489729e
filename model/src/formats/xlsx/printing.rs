//! Where pages break, so that no table is sliced that could have stood on one page.

use std::ops::Range;

use crate::document::{Axis, Table};

/// What fits on a page on its side, at full size.
const ROWS_PER_PAGE: u32 = 30;
const MOST_BREAKS: usize = 1000;

/// The rows that start a page. `spans` are the rows of the tables, by their first.
pub(crate) fn page_breaks(spans: &[Range<u32>], rows_per_page: u32) -> Vec<u32> {
    let (mut breaks, mut top, mut reached) = (Vec::new(), 0, 0);
    for span in spans {
        let is_sliced = span.end > top + rows_per_page && span.start > top + rows_per_page / 4;
        if is_sliced && span.start >= reached {
            breaks.push(span.start);
            top = span.start;
        }
        reached = reached.max(span.end);
        top += (reached.saturating_sub(top + 1)) / rows_per_page * rows_per_page;
    }
    breaks.truncate(MOST_BREAKS);
    breaks
}

pub(super) fn breaks_between<'a>(tables: impl Iterator<Item = &'a Table>) -> Vec<u32> {
    let mut spans: Vec<Range<u32>> = tables.map(|table| table.area().lines(Axis::Rows)).collect();
    spans.sort_by_key(|span| span.start);
    page_breaks(&spans, ROWS_PER_PAGE)
}

#[test]
fn a_page_breaks_before_a_table_that_would_not_fit() {
    assert_eq!(page_breaks(&[0..12, 13..25, 26..34, 35..40, 41..120, 121..125], 30), [26, 41]);
}
