//! Macros whose replacement is computed: `__LINE__`, `__has_include` and their kin.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::define::{Macro, MacroKind};
use super::{Preprocessor, Query};
use crate::diagnostics::{Diagnostic, is_known_warning, messages as msg};
use crate::lex::{Token, TokenKind, quoted};
use crate::source::{Loc, Symbol, remap_path};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dynamic {
    Line,
    File,
    FileName,
    BaseFile,
    IncludeLevel,
    Counter,
    Date,
    Time,
    Timestamp,
    Pragma,
    HasInclude {
        next: bool,
    },
    HasEmbed,
    HasWarning,
    Has(Query),
    /// Asks about something that kilncc has none of.
    HasNone,
    IsIdentifier,
    /// Asks whether the argument is one of the parts of the target triple.
    IsTargetPart,
}

impl Dynamic {
    pub fn takes_operand(self) -> bool {
        use Dynamic::*;
        !matches!(self, Line | File | FileName | BaseFile | IncludeLevel | Counter | Date | Time | Timestamp)
    }
}

const DYNAMIC_MACROS: &[(&str, Dynamic)] = &[
    ("__LINE__", Dynamic::Line),
    ("__FILE__", Dynamic::File),
    ("__FILE_NAME__", Dynamic::FileName),
    ("__BASE_FILE__", Dynamic::BaseFile),
    ("__INCLUDE_LEVEL__", Dynamic::IncludeLevel),
    ("__COUNTER__", Dynamic::Counter),
    ("__DATE__", Dynamic::Date),
    ("__TIME__", Dynamic::Time),
    ("__TIMESTAMP__", Dynamic::Timestamp),
    ("_Pragma", Dynamic::Pragma),
    ("__has_include", Dynamic::HasInclude { next: false }),
    ("__has_include_next", Dynamic::HasInclude { next: true }),
    ("__has_embed", Dynamic::HasEmbed),
    ("__has_warning", Dynamic::HasWarning),
    ("__has_builtin", Dynamic::Has(Query::Builtin)),
    ("__has_constexpr_builtin", Dynamic::Has(Query::ConstantBuiltin)),
    ("__has_attribute", Dynamic::Has(Query::Attribute)),
    ("__has_c_attribute", Dynamic::Has(Query::StandardAttribute)),
    ("__has_feature", Dynamic::Has(Query::Feature)),
    ("__has_extension", Dynamic::Has(Query::Extension)),
    ("__has_declspec_attribute", Dynamic::HasNone),
    ("__building_module", Dynamic::HasNone),
    ("__is_identifier", Dynamic::IsIdentifier),
    ("__is_target_arch", Dynamic::IsTargetPart),
    ("__is_target_vendor", Dynamic::IsTargetPart),
    ("__is_target_os", Dynamic::IsTargetPart),
    ("__is_target_environment", Dynamic::IsTargetPart),
];

