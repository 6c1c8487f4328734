//! Copies what the units say of code and storage, and notes which declaration each entry belongs to.

use gimli::write::{self, AttributeValue, RangeList, UnitEntryId};
use gimli::{DebuggingInformationEntry, UnitOffset, constants as dw};
use rustc_hash::FxHashMap;

use super::addresses::Addresses;
use super::calls::Call;
use super::expressions::{Locations, StackTypes};
use super::lines::Renumbering;
use super::{InputUnit, Output, Reader};
use crate::ir::GlobalId;

type Entry<'a> = DebuggingInformationEntry<Reader<'a>>;

/// No target has a jump of fewer bytes.
const SHORTEST_JUMP: u64 = 2;

/// One copy of a function's code: its own, or one that is inlined.
pub struct Instance {
    pub function: GlobalId,
    pub entry: UnitEntryId,
    pub is_inlined: bool,
    pub variables: Vec<Variable>,
    /// Each with its index among the function's labels.
    pub labels: Vec<(usize, UnitEntryId)>,
    /// The blocks that declare more than automatic variables, each with its index among the function's scopes.
    pub blocks: Vec<(usize, UnitEntryId)>,
}

pub struct Variable {
    /// Its index among the function's variables.
    pub index: usize,
    pub entry: UnitEntryId,
    /// The entry of its block, unless that is the function's outermost.
    pub block: Option<UnitEntryId>,
}

#[derive(Default)]
pub struct Code {
    pub instances: Vec<Instance>,
    /// Where each variable with static storage lives, or else its value, or neither if it is optimized away.
    pub globals: FxHashMap<GlobalId, Option<(gimli::DwAt, AttributeValue)>>,
    pub calls: Vec<Call>,
    stack_types: StackTypes,
}

/// An entry that is open for children.
#[derive(Clone, Copy)]
struct Parent {
    entry: UnitEntryId,
    /// The index of the instance that it lies in.
    instance: usize,
}

impl Code {
    pub fn copy(
        &mut self,
        output: &mut Output,
        input: InputUnit,
        addresses: &Addresses,
        files: &Renumbering,
    ) -> Option<()> {
        let locations = Locations { output, input, addresses, stack_types: &mut self.stack_types };
        let mut copier =
            Copier { locations, files, instances: &mut self.instances, calls: &mut self.calls, blocks: Vec::new() };
        // The scope of each block that has a number. For a function that is inlined, those are its abstract blocks.
        let mut scopes = FxHashMap::default();
        // From the children of the root inward. `None` is for an entry that is left out with all its children.
        let mut parents = Vec::<(UnitOffset, Option<Parent>)>::new();
        let mut entries = input.entries();
        entries.next_dfs().ok()??;
        while let Some(entry) = entries.next_dfs().ok()? {
            parents.truncate(entry.depth() as usize - 1);
            let copy = match (parents.last(), entry.tag()) {
                (Some(&(block, _)), dw::DW_TAG_imported_declaration) => {
                    scopes.insert(block, entry.attr(dw::DW_AT_decl_line)?.udata_value()? as usize);
                    None
                }
                (Some((_, None)), _) | (None, dw::DW_TAG_base_type) => None,
                // The abstract form of an inlined function is written anew, and so is the declaration of a callee.
                (None, dw::DW_TAG_subprogram) if !has_code(entry) => None,
                (None, dw::DW_TAG_subprogram) => Some(copier.instance(entry, copier.locations.output.root())?),
                (None, dw::DW_TAG_variable) => {
                    let storage = copier.storage(entry)?;
                    let known = self.globals.entry(copier.global_of(entry)?).or_default();
                    *known = known.take().or(storage);
                    None
                }
                (Some(&(_, Some(parent))), _) => Some(copier.child(entry, parent)?),
                _ => return None,
            };
            parents.push((entry.offset(), copy));
        }
        for (origin, block) in copier.blocks {
            copier.instances[block.instance].blocks.extend(scopes.get(&origin).map(|&scope| (scope, block.entry)));
        }
        Some(())
    }
}

fn has_code(entry: &Entry) -> bool {
    entry.has_attr(dw::DW_AT_low_pc) || entry.has_attr(dw::DW_AT_ranges)
}

/// The abstract entry that this one is an instance of, or else itself.
fn origin_of(entry: &Entry) -> UnitOffset {
    match entry.attr_value(dw::DW_AT_abstract_origin) {
        Some(gimli::AttributeValue::UnitRef(origin)) => origin,
        _ => entry.offset(),
    }
}

