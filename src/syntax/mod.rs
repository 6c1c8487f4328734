//! Tokens to an immutable syntax tree. The grammar is `grammar/c.lalrpop`. Of meaning, this phase knows only which
//! names are typedef names.

pub mod ast;
mod builder;
mod errors;
mod keywords;
pub mod list;
mod pragmas;
pub mod print;
mod stream;
mod terminals;
mod typedefs;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic, unused)]
    grammar,
    "/c.rs"
);

pub use keywords::is_keyword;
pub use pragmas::{Pragma, Visibility};

use crate::preprocess::Preprocessor;
use crate::source::Names;
use ast::Ast;
use builder::Builder;

/// The typedef names that every translation unit starts with.
pub const PREDECLARED_TYPES: [&str; 3] = ["__builtin_va_list", "__int128_t", "__uint128_t"];

/// Parses a whole translation unit. Errors are reported, and leave `Error` nodes in the tree.
pub fn parse(preprocessor: &mut Preprocessor) -> Ast {
    let builder = Builder::new(preprocessor.env.names);
    let mut stream = stream::Stream::new(preprocessor, &builder);
    if let Err(error) = grammar::TranslationUnitParser::new().parse(&builder, &mut stream) {
        builder.note_error(error);
    }
    let errors = builder.take_errors();
    // Input that a fatal error cut short ends in the middle of something, which is no news.
    let cut_short = preprocessor.stopped;
    let env = &preprocessor.env;
    errors::report(errors, cut_short, env.names, env.sources, env.diagnostics);
    let mut ast = builder.into_ast();
    ast.skipped_names.extend(&preprocessor.misused_macros);
    ast
}

/// An attribute's or keyword's name without the double underscores that may surround it.
pub fn bare_name(names: &Names, name: crate::source::Symbol) -> &str {
    let text = std::str::from_utf8(names.bytes(name)).unwrap_or_default();
    text.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or(text)
}
