//! Joins the ELF objects of code units into one ordinary object. Sections of one kind are laid end to end, symbols
//! are resolved between the units, and those that were shared only for the units' sake become local again.

mod write;

use object::Endianness;
use object::elf::{self, FileHeader32, FileHeader64};
use object::read::elf::{FileHeader, Rel, Rela, SectionHeader, Sym};
use rustc_hash::FxHashMap;

use super::units::SHARED_SUFFIX;
use crate::target::{ObjectFormat, Target};

/// Sections that describe the whole object, of which one copy is kept.
const DESCRIPTIONS: [&[u8]; 5] =
    [b".comment", b".note.gnu.property", b".ARM.attributes", b".riscv.attributes", b".gnu.attributes"];

/// What sections must have in common to be joined.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Kind<'a> {
    name: &'a [u8],
    kind: u32,
    flags: u64,
    entry_size: u64,
    /// The section whose order it follows, as Arm's unwind index follows its code.
    link: Option<usize>,
    /// The unit that it stays with.
    unit: Option<usize>,
}

#[derive(Default)]
struct Section<'a> {
    kind: Kind<'a>,
    align: u64,
    size: u64,
    data: Vec<u8>,
    relocations: Vec<Relocation>,
    symbol: Option<usize>,
}

struct Relocation {
    offset: u64,
    symbol: Option<usize>,
    kind: u32,
    /// Absent on a target that keeps it in the place that is relocated.
    addend: Option<i64>,
}

#[derive(Clone, Copy, Default)]
struct Symbol<'a> {
    name: &'a [u8],
    binding: u8,
    kind: u8,
    other: u8,
    section: u16,
    value: u64,
    size: u64,
}

#[derive(Default)]
struct Merger<'a> {
    machine: u16,
    os_abi: u8,
    flags: u32,
    is_64_bit: bool,
    is_big_endian: bool,
    sections: Vec<Section<'a>>,
    section_numbers: FxHashMap<Kind<'a>, usize>,
    symbols: Vec<Symbol<'a>>,
    globals: FxHashMap<&'a [u8], usize>,
}

/// Whether a module for the target is worth cutting into units.
pub fn can_merge(target: &Target) -> bool {
    target.object_format == ObjectFormat::Elf
}

/// Gives `None` if an object has something that cannot simply be joined, such as a section group.
pub fn merge(objects: &[Vec<u8>]) -> Option<Vec<u8>> {
    let mut merger = Merger::default();
    for (unit, object) in objects.iter().enumerate() {
        match FileHeader64::parse(&object[..]) {
            Ok(header) => merger.add(header, object, unit)?,
            Err(_) => merger.add(FileHeader32::parse(&object[..]).ok()?, object, unit)?,
        }
    }
    for symbol in &mut merger.symbols {
        if let Some(original) = symbol.name.strip_suffix(SHARED_SUFFIX.as_bytes()) {
            // Beside the visibility, PowerPC keeps a function's local entry point there.
            (symbol.name, symbol.binding, symbol.other) = (original, elf::STB_LOCAL, symbol.other & !3);
        }
    }
    write::object(&merger)
}

