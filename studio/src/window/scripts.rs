//! Makes up for what egui's text lacks in other scripts: right-to-left order, and a sign for a letter that no font has.

use egui::epaint::text::{GlyphBitmap, GlyphRasterizer, RasterizedGlyph};
use egui::{Color32, ColorImage, vec2};
use unicode_bidi::{Level, ParagraphBidiInfo};

/// Draws an empty box, where our own font would leave a gap.
pub fn boxes_for_missing_letters() -> GlyphRasterizer {
    GlyphRasterizer::new("missing letters", |request| {
        let [width, height] = [0.55, 0.72].map(|share| (request.font_size_px * share).round().max(3.0) as usize);
        let is_edge = |at: usize| [0, width - 1].contains(&(at % width)) || [0, height - 1].contains(&(at / width));
        let pixels = (0..width * height).map(|at| if is_edge(at) { Color32::WHITE } else { Color32::TRANSPARENT });
        let image = ColorImage::new([width, height], pixels.collect());
        let bitmap = GlyphBitmap { image, offset_px: vec2(1.0, -(height as f32)), is_color: false };
        let is_letter = request.cluster.starts_with(|it: char| it.is_alphanumeric() || it > '\u{2100}');
        is_letter.then_some(RasterizedGlyph { bitmap, advance_px: width as f32 + 2.0 })
    })
}

/// egui shapes each word, but sets words from left to right.
/// The words in the order in which they are to stand on the screen. `None` if that is the order they have.
pub fn in_visual_order(text: &str) -> Option<String> {
    let info =
        (!text.is_ascii()).then(|| ParagraphBidiInfo::new(text, Some(Level::ltr()))).filter(|it| it.has_rtl())?;
    let (levels, runs) = info.visual_runs(0..text.len());
    let run = |run: std::ops::Range<usize>| match levels[run.start].is_rtl() {
        true => text[run].rsplit(' ').collect::<Vec<_>>().join(" "),
        false => text[run].to_owned(),
    };
    Some(runs.into_iter().map(run).collect())
}

#[test]
fn right_to_left_words_change_places_and_others_stay() {
    assert_eq!(in_visual_order("wage of דוד לוי on Mon").as_deref(), Some("wage of לוי דוד on Mon"));
    assert_eq!(in_visual_order("Chloé Roy"), None);
}
