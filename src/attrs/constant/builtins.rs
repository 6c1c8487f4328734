//! The values of builtins whose operands are constant.

use std::cmp::Ordering;

use super::{Base, Float, Value, wrap};
use crate::attrs::builtins::{BitOp, Builtin, FloatOrder};
use crate::attrs::decls::Facts;
use crate::attrs::{Attributes, Meaning};
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};

impl Attributes<'_> {
    pub(super) fn builtin_value(&self, call: ExprId, callee: ExprId, arguments: &[ExprId]) -> Option<Value> {
        let Meaning::Builtin(builtin) = self.meaning_of(call) else { return self.library_value(callee, arguments) };
        let ty = self.type_of(call);
        let value = |index: usize| self.converted_value_of(*arguments.get(index)?);
        let float = |index| value(index)?.as_float();
        Some(match builtin {
            Builtin::Expect | Builtin::Identity => {
                arguments.iter().all(|&argument| !self.has_side_effects(argument)).then(|| value(0))??
            }
            Builtin::Bits(op) => {
                let range =
                    self.types.integer(self.converted_type_of(arguments[0])).filter(|(width, _)| *width <= 128)?;
                let second = if arguments.len() > 1 { Some(value(1)?.as_int()?) } else { None };
                Value::Int(wrap(bits_value(op, value(0)?.as_int()?, range.0, second)?, self.types.integer(ty)?))
            }
            Builtin::Infinity => Value::Float(Float::infinity(self.types.float_format(ty)?)),
            Builtin::Nan { signaling } => {
                let payload = match std::str::from_utf8(self.string_of(arguments[0])?).ok()? {
                    "" => None,
                    digits if digits.starts_with("0x") || digits.starts_with("0X") => {
                        Some(u128::from_str_radix(&digits[2..], 16).ok()?)
                    }
                    digits => Some(u128::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }).ok()?),
                };
                Value::Float(Float::nan(self.types.float_format(ty)?, payload, signaling))
            }
            Builtin::IsClass(mask) => (float(0)?.class() & u32::from(mask) != 0).into(),
            Builtin::IsAnyClass => (i128::from(float(0)?.class()) & value(1)?.as_int()? != 0).into(),
            Builtin::InfinitySign => {
                Value::Int(i128::from(float(0)?.class() == 0x200) - i128::from(float(0)?.class() == 0x4))
            }
            Builtin::SignBit => float(0)?.is_negative().into(),
            Builtin::Classify => value(
                [0x3, 0x204, 0x108, 0x90, 0x60]
                    .iter()
                    .position(|mask| float(5).is_some_and(|value| value.class() & mask != 0))?,
            )?,
            Builtin::Order(order) => match (order, float(0)?.compare(float(1)?)) {
                (FloatOrder::Unordered, ordering) => ordering.is_none(),
                (FloatOrder::Less | FloatOrder::LessEqual | FloatOrder::LessGreater, Some(Ordering::Less)) => true,
                (FloatOrder::Greater | FloatOrder::GreaterEqual | FloatOrder::LessGreater, Some(Ordering::Greater)) => {
                    true
                }
                (order, ordering) => {
                    ordering == Some(Ordering::Equal)
                        && matches!(order, FloatOrder::LessEqual | FloatOrder::GreaterEqual)
                }
            }
            .into(),
            Builtin::Complex => Value::Parts([value(0)?, value(1)?].into()),
            Builtin::BitCast if !self.types.is_variably_modified(ty) => {
                self.reinterpret(&value(1)?, self.converted_type_of(arguments[1]), ty)?
            }
            Builtin::AddressOf => self.address_of(arguments[0])?,
            Builtin::ObjectSize { .. } => {
                Value::Int(self.known_object_size(arguments[0], self.int_value_of(arguments[1])? & 1 == 1)?.into())
            }
            Builtin::LockFree { always } => {
                let size = value(0)?.as_int()? as u64;
                let is_aligned = |&pointer: &ExprId| {
                    let typed = self
                        .types
                        .pointee_of(self.converted_type_of(pointer))
                        .is_some_and(|pointee| self.types.align_of(pointee) >= size);
                    typed || self.truth_of(pointer) == Some(false)
                };
                let lock_free = size.is_power_of_two()
                    && size <= self.target.max_atomic_size
                    && arguments.get(1).is_none_or(is_aligned);
                (lock_free || always).then_some(lock_free)?.into()
            }
            _ => return None,
        })
    }

    /// The bytes from a pointer to the end of its object, or of the member array that it names.
    fn known_object_size(&self, pointer: ExprId, closest: bool) -> Option<u64> {
        let pointer = self.unwrapped(pointer);
        let lvalue = match self.ast[pointer].kind {
            _ if self.types.is_array(self.type_of(pointer)) => self.unwrapped(pointer),
            ExprKind::Unary(UnaryOp::Address, operand) => self.unwrapped(operand),
            ExprKind::Cast(_, operand) if self.types.is_pointer(self.type_of(pointer)) => {
                return self.known_object_size(operand, closest);
            }
            _ => return None,
        };
        if closest && let Some(size) = self.rest_of_member(lvalue) {
            return Some(size);
        }
        let (whole, offset) = match self.designated(lvalue)? {
            Value::Address(Base::Decl(decl), offset) => (self.decls[decl].ty, offset),
            Value::Address(Base::Literal(literal), offset) => (self.type_of(literal), offset),
            _ => return None,
        };
        let is_flexible =
            self.types.record_of(whole).is_some_and(|record| self.types.records[record].has_flexible_member);
        (self.types.is_complete(whole) && !self.types.has_variable_size(whole) && !is_flexible)
            .then(|| self.types.size_of(whole).saturating_sub(offset as u64))
    }

    /// The bytes from a pointer that names a member array, or one of its elements, to that array's end.
    pub fn rest_of_member_array(&self, pointer: ExprId) -> Option<u64> {
        let pointer = self.unwrapped(pointer);
        let lvalue = match self.ast[pointer].kind {
            _ if self.types.is_array(self.type_of(pointer)) => pointer,
            ExprKind::Unary(UnaryOp::Address, element) => {
                Some(self.unwrapped(element)).filter(|&it| matches!(self.ast[it].kind, ExprKind::Index(..)))?
            }
            ExprKind::Cast(_, operand) => {
                // A pointer to the first member converts to one to the whole structure (C23 6.7.3.2).
                let pointee = self.types.pointee_of(self.type_of(pointer))?;
                return self.rest_of_member_array(operand).filter(|_| self.types.record_of(pointee).is_none());
            }
            _ => return None,
        };
        // An empty array marks a place among the members, and a union's member shares its place with others.
        let is_in_union = match self.meaning_of(lvalue) {
            Meaning::Field(field) => self.types.records[self.types.fields[field].record].is_union,
            _ => false,
        };
        self.rest_of_member(lvalue).filter(|&size| size > 0 && !is_in_union)
    }

    /// The bytes from a member, or from an element of a member array, to that member's end.
    fn rest_of_member(&self, lvalue: ExprId) -> Option<u64> {
        let (member, passed) = match self.ast[lvalue].kind {
            ExprKind::Index(array, index) if self.types.is_array(self.type_of(array)) => {
                (self.unwrapped(array), u64::try_from(self.int_value_of(index)?).ok()?)
            }
            _ => (lvalue, 0),
        };
        let Meaning::Field(field) = self.meaning_of(member) else { return None };
        let ty = self.types.fields[field].ty;
        (!self.may_be_larger(field)).then(|| {
            self.types.size_of(ty).saturating_sub(passed.saturating_mul(self.types.size_of(self.type_of(lvalue))))
        })
    }

    fn library_value(&self, callee: ExprId, arguments: &[ExprId]) -> Option<Value> {
        let decl = &self.decls[self.decl_of(callee)?];
        if !decl.facts.contains(Facts::LIBRARY) || decl.body.is_some() {
            return None;
        }
        let value = |index: usize| self.converted_value_of(*arguments.get(index)?);
        let count = |index| usize::try_from(value(index)?.as_int()?).ok();
        let bytes = |index| match value(index)? {
            Value::Address(Base::Literal(literal), offset) => {
                self.string_of(literal)?.get(usize::try_from(offset).ok()?..)
            }
            _ => None,
        };
        let string = |index| bytes(index)?.split(|&byte| byte == 0).next();
        let name = self.names.text(decl.name);
        Some(match name.strip_prefix("__builtin_").unwrap_or(&name) {
            "strlen" => Value::Int(string(0)?.len() as i128),
            "strcmp" => Value::Int(string(0)?.cmp(string(1)?) as i128),
            "strncmp" => Value::Int(string(0)?.iter().take(count(2)?).cmp(string(1)?.iter().take(count(2)?)) as i128),
            "memcmp" => Value::Int(bytes(0)?.get(..count(2)?)?.cmp(bytes(1)?.get(..count(2)?)?) as i128),
            "strchr" => {
                let wanted = value(1)?.as_int()? as u8;
                let found = string(0)?.iter().chain(&[0]).position(|&byte| byte == wanted);
                found.map_or(Some(Value::Int(0)), |distance| self.displaced(value(0)?, distance as i64))?
            }
            function @ ("fmax" | "fmaxf" | "fmaxl" | "fmin" | "fminf" | "fminl") => {
                // Zeros and NaNs are left to the library.
                let order = value(0)?.as_float()?.compare(value(1)?.as_float()?).filter(|order| order.is_ne())?;
                value(usize::from(order.is_lt() == function.starts_with("fmax")))?
            }
            "abs" | "labs" | "llabs" => {
                Value::Int(wrap(value(0)?.as_int()?.abs(), self.types.integer(self.converted_type_of(arguments[0]))?))
            }
            "fabs" | "fabsf" | "fabsl" | "fabsf128" => Value::Float(value(0)?.as_float()?.with_sign(false)),
            "copysign" | "copysignf" | "copysignl" | "copysignf128" => {
                Value::Float(value(0)?.as_float()?.with_sign(value(1)?.as_float()?.is_negative()))
            }
            _ => return None,
        })
    }
}