impl Preprocessor<'_> {
    pub(super) fn define_dynamic_macros(&mut self) {
        for &(name, dynamic) in DYNAMIC_MACROS {
            let name = self.env.names.intern(name.as_bytes());
            self.add_macro(
                name,
                Macro {
                    kind: MacroKind::Dynamic(dynamic),
                    loc: Loc::default(),
                    parameters: 0..0,
                    body: 0..0,
                    is_plain: true,
                    is_used: false,
                },
            );
        }
    }

    /// Returns false if the name stays as it is.
    pub(super) fn expand_dynamic(&mut self, name: Token, dynamic: Dynamic) -> bool {
        // In an argument, `_Pragma` waits for the rescan, which puts it where the body wants it.
        if dynamic == Dynamic::Pragma && (self.argument_depth > 0 || self.frame.lexer.in_directive) {
            return false;
        }
        let replacement = match dynamic {
            Dynamic::Pragma => self.pragma_operator(name).map(|()| None),
            _ => self.dynamic_value(name, dynamic).map(Some),
        };
        let replacement = replacement.unwrap_or_else(|diagnostic| {
            self.report(diagnostic.span, diagnostic.message);
            (dynamic != Dynamic::Pragma).then(|| b"0".to_vec())
        });
        match replacement {
            Some(text) => {
                let token = self.make_token(
                    if text[0] == b'"' { TokenKind::String } else { TokenKind::Number },
                    &text,
                    name.loc,
                );
                self.pending.push(token.spaced_like(name));
            }
            None => self.owed_spacing = name.flags & crate::lex::TokenFlags::SPACING,
        }
        true
    }

    fn dynamic_value(&mut self, name: Token, dynamic: Dynamic) -> Result<Vec<u8>, Diagnostic> {
        let (sources, options) = (&*self.env.sources, self.env.options);
        let string = |path: &Path| Ok(quoted::quote(remap_path(path, &options.prefix_map).as_os_str().as_bytes()));
        if matches!(dynamic, Dynamic::Date | Dynamic::Time | Dynamic::Timestamp) {
            self.report(name.loc, msg::time_in_output(self.text(name)));
        }
        let number = match dynamic {
            Dynamic::File => return string(sources.position(name.loc).path),
            Dynamic::FileName => {
                return string(sources.position(name.loc).path.file_name().unwrap_or_default().as_ref());
            }
            Dynamic::BaseFile => return string(sources.source_name()),
            Dynamic::Date => return Ok(self.moment(None, "%b %e %Y")),
            Dynamic::Time => return Ok(self.moment(None, "%H:%M:%S")),
            Dynamic::Timestamp => {
                let modified = sources.file(self.frame.file).path.metadata().and_then(|metadata| metadata.modified());
                return Ok(self.moment(modified.ok().and_then(|time| time.try_into().ok()), "%a %b %e %H:%M:%S %Y"));
            }
            Dynamic::Line => sources.position(sources.file_end_loc(name.loc)).line,
            Dynamic::IncludeLevel => self.includers.len().max(sources.includers(name.loc).count()) as u32,
            Dynamic::Counter => {
                self.counter = self.counter.wrapping_add(1);
                self.counter.wrapping_sub(1)
            }
            _ if !self.take_left_paren() => return Err(msg::operand_expected(self.text(name)).at(name.loc)),
            Dynamic::HasInclude { next } => self.has_include(name, next)?.into(),
            Dynamic::HasEmbed => self.has_embed()?,
            _ => self.answer(name, dynamic)?,
        };
        Ok(number.to_string().into_bytes())
    }

    /// The time of translation is taken once, so that every use agrees.
    fn moment(&self, time: Option<Timestamp>, format: &str) -> Vec<u8> {
        static START: std::sync::OnceLock<Timestamp> = std::sync::OnceLock::new();
        let zoned = match self.env.options.source_date.and_then(|seconds| Timestamp::from_second(seconds).ok()) {
            Some(fixed) => fixed.to_zoned(TimeZone::UTC),
            None => time.unwrap_or_else(|| *START.get_or_init(Timestamp::now)).to_zoned(TimeZone::system()),
        };
        format!("\"{}\"", zoned.strftime(format)).into_bytes()
    }

    fn has_include(&mut self, operator: Token, next: bool) -> Result<bool, Diagnostic> {
        self.file_queries.push(self.frame.lexer.loc());
        let name = self.header_name()?;
        let close = self.expanded();
        if close.kind != TokenKind::RightParen {
            self.put_back(close);
            return Err(msg::operand_expected(self.text(operator)).at(close.loc));
        }
        Ok(matches!(self.find_header(&name, next), Ok(Some(_))))
    }

    fn answer(&mut self, operator: Token, dynamic: Dynamic) -> Result<u32, Diagnostic> {
        let mut tokens = self.balanced_tokens(operator)?;
        if matches!(dynamic, Dynamic::Has(Query::Attribute | Query::StandardAttribute)) {
            tokens = self.expand_tokens(&tokens);
        }
        let operand: String = tokens.into_iter().map(|token| self.text(token)).collect();
        if operand.is_empty() {
            return Err(msg::operand_expected(self.text(operator)).at(operator.loc));
        }
        let ask = |query| (self.env.answer)(query, &operand, self.env.dialect, self.env.target);
        Ok(match dynamic {
            Dynamic::Has(query) => ask(query),
            Dynamic::IsIdentifier => 1 - ask(Query::Keyword),
            Dynamic::HasWarning => operand.trim_matches('"').strip_prefix("-W").is_some_and(is_known_warning).into(),
            Dynamic::IsTargetPart => self.env.target.triple.split('-').any(|part| part == operand).into(),
            _ => 0,
        })
    }

    /// Expands `tokens` apart from what follows them.
    pub(super) fn expand_tokens(&mut self, tokens: &[Token]) -> Vec<Token> {
        self.pending.push(Token::new(
            TokenKind::EndOfLine,
            Symbol::EMPTY,
            tokens.last().map_or(Loc::default(), |last| last.loc),
        ));
        self.pending.extend(tokens.iter().rev());
        self.argument_depth += 1;
        let is_inside = |token: &Token| !matches!(token.kind, TokenKind::EndOfLine | TokenKind::EndOfFile);
        let expanded =
            crate::source::with_stack(|| std::iter::from_fn(|| Some(self.expanded()).filter(is_inside)).collect());
        self.argument_depth -= 1;
        expanded
    }
}
