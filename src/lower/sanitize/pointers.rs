//! The checks of pointers and subscripts.

use super::report::{Field, Report};
use crate::attrs::Meaning;
use crate::attrs::types::{Length, Type, TypeKind};
use crate::ir::{Binary, Relation, Ty, Value};
use crate::lower::Lowerer;
use crate::lower::places::{Part, Place};
use crate::sanitizers::Checks;
use crate::source::Loc;
use crate::syntax::ast::{BinaryOp, ExprId};

/// What is done with a pointer. The numbers are the runtime's.
#[derive(Clone, Copy)]
enum Usage {
    Load = 0,
    Store = 1,
    Member = 3,
    NonnullAssignment = 10,
}

impl Lowerer<'_> {
    /// Checks a pointer that is about to be read or written through.
    #[inline]
    pub(in crate::lower) fn check_access(&mut self, place: Place, is_store: bool) {
        if self.checks(Checks::ACCESS)
            && let (pointer @ Value::Temp(_), Part::Whole) = (place.address.pointer, place.part)
            && self.b.loc.is_known()
        {
            let align = place.address.align.min(self.types.align_of(place.ty));
            self.check_pointer(pointer, place.ty, align, if is_store { Usage::Store } else { Usage::Load });
        }
    }

    /// Checks the left side of `member`, which has an `->`.
    pub(in crate::lower) fn check_member(&mut self, member: ExprId, whole: Place, is_accessed: bool) {
        // The old form of `offsetof` starts from a null pointer.
        if is_accessed || whole.address.pointer != Value::Null {
            self.b.loc = self.ast[member].span.last;
            self.check_pointer(whole.address.pointer, whole.ty, whole.address.align, Usage::Member);
        }
    }

    fn check_pointer(&mut self, pointer: Value, ty: Type, align: u64, usage: Usage) {
        let mut faults = Vec::new();
        if self.checks(Checks::NULL) {
            faults.push((Checks::NULL, self.is_zero(pointer)));
        }
        if self.checks(Checks::ALIGNMENT) && align > 1 {
            let address = self.b.convert(pointer, self.address_type(), false);
            let excess = self.b.binary_with(Binary::And, address, (align - 1).into());
            faults.push((Checks::ALIGNMENT, self.b.is_nonzero(excess)));
        }
        if self.checks(Checks::OBJECT_SIZE) && self.types.is_complete(ty) && !self.types.has_variable_size(ty) {
            let [least, null_is_unknown, dynamic] = [0, 1, 0].map(|flag| self.b.int(Ty::BOOL, flag));
            let room =
                self.b.intrinsic("llvm.objectsize", &[pointer, least, null_is_unknown, dynamic], self.address_type());
            let is_short = self.compare_with(Relation::LESS, false, room, self.types.size_of(ty).into());
            faults.push((Checks::OBJECT_SIZE, is_short));
        }
        self.fail_as_mismatch(&faults, pointer, (ty, align), usage);
    }

    fn fail_as_mismatch(&mut self, faults: &[(Checks, Value)], pointer: Value, (ty, align): (Type, u64), usage: Usage) {
        // The runtime would otherwise blame the alignment, though that is not checked.
        let align = if self.checks(Checks::ALIGNMENT) { align } else { 1 };
        let fields = &[Field::Type(ty), Field::Byte(align.ilog2() as u8), Field::Byte(usage as u8)];
        self.fail_if_any(faults, Report { handler: "type_mismatch_v1", fields, values: &[pointer] });
    }

    /// Checks what a `_Nonnull` pointer is given.
    pub(super) fn check_assigned(&mut self, pointer: Value, ty: Type) {
        if self.checks(Checks::NULLABILITY_ASSIGNMENT) {
            let faults = [(Checks::NULLABILITY_ASSIGNMENT, self.is_zero(pointer))];
            self.fail_as_mismatch(&faults, pointer, (ty, 1), Usage::NonnullAssignment);
        }
    }

    /// Checks `__builtin_assume_aligned`, whose values are a pointer, an alignment and perhaps an offset.
    pub(in crate::lower) fn check_assumed_alignment(&mut self, pointer: ExprId, values: &[Value]) {
        let word = self.address_type();
        let zero = self.b.zero(word);
        let [address, align, offset] =
            [0, 1, 2].map(|index| values.get(index).map_or(zero, |&value| self.b.convert(value, word, true)));
        let start = self.b.binary(Binary::Subtract, address, offset);
        let low_bits = self.b.binary_with(Binary::Subtract, align, 1);
        let excess = self.b.binary(Binary::And, start, low_bits);
        let is_misaligned = self.b.is_nonzero(excess);

        let fields = &[Field::Place(Loc::default()), Field::Type(self.attrs.type_of(pointer))];
        let report = Report { handler: "alignment_assumption", fields, values: &[address, align, offset] };
        self.b.loc = self.ast[pointer].span.first;
        self.fail_if(Checks::ALIGNMENT, is_misaligned, report);
    }

    /// The address just past the end may be taken.
    pub(in crate::lower) fn check_subscript(&mut self, array: ExprId, index: Value, is_accessed: bool) {
        let Some(length) = self.checks(Checks::BOUNDS).then(|| self.trusted_length(array)).flatten() else { return };
        let index = self.b.convert(index, self.address_type(), true);
        let outside = if is_accessed { Relation::GREATER | Relation::EQUAL } else { Relation::GREATER };
        let is_outside = self.b.compare(outside, false, index, length);
        let fields = &[self.attrs.type_of(array), self.types.difference_type()].map(Field::Type);
        self.fail_if(Checks::BOUNDS, is_outside, Report { handler: "out_of_bounds", fields, values: &[index] });
    }

    /// A last member may stand for more elements than it declares.
    fn trusted_length(&mut self, array: ExprId) -> Option<Value> {
        let is_open_ended = match self.attrs.meaning_of(self.attrs.unwrapped(array)) {
            Meaning::Field(field) => self.attrs.may_be_larger(field),
            _ => false,
        };
        match self.types.kind(self.attrs.type_of(array)) {
            TypeKind::Vector { lanes, .. } => Some(self.size_value(lanes.into())),
            TypeKind::Array(_, Length::Known(count @ 1..)) if self.checks(Checks::TRAILING_BOUNDS) => {
                Some(self.size_value(count))
            }
            TypeKind::Array(_, length @ (Length::Known(_) | Length::Variable(_))) if !is_open_ended => {
                Some(self.length_value(length))
            }
            _ => self.element_count(array),
        }
    }

    /// Checks that `index` steps of `scale` bytes neither wrap around the address space nor lead from or to null.
    pub(in crate::lower) fn check_offset(&mut self, base: Value, index: Value, scale: u64) {
        let word = self.address_type();
        let start = self.b.convert(base, word, false);
        let index = self.b.convert(index, word, true);
        let scale = self.b.int(word, scale.into());
        let (bytes, is_too_far) = self.overflowing(BinaryOp::Multiply, true, index, scale);
        let end = self.b.binary(Binary::Add, start, bytes);

        let is_backward = self.compare_with(Relation::LESS, true, bytes, 0);
        let is_lower = self.b.compare(Relation::LESS, false, end, start);
        let wraps = self.b.binary(Binary::Xor, is_backward, is_lower);
        let starts_at_null = self.is_zero(start);
        let ends_at_null = self.is_zero(end);
        let crosses_null = self.b.binary(Binary::Xor, starts_at_null, ends_at_null);
        let is_misplaced = self.b.binary(Binary::Or, wraps, crosses_null);
        let is_faulty = self.b.binary(Binary::Or, is_too_far, is_misplaced);
        let report = Report { handler: "pointer_overflow", fields: &[], values: &[start, end] };
        self.fail_if(Checks::POINTER_OVERFLOW, is_faulty, report);
    }
}
