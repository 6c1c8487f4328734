//! Takes one source file through the phases, as far as its job says.

mod side_files;

use std::io::{self, Read};
use std::path::{self, Path, PathBuf};
use std::sync::Arc;
use std::{env, fs, mem, ptr};

use super::delivery::Change;
use super::error::{Error, Result};
use super::invocation::{Invocation, Stage};
use super::overwriting::{self, FailedSource};
use super::plan::{Job, Language, Plan};
use super::session::Session;
use super::timing::Timeline;
use super::unit_workers::UnitWorkers;
use super::{
    coverage, dependencies, embedded_assembly, faults, inspect, macros, object_notes, output, profiles, script, search,
    working_directory,
};
use crate::backend::hooks::{self, Failure};
use crate::backend::{self, UnitCache, Workers};
use crate::diagnostics::{Diagnostic, Diagnostics, Format, Severity, messages};
use crate::dialect::Dialect;
use crate::preprocess::{self, Dependency, Environment, Preprocessor};
use crate::source::{self, Loc, Names, SourceMap};
use crate::target::ObjectFormat;
use crate::{attrs, flow, ir, lower, syntax};

/// What a job has to say. It is printed when the job's turn comes.
#[derive(Default)]
pub struct Outcome {
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub failed: bool,
    /// They wait until all the jobs have ended.
    pub changes: Vec<Change>,
    pub failed_source: Option<FailedSource>,
}

pub fn run(job: &Job, plan: &Plan, session: &Session) -> Outcome {
    let first_reader = plan.jobs.iter().find(|job| output::is_standard_stream(&job.source));
    let mut compilation = Compilation::new(job, session);
    compilation.is_input_spent = first_reader.is_some_and(|first| !ptr::eq(first, job));
    compilation.is_only_job = plan.jobs.len() == 1;
    let result = compilation.product().and_then(|product| compilation.deliver(product));
    compilation.conclude(result)
}

pub(super) struct Compilation<'a> {
    job: &'a Job,
    pub session: &'a Session<'a>,
    invocation: &'a Invocation,
    /// Standard input is for the first job that names it.
    is_input_spent: bool,
    /// The source, once it has been preprocessed.
    text: Option<Arc<Vec<u8>>>,
    /// Then the process is about to end, and freeing memory would be wasted time.
    is_only_job: bool,
    pub sources: SourceMap,
    pub diagnostics: Diagnostics,
    pub reported: Vec<(Severity, Diagnostic)>,
    headers: Vec<Dependency>,
    macro_history: Vec<source::MacroEvent>,
    pub timeline: Timeline,
    outcome: Outcome,
    /// How many of the outcome's first changes are made even if the job fails.
    lasting_changes: usize,
}

impl<'a> Compilation<'a> {
    fn new(job: &'a Job, session: &'a Session<'a>) -> Self {
        Compilation {
            job,
            session,
            invocation: session.invocation,
            is_input_spent: false,
            text: None,
            is_only_job: false,
            sources: SourceMap::default(),
            diagnostics: Diagnostics::new(session.invocation.reporting.policy.clone()),
            reported: Vec::new(),
            headers: Vec::new(),
            macro_history: Vec::new(),
            timeline: Timeline::new(&job.source),
            outcome: Outcome::default(),
            lasting_changes: 0,
        }
    }

    /// The bytes of the output. After errors in the source, they are empty or incomplete.
    fn product(&mut self) -> Result<Vec<u8>> {
        let mut text = self.read_source()?;
        script::blank_interpreter_line(&mut text, self.job.language);
        match self.job.language {
            _ if self.job.stage == Stage::Preprocess => self.preprocess(text),
            Language::Assembly => {
                let text = source::decode(text, None, false);
                self.assemble(text.map_err(|error| format!("'{}' {error}", self.source_name().display()))?)
            }
            Language::AssemblyWithDirectives => {
                let text = self.preprocess(text)?;
                self.save_temporary("s", &text)?;
                self.lasting_changes = self.outcome.changes.len();
                if self.has_failed() || self.job.stage < Stage::Assemble { Ok(Vec::new()) } else { self.assemble(text) }
            }
            _ if self.job.stage == Stage::Lower => inspect::emit(self, text),
            Language::C | Language::Header | Language::PreprocessedC => {
                let directory = working_directory::marked_in(&text, self.job.language, self.invocation);
                self.save_preprocessed(&text)?;
                let mut module = self.translate(text)?;
                if let Some((debug, directory)) = module.debug.as_mut().zip(directory) {
                    debug.options.directory = directory;
                }
                if let Some(debug) = &mut module.debug {
                    debug.set_macros(mem::take(&mut self.macro_history), &self.invocation.lower.prefix_map);
                }
                self.generate(module)
            }
        }
    }

