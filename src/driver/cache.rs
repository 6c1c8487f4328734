//! The unit cache on disk. Nothing that goes wrong in it fails a compile: a damaged entry is a miss.
//!
//! An entry is `units/<shard>/<key>`, and holds a checksum and then the object. It appears by a rename, so concurrent
//! compilers need no lock. Each shard gets an equal part of the size limit, so that trimming reads only the folders
//! that grew; the entries used longest ago go first.

use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{self, Read};
use std::os::unix::fs::{DirBuilderExt, FileExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::time::SystemTime;

use object::read::elf::{FileHeader, ProgramHeader};
use object::{Endianness, ReadCache, elf};

use super::error::{Error, Result};
use super::output::Draft;
use crate::backend::UnitCache;

const DEFAULT_LIMIT: u64 = 1 << 30;
const SHARDS: u8 = 16;

pub struct Cache {
    folder: PathBuf,
    limit: u64,
    llvm_options: String,
    /// Stands for all that can change an object and is not in the back end's key.
    salt: OnceLock<Option<[u8; 32]>>,
    hits: AtomicU64,
    misses: AtomicU64,
    /// One bit for each shard that was written to.
    grown: AtomicU32,
}

impl Cache {
    pub fn open(root: &Path, limit: Option<u64>, llvm_options: &[String]) -> Result<Cache> {
        let folder = root.join("units");
        let metadata = create_private(&folder).and_then(|()| folder.metadata());
        let metadata = metadata.map_err(|error| Error::io("use the cache", root, &error))?;
        // SAFETY: `geteuid` has no requirements.
        if metadata.uid() != unsafe { libc::geteuid() } || metadata.mode() & 0o022 != 0 {
            let message = format!("the cache '{}' can be written by another user", folder.display());
            return Err(Error::new(message).help("whoever writes to the cache decides what code is built".to_owned()));
        }
        Ok(Cache {
            folder,
            limit: limit.unwrap_or(DEFAULT_LIMIT),
            llvm_options: format!("{llvm_options:?}"),
            salt: OnceLock::new(),
            hits: AtomicU64::new(0),
            misses: AtomicU64::new(0),
            grown: AtomicU32::new(0),
        })
    }

    /// The entry's full key, or `None` if this build of the compiler cannot be told from others.
    fn salted(&self, key: &[u8; 32]) -> Option<blake3::Hash> {
        let salt = || {
            Some(
                *blake3::Hasher::new()
                    .update(&build_identity()?)
                    .update(self.llvm_options.as_bytes())
                    .finalize()
                    .as_bytes(),
            )
        };
        Some(blake3::keyed_hash(self.salt.get_or_init(salt).as_ref()?, key))
    }

    fn shard(&self, index: u8) -> PathBuf {
        self.folder.join(format!("{index:x}"))
    }

    fn entry(&self, key: &blake3::Hash) -> PathBuf {
        self.shard(shard_of(key)).join(key.to_hex().as_str())
    }

    fn load(&self, key: &blake3::Hash) -> Option<Vec<u8>> {
        let mut file = File::open(self.entry(key)).ok()?;
        let (mut checksum, mut object) = ([0; 32], Vec::new());
        file.read_exact(&mut checksum).and_then(|()| file.read_to_end(&mut object)).ok()?;
        let _ = file.set_modified(SystemTime::now());
        (blake3::keyed_hash(key.as_bytes(), &object) == checksum).then_some(object)
    }

    /// Each file of a shard with its last use and size, oldest first.
    fn files(&self, shard: u8) -> Vec<(SystemTime, u64, PathBuf)> {
        let describe = |entry: fs::DirEntry| {
            let metadata = entry.metadata().ok()?;
            Some((metadata.modified().ok()?, metadata.len(), entry.path()))
        };
        let mut files: Vec<_> =
            fs::read_dir(self.shard(shard)).into_iter().flatten().flatten().filter_map(describe).collect();
        files.sort();
        files
    }

    /// Brings the cache back within its limit, and adds this run's counts to the totals.
    pub fn close(&self) {
        for shard in (0..SHARDS).filter(|shard| self.grown.load(Relaxed) & 1 << shard != 0) {
            let files = self.files(shard);
            let mut size: u64 = files.iter().map(|(_, size, _)| size).sum();
            for (_, file_size, path) in files {
                if size > self.limit / u64::from(SHARDS) {
                    let _ = fs::remove_file(path);
                    size -= file_size;
                }
            }
        }
        let counts = [self.hits.load(Relaxed), self.misses.load(Relaxed)];
        if counts != [0, 0] {
            let _ = self.add_to_totals(counts);
        }
    }

    /// Returns the new totals of hits and misses.
    fn add_to_totals(&self, counts: [u64; 2]) -> io::Result<[u64; 2]> {
        let mut options = OpenOptions::new();
        let file =
            options.read(true).write(true).create(true).truncate(false).mode(0o600).open(self.folder.join("totals"))?;
        file.lock()?;
        let mut stored = [[0; 8]; 2];
        file.read_at(stored.as_flattened_mut(), 0)?;
        let totals = [0, 1].map(|index| u64::from_le_bytes(stored[index]).saturating_add(counts[index]));
        file.write_all_at(totals.map(u64::to_le_bytes).as_flattened(), 0)?;
        Ok(totals)
    }

    pub fn statistics(&self, with_this_run: bool) -> String {
        let mut text = String::new();
        if with_this_run {
            text += &format!("this run: {} hits, {} misses\n", self.hits.load(Relaxed), self.misses.load(Relaxed));
        }
        let [hits, misses] = self.add_to_totals([0, 0]).unwrap_or_default();
        let sizes: Vec<_> = (0..SHARDS).flat_map(|shard| self.files(shard)).map(|(_, size, _)| size).collect();
        let [size, limit] = [sizes.iter().sum(), self.limit].map(|bytes| bytes as f64 / f64::from(1 << 20));
        text + &format!(
            "all runs: {hits} hits, {misses} misses\nsize:     {size:.1} MiB of {limit:.1} MiB, in {} entries\n",
            sizes.len()
        )
    }
}

impl UnitCache for Cache {
    fn get(&self, key: &[u8; 32]) -> Option<Vec<u8>> {
        let object = self.salted(key).and_then(|key| self.load(&key));
        if object.is_some() { &self.hits } else { &self.misses }.fetch_add(1, Relaxed);
        object
    }

    fn put(&self, key: &[u8; 32], object: &[u8]) {
        let Some(key) = self.salted(key) else { return };
        let contents = [blake3::keyed_hash(key.as_bytes(), object).as_bytes(), object].concat();
        let _ = create_private(&self.shard(shard_of(&key)));
        if let Ok(Some(draft)) = Draft::with_contents(&self.entry(&key), &contents, 0o600) {
            let _ = draft.put_in_place();
        }
        self.grown.fetch_or(1 << shard_of(&key), Relaxed);
    }
}

fn shard_of(key: &blake3::Hash) -> u8 {
    key.as_bytes()[0] % SHARDS
}

fn create_private(folder: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)
}

/// The running executable's build ID, which the linker computed from its contents; failing that, its file's identity.
fn build_identity() -> Option<Vec<u8>> {
    let file = File::open("/proc/self/exe").ok()?;
    let metadata = file.metadata().ok()?;
    let stamp = [metadata.ino() as i64, metadata.len() as i64, metadata.ctime(), metadata.ctime_nsec()];
    Some(build_id(&ReadCache::new(file)).unwrap_or_else(|| stamp.map(i64::to_le_bytes).concat()))
}

fn build_id(data: &ReadCache<File>) -> Option<Vec<u8>> {
    let header = elf::FileHeader64::<Endianness>::parse(data).ok()?;
    let endian = header.endian().ok()?;
    let segments = header.program_headers(endian, data).ok()?;
    let mut notes = segments
        .iter()
        .filter_map(|segment| segment.notes(endian, data).ok()?)
        .flat_map(|notes| notes.map_while(|note| note.ok()));
    notes
        .find(|note| note.name() == elf::ELF_NOTE_GNU && note.n_type(endian) == elf::NT_GNU_BUILD_ID)
        .map(|note| note.desc().to_vec())
}
