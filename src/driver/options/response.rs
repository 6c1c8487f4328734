//! `@file`: arguments read from a file, with GCC's quoting.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::ErrorKind;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};

use crate::driver::error::{Error, Result};

/// Past this many files, one of them must be naming itself.
const MOST_FILES: usize = 2000;

/// Adds the files that it reads to `read`.
pub fn expand(arguments: impl Iterator<Item = OsString>, read: &mut Vec<PathBuf>) -> Result<Vec<OsString>> {
    let mut pending: Vec<_> = arguments.collect();
    pending.reverse();
    let (mut words, mut files) = (Vec::with_capacity(pending.len()), 0);
    while let Some(word) = pending.pop() {
        let Some(path) = word.as_bytes().strip_prefix(b"@").map(|name| Path::new(OsStr::from_bytes(name))) else {
            words.push(word);
            continue;
        };
        files += 1;
        match fs::read(path) {
            Ok(_) if files > MOST_FILES => return Err(format!("'{}' includes itself", word.display()).into()),
            Ok(text) => {
                read.push(path.into());
                pending.extend(split(&text).into_iter().rev())
            }
            // As in GCC, a word that names no file stands for itself, as `@rpath/x` does.
            Err(error) if error.kind() == ErrorKind::NotFound => words.push(word),
            Err(error) => return Err(Error::io("read", path, &error)),
        }
    }
    Ok(words)
}

pub fn split(text: &[u8]) -> Vec<OsString> {
    let text = match Encoding::for_bom(text) {
        Some((encoding, mark)) if encoding == UTF_8 => text[mark..].to_vec(),
        // Windows tools write UTF-16.
        Some((encoding, _)) => encoding.decode(text).0.as_bytes().to_vec(),
        None => text.to_vec(),
    };
    let mut bytes = text.into_iter();
    let (mut words, mut word, mut quote) = (Vec::new(), None::<Vec<u8>>, None);
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => word.get_or_insert_default().extend(bytes.next()),
            _ if quote == Some(byte) => quote = None,
            b'"' | b'\'' if quote.is_none() => {
                quote = Some(byte);
                word.get_or_insert_default();
            }
            _ if quote.is_none() && (byte.is_ascii_whitespace() || byte == 0) => words.extend(word.take()),
            _ => word.get_or_insert_default().push(byte),
        }
    }
    words.into_iter().chain(word).map(OsString::from_vec).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn quotes_and_backslashes_hold_words_together() {
        assert_eq!(super::split(b"a\\ b 'c \"d' -D\"x y\"z\r\n''"), ["a b", "c \"d", "-Dx yz", ""]);
    }
}
