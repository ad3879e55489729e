//! The report's first sheet: what a manager would print.

use rust_xlsxwriter::{
    ConditionalFormatDataBar, ConditionalFormatType, Format, FormatAlign, Shape, ShapeFont, ShapeFormat, ShapeLine,
    ShapeSolidFill, ShapeText, ShapeTextHorizontalAlignment, ShapeTextVerticalAlignment, Worksheet, XlsxError,
};

use super::writing::{INK, body, header, put};
use crate::evaluate::Limit;
use crate::present::answer::whom;
use crate::present::answer::{Answer, Gantt, Origin, Pivot, label};
use crate::values::text::counted;
use crate::values::{NumberFormat, Value};

/// A larger table gets a sheet of its own.
const MOST_CELLS: usize = 20_000;
const MOST_COLUMNS: usize = 62;
pub(super) const MOST_LINES: usize = 40;
const FEWEST_COLUMNS: usize = 8;
const LABEL_PIXELS: u32 = 190;
const ROW_PIXELS: u32 = 20;
const PAGE_SHAPE: f64 = 0.62;

pub(super) struct Page<'a> {
    sheet: &'a mut Worksheet,
    answer: &'a Answer,
    row: u32,
    /// Those after the labels, which are all as wide.
    columns: usize,
    column_pixels: u32,
    /// The rows at which a new page may start.
    starts: Vec<u32>,
}

/// The tables that are on the page: what was decided, or else what was worked out.
pub(super) fn shown_pivots(answer: &Answer) -> Vec<&Pivot> {
    let glossary = &answer.plan.model.glossary;
    let fits = |it: &&Pivot| {
        let [rows, columns] = it.size(glossary, false);
        rows * columns <= MOST_CELLS && columns <= MOST_COLUMNS
    };
    let first = answer.pivots.first().map(|it| it.origin).filter(|&it| it != Origin::Given);
    let is_goal =
        |it: &Pivot| it.symbols.iter().all(|&it| answer.goals.iter().any(|goal| goal.name == glossary[it].name));
    let is_wanted = |it: &&Pivot| {
        Some(it.origin) == first || it.origin == Origin::WorkedOut && glossary[it.symbols[0]].arguments.is_empty()
    };
    answer.pivots.iter().filter(is_wanted).filter(|it| !is_goal(it)).filter(fits).collect()
}

impl<'a> Page<'a> {
    pub fn write(sheet: &'a mut Worksheet, answer: &'a Answer, row: u32, is_proved: bool) -> Result<(), XlsxError> {
        let (glossary, pivots) = (&answer.plan.model.glossary, shown_pivots(answer));
        let widest = pivots.iter().map(|it| it.size(glossary, false)[1] + 1).max().unwrap_or(0);
        let columns = widest.max(FEWEST_COLUMNS);
        let mut page =
            Self { sheet, answer, row, columns, column_pixels: if columns > 16 { 64 } else { 88 }, starts: Vec::new() };
        page.sheet.set_column_width_pixels(0, LABEL_PIXELS)?.set_column_range_width_pixels(
            1,
            columns as u16,
            page.column_pixels,
        )?;
        page.goals(is_proved)?;
        let breaches = answer.standing.breaches.iter().map(|it| (it.broken.table.clone(), answer.shortfall(it)));
        page.lines("Rules that this plan breaks", breaches.collect())?;
        answer.gantts.iter().try_for_each(|gantt| page.gantt(gantt))?;
        for routes in &answer.routes {
            let stops =
                |route: &Vec<(Value, _)>| route.iter().map(|(stop, _)| label(stop)).collect::<Vec<_>>().join("  →  ");
            page.lines(
                &routes.title,
                (1..).zip(&routes.routes).map(|(number, it)| (format!("{number}"), stops(it))).collect(),
            )?;
        }
        // A chart is the plan, and its tables are details.
        let has_chart = !answer.gantts.is_empty() || !answer.routes.is_empty();
        pivots.iter().filter(|_| !has_chart).try_for_each(|pivot| page.pivot(pivot))?;
        let broken = answer.broken.iter().map(|it| {
            (
                it.table.clone(),
                format!(
                    "{} (weight {})",
                    if it.values.is_empty() { it.wish.clone() } else { whom(&it.values) },
                    it.weight
                ),
            )
        });
        page.lines("Broken preferences", broken.collect())?;
        page.limits()?;
        pivots.iter().filter(|_| has_chart).try_for_each(|pivot| page.pivot(pivot))?;
        page.break_pages()
    }