impl<'a> Merger<'a> {
    fn add<Header: FileHeader<Endian = Endianness>>(
        &mut self,
        header: &Header,
        object: &'a [u8],
        unit: usize,
    ) -> Option<()> {
        let endian = header.endian().ok()?;
        (self.machine, self.is_64_bit, self.is_big_endian) =
            (header.e_machine(endian), header.is_class_64(), header.is_big_endian());
        self.os_abi |= header.e_ident().os_abi;
        self.flags |= header.e_flags(endian);
        let table = header.sections(endian, object).ok()?;
        let mut placed: Vec<Option<(usize, u64)>> = vec![None; table.len()];
        for (index, section) in table.enumerate() {
            let (kind, flags): (_, u64) = (section.sh_type(endian), section.sh_flags(endian).into());
            let link = match (kind, section.sh_link(endian)) {
                (elf::SHT_NULL | elf::SHT_SYMTAB | elf::SHT_STRTAB | elf::SHT_RELA | elf::SHT_REL, _) => continue,
                (_, 0) => None,
                (_, link) if flags & u64::from(elf::SHF_LINK_ORDER) != 0 => Some(placed[link as usize]?.0),
                _ => return None,
            };
            // RISC-V's linker shortens code, and keeps an alignment only where a section starts or a relocation asks.
            let stays_apart = self.machine == elf::EM_RISCV && flags & u64::from(elf::SHF_EXECINSTR) != 0;
            let (name, entry_size) = (table.section_name(endian, section).ok()?, section.sh_entsize(endian).into());
            let kind = Kind { name, kind, flags, entry_size, link, unit: stays_apart.then_some(unit) };
            let (size, align) = (section.sh_size(endian).into(), section.sh_addralign(endian).into());
            placed[index.0] = self.add_section(kind, section.data(endian, object).ok()?, size, align);
        }
        let symbols = table.symbols(endian, object, elf::SHT_SYMTAB).ok()?;
        // For each of the object's symbols: its new number, and what to add to an addend against it.
        let mut renumbered = vec![(None, 0); symbols.len()];
        for (index, read) in symbols.enumerate().skip(1) {
            let mut symbol = Symbol {
                name: symbols.symbol_name(endian, read).ok()?,
                binding: read.st_bind(),
                kind: read.st_type(),
                other: read.st_other(),
                section: read.st_shndx(endian),
                value: read.st_value(endian).into(),
                size: read.st_size(endian).into(),
            };
            if let Some(home) = symbols.symbol_section(endian, read, index).ok()? {
                // A description that was left out may have had a mapping symbol.
                let Some((section, offset)) = placed[home.0] else { continue };
                symbol.section = u16::try_from(section + 1).ok()?;
                if symbol.kind == elf::STT_SECTION {
                    let number = *self.sections[section].symbol.get_or_insert(self.symbols.len());
                    self.symbols.extend((number == self.symbols.len()).then_some(symbol));
                    renumbered[index.0] = (Some(number), offset as i64);
                    continue;
                }
                symbol.value += offset;
            }
            if symbol.kind != elf::STT_FILE || unit == 0 {
                renumbered[index.0].0 = Some(self.add_symbol(symbol));
            }
        }
        for section in table.iter() {
            let mut relocate = |offset: u64, symbol: u32, kind, addend: Option<i64>| {
                let ((target, start), (symbol, shift)) =
                    (placed[section.sh_info(endian) as usize]?, renumbered[symbol as usize]);
                let relocation =
                    Relocation { offset: offset + start, symbol, kind, addend: addend.map(|addend| addend + shift) };
                if addend.is_none() && shift != 0 {
                    self.add_in_place(target, &relocation, shift)?;
                }
                self.sections[target].relocations.push(relocation);
                Some(())
            };
            for entry in section.rela(endian, object).ok()?.into_iter().flat_map(|(entries, _)| entries) {
                let addend = Some(entry.r_addend(endian).into());
                relocate(
                    entry.r_offset(endian).into(),
                    entry.r_sym(endian, false),
                    entry.r_type(endian, false),
                    addend,
                )?;
            }
            for entry in section.rel(endian, object).ok()?.into_iter().flat_map(|(entries, _)| entries) {
                relocate(entry.r_offset(endian).into(), entry.r_sym(endian), entry.r_type(endian), None)?;
            }
        }
        Some(())
    }

    /// Changes an addend that is kept in the section's data. Against a section, LLVM makes only these kinds.
    fn add_in_place(&mut self, section: usize, relocation: &Relocation, shift: i64) -> Option<()> {
        let mask = match (self.machine, relocation.kind) {
            (elf::EM_386, elf::R_386_32 | elf::R_386_PC32 | elf::R_386_PLT32 | elf::R_386_GOTOFF) => u32::MAX,
            (elf::EM_ARM, elf::R_ARM_ABS32 | elf::R_ARM_REL32) => u32::MAX,
            (elf::EM_ARM, elf::R_ARM_PREL31) => u32::MAX >> 1,
            _ => return None,
        };
        let place = self.sections[section].data.get_mut(relocation.offset as usize..)?.first_chunk_mut()?;
        let word = u32::from_le_bytes(*place);
        *place = (word & !mask | word.wrapping_add(shift as u32) & mask).to_le_bytes();
        Some(())
    }

    /// Gives the merged section and the offset in it, or `None` for a description that is there already.
    fn add_section(&mut self, kind: Kind<'a>, data: &[u8], size: u64, align: u64) -> Option<(usize, u64)> {
        let number = *self.section_numbers.entry(kind).or_insert(self.sections.len());
        if number == self.sections.len() {
            self.sections.push(Section { kind, align: 1, ..Section::default() });
        } else if DESCRIPTIONS.contains(&kind.name) {
            return None;
        }
        let section = &mut self.sections[number];
        section.align = section.align.max(align);
        // Zeros between unwind records would read as the end of them.
        let offset = if kind.name == b".eh_frame" { section.size } else { section.size.next_multiple_of(align.max(1)) };
        section.size = offset + size;
        if kind.kind != elf::SHT_NOBITS {
            section.data.resize(offset as usize, 0);
            section.data.extend(data);
        }
        Some((number, offset))
    }

    fn add_symbol(&mut self, symbol: Symbol<'a>) -> usize {
        let number = match symbol.binding {
            elf::STB_LOCAL => self.symbols.len(),
            _ => *self.globals.entry(symbol.name).or_insert(self.symbols.len()),
        };
        let is_defined = |symbol: &Symbol| symbol.section != elf::SHN_UNDEF;
        match self.symbols.get_mut(number) {
            None => self.symbols.push(symbol),
            Some(known) if !is_defined(known) && (is_defined(&symbol) || known.binding == elf::STB_WEAK) => {
                *known = symbol
            }
            Some(_) => {}
        }
        number
    }
}
