//! Writing files so that they appear whole or not at all, and writing to the standard streams without panicking.

use std::env;
use std::ffi::CString;
use std::fs::{self, DirBuilder, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::error::{Error, Result};
use super::faults;

/// This leaves room for the suffix of lld's draft.
pub const LONGEST_LINKED_NAME: usize = 240;

/// The permissions of a new file that is no program, before the user's mask.
pub const ORDINARY_MODE: u32 = 0o666;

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
    write_with_mode(path, bytes, ORDINARY_MODE)
}

pub fn write_with_mode(path: &Path, bytes: &[u8], mode: u32) -> Result {
    let failed = |error| Error::io("write", path, &error);
    match Draft::with_contents(path, bytes, mode).map_err(failed)? {
        Some(draft) => draft.put_in_place(),
        None => write_in_place(path, bytes).map_err(failed),
    }
}

/// If that fails, an ordinary file is left empty, lest a part be taken for the whole.
fn write_in_place(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create(path)?;
    file.write_all(bytes).inspect_err(|_| _ = file.set_len(0))
}

/// A file beside its destination, which is removed unless it is put in that place.
pub struct Draft {
    path: PathBuf,
    destination: PathBuf,
}

impl Draft {
    /// Only a name so far.
    pub fn beside(destination: &Path) -> Draft {
        let path = destination.with_file_name(format!(".{}.tmp", unique_name()));
        faults::remove_at_exit(&path);
        Draft { path, destination: destination.to_owned() }
    }

    /// `None` if the destination must be written in place.
    pub fn with_contents(destination: &Path, bytes: &[u8], mode: u32) -> io::Result<Option<Draft>> {
        if !is_replaceable(destination) {
            return Ok(None);
        }
        let draft = Draft::beside(destination);
        match OpenOptions::new().write(true).create_new(true).mode(mode).open(&draft.path) {
            Ok(mut file) => file.write_all(bytes).map(|()| Some(draft)),
            Err(error) if forbids_only_replacing(&error) => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn destination(&self) -> &Path {
        &self.destination
    }

    pub fn exists(&self) -> bool {
        self.path.exists()
    }

    pub fn put_in_place(mut self) -> Result {
        let placed = match fs::rename(&self.path, &self.destination) {
            Ok(()) => {
                self.path.clear();
                Ok(())
            }
            Err(error) if forbids_only_replacing(&error) => {
                fs::read(&self.path).and_then(|bytes| write_in_place(&self.destination, &bytes))
            }
            Err(error) => Err(error),
        };
        placed.map_err(|error| Error::io("write", &self.destination, &error))
    }
}

/// On a full disk, the next file needs the room.
impl Drop for Draft {
    fn drop(&mut self) {
        if !self.path.as_os_str().is_empty() {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// A file that may be written can be in a folder that may not, or be a mount point.
fn forbids_only_replacing(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ResourceBusy | ErrorKind::ReadOnlyFilesystem)
}

pub fn may_create_beside(path: &Path) -> bool {
    let Ok(folder) = CString::new(path.with_file_name(".").into_os_string().into_encoded_bytes()) else { return false };
    // SAFETY: the path is a C string.
    unsafe { libc::faccessat(libc::AT_FDCWD, folder.as_ptr(), libc::W_OK, libc::AT_EACCESS) == 0 }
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
        faults::catch_rare_endings();
        faults::remove_at_exit(&folder);
        DirBuilder::new()
            .mode(0o700)
            .create(&folder)
            .map_err(|error| Error::io("make a folder in", &parent, &error))?;
        Ok(folder)
    }
}
