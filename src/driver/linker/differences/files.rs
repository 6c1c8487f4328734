//! Opens the files of a link, in the order in which a linker meets them.

use std::fs::File;
use std::ops::Range;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use memmap2::Mmap;
use object::read::archive::{ArchiveFile, ArchiveMember};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::driver::linker::arguments::{CommandLine, Mode, Role, find_library, find_named, path_of};
use crate::driver::script::named_in_script;
use crate::link::Toolchain;

/// Scripts that name each other more often than this must be going in a circle.
const MOST_SCRIPTS: usize = 1000;

pub struct Input {
    pub path: PathBuf,
    /// The device and inode.
    pub identity: (u64, u64),
    pub bytes: Mmap,
    pub mode: Mode,
    /// The user has named it, rather than kilncc.
    pub is_given: bool,
    /// A thin archive's members, by their names in it.
    outside_members: FxHashMap<Vec<u8>, Mmap>,
}

impl Input {
    pub fn archive(&self) -> Option<ArchiveFile<'_>> {
        ArchiveFile::parse(&*self.bytes).ok()
    }

    pub fn contents_of<'a>(&'a self, member: &ArchiveMember<'a>) -> Option<&'a [u8]> {
        if member.is_thin() {
            self.outside_members.get(member.name()).map(|bytes| &**bytes)
        } else {
            member.data(&*self.bytes).ok()
        }
    }
}

#[derive(Default)]
pub struct Files {
    pub inputs: Vec<Input>,
    /// The inputs between `--start-group` and `--end-group`, or in a script's `GROUP`.
    pub groups: Vec<Range<usize>>,
    /// The folders of `-L`.
    pub folders: Vec<PathBuf>,
    /// A script that places sections.
    pub layout_script: Option<PathBuf>,
}

/// Reading a pipe would take its contents from the linker, so only an ordinary file is mapped.
pub fn map(path: &Path) -> Option<(Mmap, (u64, u64))> {
    let status = path.metadata().ok().filter(|status| status.is_file())?;
    // SAFETY: the inputs of a link do not change while it runs. lld maps them too.
    let bytes = unsafe { Mmap::map(&File::open(path).ok()?) }.ok()?;
    Some((bytes, (status.dev(), status.ino())))
}

pub fn is_bitcode(bytes: &[u8]) -> bool {
    bytes.starts_with(b"BC\xc0\xde")
}

struct Opener<'a> {
    toolchain: &'a Toolchain<'a>,
    files: Files,
    scripts_read: usize,
}

/// `given` is the user's part of `line`. A file that cannot be read is left out, for the linker to report.
pub fn open(line: &CommandLine, given: &CommandLine, toolchain: &Toolchain) -> Files {
    let given: FxHashSet<&Path> = given.values(&[Role::Linked, Role::Library, Role::Script]).collect();
    let folders = line.values(&[Role::Folder]).map(|folder| toolchain.expand_sysroot(folder)).collect();
    let mut opener = Opener { toolchain, files: Files { folders, ..Files::default() }, scripts_read: 0 };
    let mut group_starts = Vec::new();
    for argument in line.arguments.iter().filter(|argument| !argument.mode.is_binary || argument.role == Role::Script) {
        let Files { inputs, groups, folders, .. } = &mut opener.files;
        let path = match argument.role {
            Role::Linked => Some(argument.value.clone()),
            Role::Library => find_library(argument.bytes(), folders, toolchain.target.os, argument.mode.is_static),
            Role::Script => find_named(&argument.value, Path::new(""), folders),
            _ => None,
        };
        match argument.name.as_str() {
            "start-group" | "(" => group_starts.push(inputs.len()),
            "end-group" | ")" => groups.extend(group_starts.pop().map(|start| start..inputs.len())),
            _ => {}
        }
        if let Some(path) = path {
            opener.add(path, argument.mode, given.contains(argument.value.as_path()));
        }
    }
    opener.files
}

impl Opener<'_> {
    fn add(&mut self, path: PathBuf, mode: Mode, is_given: bool) {
        let Some((bytes, identity)) = map(&path) else { return };
        if !bytes.starts_with(b"\x7fELF") && !bytes.starts_with(b"!<") && !is_bitcode(&bytes) {
            return self.add_script(&path, &String::from_utf8_lossy(&bytes), mode, is_given);
        }
        let outside_members = outside_members(&path, &bytes);
        self.files.inputs.push(Input { path, identity, bytes, mode, is_given, outside_members });
    }

    fn add_script(&mut self, path: &Path, text: &str, mode: Mode, is_given: bool) {
        self.scripts_read += 1;
        if self.scripts_read > MOST_SCRIPTS {
            return;
        }
        if text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').any(|word| word == "SECTIONS") {
            self.files.layout_script.get_or_insert_with(|| path.to_owned());
        }
        let start = self.files.inputs.len();
        let sysroot = self.toolchain.linker_sysroot().filter(|sysroot| path.starts_with(sysroot));
        for name in named_in_script(text) {
            let folders = &self.files.folders;
            let found = match (name.strip_prefix("-l"), name.strip_prefix('/'), sysroot) {
                (Some(name), ..) => find_library(name.as_bytes(), folders, self.toolchain.target.os, mode.is_static),
                (_, Some(relative), Some(sysroot)) => Some(sysroot.join(relative)),
                _ => find_named(Path::new(&name), path.parent().unwrap_or(path), folders),
            };
            if let Some(path) = found {
                self.add(path, mode, is_given);
            }
        }
        self.files.groups.push(start..self.files.inputs.len());
    }
}

fn outside_members(path: &Path, bytes: &[u8]) -> FxHashMap<Vec<u8>, Mmap> {
    let thin = ArchiveFile::parse(bytes).into_iter().filter(ArchiveFile::is_thin);
    let names = thin.flat_map(|archive| archive.members().flatten()).map(|member| member.name());
    let folder = path.parent().unwrap_or(path);
    names.filter_map(|name| Some((name.to_vec(), map(&folder.join(path_of(name)))?.0))).collect()
}
