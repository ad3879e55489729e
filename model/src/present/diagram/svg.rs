//! The diagram as an SVG picture.

use super::{DETAIL_SIZE, Diagram, Point, TITLE_SIZE, arrow_head};

const EDGE: &str = "#667085";
const ERROR: &str = "#D92D20";

impl Diagram {
    pub fn to_svg(&self) -> String {
        let [width, height] = self.size.map(|length| length.max(1.0).ceil());
        let mut lines = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Inter, 'Segoe UI', Helvetica, Arial, sans-serif" text-anchor="middle">"#
            ),
            r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        ];
        for edge in &self.edges {
            lines.push(format!(
                r#"<polyline points="{}" fill="none" stroke="{EDGE}" stroke-width="1.2"/>"#,
                listed(&edge.points)
            ));
            lines.extend(
                arrow_head(&edge.points)
                    .filter(|_| edge.is_arrow)
                    .map(|head| format!(r#"<polygon points="{}" fill="{EDGE}"/>"#, listed(&head))),
            );
        }
        for node in &self.nodes {
            let (fill, outline) = node.role.colours();
            let outline = if node.errors > 0 { ERROR.to_owned() } else { format!("#{outline:06X}") };
            lines.push(format!(
                r##"<g><polygon points="{}" fill="#{fill:06X}" stroke="{outline}" stroke-width="1.4"/>"##,
                listed(&node.outline())
            ));
            for (text, y, is_title) in node.lines() {
                let (size, style) = if is_title {
                    (TITLE_SIZE, r##"font-weight="600" fill="#1D2939""##)
                } else {
                    (DETAIL_SIZE, r##"fill="#475467""##)
                };
                lines.push(format!(
                    r#"<text x="{:.1}" y="{:.1}" font-size="{size}" {style}>{}</text>"#,
                    node.centre[0],
                    y + size * 0.35,
                    escape_xml(text)
                ));
            }
            if node.errors > 0 {
                let (x, y) = (node.centre[0] + node.size[0] / 2.0 - 6.0, node.centre[1] - node.size[1] / 2.0);
                lines.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="9" fill="{ERROR}"/><text x="{x:.1}" y="{:.1}" font-size="11" fill="white">!</text>"#, y + 4.0));
            }
            lines.push("</g>".to_owned());
        }
        lines.join("\n") + "\n</svg>\n"
    }
}

fn listed(points: &[Point]) -> String {
    points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

/// Text that stays text in XML. Characters that XML can't hold at all become spaces.
pub fn escape_xml(text: &str) -> String {
    let is_forbidden = |letter: char| {
        letter.is_control() && !matches!(letter, '\n' | '\t') || matches!(letter, '\u{FFFE}' | '\u{FFFF}')
    };
    quick_xml::escape::escape(text.replace(is_forbidden, " ")).into_owned()
}
