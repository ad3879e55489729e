//! A formatted workbook of solutions that a manager can read.

use std::sync::Arc;

use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};

use super::plan_page::{Page, shown_pivots};
use super::writing::{INK, body, header, put};
use crate::document::Diagnostic;
use crate::evaluate::Broken;
use crate::formats::xlsx::{ROWS_PER_SHEET, cannot_write};
use crate::language::typed::{Model, Solution, SymbolId};
use crate::present::answer::Answer;
use crate::present::report::{Layout, Shape, View, layouts};
use crate::values::{Value, text};

const MOST_SIDE_BY_SIDE: usize = 6;
const COLUMNS_PER_SHEET: usize = 16_000;
const FIRST_TABLE_ROW: u32 = 3;

pub struct Report<'a> {
    pub title: &'a str,
    /// Labels and texts for the top of the summary: the status, the goal and any warnings.
    pub facts: Vec<(&'static str, String)>,
    pub model: &'a Model,
    pub solutions: &'a [Arc<Solution>],
    /// The plan for the first page.
    pub answer: Option<&'a Answer>,
    /// Whether no plan is better.
    pub is_proved: bool,
}

pub fn report(report: &Report) -> Result<Vec<u8>, Diagnostic> {
    let mut writer = Writer { report, workbook: Workbook::new(), names: Vec::new() };
    writer.write().map_err(|error| cannot_write(&error, "the report"))
}

struct Writer<'a> {
    report: &'a Report<'a>,
    workbook: Workbook,
    names: Vec<String>,
}

/// Column widths for what has been written through `note`.
#[derive(Default)]
struct Widths(Vec<usize>);

impl Widths {
    fn note(&mut self, column: usize, value: &Value) {
        self.0.resize(self.0.len().max(column + 1), 0);
        self.0[column] = self.0[column].max(value.to_string().chars().count().min(if value.as_number().is_some() {
            16
        } else {
            60
        }));
    }

    fn apply(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        self.0
            .iter()
            .enumerate()
            .try_for_each(|(column, &width)| sheet.set_column_width(column as u16, width as f64 * 1.15 + 3.0).map(drop))
    }
}

