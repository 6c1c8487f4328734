//! The options for warnings, and for how diagnostics and timings are shown.

use crate::diagnostics::{Format, is_known_warning};
use crate::driver::error::Result;
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::{Read, Store};
use crate::driver::options::row::{Row, Value, flag, joined, optional, switch};

#[rustfmt::skip]
pub const DIAGNOSTICS: &[Row] = &[
    joined(&["-W"], "warning", "Turn on a warning or a group, such as all or extra; an unknown name is itself a warning",
        Store(|it, name| set_warning(it, name, Some(true), None))),
    joined(&["-Wno-"], "warning", "Turn off a warning", Store(|it, name| set_warning(it, name, Some(false), None))),
    switch(&["-Werror"], "Make every warning an error", |it, on| it.reporting.policy.all_are_errors = on),
    joined(&["-Werror=", "-Werror-"], "warning", "Turn on a warning, as an error",
        Store(|it, name| set_warning(it, name, Some(true), Some(true)))),
    joined(&["-Wno-error="], "warning", "Keep a warning from being an error",
        Store(|it, name| set_warning(it, name, None, Some(false)))),
    switch(&["-Wsystem-headers"], "Warn in system headers too", |it, on| it.reporting.policy.in_system_headers = on),
    switch(&["-Wfatal-errors"], "Show only the first error", |it, on| it.reporting.error_limit = on.then_some(1)),
    flag(&["-w", "--no-warnings"], "Show no warnings", |it| (it.reporting.policy.silent, it.dialect.const_strings) = (true, false)),
    flag(&["-pedantic", "--pedantic"], "Warn of what the standard does not allow",
        |it| it.reporting.policy.set("pedantic", Some(true), None)),
    flag(&["-pedantic-errors", "--pedantic-errors"], "Reject what the standard does not allow",
        |it| it.reporting.policy.pedantic_errors = true),
    flag(&["-fpermissive"], "Only warn of implicit declarations and mismatched pointers", permit_old_code),
    flag(&["-Qunused-arguments"], "Do not warn of unused inputs", |it| it.reporting.quiet_about_unused_inputs = true),
    joined(&["-ferror-limit=", "-fmax-errors="], "count", "Show at most this many errors; by default 20, and 0 is no limit",
        Read(|it, count| count.number().map(|count| it.reporting.error_limit = Some(count)))),
    joined(&["-fwarning-limit="], "count", "Show at most this many warnings for a file; by default 10000, and 0 is no limit",
        Read(|it, count| count.number().map(|count| it.reporting.policy.limit = count))),
    switch(&["-fcolor-diagnostics", "-fdiagnostics-color"], "Colour diagnostics", |it, on| it.reporting.color = Some(on)),
    joined(&["-fdiagnostics-color="], "when", "always, never or auto", Read(color)),
    switch(&["-fcaret-diagnostics", "-fdiagnostics-show-caret"], "Show the source under each diagnostic", show_source),
    flag(&["-fdiagnostics-plain-output"], "Show neither source nor colour",
        |it| (it.reporting.format, it.reporting.color) = (Format::Brief, Some(false))),
    switch(&["-fshow-column"], "Name the column after the line, as by default", |it, on| it.reporting.layout.no_column = !on),
    switch(&["-fshow-source-location"], "Start each diagnostic with its place, as by default", |it, on| it.reporting.layout.no_place = !on),
    switch(&["-fdiagnostics-show-option"], "End each warning with its option, as by default", |it, on| it.reporting.layout.no_option = !on),
    switch(&["-fdiagnostics-parseable-fixits"], "Follow a misspelling or a missing ; with a line that tells an editor the repair",
        |it, on| it.reporting.layout.shows_fixes = on),
    flag(&["-fdiagnostics-absolute-paths"], "Name files by their absolute paths, with links resolved",
        |it| it.reporting.layout.absolute_paths = true),
    joined(&["-fmacro-backtrace-limit="], "count", "Show at most this many macros that lead to a diagnostic; by default 6, and 0 is no limit",
        Read(|it, count| count.number().map(|count| it.reporting.layout.macro_limit = Some(count)))),
    joined(&["-fdiagnostics-format="], "format", "text, json or sarif", Read(format)),
    flag(&["-ftime-report"], "Print the time that each phase took", |it| it.reporting.time_report = true),
    optional(&["-ftime-trace"], "file", "Write the phases and code units as a Chrome trace, by default beside the output",
        Store(|it, file| it.reporting.time_trace = Some(file.path()))),
];

fn set_warning(it: &mut Invocation, option: Value, enabled: Option<bool>, is_error: Option<bool>) {
    let written = if option.0.is_empty() { "extra".into() } else { option.text() };
    let (name, level) = written.split_once('=').unwrap_or((&written, ""));
    if !is_known_warning(name) {
        return it.reporting.unknown_warnings.push(written);
    }
    if name == "unused-command-line-argument" {
        it.reporting.quiet_about_unused_inputs = enabled == Some(false);
    }
    // As in clang, `-Werror=` does not count, since this is no warning but a change of type.
    if name == "write-strings" && is_error.is_none() {
        it.dialect.const_strings = enabled == Some(true);
    }
    if name == "frame-larger-than" && enabled == Some(true) && !level.is_empty() {
        it.backend.frame_limit = byte_size(level);
    }
    it.reporting.policy.set_with_level(&written, enabled, is_error);
}

/// Reads a size as GCC spells it. `None` also stands for one that no frame exceeds unreported.
fn byte_size(text: &str) -> Option<u32> {
    const UNITS: [(&str, u32); 7] = [
        ("", 1),
        ("kB", 1000),
        ("KiB", 1 << 10),
        ("MB", 1_000_000),
        ("MiB", 1 << 20),
        ("GB", 1_000_000_000),
        ("GiB", 1 << 30),
    ];
    UNITS.iter().find_map(|(unit, bytes)| text.strip_suffix(unit)?.parse::<u32>().ok()?.checked_mul(*bytes))
}

fn permit_old_code(it: &mut Invocation) {
    let names = [
        "implicit-int",
        "implicit-function-declaration",
        "int-conversion",
        "incompatible-pointer-types",
        "incompatible-function-pointer-types",
        "return-mismatch",
    ];
    names.into_iter().for_each(|name| it.reporting.policy.set(name, None, Some(false)));
}

fn color(it: &mut Invocation, when: Value) -> Result {
    it.reporting.color = when.choice(&[("always", Some(true)), ("never", Some(false)), ("auto", None)])?;
    Ok(())
}

fn show_source(it: &mut Invocation, on: bool) {
    if !it.reporting.format.is_document() {
        it.reporting.format = if on { Format::Text } else { Format::Brief };
    }
}

fn format(it: &mut Invocation, name: Value) -> Result {
    it.reporting.format = name.choice(&[
        ("text", Format::Text),
        ("clang", Format::Text),
        ("json", Format::Json),
        ("json-stderr", Format::Json),
        ("sarif", Format::Sarif),
        ("sarif-stderr", Format::Sarif),
    ])?;
    Ok(())
}
