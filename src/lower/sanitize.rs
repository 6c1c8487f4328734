//! Run-time checks for undefined behaviour, reported through the runtime of LLVM's UndefinedBehaviorSanitizer.

use super::own_options::checks_left_out;
use super::places::{Part, Place};
use super::{Lowerer, RValue};
use crate::attrs::constant::{self, Float};
use crate::attrs::decls::DeclId;
use crate::attrs::properties::Flags;
use crate::attrs::types::{Length, Signature, Type, TypeKind};
use crate::ir::{Access, Binary, Chunk, GlobalId, Op, Relation, Traits, Ty, Value};
use crate::syntax::ast::{BinaryOp, ExprId};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Checks: u32 {
        const SIGNED_OVERFLOW = 1;
        const DIVISION_BY_ZERO = 1 << 1;
        const SHIFT_BASE = 1 << 2;
        const SHIFT_EXPONENT = 1 << 3;
        const NULL = 1 << 4;
        const ALIGNMENT = 1 << 5;
        const BOUNDS = 1 << 6;
        const BOOL = 1 << 7;
        const UNREACHABLE = 1 << 8;
        const ARRAY_LENGTH = 1 << 9;
        const FLOAT_CAST = 1 << 10;
        const BUILTIN = 1 << 11;
        const POINTER_OVERFLOW = 1 << 12;
        const NONNULL_ARGUMENT = 1 << 13;
        const NONNULL_RESULT = 1 << 14;
    }
}

