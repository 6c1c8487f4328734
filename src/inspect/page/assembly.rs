//! Ties assembly to source lines, by way of the line table that LLVM keeps through its passes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::inspect::Home;
use crate::ir::{DebugInfo, DebugOptions, FunctionDebug, GlobalKind, Module, Named, SourcePoint};

/// Gives a module without debug information the lines of the file that the page shows. Functions from other files
/// get none, so where they are inlined their code counts as the call's.
pub fn number_lines(module: &mut Module, home: Home) {
    let options = DebugOptions { lines_only: true, ..DebugOptions::default() };
    module.debug = Some(DebugInfo { options, files: vec!["source".into()], ..DebugInfo::default() });
    let point = |loc| SourcePoint { file: 0, line: home.line(loc).unwrap_or(0), column: 0 };
    for global in module.globals.values_mut().filter(|global| home.line(global.loc).is_some()) {
        let GlobalKind::Function(routine) = &mut global.kind else { continue };
        let Some(function) = &mut routine.body else { continue };
        function.debug = Some(Box::new(FunctionDebug {
            named: Named { name: global.name.clone(), point: point(global.loc), ty: None },
            scopes: vec![(0, point(global.loc))],
            points: function.insts.iter().map(|inst| (0, point(inst.loc))).collect(),
            ..FunctionDebug::default()
        }));
    }
}

/// A line of assembly, and the source line that it is for, or zero.
pub type Row = (u32, String);

/// The code under each function's label, without the directives that only tools read.
pub fn by_label(text: &str) -> FxHashMap<&str, Vec<Row>> {
    let (mut functions, mut label) = (FxHashMap::default(), "");
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        if is_local_label(line, "func_begin") {
            let body: Vec<_> = lines.by_ref().take_while(|line| !is_local_label(line, "func_end")).collect();
            functions.insert(label, rows(&body));
        } else if let Some(name) = label_of(line).filter(|name| !name.starts_with(".L")) {
            label = name.trim_matches('"');
        }
    }
    functions
}

fn label_of(line: &str) -> Option<&str> {
    line.split([' ', '\t']).next()?.strip_suffix(':')
}

fn is_local_label(line: &str, stem: &str) -> bool {
    let number = label_of(line).and_then(|label| label.trim_start_matches('.').strip_prefix('L')?.strip_prefix(stem));
    number.is_some_and(|number| number.parse::<u32>().is_ok())
}

fn rows(body: &[&str]) -> Vec<Row> {
    const FOR_TOOLS: [&str; 7] = [".cfi_", ".seh_", ".file", ".p2align", ".loh", ".fnstart", ".functype"];
    let is_word_part = |letter: char| letter == '.' || letter == '_' || letter.is_alphanumeric();
    let instructions = body.iter().filter(|line| line.starts_with('\t') && !line.starts_with("\t.loh"));
    let mentioned: FxHashSet<_> = instructions.flat_map(|line| line.split(|letter| !is_word_part(letter))).collect();
    let (mut rows, mut source_line) = (Vec::new(), 0);
    for line in body {
        let mut words = line.split_whitespace();
        let first = words.next().unwrap_or_default();
        if first == ".loc" {
            source_line = words.nth(1).and_then(|number| number.parse().ok()).unwrap_or(0);
        } else if let Some(label) = label_of(line) {
            let is_for_tools =
                (is_local_label(line, "tmp") || is_local_label(line, "loh")) && !mentioned.contains(label);
            rows.extend((!is_for_tools).then(|| (0, format!("{label}:"))));
        } else if first.starts_with(is_word_part) && !FOR_TOOLS.iter().any(|directive| first.starts_with(directive)) {
            let operands = line.trim_start()[first.len()..].trim();
            // LLVM pads its comments out to a column.
            let operands: Vec<_> = operands.split("  ").map(str::trim).filter(|part| !part.is_empty()).collect();
            rows.push((source_line, format!("{first:<7} {}", operands.join("  ")).trim_end().to_owned()));
        }
    }
    rows
}
