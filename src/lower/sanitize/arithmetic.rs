//! The checks of arithmetic operators, and of the numbers that builtins and array types are given.

use super::report::{Field, Report, WIDEST_REPORTED};
use crate::attrs::types::Type;
use crate::ir::{Binary, Relation, Ty, Value};
use crate::lower::{Lowerer, RValue};
use crate::sanitizers::Checks;
use crate::syntax::ast::{BinaryOp, ExprId};

/// The runtime's numbers for the misuses of builtins.
const TRAILING_ZEROS_OF_ZERO: u8 = 0;
const LEADING_ZEROS_OF_ZERO: u8 = 1;
const FALSE_ASSUMPTION: u8 = 2;

impl Lowerer<'_> {
    /// The check, if there is one, for an operation at the current place that overflows the integer type `ty`.
    #[inline]
    pub(in crate::lower) fn overflow_check(&self, ty: Type) -> Option<Checks> {
        if !self.checks(Checks::OVERFLOW) {
            return None;
        }
        let check = if self.types.is_signed(ty) { Checks::SIGNED_OVERFLOW } else { Checks::UNSIGNED_OVERFLOW };
        (self.checks_type(check, ty) && !self.checking.contexts.may_overflow(self.b.loc)).then_some(check)
    }

    pub(in crate::lower) fn checked_overflow(
        &mut self,
        check: Checks,
        op: BinaryOp,
        [a, b]: [Value; 2],
        ty: Type,
    ) -> Value {
        let (result, overflowed) = self.overflowing(op, check == Checks::SIGNED_OVERFLOW, a, b);
        let handler = match op {
            BinaryOp::Add => "add_overflow",
            BinaryOp::Subtract => "sub_overflow",
            _ => "mul_overflow",
        };
        let values = &[a, b].map(|value| self.reported(value, ty));
        self.fail_if(check, overflowed, Report { handler, fields: &[Field::Type(ty)], values });
        result
    }

    /// The value of `-operand`, which is `expr` and has an integer type.
    pub(in crate::lower) fn checked_negation(&mut self, expr: ExprId, operand: ExprId) -> RValue {
        let value = self.scalar(operand);
        self.b.loc = self.ast[expr].span.first;
        RValue::One(self.negated_integer(value, self.attrs.type_of(expr)))
    }

    pub(in crate::lower) fn negated_integer(&mut self, value: Value, ty: Type) -> Value {
        let zero = self.b.zero(self.b.type_of(value));
        let Some(check) = self.overflow_check(ty) else { return self.arithmetic(BinaryOp::Subtract, zero, value, ty) };
        let (result, overflowed) = self.overflowing(BinaryOp::Subtract, check == Checks::SIGNED_OVERFLOW, zero, value);
        let values = &[self.reported(value, ty)];
        self.fail_if(check, overflowed, Report { handler: "negate_overflow", fields: &[Field::Type(ty)], values });
        result
    }

    /// Checks a division or a shift. The types are those of the result and of the right operand.
    pub(in crate::lower) fn check_operands(&mut self, op: BinaryOp, operands: [Value; 2], types: [Type; 2]) {
        let machine = operands.map(|operand| self.b.type_of(operand));
        if machine.iter().any(|ty| ty.is_vector() || ty.bits() > WIDEST_REPORTED) {
            return;
        }
        let (handler, faults, fields) = match op {
            BinaryOp::Divide | BinaryOp::Remainder => ("divrem_overflow", self.division_faults(operands, types[0]), 1),
            _ if op.is_shift() => ("shift_out_of_bounds", self.shift_faults(op, operands, types), 2),
            _ => return,
        };
        let values = &[0, 1].map(|index| self.reported(operands[index], types[index]));
        self.fail_if_any(&faults, Report { handler, fields: &types.map(Field::Type)[..fields], values });
    }

    fn division_faults(&mut self, [a, b]: [Value; 2], ty: Type) -> Vec<(Checks, Value)> {
        let machine = self.b.type_of(a);
        let divisor = self.b.function.int_value(b);
        let by_zero = if machine.is_float() { Checks::FLOAT_DIVISION_BY_ZERO } else { Checks::DIVISION_BY_ZERO };
        let mut faults = Vec::new();
        if self.checks(by_zero) && divisor.is_none_or(|divisor| divisor == 0) {
            faults.push((by_zero, self.is_zero(b)));
        }
        if self.types.is_signed(ty) && divisor.is_none_or(|divisor| divisor == -1) && self.overflow_check(ty).is_some()
        {
            let is_least = self.compare_with(Relation::EQUAL, false, a, -1 << (machine.bits() - 1));
            let is_minus_one = self.compare_with(Relation::EQUAL, false, b, -1);
            faults.push((Checks::SIGNED_OVERFLOW, self.b.binary(Binary::And, is_least, is_minus_one)));
        }
        faults
    }

    fn shift_faults(&mut self, op: BinaryOp, [a, b]: [Value; 2], [ty, right]: [Type; 2]) -> Vec<(Checks, Value)> {
        let machine = self.b.type_of(a);
        let top = i128::from(machine.bits() - 1);
        let is_signed = self.types.is_signed(ty);
        let of_base = if is_signed { Checks::SHIFT_BASE } else { Checks::UNSIGNED_SHIFT_BASE };
        let checks_base =
            op == BinaryOp::ShiftLeft && self.checks(of_base) && !(is_signed && self.attrs.dialect.wrapping_integers);
        let is_within = self.b.function.int_value(b).is_some_and(|count| (0..=top).contains(&count));
        let checks_count = self.checks(Checks::SHIFT_EXPONENT) && !is_within;
        if !checks_base && !checks_count {
            return Vec::new();
        }

        // A narrow `_BitInt` could not hold the width.
        let count_type = Ty::int(self.b.type_of(b).bits().max(u32::BITS));
        let count = self.b.convert(b, count_type, self.types.is_signed(right));
        let is_too_far = self.compare_with(Relation::GREATER, false, count, top);
        let mut faults = Vec::from_iter(checks_count.then_some((Checks::SHIFT_EXPONENT, is_too_far)));
        if checks_base {
            let top = self.b.int(machine, top);
            let count = self.b.convert(count, machine, false);
            let kept = self.b.binary(Binary::Subtract, top, count);
            let from_top_bit = self.b.binary(Binary::ShiftRightUnsigned, a, kept);
            // An unsigned value may reach the top bit.
            let loses_bits = self.compare_with(Relation::GREATER, false, from_top_bit, (!is_signed).into());
            let no = self.b.int(Ty::BOOL, 0);
            faults.push((of_base, self.b.select(is_too_far, no, loses_bits)));
        }
        faults
    }

    pub(in crate::lower) fn check_bool(&mut self, byte: Value) {
        let is_invalid = self.compare_with(Relation::GREATER, false, byte, 1);
        let report = Report { handler: "load_invalid_value", fields: &[Field::Type(Type::BOOL)], values: &[byte] };
        self.fail_if(Checks::BOOL, is_invalid, report);
    }

    /// The value of an array's length, which is judged in its own type.
    pub(in crate::lower) fn checked_length(&mut self, length: ExprId) -> RValue {
        let ty = self.attrs.type_of(length).unqualified();
        let value = self.unconverted(length);
        if self.checks(Checks::ARRAY_LENGTH) {
            let number = self.reported(value.one(), ty);
            let is_invalid = self.compare_with(Relation::LESS | Relation::EQUAL, self.types.is_signed(ty), number, 0);
            let report = Report { handler: "vla_bound_not_positive", fields: &[Field::Type(ty)], values: &[number] };
            self.b.loc = self.place_of_operator(length);
            self.fail_if(Checks::ARRAY_LENGTH, is_invalid, report);
        }
        self.convert(value, ty, self.attrs.converted_type_of(length))
    }

    pub(in crate::lower) fn check_zero_count(&mut self, value: Value, is_leading: bool) {
        self.check_builtin(value, if is_leading { LEADING_ZEROS_OF_ZERO } else { TRAILING_ZEROS_OF_ZERO });
    }

    pub(in crate::lower) fn check_assumption(&mut self, assumed: ExprId) {
        let holds = self.truth(assumed);
        self.b.loc = self.place_of_operator(assumed);
        self.check_builtin(holds, FALSE_ASSUMPTION);
    }

    fn check_builtin(&mut self, nonzero: Value, misuse: u8) {
        let is_zero = self.is_zero(nonzero);
        let report = Report { handler: "invalid_builtin", fields: &[Field::Byte(misuse)], values: &[] };
        self.fail_if(Checks::BUILTIN, is_zero, report);
    }
}
