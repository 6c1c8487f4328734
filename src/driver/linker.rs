//! Runs the link: with the built-in lld, or with the linker that `-fuse-ld=` names.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, thread};

use super::error::{Error, Result};
use super::faults::{self, Activity};
use super::invocation::Invocation;
use super::output::{self, Draft, ScratchFolder};
use super::plan::Link;
use super::session::Session;
use super::{delivery, link_time, overwriting, probes, resources};
use crate::backend::{self, StackProtector};
use crate::link::{self, CLibrary, MissingFile, glued};
use crate::target::{Arch, Environment, ObjectFormat, Os};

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

/// Refuses the options that belong to another system, even where nothing is linked.
pub fn check_options(invocation: &Invocation) -> Result {
    let (options, target) = (&invocation.link, &invocation.target);
    let has_glibc = target.os == Os::Linux && target.environment == Environment::Gnu;
    let misplaced = [
        ("-mwindows", options.subsystem == Some("windows") && target.os != Os::Windows),
        ("-mconsole", options.subsystem == Some("console") && target.os != Os::Windows),
        ("-municode", options.unicode && target.os != Os::Windows),
        ("-mthreads", options.mingw_threads && target.os != Os::Windows),
        ("-mglibc", options.c_library == Some(CLibrary::Glibc) && !has_glibc),
        ("-muclibc", options.c_library == Some(CLibrary::Uclibc) && target.os != Os::Linux),
        ("-mexec-model=reactor", options.reactor && target.os != Os::Wasi),
        ("-pthread", options.threads && target.os == Os::Wasi),
    ];
    refuse_any(&misplaced, invocation)
}

/// Refuses a kind of image that the target does not have, before any work is done for it.
pub fn check_link(invocation: &Invocation) -> Result {
    let (options, target) = (&invocation.link, &invocation.target);
    if target.os == Os::MacOs {
        let help = "compile with -c, and link the objects on a Mac".to_owned();
        return Err(Error::new(format!("linking for {} is not supported", target.name)).help(help));
    }
    let is_hosted_elsewhere = matches!(target.os, Os::Windows | Os::Wasi);
    let impossible = [
        ("-shared", options.shared && matches!(target.os, Os::Wasi | Os::None)),
        ("-static-pie", options.static_pie && is_hosted_elsewhere),
        ("-r", options.relocatable && target.os == Os::Windows),
    ];
    refuse_any(&impossible, invocation)
}

fn refuse_any(options: &[(&str, bool)], invocation: &Invocation) -> Result {
    match options.iter().find(|(_, is_refused)| *is_refused) {
        Some((option, _)) => Err(format!("'{option}' is not supported for {}", invocation.target.name).into()),
        None => Ok(()),
    }
}

/// Returns false if the linker has printed errors.
pub fn run(link: &Link, session: &Session) -> Result<bool> {
    let invocation = session.invocation;
    let program = external_linker(link, session)?;
    // Linkers rename a draft over their output, which must not happen to `/dev/stdout` or a pipe.
    let is_streamed = output::is_standard_stream(&link.output) || !output::is_replaceable(&link.output);
    let is_copied = is_streamed || program.is_none() && !invocation.dry_run && !output::suits_lld(&link.output);
    // A DLL records its own name.
    let name = link.output.file_name().filter(|name| !is_streamed && name.len() <= output::LONGEST_LINKED_NAME);
    let name = Path::new(name.unwrap_or("a.out".as_ref()));
    let file = if is_copied { ScratchFolder::default().reserve(name)? } else { link.output.clone() };

    let mut arguments = linker_specific_options(program.as_deref(), link, session);
    let stack_protector = invocation.backend.stack_protector != StackProtector::None;
    let options = link::Options { stack_protector, ..invocation.link.clone() };
    let line = link::command_line(&session.toolchain, &options, link.inputs.clone(), &file);
    arguments.extend(line.map_err(|missing| explain_missing(missing, session))?);
    if invocation.target.os == Os::Wasi && options.has_default_libraries() && !invocation.dry_run {
        arguments.extend(["--start-lib".into(), stack_check_object(invocation)?.into(), "--end-lib".into()]);
    }
    if invocation.verbose || invocation.dry_run {
        let name = program.as_deref().unwrap_or(Path::new(built_in_name(invocation)));
        output::to_stderr(probes::command_line(name.as_os_str(), &arguments));
    }
    if invocation.dry_run {
        return Ok(true);
    }
    warn_of_baseline(link, session);
    faults::set_activity(Activity { phase: "linking", file: link.output.display().to_string().leak() });
    let succeeded = match &program {
        Some(program) => run_external(program, &arguments)?,
        None => run_built_in(invocation, &arguments, &file)?,
    };
    if !succeeded {
        output::remove_stale(&link.output);
        mention_missing_libraries(session);
    } else if is_copied && let Ok(image) = fs::read(&file) {
        if output::is_standard_stream(&link.output) {
            output::to_stdout(&image)
        } else {
            output::write_with_mode(&link.output, &image, 0o777)
        }?;
    }
    Ok(succeeded)
}

