//! Runs the link: with the linker that `-fuse-ld=` names, or else with the built-in lld or GNU ld.

pub mod arguments;
mod choice;
mod differences;
mod external;
mod gnu;
mod messages;
mod step;

use self::step::Step;
use super::error::{Error, Result};
use super::faults::{self, Activity};
use super::invocation::Invocation;
use super::output;
use super::plan::Link;
use super::session::Session;
use crate::link::CLibrary;
use crate::target::{Environment, Os};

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
    let named = invocation.linker.as_deref().map(|name| external::find(name, session)).transpose()?;
    let step = Step::new(link, session)?;
    if !invocation.dry_run {
        warn_of_baseline(link, session);
    }
    faults::set_activity(Activity { phase: "linking", file: link.output.display().to_string().leak() });
    let succeeded = match named {
        Some(Some(program)) => step.run_named(&program)?,
        Some(None) => step.accept_built_in(step.run_built_in(&[], false)?)?,
        None => choice::run(&step)?,
    };
    if !succeeded {
        output::remove_stale(&link.output);
        mention_missing_libraries(session);
    }
    Ok(succeeded)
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
