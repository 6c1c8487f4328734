//! The parts of the driver that the targets in `fuzz/` call. None of them writes a file or starts a program.

use std::ffi::OsString;

use super::{linker, macros, options, plan};
use crate::diagnostics::{Format, Policy};
use crate::dialect::Dialect;
use crate::target::Target;
use crate::{lower, preprocess};

pub use super::error::Error;
pub use super::workers::STACK_SIZE;

/// What a command line asks of the front end. No folder is searched for headers.
pub struct Settings {
    pub dialect: Dialect,
    pub target: Target,
    pub policy: Policy,
    pub format: Format,
    pub preprocess: preprocess::Options,
    pub lower: lower::Options,
}

pub fn settings(arguments: Vec<OsString>) -> Result<Settings, Error> {
    let invocation = options::parse(arguments.into_iter())?;
    let predefined = macros::predefined(&invocation, &invocation.dialect);
    Ok(Settings {
        dialect: invocation.dialect,
        target: invocation.target,
        policy: invocation.reporting.policy,
        format: invocation.reporting.format,
        preprocess: preprocess::Options { predefined, ..invocation.preprocess },
        lower: invocation.lower,
    })
}

/// Reads a command line, and plans the work without doing it.
pub fn plan(arguments: Vec<OsString>) -> Result<(), Error> {
    let invocation = options::parse(arguments.into_iter())?;
    linker::check_options(&invocation)?;
    macros::predefined(&invocation, &invocation.dialect);
    plan::make_with(&invocation, &mut |name| Ok(name.to_owned())).map(drop)
}