    fn read_source(&self) -> Result<Vec<u8>> {
        /// A device may never end, and locations run out at this size.
        const LARGEST: u64 = 1 << 31;
        let read = || -> io::Result<Vec<u8>> {
            let (reader, size): (Box<dyn Read>, u64) = if output::is_standard_stream(&self.job.source) {
                (Box::new(io::stdin().take(if self.is_input_spent { 0 } else { LARGEST })), 0)
            } else {
                let file = fs::File::open(&self.job.source)?;
                let size = file.metadata()?.len();
                (Box::new(file), size)
            };
            let mut text = Vec::new();
            text.try_reserve(size.min(LARGEST) as usize + 1)?;
            reader.take(LARGEST).read_to_end(&mut text)?;
            if text.len() as u64 == LARGEST { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(text) }
        };
        read().map_err(|error| Error::io("read", &self.job.source, &error))
    }

    fn source_name(&self) -> PathBuf {
        if output::is_standard_stream(&self.job.source) { "<stdin>".into() } else { self.job.source.clone() }
    }

    fn preprocess_options(&self, dialect: &Dialect) -> preprocess::Options {
        let invocation = self.invocation;
        let mut options = self.session.preprocess.clone();
        options.predefined = macros::predefined(invocation, dialect);
        options.retarget = Some(|target, attribute| backend::with_attribute(target, attribute).ok());
        options.preprocessed |= self.job.language == Language::PreprocessedC;
        options.printing = self.job.stage == Stage::Preprocess || dialect.assembly;
        options.keeps_history = invocation.debug.describes_macros() && !options.printing;
        options.keep_comments &= self.job.stage == Stage::Preprocess;
        options.keep_definitions &= self.job.stage == Stage::Preprocess;
        options
    }

    /// Lets `consume` read the source's tokens, and notes the headers that were read for it.
    pub fn with_preprocessor<T>(
        &mut self,
        text: Vec<u8>,
        names: &mut Names,
        consume: impl FnOnce(&mut Preprocessor) -> T,
    ) -> Result<T> {
        let invocation = self.invocation;
        let is_assembly = self.job.language == Language::AssemblyWithDirectives;
        let dialect = Dialect { assembly: is_assembly, ..invocation.dialect.clone() };
        let options = self.preprocess_options(&dialect);
        if options.traditional && !is_assembly && self.job.stage != Stage::Preprocess {
            return Err("'-traditional-cpp' cannot compile C; use it with '-E'".into());
        }

        let name = self.source_name();
        let environment = Environment {
            options: &options,
            dialect: &dialect,
            target: &invocation.target,
            diagnostics: &self.diagnostics,
            sources: &mut self.sources,
            names,
            answer: attrs::answer,
        };
        let mut preprocessor =
            Preprocessor::new(environment, name, text).map_err(|message| Error::new(message.text))?;
        let Some(result) = faults::while_reading(|| consume(&mut preprocessor)) else {
            faults::report_held_panic(&self.sources)
        };
        self.macro_history = preprocessor.macro_history();
        self.headers = preprocessor.dependencies().to_vec();
        self.text = Some(self.sources.file(self.sources.locate(Loc::MAIN_FILE_START).0).text.clone());
        overwriting::note_inputs(self.headers.iter().map(|header| header.path.clone()));
        Ok(result)
    }

