//! Diagnostics as text or JSON. Text opens with the line that editors parse, and miette draws the source below it.

use std::fmt::{self, Write};

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan,
    SpanContents,
};
use serde_json::json;

use super::{Class, Diagnostic, Severity};
use crate::source::{FileId, Loc, SourceFile, SourceMap, Span};

/// Lines longer than this, as in generated code, are not drawn.
const LONGEST_DRAWN_LINE: usize = 400;
const MOST_MACRO_LEVELS: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Text,
    /// Only the first line of each diagnostic.
    Brief,
    Json,
}

pub struct Renderer<'a> {
    pub sources: &'a SourceMap,
    pub format: Format,
    pub color: bool,
    /// Zero means no limit.
    pub error_limit: usize,
    /// Measures the token at the start of some text.
    pub token_len: fn(&[u8]) -> usize,
}

/// A stretch of one line of a file, and what to say about it.
struct Mark {
    file: FileId,
    start: usize,
    end: usize,
    text: Option<String>,
}

impl Renderer<'_> {
    pub fn render(&self, diagnostics: &[(Severity, Diagnostic)]) -> String {
        if self.format == Format::Json {
            let all = diagnostics.iter().map(|(severity, diagnostic)| self.json(*severity, diagnostic));
            return format!("{}\n", serde_json::Value::from_iter(all));
        }
        let (mut text, mut errors) = (String::new(), 0);
        for (severity, diagnostic) in diagnostics {
            errors += usize::from(*severity == Severity::Error);
            if self.error_limit != 0 && errors > self.error_limit {
                text.push_str("kilncc: error: too many errors, stopping here [-ferror-limit=]\n");
                break;
            }
            self.write_text(&mut text, *severity, diagnostic).expect("writing to a string cannot fail");
        }
        text
    }

    fn write_text(&self, out: &mut String, severity: Severity, diagnostic: &Diagnostic) -> fmt::Result {
        let (word, tint) =
            if severity == Severity::Error { ("error", "\x1b[1;31m") } else { ("warning", "\x1b[1;35m") };
        let (bold, tint, reset) = if self.color { ("\x1b[1m", tint, "\x1b[0m") } else { ("", "", "") };
        let mut place = "kilncc".to_owned();
        if diagnostic.loc.is_known() {
            for includer in self.sources.includers(diagnostic.loc).take(20).collect::<Vec<_>>().into_iter().rev() {
                let position = self.sources.position(includer);
                writeln!(out, "In file included from {}:{}:", position.path.display(), position.line)?;
            }
            let position = self.sources.position(self.named_loc(diagnostic));
            place = format!("{}:{}:{}", position.path.display(), position.line, position.column);
        }
        write!(out, "{bold}{place}: {tint}{word}:{reset} {bold}{}", diagnostic.message.text)?;
        match diagnostic.message.class {
            Class::Warning(warning) => writeln!(out, " [-W{}]{reset}", warning.name())?,
            Class::Error => writeln!(out, "{reset}")?,
        }
        if self.format == Format::Text && diagnostic.loc.is_known() {
            self.write_snippets(out, diagnostic)?;
        }
        diagnostic.help.as_ref().map_or(Ok(()), |help| writeln!(out, "  {bold}help:{reset} {help}"))
    }

    fn named_loc(&self, diagnostic: &Diagnostic) -> Loc {
        if !diagnostic.after_token {
            return diagnostic.loc;
        }
        let mark = self.mark(self.sources.file_end_loc(diagnostic.loc).into(), None);
        Loc(self.sources.file(mark.file).start.0 + mark.end as u32)
    }

    /// The part of `span` on its first line, outside macros.
    fn mark(&self, span: Span, text: Option<String>) -> Mark {
        let (file, start) = self.sources.locate(self.sources.file_loc(span.first));
        let (last_file, last) = self.sources.locate(self.sources.file_end_loc(span.last));
        let bytes = &self.sources.file(file).text;
        let start = (start as usize).min(bytes.len() - 1);
        let line_end = line_range(self.sources.file(file), start).end - 1;
        let last = if last_file == file { (last as usize).clamp(start, line_end) } else { start };
        let end = if last < line_end { last + (self.token_len)(&bytes[last..line_end]) } else { line_end };
        Mark { file, start, end, text }
    }

    fn write_snippets(&self, out: &mut String, diagnostic: &Diagnostic) -> fmt::Result {
        let mut primary = self.mark(diagnostic.span, None);
        if diagnostic.after_token {
            let last = self.mark(self.sources.file_end_loc(diagnostic.loc).into(), None);
            primary = Mark { start: last.end, ..last };
        }
        let mut marks = vec![primary];
        marks.extend(diagnostic.labels.iter().map(|(span, text)| self.mark(*span, Some(text.to_string()))));
        let steps = diagnostic.path.iter().zip(1..);
        marks.extend(steps.map(|((span, text), number)| self.mark(*span, Some(format!("{number}. {text}")))));
        let caller = |loc: &Loc| self.sources.expansion_of(*loc).map(|expansion| expansion.call.first);
        let chain = std::iter::successors(Some(diagnostic.loc), caller).filter(|loc| loc.is_in_macro());
        for loc in chain.take(MOST_MACRO_LEVELS) {
            marks.push(self.mark(self.sources.spelling_loc(loc).into(), Some("expanded from this macro".into())));
        }
        let theme = if self.color { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let handler = GraphicalReportHandler::new_themed(theme).with_context_lines(0).without_syntax_highlighting();
        while let Some(file) = marks.first().map(|mark| mark.file) {
            let source = self.sources.file(file);
            let here = marks.extract_if(.., |mark| mark.file == file);
            let drawable = here.filter(|mark| line_range(source, mark.start).len() <= LONGEST_DRAWN_LINE);
            let snippet = Snippet::new(source, drawable.collect());
            if !snippet.labels.is_empty() {
                let mut drawing = String::new();
                handler.render_report(&mut drawing, &snippet)?;
                // The report's own heading is empty: the first line has been written.
                drawing.lines().skip_while(|line| !line.contains('╭')).try_for_each(|line| writeln!(out, "{line}"))?;
            }
        }
        Ok(())
    }

    fn json(&self, severity: Severity, diagnostic: &Diagnostic) -> serde_json::Value {
        let place = |loc: Loc| {
            let position = loc.is_known().then(|| self.sources.position(loc))?;
            Some(json!({ "file": position.path.to_string_lossy(), "line": position.line, "column": position.column }))
        };
        let related =
            diagnostic.labels.iter().map(|(span, text)| json!({ "message": text, "location": place(span.first) }));
        json!({
            "kind": if severity == Severity::Error { "error" } else { "warning" },
            "code": diagnostic.message.code,
            "option": match diagnostic.message.class {
                Class::Warning(warning) => Some(format!("-W{}", warning.name())),
                Class::Error => None,
            },
            "message": diagnostic.message.text,
            "location": place(self.named_loc(diagnostic)),
            "related": related.collect::<Vec<_>>(),
            "help": diagnostic.help,
        })
    }
}

