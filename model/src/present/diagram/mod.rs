//! The decision requirements diagram, derived from the tables.

mod graph;
mod layout;
mod shapes;
mod svg;

use crate::document::{Document, Place};
use crate::language::check::Checked;
use crate::language::typed::SymbolId;

pub use shapes::{DETAIL_SIZE, LINE_HEIGHT, TITLE_SIZE, arrow_head};
pub use svg::escape_xml;

pub type Point = [f32; 2];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Diagram {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub size: Point,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub role: Role,
    pub title: Vec<String>,
    /// The hit policy, and the types that the table goes through.
    pub details: Vec<String>,
    /// Where a click leads: a table's title, or a symbol's row in the glossary.
    pub place: Place,
    /// What the node gives a value to.
    pub symbols: Vec<SymbolId>,
    pub errors: usize,
    pub centre: Point,
    pub size: Point,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A symbol that no table sets.
    Input,
    Data,
    Decision,
    Constraint,
    Goal,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// An arrow means "is defined from", and a plain line "is constrained by".
    pub is_arrow: bool,
    pub points: Vec<Point>,
}

impl Diagram {
    pub fn new(document: &Document, checked: &Checked) -> Self {
        Self::unplaced(document, checked).placed(None)
    }

    /// Named boxes, with an arrow for each pair of positions among them.
    pub(crate) fn of(boxes: &[(Role, &str)], arrows: &[(usize, usize)]) -> Self {
        let nodes = boxes.iter().map(|&(role, name)| graph::node(role, name, "", Place::REQUEST, Vec::new(), 0));
        let edges = arrows.iter().map(|&(from, to)| Edge { from, to, is_arrow: true, points: Vec::new() });
        Self { nodes: nodes.collect(), edges: edges.collect(), size: [0.0; 2] }.placed(None)
    }

    /// The nodes and edges, all at the origin.
    pub fn unplaced(document: &Document, checked: &Checked) -> Self {
        graph::derive(document, checked)
    }

    /// Keeps the layout of `previous` if it has the same boxes and edges, as it mostly does while typing.
    pub fn placed(mut self, previous: Option<&Self>) -> Self {
        let ends = |it: &Self| it.edges.iter().map(|edge| (edge.from, edge.to)).collect::<Vec<_>>();
        let shapes = |it: &Self| it.nodes.iter().map(|node| (node.role, node.size)).collect::<Vec<_>>();
        match previous.filter(|previous| ends(previous) == ends(&self) && shapes(previous) == shapes(&self)) {
            Some(previous) => {
                self.nodes.iter_mut().zip(&previous.nodes).for_each(|(node, old)| node.centre = old.centre);
                self.edges.iter_mut().zip(&previous.edges).for_each(|(edge, old)| edge.points.clone_from(&old.points));
                self.size = previous.size;
            }
            None => layout::place(&mut self),
        }
        self
    }

    /// For each node, whether it feeds `node` or is fed by it, directly or not.
    pub fn related(&self, node: usize) -> Vec<bool> {
        let mut related = vec![false; self.nodes.len()];
        for is_forward in [true, false] {
            let (mut seen, mut pending) = (vec![false; self.nodes.len()], vec![node]);
            while let Some(next) = pending.pop() {
                related[next] = true;
                if !std::mem::replace(&mut seen[next], true) {
                    let steps = self
                        .edges
                        .iter()
                        .map(|edge| if is_forward { (edge.from, edge.to) } else { (edge.to, edge.from) });
                    pending.extend(steps.filter(|(from, _)| *from == next).map(|(_, to)| to));
                }
            }
        }
        related
    }
}

impl Role {
    pub const ALL: [Self; 5] = [Self::Input, Self::Data, Self::Decision, Self::Constraint, Self::Goal];

    pub fn label(self) -> &'static str {
        match self {
            Self::Input => "Input or choice",
            Self::Data => "Data",
            Self::Decision => "Decision",
            Self::Constraint => "Constraint",
            Self::Goal => "Goal",
        }
    }

    /// Fill and outline on a light background, as RGB.
    pub fn colours(self) -> (u32, u32) {
        match self {
            Self::Input => (0xE6F5E4, 0x3F8F4A),
            Self::Data => (0xF1F3F6, 0x667085),
            Self::Decision => (0xE3EEFC, 0x3572C6),
            Self::Constraint => (0xFDF0DC, 0xC07A12),
            Self::Goal => (0xEFE8FC, 0x7A4FD0),
        }
    }
}
