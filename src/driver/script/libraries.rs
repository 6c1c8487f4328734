//! Sorts a script's inputs into those that are linked and those that are loaded.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::{self, Path, PathBuf};

use crate::driver::error::{Error, Result};
use crate::driver::session::Session;

/// Linker scripts that name each other more deeply than this must be going in a circle.
const DEEPEST_SCRIPT: u32 = 16;

pub struct Libraries<'a> {
    session: &'a Session<'a>,
    /// Objects, archives and options, in order.
    pub linker_words: Vec<OsString>,
    /// The objects and archives alone.
    pub linked_files: Vec<PathBuf>,
    pub shared: Vec<PathBuf>,
    script_depth: u32,
}

impl<'a> Libraries<'a> {
    pub fn new(session: &'a Session<'a>) -> Libraries<'a> {
        Libraries { session, linker_words: Vec::new(), linked_files: Vec::new(), shared: Vec::new(), script_depth: 0 }
    }

    pub fn add_word(&mut self, word: &OsStr) -> Result {
        let Some(name) = word.as_bytes().strip_prefix(b"-l") else {
            self.linker_words.push(word.into());
            return Ok(());
        };
        let files = match name.strip_prefix(b":") {
            Some(file) => vec![file.to_vec()],
            None => [&b".so"[..], b".a"].map(|suffix| [b"lib", name, suffix].concat()).into(),
        };
        let found = self.search(&files).ok_or_else(|| format!("cannot find the library '{}'", word.display()))?;
        self.add_file(&found)
    }

    fn search(&self, files: &[Vec<u8>]) -> Option<PathBuf> {
        let Session { invocation, toolchain, .. } = self.session;
        let given = invocation.link.directories.iter().map(|folder| toolchain.expand_sysroot(folder));
        let mut folders = given.chain(toolchain.library_directories().iter().cloned());
        folders.find_map(|folder| {
            files.iter().map(|file| folder.join(OsStr::from_bytes(file))).find(|path| path.is_file())
        })
    }

    pub fn add_file(&mut self, path: &Path) -> Result {
        let unreadable = |error| Error::io("read", path, &error);
        let mut head = Vec::new();
        File::open(path).and_then(|file| file.take(18).read_to_end(&mut head)).map_err(unreadable)?;
        if head.starts_with(b"\x7fELF") && head.ends_with(&object::elf::ET_DYN.to_ne_bytes()) {
            self.shared.push(path::absolute(path).map_err(unreadable)?);
        } else if head.starts_with(b"\x7fELF") || head.starts_with(b"!<") {
            self.linker_words.push(path.into());
            self.linked_files.push(path.into());
        } else {
            self.add_script(path, &fs::read(path).map_err(unreadable)?)?;
        }
        Ok(())
    }

    /// A library such as `libm.so` may be a few lines that name the real files.
    fn add_script(&mut self, path: &Path, text: &[u8]) -> Result {
        let names = named_in_script(&String::from_utf8_lossy(text));
        if names.is_empty() || self.script_depth > DEEPEST_SCRIPT {
            return Err(format!("'{}' is not an object or a library that '-run' can use", path.display()).into());
        }
        self.script_depth += 1;
        for name in names {
            let beside = path.with_file_name(&name);
            match self.search(&[name.clone().into_bytes()]).filter(|_| !beside.is_file()) {
                _ if name.starts_with("-l") => self.add_word(name.as_ref())?,
                found => self.add_file(&found.unwrap_or(beside))?,
            }
        }
        self.script_depth -= 1;
        Ok(())
    }

    /// Adds the archives that every program gets, and returns the shared libraries that it does.
    pub fn add_system(&mut self) -> Result<Vec<PathBuf>> {
        let Session { invocation, toolchain, .. } = self.session;
        let users = std::mem::take(&mut self.shared);
        if let Some(start_file) = toolchain.find("crtfastmath.o").filter(|_| invocation.link.fast_math) {
            self.add_file(&start_file)?;
        }
        self.add_file(&toolchain.helper_library(invocation.link.helpers)?)?;
        ["libc.so", "libm.so", "libgcc_s.so"]
            .into_iter()
            .try_for_each(|name| self.add_file(&toolchain.require(name)?))?;
        Ok(std::mem::replace(&mut self.shared, users))
    }
}

/// The files in a script's `GROUP`, `INPUT`, `STARTUP` and `INCLUDE` commands.
pub fn named_in_script(text: &str) -> Vec<String> {
    let mut pieces = text.split("/*");
    let first = pieces.next().unwrap_or_default().to_owned();
    let text = pieces.fold(first, |text, piece| text + " " + piece.split_once("*/").map_or("", |(_, after)| after));
    let text = text.replace('(', " ( ").replace(')', " ) ").replace([',', '"'], " ");
    let (mut names, mut depth, mut command) = (Vec::new(), 0, "");
    let mut words = text.split_whitespace();
    while let Some(word) = words.next() {
        match word {
            "INCLUDE" => names.extend(words.next().map(|name| name.trim_end_matches(';').to_owned())),
            "(" => depth += 1,
            ")" => depth -= 1,
            _ if depth == 0 => command = word,
            _ if matches!(command, "GROUP" | "INPUT" | "STARTUP") && word != "AS_NEEDED" => names.push(word.to_owned()),
            _ => {}
        }
    }
    names
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_script_names_files_only_in_its_groups() {
        let script = "/* INPUT(no) */ OUTPUT_FORMAT(elf)\nGROUP ( /lib/a.so.6, -lb AS_NEEDED(c.so) ) INPUT(d.a)";
        assert_eq!(super::named_in_script(script), ["/lib/a.so.6", "-lb", "c.so", "d.a"]);
    }
}