/// `second` is a rotation's count, or the result for zero.
fn bits_value(op: BitOp, value: i128, width: u32, second: Option<i128>) -> Option<i128> {
    let bits = wrap(value, (width, false)) as u128;
    let spare = 128 - width;
    let rotated_left = |count: u32| (bits << count | bits.checked_shr(width - count).unwrap_or(0)) as i128;
    Some(match op {
        BitOp::LeadingZeros | BitOp::TrailingZeros if bits == 0 => second?,
        BitOp::LeadingZeros => (bits.leading_zeros() - spare).into(),
        BitOp::TrailingZeros => bits.trailing_zeros().into(),
        BitOp::RedundantSignBits => (wrap(value ^ (value >> 127), (width, false)).leading_zeros() - spare - 1).into(),
        BitOp::FirstSet => {
            if bits == 0 {
                0
            } else {
                (bits.trailing_zeros() + 1).into()
            }
        }
        BitOp::Population => bits.count_ones().into(),
        BitOp::Parity => (bits.count_ones() & 1).into(),
        BitOp::SwapBytes => (bits.swap_bytes() >> spare) as i128,
        BitOp::Reverse => (bits.reverse_bits() >> spare) as i128,
        BitOp::RotateLeft => rotated_left(second?.rem_euclid(width.into()) as u32),
        BitOp::RotateRight => rotated_left((-second?).rem_euclid(width.into()) as u32),
    })
}
