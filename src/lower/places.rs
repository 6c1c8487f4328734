//! Lvalues: finding the place that an expression designates, and reading and writing it.

use super::aliasing::Provenance;
use super::{Address, Checks, Lowerer, RValue};
use crate::attrs::Meaning;
use crate::attrs::decls::{DeclId, DeclKind, Facts};
use crate::attrs::layout::BitRange;
use crate::attrs::types::{FieldId, Qualifiers, Type};
use crate::ir::{Access, AccessHint, Binary, Op, Transfer, Ty, Value};
use crate::source::with_stack;
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};
use crate::target::Arch;

/// Which part of the bytes at an address a place is.
#[derive(Clone, Copy, Debug)]
pub enum Part {
    Whole,
    Bits(BitRange),
    /// One lane of a vector of this type.
    Lane(Ty, Value),
    /// Several lanes, four bits each.
    Lanes(Ty, u32),
    /// The register. The bytes are a copy of it.
    StackPointer,
    /// All of them, in the order that the machine does not have.
    Reversed,
}

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub address: Address,
    pub ty: Type,
    pub part: Part,
    pub provenance: Provenance,
}

impl Place {
    /// A whole object about which the optimizer is told nothing.
    pub fn plain(address: Address, ty: Type) -> Place {
        Place { address, ty, part: Part::Whole, provenance: Provenance::Any }
    }
}

/// How many lanes [`Part::Lanes`] can list.
const MOST_LANES: u32 = u32::BITS / 4;

fn lane_at(lanes: u32, index: u32) -> u32 {
    lanes >> (4 * index) & 15
}

pub fn align_at(align: u64, offset: u64) -> u64 {
    1 << (align | offset).trailing_zeros()
}

