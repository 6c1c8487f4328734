//! Directives and macros (C23 6.10), as a stream of tokens pulled by the parser or by the `-E` printer.
//!
//! Whatever is not a token, such as a pragma or a change of file, is queued as an [`Event`] just before the token that
//! follows it. This phase knows no keywords and no types.

mod assertions;
mod bidi;
mod conditional;
mod define;
mod directive;
mod dynamic;
mod embed;
mod expand;
mod expression;
mod headers;
mod history;
mod include;
mod lints;
mod missing;
mod pragma;
mod predefined;
mod print;
mod target_pragmas;
mod traditional;
mod unexpanded;

use std::path::PathBuf;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

pub use headers::{Dependency, SearchDirectory};
pub use predefined::predefined_macros;
pub use print::{PrintOptions, print, print_definitions};
pub use unexpanded::Unexpanded;

use crate::diagnostics::{Diagnostic, Diagnostics, Message, Warning, messages as msg};
use crate::dialect::Dialect;
use crate::lex::{Lexer, Syntax, Token, TokenFlags, TokenKind};
use crate::source::{Charset, FileId, Loc, Names, SourceMap, Span, Symbol};
use crate::target::Target;
use define::{Macro, MacroState};

/// A question that source can ask about the compiler, such as `__has_builtin(x)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    Builtin,
    ConstantBuiltin,
    Attribute,
    StandardAttribute,
    Feature,
    Extension,
    Keyword,
}

#[derive(Clone, Default)]
pub struct Options {
    /// Searched for `"name"` only.
    pub quote_directories: Vec<SearchDirectory>,
    pub directories: Vec<SearchDirectory>,
    pub embed_directories: Vec<PathBuf>,
    /// The help for a header that is missing because the whole C library is.
    pub c_library_advice: Option<String>,
    /// Directives read before anything else: the compiler's own, then the command line's.
    pub predefined: String,
    pub command_line: Vec<u8>,
    /// `-imacros`, then `-include`.
    pub macro_files: Vec<PathBuf>,
    pub forced_includes: Vec<PathBuf>,
    pub charset: Option<Charset>,
    /// Without it, `#pragma GCC target` changes no macros.
    pub retarget: Option<target_pragmas::Retarget>,
    /// Replacements for the start of a path in `__FILE__`. The last that fits wins.
    pub prefix_map: Vec<(PathBuf, PathBuf)>,
    /// The time for `__DATE__` and `__TIME__`, in seconds since 1970, instead of now.
    pub source_date: Option<i64>,
    /// The input has been preprocessed: macros do not expand.
    pub preprocessed: bool,
    /// `-fdirectives-only`: preprocessed input still has its macros, so the dynamic ones are needed.
    pub directives_only: bool,
    /// `-traditional-cpp`, which only printing heeds.
    pub traditional: bool,
    /// `-MG`: a missing header is a dependency, not an error.
    pub missing_headers_are_generated: bool,
    /// For fuzzing: the source cannot name a file outside the folders that are searched.
    pub confined: bool,
    /// Queue the events that only `-E` needs.
    pub printing: bool,
    pub keep_comments: bool,
    pub keep_definitions: bool,
    /// `-g3`: note each change to a macro.
    pub keeps_history: bool,
    /// The tokens of an argument take the location of its parameter, and skipped groups are listed.
    pub for_coverage: bool,
}

/// What the preprocessor works with and leaves its results in.
pub struct Environment<'a> {
    pub options: &'a Options,
    pub dialect: &'a Dialect,
    pub target: &'a Target,
    pub diagnostics: &'a Diagnostics,
    pub sources: &'a mut SourceMap,
    pub names: &'a mut Names,
    /// Answers from the later phases' own tables.
    pub answer: fn(Query, &str, &Dialect, &Target) -> u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileChange {
    Enter,
    Return,
    Renumber,
}

