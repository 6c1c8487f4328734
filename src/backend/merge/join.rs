//! Lays the units' sections end to end, and resolves the symbols between them.

use std::collections::hash_map::Entry;

use object::elf;
use rustc_hash::{FxHashMap, FxHashSet};

use super::elf::{Header, Home, Object, Relocation, Section, Symbol};
use super::order::{Position, RankOf, positions};

/// Sections that describe the whole object, of which one copy is kept.
const DESCRIPTIONS: [&[u8]; 6] = [
    b".comment",
    b".GCC.command.line",
    b".note.gnu.property",
    b".ARM.attributes",
    b".riscv.attributes",
    b".gnu.attributes",
];

/// Where the parts of one unit are in the merged object.
pub struct Placement {
    /// For each section that is kept: the merged section, and the offset in it.
    pub sections: Vec<Option<(usize, u64)>>,
    /// For each symbol that is kept: the merged symbol, and what to add to an addend against it.
    pub symbols: Vec<Option<(usize, i64)>>,
}

/// The first symbols of the result stand for its sections, in their order.
pub fn join<'a>(units: &'a [Object], rank_of: RankOf) -> Option<(Object<'a>, Vec<Placement>)> {
    let (count, destinations) = destinations(units, rank_of, describing_unit(units)?);
    let mut joiner = Joiner {
        merged: Object {
            header: units.first()?.header,
            sections: std::iter::repeat_with(Section::default).take(count).collect(),
            symbols: (0..count).map(Symbol::of_section).collect(),
        },
        by_name: FxHashMap::default(),
        has_file_symbol: false,
    };
    let placements = units.iter().zip(&destinations).map(|(unit, destinations)| joiner.add(unit, destinations));
    let placements = placements.collect::<Option<_>>()?;
    Some((joiner.merged, placements))
}

/// The unit whose descriptions stand for the whole object. Arm's attributes sum up a unit's functions, so it is one
/// with code, and all such units must agree.
fn describing_unit(units: &[Object]) -> Option<usize> {
    fn descriptions<'u>(unit: &'u Object) -> impl Iterator<Item = (&'u [u8], &'u [u8])> {
        let sections = unit.sections.iter().filter(|section| DESCRIPTIONS.contains(&&*section.name));
        sections.map(|section| (&*section.name, &*section.data))
    }
    let has_code = |unit: &Object| unit.symbols.iter().any(|it| it.kind == elf::STT_FUNC && it.home != Home::Undefined);
    let mut with_code = units.iter().enumerate().filter(|(_, unit)| has_code(unit));
    let Some((index, first)) = with_code.next() else { return Some(0) };
    with_code.all(|(_, other)| descriptions(other).eq(descriptions(first))).then_some(index)
}

/// What sections must have in common to be joined.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Kind<'a> {
    name: &'a [u8],
    kind: u32,
    flags: u64,
    entry_size: u64,
    /// A kind, by its number.
    follows: Option<usize>,
    group: Option<&'a [u8]>,
    /// The unit and the section, if the linker is to keep or drop it by itself.
    identity: Option<(usize, usize)>,
}

/// Gives the number of merged sections, and the one that each section of each unit goes to.
fn destinations(units: &[Object], rank_of: RankOf, describing_unit: usize) -> (usize, Vec<Vec<Option<usize>>>) {
    let mut kinds = FxHashMap::<Kind, usize>::default();
    let mut earliest = Vec::<Position>::new();
    let mut destinations = Vec::new();
    for (unit_index, unit) in units.iter().enumerate() {
        let first_new = kinds.len();
        let mut in_this_unit = FxHashSet::default();
        let mut numbers = Vec::<Option<usize>>::with_capacity(unit.sections.len());
        for (index, (section, position)) in unit.sections.iter().zip(positions(unit, rank_of)).enumerate() {
            if section.is_rewritten() || (DESCRIPTIONS.contains(&&*section.name) && unit_index != describing_unit) {
                numbers.push(None);
                continue;
            }
            let mut kind = Kind {
                name: &section.name,
                kind: section.kind,
                flags: section.flags,
                entry_size: section.entry_size,
                follows: section.follows.and_then(|followed| *numbers.get(followed)?),
                group: section.group.map(|signature| &*unit.symbols[signature].name),
                identity: None,
            };
            let has_namesake = !in_this_unit.insert(kind);
            if has_namesake || section.has(elf::SHF_GNU_RETAIN) {
                kind.identity = Some((unit_index, index));
            }
            let number = *kinds.entry(kind).or_insert(earliest.len());
            match earliest.get_mut(number) {
                Some(known) => *known = position.min(*known),
                None => earliest.push(position),
            }
            let is_repeated = number < first_new && kind.group.is_some();
            numbers.push((!is_repeated).then_some(number));
        }
        destinations.push(numbers);
    }
    let mut sorted: Vec<_> = (0..earliest.len()).collect();
    sorted.sort_by_key(|&number| earliest[number]);
    let mut renumbered = vec![0; sorted.len()];
    sorted.iter().enumerate().for_each(|(new, &old)| renumbered[old] = new);
    destinations.iter_mut().flatten().flatten().for_each(|number| *number = renumbered[*number]);
    (sorted.len(), destinations)
}

