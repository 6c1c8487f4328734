//! The options for the assembler and the linker.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::backend::Compression;
use crate::driver::error::Result;
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::{Read, Store};
use crate::driver::options::row::Form::{Flag, Valued};
use crate::driver::options::row::{Row, Value, flag, ignored, joined, valued};
use crate::link::{CLibrary, Helpers, Unwinder, glued};

#[rustfmt::skip]
pub const LINKING: &[Row] = &[
    joined(&["-Wa,"], "options", "Assembler options, for files and for asm: -I, --defsym, --noexecstack, -g, --gdwarf-N, --fatal-warnings, -W, \
        -mrelax-relocations= and --compress-debug-sections", Read(assembler_options)),
    valued(&["-Xassembler"], "option", "One assembler option", Read(assembler_options)),
    valued(&["-l"], "name", "Link with this library", Store(|it, name| it.pass_to_linker(glued("-l", name.0)))),
    valued(&["-L", "--library-directory"], "dir", "Search this folder for libraries",
        Store(|it, folder| it.link.directories.push(folder.path()))),
    joined(&["-Wl,"], "options", "Pass these words to the linker, in their place among the inputs",
        Store(|it, words| words.list().filter(|word| !word.0.is_empty()).for_each(|word| it.pass_to_linker(word.0)))),
    valued(&["-Xlinker", "--for-linker"], "option", "Pass one word to the linker", Store(|it, word| it.pass_to_linker(word.0))),
    flag(&["-shared", "--shared"], "Make a shared library", |it| it.link.shared = true),
    flag(&["-static", "--static"], "Use no shared libraries", |it| it.link.static_libraries = true),
    flag(&["-dynamic"], "With musl, use shared libraries, as by default elsewhere", |it| it.link.dynamic = true),
    flag(&["-static-pie"], "Make a static, position-independent executable", |it| it.link.static_pie = true),
    flag(&["-pie", "--pie"], "Make a position-independent executable, as by default with glibc",
        |it| (it.link.pie, it.link.no_pie) = (true, false)),
    flag(&["-no-pie", "-nopie"], "Make an executable with a fixed address", |it| (it.link.pie, it.link.no_pie) = (false, true)),
    flag(&["-r"], "Combine objects into one object", |it| it.link.relocatable = true),
    flag(&["-pthread", "-pthreads"], "Define _REENTRANT and link with the thread library", |it| it.link.threads = true),
    flag(&["-rdynamic", "-export-dynamic"], "Export the executable's symbols", |it| it.link.flags.push("--export-dynamic".into())),
    flag(&["-s"], "Strip all symbols", |it| it.link.flags.push("-s".into())),
    flag(&["-t"], "Print each file that is linked", |it| it.link.flags.push("-t".into())),
    flag(&["-n"], "Do not align sections to pages", |it| it.link.flags.push("-n".into())),
    flag(&["-N"], "Like -n, and make the code writable", |it| it.link.flags.push("-N".into())),
    flag(&["--no-undefined"], "Refuse undefined symbols in a shared library too",
        |it| it.link.flags.push("--no-undefined".into())),
    flag(&["-nostdlib"], "Both -nostartfiles and -nodefaultlibs",
        |it| (it.link.no_start_files, it.link.no_default_libraries) = (true, true)),
    flag(&["-nostartfiles"], "Leave out the start files", |it| it.link.no_start_files = true),
    flag(&["-nodefaultlibs"], "Leave out the C library and libgcc", |it| it.link.no_default_libraries = true),
    flag(&["-nolibc"], "Leave out the C library", |it| it.link.no_c_library = true),
    flag(&["-static-libgcc"], "Use the static unwinder", |it| it.link.static_libgcc = true),
    flag(&["-shared-libgcc"], "Use the shared unwinder, as by default", |it| it.link.static_libgcc = false),
    valued(&["--rtlib"], "library", "Take helper routines from libgcc or compiler-rt", Read(helper_library)),
    joined(&["-rtlib="], "library", "The same as --rtlib", Read(helper_library)),
    joined(&["--unwindlib=", "-unwindlib="], "library", "On Linux, take the unwinder from libgcc or libunwind, or take none",
        Read(unwinder)),
    flag(&["-mwindows"], "For Windows, make a program that has no console", |it| it.link.subsystem = Some("windows")),
    flag(&["-mconsole"], "For Windows, make a console program, as by default", |it| it.link.subsystem = Some("console")),
    flag(&["-municode"], "For Windows, define UNICODE and start at wmain or wWinMain", unicode),
    flag(&["-mdll"], "The same as -shared", |it| it.link.shared = true),
    joined(&["-mexec-model="], "model", "For WASI, make a command, or a reactor, which has exports instead of main",
        Read(execution_model)),
    valued(&["-T"], "script", "Use this linker script", Store(linker_script)),
    valued(&["-Ttext"], "address", "Put .text at this address", Store(|it, address| section_address(it, "text", address))),
    valued(&["-Tdata"], "address", "Put .data at this address", Store(|it, address| section_address(it, "data", address))),
    valued(&["-Tbss"], "address", "Put .bss at this address", Store(|it, address| section_address(it, "bss", address))),
    valued(&["-u", "--force-link"], "symbol", "Take this symbol as undefined", Store(|it, symbol| pass(it, "-u", symbol))),
    valued(&["-e", "--entry"], "symbol", "Start the program here", Store(|it, symbol| pass(it, "-e", symbol))),
    valued(&["-z"], "keyword", "Pass -z and the keyword to the linker", Store(|it, keyword| pass(it, "-z", keyword))),
    valued(&["-rpath"], "dir", "Search this folder for libraries at run time", Store(|it, folder| pass(it, "-rpath", folder))),
    joined(&["-fuse-ld="], "linker", "Run ld.bfd, ld.gold, ld.mold or ld.lld, and no other linker",
        Store(|it, name| it.linker = Some(name.path()).filter(|_| !name.0.is_empty()))),
    joined(&["--ld-path="], "program", "Run this linker", Store(|it, program| it.linker = Some(program.path()))),
    valued(&["-isysroot"], "dir", "Like --sysroot, for headers alone",
        Store(|it, folder| it.link.roots.headers = Some(folder.path()).filter(|_| !folder.0.is_empty()))),
    joined(&["--gcc-toolchain="], "dir", "Take libgcc and its start files from the newest GCC under this prefix",
        Store(|it, folder| it.link.roots.gcc_prefix = Some(folder.path()).filter(|_| !folder.0.is_empty()))),
    joined(&["--gcc-install-dir="], "dir", "Take them from this lib/gcc/<triple>/<version>", Read(gcc_directory)),
    flag(&["-mglibc"], "On Linux, name glibc's dynamic linker, as by default",
        |it| it.link.c_library = Some(CLibrary::Glibc)),
    flag(&["-muclibc"], "On Linux, name uClibc's dynamic linker", |it| it.link.c_library = Some(CLibrary::Uclibc)),
    flag(&["-mthreads"], "For Windows, define _MT and link with MinGW's thread support", mingw_threads),
    ignored(Valued, &["-imultilib"], "No effect: it chooses among C++ headers"),
    ignored(Valued, &["-R"], "No effect, as with GCC and clang on Linux; -Wl,-rpath,<dir> sets a run path"),
    ignored(Flag, &["-Z"], "No effect: it is for Apple's linker"),
];

