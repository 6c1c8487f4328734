//! Debug sections on their way in and out: relocations are applied to the units', and made for the merged object's.

use std::borrow::Cow;
use std::convert::Infallible;

use gimli::write::{self, EndianVec, RelocateWriter, RelocationTarget, Writer};
use gimli::{EndianSlice, RunTimeEndian, SectionId, constants as dw};
use object::elf;

use super::addresses::{Addresses, Target};
use super::{Output, Reader};
use crate::backend::merge::elf::{Header, Home, Object, Relocation, Section, Symbol};
use crate::backend::merge::join::Placement;

/// The sections whose contents are carried over.
const UNDERSTOOD: [SectionId; 11] = [
    SectionId::DebugAbbrev,
    SectionId::DebugAddr,
    SectionId::DebugInfo,
    SectionId::DebugLine,
    SectionId::DebugLineStr,
    SectionId::DebugLoc,
    SectionId::DebugLocLists,
    SectionId::DebugRanges,
    SectionId::DebugRngLists,
    SectionId::DebugStr,
    SectionId::DebugStrOffsets,
];
pub const OFFSET_SIZE: usize = 4;

fn endian(header: Header) -> RunTimeEndian {
    if header.is_big_endian { RunTimeEndian::Big } else { RunTimeEndian::Little }
}

/// A unit's debug sections, with made-up addresses in them.
pub struct Relocated<'a> {
    endian: RunTimeEndian,
    sections: Vec<(SectionId, Cow<'a, [u8]>)>,
}

impl<'a> Relocated<'a> {
    pub fn of(unit: &'a Object, placement: &Placement, addresses: &mut Addresses) -> Option<Relocated<'a>> {
        let mut sections = Vec::new();
        for section in unit.sections.iter().filter(|section| section.is_rewritten()) {
            let id = UNDERSTOOD.into_iter().find(|id| id.name().as_bytes() == &*section.name)?;
            if section.has(elf::SHF_COMPRESSED) || section.group.is_some() {
                return None;
            }
            let mut data = Cow::Borrowed(&*section.data);
            for relocation in &section.relocations {
                apply(relocation, data.to_mut(), unit, placement, addresses)?;
            }
            sections.push((id, data));
        }
        Some(Relocated { endian: endian(unit.header), sections })
    }

    pub fn dwarf(&self) -> gimli::Dwarf<Reader<'_>> {
        let load = |wanted| {
            let found = self.sections.iter().find(|(id, _)| *id == wanted);
            Ok::<_, Infallible>(EndianSlice::new(found.map_or(&[], |(_, data)| data), self.endian))
        };
        let Ok(dwarf) = gimli::Dwarf::load(load);
        dwarf
    }
}

fn apply(
    relocation: &Relocation,
    data: &mut [u8],
    unit: &Object,
    placement: &Placement,
    addresses: &mut Addresses,
) -> Option<()> {
    let number = relocation.symbol?;
    let symbol = &unit.symbols[number];
    let home = if let Home::Section(home) = symbol.home { Some(home) } else { None };
    let is_offset = home.is_some_and(|home| unit.sections[home].is_rewritten());
    let size = if is_offset { OFFSET_SIZE } else { unit.header.address_size() };
    let place = data.get_mut(relocation.offset as usize..)?.get_mut(..size)?;
    let addend = relocation.addend.unwrap_or_else(|| unit.header.number_in(place) as i64);
    addresses.has_addends_in_place = relocation.addend.is_none();

    let offset = symbol.value.wrapping_add_signed(addend);
    let value = match home {
        _ if is_offset => addresses.note_offset(relocation.kind).map(|()| offset)?,
        Some(home) if unit.sections[home].has(elf::SHF_EXECINSTR) => {
            let (section, start) = placement.sections[home]?;
            addresses.in_code(section, start + offset, relocation.kind)?
        }
        _ => {
            let (symbol, shift) = placement.symbols[number]?;
            addresses.of_data(Target { symbol, kind: relocation.kind }, addend + shift)
        }
    };
    unit.header.put_number(place, value);
    Some(())
}

