//! Shows a page of the manual: headings, paragraphs, bullets and tables, with code and bold within them.

use egui::text::LayoutJob;
use egui::{FontId, Frame, Label, Margin, Stroke, TextFormat, Ui};

use crate::window::theme::{self, TEXT_SIZE, palette};

pub fn show(ui: &mut Ui, page: &str) {
    // Keeps the text clear of the scroll bar.
    ui.set_max_width(ui.available_width() - 14.0);
    for block in page.split("\n\n").filter(|block| !block.starts_with("# ")) {
        if let Some(heading) = block.strip_prefix("## ") {
            ui.add_space(8.0);
            ui.label(egui::RichText::new(heading).font(theme::bold(16.0)));
        } else if block.starts_with('|') {
            table(ui, block);
        } else if let Some(bullets) = block.strip_prefix("- ") {
            for bullet in bullets.split("\n- ") {
                ui.horizontal_top(|ui| {
                    ui.label("•");
                    text(ui, bullet, false);
                });
            }
        } else {
            text(ui, block, false);
        }
        ui.add_space(2.0);
    }
}

fn text(ui: &mut Ui, markdown: &str, is_bold: bool) {
    let (colours, mut job) = (palette(ui), LayoutJob::default());
    let line = markdown.split_whitespace().collect::<Vec<_>>().join(" ");
    for (index, span) in line.split('`').enumerate() {
        if index % 2 == 1 {
            job.append(span, 0.0, TextFormat::simple(FontId::proportional(TEXT_SIZE), colours.accent));
            continue;
        }
        for (index, words) in span.split("**").enumerate() {
            let font = if is_bold || index % 2 == 1 { theme::bold(TEXT_SIZE) } else { theme::regular(TEXT_SIZE) };
            job.append(words, 0.0, TextFormat::simple(font, colours.text));
        }
    }
    ui.add(Label::new(job).wrap());
}

fn table(ui: &mut Ui, block: &str) {
    let lines = block.lines().filter(|line| !line.starts_with("|--"));
    let rows: Vec<Vec<&str>> = lines.map(|line| line.trim_matches('|').split('|').collect()).collect();
    let longest = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.len()).max();
    let weights: Vec<f32> = (0..rows[0].len()).map(|it| longest(it).unwrap_or(0).clamp(5, 60) as f32).collect();
    let border = Frame::new().stroke(Stroke::new(1.0, palette(ui).line)).inner_margin(Margin::symmetric(8, 6));
    border.show(ui, |ui| {
        let room = ui.available_width() - ui.spacing().item_spacing.x * weights.len() as f32 - 12.0;
        for (number, row) in rows.iter().enumerate() {
            ui.horizontal_top(|ui| {
                for (cell, weight) in row.iter().zip(&weights) {
                    ui.vertical(|ui| {
                        ui.set_width(room * weight / weights.iter().sum::<f32>());
                        text(ui, cell, number == 0);
                    });
                }
            });
        }
    });
}
