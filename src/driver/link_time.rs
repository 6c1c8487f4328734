//! What a linker is told about the code that it generates from bitcode.
//!
//! Most options travel in the bitcode itself. The rest count only if the link is given them too, as with clang.

use std::ffi::OsString;
use std::path::Path;

use super::session::Session;
use crate::link::glued;
use crate::target::ObjectFormat;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Linker<'a> {
    BuiltIn,
    /// GNU ld, in the place of the built-in lld.
    StandIn {
        has_bitcode: bool,
    },
    Named(&'a Path),
}

pub fn linker_options(linker: Linker, session: &Session) -> Vec<OsString> {
    let invocation = session.invocation;
    let (code, target) = (&invocation.backend, &invocation.target);
    let is_asked = code.lto.is_some();
    let (is_lld, reads_bitcode) = match linker {
        Linker::BuiltIn => (true, true),
        Linker::StandIn { has_bitcode } => (false, has_bitcode),
        Linker::Named(path) => (path.file_name().unwrap_or_default().to_string_lossy().contains("lld"), is_asked),
    };
    if !reads_bitcode {
        return Vec::new();
    }

    let mut flags = joined_values(&invocation.all_llvm_options());
    flags.extend(code.link_time_flags(target));
    if target.object_format == ObjectFormat::Wasm {
        let level = code.link_time_level().map(|level| format!("--lto-O{level}"));
        let flags = flags.into_iter().flat_map(|flag| ["-mllvm".to_owned(), flag]);
        return flags.chain(level).map(OsString::from).collect();
    }

    let mut options = Vec::new();
    if !is_lld {
        options.extend(["-plugin".into(), session.toolchain.resources.join("../../LLVMgold.so").into()]);
        // lld always makes these sections.
        let imitates_lld = matches!(linker, Linker::StandIn { .. });
        flags.extend((code.function_sections || imitates_lld).then(|| "-function-sections=1".into()));
        flags.extend((code.data_sections || imitates_lld).then(|| "-data-sections=1".into()));
    }
    if is_asked && linker == Linker::BuiltIn && target.object_format == ObjectFormat::Elf {
        options.push("--fat-lto-objects".into());
    }
    if is_asked || (target.has_chosen_processor() && !target.arch.is_x86()) {
        flags.push(format!("mcpu={}", target.cpu));
    }
    flags.extend(code.link_time_level().filter(|_| is_asked).map(|level| format!("O{level}")));
    options.extend(flags.iter().map(|flag| glued("-plugin-opt=", flag)));
    options
}

/// A linker reads each of LLVM's options alone, so a value that was a word of its own joins its option.
fn joined_values(words: &[String]) -> Vec<String> {
    let mut flags: Vec<String> = Vec::new();
    for word in words {
        match flags.last_mut() {
            Some(option) if !word.starts_with('-') => *option = format!("{option}={word}"),
            _ => flags.push(word.clone()),
        }
    }
    flags
}
