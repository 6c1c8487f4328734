//! Errors that have no place in the source: a bad option, a missing file, a full disk.

use std::path::Path;
use std::{fmt, io};

use crate::backend::hooks::Failure;
use crate::link::MissingFile;

pub type Result<T = ()> = std::result::Result<T, Error>;

#[derive(Clone, Debug)]
pub struct Error {
    message: String,
    help: Option<String>,
}

impl Error {
    pub fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), help: None }
    }

    /// `cannot <verb> '<path>': <cause>`
    pub fn io(verb: &str, path: &Path, error: &io::Error) -> Error {
        let cause = error.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        Error::new(format!("cannot {verb} '{}': {cause}", path.display()))
    }

    pub fn help(self, help: impl Into<Option<String>>) -> Error {
        Error { help: help.into(), ..self }
    }

    /// Names the option whose value is at fault.
    pub fn in_option(self, option: &str) -> Error {
        Error { message: format!("in '{option}': {}", self.message), ..self }
    }
}

impl From<String> for Error {
    fn from(message: String) -> Error {
        Error::new(message)
    }
}

impl From<&str> for Error {
    fn from(message: &str) -> Error {
        Error::new(message)
    }
}

impl From<MissingFile> for Error {
    fn from(missing: MissingFile) -> Error {
        Error::new(format!("cannot find '{}', which linking needs", missing.name))
            .help(format!("on Debian, install the package {}", missing.package))
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Error {
        Error::new(match failure {
            Failure::Write { path: Some(path), cause } => format!("cannot write '{}': {cause}", path.display()),
            Failure::Write { path: None, cause } => format!("cannot write: {cause}"),
            Failure::Thread => "cannot start a thread, which link-time optimization needs".to_owned(),
            Failure::Code { function: Some(name), reason } => format!("cannot generate code for '{name}': {reason}"),
            Failure::Code { function: None, reason } => format!("cannot generate code: {reason}"),
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "kilncc: error: {}", self.message)?;
        self.help.as_ref().map_or(Ok(()), |help| writeln!(f, "  help: {help}"))
    }
}
