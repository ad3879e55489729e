//! References to the columns of an Excel table: `Costs[Cost]`, `Costs[[#This Row],[Net]:[Tax]]`.

use std::fmt;

use super::tokens::bracketed_length;
use crate::document::{Area, Axis, ExcelTable};

/// What stands between the outer brackets.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selector {
    /// `#All`, `#Data`, `#Headers`, `#Totals` or `#This Row`.
    parts: Vec<String>,
    /// One column, or the first and the last.
    pub columns: Vec<String>,
}

impl Selector {
    pub fn parse(inside: &str) -> Self {
        let mut selector = Self::default();
        let mut rest = inside.strip_prefix('@').unwrap_or(inside);
        selector.parts.extend((rest != inside).then(|| "#This Row".to_owned()));
        if !rest.trim_start().starts_with('[') {
            selector.add(rest);
            return selector;
        }
        while let Some((start, length)) = rest.find('[').and_then(|it| Some((it, bracketed_length(&rest[it..])?))) {
            selector.add(&rest[start + 1..start + length - 1]);
            rest = &rest[start + length..];
        }
        selector
    }

    fn add(&mut self, item: &str) {
        if item.starts_with('#') {
            self.parts.push(item.to_owned());
        } else if !item.is_empty() {
            let mut letters = item.chars();
            let plain =
                std::iter::from_fn(|| letters.next().and_then(|it| if it == '\'' { letters.next() } else { Some(it) }));
            self.columns.push(plain.collect());
        }
    }

    /// The cells that a formula in `row` means by it.
    pub fn area(&self, table: &ExcelTable, row: u32) -> Option<Area> {
        let (all, data) = (table.area.lines(Axis::Rows), table.data_rows());
        let rows_of = |part: &String| match part.to_lowercase().as_str() {
            "#all" => Some(all.clone()),
            "#data" => Some(data.clone()),
            "#headers" => Some(all.start..data.start),
            "#totals" => Some(data.end..all.end),
            "#this row" => data.contains(&row).then_some(row..row + 1),
            _ => None,
        };
        let parts: Vec<_> = self.parts.iter().map(rows_of).collect::<Option<_>>()?;
        let rows = parts.into_iter().reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(data);
        let area = (!rows.is_empty()).then(|| table.area.with_lines(Axis::Rows, rows))?;
        let columns: Vec<u32> = self.columns.iter().map(|name| table.column_named(name)).collect::<Option<_>>()?;
        let ends = columns.iter().min().zip(columns.iter().max());
        Some(ends.map_or(area, |(&first, &last)| area.with_lines(Axis::Columns, first..last + 1)))
    }
}

/// As a file holds it, without the outer brackets.
impl fmt::Display for Selector {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let escaped = |name: &String| -> String {
            name.chars().flat_map(|it| "[]#'@".contains(it).then_some('\'').into_iter().chain([it])).collect()
        };
        match (&self.parts[..], &self.columns[..]) {
            ([part], []) => out.write_str(part),
            ([], [column]) if column.chars().all(|it| it.is_alphanumeric() || it == ' ') => out.write_str(column),
            _ => {
                let columns: Vec<_> = self.columns.iter().map(|name| format!("[{}]", escaped(name))).collect();
                let columns = (!columns.is_empty()).then(|| columns.join(":"));
                let items: Vec<_> = self.parts.iter().map(|part| format!("[{part}]")).chain(columns).collect();
                out.write_str(&items.join(","))
            }
        }
    }
}
