//! Writes a merged object, in either class and byte order of ELF.

use object::elf;

use super::{Kind, Merger, Relocation, Section, Symbol};

/// Bytes, and how numbers are written in them.
#[derive(Clone)]
struct Bytes {
    bytes: Vec<u8>,
    /// The size of an address.
    word: usize,
    is_big_endian: bool,
}

impl Bytes {
    /// Appends numbers, each with its size.
    fn put(&mut self, numbers: &[(u64, usize)]) {
        for &(number, size) in numbers {
            match self.is_big_endian {
                true => self.bytes.extend(&number.to_be_bytes()[8 - size..]),
                false => self.bytes.extend(&number.to_le_bytes()[..size]),
            }
        }
    }

    fn symbol(&mut self, name: u64, symbol: &Symbol) {
        let place = [(symbol.value, self.word), (symbol.size, self.word)];
        let rest =
            [((symbol.binding << 4 | symbol.kind).into(), 1), (symbol.other.into(), 1), (symbol.section.into(), 2)];
        let parts: [&[_]; 2] = if self.word == 8 { [&rest, &place] } else { [&place, &rest] };
        self.put(&[(name, 4)]);
        parts.into_iter().for_each(|part| self.put(part));
    }

    fn relocation(&mut self, relocation: &Relocation, symbol: u64) {
        let info = symbol << if self.word == 8 { 32 } else { 8 } | u64::from(relocation.kind);
        self.put(&[(relocation.offset, self.word), (info, self.word)]);
        self.put(relocation.addend.map(|addend| (addend as u64, self.word)).as_slice());
    }
}

struct File {
    contents: Bytes,
    headers: Bytes,
    strings: Vec<u8>,
}

impl File {
    fn intern(&mut self, parts: &[&[u8]]) -> u64 {
        let at = self.strings.len() as u64;
        self.strings.extend(parts.iter().copied().flatten().chain(&[0]));
        at
    }

    fn section(&mut self, name: u64, section: &Section, data: &[u8], (link, info): (usize, usize)) {
        let (bytes, word, kind) = (&mut self.contents.bytes, self.headers.word, section.kind);
        bytes.resize(bytes.len().next_multiple_of(section.align.clamp(1, 64) as usize), 0);
        let offset = if kind.kind == elf::SHT_NULL { 0 } else { bytes.len() as u64 };
        self.headers.put(&[(name, 4), (kind.kind.into(), 4), (kind.flags, word), (0, word), (offset, word)]);
        self.headers.put(&[(section.size.max(data.len() as u64), word), (link as u64, 4), (info as u64, 4)]);
        self.headers.put(&[(section.align, word), (kind.entry_size, word)]);
        bytes.extend(data);
    }
}

pub(super) fn object(merger: &Merger) -> Option<Vec<u8>> {
    let word = if merger.is_64_bit { 8 } else { 4 };
    let empty = Bytes { bytes: Vec::new(), word, is_big_endian: merger.is_big_endian };
    let (header_size, section_header_size, symbol_size) = (28 + 3 * word + 12, 16 + 6 * word, 8 + 2 * word);
    let contents = Bytes { bytes: vec![0; header_size], ..empty };
    let mut file = File { contents, headers: empty.clone(), strings: vec![0] };

    let is_local = |index: &usize| merger.symbols[*index].binding == elf::STB_LOCAL;
    let (locals, globals): (Vec<_>, Vec<_>) = (0..merger.symbols.len()).partition(is_local);
    let (mut numbers, mut symbols) = (vec![0; merger.symbols.len()], Bytes { bytes: vec![0; symbol_size], ..empty });
    for (number, &index) in (1..).zip(locals.iter().chain(&globals)) {
        numbers[index] = number;
        symbols.symbol(file.intern(&[merger.symbols[index].name]), &merger.symbols[index]);
    }
    let relocated = || (1..).zip(&merger.sections).filter(|(_, section)| !section.relocations.is_empty());
    let symbol_table = Some(merger.sections.len() + relocated().count() + 1)
        .filter(|number| number + 2 < elf::SHN_LORESERVE.into())?;

    file.section(0, &Section::default(), &[], (0, 0));
    for section in &merger.sections {
        let name = file.intern(&[section.kind.name]);
        file.section(name, section, &section.data, (section.kind.link.map_or(0, |link| link + 1), 0));
    }
    let table = |kind, flags: u32, entry_size: usize| Section {
        kind: Kind { kind, flags: flags.into(), entry_size: entry_size as u64, ..Kind::default() },
        align: word as u64,
        ..Section::default()
    };
    for (number, section) in relocated() {
        let mut entries = empty.clone();
        for relocation in &section.relocations {
            entries.relocation(relocation, relocation.symbol.map_or(0, |symbol| numbers[symbol]));
        }
        let (prefix, kind, words) = if section.relocations[0].addend.is_some() {
            (".rela", elf::SHT_RELA, 3)
        } else {
            (".rel", elf::SHT_REL, 2)
        };
        let name = file.intern(&[prefix.as_bytes(), section.kind.name]);
        file.section(name, &table(kind, elf::SHF_INFO_LINK, words * word), &entries.bytes, (symbol_table, number));
    }
    let name = file.intern(&[b".symtab"]);
    file.section(name, &table(elf::SHT_SYMTAB, 0, symbol_size), &symbols.bytes, (symbol_table + 1, locals.len() + 1));
    let (name, strings) = (file.intern(&[b".strtab"]), std::mem::take(&mut file.strings));
    file.section(name, &table(elf::SHT_STRTAB, 0, 0), &strings, (0, 0));

    let mut bytes = file.contents.bytes;
    bytes.resize(bytes.len().next_multiple_of(word), 0);
    let mut header = Bytes { bytes: elf::ELFMAG.into(), ..empty };
    header.bytes.extend([word as u8 / 4, 1 + u8::from(merger.is_big_endian), elf::EV_CURRENT, merger.os_abi]);
    header.put(&[(0, 8), (elf::ET_REL.into(), 2), (merger.machine.into(), 2), (elf::EV_CURRENT.into(), 4)]);
    header.put(&[(0, word), (0, word), (bytes.len() as u64, word), (merger.flags.into(), 4)]);
    header.put(
        &[header_size, 0, 0, section_header_size, symbol_table + 2, symbol_table + 1].map(|number| (number as u64, 2)),
    );
    bytes[..header_size].copy_from_slice(&header.bytes);
    bytes.extend(file.headers.bytes);
    Some(bytes)
}
