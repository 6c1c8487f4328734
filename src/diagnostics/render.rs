//! Diagnostics as text. Each opens with the line that editors parse; the source, related places and a hint follow.

use std::fmt::{self, Write};
use std::path::Path;

use super::{Class, Diagnostic, Severity, frame};
use crate::source::{FileId, Loc, SourceMap, Span};

const MOST_MACRO_LEVELS: usize = 6;
const MOST_INCLUDE_LEVELS: usize = 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Text,
    /// Text without the source.
    Brief,
    Json,
    Sarif,
}

impl Format {
    /// Whether a run gives one [`Document`](super::Document), rather than text as it goes.
    pub fn is_document(self) -> bool {
        matches!(self, Format::Json | Format::Sarif)
    }
}

/// What text leaves out or spells otherwise, for the tools that read it.
#[derive(Clone, Copy, Default)]
pub struct Layout {
    pub no_place: bool,
    pub no_column: bool,
    pub no_option: bool,
    pub absolute_paths: bool,
    pub shows_fixes: bool,
    /// Zero means no limit.
    pub macro_limit: Option<usize>,
}

pub struct Renderer<'a> {
    pub sources: &'a SourceMap,
    pub format: Format,
    pub layout: Layout,
    pub color: bool,
    /// Zero means no limit.
    pub error_limit: usize,
    /// Measures the token at the start of some text.
    pub token_len: fn(&[u8]) -> usize,
}

/// A stretch of one line of a file, and what to say about it.
pub(super) struct Mark {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
    pub text: Option<String>,
}

