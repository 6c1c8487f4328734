//! Joins the ELF objects of code units into the object that one module would have given.
//!
//! Sections of one kind are laid end to end, in the order that one module gives them. Symbols are resolved between
//! the units, and get back the linkage and the names that the source gave them. The units' debug information becomes
//! one DWARF unit.
//!
//! Every step gives `None` for what it cannot join for certain. The module is then compiled whole.

mod dwarf;
mod elf;
mod join;
mod order;
mod read;
mod restore;
mod write;

use super::units::{Directory, Plan};
use crate::ir::{DebugInfo, Module, NameIndex};
use crate::target::{ObjectFormat, Target};

/// Earlier versions of DWARF describe members and addresses in other ways.
const OLDEST_MERGED_DWARF: u32 = 4;

pub fn can_merge(module: &Module, target: &Target) -> bool {
    // RISC-V's linker shortens code, so its debug information holds sums of relocations where others' has offsets.
    let can_describe = module.debug.as_ref().is_none_or(|DebugInfo { options, .. }| {
        let has_usual_forms = options.merged_version() >= OLDEST_MERGED_DWARF && !options.has_wide_offsets;
        has_usual_forms && options.name_index == NameIndex::None && !target.arch.is_riscv()
    });
    target.object_format == ObjectFormat::Elf && can_describe
}

pub fn merge(objects: &[Vec<u8>], module: &Module, plan: &Plan, directory: &Directory) -> Option<Vec<u8>> {
    let units = objects.iter().map(|bytes| read::object(bytes)).collect::<Option<Vec<_>>>()?;
    let rank_of = |name: &[u8]| directory.find_origin(name).map(|id| plan.ranks[id]);
    let (mut merged, placements) = join::join(&units, &rank_of)?;
    if let Some(info) = &module.debug {
        let source = dwarf::Source { module, info, directory, plan };
        let added = dwarf::add_unit(&mut merged, &units, &placements, source);
        // Compiling again is right, but slow, and no test would see it.
        assert!(added.is_some() || !super::verifies(), "the merge understands LLVM's debug information");
        added?;
    }
    restore::restore_symbols(&mut merged, module, directory)?;
    write::object(&merged)
}
