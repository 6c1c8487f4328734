//! What the comparison needs to know of one ELF file.

use object::elf::{self, FileHeader32, FileHeader64};
use object::read::elf::{Dyn, FileHeader, Rel, Rela, SectionHeader, SectionTable, Sym};
use object::{Endianness, FileKind, Result, SectionIndex};

const SHT_LLVM_DEPENDENT_LIBRARIES: u32 = 0x6fff_4c04;

/// GCC puts this symbol in an object that has only its bytecode.
pub const GCC_BYTECODE_MARK: &[u8] = b"__gnu_lto_slim";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Undefined,
    Common,
    /// A variable with an initial value.
    Data,
    OtherDefinition,
}

/// A global symbol.
pub struct Symbol<'a> {
    pub name: &'a [u8],
    pub kind: Kind,
    pub is_weak: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum StackNote {
    #[default]
    Missing,
    NotExecutable,
    Executable,
}

#[derive(Default)]
pub struct Elf<'a> {
    pub is_shared: bool,
    pub machine: u16,
    pub symbols: Vec<Symbol<'a>>,

    pub stack_note: StackNote,
    /// It has an `.init_array` or `.fini_array` section.
    pub has_constructors: bool,
    /// It has a `.ctors` or `.dtors` section that is not empty.
    pub has_old_constructors: bool,
    /// The greatest alignment of its code in `.init` and `.fini`.
    pub init_alignment: u64,
    /// It has `#pragma comment(lib)`, which only lld follows.
    pub names_libraries: bool,
    /// A symbol that `--wrap` names, and that the file both defines and refers to.
    pub own_wrapped: Option<&'a [u8]>,

    pub soname: Option<&'a [u8]>,
    pub needed: Vec<&'a [u8]>,
    pub run_path: Option<&'a [u8]>,
}

impl<'a> Elf<'a> {
    /// `None` for anything but a sound ELF file. The linker reports what is wrong with it.
    pub fn read(bytes: &'a [u8], wrapped: &[&[u8]]) -> Option<Elf<'a>> {
        match FileKind::parse(bytes).ok()? {
            FileKind::Elf32 => read::<FileHeader32<Endianness>>(bytes, wrapped).ok(),
            FileKind::Elf64 => read::<FileHeader64<Endianness>>(bytes, wrapped).ok(),
            _ => None,
        }
    }

    pub fn machine_of(bytes: &[u8]) -> Option<u16> {
        // Both classes have the field in the same place.
        let (header, _) = object::from_bytes::<FileHeader32<Endianness>>(bytes).ok()?;
        Some(header.e_machine(header.endian().ok()?))
    }

    pub fn common_symbols(&self) -> impl Iterator<Item = &'a [u8]> {
        self.symbols.iter().filter(|symbol| symbol.kind == Kind::Common).map(|symbol| symbol.name)
    }
}

struct Reader<'a, Header: FileHeader> {
    bytes: &'a [u8],
    endian: Header::Endian,
    sections: SectionTable<'a, Header>,
}

fn read<'a, Header: FileHeader>(bytes: &'a [u8], wrapped: &[&[u8]]) -> Result<Elf<'a>> {
    let header = Header::parse(bytes)?;
    let endian = header.endian()?;
    let reader = Reader { bytes, endian, sections: header.sections(endian, bytes)? };
    let is_shared = header.e_type(endian) == elf::ET_DYN;
    let mut file = Elf { is_shared, machine: header.e_machine(endian), ..Elf::default() };
    if is_shared { reader.dynamic_entries(&mut file) } else { reader.special_sections(&mut file) }?;
    reader.symbols(&mut file, wrapped)?;
    Ok(file)
}

