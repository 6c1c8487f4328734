//! Records the compiles of a build, and reads them back.
//!
//! A record is a series of the JSON objects that a `compile_commands.json` lists, so one reader serves for both.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{self, Path};
use std::process::Command;
use std::{env, io};

use serde_json::{Deserializer, Value, json};

use crate::cut_check::compilation::Compilation;
use crate::support::{kilncc, scratch_folder};

/// Names the file that the stand-in adds to.
const RECORD_VARIABLE: &str = "CUT_CHECK_RECORD";

/// The options that name an output, in the next argument or joined to it.
const OUTPUT_OPTIONS: [&str; 4] = ["-o", "-MF", "-MT", "-MQ"];

/// The starts of the options that a configuration replaces. Link-time optimization would keep every file whole.
const CONFIGURED_OPTIONS: [&str; 6] =
    ["-O", "-g", "-D_FORTIFY_SOURCE", "-ffunction-sections", "-fdata-sections", "-flto"];

pub fn record(build: &mut Command, database: &Path) -> Result<(), String> {
    let scratch = scratch_folder();
    let stand_in = scratch.path().join("cc");
    let mut run = || -> io::Result<_> {
        let this_program = env::current_exe()?.display().to_string();
        let quoted = shlex::try_quote(&this_program).map_err(io::Error::other)?;
        fs::write(&stand_in, format!("#!/bin/sh\nexec {quoted} stand-in -- \"$@\"\n"))?;
        fs::set_permissions(&stand_in, fs::Permissions::from_mode(0o755))?;
        fs::write(database, "")?;
        build.env("CC", &stand_in).env("KILNCC", kilncc().command().get_program());
        build.env(RECORD_VARIABLE, path::absolute(database)?).status()
    };
    let status = run().map_err(|error| format!("cannot record in {}: {error}", database.display()))?;
    if status.success() { Ok(()) } else { Err(format!("the build ended with {status}")) }
}

/// Notes a compile, and becomes a kilncc that does it without optimizing. Returns only with an error.
pub fn stand_in(arguments: &[String]) -> Result<bool, String> {
    let note = || -> io::Result<()> {
        let database = env::var_os(RECORD_VARIABLE).ok_or_else(|| io::Error::other("no build is being recorded"))?;
        let words = [&["cc".into()], arguments].concat();
        let entry = json!({ "directory": env::current_dir()?, "arguments": words });
        // A single write keeps the entries of parallel compiles apart.
        File::options().append(true).open(database)?.write_all(format!("{entry}\n").as_bytes())
    };
    note().map_err(|error| format!("cannot note a compile: {error}"))?;
    let error = kilncc().command().args(arguments).args(["-O0", "-g0", "-w"]).exec();
    Err(format!("cannot run kilncc: {error}"))
}

/// The compiles of C files to objects, each once. Those of files that are gone, as a `configure` leaves, are dropped.
pub fn read(database: &Path) -> Result<Vec<Compilation>, String> {
    let complain = |error: &dyn ToString| format!("{}: {}", database.display(), error.to_string());
    let text = fs::read(database).map_err(|error| complain(&error))?;
    let mut compilations = Vec::new();
    let mut seen = BTreeSet::new();
    for value in Deserializer::from_slice(&text).into_iter::<Value>() {
        let entries = match value.map_err(|error| complain(&error))? {
            Value::Array(entries) => entries,
            entry => vec![entry],
        };
        for entry in entries {
            let (folder, words) = command_in(&entry).ok_or_else(|| complain(&format!("{entry} is not a command")))?;
            let compilation = Compilation { folder: folder.into(), arguments: without_outputs(&words) };
            let mut sources = compilation.arguments.iter().filter(|argument| argument.ends_with(".c"));
            let has_one_source = sources.next().is_some_and(|source| compilation.folder.join(source).exists())
                && sources.next().is_none();
            let makes_object = words.iter().any(|word| word == "-c");
            let can_be_repeated = has_one_source && compilation.folder.is_dir();
            if makes_object && can_be_repeated && seen.insert(compilation.to_string()) {
                compilations.push(compilation);
            }
        }
    }
    Ok(compilations)
}

fn command_in(entry: &Value) -> Option<(&str, Vec<String>)> {
    let words = match entry.get("arguments") {
        Some(arguments) => serde_json::from_value(arguments.clone()).ok()?,
        None => shlex::split(entry.get("command")?.as_str()?)?,
    };
    Some((entry.get("directory")?.as_str()?, words))
}

/// The arguments of a command, but for those that would have it write among the build's files.
fn without_outputs(words: &[String]) -> Vec<String> {
    let mut kept = Vec::new();
    let mut arguments = words.iter().skip(1);
    while let Some(argument) = arguments.next() {
        if OUTPUT_OPTIONS.contains(&argument.as_str()) {
            arguments.next();
        } else if argument != "-c" && !["-o", "-M", "-Wp,-M"].iter().any(|start| argument.starts_with(start)) {
            kept.push(argument.clone());
        }
    }
    kept
}

pub fn reconfigure(compilation: &Compilation, flags: &str) -> Compilation {
    let mut arguments = compilation.arguments.clone();
    arguments.retain(|argument| !CONFIGURED_OPTIONS.iter().any(|start| argument.starts_with(start)));
    Compilation { folder: compilation.folder.clone(), arguments }.with(flags)
}
