//! The source under a diagnostic. miette draws each marked line, and the lines of one file share a frame.

use std::fmt::{self, Write};
use std::ops::Range;

use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan,
    SpanContents,
};

use super::render::{Mark, printable};
use crate::source::{Loc, Position, SourceFile, SourceMap};

/// Lines longer than this, as in generated code, are not drawn.
const LONGEST_DRAWN_LINE: usize = 400;

/// The line that holds `offset`, with its newline. It is cut short once it is too long to draw.
pub fn line_range(file: &SourceFile, offset: usize) -> Range<usize> {
    let (start, limit) = (file.line_at(offset as u32).1 as usize, file.text.len().min(offset + LONGEST_DRAWN_LINE + 1));
    start..memchr::memchr(b'\n', &file.text[offset..limit]).map_or(limit, |at| offset + at + 1)
}

pub fn can_draw(sources: &SourceMap, mark: &Mark) -> bool {
    line_range(sources.file(mark.file), mark.start).len() <= LONGEST_DRAWN_LINE
}

/// Where the drawn text is. Preprocessed text is a copy, so its line markers tell; a `#line` points to other text.
fn place<'s>(sources: &'s SourceMap, mark: &Mark) -> Position<'s> {
    let file = sources.file(mark.file);
    let (line, line_start) = file.line_at(mark.start as u32);
    if file.is_preprocessed() {
        let position = sources.position(Loc(file.start.0 + mark.start as u32));
        return Position { line: position.line.max(1), ..position };
    }
    Position { path: &file.path, line, column: mark.start as u32 - line_start + 1 }
}

/// Draws a frame for each file, in the order of their first marks.
pub fn draw(out: &mut String, sources: &SourceMap, mut marks: Vec<Mark>, color: bool) -> fmt::Result {
    let theme = if color { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
    let handler = GraphicalReportHandler::new_themed(theme).with_context_lines(0).without_syntax_highlighting();
    marks.retain(|mark| can_draw(sources, mark));
    let file_of = |mark: &Mark| (mark.file, place(sources, mark).path);
    while let Some(file) = marks.first().map(file_of) {
        draw_file(out, &handler, sources, marks.extract_if(.., |mark| file_of(mark) == file).collect())?;
    }
    Ok(())
}

fn draw_file(out: &mut String, handler: &GraphicalReportHandler, sources: &SourceMap, marks: Vec<Mark>) -> fmt::Result {
    let file = sources.file(marks[0].file);
    let first = place(sources, &marks[0]);
    let marks = merged(marks);
    let number = |mark: &Mark| place(sources, mark).line;
    let line_start = |mark: &Mark| file.line_at(mark.start as u32).1;
    let digits = |mark: &Mark| number(mark).ilog10() as usize + 1;
    let width = marks.iter().map(digits).max().unwrap_or(1);
    let gutter = " ".repeat(width + 2);
    writeln!(out, "{gutter}╭─[{}:{}:{}]", printable(&first.path.to_string_lossy()), first.line, first.column)?;
    let mut previous = None;
    for line in marks.chunk_by(|one, other| line_start(one) == line_start(other)) {
        if previous.replace(number(&line[0])).is_some_and(|previous| previous.saturating_add(1) < number(&line[0])) {
            writeln!(out, "{gutter}┆")?;
        }
        let mut drawing = String::new();
        handler.render_report(&mut drawing, &Snippet::new(file, number(&line[0]), line))?;
        let rows: Vec<_> = drawing.lines().skip_while(|row| !row.contains('╭')).collect();
        for row in rows.get(1..rows.len().saturating_sub(1)).unwrap_or_default() {
            writeln!(out, "{}{row}", " ".repeat(width - digits(&line[0])))?;
        }
    }
    writeln!(out, "{gutter}╰────")
}

/// Sorts the marks, and makes one of those that start at the same place.
fn merged(mut marks: Vec<Mark>) -> Vec<Mark> {
    marks.sort_by_key(|mark| mark.start);
    marks.dedup_by(|later, kept| {
        let is_same = later.start == kept.start;
        if is_same {
            let texts: Vec<_> = [kept.text.take(), later.text.take()].into_iter().flatten().collect();
            kept.text = (!texts.is_empty()).then(|| texts.join("; "));
        }
        is_same
    });
    // miette has one row for underlines, so each must end before the next starts.
    for index in 1..marks.len() {
        marks[index - 1].end = marks[index - 1].end.min(marks[index].start);
    }
    marks
}

/// One line and its marks, made safe for a terminal, in the shape that miette draws.
#[derive(Debug)]
struct Snippet {
    /// From 0.
    number: usize,
    text: String,
    labels: Vec<LabeledSpan>,
}

impl Snippet {
    fn new(file: &SourceFile, number: u32, marks: &[Mark]) -> Snippet {
        let range = line_range(file, marks[0].start);
        let mut text = String::with_capacity(range.len());
        for chunk in file.text[range.clone()].utf8_chunks() {
            for letter in chunk.valid().chars() {
                match letter.is_control() && !matches!(letter, '\t' | '\n') {
                    true => text.extend(std::iter::repeat_n(' ', letter.len_utf8())),
                    false => text.push(letter),
                }
            }
            text.extend(chunk.invalid().iter().map(|_| '?'));
        }
        let label = |mark: &Mark| {
            let start = text.floor_char_boundary(mark.start - range.start);
            LabeledSpan::new_with_span(mark.text.clone(), start..text.ceil_char_boundary(mark.end - range.start))
        };
        let labels = marks.iter().map(label).collect();
        Snippet { number: number as usize - 1, text, labels }
    }
}

impl SourceCode for Snippet {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (text, whole) = (self.text.as_bytes(), (0, self.text.len()).into());
        Ok(Box::new(MietteSpanContents::new_named(String::new(), text, whole, self.number, span.offset(), 1)))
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
