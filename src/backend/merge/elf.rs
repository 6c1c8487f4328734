//! A relocatable ELF object, in either class and byte order. Sections and symbols are numbered from zero, and the
//! tables of strings, symbols and relocations are not among the sections.

use std::borrow::Cow;

use object::elf;

#[derive(Clone, Copy, Default)]
pub struct Header {
    pub machine: u16,
    pub os_abi: u8,
    pub flags: u32,
    pub is_64_bit: bool,
    pub is_big_endian: bool,
}

#[derive(Default)]
pub struct Object<'a> {
    pub header: Header,
    pub sections: Vec<Section<'a>>,
    pub symbols: Vec<Symbol<'a>>,
}

#[derive(Default)]
pub struct Section<'a> {
    pub name: Cow<'a, [u8]>,
    pub kind: u32,
    pub flags: u64,
    pub entry_size: u64,
    pub align: u64,
    pub size: u64,
    /// The section whose order it follows, as Arm's unwind index follows its code.
    pub follows: Option<usize>,
    /// The symbol that names its group, of which the linker keeps one copy.
    pub group: Option<usize>,
    /// Empty for a section that takes no room in the file.
    pub data: Cow<'a, [u8]>,
    pub relocations: Vec<Relocation>,
}

#[derive(Clone, Copy)]
pub struct Relocation {
    pub offset: u64,
    pub symbol: Option<usize>,
    pub kind: u32,
    /// Absent on a target that keeps it in the place that is relocated.
    pub addend: Option<i64>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Home {
    #[default]
    Undefined,
    Section(usize),
    /// One of the reserved numbers, such as that of common symbols.
    Reserved(u16),
}

#[derive(Clone, Default)]
pub struct Symbol<'a> {
    pub name: Cow<'a, [u8]>,
    pub binding: u8,
    pub kind: u8,
    pub other: u8,
    pub home: Home,
    pub value: u64,
    pub size: u64,
    /// It is not written, unless a relocation names it.
    pub is_optional: bool,
}

impl Header {
    pub fn address_size(&self) -> usize {
        if self.is_64_bit { 8 } else { 4 }
    }

    /// The number that fills these bytes.
    pub fn number_in(&self, bytes: &[u8]) -> u64 {
        let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        if self.is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
    }

    /// Fills these bytes with as much of a number as they hold.
    pub fn put_number(&self, bytes: &mut [u8], number: u64) {
        let size = bytes.len();
        match self.is_big_endian {
            true => bytes.copy_from_slice(&number.to_be_bytes()[8 - size..]),
            false => bytes.copy_from_slice(&number.to_le_bytes()[..size]),
        }
    }
}

impl Section<'_> {
    pub fn has(&self, flag: u32) -> bool {
        self.flags & u64::from(flag) != 0
    }

    /// Whether it holds debug information that is written anew. Call frames are joined like any other section.
    pub fn is_rewritten(&self) -> bool {
        !self.has(elf::SHF_ALLOC) && self.name.starts_with(b".debug_") && *self.name != *b".debug_frame"
    }
}

impl Symbol<'_> {
    /// The symbol that stands for the start of a section.
    pub fn of_section(section: usize) -> Self {
        Symbol { kind: elf::STT_SECTION, home: Home::Section(section), is_optional: true, ..Symbol::default() }
    }

    /// Whether it names a function or a variable, rather than a section, a file or a mere place.
    pub fn is_entity(&self) -> bool {
        // Arm's mapping symbols take the type of a thread-local section.
        let is_mapping = self.size == 0 && self.name.starts_with(b"$");
        matches!(self.kind, elf::STT_FUNC | elf::STT_OBJECT | elf::STT_TLS | elf::STT_GNU_IFUNC) && !is_mapping
    }
}
