//! `--emit`: runs the phases as far as the chosen form needs, and hands what they make to `inspect`.

use std::mem;

use super::compile::Compilation;
use super::error::{Error, Result};
use super::invocation::Invocation;
use super::options::Emit;
use super::{faults, macros};
use crate::attrs::Attributes;
use crate::backend::{self, Output};
use crate::diagnostics::Diagnostics;
use crate::inspect::selection::{Pinned, Selection};
use crate::inspect::tree::Tree;
use crate::inspect::{c, cfg, code, liveness, llvm, page, tokens};
use crate::source::{Names, Span};
use crate::syntax::ast::Ast;
use crate::{attrs, ir, lower, syntax};

/// After errors in the source, the result is empty.
pub fn emit(compilation: &mut Compilation, text: Vec<u8>) -> Result<Vec<u8>> {
    let invocation = compilation.session.invocation;
    let Invocation { target, dialect, long, .. } = invocation;
    let form = long.emit.expect("only --emit stops after lowering");
    if form == Emit::Tokens {
        return emit_tokens(compilation, text);
    }
    compilation.timeline.begin("parsing");
    let mut names = Names::default();
    let ast = compilation.with_preprocessor(text, &mut names, syntax::parse)?;
    if form == Emit::Ast {
        let Some(selection) = select(compilation, &ast, &names)? else { return Ok(Vec::new()) };
        let tree = Tree::new(&ast, &names, dialect, selection.home(&compilation.sources));
        return Ok(tree.print(&selection, None).into_bytes());
    }
    compilation.timeline.begin("checking");
    let (sources, diagnostics) = (&compilation.sources, &compilation.diagnostics);
    let mut unsilenced = Vec::new();
    if form == Emit::C {
        // The tree has no diagnostic pragmas. A check without them shows which of them the program cannot do without.
        let plain = Diagnostics::new(invocation.reporting.policy.clone());
        faults::with_sources(sources, || drop(attrs::analyze(&ast, &mut names, sources, target, dialect, &plain)));
        unsilenced = plain.take(sources);
    }
    let attributes =
        faults::with_sources(sources, || attrs::analyze(&ast, &mut names, sources, target, dialect, diagnostics));
    let Some(selection) = select(compilation, &ast, attributes.names)? else { return Ok(Vec::new()) };
    match form {
        Emit::Attrs => {
            let tree = Tree::new(&ast, attributes.names, dialect, selection.home(&compilation.sources));
            Ok(tree.print(&selection, Some(&attributes)).into_bytes())
        }
        Emit::C => {
            let given = String::from_utf8_lossy(&invocation.preprocess.command_line);
            Ok(c::print(&attributes, &selection, &(macros::predefined(invocation, dialect) + &given), &unsilenced))
        }
        _ => Ok(emit_code(compilation, form, attributes, &selection).into_bytes()),
    }
}

/// `None` after errors in the source.
fn select(compilation: &mut Compilation, ast: &Ast, names: &Names) -> Result<Option<Selection>> {
    if compilation.has_failed() {
        return Ok(None);
    }
    let function = compilation.session.invocation.long.function.as_deref();
    Selection::of(ast, names, &compilation.sources, function).map(Some).map_err(|unknown| {
        let file = crate::inspect::Home::main_file(&compilation.sources).path();
        Error::new(format!("'{file}' defines no function '{}'", function.unwrap_or_default())).help(unknown.help)
    })
}

fn emit_tokens(compilation: &mut Compilation, text: Vec<u8>) -> Result<Vec<u8>> {
    let invocation = compilation.session.invocation;
    compilation.timeline.begin("preprocessing");
    let print = |compilation: &mut Compilation, text, within: Option<Span>| {
        compilation.with_preprocessor(text, &mut Names::default(), |tokens| tokens::print(tokens, within).into_bytes())
    };
    if invocation.long.function.is_none() {
        return print(compilation, text, None);
    }
    // Only the parser knows where a function is, and it keeps no tokens. A second reading gives the same locations.
    let mut names = Names::default();
    let ast = compilation.with_preprocessor(text.clone(), &mut names, syntax::parse)?;
    let Some(selection) = select(compilation, &ast, &names)? else { return Ok(Vec::new()) };
    let sources = mem::take(&mut compilation.sources);
    let diagnostics = mem::replace(&mut compilation.diagnostics, Diagnostics::new(invocation.reporting.policy.clone()));
    let printed = print(compilation, text, selection.definitions.first().map(|definition| definition.span));
    (compilation.sources, compilation.diagnostics) = (sources, diagnostics);
    printed
}

/// The forms that start from the IR.
fn emit_code(compilation: &mut Compilation, form: Emit, mut attributes: Attributes, selection: &Selection) -> String {
    let invocation = compilation.session.invocation;
    compilation.timeline.begin("lowering");
    let pinned = selection.pin(&mut attributes);
    let mut options = invocation.lower.clone();
    // The page ties assembly to lines in its own way.
    options.debug.take_if(|_| form == Emit::Html);
    let (sources, diagnostics) = (&compilation.sources, &compilation.diagnostics);
    let mut module = faults::with_sources(sources, || lower::lower(&attributes, sources, &options, diagnostics));
    compilation.check_flow(&attributes, &module);
    if compilation.has_failed() {
        return String::new();
    }
    compilation.cleaned(&mut module);
    if !selection.is_named {
        pinned.release(&mut module);
    }
    if form == Emit::Html {
        return emit_page(compilation, module, selection, &pinned);
    }
    let (functions, home) = (pinned.shown(selection, &module), selection.home(&compilation.sources));
    match form {
        Emit::Cfg => cfg::print(&module, &functions, home),
        Emit::Liveness => liveness::print(&module, &functions, home),
        Emit::Llvm => {
            let text = generate(compilation, &module, Output::LlvmText);
            let named = functions.first().filter(|_| selection.is_named);
            named.and_then(|shown| llvm::definition(&text, &module.globals[shown.id].name)).unwrap_or(text)
        }
        _ => code::print(&module, &functions, home, !selection.is_named),
    }
}

fn emit_page(compilation: &mut Compilation, mut module: ir::Module, selection: &Selection, pinned: &Pinned) -> String {
    let Invocation { target, dialect, backend: options, .. } = compilation.session.invocation;
    page::number_lines(&mut module, selection.home(&compilation.sources));
    let assembly = generate(compilation, &module, Output::Assembly);
    if compilation.has_failed() {
        return String::new();
    }
    compilation.timeline.begin("drawing");
    page::print(&page::Subject {
        module: &module,
        functions: &pinned.shown(selection, &module),
        is_whole_file: !selection.is_named,
        home: selection.home(&compilation.sources),
        dialect,
        assembly: &assembly,
        object_format: target.object_format,
        settings: format!("-{:?} · {}", options.level, target.name),
        diagnostics: &compilation.reported,
    })
}

/// The back end's text for the module, or nothing after an error.
fn generate(compilation: &Compilation, module: &ir::Module, output: Output) -> String {
    compilation.timeline.begin("generating code");
    let invocation = compilation.session.invocation;
    let options = backend::Options { output, lto: None, ..invocation.backend.clone() };
    let compiled = backend::compile(module, &invocation.target, &options, &compilation.session.pool, None);
    compiled.diagnostics.into_iter().for_each(|diagnostic| compilation.diagnostics.report(diagnostic));
    String::from_utf8_lossy(&compiled.bytes.unwrap_or_default()).into_owned()
}
