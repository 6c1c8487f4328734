//! Keeps outputs from destroying inputs, by any spelling or link.
//!
//! Every file that the run reads is noted here: by the command line, the preprocessor, the assembler or the linker.
//! Headers are known only once they have been read, so no output takes its place until all the sources are compiled.

mod linker_files;
mod unread;

use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use rustc_hash::FxHashSet;

use super::error::{Error, Result};
use super::invocation::{Input, Invocation, Stage};
use super::linker::arguments::CommandLine;
use super::output;
use super::plan::{Job, Language, Plan};
use super::session::Session;
use crate::backend::Output;
use crate::link::{self, glued};

/// The device and inode of an ordinary file.
type Identity = (u64, u64);

fn identity(path: &Path) -> Option<Identity> {
    let redirected = || File::from(io::stdin().as_fd().try_clone_to_owned()?).metadata();
    let file = if output::is_standard_stream(path) { redirected() } else { path.metadata() };
    file.ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()))
}

/// The file that writing to `output` would destroy.
fn victim(output: &Path) -> Option<Identity> {
    Some(output).filter(|path| !output::is_standard_stream(path)).and_then(identity)
}

struct Inputs {
    /// They are looked up only when an output exists already.
    noted: Vec<PathBuf>,
    known: BTreeMap<Identity, PathBuf>,
    /// What the running linker is going to write, and so must not read.
    linker_outputs: Vec<(Identity, PathBuf)>,
    /// Why LLVM or lld was not allowed to open a file.
    refusal: Option<Error>,
}

fn inputs() -> MutexGuard<'static, Inputs> {
    static INPUTS: Mutex<Inputs> =
        Mutex::new(Inputs { noted: Vec::new(), known: BTreeMap::new(), linker_outputs: Vec::new(), refusal: None });
    INPUTS.lock().expect("a panic ends the process")
}

impl Inputs {
    fn check(&mut self, output: &Path, victim: Identity) -> Result {
        // Which spelling is reported must not depend on the order in which threads noted them.
        self.noted.sort();
        self.noted.dedup();
        for path in self.noted.drain(..) {
            if let Some(file) = identity(&path) {
                self.known.entry(file).or_insert(path);
            }
        }
        self.known.get(&victim).map_or(Ok(()), |input| Err(refusal(output, input)))
    }
}

fn refusal(output: &Path, input: &Path) -> Error {
    format!("the output '{}' would overwrite the input '{}'", output.display(), input.display()).into()
}

pub fn note_inputs(paths: impl IntoIterator<Item = PathBuf>) {
    inputs().noted.extend(paths);
}

/// Notes a file that LLVM or lld is about to read. False if it must not.
pub fn allow_reading(path: &Path) -> bool {
    let mut inputs = inputs();
    inputs.noted.push(path.to_owned());
    let file = (!inputs.linker_outputs.is_empty()).then(|| identity(path)).flatten();
    let conflict = inputs.linker_outputs.iter().find(|(victim, _)| Some(*victim) == file);
    let Some(error) = conflict.map(|(_, output)| refusal(output, path)) else { return true };
    inputs.refusal.get_or_insert(error);
    false
}

/// Whether LLVM or lld may write to this file.
pub fn allow_writing(path: &Path) -> bool {
    let Some(victim) = victim(path) else { return true };
    let mut inputs = inputs();
    let Err(error) = inputs.check(path, victim) else { return true };
    inputs.refusal.get_or_insert(error);
    false
}

/// Fails if a file has been kept from LLVM or lld.
pub fn take_refusal() -> Result {
    inputs().refusal.take().map_or(Ok(()), Err)
}

/// Refuses an `-o` that several outputs would have to share.
pub fn check_named_output(plan: &Plan, invocation: &Invocation) -> Result {
    let Some(named) = invocation.output.as_deref().filter(|path| !output::is_standard_stream(path)) else {
        return Ok(());
    };
    let image = plan.link.iter().map(|link| link.output.as_path());
    let products = plan.jobs.iter().filter_map(|job| job.output.as_deref()).chain(image);
    let count = products.filter(|&path| path == named).count();
    let is_rule_file = rule_files(plan).any(|path| path == named) && output::is_replaceable(named);
    if count > 1 || count == 1 && is_rule_file {
        return Err("'-o' names one file, but there are several outputs".into());
    }
    Ok(())
}

fn rule_files(plan: &Plan) -> impl Iterator<Item = &Path> {
    plan.jobs.iter().filter_map(|job| job.rule.as_ref()).map(|(_, file)| file.as_path())
}

/// A source that has failed to compile.
pub struct FailedSource {
    pub path: PathBuf,
    pub text: Arc<Vec<u8>>,
}

