//! From a command line to a plan of jobs, and from the plan to files. This is the only part that knows every phase,
//! and the only one that prints, writes files or exits.
//!
//! ```text
//! arguments ─ options ─ Invocation ─ plan ─ Job… ─ compile ─ delivery ─ linker
//! ```

mod allocator;
mod cache;
mod compile;
mod compile_commands;
mod coverage;
mod delivery;
mod dependencies;
mod embedded_assembly;
mod error;
mod faults;
#[doc(hidden)]
pub mod fuzzing;
mod hardening;
mod held_output;
mod inspect;
mod invocation;
mod jobserver;
mod link_time;
mod linker;
mod macros;
mod object_notes;
mod options;
mod output;
mod overwriting;
mod plan;
mod probes;
mod profile_filter;
mod profiles;
mod progress;
mod resources;
mod sanitizers;
mod script;
mod search;
mod session;
mod side_outputs;
mod timing;
mod unit_workers;
mod workers;
mod working_directory;
mod x86_options;

use std::env;

use self::jobserver::Jobserver;
#[doc(hidden)]
pub use allocator::{Allocator, reserve_heap};
use error::Result;
use invocation::Invocation;
use session::Session;

/// Runs kilncc on the process's arguments. Exits with 0, with 1 after an error, or with 70 after an internal error.
/// Under `-run` it ends as the program does.
pub fn main() -> ! {
    // SAFETY: no file has been opened yet.
    let jobserver = unsafe { Jobserver::inherited() };
    faults::install_handlers();
    let ending = stacker::grow(workers::STACK_SIZE, || {
        let outcome = options::parse(env::args_os().skip(1)).and_then(|invocation| run(&invocation, jobserver));
        outcome.unwrap_or_else(|error| {
            output::to_stderr(error.to_string());
            Ending::Failure
        })
    });
    match ending {
        Ending::Success => faults::exit(0),
        Ending::Failure => faults::exit(1),
        // Here it has the process's own stack, with the limit that the user chose.
        Ending::Script(program) => program.start(),
    }
}

enum Ending {
    Success,
    /// Errors have been printed.
    Failure,
    Script(script::Loaded),
}

fn run(invocation: &Invocation, jobserver: Jobserver) -> Result<Ending> {
    let session = Session::new(invocation, jobserver)?;
    if !session.report_unknown_warnings() {
        return Ok(Ending::Failure);
    }
    if let Some(probe) = &invocation.probe {
        output::to_stdout(&probes::answer(probe, &session)?)?;
        return Ok(Ending::Success);
    }
    if invocation.verbose || invocation.dry_run {
        output::to_stderr(probes::version(invocation));
    }
    if let Some(arguments) = invocation.run.as_ref().filter(|_| !invocation.dry_run) {
        return Ok(script::load(&session, arguments)?.map_or(Ending::Failure, Ending::Script));
    }
    let succeeded = match invocation.inputs.is_empty() {
        true if invocation.verbose || invocation.dry_run || invocation.long.cache_stats => true,
        true => return Err("no input files".into()),
        false => session.carry_out(&plan::make(invocation)?)?,
    };
    session.finish()?;
    Ok(if succeeded { Ending::Success } else { Ending::Failure })
}
