//! Macros as text. A parameter is replaced even within quotes, a comment joins what it parts, and `#` and `##` mean
//! nothing. Arguments are put in as written, and expand when the result is scanned again.

use cranelift_entity::EntityRef;

use super::input::{self, COMMENT, Input, Quoting};
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::lex::{Token, TokenKind};
use crate::preprocess::Preprocessor;
use crate::preprocess::define::{Macro, MacroKind};
use crate::source::{Loc, Symbol};

/// A function-like macro may occur in its own arguments, so only depth tells that it calls itself.
const MOST_NESTED_MACROS: usize = 1000;
/// The most text that the macros of one line may produce, and what a call itself counts as.
const MOST_EXPANDED_BYTES: usize = 64 << 20;
const BYTES_PER_EXPANSION: usize = 16;

/// What a line is scanned for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    Text,
    /// A line of a skipped group, in which only comments matter.
    Skipped,
    /// A directive as written, with its comments marked.
    Directive,
    /// The operands of a directive that expands them.
    Operands,
}

struct Scanner<'s, 'a> {
    preprocessor: &'s mut Preprocessor<'a>,
    input: &'s mut Input,
    context: Context,
    line: Vec<u8>,
    expanded_bytes: usize,
}

/// Reads up to the end of the logical line, and on if a call's arguments do.
pub fn scan_line(preprocessor: &mut Preprocessor, input: &mut Input, context: Context) -> Vec<u8> {
    let mut scanner = Scanner { preprocessor, input, context, line: Vec::new(), expanded_bytes: 0 };
    scanner.scan();
    scanner.line
}

impl Scanner<'_, '_> {
    fn scan(&mut self) {
        let expands = matches!(self.context, Context::Text | Context::Operands);
        let mut quoting = Quoting::default();
        while !self.preprocessor.stopped {
            let loc = self.input.reader.loc();
            let Some(byte) = self.input.next() else { return };
            quoting.pass(byte);
            match byte {
                _ if quoting.is_open() => self.line.push(byte),
                b'/' if let Some(comment) = self.input.comment() => self.pass_comment(comment),
                b'<' if self.starts_header_name() => {
                    quoting.open_angle();
                    self.line.push(byte);
                }
                _ if expands && input::starts_name(byte) => {
                    let name = self.input.name(byte);
                    self.name(&name, loc);
                }
                _ => self.line.push(byte),
            }
        }
    }

    fn pass_comment(&mut self, comment: Vec<u8>) {
        match self.context {
            Context::Directive => self.line.push(COMMENT),
            Context::Text if self.preprocessor.env.options.keep_comments => self.line.extend(comment),
            _ => {}
        }
    }

    fn starts_header_name(&self) -> bool {
        match self.context {
            Context::Directive => matches!(self.line.trim_ascii(), b"include" | b"include_next" | b"import"),
            Context::Operands => {
                let before = self.line.trim_ascii_end().strip_suffix(b"(").unwrap_or_default().trim_ascii_end();
                before.ends_with(b"__has_include") || before.ends_with(b"__has_include_next")
            }
            _ => false,
        }
    }

    /// Whether the next name is the operand of `defined`.
    fn follows_defined(&self) -> bool {
        let line = self.line.trim_ascii_end();
        let line = line.strip_suffix(b"(").unwrap_or(line).trim_ascii_end();
        let is_whole_word = |before: &[u8]| before.last().is_none_or(|&byte| !input::starts_name(byte));
        self.context == Context::Operands && line.strip_suffix(b"defined").is_some_and(is_whole_word)
    }

    fn name(&mut self, spelling: &[u8], loc: Loc) {
        let name = self.preprocessor.make_token(TokenKind::Identifier, spelling, loc);
        let index = self.preprocessor.states[name.text].definition().filter(|_| !self.follows_defined());
        let replacement = index.and_then(|index| self.replacement(name, &self.preprocessor.macros[index].clone()));
        let Some(replacement) = replacement else { return self.line.extend(spelling) };

        self.expanded_bytes += replacement.len() + BYTES_PER_EXPANSION;
        if self.expanded_bytes > MOST_EXPANDED_BYTES {
            self.preprocessor.stop(msg::expansion_too_large().at(loc));
        } else if self.input.depth() == MOST_NESTED_MACROS {
            self.preprocessor.stop(msg::recursive_macro(self.preprocessor.text(name)).at(loc));
        }
        self.input.push(name.text, replacement);
    }

    /// Gives `None` if the name stays as it is.
    fn replacement(&mut self, name: Token, definition: &Macro) -> Option<Vec<u8>> {
        let arguments = match definition.kind {
            MacroKind::Dynamic(dynamic) if dynamic.takes_operand() => return None,
            MacroKind::Dynamic(_) => {
                let value = self.preprocessor.expand_tokens(&[name]);
                return Some(self.preprocessor.spell(&value));
            }
            MacroKind::Object if self.input.is_expanding(name.text) => {
                self.preprocessor.report(name.loc, msg::recursive_macro(self.preprocessor.text(name)));
                return None;
            }
            MacroKind::Object => Vec::new(),
            MacroKind::Function { .. } if !self.input.take_left_paren() => return None,
            MacroKind::Function { .. } => self.arguments(name, definition)?,
        };

        let mut text = Vec::new();
        let mut is_in_string = false;
        for &piece in &self.preprocessor.bodies[definition.body.clone()] {
            if piece.kind != TokenKind::Parameter {
                let spelling = self.preprocessor.spelling(piece);
                is_in_string ^= memchr::memchr_iter(b'"', spelling).count() % 2 == 1;
                text.extend(spelling);
            } else if is_in_string {
                append_escaped(&mut text, &arguments[piece.text.index()]);
            } else {
                text.extend(&arguments[piece.text.index()]);
            }
            if text.len() > MOST_EXPANDED_BYTES {
                break;
            }
        }
        Some(text)
    }