struct Joiner<'a> {
    merged: Object<'a>,
    /// Local functions and variables are here too: in one object, a reference by name would have found them.
    by_name: FxHashMap<&'a [u8], usize>,
    has_file_symbol: bool,
}

impl<'a> Joiner<'a> {
    fn add(&mut self, unit: &'a Object, destinations: &[Option<usize>]) -> Option<Placement> {
        self.merged.header.os_abi |= unit.header.os_abi;
        self.merged.header.flags |= unit.header.flags;
        let kept = || unit.sections.iter().zip(destinations);
        let sections: Vec<_> =
            kept().map(|(section, number)| number.map(|it| (it, self.append(it, section)))).collect();
        let symbols = unit.symbols.iter().map(|symbol| self.add_symbol(symbol, &sections));
        let placement = Placement { symbols: symbols.collect::<Option<_>>()?, sections };
        for (section, place) in unit.sections.iter().zip(&placement.sections) {
            let Some((number, start)) = *place else { continue };
            let merged = &mut self.merged.sections[number];
            if let Some(followed) = section.follows {
                merged.follows = Some(placement.sections[followed]?.0);
            }
            if let Some(signature) = section.group {
                merged.group = Some(placement.symbols[signature]?.0);
            }
            for &relocation in &section.relocations {
                add_relocation(merged, start, relocation, &placement, unit.header)?;
            }
        }
        Some(placement)
    }

    /// Gives the offset at which the piece starts.
    fn append(&mut self, number: usize, piece: &'a Section) -> u64 {
        let header = self.merged.header;
        let section = &mut self.merged.sections[number];
        if section.kind == elf::SHT_NULL {
            *section =
                Section { name: (*piece.name).into(), data: (*piece.data).into(), relocations: vec![], ..*piece };
            return 0;
        }
        section.align = section.align.max(piece.align);
        if piece.size > 0 {
            pad(section, piece.align, header);
        }
        let start = section.size;
        section.size += piece.size;
        section.data.to_mut().extend_from_slice(&piece.data);
        start
    }

    /// The inner `None` is for a symbol that is left out.
    fn add_symbol(&mut self, symbol: &'a Symbol, sections: &[Option<(usize, u64)>]) -> Option<Option<(usize, i64)>> {
        let is_local = symbol.binding == elf::STB_LOCAL;
        let mut placed = symbol.clone();
        if let Home::Section(section) = symbol.home {
            match sections[section] {
                Some((number, start)) if symbol.kind == elf::STT_SECTION => return Some(Some((number, start as i64))),
                Some((number, start)) => (placed.home, placed.value) = (Home::Section(number), symbol.value + start),
                None if is_local => return Some(None),
                // An earlier unit has the same group.
                None => return Some(Some((*self.by_name.get(&*symbol.name)?, 0))),
            }
        }
        if symbol.kind == elf::STT_FILE && std::mem::replace(&mut self.has_file_symbol, true) {
            return Some(None);
        }
        let symbols = &mut self.merged.symbols;
        let is_named = !is_local || (symbol.is_entity() && !symbol.name.starts_with(b".L"));
        match is_named.then(|| self.by_name.entry(&symbol.name)) {
            Some(Entry::Occupied(known)) => {
                resolve(&mut symbols[*known.get()], placed)?;
                return Some(Some((*known.get(), 0)));
            }
            Some(Entry::Vacant(free)) => _ = free.insert(symbols.len()),
            None => {}
        }
        symbols.push(placed);
        Some(Some((symbols.len() - 1, 0)))
    }
}

