//! `#embed` and `__has_embed` (C23 6.10.4).

use std::io::Read;
use std::path::PathBuf;

use super::Preprocessor;
use super::headers::Dependency;
use super::include::HeaderName;
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::lex::{Token, TokenKind};
use crate::source::{Loc, Symbol};

/// A resource up to this size becomes one token per byte.
const MOST_SEPARATE_BYTES: usize = 256;
const MOST_BYTES: u64 = 1 << 30;

#[derive(Default)]
struct Request {
    path: Option<PathBuf>,
    limit: Option<u64>,
    offset: u64,
    prefix: Vec<Token>,
    suffix: Vec<Token>,
    if_empty: Vec<Token>,
    unknown: Option<Token>,
}

impl Request {
    fn read(&self, most: u64) -> Option<std::io::Result<Vec<u8>>> {
        let mut bytes = Vec::new();
        let outcome = std::fs::File::open(self.path.as_ref()?).and_then(|mut file| {
            std::io::copy(&mut (&mut file).take(self.offset.min(MOST_BYTES)), &mut std::io::sink())?;
            file.take(self.limit.unwrap_or(most).min(most)).read_to_end(&mut bytes)
        });
        Some(outcome.and_then(|len| {
            if len as u64 > MOST_BYTES { Err(std::io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
        }))
    }
}

impl Preprocessor<'_> {
    pub(super) fn embed(&mut self, hash: Token) -> Result<(), Diagnostic> {
        let name = self.header_name()?;
        let request = self.embed_request(&name, TokenKind::EndOfLine)?;
        if let Some(unknown) = request.unknown {
            return Err(msg::malformed_embed(format_args!("'{}' is not one of its parameters", self.text(unknown)))
                .at(unknown.loc));
        }
        let bytes = match request.read(MOST_BYTES + 1) {
            Some(Ok(bytes)) => bytes,
            failure => {
                let unreadable =
                    failure.and_then(Result::err).map(|error| msg::unreadable_file(name.path.display(), error));
                self.stop(unreadable.unwrap_or_else(|| msg::file_not_found(name.path.display())).at(name.span));
                return Ok(());
            }
        };
        self.finish_directive();
        self.headers.dependencies.extend(request.path.map(|path| Dependency {
            path,
            is_system: false,
            depth: self.includers.len(),
        }));
        let mut tokens = if bytes.is_empty() {
            request.if_empty
        } else {
            [request.prefix, self.byte_tokens(&bytes, hash.loc), request.suffix].concat()
        };
        if let Some(first) = tokens.first_mut() {
            *first = first.spaced_like(hash);
        }
        self.pending.extend(tokens.into_iter().rev());
        Ok(())
    }

    /// The first and last bytes are always numbers of their own, since an operator beside the list may take them.
    fn byte_tokens(&mut self, bytes: &[u8], loc: Loc) -> Vec<Token> {
        let mut number = |byte: &u8| self.make_token(TokenKind::Number, byte.to_string().as_bytes(), loc);
        let values = match bytes {
            [first, inner @ .., last] if bytes.len() > MOST_SEPARATE_BYTES => {
                let (first, last) = (number(first), number(last));
                vec![first, self.make_token(TokenKind::Embed, inner, loc), last]
            }
            _ => bytes.iter().map(number).collect(),
        };
        values.into_iter().flat_map(|value| [Token::new(TokenKind::Comma, Symbol::EMPTY, loc), value]).skip(1).collect()
    }

    /// After its opening parenthesis: 0 if not found, 1 if found, 2 if empty.
    pub(super) fn has_embed(&mut self) -> Result<u32, Diagnostic> {
        self.file_queries.push(self.frame.lexer.loc());
        let name = self.header_name()?;
        let request = self.embed_request(&name, TokenKind::RightParen)?;
        Ok(match request.read(1) {
            Some(Ok(bytes)) if request.unknown.is_none() => 2 - bytes.len() as u32,
            _ => 0,
        })
    }

    fn embed_request(&mut self, name: &HeaderName, end: TokenKind) -> Result<Request, Diagnostic> {
        let beside = (!name.angled || name.path.is_absolute()).then(|| self.current_folder());
        let folders = beside.into_iter().chain(self.env.options.embed_directories.iter().map(PathBuf::as_path));
        let path = folders.map(|folder| folder.join(&name.path)).find(|path| path.exists() && !path.is_dir());
        let mut request = Request { path, ..Request::default() };
        loop {
            let (mut token, mut parameter) = (self.expanded(), String::new());
            if token.kind == end {
                return Ok(request);
            }
            let first = token;
            while matches!(token.kind, TokenKind::Identifier | TokenKind::Colon | TokenKind::ColonColon) {
                parameter += self.text(token).trim_matches('_');
                token = self.expanded();
            }
            match (parameter.as_str(), token.kind) {
                ("", _) => return Err(msg::malformed_embed("a parameter's name must come here").at(token.loc)),
                ("limit", TokenKind::LeftParen) => request.limit = Some(self.embed_count(first)?),
                ("clang::offset" | "gnu::offset", TokenKind::LeftParen) => request.offset = self.embed_count(first)?,
                ("prefix", TokenKind::LeftParen) => request.prefix = self.balanced_tokens(first)?,
                ("suffix", TokenKind::LeftParen) => request.suffix = self.balanced_tokens(first)?,
                ("if_empty", TokenKind::LeftParen) => request.if_empty = self.balanced_tokens(first)?,
                (_, kind) => {
                    request.unknown = Some(first);
                    if kind == TokenKind::LeftParen { drop(self.balanced_tokens(first)?) } else { self.put_back(token) }
                }
            }
        }
    }

    fn embed_count(&mut self, parameter: Token) -> Result<u64, Diagnostic> {
        let value = self.evaluate_up_to(TokenKind::RightParen)?;
        if value.bits < 0 && !value.unsigned {
            return Err(msg::malformed_embed("a count cannot be negative").at(parameter.loc));
        }
        Ok(value.bits as u64)
    }

    /// The tokens after an opening parenthesis, up to its partner.
    pub(super) fn balanced_tokens(&mut self, owner: Token) -> Result<Vec<Token>, Diagnostic> {
        let (mut tokens, mut depth) = (Vec::new(), 0u32);
        loop {
            let token = self.unexpanded();
            match token.kind {
                TokenKind::RightParen if depth == 0 => return Ok(tokens),
                TokenKind::RightParen => depth -= 1,
                TokenKind::LeftParen => depth += 1,
                TokenKind::EndOfLine | TokenKind::EndOfFile => {
                    self.put_back(token);
                    return Err(msg::unterminated_macro_call(self.text(owner)).at(owner.loc));
                }
                _ => {}
            }
            tokens.push(token);
        }
    }
}