    /// Reads up to the closing parenthesis. A newline becomes a space.
    fn arguments(&mut self, name: Token, definition: &Macro) -> Option<Vec<Vec<u8>>> {
        let mut arguments = Vec::new();
        let mut argument = Vec::new();
        let mut quoting = Quoting::default();
        let mut depth = 0u32;
        loop {
            let Some(byte) = self.input.next().or_else(|| self.input.reader.pass_newline().then_some(b' ')) else {
                self.preprocessor.stop(msg::unterminated_macro_call(self.preprocessor.text(name)).at(name.loc));
                return None;
            };
            quoting.pass(byte);
            match byte {
                _ if quoting.is_open() => {}
                b'/' if self.input.comment().is_some() => continue,
                b')' if depth == 0 => break,
                b',' if depth == 0 => {
                    arguments.push(std::mem::take(&mut argument));
                    continue;
                }
                b'(' => depth += 1,
                b')' => depth -= 1,
                _ => {}
            }
            argument.push(byte);
        }

        let wanted = definition.parameters.len();
        if wanted > 0 || !arguments.is_empty() || !argument.is_empty() {
            arguments.push(argument);
        }
        if arguments.len() != wanted {
            let mismatch = msg::macro_argument_count(self.preprocessor.text(name), wanted, arguments.len());
            self.preprocessor.env.diagnostics.report(mismatch.at(name.loc).label(definition.loc, "defined here"));
            return None;
        }
        Some(arguments)
    }
}

/// Appends an argument within a string, so that the argument's own strings do not end that one.
fn append_escaped(text: &mut Vec<u8>, argument: &[u8]) {
    let mut is_in_string = false;
    let mut previous = b' ';
    for &byte in argument {
        is_in_string ^= byte == b'"' && previous != b'\\';
        if byte == b'"' || (byte == b'\\' && is_in_string) {
            text.push(b'\\');
        }
        text.push(byte);
        previous = byte;
    }
}

/// `#define`, given what follows that word.
pub fn define(preprocessor: &mut Preprocessor, operands: &[u8], loc: Loc) -> Result<(), Diagnostic> {
    let operands = input::trim_start(operands);
    let (spelling, rest) = operands.split_at(input::name_len(operands));
    match spelling {
        b"" => return Err(msg::macro_name_expected().at(loc)),
        b"defined" => return Err(msg::reserved_macro_name().at(loc)),
        _ => {}
    }

    let (kind, parameters, body) = match rest.strip_prefix(b"(") {
        Some(list) => {
            let close = memchr::memchr(b')', list).ok_or_else(|| msg::malformed_macro_parameters().at(loc))?;
            let parameters = parameters(preprocessor, &list[..close], loc)?;
            (MacroKind::Function { variadic: false }, parameters, &list[close + 1..])
        }
        None => (MacroKind::Object, Vec::new(), rest),
    };

    let start = preprocessor.bodies.len();
    add_body(preprocessor, trim(body), &parameters, loc);
    let first_parameter = preprocessor.parameters.len();
    preprocessor.parameters.extend(parameters);

    let name = preprocessor.make_token(TokenKind::Identifier, spelling, loc);
    let parameters = first_parameter..preprocessor.parameters.len();
    let body = start..preprocessor.bodies.len();
    let is_plain = parameters.is_empty();
    preprocessor.record_definition(name, Macro { kind, loc, parameters, body, is_plain, is_used: false });
    Ok(())
}

fn trim(text: &[u8]) -> &[u8] {
    let text = input::trim_start(text);
    &text[..text.iter().rposition(|&byte| !input::is_blank(byte)).map_or(0, |last| last + 1)]
}

fn parameters(preprocessor: &mut Preprocessor, list: &[u8], loc: Loc) -> Result<Vec<Symbol>, Diagnostic> {
    let mut parameters = Vec::new();
    if trim(list).is_empty() {
        return Ok(parameters);
    }
    for spelling in list.split(|&byte| byte == b',').map(trim) {
        if spelling.ends_with(b"...") {
            return Err(msg::unsupported("a macro with '...' under '-traditional-cpp'").at(loc));
        }
        if spelling.is_empty() || input::name_len(spelling) != spelling.len() {
            return Err(msg::malformed_macro_parameters().at(loc));
        }
        let name = preprocessor.env.names.intern(spelling);
        if parameters.contains(&name) {
            return Err(msg::duplicate_macro_parameter(String::from_utf8_lossy(spelling)).at(loc));
        }
        parameters.push(name);
    }
    Ok(parameters)
}

/// Stores a body as its parameters, with a stray token for each stretch of text between them.
fn add_body(preprocessor: &mut Preprocessor, mut rest: &[u8], parameters: &[Symbol], loc: Loc) {
    let mut text = Vec::new();
    while !rest.is_empty() {
        let word;
        (word, rest) = rest.split_at(input::name_len(rest).max(1));
        match parameters.iter().position(|&parameter| preprocessor.env.names.bytes(parameter) == word) {
            Some(index) => {
                add_text(preprocessor, std::mem::take(&mut text), loc);
                preprocessor.bodies.push(Token::new(TokenKind::Parameter, Symbol::new(index), loc));
            }
            None if word == [COMMENT] => {}
            None => text.extend(word),
        }
    }
    add_text(preprocessor, text, loc);
}

fn add_text(preprocessor: &mut Preprocessor, text: Vec<u8>, loc: Loc) {
    if !text.is_empty() {
        let token = preprocessor.make_token(TokenKind::Stray, &text, loc);
        preprocessor.bodies.push(token);
    }
}
