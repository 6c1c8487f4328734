//! `--emit=html`: source, IR, flow graph and assembly side by side, in one page that loads nothing.
//!
//! The source and the graphs are markup. The listings are data, from which `page.js` shows one function at a time.

mod assembly;
mod graph;
mod layout;
mod listing;
mod source;

pub use assembly::number_lines;

use super::selection::Shown;
use super::{Home, text};
use crate::diagnostics::{Diagnostic, Severity};
use crate::dialect::Dialect;
use crate::ir::Module;
use crate::target::ObjectFormat;

pub struct Subject<'a> {
    pub module: &'a Module,
    pub functions: &'a [Shown<'a>],
    /// Otherwise only the functions' own lines are shown.
    pub is_whole_file: bool,
    pub home: Home<'a>,
    pub dialect: &'a Dialect,
    /// Made from the module after [`number_lines`].
    pub assembly: &'a str,
    pub object_format: ObjectFormat,
    /// What the assembly was made for, in a few words.
    pub settings: String,
    pub diagnostics: &'a [(Severity, Diagnostic)],
}

pub fn print(subject: &Subject) -> String {
    let Subject { module, functions, home, .. } = *subject;
    let assembly = assembly::by_label(subject.assembly);
    let listing = |shown: &Shown| {
        let symbol = &module.globals[shown.id].name;
        let prefixed = (subject.object_format == ObjectFormat::MachO).then(|| format!("_{symbol}"));
        let rows = prefixed.and_then(|label| assembly.get(label.as_str())).or(assembly.get(symbol.as_str()));
        listing::describe(module, shown, rows.map_or(&[], Vec::as_slice), home)
    };
    let line = |loc| home.line(loc).unwrap_or(1);
    let lines = match functions.first().filter(|_| !subject.is_whole_file) {
        Some(shown) => line(shown.definition.span.first)..=line(shown.definition.span.last),
        None => 1..=u32::MAX,
    };
    let template = |shown: &Shown| format!("<template>{}</template>\n", graph::draw(shown.body, home));
    let blank = |name| match name {
        "title" => text::html(&home.path()),
        "settings" => text::html(&subject.settings),
        "style" => include_str!("page.css").to_owned(),
        "script" => include_str!("page.js").to_owned(),
        "source" => source::print(subject, lines.clone()),
        "graphs" => functions.iter().map(template).collect(),
        "functions" => {
            format!("[{}]", functions.iter().map(|shown| text::script(&listing(shown))).collect::<Vec<_>>().join(",\n"))
        }
        _ => unreachable!("page.html has no other blank"),
    };
    // One pass, so that nothing that fills a blank is ever taken for one.
    let mut parts = include_str!("page.html").split("{{");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |page, part| {
        let (name, rest) = part.split_once("}}").expect("each blank is closed");
        page + &blank(name) + rest
    })
}
