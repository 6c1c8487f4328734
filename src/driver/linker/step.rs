//! One link, and the ways of running a linker on it.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::{fs, thread};

use super::{external, gnu};
use crate::backend::{self, StackProtector};
use crate::driver::error::{Error, Result};
use crate::driver::held_output::{self, Printed};
use crate::driver::invocation::Invocation;
use crate::driver::link_time::{self, Linker};
use crate::driver::output::{self, Draft, ScratchFolder};
use crate::driver::plan::Link;
use crate::driver::session::Session;
use crate::driver::{delivery, overwriting, probes, resources};
use crate::link::{self, MissingFile};
use crate::target::{ObjectFormat, Os};

/// Below this many bytes of input, starting lld's threads takes longer than they save.
const SMALL_LINK: u64 = 8 << 20;

/// With these, lld does as GNU ld does. A version script may name undefined symbols, the sections that `__start_`
/// symbols name are kept, and a common symbol takes its value from an archive.
const AGREEING_OPTIONS: [&str; 4] = ["--undefined-version", "-z", "nostart-stop-gc", "--fortran-common"];

pub struct Step<'a> {
    pub link: &'a Link,
    pub session: &'a Session<'a>,
    /// What every linker is given.
    pub words: Vec<OsString>,
}

/// A run of the built-in linker.
pub struct BuiltIn {
    pub succeeded: bool,
    /// `None` if it has been printed already.
    pub printed: Option<Printed>,
    /// Where the image is, if that is not its place.
    copy: Option<PathBuf>,
}

