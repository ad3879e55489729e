//! Fonts, colours and sizes. Nothing else names a colour.

use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow, Stroke, TextStyle,
    Theme, Ui, Visuals, vec2,
};

pub const TEXT_SIZE: f32 = 13.5;
pub const SMALL_SIZE: f32 = 12.0;
pub const ROW_HEIGHT: f32 = 27.0;
pub const TALL_ROW_HEIGHT: f32 = 44.0;
pub const CELL_PADDING: f32 = 8.0;
pub const RADIUS: u8 = 6;
pub const GAP: f32 = 14.0;

pub struct Palette {
    /// Behind the cards.
    pub page: Color32,
    pub panel: Color32,
    pub card: Color32,
    pub line: Color32,
    pub strong_line: Color32,
    pub text: Color32,
    pub muted: Color32,
    pub faint: Color32,
    pub hover: Color32,
    pub header: Color32,
    pub input: Color32,
    pub output: Color32,
    pub accent: Color32,
    pub on_accent: Color32,
    pub accent_wash: Color32,
    pub error: Color32,
    pub error_wash: Color32,
    pub warning: Color32,
    pub warning_wash: Color32,
    pub good: Color32,
    is_dark: bool,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const LIGHT: Palette = Palette {
    page: rgb(0xF2F4F7),
    panel: rgb(0xFBFCFD),
    card: rgb(0xFFFFFF),
    line: rgb(0xE4E7EC),
    strong_line: rgb(0xC4CBD6),
    text: rgb(0x1D2939),
    muted: rgb(0x5D6B80),
    faint: rgb(0x98A2B3),
    hover: rgb(0xE9EDF3),
    header: rgb(0xF2F4F7),
    input: rgb(0xDDF2DC),
    output: rgb(0xDCEAFB),
    accent: rgb(0x2563D9),
    on_accent: rgb(0xFFFFFF),
    accent_wash: rgb(0xE3ECFD),
    error: rgb(0xCF2A1E),
    error_wash: rgb(0xFEECEA),
    warning: rgb(0xA85F00),
    warning_wash: rgb(0xFFF4D9),
    good: rgb(0x1B7F45),
    is_dark: false,
};

const DARK: Palette = Palette {
    page: rgb(0x13161C),
    panel: rgb(0x1A1E26),
    card: rgb(0x20252F),
    line: rgb(0x303744),
    strong_line: rgb(0x4A5465),
    text: rgb(0xE6EAF0),
    muted: rgb(0xA0ABBC),
    faint: rgb(0x6E798B),
    hover: rgb(0x2E3542),
    header: rgb(0x282E3A),
    input: rgb(0x25402F),
    output: rgb(0x243A57),
    accent: rgb(0x6EA2FF),
    on_accent: rgb(0x0C1526),
    accent_wash: rgb(0x27354F),
    error: rgb(0xFF8478),
    error_wash: rgb(0x442829),
    warning: rgb(0xF2B94F),
    warning_wash: rgb(0x3F3522),
    good: rgb(0x62D18E),
    is_dark: true,
};

pub fn palette(ui: &Ui) -> &'static Palette {
    if ui.visuals().dark_mode { &DARK } else { &LIGHT }
}

impl Palette {
    /// A pale RGB tint, as a background that suits this theme.
    pub fn wash(&self, tint: u32) -> Color32 {
        let pale = egui::ecolor::HsvaGamma::from(rgb(tint));
        if self.is_dark {
            egui::ecolor::HsvaGamma { s: (pale.s * 2.4).min(0.6), v: 0.32, ..pale }.into()
        } else {
            rgb(tint)
        }
    }

    /// A strong RGB colour, as a line that suits this theme.
    pub fn ink(&self, colour: u32) -> Color32 {
        if self.is_dark { rgb(colour).lerp_to_gamma(Color32::WHITE, 0.3) } else { rgb(colour) }
    }

    /// The ink and the wash of an error or a warning.
    pub fn severity(&self, is_error: bool) -> (Color32, Color32) {
        if is_error { (self.error, self.error_wash) } else { (self.warning, self.warning_wash) }
    }
}

