//! Refuses a plan whose outputs would destroy its inputs, one another, or a source file.
//!
//! Headers are known only once they have been read, so each compile checks its own.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::error::{Error, Result};
use super::invocation::{Input, Invocation, Stage};
use super::output;
use super::plan::{Job, Language, Plan};
use crate::backend::Output;
use crate::link::glued;

const LINKER_INPUTS: [&str; 5] = ["T", "script", "version-script", "dynamic-list", "retain-symbols-file"];
const LINKER_OUTPUTS: [&str; 4] = ["Map", "dependency-file", "out-implib", "output-def"];

pub fn check(plan: &Plan, invocation: &Invocation) -> Result {
    let image = plan.link.iter().map(|link| link.output.as_path());
    let products = plan.jobs.iter().filter_map(|job| job.output.as_deref()).chain(image.clone());
    let rules = plan.jobs.iter().filter_map(|job| job.rule.as_ref()).map(|(_, file)| file.as_path());
    if let Some(named) = invocation.output.as_deref().filter(|path| !output::is_standard_stream(path)) {
        let count = products.clone().filter(|&path| path == named).count();
        if count > 1 || count == 1 && rules.clone().any(|path| path == named) && output::is_replaceable(named) {
            return Err("'-o' names one file, but there are several outputs".into());
        }
    }

    let words = linker_words(invocation);
    let libraries = if plan.link.is_some() { libraries(invocation, &words) } else { Vec::new() };
    let files = invocation.inputs.iter().filter_map(|input| match input {
        Input::File(path, _) => Some(path),
        Input::LinkerWord(_) => None,
    });
    let files = files.chain(&invocation.response_files).chain(&invocation.backend.profile_use).chain(&libraries);
    let inputs = files.map(PathBuf::as_path).chain(values_of(&LINKER_INPUTS, &words));
    let side_files = values_of(&LINKER_OUTPUTS, &words).filter(|_| plan.link.is_some());
    for path in products.chain(rules).chain(side_files).chain(invocation.reporting.time_trace.as_deref()) {
        output::refuse_overwriting(path, inputs.clone())?;
    }

    let gives_object = |job: &&Job| {
        job.stage == Stage::Assemble && job.language != Language::Header && invocation.backend.output == Output::Object
    };
    let objects = plan.jobs.iter().filter(gives_object).filter_map(|job| job.output.as_deref());
    match objects.chain(image).find(|path| output::holds_source(path)) {
        Some(path) => Err(Error::new(format!("the output would overwrite the source file '{}'", path.display()))
            .help("give '-o' another name, or remove the file first".to_owned())),
        None => Ok(()),
    }
}

/// The words for the linker, with `name=value` as two.
fn linker_words(invocation: &Invocation) -> Vec<&[u8]> {
    let words = invocation.inputs.iter().filter_map(|input| match input {
        Input::LinkerWord(word) => Some(word.as_bytes()),
        Input::File(..) => None,
    });
    words.flat_map(|word| word.splitn(2, |&byte| byte == b'=')).collect()
}

fn values_of<'a>(options: &'a [&str], words: &'a [&[u8]]) -> impl Iterator<Item = &'a Path> + Clone {
    let is_option = |word: &[u8]| {
        let name = word.strip_prefix(b"--").or(word.strip_prefix(b"-"));
        options.iter().any(|option| name == Some(option.as_bytes()))
    };
    words.windows(2).filter(move |pair| is_option(pair[0])).map(|pair| Path::new(OsStr::from_bytes(pair[1])))
}

/// The files that `-l` finds in the folders of `-L`.
fn libraries(invocation: &Invocation, words: &[&[u8]]) -> Vec<PathBuf> {
    let suffixes = if invocation.link.static_libraries { &["a"][..] } else { &["so", "a"] };
    let find = |name: &[u8]| {
        let files: Vec<PathBuf> = match name.strip_prefix(b":") {
            Some(file) => vec![OsStr::from_bytes(file).into()],
            None => {
                let stem = PathBuf::from(glued("lib", OsStr::from_bytes(name)));
                suffixes.iter().map(|suffix| stem.with_added_extension(suffix)).collect()
            }
        };
        let folders = invocation.link.directories.iter();
        folders.flat_map(|folder| files.iter().map(|file| folder.join(file))).find(|path| path.is_file())
    };
    words.iter().filter_map(|word| word.strip_prefix(b"-l")).filter_map(find).collect()
}