impl<'a> Step<'a> {
    pub fn new(link: &'a Link, session: &'a Session<'a>) -> Result<Step<'a>> {
        let mut step = Step { link, session, words: Vec::new() };
        step.words = step.words_for(&link.output)?;
        Ok(step)
    }

    fn words_for(&self, image: &Path) -> Result<Vec<OsString>> {
        let Session { invocation, toolchain, .. } = self.session;
        let stack_protector = invocation.backend.stack_protector != StackProtector::None;
        let options = link::Options { stack_protector, ..invocation.link.clone() };
        let words = link::command_line(toolchain, &options, self.link.inputs.clone(), image);
        words.map_err(|missing| self.explain(missing))
    }

    fn explain(&self, missing: MissingFile) -> Error {
        let Session { invocation, toolchain, .. } = self.session;
        let error = Error::from(missing);
        let Some(prefix) = toolchain.prefix_without_gcc() else { return error };
        error.help(format!("'--gcc-toolchain={}' has no GCC for {}", prefix.display(), invocation.target.name))
    }

    /// Linkers rename a draft over their output, which must not happen to `/dev/stdout` or a pipe.
    fn is_streamed(&self) -> bool {
        output::is_standard_stream(&self.link.output) || !output::is_replaceable(&self.link.output)
    }

    /// A file to link to first, if `is_needed`.
    fn copy(&self, is_needed: bool) -> Result<Option<PathBuf>> {
        // A DLL records its own name.
        let fits = |name: &&std::ffi::OsStr| !self.is_streamed() && name.len() <= output::LONGEST_LINKED_NAME;
        let name = || Path::new(self.link.output.file_name().filter(fits).unwrap_or("a.out".as_ref()));
        is_needed.then(|| ScratchFolder::default().reserve(name())).transpose()
    }

    fn complete(&self, mut words: Vec<OsString>, copy: Option<&Path>) -> Result<Vec<OsString>> {
        let invocation = self.session.invocation;
        words.extend(copy.map_or_else(|| Ok(self.words.clone()), |copy| self.words_for(copy))?);
        if invocation.target.os == Os::Wasi && invocation.link.has_default_libraries() && !invocation.dry_run {
            words.extend(["--start-lib".into(), stack_check_object(invocation)?.into(), "--end-lib".into()]);
        }
        Ok(words)
    }

    /// For `-v` and `-###`.
    fn announce(&self, program: &Path, words: &[OsString]) {
        let invocation = self.session.invocation;
        if invocation.verbose || invocation.dry_run {
            output::to_stderr(probes::command_line(program.as_os_str(), words));
        }
    }

    fn deliver_copy(&self, copy: Option<&Path>) -> Result {
        const PROGRAM_MODE: u32 = 0o777;
        let image = copy.and_then(|copy| fs::read(copy).ok());
        image.map_or(Ok(()), |image| write_image(&self.link.output, &image, PROGRAM_MODE))
    }

    /// Runs the linker that the user has named. Returns false if it has printed errors.
    pub fn run_named(&self, program: &Path) -> Result<bool> {
        let copy = self.copy(self.is_streamed())?;
        let words = self.complete(link_time::linker_options(Linker::Named(program), self.session), copy.as_deref())?;
        self.announce(program, &words);
        let succeeded = self.session.invocation.dry_run || external::run(program, &words)?;
        self.deliver_copy(copy.as_deref().filter(|_| succeeded))?;
        Ok(succeeded)
    }

    /// `None` in a dry run.
    pub fn run_gnu(&self, program: &Path, has_bitcode: bool, options: &[&str]) -> Result<Option<gnu::Attempt>> {
        let mut words = link_time::linker_options(Linker::StandIn { has_bitcode }, self.session);
        words.extend(options.iter().map(OsString::from));
        let words = self.complete(words, None)?;
        self.announce(program, &words);
        (!self.session.invocation.dry_run).then(|| gnu::run(program, words)).transpose()
    }

    /// With `holds_output`, what lld prints is kept if it can be.
    pub fn run_built_in(&self, options: &[OsString], holds_output: bool) -> Result<BuiltIn> {
        let invocation = self.session.invocation;
        let format = invocation.target.object_format;
        let copy = self.copy(self.is_streamed() || !invocation.dry_run && !output::suits_lld(&self.link.output))?;
        let mut words = self.complete([&self.built_in_options(), options].concat(), copy.as_deref())?;
        self.announce(Path::new(if format == ObjectFormat::Wasm { "wasm-ld" } else { "ld.lld" }), &words);
        if invocation.dry_run {
            return Ok(BuiltIn { succeeded: true, printed: None, copy: None });
        }
        if holds_output
            && format == ObjectFormat::Elf
            && io::stderr().is_terminal()
            && invocation.reporting.color != Some(false)
        {
            words.insert(0, "--color-diagnostics".into());
        }

        resources::set_library_stack_size();
        let image = copy.as_deref().unwrap_or(&self.link.output);
        let link = || delivery::with_drafts(Some(image), || backend::link(&invocation.target, &words));
        let ((succeeded, drafts), printed) = if holds_output { held_output::during(link) } else { (link(), None) };
        overwriting::take_refusal()?;
        if let Some(error) = backend::hooks::output_error() {
            output::remove_stale(image);
            return Err(Error::io("write", Path::new("<stdout>"), &error));
        }
        drafts.into_iter().filter(|_| succeeded).try_for_each(Draft::put_in_place)?;
        Ok(BuiltIn { succeeded, printed, copy })
    }

    fn built_in_options(&self) -> Vec<OsString> {
        let invocation = self.session.invocation;
        let mut options: Vec<OsString> = Vec::new();
        if invocation.target.object_format == ObjectFormat::Elf {
            options.extend(AGREEING_OPTIONS.map(OsString::from));
        }
        // There GNU ld gives code its own pages of the file. No data is then executable, and libunwind finds names.
        if invocation.target.os == Os::Linux && invocation.target.arch.is_x86() {
            options.extend(["-z", "separate-code"].map(OsString::from));
        }
        let size: u64 = self.link.inputs.iter().filter_map(|word| fs::metadata(word).ok()).map(|file| file.len()).sum();
        let is_small = size < SMALL_LINK && invocation.backend.lto.is_none();
        options.extend(thread_count(invocation, is_small).map(|threads| format!("--threads={threads}").into()));
        options.extend(link_time::linker_options(Linker::BuiltIn, self.session));
        options
    }

    /// Makes lld's link the one that counts. Returns false if it has failed.
    pub fn accept_built_in(&self, run: BuiltIn) -> Result<bool> {
        self.print(&run.printed.unwrap_or_default())?;
        self.deliver_copy(run.copy.as_deref().filter(|_| run.succeeded))?;
        Ok(run.succeeded)
    }

    /// Likewise for GNU ld's.
    pub fn accept_gnu(&self, attempt: &gnu::Attempt) -> Result<bool> {
        self.print(&attempt.printed)?;
        attempt.deliver().inspect_err(|_| output::remove_stale(&self.link.output))?;
        attempt.killed.clone().map_or(Ok(attempt.succeeded), |message| Err(message.into()))
    }

    fn print(&self, printed: &Printed) -> Result {
        let written = output::to_stdout(&printed.stdout).inspect_err(|_| output::remove_stale(&self.link.output));
        output::to_stderr(&printed.stderr);
        written
    }
}

pub fn write_image(path: &Path, bytes: &[u8], mode: u32) -> Result {
    if output::is_standard_stream(path) { output::to_stdout(bytes) } else { output::write_with_mode(path, bytes, mode) }
}

fn stack_check_object(invocation: &Invocation) -> Result<PathBuf> {
    let path = ScratchFolder::default().reserve(Path::new("stack-check.o"))?;
    let (text, target) = (link::STACK_CHECK.as_bytes(), &invocation.target);
    let object = backend::assemble(text, &path, target, &invocation.backend, &[], None, &[]).object;
    output::write_file(&path, &object.expect("kilncc's own assembly is valid"))?;
    Ok(path)
}

/// `None` leaves the number to lld.
fn thread_count(invocation: &Invocation, is_small: bool) -> Option<usize> {
    if is_small {
        return Some(1);
    }
    let asked = invocation.long.jobs;
    let wanted = asked.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let possible = resources::linker_threads(wanted);
    (asked.is_some() || possible < wanted || possible == 1).then_some(possible)
}
