//! Finds each linked block by its headings, so that it may move on its sheet.

use std::cmp::Reverse;

use super::{Link, SheetView};
use crate::document::{Address, Area, Axis};
use crate::values::text;

/// Where each of the links to one sheet starts now.
pub(super) fn starts(view: &SheetView, links: &[&Link]) -> Vec<Option<Address>> {
    let stated = |link: &&Link| link.start.map(|(start, _)| start).filter(|&it| lacking(view, link, it) == Some(0));
    let in_place: Vec<Option<Address>> = links.iter().map(stated).collect();
    let is_twin = |one: &Link, other: &Link| one.named_headings() == other.named_headings();
    let is_sure = |index: usize| links.iter().zip(&in_place).all(|(it, at)| at.is_some() || !is_twin(it, links[index]));
    let mut found: Vec<Option<Address>> =
        (0..links.len()).map(|index| in_place[index].filter(|_| is_sure(index))).collect();
    let mut moved: Vec<_> = (0..links.len()).filter(|&index| found[index].is_none()).collect();
    moved.sort_by_key(|&index| (Reverse(links[index].named_headings().len()), links[index].start.map(|it| it.0)));
    for index in moved {
        let Some((stated, _)) = links[index].start else { continue };
        let mut candidates = candidates(view, links[index]);
        let taken = taken_areas(view, links, &found, &candidates);
        candidates.retain(|start| !taken.iter().any(|area| area.contains(*start)));
        let twins_left = (0..links.len()).filter(|&it| found[it].is_none() && is_twin(links[it], links[index])).count();
        let distance = |it: &Address| it.row.abs_diff(stated.row) + 3 * it.column.abs_diff(stated.column);
        let best = if candidates.len() == twins_left {
            candidates.first().copied()
        } else {
            candidates.into_iter().min_by_key(distance)
        };
        let is_free = |it: &Address| !taken.iter().any(|area| area.contains(*it));
        let is_renamed = |it: &Address| {
            view.headings(*it, heads_of(links[index]), &[]).iter().filter(|it| view.is_filled(**it)).count() > 1
        };
        found[index] = best.or(Some(stated).filter(is_free).filter(is_renamed));
    }
    found
}

fn heads_of(link: &Link) -> Axis {
    link.start.map_or(Axis::Columns, |(_, heads)| heads)
}

/// The blocks found so far, as far as the next that may start under them.
fn taken_areas(view: &SheetView, links: &[&Link], found: &[Option<Address>], candidates: &[Address]) -> Vec<Area> {
    let after_gap = candidates.iter().filter(|it| it.row == 0 || !view.is_filled(Address { row: it.row - 1, ..**it }));
    let barriers: Vec<Address> = found.iter().flatten().chain(after_gap).copied().collect();
    let area =
        |(link, start): (&&Link, &Option<Address>)| Some(view.block((*start)?, heads_of(link), &barriers).area());
    links.iter().zip(found).filter_map(area).collect()
}

/// How many of the link's headings are not in the line that starts here. `None` if the block can't start here.
fn lacking(view: &SheetView, link: &Link, start: Address) -> Option<usize> {
    let headings = view.headings(start, heads_of(link), &[]);
    let present: Vec<String> = headings.iter().map(|&it| text::keyword(view.text(it))).collect();
    let is_corner = || {
        !view.is_filled(start)
            && headings.len() > 1
            && view.is_filled(start.offset(1, 1)) | view.is_filled(start.offset(1, 0))
    };
    let lacking = link.named_headings().iter().filter(|it| !present.contains(it)).count();
    (if link.has_blank_corner() { is_corner() } else { view.is_filled(start) }).then_some(lacking)
}

/// The starts that have the most of the link's headings, in reading order.
fn candidates(view: &SheetView, link: &Link) -> Vec<Address> {
    let (named, heads) = (link.named_headings(), heads_of(link));
    let before = |address: Address| Some(address.with_line(heads, address.line(heads).checked_sub(1)?));
    let is_open = |address: &Address| before(*address).is_none_or(|it| !view.is_filled(it));
    let start_at = |address: Address| match link.has_blank_corner() {
        true => before(address).filter(is_open),
        false => named.contains(&text::keyword(view.text(address))).then_some(address),
    };
    let scored = view.filled().into_iter().filter_map(start_at).filter_map(|it| Some((lacking(view, link, it)?, it)));
    let scored: Vec<(usize, Address)> = scored.collect();
    let Some(least) = scored.iter().map(|(lacking, _)| *lacking).min() else { return Vec::new() };
    // A heading that was renamed may stand before the first that is known.
    let with_renamed = |start: Address| {
        let earlier = std::iter::successors(before(start), |it| before(*it)).take_while(|it| view.is_filled(*it));
        earlier.take(least).last().unwrap_or(start)
    };
    let mut starts: Vec<Address> = scored.into_iter().filter(|it| it.0 == least).map(|it| with_renamed(it.1)).collect();
    starts.dedup();
    starts
}