    fn preprocess(&mut self, text: Vec<u8>) -> Result<Vec<u8>> {
        self.timeline.begin("preprocessing");
        let invocation = self.invocation;
        let is_final = self.job.stage == Stage::Preprocess;
        self.with_preprocessor(text, &mut Names::default(), |preprocessor| {
            if !is_final {
                return preprocess::print(preprocessor, preprocess::PrintOptions::default());
            }
            if !invocation.print_macros && !invocation.dependencies.instead_of_output {
                let text = preprocess::print(preprocessor, invocation.print);
                return working_directory::add_marker(text, invocation);
            }
            preprocess::print_definitions(preprocessor)
        })
    }

    /// The front end. It runs to its end even after errors, so that one run reports all it can.
    fn translate(&mut self, text: Vec<u8>) -> Result<ir::Module> {
        let Invocation { target, dialect, .. } = self.invocation;
        self.timeline.begin("parsing");
        let to_map = self.source_to_map(&text);
        let mut names = Names::default();
        let pool = &self.session.pool;
        let mut ast = pool.with_spare_seat(|has_seat| {
            self.with_preprocessor(
                text,
                &mut names,
                if has_seat { syntax::parse_on_two_threads } else { syntax::parse },
            )
        })?;

        let (sources, diagnostics) = (&self.sources, &self.diagnostics);
        object_notes::sift(&mut ast.pragmas, &names, self.session, diagnostics);
        self.timeline.begin("checking");
        let attributes =
            faults::with_sources(sources, || attrs::analyze(&ast, &mut names, sources, target, dialect, diagnostics));
        self.timeline.begin("lowering");
        let module = match self.job.stage {
            Stage::Check => ir::Module::default(),
            _ => faults::with_sources(sources, || {
                coverage::lower(self.invocation, &attributes, sources, diagnostics, to_map)
            })?,
        };
        self.check_flow(&attributes, &module);
        if self.is_only_job && self.job.stage == Stage::Check {
            mem::forget(attributes);
            mem::forget((ast, names));
        }
        Ok(module)
    }

    /// What a second reading of the source needs, if a coverage map does.
    fn source_to_map(&self, text: &[u8]) -> Option<coverage::Source> {
        self.invocation.profiles.maps_regions.then(|| {
            let options = self.preprocess_options(&self.invocation.dialect);
            coverage::Source { name: self.source_name(), text: text.to_vec(), options }
        })
    }

    /// Reports what the flow graphs show, in the functions of `emitted` and in those that it lacks.
    pub fn check_flow(&self, attributes: &attrs::Attributes, emitted: &ir::Module) {
        self.timeline.begin("analyzing flow");
        let (sources, diagnostics) = (&self.sources, &self.diagnostics);
        let rest = faults::with_sources(sources, || lower::lower_for_checks(attributes, sources, diagnostics, emitted));
        for module in [emitted, &rest] {
            flow::check(module, attributes.target, sources, diagnostics, &|count, job| self.in_parallel(count, job));
        }
        if self.is_only_job && self.job.stage == Stage::Check {
            mem::forget(rest);
        }
    }

    /// Any of the threads can say where an internal error happened.
    fn in_parallel(&self, count: usize, job: &(dyn Fn(usize) + Sync)) {
        let (activity, sources) = (faults::activity(), &self.sources);
        self.session.pool.run(count, &|index| {
            activity.into_iter().for_each(faults::set_activity);
            faults::with_sources(sources, || job(index))
        });
    }

    fn generate(&mut self, mut module: ir::Module) -> Result<Vec<u8>> {
        let stage = self.job.stage;
        let bytes = match stage {
            _ if self.has_failed() => Vec::new(),
            Stage::Check => Vec::new(),
            _ if self.job.language == Language::Header => search::precompiled_header(&self.job.source),
            _ => {
                if self.invocation.dialect.intel_assembly {
                    embedded_assembly::mark_intel_syntax(&mut module);
                }
                embedded_assembly::define_symbols(&mut module, &self.invocation.backend.assembler.definitions);
                if self.invocation.backend.lto.is_some() {
                    embedded_assembly::resolve_includes(&mut module, &self.assembler_directories());
                }
                let module = self.cleaned(&mut module);
                self.machine_code(module)?
            }
        };
        if self.is_only_job {
            mem::forget(module);
        }
        Ok(bytes)
    }