pub enum Event {
    /// A pragma that is not the preprocessor's own business.
    Pragma(Loc, Vec<Token>),
    /// `#ident`, with its string.
    Ident(Loc, Token),
    /// Reading goes on at this location.
    File(Loc, FileChange),
    /// A directive to be printed on a line of its own.
    Line(Loc, Vec<u8>),
    Comment(Loc, Vec<u8>),
}

/// A file being read.
struct Frame {
    lexer: Lexer,
    file: FileId,
    header: Option<headers::HeaderId>,
    /// The search directory that it was found in, where `#include_next` resumes.
    found_in: Option<usize>,
    peeked: Option<Token>,
    conditionals: Vec<conditional::Conditional>,
    guard: conditional::Guard,
    /// The first macro that the file defines.
    first_definition: Option<Token>,
    /// Read for its macros only.
    discarded: bool,
}

pub struct Preprocessor<'a> {
    pub env: Environment<'a>,
    pub events: Vec<Event>,
    syntax: Syntax,
    frame: Frame,
    includers: Vec<Frame>,
    /// Files to read before the main file's first token, last first.
    preludes: Vec<include::Prelude>,
    headers: headers::Headers,

    macros: Vec<Macro>,
    bodies: Vec<Token>,
    parameters: Vec<Symbol>,
    states: SecondaryMap<Symbol, MacroState>,
    history: Vec<history::Step>,
    pushed_macros: FxHashMap<Symbol, Vec<MacroState>>,
    /// Made on first use.
    assertions: Option<Vec<assertions::Assertion>>,
    target_pragmas: target_pragmas::TargetPragmas,

    /// Tokens to read before the file's, last first.
    pending: Vec<Token>,
    /// How the next token is set off, on behalf of a macro that expanded to nothing.
    owed_spacing: TokenFlags,
    /// How many macro arguments are being expanded.
    argument_depth: u32,
    /// Tokens that expansions have produced.
    expanded_tokens: u64,
    /// Their number when the outermost call began.
    expanded_before_call: u64,
    spare_buffers: Vec<Vec<Token>>,
    counter: u32,
    /// Where `__has_include` and `__has_embed` have been answered.
    file_queries: Vec<Loc>,
    /// Where each directive is, if a warning needs to know.
    directives: Option<Vec<Loc>>,
    /// The warnings that wait for the end of the input have been given, or are not to be.
    is_linted: bool,
    /// Macros whose call was faulty, so that their name was left in the text.
    pub misused_macros: Vec<Symbol>,
    /// Each goes from the directive that starts it to the one that ends it.
    pub skipped_groups: Vec<crate::source::Span>,
    /// After a fatal error, the input ends.
    pub stopped: bool,
}

