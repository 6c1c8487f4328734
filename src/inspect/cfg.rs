//! `--emit=cfg`: the flow graphs for Graphviz, as one graph with a cluster for each function.

use super::diagram::{Diagram, Node};
use super::selection::Shown;
use super::{Home, code, text};
use crate::ir::{BlockId, Module, Printer};

const WIDEST_LINE: usize = 80;
/// Graphviz cannot lay out a node that is much taller than this.
const MOST_LINES: usize = 1000;

pub fn print(module: &Module, functions: &[Shown], home: Home) -> String {
    let mut text = format!("digraph \"{}\" {{\n", text::dot(&home.path()));
    text += "  graph [fontname=\"monospace\", labeljust=l, color=gray70];\n";
    text += "  node [shape=box, fontname=\"monospace\", fontsize=10];\n";
    text += "  edge [fontname=\"monospace\", fontsize=9];\n";
    functions.iter().for_each(|shown| text += &cluster(module, shown, home));
    text + "}\n"
}

fn cluster(module: &Module, shown: &Shown, home: Home) -> String {
    let (diagram, name) = (Diagram::of(shown.body), text::dot(&shown.definition.name));
    let id = |node: Node| format!("\"{name}.{}\"", node.name());
    let mut text = format!("  subgraph \"cluster_{name}\" {{\n    label=\"{name}\";\n");
    for &node in &diagram.nodes {
        let label = match node {
            Node::Block(block) => label(module, shown, block, home),
            _ => format!("\"{}\", shape=oval, style=filled, fillcolor=gray90", node.name()),
        };
        text += &format!("    {} [label={label}];\n", id(node));
    }
    for edge in &diagram.edges {
        let label = (!edge.label.is_empty()).then(|| format!("label=\"{}\"", edge.label));
        let style: Vec<_> = label.into_iter().chain(edge.is_back().then(|| "style=dashed".into())).collect();
        let style = if style.is_empty() { String::new() } else { format!(" [{}]", style.join(", ")) };
        text += &format!("    {} -> {}{style};\n", id(diagram.nodes[edge.from]), id(diagram.nodes[edge.to]));
    }
    text + "  }\n"
}

/// The block's instructions, under the source lines that they come from. Each line is a string of its own, since
/// Graphviz cannot read a long one.
fn label(module: &Module, shown: &Shown, block: BlockId, home: Home) -> String {
    let printer = Printer { module, function: shown.body };
    let (mut lines, mut current) = (vec![format!("{block}:")], None);
    for (_, inst) in code::insts(shown.body, block) {
        if home.line(inst.loc).is_some_and(|line| current.replace(line) != Some(line)) {
            lines.push(format!("; {}: {}", home.sources.position(inst.loc).line, home.excerpt(inst.loc, WIDEST_LINE)));
        }
        lines.push(format!("  {}", text::shortened(printer.inst(inst), WIDEST_LINE)));
    }
    if lines.len() > MOST_LINES {
        let left_out = MOST_LINES - 2..lines.len() - 1;
        lines.splice(left_out.clone(), [format!("  … {} more lines", left_out.len())]);
    }
    lines.iter().map(|line| format!("\"{}\\l\"", text::dot(line))).collect::<Vec<_>>().join("\n      + ")
}
