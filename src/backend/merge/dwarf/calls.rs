//! Points each call site at its callee, which may have been in another unit.

use std::collections::hash_map::Entry;

use gimli::constants as dw;
use gimli::write::UnitEntryId;
use rustc_hash::FxHashMap;

use super::Output;
use super::code::Code;

/// A direct call.
pub struct Call {
    pub entry: UnitEntryId,
    /// DWARF 5 and the GNU extension before it name the callee by different attributes.
    pub attribute: gimli::DwAt,
    pub symbol: Vec<u8>,
}

/// A debugger needs the callee's address. It finds that in the entry of its code, or else by a declaration's name.
pub fn name_callees(output: &mut Output, code: &Code) {
    // `None` is for a function that the optimizer has made copies of.
    let mut definitions = FxHashMap::default();
    for instance in code.instances.iter().filter(|instance| !instance.is_inlined) {
        match definitions.entry(instance.function) {
            Entry::Vacant(free) => _ = free.insert(Some(instance.entry)),
            Entry::Occupied(mut known) => _ = known.insert(None),
        }
    }
    let mut callees = FxHashMap::default();
    for call in &code.calls {
        let callee = *callees.entry(&call.symbol).or_insert_with(|| {
            let function = output.source.directory.find(&call.symbol);
            let definition = function.and_then(|function| *definitions.get(&function)?);
            definition.unwrap_or_else(|| declare(output, &call.symbol))
        });
        output.set_reference(call.entry, call.attribute, Some(callee));
    }
}

fn declare(output: &mut Output, symbol: &[u8]) -> UnitEntryId {
    let entry = output.add(output.root(), dw::DW_TAG_subprogram);
    output.set_text(entry, dw::DW_AT_name, symbol);
    output.set_flag(entry, dw::DW_AT_declaration, true);
    output.set_flag(entry, dw::DW_AT_external, true);
    entry
}