impl<'a> Preprocessor<'a> {
    /// Starts on the main file, whose bytes are as they were saved.
    pub fn new(env: Environment<'a>, path: PathBuf, bytes: Vec<u8>) -> Result<Preprocessor<'a>, Message> {
        let lacks_newline = lints::lacks_last_newline(&bytes);
        let text = headers::decode(&path, bytes, env.options, env.dialect)?;
        let syntax = Syntax::of(env.dialect);
        let file = env.sources.add_file(path, text, None).ok_or_else(msg::too_much_source)?;
        env.sources.prefix_map.clone_from(&env.options.prefix_map);
        let mut preprocessor = Preprocessor {
            frame: Frame::new(&env, file, syntax),
            headers: headers::Headers::default(),
            preludes: include::Prelude::all(env.options),
            directives: env.diagnostics.wants(Warning::EmbeddedDirective).then(Vec::new),
            is_linted: env.options.traditional,
            env,
            events: Vec::new(),
            syntax,
            includers: Vec::new(),
            macros: Vec::new(),
            bodies: Vec::new(),
            parameters: Vec::new(),
            states: SecondaryMap::new(),
            history: Vec::new(),
            pushed_macros: FxHashMap::default(),
            assertions: None,
            target_pragmas: Default::default(),
            pending: Vec::new(),
            owed_spacing: TokenFlags::empty(),
            argument_depth: 0,
            expanded_tokens: 0,
            expanded_before_call: 0,
            spare_buffers: Vec::new(),
            counter: 0,
            file_queries: Vec::new(),
            misused_macros: Vec::new(),
            skipped_groups: Vec::new(),
            stopped: false,
        };
        preprocessor.announce(FileChange::Renumber);
        preprocessor.lint_text_direction();
        if lacks_newline {
            preprocessor.report_missing_newline();
        }
        if !preprocessor.env.options.preprocessed || preprocessor.env.options.directives_only {
            preprocessor.define_dynamic_macros();
        }
        preprocessor.enter_next_prelude();
        Ok(preprocessor)
    }

    /// The next fully expanded token. At the end it gives `EndOfFile`, again and again.
    #[inline]
    pub fn next_token(&mut self) -> Token {
        loop {
            let token = self.expanded();
            if !self.frame.discarded {
                return token;
            }
        }
    }

    /// The files read so far, in order, the main file aside.
    pub fn dependencies(&self) -> &[Dependency] {
        &self.headers.dependencies
    }

    /// The next token of the file, or `None` after carrying out a directive or leaving the file.
    #[inline]
    fn file_token(&mut self) -> Option<Token> {
        let token = self.lex();
        match token.kind {
            TokenKind::Hash if token.flags.contains(TokenFlags::LINE_START) => {
                (!self.directive(token)).then_some(token)
            }
            TokenKind::EndOfFile => (!self.leave_file()).then_some(token),
            _ => {
                if !self.frame.lexer.in_directive {
                    self.frame.guard.see_content();
                }
                Some(token)
            }
        }
    }

    /// The next token of the current file, as written.
    #[inline]
    fn lex(&mut self) -> Token {
        if self.stopped {
            let kind = if self.frame.lexer.in_directive { TokenKind::EndOfLine } else { TokenKind::EndOfFile };
            return Token::new(kind, Symbol::EMPTY, self.frame.lexer.loc());
        }
        let token = self.frame.peeked.take().unwrap_or_else(|| self.frame.lexer.next(self.env.names));
        if let Some(comments) = &mut self.frame.lexer.comments {
            self.events.extend(comments.drain(..).map(|(loc, text)| Event::Comment(loc, text)));
        }
        token
    }

    fn report(&self, span: impl Into<Span>, message: Message) {
        if !self.stopped {
            self.env.diagnostics.report(message.at(span));
        }
    }

    /// Reports an error after which nothing else would make sense.
    pub fn stop(&mut self, diagnostic: Diagnostic) {
        if !self.stopped {
            self.env.diagnostics.report(diagnostic);
        }
        self.stopped = true;
    }

    fn spelling(&self, token: Token) -> &[u8] {
        token.spelling(self.env.names)
    }

    fn text(&self, token: Token) -> String {
        String::from_utf8_lossy(self.spelling(token)).into_owned()
    }

    /// The tokens' spellings, with a space wherever the source has any.
    fn spell(&self, tokens: &[Token]) -> Vec<u8> {
        let mut text = Vec::new();
        for &token in tokens {
            if token.has_space_before() && !text.is_empty() {
                text.push(b' ');
            }
            text.extend(self.spelling(token));
        }
        text
    }

    fn make_token(&mut self, kind: TokenKind, spelling: &[u8], loc: Loc) -> Token {
        Token::new(kind, self.env.names.intern(spelling), loc)
    }
}

impl Frame {
    fn new(env: &Environment, file: FileId, syntax: Syntax) -> Frame {
        let source = env.sources.file(file);
        let mut lexer = Lexer::new(source.text.clone(), source.start, syntax);
        lexer.comments = env.options.keep_comments.then(Vec::new);
        let checks_comments = [Warning::Comment, Warning::CommentInC89].iter().any(|&it| env.diagnostics.wants(it));
        lexer.odd_comments = (checks_comments && !env.sources.is_system(source.start)).then(Vec::new);
        let guard = conditional::Guard::Possible;
        Frame {
            lexer,
            file,
            header: None,
            found_in: None,
            peeked: None,
            conditionals: Vec::new(),
            guard,
            first_definition: None,
            discarded: false,
        }
    }
}
