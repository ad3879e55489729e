//! A sheet as a grid, with the blocks that were found outlined.

use cdmn_model::assist::import::{Block, Role, Source, Survey};
use cdmn_model::document::{Address, Axis};
use egui::text::LayoutJob;
use egui::{Align2, Button, Color32, Rect, ScrollArea, Sense, Stroke, StrokeKind, Ui, vec2};

use super::ImportView;
use crate::window::frozen_grid::FrozenGrid;
use crate::window::theme::{self, SMALL_SIZE, TEXT_SIZE, palette};
use crate::window::widgets;

const SAMPLED_CELLS: usize = 600;
const PADDING: f32 = 6.0;

impl ImportView {
    fn shown_sheet(&self, survey: &Survey) -> usize {
        self.sheet.or(survey.blocks.first().map(|block| block.table.sheet)).unwrap_or(0)
    }

    pub(super) fn sheet_tabs(&mut self, ui: &mut Ui, survey: &Survey) {
        let is_ordinary =
            |index: &usize| survey.document.tables.iter().all(|table| table.sheet != *index || table.heads().is_some());
        let row = |ui: &mut Ui| {
            for index in (0..survey.document.sheets.len()).filter(is_ordinary) {
                let name = &survey.document.sheets[index].name;
                if widgets::named(
                    ui.add(Button::selectable(index == self.shown_sheet(survey), name)),
                    &format!("Sheet {name}"),
                )
                .clicked()
                {
                    self.sheet = Some(index);
                }
            }
        };
        ScrollArea::horizontal().show(ui, |ui| ui.horizontal(row));
    }

    pub(super) fn sheet(&mut self, ui: &mut Ui, survey: &Survey) {
        let (index, document, colours) = (self.shown_sheet(survey), &survey.document, palette(ui));
        let Some(sheet) = document.sheets.get(index) else { return };
        let blocks: Vec<(usize, &Block)> =
            survey.blocks.iter().enumerate().filter(|(_, it)| it.table.sheet == index).collect();
        let sample = sheet.cells.iter().filter(|(_, cell)| !cell.is_blank()).take(SAMPLED_CELLS);
        let corners =
            blocks.iter().map(|(_, it)| it.table.area().last).chain(sample.clone().map(|(address, _)| *address));
        let last = corners
            .fold(Address::new(40, 14), |far, it| Address::new(far.row.max(it.row + 3), far.column.max(it.column + 2)));
        let mut widths = vec![64.0_f32; last.column as usize + 2];
        widths[0] = 46.0;
        for (address, cell) in
            sample.filter(|(address, _)| blocks.iter().any(|(_, it)| it.table.area().contains(**address)))
        {
            let needed =
                widgets::text_width(ui, &document.shown_text(cell), theme::bold(TEXT_SIZE)) + 2.0 * PADDING + 2.0;
            widths[address.column as usize + 1] = widths[address.column as usize + 1].max(needed.min(200.0));
        }
        let target = self.target.take().map(|it| (it.row as usize + 1, it.column as usize + 1));
        let grid = FrozenGrid {
            widths: &widths,
            rows: last.row as usize + 2,
            frozen_columns: 1,
            header_height: 24.0,
            row_height: 25.0,
            target,
        };
        let mut spills = Vec::new();
        ui.push_id(index, |ui| {
            grid.show(ui, |ui, row, column, rect| {
                if row == 0 || column == 0 {
                    let label = if column > 0 {
                        Address::column_letters(column as u32 - 1)
                    } else if row > 0 {
                        row.to_string()
                    } else {
                        String::new()
                    };
                    ui.painter().rect(rect, 0.0, colours.header, Stroke::new(0.5, colours.line), StrokeKind::Inside);
                    ui.painter().text(
                        rect.center(),
                        Align2::CENTER_CENTER,
                        label,
                        theme::regular(SMALL_SIZE),
                        colours.muted,
                    );
                    return;
                }
                let address = Address::new(row as u32 - 1, column as u32 - 1);
                let block = blocks.iter().find(|(_, it)| it.table.area().contains(address));
                let (fill, is_heading, is_read) =
                    block.map_or((Color32::TRANSPARENT, false, false), |(_, it)| look(ui, it, address));
                let fill = if self.marked == Some((index, address)) { colours.warning_wash } else { fill };
                ui.painter().rect(rect, 0.0, fill, Stroke::new(0.5, colours.line), StrokeKind::Inside);
                if let Some(cell) = document.cell_at(index, address).filter(|cell| !cell.is_blank()) {
                    let (font, colour) = (
                        if is_heading { theme::bold(TEXT_SIZE) } else { theme::regular(TEXT_SIZE) },
                        if is_read { colours.text } else { colours.muted },
                    );
                    let is_empty =
                        |step: &usize| document.cell_at(index, address.offset(0, *step)).is_none_or(|it| it.is_blank());
                    let free = (1..8)
                        .take_while(|step| block.is_none() && is_empty(step))
                        .filter_map(|step| widths.get(column + step));
                    let job = LayoutJob::simple_singleline(
                        document.shown_text(cell).chars().take(200).collect(),
                        font,
                        colour,
                    );
                    let galley = widgets::fitted(ui, job, rect.width() + free.sum::<f32>() - 2.0 * PADDING, 1);
                    let left = if cell.held_number().is_some() && !is_heading {
                        rect.width() - PADDING - galley.size().x
                    } else {
                        PADDING
                    };
                    spills.push((
                        ui.painter().clone(),
                        rect.left_center() + vec2(left, -galley.size().y / 2.0),
                        galley,
                    ));
                }
                if let Some(&(number, block)) = block {
                    outline(ui, block, address, rect, self.opened == Some(number));
                    if ui.interact(rect, ui.scope_id().with((row, column)), Sense::CLICK).clicked() {
                        self.opened = Some(number);
                    }
                }
            })
        });
        // Last, since a title runs on over the empty cells beside it.
        spills.into_iter().for_each(|(painter, at, galley)| painter.galley(at, galley, colours.text));
    }
}

