//! Gives symbols and sections the linkage and the names that they have in one module.
//!
//! A `static` that units share is a hidden global in their objects. Data with no name in the source has an ordinary
//! symbol there, by which its place is known, but only an assembler's temporary label in one module's object.

use object::elf;

use super::elf::{Home, Object};
use crate::backend::units::Directory;
use crate::ir::{Linkage, Module};

const TEMPORARY_PREFIX: &[u8] = b".L";
/// Beside the visibility, PowerPC keeps a function's local entry point in the same byte.
const VISIBILITY_BITS: u8 = 3;

pub fn restore_symbols(merged: &mut Object, module: &Module, directory: &Directory) -> Option<()> {
    let mut missing = Vec::new();
    for (number, symbol) in merged.symbols.iter_mut().enumerate() {
        let Some(global) = directory.find(&symbol.name).map(|id| &module.globals[id]) else { continue };
        if !global.is_local() {
            continue;
        }
        if symbol.home == Home::Undefined {
            missing.push(number);
            continue;
        }
        symbol.binding = elf::STB_LOCAL;
        symbol.other &= !VISIBILITY_BITS;
        if let (Linkage::Private, Home::Section(section)) = (global.linkage, symbol.home)
            && *symbol.name == *global.name.as_bytes()
        {
            let label = [TEMPORARY_PREFIX, &symbol.name].concat();
            let section = &mut merged.sections[section];
            if let Some(stem) = section.name.strip_suffix(&*symbol.name).filter(|stem| stem.ends_with(b".")) {
                section.name = [stem, &label].concat().into();
            }
            symbol.name = label.into();
            symbol.is_optional = true;
        }
    }
    // LLVM calls a function such as `memcpy` by name, even if a `static` one of that name has been optimized away.
    // Any other reference to a missing `static` would be a fault of the cut, so neither is let through.
    missing.iter().for_each(|&number| merged.symbols[number].is_optional = true);
    let relocations = merged.sections.iter().flat_map(|section| &section.relocations);
    let is_dangling = !missing.is_empty()
        && relocations.filter_map(|relocation| relocation.symbol).any(|symbol| missing.binary_search(&symbol).is_ok());
    (!is_dangling).then_some(())
}
