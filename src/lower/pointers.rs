//! What a pointer expression leads to. Where the expression is made from an lvalue, as in `*(int *)&packed->member`,
//! the lvalue's alignment and its leave to alias still hold.

use super::aliasing::Provenance;
use super::notes::Noting;
use super::places::{Place, align_at};
use super::{Address, Checks, Lowerer};
use crate::attrs::Meaning;
use crate::attrs::types::{Qualifiers, Type};
use crate::ir::{Binary, Op, Ty, Value};
use crate::source::with_stack;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, UnaryOp};

/// Why a pointer is taken to have its alignment.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    /// Its type says so, and a cast can say otherwise.
    Type,
    /// It points into a variable, a member or a literal.
    Object,
    /// It points into such an object that is less aligned than its type.
    Packed,
}

impl Lowerer<'_> {
    /// The object that a pointer points to, or the first element of an array.
    pub(super) fn dereference(&mut self, pointer: ExprId) -> Place {
        let (mut place, _) = self.follow(pointer);
        if !self.types.is_array(self.attrs.type_of(pointer)) {
            place.address.align = place.address.align.min(self.types.align_of(place.ty));
        }
        place
    }

    /// The object of type `ty` that an argument points to, once it has been converted.
    pub(super) fn dereference_as(&mut self, argument: ExprId, ty: Type) -> Place {
        if !self.is_object_pointer(argument) {
            let pointer = self.scalar(argument);
            return self.pointee(pointer, ty);
        }
        let (source, evidence) = self.follow(argument);
        self.recast(source, evidence, ty).0
    }

    /// Evaluates a pointer, an array or a function. Any implicit conversion to another pointer is left to the caller.
    fn follow(&mut self, pointer: ExprId) -> (Place, Evidence) {
        let attrs = self.attrs;
        let expr = attrs.unwrapped(pointer);
        let pointee = self.own_pointee(expr);
        if self.types.is_array(attrs.type_of(expr)) {
            return self.start_of(expr, pointee);
        }
        match self.ast[expr].kind {
            ExprKind::Unary(UnaryOp::Address, operand) => {
                if self.notes(Noting::VARIABLES) {
                    self.note_address(operand);
                }
                self.frame.addressed = Some(attrs.unwrapped(operand));
                self.start_of(operand, pointee)
            }
            ExprKind::Cast(name, operand) if self.is_object_pointer(operand) => {
                self.evaluate_sizes(attrs.sizes_in_type_name(name));
                let (source, evidence) = with_stack(|| self.follow(operand));
                self.recast(source, evidence, pointee)
            }
            ExprKind::Binary(BinaryOp::Comma, left, right, _) => {
                if self.notes(Noting::VARIABLES | Noting::MEMORY) {
                    self.note_discarded(left);
                }
                with_stack(|| self.discard(left));
                with_stack(|| self.follow(right))
            }
            ExprKind::Binary(BinaryOp::Add, left, right, at) if self.is_object_pointer(right) => {
                let count = self.scalar(left);
                let (first, evidence) = with_stack(|| self.follow(right));
                self.b.loc = at;
                (Place { ty: pointee, ..self.nth(first, count, false) }, evidence)
            }
            ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), left, right, at)
                if self.is_object_pointer(left) =>
            {
                let (first, evidence) = with_stack(|| self.follow(left));
                let count = self.scalar(right);
                self.b.loc = at;
                let count = if op == BinaryOp::Subtract { self.negate(count) } else { count };
                (Place { ty: pointee, ..self.nth(first, count, false) }, evidence)
            }
            _ => {
                let address = self.unconverted(expr).one();
                (self.pointee(address, pointee), Evidence::Type)
            }
        }
    }

    /// What an expression points to before any conversion but its decay.
    fn own_pointee(&self, expr: ExprId) -> Type {
        let ty = self.attrs.type_of(expr);
        self.types.pointee_of(ty).or_else(|| self.types.element_of(ty)).unwrap_or(ty)
    }

    /// Whether an expression is a pointer or an array before any conversion.
    fn is_object_pointer(&self, expr: ExprId) -> bool {
        let ty = self.attrs.type_of(expr);
        self.types.is_pointer(ty) || self.types.is_array(ty)
    }

    /// The start of an lvalue, as an object of type `ty`. A pointer may step from there to the neighbours, so the
    /// lvalue's position in a structure is forgotten.
    fn start_of(&mut self, lvalue: ExprId, ty: Type) -> (Place, Evidence) {
        let whole = self.place(lvalue);
        let evidence = match self.names_object(lvalue) {
            true if whole.address.align < self.types.align_of(whole.ty) => Evidence::Packed,
            true => Evidence::Object,
            false => Evidence::Type,
        };
        (Place { ty, provenance: self.element_provenance(whole.provenance, ty), ..whole }, evidence)
    }

    /// Whether an lvalue is a variable, a member or a literal, or an element of one.
    fn names_object(&self, mut lvalue: ExprId) -> bool {
        loop {
            lvalue = self.attrs.unwrapped(lvalue);
            match (self.ast[lvalue].kind, self.attrs.meaning_of(lvalue)) {
                (ExprKind::Index(array, _) | ExprKind::Unary(UnaryOp::Dereference, array), _)
                    if self.types.is_array(self.attrs.type_of(array)) =>
                {
                    lvalue = array
                }
                (_, meaning) => return !matches!(meaning, Meaning::None),
            }
        }
    }

    /// The same bytes, through a pointer that was cast.
    fn recast(&self, source: Place, evidence: Evidence, ty: Type) -> (Place, Evidence) {
        // Lowering the alignment would split an access that must be single, or hide it from the sanitizer.
        let trusts_cast = match evidence {
            _ if ty.is(Qualifiers::ATOMIC) || self.checks(Checks::ALIGNMENT) => true,
            Evidence::Type => true,
            Evidence::Object => {
                ty.is(Qualifiers::VOLATILE)
                    || self.types.record_of(ty).is_some_and(|record| self.types.records[record].has_volatile_member)
            }
            Evidence::Packed => false,
        };
        let mut place = self.pointee(source.address.pointer, ty);
        if source.provenance == Provenance::Any {
            place.provenance = Provenance::Any;
        }
        if trusts_cast {
            return (place, Evidence::Type);
        }
        (Place { address: source.address, ..place }, evidence)
    }

    /// The object `count` objects after `first`.
    pub(super) fn nth(&mut self, first: Place, count: Value, is_subscript: bool) -> Place {
        let mut stride = first.ty;
        while let Some(inner) = self.types.element_of(stride).filter(|_| self.types.has_variable_size(stride)) {
            stride = inner;
        }
        let known = self.b.function.int_value(count).filter(|_| stride == first.ty).map_or(1, |count| count as u64);
        let align = align_at(first.address.align, self.types.size_of(stride).wrapping_mul(known));
        let pointer = self.advance(first.address.pointer, count, first.ty, is_subscript);
        Place { address: Address { pointer, align }, ..first }
    }

    pub(super) fn displaced(&mut self, address: Address, offset: u64) -> Address {
        if offset == 0 {
            return address;
        }
        let index = self.b.int(Ty::I64, offset.into());
        Address { pointer: self.offset(address.pointer, index, 1, true), align: align_at(address.align, offset) }
    }

    /// The pointer `count` objects further on.
    pub(super) fn advance(&mut self, base: Value, count: Value, pointee: Type, is_subscript: bool) -> Value {
        let size = self.size_of(pointee);
        let (index, scale) = match self.b.function.int_value(size) {
            Some(size) => (count, size as u64),
            None => (self.b.binary(Binary::Multiply, count, size), 1),
        };
        // Programs add to a null pointer to make one from an integer.
        if base == Value::Null && !is_subscript {
            let address = self.b.binary_with(Binary::Multiply, index, scale.into());
            return self.b.convert(address, Ty::POINTER, false);
        }
        if self.b.function.int_value(index) == Some(0) {
            return base;
        }
        let is_in_object = !self.types.is_function(pointee);
        if self.checks(Checks::POINTER_OVERFLOW) && is_in_object && self.stays_in_bounds(base) && self.b.loc.is_known()
        {
            self.check_offset(base, index, scale);
        }
        self.offset(base, index, scale, is_in_object)
    }

    /// Whether arithmetic on a pointer may be taken not to leave its object.
    fn stays_in_bounds(&self, base: Value) -> bool {
        !self.is_from_null(base) && !self.attrs.dialect.wrapping_pointers
    }

    /// An address made from a null pointer, as in the old form of `offsetof`, is within no object.
    fn is_from_null(&self, base: Value) -> bool {
        base == Value::Null || matches!(base, Value::Temp(temp) if self.frame.made_from_null.contains(temp))
    }

    fn offset(&mut self, base: Value, index: Value, scale: u64, is_in_object: bool) -> Value {
        let in_bounds = is_in_object && self.stays_in_bounds(base);
        let pointer = self.b.compute(Ty::POINTER, Op::Offset { base, index, scale, in_bounds });
        if let (Value::Temp(temp), true) = (pointer, self.is_from_null(base)) {
            self.frame.made_from_null.insert(temp);
        }
        pointer
    }
}
