//! Diagnostics for tools: JSON, and SARIF 2.1.0. A run gives one document, however many files it compiles.

use std::collections::BTreeMap;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Mutex;

use serde_json::{Value, json};

use super::render::Mark;
use super::{Class, Diagnostic, Format, Renderer, Severity, messages};
use crate::source::{Loc, Span};

const SARIF_SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
/// What relative paths start from.
const WORKING_DIRECTORY: &str = "PWD";

/// Collects the entries of jobs that may end in any order.
#[derive(Default)]
pub struct Document {
    entries: Mutex<BTreeMap<usize, Vec<Value>>>,
}

impl Document {
    /// Entries come out in the order of their `rank`.
    pub fn add(&self, rank: usize, renderer: &Renderer, diagnostics: &[(Severity, Diagnostic)]) {
        let entry = if renderer.format == Format::Sarif { Renderer::sarif_result } else { Renderer::json_entry };
        let entries: Vec<_> = diagnostics.iter().map(|(severity, it)| entry(renderer, *severity, it)).collect();
        self.entries.lock().expect("a panic ends the process").entry(rank).or_default().extend(entries);
    }

    /// Takes the entries, and gives the whole document, on one line.
    pub fn finish(&self, format: Format) -> String {
        let entries = std::mem::take(&mut *self.entries.lock().expect("a panic ends the process"));
        let entries = entries.into_values().flatten().collect();
        format!("{}\n", if format == Format::Sarif { sarif_log(entries) } else { Value::Array(entries) })
    }
}

impl Renderer<'_> {
    fn json_entry(&self, severity: Severity, diagnostic: &Diagnostic) -> Value {
        let place = |loc: Loc| {
            let position = loc.is_known().then(|| self.sources.position(loc))?;
            Some(json!({ "file": position.path.to_string_lossy(), "line": position.line, "column": position.column }))
        };
        let note = |span: Span, text: &str| json!({ "message": text, "location": place(span.first) });
        let notes = |notes: &[(Span, std::borrow::Cow<str>)]| -> Vec<_> {
            notes.iter().map(|(span, text)| note(*span, text)).collect()
        };
        let end = diagnostic.loc.is_known().then(|| self.primary_mark(diagnostic));
        json!({
            "kind": severity.word(),
            "code": json_code(diagnostic.message.code),
        "name": diagnostic.message.code,
            "option": match diagnostic.message.class {
                Class::Warning(warning) => Some(format!("-W{}", warning.name())),
                Class::Error | Class::Remark => None,
            },
            "message": diagnostic.message.text,
            "location": place(self.named_loc(diagnostic)),
            "end": end.and_then(|mark| place(self.loc_in(&mark, mark.end))),
            "related": notes(&diagnostic.labels),
            "path": notes(&diagnostic.path),
            "expansions": self.expansions(diagnostic).map(|(span, text)| note(span, &text)).collect::<Vec<_>>(),
            "includes": self.includers(diagnostic).into_iter().map(place).collect::<Vec<_>>(),
            "help": diagnostic.help,
        })
    }

    fn loc_in(&self, mark: &Mark, offset: usize) -> Loc {
        Loc(self.sources.file(mark.file).start.0 + offset as u32)
    }

    fn sarif_result(&self, severity: Severity, diagnostic: &Diagnostic) -> Value {
        let message = &diagnostic.message;
        let mut result = json!({ "level": if severity == Severity::Remark { "note" } else { severity.word() } });
        result["ruleId"] = rule_id(message.code, message.class).into();
        result["properties"] = json!({ "code": message.code });
        result["message"] = sarif_message(&match &diagnostic.help {
            Some(help) => format!("{}\nhelp: {help}", message.text),
            None => message.text.to_string(),
        });
        if diagnostic.loc.is_known() {
            result["locations"] = json!([self.sarif_location(self.primary_mark(diagnostic))]);
        }
        let noted = |span: Span, text: &str| self.sarif_location(self.mark(span, Some(text.into())));
        let mut related: Vec<_> = diagnostic.labels.iter().map(|(span, text)| noted(*span, text)).collect();
        related.extend(self.expansions(diagnostic).map(|(span, text)| noted(span, &text)));
        related.extend(self.includers(diagnostic).into_iter().map(|loc| noted(loc.into(), "included from here")));
        if !related.is_empty() {
            // The schema wants them distinct.
            related.iter_mut().enumerate().for_each(|(id, location)| location["id"] = id.into());
            result["relatedLocations"] = related.into();
        }
        if !diagnostic.path.is_empty() {
            let steps = diagnostic.path.iter().zip(1..);
            let steps =
                steps.map(|((span, text), order)| json!({ "executionOrder": order, "location": noted(*span, text) }));
            result["codeFlows"] = json!([{ "threadFlows": [{ "locations": steps.collect::<Vec<_>>() }] }]);
        }
        result
    }

    fn sarif_location(&self, mark: Mark) -> Value {
        let (file, position) = (self.sources.file(mark.file), self.sources.position(self.loc_in(&mark, mark.start)));
        let line_start = file.line_at(mark.start as u32).1 as usize;
        let units = |bytes: &[u8]| String::from_utf8_lossy(bytes).encode_utf16().count();
        let column = 1 + units(&file.text[line_start..mark.start]);
        let mut artifact = json!({ "uri": uri(position.path) });
        if position.path.is_relative() {
            artifact["uriBaseId"] = WORKING_DIRECTORY.into();
        }
        let region = json!({
            "startLine": position.line.max(1),
            "startColumn": column,
            "endColumn": column + units(&file.text[mark.start..mark.end]),
        });
        let mut location = json!({ "physicalLocation": { "artifactLocation": artifact, "region": region } });
        if let Some(text) = &mark.text {
            location["message"] = sarif_message(text);
        }
        location
    }
}