fn explain_missing(missing: MissingFile, session: &Session) -> Error {
    let error = Error::from(missing);
    let Some(prefix) = session.toolchain.prefix_without_gcc() else { return error };
    error.help(format!("'--gcc-toolchain={}' has no GCC for {}", prefix.display(), session.invocation.target.name))
}

fn run_built_in(invocation: &Invocation, arguments: &[OsString], image: &Path) -> Result<bool> {
    resources::set_library_stack_size();
    let (linked, drafts) = delivery::with_drafts(Some(image), || backend::link(&invocation.target, arguments));
    overwriting::take_refusal()?;
    if let Some(error) = backend::hooks::output_error() {
        output::remove_stale(image);
        return Err(Error::io("write", Path::new("<stdout>"), &error));
    }
    drafts.into_iter().filter(|_| linked).try_for_each(Draft::put_in_place)?;
    Ok(linked)
}

fn stack_check_object(invocation: &Invocation) -> Result<PathBuf> {
    let path = ScratchFolder::default().reserve(Path::new("stack-check.o"))?;
    let (text, target) = (link::STACK_CHECK.as_bytes(), &invocation.target);
    let object = backend::assemble(text, &path, target, &invocation.backend, &[], None, &[]).object;
    output::write_file(&path, &object.expect("kilncc's own assembly is valid"))?;
    Ok(path)
}

/// A program for a lesser processor still runs on the usual one, so this is no error.
fn warn_of_baseline(link: &Link, session: &Session) {
    let invocation = session.invocation;
    let uses_libraries = invocation.link.has_default_libraries() || link.inputs.iter().any(|word| word == "-lgcc");
    if uses_libraries
        && !invocation.reporting.policy.silent
        && let Some(baseline) = session.toolchain.unmet_baseline()
    {
        output::to_stderr(format!(
            "kilncc: warning: the installed libgcc is built for {baseline}, and may use instructions that this \
             processor lacks\n  help: name libraries that are built for it with --sysroot\n"
        ));
    }
}

/// On bare metal, or with no start files to miss, a link goes ahead without the libraries that are not installed, which
/// may be why it failed.
fn mention_missing_libraries(session: &Session) {
    let invocation = session.invocation;
    if invocation.target.os != Os::None && !invocation.link.has_default_libraries() {
        return;
    }
    let missing = session.toolchain.missing_packages();
    if !missing.is_empty() {
        let packages = missing.join(" ");
        output::to_stderr(format!("  help: for library functions and helper routines, install {packages}\n"));
    }
}

fn built_in_name(invocation: &Invocation) -> &'static str {
    if invocation.target.object_format == ObjectFormat::Wasm { "wasm-ld" } else { "ld.lld" }
}

/// `None` for the built-in linker, which also stands in for an lld that is not installed.
fn external_linker(link: &Link, session: &Session) -> Result<Option<PathBuf>> {
    let Some(name) = &session.invocation.linker else {
        // glibc's start file reads `main` from the GOT before relocating it, unless the linker rewrites the load.
        if session.invocation.link.static_pie && session.invocation.target.arch == Arch::X86 {
            let refusal = "'-static-pie' for 32-bit x86 needs GNU ld; on Debian, install the package binutils";
            return session.toolchain.find_program("ld.bfd").map(Some).ok_or_else(|| refusal.into());
        }
        let needs_gnu_ld = link.inputs.iter().filter_map(|word| word.to_str()).any(is_gnu_only);
        return Ok(needs_gnu_ld.then(|| session.toolchain.find_program("ld.bfd")).flatten());
    };
    if name.components().count() > 1 {
        return Ok(Some(name.clone()));
    }
    if name.as_os_str() == "lld" && session.invocation.target.object_format == ObjectFormat::Wasm {
        return Ok(None);
    }
    let is_program_name = name.file_stem().is_some_and(|stem| stem == "ld" || stem == "wasm-ld");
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
    let format = invocation.target.object_format;
    if program.is_none() && format == ObjectFormat::Elf {
        // GNU ld lets a version script name undefined symbols, and keeps the sections that `__start_` symbols name.
        options.extend(["--undefined-version", "-z", "nostart-stop-gc"].map(OsString::from));
    }
    if program.is_none() {
        let size: u64 = link.inputs.iter().filter_map(|word| fs::metadata(word).ok()).map(|file| file.len()).sum();
        let is_small = size < SMALL_LINK && invocation.backend.lto.is_none();
        options.extend(thread_count(invocation, is_small).map(|threads| format!("--threads={threads}").into()));
    }
    options.extend(link_time::linker_options(program, session));
    options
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

fn run_external(program: &Path, arguments: &[OsString]) -> Result<bool> {
    let status = Command::new(program).args(arguments).status().map_err(|error| Error::io("run", program, &error))?;
    if status.code().is_none() {
        return Err(format!("the linker '{}' ended with {status}", program.display()).into());
    }
    Ok(status.success())
}
