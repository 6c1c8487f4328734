//! The lists that exempt parts of a program from sanitizers, in the format that clang reads.
//!
//! ```text
//! fun:hash_*
//! [{address,alignment}]
//! src:vendor/*
//! src:vendor/ours.c=sanitize
//! ```

use std::path::Path;

use super::glob::Glob;
use super::{Checks, NAMES};

/// What an entry is about.
#[derive(Clone, Copy)]
pub enum Entity<'a> {
    /// The file in which something is defined.
    Source(&'a Path),
    MainFile(&'a Path),
    Function(&'a str),
    Global(&'a str),
    Type(&'a str),
}

#[derive(Clone, Debug)]
struct Entry {
    /// Those that its section names.
    checks: Checks,
    prefix: Vec<u8>,
    pattern: Glob,
    /// It takes back what earlier entries say.
    is_exception: bool,
}

/// The entries of any number of files, in order.
#[derive(Clone, Debug, Default)]
pub struct List {
    entries: Vec<Entry>,
}

/// The number of a malformed line, and what is wrong with it.
pub type Fault = (usize, &'static str);

impl List {
    /// Adds a file's entries.
    pub fn read(&mut self, text: &[u8]) -> Result<(), Fault> {
        if text.starts_with(b"#!special-case-list-v1") {
            return Err((1, "version 1 has regular expressions, and kilncc reads only globs"));
        }
        let mut checks = Checks::all() - Checks::BOOKKEEPING;
        for (number, line) in (1..).zip(text.split(|&byte| byte == b'\n')) {
            match line.trim_ascii() {
                [] | [b'#', ..] => {}
                [b'[', name @ .., b']'] => checks = section(name).map_err(|fault| (number, fault))?,
                [b'[', ..] => return Err((number, "a section's name must end with ']'")),
                line => self.entries.extend(entry(line, checks).map_err(|fault| (number, fault))?),
            }
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The checks for which the last entry that matches lists the entity.
    pub fn lists(&self, entity: Entity) -> Checks {
        let (prefix, name) = match entity {
            Entity::Source(path) => ("src", path.as_os_str().as_encoded_bytes()),
            Entity::MainFile(path) => ("mainfile", path.as_os_str().as_encoded_bytes()),
            Entity::Function(name) => ("fun", name.as_bytes()),
            Entity::Global(name) => ("global", name.as_bytes()),
            Entity::Type(name) => ("type", name.as_bytes()),
        };
        let plain = name.strip_prefix(b"./").unwrap_or(name);
        // Compilers differ in whether a header beside its source starts with `./`.
        let is_relative = matches!(entity, Entity::Source(path) | Entity::MainFile(path) if path.is_relative());
        let dotted = is_relative.then(|| [b"./", plain].concat());

        let mut listed = Checks::empty();
        for entry in self.entries.iter().filter(|entry| entry.prefix == prefix.as_bytes()) {
            if entry.pattern.matches(plain) || dotted.as_ref().is_some_and(|path| entry.pattern.matches(path)) {
                listed.set(entry.checks, !entry.is_exception);
            }
        }
        listed
    }
}

fn section(name: &[u8]) -> Result<Checks, &'static str> {
    let pattern = Glob::new(name)?;
    let names = NAMES.iter().copied().chain([("coverage", Checks::COVERAGE)]);
    Ok(names.filter(|(name, _)| *name != "all" && pattern.matches(name.as_bytes())).map(|(_, it)| it).collect())
}

/// Gives `None` for a category that concerns only C++ or other tools, such as `init`.
fn entry(line: &[u8], checks: Checks) -> Result<Option<Entry>, &'static str> {
    let colon = memchr::memchr(b':', line).ok_or("expected an entry such as 'fun:name' or 'src:path'")?;
    let mut parts = line[colon + 1..].splitn(2, |&byte| byte == b'=');
    let pattern = Glob::new(parts.next().filter(|text| !text.is_empty()).ok_or("the pattern is empty")?)?;
    let is_exception = match parts.next() {
        None | Some(b"" | b"no_sanitize") => false,
        Some(b"sanitize") => true,
        Some(_) => return Ok(None),
    };
    Ok(Some(Entry { checks, prefix: line[..colon].into(), pattern, is_exception }))
}
