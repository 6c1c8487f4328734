//! The options for macros, header search, `-E` output and dependency files.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::driver::error::Result;
use crate::driver::invocation::{Invocation, Stage};
use crate::driver::options::row::Effect::{Expand, Read, Store};
use crate::driver::options::row::{Row, Value, flag, joined, switch, valued};
use crate::driver::{dependencies, search};
use crate::preprocess::Unexpanded;
use crate::source::Charset;

#[rustfmt::skip]
pub const PREPROCESSOR: &[Row] = &[
    valued(&["-D", "--define-macro"], "name[=value]", "Define a macro, by default as 1", Store(define)),
    valued(&["-U", "--undefine-macro"], "name", "Undefine a macro",
        Store(|it, name| directive(it, &[b"#undef ", name.bytes()]))),
    valued(&["-A", "--assert"], "predicate=answer", "The same as #assert, or after a minus sign as #unassert", Store(assert)),
    flag(&["-undef"], "Predefine only the macros that the standard requires", |it| it.no_system_macros = true),
    valued(&["-I", "--include-directory"], "dir", "Search this folder for headers",
        Store(|it, folder| it.search.user.push(folder.path()))),
    valued(&["-iquote"], "dir", "Search this folder first, for #include \"name\" only",
        Store(|it, folder| it.search.quote.push(folder.path()))),
    valued(&["-isystem"], "dir", "Search this folder of system headers after those of -I",
        Store(|it, folder| it.search.system.push(folder.path()))),
    valued(&["-idirafter"], "dir", "Search this folder of system headers last",
        Store(|it, folder| it.search.after.push(folder.path()))),
    valued(&["-iprefix"], "prefix", "Set the prefix for the next two options",
        Store(|it, prefix| it.search.prefix = prefix.0.into())),
    valued(&["-iwithprefix"], "dir", "Like -idirafter, behind the prefix",
        Store(|it, folder| it.search.after.push(it.search.prefixed(folder.0)))),
    valued(&["-iwithprefixbefore"], "dir", "Like -I, behind the prefix",
        Store(|it, folder| it.search.user.push(it.search.prefixed(folder.0)))),
    valued(&["--embed-dir"], "dir", "Search this folder for #embed",
        Store(|it, folder| it.preprocess.embed_directories.push(folder.path()))),
    flag(&["-nostdinc"], "Search neither the compiler's headers nor the system's",
        |it| (it.search.no_builtin_headers, it.search.no_system_headers) = (true, true)),
    flag(&["-nostdlibinc"], "Do not search the system's headers", |it| it.search.no_system_headers = true),
    flag(&["-nobuiltininc"], "Do not search the compiler's headers", |it| it.search.no_builtin_headers = true),
    valued(&["-include", "--include"], "file", "Read this file before the source",
        Store(|it, file| it.preprocess.forced_includes.push(file.path()))),
    valued(&["-include-pch"], "file", "Read the header that this file was made from, before the source",
        Read(|it, file| search::precompiled_source(&file.path()).map(|header| it.search.precompiled = Some(header)))),
    valued(&["-imacros", "--imacros"], "file", "Take this file's macros, but not its text",
        Store(|it, file| it.preprocess.macro_files.push(file.path()))),
    flag(&["-P", "--no-line-commands"], "With -E, print no line markers", |it| it.print.no_line_markers = true),
    switch(&["-fworking-directory"], "With -E, name the working directory in a line marker, for later debug information",
        |it, on| it.print_working_directory = on),
    flag(&["-C", "-CC"], "With -E, keep comments", |it| it.preprocess.keep_comments = true),
    flag(&["-dM"], "With -E, print only the macros defined at the end", |it| it.print_macros = true),
    flag(&["-dD"], "With -E, keep macro definitions", |it| it.preprocess.keep_definitions = true),
    flag(&["-H"], "Print each header as it is first read", |it| it.print_headers = true),
    switch(&["-fpreprocessed"], "Take the input as already preprocessed", |it, on| it.preprocess.preprocessed = on),
    flag(&["-traditional-cpp", "-traditional", "--traditional-cpp", "--traditional"],
        "With -E or for assembly, replace macros as text, as preprocessors did before the standard",
        |it| it.preprocess.traditional = true),
    switch(&["-frewrite-includes"], "With -E, put each header in the place of its #include, and leave all else as written",
        |it, on| leave_unexpanded(it, Unexpanded::RewriteIncludes, on)),
    switch(&["-fdirectives-only"], "With -E, carry out directives but expand no macros; with -fpreprocessed, expand them",
        |it, on| leave_unexpanded(it, Unexpanded::DirectivesOnly, on)),
    joined(&["-finput-charset="], "name", "Convert sources from this encoding, by any name that iconv -l lists", Read(input_charset)),
    joined(&["-fexec-charset="], "name", "Only UTF-8", Read(execution_charset)),
    joined(&["-fmacro-prefix-map="], "old=new", "Replace the start of paths in __FILE__",
        Read(|it, map| prefix_map(map).map(|pair| it.preprocess.prefix_map.push(pair)))),
    joined(&["-Wp,"], "options", "The same as the options alone; here -MD and -MMD take a file", Expand(unwrap_options)),
    valued(&["-Xpreprocessor"], "option", "The same as the option alone", Expand(|option| vec![option.0.into()])),
];

