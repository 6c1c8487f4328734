//! Writes the types that declarations use, each once.

use cranelift_entity::SecondaryMap;
use gimli::write::{AttributeValue, UnitEntryId};
use gimli::{DwAte, DwTag, constants as dw};

use super::Output;
use crate::ir::{Count, DebugInfo, DebugType, DebugTypeId, Member, Named, Qualifier};
use crate::source::with_stack;

/// The entries of a function's variables, of which some hold the lengths of arrays.
type Lengths<'l> = &'l [Option<UnitEntryId>];

pub struct Types<'m> {
    info: &'m DebugInfo,
    entries: SecondaryMap<DebugTypeId, Option<UnitEntryId>>,
    /// The entry of the block that declares a type, once its function is reached.
    pub homes: SecondaryMap<DebugTypeId, Option<UnitEntryId>>,
    /// The type of an array's subscripts.
    index_type: Option<UnitEntryId>,
}

fn tag_of(ty: &DebugType) -> DwTag {
    match ty {
        DebugType::Basic { .. } => dw::DW_TAG_base_type,
        DebugType::Pointer { .. } => dw::DW_TAG_pointer_type,
        DebugType::Qualified(qualifier, _) => DwTag(*qualifier as u16),
        DebugType::Typedef(_) => dw::DW_TAG_typedef,
        DebugType::Array { .. } => dw::DW_TAG_array_type,
        DebugType::Function { .. } => dw::DW_TAG_subroutine_type,
        DebugType::Record { is_union: false, .. } => dw::DW_TAG_structure_type,
        DebugType::Record { is_union: true, .. } => dw::DW_TAG_union_type,
        DebugType::Enum { .. } => dw::DW_TAG_enumeration_type,
    }
}

