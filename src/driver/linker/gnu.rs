//! Runs GNU ld in the place of the built-in linker. It writes to a scratch folder and what it prints is kept, so
//! nothing shows unless its link is the one that counts.

use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use memchr::memmem;

use super::arguments::{Argument, CommandLine, Role, path_of};
use super::{external, step};
use crate::driver::error::{Error, Result};
use crate::driver::held_output::Printed;
use crate::driver::output::{self, ScratchFolder};
use crate::driver::overwriting;

/// The outputs that are text, and name the image.
const REPORTS: [&str; 2] = ["Map", "dependency-file"];

struct Diverted {
    scratch: PathBuf,
    destination: PathBuf,
    is_report: bool,
}

pub struct Attempt {
    pub succeeded: bool,
    pub printed: Printed,
    /// The message for a linker that a signal has ended.
    pub killed: Option<String>,
    /// The image comes first.
    outputs: Vec<Diverted>,
}

pub fn run(program: &Path, words: Vec<OsString>) -> Result<Attempt> {
    let line = CommandLine::read(words);
    let image = line.arguments.iter().rfind(|argument| argument.role == Role::Image).expect("a link has an output");
    let is_file = |argument: &&Argument| argument.role == Role::Written && !output::is_standard_stream(&argument.value);
    let written: Vec<_> = [image].into_iter().chain(line.arguments.iter().filter(is_file)).collect();

    let mut folder = ScratchFolder::default();
    let mut outputs = Vec::new();
    for argument in &written {
        let destination = match argument.name.as_str() {
            "Map" => map_path(&argument.value, &image.value),
            _ => argument.value.clone(),
        };
        // A library may record its own name.
        let scratch = folder.reserve(Path::new(destination.file_name().unwrap_or("a.out".as_ref())))?;
        outputs.push(Diverted { scratch, destination, is_report: argument.is_any(&REPORTS) });
    }

    let diverted: Vec<_> = written.into_iter().zip(outputs.iter().map(|output| output.scratch.as_path())).collect();
    let mut command = external::command(program, &line.words_with(&diverted))?;
    let ended = command.stdin(Stdio::inherit()).output().map_err(|error| Error::io("run", program, &error))?;
    let with_real_name = |text: &[u8]| outputs[0].with_real_name(text);
    let printed = Printed { stdout: with_real_name(&ended.stdout), stderr: with_real_name(&ended.stderr) };
    Ok(Attempt { succeeded: ended.status.success(), printed, killed: external::killed(program, ended.status), outputs })
}

/// `-Map` may name a folder, or have a `%` for the image's path.
fn map_path(given: &Path, image: &Path) -> PathBuf {
    let text = given.as_os_str().as_bytes();
    match memchr::memchr(b'%', text) {
        Some(at) => {
            let suffix = if at + 1 == text.len() { b".map" } else { &text[at + 1..] };
            path_of(&[&text[..at], image.as_os_str().as_bytes(), suffix].concat())
        }
        None if given.is_dir() => given.join(image.file_name().unwrap_or_default()).with_added_extension("map"),
        None => given.to_owned(),
    }
}

impl Diverted {
    fn with_real_name(&self, text: &[u8]) -> Vec<u8> {
        let scratch = self.scratch.as_os_str().as_bytes();
        let mut result = Vec::with_capacity(text.len());
        let mut copied = 0;
        for start in memmem::find_iter(text, scratch) {
            result.extend(&text[copied..start]);
            result.extend(self.destination.as_os_str().as_bytes());
            copied = start + scratch.len();
        }
        result.extend(&text[copied..]);
        result
    }
}

impl Attempt {
    /// Puts the outputs in their places, the image last. A failed link still has its map, which shows what did not fit.
    pub fn deliver(&self) -> Result {
        let image = &self.outputs[0];
        for output in self.outputs.iter().rev().filter(|output| self.succeeded || output.is_report) {
            // An option such as `--version` ends the linker before it writes anything.
            let Ok(file) = output.scratch.metadata() else { continue };
            if !overwriting::allow_writing(&output.destination) {
                return overwriting::take_refusal();
            }
            let bytes = fs::read(&output.scratch).map_err(|error| Error::io("read", &output.scratch, &error))?;
            let bytes = if output.is_report { image.with_real_name(&bytes) } else { bytes };
            step::write_image(&output.destination, &bytes, file.permissions().mode())?;
        }
        Ok(())
    }
}
