//! The bounds that `counted_by` gives, read from their members as the program runs.

use super::places::{Part, Place};
use super::{Address, Lowerer};
use crate::attrs::Meaning;
use crate::attrs::types::FieldId;
use crate::ir::{Binary, Op, Relation, Value};
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, UnaryOp};

impl Lowerer<'_> {
    /// The member that an expression names, and the one that counts its elements.
    fn counted_member(&self, expr: ExprId) -> Option<(FieldId, FieldId)> {
        let Meaning::Field(field) = self.attrs.meaning_of(self.attrs.unwrapped(expr)) else { return None };
        let counter = self.types.counter_of(field).filter(|_| self.types.can_be_counted(field))?;
        let is_readable = self.types.is_integer(self.types.fields[counter].ty) && !self.attrs.has_side_effects(expr);
        is_readable.then_some((field, counter))
    }

    /// The number of elements, which is none if the count is negative. Gives `None`, having evaluated nothing, if the
    /// expression is not such a member.
    pub(super) fn element_count(&mut self, member: ExprId) -> Option<Value> {
        let (field, counter) = self.counted_member(member)?;
        let base = self.place(member).address.pointer;
        let distance = i128::from(self.types.named_offset(counter)) - i128::from(self.types.named_offset(field));
        let index = self.b.int(self.address_type(), distance);
        let pointer = self.b.compute(self.b.type_of(base), Op::Offset { base, index, scale: 1, in_bounds: false });
        let ty = self.types.fields[counter].ty;
        let part = Part::of_member(self.types.placement_of(counter).bits, self.types.is_reversed(counter));
        let count = self.load(Place { part, ..Place::plain(Address { pointer, align: 1 }, ty) }).one();
        let is_signed = self.types.is_signed(ty);
        let count = self.b.convert(count, self.address_type(), is_signed);
        let zero = self.size_value(0);
        let is_negative = self.b.compare(Relation::LESS, is_signed, count, zero);
        Some(self.b.select(is_negative, zero, count))
    }

    /// The bytes from a pointer into such a member to its end. The pointer must have no side effects.
    pub(super) fn counted_size(&mut self, pointer: ExprId) -> Option<Value> {
        let (member, index) = self.member_and_index(pointer);
        let ty = self.attrs.type_of(member);
        let element = self.types.pointee_of(ty).or(self.types.element_of(ty))?;
        let mut count = self.element_count(member)?;
        if let Some(index) = index {
            let is_signed = self.types.is_signed(self.attrs.converted_type_of(index));
            let index = self.scalar(index);
            let index = self.b.convert(index, self.address_type(), is_signed);
            let is_inside = self.b.compare(Relation::LESS, false, index, count);
            let rest = self.b.binary(Binary::Subtract, count, index);
            let zero = self.size_value(0);
            count = self.b.select(is_inside, rest, zero);
        }
        let size = if self.types.is_void(element) { 1 } else { self.types.size_of(element) };
        Some(self.b.binary_with(Binary::Multiply, count, size.into()))
    }

    /// Takes `array`, `&array[index]` or `array + index` apart, under any casts to other pointers.
    fn member_and_index(&self, mut pointer: ExprId) -> (ExprId, Option<ExprId>) {
        let attrs = self.attrs;
        let form = |expr| self.ast[attrs.unwrapped(expr)].kind;
        while let ExprKind::Cast(_, operand) = form(pointer) {
            pointer = operand;
        }
        let (one, other) = match form(pointer) {
            ExprKind::Unary(UnaryOp::Address, object) => match form(object) {
                ExprKind::Index(one, other) => (one, other),
                _ if self.types.is_array(attrs.type_of(object)) => return (object, None),
                _ => return (pointer, None),
            },
            ExprKind::Binary(BinaryOp::Add, one, other, _) => (one, other),
            _ => return (pointer, None),
        };
        if self.types.is_integer(attrs.type_of(one)) { (other, Some(one)) } else { (one, Some(other)) }
    }
}
