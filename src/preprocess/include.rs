//! `#include`: reading a header's name, and entering and leaving files.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::conditional::Guard;
use super::headers::{Dependency, Found};
use super::{Event, FileChange, Frame, Options, Preprocessor};
use crate::diagnostics::{Diagnostic, Message, messages as msg, nearest};
use crate::lex::{OddComment, Token, TokenKind};
use crate::source::{Loc, Span, Symbol};

const MOST_NESTED_INCLUDES: usize = 200;

const BUILT_IN: &str = "<built-in>";
const COMMAND_LINE: &str = "<command line>";
pub(super) const TEXT_PRELUDES: [&str; 2] = [BUILT_IN, COMMAND_LINE];

/// Something read ahead of the main file.
pub(super) enum Prelude {
    Text(&'static str, Vec<u8>),
    File { path: PathBuf, macros_only: bool },
}

impl Prelude {
    /// Last first.
    pub fn all(options: &Options) -> Vec<Prelude> {
        if options.preprocessed {
            return Vec::new();
        }
        let files = |paths: &[PathBuf], macros_only| {
            paths.iter().map(|path| Prelude::File { path: path.clone(), macros_only }).collect::<Vec<_>>()
        };
        let predefined = match options.traditional {
            true => options.predefined.replace("#define __STDC__ 1\n", ""),
            false => options.predefined.clone(),
        };
        let texts = [
            Prelude::Text(BUILT_IN, predefined.into_bytes()),
            Prelude::Text(COMMAND_LINE, options.command_line.clone()),
        ];
        texts
            .into_iter()
            .chain(files(&options.macro_files, true))
            .chain(files(&options.forced_includes, false))
            .rev()
            .collect()
    }
}

pub(super) struct HeaderName {
    pub path: PathBuf,
    pub angled: bool,
    pub span: Span,
}

impl Preprocessor<'_> {
    /// Reads `<name>`, `"name"`, or macros that expand to either.
    pub(super) fn header_name(&mut self) -> Result<HeaderName, Diagnostic> {
        let written =
            if self.pending.is_empty() && self.frame.peeked.is_none() { self.frame.lexer.header_name() } else { None };
        let (name, angled, span) = match written {
            Some((name, angled)) => {
                let end = self.frame.lexer.loc().0;
                let span = Span::new(
                    Loc(end - name.len() as u32 - 2),
                    Loc(if angled { end - 1 } else { end - name.len() as u32 - 2 }),
                );
                (name, angled, span)
            }
            None => self.expanded_header_name()?,
        };
        let escapes = || name.starts_with(b"/") || name.split(|&byte| byte == b'/').any(|part| part == b"..");
        if name.is_empty() || (self.env.options.confined && escapes()) {
            return Err(msg::header_name_expected().at(span));
        }
        Ok(HeaderName { path: OsString::from_vec(name).into(), angled, span })
    }

    fn expanded_header_name(&mut self) -> Result<(Vec<u8>, bool, Span), Diagnostic> {
        let first = self.expanded();
        match (first.kind, self.spelling(first)) {
            (TokenKind::String, [b'"', name @ .., b'"']) => return Ok((name.to_vec(), false, first.loc.into())),
            (TokenKind::Less, _) => {}
            _ => return Err(msg::header_name_expected().at(first.loc)),
        }
        let mut tokens = Vec::new();
        loop {
            let token = self.expanded();
            match token.kind {
                TokenKind::Greater => return Ok((self.spell(&tokens), true, Span::new(first.loc, token.loc))),
                TokenKind::EndOfLine | TokenKind::EndOfFile => return Err(msg::header_name_expected().at(first.loc)),
                _ => tokens.push(token),
            }
        }
    }

    pub(super) fn current_folder(&self) -> &Path {
        self.env.sources.file(self.frame.file).path.parent().unwrap_or(Path::new(""))
    }

    pub(super) fn find_header(&mut self, name: &HeaderName, next: bool) -> Result<Option<Found>, Message> {
        let options = self.env.options;
        if let Some(directory) = self.frame.found_in.filter(|_| next && name.path.is_relative()) {
            return self.headers.search(&name.path, directory + 1, options);
        }
        if name.path.is_absolute() || !(name.angled || (next && !self.includers.is_empty())) {
            let path = self.current_folder().join(&name.path);
            if let Some(header) = self.headers.open(&path)? {
                return Ok(Some(Found { header, path, directory: self.frame.found_in, is_system: false }));
            }
        }
        self.headers.search(&name.path, if name.angled { options.quote_directories.len() } else { 0 }, options)
    }

    pub(super) fn include(&mut self, directive: Token, next: bool, once: bool) -> Result<(), Diagnostic> {
        let name = self.header_name()?;
        let extra = self.expanded();
        if extra.kind != TokenKind::EndOfLine {
            self.report(extra.loc, msg::extra_tokens(self.text(directive)));
        }
        self.finish_directive();
        match self.find_header(&name, next) {
            Ok(Some(mut found)) => {
                found.is_system |= self.env.sources.is_system(directive.loc);
                self.headers.all[found.header].once |= once;
                self.enter_header(&found, name.span);
            }
            Ok(None) if self.env.options.missing_headers_are_generated => {
                self.headers.dependencies.push(Dependency {
                    path: name.path,
                    is_system: false,
                    depth: self.includers.len(),
                });
            }
            Ok(None) => self.stop(self.not_found(&name.path, self.current_folder(), name.span)),
            Err(message) => self.stop(message.at(name.span)),
        }
        Ok(())
    }

