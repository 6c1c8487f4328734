//! `-E`: the token stream as text that reads back as the same tokens, with line markers.

use std::io::Write;
use std::os::unix::ffi::OsStrExt;

use super::{Event, FileChange, Preprocessor, Unexpanded, traditional, unexpanded};
use crate::lex::{Syntax, Token, TokenFlags, TokenKind, quoted, scan};
use crate::source::Loc;

/// A gap of more lines than this gets a marker instead of blank lines.
const MOST_BLANK_LINES: u32 = 8;

#[derive(Clone, Copy, Default)]
pub struct PrintOptions {
    /// `-P`
    pub no_line_markers: bool,
    pub unexpanded: Option<Unexpanded>,
}

pub(super) struct Printer {
    out: Vec<u8>,
    markers: bool,
    /// The source line that the output's current line stands for.
    line: u32,
    previous: Option<Token>,
}

/// Reads all of the input, and returns it preprocessed.
pub fn print(preprocessor: &mut Preprocessor, options: PrintOptions) -> Vec<u8> {
    let mut printer = Printer { out: Vec::new(), markers: !options.no_line_markers, line: 1, previous: None };
    if preprocessor.env.options.traditional {
        return traditional::print(preprocessor, printer);
    }
    if let Some(mode) = options.unexpanded.filter(|_| !preprocessor.env.options.preprocessed) {
        return unexpanded::print(preprocessor, printer, mode);
    }
    loop {
        let token = preprocessor.next_token();
        for event in std::mem::take(&mut preprocessor.events) {
            printer.event(preprocessor, event);
        }
        if token.kind == TokenKind::EndOfFile {
            return printer.finish();
        }
        printer.token(preprocessor, token);
    }
}

/// Reads all of the input, and returns the `#define` line of each macro that is defined at its end.
pub fn print_definitions(preprocessor: &mut Preprocessor) -> Vec<u8> {
    if preprocessor.env.options.traditional {
        print(preprocessor, PrintOptions::default());
    } else {
        while preprocessor.next_token().kind != TokenKind::EndOfFile {
            preprocessor.events.clear();
        }
    }
    preprocessor.definitions().into_iter().flat_map(|line| line.into_iter().chain([b'\n'])).collect()
}

impl Printer {
    pub fn finish(mut self) -> Vec<u8> {
        self.end_line();
        self.out
    }

    fn at_line_start(&self) -> bool {
        self.out.last().is_none_or(|&byte| byte == b'\n')
    }

    pub fn end_line(&mut self) {
        if !self.at_line_start() {
            self.out.push(b'\n');
            self.line = self.line.wrapping_add(1);
        }
        self.previous = None;
    }

    fn marker(&mut self, preprocessor: &Preprocessor, loc: Loc, change: FileChange) {
        self.end_line();
        let sources = &*preprocessor.env.sources;
        let position = sources.position(loc);
        // Reading resumes at the end of the `#include` line, so the next line is what follows the marker.
        self.line = position.line.wrapping_add((change == FileChange::Return && position.column > 1).into());
        if self.markers {
            write!(self.out, "# {} ", self.line).expect("writing to memory cannot fail");
            self.out.extend(quoted::quote(position.path.as_os_str().as_bytes()));
            self.out.extend(match change {
                FileChange::Enter => &b" 1"[..],
                FileChange::Return => b" 2",
                FileChange::Renumber => b"",
            });
            self.out.extend(if sources.is_system(sources.file_loc(loc)) { &b" 3\n"[..] } else { b"\n" });
        }
    }

    /// The marker that enters a header stands on the line of the `#include`, which tells a reader where that was.
    pub fn change_file(&mut self, preprocessor: &Preprocessor, loc: Loc, change: FileChange) {
        if change == FileChange::Enter
            && let Some(include) = preprocessor.env.sources.includers(loc).next()
        {
            self.move_to(preprocessor, include);
        }
        self.marker(preprocessor, loc, change);
    }

    /// Keeps a line splice that ends a file from joining what comes after.
    pub fn end_splice(&mut self) {
        if self.out.trim_ascii_end().ends_with(b"\\") {
            self.out.push(b'\n');
            self.line = self.line.wrapping_add(1);
        }
    }

    /// Appends text as it is. If it starts a line, that is the line of `loc`.
    pub fn text(&mut self, preprocessor: &Preprocessor, loc: Loc, text: &[u8]) {
        if self.at_line_start() {
            self.move_to(preprocessor, loc);
        }
        self.out.extend(text);
        self.line = self.line.wrapping_add(memchr::memchr_iter(b'\n', text).count() as u32);
    }

