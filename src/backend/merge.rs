//! Joins the ELF objects of code units into one ordinary object. Sections of one kind are laid end to end, symbols
//! are resolved between the units, and those that were shared only for the units' sake become local again.

use object::elf::{self, FileHeader64, Rela64, SectionHeader64, Sym64};
use object::read::elf::{FileHeader, SectionHeader, Sym};
use object::{Endianness, U16, U32, U64, bytes_of, bytes_of_slice};
use rustc_hash::FxHashMap;

use super::units::SHARED_SUFFIX;

type Header = FileHeader64<Endianness>;

#[derive(Default)]
struct Section<'a> {
    name: &'a [u8],
    kind: u32,
    flags: u64,
    entry_size: u64,
    align: u64,
    size: u64,
    data: Vec<u8>,
    /// Offset, symbol, type and addend.
    relocations: Vec<(u64, usize, u32, i64)>,
    symbol: Option<usize>,
}

#[derive(Default)]
struct Merger<'a> {
    sections: Vec<Section<'a>>,
    section_numbers: FxHashMap<(&'a [u8], u32, u64, u64), usize>,
    symbols: Vec<(&'a [u8], Sym64<Endianness>)>,
    globals: FxHashMap<&'a [u8], usize>,
}

/// Gives `None` if an object has something that cannot simply be joined, such as a section group.
pub fn merge(objects: &[Vec<u8>]) -> Option<Vec<u8>> {
    let mut header = *Header::parse(&objects[0][..]).ok()?;
    let mut merger = Merger::default();
    for (index, object) in objects.iter().enumerate() {
        header.e_ident.os_abi |= Header::parse(&object[..]).ok()?.e_ident.os_abi;
        merger.add(object, index == 0)?;
    }
    merger.write(header)
}

impl<'a> Merger<'a> {
    fn add(&mut self, object: &'a [u8], is_first: bool) -> Option<()> {
        let header = Header::parse(object).ok()?;
        let endian = header.endian().ok()?;
        let table = header.sections(endian, object).ok()?;
        let mut placed = vec![None; table.len()];
        for (index, section) in table.enumerate() {
            match section.sh_type(endian) {
                elf::SHT_NULL | elf::SHT_SYMTAB | elf::SHT_STRTAB | elf::SHT_RELA => {}
                _ if section.sh_link(endian) != 0 => return None,
                _ => {
                    placed[index.0] = self.add_section(
                        table.section_name(endian, section).ok()?,
                        section,
                        section.data(endian, object).ok()?,
                        endian,
                    )
                }
            }
        }
        let symbols = table.symbols(endian, object, elf::SHT_SYMTAB).ok()?;
        // For each of the object's symbols: its new number, and what to add to an addend against it.
        let mut renumbered = vec![(usize::MAX, 0); symbols.len()];
        for (index, symbol) in symbols.enumerate().skip(1) {
            let mut symbol = *symbol;
            let name = symbols.symbol_name(endian, &symbol).ok()?;
            let home = symbols.symbol_section(endian, &symbol, index).ok()?.map(|section| placed[section.0]);
            if let Some(home) = home {
                let (section, offset) = home?;
                symbol.st_shndx.set(endian, u16::try_from(section + 1).ok()?);
                if symbol.st_type() == elf::STT_SECTION {
                    let number = *self.sections[section].symbol.get_or_insert(self.symbols.len());
                    self.symbols.extend((number == self.symbols.len()).then_some((name, symbol)));
                    renumbered[index.0] = (number, offset as i64);
                    continue;
                }
                symbol.st_value.set(endian, symbol.st_value(endian) + offset);
            }
            if symbol.st_type() != elf::STT_FILE || is_first {
                renumbered[index.0].0 = self.add_symbol(name, symbol, endian);
            }
        }
        for section in table.iter() {
            let Some((relocations, _)) = section.rela(endian, object).ok()? else { continue };
            let (target, offset) = placed[section.sh_info(endian) as usize]?;
            self.sections[target].relocations.extend(relocations.iter().map(|entry| {
                let (symbol, shift) = renumbered[entry.r_sym(endian, false) as usize];
                (
                    entry.r_offset.get(endian) + offset,
                    symbol,
                    entry.r_type(endian, false),
                    entry.r_addend.get(endian) + shift,
                )
            }));
        }
        Some(())
    }

    /// Gives the merged section and the offset in it, or `None` for a note that is there already.
    fn add_section(
        &mut self,
        name: &'a [u8],
        header: &SectionHeader64<Endianness>,
        data: &[u8],
        endian: Endianness,
    ) -> Option<(usize, u64)> {
        let (kind, flags, entry_size) = (header.sh_type(endian), header.sh_flags(endian), header.sh_entsize(endian));
        let number = *self.section_numbers.entry((name, kind, flags, entry_size)).or_insert(self.sections.len());
        if number == self.sections.len() {
            self.sections.push(Section { name, kind, flags, entry_size, align: 1, ..Section::default() });
        } else if matches!(name, b".comment" | b".note.gnu.property") {
            return None;
        }
        let section = &mut self.sections[number];
        section.align = section.align.max(header.sh_addralign(endian));
        // Zeros between unwind records would read as the end of them.
        let offset = if name == b".eh_frame" {
            section.size
        } else {
            section.size.next_multiple_of(header.sh_addralign(endian).max(1))
        };
        section.size = offset + header.sh_size(endian);
        if kind != elf::SHT_NOBITS {
            section.data.resize(offset as usize, 0);
            section.data.extend(data);
        }
        Some((number, offset))
    }

    fn add_symbol(&mut self, name: &'a [u8], symbol: Sym64<Endianness>, endian: Endianness) -> usize {
        let number = if symbol.is_local() {
            self.symbols.len()
        } else {
            *self.globals.entry(name).or_insert(self.symbols.len())
        };
        match self.symbols.get_mut(number) {
            None => self.symbols.push((name, symbol)),
            Some((_, known)) if known.is_undefined(endian) && (!symbol.is_undefined(endian) || known.is_weak()) => {
                *known = symbol
            }
            Some(_) => {}
        }
        number
    }

    fn write(mut self, mut header: Header) -> Option<Vec<u8>> {
        let endian = header.endian().ok()?;
        for (name, symbol) in &mut self.symbols {
            if let Some(original) = name.strip_suffix(SHARED_SUFFIX.as_bytes()) {
                (*name, symbol.st_other) = (original, elf::STV_DEFAULT);
                symbol.set_st_info(elf::STB_LOCAL, symbol.st_type());
            }
        }
        let mut strings = vec![0];
        let mut intern = |parts: &[&[u8]]| {
            let at = U32::new(endian, strings.len() as u32);
            strings.extend(parts.iter().copied().flatten().chain(&[0]));
            at
        };
        let mut order: Vec<_> = (0..self.symbols.len()).collect();
        order.sort_by_key(|&index| !self.symbols[index].1.is_local());
        let (mut numbers, mut symbols) = (vec![0; order.len()], vec![Sym64::default()]);
        for index in order {
            numbers[index] = symbols.len() as u32;
            symbols.push(Sym64 { st_name: intern(&[self.symbols[index].0]), ..self.symbols[index].1 });
        }
        let relocated = self.sections.iter().filter(|section| !section.relocations.is_empty()).count();
        let symbol_table = u16::try_from(self.sections.len() + relocated + 1)
            .ok()
            .filter(|&number| number + 2 < elf::SHN_LORESERVE)?;
        let mut file = Writer { endian, bytes: vec![0; size_of::<Header>()], headers: Vec::new() };
        file.section(U32::default(), &Section::default(), &[], (0, 0));
        for section in &self.sections {
            file.section(intern(&[section.name]), section, &section.data, (0, 0));
        }
        let table = |kind, flags, entry_size: usize| Section {
            kind,
            flags,
            entry_size: entry_size as u64,
            align: 8,
            ..Section::default()
        };
        for (number, section) in (1..).zip(&self.sections).filter(|(_, section)| !section.relocations.is_empty()) {
            let entries = section.relocations.iter().map(|&(offset, symbol, kind, addend)| Rela64 {
                r_offset: U64::new(endian, offset),
                r_info: Rela64::r_info(endian, false, numbers.get(symbol).copied().unwrap_or(0), kind),
                r_addend: object::I64::new(endian, addend),
            });
            let shape = table(elf::SHT_RELA, elf::SHF_INFO_LINK.into(), size_of::<Rela64<Endianness>>());
            file.section(
                intern(&[b".rela", section.name]),
                &shape,
                bytes_of_slice(&entries.collect::<Vec<_>>()),
                (symbol_table.into(), number),
            );
        }
        let first_global = symbols.partition_point(|symbol| symbol.is_local()) as u32;
        file.section(
            intern(&[b".symtab"]),
            &table(elf::SHT_SYMTAB, 0, size_of::<Sym64<Endianness>>()),
            bytes_of_slice(&symbols),
            (u32::from(symbol_table) + 1, first_global),
        );
        let name = intern(&[b".strtab"]);
        file.section(name, &table(elf::SHT_STRTAB, 0, 0), &strings, (0, 0));
        file.bytes.resize(file.bytes.len().next_multiple_of(8), 0);
        (header.e_shoff, header.e_shnum, header.e_shstrndx) = (
            U64::new(endian, file.bytes.len() as u64),
            U16::new(endian, symbol_table + 2),
            U16::new(endian, symbol_table + 1),
        );
        file.bytes.extend(bytes_of_slice(&file.headers));
        file.bytes[..size_of::<Header>()].copy_from_slice(bytes_of(&header));
        Some(file.bytes)
    }
}

struct Writer {
    endian: Endianness,
    bytes: Vec<u8>,
    headers: Vec<SectionHeader64<Endianness>>,
}

impl Writer {
    fn section(&mut self, name: U32<Endianness>, section: &Section, data: &[u8], (link, info): (u32, u32)) {
        let (word, long) = (|value| U32::new(self.endian, value), |value| U64::new(self.endian, value));
        self.bytes.resize(self.bytes.len().next_multiple_of(section.align.clamp(1, 64) as usize), 0);
        self.headers.push(SectionHeader64 {
            sh_name: name,
            sh_type: word(section.kind),
            sh_flags: long(section.flags),
            sh_addr: long(0),
            sh_offset: long(if section.kind == elf::SHT_NULL { 0 } else { self.bytes.len() as u64 }),
            sh_size: long(section.size.max(data.len() as u64)),
            sh_link: word(link),
            sh_info: word(info),
            sh_addralign: long(section.align),
            sh_entsize: long(section.entry_size),
        });
        self.bytes.extend(data);
    }
}
