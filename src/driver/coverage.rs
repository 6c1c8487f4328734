//! Plans the counters of the source's regions, for a compile that writes or reads a profile of them.

use std::mem::{self, discriminant};
use std::path::PathBuf;

use super::error::{Error, Result};
use super::invocation::{Invocation, working_directory};
use super::profiles;
use crate::attrs::{self, Attributes};
use crate::coverage::{self, Counters, Paths, Reading};
use crate::diagnostics::{Diagnostics, Policy};
use crate::preprocess::{self, Environment, Preprocessor};
use crate::source::{Names, SourceMap};
use crate::syntax::ast::Ast;
use crate::{ir, lower, syntax};

/// What the preprocessor was started with.
pub struct Source {
    pub name: PathBuf,
    pub text: Vec<u8>,
    pub options: preprocess::Options,
}

/// Lowers a unit, with counters if it needs them. With a `source`, they get a map.
pub fn lower(
    invocation: &Invocation,
    attributes: &Attributes,
    sources: &SourceMap,
    diagnostics: &Diagnostics,
    source: Option<Source>,
) -> Result<ir::Module> {
    let planned = if diagnostics.error_count() == 0 { plan(invocation, attributes, sources, source)? } else { None };
    let Some((counters, coverage)) = planned else {
        let mut module = lower::lower(attributes, sources, &invocation.lower, diagnostics);
        invocation.profiles.filter.apply(&mut module, sources)?;
        return Ok(module);
    };
    let options = lower::Options { counters: Some(counters), ..invocation.lower.clone() };
    Ok(ir::Module { coverage: Some(coverage), ..lower::lower(attributes, sources, &options, diagnostics) })
}

fn plan(
    invocation: &Invocation,
    attributes: &Attributes,
    sources: &SourceMap,
    source: Option<Source>,
) -> Result<Option<(Counters, ir::Coverage)>> {
    match source {
        Some(source) => with_map(invocation, attributes, sources, source).map(Some),
        None => {
            let is_read = profiles::to_use(invocation)?.is_some_and(|profile| profile.counts_regions);
            let is_written = invocation.backend.profiling.counts_regions;
            Ok((is_read || is_written).then(|| coverage::plan(attributes, sources, None)))
        }
    }
}

/// A map needs to know where in a macro each argument is used, and messages and debuggers where it is written. A token
/// has one location, so the source is read again.
fn with_map(
    invocation: &Invocation,
    attributes: &Attributes,
    sources: &SourceMap,
    Source { name, text, mut options }: Source,
) -> Result<(Counters, ir::Coverage)> {
    options.for_coverage = true;
    let mut second_sources = SourceMap::default();
    let environment = Environment {
        options: &options,
        dialect: &invocation.dialect,
        target: &invocation.target,
        diagnostics: &Diagnostics::new(Policy::default()),
        sources: &mut second_sources,
        names: &mut Names::default(),
        answer: attrs::answer,
    };
    let mut preprocessor = Preprocessor::new(environment, name.clone(), text).map_err(|it| Error::new(it.text))?;
    let ast = syntax::parse(&mut preprocessor);
    let skipped = mem::take(&mut preprocessor.skipped_groups);
    drop(preprocessor);
    if !have_same_shape(&ast, attributes.ast) {
        let help = "a header has changed, or '__LINE__' in a macro's argument decides the syntax".to_owned();
        return Err(Error::new(format!("'{}' reads differently for its coverage map", name.display())).help(help));
    }

    let profiles = &invocation.profiles;
    let directory = profiles.directory.clone().unwrap_or_else(working_directory);
    let paths = Paths { directory, prefix_map: profiles.prefix_map.clone() };
    let reading = Reading { ast: &ast, sources: &second_sources, skipped: &skipped };
    Ok(coverage::plan(attributes, sources, Some((reading, &paths))))
}

fn have_same_shape(one: &Ast, other: &Ast) -> bool {
    let expressions = |ast: &Ast| ast.exprs.values().map(|expr| discriminant(&expr.kind)).collect::<Vec<_>>();
    let statements = |ast: &Ast| ast.stmts.values().map(|stmt| discriminant(&stmt.kind)).collect::<Vec<_>>();
    expressions(one) == expressions(other) && statements(one) == statements(other)
}
