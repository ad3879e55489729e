//! Draws the requirements diagram, with pan, zoom and hover.

use cdmn_model::diagram::{DETAIL_SIZE, Diagram, Node, Point, Role, TITLE_SIZE, arrow_head};
use cdmn_model::report::short_number;
use cdmn_model::{Value, text};
use egui::emath::TSTransform;
use egui::{
    Align2, CursorIcon, Frame, Id, Key, Margin, Painter, Panel, Pos2, Rect, Sense, Shape, Stroke, Ui, Vec2, vec2,
};

use super::theme::{self, Palette, SMALL_SIZE, palette};
use super::view::{Message, View};
use super::{Command, icons, widgets};

const ZOOM_RANGE: std::ops::RangeInclusive<f32> = 0.08..=3.0;
const SMALLEST_LEGIBLE: f32 = 2.5;
const DIMMED: f32 = 0.22;

#[derive(Default)]
pub struct DiagramView {
    /// `None` keeps the whole diagram in view.
    camera: Option<TSTransform>,
    hovered: Option<usize>,
}

struct Canvas<'a> {
    painter: Painter,
    camera: TSTransform,
    colours: &'a Palette,
}

impl DiagramView {
    pub fn show(&mut self, ui: &mut Ui, view: View) {
        let bar = Frame::new().fill(palette(ui).panel).inner_margin(Margin::symmetric(12, 5));
        let zoom = widgets::tool_bar(ui, "diagram tools", |ui| ui.horizontal(|ui| self.tools(ui, view)).inner);
        Panel::bottom("legend").frame(bar).show(ui, |ui| ui.horizontal_wrapped(legend));
        let diagram = view.project.diagram.clone();
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::drag());
        if diagram.nodes.is_empty() {
            let words =
                if view.project.is_drawing_diagram() { "Drawing…" } else { "The diagram appears as you add tables." };
            ui.painter().text(rect.center(), Align2::CENTER_CENTER, words, theme::regular(15.0), palette(ui).muted);
            return;
        }
        let canvas = Canvas {
            painter: ui.painter_at(rect),
            camera: self.move_camera(ui, &widgets::named(response, "Diagram area"), &diagram, zoom),
            colours: palette(ui),
        };
        let lit = self.hovered.take().filter(|&node| node < diagram.nodes.len()).map(|node| diagram.related(node));
        let opacity = |nodes: &[usize]| {
            if lit.as_ref().is_none_or(|lit| nodes.iter().all(|&node| lit[node])) { 1.0 } else { DIMMED }
        };
        for edge in &diagram.edges {
            canvas.edge(&edge.points, edge.is_arrow, opacity(&[edge.from, edge.to]));
        }
        for (index, node) in diagram.nodes.iter().enumerate() {
            let area = canvas.camera * Rect::from_center_size(node.centre.into(), node.size.into());
            if !area.intersects(rect) {
                continue;
            }
            let response = ui.interact(area.intersect(rect), Id::unique(("node", index)), Sense::click());
            let response = widgets::named(response, &format!("{}: {}", node.role.label(), node.title.join(" ")))
                .on_hover_cursor(CursorIcon::PointingHand);
            canvas.node(node, opacity(&[index]), solved_value(view, node).as_deref());
            if response.hovered() || response.has_focus() {
                self.hovered = Some(index);
            }
            if response.clicked() {
                view.send(Message::Reveal(node.place));
            }
        }
        if self.hovered.is_some() != lit.is_some() {
            ui.ctx().request_repaint();
        }
    }

    /// Gives the factor to zoom by.
    fn tools(&mut self, ui: &mut Ui, view: View) -> f32 {
        let (closer, further) = (
            widgets::icon_button(ui, icons::MAGNIFYING_GLASS_PLUS, "Zoom into the diagram"),
            widgets::icon_button(ui, icons::MAGNIFYING_GLASS_MINUS, "Zoom out of the diagram"),
        );
        if widgets::button(ui, icons::CORNERS_OUT, "Fit").clicked() {
            self.camera = None;
        }
        view.on_click(widgets::button(ui, icons::EXPORT, "Export SVG"), Command::ExportDiagram);
        ui.add(
            egui::Label::new(
                widgets::muted(ui, "Drag to move, scroll to zoom, click a box to open it.").size(SMALL_SIZE),
            )
            .truncate(),
        );
        1.3_f32.powi(i32::from(closer.clicked()) - i32::from(further.clicked()))
    }

    fn move_camera(&mut self, ui: &Ui, response: &egui::Response, diagram: &Diagram, button_zoom: f32) -> TSTransform {
        let (rect, size) = (response.rect, Vec2::from(diagram.size));
        let scaling = (rect.size() / size).min_elem().min(1.15);
        // The camera is kept relative to the pane, which moves when its neighbours are resized.
        let mut camera = self.camera.unwrap_or(TSTransform::new((rect.size() - size * scaling) / 2.0, scaling));
        let pointer = ui.ctx().pointer_hover_pos().filter(|_| response.contains_pointer());
        let (wheel, keys) = ui.input(|input| {
            let axis = |less, more| {
                f32::from(u8::from(input.key_pressed(less))) - f32::from(u8::from(input.key_pressed(more)))
            };
            (
                input.zoom_delta() * (input.smooth_scroll_delta().y / 250.0).exp(),
                vec2(axis(Key::ArrowLeft, Key::ArrowRight), axis(Key::ArrowUp, Key::ArrowDown)) * 60.0,
            )
        });
        let (zoom, pan) = (button_zoom * if pointer.is_some() { wheel } else { 1.0 }, response.drag_delta() + keys);
        if zoom != 1.0 || pan != Vec2::ZERO {
            let (pivot, scaling) = (
                pointer.unwrap_or(rect.center()) - rect.min,
                (camera.scaling * zoom).clamp(ZOOM_RANGE.start().min(scaling), *ZOOM_RANGE.end()),
            );
            camera = TSTransform::new(pivot + (camera.translation - pivot) * (scaling / camera.scaling) + pan, scaling);
            self.camera = Some(camera);
        }
        TSTransform::from_translation(rect.min.to_vec2()) * camera
    }
}

