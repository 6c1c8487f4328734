//! The options for debug information.

use super::preprocessor::prefix_map;
use crate::backend::Compression;
use crate::driver::error::Result;
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::{Read, Store};
use crate::driver::options::row::{Row, Value, flag, joined, optional, switch};
use crate::ir::NameIndex;

#[rustfmt::skip]
pub const DEBUG_INFORMATION: &[Row] = &[
    flag(&["-g", "-ggdb", "-gdwarf", "--debug"], "Describe lines, scopes, labels, variables and types", enable),
    flag(&["-glldb"], "Like -g, with the extensions that LLDB reads", enable_for_lldb),
    flag(&["-g0", "-ggdb0"], "Describe nothing", |it| set_level(it, 0)),
    flag(&["-gline-tables-only", "-gmlt"], "Describe lines and inlined calls only", enable_lines),
    flag(&["-g1", "-ggdb1"], "Describe lines, functions and external variables, without types", |it| set_level(it, 1)),
    flag(&["-g2", "-ggdb2"], "Like -g, even after -g3", |it| set_level(it, 2)),
    flag(&["-g3", "-ggdb3"], "Like -g, and describe macros too", |it| set_level(it, 3)),
    switch(&["-fdebug-macro"], "With -g, describe macros too", |it, on| it.debug.macro_switch = Some(on)),
    joined(&["-gdwarf-"], "version", "Like -g, in DWARF 2 to 5. The default is 5, or 4 where dwz and valgrind could not read 5",
        Read(|it, version| dwarf_version(it, version).map(|()| enable(it)))),
    flag(&["-gdwarf64"], "With -g, use 64-bit offsets, for more than 4 GiB of it", |it| it.debug.has_wide_offsets = true),
    flag(&["-gdwarf32"], "Use 32-bit offsets, as by default", |it| it.debug.has_wide_offsets = false),
    joined(&["-fdebug-default-version="], "version", "The DWARF version, should -g be given", Read(dwarf_version)),
    optional(&["-gsplit-dwarf"], "mode", "With -g, write most of it to a .dwo file beside an ELF object. It stays in the object with the mode \
         single, with -S or -flto, and on RISC-V without -mno-relax",
        Read(|it, mode| mode.choice(&[("", true), ("split", true), ("single", false)]).map(|on| it.debug.is_split = on))),
    flag(&["-gno-split-dwarf"], "Keep it in the object, as by default", |it| it.debug.is_split = false),
    switch(&["-gstrict-dwarf"], "Use nothing from a later version of DWARF", |it, on| it.backend.debug_format.is_strict = on),
    switch(&["-gcolumn-info"], "Describe columns, as by default", |it, on| it.debug.no_columns = !on),
    switch(&["-feliminate-unused-debug-types"], "Describe only the types that are used, as by default",
        |it, on| it.debug.has_unused_types = !on),
    switch(&["-grecord-gcc-switches", "-grecord-command-line"], "Name the options that shape code after the producer",
        |it, on| it.recording.in_debug_info = on),
    switch(&["-gpubnames"], "Index the global names", |it, on| index_names(it, on, NameIndex::Standard)),
    switch(&["-ggnu-pubnames"], "Index the global names for the linker's --gdb-index", |it, on| index_names(it, on, NameIndex::Gnu)),
    switch(&["-fdwarf2-cfi-asm"], "Define __GCC_HAVE_DWARF2_CFI_ASM where asm may describe its frame, as by default",
        |it, on| it.debug.no_cfi_directives = !on),
    optional(&["-gz"], "format", "Compress the debug sections of ELF files: zlib, zstd or none", Read(compress)),
    joined(&["-fdebug-prefix-map="], "old=new", "Replace the start of paths in debug information",
        Read(|it, map| prefix_map(map).map(|pair| it.lower.prefix_map.push(pair)))),
    joined(&["-ffile-prefix-map="], "old=new", "Both -fdebug-prefix-map= and -fmacro-prefix-map=", Read(file_prefix_map)),
    joined(&["-fdebug-compilation-dir="], "dir", "Record this as the working directory",
        Store(|it, folder| it.debug.directory = Some(folder.path()))),
    joined(&["-ffile-compilation-dir="], "dir", "Both that and -fcoverage-compilation-dir=",
        Store(|it, folder| (it.debug.directory, it.profiles.directory) = (Some(folder.path()), Some(folder.path())))),
];

fn set_level(it: &mut Invocation, level: u32) {
    it.debug.enabled = level > 0;
    it.debug.lines_only = false;
    it.debug.is_terse = level == 1;
    it.debug.has_macros = level == 3;
}

/// As in GCC, an option that names no level does not lower one that was given.
fn enable(it: &mut Invocation) {
    set_level(it, if it.debug.has_macros { 3 } else { 2 });
}

fn enable_lines(it: &mut Invocation) {
    set_level(it, 2);
    it.debug.lines_only = true;
}

fn enable_for_lldb(it: &mut Invocation) {
    enable(it);
    it.backend.debug_format.is_for_lldb = true;
}

fn dwarf_version(it: &mut Invocation, version: Value) -> Result {
    it.debug.dwarf_version = Some(version.choice(&[("2", 2), ("3", 3), ("4", 4), ("5", 5)])?);
    Ok(())
}

fn compress(it: &mut Invocation, format: Value) -> Result {
    use Compression::{None, Zlib, Zstd};
    it.backend.debug_format.compression =
        format.choice(&[("", Zlib), ("zlib", Zlib), ("zstd", Zstd), ("none", None)])?;
    Ok(())
}

fn index_names(it: &mut Invocation, on: bool, index: NameIndex) {
    it.debug.name_index = if on { index } else { NameIndex::None };
}

fn file_prefix_map(it: &mut Invocation, map: Value) -> Result {
    let pair = prefix_map(map)?;
    it.preprocess.prefix_map.push(pair.clone());
    it.profiles.prefix_map.push(pair.clone());
    it.lower.prefix_map.push(pair);
    Ok(())
}