impl<'a, Header: FileHeader> Reader<'a, Header> {
    fn special_sections(&self, file: &mut Elf) -> Result<()> {
        let endian = self.endian;
        for section in self.sections.iter() {
            let is_code = section.sh_flags(endian).into() & u64::from(elf::SHF_EXECINSTR) != 0;
            let has_contents = section.sh_size(endian).into() > 0;
            file.has_constructors |= matches!(section.sh_type(endian), elf::SHT_INIT_ARRAY | elf::SHT_FINI_ARRAY);
            file.names_libraries |= section.sh_type(endian) == SHT_LLVM_DEPENDENT_LIBRARIES;
            match self.sections.section_name(endian, section)? {
                b".note.GNU-stack" if is_code => file.stack_note = StackNote::Executable,
                b".note.GNU-stack" => file.stack_note = StackNote::NotExecutable,
                b".init" | b".fini" if has_contents => {
                    file.init_alignment = file.init_alignment.max(section.sh_addralign(endian).into());
                }
                b".ctors" | b".dtors" => file.has_old_constructors |= has_contents,
                name if name.starts_with(b".ctors.") || name.starts_with(b".dtors.") => {
                    file.has_old_constructors |= has_contents;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn dynamic_entries(&self, file: &mut Elf<'a>) -> Result<()> {
        let endian = self.endian;
        let Some((entries, link)) = self.sections.dynamic(endian, self.bytes)? else { return Ok(()) };
        let strings = self.sections.strings(endian, self.bytes, link)?;
        for entry in entries {
            match entry.tag32(endian) {
                Some(elf::DT_NEEDED) => file.needed.push(entry.string(endian, strings)?),
                Some(elf::DT_SONAME) => file.soname = Some(entry.string(endian, strings)?),
                Some(elf::DT_RUNPATH | elf::DT_RPATH) => file.run_path = Some(entry.string(endian, strings)?),
                _ => {}
            }
        }
        Ok(())
    }

    fn symbols(&self, file: &mut Elf<'a>, wrapped: &[&[u8]]) -> Result<()> {
        let endian = self.endian;
        let table_type = if file.is_shared { elf::SHT_DYNSYM } else { elf::SHT_SYMTAB };
        let table = self.sections.symbols(endian, self.bytes, table_type)?;
        let versions = self.sections.gnu_versym(endian, self.bytes)?.map(|(versions, _)| versions).unwrap_or_default();
        let is_old_version =
            |index: usize| versions.get(index).is_some_and(|version| version.0.get(endian) & elf::VERSYM_HIDDEN != 0);

        for (index, symbol) in table.enumerate().filter(|(_, symbol)| !symbol.is_local()) {
            let kind = match table.symbol_section(endian, symbol, index)? {
                _ if symbol.is_undefined(endian) => Kind::Undefined,
                _ if symbol.is_common(endian) => Kind::Common,
                _ if is_old_version(index.0) => continue,
                Some(section) if symbol.st_type() == elf::STT_OBJECT && self.has_bytes(section) => Kind::Data,
                _ => Kind::OtherDefinition,
            };
            let name = table.symbol_name(endian, symbol)?;
            if kind != Kind::Undefined && wrapped.contains(&name) && self.refers_to(index.0)? {
                file.own_wrapped = Some(name);
            }
            file.symbols.push(Symbol { name, kind, is_weak: symbol.is_weak() });
        }
        Ok(())
    }

    fn has_bytes(&self, index: SectionIndex) -> bool {
        self.sections.section(index).is_ok_and(|section| section.sh_type(self.endian) != elf::SHT_NOBITS)
    }

    /// Whether the program's code or data has a relocation against the symbol.
    fn refers_to(&self, symbol: usize) -> Result<bool> {
        let endian = self.endian;
        for section in self.sections.iter() {
            let relocated = self.sections.section(section.info_link(endian));
            if !relocated.is_ok_and(|section| section.sh_flags(endian).into() & u64::from(elf::SHF_ALLOC) != 0) {
                continue;
            }
            let plain = section.rel(endian, self.bytes)?.into_iter().flat_map(|(entries, _)| entries);
            let with_addend = section.rela(endian, self.bytes)?.into_iter().flat_map(|(entries, _)| entries);
            let plain = plain.map(|entry| entry.r_sym(endian));
            if plain.chain(with_addend.map(|entry| entry.r_sym(endian, false))).any(|index| index as usize == symbol) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
