//! The cells and looks that the sheets of a report share.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Worksheet, XlsxError};

use crate::document::as_spreadsheet_number;
use crate::formats::xlsx::looks_like_formula;
use crate::values::Value;

pub(super) const INK: u32 = 0x2F4B7C;

pub(super) fn body() -> Format {
    Format::new().set_border(FormatBorder::Thin).set_border_color(0xD0D5DD).set_align(FormatAlign::VerticalCenter)
}

pub(super) fn header() -> Format {
    body().set_bold().set_font_color(0xFFFFFF).set_background_color(INK)
}

pub(super) fn put(
    sheet: &mut Worksheet,
    row: u32,
    column: usize,
    value: &Value,
    format: Format,
) -> Result<(), XlsxError> {
    let (column, text) = (u16::try_from(column).map_err(|_| XlsxError::RowColumnLimitError)?, value.to_string());
    // A whole number that a spreadsheet would round stays text. A fraction is shown rounded anyway.
    let number = value.as_number().and_then(|number| {
        if number.is_whole() { as_spreadsheet_number(&text) } else { Some(number.to_f64()).filter(|it| it.is_finite()) }
    });
    match number {
        Some(number)
            if number.fract() == 0.0 && number.abs() >= 10_000.0 && format == format.clone().set_num_format("") =>
        {
            sheet.write_number_with_format(row, column, number, &format.set_num_format("#,##0"))
        }
        Some(number) => sheet.write_number_with_format(row, column, number, &format),
        None if value.is_null() => sheet.write_blank(row, column, &format),
        None if looks_like_formula(&text) => {
            sheet.write_string_with_format(row, column, text, &format.set_quote_prefix())
        }
        None => sheet.write_string_with_format(row, column, text, &format),
    }
    .map(drop)
}