/// Answers for the outputs of one plan.
pub struct Guard<'a> {
    plan: &'a Plan,
    session: &'a Session<'a>,
    /// The user's own words for the linker.
    linker_line: CommandLine,
    has_linker_inputs: Cell<bool>,
    pub failed_sources: Vec<FailedSource>,
    unread: OnceCell<FxHashSet<Identity>>,
}

impl<'a> Guard<'a> {
    pub fn new(plan: &'a Plan, session: &'a Session<'a>) -> Guard<'a> {
        let invocation = session.invocation;
        let files = invocation.inputs.iter().filter_map(|input| match input {
            Input::File(path, _) => Some(path),
            Input::LinkerWord(_) => None,
        });
        note_inputs(files.chain(&invocation.response_files).chain(&invocation.backend.profile_use).cloned());
        note_inputs(invocation.sanitizers.lists().map(|list| list.path.clone()));
        Guard {
            plan,
            session,
            linker_line: CommandLine::read(plan.link.as_ref().map(|link| link.inputs.clone()).unwrap_or_default()),
            has_linker_inputs: Cell::new(false),
            failed_sources: Vec::new(),
            unread: OnceCell::new(),
        }
    }

    /// Refuses what can be seen before any work is done.
    pub fn check_plan(&self) -> Result {
        let invocation = self.session.invocation;
        let jobs = &self.plan.jobs;
        let products = jobs.iter().filter(|job| !job.is_for_linker).filter_map(|job| job.output.as_deref());
        let trace = invocation.reporting.time_trace.as_deref();
        let mut outputs = products.chain(rule_files(self.plan)).chain(self.linker_outputs()).chain(trace);
        outputs.try_for_each(|path| self.check(path))?;

        let gives_object = |job: &&Job| {
            let is_code = job.stage == Stage::Assemble && job.language != Language::Header;
            is_code && invocation.backend.output == Output::Object
        };
        let objects = jobs.iter().filter(gives_object).filter_map(|job| job.output.as_deref());
        let images = self.image().into_iter().chain(self.linker_line.images());
        match objects.chain(images).find(|path| output::holds_source(path)) {
            Some(path) => Err(Error::new(format!("the output would overwrite the source file '{}'", path.display()))
                .help("give '-o' another name, or remove the file first".to_owned())),
            None => Ok(()),
        }
    }

    /// Fails if `output` is one of the inputs that are known so far.
    pub fn check(&self, output: &Path) -> Result {
        let Some(victim) = victim(output) else { return Ok(()) };
        if !self.has_linker_inputs.replace(true) {
            note_inputs(self.linker_inputs());
        }
        inputs().check(output, victim)
    }

    /// Whether one of the failed sources names this file, though it may not have been read.
    pub fn is_named_by_failed_source(&self, output: &Path) -> bool {
        let named_by = |source: &FailedSource| unread::files_named_by(&source.path, &source.text, self.session);
        let find = || self.failed_sources.iter().flat_map(named_by).collect();
        !self.failed_sources.is_empty()
            && victim(output).is_some_and(|victim| self.unread.get_or_init(find).contains(&victim))
    }

    /// Checks the linker's outputs against all that the compiles have read, and keeps lld from reading one.
    pub fn check_link(&self) -> Result {
        self.linker_outputs().try_for_each(|path| self.check(path))?;
        let existing = self.linker_outputs().filter_map(|path| Some((victim(path)?, path.to_owned())));
        inputs().linker_outputs = existing.collect();
        Ok(())
    }

    fn image(&self) -> Option<&Path> {
        self.plan.link.as_ref().map(|link| link.output.as_path())
    }

    fn linker_outputs(&self) -> impl Iterator<Item = &Path> {
        self.image().into_iter().chain(self.linker_line.outputs())
    }

    fn linker_inputs(&self) -> Vec<PathBuf> {
        let Session { invocation, toolchain, .. } = self.session;
        let given = match &self.plan.link {
            Some(link) => link.inputs.clone(),
            None if invocation.run.is_some() => linker_words(invocation),
            None => return Vec::new(),
        };
        let whole = |image| link::command_line(toolchain, &invocation.link, given.clone(), image).ok();
        let words = self.image().and_then(whole).unwrap_or_else(|| {
            let folders = invocation.link.directories.iter().chain(toolchain.library_directories());
            folders.map(|folder| glued("-L", folder)).chain(given).collect()
        });
        linker_files::inputs(&CommandLine::read(words), toolchain)
    }
}

fn linker_words(invocation: &Invocation) -> Vec<OsString> {
    let words = invocation.inputs.iter().filter_map(|input| match input {
        Input::LinkerWord(word) => Some(word.clone()),
        Input::File(..) => None,
    });
    words.collect()
}