fn gcc_directory(it: &mut Invocation, folder: Value) -> Result {
    if !["libgcc.a", "crtbegin.o"].iter().any(|name| folder.path().join(name).exists()) {
        return Err("the folder has neither libgcc.a nor crtbegin.o".into());
    }
    it.link.roots.gcc_directory = Some(folder.path());
    Ok(())
}

fn mingw_threads(it: &mut Invocation) {
    it.link.mingw_threads = true;
    it.preprocess.command_line.extend(b"#define _MT 1\n");
}

fn pass(it: &mut Invocation, option: &str, value: Value) {
    it.link.flags.extend([option.into(), value.0.into()]);
}

/// What is no number is the rest of a longer word, such as `-Ttext=1000` or `-Tdata.ld`.
fn section_address(it: &mut Invocation, section: &str, value: Value) {
    let digits = value.bytes().strip_prefix(b"0x").unwrap_or(value.bytes());
    let separator = if digits.iter().all(u8::is_ascii_hexdigit) { "=" } else { "" };
    linker_script(it, Value(&glued(&format!("{section}{separator}"), value.0)));
}

fn linker_script(it: &mut Invocation, script: Value) {
    let is_address = |(name, _): (Value, Value)| matches!(name.bytes(), b"text" | b"data" | b"bss" | b"text-segment");
    if script.pair().is_some_and(is_address) {
        return it.link.flags.push(glued("-T", script.0));
    }
    it.pass_to_linker("-T");
    it.pass_to_linker(script.0);
}