/// What the shown solution makes of a node's symbols.
fn solved_value(view: View, node: &Node) -> Option<String> {
    let run = view.project.run.as_ref().filter(|_| !view.project.results_are_outdated() && node.role != Role::Data)?;
    let (glossary, outcome) = (&run.model.glossary, run.job.outcome());
    let solution = outcome.solutions.get(run.page)?;
    if node.role == Role::Goal {
        return Some(run.headline());
    }
    let symbols = node.symbols.iter().filter(|symbol| symbol.0 < glossary.symbols.len());
    let values = symbols
        .flat_map(|&symbol| (0..glossary.entry_count(symbol)).map(move |entry| solution.value(symbol, entry)))
        .take(5);
    let mut shown: Vec<String> = values
        .map(|value| {
            if let Value::Number(number) = &value {
                short_number(number)
            } else {
                text::plain(&value.to_string()).chars().take(16).collect()
            }
        })
        .collect();
    if shown.len() > 4 {
        shown.splice(3.., ["…".to_owned()]);
    }
    (!shown.is_empty()).then(|| shown.join(", "))
}

impl Canvas<'_> {
    fn points(&self, points: &[Point]) -> Vec<Pos2> {
        points.iter().map(|&point| self.camera * Pos2::from(point)).collect()
    }

    fn edge(&self, points: &[Point], is_arrow: bool, opacity: f32) {
        let colour = self.colours.muted.gamma_multiply(opacity);
        self.painter.line(self.points(points), Stroke::new((1.2 * self.camera.scaling).max(0.6), colour));
        if let Some(head) = arrow_head(points).filter(|_| is_arrow) {
            self.painter.add(Shape::convex_polygon(self.points(&head), colour, Stroke::NONE));
        }
    }

    /// Sizes are rounded, or zooming would fill the font atlas.
    fn text(&self, at: Point, text: &str, font: fn(f32) -> egui::FontId, size: f32, colour: egui::Color32) {
        let size = (size * self.camera.scaling * 2.0).floor() / 2.0;
        if size >= SMALLEST_LEGIBLE {
            self.painter.text(self.camera * Pos2::from(at), Align2::CENTER_CENTER, text, font(size), colour);
        }
    }

    fn node(&self, node: &Node, opacity: f32, value: Option<&str>) {
        let (colours, (fill, outline), [x, y]) = (self.colours, node.role.colours(), node.centre);
        let faded = |colour: egui::Color32| colours.page.lerp_to_gamma(colour, opacity);
        let outline = if node.errors > 0 { colours.error } else { colours.ink(outline) };
        self.painter.add(Shape::convex_polygon(
            self.points(&node.outline()),
            faded(colours.wash(fill)),
            Stroke::new((1.4 * self.camera.scaling).max(0.8), faded(outline)),
        ));
        for (line, y, is_title) in node.lines() {
            if is_title {
                self.text([x, y], line, theme::bold, TITLE_SIZE, faded(colours.text))
            } else {
                self.text([x, y], line, theme::regular, DETAIL_SIZE, faded(colours.muted))
            }
        }
        if node.errors > 0 {
            let corner = [x + node.size[0] / 2.0 - 6.0, y - node.size[1] / 2.0];
            self.painter.circle_filled(
                self.camera * Pos2::from(corner),
                9.0 * self.camera.scaling,
                faded(colours.error),
            );
            self.text(corner, "!", theme::bold, DETAIL_SIZE, colours.card);
        }
        if let Some(value) = value {
            let centre = [x, y - node.size[1] / 2.0 - 3.0];
            let width = self.painter.layout_no_wrap(value.to_owned(), theme::bold(DETAIL_SIZE), colours.text).size().x;
            let pill = self.camera * Rect::from_center_size(centre.into(), vec2(width + 16.0, 18.0));
            self.painter.rect_filled(pill, pill.height() / 2.0, faded(colours.accent));
            self.text(centre, value, theme::bold, DETAIL_SIZE, colours.on_accent);
        }
    }
}

fn legend(ui: &mut Ui) {
    let sample = |ui: &mut Ui, label: &str, draw: &dyn Fn(&Canvas)| {
        let width = widgets::text_width(ui, label, theme::regular(SMALL_SIZE));
        let (_, rect) = ui.allocate_space(vec2(width + 36.0, 20.0));
        draw(&Canvas {
            painter: ui.painter().clone(),
            camera: TSTransform::new(rect.left_center().to_vec2() + vec2(13.0, 0.0), 0.5),
            colours: palette(ui),
        });
        ui.painter().text(
            rect.left_center() + vec2(31.0, 0.0),
            Align2::LEFT_CENTER,
            label,
            theme::regular(SMALL_SIZE),
            palette(ui).muted,
        );
    };
    for role in Role::ALL {
        let place = cdmn_model::document::Place::REQUEST;
        let node = Node {
            role,
            title: Vec::new(),
            details: Vec::new(),
            place,
            symbols: Vec::new(),
            errors: 0,
            centre: [0.0; 2],
            size: [52.0, 28.0],
        };
        sample(ui, role.label(), &|canvas| canvas.node(&node, 1.0, None));
    }
    for (label, is_arrow) in [("defines", true), ("is constrained by", false)] {
        sample(ui, label, &|canvas| canvas.edge(&[[-24.0, 0.0], [24.0, 0.0]], is_arrow, 1.0));
    }
}