impl<'m> Types<'m> {
    pub fn new(info: &'m DebugInfo) -> Types<'m> {
        Types {
            info,
            entries: SecondaryMap::with_capacity(info.types.len()),
            homes: SecondaryMap::new(),
            index_type: None,
        }
    }

    /// `void` has no entry.
    pub fn entry(&mut self, output: &mut Output, id: Option<DebugTypeId>, lengths: Lengths) -> Option<UnitEntryId> {
        let id = id?;
        if let Some(known) = self.entries[id] {
            return Some(known);
        }
        let ty = &self.info.types[id];
        // DWARF has had atomic types since version 5.
        if let (DebugType::Qualified(Qualifier::Atomic, inner), ..5) = (ty, self.info.options.merged_version()) {
            return self.entry(output, *inner, lengths);
        }
        let entry = output.add(self.homes[id].unwrap_or(output.root()), tag_of(ty));
        self.entries[id] = Some(entry);
        with_stack(|| self.describe(output, entry, ty, lengths));
        Some(entry)
    }

    fn set_type(&mut self, output: &mut Output, entry: UnitEntryId, ty: Option<DebugTypeId>, lengths: Lengths) {
        let ty = self.entry(output, ty, lengths);
        output.set_reference(entry, dw::DW_AT_type, ty);
    }

    fn declare(&mut self, output: &mut Output, entry: UnitEntryId, named: &Named, lengths: Lengths) {
        output.set_name(entry, &named.name);
        self.set_type(output, entry, named.ty, lengths);
        output.set_point(entry, named.point);
    }

    fn describe(&mut self, output: &mut Output, entry: UnitEntryId, ty: &DebugType, lengths: Lengths) {
        match ty {
            DebugType::Basic { name, size, encoding } => basic(output, entry, name, *size, DwAte(*encoding as u8)),
            DebugType::Pointer { pointee: inner, .. } | DebugType::Qualified(_, inner) => {
                self.set_type(output, entry, *inner, lengths)
            }
            DebugType::Typedef(named) => self.declare(output, entry, named, lengths),
            DebugType::Array { element, counts, size, is_vector } => {
                if *is_vector {
                    output.set_flag(entry, dw::DW_AT_GNU_vector, true);
                    output.set_number(entry, dw::DW_AT_byte_size, *size);
                }
                self.set_type(output, entry, *element, lengths);
                counts.iter().for_each(|&count| self.add_dimension(output, entry, count, lengths));
            }
            DebugType::Function { types, prototyped } => self.function(output, entry, types, *prototyped, lengths),
            DebugType::Record { named, members: None, .. } => {
                output.set_name(entry, &named.name);
                output.set_flag(entry, dw::DW_AT_declaration, true);
            }
            DebugType::Record { named, size, members: Some(members), .. } => {
                self.declare(output, entry, named, lengths);
                output.set_number(entry, dw::DW_AT_byte_size, *size);
                members.iter().for_each(|member| self.add_member(output, entry, member, lengths));
            }
            DebugType::Enum { named, size, signed, values } => {
                self.declare(output, entry, named, lengths);
                output.set_number(entry, dw::DW_AT_byte_size, *size);
                values.iter().for_each(|(name, value)| add_enumerator(output, entry, name, *value, *signed));
            }
        }
    }

    fn add_dimension(&mut self, output: &mut Output, array: UnitEntryId, count: Count, lengths: Lengths) {
        let index_type = *self.index_type.get_or_insert_with(|| {
            let entry = output.add(output.root(), dw::DW_TAG_base_type);
            basic(output, entry, "__ARRAY_SIZE_TYPE__", 8, dw::DW_ATE_unsigned);
            entry
        });
        let entry = output.add(array, dw::DW_TAG_subrange_type);
        output.set_reference(entry, dw::DW_AT_type, Some(index_type));
        match count {
            Count::Known(count) => output.set_number(entry, dw::DW_AT_count, count),
            Count::Variable(index) => {
                output.set_reference(entry, dw::DW_AT_count, lengths.get(index as usize).copied().flatten())
            }
            Count::Unknown => {}
        }
    }

    fn function(
        &mut self,
        output: &mut Output,
        entry: UnitEntryId,
        types: &[Option<DebugTypeId>],
        is_prototyped: bool,
        lengths: Lengths,
    ) {
        let (&result, parameters) = types.split_first().expect("a function has a result, if only 'void'");
        self.set_type(output, entry, result, lengths);
        output.set_flag(entry, dw::DW_AT_prototyped, is_prototyped);
        for &parameter in if is_prototyped { parameters } else { &[None] } {
            let tag = if parameter.is_some() { dw::DW_TAG_formal_parameter } else { dw::DW_TAG_unspecified_parameters };
            let child = output.add(entry, tag);
            self.set_type(output, child, parameter, lengths);
        }
    }

    fn add_member(&mut self, output: &mut Output, record: UnitEntryId, member: &Member, lengths: Lengths) {
        let entry = output.add(record, dw::DW_TAG_member);
        self.declare(output, entry, &member.named, lengths);
        if member.unit.is_some() {
            output.set_number(entry, dw::DW_AT_bit_size, member.bits);
            output.set_number(entry, dw::DW_AT_data_bit_offset, member.bit_offset);
        } else {
            output.set_number(entry, dw::DW_AT_data_member_location, member.bit_offset / 8);
        }
    }
}

fn basic(output: &mut Output, entry: UnitEntryId, name: &str, size: u64, encoding: DwAte) {
    output.set_name(entry, name);
    output.set(entry, dw::DW_AT_encoding, AttributeValue::Encoding(encoding));
    output.set_number(entry, dw::DW_AT_byte_size, size);
}

fn add_enumerator(output: &mut Output, enumeration: UnitEntryId, name: &str, value: i128, is_signed: bool) {
    let entry = output.add(enumeration, dw::DW_TAG_enumerator);
    let value = if is_signed { AttributeValue::Sdata(value as i64) } else { AttributeValue::Udata(value as u64) };
    output.set_name(entry, name);
    output.set(entry, dw::DW_AT_const_value, value);
}
