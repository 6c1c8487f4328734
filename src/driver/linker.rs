//! Runs the link: with the built-in lld, or with the linker that `-fuse-ld=` names.

use std::ffi::OsString;
use std::fs;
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

/// Returns false if the linker has printed errors.
pub fn run(link: &Link, session: &Session) -> Result<bool> {
    let invocation = session.invocation;
    let program = external_linker(session)?;
    // Linkers rename a draft over their output, which must not happen to `/dev/stdout` or a pipe.
    let is_streamed = output::is_standard_stream(&link.output) || !output::is_replaceable(&link.output);
    let file = if is_streamed { ScratchFolder::default().reserve(Path::new("a.out"))? } else { link.output.clone() };

    let mut arguments = linker_specific_options(program.as_deref(), session);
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
        None => backend::link(&arguments),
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
fn external_linker(session: &Session) -> Result<Option<PathBuf>> {
    let Some(name) = &session.invocation.linker else { return Ok(None) };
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

fn linker_specific_options(program: Option<&Path>, session: &Session) -> Vec<OsString> {
    let invocation = session.invocation;
    let mut options: Vec<OsString> = Vec::new();
    if program.is_none() {
        // GNU ld lets a version script name undefined symbols, and keeps the sections that `__start_` symbols name.
        options.extend(["--undefined-version", "-z", "nostart-stop-gc"].map(OsString::from));
        options.extend(invocation.long.jobs.map(|jobs| format!("--threads={jobs}").into()));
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
