//! Files that add options, by which distributions set theirs: clang's `--config`, and those of GCC's `-specs` that do
//! no more than that.

use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::response;
use crate::driver::error::{Error, Result};

#[derive(Default)]
pub struct OptionFiles {
    pub configurations: Vec<PathBuf>,
    pub specs: Vec<PathBuf>,
}

impl OptionFiles {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.configurations.iter().chain(&self.specs)
    }

    /// The words that come before the command line, which so prevails.
    pub fn leading_words(&self) -> Result<Vec<OsString>> {
        let mut words = Vec::new();
        for path in &self.configurations {
            let text = read(path)?;
            let lines: Vec<_> = text.lines().filter(|line| !line.trim_start().starts_with('#')).collect();
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            let text = lines.join("\n").replace("\\\n", "").replace("<CFGDIR>", &folder.to_string_lossy());
            words.extend(response::split(text.as_bytes()));
        }
        Ok(words)
    }

    /// The words that come after it. Their conditions ask about the `given` ones.
    pub fn trailing_words(&self, given: &[OsString]) -> Result<Vec<OsString>> {
        let mut words = given.to_vec();
        for path in &self.specs {
            let unsupported = |what: String| {
                let help = "a spec file can only add options, with '+', to self_spec, cc1, cc1_options or link";
                Error::new(format!("in the spec file '{}': {what} is not supported", path.display()))
                    .help(help.to_owned())
            };
            for (name, text) in entries(&read(path)?).map_err(unsupported)? {
                let added = expand(&text, &words).map_err(unsupported)?;
                let prefix = (name == "link").then_some("-Xlinker");
                words.extend(
                    added.split_whitespace().flat_map(|word| prefix.into_iter().chain([word])).map(OsString::from),
                );
            }
        }
        Ok(words.split_off(given.len()))
    }
}

fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).map_err(|error| Error::io("read", path, &error))
}

/// Each `*name:` with the text that it adds, which goes on to an empty line. The error is what stands in the way.
fn entries(file: &str) -> std::result::Result<Vec<(String, String)>, String> {
    let mut lines = file.lines().map(str::trim).filter(|line| !line.starts_with('#'));
    let mut entries = Vec::new();
    while let Some(head) = lines.find(|line| !line.is_empty()) {
        let name = head.strip_prefix('*').and_then(|rest| rest.strip_suffix(':'));
        let name = name.filter(|name| ["self_spec", "cc1", "cc1_options", "link"].contains(name));
        let name = name.ok_or_else(|| format!("'{head}'"))?;
        let text = lines.by_ref().take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
        let added = text.strip_prefix('+').ok_or_else(|| format!("replacing '{name}'"))?;
        entries.push((name.to_owned(), added.to_owned()));
    }
    Ok(entries)
}

/// Keeps the text of each `%{condition:text}` whose condition holds.
fn expand(spec: &str, given: &[OsString]) -> std::result::Result<String, String> {
    let mut kept = String::new();
    let mut conditions = Vec::new();
    let mut rest = spec;
    while let Some(letter) = rest.chars().next() {
        let clause = rest.strip_prefix("%{").and_then(|clause| clause.split_once(':'));
        if let Some((condition, text)) = clause.filter(|(condition, _)| !condition.contains(['}', '&', ',', '%'])) {
            conditions.push(condition.split('|').any(|test| holds(test.trim(), given)));
            rest = text;
            continue;
        }
        let is_kept = conditions.iter().all(|&holds| holds);
        match letter {
            '}' if conditions.pop().is_some() => {}
            '%' | ';' | '{' | '}' => return Err(format!("'{}'", rest.split([' ', '}']).next().unwrap_or(rest))),
            _ if is_kept => kept.push(letter),
            _ => {}
        }
        rest = &rest[letter.len_utf8()..];
    }
    if conditions.is_empty() { Ok(kept) } else { Err("a '%{' without its '}'".to_owned()) }
}

/// A test names an option without its dash. `!` negates it, and `*` stands for any ending.
fn holds(test: &str, given: &[OsString]) -> bool {
    let name = test.trim_start_matches('!');
    let is_named = |option: &[u8]| match name.strip_suffix('*') {
        Some(start) => option.starts_with(start.as_bytes()),
        None => option == name.as_bytes(),
    };
    given.iter().filter_map(|word| word.as_bytes().strip_prefix(b"-")).any(is_named) != test.starts_with('!')
}
