//! Moving about by keyboard, as in a spreadsheet.

use cdmn_model::document::{FIRST_BODY_ROW, HEADER_ROW, TITLE_ROW, Table, TableKind};
use cdmn_model::text::is_blank;

use super::selection::last_row;
use super::{Editor, Selection, Spot};

const PAGE_ROWS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Step,
    Page,
    /// To where filled cells end or begin, as with Ctrl and an arrow.
    Block,
    Edge,
}

impl Editor {
    /// The next cell that is shown, within the table.
    fn neighbour(&self, table: &Table, spot: Spot, direction: Direction) -> Option<Spot> {
        let position = self.shown_position(table, spot.row);
        let row = match (direction, spot.row) {
            (Direction::Left, _) => {
                return Some(Spot { column: spot.column.checked_sub(1)?, ..spot }.clamped(table))
                    .filter(|next| *next != spot);
            }
            (Direction::Right, _) => {
                return Some(Spot { column: spot.column + 1, ..spot }.clamped(table)).filter(|next| *next != spot);
            }
            (Direction::Up, TITLE_ROW) => return None,
            (Direction::Up, HEADER_ROW) => (table.kind == TableKind::Rules).then_some(TITLE_ROW)?,
            (Direction::Up, _) => position
                .unwrap_or_else(|at| at)
                .checked_sub(1)
                .and_then(|at| self.shown_row(table, at))
                .unwrap_or(HEADER_ROW),
            (Direction::Down, TITLE_ROW) => {
                return Some(Spot { row: HEADER_ROW, column: table.first_column() }.clamped(table));
            }
            (Direction::Down, row) if row >= last_row(table) => return None,
            (Direction::Down, _) => {
                self.shown_row(table, position.map_or_else(|at| at, |at| at + 1)).unwrap_or(last_row(table))
            }
        };
        Some(Spot { row, ..spot }.clamped(table))
    }

    fn destination(&self, table: &Table, from: Spot, direction: Direction, reach: Reach) -> Spot {
        let is_inside = |spot: &Spot| spot.row == from.row || (FIRST_BODY_ROW..table.rows.len()).contains(&spot.row);
        let mut path = std::iter::successors(self.neighbour(table, from, direction), |&spot| {
            self.neighbour(table, spot, direction)
        })
        .take_while(is_inside)
        .peekable();
        let is_filled = |spot: &Spot| !is_blank(table.text(spot.row, spot.column));
        match reach {
            Reach::Step => self.neighbour(table, from, direction),
            Reach::Page => path.take(PAGE_ROWS).last(),
            Reach::Edge => path.last(),
            Reach::Block if is_filled(&from) && path.peek().is_some_and(is_filled) => path.take_while(is_filled).last(),
            Reach::Block => path.clone().find(is_filled).or(path.last()),
        }
        .unwrap_or(from)
    }

    /// A step past the top or bottom goes on to the next table.
    pub fn go(&mut self, direction: Direction, reach: Reach) {
        self.commit();
        let Some((table, selection)) = self.current_table().zip(self.selection) else { return self.go_to_table(0) };
        let spot = self.destination(table, selection.cursor, direction, reach);
        match direction {
            Direction::Down if spot == selection.cursor && reach == Reach::Step => self.go_to_table(1),
            Direction::Up if spot == selection.cursor && reach == Reach::Step => {
                let previous = self.document.tables.iter().take_while(|it| it.id != table.id).last();
                previous.map(|it| it.place(last_row(it), 0)).into_iter().for_each(|place| self.select(place));
            }
            _ => self.set_selection(Selection::cell(table.id, spot)),
        }
    }

    pub fn extend(&mut self, direction: Direction, reach: Reach) {
        self.commit();
        let Some((table, selection)) = self.current_table().zip(self.selection) else { return };
        self.extend_to(self.destination(table, selection.reach, direction, reach));
    }

    /// Goes this many tables on or back, to the first cell that can be edited.
    pub fn go_to_table(&mut self, steps: isize) {
        let tables = &self.document.tables;
        let current = self.selection.and_then(|selection| tables.iter().position(|table| table.id == selection.table));
        let target =
            current.map_or(Some(0), |index| index.checked_add_signed(steps)).and_then(|index| tables.get(index));
        target.map(|table| table.id).into_iter().for_each(|id| self.enter_table(id));
    }

    pub fn enter_first_table(&mut self) {
        self.selection = None;
        self.go_to_table(0);
    }

    pub fn enter_table(&mut self, id: cdmn_model::document::TableId) {
        let Some(table) = self.document.table(id) else { return };
        let row = match table.kind {
            TableKind::Rules => TITLE_ROW,
            TableKind::Goal => HEADER_ROW,
            TableKind::Glossary(_) | TableKind::Linked(_) => FIRST_BODY_ROW,
        };
        self.select(table.place(row, 0));
    }

    /// Past the last column, Tab goes on to the next row.
    pub fn tab(&mut self, is_backwards: bool) {
        self.commit();
        let Some((table, Selection { cursor, .. })) = self.current_table().zip(self.selection) else {
            return self.go_to_table(0);
        };
        let (along, wrap, restart) = if is_backwards {
            (Direction::Left, Direction::Up, table.width())
        } else {
            (Direction::Right, Direction::Down, table.first_column())
        };
        let next = self.neighbour(table, cursor, along);
        let origin = next.filter(|_| !is_backwards).map(|_| self.tab_origin.unwrap_or(cursor.column));
        match next.or_else(|| Some(Spot { column: restart, ..self.neighbour(table, cursor, wrap)? })) {
            Some(spot) => self.set_selection(Selection::cell(table.id, spot)),
            None => self.go(wrap, Reach::Step),
        }
        self.tab_origin = origin;
    }

    /// Goes down, and back to the column where a run of Tabs began.
    pub fn enter(&mut self, is_backwards: bool) {
        self.commit();
        let (origin, before) = (self.tab_origin, self.selection);
        self.go(if is_backwards { Direction::Up } else { Direction::Down }, Reach::Step);
        if let Some((column, now)) =
            origin.zip(self.selection).filter(|(_, now)| before.is_some_and(|before| before.table == now.table))
        {
            self.set_selection(Selection::cell(now.table, Spot { column, ..now.cursor }));
        }
    }
}
