//! Cell formats: those read from a file, and those of tables made in the studio.

use calamine::{
    Border, BorderStyle, FillPattern, HorizontalAlignment, Style, TextRotation, UnderlineStyle, VerticalAlignment,
};
use rust_xlsxwriter::{Color, Format, FormatAlign, FormatBorder, FormatDiagonalBorder, FormatPattern, FormatUnderline};

use crate::document::{HEADER_ROW, TITLE_ROW, Table, TableKind};

const INPUT_FILL: u32 = 0xC6E0B4;
const OUTPUT_FILL: u32 = 0xDDEBF7;
const PLAIN_FILL: u32 = 0xEDEDED;
const LINE: u32 = 0xBFBFBF;

/// The look of a cell that was made in the studio.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Title,
    Header(u32),
    RowNumber,
    Body,
    Plain,
}

impl Role {
    pub fn of(table: &Table, row: usize, column: usize) -> Self {
        let is_rules = table.kind == TableKind::Rules;
        match row {
            TITLE_ROW if column == 0 || !table.text(row, column).is_empty() => Self::Title,
            TITLE_ROW => Self::Plain,
            HEADER_ROW if table.kind == TableKind::Goal => Self::Body,
            HEADER_ROW if is_rules && column <= table.inputs => Self::Header(INPUT_FILL),
            HEADER_ROW if is_rules && table.content_columns().contains(&column) => Self::Header(OUTPUT_FILL),
            HEADER_ROW => Self::Header(PLAIN_FILL),
            _ if is_rules && column == 0 => Self::RowNumber,
            _ => Self::Body,
        }
    }

    pub fn format(self) -> Format {
        let boxed = Format::new()
            .set_border(FormatBorder::Thin)
            .set_border_color(LINE)
            .set_align(FormatAlign::Left)
            .set_align(FormatAlign::VerticalCenter);
        match self {
            Self::Title => Format::new().set_bold(),
            Self::Header(fill) => boxed.set_bold().set_background_color(fill),
            Self::RowNumber => boxed.set_font_color(0x7F7F7F),
            Self::Body => boxed,
            Self::Plain => Format::new(),
        }
    }
}

fn colour(colour: calamine::Color) -> Color {
    Color::RGB(colour.to_argb() & 0xFF_FFFF)
}

/// Applies `change` where there is something to apply.
fn with<T>(format: Format, value: Option<T>, change: impl FnOnce(Format, T) -> Format) -> Format {
    match value {
        Some(value) => change(format, value),
        None => format,
    }
}

fn when(format: Format, condition: bool, change: impl FnOnce(Format) -> Format) -> Format {
    if condition { change(format) } else { format }
}

pub(super) fn format_of(style: &Style) -> Format {
    let mut format = with(Format::new(), style.font.as_ref(), font);
    format = with(format, style.fill.as_ref().filter(|fill| fill.is_visible()), fill);
    format = with(format, style.borders.as_ref(), borders);
    format = with(format, style.alignment.as_ref(), alignment);
    format = with(format, style.number_format.as_ref(), |format, it| {
        match it.format_id.and_then(|id| u8::try_from(id).ok()) {
            Some(built_in @ (0..=4 | 9..=22 | 37..=40 | 45..=49)) => format.set_num_format_index(built_in),
            _ => format.set_num_format(&it.format_code),
        }
    });
    with(format, style.protection.as_ref(), |format, it| {
        when(when(format, !it.locked, Format::set_unlocked), it.hidden, Format::set_hidden)
    })
}

fn font(mut format: Format, font: &calamine::Font) -> Format {
    format = with(format, font.name.as_ref(), Format::set_font_name);
    format = with(format, font.size, Format::set_font_size);
    format = with(format, font.color.map(colour), Format::set_font_color);
    format = when(when(format, font.is_bold(), Format::set_bold), font.is_italic(), Format::set_italic);
    when(format, font.strikethrough, Format::set_font_strikethrough).set_underline(match font.underline {
        UnderlineStyle::Single => FormatUnderline::Single,
        UnderlineStyle::Double => FormatUnderline::Double,
        UnderlineStyle::SingleAccounting => FormatUnderline::SingleAccounting,
        UnderlineStyle::DoubleAccounting => FormatUnderline::DoubleAccounting,
        _ => FormatUnderline::None,
    })
}

