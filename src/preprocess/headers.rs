//! Finding headers and remembering them: each is read from disk once, and a guarded one is skipped without reading.

use std::io::{ErrorKind, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::Options;
use crate::diagnostics::{Message, messages as msg};
use crate::dialect::Dialect;
use crate::source::{self, Symbol};

macro_rules! embedded {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../include/", $name)))),*] };
}

/// The freestanding headers, which are the compiler's to provide.
const EMBEDDED: &[(&str, &str)] = embedded! {
    "arm_neon.h" "float.h" "iso646.h" "limits.h" "stdalign.h" "stdarg.h" "stdatomic.h" "stdbool.h" "stdckdint.h"
    "stdcountof.h" "stddef.h" "stdint.h" "stdnoreturn.h" "tgmath.h"
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SearchDirectory {
    pub path: PathBuf,
    pub is_system: bool,
    /// The embedded headers are found here, ahead of the files at `path`.
    pub has_embedded: bool,
}

/// A file that the unit's meaning depends on.
#[derive(Clone, Debug)]
pub struct Dependency {
    pub path: PathBuf,
    pub is_system: bool,
    /// How many includes deep it was first read.
    pub depth: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct HeaderId(u32);
entity_impl!(HeaderId);

pub(super) struct Header {
    /// Taken from the file when it is first included.
    text: Option<Arc<Vec<u8>>>,
    bytes: Vec<u8>,
    pub guard: Option<Symbol>,
    pub once: bool,
    pub lacks_newline: bool,
}

pub(super) struct Found {
    pub header: HeaderId,
    pub path: PathBuf,
    /// The index of the search directory.
    pub directory: Option<usize>,
    pub is_system: bool,
}

#[derive(Default)]
pub(super) struct Headers {
    pub all: PrimaryMap<HeaderId, Header>,
    by_path: FxHashMap<std::ffi::OsString, Option<HeaderId>>,
    by_inode: FxHashMap<(u64, u64), HeaderId>,
    pub dependencies: Vec<Dependency>,
}

pub(super) fn decode(
    path: &Path,
    bytes: Vec<u8>,
    options: &Options,
    dialect: &Dialect,
) -> Result<Arc<Vec<u8>>, Message> {
    let trigraphs = dialect.has_trigraphs() && !options.preprocessed;
    source::decode(bytes, options.charset, trigraphs)
        .map(Arc::new)
        .map_err(|error| msg::not_text(path.display(), error))
}

impl Headers {
    /// Looks through the search directories from index `from` on, counting the quote-only ones first.
    pub fn search(&mut self, name: &Path, from: usize, options: &Options) -> Result<Option<Found>, Message> {
        for (index, directory) in options.quote_directories.iter().chain(&options.directories).enumerate().skip(from) {
            let embedded = EMBEDDED.iter().find(|(known, _)| directory.has_embedded && name.as_os_str() == *known);
            let path = embedded.map_or_else(|| directory.path.join(name), |(name, _)| source::embedded_path(name));
            if let Some((_, text)) = embedded
                && !self.by_path.contains_key(path.as_os_str())
            {
                let header = self.add(text.as_bytes().to_vec());
                self.by_path.insert(path.clone().into(), Some(header));
            }
            if let Some(header) = self.open(&path)? {
                return Ok(Some(Found { header, path, directory: Some(index), is_system: directory.is_system }));
            }
        }
        Ok(None)
    }

    /// The header at `path`, if there is a file there.
    pub fn open(&mut self, path: &Path) -> Result<Option<HeaderId>, Message> {
        if let Some(&known) = self.by_path.get(path.as_os_str()) {
            return Ok(known);
        }
        let header = match self.read(path) {
            Ok(header) => Some(header),
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::IsADirectory) =>
            {
                None
            }
            Err(error) => return Err(msg::unreadable_file(path.display(), error)),
        };
        self.by_path.insert(path.into(), header);
        Ok(header)
    }

    fn read(&mut self, path: &Path) -> std::io::Result<HeaderId> {
        let file = std::fs::File::open(path)?;
        let metadata = file.metadata()?;
        let inode = (metadata.dev(), metadata.ino());
        if let Some(&header) = self.by_inode.get(&inode) {
            return Ok(header);
        }
        let mut bytes = Vec::with_capacity(metadata.len().min(1 << 30) as usize + 1);
        // A device may never end. Locations run out at this size anyway.
        file.take(if metadata.is_file() { 1 << 31 } else { 1 << 26 }).read_to_end(&mut bytes)?;
        let header = self.add(bytes);
        self.by_inode.insert(inode, header);
        Ok(header)
    }

    fn add(&mut self, bytes: Vec<u8>) -> HeaderId {
        let lacks_newline = super::lints::lacks_last_newline(&bytes);
        self.all.push(Header { text: None, bytes, guard: None, once: false, lacks_newline })
    }

    pub fn was_included(&self, header: HeaderId) -> bool {
        self.all[header].text.is_some()
    }

    /// The header's text. Asking for it makes the file a dependency.
    pub fn text(
        &mut self,
        found: &Found,
        depth: usize,
        options: &Options,
        dialect: &Dialect,
    ) -> Result<Arc<Vec<u8>>, Message> {
        let header = &mut self.all[found.header];
        if let Some(text) = &header.text {
            return Ok(text.clone());
        }
        if !source::is_embedded(&found.path) {
            self.dependencies.push(Dependency { path: found.path.clone(), is_system: found.is_system, depth });
        }
        Ok(header.text.insert(decode(&found.path, std::mem::take(&mut header.bytes), options, dialect)?).clone())
    }
}
