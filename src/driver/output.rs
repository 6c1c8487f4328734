//! Writing files so that they appear whole or not at all, and writing to the standard streams without panicking.

use std::env;
use std::fs::{self, DirBuilder, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::error::{Error, Result};
use super::faults;

/// This leaves room for the suffix of lld's draft.
pub const LONGEST_LINKED_NAME: usize = 240;

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A failure here has nowhere to be reported.
pub fn to_stderr(text: impl AsRef<[u8]>) {
    let _ = io::stderr().write_all(text.as_ref());
}

pub fn to_stdout(bytes: &[u8]) -> Result {
    if bytes.is_empty() {
        return Ok(());
    }
    let mut stdout = io::stdout().lock();
    stdout
        .write_all(bytes)
        .and_then(|()| stdout.flush())
        .map_err(|error| Error::io("write", Path::new("<stdout>"), &error))
}

/// Whether a new file may take the place of whatever is at `path`. Devices and pipes must be written to instead, and
/// so must `/dev/stdout`, even when it leads to an ordinary file.
pub fn is_replaceable(path: &Path) -> bool {
    match path.symlink_metadata() {
        Ok(link) if link.is_symlink() => {
            !path.starts_with("/dev")
                && !path.starts_with("/proc")
                && !path.metadata().is_ok_and(|file| !file.is_file())
        }
        Ok(file) => file.is_file(),
        Err(_) => true,
    }
}

pub fn write_file(path: &Path, bytes: &[u8]) -> Result {
    write_with_mode(path, bytes, 0o666)
}

pub fn write_with_mode(path: &Path, bytes: &[u8], mode: u32) -> Result {
    let in_place = || File::create(path)?.write_all(bytes);
    let written = match is_replaceable(path).then(|| replace(path, bytes, mode)) {
        // A file that may be written can be in a folder that may not, or be a mount point.
        Some(Err(error)) if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ResourceBusy) => in_place(),
        Some(result) => result,
        None => in_place(),
    };
    written.map_err(|error| Error::io("write", path, &error))
}

/// Writes a draft beside `path`, and renames it.
pub fn replace(path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    let draft = path.with_file_name(format!(".{}.tmp", unique_name()));
    faults::remove_at_exit(&draft);
    let mut file = OpenOptions::new().write(true).create_new(true).mode(mode).open(&draft)?;
    file.write_all(bytes).and_then(|()| fs::rename(&draft, path))
}

/// lld names its draft by adding to the file's name, and then puts a random digit for each `%` in the whole path.
pub fn suits_lld(path: &Path) -> bool {
    !path.as_os_str().as_encoded_bytes().contains(&b'%')
        && path.file_name().is_none_or(|name| name.len() <= LONGEST_LINKED_NAME)
}

fn unique_name() -> String {
    format!("kilncc-{:016x}", RandomState::new().hash_one(std::process::id()))
}

/// Removes an earlier run's output, so that a failed build cannot go on with it.
pub fn remove_stale(path: &Path) {
    if !is_standard_stream(path) && is_replaceable(path) && !holds_source(path) {
        let _ = fs::remove_file(path);
    }
}

/// Whether there is text under the name of a C file, as when the name after `-o` was left out.
pub fn holds_source(path: &Path) -> bool {
    let mut head = Vec::new();
    path.extension().is_some_and(|suffix| suffix == "c" || suffix == "h")
        && path.is_file()
        && File::open(path).and_then(|file| file.take(64).read_to_end(&mut head)).is_ok_and(|length| length > 0)
        && (!head.contains(&0) || encoding_rs::Encoding::for_bom(&head).is_some())
}

/// Fails if `output` is one of `inputs`, by any spelling or link.
pub fn refuse_overwriting<'a>(output: &Path, mut inputs: impl Iterator<Item = &'a Path>) -> Result {
    let identity = |path: &Path| {
        let redirected = || File::from(io::stdin().as_fd().try_clone_to_owned()?).metadata();
        let file = if is_standard_stream(path) { redirected() } else { path.metadata() };
        let file = file.ok().filter(|file| file.is_file())?;
        Some((file.dev(), file.ino()))
    };
    let existing = Some(output).filter(|path| !is_standard_stream(path)).and_then(identity);
    match existing.and_then(|existing| inputs.find(|input| identity(input) == Some(existing))) {
        Some(input) => {
            Err(format!("the output '{}' would overwrite the input '{}'", output.display(), input.display()).into())
        }
        None => Ok(()),
    }
}

/// A private folder, made on first use, that is gone with its files when the process ends.
#[derive(Default)]
pub struct ScratchFolder {
    path: Option<PathBuf>,
    names: FxHashSet<PathBuf>,
}

impl ScratchFolder {
    /// A path for a new file that is called `name`, or nearly so, since the linker's messages quote it.
    pub fn reserve(&mut self, name: &Path) -> Result<PathBuf> {
        let folder = match &self.path {
            Some(folder) => folder,
            None => self.path.insert(Self::create()?),
        };
        let mut name = name.to_owned();
        while !self.names.insert(name.clone()) {
            name.set_extension(format!("{}.o", self.names.len()));
        }
        let path = folder.join(name);
        faults::remove_at_exit(&path);
        Ok(path)
    }

    fn create() -> Result<PathBuf> {
        let parent = Some(env::temp_dir())
            .filter(|folder| folder.is_dir() && suits_lld(folder))
            .unwrap_or_else(|| "/tmp".into());
        let folder = parent.join(unique_name());
        faults::remove_at_exit(&folder);
        DirBuilder::new()
            .mode(0o700)
            .create(&folder)
            .map_err(|error| Error::io("make a folder in", &parent, &error))?;
        Ok(folder)
    }
}