impl Renderer<'_> {
    pub fn render(&self, diagnostics: &[(Severity, Diagnostic)]) -> String {
        if self.format.is_document() {
            let document = super::Document::default();
            document.add(0, self, diagnostics);
            return document.finish(self.format);
        }
        let (mut text, mut errors, mut includer) = (String::new(), 0, None);
        for (severity, diagnostic) in diagnostics {
            errors += usize::from(*severity == Severity::Error);
            if self.error_limit != 0 && errors > self.error_limit {
                text.push_str("kilncc: error: too many errors, stopping here [-ferror-limit=]\n");
                break;
            }
            // Messages about one header share its chain of includes.
            let includers = self.includers(diagnostic);
            if std::mem::replace(&mut includer, includers.last().copied()) != includer {
                for position in includers.into_iter().map(|loc| self.sources.position(loc)) {
                    let line = format!("In file included from {}:{}:", self.path(position.path), position.line);
                    text += &(printable(&line) + "\n");
                }
            }
            self.write_text(&mut text, *severity, diagnostic).expect("writing to a string cannot fail");
            if self.layout.shows_fixes {
                text.extend(self.fix_line(diagnostic));
            }
        }
        text
    }

    fn write_text(&self, out: &mut String, severity: Severity, diagnostic: &Diagnostic) -> fmt::Result {
        let tint = match severity {
            Severity::Error => "\x1b[1;31m",
            Severity::Warning => "\x1b[1;35m",
            Severity::Remark => "\x1b[1;34m",
        };
        let [bold, tint, hint, reset] = if self.color { ["\x1b[1m", tint, "\x1b[1;36m", "\x1b[0m"] } else { [""; 4] };
        let (place, text) = (self.place(self.named_loc(diagnostic)), printable(&diagnostic.message.text));
        write!(out, "{bold}{place}{tint}{}:{reset} {bold}{text}", severity.word())?;
        match diagnostic.message.class {
            Class::Warning(warning) if !self.layout.no_option => writeln!(out, " [-W{}]{reset}", warning.name())?,
            _ => writeln!(out, "{reset}")?,
        }
        let steps = diagnostic.path.iter().zip(1..).map(|((span, text), number)| (*span, format!("{number}. {text}")));
        let labels = diagnostic.labels.iter().map(|(span, text)| (*span, text.to_string()));
        let mut notes: Vec<_> = labels.chain(steps).chain(self.expansions(diagnostic)).collect();
        if self.format == Format::Text && diagnostic.loc.is_known() {
            let mut marks = vec![self.primary_mark(diagnostic)];
            notes.retain(|(span, text)| {
                let mark = self.mark(*span, Some(printable(text)));
                let is_drawn = frame::can_draw(self.sources, &mark);
                marks.extend(is_drawn.then_some(mark));
                !is_drawn
            });
            frame::draw(out, self.sources, marks, self.color)?;
        }
        for (span, text) in notes {
            writeln!(out, "{bold}{}{hint}note:{reset} {}", self.place(span.first), printable(&text))?;
        }
        diagnostic.help.as_ref().map_or(Ok(()), |help| writeln!(out, "  {hint}help:{reset} {}", printable(help)))
    }

    /// What a line starts with, up to its severity.
    fn place(&self, loc: Loc) -> String {
        if !loc.is_known() {
            return "kilncc: ".into();
        }
        if self.layout.no_place {
            return String::new();
        }
        let position = self.sources.position(loc);
        let column = if self.layout.no_column { String::new() } else { format!(":{}", position.column) };
        printable(&format!("{}:{}{column}: ", self.path(position.path), position.line))
    }

    fn path(&self, path: &Path) -> String {
        let absolute = self.layout.absolute_paths.then(|| path.canonicalize().ok()).flatten();
        absolute.as_deref().unwrap_or(path).display().to_string()
    }

    /// The `#include` lines that lead to a diagnostic, outermost first.
    pub(super) fn includers(&self, diagnostic: &Diagnostic) -> Vec<Loc> {
        let chain = diagnostic.loc.is_known().then(|| self.sources.includers(diagnostic.loc));
        let mut includers: Vec<_> = chain.into_iter().flatten().take(MOST_INCLUDE_LEVELS).collect();
        includers.reverse();
        includers
    }

    /// Where each macro that leads to a diagnostic spells the token in question, innermost first.
    pub(super) fn expansions(&self, diagnostic: &Diagnostic) -> impl Iterator<Item = (Span, String)> {
        let caller = |loc: &Loc| self.sources.expansion_of(*loc).map(|expansion| expansion.call.first);
        let chain = std::iter::successors(Some(diagnostic.loc), caller);
        let most = match self.layout.macro_limit {
            Some(0) => usize::MAX,
            limit => limit.unwrap_or(MOST_MACRO_LEVELS),
        };
        chain.take(most).filter_map(move |loc| {
            let name = self.mark(self.sources.spelling_loc(caller(&loc)?).into(), None);
            let name = String::from_utf8_lossy(&self.sources.file(name.file).text[name.start..name.end]);
            Some((self.sources.spelling_loc(loc).into(), format!("expanded from macro '{name}'")))
        })
    }

    /// The place that the first line names.
    pub(super) fn named_loc(&self, diagnostic: &Diagnostic) -> Loc {
        if !diagnostic.after_token || !diagnostic.loc.is_known() {
            return diagnostic.loc;
        }
        let mark = self.primary_mark(diagnostic);
        Loc(self.sources.file(mark.file).start.0 + mark.end as u32)
    }

    pub(super) fn primary_mark(&self, diagnostic: &Diagnostic) -> Mark {
        if diagnostic.after_token {
            let last = self.mark(self.sources.file_end_loc(diagnostic.loc).into(), None);
            return Mark { start: last.end, ..last };
        }
        // Of a span of several lines, the part to show is the one that the first line names.
        let (whole, named) = (self.mark(diagnostic.span, None), self.mark(diagnostic.loc.into(), None));
        if whole.file == named.file && (whole.start..=whole.end).contains(&named.start) { whole } else { named }
    }

    /// The part of `span` on its first line, outside macros.
    pub(super) fn mark(&self, span: Span, text: Option<String>) -> Mark {
        let (file, start) = self.sources.locate(self.sources.file_loc(span.first));
        let (last_file, last) = self.sources.locate(self.sources.file_end_loc(span.last));
        let bytes = &self.sources.file(file).text;
        let start = (start as usize).min(bytes.len() - 1);
        let line_end = frame::line_range(self.sources.file(file), start).end - 1;
        let last = if last_file == file { (last as usize).clamp(start, line_end) } else { start };
        let end = if last < line_end { last + (self.token_len)(&bytes[last..line_end]) } else { line_end };
        Mark { file, start, end, text }
    }
}

/// Messages quote the source, which must not be able to drive the terminal.
pub(super) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() && letter != '\t' { safe.extend(letter.escape_default()) } else { safe.push(letter) }
    }
    safe
}
