//! Places the nodes in layers, inputs at the bottom, and routes the edges.

use dagre::graph::{Graph, GraphOptions};
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir, Ranker};

use super::shapes::between;
use super::{Diagram, Node, Point, Role};

const MARGIN: f32 = 24.0;
const LOOP_WIDTH: f32 = 22.0;
/// The best ranking takes too long beyond this many edges.
const MOST_EDGES_FOR_BEST_RANKS: usize = 400;

pub(super) fn place(diagram: &mut Diagram) {
    if diagram.nodes.is_empty() {
        return;
    }
    let mut graph = Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: true });
    for (index, node) in diagram.nodes.iter().enumerate() {
        let has_loop = diagram.edges.iter().any(|edge| (edge.from, edge.to) == (index, index));
        let width = node.size[0] + if has_loop { 2.0 * LOOP_WIDTH } else { 0.0 };
        graph.set_node(
            index.to_string(),
            Some(NodeLabel { width: width.into(), height: node.size[1].into(), ..NodeLabel::default() }),
        );
    }
    for edge in diagram.edges.iter().filter(|edge| edge.from != edge.to) {
        graph.set_edge(edge.from.to_string(), edge.to.to_string(), Some(EdgeLabel::default()), None);
    }
    // An unseen edge lifts a goal that uses no symbol above the rest.
    let lone_goal = (0..diagram.nodes.len())
        .find(|&node| diagram.nodes[node].role == Role::Goal && diagram.edges.iter().all(|edge| edge.to != node));
    if let Some((goal, below)) = lone_goal
        .zip(diagram.edges.iter().map(|edge| edge.to).rfind(|&to| diagram.edges.iter().all(|edge| edge.from != to)))
    {
        graph.set_edge(below.to_string(), goal.to_string(), Some(EdgeLabel::default()), None);
    }
    let ranker =
        if diagram.edges.len() > MOST_EDGES_FOR_BEST_RANKS { Ranker::TightTree } else { Ranker::NetworkSimplex };
    dagre::layout(
        &mut graph,
        Some(LayoutOptions {
            rankdir: RankDir::BT,
            nodesep: 28.0,
            edgesep: 14.0,
            ranksep: 64.0,
            ranker,
            ..LayoutOptions::default()
        }),
    );

    for (index, node) in diagram.nodes.iter_mut().enumerate() {
        let placed = graph.node(&index.to_string());
        node.centre =
            [placed.and_then(|it| it.x), placed.and_then(|it| it.y)].map(|coordinate| coordinate.unwrap_or(0.0) as f32);
    }
    for edge in &mut diagram.edges {
        let bends = graph.edge(&edge.from.to_string(), &edge.to.to_string(), None).map_or(&[][..], |it| &it.points);
        let bends: Vec<Point> = bends
            .iter()
            .skip(1)
            .take(bends.len().saturating_sub(2))
            .map(|point| [point.x as f32, point.y as f32])
            .collect();
        edge.points = if edge.from == edge.to {
            own_loop(&diagram.nodes[edge.from])
        } else {
            route(&diagram.nodes[edge.from], &bends, &diagram.nodes[edge.to], &diagram.nodes)
        };
    }
    move_to_origin(diagram);
}

/// Runs straight up through each layer and turns only between layers, so that it can't cut through a node.
fn route(from: &Node, bends: &[Point], to: &Node, nodes: &[Node]) -> Vec<Point> {
    let layer_half_height = |y: f32| {
        nodes.iter().filter(|node| (node.centre[1] - y).abs() < 1.0).map(|node| node.size[1] / 2.0).reduce(f32::max)
    };
    let onward = (to.centre[1] - from.centre[1]).signum();
    let in_layers: Vec<(Point, f32)> =
        bends.iter().filter_map(|&bend| Some((bend, layer_half_height(bend[1])?))).collect();
    // Edges fan out along a node's side, towards where they go. Edges of a cycle keep apart.
    let port = |node: &Node, towards: Point, side: f32| {
        let reach = node.size[0] / 2.0 - 22.0;
        let offset = (towards[0] - node.centre[0]) / 4.0 + if onward > 0.0 { 16.0 } else { 0.0 };
        let x = node.centre[0] + reach * (offset / reach).tanh();
        let clear = [x, node.centre[1] + side * (layer_half_height(node.centre[1]).unwrap_or(0.0) + 0.5)];
        (node.crossing([x, node.centre[1]], clear), clear)
    };
    let (start, mut leaving) = port(from, in_layers.first().map_or(to.centre, |it| it.0), onward);
    let (end, arriving) = port(to, in_layers.last().map_or(from.centre, |it| it.0), -onward);
    let mut points = vec![start];
    for ([x, y], half_height) in in_layers {
        points.extend(curve(leaving, [x, y - onward * half_height]));
        leaving = [x, y + onward * half_height];
    }
    points.extend(curve(leaving, [arriving[0], arriving[1] - onward * 8.0]));
    points.push(end);
    points
}

/// An S-bend that leaves and arrives upright.
fn curve(from: Point, to: Point) -> impl Iterator<Item = Point> {
    let middle = f32::midpoint(from[1], to[1]);
    bezier([from, [from[0], middle], [to[0], middle], to])
}

fn bezier([a, b, c, d]: [Point; 4]) -> impl Iterator<Item = Point> {
    (0..=16).map(|step| step as f32 / 16.0).map(move |t| {
        let (first, second, third) = (between(a, b, t), between(b, c, t), between(c, d, t));
        between(between(first, second, t), between(second, third, t), t)
    })
}

fn own_loop(node: &Node) -> Vec<Point> {
    let (x, y) = (node.centre[0] + node.size[0] / 2.0, node.centre[1]);
    let far = x + LOOP_WIDTH * 1.3;
    bezier([[x, y + 10.0], [far, y + 12.0], [far, y - 12.0], [x, y - 10.0]]).collect()
}

fn move_to_origin(diagram: &mut Diagram) {
    let points: Vec<Point> = diagram
        .nodes
        .iter()
        .flat_map(Node::outline)
        .chain(diagram.edges.iter().flat_map(|edge| edge.points.clone()))
        .collect();
    for axis in 0..2 {
        let (low, high) = points
            .iter()
            .fold((f32::MAX, f32::MIN), |(low, high), point| (low.min(point[axis]), high.max(point[axis])));
        let all = diagram
            .nodes
            .iter_mut()
            .map(|node| &mut node.centre)
            .chain(diagram.edges.iter_mut().flat_map(|edge| &mut edge.points));
        all.for_each(|point| point[axis] += MARGIN - low);
        diagram.size[axis] = high - low + 2.0 * MARGIN;
    }
}