impl Lowerer<'_> {
    pub(super) fn temporary(&mut self, ty: Type) -> Address {
        let align = self.types.align_of(ty).max(self.types.natural_align_of(ty));
        Address { pointer: self.b.slot(self.stored_type(ty), self.types.size_of(ty), align), align }
    }

    /// The object of type `ty` that a pointer points to.
    pub(super) fn pointee(&self, pointer: Value, ty: Type) -> Place {
        Place {
            address: Address { pointer, align: self.types.align_of(ty) },
            ty,
            part: Part::Whole,
            provenance: self.provenance_of(ty),
        }
    }

    /// The place of an lvalue. Any other expression is evaluated into a temporary.
    pub(super) fn place(&mut self, expr: ExprId) -> Place {
        let expr = self.attrs.unwrapped(expr);
        let ty = self.attrs.type_of(expr);
        let place = with_stack(|| match (self.ast[expr].kind, self.attrs.meaning_of(expr)) {
            (_, Meaning::Decl(decl)) if !matches!(self.attrs.decls[decl].kind, DeclKind::Enumerator(_)) => {
                self.variable_place(decl)
            }
            (_, Meaning::String(_)) => self.static_literal(expr, ty),
            (ExprKind::CompoundLiteral(name, _), Meaning::Literal { initializer, is_static }) => {
                self.evaluate_sizes(self.attrs.sizes_in_type_name(name));
                if is_static {
                    return self.static_literal(expr, ty);
                }
                let address = self.temporary(ty);
                self.initialize(address, ty, initializer);
                Place::plain(address, ty)
            }
            (ExprKind::Member { base, arrow, .. }, Meaning::Field(field)) => {
                let is_accessed = self.frame.addressed != Some(expr);
                let whole = if arrow { self.dereference(base) } else { self.place(base) };
                if arrow && self.checks(Checks::ACCESS) {
                    self.check_member(expr, whole, is_accessed);
                }
                self.member(whole, field, ty)
            }
            (ExprKind::Member { base, .. }, Meaning::Lanes(lanes)) => self.swizzle(base, lanes),
            (ExprKind::Index(base, index), _) => self.element(base, index, self.frame.addressed != Some(expr)),
            (ExprKind::Unary(UnaryOp::Dereference, pointer), _) => self.dereference(pointer),
            (ExprKind::Unary(op @ (UnaryOp::Real | UnaryOp::Imaginary), operand), _) if self.attrs.is_lvalue(expr) => {
                let whole = self.place(operand);
                let offset = if op == UnaryOp::Real { 0 } else { self.types.size_of(ty) };
                Place { address: self.displaced(whole.address, offset), provenance: Provenance::Any, ..whole }
            }
            _ => {
                let value = self.unconverted(expr);
                Place::plain(self.in_memory(value, ty), ty)
            }
        });
        Place { ty, ..place }
    }

    fn static_literal(&mut self, literal: ExprId, ty: Type) -> Place {
        Place::plain(
            Address { pointer: Value::Global(self.literal_global(literal)), align: self.types.align_of(ty) },
            ty,
        )
    }

    /// Lanes of a vector, which may itself be lanes of another.
    fn swizzle(&mut self, base: ExprId, lanes: u32) -> Place {
        let vector = self.place(base);
        let part = match vector.part {
            Part::Lanes(whole, outer) => {
                let composed =
                    (0..MOST_LANES).map(|index| lane_at(outer, lane_at(lanes, index) % MOST_LANES) << (4 * index));
                Part::Lanes(whole, composed.sum())
            }
            _ => Part::Lanes(self.value_type(vector.ty), lanes),
        };
        Place { part, ..vector }
    }

    fn lane(&mut self, base: ExprId, index: ExprId) -> Place {
        let vector = self.place(base);
        let index = self.scalar(index);
        let Part::Lanes(whole, lanes) = vector.part else {
            return Place { part: Part::Lane(self.value_type(vector.ty), index), ..vector };
        };
        let lanes = self.b.int(self.b.type_of(index), lanes.into());
        let shift = self.b.binary_with(Binary::Multiply, index, 4);
        let shifted = self.b.binary(Binary::ShiftRightUnsigned, lanes, shift);
        Place { part: Part::Lane(whole, self.b.binary_with(Binary::And, shifted, 15)), ..vector }
    }

    fn variable_place(&mut self, id: DeclId) -> Place {
        let decl = &self.attrs.decls[id];
        if decl.facts.contains(Facts::STACK_POINTER) {
            let top = self.b.intrinsic("llvm.stacksave", &[], Ty::POINTER);
            let copy = self.copied(RValue::One(top), Type::VOID_POINTER);
            return Place { part: Part::StackPointer, ..Place::plain(copy, decl.ty) };
        }
        let mut pointer = match self.variables[id] {
            Some(pointer) => pointer,
            // A parameter of a mere prototype can be named in a size that is never used.
            None if decl.is_automatic() => self.temporary(decl.ty).pointer,
            None => Value::Global(self.global_for(id)),
        };
        // On WebAssembly another file may define the variable as a shared one, for which the intrinsic is invalid.
        if decl.facts.contains(Facts::THREAD_LOCAL) && self.attrs.target.arch != Arch::Wasm32 {
            pointer = self.b.intrinsic("llvm.threadlocal.address", &[pointer], Ty::POINTER);
        }
        // What never has its address taken ends up in registers, and needs no tag.
        let is_private = decl.is_automatic() && !decl.facts.contains(Facts::ADDRESS_TAKEN);
        let provenance = if is_private { Provenance::Any } else { self.provenance_of(decl.ty) };
        Place {
            address: Address { pointer, align: self.variable_align(decl, decl.is_automatic()) },
            ty: decl.ty,
            part: Part::Whole,
            provenance,
        }
    }

    fn member(&mut self, whole: Place, field: FieldId, ty: Type) -> Place {
        let record = self.types.record_of(whole.ty).expect("only a record has members");
        let placement = if ty.is(Qualifiers::VOLATILE) {
            self.types.volatile_placement_of(field)
        } else {
            self.types.placement_of(field)
        };
        let mut offset = 0;
        let mut provenance = whole.provenance;
        for step in self.types.path_to(record, field) {
            offset += if step == field { placement.offset } else { self.types.placement_of(step).offset };
            provenance = self.member_provenance(provenance, step);
        }
        let part = Part::of_member(placement.bits, self.types.is_reversed(field));
        Place { address: self.displaced(whole.address, offset), ty, part, provenance }
    }

    fn element(&mut self, base: ExprId, index: ExprId, is_accessed: bool) -> Place {
        let (base, index) =
            if self.types.is_integer(self.attrs.converted_type_of(base)) { (index, base) } else { (base, index) };
        if self.types.is_vector(self.attrs.type_of(base)) {
            return self.lane(base, index);
        }
        let first = self.dereference(base);
        let count = self.scalar(index);
        if self.checks(Checks::BOUNDS) {
            self.b.loc = self.ast[base].span.first;
            self.check_subscript(base, count, is_accessed);
        }
        self.nth(first, count, true)
    }

    fn access(&mut self, place: Place) -> Access {
        Access {
            volatile: place.ty.is(Qualifiers::VOLATILE),
            alias: self.alias_tag(place.provenance, place.ty).into(),
            ..place.address.access()
        }
    }

    pub(super) fn complex_parts(&mut self, place: Place) -> [Place; 2] {
        let part = self.types.element_of(place.ty).expect("it is complex").with(place.ty.qualifiers());
        let size = self.types.size_of(part);
        let at = |offset| Place { part: place.part, ..Place::plain(self.displaced(place.address, offset), part) };
        [0, size].map(at)
    }

    pub(super) fn load(&mut self, place: Place) -> RValue {
        self.check_access(place, false);
        if place.ty.is(Qualifiers::ATOMIC) {
            return self.load_atomic_object(place);
        }
        let Some(ty) = self.machine_type(place.ty) else { return self.load_compound(place) };
        let (pointer, mut access) = (place.address.pointer, self.access(place));
        RValue::One(match place.part {
            Part::Reversed | Part::Bits(BitRange { is_reversed: true, .. }) => return self.load_reversed(place),
            Part::Whole | Part::StackPointer => {
                access.hint = if ty == Ty::BOOL && self.options.optimize && !self.checks(Checks::BOOL) {
                    AccessHint::Boolean
                } else {
                    AccessHint::None
                };
                let stored = self.b.load(self.stored_type(place.ty).unwrap_or(ty), pointer, access);
                if self.types.is_bool(place.ty) && self.checks(Checks::BOOL) {
                    self.check_bool(stored);
                }
                self.b.convert(stored, ty, false)
            }
            Part::Bits(bits) => {
                let unit = self.b.load(Ty::int(u32::from(bits.unit_size) * 8), pointer, access);
                self.field_value(unit, bits, place.ty)
            }
            Part::Lane(vector, lane) => {
                let vector = self.b.load(vector, pointer, Access { alias: None.into(), ..access });
                self.b.extract(vector, lane)
            }
            Part::Lanes(vector, lanes) => {
                let vector = self.b.load(vector, pointer, Access { alias: None.into(), ..access });
                let first = self.b.int(Ty::I32, (lanes & 15).into());
                if ty.is_vector() {
                    self.b.shuffle(
                        vector,
                        vector,
                        (0..ty.lanes).map(|lane| lane_at(lanes, lane.into()) as i32).collect(),
                    )
                } else {
                    self.b.extract(vector, first)
                }
            }
        })
    }

    fn load_compound(&mut self, place: Place) -> RValue {
        if self.types.is_complex(place.ty) {
            let [real, imaginary] = self.complex_parts(place).map(|part| self.load(part).one());
            return RValue::Complex(real, imaginary);
        }
        if self.types.is_void(place.ty) {
            return RValue::Void;
        }
        if !self.has_volatile_part(place.ty) {
            return RValue::Memory(place.address);
        }
        let copy = self.temporary(place.ty);
        self.copy(copy, place.address, self.types.size_of(place.ty), true);
        RValue::Memory(copy)
    }

    fn has_volatile_part(&self, ty: Type) -> bool {
        ty.is(Qualifiers::VOLATILE)
            || self.types.record_of(ty).is_some_and(|record| self.types.records[record].has_volatile_member)
    }

    /// Takes a bit-field out of its unit.
    fn field_value(&mut self, unit: Value, bits: BitRange, ty: Type) -> Value {
        let (signed, total) = (self.types.is_signed(ty), self.b.type_of(unit).bits());
        let (width, shift) = (u32::from(bits.width), u32::from(bits.shift));
        let shifted = |this: &mut Self, op, value, count: u32| {
            if count == 0 { value } else { this.b.binary_with(op, value, count.into()) }
        };
        let value = if signed || width > 127 {
            let at_top = shifted(self, Binary::ShiftLeft, unit, total - shift - width);
            shifted(self, if signed { Binary::ShiftRight } else { Binary::ShiftRightUnsigned }, at_top, total - width)
        } else {
            let at_bottom = shifted(self, Binary::ShiftRightUnsigned, unit, shift);
            if shift + width == total {
                at_bottom
            } else {
                self.b.binary_with(Binary::And, at_bottom, i128::MAX >> (127 - width))
            }
        };
        self.b.convert(value, self.value_type(ty), signed)
    }

    /// Writes a value, and gives the value that the place then has.
    pub(super) fn store(&mut self, place: Place, value: RValue) -> RValue {
        self.check_access(place, true);
        match value {
            _ if place.ty.is(Qualifiers::ATOMIC) => self.store_atomic_object(place, value),
            RValue::Void => {}
            RValue::Memory(from) => {
                self.copy(place.address, from, self.types.size_of(place.ty), self.has_volatile_part(place.ty))
            }
            RValue::Complex(real, imaginary) => {
                for (part, value) in self.complex_parts(place).into_iter().zip([real, imaginary]) {
                    self.store_one(part, value);
                }
            }
            RValue::One(value) => return RValue::One(self.store_one(place, value)),
        }
        value
    }

    fn store_one(&mut self, place: Place, value: Value) -> Value {
        let (pointer, access) = (place.address.pointer, self.access(place));
        let untagged = Access { alias: None.into(), ..access };
        match place.part {
            Part::Reversed | Part::Bits(BitRange { is_reversed: true, .. }) => {
                return self.store_reversed(place, value);
            }
            Part::StackPointer => self.set_stack_pointer(value),
            Part::Whole => {
                let stored = match self.stored_type(place.ty) {
                    Some(stored) if stored.is_int() && !stored.is_vector() => {
                        self.b.convert(value, stored, self.types.is_signed(place.ty))
                    }
                    _ => value,
                };
                self.b.store(pointer, stored, access);
            }
            // Reading a device's register may have effects, so a unit that is replaced whole is not read.
            Part::Bits(bits) if bits.width == bits.unit_size * 8 => {
                let unit = self.b.convert(value, Ty::int(bits.width.into()), false);
                self.b.store(pointer, unit, access);
                return self.field_value(unit, bits, place.ty);
            }
            Part::Bits(bits) => {
                let unit_type = Ty::int(u32::from(bits.unit_size) * 8);
                let mask = self.field_mask(unit_type, bits);
                let widened = self.b.convert(value, unit_type, false);
                let shifted = self.b.binary_with(Binary::ShiftLeft, widened, bits.shift.into());
                let field = self.b.binary(Binary::And, shifted, mask);
                let (unit, others) = (self.b.load(unit_type, pointer, access), self.b.not(mask));
                let kept = self.b.binary(Binary::And, unit, others);
                let merged = self.b.binary(Binary::Or, kept, field);
                self.b.store(pointer, merged, access);
                return self.field_value(field, bits, place.ty);
            }
            Part::Lane(vector, lane) => {
                let old = self.b.load(vector, pointer, untagged);
                let new = self.b.insert(old, lane, value);
                self.b.store(pointer, new, untagged);
            }
            Part::Lanes(vector, lanes) => {
                let (mut whole, count) = (self.b.load(vector, pointer, untagged), self.b.type_of(value).lanes);
                for index in 0..count.max(1) {
                    let (from, to) =
                        (self.b.int(Ty::I32, index.into()), self.b.int(Ty::I32, lane_at(lanes, index.into()).into()));
                    let element = if count == 0 { value } else { self.b.extract(value, from) };
                    whole = self.b.insert(whole, to, element);
                }
                self.b.store(pointer, whole, untagged);
            }
        }
        value
    }

    fn field_mask(&mut self, unit: Ty, bits: BitRange) -> Value {
        if bits.shift + bits.width < 128 {
            return self.b.int(unit, i128::MAX >> (127 - bits.width) << bits.shift);
        }
        let ones = self.b.int(unit, -1);
        let low = self.b.binary_with(Binary::ShiftRightUnsigned, ones, (unit.bits() - u32::from(bits.width)).into());
        self.b.binary_with(Binary::ShiftLeft, low, bits.shift.into())
    }

    /// The address of memory that holds a value.
    pub(super) fn in_memory(&mut self, value: RValue, ty: Type) -> Address {
        if let RValue::Memory(address) = value { address } else { self.copied(value, ty) }
    }

    /// The address of a new temporary that holds a value.
    pub(super) fn copied(&mut self, value: RValue, ty: Type) -> Address {
        let address = self.temporary(ty.unqualified());
        self.store(Place::plain(address, ty.unqualified()), value);
        address
    }

    pub(super) fn copy(&mut self, to: Address, from: Address, size: u64, volatile: bool) {
        if size > 0 {
            let size = self.size_value(size);
            let side = |address: Address| (address.pointer, Access { volatile, ..address.access() });
            self.b.effect(Op::Transfer(Box::new(Transfer {
                to: side(to),
                from: side(from),
                size,
                may_overlap: false,
            })));
        }
    }

    pub(super) fn fill(&mut self, to: Address, byte: u8, size: Value) {
        let from = (self.b.int(Ty::I8, byte.into()), Access::default());
        self.b.effect(Op::Transfer(Box::new(Transfer {
            to: (to.pointer, to.access()),
            from,
            size,
            may_overlap: false,
        })));
    }

    pub(super) fn zero(&mut self, to: Address, size: u64) {
        let size = self.size_value(size);
        self.fill(to, 0, size);
    }
}