    fn heading(&mut self, text: &str) -> Result<(), XlsxError> {
        self.starts.push(self.row + 1);
        put(
            self.sheet,
            self.row + 1,
            0,
            &Value::text(text),
            Format::new().set_bold().set_font_size(12).set_font_color(INK),
        )?;
        self.row += 2;
        Ok(())
    }

    fn put(
        &mut self,
        column: usize,
        value: &Value,
        look: Option<NumberFormat>,
        format: Format,
    ) -> Result<(), XlsxError> {
        put(
            self.sheet,
            self.row,
            column,
            value,
            look.into_iter().fold(format, |it, look| it.set_num_format(look.code())),
        )
    }

    fn goals(&mut self, is_proved: bool) -> Result<(), XlsxError> {
        for goal in &self.answer.goals {
            self.put(0, &Value::text(&goal.title(is_proved)), None, Format::new().set_bold().set_shrink())?;
            self.put(1, &goal.value, goal.format, Format::new().set_bold().set_align(FormatAlign::Left).set_shrink())?;
            self.row += 1;
        }
        Ok(())
    }

    /// Labels with a sentence each.
    fn lines(&mut self, heading: &str, lines: Vec<(String, String)>) -> Result<(), XlsxError> {
        (!lines.is_empty()).then(|| self.heading(heading)).transpose()?;
        let more = lines
            .len()
            .checked_sub(MOST_LINES)
            .filter(|&it| it > 0)
            .map(|it| (String::new(), format!("And {it} more.")));
        for (name, text) in lines.into_iter().take(MOST_LINES).chain(more) {
            let (format, letters) = (body().set_text_wrap(), self.columns * self.column_pixels as usize / 7);
            self.sheet.merge_range(self.row, 1, self.row, self.columns as u16, "", &format)?;
            self.sheet.set_row_height_pixels(
                self.row,
                ROW_PIXELS * text.chars().count().div_ceil(letters).clamp(1, 20) as u32,
            )?;
            self.put(0, &Value::text(&name), None, body().set_bold().set_shrink())?;
            self.put(1, &Value::text(&text), None, format)?;
            self.row += 1;
        }
        Ok(())
    }

    fn pivot(&mut self, pivot: &Pivot) -> Result<(), XlsxError> {
        let (glossary, solution) = (&self.answer.plan.model.glossary, &self.answer.plan.solution);
        let ([rows, columns], centred) =
            (pivot.size(glossary, false), |format: Format| format.set_align(FormatAlign::Center));
        let [across, down] = [false, true].map(|is_turned| pivot.totals(glossary, solution, is_turned));
        let look = self.answer.looks.of(pivot.symbols[0]);
        self.heading(&pivot.title)?;
        let headers: Vec<String> = (0..columns)
            .map(|it| pivot.label(glossary, true, it))
            .chain(across.as_ref().map(|_| "Total".to_owned()))
            .collect();
        let lines =
            headers.iter().map(|it| (it.chars().count() * 8).div_ceil(self.column_pixels as usize)).max().unwrap_or(1);
        self.sheet.set_row_height_pixels(self.row, ROW_PIXELS * lines.clamp(1, 4) as u32)?;
        self.put(0, &Value::text(&pivot.corner(glossary, false).join(" · ")), None, header())?;
        (1..).zip(headers).try_for_each(|(column, it)| {
            self.put(column, &Value::text(&it), None, centred(header()).set_text_wrap())
        })?;
        for row in 0..rows {
            self.row += 1;
            self.put(0, &Value::text(&pivot.label(glossary, false, row)), None, body().set_bold().set_shrink())?;
            for column in 0..columns {
                let (symbol, entry) = pivot.entry(glossary, false, [row, column]);
                let value = Some(glossary[symbol].shown(solution.value(symbol, entry)))
                    .filter(|it| *it != Value::Bool(false) || !pivot.is_grid(glossary));
                let tint = value.as_ref().and_then(|it| Pivot::tint(glossary, symbol, it));
                let format = tint.into_iter().fold(centred(body()).set_shrink(), Format::set_background_color);
                self.put(column + 1, &value.unwrap_or(Value::Null), self.answer.looks.of(symbol), format)?;
            }
            across
                .iter()
                .try_for_each(|it| self.put(columns + 1, &it[row].clone().into(), look, centred(body()).set_bold()))?;
        }
        self.row += 1;
        if let Some(totals) = down {
            self.put(0, &Value::text("Total"), None, body().set_bold())?;
            (1..)
                .zip(totals)
                .try_for_each(|(column, it)| self.put(column, &it.into(), look, centred(body()).set_bold()))?;
            self.row += 1;
        }
        Ok(())
    }