#[derive(Clone)]
pub struct Written {
    bytes: EndianVec<RunTimeEndian>,
    relocations: Vec<write::Relocation>,
}

impl RelocateWriter for Written {
    type Writer = EndianVec<RunTimeEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: write::Relocation) {
        self.relocations.push(relocation)
    }
}

impl Written {
    pub fn new(header: Header) -> Written {
        Written { bytes: EndianVec::new(endian(header)), relocations: Vec::new() }
    }

    fn replace_string(&mut self, (old, new): (i64, i64)) {
        let is_string = |target| matches!(target, RelocationTarget::Section(SectionId::DebugLineStr));
        let uses = self.relocations.iter_mut().filter(|it| is_string(it.target) && it.addend == old);
        uses.for_each(|relocation| relocation.addend = new);
    }
}

/// Writes the unit, and adds its sections to the object.
pub fn append(merged: &mut Object, mut output: Output, macros: Written, addresses: &Addresses) -> Option<()> {
    let empty = Written::new(merged.header);
    let mut sections = write::Sections::new(empty.clone());
    output.dwarf.write(&mut sections).ok()?;
    if let Some(offsets) = output.files.first_name {
        sections.debug_line.replace_string(offsets);
    }
    let taken =
        UNDERSTOOD.into_iter().filter_map(|id| Some((id, std::mem::replace(sections.get_mut(id)?, empty.clone()))));
    let taken = taken.chain([(SectionId::DebugMacro, macros)]);
    let (ids, contents): (Vec<_>, Vec<_>) = taken.filter(|(_, written)| written.len() > 0).unzip();

    let first_symbol = merged.symbols.len();
    merged.symbols.extend((merged.sections.len()..).take(ids.len()).map(Symbol::of_section));
    let target_of = |target| match target {
        RelocationTarget::Symbol(index) => addresses.target(index),
        RelocationTarget::Section(id) => {
            let index = ids.iter().position(|&known| known == id)?;
            Some(Target { symbol: first_symbol + index, kind: addresses.offset_kind()? })
        }
    };
    for (&id, written) in ids.iter().zip(contents) {
        let mut data = written.bytes.into_vec();
        let mut relocations = Vec::with_capacity(written.relocations.len());
        for relocation in written.relocations {
            let Target { symbol, kind } = target_of(relocation.target)?;
            let addend = Some(relocation.addend).filter(|_| !addresses.has_addends_in_place);
            if addend.is_none() {
                let place = &mut data[relocation.offset..][..relocation.size.into()];
                merged.header.put_number(place, relocation.addend as u64);
            }
            if merged.symbols[symbol].kind == elf::STT_TLS {
                // An offset among thread-local variables is a constant, but gimli relocates only `DW_OP_addr`.
                let operation = if relocation.size == 8 { dw::DW_OP_const8u } else { dw::DW_OP_const4u };
                data[relocation.offset - 1] = operation.0;
            }
            relocations.push(Relocation { offset: relocation.offset as u64, symbol: Some(symbol), kind, addend });
        }
        relocations.sort_by_key(|relocation| relocation.offset);
        merged.sections.push(section(id, data, relocations));
    }
    Some(())
}

fn section(id: SectionId, data: Vec<u8>, relocations: Vec<Relocation>) -> Section<'static> {
    let holds_strings = matches!(id, SectionId::DebugStr | SectionId::DebugLineStr);
    Section {
        name: id.name().as_bytes().into(),
        kind: elf::SHT_PROGBITS,
        flags: if holds_strings { (elf::SHF_MERGE | elf::SHF_STRINGS).into() } else { 0 },
        entry_size: holds_strings.into(),
        align: 1,
        size: data.len() as u64,
        data: data.into(),
        relocations,
        ..Section::default()
    }
}