impl Writer<'_> {
    fn write(&mut self) -> Result<Vec<u8>, XlsxError> {
        let layouts = layouts(self.report.model);
        self.first_page()?;
        if self.report.solutions.len() > 1
            && layouts.iter().any(|it| matches!(it.shape, Shape::Summary(_)) && !it.is_given)
        {
            self.summary(&layouts)?;
        }
        let shown: Vec<SymbolId> =
            self.report.answer.into_iter().flat_map(shown_pivots).flat_map(|it| it.symbols.clone()).collect();
        let is_news = |layout: &&Layout| match &layout.shape {
            Shape::Summary(_) => false,
            Shape::Columns(symbols) => symbols.iter().any(|it| !shown.contains(it)) || self.report.solutions.len() > 1,
            Shape::Grid(symbol) | Shape::Holding(symbol) => !shown.contains(symbol) || self.report.solutions.len() > 1,
        };
        for layout in layouts.iter().filter(|layout| !layout.is_given).filter(is_news).collect::<Vec<_>>() {
            self.table(layout, self.side_by_side())?;
        }
        self.broken_preferences()?;
        if self.report.solutions.len() > 1 {
            self.all_solutions()?;
        }
        self.workbook.save_to_buffer()
    }

    fn side_by_side(&self) -> usize {
        self.report.solutions.len().min(MOST_SIDE_BY_SIDE)
    }

    fn new_sheet(&mut self, name: &str, heading: &str) -> Result<&mut Worksheet, XlsxError> {
        let name = name.replace(['[', ']', ':', '*', '?', '/', '\\', '\''], " ");
        let whole_words = name
            .get(..name.floor_char_boundary(28))
            .filter(|it| it.len() < name.len())
            .and_then(|it| it.rsplit_once(' '));
        let name: String = whole_words.map_or(&*name, |(words, _)| words).chars().take(27).collect();
        let mut numbered =
            (1..).map(|number| if number == 1 { name.trim().to_owned() } else { format!("{} {number}", name.trim()) });
        let name =
            numbered.find(|name| !name.is_empty() && !self.names.contains(&name.to_lowercase())).unwrap_or_default();
        self.names.push(name.to_lowercase());
        let sheet = self
            .workbook
            .add_worksheet()
            .set_name(name)?
            .set_screen_gridlines(false)
            .set_landscape()
            .set_print_fit_to_pages(1, 0);
        put(sheet, 0, 0, &Value::text(heading), Format::new().set_bold().set_font_size(15).set_font_color(INK))?;
        Ok(sheet)
    }

    fn first_page(&mut self) -> Result<(), XlsxError> {
        let (report, shown) = (self.report, self.side_by_side());
        let (sheet, mut row) = (self.new_sheet("Plan", report.title)?, 2);
        let more = (report.solutions.len() > 1).then(|| {
            ("Shown", format!("One here, the first {shown} side by side on the next sheets, and every one under \"All solutions\"."))
        });
        sheet.set_column_width(0, 14)?;
        for (label, fact) in report.facts.iter().chain(&more) {
            put(sheet, row, 0, &Value::text(label), Format::new().set_bold())?;
            put(sheet, row, 1, &Value::text(fact), Format::new())?;
            row += 1;
        }
        report.answer.map_or(Ok(()), |answer| Page::write(sheet, answer, row, report.is_proved))
    }

    fn summary(&mut self, layouts: &[Layout]) -> Result<(), XlsxError> {
        let (report, shown) = (self.report, self.side_by_side());
        let (sheet, mut widths, mut row) = (self.new_sheet("Values", "Values")?, Widths(vec![12]), 1);
        for layout in layouts.iter().filter(|_| shown > 0) {
            let Shape::Summary(symbols) = &layout.shape else { continue };
            let solutions = &report.solutions[..if layout.is_given { 1 } else { shown }];
            let captions = (1..=solutions.len())
                .map(|number| if solutions.len() == 1 { "Value".to_owned() } else { format!("Solution {number}") });
            row += 1;
            for (column, caption) in [layout.title.replace("Values", "Name")]
                .into_iter()
                .chain(captions)
                .map(|it| Value::text(&it))
                .enumerate()
            {
                widths.note(column, &caption);
                put(
                    sheet,
                    row,
                    column,
                    &caption,
                    header().set_align(if column == 0 { FormatAlign::Left } else { FormatAlign::Right }),
                )?;
            }
            for &symbol in symbols {
                row += 1;
                let name = Value::text(&report.model.glossary[symbol].name);
                for (column, value) in
                    [name].into_iter().chain(solutions.iter().map(|solution| solution.value(symbol, 0))).enumerate()
                {
                    widths.note(column, &value);
                    put(
                        sheet,
                        row,
                        column,
                        &value,
                        if column == 0 { body().set_bold() } else { body().set_align(FormatAlign::Right) },
                    )?;
                }
            }
            row += 1;
        }
        widths.apply(sheet)
    }

    fn table(&mut self, layout: &Layout, shown: usize) -> Result<(), XlsxError> {
        let glossary = &self.report.model.glossary;
        let views: Vec<View> =
            self.report.solutions[..shown].iter().map(|solution| View { glossary, layout, solution }).collect();
        let Some(rows) = views.iter().map(View::row_count).max() else { return Ok(()) };
        let heading = text::capitalized(&layout.title);
        for first in (0..rows.max(1)).step_by(ROWS_PER_SHEET) {
            let (sheet, mut widths) = (self.new_sheet(&heading, &heading)?, Widths::default());
            for (number, view) in views.iter().enumerate() {
                let headers = view.headers();
                let left = number * (headers.len() + 1);
                let is_centred = |column: usize| column >= view.label_columns();
                let aligned = |format: Format, column| {
                    format.set_align(if is_centred(column) { FormatAlign::Center } else { FormatAlign::Left })
                };
                if shown > 1 {
                    put(
                        sheet,
                        FIRST_TABLE_ROW - 1,
                        left,
                        &Value::text(&format!("Solution {}", number + 1)),
                        Format::new().set_bold(),
                    )?;
                }
                for (column, value) in headers.iter().enumerate() {
                    widths.note(left + column, value);
                    put(sheet, FIRST_TABLE_ROW, left + column, value, aligned(header(), column))?;
                }
                for row in first..view.row_count().min(first + ROWS_PER_SHEET) {
                    for (column, cell) in view.row(row).iter().enumerate() {
                        let format = match view.tint(cell) {
                            Some(tint) => body().set_background_color(tint),
                            None if cell.entry.is_none() => body().set_bold(),
                            None if cell.value == Value::Bool(false) => body().set_font_color(0x98A2B3),
                            None => body(),
                        };
                        let format = if cell.value.as_number().is_some() && is_centred(column) {
                            format
                        } else {
                            aligned(format, column)
                        };
                        widths.note(left + column, &cell.value);
                        put(sheet, FIRST_TABLE_ROW + 1 + (row - first) as u32, left + column, &cell.value, format)?;
                    }
                }
            }
            widths.apply(sheet.set_freeze_panes(FIRST_TABLE_ROW + 1, 0)?)?;
        }
        Ok(())
    }

    fn broken_preferences(&mut self) -> Result<(), XlsxError> {
        let heading = "Broken preferences";
        // A few are on the first page.
        let broken = self.report.answer.map(|it| &it.broken[..]).filter(|it| it.len() > super::plan_page::MOST_LINES);
        for part in broken.unwrap_or_default().chunks(ROWS_PER_SHEET) {
            let (sheet, mut widths) = (self.new_sheet("Broken preferences", heading)?, Widths::default());
            let rows = std::iter::once(Broken::HEADERS.map(Value::text)).chain(part.iter().map(Broken::cells));
            for (row, cells) in (FIRST_TABLE_ROW - 1..).zip(rows) {
                for (column, value) in cells.iter().enumerate() {
                    widths.note(column, value);
                    put(
                        sheet,
                        row,
                        column,
                        value,
                        if row < FIRST_TABLE_ROW { header() } else { body().set_text_wrap() },
                    )?;
                }
            }
            widths.apply(sheet.set_freeze_panes(FIRST_TABLE_ROW, 0)?)?;
        }
        Ok(())
    }

    /// A row for each solution, and a column for each value that is not the same in all.
    fn all_solutions(&mut self) -> Result<(), XlsxError> {
        let (glossary, solutions) = (&self.report.model.glossary, self.report.solutions);
        let differs = |symbol: &SymbolId| {
            solutions.iter().any(|solution| solution.symbols[symbol.0] != solutions[0].symbols[symbol.0])
        };
        let entries = glossary
            .symbol_ids()
            .filter(differs)
            .flat_map(|symbol| (0..glossary.entry_count(symbol)).map(move |entry| (symbol, entry)));
        let varying: Vec<_> = entries
            .filter(|&(symbol, entry)| {
                solutions.iter().any(|it| it.value(symbol, entry) != solutions[0].value(symbol, entry))
            })
            .collect();
        let heading =
            format!("{}, with the values that differ between them", text::counted(solutions.len(), "solution"));
        for (part, solutions) in solutions.chunks(ROWS_PER_SHEET).enumerate() {
            for entries in varying.chunks(COLUMNS_PER_SHEET) {
                let (sheet, mut widths) = (self.new_sheet("All solutions", &heading)?, Widths::default());
                let names = entries.iter().map(|&(symbol, entry)| glossary.entry_name(symbol, entry));
                for (column, name) in
                    ["Solution".to_owned()].into_iter().chain(names).map(|name| Value::text(&name)).enumerate()
                {
                    widths.note(column, &name);
                    put(sheet, FIRST_TABLE_ROW - 1, column, &name, header().set_align(FormatAlign::Center))?;
                }
                for (row, solution) in solutions.iter().enumerate() {
                    let number = Value::from((part * ROWS_PER_SHEET + row + 1) as i64);
                    for (column, value) in [number]
                        .into_iter()
                        .chain(entries.iter().map(|&(symbol, entry)| solution.value(symbol, entry)))
                        .enumerate()
                    {
                        put(
                            sheet,
                            FIRST_TABLE_ROW + row as u32,
                            column,
                            &value,
                            body().set_align(FormatAlign::Center),
                        )?;
                    }
                }
                widths.apply(sheet.set_print_fit_to_pages(0, 0).set_freeze_panes(FIRST_TABLE_ROW, 1)?)?;
            }
        }
        Ok(())
    }
}
