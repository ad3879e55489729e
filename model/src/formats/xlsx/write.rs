//! Writes a document as a workbook.

use std::collections::BTreeMap;

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet, XlsxError};
use rustc_hash::FxHashMap;

use super::styles::{Role, format_of};
use crate::document::{Address, Area, Cell, Diagnostic, Document, Sheet, Stored, Table, Visibility};

/// The pixels of one digit in the default font, which is the unit of column widths.
const DIGIT_PIXELS: f64 = 7.0;
const WIDEST_FITTED_COLUMN: usize = 60;

pub(super) fn write_as_it_is(document: &Document) -> Result<Vec<u8>, Diagnostic> {
    let mut workbook = Workbook::new();
    let mut formats = Formats { document, known: FxHashMap::default() };
    let first_visible = document.sheets.iter().position(|sheet| sheet.visibility == Visibility::Visible);
    for (index, sheet) in document.sheets.iter().enumerate() {
        let tables: Vec<&Table> =
            document.tables.iter().map(|table| &**table).filter(|table| table.sheet == index).collect();
        let target = workbook.add_worksheet().set_active(first_visible == Some(index));
        write_sheet(target, sheet, &tables, &mut formats).map_err(|error| cannot_write(&error, &sheet.name))?;
    }
    for (name, formula) in &document.names {
        workbook.define_name(name, &format!("={formula}")).map_err(|error| cannot_write(&error, name))?;
    }
    workbook.save_to_buffer().map_err(|error| cannot_write(&error, "the workbook"))
}

pub(crate) fn cannot_write(error: &XlsxError, what: &str) -> Diagnostic {
    Diagnostic::error(match error {
        XlsxError::RowColumnLimitError => format!("\"{what}\" has more rows or columns than a sheet can hold."),
        XlsxError::MaxStringLengthExceeded => {
            format!("A cell in \"{what}\" has more than the 32,767 characters that a workbook allows.")
        }
        other => format!("\"{what}\" can't be written to a workbook: {other}"),
    })
}

/// A spreadsheet would take such text for a formula as soon as the cell is edited.
pub(crate) fn looks_like_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@']) && text != "-"
}

/// The number that a spreadsheet would show as exactly this text.
pub(crate) fn as_spreadsheet_number(text: &str) -> Option<f64> {
    let digits =
        text.trim_start_matches(['-', '0', '.']).trim_end_matches('0').bytes().filter(u8::is_ascii_digit).count();
    text.parse::<f64>().ok().filter(|number| number.is_finite() && digits <= 15 && number.to_string() == text)
}

struct Formats<'a> {
    document: &'a Document,
    known: FxHashMap<(Result<u16, Role>, bool), Format>,
}

impl Formats<'_> {
    fn get(&mut self, look: Result<u16, Role>, is_quoted: bool) -> &Format {
        self.known.entry((look, is_quoted)).or_insert_with(|| {
            let format = look.map_or_else(Role::format, |style| {
                self.document.styles.get(usize::from(style)).map(format_of).unwrap_or_default()
            });
            if is_quoted { format.set_quote_prefix() } else { format }
        })
    }
}

fn column_number(column: u32) -> Result<u16, XlsxError> {
    u16::try_from(column).map_err(|_| XlsxError::RowColumnLimitError)
}

fn write_sheet(
    target: &mut Worksheet,
    sheet: &Sheet,
    tables: &[&Table],
    formats: &mut Formats,
) -> Result<(), XlsxError> {
    write_setup(target, sheet, formats)?;
    for &area in &sheet.merges {
        merge(target, area)?;
    }
    for (&address, cell) in &sheet.cells {
        write_cell(target, address, cell, Role::Plain, formats)?;
    }
    for table in tables {
        let merges = merges_in(table);
        merges.values().try_for_each(|&area| merge(target, area))?;
        for (row, cells) in table.rows.iter().enumerate() {
            for (column, cell) in cells.iter().enumerate() {
                let (address, role) = (table.origin.offset(row, column), Role::of(table, row, column));
                match cell.merge.and_then(|id| merges.get(&id.get())) {
                    Some(area) if area.first != address => {
                        write_cell(target, address, &Cell { style: cell.style, ..Cell::default() }, role, formats)?
                    }
                    _ => write_cell(target, address, cell, role, formats)?,
                }
            }
        }
    }
    fit_columns(target, sheet, tables)
}