fn helper_library(it: &mut Invocation, name: Value) -> Result {
    let choices = [("libgcc", Some(Helpers::Libgcc)), ("platform", None), ("compiler-rt", Some(Helpers::CompilerRt))];
    it.link.helpers = name.choice(&choices)?;
    Ok(())
}

fn unwinder(it: &mut Invocation, name: Value) -> Result {
    it.link.unwinder = name.choice(&[
        ("libgcc", Unwinder::Libgcc),
        ("platform", Unwinder::Libgcc),
        ("libunwind", Unwinder::Libunwind),
        ("none", Unwinder::None),
    ])?;
    Ok(())
}

fn unicode(it: &mut Invocation) {
    it.link.unicode = true;
    it.preprocess.command_line.extend(b"#define UNICODE 1\n");
}

fn execution_model(it: &mut Invocation, model: Value) -> Result {
    it.link.reactor = model.choice(&[("command", false), ("reactor", true)])?;
    Ok(())
}

/// `-I` or `--defsym`. Without a value, it waits for the assembler's next word.
fn assembler_value(it: &mut Invocation, option: &'static str, value: Option<Value>) -> Result {
    match value {
        None => it.assembler.unfinished = Some(option),
        Some(folder) if option == "-I" => it.assembler.include_directories.push(folder.path()),
        Some(definition) => {
            let (symbol, value) = definition.pair().ok_or("expected <symbol>=<value>")?;
            let statement = [b".set ", symbol.bytes(), b", ", value.bytes(), b"; "].concat();
            it.backend.assembler.definitions.extend(statement);
        }
    }
    Ok(())
}

fn assembler_options(it: &mut Invocation, options: Value) -> Result {
    for word in options.list() {
        if let Some(option) = it.assembler.unfinished.take() {
            assembler_value(it, option, Some(word))?;
            continue;
        }
        let (name, glued_value) = word.pair().map_or((word, None), |(name, value)| (name, Some(value)));
        match name.bytes() {
            b"--noexecstack" => it.assembler.no_executable_stack = true,
            b"-g" | b"--gen-debug" => it.assembler.debug = true,
            [b'-', b'-', b'g', b'd', b'w', b'a', b'r', b'f', .., digit @ b'2'..=b'5'] => {
                it.assembler.debug = true;
                it.debug.dwarf_version.get_or_insert(u32::from(digit - b'0'));
            }
            b"-I" => assembler_value(it, "-I", glued_value)?,
            [b'-', b'I', ..] => it.assembler.include_directories.push(OsStr::from_bytes(&word.bytes()[2..]).into()),
            b"--defsym" | b"-defsym" => assembler_value(it, "--defsym", glued_value)?,
            b"--fatal-warnings" => it.backend.assembler.fatal_warnings = true,
            b"-W" | b"--no-warn" => it.backend.assembler.no_warnings = true,
            b"-mrelax-relocations" => {
                it.backend.assembler.no_relaxation = glued_value.is_some_and(|it| it.bytes() == b"no")
            }
            b"--compress-debug-sections" => {
                it.backend.debug_format.compression = match glued_value.map(|format| format.bytes()) {
                    Some(b"none") => Compression::None,
                    Some(b"zstd") => Compression::Zstd,
                    _ => Compression::Zlib,
                }
            }
            b"--nocompress-debug-sections" => it.backend.debug_format.compression = Compression::None,
            // These change no instruction's meaning.
            b"--32" | b"--64" | b"-mbig-obj" | b"-mx86-used-note" | b"--generate-missing-build-notes" => {}
            _ => return Err(format!("unsupported assembler option '{}'", word.text()).into()),
        }
    }
    Ok(())
}
