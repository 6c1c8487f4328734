//! The options for what a compile gives beside its output: intermediate files, reports, and compile commands.

use crate::backend::{self, Observations, RecordFormat};
use crate::driver::error::{Error, Result};
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::{Read, Store};
use crate::driver::options::row::{Row, Value, flag, joined, optional, switch, valued};

const EVERY_PASS: &str = ".*";

/// The groups of `-fopt-info`, and the passes that belong to each.
const PASS_GROUPS: [(&str, &str); 6] = [
    ("vec", "vectorize"),
    ("loop", "loop|licm|indvars"),
    ("inline", "inline"),
    ("ipa", "inline|argpromotion|deadargelim"),
    ("omp", "openmp"),
    ("optall", EVERY_PASS),
];

#[rustfmt::skip]
pub const SIDE_OUTPUTS: &[Row] = &[
    optional(&["-save-temps", "--save-temps"], "place",
        "Also write the .i, .s and .o files: beside the output (obj, the default) or in the working directory (cwd)",
        Read(save_temporaries)),
    valued(&["-dumpdir", "--dumpdir"], "prefix",
        "Start the names of side files with this, which may be a folder and a slash",
        Store(|it, prefix| it.side_outputs.prefix = Some(prefix.0.into()))),
    valued(&["-dumpbase", "--dumpbase"], "name", "Name side files after this instead of the output",
        Store(|it, name| it.side_outputs.base = Some(name.0.into()))),
    valued(&["-dumpbase-ext", "--dumpbase-ext"], "suffix", "Drop this suffix from that name",
        Store(|it, suffix| it.side_outputs.base_suffix = suffix.0.into())),
    switch(&["-fstack-usage"], "Write each function's use of the stack to a .su file",
        |it, on| it.backend.observations.frames = on),
    valued(&["-MJ"], "file", "Write an entry of a compilation database for each source",
        Store(|it, file| it.side_outputs.compile_commands = Some(file.path()))),
    optional(&["-Rpass"], "pattern", "Report what the passes with these names have optimized",
        Read(|it, passes| pattern(passes).map(|passes| it.backend.observations.passed = Some(passes)))),
    optional(&["-Rpass-missed"], "pattern", "Report what they could not optimize",
        Read(|it, passes| pattern(passes).map(|passes| it.backend.observations.missed = Some(passes)))),
    optional(&["-Rpass-analysis"], "pattern", "Report their reasons",
        Read(|it, passes| pattern(passes).map(|passes| it.backend.observations.analysis = Some(passes)))),
    flag(&["-Rno-pass"], "Take back -Rpass", |it| it.backend.observations.passed = None),
    flag(&["-Rno-pass-missed"], "Take back -Rpass-missed", |it| it.backend.observations.missed = None),
    flag(&["-Rno-pass-analysis"], "Take back -Rpass-analysis", |it| it.backend.observations.analysis = None),
    joined(&["-fopt-info"], "-words",
        "The same reports, by GCC's words: optimized, missed, note or all; and vec, loop, inline, ipa or optall",
        Read(optimization_info)),
    optional(&["-fsave-optimization-record"], "format", "Write every such report to a .opt.yaml file, or as bitstream",
        Read(record_format)),
    flag(&["-fno-save-optimization-record"], "Write no such record", |it| it.backend.observations.record = None),
    joined(&["-foptimization-record-file="], "file", "Write the record to this file", Store(record_file)),
    joined(&["-foptimization-record-passes="], "pattern", "Record only the passes with these names",
        Read(recorded_passes)),
    flag(&["-time", "--time"], "Print the user and system time that the run took",
        |it| it.side_outputs.prints_times = true),
];

fn save_temporaries(it: &mut Invocation, place: Value) -> Result {
    if place.choice(&[("", false), ("obj", false), ("cwd", true)])? {
        it.side_outputs.prefix = Some("".into());
    }
    it.backend.observations.temporaries = true;
    Ok(())
}

/// A POSIX extended regular expression, which matches anywhere in a pass's name.
fn pattern(passes: Value) -> Result<String> {
    let pattern = if passes.0.is_empty() { EVERY_PASS.into() } else { passes.text() };
    backend::check_pattern(&pattern).map_err(|fault| format!("malformed regular expression: {fault}"))?;
    Ok(pattern)
}

fn optimization_info(it: &mut Invocation, request: Value) -> Result {
    let request = request.text();
    let (words, destination) = request.split_once('=').unwrap_or((&request, "stderr"));
    if destination != "stderr" {
        let help = "'-foptimization-record-file=' writes them to a file".to_owned();
        return Err(Error::new("these reports go only to the standard error").help(help));
    }
    if !words.is_empty() && !words.starts_with('-') {
        return Err("expected '-' before each word".into());
    }

    let mut kinds = Vec::new();
    let mut groups = Vec::new();
    for word in words.split('-').skip(1) {
        match PASS_GROUPS.iter().find(|(name, _)| *name == word) {
            Some(&(_, passes)) => groups.push(passes),
            None if ["optimized", "missed", "note", "all"].contains(&word) => kinds.push(word),
            None => return Err(format!("unknown word '{word}'").into()),
        }
    }
    if kinds.is_empty() {
        kinds.push("optimized");
    }

    let passes = if groups.is_empty() { EVERY_PASS.into() } else { groups.join("|") };
    let Observations { passed, missed, analysis, .. } = &mut it.backend.observations;
    for (kind, pattern) in [("optimized", passed), ("missed", missed), ("note", analysis)] {
        if kinds.contains(&kind) || kinds.contains(&"all") {
            *pattern = Some(pattern.take().map_or_else(|| passes.clone(), |earlier| format!("{earlier}|{passes}")));
        }
    }
    Ok(())
}

fn record_format(it: &mut Invocation, format: Value) -> Result {
    use RecordFormat::{Bitstream, Yaml};
    it.backend.observations.record = Some(format.choice(&[("", Yaml), ("yaml", Yaml), ("bitstream", Bitstream)])?);
    Ok(())
}

fn record_file(it: &mut Invocation, file: Value) {
    it.side_outputs.record_file = Some(file.path());
    it.backend.observations.record.get_or_insert_default();
}

fn recorded_passes(it: &mut Invocation, passes: Value) -> Result {
    it.backend.observations.recorded_passes = Some(pattern(passes)?);
    it.backend.observations.record.get_or_insert_default();
    Ok(())
}