    /// Starts the output line that stands for the line of `loc`, and returns the column of `loc`.
    fn move_to(&mut self, preprocessor: &Preprocessor, loc: Loc) -> u32 {
        self.end_line();
        let position = preprocessor.env.sources.position(loc);
        match position.line.checked_sub(self.line) {
            _ if !self.markers => {}
            Some(gap @ 0..=MOST_BLANK_LINES) => self.out.extend((0..gap).map(|_| b'\n')),
            _ => self.marker(preprocessor, loc, FileChange::Renumber),
        }
        self.line = position.line;
        position.column
    }

    pub fn event(&mut self, preprocessor: &Preprocessor, event: Event) {
        let (loc, text) = match event {
            Event::File(loc, change) => return self.change_file(preprocessor, loc, change),
            Event::Pragma(loc, tokens) => (loc, [&b"#pragma "[..], &preprocessor.spell(&tokens)].concat()),
            Event::Ident(loc, string) => (loc, [&b"#ident "[..], &preprocessor.spell(&[string])].concat()),
            Event::Line(loc, text) => (loc, text),
            Event::Comment(loc, text) => {
                if self.at_line_start() || preprocessor.env.sources.position(loc).line != self.line {
                    self.move_to(preprocessor, loc);
                } else {
                    self.out.push(b' ');
                }
                self.line = self.line.wrapping_add(memchr::memchr_iter(b'\n', &text).count() as u32);
                self.out.extend(&text);
                return if text.starts_with(b"//") {
                    self.end_line()
                };
            }
        };
        self.move_to(preprocessor, loc);
        self.out.extend(text);
        self.end_line();
    }

    pub fn token(&mut self, preprocessor: &Preprocessor, token: Token) {
        let spelling = preprocessor.spelling(token);
        if token.flags.contains(TokenFlags::LINE_START) || self.at_line_start() {
            let column = self.move_to(preprocessor, token.loc);
            // A `#` that a macro produced must not read back as a directive.
            let indent = (column - 1).max((token.kind == TokenKind::Hash && token.loc.is_in_macro()).into());
            self.out.extend((0..indent).map(|_| b' '));
        } else if token.has_space_before()
            || self.previous.is_some_and(|previous| would_join(preprocessor, previous, token, &self.out))
        {
            self.out.push(b' ');
        }
        if token.kind == TokenKind::Embed {
            self.out.extend(spelling.iter().map(u8::to_string).collect::<Vec<_>>().join(",").bytes());
        } else {
            self.out.extend(spelling);
        }
        self.previous = Some(token);
    }
}

/// Whether the two, printed with no space, could read back as something else. `printed` ends with the first.
fn would_join(preprocessor: &Preprocessor, previous: Token, token: Token, printed: &[u8]) -> bool {
    use TokenKind::*;
    let left = preprocessor.spelling(previous);
    let right = preprocessor.spelling(token);
    // An assembler has its own tokens, which no later edition of C will read.
    let widest = Syntax { dollars: preprocessor.syntax.dollars, ..Syntax::WIDEST };
    let syntax = if preprocessor.env.dialect.assembly { preprocessor.syntax } else { widest };
    match (previous.kind, token.kind) {
        (LeftParen | RightParen | Comma | Semicolon | String | Embed, _)
        | (_, LeftParen | RightParen | Comma | Semicolon | Embed) => false,
        // Two dots are no token, and the names of sections have them.
        (Dot, Ellipsis) => true,
        (Dot, _) if right[0] == b'.' => printed.ends_with(b".."),
        // Neighbours in the source were read apart once, and will be again.
        _ if are_neighbors(preprocessor, previous, token) => false,
        (Slash, _) if matches!(right[0], b'/' | b'*') => true,
        (Stray, _) => false,
        _ => {
            let joined: smallvec::SmallVec<[u8; 64]> = left.iter().chain(right).copied().collect();
            scan(&joined, syntax).len != left.len()
        }
    }
}

/// Whether the two were written with nothing between them, in a file or in one macro's body.
fn are_neighbors(preprocessor: &Preprocessor, previous: Token, token: Token) -> bool {
    let sources = &*preprocessor.env.sources;
    let is_written_so = |token: Token| {
        let (file, offset) = sources.locate(sources.spelling_loc(token.loc));
        let text = sources.file(file).text.get(offset as usize..);
        text.is_some_and(|text| text.starts_with(preprocessor.spelling(token)))
    };
    let expansion = |token: Token| sources.expansion_of(token.loc).map(std::ptr::from_ref);
    let follows = previous.loc.0.wrapping_add(preprocessor.spelling(previous).len() as u32) == token.loc.0;
    // A pasted token has the place of its first part.
    follows
        && (!token.loc.is_in_macro()
            || (expansion(previous) == expansion(token) && is_written_so(previous) && is_written_so(token)))
}
