//! Copies where variables live: expressions, and lists of them.

use gimli::write::{self, AttributeValue, Location, LocationList, UnitEntryId};
use gimli::{DwAte, DwOp, Expression, Operation, UnitOffset, constants as dw};
use rustc_hash::FxHashMap;

use super::addresses::Addresses;
use super::{InputUnit, Output, Reader};

/// The types that expressions convert to, by encoding and size.
pub type StackTypes = FxHashMap<(DwAte, u64), UnitEntryId>;

pub struct Locations<'a, 'l, 'm> {
    pub output: &'l mut Output<'m>,
    pub input: InputUnit<'a>,
    pub addresses: &'l Addresses,
    pub stack_types: &'l mut StackTypes,
}

/// An operation whose operand means something else in the merged unit.
enum Moved {
    Address(u64),
    Convert(UnitOffset),
}

impl<'a> Locations<'a, '_, '_> {
    pub fn copy(&mut self, value: gimli::AttributeValue<Reader<'a>>) -> Option<AttributeValue> {
        if let gimli::AttributeValue::Exprloc(expression) = value {
            return Some(AttributeValue::Exprloc(self.expression(expression)?));
        }
        let mut base = self.addresses.start_list();
        let mut list = Vec::new();
        for entry in self.input.attr_locations(value).ok()?? {
            let entry = entry.ok()?;
            let (new_base, offsets) = base.offsets(entry.range)?;
            list.extend(new_base.map(|address| Location::BaseAddress { address }));
            let data = self.expression(entry.data)?;
            list.push(Location::OffsetPair { begin: offsets.start, end: offsets.end, data });
        }
        Some(AttributeValue::LocationListRef(self.output.dwarf.unit.locations.add(LocationList(list))))
    }

    fn expression(&mut self, expression: Expression<Reader<'a>>) -> Option<write::Expression> {
        let bytes = expression.0.slice();
        let mut operations = expression.operations(self.input.encoding());
        let mut copy = write::Expression::new();
        let mut copied = 0;
        let mut has_jump = false;
        loop {
            let start = operations.offset_from(&expression);
            let Some(operation) = operations.next().ok()? else { break };
            let end = operations.offset_from(&expression);
            has_jump |= matches!(operation, Operation::Bra { .. } | Operation::Skip { .. });
            let Some(moved) = self.moved(operation, bytes.get(end).copied().map(DwOp))? else { continue };
            bytes[copied..start].iter().for_each(|&byte| copy.op(DwOp(byte)));
            copied = end;
            match moved {
                Moved::Address(address) => copy.op_addr(self.addresses.relocatable(address)?),
                Moved::Convert(ty) => copy.op_convert(Some(self.stack_type(ty)?)),
            }
        }
        if copied == 0 {
            return Some(write::Expression::raw(bytes.into()));
        }
        bytes[copied..].iter().for_each(|&byte| copy.op(DwOp(byte)));
        // A jump counts bytes, and the new operands may be of other lengths.
        (!has_jump).then_some(copy)
    }

    /// The inner `None` is for an operation that is copied as it is.
    fn moved(&self, operation: Operation<Reader<'a>>, next: Option<DwOp>) -> Option<Option<Moved>> {
        let is_thread_local = matches!(next, Some(dw::DW_OP_GNU_push_tls_address | dw::DW_OP_form_tls_address));
        Some(match operation {
            Operation::Address { address } => Some(Moved::Address(address)),
            Operation::AddressIndex { index } => Some(Moved::Address(self.input.address(index).ok()?)),
            Operation::UnsignedConstant { value } if is_thread_local => Some(Moved::Address(value)),
            Operation::Convert { base_type } if base_type.0 != 0 => Some(Moved::Convert(base_type)),
            Operation::RegisterOffset { base_type, .. } | Operation::Deref { base_type, .. } if base_type.0 != 0 => {
                return None;
            }
            Operation::ConstantIndex { .. }
            | Operation::Call { .. }
            | Operation::ImplicitPointer { .. }
            | Operation::ParameterRef { .. }
            | Operation::Reinterpret { .. }
            | Operation::TypedLiteral { .. }
            | Operation::VariableValue { .. } => return None,
            _ => None,
        })
    }

    fn stack_type(&mut self, offset: UnitOffset) -> Option<UnitEntryId> {
        let ty = self.input.entry(offset).ok()?;
        let gimli::AttributeValue::Encoding(encoding) = ty.attr_value(dw::DW_AT_encoding)? else { return None };
        let size = ty.attr(dw::DW_AT_byte_size)?.udata_value()?;
        let name = self.input.attr_string(ty.attr_value(dw::DW_AT_name)?).ok()?;
        let output = &mut *self.output;
        let describe = || {
            let entry = output.add(output.root(), dw::DW_TAG_base_type);
            output.set_text(entry, dw::DW_AT_name, name.slice());
            output.set(entry, dw::DW_AT_encoding, AttributeValue::Encoding(encoding));
            output.set_number(entry, dw::DW_AT_byte_size, size);
            entry
        };
        Some(*self.stack_types.entry((encoding, size)).or_insert_with(describe))
    }
}
