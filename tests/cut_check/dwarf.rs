//! Reads an object's DWARF into descriptions that do not depend on its forms, its offsets or the order of its entries.

use std::collections::{BTreeMap, BTreeSet};

use gimli::{AttributeValue, DwTag, EndianSlice, RunTimeEndian};

use super::elf::{Object, Role};
use super::references::{Node, node_at};

type Reader<'a> = EndianSlice<'a, RunTimeEndian>;

/// Left between the addresses that sections are given, so that the end of one is not the start of the next.
const SECTION_GAP: u64 = 16;

/// Stands for a value that is not known until the program runs.
const COMPUTED: &str = "computed";

#[derive(Default)]
pub struct DebugInfo {
    pub units: usize,
    /// The full description of each type, with the number of entries that have it.
    pub type_counts: BTreeMap<String, usize>,
    /// The descriptions of the types that have each name, such as `struct point`.
    pub types: BTreeMap<String, BTreeSet<String>>,
    pub functions: BTreeMap<String, Entity>,
    /// Those outside functions.
    pub variables: BTreeMap<String, Entity>,
    /// The places in the source that each function symbol's code comes from, in order of address.
    pub lines: BTreeMap<String, Vec<(String, u64)>>,
    /// The functions that are said to have code where no symbol of their name has.
    pub misplaced: Vec<String>,
}

#[derive(Default)]
pub struct Entity {
    /// Its type, linkage and place in the source.
    pub descriptions: BTreeSet<String>,
    /// The parameters, variables and labels of a function, with their types.
    pub locals: BTreeSet<String>,
    /// The names of the types that its own type is written with.
    pub named_types: BTreeSet<String>,
}

struct Entry {
    tag: DwTag,
    name: Option<String>,
    symbol_name: Option<String>,
    /// Positions are offsets in `.debug_info`.
    of_type: Option<usize>,
    origin: Option<usize>,
    parent: Option<usize>,
    children: Vec<usize>,
    is_declaration: bool,
    address: Option<u64>,
    /// The file, line, size, offset and the like, as text.
    details: String,
}

struct Tree<'a> {
    object: &'a Object,
    /// The address that each section is given.
    starts: Vec<u64>,
    entries: BTreeMap<usize, Entry>,
}

impl DebugInfo {
    pub fn read(object: &Object) -> gimli::Result<DebugInfo> {
        let mut tree = Tree { object, starts: section_starts(object), entries: BTreeMap::new() };
        let endian = if object.is_little_endian { RunTimeEndian::Little } else { RunTimeEndian::Big };
        let sections = gimli::DwarfSections::load(|id| gimli::Result::Ok(tree.relocated(id.name())))?;
        let dwarf = sections.borrow(|bytes| EndianSlice::new(bytes, endian));

        let mut info = DebugInfo::default();
        let mut headers = dwarf.units();
        while let Some(header) = headers.next()? {
            let unit = dwarf.unit(header)?;
            let unit = unit.unit_ref(&dwarf);
            let files = file_names(unit)?;
            info.units += 1;
            tree.add_entries(unit, &files)?;
            tree.add_lines(unit, &files, &mut info)?;
        }
        tree.entries.values().for_each(|entry| tree.summarize(entry, &mut info));
        Ok(info)
    }
}

fn section_starts(object: &Object) -> Vec<u64> {
    let mut next = SECTION_GAP;
    let start_of = |section: &super::elf::Section| {
        let start = next;
        next += section.size + SECTION_GAP;
        start
    };
    object.sections.iter().map(start_of).collect()
}

/// The names of a unit's files by number, without their folders, which DWARF can spell in several ways.
fn file_names(unit: gimli::UnitRef<Reader>) -> gimli::Result<Vec<String>> {
    let Some(header) = unit.line_program.as_ref().map(|program| program.header()) else { return Ok(Vec::new()) };
    let mut names = Vec::new();
    for number in 0..=header.file_names().len() as u64 {
        let path = header.file(number).map(|file| unit.attr_string(file.path_name())).transpose()?;
        let path = path.map(|path| path.to_string_lossy()).unwrap_or_default();
        names.push(path.rsplit('/').next().unwrap_or_default().to_owned());
    }
    Ok(names)
}