impl Checks {
    /// The checks that a name in `-fsanitize=` stands for.
    pub fn named(name: &str) -> Option<Checks> {
        Some(match name {
            "undefined" => Checks::all(),
            "signed-integer-overflow" => Checks::SIGNED_OVERFLOW,
            "integer-divide-by-zero" => Checks::DIVISION_BY_ZERO,
            "shift" => Checks::SHIFT_BASE | Checks::SHIFT_EXPONENT,
            "shift-base" => Checks::SHIFT_BASE,
            "shift-exponent" => Checks::SHIFT_EXPONENT,
            "null" => Checks::NULL,
            "alignment" => Checks::ALIGNMENT,
            "bounds" | "array-bounds" => Checks::BOUNDS,
            "bool" => Checks::BOOL,
            "unreachable" => Checks::UNREACHABLE,
            "vla-bound" => Checks::ARRAY_LENGTH,
            "float-cast-overflow" => Checks::FLOAT_CAST,
            "builtin" => Checks::BUILTIN,
            "pointer-overflow" => Checks::POINTER_OVERFLOW,
            "nonnull-attribute" => Checks::NONNULL_ARGUMENT,
            "returns-nonnull-attribute" => Checks::NONNULL_RESULT,
            // These check nothing in C.
            "enum" | "return" | "vptr" => Checks::empty(),
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Sanitizers {
    pub checks: Checks,
    /// The checks after whose report the program goes on.
    pub recover: Checks,
    /// The checks that trap instead of reporting.
    pub trap: Checks,
}

/// What the runtime is told of a failure: its routine, the types and bytes in its static data, and the values.
struct Report<'r> {
    handler: &'r str,
    types: &'r [Type],
    bytes: &'r [u8],
    values: &'r [Value],
}

impl Lowerer<'_> {
    #[inline]
    pub(super) fn checks(&self, checks: Checks) -> bool {
        let asked = self.options.sanitize.checks & checks;
        let is_left_out = |decl| checks_left_out(&self.attrs.decls[decl]).contains(asked);
        !asked.is_empty() && !self.frame.decl.is_some_and(is_left_out)
    }

    fn fail_if(&mut self, check: Checks, is_faulty: Value, report: Report) {
        let (failed, fine, sanitize) = (self.b.new_block(), self.b.new_block(), self.options.sanitize);
        self.b.branch(is_faulty, failed, fine);
        self.b.start(failed);
        let goes_on =
            sanitize.recover.contains(check) && !sanitize.trap.contains(check) && check != Checks::UNREACHABLE;
        if sanitize.trap.contains(check) {
            self.b.intrinsic_all("llvm.trap", &[], &[]);
        } else {
            let mut values = vec![RValue::One(Value::Global(self.report_data(&report)))];
            values.extend(report.values.iter().map(|&value| RValue::One(self.value_handle(value))));
            let name = format!(
                "__ubsan_handle_{}{}",
                report.handler,
                if goes_on || check == Checks::UNREACHABLE { "" } else { "_abort" }
            );
            self.call_runtime(
                &name,
                &Signature::prototype(Type::VOID, vec![Type::VOID_POINTER; values.len()], false),
                &values,
                Traits::COLD,
            );
        }
        if !goes_on {
            self.b.effect(Op::Unreachable);
        }
        self.b.start(fine);
    }

    /// A value's bits if they fit a pointer, else the address of a copy.
    fn value_handle(&mut self, value: Value) -> Value {
        let ty = self.b.type_of(value);
        if ty.bits() > self.address_type().bits() {
            let copy = self.b.slot(None, u64::from(ty.bits()).next_multiple_of(128) / 8, 16);
            self.b.store(copy, value, Access::aligned(16));
            return copy;
        }
        let bits = if ty.is_float() { self.b.reinterpret(value, ty.as_int()) } else { value };
        self.b.convert(bits, Ty::POINTER, false)
    }

    fn encoded(&self, value: u32, ty: Type) -> Vec<u8> {
        let mut bytes = vec![0; self.types.size_of(ty) as usize];
        self.attrs.encode(&constant::Value::Int(value.into()), ty, &mut bytes);
        bytes
    }

    fn shared_bytes(&mut self, bytes: Vec<u8>) -> GlobalId {
        self.report_texts.get(&bytes).copied().unwrap_or_else(|| {
            let global = self.anonymous_data(
                ".check.text".into(),
                bytes.len() as u64,
                2,
                vec![(0, Chunk::Bytes(bytes.clone()))],
                true,
            );
            *self.report_texts.entry(bytes).or_insert(global)
        })
    }

    /// The runtime writes to this, so as to report each place once.
    fn report_data(&mut self, report: &Report) -> GlobalId {
        let (position, word) = (self.sources.position(self.b.loc), self.attrs.target.pointer_size);
        let path = crate::source::remap_path(position.path, &self.options.prefix_map);
        let file = self.shared_bytes([path.as_os_str().as_encoded_bytes(), &[0]].concat());
        let place = [position.line, position.column].map(|number| self.encoded(number, Type::INT)).concat();
        let (mut contents, mut end) = (vec![(0, Chunk::Address(file, 0)), (word, Chunk::Bytes(place))], word + 8);
        for &ty in report.types {
            let bits = self.types.size_of(ty.unqualified()) as u32 * 8;
            let (kind, detail) = match () {
                () if self.types.is_integer(ty) && bits.is_power_of_two() && bits <= 128 => {
                    (0, bits.ilog2() << 1 | u32::from(self.types.is_signed(ty)))
                }
                () if self.types.is_floating(ty) => (1, bits),
                () => (0xffff, 0),
            };
            let head =
                [kind, detail].map(|number| self.encoded(number, Type::int(crate::target::IntKind::Short))).concat();
            let descriptor =
                self.shared_bytes([&head, self.types.quoted(ty, self.attrs.names).as_bytes(), &[0]].concat());
            contents.push((end, Chunk::Address(descriptor, 0)));
            end += word;
        }
        contents.push((end, Chunk::Bytes(report.bytes.into())));
        let size = end + (report.bytes.len() as u64).max(1).next_multiple_of(word);
        self.anonymous_data(".check".into(), size, word, contents, false)
    }

    fn compare_with(&mut self, relation: Relation, signed: bool, value: Value, constant: i128) -> Value {
        let constant = self.b.int(self.b.type_of(value), constant);
        self.b.compare(relation, signed, value, constant)
    }

    pub(super) fn checked_overflow(&mut self, op: BinaryOp, a: Value, b: Value, ty: Type) -> Value {
        let (result, overflowed) = self.overflowing(op, true, a, b);
        let handler = match op {
            BinaryOp::Add => "add_overflow",
            BinaryOp::Subtract => "sub_overflow",
            _ => "mul_overflow",
        };
        self.fail_if(
            Checks::SIGNED_OVERFLOW,
            overflowed,
            Report { handler, types: &[ty], bytes: &[], values: &[a, b] },
        );
        result
    }

    /// Checks an integer division or shift, whose right operand has type `right`.
    pub(super) fn check_operands(&mut self, op: BinaryOp, [a, b]: [Value; 2], [ty, right]: [Type; 2]) {
        let machine = self.b.type_of(a);
        if !machine.is_int() || machine.is_vector() || machine.bits() > 128 {
            return;
        }
        let (width, can_overflow) =
            (i128::from(machine.bits()), self.types.is_signed(ty) && !self.attrs.dialect.wrapping_integers);
        let (values, types) = (&[a, b], &[ty, right]);
        let report = || Report {
            handler: if op.is_shift() { "shift_out_of_bounds" } else { "divrem_overflow" },
            types,
            bytes: &[],
            values,
        };
        let divides = matches!(op, BinaryOp::Divide | BinaryOp::Remainder);
        if divides && self.checks(Checks::DIVISION_BY_ZERO) {
            let is_zero = self.compare_with(Relation::EQUAL, false, b, 0);
            self.fail_if(Checks::DIVISION_BY_ZERO, is_zero, report());
        }
        if divides && can_overflow && self.checks(Checks::SIGNED_OVERFLOW) {
            let (is_least, is_minus_one) = (
                self.compare_with(Relation::EQUAL, false, a, -1 << (width - 1)),
                self.compare_with(Relation::EQUAL, false, b, -1),
            );
            let overflows = self.b.binary(Binary::And, is_least, is_minus_one);
            self.fail_if(Checks::SIGNED_OVERFLOW, overflows, report());
        }
        if op.is_shift() && self.checks(Checks::SHIFT_BASE | Checks::SHIFT_EXPONENT) {
            let is_too_far = self.compare_with(Relation::GREATER, false, b, width - 1);
            if self.checks(Checks::SHIFT_EXPONENT) {
                self.fail_if(Checks::SHIFT_EXPONENT, is_too_far, report());
            }
            if op == BinaryOp::ShiftLeft && can_overflow && self.checks(Checks::SHIFT_BASE) {
                let (top, count, no) =
                    (self.b.int(machine, width - 1), self.b.convert(b, machine, false), self.b.int(Ty::BOOL, 0));
                let kept = self.b.binary(Binary::Subtract, top, count);
                let lost = self.b.binary(Binary::ShiftRightUnsigned, a, kept);
                let loses_bits = self.b.is_nonzero(lost);
                let overflows = self.b.select(is_too_far, no, loses_bits);
                self.fail_if(Checks::SHIFT_BASE, overflows, report());
            }
        }
    }

    /// Checks a pointer that is about to be read or written through.
    pub(super) fn check_access(&mut self, place: Place, is_store: bool) {
        let (pointer @ Value::Temp(_), Part::Whole) = (place.address.pointer, place.part) else { return };
        if self.checks(Checks::NULL | Checks::ALIGNMENT) && self.b.loc.is_known() {
            self.check_pointer(
                pointer,
                place.ty,
                place.address.align.min(self.types.align_of(place.ty)),
                is_store.into(),
            );
        }
    }

    /// `usage` is the runtime's number for a load (0), a store (1) or access to a member (3).
    pub(super) fn check_pointer(&mut self, pointer: Value, ty: Type, align: u64, usage: u8) {
        let (types, bytes, values) = (&[ty], &[align.ilog2() as u8, usage], &[pointer]);
        let report = || Report { handler: "type_mismatch_v1", types, bytes, values };
        if self.checks(Checks::NULL) {
            let is_null = self.b.compare(Relation::EQUAL, false, pointer, Value::Null);
            self.fail_if(Checks::NULL, is_null, report());
        }
        if self.checks(Checks::ALIGNMENT) && align > 1 {
            let address = self.b.convert(pointer, self.address_type(), false);
            let excess = self.b.binary_with(Binary::And, address, (align - 1).into());
            let is_misaligned = self.b.is_nonzero(excess);
            self.fail_if(Checks::ALIGNMENT, is_misaligned, report());
        }
    }

    /// A last member may stand for more than it declares, and the address just past the end may be taken.
    pub(super) fn check_subscript(&mut self, array: ExprId, index: Value, is_accessed: bool) {
        let ty = self.attrs.type_of(array);
        let is_trailing = matches!(self.attrs.meaning_of(self.attrs.unwrapped(array)), crate::attrs::Meaning::Field(field) if self.types.is_trailing(field));
        let length = match self.types.kind(ty) {
            TypeKind::Array(_, length @ (Length::Known(_) | Length::Variable(_))) if !is_trailing => {
                Some(self.length_value(length))
            }
            _ => self.element_count(array),
        };
        if let Some(length) = length {
            let is_outside = self.b.compare(
                if is_accessed { Relation::GREATER | Relation::EQUAL } else { Relation::GREATER },
                false,
                index,
                length,
            );
            self.fail_if(
                Checks::BOUNDS,
                is_outside,
                Report {
                    handler: "out_of_bounds",
                    types: &[ty, self.types.difference_type()],
                    bytes: &[],
                    values: &[index],
                },
            );
        }
    }

    /// Checks that `index` steps of `scale` bytes neither wrap around the address space nor lead from or to null.
    pub(super) fn check_offset(&mut self, base: Value, index: Value, scale: u64) {
        let word = self.address_type();
        let start = self.b.convert(base, word, false);
        let index = self.b.convert(index, word, true);
        let scale = self.b.int(word, scale.into());
        let (bytes, is_too_far) = self.overflowing(BinaryOp::Multiply, true, index, scale);
        let end = self.b.binary(Binary::Add, start, bytes);

        let is_backward = self.compare_with(Relation::LESS, true, bytes, 0);
        let is_lower = self.b.compare(Relation::LESS, false, end, start);
        let wraps = self.b.binary(Binary::Xor, is_backward, is_lower);
        let starts_at_null = self.compare_with(Relation::EQUAL, false, start, 0);
        let ends_at_null = self.compare_with(Relation::EQUAL, false, end, 0);
        let crosses_null = self.b.binary(Binary::Xor, starts_at_null, ends_at_null);
        let is_misplaced = self.b.binary(Binary::Or, wraps, crosses_null);
        let is_faulty = self.b.binary(Binary::Or, is_too_far, is_misplaced);
        let report = Report { handler: "pointer_overflow", types: &[], bytes: &[], values: &[start, end] };
        self.fail_if(Checks::POINTER_OVERFLOW, is_faulty, report);
    }

    /// A bit for each of a callee's parameters that is to be checked for null.
    pub(super) fn checked_parameters(&self, callee: DeclId) -> u64 {
        if !self.checks(Checks::NONNULL_ARGUMENT) {
            return 0;
        }
        self.attrs.decls[callee].properties.get(|details| &details.nonnull).copied().unwrap_or(0)
    }

    /// `values` are those of the named parameters.
    pub(super) fn check_arguments(&mut self, checked: u64, arguments: &[ExprId], values: &[(RValue, Type)]) {
        for (index, (&argument, &(value, ty))) in (0..u64::BITS).zip(arguments.iter().zip(values)) {
            if checked >> index & 1 == 0 || !self.types.is_pointer(ty) {
                continue;
            }
            self.b.loc = self.ast[argument].span.first;
            let is_null = self.b.compare(Relation::EQUAL, false, value.one(), Value::Null);
            // The attribute's own place is left unknown.
            let no_place = vec![0; self.attrs.target.pointer_size as usize + 8];
            let bytes = &[no_place, self.encoded(index + 1, Type::INT)].concat();
            let report = Report { handler: "nonnull_arg", types: &[], bytes, values: &[] };
            self.fail_if(Checks::NONNULL_ARGUMENT, is_null, report);
        }
    }

    pub(super) fn check_result(&mut self, value: Option<RValue>) {
        let (Some(RValue::One(pointer)), Some(function)) = (value, self.frame.decl) else { return };
        let function = &self.attrs.decls[function];
        if !function.has(Flags::RETURNS_NONNULL) || !self.types.is_pointer(self.frame.result) {
            return;
        }
        let is_null = self.b.compare(Relation::EQUAL, false, pointer, Value::Null);
        // The runtime takes the declaration's place as its data, and the statement's as a value.
        let report = Report { handler: "nonnull_return_v1", types: &[], bytes: &[], values: &[] };
        let values = &[Value::Global(self.report_data(&report))];
        let statement = std::mem::replace(&mut self.b.loc, function.loc);
        self.fail_if(Checks::NONNULL_RESULT, is_null, Report { values, ..report });
        self.b.loc = statement;
    }

    pub(super) fn check_bool(&mut self, byte: Value) {
        let is_invalid = self.compare_with(Relation::GREATER, false, byte, 1);
        self.fail_if(
            Checks::BOOL,
            is_invalid,
            Report { handler: "load_invalid_value", types: &[Type::BOOL], bytes: &[], values: &[byte] },
        );
    }

    pub(super) fn check_length(&mut self, length: Value) {
        let is_invalid = self.compare_with(Relation::LESS | Relation::EQUAL, true, length, 0);
        self.fail_if(
            Checks::ARRAY_LENGTH,
            is_invalid,
            Report {
                handler: "vla_bound_not_positive",
                types: &[self.types.difference_type()],
                bytes: &[],
                values: &[length],
            },
        );
    }

    pub(super) fn check_unreachable(&mut self) {
        let always = self.b.int(Ty::BOOL, 1);
        self.fail_if(
            Checks::UNREACHABLE,
            always,
            Report { handler: "builtin_unreachable", types: &[], bytes: &[], values: &[] },
        );
    }

    pub(super) fn check_zero_count(&mut self, value: Value, is_leading: bool) {
        let is_zero = self.compare_with(Relation::EQUAL, false, value, 0);
        self.fail_if(
            Checks::BUILTIN,
            is_zero,
            Report { handler: "invalid_builtin", types: &[], bytes: &[is_leading.into()], values: &[] },
        );
    }

    /// The integral part of a floating value must fit the integer type that it is converted to.
    pub(super) fn check_float_cast(&mut self, value: Value, from: Type, to: Type) {
        let (Some(format), Some((width @ ..=126, signed))) = (self.types.float_format(from), self.types.integer(to))
        else {
            return;
        };
        let (ty, past) = (self.b.type_of(value), 1i128 << (width - u32::from(signed)));
        let [least, past] = [if signed { -past } else { 0 }, past]
            .map(|bound| self.constant(&constant::Value::Float(Float::from_int(bound, true, format)), ty));
        let (distance, minus_one) = (
            self.b.binary(Binary::Subtract, value, least),
            self.constant(&constant::Value::Float(Float::from_int(-1, true, format)), ty),
        );
        let is_low = self.b.compare(Relation::LESS | Relation::EQUAL | Relation::UNORDERED, true, distance, minus_one);
        let is_high = self.b.compare(Relation::GREATER | Relation::EQUAL, true, value, past);
        let is_outside = self.b.binary(Binary::Or, is_low, is_high);
        self.fail_if(
            Checks::FLOAT_CAST,
            is_outside,
            Report { handler: "float_cast_overflow", types: &[from, to], bytes: &[], values: &[value] },
        );
    }
}
