//! What to do with each input, and where each result goes.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::error::{Error, Result};
use super::invocation::{Input, Invocation, Stage};
use super::output::{self, ScratchFolder};
use super::{linker, overwriting, side_outputs};
use crate::backend::Output;
use crate::target::Os;

pub const CPP_REFUSAL: &str = "kilncc compiles only C and assembly; set CXX to a C++ compiler";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    C,
    Header,
    PreprocessedC,
    Assembly,
    AssemblyWithDirectives,
}

/// The work on one source file.
#[derive(Clone)]
pub struct Job {
    pub source: PathBuf,
    pub language: Language,
    /// The last stage that this job runs, never `Link`.
    pub stage: Stage,
    pub output: Option<PathBuf>,
    /// The output is an object that only the linker will see.
    pub is_for_linker: bool,
    /// The make rule's default target, and where the rule goes.
    pub rule: Option<(PathBuf, PathBuf)>,
    /// Side files, such as coverage notes, are named like this, with another suffix.
    pub side_file: PathBuf,
}

pub struct Link {
    /// Files, libraries and linker options, in order.
    pub inputs: Vec<OsString>,
    pub output: PathBuf,
}

#[derive(Default)]
pub struct Plan {
    pub jobs: Vec<Job>,
    pub link: Option<Link>,
    /// Files that the last stage comes too early for.
    pub unused: Vec<PathBuf>,
}

pub fn make(invocation: &Invocation) -> Result<Plan> {
    let mut scratch = ScratchFolder::default();
    make_with(invocation, &mut |name| scratch.reserve(name))
}

/// `reserve` gives the path of an object that only the linker will see.
pub fn make_with(invocation: &Invocation, reserve: &mut dyn FnMut(&Path) -> Result<PathBuf>) -> Result<Plan> {
    let (mut plan, mut link_inputs) = (Plan::default(), Vec::new());
    for input in &invocation.inputs {
        let (path, language) = match input {
            Input::File(path, language) => (path, language_of(path, *language, invocation.stage)?),
            Input::LinkerWord(word) => {
                link_inputs.push(word.clone());
                continue;
            }
        };
        match language {
            None if invocation.stage == Stage::Link => link_inputs.push(path.into()),
            None => plan.unused.push(path.clone()),
            Some(Language::Assembly) if invocation.stage < Stage::Assemble => plan.unused.push(path.clone()),
            Some(language) => {
                let mut job = Job::new(invocation, path, language);
                if invocation.stage == Stage::Link && language != Language::Header {
                    let object = reserve(&renamed(path, "o"))?;
                    link_inputs.push(object.clone().into());
                    job.output = Some(object);
                    job.is_for_linker = true;
                }
                plan.jobs.push(job);
            }
        }
    }
    let only_headers = !plan.jobs.is_empty() && plan.jobs.iter().all(|job| job.language == Language::Header);
    let has_objects =
        invocation.inputs.iter().filter(|input| matches!(input, Input::File(..))).count() > plan.jobs.len();
    if invocation.stage == Stage::Link && (has_objects || !only_headers) {
        linker::check_link(invocation)?;
        plan.link = Some(Link { inputs: link_inputs, output: image_name(invocation) });
    } else if plan.jobs.is_empty() && plan.unused.is_empty() {
        return Err("no input files".into());
    }
    overwriting::check_named_output(&plan, invocation)?;
    Ok(plan)
}

/// Windows runs only what ends in `.exe`, so compilers add that to a name that has no suffix.
fn image_name(invocation: &Invocation) -> PathBuf {
    let is_file = |path: &Path| !output::is_standard_stream(path) && output::is_replaceable(path);
    match (invocation.output.clone(), invocation.target.os) {
        (None, Os::Windows) => "a.exe".into(),
        (None, _) => "a.out".into(),
        (Some(path), Os::Windows) if path.extension().is_none() && (path.is_dir() || is_file(&path)) => {
            path.with_extension("exe")
        }
        (Some(path), _) => path,
    }
}

