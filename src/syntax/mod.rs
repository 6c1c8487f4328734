//! Tokens to an immutable syntax tree. The grammar is `grammar/c.lalrpop`. Of meaning, this phase knows only which
//! names are typedef names.

pub mod ast;
mod builder;
mod errors;
mod float_pragmas;
mod implied;
mod keywords;
pub mod list;
pub mod loop_pragmas;
mod openmp;
mod pragmas;
pub mod print;
mod reader;
mod stream;
mod terminals;
mod typedefs;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic, unused)]
    grammar,
    "/parser.rs"
);

pub use implied::{Implied, ImpliedId, Origin, SectionKind, Subjects};
pub use keywords::is_keyword;
pub use pragmas::{Pragma, Visibility};

use std::sync::mpsc;
use std::thread;

use crate::preprocess::Preprocessor;
use crate::source::Names;
use ast::Ast;
use builder::Builder;
use reader::{Batch, Reader};

/// The typedef names that every translation unit starts with.
pub const PREDECLARED_TYPES: [&str; 3] = ["__builtin_va_list", "__int128_t", "__uint128_t"];

/// The name of the second thread. A panic in it goes on in the first.
pub const PARSER_THREAD: &str = "parser";

/// Parses a whole translation unit. Errors are reported, and leave `Error` nodes in the tree.
pub fn parse(preprocessor: &mut Preprocessor) -> Ast {
    parse_by(preprocessor, |builder, reader| run_parser(builder, reader))
}

/// Does the same with a second thread, which parses while this one preprocesses.
pub fn parse_on_two_threads(preprocessor: &mut Preprocessor) -> Ast {
    const MOST_WAITING_BATCHES: usize = 32;
    parse_by(preprocessor, |builder, reader| {
        let (sender, receiver) = mpsc::sync_channel(MOST_WAITING_BATCHES);
        let lent = &mut *builder;
        let parsed = thread::scope(|scope| {
            let parser = thread::Builder::new()
                .name(PARSER_THREAD.into())
                .spawn_scoped(scope, || run_parser(lent, &mut receiver.into_iter()));
            let parser = parser.ok()?;
            reader.for_each(move |batch| _ = sender.send(batch));
            Some(parser.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        parsed.unwrap_or_else(|| run_parser(builder, reader))
    })
}

/// Takes all the batches, so that the preprocessor reports the same on either thread. Tells whether it gave up.
fn run_parser(builder: &mut Builder, batches: &mut dyn Iterator<Item = Batch>) -> bool {
    let mut stream = stream::Stream::new(batches, builder);
    if let Err(error) = grammar::TranslationUnitParser::new().parse(builder, &mut stream) {
        builder.note_error(error);
    }
    let has_given_up = stream.has_given_up;
    batches.for_each(drop);
    has_given_up
}

fn parse_by(preprocessor: &mut Preprocessor, run: impl FnOnce(&mut Builder, &mut Reader) -> bool) -> Ast {
    let mut builder = Builder::new(preprocessor.env.names);
    let mut reader = Reader::new(preprocessor);
    let has_given_up = run(&mut builder, &mut reader);
    let pragmas = reader.pragmas;
    // Input that a fatal error cut short ends in the middle of something, which is no news.
    let (cut_short, env) = (has_given_up || preprocessor.stopped, &preprocessor.env);
    errors::report(builder.take_errors(), cut_short, env.names, env.sources, env.diagnostics);
    let mut ast = builder.into_ast();
    ast.pragmas = pragmas.recorded;
    ast.loop_options = pragmas.loop_options;
    ast.implied = pragmas.implications.sets;
    ast.skipped_names.extend(&preprocessor.misused_macros);
    ast
}

/// An attribute's or keyword's name without the double underscores that may surround it.
pub fn bare_name(names: &Names, name: crate::source::Symbol) -> &str {
    let text = std::str::from_utf8(names.bytes(name)).unwrap_or_default();
    text.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or(text)
}
