//! Reads the object that LLVM made of a code unit.

use std::borrow::Cow;

use object::Endianness;
use object::elf::{self, FileHeader32, FileHeader64};
use object::read::elf::{FileHeader, Rel, Rela, SectionHeader, SectionTable, Sym};

use super::elf::{Header, Home, Object, Relocation, Section, Symbol};

pub fn object(bytes: &[u8]) -> Option<Object<'_>> {
    match FileHeader64::parse(bytes) {
        Ok(header) => Reader::new(header, bytes)?.object(),
        Err(_) => Reader::new(FileHeader32::parse(bytes).ok()?, bytes)?.object(),
    }
}

struct Reader<'a, Elf: FileHeader> {
    header: &'a Elf,
    bytes: &'a [u8],
    endian: Endianness,
    table: SectionTable<'a, Elf>,
    /// Our number for each section of the file that has contents of its own.
    numbers: Vec<Option<usize>>,
}

/// The file's first symbol is no symbol.
fn symbol_number(index: u32) -> Option<usize> {
    (index as usize).checked_sub(1)
}

impl<'a, Elf: FileHeader<Endian = Endianness>> Reader<'a, Elf> {
    fn new(header: &'a Elf, bytes: &'a [u8]) -> Option<Self> {
        const TABLES: [u32; 6] =
            [elf::SHT_NULL, elf::SHT_SYMTAB, elf::SHT_STRTAB, elf::SHT_RELA, elf::SHT_REL, elf::SHT_GROUP];
        let endian = header.endian().ok()?;
        let table = header.sections(endian, bytes).ok()?;
        let mut free = 0..;
        let number = |section: &Elf::SectionHeader| {
            if TABLES.contains(&section.sh_type(endian)) { None } else { free.next() }
        };
        let numbers = table.iter().map(number).collect();
        Some(Reader { header, bytes, endian, table, numbers })
    }

    fn number(&self, index: u32) -> Option<usize> {
        *self.numbers.get(index as usize)?
    }

    fn object(&self) -> Option<Object<'a>> {
        let header = Header {
            machine: self.header.e_machine(self.endian),
            os_abi: self.header.e_ident().os_abi,
            flags: self.header.e_flags(self.endian),
            is_64_bit: self.header.is_class_64(),
            is_big_endian: self.header.is_big_endian(),
        };
        let with_contents = self.table.iter().zip(&self.numbers).filter(|(_, number)| number.is_some());
        let mut sections = with_contents.map(|(section, _)| self.section(section)).collect::<Option<Vec<_>>>()?;
        for table in self.table.iter() {
            match table.sh_type(self.endian) {
                elf::SHT_RELA | elf::SHT_REL => {
                    sections[self.number(table.sh_info(self.endian))?].relocations = self.relocations(table)?
                }
                elf::SHT_GROUP => self.mark_members(table, &mut sections)?,
                _ => {}
            }
        }
        Some(Object { header, sections, symbols: self.symbols()? })
    }

    fn section(&self, section: &Elf::SectionHeader) -> Option<Section<'a>> {
        let endian = self.endian;
        let flags: u64 = section.sh_flags(endian).into();
        let follows = match section.sh_link(endian) {
            0 => None,
            link if flags & u64::from(elf::SHF_LINK_ORDER) != 0 => Some(self.number(link)?),
            // Its contents hold the numbers of symbols or sections.
            _ => return None,
        };
        Some(Section {
            name: Cow::Borrowed(self.table.section_name(endian, section).ok()?),
            kind: section.sh_type(endian),
            flags,
            entry_size: section.sh_entsize(endian).into(),
            align: section.sh_addralign(endian).into().max(1),
            size: section.sh_size(endian).into(),
            follows,
            group: None,
            data: Cow::Borrowed(section.data(endian, self.bytes).ok()?),
            relocations: Vec::new(),
        })
    }

    fn relocations(&self, table: &Elf::SectionHeader) -> Option<Vec<Relocation>> {
        let endian = self.endian;
        if let Some((entries, _)) = table.rel(endian, self.bytes).ok()? {
            let read = |entry: &Elf::Rel| Relocation {
                offset: entry.r_offset(endian).into(),
                symbol: symbol_number(entry.r_sym(endian)),
                kind: entry.r_type(endian),
                addend: None,
            };
            return Some(entries.iter().map(read).collect());
        }
        let (entries, _) = table.rela(endian, self.bytes).ok()??;
        let read = |entry: &Elf::Rela| Relocation {
            offset: entry.r_offset(endian).into(),
            symbol: symbol_number(entry.r_sym(endian, false)),
            kind: entry.r_type(endian, false),
            addend: Some(entry.r_addend(endian).into()),
        };
        Some(entries.iter().map(read).collect())
    }

    fn mark_members(&self, group: &Elf::SectionHeader, sections: &mut [Section]) -> Option<()> {
        let (elf::GRP_COMDAT, members) = group.group(self.endian, self.bytes).ok()?? else { return None };
        let signature = symbol_number(group.sh_info(self.endian))?;
        for member in members.iter().filter_map(|member| self.number(member.get(self.endian))) {
            sections[member].group = Some(signature);
        }
        Some(())
    }

    fn symbols(&self) -> Option<Vec<Symbol<'a>>> {
        let endian = self.endian;
        let table = self.table.symbols(endian, self.bytes, elf::SHT_SYMTAB).ok()?;
        let read = |symbol: &'a Elf::Sym| {
            let home = match symbol.st_shndx(endian) {
                elf::SHN_UNDEF => Home::Undefined,
                elf::SHN_XINDEX => return None,
                reserved @ elf::SHN_LORESERVE.. => Home::Reserved(reserved),
                index => Home::Section(self.number(index.into())?),
            };
            Some(Symbol {
                name: Cow::Borrowed(table.symbol_name(endian, symbol).ok()?),
                binding: symbol.st_bind(),
                kind: symbol.st_type(),
                other: symbol.st_other(),
                home,
                value: symbol.st_value(endian).into(),
                size: symbol.st_size(endian).into(),
                is_optional: false,
            })
        };
        table.iter().skip(1).map(read).collect()
    }
}