/// `None` for a file that goes to the linker.
fn language_of(path: &Path, given: Option<Language>, stage: Stage) -> Result<Option<Language>> {
    if output::is_standard_stream(path) {
        let language = given.or((stage == Stage::Preprocess).then_some(Language::C));
        return language.map(Some).ok_or_else(|| "reading standard input needs '-E' or '-x <language>'".into());
    }
    let is_directory = path.metadata().map_err(|error| Error::io("read", path, &error))?.is_dir();
    let language = given.map_or_else(|| language_by_suffix(path), |language| Ok(Some(language)))?;
    if is_directory && (language.is_some() || stage == Stage::Link) {
        return Err(format!("'{}' is a directory, not a file", path.display()).into());
    }
    let is_linkable = |suffix: &OsStr| ["o", "a", "so", "obj", "lib", "dll"].iter().any(|known| suffix == *known);
    let may_be_text = !is_directory && !path.extension().is_some_and(is_linkable);
    Ok(language.or((stage == Stage::Preprocess && may_be_text).then_some(Language::C)))
}

fn language_by_suffix(path: &Path) -> Result<Option<Language>> {
    let refusal = |language| Error::new(format!("'{}' is {language}, which is not supported", path.display()));
    Ok(match path.extension().unwrap_or_default().as_bytes() {
        b"c" => Some(Language::C),
        b"h" => Some(Language::Header),
        b"i" => Some(Language::PreprocessedC),
        b"s" => Some(Language::Assembly),
        b"S" | b"sx" => Some(Language::AssemblyWithDirectives),
        b"C" => {
            return Err(refusal("C++").help("a capital '.C' means C++; if it is C, put '-x c' before it".to_owned()));
        }
        b"cc" | b"cp" | b"cpp" | b"cxx" | b"c++" | b"CPP" | b"ii" | b"hh" | b"hpp" | b"hxx" => {
            return Err(refusal("C++").help(CPP_REFUSAL.to_owned()));
        }
        b"m" | b"mm" => return Err(refusal("Objective-C")),
        _ => None,
    })
}

/// The file's own name with another suffix, in the working directory.
fn renamed(path: &Path, suffix: &str) -> PathBuf {
    PathBuf::from(path.file_stem().unwrap_or(OsStr::new("a"))).with_added_extension(suffix)
}

impl Job {
    fn new(invocation: &Invocation, source: &Path, language: Language) -> Job {
        let stage = match (language, invocation.stage) {
            (Language::AssemblyWithDirectives, Stage::Compile) => Stage::Preprocess,
            (_, stage) => stage.min(Stage::Assemble),
        };
        let named = invocation.output.clone();
        let default = match (stage, invocation.backend.output) {
            (Stage::Preprocess | Stage::Check | Stage::Lower, _) => "-".into(),
            _ if language == Language::Header => source.with_added_extension("gch"),
            (_, Output::Object) => renamed(source, "o"),
            (_, Output::Assembly) => renamed(source, "s"),
            (_, Output::LlvmText) => renamed(source, "ll"),
            (_, Output::Bitcode) => renamed(source, "bc"),
        };
        let mut output = Some(named.clone().unwrap_or(default)).filter(|_| stage != Stage::Check);

        let named_file = named.filter(|path| !output::is_standard_stream(path));
        let object = renamed(source, "o");
        let options = &invocation.dependencies;
        let rule_file = match (options.beside_output, options.instead_of_output) {
            (true, true) => output.take().map(|_| renamed(source, "d")),
            (true, false) => Some(named_file.as_ref().unwrap_or(&object).with_extension("d")),
            (false, true) => output.take(),
            (false, false) => None,
        };
        let target = named_file.clone().filter(|_| stage != Stage::Preprocess).unwrap_or_else(|| object.clone());
        let rule = rule_file
            .filter(|_| language != Language::Assembly)
            .map(|file| (target, options.file.clone().unwrap_or(file)));

        let side_file = match (invocation.stage, named_file) {
            _ if invocation.side_outputs.are_named() => side_outputs::path(invocation, source, "o"),
            (Stage::Link, program) => {
                let mut name = program.map_or_else(|| "a".into(), PathBuf::into_os_string);
                name.extend([OsStr::new("-"), object.as_os_str()]);
                name.into()
            }
            (_, file) => file.filter(|file| !file.starts_with("/dev")).unwrap_or(object),
        };
        Job { source: source.to_owned(), language, stage, output, is_for_linker: false, rule, side_file }
    }
}
