//! `--emit`: runs the phases as far as the chosen form needs, and keeps what each of them gives.

use super::compile::Compilation;
use super::error::Result;
use super::faults;
use super::invocation::Invocation;
use crate::source::Names;
use crate::{attrs, flow, lower, syntax};

pub fn emit(compilation: &mut Compilation, text: Vec<u8>) -> Result<Vec<u8>> {
    let Invocation { target, dialect, lower: options, .. } = compilation.session.invocation;
    compilation.timeline.begin("parsing");
    let mut names = Names::default();
    let ast = compilation.with_preprocessor(text, &mut names, syntax::parse)?;
    let (sources, diagnostics) = (&compilation.sources, &compilation.diagnostics);
    compilation.timeline.begin("checking");
    let attributes =
        faults::with_sources(sources, || attrs::analyze(&ast, &mut names, sources, target, dialect, diagnostics));
    compilation.timeline.begin("lowering");
    let mut module = faults::with_sources(sources, || lower::lower(&attributes, sources, options, diagnostics));
    flow::check(&module, diagnostics);
    Ok(if compilation.has_failed() { Vec::new() } else { compilation.cleaned(&mut module).to_string().into_bytes() })
}
