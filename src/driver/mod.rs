//! From a command line to a plan of jobs, and from the plan to files. This is the only part that knows every phase,
//! and the only one that prints, writes files or exits.
//!
//! ```text
//! arguments ─ options ─ Invocation ─ plan ─ Job… ─ compile ─ linker
//! ```

mod allocator;
mod cache;
mod compile;
mod dependencies;
mod error;
mod faults;
mod inspect;
mod invocation;
mod linker;
mod macros;
mod options;
mod output;
mod plan;
mod probes;
mod progress;
mod script;
mod search;
mod session;
mod timing;
mod workers;

use std::env;

#[doc(hidden)]
pub use allocator::Allocator;
use error::Result;
use invocation::Invocation;
use session::Session;
use workers::Jobserver;

/// Runs kilncc on the process's arguments. Exits with 0, with 1 after an error, or with 70 after an internal error.
pub fn main() -> ! {
    // SAFETY: no file has been opened yet.
    let jobserver = unsafe { Jobserver::inherited() };
    faults::install_handlers();
    let succeeded = stacker::grow(workers::STACK_SIZE, || {
        let outcome = options::parse(env::args_os().skip(1)).and_then(|invocation| run(&invocation, jobserver));
        outcome.unwrap_or_else(|error| {
            output::to_stderr(error.to_string());
            false
        })
    });
    faults::exit(if succeeded { 0 } else { 1 })
}

/// Returns false if errors have been printed.
fn run(invocation: &Invocation, jobserver: Jobserver) -> Result<bool> {
    let session = Session::new(invocation, jobserver)?;
    if !session.report_unknown_warnings() {
        return Ok(false);
    }
    if let Some(probe) = &invocation.probe {
        output::to_stdout(&probes::answer(probe, &session)?)?;
        return Ok(true);
    }
    if invocation.verbose || invocation.dry_run {
        output::to_stderr(probes::version(invocation));
    }
    let succeeded = match invocation.inputs.is_empty() {
        true if invocation.verbose || invocation.dry_run || invocation.long.cache_stats => true,
        true => return Err("no input files".into()),
        false => session.carry_out(&plan::make(invocation)?)?,
    };
    session.finish()?;
    Ok(succeeded)
}
