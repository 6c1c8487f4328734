//! Starts a linker that is a program of its own.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use crate::driver::error::{Error, Result};
use crate::driver::output::{self, ScratchFolder};
use crate::driver::session::Session;
use crate::link::glued;
use crate::target::ObjectFormat;

/// Linux has room for at least this many bytes of arguments beside an ordinary environment.
const LONGEST_COMMAND: usize = 64 << 10;

/// The linker that `-fuse-ld=` or `--ld-path=` names. `None` for the built-in one, which stands in for an lld that is
/// not installed.
pub fn find(name: &Path, session: &Session) -> Result<Option<PathBuf>> {
    if name.components().count() > 1 {
        return Ok(Some(name.to_owned()));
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

/// Many words go in a response file.
pub fn command(program: &Path, words: &[OsString]) -> Result<Command> {
    let mut command = Command::new(program);
    if words.iter().map(|word| word.len() + 1).sum::<usize>() <= LONGEST_COMMAND {
        command.args(words);
        return Ok(command);
    }
    let mut text = Vec::new();
    for word in words {
        text.push(b'"');
        for &byte in word.as_bytes() {
            text.extend(b"\"\\".contains(&byte).then_some(b'\\'));
            text.push(byte);
        }
        text.extend(b"\"\n");
    }
    let path = ScratchFolder::default().reserve(Path::new("arguments"))?;
    output::write_file(&path, &text)?;
    command.arg(glued("@", path));
    Ok(command)
}

/// Returns false if the linker has printed errors.
pub fn run(program: &Path, words: &[OsString]) -> Result<bool> {
    let status = command(program, words)?.status().map_err(|error| Error::io("run", program, &error))?;
    killed(program, status).map_or(Ok(status.success()), |message| Err(message.into()))
}

/// What to say of a linker that could not say anything itself.
pub fn killed(program: &Path, status: ExitStatus) -> Option<String> {
    status.code().is_none().then(|| format!("the linker '{}' ended with {status}", program.display()))
}