impl Tree<'_> {
    fn relocated(&self, name: &str) -> Vec<u8> {
        let Some(section) = self.object.section(name) else { return Vec::new() };
        let mut bytes = section.data.clone();
        for relocation in section.relocations.iter().filter(|relocation| relocation.is_absolute) {
            let symbol = &self.object.symbols[relocation.symbol];
            let home = symbol.section.filter(|&home| self.object.sections[home].role != Role::Debug);
            let start = home.map_or(0, |home| self.starts[home]);
            let value = (start + symbol.offset).wrapping_add_signed(relocation.addend);
            let place = &mut bytes[relocation.offset as usize..][..relocation.size];
            place.copy_from_slice(&value.to_le_bytes()[..relocation.size]);
            if !self.object.is_little_endian {
                place.reverse();
            }
        }
        bytes
    }

    /// The section that an address is in, and the offset there.
    fn place_of(&self, address: u64) -> Option<(usize, u64)> {
        let section = self.starts.partition_point(|&start| start <= address).checked_sub(1)?;
        Some((section, address - self.starts[section]))
    }

    fn add_entries(&mut self, unit: gimli::UnitRef<Reader>, files: &[String]) -> gimli::Result<()> {
        let mut ancestors: Vec<usize> = Vec::new();
        let mut cursor = unit.entries();
        while let Some(read) = cursor.next_dfs()? {
            ancestors.truncate(read.depth() as usize);
            let position = position_in(unit, read.offset());
            let parent = ancestors.last().copied();
            if let Some(parent) = parent.and_then(|parent| self.entries.get_mut(&parent)) {
                parent.children.push(position);
            }
            self.entries.insert(position, read_entry(unit, read, parent, files)?);
            ancestors.push(position);
        }
        Ok(())
    }

    fn add_lines(&self, unit: gimli::UnitRef<Reader>, files: &[String], info: &mut DebugInfo) -> gimli::Result<()> {
        // On RISC-V the linker works out how far each row is from the last.
        let program = unit.line_program.clone().filter(|_| self.object.machine != object::elf::EM_RISCV);
        let Some(mut rows) = program.map(|program| program.rows()) else { return Ok(()) };
        while let Some((_, row)) = rows.next_row()? {
            let Some(line) = row.line().filter(|_| !row.end_sequence()) else { continue };
            let Some((section, offset)) = self.place_of(row.address()) else { continue };
            let Node::Symbol(function) = node_at(self.object, section, offset as i64) else { continue };
            let place = (files.get(row.file_index() as usize).cloned().unwrap_or_default(), line.get());
            let lines = info.lines.entry(self.object.symbols[function].name.clone()).or_default();
            if lines.last() != Some(&place) {
                lines.push(place);
            }
        }
        Ok(())
    }

    fn at(&self, position: Option<usize>) -> Option<&Entry> {
        self.entries.get(&position?)
    }

    fn children<'a>(&'a self, entry: &'a Entry) -> impl Iterator<Item = &'a Entry> {
        entry.children.iter().map(|child| &self.entries[child])
    }

    fn summarize(&self, entry: &Entry, info: &mut DebugInfo) {
        let is_at_file_scope = self.at(entry.parent).is_some_and(|parent| parent.parent.is_none());
        if is_type(entry.tag) && is_at_file_scope {
            let description = self.definition(entry);
            // Arrays of variable length that read alike each have their length in another variable.
            if !description.contains(&format!("={COMPUTED}")) {
                *info.type_counts.entry(description.clone()).or_default() += 1;
            }
            if let Some(name) = self.type_name(entry) {
                info.types.entry(name).or_default().insert(description);
            }
        }
        if entry.tag == gimli::DW_TAG_subprogram {
            self.check_address(entry, info);
        }
        let Some(name) = entry.name.clone().filter(|_| is_at_file_scope && !entry.is_declaration) else { return };
        let entity = match entry.tag {
            gimli::DW_TAG_subprogram => info.functions.entry(name).or_default(),
            gimli::DW_TAG_variable => info.variables.entry(name).or_default(),
            _ => return,
        };
        entity.descriptions.insert(format!("{}{}", self.spelling(entry.of_type), entry.details));
        self.collect_named_types(entry.of_type, &mut entity.named_types);
        self.collect_locals(entry, &mut entity.locals);
    }

    fn check_address(&self, function: &Entry, info: &mut DebugInfo) {
        let Some(address) = function.address else { return };
        let described = self.at(function.origin).unwrap_or(function);
        let Some(name) = described.symbol_name.as_ref().or(described.name.as_ref()) else { return };
        let is_there = self.place_of(address).is_some_and(|(section, offset)| {
            let symbols = self.object.sections[section].symbols.iter().map(|&number| &self.object.symbols[number]);
            // An `asm` label gives a function a symbol of another name.
            let mut here = symbols.filter(|symbol| symbol.offset == offset);
            here.any(|symbol| symbol.name.starts_with(name) || !self.object.defines(name))
        });
        if !is_there {
            info.misplaced.push(name.clone());
        }
    }

    fn collect_locals(&self, scope: &Entry, locals: &mut BTreeSet<String>) {
        for child in self.children(scope) {
            if child.tag == gimli::DW_TAG_lexical_block {
                self.collect_locals(child, locals);
            } else if let Some(name) = &child.name {
                locals.insert(format!("{name}: {}{}", self.spelling(child.of_type), child.details));
            }
        }
    }

    fn collect_named_types(&self, position: Option<usize>, names: &mut BTreeSet<String>) {
        let Some(entry) = self.at(position) else { return };
        names.extend(self.type_name(entry));
        self.collect_named_types(entry.of_type, names);
    }

    /// What a user would call the type. An enumeration with no tag goes by its first constant.
    fn type_name(&self, entry: &Entry) -> Option<String> {
        let Some(name) = &entry.name else {
            let first = self.children(entry).next().filter(|child| child.tag == gimli::DW_TAG_enumerator)?;
            return first.name.clone();
        };
        Some(match entry.tag {
            gimli::DW_TAG_structure_type => format!("struct {name}"),
            gimli::DW_TAG_union_type => format!("union {name}"),
            gimli::DW_TAG_enumeration_type => format!("enum {name}"),
            _ => name.clone(),
        })
    }

    /// A type where it is used. In C, any cycle of types passes through a name.
    fn spelling(&self, position: Option<usize>) -> String {
        match self.at(position) {
            Some(entry) => self.type_name(entry).unwrap_or_else(|| self.definition(entry)),
            None if position.is_some() => "a dangling reference".into(),
            None => "void".into(),
        }
    }

    fn definition(&self, entry: &Entry) -> String {
        let tag = entry.tag.static_string().unwrap_or_default().trim_start_matches("DW_TAG_");
        let mut text = format!("{tag} {}{}", entry.name.as_deref().unwrap_or_default(), entry.details);
        if entry.of_type.is_some() {
            text += &format!(" of ({})", self.spelling(entry.of_type));
        }
        for child in self.children(entry).filter(|child| !is_type(child.tag)) {
            text += &format!(" {{{}}}", self.definition(child));
        }
        text
    }
}

