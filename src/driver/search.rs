//! The order in which folders are searched for headers, and the stand-in for precompiled headers.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{self, Path, PathBuf};
use std::{env, fs};

use super::error::{Error, Result};
use super::overwriting;
use crate::link::Toolchain;
use crate::preprocess::{self, SearchDirectory};

const PRECOMPILED_MARK: &[u8] = b"kilncc reads this header from its source: ";

#[derive(Default)]
pub struct SearchOptions {
    pub quote: Vec<PathBuf>,
    pub user: Vec<PathBuf>,
    pub system: Vec<PathBuf>,
    pub after: Vec<PathBuf>,
    /// `-iprefix`
    pub prefix: OsString,
    pub no_builtin_headers: bool,
    pub no_system_headers: bool,
    /// The source of the header given with `-include-pch`.
    pub precompiled: Option<PathBuf>,
}

impl SearchOptions {
    pub fn prefixed(&self, folder: &OsStr) -> PathBuf {
        [&self.prefix, folder].into_iter().collect::<OsString>().into()
    }
}

/// A file's device and inode, which are the same however its path is spelled.
fn identity(path: &Path) -> Option<(u64, u64)> {
    path.metadata().ok().map(|file| (file.dev(), file.ino()))
}

/// Sets the search path. As in GCC, a folder is searched once, and a system folder keeps its place even if `-I` names it.
pub fn fill_in(options: &mut preprocess::Options, search: &SearchOptions, toolchain: &Toolchain) {
    let given =
        |folders: &[PathBuf]| folders.iter().map(|folder| toolchain.expand_header_root(folder)).collect::<Vec<_>>();
    let builtin = toolchain.resources.join("include");
    let mut system = [given(&search.system), from_environment("C_INCLUDE_PATH")].concat();
    if !search.no_builtin_headers {
        system.push(builtin.clone());
    }
    if !search.no_system_headers {
        system.extend(toolchain.include_directories());
        options.c_library_advice = Some(toolchain.c_library_advice());
    }
    system.extend(given(&search.after));

    let distinct = |folders: Vec<PathBuf>, is_system: bool, seen: &mut Vec<_>| {
        let mut kept = Vec::new();
        for path in folders {
            // The embedded headers are there even if LLVM's are not installed.
            let (has_embedded, identity) = (path == builtin, identity(&path));
            if (identity.is_some() || has_embedded) && !seen.contains(&identity) {
                seen.push(identity);
                kept.push(SearchDirectory { path, is_system, has_embedded });
            }
        }
        kept
    };
    let mut seen = Vec::new();
    let system = distinct(system, true, &mut seen);
    options.quote_directories = distinct(given(&search.quote), false, &mut seen.clone());
    options.directories = distinct([given(&search.user), from_environment("CPATH")].concat(), false, &mut seen);
    options.directories.extend(system);

    if let Some(header) = &search.precompiled
        && !options.forced_includes.iter().any(|forced| identity(forced) == identity(header))
    {
        options.forced_includes.insert(0, header.clone());
    }
}

/// An empty element of the list means the working directory.
fn from_environment(variable: &str) -> Vec<PathBuf> {
    let list = env::var_os(variable).filter(|list| !list.is_empty());
    list.iter()
        .flat_map(env::split_paths)
        .map(|folder| if folder.as_os_str().is_empty() { ".".into() } else { folder })
        .collect()
}

/// What compiling a header writes. Build systems expect a file, but reading the source again is quick enough.
pub fn precompiled_header(source: &Path) -> Vec<u8> {
    let source = path::absolute(source).unwrap_or_else(|_| source.to_owned());
    [PRECOMPILED_MARK, source.as_os_str().as_bytes()].concat()
}

pub fn precompiled_source(path: &Path) -> Result<PathBuf> {
    let text = fs::read(path).map_err(|error| Error::io("read", path, &error))?;
    let source = text.strip_prefix(PRECOMPILED_MARK).ok_or("the precompiled header was made by another compiler")?;
    overwriting::note_inputs([path.to_owned()]);
    Ok(OsStr::from_bytes(source).into())
}
