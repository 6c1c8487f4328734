//! Makes one DWARF unit of the code units' debug information.
//!
//! A code unit tells only what LLVM alone knows: the lines of its instructions, the addresses of functions and blocks,
//! what was inlined or called where, and where each variable lives. It names a function or a global by its symbol, and
//! a local variable, a label or a block by a number in the place of a line. Names, types, the places of declarations
//! and macros are added here from the IR, each once.

mod addresses;
mod calls;
mod code;
mod declarations;
mod expressions;
mod lines;
mod macros;
mod sections;
mod types;

use std::os::unix::ffi::OsStrExt;

use gimli::write::{AttributeValue, DwarfUnit, UnitEntryId};
use gimli::{DwAt, DwTag, Encoding, EndianSlice, Format, RunTimeEndian, constants as dw};

use super::elf::Object;
use super::join::Placement;
use crate::backend::units::{Directory, Plan};
use crate::ir::{DebugInfo, Module, SourcePoint};
use addresses::Addresses;
use code::Code;
use lines::Files;
use sections::{Relocated, Written};

type Reader<'a> = EndianSlice<'a, RunTimeEndian>;
type InputUnit<'a> = gimli::UnitRef<'a, Reader<'a>>;

/// A longer name goes to the table of strings, where the linker keeps one copy. That costs a relocation.
const LONGEST_INLINE_NAME: usize = 7;

/// What the IR knows.
#[derive(Clone, Copy)]
pub struct Source<'m> {
    pub module: &'m Module,
    pub info: &'m DebugInfo,
    pub directory: &'m Directory<'m>,
    pub plan: &'m Plan,
}

/// The unit that is being built.
struct Output<'m> {
    source: Source<'m>,
    dwarf: DwarfUnit,
    files: Files,
}

pub fn add_unit(merged: &mut Object, units: &[Object], placements: &[Placement], source: Source) -> Option<()> {
    let encoding = Encoding {
        address_size: merged.header.address_size() as u8,
        format: Format::Dwarf32,
        version: source.info.options.merged_version() as u16,
    };
    let mut addresses = Addresses::new(merged)?;
    let relocated =
        units.iter().zip(placements).map(|(unit, placement)| Relocated::of(unit, placement, &mut addresses));
    let relocated = relocated.collect::<Option<Vec<_>>>()?;
    let dwarves: Vec<_> = relocated.iter().map(Relocated::dwarf).collect();
    let mut inputs = Vec::new();
    for dwarf in &dwarves {
        // A unit with nothing to describe has no debug information.
        if let Some(header) = dwarf.units().next().ok()? {
            inputs.push((dwarf, dwarf.unit(header).ok()?));
        }
    }
    if inputs.is_empty() {
        return Some(());
    }
    let inputs: Vec<_> = inputs.iter().map(|(dwarf, unit)| unit.unit_ref(dwarf)).collect();

    let mut output = Output::new(source, encoding);
    let mut code = Code::default();
    addresses.describe_extent(&mut output, &inputs)?;
    for &input in &inputs {
        let files = lines::copy(&mut output, input, &addresses)?;
        code.copy(&mut output, input, &addresses, &files)?;
    }
    calls::name_callees(&mut output, &code);
    declarations::describe(&mut output, code)?;
    let mut macro_section = Written::new(merged.header);
    macros::write(&mut output, &mut macro_section).ok()?;
    sections::append(merged, output, macro_section, &addresses)
}

impl<'m> Output<'m> {
    fn new(source: Source<'m>, encoding: Encoding) -> Output<'m> {
        let mut dwarf = DwarfUnit::new(encoding);
        let files = Files::start(&mut dwarf, source);
        let mut output = Output { source, dwarf, files };
        let root = output.root();
        output.set_text(root, dw::DW_AT_producer, source.info.options.producer().as_bytes());
        output.set(root, dw::DW_AT_language, AttributeValue::Data2(dw::DW_LANG_C11.0));
        output.set_text(root, dw::DW_AT_name, source.module.source_name.as_os_str().as_bytes());
        output.set_text(root, dw::DW_AT_comp_dir, source.info.options.directory.as_os_str().as_bytes());
        output
    }

    fn root(&self) -> UnitEntryId {
        self.dwarf.unit.root()
    }

    fn add(&mut self, parent: UnitEntryId, tag: DwTag) -> UnitEntryId {
        self.dwarf.unit.add(parent, tag)
    }

    fn set(&mut self, entry: UnitEntryId, name: DwAt, value: AttributeValue) {
        self.dwarf.unit.get_mut(entry).set(name, value)
    }

    fn set_number(&mut self, entry: UnitEntryId, name: DwAt, number: u64) {
        self.set(entry, name, AttributeValue::Udata(number))
    }

    fn set_flag(&mut self, entry: UnitEntryId, name: DwAt, holds: bool) {
        if holds {
            self.set(entry, name, AttributeValue::FlagPresent)
        }
    }

    fn set_reference(&mut self, entry: UnitEntryId, name: DwAt, target: Option<UnitEntryId>) {
        if let Some(target) = target {
            self.set(entry, name, AttributeValue::UnitRef(target))
        }
    }

    /// An empty text is left out.
    fn set_text(&mut self, entry: UnitEntryId, name: DwAt, text: &[u8]) {
        let text = before_zero(text);
        let value = match text.len() {
            0 => return,
            1..=LONGEST_INLINE_NAME => AttributeValue::String(text.into()),
            _ => AttributeValue::StringRef(self.dwarf.strings.add(text)),
        };
        self.set(entry, name, value)
    }

    fn set_name(&mut self, entry: UnitEntryId, name: &str) {
        self.set_text(entry, dw::DW_AT_name, name.as_bytes())
    }

    /// Says where something is declared, if that is known.
    fn set_point(&mut self, entry: UnitEntryId, point: SourcePoint) {
        if point.line != 0 {
            let file = self.files.of_point(&mut self.dwarf, self.source.info, point);
            self.set(entry, dw::DW_AT_decl_file, AttributeValue::FileIndex(Some(file)));
            self.set_number(entry, dw::DW_AT_decl_line, point.line.into());
        }
    }
}

/// DWARF's strings end at a zero byte, which `#line` can put in a file's name.
fn before_zero(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr(0, text).unwrap_or(text.len())]
}
