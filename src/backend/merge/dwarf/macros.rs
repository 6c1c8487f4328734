//! Writes `.debug_macro` (DWARF 5, section 6.3). With DWARF 4 it is a GNU extension that has the same codes.

use gimli::write::{AttributeValue, FileId, Result, Writer};
use gimli::{DebugMacroOffset, DwMacro, SectionId, constants as dw};
use rustc_hash::FxHashMap;

use super::sections::{OFFSET_SIZE, Written};
use super::{LONGEST_INLINE_NAME, Output, before_zero};
use crate::source::MacroEvent;

/// The header's flag for the offset of a line table, which has the names of the files.
const HAS_LINE_TABLE: u8 = 2;

pub fn write(output: &mut Output, section: &mut Written) -> Result<()> {
    let events = &output.source.info.macros;
    if events.is_empty() || !output.files.is_written(&output.dwarf) {
        return Ok(());
    }
    let version = output.dwarf.unit.version();
    let attribute = if version < 5 { dw::DW_AT_GNU_macros } else { dw::DW_AT_macros };
    output.set(output.root(), attribute, AttributeValue::DebugMacroRef(DebugMacroOffset(0)));
    section.write_u16(version)?;
    section.write_u8(HAS_LINE_TABLE)?;
    section.write_offset(0, SectionId::DebugLine, OFFSET_SIZE as u8)?;

    let numbers = file_numbers(output);
    for event in events {
        match event {
            MacroEvent::Define { line, text } => {
                write_text(output, section, [dw::DW_MACRO_define, dw::DW_MACRO_define_strp], *line, text)?
            }
            MacroEvent::Undefine { line, name } => {
                write_text(output, section, [dw::DW_MACRO_undef, dw::DW_MACRO_undef_strp], *line, name)?
            }
            MacroEvent::Enter { line, path } => {
                section.write_u8(dw::DW_MACRO_start_file.0)?;
                section.write_uleb128((*line).into())?;
                section.write_uleb128(numbers[&output.files.of_path(&mut output.dwarf, path)])?;
            }
            MacroEvent::Leave => section.write_u8(dw::DW_MACRO_end_file.0)?,
        }
    }
    section.write_u8(0)
}

/// Adds the macros' files to the line table, and gives the number of each file there.
fn file_numbers(output: &mut Output) -> FxHashMap<FileId, u64> {
    for event in &output.source.info.macros {
        if let MacroEvent::Enter { path, .. } = event {
            output.files.of_path(&mut output.dwarf, path);
        }
    }
    let first_number = if output.dwarf.unit.version() < 5 { 1 } else { 0 };
    output.dwarf.unit.line_program.files().map(|(file, ..)| file).zip(first_number..).collect()
}

fn write_text(
    output: &mut Output,
    section: &mut Written,
    [inline_code, indirect_code]: [DwMacro; 2],
    line: u32,
    text: &[u8],
) -> Result<()> {
    let text = before_zero(text);
    let is_inline = text.len() <= LONGEST_INLINE_NAME;
    section.write_u8(if is_inline { inline_code.0 } else { indirect_code.0 })?;
    section.write_uleb128(line.into())?;
    if is_inline {
        section.write(text)?;
        return section.write_u8(0);
    }
    let string = output.dwarf.strings.add(text);
    section.write_offset(output.dwarf.strings.offset(string).0, SectionId::DebugStr, OFFSET_SIZE as u8)
}
