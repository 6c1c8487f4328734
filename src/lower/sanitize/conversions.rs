//! The checks of conversions that change a value.

use super::contexts::Context;
use super::report::{Field, Report, WIDEST_REPORTED};
use crate::attrs::constant::{self, Float};
use crate::attrs::types::Type;
use crate::ir::{Binary, Relation, Value};
use crate::lower::places::{Part, Place};
use crate::lower::{Lowerer, RValue};
use crate::sanitizers::Checks;
use crate::source::Loc;
use crate::syntax::ast::{ExprId, ExprKind};
use crate::target::FloatFormat;

/// The runtime's numbers for what an implicit conversion does.
const UNSIGNED_TRUNCATION: u8 = 1;
const SIGNED_TRUNCATION: u8 = 2;
const SIGN_CHANGE: u8 = 3;
const TRUNCATION_OR_SIGN_CHANGE: u8 = 4;

/// An integer before and after an implicit conversion.
#[derive(Clone, Copy)]
struct Conversion {
    values: [Value; 2],
    types: [Type; 2],
    /// That of the bit-field that receives it, if such are checked.
    width: Option<u32>,
}

impl Lowerer<'_> {
    /// Where a fault in an expression's value is reported.
    pub(super) fn place_of_operator(&self, expr: ExprId) -> Loc {
        match self.ast[expr].kind {
            ExprKind::Binary(.., at) | ExprKind::Assign(.., at) => at,
            ExprKind::Member { .. } | ExprKind::Postfix(..) => self.ast[expr].span.last,
            _ => self.ast[expr].span.first,
        }
    }

    /// Converts an expression's value as its context takes it, with the checks that the context asks for.
    pub(in crate::lower) fn checked_conversion(&mut self, expr: ExprId, value: RValue) -> RValue {
        let types = [self.attrs.type_of(expr), self.attrs.converted_type_of(expr)];
        let context = self.checking.contexts.around(expr);
        let at = if let Some(Context::Cast { at }) = context { at } else { self.place_of_operator(expr) };
        self.checking_at(at, |this| {
            let converted = this.convert(value, types[0], types[1]);
            let (RValue::One(before), RValue::One(after)) = (value, converted) else { return converted };
            let mut conversion = Conversion { values: [before, after], types, width: None };
            match context {
                Some(Context::Unchecked | Context::Cast { .. }) => {}
                Some(Context::Nonnull { at }) => this.checking_at(at, |this| this.check_assigned(after, types[1])),
                Some(Context::Offset { array, is_subtracted, at }) => {
                    let index = if is_subtracted { this.negate(after) } else { after };
                    let is_lane = this.types.is_vector(this.attrs.type_of(array));
                    this.checking_at(at, |this| this.check_subscript(array, index, is_lane));
                }
                Some(Context::BitField { width, at }) if this.checks(Checks::BIT_FIELD_CONVERSION) => {
                    conversion.width = Some(width);
                    this.checking_at(at, |this| this.check_conversion(conversion));
                }
                Some(Context::BitField { .. }) | None => this.check_conversion(conversion),
            }
            converted
        })
    }

    /// Converts the result of a compound assignment or an increment to the type of its place.
    #[inline]
    pub(in crate::lower) fn converted_for(&mut self, place: Place, value: RValue, from: Type) -> RValue {
        let converted = self.convert(value, from, place.ty);
        if let (true, RValue::One(before), RValue::One(after)) =
            (self.checks(Checks::IMPLICIT_CONVERSION), value, converted)
        {
            let width = match place.part {
                Part::Bits(bits) if self.checks(Checks::BIT_FIELD_CONVERSION) => Some(bits.width.into()),
                _ => None,
            };
            self.check_conversion(Conversion { values: [before, after], types: [from, place.ty], width });
        }
        converted
    }

    fn check_conversion(&mut self, Conversion { values: [before, after], types: [from, to], width }: Conversion) {
        let Some([(from_bits, from_signed), (to_bits, to_signed)]) =
            self.types.integer(from).zip(self.types.integer(to)).map(<[_; 2]>::from)
        else {
            return;
        };
        let kept_bits = width.unwrap_or(to_bits);
        let holds_all = from_signed == to_signed && kept_bits >= from_bits || to_signed && kept_bits > from_bits;
        if holds_all || self.types.is_bool(to) || from_bits.max(to_bits) > WIDEST_REPORTED {
            return;
        }

        let is_unsigned = !from_signed && !to_signed;
        let (of_truncation, of_sign) = match width {
            Some(_) => (Checks::BIT_FIELD_CONVERSION, Checks::BIT_FIELD_CONVERSION),
            None if is_unsigned => (Checks::UNSIGNED_TRUNCATION, Checks::SIGN_CHANGE),
            None => (Checks::SIGNED_TRUNCATION, Checks::SIGN_CHANGE),
        };
        let checks_truncation = kept_bits < from_bits && self.checks_type(of_truncation, to);
        // A signed value that loses no bits as it is cut keeps its sign too.
        let is_sign_settled = is_unsigned || checks_truncation && from_signed;
        let checks_sign = !is_sign_settled && self.checks_type(of_sign, to);
        let kind = match (checks_truncation, checks_sign) {
            (false, false) => return,
            (true, false) if is_unsigned => UNSIGNED_TRUNCATION,
            (true, false) => SIGNED_TRUNCATION,
            (false, true) => SIGN_CHANGE,
            (true, true) => TRUNCATION_OR_SIGN_CHANGE,
        };

        let after = self.cut_to(after, kept_bits, to_signed);
        let mut faults = Vec::new();
        if checks_truncation {
            let restored = self.b.convert(after, self.b.type_of(before), to_signed);
            faults.push((of_truncation, self.b.compare(Relation::NOT_EQUAL, false, restored, before)));
        }
        if checks_sign {
            let was_negative = self.compare_with(Relation::LESS, from_signed, before, 0);
            let is_negative = self.compare_with(Relation::LESS, to_signed, after, 0);
            faults.push((of_sign, self.b.binary(Binary::Xor, was_negative, is_negative)));
        }
        let [from, to] = [from, to].map(Type::unqualified);
        let fields = &[Field::Type(from), Field::Type(to), Field::Byte(kind), Field::Int(width.unwrap_or(0))];
        let values = &[self.reported(before, from), self.reported(after, to)];
        self.fail_if_any(&faults, Report { handler: "implicit_conversion", fields, values });
    }

    /// What a bit-field of this width makes of a value.
    fn cut_to(&mut self, value: Value, width: u32, signed: bool) -> Value {
        let spare = self.b.type_of(value).bits() - width;
        if spare == 0 {
            return value;
        }
        let at_top = self.b.binary_with(Binary::ShiftLeft, value, spare.into());
        self.b.binary_with(if signed { Binary::ShiftRight } else { Binary::ShiftRightUnsigned }, at_top, spare.into())
    }

    /// The integral part of a floating value must fit the integer type that it is converted to.
    pub(in crate::lower) fn check_float_cast(&mut self, value: Value, from: Type, to: Type) {
        let Some((format, (width @ ..=WIDEST_REPORTED, signed))) =
            self.types.float_format(from).zip(self.types.integer(to))
        else {
            return;
        };
        let past = self.power_of_two(width - u32::from(signed), format);
        let least = if signed { self.negate(past) } else { self.b.zero(self.b.type_of(value)) };
        let minus_one = self.float_constant(-1, format);
        let distance = self.b.binary(Binary::Subtract, value, least);
        let is_low = self.b.compare(Relation::LESS | Relation::EQUAL | Relation::UNORDERED, true, distance, minus_one);
        let is_high = self.b.compare(Relation::GREATER | Relation::EQUAL, true, value, past);
        let is_outside = self.b.binary(Binary::Or, is_low, is_high);
        let fields = &[from, to].map(|ty| Field::Type(ty.unqualified()));
        self.fail_if(
            Checks::FLOAT_CAST,
            is_outside,
            Report { handler: "float_cast_overflow", fields, values: &[value] },
        );
    }

    fn power_of_two(&mut self, exponent: u32, format: FloatFormat) -> Value {
        if exponent < i128::BITS - 1 {
            return self.float_constant(1 << exponent, format);
        }
        let [one, other] = [exponent / 2, exponent.div_ceil(2)].map(|half| self.float_constant(1 << half, format));
        self.b.binary(Binary::Multiply, one, other)
    }

    fn float_constant(&mut self, value: i128, format: FloatFormat) -> Value {
        self.constant(&constant::Value::Float(Float::from_int(value, true, format)), crate::ir::Ty::float(format))
    }
}