pub fn regular(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("bold".into()))
}

pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::default();
    let files: [(&str, &'static [u8]); 3] = [
        ("regular", include_bytes!("../../../resources/fonts/Inter-Regular.otf")),
        ("bold", include_bytes!("../../../resources/fonts/Inter-SemiBold.otf")),
        ("icons", include_bytes!("../../../resources/fonts/Phosphor.ttf")),
    ];
    fonts.font_data.extend(files.map(|(name, bytes)| (name.to_owned(), FontData::from_static(bytes).into())));
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    for (family, name) in [(FontFamily::Proportional, "regular"), (bold(0.0).family, "bold")] {
        fonts
            .families
            .insert(family, [name, "icons"].map(str::to_owned).into_iter().chain(fallbacks.clone()).collect());
    }
    context.set_fonts(fonts);
    context.add_glyph_rasterizer(super::scripts::boxes_for_missing_letters());
    context.set_visuals_of(Theme::Light, visuals(Visuals::light(), &LIGHT));
    context.set_visuals_of(Theme::Dark, visuals(Visuals::dark(), &DARK));
    context.options_mut(|options| options.fallback_theme = Theme::Light);
    context.all_styles_mut(|style| {
        style.text_styles.extend([
            (TextStyle::Body, regular(TEXT_SIZE)),
            (TextStyle::Button, regular(TEXT_SIZE)),
            (TextStyle::Small, regular(SMALL_SIZE)),
            (TextStyle::Heading, bold(18.0)),
        ]);
        style.spacing.item_spacing = vec2(8.0, 6.0);
        style.spacing.button_padding = vec2(10.0, 4.0);
        style.spacing.interact_size.y = 26.0;
        style.spacing.menu_margin = Margin::same(6);
        style.spacing.window_margin = Margin::same(20);
        style.spacing.tooltip_width = 420.0;
        style.spacing.scroll.dormant_handle_opacity = 0.45;
        style.spacing.scroll.floating_width = 5.0;
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.3;
    });
}

fn visuals(mut visuals: Visuals, palette: &Palette) -> Visuals {
    let widgets = &mut visuals.widgets;
    for (state, fill, outline) in [
        (&mut widgets.noninteractive, palette.panel, palette.line),
        (&mut widgets.inactive, palette.card, palette.strong_line),
        (&mut widgets.hovered, palette.hover, palette.strong_line),
        (&mut widgets.active, palette.accent_wash, palette.accent),
        (&mut widgets.open, palette.hover, palette.strong_line),
    ] {
        (state.bg_fill, state.weak_bg_fill, state.bg_stroke) = (fill, fill, Stroke::new(1.0, outline));
        (state.fg_stroke.color, state.corner_radius, state.expansion) = (palette.text, CornerRadius::same(RADIUS), 0.0);
    }
    visuals.widgets.inactive.bg_fill = palette.hover;
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color, visuals.faint_bg_color) =
        (palette.panel, palette.card, palette.card, palette.header);
    (visuals.selection.bg_fill, visuals.selection.stroke) =
        (palette.accent.gamma_multiply(0.25), Stroke::new(1.0, palette.accent));
    (visuals.hyperlink_color, visuals.error_fg_color, visuals.warn_fg_color, visuals.weak_text_color) =
        (palette.accent, palette.error, palette.warning, Some(palette.muted));
    (visuals.window_stroke, visuals.menu_corner_radius) =
        (Stroke::new(1.0, palette.strong_line), CornerRadius::same(RADIUS + 2));
    visuals.popup_shadow = Shadow {
        offset: [0, 4],
        blur: 14,
        spread: 0,
        color: Color32::from_black_alpha(if palette.is_dark { 90 } else { 28 }),
    };
    // A blinking caret would keep an idle window drawing.
    visuals.text_cursor =
        egui::style::TextCursorStyle { blink: false, stroke: Stroke::new(1.5, palette.accent), ..visuals.text_cursor };
    visuals
}
