//! Writes an object, with its tables where LLVM puts them.

use object::elf;
use rustc_hash::FxHashMap;

use super::elf::{Header, Home, Object, Relocation, Section, Symbol};

/// The number in the file of the one table of strings.
const STRING_TABLE: usize = 1;
/// A section's contents need not be aligned in the file as they are in memory.
const MOST_FILE_ALIGNMENT: u64 = 64;

/// The numbers that an object's parts have in the file.
struct Numbering {
    sections: Vec<usize>,
    /// By the symbol that names the group.
    groups: FxHashMap<usize, usize>,
    symbol_table: usize,
    symbols: Vec<usize>,
    /// The symbols that are written, the local ones first.
    written: Vec<usize>,
    first_global: usize,
}

impl Numbering {
    fn of(object: &Object) -> Numbering {
        let mut next = STRING_TABLE + 1;
        let mut take = |count: usize| {
            next += count;
            next - count
        };
        let mut groups = FxHashMap::default();
        let mut sections = Vec::new();
        let mut is_needed: Vec<_> = object.symbols.iter().map(|symbol| !symbol.is_optional).collect();
        for section in &object.sections {
            if let Some(signature) = section.group {
                groups.entry(signature).or_insert_with(|| take(1));
                is_needed[signature] = true;
            }
            sections.push(take(if section.relocations.is_empty() { 1 } else { 2 }));
            section.relocations.iter().filter_map(|it| it.symbol).for_each(|symbol| is_needed[symbol] = true);
        }
        let mut written: Vec<_> = (0..object.symbols.len()).filter(|&symbol| is_needed[symbol]).collect();
        let is_local = |symbol: usize| object.symbols[symbol].binding == elf::STB_LOCAL;
        written.sort_by_key(|&symbol| (!is_local(symbol), object.symbols[symbol].kind != elf::STT_FILE));
        let mut symbols = vec![0; object.symbols.len()];
        written.iter().zip(1..).for_each(|(&symbol, number)| symbols[symbol] = number);
        let first_global = written.partition_point(|&symbol| is_local(symbol)) + 1;
        Numbering { sections, groups, symbol_table: take(1), symbols, written, first_global }
    }
}

/// Bytes, and how numbers are written in them.
struct Bytes {
    bytes: Vec<u8>,
    header: Header,
}

impl Bytes {
    fn zeros(count: usize, header: Header) -> Bytes {
        Bytes { bytes: vec![0; count], header }
    }

    #[inline]
    fn put(&mut self, number: u64, size: usize) {
        let mut buffer = [0; 8];
        self.header.put_number(&mut buffer[..size], number);
        self.bytes.extend_from_slice(&buffer[..size]);
    }

    /// Appends a number of the size of an address.
    #[inline]
    fn put_word(&mut self, number: u64) {
        if self.header.is_64_bit { self.put(number, 8) } else { self.put(number, 4) }
    }

    fn align(&mut self, align: u64) {
        self.bytes.resize(self.bytes.len().next_multiple_of(align as usize), 0);
    }
}

/// The fields of a section's header that say what it is.
#[derive(Default)]
struct Description<'a> {
    name: [&'a [u8]; 2],
    kind: u32,
    flags: u64,
    link: usize,
    info: usize,
    align: u64,
    entry_size: usize,
}

struct Writer<'o> {
    object: &'o Object<'o>,
    numbering: Numbering,
    /// The size of an address.
    word: usize,
    contents: Bytes,
    /// The headers of the sections after the table of strings.
    headers: Bytes,
    strings: Vec<u8>,
}

