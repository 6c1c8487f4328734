//! The metadata of macros. Its `unsafe` blocks rest on the same facts as those of the parent module.

use std::os::unix::ffi::OsStrExt;
use std::ptr::null_mut;

use inkwell::llvm_sys::core::LLVMAppendModuleInlineAsm;
use inkwell::llvm_sys::debuginfo::LLVMDWARFMacinfoRecordType::{
    LLVMDWARFMacinfoRecordTypeDefine as DEFINE, LLVMDWARFMacinfoRecordTypeMacro as UNDEFINE,
};
use inkwell::llvm_sys::debuginfo::*;
use inkwell::module::Module;
use rustc_hash::FxHashSet;

use super::{Describer, file_node};
use crate::ir::DebugInfo;
use crate::source::MacroEvent;

impl Describer<'_> {
    pub(super) fn macros(&self) {
        let builder = self.builder;
        let mut open_files = Vec::new();
        for event in &self.info.macros {
            let parent = open_files.last().copied().unwrap_or(null_mut());
            // LLVM writes the name as it is if there is no value, so the name can be all of the text.
            let add = |line, kind, text: &[u8]| unsafe {
                LLVMDIBuilderCreateMacro(
                    builder,
                    parent,
                    line,
                    kind,
                    text.as_ptr().cast(),
                    text.len(),
                    c"".as_ptr(),
                    0,
                );
            };
            match event {
                MacroEvent::Define { line, text } => add(*line, DEFINE, text),
                MacroEvent::Undefine { line, name } => add(*line, UNDEFINE, name),
                MacroEvent::Enter { line, path } => {
                    let file = file_node(builder, path, &self.info.options.directory);
                    open_files.push(unsafe { LLVMDIBuilderCreateTempMacroFile(builder, parent, *line, file) });
                }
                MacroEvent::Leave => _ = open_files.pop(),
            }
        }
    }
}

/// In a `.dwo` file LLVM numbers the macros' files afresh, in the order that they are entered, but gdb looks those
/// numbers up in the object's line table. This has the line table start with the same files.
pub fn number_files(module: &Module, info: &DebugInfo) {
    let mut numbered = FxHashSet::default();
    let paths = info.macros.iter().filter_map(|event| match event {
        MacroEvent::Enter { path, .. } => Some(path.as_os_str()),
        _ => None,
    });
    // The main file is number 0 from DWARF 5 on, and is in the table already.
    let first_number = if info.options.llvm_version() < 5 { 1 } else { 0 };
    for (number, path) in (first_number..).zip(paths.filter(|&path| numbered.insert(path))) {
        if number != 0 {
            let escaped: String = path.as_bytes().iter().map(|byte| format!("\\{byte:03o}")).collect();
            let directive = format!("\n.file {number} \"{escaped}\"\n");
            unsafe { LLVMAppendModuleInlineAsm(module.as_mut_ptr(), directive.as_ptr().cast(), directive.len()) };
        }
    }
}
