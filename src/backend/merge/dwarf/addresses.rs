//! Stands in for the linker, so that the units' debug information can be read as numbers and written back with
//! relocations.
//!
//! Each section of code gets a range of made-up addresses, in which offsets can be added. Every reference to anything
//! else gets one number above those ranges.

use std::ops::Range;

use gimli::constants as dw;
use gimli::write::{self, Address, AttributeValue, RangeList};
use object::elf;

use super::{InputUnit, Output};
use crate::backend::merge::elf::{Home, Object};

/// Readers take address zero for code that a linker dropped.
const FIRST_CODE_ADDRESS: u64 = 1 << 12;
const FIRST_DATA_ADDRESS: u64 = 1 << 31;

struct CodeSection {
    number: usize,
    start: u64,
}

/// What a relocation is against, and how.
#[derive(Clone, Copy)]
pub struct Target {
    pub symbol: usize,
    pub kind: u32,
}

/// An [`Address::Symbol`] holds an index into `code`, or past its end into `data`.
#[derive(Default)]
pub struct Addresses {
    /// In the order of both their numbers and their addresses.
    code: Vec<CodeSection>,
    /// Where each function starts, in order.
    functions: Vec<u64>,
    data: Vec<(Target, i64)>,
    /// The target's kinds of relocation, as the units show them.
    address_kind: Option<u32>,
    offset_kind: Option<u32>,
    /// Whether the target keeps addends in the places that are relocated.
    pub has_addends_in_place: bool,
    /// The address that lists count from, if the unit's code is one range.
    base: Option<u64>,
}

impl Addresses {
    pub fn new(merged: &Object) -> Option<Addresses> {
        let mut addresses = Addresses::default();
        let mut start = FIRST_CODE_ADDRESS;
        for (number, section) in merged.sections.iter().enumerate().filter(|(_, it)| it.has(elf::SHF_EXECINSTR)) {
            addresses.code.push(CodeSection { number, start });
            // The end of a section is an address of its own.
            start += section.size + 1;
        }
        for symbol in merged.symbols.iter().filter(|symbol| symbol.kind == elf::STT_FUNC) {
            if let Home::Section(section) = symbol.home
                && let Some(start) = addresses.start_of(section)
            {
                addresses.functions.push(start + symbol.value);
            }
        }
        addresses.functions.sort_unstable();
        (start < FIRST_DATA_ADDRESS).then_some(addresses)
    }

    fn start_of(&self, section: usize) -> Option<u64> {
        let index = self.code.binary_search_by_key(&section, |code| code.number).ok()?;
        Some(self.code[index].start)
    }

    fn has_function_in(&self, range: Range<u64>) -> bool {
        let later = &self.functions[self.functions.partition_point(|&start| start < range.start)..];
        later.first().is_some_and(|&start| start < range.end)
    }

    pub fn in_code(&mut self, section: usize, offset: u64, kind: u32) -> Option<u64> {
        let start = self.start_of(section)?;
        (*self.address_kind.get_or_insert(kind) == kind).then_some(start.wrapping_add(offset))
    }

    pub fn of_data(&mut self, target: Target, addend: i64) -> u64 {
        self.data.push((target, addend));
        FIRST_DATA_ADDRESS + self.data.len() as u64 - 1
    }

    /// Notes how one debug section refers to another.
    pub fn note_offset(&mut self, kind: u32) -> Option<()> {
        (*self.offset_kind.get_or_insert(kind) == kind).then_some(())
    }

    pub fn offset_kind(&self) -> Option<u32> {
        self.offset_kind
    }

    fn section_at(&self, address: u64) -> Option<usize> {
        self.code.partition_point(|code| code.start <= address).checked_sub(1)
    }

    pub fn relocatable(&self, address: u64) -> Option<Address> {
        if let Some(index) = address.checked_sub(FIRST_DATA_ADDRESS) {
            let (_, addend) = *self.data.get(index as usize)?;
            return Some(Address::Symbol { symbol: self.code.len() + index as usize, addend });
        }
        let index = self.section_at(address)?;
        Some(Address::Symbol { symbol: index, addend: (address - self.code[index].start) as i64 })
    }

    pub fn target(&self, index: usize) -> Option<Target> {
        match self.code.get(index) {
            // A section's symbol has the section's number.
            Some(code) => Some(Target { symbol: code.number, kind: self.address_kind? }),
            None => Some(self.data[index - self.code.len()].0),
        }
    }

    /// Says which code the whole unit covers.
    pub fn describe_extent(&mut self, output: &mut Output, inputs: &[InputUnit]) -> Option<()> {
        let mut ranges = Vec::new();
        for input in inputs {
            for range in input.unit_ranges().ok()? {
                ranges.push(range.ok().map(|range| range.begin..range.end)?);
            }
        }
        ranges.sort_by_key(|range| range.start);
        ranges.dedup_by(|next, kept| {
            // Within a unit, LLVM's ranges span padding and the data that comes before a function's entry.
            let shares_section = self.section_at(kept.start) == self.section_at(next.start);
            let is_adjacent = shares_section && !self.has_function_in(kept.end..next.start);
            if is_adjacent {
                kept.end = kept.end.max(next.end);
            }
            is_adjacent
        });
        let root = output.root();
        match &ranges[..] {
            [] => {}
            [only] => {
                self.base = Some(only.start);
                output.set(root, dw::DW_AT_low_pc, AttributeValue::Address(self.relocatable(only.start)?));
                output.set_number(root, dw::DW_AT_high_pc, only.end - only.start);
            }
            _ => {
                let absolute = |range: &Range<u64>| {
                    let begin = self.relocatable(range.start)?;
                    Some(write::Range::StartLength { begin, length: range.end - range.start })
                };
                let list = RangeList(ranges.iter().map(absolute).collect::<Option<_>>()?);
                let list = output.dwarf.unit.ranges.add(list);
                output.set(root, dw::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
                output.set(root, dw::DW_AT_ranges, AttributeValue::RangeListRef(list));
            }
        }
        Some(())
    }

    pub fn start_list(&self) -> ListBase<'_> {
        ListBase { addresses: self, base: self.base }
    }
}

/// The address that the entries of a list of ranges or locations count from.
pub struct ListBase<'a> {
    addresses: &'a Addresses,
    base: Option<u64>,
}

impl ListBase<'_> {
    /// Gives the new base that the list must state first, if any, and the range as offsets.
    pub fn offsets(&mut self, range: gimli::Range) -> Option<(Option<Address>, Range<u64>)> {
        let section = self.addresses.section_at(range.begin);
        let serves = |base: &u64| *base <= range.begin && self.addresses.section_at(*base) == section;
        let (base, new_base) = match self.base.filter(serves) {
            Some(base) => (base, None),
            None => (range.begin, Some(self.addresses.relocatable(range.begin)?)),
        };
        self.base = Some(base);
        Some((new_base, range.begin - base..range.end - base))
    }
}
