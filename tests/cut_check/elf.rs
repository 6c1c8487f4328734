//! An ELF object as plain lists of sections and symbols, with what each symbol refers to.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use object::read::elf::{ElfFile, FileHeader, SectionHeader, Sym};
use object::{Endianness, FileKind, Object as _, ObjectSection, ObjectSymbol, RelocationKind, RelocationTarget, elf};

use super::references::References;

/// The sections in which the compiler puts what the source does not place, longest name first.
const DEFAULT_SECTIONS: [&str; 21] = [
    ".data.rel.ro",
    ".text.unlikely.",
    ".text.startup.",
    ".text.hot.",
    ".text.unlikely",
    ".text.startup",
    ".text.hot",
    ".text",
    ".rodata",
    ".srodata",
    ".lrodata",
    ".data",
    ".sdata",
    ".ldata",
    ".tdata",
    ".bss",
    ".sbss",
    ".lbss",
    ".tbss",
    ".toc",
    ".got2",
];

/// Tables that follow the code and refer to all of it, dead or live.
const UNWIND_SECTIONS: [&str; 4] = [".eh_frame", ".ARM.exidx", ".ARM.extab", ".gcc_except_table"];

/// A list of the numbers of the symbols whose addresses matter.
const SHT_LLVM_ADDRSIG: u32 = 0x6fff_4c03;

pub struct Object {
    pub path: PathBuf,
    pub file_size: usize,
    pub machine: u16,
    pub is_little_endian: bool,
    /// By their numbers in the file.
    pub sections: Vec<Section>,
    /// By their numbers in the file.
    pub symbols: Vec<Symbol>,
    pub references: References,
    /// The numbers of the symbols that [`Symbol::is_named`] holds for.
    by_name: BTreeMap<String, Vec<usize>>,
}

#[derive(Default)]
pub struct Section {
    pub name: String,
    pub kind: u32,
    pub flags: u64,
    pub entry_size: u64,
    pub align: u64,
    pub size: u64,
    pub data: Vec<u8>,
    pub relocations: Vec<Relocation>,
    /// The named symbols in it, in order of place.
    pub symbols: Vec<usize>,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// Symbols, their names or relocations.
    #[default]
    Structure,
    Debug,
    Unwind,
    /// Code or data that the source does not place, such as `.text` or `.rodata.str1.1`.
    Shared,
    /// The same for one function, variable or constant, under `-ffunction-sections` or `-fdata-sections`.
    Own,
    /// Any other, such as those that attributes and `asm` name, and the lists of constructors.
    Named,
}

pub struct Relocation {
    pub offset: u64,
    pub symbol: usize,
    pub addend: i64,
    pub is_absolute: bool,
    pub is_relative: bool,
    /// In bytes, or 0 if it is not a plain number.
    pub size: usize,
}

#[derive(Default)]
pub struct Symbol {
    pub name: String,
    pub binding: u8,
    pub kind: u8,
    pub visibility: u8,
    pub is_defined: bool,
    pub is_common: bool,
    pub section: Option<usize>,
    pub offset: u64,
    pub size: u64,
}

impl Symbol {
    /// Whether it stands for something in the source, unlike an assembler's label or Arm's `$d`.
    pub fn is_named(&self) -> bool {
        let is_mapping = self.kind == elf::STT_NOTYPE && self.is_local() && self.name.starts_with('$');
        let is_label = self.is_local() && self.name.starts_with(".L");
        !(self.name.is_empty() || self.kind == elf::STT_SECTION || is_mapping || is_label)
    }

    pub fn is_local(&self) -> bool {
        self.binding == elf::STB_LOCAL
    }

    pub fn is_function(&self) -> bool {
        self.kind == elf::STT_FUNC
    }
}

impl Section {
    pub fn has_flag(&self, flag: u32) -> bool {
        self.flags & u64::from(flag) != 0
    }

    /// What follows the name of a default section in this one's: `f` in `.text.f`.
    pub fn owner(&self) -> Option<&str> {
        DEFAULT_SECTIONS.iter().find_map(|default| self.name.strip_prefix(default)?.strip_prefix('.'))
    }

    fn is_constant_pool(&self) -> bool {
        self.has_flag(elf::SHF_MERGE) && self.owner().is_some()
    }
}

impl Object {
    pub fn read(path: &Path) -> Result<Object, String> {
        let bytes = fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
        let object = match FileKind::parse(&bytes[..]) {
            Ok(FileKind::Elf32) => Object::parse::<elf::FileHeader32<Endianness>>(path, &bytes),
            _ => Object::parse::<elf::FileHeader64<Endianness>>(path, &bytes),
        };
        let mut object = object.map_err(|error| format!("{}: {error}", path.display()))?;
        object.index_symbols();
        for index in 0..object.sections.len() {
            object.sections[index].role = object.role_of(&object.sections[index]);
        }
        object.references = References::of(&object);
        Ok(object)
    }

    /// The names of the symbols, each with the numbers of those that have it.
    pub fn names(&self) -> impl Iterator<Item = (&str, &[usize])> {
        self.by_name.iter().map(|(name, numbers)| (name.as_str(), numbers.as_slice()))
    }

