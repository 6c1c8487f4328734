//! Runs the link: with the built-in lld, or with the linker that `-fuse-ld=` names.

use std::ffi::OsString;
use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::error::{Error, Result};
use super::faults::{self, Activity};
use super::output::{self, ScratchFolder};
use super::plan::Link;
use super::probes;
use super::session::Session;
use crate::backend::{self, OptLevel};
use crate::link::{self, glued};

/// Below this many bytes of input, starting lld's threads takes longer than they save.
const SMALL_LINK: u64 = 8 << 20;

/// Options that GNU ld has and lld rejects. Projects pass them without asking whether the linker knows them.
const GNU_ONLY_OPTIONS: [&str; 10] = [
    "copy-dt-needed-entries",
    "add-needed",
    "default-symver",
    "default-imported-symver",
    "hash-size",
    "reduce-memory-overheads",
    "no-warn-execstack",
    "warn-execstack",
    "no-warn-rwx-segments",
    "warn-rwx-segments",
];

/// Returns false if the linker has printed errors.
pub fn run(link: &Link, session: &Session) -> Result<bool> {
    let invocation = session.invocation;
    let program = external_linker(link, session)?;
    // Linkers rename a draft over their output, which must not happen to `/dev/stdout` or a pipe.
    let is_streamed = output::is_standard_stream(&link.output) || !output::is_replaceable(&link.output);
    let file = if is_streamed { ScratchFolder::default().reserve(Path::new("a.out"))? } else { link.output.clone() };

    let mut arguments = linker_specific_options(program.as_deref(), link, session);
    arguments.extend(link::command_line(&session.toolchain, &invocation.link, link.inputs.clone(), &file)?);
    if invocation.verbose || invocation.dry_run {
        let name = program.as_deref().unwrap_or(Path::new("ld.lld"));
        output::to_stderr(probes::command_line(name.as_os_str(), &arguments));
    }
    if invocation.dry_run {
        return Ok(true);
    }
    faults::set_activity(Activity { phase: "linking", file: link.output.display().to_string().leak() });
    let succeeded = match &program {
        Some(program) => run_external(program, &arguments)?,
        None => backend::link(&session.invocation.target, &arguments),
    };
    if !succeeded {
        output::remove_stale(&link.output);
    } else if is_streamed && let Ok(image) = fs::read(&file) {
        if output::is_standard_stream(&link.output) {
            output::to_stdout(&image)
        } else {
            output::write_file(&link.output, &image)
        }?;
    }
    Ok(succeeded)
}

/// `None` for the built-in linker, which also stands in for an lld that is not installed.
fn external_linker(link: &Link, session: &Session) -> Result<Option<PathBuf>> {
    let Some(name) = &session.invocation.linker else {
        let needs_gnu_ld = link.inputs.iter().filter_map(|word| word.to_str()).any(is_gnu_only);
        return Ok(needs_gnu_ld.then(|| session.toolchain.find_program("ld.bfd")).flatten());
    };
    if name.components().count() > 1 {
        return Ok(Some(name.clone()));
    }
    let is_program_name = name.file_stem().is_some_and(|stem| stem == "ld");
    let program = if is_program_name { name.into() } else { glued("ld.", name) };
    match session.toolchain.find_program(&program) {
        None if program != "ld.lld" => Err(format!("cannot find the linker '{}'", program.display()).into()),
        found => Ok(found),
    }
}

fn is_gnu_only(word: &str) -> bool {
    let name = word.strip_prefix("--").and_then(|option| option.split('=').next());
    name.is_some_and(|name| GNU_ONLY_OPTIONS.contains(&name))
}

fn linker_specific_options(program: Option<&Path>, link: &Link, session: &Session) -> Vec<OsString> {
    let invocation = session.invocation;
    let mut options: Vec<OsString> = Vec::new();
    if program.is_none() {
        // GNU ld lets a version script name undefined symbols, and keeps the sections that `__start_` symbols name.
        options.extend(["--undefined-version", "-z", "nostart-stop-gc"].map(OsString::from));
        let size: u64 = link.inputs.iter().filter_map(|word| fs::metadata(word).ok()).map(|file| file.len()).sum();
        let is_small = size < SMALL_LINK && invocation.backend.lto.is_none();
        let threads = if is_small { Some(NonZeroUsize::MIN) } else { invocation.long.jobs };
        options.extend(threads.map(|threads| format!("--threads={threads}").into()));
    }
    if invocation.backend.lto.is_some() {
        if program.is_some_and(|program| !program.file_name().unwrap_or_default().to_string_lossy().contains("lld")) {
            options.extend(["-plugin".into(), session.toolchain.resources.join("../../LLVMgold.so").into()]);
        }
        options.push(glued("-plugin-opt=mcpu=", &invocation.target.cpu));
        match invocation.backend.level {
            OptLevel::O1 => options.push("-plugin-opt=O1".into()),
            OptLevel::O3 => options.push("-plugin-opt=O3".into()),
            _ => {}
        }
    }
    options
}

fn run_external(program: &Path, arguments: &[OsString]) -> Result<bool> {
    let status = Command::new(program).args(arguments).status().map_err(|error| Error::io("run", program, &error))?;
    if status.code().is_none() {
        return Err(format!("the linker '{}' ended with {status}", program.display()).into());
    }
    Ok(status.success())
}