    fn gantt(&mut self, gantt: &Gantt) -> Result<(), XlsxError> {
        const LANE_PIXELS: u32 = 34;
        let ([first, last], width) = (gantt.span(), f64::from(self.column_pixels * self.columns as u32) - 30.0);
        let x = |moment: f64| ((moment - first) / (last - first) * width) as u32;
        let text = ShapeText::new().set_vertical_alignment(ShapeTextVerticalAlignment::Middle);
        let shape = |words: &str| Shape::textbox().set_text(words).set_font(&ShapeFont::new().set_size(7));
        self.heading(&gantt.title)?;
        for (moment, words) in gantt.ticks(self.columns) {
            // Placed as the bars are, so that both shift alike where a program has other column widths.
            let ink = ShapeFormat::new().set_solid_fill(&ShapeSolidFill::new().set_color(INK)).set_no_line();
            let tick = shape(" ").set_width(1).set_height(ROW_PIXELS).set_format(&ink);
            let label = shape(&words).set_width(self.column_pixels).set_height(ROW_PIXELS);
            let label = label.set_format(&ShapeFormat::new().set_no_fill().set_no_line());
            [tick, label]
                .iter()
                .try_for_each(|it| self.sheet.insert_shape_with_offset(self.row, 1, it, x(moment), 0).map(drop))?;
        }
        for (name, bars) in gantt.lanes.iter().take(200) {
            self.row += 1;
            self.sheet.set_row_height_pixels(self.row, LANE_PIXELS)?;
            self.put(0, &Value::text(name), None, body().set_bold())?;
            for bar in bars {
                let [start, end] = bar.span().map(x);
                let look = ShapeFormat::new()
                    .set_solid_fill(&ShapeSolidFill::new().set_color(bar.tint))
                    .set_line(&ShapeLine::new().set_color(0x98A2B3));
                let words = if end > start + 40 { bar.name.as_str() } else { " " };
                let drawn = shape(words)
                    .set_width(end.saturating_sub(start).max(2))
                    .set_height(LANE_PIXELS - 4)
                    .set_format(&look);
                let drawn = drawn
                    .set_alt_text(&bar.name)
                    .set_text_options(&text.clone().set_horizontal_alignment(ShapeTextHorizontalAlignment::Center));
                self.sheet.insert_shape_with_offset(self.row, 1, &drawn, start, 2)?;
            }
        }
        self.row += 1;
        Ok(())
    }

    /// Those of one rule, where they are few enough to read.
    fn limits(&mut self) -> Result<(), XlsxError> {
        let answer = self.answer;
        for limits in answer.limit_groups().into_iter().filter(|it| it.len() <= MOST_LINES) {
            let (first, top): (&Limit, _) = (limits[0], self.row + 2);
            self.heading(&format!(
                "{} ({}): {}",
                first.table,
                first.subject,
                counted(limits.iter().filter(|it| it.binds()).count(), "limit") + " reached"
            ))?;
            for limit in &limits {
                let share = limit.reached.divide(&limit.limit).map_or(Value::Null, Value::Number);
                self.sheet.merge_range(self.row, 1, self.row, 2, "", &body())?.merge_range(
                    self.row,
                    3,
                    self.row,
                    5,
                    "",
                    &body(),
                )?;
                self.put(0, &Value::text(&limit.name()), None, body().set_bold().set_shrink())?;
                self.put(1, &Value::text(&answer.use_of(limit)), None, body().set_shrink())?;
                self.put(3, &share, None, body().set_num_format("0%"))?;
                self.row += 1;
            }
            let bar = ConditionalFormatDataBar::new().set_fill_color(0x9DC3F5).set_solid_fill(true);
            self.sheet.add_conditional_format(
                top,
                3,
                self.row - 1,
                3,
                &bar.set_minimum(ConditionalFormatType::Number, 0).set_maximum(ConditionalFormatType::Number, 1),
            )?;
        }
        Ok(())
    }

    /// A table starts a new page, if it would not fit on this one.
    fn break_pages(mut self) -> Result<(), XlsxError> {
        let rows = (f64::from(LABEL_PIXELS + self.column_pixels * self.columns as u32) * PAGE_SHAPE
            / f64::from(ROW_PIXELS)) as u32;
        self.starts.push(self.row);
        let spans: Vec<_> = self.starts.windows(2).map(|pair| pair[0]..pair[1]).collect();
        self.sheet.set_page_breaks(&crate::formats::xlsx::page_breaks(&spans, rows)).map(drop)
    }
}