    pub fn cleaned<'m>(&self, module: &'m mut ir::Module) -> &'m ir::Module {
        self.timeline.begin("cleaning up");
        // A linker that optimizes knows better which symbols are needed.
        if self.invocation.is_whole_program && self.is_only_job && self.invocation.backend.lto.is_none() {
            flow::internalize(module);
        }
        flow::clean(module, self.invocation.lower.optimize, &|count, job| self.in_parallel(count, job));
        if env::var_os("KILNCC_VERIFY").is_some()
            && let Err(fault) = crate::flow::verify(module)
        {
            faults::internal_error(&fault);
        }
        module
    }

    fn machine_code(&mut self, module: &ir::Module) -> Result<Vec<u8>> {
        self.timeline.begin("generating code");
        let mut options = self.invocation.backend.clone();
        // Otherwise they would only keep the cache from serving builds in other folders.
        if embedded_assembly::has_assembly(module) {
            options.assembler.include_directories = self.assembler_directories();
        }
        if self.invocation.needs_machine_code {
            // Only ELF has a place for bitcode beside the code.
            options.fat_lto = options.lto.take().filter(|_| self.invocation.target.object_format == ObjectFormat::Elf);
        }
        if options.coverage_notes || options.coverage_counts {
            let base = path::absolute(&self.job.side_file).unwrap_or_else(|_| self.job.side_file.clone());
            let counts = profiles::counts_file(&self.job.side_file, &self.invocation.profiles);
            options.coverage = Some((base.with_extension("gcno"), counts));
        }
        profiles::hand_over(self.invocation, &mut options)?;
        let split_file = self.invocation.debug.is_split.then(|| self.job.side_file.with_extension("dwo"));
        options.debug_format.split_file =
            split_file.as_ref().map(|path| source::remap_path(path, &self.invocation.lower.prefix_map));
        let workers = UnitWorkers::new(self.session, &self.timeline, &self.sources, module);
        let cache = self.session.cache.as_ref().map(|cache| cache as &dyn UnitCache);
        let compiled =
            match workers.lend(|workers| backend::compile(module, &self.invocation.target, &options, workers, cache)) {
                Ok((compiled, drafts)) => {
                    self.outcome.changes.extend(drafts.into_iter().map(Change::Rename));
                    compiled
                }
                Err((loc, Failure::Code { reason, .. })) => {
                    backend::Compiled::failed(vec![messages::code_generation_error(reason).at(loc)])
                }
                Err((_, failure)) => return Err(failure.into()),
            };
        compiled.diagnostics.into_iter().for_each(|diagnostic| self.diagnostics.report(diagnostic));
        assert!(compiled.bytes.is_some() || self.diagnostics.error_count() > 0, "the back end gives code or an error");
        if let Some(path) = split_file.filter(|_| !self.has_failed()) {
            self.write(&path, compiled.split_debug_info)?;
        }
        if !self.has_failed() {
            self.report_observed(compiled.observed, &options)?;
            self.save_assembly(module, &options)?;
        }
        Ok(compiled.bytes.unwrap_or_default())
    }

    fn assembler_directories(&self) -> Vec<PathBuf> {
        [&self.invocation.assembler.include_directories[..], &self.invocation.search.user].concat()
    }

    fn assemble(&mut self, text: Vec<u8>) -> Result<Vec<u8>> {
        self.timeline.begin("assembling");
        let Invocation { assembler, target, backend: options, .. } = self.invocation;
        let has_stack_note = || memchr::memmem::find(&text, b".note.GNU-stack").is_some();
        let needs_note = assembler.no_executable_stack && !has_stack_note();
        let epilogue: &[u8] = if needs_note { b"\n.section .note.GNU-stack,\"\",%progbits\n" } else { b"\n" };
        let text = [&assembler.prologue, &options.assembler.definitions, &text[..], epilogue].concat();
        let directories = self.assembler_directories();
        let dwarf_version = (self.invocation.debug.enabled || assembler.debug).then(|| self.invocation.dwarf_version());
        let (name, prefix_map) = (self.source_name(), &self.invocation.lower.prefix_map);
        let assembled = hooks::attempt(|| {
            backend::assemble(&text, &name, target, options, &directories, dwarf_version, prefix_map)
        })?;
        if !assembled.messages.is_empty() {
            self.outcome.stderr += &format!("{}\n", assembled.messages.trim_end());
        }
        self.outcome.failed |= assembled.object.is_none();
        if self.invocation.debug.is_split && !self.outcome.failed {
            self.write_empty_split_file()?;
        }
        Ok(assembled.object.unwrap_or_default())
    }

    /// An assembly file's debug information all stays in its object, but builds expect a `.dwo` file beside each.
    fn write_empty_split_file(&mut self) -> Result {
        let Invocation { target, backend: options, .. } = self.invocation;
        let name = self.source_name();
        let empty = hooks::attempt(|| backend::assemble(b"", &name, target, options, &[], None, &[]))?;
        self.write(&self.job.side_file.with_extension("dwo"), empty.object.expect("no statement is no error"))
    }

    /// Takes in what has been reported so far, and tells whether any of it is an error.
    pub fn has_failed(&mut self) -> bool {
        self.reported.extend(self.diagnostics.take(&self.sources));
        self.outcome.failed |= self.reported.iter().any(|(severity, _)| *severity == Severity::Error);
        self.outcome.failed
    }

    fn deliver(&mut self, product: Vec<u8>) -> Result {
        self.timeline.begin("writing");
        let job = self.job;
        if self.has_failed() {
            // Probes read what could be preprocessed, whatever the errors.
            if job.stage == Stage::Preprocess && job.output.as_deref().is_some_and(output::is_standard_stream) {
                self.outcome.stdout = product;
            }
            return Ok(());
        }
        if let Some((target, file)) = &job.rule {
            let read: Vec<_> = self.invocation.sanitizers.lists().chain(&self.headers).cloned().collect();
            self.write(file, dependencies::rule(&self.invocation.dependencies, target, &job.source, &read)?)?;
        }
        match &job.output {
            Some(path) if job.is_for_linker => {
                self.save_temporary("o", &product)?;
                output::write_file(path, &product)
            }
            Some(path) => self.write(path, product),
            None => Ok(()),
        }
    }

    fn write(&mut self, path: &Path, bytes: Vec<u8>) -> Result {
        if output::is_standard_stream(path) {
            self.outcome.stdout.extend(bytes);
        } else {
            self.outcome.changes.push(Change::writing(path, bytes)?);
        }
        Ok(())
    }

    /// Drops what a failed job has made, and has its old output removed.
    fn withdraw(&mut self) {
        self.outcome.changes.truncate(self.lasting_changes);
        let path = &self.job.source;
        let on_disk = || path.is_file().then(|| fs::read(path).ok())?.map(Arc::new);
        let text = self.text.take().or_else(on_disk);
        self.outcome.failed_source = text.map(|text| FailedSource { path: path.clone(), text });
        self.outcome.changes.extend(self.job.output.clone().map(Change::Remove));
    }

    fn conclude(mut self, result: Result) -> Outcome {
        let reporting = &self.invocation.reporting;
        self.timeline.begin("reporting");
        let mut text = String::new();
        if self.invocation.print_headers {
            text.extend(
                self.headers
                    .iter()
                    .map(|header| format!("{} {}\n", ".".repeat(header.depth.max(1)), header.path.display())),
            );
        }
        self.has_failed();
        if !self.reported.is_empty() || reporting.format == Format::Json {
            text += &self.session.render(&self.reported, &self.sources);
        }
        self.outcome.stderr.insert_str(0, &text);
        if reporting.time_report {
            self.outcome.stderr += &self.timeline.report();
        }
        if self.outcome.failed || result.is_err() {
            self.withdraw();
        }
        if let Err(error) = result.and_then(|()| self.write_trace()) {
            self.outcome.stderr += &error.to_string();
            self.outcome.failed = true;
        }
        if self.is_only_job {
            mem::forget(self.sources);
        }
        self.outcome
    }

    fn write_trace(&mut self) -> Result {
        let Some(named) = &self.invocation.reporting.time_trace else { return Ok(()) };
        let default = self.job.side_file.with_extension("json");
        let path = match default.file_name() {
            _ if named.as_os_str().is_empty() => default.clone(),
            Some(name) if named.is_dir() => named.join(name),
            _ => named.clone(),
        };
        self.write(&path, self.timeline.chrome_trace().into_bytes())
    }
}
