//! What the assembler's options do to the `asm` in a C file.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{self, Path, PathBuf};

use memchr::memmem;

use super::overwriting;
use crate::ir::{GlobalKind, Module, Op};
use crate::lex::quoted;
use crate::source::Loc;

pub fn has_assembly(module: &Module) -> bool {
    let mut bodies = module.globals.values().filter_map(|global| global.body());
    !module.assembly.is_empty() || bodies.any(|body| body.summary().has_assembly)
}

/// Puts the statements that `--defsym` stands for before the first line of `asm`.
pub fn define_symbols(module: &mut Module, statements: &[u8]) {
    if statements.is_empty() {
        return;
    }
    if module.assembly.is_empty() {
        module.assembly.push(b'\n');
        module.assembly_lines.push(Loc::MAIN_FILE_START);
    }
    module.assembly.splice(..0, statements.iter().copied());
}

/// A statement names its own syntax, but the text at file scope must say it. A linker joins that to other files' texts.
pub fn mark_intel_syntax(module: &mut Module) {
    if !module.assembly.is_empty() {
        module.assembly = [b".intel_syntax noprefix; ", &module.assembly[..], b".att_syntax\n"].concat();
    }
}

/// Bitcode is assembled by a linker, which searches no folders. So it names in full each file that `asm` includes.
pub fn resolve_includes(module: &mut Module, directories: &[PathBuf]) {
    module.assembly = resolved(&module.assembly, directories);
    for global in module.globals.values_mut() {
        let GlobalKind::Function(routine) = &mut global.kind else { continue };
        for inst in routine.body.iter_mut().flat_map(|body| &mut body.insts) {
            if let Op::Assembly(assembly) = &mut inst.op {
                assembly.template = resolved(&assembly.template, directories);
            }
        }
    }
}

fn resolved(mut text: &[u8], directories: &[PathBuf]) -> Vec<u8> {
    let mut result = Vec::new();
    while let Some(start) = memmem::find(text, b".inc") {
        let directive = [&b".incbin"[..], b".include"].into_iter().find(|name| text[start..].starts_with(name));
        let (before, after) = text.split_at(start + directive.map_or(1, <[u8]>::len));
        result.extend(before);
        text = after;
        let Some(operand) = after.trim_ascii_start().strip_prefix(b"\"").filter(|_| directive.is_some()) else {
            continue;
        };
        let Some(end) = memchr::memchr(b'"', operand) else { continue };
        if let Some(found) = search(Path::new(OsStr::from_bytes(&operand[..end])), directories) {
            result.push(b' ');
            result.extend(quoted::quote(found.as_os_str().as_bytes()));
            text = &operand[end + 1..];
        }
    }
    result.extend(text);
    result
}

/// Gives nothing for a file that needs no search. Either is an input, though only the linker will read it.
fn search(name: &Path, directories: &[PathBuf]) -> Option<PathBuf> {
    if name.is_file() {
        overwriting::note_inputs([name.to_owned()]);
        return None;
    }
    let found = directories.iter().map(|directory| directory.join(name)).find(|path| path.is_file())?;
    overwriting::note_inputs([found.clone()]);
    path::absolute(found).ok()
}
