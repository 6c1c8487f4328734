//! Remembers what the reference compilers answered, so that a second run pays for kilncc alone.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use tempfile::NamedTempFile;

/// The bytes stored in `folder` under `key`, computed and stored first if they are absent.
///
/// The key must cover everything that the answer depends on. Entries appear atomically, so
/// concurrent callers are safe.
pub fn remembered(folder: &Path, key: impl Hash, compute: impl FnOnce() -> Vec<u8>) -> Vec<u8> {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    let entry = folder.join(format!("{:016x}", hasher.finish()));
    fs::read(&entry).unwrap_or_else(|_| {
        let answer = compute();
        fs::create_dir_all(folder).expect("the cache folder can be created");
        let draft = NamedTempFile::new_in(folder).expect("the cache folder is writable");
        fs::write(&draft, &answer).expect("the cache entry can be written");
        draft.persist(entry).expect("the entry can be renamed");
        answer
    })
}
