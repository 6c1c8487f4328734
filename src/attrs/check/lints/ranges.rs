//! How many bits the value of an integer expression needs, judged by its form: `x & 0xff` needs eight.

use crate::attrs::check::Checker;
use crate::attrs::types::Type;
use crate::syntax::ast::BinaryOp::{self, *};
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};

/// Operators past this depth are not looked into, so that a long sum costs no more than a short one.
const DEEPEST: u32 = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Range {
    /// With the sign bit, if there is one.
    pub width: u32,
    pub signed: bool,
}

impl Range {
    pub const TRUTH: Range = Range { width: 1, signed: false };

    fn of_value(value: i128) -> Range {
        Range::with_magnitude(128 - if value < 0 { value.leading_ones() } else { value.leading_zeros() }, value < 0)
    }

    fn with_magnitude(bits: u32, signed: bool) -> Range {
        Range { width: bits + u32::from(signed), signed }
    }

    fn magnitude(self) -> u32 {
        self.width.saturating_sub(self.signed.into())
    }

    fn join(self, other: Range) -> Range {
        Range::with_magnitude(self.magnitude().max(other.magnitude()), self.signed || other.signed)
    }

    fn shifted_right(self, count: u32) -> Range {
        Range { width: self.width.saturating_sub(count).max(self.signed.into()), ..self }
    }

    /// The least and the greatest value, for a width of at most 64.
    pub fn bounds(self) -> (i128, i128) {
        (if self.signed { -1 << self.magnitude() } else { 0 }, (1 << self.magnitude()) - 1)
    }
}

/// What to assume of sums and products.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Carry {
    /// They are no wider than their operands, as `c + 1` is usually meant to be.
    Unlikely,
    Possible,
}

impl Checker<'_, '_> {
    pub(super) fn range_of_type(&self, ty: Type) -> Option<Range> {
        self.types.integer(ty).map(|(width, signed)| Range { width, signed })
    }

    /// The range of an expression, before its context converts it.
    pub(super) fn range_of(&self, expr: ExprId, carry: Carry) -> Option<Range> {
        self.range_within(expr, carry, DEEPEST)
    }

    fn range_within(&self, expr: ExprId, carry: Carry, room: u32) -> Option<Range> {
        let whole = self.range_of_type(self.type_of(expr))?;
        if let Some(value) = self.own_int_value(expr) {
            return Some(if value < 0 && !whole.signed { whole } else { Range::of_value(value) });
        }
        let Some(room) = room.checked_sub(1).filter(|&room| !self.is_settled(expr, room.min(6))) else {
            return Some(Range::TRUTH);
        };
        let converted = |operand| self.converted_range(operand, carry, room);
        let range = match self.form(expr) {
            ExprKind::Conditional(test, then, otherwise) => match (self.truth_of(test), then.expand()?) {
                (Some(truth), then) => converted(if truth { then } else { otherwise })?,
                (None, then) => converted(then)?.join(converted(otherwise)?),
            },
            ExprKind::Binary(Comma, _, value, _) | ExprKind::Assign(None, _, value, _) => converted(value)?,
            ExprKind::Binary(op, left, right, _)
            | ExprKind::Assign(Some(op @ (BitAnd | ShiftRight)), left, right, _) => {
                self.range_of_operation(op, [left, right], whole, carry, converted).unwrap_or(whole)
            }
            ExprKind::Unary(UnaryOp::Not, _) => Range::TRUTH,
            ExprKind::Unary(UnaryOp::Minus, operand) if whole.signed => {
                Range { width: converted(operand)?.width + 1, signed: true }
            }
            ExprKind::Unary(UnaryOp::Complement, operand) if whole.signed => {
                Range::with_magnitude(converted(operand)?.magnitude(), true)
            }
            ExprKind::Unary(UnaryOp::Minus | UnaryOp::Complement | UnaryOp::Plus, operand) => converted(operand)?,
            ExprKind::Prefix(_, operand) | ExprKind::Postfix(_, operand) => self.range_within(operand, carry, room)?,
            ExprKind::Assign(..) => whole,
            _ => {
                let width = self.bit_field_of(expr).and_then(|field| self.types.fields[field].width);
                Range { width: width.unwrap_or(whole.width), ..whole }
            }
        };
        Some(Range { width: range.width.min(whole.width), signed: range.signed && whole.signed })
    }

    fn converted_range(&self, expr: ExprId, carry: Carry, room: u32) -> Option<Range> {
        let after = self.range_of_type(self.converted_type_of(expr))?;
        if let Some(value) = self.int_value_of(expr).filter(|&value| value >= 0 || after.signed) {
            return Some(Range::of_value(value));
        }
        let is_unconverted = self.types.kind(self.type_of(expr)) == self.types.kind(self.converted_type_of(expr));
        Some(match self.range_within(expr, carry, room) {
            Some(before) if is_unconverted => before,
            Some(before) if before.width < after.width => Range { signed: before.signed && after.signed, ..before },
            _ => after,
        })
    }

    fn range_of_operation(
        &self,
        op: BinaryOp,
        [left, right]: [ExprId; 2],
        whole: Range,
        carry: Carry,
        range: impl Fn(ExprId) -> Option<Range>,
    ) -> Option<Range> {
        match op {
            _ if op.is_comparison() || matches!(op, And | Or) => return Some(Range::TRUTH),
            // `1 << n` is a mask, and nobody means it to be negative.
            ShiftLeft => return (self.numeral(left)?.0 == 1).then_some(Range { signed: false, ..whole }),
            _ => {}
        }
        let (one, other, constant) = (range(left)?, range(right)?, self.int_value_of(right));
        let (wider, signed) = (one.magnitude().max(other.magnitude()), one.signed || other.signed);
        Some(match op {
            ShiftRight => one.shifted_right(constant.map_or(0, |count| u32::try_from(count).unwrap_or(u32::MAX))),
            Divide if let Some(divisor) = constant => one.shifted_right(divisor.checked_ilog2().unwrap_or(u32::MAX)),
            Divide => Range { signed, ..one },
            Remainder => Range::with_magnitude(one.magnitude().min(other.magnitude()), one.signed),
            BitAnd => {
                let masks = [one, other].into_iter().filter(|range| !range.signed);
                masks.min_by_key(|mask| mask.width).unwrap_or(one.join(other))
            }
            Add if carry == Carry::Possible => Range::with_magnitude(wider + 1, signed),
            Subtract if carry == Carry::Possible => {
                Range::with_magnitude(wider + u32::from(signed), one.signed || other.width > 0)
            }
            Multiply if carry == Carry::Possible => {
                let both_negative = u32::from(one.signed && other.signed);
                Range::with_magnitude(one.magnitude() + other.magnitude() + both_negative, signed)
            }
            _ => one.join(other),
        })
    }
}