/// Maps the variants that have one name in both libraries.
macro_rules! same_variant {
    ($value:expr, $from:ident => $to:ident: $($variant:ident)*) => {
        match $value { $($from::$variant => Some($to::$variant),)* _ => None }
    };
}

fn fill(format: Format, fill: &calamine::Fill) -> Format {
    let pattern = same_variant!(fill.pattern, FillPattern => FormatPattern:
        DarkGray MediumGray LightGray DarkHorizontal DarkVertical DarkDown DarkUp DarkGrid DarkTrellis
        LightHorizontal LightVertical LightDown LightUp LightGrid LightTrellis);
    let Some(pattern) = pattern else {
        return with(format, fill.get_color().map(colour), Format::set_background_color);
    };
    let format = with(format.set_pattern(pattern), fill.foreground_color.map(colour), Format::set_foreground_color);
    with(format, fill.background_color.map(colour), Format::set_background_color)
}

fn borders(format: Format, borders: &calamine::Borders) -> Format {
    let side = |format, border: &Border, set: fn(Format, FormatBorder) -> Format, tint: fn(Format, Color) -> Format| {
        let line = same_variant!(border.style, BorderStyle => FormatBorder:
            Thin Medium Thick Double Hair Dashed Dotted MediumDashed DashDot MediumDashDot DashDotDot MediumDashDotDot SlantDashDot);
        with(format, line, |format, line| with(set(format, line), border.color.map(colour), tint))
    };
    let mut format = side(format, &borders.left, Format::set_border_left, Format::set_border_left_color);
    format = side(format, &borders.right, Format::set_border_right, Format::set_border_right_color);
    format = side(format, &borders.top, Format::set_border_top, Format::set_border_top_color);
    format = side(format, &borders.bottom, Format::set_border_bottom, Format::set_border_bottom_color);
    let (diagonal, direction) = match (borders.diagonal_up.is_visible(), borders.diagonal_down.is_visible()) {
        (true, true) => (&borders.diagonal_up, FormatDiagonalBorder::BorderUpDown),
        (true, false) => (&borders.diagonal_up, FormatDiagonalBorder::BorderUp),
        (false, true) => (&borders.diagonal_down, FormatDiagonalBorder::BorderDown),
        (false, false) => return format,
    };
    side(format, diagonal, Format::set_border_diagonal, Format::set_border_diagonal_color)
        .set_border_diagonal_type(direction)
}

fn alignment(mut format: Format, alignment: &calamine::Alignment) -> Format {
    let across = (alignment.horizontal == HorizontalAlignment::CenterContinuous).then_some(FormatAlign::CenterAcross);
    let horizontal = same_variant!(alignment.horizontal, HorizontalAlignment => FormatAlign: Left Center Right Justify Distributed Fill);
    let vertical = match alignment.vertical {
        VerticalAlignment::Top => Some(FormatAlign::Top),
        VerticalAlignment::Center => Some(FormatAlign::VerticalCenter),
        VerticalAlignment::Justify => Some(FormatAlign::VerticalJustify),
        VerticalAlignment::Distributed => Some(FormatAlign::VerticalDistributed),
        _ => None,
    };
    let rotation = match alignment.text_rotation {
        TextRotation::Degrees(degrees @ 1..=90) => Some(degrees as i16),
        TextRotation::Degrees(degrees @ 91..=180) => Some(90 - degrees as i16),
        TextRotation::Stacked => Some(270),
        _ => None,
    };
    format = with(with(format, horizontal.or(across), Format::set_align), vertical, Format::set_align);
    format = with(with(format, rotation, Format::set_rotation), alignment.indent, Format::set_indent);
    when(when(format, alignment.wrap_text, Format::set_text_wrap), alignment.shrink_to_fit, Format::set_shrink)
}
