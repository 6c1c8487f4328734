//! What all the jobs of one run share, and the running of a plan: files in parallel, their messages in order.

use std::collections::BTreeMap;
use std::env;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Mutex;

use super::cache::Cache;
use super::compile::{self, Outcome};
use super::delivery::{self, Change};
use super::error::{Error, Result};
use super::invocation::{Input, Invocation};
use super::jobserver::Jobserver;
use super::overwriting::{FailedSource, Guard};
use super::plan::Plan;
use super::progress::Progress;
use super::workers::Pool;
use super::{compile_commands, linker, output, probes, search, side_outputs};
use crate::backend::{self, Workers};
use crate::diagnostics::{
    Diagnostic, Diagnostics, Document, Renderer, Severity, Warning, known_warning_names, messages, suggest,
};
use crate::lex::{Syntax, scan};
use crate::link::Toolchain;
use crate::preprocess;
use crate::source::{Loc, SourceMap, Span};

const DEFAULT_ERROR_LIMIT: usize = 20;

pub struct Session<'a> {
    pub invocation: &'a Invocation,
    pub toolchain: Toolchain<'a>,
    /// The invocation's, with the search path filled in.
    pub preprocess: preprocess::Options,
    pub pool: Pool,
    pub cache: Option<Cache>,
    pub progress: Progress,
    document: Document,
}