    /// Returns whether the header was entered, rather than skipped.
    fn enter_header(&mut self, found: &Found, at: Span) -> bool {
        let header = &self.headers.all[found.header];
        if (header.once && self.headers.was_included(found.header))
            || header.guard.is_some_and(|guard| self.is_defined(guard))
        {
            return false;
        }
        let entered = match self.includers.len() {
            MOST_NESTED_INCLUDES.. => Err(msg::includes_too_deep(MOST_NESTED_INCLUDES)),
            depth => self.headers.text(found, depth, self.env.options, self.env.dialect),
        };
        match entered.and_then(|text| self.enter_file(found.path.clone(), text, at.first, found.is_system)) {
            Ok(()) => (self.frame.header, self.frame.found_in) = (Some(found.header), found.directory),
            Err(message) => self.stop(message.at(at)),
        }
        self.lint_text_direction();
        if self.headers.all[found.header].lacks_newline {
            self.report_missing_newline();
        }
        !self.stopped
    }

    fn enter_file(
        &mut self,
        path: PathBuf,
        text: Arc<Vec<u8>>,
        included_at: Loc,
        is_system: bool,
    ) -> Result<(), Message> {
        let included_at = Some(self.env.sources.file_loc(included_at)).filter(|loc| loc.is_known());
        let file = self.env.sources.add_file(path, text, included_at).ok_or_else(msg::too_much_source)?;
        let frame = Frame { discarded: self.frame.discarded, ..Frame::new(&self.env, file, self.syntax) };
        if is_system {
            self.env.sources.mark_system(frame.lexer.loc());
        }
        self.includers.push(std::mem::replace(&mut self.frame, frame));
        self.announce(FileChange::Enter);
        Ok(())
    }

    pub(super) fn announce(&mut self, change: FileChange) {
        let loc = self.frame.lexer.loc();
        self.env.diagnostics.continue_at(loc);
        self.note_file_change(change);
        self.events.extend(self.env.options.printing.then_some(Event::File(loc, change)));
    }

    pub(super) fn enter_next_prelude(&mut self) {
        while let Some(prelude) = self.preludes.pop() {
            let entered = match prelude {
                Prelude::Text(name, mut text) => {
                    text.push(b'\n');
                    let entered = self.enter_file(name.into(), Arc::new(text), Loc::default(), false);
                    entered.map(|()| true).map_err(unplaced)
                }
                Prelude::File { path, macros_only } => {
                    self.enter_forced(path).inspect(|&entered| self.frame.discarded = entered && macros_only)
                }
            };
            match entered {
                Ok(false) => {}
                Ok(true) => return,
                Err(diagnostic) => return self.stop(diagnostic),
            }
        }
    }

    /// A file named on the command line is looked for in the working directory first.
    fn enter_forced(&mut self, path: PathBuf) -> Result<bool, Diagnostic> {
        let found = match self.headers.open(&path).map_err(unplaced)? {
            Some(header) => Found { header, path, directory: None, is_system: false },
            None => {
                let found = self.headers.search(&path, 0, self.env.options).map_err(unplaced)?;
                found.ok_or_else(|| self.not_found(&path, Path::new(""), Span::default()))?
            }
        };
        Ok(self.enter_header(&found, Span::default()))
    }

    fn report_odd_comments(&mut self) {
        let mut has_line_comment = false;
        for (loc, kind) in self.frame.lexer.odd_comments.take().unwrap_or_default() {
            match kind {
                OddComment::Nested => self.report(loc, msg::comment_in_comment()),
                OddComment::Line if !std::mem::replace(&mut has_line_comment, true) => {
                    self.report(loc, msg::line_comment())
                }
                OddComment::Line => {}
            }
        }
    }

    /// Reports a guard whose `#define`, on the line after its `#ifndef`, misspells it.
    fn check_guard(&self, guard: Symbol) {
        let Some(defined) = self.frame.first_definition.filter(|_| !self.is_defined(guard)) else { return };
        let (tested, (file, offset)) = (self.env.names.text(guard), self.env.sources.locate(defined.loc));
        let file = self.env.sources.file(file);
        let earlier_lines = file.text[..file.line_at(offset).1 as usize].trim_ascii_end();
        if let Some(before) = earlier_lines.strip_suffix(tested.as_bytes())
            && nearest(&tested, [self.text(defined)]).is_some()
        {
            let message = msg::header_guard_differs(tested, self.text(defined));
            self.env
                .diagnostics
                .report(message.at(Loc(file.start.0 + before.len() as u32)).label(defined.loc, "defined here"));
        }
    }

    /// At the end of a file, returns to its includer, or tells that there is none.
    pub(super) fn leave_file(&mut self) -> bool {
        if let Some(loc) = self.frame.lexer.open_comment.take() {
            self.stop(msg::unterminated_comment().at(loc));
        }
        if let Some(conditional) = self.frame.conditionals.pop() {
            self.stop(msg::unterminated_conditional().at(conditional.loc));
        }
        if let (Guard::Closed(guard), Some(header)) = (self.frame.guard, self.frame.header) {
            self.headers.all[header].guard = Some(guard);
            self.check_guard(guard);
        }
        self.report_odd_comments();
        let Some(includer) = self.includers.pop() else {
            self.lint_at_end();
            return false;
        };
        self.frame = includer;
        self.announce(FileChange::Return);
        if self.includers.is_empty() && !self.stopped {
            self.enter_next_prelude();
        }
        true
    }
}

fn unplaced(message: Message) -> Diagnostic {
    message.at(Loc::default())
}