#[rustfmt::skip]
pub const DEPENDENCIES: &[Row] = &[
    flag(&["-M", "--dependencies"], "Print a make rule for each source instead of compiling", |it| only_rules(it, true)),
    flag(&["-MM", "--user-dependencies"], "Like -M, without system headers", |it| only_rules(it, false)),
    flag(&["-MD", "--write-dependencies"], "Write the rule to a .d file while compiling", |it| also_rules(it, true)),
    flag(&["-MMD", "--write-user-dependencies"], "Like -MD, without system headers", |it| also_rules(it, false)),
    valued(&["-MF"], "file", "Write the rule to this file", Store(|it, file| it.dependencies.file = Some(file.path()))),
    valued(&["-MT"], "target", "Name the rule's target",
        Store(|it, target| it.dependencies.targets.push(target.bytes().to_vec()))),
    valued(&["-MQ"], "target", "Like -MT, quoted for make",
        Store(|it, target| it.dependencies.targets.push(dependencies::quote(target.0)))),
    flag(&["-MP"], "Add an empty rule for each header", |it| it.dependencies.phony_targets = true),
    flag(&["-MG"], "Take missing headers to be generated", |it| it.dependencies.missing_headers_are_generated = true),
];

fn define(it: &mut Invocation, definition: Value) {
    let (name, value) =
        definition.pair().map_or((definition.bytes(), &b"1"[..]), |(name, value)| (name.bytes(), value.bytes()));
    directive(it, &[b"#define ", name, b" ", value]);
}

fn assert(it: &mut Invocation, assertion: Value) {
    let text = assertion.pair().map_or_else(
        || assertion.bytes().to_vec(),
        |(predicate, answer)| [predicate.bytes(), b"(", answer.bytes(), b")"].concat(),
    );
    match text.strip_prefix(b"-") {
        Some(text) => directive(it, &[b"#unassert ", text]),
        None => directive(it, &[b"#assert ", &text]),
    }
}

/// Adds one line to the command line's directives. As in GCC, a value ends at its first newline.
fn directive(it: &mut Invocation, parts: &[&[u8]]) {
    let text = &mut it.preprocess.command_line;
    text.extend(parts.iter().copied().flatten().take_while(|&&byte| byte != b'\n' && byte != b'\r'));
    // A final backslash would join the next directive to this one, so it is given a splice of its own to stand before.
    if text.trim_ascii_end().ends_with(b"\\") {
        text.extend(b"\\\n");
    }
    text.push(b'\n');
}

fn leave_unexpanded(it: &mut Invocation, mode: Unexpanded, on: bool) {
    it.print.unexpanded = if on { Some(mode) } else { it.print.unexpanded.filter(|&other| other != mode) };
    it.preprocess.directives_only = it.print.unexpanded == Some(Unexpanded::DirectivesOnly);
}

fn input_charset(it: &mut Invocation, name: Value) -> Result {
    it.preprocess.charset = Some(Charset::named(name.bytes()).ok_or("unknown encoding; 'iconv -l' lists the names")?);
    Ok(())
}

fn execution_charset(_: &mut Invocation, name: Value) -> Result {
    if Charset::named(name.bytes()) == Some(Charset::UTF_8) {
        Ok(())
    } else {
        Err("strings are always in UTF-8".into())
    }
}

pub fn prefix_map(map: Value) -> Result<(PathBuf, PathBuf)> {
    let (old, new) = map.pair().ok_or("expected <old>=<new>")?;
    Ok((old.path(), new.path()))
}

fn unwrap_options(options: Value) -> Vec<OsString> {
    let mut words = Vec::new();
    for option in options.list() {
        if words.last().is_some_and(|last| last == "-MD" || last == "-MMD") && !option.bytes().starts_with(b"-") {
            words.push("-MF".into());
        }
        words.push(option.0.to_owned());
    }
    words
}

fn only_rules(it: &mut Invocation, system_headers: bool) {
    it.stop_after(Stage::Preprocess);
    (it.dependencies.instead_of_output, it.dependencies.system_headers) = (true, system_headers);
}

fn also_rules(it: &mut Invocation, system_headers: bool) {
    (it.dependencies.beside_output, it.dependencies.system_headers) = (true, system_headers);
}