/// A cell's fill, whether it is a heading, and whether the model reads it. Keys are green and values blue, as in a table.
fn look(ui: &Ui, block: &Block, address: Address) -> (Color32, bool, bool) {
    let (table, heads) = (&block.table, block.table.heads().unwrap_or(Axis::Columns));
    let field = table.fields().start + (address.line(heads) - table.origin.line(heads)) as usize;
    let is_heading = address.line(heads.across()) == table.origin.line(heads.across());
    let has_it = |source: &Source| match source {
        Source::Line(own) => *own == field,
        Source::Headings(fields) => is_heading && fields.contains(&field),
        Source::Body(fields) => fields.contains(&field),
        Source::Margin(_) | Source::RowNumber => false,
    };
    match block.fields.iter().find(|it| has_it(&it.source)).filter(|_| block.is_used).map(|it| it.role) {
        Some(Role::Key) => (palette(ui).input.gamma_multiply(if is_heading { 1.0 } else { 0.45 }), is_heading, true),
        Some(Role::Detail) => (palette(ui).output.gamma_multiply(if is_heading { 1.0 } else { 0.3 }), is_heading, true),
        _ => (Color32::TRANSPARENT, is_heading, false),
    }
}

fn outline(ui: &Ui, block: &Block, address: Address, rect: Rect, is_opened: bool) {
    let (area, colours) = (block.table.area(), palette(ui));
    let stroke = Stroke::new(
        if is_opened { 2.5 } else { 1.5 },
        if block.is_used { colours.accent } else { colours.strong_line },
    );
    let (inner, painter) = (rect.shrink(stroke.width / 2.0), ui.painter());
    for (is_edge, y) in [(address.row == area.first.row, inner.top()), (address.row == area.last.row, inner.bottom())] {
        is_edge.then(|| painter.hline(rect.x_range(), y, stroke));
    }
    for (is_edge, x) in
        [(address.column == area.first.column, inner.left()), (address.column == area.last.column, inner.right())]
    {
        is_edge.then(|| painter.vline(x, rect.y_range(), stroke));
    }
}
