//! `--emit=cfg`: the flow graphs for Graphviz, as one graph with a cluster for each function.

use super::selection::Shown;
use super::{Home, code, text};
use crate::flow::FlowGraph;
use crate::ir::{BlockId, Module, Printer};

const WIDEST_LINE: usize = 80;
/// Graphviz cannot read a string of more than 16 KiB, nor lay out a node that is taller than this by much.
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
    let (function, name) = (shown.body, text::dot(&shown.definition.name));
    let graph = FlowGraph::of(function);
    let node = |block| if block == graph.exit() { format!("\"{name}.exit\"") } else { format!("\"{name}.{block}\"") };
    let mut text = format!("  subgraph \"cluster_{name}\" {{\n    label=\"{name}\";\n");
    for end in ["entry", "exit"] {
        text += &format!("    \"{name}.{end}\" [label=\"{end}\", shape=oval, style=filled, fillcolor=gray90];\n");
    }
    for &block in &function.layout {
        text += &format!("    {} [label={}];\n", node(block), label(module, shown, block, home));
    }
    text += &format!("    \"{name}.entry\" -> {};\n", node(graph.entry()));
    for &block in &function.layout {
        for (target, outcomes) in code::edges(function, &graph, block) {
            let is_back = graph.position(target) <= graph.position(block);
            let label = (!outcomes.is_empty()).then(|| format!("label=\"{outcomes}\""));
            let style: Vec<_> = label.into_iter().chain(is_back.then(|| "style=dashed".into())).collect();
            let style = if style.is_empty() { String::new() } else { format!(" [{}]", style.join(", ")) };
            text += &format!("    {} -> {}{style};\n", node(block), node(target));
        }
    }
    text + "  }\n"
}

/// The block's instructions, under the source lines that they come from. Each line is a string of its own.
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
