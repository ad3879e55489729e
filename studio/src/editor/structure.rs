//! Inserting, deleting, moving and duplicating rows, columns and tables.

use cdmn_model::assist::Skeleton;
use cdmn_model::document::{
    Axis, FIRST_BODY_ROW, GlossaryKind, HEADER_ROW, NewColumn, Side, Table, TableId, TableKind,
};
use cdmn_model::typed::Glossary;

use super::{Editor, Selection, Spot};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Restructure {
    InsertRowsAbove,
    InsertRowsBelow,
    DuplicateRows,
    DeleteRows,
    MoveRowsUp,
    MoveRowsDown,
    SortAscending,
    SortDescending,
    AddInput,
    AddOutput,
    InsertColumnLeft,
    InsertColumnRight,
    DuplicateColumns,
    DeleteColumns,
    MoveColumnLeft,
    MoveColumnRight,
    SwitchSide,
    DuplicateTable,
    DeleteTable,
    MoveTableUp,
    MoveTableDown,
}

impl Editor {
    pub fn can_restructure(&self, action: Restructure) -> bool {
        use Restructure::*;
        let Some((table, selection)) = self.current_table().zip(self.selection) else { return false };
        let (rows, is_rules) = (selection.rows(), table.kind == TableKind::Rules);
        let has_rows = rows.end > FIRST_BODY_ROW && rows.start < table.rows.len();
        let can_move_rows = has_rows && self.filter_of(table.id).is_none();
        let (column, is_column) =
            (selection.cursor.column, table.takes_columns() && selection.columns().start >= table.first_column());
        match action {
            InsertRowsAbove | InsertRowsBelow => table.takes_rows(),
            DuplicateRows => has_rows && table.takes_rows(),
            DeleteRows => has_rows,
            MoveRowsUp => can_move_rows && rows.start > FIRST_BODY_ROW,
            MoveRowsDown => can_move_rows && rows.end < table.rows.len(),
            SortAscending | SortDescending => {
                table.body_rows().len() > 1 && is_column && table.heads() != Some(Axis::Rows)
            }
            AddInput | AddOutput => is_rules,
            InsertColumnLeft => is_column && column > 0,
            InsertColumnRight | DuplicateColumns => is_column,
            SwitchSide => is_column && is_rules,
            DeleteColumns => is_column && selection.columns().len() + table.first_column() < table.width(),
            MoveColumnLeft => is_column && column > 1 && column != table.inputs + 1,
            MoveColumnRight => is_column && column != table.inputs && column + 1 < table.width(),
            DuplicateTable => {
                !matches!(table.kind, TableKind::Goal | TableKind::Linked(_) | TableKind::Glossary(GlossaryKind::Link))
            }
            DeleteTable => table.heads().is_none(),
            MoveTableUp => self.document.can_move_table_up(table.id),
            MoveTableDown => self.table_after(table.id).is_some_and(|next| self.document.can_move_table_up(next)),
        }
    }

    pub fn restructure(&mut self, action: Restructure) {
        use Restructure::*;
        self.commit();
        let Some((table, selection)) =
            self.current_table().cloned().zip(self.selection).filter(|_| self.can_restructure(action))
        else {
            return;
        };
        match action {
            InsertRowsAbove | InsertRowsBelow | DuplicateRows | DeleteRows | MoveRowsUp | MoveRowsDown => {
                self.restructure_rows(action, &table, selection)
            }
            SortAscending | SortDescending => self.sort(&table, selection.cursor.column, action == SortDescending),
            DuplicateTable | DeleteTable | MoveTableUp | MoveTableDown => self.restructure_tables(action, table),
            _ => self.restructure_columns(action, &table, selection),
        }
    }

    fn restructure_rows(&mut self, action: Restructure, table: &Table, selection: Selection) {
        let chosen: Vec<usize> =
            self.selected_rows().into_iter().filter(|row| table.body_rows().contains(row)).collect();
        let index = |row: usize| row.clamp(FIRST_BODY_ROW, table.rows.len()) - FIRST_BODY_ROW;
        let (start, end, count) = (index(selection.rows().start), index(selection.rows().end), chosen.len().max(1));
        let mut body: Vec<Option<usize>> = table.body_rows().map(Some).collect();
        let selected = match action {
            Restructure::DeleteRows => {
                body.retain(|row| row.is_some_and(|row| chosen.binary_search(&row).is_err()));
                start..start + 1
            }
            Restructure::MoveRowsUp => {
                body[start - 1..end].rotate_left(1);
                start - 1..end - 1
            }
            Restructure::MoveRowsDown => {
                body[start..=end].rotate_right(1);
                start + 1..end + 1
            }
            _ => {
                let at = if action == Restructure::InsertRowsAbove { start } else { end };
                body.splice(
                    at..at,
                    (0..count)
                        .map(|offset| chosen.get(offset).copied().filter(|_| action == Restructure::DuplicateRows)),
                );
                at..at + count
            }
        };
        self.change(|document| document.set_rows(table.id, &body));
        let (cursor, reach) = (
            Spot { row: FIRST_BODY_ROW + selected.start, ..selection.cursor },
            Spot { row: FIRST_BODY_ROW + selected.end - 1, ..selection.reach },
        );
        if action == Restructure::DeleteRows && self.filter.is_some() {
            return self.selection = Some(Selection::cell(table.id, Spot { row: HEADER_ROW, ..cursor }));
        }
        self.set_selection(Selection { table: table.id, cursor, reach });
    }