pub fn object(object: &Object) -> Option<Vec<u8>> {
    let numbering = Numbering::of(object);
    if numbering.symbol_table >= elf::SHN_LORESERVE.into() {
        return None;
    }
    let word = object.header.address_size();
    let mut writer = Writer {
        object,
        numbering,
        word,
        contents: Bytes::zeros(file_header_size(word), object.header),
        headers: Bytes::zeros(0, object.header),
        strings: vec![0],
    };
    for (index, section) in object.sections.iter().enumerate() {
        let number = writer.numbering.sections[index];
        if let Some(signature) = section.group.filter(|signature| writer.numbering.groups[signature] + 1 == number) {
            writer.group(signature);
        }
        writer.section(section);
        if !section.relocations.is_empty() {
            writer.relocations(section, number);
        }
    }
    writer.symbols();
    Some(writer.finish())
}

fn file_header_size(word: usize) -> usize {
    40 + 3 * word
}

fn section_header_size(word: usize) -> usize {
    16 + 6 * word
}

impl Writer<'_> {
    fn add_string(&mut self, parts: &[&[u8]]) -> u64 {
        let start = self.strings.len() as u64;
        parts.iter().for_each(|part| self.strings.extend_from_slice(part));
        self.strings.push(0);
        start
    }

    /// Gives the offset at which contents of this alignment start.
    fn begin(&mut self, align: u64) -> u64 {
        self.contents.align(align.min(MOST_FILE_ALIGNMENT));
        self.contents.bytes.len() as u64
    }

    /// Describes the contents that were written since `start`.
    fn end(&mut self, start: u64, description: Description) {
        let name = self.add_string(&description.name);
        self.describe(name, start, self.contents.bytes.len() as u64 - start, description);
    }

    fn describe(&mut self, name: u64, start: u64, size: u64, description: Description) {
        let headers = &mut self.headers;
        headers.put(name, 4);
        headers.put(description.kind.into(), 4);
        headers.put_word(description.flags);
        headers.put_word(0);
        headers.put_word(start);
        headers.put_word(size);
        headers.put(description.link as u64, 4);
        headers.put(description.info as u64, 4);
        headers.put_word(description.align);
        headers.put_word(description.entry_size as u64);
    }

    fn section(&mut self, section: &Section) {
        let start = self.begin(section.align);
        self.contents.bytes.extend_from_slice(&section.data);
        let description = Description {
            kind: section.kind,
            flags: section.flags,
            link: section.follows.map_or(0, |followed| self.numbering.sections[followed]),
            align: section.align,
            entry_size: section.entry_size as usize,
            ..Description::default()
        };
        let name = self.add_string(&[&section.name]);
        self.describe(name, start, section.size, description);
    }

    fn group(&mut self, signature: usize) {
        let start = self.begin(4);
        self.contents.put(elf::GRP_COMDAT.into(), 4);
        for (section, &number) in self.object.sections.iter().zip(&self.numbering.sections) {
            if section.group == Some(signature) {
                let last = number + usize::from(!section.relocations.is_empty());
                (number..=last).for_each(|member| self.contents.put(member as u64, 4));
            }
        }
        let description = Description {
            name: [b".group", b""],
            kind: elf::SHT_GROUP,
            link: self.numbering.symbol_table,
            info: self.numbering.symbols[signature],
            align: 4,
            entry_size: 4,
            ..Description::default()
        };
        self.end(start, description);
    }

    fn relocations(&mut self, section: &Section, number: usize) {
        let start = self.begin(self.word as u64);
        section.relocations.iter().for_each(|relocation| self.relocation(relocation));
        let (prefix, kind, words): (&[u8], _, _) = match section.relocations[0].addend {
            Some(_) => (b".rela", elf::SHT_RELA, 3),
            None => (b".rel", elf::SHT_REL, 2),
        };
        let description = Description {
            name: [prefix, &section.name],
            kind,
            flags: u64::from(elf::SHF_INFO_LINK) | section.flags & u64::from(elf::SHF_GROUP),
            link: self.numbering.symbol_table,
            info: number,
            align: self.word as u64,
            entry_size: words * self.word,
        };
        self.end(start, description);
    }

    fn relocation(&mut self, relocation: &Relocation) {
        let symbol = relocation.symbol.map_or(0, |symbol| self.numbering.symbols[symbol]) as u64;
        let kind_bits = if self.object.header.is_64_bit { 32 } else { 8 };
        self.contents.put_word(relocation.offset);
        self.contents.put_word(symbol << kind_bits | u64::from(relocation.kind));
        if let Some(addend) = relocation.addend {
            self.contents.put_word(addend as u64);
        }
    }

    fn symbols(&mut self) {
        let start = self.begin(self.word as u64);
        self.symbol(&Symbol::default());
        for index in std::mem::take(&mut self.numbering.written) {
            self.symbol(&self.object.symbols[index]);
        }
        let description = Description {
            name: [b".symtab", b""],
            kind: elf::SHT_SYMTAB,
            link: STRING_TABLE,
            info: self.numbering.first_global,
            align: self.word as u64,
            entry_size: 8 + 2 * self.word,
            ..Description::default()
        };
        self.end(start, description);
    }

    fn symbol(&mut self, symbol: &Symbol) {
        let name = if symbol.name.is_empty() { 0 } else { self.add_string(&[&symbol.name]) };
        let section = match symbol.home {
            Home::Undefined => elf::SHN_UNDEF.into(),
            Home::Section(section) => self.numbering.sections[section] as u64,
            Home::Reserved(number) => number.into(),
        };
        let put_extent = |bytes: &mut Bytes| [symbol.value, symbol.size].map(|number| bytes.put_word(number));
        let is_64_bit = self.object.header.is_64_bit;
        self.contents.put(name, 4);
        if !is_64_bit {
            put_extent(&mut self.contents);
        }
        self.contents.bytes.extend([symbol.binding << 4 | symbol.kind, symbol.other]);
        self.contents.put(section, 2);
        if is_64_bit {
            put_extent(&mut self.contents);
        }
    }

    /// Adds the strings, the sections' headers and the file's header.
    fn finish(mut self) -> Vec<u8> {
        let first_header = Bytes::zeros(section_header_size(self.word), self.object.header);
        let later_headers = std::mem::replace(&mut self.headers, first_header);
        let name = self.add_string(&[b".strtab"]);
        let start = self.begin(1);
        let description = Description { kind: elf::SHT_STRTAB, align: 1, ..Description::default() };
        self.describe(name, start, self.strings.len() as u64, description);
        self.contents.bytes.append(&mut self.strings);

        let headers_start = self.begin(self.word as u64);
        self.contents.bytes.append(&mut self.headers.bytes);
        self.contents.bytes.extend(later_headers.bytes);
        let header = self.file_header(headers_start);
        self.contents.bytes[..header.len()].copy_from_slice(&header);
        self.contents.bytes
    }

    fn file_header(&self, headers_start: u64) -> Vec<u8> {
        let header = self.object.header;
        let class = if header.is_64_bit { elf::ELFCLASS64 } else { elf::ELFCLASS32 };
        let byte_order = if header.is_big_endian { elf::ELFDATA2MSB } else { elf::ELFDATA2LSB };
        let mut bytes = Bytes { bytes: elf::ELFMAG.into(), header };
        bytes.bytes.extend([class, byte_order, elf::EV_CURRENT, header.os_abi]);
        bytes.put(0, 8);
        bytes.put(elf::ET_REL.into(), 2);
        bytes.put(header.machine.into(), 2);
        bytes.put(elf::EV_CURRENT.into(), 4);
        // There is no entry point, and there are no program headers.
        bytes.put_word(0);
        bytes.put_word(0);
        bytes.put_word(headers_start);
        bytes.put(header.flags.into(), 4);
        bytes.put(file_header_size(self.word) as u64, 2);
        bytes.put(0, 4);
        bytes.put(section_header_size(self.word) as u64, 2);
        bytes.put(self.numbering.symbol_table as u64 + 1, 2);
        bytes.put(STRING_TABLE as u64, 2);
        bytes.bytes
    }
}