/// Braces would mark a place for an argument (SARIF 3.11.5).
fn sarif_message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

/// A warning's rule is its option, and an error's is its code.
fn rule_id(code: &str, class: Class) -> String {
    match class {
        Class::Warning(warning) => format!("-W{}", warning.name()),
        Class::Error | Class::Remark => code.into(),
    }
}

fn uri(path: &Path) -> String {
    let escaped = path.as_os_str().as_bytes().iter().map(|&byte| match byte {
        b'/' | b'-' | b'.' | b'_' | b'~' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    });
    escaped.fold(if path.is_absolute() { "file://" } else { "" }.to_owned(), |uri, part| uri + &part)
}

fn sarif_log(results: Vec<Value>) -> Value {
    let mut rules = BTreeMap::new();
    for row in messages::rows().filter(|row| results.iter().any(|result| result["properties"]["code"] == row.code)) {
        let id = rule_id(row.code, row.class);
        let description =
            sarif_message(&row.text.replace('{', "<").replace('}', ">").replace("<<", "{").replace(">>", "}"));
        rules.entry(id.clone()).or_insert_with(|| json!({ "id": id, "shortDescription": description }));
    }
    let rules: Vec<_> = rules.into_values().collect();
    let mut run = json!({
        "tool": { "driver": { "name": "kilncc", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
        "columnKind": "utf16CodeUnits",
        "results": results,
    });
    if let Ok(directory) = std::env::current_dir() {
        run["originalUriBaseIds"] = json!({ WORKING_DIRECTORY: { "uri": uri(&directory.join("")) } });
    }
    json!({ "$schema": SARIF_SCHEMA, "version": "2.1.0", "runs": [run] })
}

/// Tools match on codes, so one that has been released stays, even where the catalog tells its cases apart.
fn json_code(row: &str) -> &str {
    match row {
        "four_character_constant" => "multicharacter_constant",
        "designator" => "c99_extension",
        "statement_expression"
        | "statement_expression_in_macro"
        | "label_as_value"
        | "omitted_operand"
        | "cast_to_union"
        | "designator_range"
        | "auto_type"
        | "extra_semicolon"
        | "alignment_of_expression" => "gnu_extension",
        _ => row,
    }
}
