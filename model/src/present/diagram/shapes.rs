//! The geometry of nodes, shared by the window and the SVG so that both draw the same picture.

use std::f32::consts::TAU;

use super::{Node, Point, Role};

pub const TITLE_SIZE: f32 = 13.0;
pub const DETAIL_SIZE: f32 = 11.0;
pub const LINE_HEIGHT: f32 = 17.0;
const MOST_LINES: usize = 3;
const CORNER: f32 = 14.0;

/// Breaks text at spaces, and cuts it short after a few lines.
pub(super) fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + 1 + word.chars().count() <= width => *line += &format!(" {word}"),
            _ if word.chars().count() > width + 8 => lines.push(word.chars().take(width).chain(['…']).collect()),
            _ => lines.push(word.to_owned()),
        }
    }
    if lines.len() > MOST_LINES {
        lines.truncate(MOST_LINES);
        lines[MOST_LINES - 1].push('…');
    }
    lines
}

/// A generous estimate, since the SVG's reader may have another font.
fn text_width(text: &str, size: f32) -> f32 {
    let width = |letter: char| match letter {
        'i' | 'l' | 'j' | 't' | 'f' | 'r' | ' ' | '.' | ',' => 0.4,
        'm' | 'w' | 'M' | 'W' => 0.95,
        _ if letter >= '\u{2E80}' => 1.05,
        _ if letter.is_uppercase() => 0.75,
        _ => 0.64,
    };
    text.chars().map(width).sum::<f32>() * size
}

pub(super) fn size_for(role: Role, title: &[String], details: &[String]) -> Point {
    let widths = title
        .iter()
        .map(|line| text_width(line, TITLE_SIZE))
        .chain(details.iter().map(|line| text_width(line, DETAIL_SIZE)));
    let (width, height) = (widths.fold(60.0, f32::max), (title.len() + details.len()).max(1) as f32 * LINE_HEIGHT);
    match role {
        Role::Input => [width * 1.2 + 30.0, height * 1.35 + 22.0],
        Role::Constraint | Role::Data | Role::Goal => [width + 24.0 + 2.0 * CORNER, height + 20.0],
        Role::Decision => [width + 30.0, height + 20.0],
    }
}

impl Node {
    /// A convex outline, clockwise.
    pub fn outline(&self) -> Vec<Point> {
        let (x, y) = (self.size[0] / 2.0, self.size[1] / 2.0);
        let corner = CORNER.min(y);
        let around_centre = match self.role {
            Role::Input => {
                (0..48).map(|step| step as f32 / 48.0 * TAU).map(|angle| [x * angle.cos(), y * angle.sin()]).collect()
            }
            Role::Decision => vec![[-x, -y], [x, -y], [x, y], [-x, y]],
            Role::Data => vec![[corner - x, -y], [x, -y], [x - corner, y], [-x, y]],
            Role::Constraint => {
                vec![[corner - x, -y], [x - corner, -y], [x, 0.0], [x - corner, y], [corner - x, y], [-x, 0.0]]
            }
            Role::Goal => vec![[-x, -y], [x - corner, -y], [x, 0.0], [x - corner, y], [-x, y]],
        };
        around_centre.into_iter().map(|[x, y]| [self.centre[0] + x, self.centre[1] + y]).collect()
    }

    /// Each line of text, the height of its middle, and whether it is of the title.
    pub fn lines(&self) -> impl Iterator<Item = (&str, f32, bool)> {
        let top = self.centre[1] - (self.title.len() + self.details.len()) as f32 * LINE_HEIGHT / 2.0;
        let lines = self.title.iter().chain(&self.details).enumerate();
        lines.map(move |(index, line)| {
            (line.as_str(), top + (index as f32 + 0.5) * LINE_HEIGHT, index < self.title.len())
        })
    }

    /// Where the line from `inside` to `outside` crosses the outline.
    pub(super) fn crossing(&self, inside: Point, outside: Point) -> Point {
        let outline = self.outline();
        let side = |from: Point, to: Point, point: Point| {
            (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0])
        };
        let exits = outline.iter().zip(outline.iter().cycle().skip(1)).filter_map(|(&from, &to)| {
            let (start, end) = (side(from, to, inside), side(from, to, outside));
            (end < 0.0).then(|| start / (start - end))
        });
        between(inside, outside, exits.fold(1.0, f32::min))
    }
}

pub(super) fn between(from: Point, to: Point, share: f32) -> Point {
    [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share]
}

/// The triangle at the end of a line.
pub fn arrow_head(points: &[Point]) -> Option<[Point; 3]> {
    let &[.., from, tip] = points else { return None };
    let length = (tip[0] - from[0]).hypot(tip[1] - from[1]).max(0.01);
    let (x, y) = ((tip[0] - from[0]) / length, (tip[1] - from[1]) / length);
    Some([
        tip,
        [tip[0] - 9.0 * x - 4.0 * y, tip[1] - 9.0 * y + 4.0 * x],
        [tip[0] - 9.0 * x + 4.0 * y, tip[1] - 9.0 * y - 4.0 * x],
    ])
}