/// Makes one symbol of two with the same name. One object cannot have two definitions.
fn resolve<'a>(known: &mut Symbol<'a>, other: Symbol<'a>) -> Option<()> {
    match (known.home, other.home) {
        (Home::Undefined, Home::Undefined) => {
            // A unit whose `asm` names a weak symbol may not have its declaration.
            if other.binding == elf::STB_WEAK {
                known.binding = elf::STB_WEAK;
            }
            known.kind = known.kind.max(other.kind);
            known.other |= other.other;
        }
        (Home::Undefined, _) => *known = other,
        (_, Home::Undefined) => {}
        _ => return None,
    }
    Some(())
}

/// Brings the end of a section to an alignment.
fn pad(section: &mut Section, align: u64, header: Header) {
    const X86_NOP: u8 = 0x90;
    let is_code = section.has(elf::SHF_EXECINSTR);
    // Zeros between unwind records would read as the end of them.
    if *section.name == *b".eh_frame" || *section.name == *b".debug_frame" {
        return;
    }
    let is_relaxed = || section.relocations.iter().any(|relocation| relocation.kind == elf::R_RISCV_RELAX);
    if is_code && header.machine == elf::EM_RISCV && is_relaxed() {
        return pad_for_relaxation(section, align, header);
    }
    section.size = section.size.next_multiple_of(align);
    if section.kind != elf::SHT_NOBITS {
        let filler = if is_code && matches!(header.machine, elf::EM_386 | elf::EM_X86_64) { X86_NOP } else { 0 };
        section.data.to_mut().resize(section.size as usize, filler);
    }
}

/// RISC-V's linker shortens code, so it is given the most padding that an alignment may need, and removes the rest.
fn pad_for_relaxation(section: &mut Section, align: u64, header: Header) {
    const NOP: &[u8] = &[0x13, 0, 0, 0];
    const COMPRESSED_NOP: &[u8] = &[1, 0];
    let nop = if header.flags & elf::EF_RISCV_RVC != 0 { COMPRESSED_NOP } else { NOP };
    let length = align.saturating_sub(nop.len() as u64);
    if length == 0 {
        return;
    }
    let addend = Some(length as i64);
    section.relocations.push(Relocation { offset: section.size, symbol: None, kind: elf::R_RISCV_ALIGN, addend });
    section.data.to_mut().extend(nop.iter().cycle().take(length as usize));
    section.size += length;
}

fn add_relocation(
    section: &mut Section,
    start: u64,
    mut relocation: Relocation,
    placement: &Placement,
    header: Header,
) -> Option<()> {
    relocation.offset += start;
    if let Some(symbol) = &mut relocation.symbol {
        let (merged, shift) = placement.symbols[*symbol]?;
        *symbol = merged;
        match &mut relocation.addend {
            Some(addend) => *addend += shift,
            None if shift != 0 => add_in_place(section, relocation, shift, header)?,
            None => {}
        }
    }
    section.relocations.push(relocation);
    Some(())
}

/// Changes an addend that is kept in the section's data. Against a section, LLVM makes only these kinds.
fn add_in_place(section: &mut Section, relocation: Relocation, shift: i64, header: Header) -> Option<()> {
    let mask = u64::from(match (header.machine, relocation.kind) {
        (elf::EM_386, elf::R_386_32 | elf::R_386_PC32 | elf::R_386_PLT32 | elf::R_386_GOTOFF) => u32::MAX,
        (elf::EM_ARM, elf::R_ARM_ABS32 | elf::R_ARM_REL32) => u32::MAX,
        (elf::EM_ARM, elf::R_ARM_PREL31) => u32::MAX >> 1,
        _ => return None,
    });
    let place = section.data.to_mut().get_mut(relocation.offset as usize..)?.get_mut(..4)?;
    let word = header.number_in(place);
    header.put_number(place, word & !mask | word.wrapping_add_signed(shift) & mask);
    Some(())
}