fn is_type(tag: DwTag) -> bool {
    let is_suffixed = tag.static_string().is_some_and(|name| name.ends_with("_type"));
    tag == gimli::DW_TAG_typedef || is_suffixed && tag != gimli::DW_TAG_subrange_type
}

fn position_in(unit: gimli::UnitRef<Reader>, offset: gimli::UnitOffset) -> usize {
    offset.to_debug_info_offset(&unit.header).expect("the unit is in .debug_info").0
}

fn read_entry<'a>(
    unit: gimli::UnitRef<Reader<'a>>,
    read: &gimli::DebuggingInformationEntry<Reader<'a>>,
    parent: Option<usize>,
    files: &[String],
) -> gimli::Result<Entry> {
    let mut entry = Entry {
        tag: read.tag(),
        name: None,
        symbol_name: None,
        of_type: None,
        origin: None,
        parent,
        children: Vec::new(),
        is_declaration: false,
        address: None,
        details: String::new(),
    };
    let text = |value| unit.attr_string(value).map(|text| Some(text.to_string_lossy().into_owned()));
    let reference = |value| match value {
        AttributeValue::UnitRef(offset) => Some(position_in(unit, offset)),
        AttributeValue::DebugInfoRef(offset) => Some(offset.0),
        _ => None,
    };
    let mut details = BTreeMap::new();
    for attribute in read.attrs() {
        match (attribute.name(), attribute.value()) {
            (gimli::DW_AT_name, value) => entry.name = text(value)?,
            (gimli::DW_AT_linkage_name, value) => entry.symbol_name = text(value)?,
            (gimli::DW_AT_type, value) => entry.of_type = reference(value),
            (gimli::DW_AT_abstract_origin, value) => entry.origin = reference(value),
            (gimli::DW_AT_low_pc, value) => entry.address = unit.attr_address(value)?,
            (gimli::DW_AT_declaration, _) => entry.is_declaration = true,
            (gimli::DW_AT_decl_file, AttributeValue::FileIndex(number)) => {
                details.insert("DW_AT_decl_file", files.get(number as usize).cloned().unwrap_or_default());
            }
            (name, _) if is_detail(read.tag(), name) => {
                details.insert(name.static_string().unwrap_or_default(), constant(attribute.raw_value()));
            }
            _ => {}
        }
    }
    for (name, value) in details {
        entry.details += &format!(" {}={value}", name.trim_start_matches("DW_AT_"));
    }
    Ok(entry)
}

/// Whether the source decides an attribute, rather than the code.
fn is_detail(tag: DwTag, name: gimli::DwAt) -> bool {
    match name {
        gimli::DW_AT_const_value => tag == gimli::DW_TAG_enumerator,
        gimli::DW_AT_decl_line | gimli::DW_AT_external | gimli::DW_AT_prototyped | gimli::DW_AT_alignment => true,
        gimli::DW_AT_byte_size | gimli::DW_AT_bit_size | gimli::DW_AT_encoding | gimli::DW_AT_count => true,
        gimli::DW_AT_data_member_location | gimli::DW_AT_data_bit_offset | gimli::DW_AT_bit_offset => true,
        gimli::DW_AT_GNU_vector => true,
        _ => false,
    }
}

fn constant(value: AttributeValue<Reader>) -> String {
    match value {
        AttributeValue::Flag(flag) => flag.to_string(),
        AttributeValue::Sdata(number) => number.to_string(),
        _ => value.udata_value().map_or(COMPUTED.into(), |number| number.to_string()),
    }
}