    fn restructure_columns(&mut self, action: Restructure, table: &Table, selection: Selection) {
        let (mut columns, first) = (table.columns(), table.first_column());
        let (here, chosen) = (
            selection.cursor.column.saturating_sub(first),
            selection.columns().start.saturating_sub(first)..selection.columns().end - first,
        );
        let mut insert = |at: usize, side: Side| {
            columns.insert(at, NewColumn { from: None, side });
            at
        };
        let own_side = if here < table.inputs { Side::Input } else { Side::Output };
        let target = match action {
            Restructure::AddInput => insert(table.inputs, Side::Input),
            Restructure::AddOutput => insert((table.content_columns().end - 1).max(table.inputs), Side::Output),
            Restructure::InsertColumnLeft => insert(here, own_side),
            Restructure::InsertColumnRight => insert(here + 1, own_side),
            Restructure::DuplicateColumns => {
                columns.splice(chosen.end..chosen.end, columns[chosen.clone()].to_vec());
                chosen.end
            }
            Restructure::DeleteColumns => {
                columns.drain(chosen.clone());
                chosen.start
            }
            Restructure::SwitchSide => {
                let mut column = columns.remove(here);
                column.side = if own_side == Side::Input { Side::Output } else { Side::Input };
                let at = table.inputs - usize::from(own_side == Side::Input);
                columns.insert(at, column);
                at
            }
            _ => {
                let other = if action == Restructure::MoveColumnLeft { here - 1 } else { here + 1 };
                columns.swap(here, other);
                other
            }
        };
        let is_new = columns.get(target).is_some_and(|column| column.from.is_none());
        self.change(|document| document.set_columns(table.id, columns));
        self.select(table.place(if is_new { HEADER_ROW } else { selection.cursor.row }, target + first));
        // Whoever is writing the headers goes on, with Enter, to the start of the first row.
        self.tab_origin = (is_new && selection.cursor.row <= HEADER_ROW).then_some(first);
    }

    fn table_after(&self, id: TableId) -> Option<TableId> {
        self.document.tables.iter().skip_while(|it| it.id != id).nth(1).map(|it| it.id)
    }

    fn restructure_tables(&mut self, action: Restructure, table: Table) {
        let id = table.id;
        let next = self.table_after(id);
        let shown = self.change(|document| match action {
            Restructure::MoveTableUp | Restructure::MoveTableDown => {
                document.move_table_up(next.filter(|_| action == Restructure::MoveTableDown).unwrap_or(id));
                None
            }
            Restructure::DeleteTable => {
                document.remove_table(id).and(next.or(document.tables.last().map(|last| last.id)))
            }
            _ => {
                let mark = if table.is_standard() { cdmn_model::document::STANDARD_MARK } else { "" };
                document.duplicate_table(id, format!("{} (copy) {mark}", table.title()).trim_end())
            }
        });
        shown.into_iter().for_each(|id| self.enter_table(id));
    }

    pub fn add_table(&mut self, skeleton: Skeleton, glossary: &Glossary) {
        let near = self.selection.map(|selection| selection.table);
        let id = self.change(|document| skeleton.add_to(document, glossary, near));
        self.enter_table(id);
        if let (Skeleton::DataFor(_), Some(table)) = (skeleton, self.document.table(id)) {
            let first_blank = table.content_columns().find(|&column| table.text(FIRST_BODY_ROW, column).is_empty());
            self.select(table.place(FIRST_BODY_ROW, first_blank.unwrap_or(1)));
        }
    }

    /// `None` lets the column fit its content again.
    pub fn set_column_width(&mut self, id: TableId, column: usize, width: Option<f32>) {
        self.change(|document| {
            if let Some(table) = document.table_mut(id).filter(|table| column < table.width()) {
                table.widths.resize(table.width(), None);
                table.widths[column] = width;
            }
        });
    }
}
