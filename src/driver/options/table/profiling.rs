//! The options that make a program count or report what it does, and those that read the counts.

use super::preprocessor::prefix_map;
use crate::driver::error::Result;
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::{Read, Store};
use crate::driver::options::row::{Row, Value, flag, joined, optional, switch};
use crate::driver::profiles::{Reading, Writing};
use crate::lower::Traced;

#[rustfmt::skip]
pub const PROFILING: &[Row] = &[
    flag(&["--coverage", "-coverage"], "Count how often each line runs, for gcov and llvm-cov gcov",
        |it| (it.backend.coverage_notes, it.backend.coverage_counts) = (true, true)),
    switch(&["-fprofile-arcs"], "Half of --coverage: make the program write its counts to a .gcda file", |it, on| it.backend.coverage_counts = on),
    switch(&["-ftest-coverage"], "The other half: write the .gcno file that gives the counts their lines", |it, on| it.backend.coverage_notes = on),
    joined(&["-fprofile-filter-files="], "patterns", "With --coverage or -fprofile-generate, count only in files that match one of these \
         regular expressions, which semicolons part",
        Store(|it, patterns| it.profiles.filter.included = Some(patterns.text()))),
    joined(&["-fprofile-exclude-files="], "patterns", "Count nothing in files that match one",
        Store(|it, patterns| it.profiles.filter.excluded = Some(patterns.text()))),
    switch(&["-fcoverage-mapping"], "With -fprofile-instr-generate, map the counters to the source for llvm-cov",
        |it, on| it.profiles.maps_regions = on),
    joined(&["-fcoverage-prefix-map=", "-fprofile-prefix-map="], "old=new", "Replace the start of paths in that map",
        Read(|it, map| prefix_map(map).map(|pair| it.profiles.prefix_map.push(pair)))),
    joined(&["-fcoverage-compilation-dir="], "dir", "Record this in that map as the working directory",
        Store(|it, folder| it.profiles.directory = Some(folder.path()))),
    optional(&["-fprofile-generate"], "dir", "Make the program write a raw profile into this folder, by default the one that it is compiled in",
        Store(|it, folder| it.profiles.writing = Some(Writing::Edges(folder.path())))),
    optional(&["-fprofile-instr-generate"], "file", "Make the program count the source's regions, and write a raw profile to this file",
        Store(|it, file| it.profiles.writing = Some(Writing::Regions(file.path())))),
    flag(&["-fno-profile-generate", "-fno-profile-instr-generate"], "Write no profile", |it| it.profiles.writing = None),
    optional(&["-fprofile-use"], "path", "Optimize by a raw or merged profile, or by those in a folder",
        Store(|it, path| it.profiles.reading = Some(Reading { path: path.path(), must_exist: false }))),
    optional(&["-fprofile-instr-use"], "path", "The same, where a missing profile is an error",
        Store(|it, path| it.profiles.reading = Some(Reading { path: path.path(), must_exist: true }))),
    flag(&["-fno-profile-use", "-fno-profile-instr-use"], "Use no profile", |it| it.profiles.reading = None),
    joined(&["-fprofile-dir="], "dir", "The folder for raw profiles and .gcda files, where no other option names one",
        Store(|it, folder| it.profiles.folder = Some(folder.path()))),
    switch(&["-fprofile-partial-training"], "Optimize the functions that never ran as if there were no profile",
        |it, on| it.profiles.is_partial = on),
    joined(&["-fprofile-update="], "method", "single, or atomic or prefer-atomic so that threads lose no counts", Read(update)),
    flag(&["-pg", "-p"], "On Linux, count calls and sample the time for gprof", |it| it.lower.tracing.calls_profiler = true),
    switch(&["-mfentry"], "With -pg on x86 and s390x, call __fentry__ before the frame is set up",
        |it, on| it.lower.tracing.profiles_first = on),
    switch(&["-mrecord-mcount"], "With -pg on x86-64 and s390x, list those calls in the section __mcount_loc",
        |it, on| it.backend.profiling.records_mcount = on),
    switch(&["-mnop-mcount"], "With -pg on x86-64 and s390x, put no-ops in their place", |it, on| it.backend.profiling.has_idle_mcount = on),
    switch(&["-finstrument-functions"], "Call __cyg_profile_func_enter and __cyg_profile_func_exit in each function",
        |it, on| trace(it, on.then_some(Traced::Source), false)),
    flag(&["-finstrument-functions-once"], "The same, only the first time that a function runs", |it| trace(it, Some(Traced::Source), true)),
    flag(&["-finstrument-functions-after-inlining"], "The same, but not where a function is inlined", |it| trace(it, Some(Traced::Object), false)),
    flag(&["-finstrument-function-entry-bare"], "Call __cyg_profile_func_enter_bare in each function, after inlining",
        |it| trace(it, Some(Traced::Entries), false)),
    joined(&["-finstrument-functions-exclude-function-list="], "parts", "Leave out the functions that have one of these in their names",
        Store(|it, list| it.lower.tracing.excluded_functions.extend(parts(list)))),
    joined(&["-finstrument-functions-exclude-file-list="], "parts", "Leave out the functions of files that have one of these in their paths",
        Store(|it, list| it.lower.tracing.excluded_files.extend(parts(list)))),
];

fn update(it: &mut Invocation, method: Value) -> Result {
    it.backend.profiling.has_atomic_counters =
        method.choice(&[("single", false), ("atomic", true), ("prefer-atomic", true)])?;
    Ok(())
}

fn trace(it: &mut Invocation, traced: Option<Traced>, only_once: bool) {
    it.lower.tracing.traced = traced;
    it.backend.profiling.traces_once = only_once;
}

/// The parts between commas. A backslash keeps a comma in its part.
fn parts(list: Value) -> Vec<String> {
    // No argument has a zero byte.
    let list = list.text().replace("\\,", "\0");
    list.split(',').filter(|part| !part.is_empty()).map(|part| part.replace('\0', ",")).collect()
}