fn write_setup(target: &mut Worksheet, sheet: &Sheet, formats: &mut Formats) -> Result<(), XlsxError> {
    target
        .set_name(&sheet.name)?
        .set_screen_gridlines(!sheet.hides_gridlines)
        .set_right_to_left(sheet.is_right_to_left);
    match sheet.visibility {
        Visibility::VeryHidden => target.set_very_hidden(true),
        visibility => target.set_hidden(visibility == Visibility::Hidden),
    };
    if sheet.is_landscape {
        target.set_landscape();
    }
    if let Some(colour) = sheet.tab_colour {
        target.set_tab_color(colour);
    }
    if let Some(first) = sheet.frozen {
        target.set_freeze_panes(first.row, column_number(first.column)?)?;
    }
    if let Some(height) = sheet.default_sizes.1 {
        target.set_default_row_height(height);
    }
    if let Some(width) = sheet.default_sizes.0 {
        target.set_column_range_width_pixels(0, 255, (width * DIGIT_PIXELS).round() as u32)?;
    }
    for (&column, line) in &sheet.columns {
        let column = column_number(column)?;
        line.size
            .map(|width| target.set_column_width_pixels(column, (width * DIGIT_PIXELS).round() as u32).map(drop))
            .transpose()?;
        line.style
            .map(|style| target.set_column_format(column, formats.get(Ok(style), false)).map(drop))
            .transpose()?;
        line.is_hidden.then(|| target.set_column_hidden(column).map(drop)).transpose()?;
    }
    for (&row, line) in &sheet.rows {
        line.size.map(|height| target.set_row_height(row, height).map(drop)).transpose()?;
        line.style.map(|style| target.set_row_format(row, formats.get(Ok(style), false)).map(drop)).transpose()?;
        line.is_hidden.then(|| target.set_row_hidden(row).map(drop)).transpose()?;
    }
    Ok(())
}

fn merge(target: &mut Worksheet, Area { first, last }: Area) -> Result<(), XlsxError> {
    if first != last {
        target.merge_range(
            first.row,
            column_number(first.column)?,
            last.row,
            column_number(last.column)?,
            "",
            &Format::new(),
        )?;
    }
    Ok(())
}

/// The merges that editing has left whole. The cells of any other each hold their own text.
fn merges_in(table: &Table) -> BTreeMap<u32, Area> {
    let mut found = BTreeMap::<u32, (Area, usize, &str)>::new();
    for (row, cells) in table.rows.iter().enumerate() {
        for (column, cell) in cells.iter().enumerate() {
            let (Some(id), here) = (cell.merge, Area::cell(table.origin.offset(row, column))) else { continue };
            let (area, count, text) = found.entry(id.get()).or_insert((here, 0, &cell.text));
            (*area, *count) = (area.union(here), *count + usize::from(**text == *cell.text));
        }
    }
    found
        .into_iter()
        .filter(|(_, (area, count, _))| area.width() * area.height() == *count)
        .map(|(id, (area, ..))| (id, area))
        .collect()
}

fn write_cell(
    target: &mut Worksheet,
    address: Address,
    cell: &Cell,
    role: Role,
    formats: &mut Formats,
) -> Result<(), XlsxError> {
    let (row, column, look, text) = (address.row, column_number(address.column)?, cell.style.ok_or(role), &*cell.text);
    let number = match cell.stored {
        Stored::Typed => as_spreadsheet_number(text),
        Stored::Number => text.parse().ok(),
        Stored::Date(serial) => Some(serial),
        _ => None,
    };
    let formula = cell.formula.as_deref().map(String::as_str).or((cell.stored == Stored::Error).then_some(text));
    let format = formats.get(look, number.is_none() && formula.is_none() && looks_like_formula(text));
    match (formula, number) {
        (Some(formula), _) => {
            let result = if matches!(cell.stored, Stored::Uncalculated | Stored::Outdated) {
                String::new()
            } else {
                number.map_or(text.to_owned(), |number| number.to_string())
            };
            target.set_formula_result_default("").write_formula_with_format(
                row,
                column,
                Formula::new(formula).set_result(result),
                format,
            )
        }
        (_, Some(number)) => target.write_number_with_format(row, column, number, format),
        _ if cell.stored == Stored::Boolean => target.write_boolean_with_format(row, column, text == "TRUE", format),
        _ if text.is_empty() => target.write_blank(row, column, format),
        _ => target.write_string_with_format(row, column, text, format),
    }
    .map(drop)
}

/// Makes the columns that have no width of their own wide enough for their tables.
fn fit_columns(target: &mut Worksheet, sheet: &Sheet, tables: &[&Table]) -> Result<(), XlsxError> {
    let mut widths = BTreeMap::<u32, (usize, bool)>::new();
    for table in tables {
        for (row, cells) in table.rows.iter().enumerate() {
            // A title may run on into empty cells, but not past its merge.
            let title_span = cells.iter().filter(|cell| !cell.text.is_empty()).count();
            for (column, cell) in cells.iter().enumerate().filter(|_| row > 0 || title_span > 1) {
                let length = cell.text.chars().count().div_ceil(if row == 0 { title_span } else { 1 });
                let (width, has_new_text) = widths.entry(table.origin.column + column as u32).or_default();
                let dragged = table
                    .widths
                    .get(column)
                    .copied()
                    .flatten()
                    .map(|points| (f64::from(points) / DIGIT_PIXELS) as usize);
                let length = length.max(dragged.unwrap_or(0));
                *has_new_text |= dragged.is_some() || cell.stored == Stored::Typed && length > 0;
                *width = (*width).max(length);
            }
        }
    }
    for (column, (width, has_new_text)) in widths {
        let stated = sheet.columns.get(&column).and_then(|line| line.size).or(sheet.default_sizes.0);
        let fitted = width.min(WIDEST_FITTED_COLUMN) as f64 * 1.1 + 2.0;
        if stated.map_or(fitted > 9.0, |stated| has_new_text && stated < fitted) {
            target.set_column_width(column_number(column)?, fitted)?;
        }
    }
    Ok(())
}