impl<'a> Session<'a> {
    pub fn new(invocation: &'a Invocation, jobserver: Jobserver) -> Result<Session<'a>> {
        linker::check_options(invocation)?;
        let resources = invocation.resources.as_deref().unwrap_or(Path::new(backend::RESOURCE_DIRECTORY));
        let Invocation { target, sysroot, link, prefixes, .. } = invocation;
        let toolchain = Toolchain::new(target, sysroot.as_deref(), &link.roots, prefixes, resources);
        let mut preprocess = invocation.preprocess.clone();
        search::fill_in(&mut preprocess, &invocation.search, &toolchain);
        let llvm_options = invocation.all_llvm_options();
        if !llvm_options.is_empty() {
            backend::set_llvm_options(&llvm_options).map_err(|text| Error::new(text).in_option("-mllvm"))?;
        }
        let long = &invocation.long;
        let open_cache = |folder| Cache::open(folder, long.cache_size, &invocation.llvm_options);
        let cache = long.cache_dir.as_deref().map(open_cache).transpose()?;
        if long.cache_stats && cache.is_none() {
            return Err("'--cache-stats' needs '--cache-dir=<dir>' or KILNCC_CACHE_DIR".into());
        }
        Ok(Session {
            invocation,
            toolchain,
            preprocess,
            pool: Pool::new(long.jobs, jobserver),
            cache,
            progress: Progress::new(),
            document: Document::default(),
        })
    }

    pub fn render(&self, diagnostics: &[(Severity, Diagnostic)], sources: &SourceMap) -> String {
        let reporting = &self.invocation.reporting;
        let suits_color = || {
            io::stderr().is_terminal()
                && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                && env::var_os("TERM").is_some_and(|term| term != "dumb")
        };
        let renderer = Renderer {
            sources,
            format: reporting.format,
            layout: reporting.layout,
            color: reporting.color.unwrap_or_else(suits_color),
            error_limit: reporting.error_limit.unwrap_or(DEFAULT_ERROR_LIMIT),
            token_len: |text| scan(&[text, b"\n"].concat(), Syntax::WIDEST).len.min(text.len()),
        };
        if !reporting.format.is_document() {
            return renderer.render(diagnostics);
        }
        // Complaints about the command line have no file, and come first.
        let placed = diagnostics.iter().any(|(_, diagnostic)| diagnostic.loc.is_known());
        let main_file = placed.then(|| &sources.file(sources.locate(Loc::MAIN_FILE_START).0).path);
        let is_main = |input: &Input| matches!(input, Input::File(path, _) if Some(path) == main_file);
        self.document.add(
            self.invocation.inputs.iter().position(is_main).map_or(0, |at| at + 1),
            &renderer,
            diagnostics,
        );
        String::new()
    }

    /// Reports unknown warnings and missing folders. Returns false if `-Werror` makes them errors.
    pub fn report_unknown_warnings(&self) -> bool {
        let reporting = &self.invocation.reporting;
        let checks_folders = reporting.policy.severity(Warning::MissingIncludeDirs).is_some();
        if reporting.unknown_warnings.is_empty() && !checks_folders {
            return true;
        }
        let (diagnostics, sources) = (Diagnostics::new(reporting.policy.clone()), SourceMap::default());
        for name in &reporting.unknown_warnings {
            let option = format!("-W{name}");
            let help = suggest(&option, known_warning_names().map(|known| format!("-W{known}")));
            diagnostics.report(messages::unknown_warning(name).at(Span::default()).help(help));
        }
        for folder in
            self.invocation.search.user.iter().filter(|folder| !self.toolchain.expand_sysroot(folder).exists())
        {
            diagnostics.report(messages::missing_include_directory(folder.display()).at(Span::default()));
        }
        let reported = diagnostics.take(&sources);
        if !reported.is_empty() {
            output::to_stderr(self.render(&reported, &sources));
        }
        reported.iter().all(|(severity, _)| *severity != Severity::Error)
    }

    /// Returns false if errors have been printed.
    pub fn carry_out(&self, plan: &Plan) -> Result<bool> {
        let invocation = self.invocation;
        let mut guard = Guard::new(plan, self);
        guard.check_plan()?;
        if !invocation.reporting.quiet_about_unused_inputs && !invocation.reporting.policy.silent {
            for path in &plan.unused {
                output::to_stderr(format!(
                    "kilncc: warning: '{}' is unused, as work stops before it is needed\n",
                    path.display()
                ));
            }
        }
        if invocation.verbose || invocation.dry_run {
            output::to_stderr(probes::describe_jobs(plan, self));
        }
        let mut done =
            if invocation.dry_run { Queue::default() } else { self.progress.show_during(|| self.compile_all(plan)) };
        guard.failed_sources = done.failed_sources;
        done.changes.push(compile_commands::write(plan, invocation)?.into_iter().collect());
        let succeeded = delivery::deliver(done.changes, &guard) && !done.failed;
        let Some(link) = &plan.link else { return Ok(succeeded) };
        guard.check_link()?;
        if !succeeded && !guard.is_named_by_failed_source(&link.output) {
            output::remove_stale(&link.output);
        }
        Ok(succeeded && linker::run(link, self)?)
    }

    fn compile_all(&self, plan: &Plan) -> Queue {
        let queue = Mutex::new(Queue::default());
        self.progress.add_work(plan.jobs.len());
        self.pool.run(plan.jobs.len(), &|index| {
            let outcome = compile::run(&plan.jobs[index], plan, self);
            self.progress.advance();
            self.progress.hide_during(|| queue.lock().expect("a panic ends the process").add(index, outcome));
        });
        queue.into_inner().expect("a panic ends the process")
    }

    /// Trims the cache, and prints its statistics and the run's times if they were asked for.
    pub fn finish(&self) -> Result {
        if self.invocation.side_outputs.prints_times {
            output::to_stderr(side_outputs::times());
        }
        let Some(cache) = &self.cache else { return Ok(()) };
        cache.close();
        match (self.invocation.long.cache_stats, self.invocation.inputs.is_empty()) {
            (true, true) => output::to_stdout(cache.statistics(false).as_bytes())?,
            (true, false) => output::to_stderr(cache.statistics(true)),
            (false, _) => {}
        }
        Ok(())
    }
}

/// However a run ends, a tool that asked for a document gets exactly one.
impl Drop for Session<'_> {
    fn drop(&mut self) {
        let format = self.invocation.reporting.format;
        if format.is_document() && self.invocation.probe.is_none() {
            output::to_stderr(self.document.finish(format));
        }
    }
}

/// Holds each job's text back until that of all earlier jobs has been printed.
#[derive(Default)]
struct Queue {
    waiting: BTreeMap<usize, Outcome>,
    next: usize,
    failed: bool,
    /// Each job's, in order.
    changes: Vec<Vec<Change>>,
    failed_sources: Vec<FailedSource>,
}

impl Queue {
    fn add(&mut self, index: usize, outcome: Outcome) {
        self.waiting.insert(index, outcome);
        while let Some(outcome) = self.waiting.remove(&self.next) {
            self.next += 1;
            self.failed |= outcome.failed;
            self.changes.push(outcome.changes);
            self.failed_sources.extend(outcome.failed_source);
            output::to_stderr(&outcome.stderr);
            if let Err(error) = output::to_stdout(&outcome.stdout) {
                output::to_stderr(error.to_string());
                self.failed = true;
            }
        }
    }
}