struct Copier<'a, 'l, 'm> {
    locations: Locations<'a, 'l, 'm>,
    files: &'l Renumbering,
    instances: &'l mut Vec<Instance>,
    calls: &'l mut Vec<Call>,
    /// The origin and the copy of each block.
    blocks: Vec<(UnitOffset, Parent)>,
}

impl<'a> Copier<'a, '_, '_> {
    /// An attribute of an entry, or of the abstract entry that it is an instance of.
    fn inherited(&self, entry: &Entry<'a>, name: gimli::DwAt) -> Option<gimli::AttributeValue<Reader<'a>>> {
        match entry.attr_value(dw::DW_AT_abstract_origin) {
            Some(gimli::AttributeValue::UnitRef(origin)) => self.locations.input.entry(origin).ok()?.attr_value(name),
            _ => entry.attr_value(name),
        }
    }

    fn symbol_of(&self, entry: &Entry<'a>) -> Option<&'a [u8]> {
        Some(self.locations.input.attr_string(self.inherited(entry, dw::DW_AT_name)?).ok()?.slice())
    }

    fn global_of(&self, entry: &Entry<'a>) -> Option<GlobalId> {
        self.locations.output.source.directory.find(self.symbol_of(entry)?)
    }

    /// The index of a variable or a label among its function's.
    fn index_of(&self, entry: &Entry<'a>) -> Option<usize> {
        Some(self.inherited(entry, dw::DW_AT_decl_line)?.udata_value()?.checked_sub(1)? as usize)
    }

    fn instance(&mut self, entry: &Entry<'a>, parent: UnitEntryId) -> Option<Parent> {
        let function = self.global_of(entry)?;
        let is_inlined = entry.tag() == dw::DW_TAG_inlined_subroutine;
        // It warns a debugger not to call a function whose parameters the optimizer has changed.
        let convention = self.inherited(entry, dw::DW_AT_calling_convention).filter(|_| !is_inlined);
        let entry = self.add_copy(entry, parent)?;
        if let Some(gimli::AttributeValue::CallingConvention(convention)) = convention {
            let value = AttributeValue::CallingConvention(convention);
            self.locations.output.set(entry, dw::DW_AT_calling_convention, value);
        }
        self.instances.push(Instance {
            function,
            entry,
            is_inlined,
            variables: Vec::new(),
            labels: Vec::new(),
            blocks: Vec::new(),
        });
        Some(Parent { entry, instance: self.instances.len() - 1 })
    }

    fn child(&mut self, entry: &Entry<'a>, parent: Parent) -> Option<Parent> {
        match entry.tag() {
            dw::DW_TAG_inlined_subroutine => self.instance(entry, parent.entry),
            dw::DW_TAG_lexical_block => {
                let block = Parent { entry: self.add_copy(entry, parent.entry)?, ..parent };
                self.blocks.push((origin_of(entry), block));
                Some(block)
            }
            dw::DW_TAG_label => {
                let index = self.index_of(entry)?;
                let entry = self.add_copy(entry, parent.entry)?;
                self.instances[parent.instance].labels.push((index, entry));
                Some(Parent { entry, ..parent })
            }
            dw::DW_TAG_call_site | dw::DW_TAG_GNU_call_site => {
                Some(Parent { entry: self.call_site(entry, parent.entry)?, ..parent })
            }
            dw::DW_TAG_call_site_parameter | dw::DW_TAG_GNU_call_site_parameter => {
                Some(Parent { entry: self.add_copy(entry, parent.entry)?, ..parent })
            }
            dw::DW_TAG_variable | dw::DW_TAG_formal_parameter => {
                let index = self.index_of(entry)?;
                let entry = self.add_copy(entry, parent.entry)?;
                let instance = &mut self.instances[parent.instance];
                let block = Some(parent.entry).filter(|&block| block != instance.entry);
                instance.variables.push(Variable { index, entry, block });
                Some(Parent { entry, ..parent })
            }
            _ => None,
        }
    }

    fn call_site(&mut self, entry: &Entry<'a>, parent: UnitEntryId) -> Option<UnitEntryId> {
        let Locations { input, addresses, .. } = self.locations;
        let copy = self.add_copy(entry, parent)?;
        for attribute in [dw::DW_AT_call_origin, dw::DW_AT_abstract_origin] {
            if let Some(gimli::AttributeValue::UnitRef(callee)) = entry.attr_value(attribute) {
                let symbol = self.symbol_of(&input.entry(callee).ok()?)?.into();
                self.calls.push(Call { entry: copy, attribute, symbol });
            }
        }
        // gdb passes over a call that has no return address, and LLVM gives a tail call none. It is used only to find
        // the jump, by the byte before it.
        if let Some(jump) = entry.attr_value(dw::DW_AT_call_pc).filter(|_| !entry.has_attr(dw::DW_AT_call_return_pc)) {
            let address = addresses.relocatable(input.attr_address(jump).ok()?? + SHORTEST_JUMP)?;
            self.locations.output.set(copy, dw::DW_AT_call_return_pc, AttributeValue::Address(address));
        }
        Some(copy)
    }

    fn add_copy(&mut self, entry: &Entry<'a>, parent: UnitEntryId) -> Option<UnitEntryId> {
        let copy = self.locations.output.add(parent, entry.tag());
        for attribute in entry.attrs().iter().filter(|attribute| !is_declared(attribute.name())) {
            let value = self.value(attribute)?;
            self.locations.output.set(copy, attribute.name(), value);
        }
        Some(copy)
    }

    fn storage(&mut self, entry: &Entry<'a>) -> Option<Option<(gimli::DwAt, AttributeValue)>> {
        match entry.attr(dw::DW_AT_location).or(entry.attr(dw::DW_AT_const_value)) {
            Some(attribute) => Some(Some((attribute.name(), self.value(attribute)?))),
            None => Some(None),
        }
    }

    fn value(&mut self, attribute: &gimli::Attribute<Reader<'a>>) -> Option<AttributeValue> {
        let Locations { input, addresses, .. } = self.locations;
        Some(match attribute.name() {
            dw::DW_AT_location | dw::DW_AT_frame_base => self.locations.copy(attribute.value())?,
            dw::DW_AT_call_value
            | dw::DW_AT_call_target
            | dw::DW_AT_call_target_clobbered
            | dw::DW_AT_GNU_call_site_value
            | dw::DW_AT_GNU_call_site_target
            | dw::DW_AT_GNU_call_site_target_clobbered => self.locations.copy(attribute.value())?,
            dw::DW_AT_call_all_calls
            | dw::DW_AT_call_tail_call
            | dw::DW_AT_GNU_all_call_sites
            | dw::DW_AT_GNU_tail_call => AttributeValue::FlagPresent,
            dw::DW_AT_low_pc | dw::DW_AT_call_pc | dw::DW_AT_call_return_pc => {
                AttributeValue::Address(addresses.relocatable(input.attr_address(attribute.value()).ok()??)?)
            }
            dw::DW_AT_ranges => self.ranges(attribute.value())?,
            dw::DW_AT_call_file => {
                let gimli::AttributeValue::FileIndex(number) = attribute.value() else { return None };
                AttributeValue::FileIndex(Some(self.files.file(number)?))
            }
            dw::DW_AT_high_pc | dw::DW_AT_call_line | dw::DW_AT_call_column | dw::DW_AT_GNU_discriminator => {
                AttributeValue::Udata(attribute.udata_value()?)
            }
            dw::DW_AT_const_value => match attribute.raw_value() {
                gimli::AttributeValue::Udata(value) => AttributeValue::Udata(value),
                gimli::AttributeValue::Sdata(value) => AttributeValue::Sdata(value),
                gimli::AttributeValue::Block(bytes) => AttributeValue::Block(bytes.to_vec()),
                _ => return None,
            },
            _ => return None,
        })
    }

    fn ranges(&mut self, value: gimli::AttributeValue<Reader<'a>>) -> Option<AttributeValue> {
        let mut base = self.locations.addresses.start_list();
        let mut list = Vec::new();
        for range in self.locations.input.attr_ranges(value).ok()?? {
            let (new_base, offsets) = base.offsets(range.ok()?)?;
            list.extend(new_base.map(|address| write::Range::BaseAddress { address }));
            list.push(write::Range::OffsetPair { begin: offsets.start, end: offsets.end });
        }
        Some(AttributeValue::RangeListRef(self.locations.output.dwarf.unit.ranges.add(RangeList(list))))
    }
}

/// Whether an attribute is one that the declaration gives.
fn is_declared(name: gimli::DwAt) -> bool {
    matches!(
        name,
        dw::DW_AT_abstract_origin
            | dw::DW_AT_call_origin
            | dw::DW_AT_name
            | dw::DW_AT_type
            | dw::DW_AT_decl_file
            | dw::DW_AT_decl_line
            | dw::DW_AT_external
            | dw::DW_AT_calling_convention
    )
}
