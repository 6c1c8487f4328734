//! A function's flow graph as SVG. A block shows the source that it comes from; its instructions are in the next pane.

use super::layout::{self, Size};
use crate::inspect::diagram::{Diagram, Node};
use crate::inspect::{Home, code, text};
use crate::ir::Function;

const MOST_LINES: usize = 4;
const WIDEST_LINE: usize = 27;
/// Of the font that the style sheet gives the graph.
const CHARACTER_WIDTH: f64 = 6.65;
const LINE_HEIGHT: f64 = 14.0;
const PADDING: f64 = 7.0;

pub fn draw(function: &Function, home: Home) -> String {
    let diagram = Diagram::of(function);
    let labels: Vec<_> = diagram.nodes.iter().map(|&node| label(function, node, home)).collect();
    let size = |lines: &Vec<String>| Size {
        width: lines.iter().map(|line| line.chars().count()).fold(5, usize::max) as f64 * CHARACTER_WIDTH
            + 2.0 * PADDING,
        height: lines.len() as f64 * LINE_HEIGHT + PADDING,
    };
    let sizes: Vec<_> = labels.iter().map(size).collect();
    let layout = layout::lay_out(&diagram, &sizes);

    let mut svg = format!("<svg viewBox=\"0 0 {:.0} {:.0}\" role=\"img\">", layout.size.width, layout.size.height);
    for (edge, route) in diagram.edges.iter().zip(&layout.routes) {
        let (kind, mark, (x, y)) = match edge.label.as_str() {
            "true" => ("true", "T", (route.start.0 - 10.0, route.start.1 + 10.0)),
            "false" => ("false", "F", (route.start.0 + 4.0, route.start.1 + 10.0)),
            label => ("plain", label, (route.parted.0 + 6.0, route.parted.1 - 4.0)),
        };
        let (from, to) = (diagram.nodes[edge.from].name(), diagram.nodes[edge.to].name());
        let back = if edge.is_back() { " back" } else { "" };
        svg += &format!(
            "<g class=\"edge {kind}{back}\" data-from=\"{from}\" data-to=\"{to}\"><path d=\"{}\"/>",
            route.path
        );
        svg.extend((!mark.is_empty()).then(|| format!("<text x=\"{x:.0}\" y=\"{y:.0}\">{mark}</text>")));
        svg += "</g>";
    }
    for (((node, lines), Size { width, height }), (x, y)) in
        diagram.nodes.iter().zip(labels).zip(sizes).zip(layout.corners)
    {
        let (kind, radius) = if matches!(node, Node::Block(_)) { ("block", 4) } else { ("end", 10) };
        svg +=
            &format!("<g class=\"node {kind}\" data-block=\"{}\" transform=\"translate({x:.0} {y:.0})\">", node.name());
        svg += &format!("<rect width=\"{width:.0}\" height=\"{height:.0}\" rx=\"{radius}\"/>");
        for (number, line) in (1..).zip(lines) {
            let x = if kind == "end" { width / 2.0 } else { PADDING };
            svg +=
                &format!("<text x=\"{x:.0}\" y=\"{}\">{}</text>", f64::from(number) * LINE_HEIGHT, text::html(&line));
        }
        svg += "</g>";
    }
    svg + "</svg>"
}

fn label(function: &Function, node: Node, home: Home) -> Vec<String> {
    let Node::Block(block) = node else { return vec![node.name()] };
    let lines = code::source_lines(function, block, home);
    let title = match lines[..] {
        [] => node.name(),
        [(only, _)] => format!("{block} · line {only}"),
        [(first, _), .., (last, _)] => format!("{block} · lines {first} → {last}"),
    };
    let mut excerpts: Vec<_> = lines.iter().map(|&(_, loc)| Some(loc)).collect();
    if excerpts.len() > MOST_LINES {
        excerpts.splice(MOST_LINES - 2..excerpts.len() - 1, [None]);
    }
    let excerpts = excerpts.into_iter().map(|loc| loc.map_or("⋮".into(), |loc| home.excerpt(loc, WIDEST_LINE)));
    [title].into_iter().chain(excerpts).collect()
}