/// The line that holds `offset`, with its newline. It is cut short once it is too long to draw.
fn line_range(file: &SourceFile, offset: usize) -> std::ops::Range<usize> {
    let (start, limit) = (file.line_at(offset as u32).1 as usize, file.text.len().min(offset + LONGEST_DRAWN_LINE + 1));
    start..memchr::memchr(b'\n', &file.text[offset..limit]).map_or(limit, |at| offset + at + 1)
}

/// The marks in one file, in the shape that miette draws. It holds the marked lines only, made safe for a terminal.
#[derive(Debug)]
struct Snippet {
    name: String,
    /// Each line's offset, 0-based number and text.
    lines: Vec<(usize, usize, Vec<u8>)>,
    labels: Vec<LabeledSpan>,
}

impl Snippet {
    fn new(file: &SourceFile, marks: Vec<Mark>) -> Snippet {
        let (mut lines, mut labels) = (Vec::new(), Vec::new());
        for mark in marks {
            let range = line_range(file, mark.start);
            let mut text = Vec::with_capacity(range.len());
            for chunk in file.text[range.clone()].utf8_chunks() {
                let is_safe = |byte: u8| !byte.is_ascii_control() || matches!(byte, b'\t' | b'\n');
                text.extend(chunk.valid().bytes().map(|byte| if is_safe(byte) { byte } else { b' ' }));
                text.extend(chunk.invalid().iter().map(|_| b'?'));
            }
            let readable = std::str::from_utf8(&text).expect("invalid bytes were replaced");
            let start = range.start + readable.floor_char_boundary(mark.start - range.start);
            let end = range.start + readable.ceil_char_boundary(mark.end - range.start);
            let span = SourceSpan::from(start..end);
            labels.push(match mark.text {
                None => LabeledSpan::new_primary_with_span(None, span),
                text => LabeledSpan::new_with_span(text, span),
            });
            lines.push((range.start, file.line_at(mark.start as u32).0 as usize - 1, text));
        }
        Snippet { name: file.path.display().to_string(), lines, labels }
    }
}

impl SourceCode for Snippet {
    /// Serves one line at a time. Told that two lines cannot be read together, miette draws them apart.
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let holds = |(start, _, text): &&(usize, usize, Vec<u8>)| {
            *start <= span.offset() && span.offset() + span.len() < start + text.len()
        };
        let (start, line, text) = self.lines.iter().find(holds).ok_or(MietteError::OutOfBounds)?;
        let (whole, column) = ((*start, text.len()).into(), span.offset() - start);
        Ok(Box::new(MietteSpanContents::new_named(self.name.clone(), text, whole, *line, column, 1)))
    }
}

impl fmt::Display for Snippet {
    fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result {
        Ok(())
    }
}

impl std::error::Error for Snippet {}

impl miette::Diagnostic for Snippet {
    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.labels.iter().cloned()))
    }
}