    pub fn numbers_of(&self, name: &str) -> &[usize] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        self.numbers_of(name).first().map(|&number| &self.symbols[number])
    }

    pub fn defines(&self, name: &str) -> bool {
        self.symbol(name).is_some_and(|symbol| symbol.is_defined)
    }

    pub fn section(&self, name: &str) -> Option<&Section> {
        self.sections.iter().find(|section| section.name == name)
    }

    /// What a function or variable refers to by name, and how often.
    pub fn mentions(&self, name: &str) -> BTreeMap<&str, usize> {
        let mut counts = BTreeMap::new();
        for target in self.numbers_of(name).iter().flat_map(|&number| self.references.symbols_from(number)) {
            *counts.entry(self.symbols[target].name.as_str()).or_default() += 1;
        }
        counts
    }

    /// The functions of the file that a function refers to, and how often. Inlining changes these.
    pub fn callees(&self, name: &str) -> BTreeMap<&str, usize> {
        let mut callees = self.mentions(name);
        callees.retain(|callee, _| self.symbol(callee).is_some_and(|symbol| symbol.is_defined && symbol.is_function()));
        callees
    }

    pub fn functions(&self) -> BTreeSet<&str> {
        let functions = self.symbols.iter().filter(|symbol| symbol.is_defined && symbol.is_function());
        functions.map(|symbol| symbol.name.as_str()).collect()
    }

    fn parse<Header: FileHeader<Endian = Endianness>>(path: &Path, bytes: &[u8]) -> object::Result<Object> {
        let file = ElfFile::<Header>::parse(bytes)?;
        let endian = file.endian();
        let machine = file.elf_header().e_machine(endian);

        let mut sections = vec![Section::default()];
        for section in file.sections() {
            let header = section.elf_section_header();
            let data = section.data()?;
            let relocations = section.relocations();
            sections.push(Section {
                name: String::from_utf8_lossy(section.name_bytes()?).into_owned(),
                kind: header.sh_type(endian),
                flags: header.sh_flags(endian).into(),
                entry_size: header.sh_entsize(endian).into(),
                align: section.align(),
                size: section.size(),
                data: data.to_vec(),
                relocations: relocations.filter_map(|(offset, read)| relocation(offset, &read, data)).collect(),
                ..Section::default()
            });
        }

        let mut symbols = vec![Symbol::default()];
        for symbol in file.symbols() {
            let entry = symbol.elf_symbol();
            let has_thumb_bit = machine == elf::EM_ARM && entry.st_type() == elf::STT_FUNC;
            symbols.push(Symbol {
                name: String::from_utf8_lossy(symbol.name_bytes()?).into_owned(),
                binding: entry.st_bind(),
                kind: entry.st_type(),
                visibility: entry.st_visibility(),
                is_defined: !symbol.is_undefined(),
                is_common: symbol.is_common(),
                section: symbol.section_index().map(|index| index.0),
                offset: symbol.address() & !u64::from(has_thumb_bit),
                size: symbol.size(),
            });
        }

        Ok(Object {
            path: path.into(),
            file_size: bytes.len(),
            machine,
            is_little_endian: file.is_little_endian(),
            sections,
            symbols,
            references: References::default(),
            by_name: BTreeMap::new(),
        })
    }

    fn index_symbols(&mut self) {
        for (number, symbol) in self.symbols.iter().enumerate().filter(|(_, symbol)| symbol.is_named()) {
            self.by_name.entry(symbol.name.clone()).or_default().push(number);
            if let Some(section) = symbol.section {
                self.sections[section].symbols.push(number);
            }
        }
        for section in &mut self.sections {
            section.symbols.sort_by_key(|&number| (self.symbols[number].offset, &self.symbols[number].name));
        }
    }

    fn role_of(&self, section: &Section) -> Role {
        let name = section.name.as_str();
        let is_own = |owner: &str| owner.starts_with(".L") || self.defines(owner);
        match section.kind {
            elf::SHT_NULL | elf::SHT_SYMTAB | elf::SHT_SYMTAB_SHNDX | elf::SHT_STRTAB => Role::Structure,
            elf::SHT_REL | elf::SHT_RELA | SHT_LLVM_ADDRSIG => Role::Structure,
            _ if name.starts_with(".debug_") => Role::Debug,
            _ if UNWIND_SECTIONS.iter().any(|unwind| name.starts_with(unwind)) => Role::Unwind,
            _ if DEFAULT_SECTIONS.contains(&name) || section.is_constant_pool() => Role::Shared,
            _ if section.owner().is_some_and(is_own) => Role::Own,
            _ => Role::Named,
        }
    }
}

fn relocation(offset: u64, read: &object::Relocation, data: &[u8]) -> Option<Relocation> {
    let RelocationTarget::Symbol(symbol) = read.target() else { return None };
    let size = usize::from(read.size() / 8);
    // The targets that keep an addend in the section's data are little-endian, and have 32-bit words.
    let word = data.get(offset as usize..).and_then(<[u8]>::first_chunk).copied();
    let addend = match word {
        Some(word) if read.has_implicit_addend() && size == 4 => i32::from_le_bytes(word).into(),
        _ => read.addend(),
    };
    let is_absolute = read.kind() == RelocationKind::Absolute;
    let is_relative = matches!(read.kind(), RelocationKind::Relative | RelocationKind::PltRelative);
    Some(Relocation { offset, symbol: symbol.0, addend, is_absolute, is_relative, size })
}
