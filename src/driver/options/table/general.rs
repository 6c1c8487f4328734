//! The options that say what to make, and those that ask about the compiler.

use crate::driver::error::{Error, Result};
use crate::driver::invocation::{Invocation, Stage};
use crate::driver::options::row::Effect::{Expand, Read, Store};
use crate::driver::options::row::{Row, Value, flag, joined, valued};
use crate::driver::plan::{CPP_REFUSAL, Language};
use crate::driver::probes::Probe;

#[rustfmt::skip]
pub const STAGES: &[Row] = &[
    flag(&["-c", "--compile"], "Compile or assemble, but do not link", |it| it.stop_after(Stage::Assemble)),
    flag(&["-S", "--assemble"], "Compile to assembly", |it| it.stop_after(Stage::Compile)),
    flag(&["-E", "--preprocess"], "Only preprocess", |it| it.stop_after(Stage::Preprocess)),
    flag(&["-fsyntax-only"], "Only report errors and warnings", |it| it.stop_after(Stage::Check)),
    flag(&["-run"], "Compile in memory and run; the next file is the last input, and the words after it are its arguments",
        |it| it.run = Some(Vec::new())),
    flag(&["-emit-llvm"], "Write LLVM bitcode with -c, or LLVM's text form with -S", |it| it.emit_llvm = true),
    valued(&["-o", "--output"], "file", "Write the output here; - is standard output",
        Store(|it, file| it.output = Some(file.path()))),
    valued(&["-x", "--language"], "language",
        "Read the following inputs as c, c-header, cpp-output, assembler or assembler-with-cpp; none goes by suffix",
        Read(language)),
    flag(&["-v", "--verbose"], "Print the version, the header search path and each step", |it| it.verbose = true),
    flag(&["-###"], "Print the steps without running them", |it| it.dry_run = true),
    valued(&["--sysroot"], "dir", "Find the system's headers and libraries under this folder",
        Store(|it, folder| it.sysroot = Some(folder.path()).filter(|_| !folder.0.is_empty()))),
    valued(&["-B", "--prefix"], "dir", "Look here first for linkers, start files and libraries",
        Store(|it, folder| it.prefixes.push(folder.path()))),
    valued(&["-resource-dir"], "dir", "Find LLVM's intrinsic headers and runtimes here", Store(resource_directory)),
    valued(&["-Xclang"], "option", "The same as the option alone", Expand(|option| vec![option.0.into()])),
    valued(&["-mllvm"], "option", "Pass an option to LLVM", Store(|it, option| it.llvm_options.push(option.text()))),
];

#[rustfmt::skip]
pub const PROBES: &[Row] = &[
    flag(&["-help"], "The same as --help", |it| it.probe = Some(Probe::Help)),
    flag(&["--version"], "Print the version", |it| it.probe = Some(Probe::Version)),
    flag(&["-dumpversion", "-dumpfullversion"], "Print the version of clang that kilncc stands in for",
        |it| it.probe = Some(Probe::VersionNumber)),
    flag(&["-dumpmachine", "-print-target-triple", "--print-target-triple", "-print-effective-triple"],
        "Print the target triple", |it| it.probe = Some(Probe::Triple)),
    flag(&["-print-multiarch", "--print-multiarch"], "Print the target's name in Debian's layout",
        |it| it.probe = Some(Probe::Multiarch)),
    flag(&["-print-search-dirs", "--print-search-dirs"], "Print where programs and libraries are looked for",
        |it| it.probe = Some(Probe::SearchDirectories)),
    valued(&["--print-file-name"], "name", "Print the path of a library or start file", Store(ask_for_file)),
    joined(&["-print-file-name="], "name", "The same as --print-file-name", Store(ask_for_file)),
    valued(&["--print-prog-name"], "name", "Print the path of a program", Store(ask_for_program)),
    joined(&["-print-prog-name="], "name", "The same as --print-prog-name", Store(ask_for_program)),
    flag(&["-print-libgcc-file-name", "--print-libgcc-file-name"], "Print the path of the library of helper routines",
        |it| it.probe = Some(Probe::HelperLibrary)),
    flag(&["-print-resource-dir", "--print-resource-dir"], "Print where LLVM's headers and runtimes are",
        |it| it.probe = Some(Probe::Resources)),
    flag(&["-print-sysroot", "--print-sysroot"], "Print the sysroot, if there is one",
        |it| it.probe = Some(Probe::Sysroot)),
    flag(&["-print-multi-lib", "--print-multi-lib"], "Print the one variant of the libraries",
        |it| it.probe = Some(Probe::Fixed(".;"))),
    flag(&["-print-multi-directory", "--print-multi-directory", "-print-multi-os-directory", "--print-multi-os-directory"],
        "Print that variant's folder", |it| it.probe = Some(Probe::Variant)),
    flag(&["--print-targets", "-print-targets"], "List the targets, and whether this machine has what each needs",
        |it| it.probe = Some(Probe::Targets)),
];

fn language(it: &mut Invocation, name: Value) -> Result {
    if name.text().contains("c++") {
        return Err(Error::new("C++ is not supported").help(CPP_REFUSAL.to_owned()));
    }
    it.language = name.choice(&[
        ("c", Some(Language::C)),
        ("c-header", Some(Language::Header)),
        ("cpp-output", Some(Language::PreprocessedC)),
        ("assembler", Some(Language::Assembly)),
        ("assembler-with-cpp", Some(Language::AssemblyWithDirectives)),
        ("none", None),
    ])?;
    Ok(())
}

fn ask_for_file(it: &mut Invocation, name: Value) {
    it.probe = Some(Probe::File(name.path()));
}

fn ask_for_program(it: &mut Invocation, name: Value) {
    it.probe = Some(Probe::Program(name.path()));
}

fn resource_directory(it: &mut Invocation, folder: Value) {
    let after_equals = folder.pair().filter(|(before, _)| before.0.is_empty());
    it.resources = Some(after_equals.map_or(folder, |(_, after)| after).path());
}
