//! The libraries that a program gets only through the `DT_NEEDED` entries of others.
//!
//! GNU ld reads them, and exports each symbol of the program that they use or define too. lld does not read them.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs};

use rustc_hash::FxHashSet;

use super::elf::{Elf, Kind};
use super::resolution::{Resolution, soname};
use super::{Difference, Findings, files, text};
use crate::driver::linker::arguments::{CommandLine, path_of};
use crate::link::glued;

/// The folders that the dynamic linker is configured to search.
static CONFIGURED: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
    let parts = fs::read_dir("/etc/ld.so.conf.d").into_iter().flatten().flatten().map(|entry| entry.path());
    let mut files: Vec<PathBuf> = parts.chain(["/etc/ld.so.conf".into()]).collect();
    files.sort();
    let texts: Vec<_> = files.iter().filter_map(|file| fs::read_to_string(file).ok()).collect();
    let lines = texts.iter().flat_map(|text| text.lines()).map(str::trim);
    lines.filter(|line| line.starts_with('/')).map(PathBuf::from).collect()
});

/// A library that another needs.
struct Request {
    name: PathBuf,
    /// The other's own run path.
    run_path: Vec<PathBuf>,
    machine: u16,
}

struct Search<'a> {
    /// Searched before a library's own run path.
    first: Vec<PathBuf>,
    /// The folders of `-L`, which include the system's.
    last: &'a [PathBuf],
    seen: FxHashSet<Vec<u8>>,
    pending: Vec<Request>,
}

pub fn examine(line: &CommandLine, folders: &[PathBuf], resolution: &Resolution, findings: &mut Findings) {
    let options = line.named(&["rpath-link"]).chain(line.named(&["rpath", "R"])).map(|it| it.value.clone().into());
    let variables = ["LD_RUN_PATH", "LD_LIBRARY_PATH"].into_iter().filter_map(env::var_os);
    let first = options.chain(variables).flat_map(|list| env::split_paths(&list).collect::<Vec<_>>()).collect();
    let seen = resolution.libraries.iter().map(|(input, library)| soname(input, library).to_vec()).collect();
    let mut search = Search { first, last: folders, seen, pending: Vec::new() };
    for (input, library) in &resolution.libraries {
        search.add_requests(&input.path, library);
    }

    let is_position_independent = line.has(&["pie"]);
    while let Some(request) = search.pending.pop() {
        let Some((path, bytes)) = search.find(&request) else { continue };
        let Some(library) = Elf::read(&bytes, &[]) else { continue };
        compare(&library, resolution, is_position_independent, findings);
        search.add_requests(&path, &library);
    }
}

fn compare(library: &Elf, resolution: &Resolution, is_position_independent: bool, findings: &mut Findings) {
    for symbol in &library.symbols {
        let entry = resolution.symbols.get(symbol.name);
        let is_defined = entry.is_some_and(|entry| entry.is_defined());
        let is_own = entry.is_some_and(|entry| entry.is_defined_by_object() && !entry.is_known_to_library);
        let may_be_in_bitcode = findings.has_bitcode && !is_defined && symbol.kind == Kind::Undefined;
        if is_own || may_be_in_bitcode {
            findings.lld_options.push(glued("--export-dynamic-symbol=", OsStr::from_bytes(symbol.name)));
        }
        let meets_weak_use = entry.is_some_and(|entry| entry.is_weakly_used) && symbol.kind != Kind::Undefined;
        if meets_weak_use && !is_defined && !is_position_independent {
            let cause = format!("lld leaves the weak '{}' null, though a needed library has it", text(symbol.name));
            findings.note(Difference::Meaning(cause));
        }
    }
}

impl Search<'_> {
    fn add_requests(&mut self, path: &Path, library: &Elf) {
        let origin = path.parent().unwrap_or(path).join(".");
        let expanded = |folder: &[u8]| match folder.strip_prefix(b"$ORIGIN").or(folder.strip_prefix(b"${ORIGIN}")) {
            Some(rest) => path_of(&[origin.as_os_str().as_bytes(), rest].concat()),
            None => path_of(folder),
        };
        for name in library.needed.iter().filter(|name| self.seen.insert(name.to_vec())) {
            let run_path = library.run_path.iter().flat_map(|list| list.split(|&byte| byte == b':')).map(expanded);
            self.pending.push(Request { name: path_of(name), run_path: run_path.collect(), machine: library.machine });
        }
    }

    fn find(&self, request: &Request) -> Option<(PathBuf, memmap2::Mmap)> {
        let open = |path: PathBuf| {
            let (bytes, _) = files::map(&path)?;
            (Elf::machine_of(&bytes) == Some(request.machine)).then_some((path, bytes))
        };
        if request.name.components().count() > 1 {
            return open(request.name.clone());
        }
        let in_folder = |folder: &PathBuf| open(folder.join(&request.name));
        let mut folders = self.first.iter().chain(&request.run_path).chain(self.last);
        folders.find_map(in_folder).or_else(|| CONFIGURED.iter().find_map(in_folder))
    }
}
