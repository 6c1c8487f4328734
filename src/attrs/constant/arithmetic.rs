//! Conversions and operators on constant values. What is undefined, such as dividing by zero, has no value.

use std::cmp::Ordering;

use super::{Base, Float, Value};
use crate::attrs::Attributes;
use crate::attrs::properties::Flags;
use crate::attrs::types::{Type, TypeKind};
use crate::syntax::ast::{BinaryOp, UnaryOp};

/// Reduces `value` to a type's range.
#[inline]
pub fn wrap(value: i128, (width, signed): (u32, bool)) -> i128 {
    let spare = 128u32.saturating_sub(width);
    if signed { value << spare >> spare } else { ((value as u128) << spare >> spare) as i128 }
}

fn holds(op: BinaryOp, ordering: Option<Ordering>) -> bool {
    match op {
        BinaryOp::Less => ordering == Some(Ordering::Less),
        BinaryOp::Greater => ordering == Some(Ordering::Greater),
        BinaryOp::LessEqual => ordering.is_some_and(Ordering::is_le),
        BinaryOp::GreaterEqual => ordering.is_some_and(Ordering::is_ge),
        BinaryOp::Equal => ordering == Some(Ordering::Equal),
        _ => ordering != Some(Ordering::Equal),
    }
}

impl Attributes<'_> {
    /// Pointers count as unsigned integers.
    fn range_of(&self, ty: Type) -> (u32, bool) {
        self.types.integer(ty).unwrap_or((self.target.pointer_size as u32 * 8, false))
    }

    /// A type wider than 128 bits has constants only where `exact` shows that 128 bits hold them.
    fn in_range(&self, wrapped: i128, exact: Option<i128>, ty: Type) -> Option<Value> {
        match self.range_of(ty) {
            (129.., signed) => exact.filter(|&value| signed || value >= 0).map(Value::Int),
            range => Some(Value::Int(wrap(wrapped, range))),
        }
    }

    pub fn zero_of(&self, ty: Type) -> Value {
        match self.types.element_of(ty) {
            Some(element) => {
                Value::Parts(vec![self.zero_of(element); self.types.lanes_of(ty).unwrap_or(2) as usize].into())
            }
            None => self.types.float_format(ty).map_or(Value::Int(0), |format| Value::Float(Float::zero(format))),
        }
    }

    pub(super) fn truth(&self, value: &Value) -> Option<bool> {
        match value {
            Value::Int(value) => Some(*value != 0),
            Value::Float(value) => Some(!value.is_zero()),
            Value::Parts(parts) => parts.iter().try_fold(false, |any, part| Some(any || self.truth(part)?)),
            Value::Address(Base::Decl(decl), _) if self.decls[*decl].has(Flags::WEAK | Flags::WEAKREF) => None,
            Value::Address(..) => Some(true),
            Value::LabelDifference(..) => None,
        }
    }

    #[inline]
    pub fn convert(&self, value: Value, from: Type, to: Type) -> Option<Value> {
        if from.unqualified() == to.unqualified() { Some(value) } else { self.convert_between(value, from, to) }
    }

    fn convert_between(&self, value: Value, from: Type, to: Type) -> Option<Value> {
        let types = &self.types;
        let environment = &self.values.floats.environment;
        match (value, types.kind(types.underlying(to))) {
            (_, TypeKind::Error | TypeKind::Record(_)) => None,
            (_, TypeKind::Void) => Some(Value::Int(0)),
            (value, TypeKind::Bool) => self.truth(&value).map(Value::from),
            (value, TypeKind::Vector { element, lanes, swizzles: true }) if !types.is_vector(from) => {
                Some(Value::Parts(vec![self.convert(value, from, element)?; lanes as usize].into()))
            }
            (value, _) if types.is_vector(from) || types.is_vector(to) => self.reinterpret(&value, from, to),
            (Value::Parts(parts), TypeKind::Complex(part)) => {
                let source = types.element_of(from)?;
                parts
                    .iter()
                    .map(|value| self.convert(value.clone(), source, part))
                    .collect::<Option<_>>()
                    .map(Value::Parts)
            }
            (Value::Parts(parts), _) => self.convert(parts[0].clone(), types.element_of(from)?, to),
            (value, TypeKind::Complex(part)) => {
                Some(Value::Parts([self.convert(value, from, part)?, self.zero_of(part)].into()))
            }
            (Value::Int(value), TypeKind::Float(_)) => Some(Value::Float(Float::from_int_in(
                value,
                self.range_of(from).1,
                types.float_format(to)?,
                environment,
            ))),
            (Value::Float(value), TypeKind::Float(_)) => {
                Some(Value::Float(value.convert_in(types.float_format(to)?, environment)))
            }
            (_, TypeKind::Float(_)) => None,
            (Value::Float(value), _) => {
                let (width, signed) = self.range_of(to);
                let (value, fits) = value.to_int(width, signed);
                environment.involve_if(!fits);
                self.in_range(value, fits.then_some(value), to)
            }
            (Value::Int(value), _) => {
                self.in_range(value, Some(value).filter(|&value| value >= 0 || self.range_of(from).1), to)
            }
            (value @ Value::LabelDifference(..), _) => (types.size_of(to) <= self.target.pointer_size).then_some(value),
            (address, _) => (types.size_of(to) == self.target.pointer_size).then_some(address),
        }
    }

    /// The same bytes as another type of the same size.
    pub(super) fn reinterpret(&self, value: &Value, from: Type, to: Type) -> Option<Value> {
        let mut bytes = vec![0; self.types.size_of(from) as usize];
        self.encode(value, from, &mut bytes)?;
        self.decode(&bytes, to)
    }

    /// Writes the object representation of a numeric value to the start of `bytes`.
    pub fn encode(&self, value: &Value, ty: Type, bytes: &mut [u8]) -> Option<()> {
        let bytes = bytes.get_mut(..self.types.size_of(ty.unqualified()) as usize)?;
        let bits = match value {
            Value::Int(value) => *value,
            Value::Float(value) => value.bits as i128,
            Value::Parts(parts) => {
                let element = self.types.element_of(ty)?;
                let slots = bytes.chunks_mut(self.types.size_of(element) as usize);
                return parts.iter().zip(slots).try_for_each(|(part, slot)| self.encode(part, element, slot));
            }
            _ => return None,
        };
        bytes.iter_mut().enumerate().for_each(|(index, byte)| *byte = (bits >> (index * 8).min(127)) as u8);
        if self.target.big_endian {
            bytes.reverse();
        }
        Some(())
    }

    pub(super) fn decode(&self, bytes: &[u8], ty: Type) -> Option<Value> {
        let bytes = bytes.get(..self.types.size_of(ty.unqualified()) as usize)?;
        if let Some(element) = self.types.element_of(ty) {
            let slots =
                bytes.chunks(self.types.size_of(element) as usize).take(self.types.lanes_of(ty).unwrap_or(2) as usize);
            return slots.map(|slot| self.decode(slot, element)).collect::<Option<_>>().map(Value::Parts);
        }
        let append = |bits: u128, byte: &u8| bits << 8 | u128::from(*byte);
        let bits =
            if self.target.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) };
        match self.types.float_format(ty) {
            Some(format) => {
                Some(Value::Float(Float { format, bits: wrap(bits as i128, (format.bits(), false)) as u128 }))
            }
            None => self.in_range(bits as i128, None, ty),
        }
    }

    pub(super) fn apply_unary(&self, op: UnaryOp, value: Value, ty: Type) -> Option<Value> {
        match (op, value) {
            (UnaryOp::Real, Value::Parts(parts)) => Some(parts[0].clone()),
            (UnaryOp::Imaginary, Value::Parts(parts)) => Some(parts[1].clone()),
            (UnaryOp::Plus | UnaryOp::Real, value) => Some(value),
            (UnaryOp::Imaginary, _) => Some(self.zero_of(ty)),
            (UnaryOp::Complement, Value::Parts(parts)) if self.types.is_complex(ty) => Some(Value::Parts(
                [parts[0].clone(), self.apply_unary(UnaryOp::Minus, parts[1].clone(), self.types.element_of(ty)?)?]
                    .into(),
            )),
            (_, Value::Parts(parts)) => {
                let element = self.types.element_of(ty)?;
                parts
                    .iter()
                    .map(|part| self.apply_unary(op, part.clone(), element))
                    .collect::<Option<_>>()
                    .map(Value::Parts)
            }
            (UnaryOp::Minus, Value::Int(value)) => self.in_range(value.wrapping_neg(), value.checked_neg(), ty),
            (UnaryOp::Minus, Value::Float(value)) => Some(Value::Float(value.with_sign(!value.is_negative()))),
            (UnaryOp::Complement, Value::Int(value)) => self.in_range(!value, Some(!value), ty),
            _ => None,
        }
    }

    pub(super) fn apply_binary(
        &self,
        op: BinaryOp,
        (a, a_type): (Value, Type),
        (b, b_type): (Value, Type),
        ty: Type,
    ) -> Option<Value> {
        let types = &self.types;
        let step = |ty| {
            types
                .pointee_of(ty)
                .map_or(Some(1), |pointee| (!types.has_variable_size(pointee)).then(|| types.size_of(pointee) as i64))
        };
        match (a, b) {
            (a, b) if types.is_vector(ty) => self.lanewise(op, (a, a_type), (b, b_type), ty),
            (a, b) if types.is_complex(a_type) || types.is_complex(b_type) => {
                self.complex(op, a, b, types.element_of(a_type).unwrap_or(a_type))
            }
            (Value::Float(a), Value::Float(b)) if op.is_comparison() => {
                self.values.floats.environment.involve_if(a.compare(b).is_none());
                Some(holds(op, a.compare(b)).into())
            }
            (Value::Float(a), Value::Float(b)) => a.apply(op, b, &self.values.floats.environment).map(Value::Float),
            (Value::Int(a), Value::Int(b))
                if op.is_comparison() || !(types.is_pointer(a_type) || types.is_pointer(b_type)) =>
            {
                self.integers(op, a, b, a_type)
            }
            (Value::Address(one, a), Value::Address(other, b)) if op.is_comparison() => match one == other {
                true => Some(holds(op, Some(a.cmp(&b))).into()),
                false => (op.is_equality() && self.are_distinct((one, a), (other, b))).then(|| holds(op, None).into()),
            },
            (address, Value::Int(0)) | (Value::Int(0), address) if op.is_equality() => {
                self.truth(&address).map(|_| holds(op, None).into())
            }
            (Value::Address(Base::Label(one), 0), Value::Address(Base::Label(other), 0))
                if op == BinaryOp::Subtract && step(a_type) == Some(1) =>
            {
                Some(Value::LabelDifference(one, other))
            }
            (Value::Address(one, a), Value::Address(other, b)) if op == BinaryOp::Subtract && one == other => {
                self.in_range(a.wrapping_sub(b).checked_div(step(a_type)?)?.into(), None, ty)
            }
            (Value::Int(a), Value::Int(b)) if types.is_pointer(a_type) && types.is_pointer(b_type) => {
                self.in_range(((a - b) as i64).checked_div(step(a_type)?)?.into(), None, ty)
            }
            (Value::Int(count), start)
                if op == BinaryOp::Add && (types.is_pointer(b_type) || start.as_int().is_none()) =>
            {
                self.displaced(start, (count as i64).wrapping_mul(step(ty)?))
            }
            (start, Value::Int(count)) if matches!(op, BinaryOp::Add | BinaryOp::Subtract) => self.displaced(
                start,
                (count as i64).wrapping_mul(if op == BinaryOp::Add { step(ty)? } else { -step(ty)? }),
            ),
            _ => None,
        }
    }

    pub(super) fn displaced(&self, address: Value, bytes: i64) -> Option<Value> {
        match address {
            Value::Address(base, offset) => Some(Value::Address(base, offset.wrapping_add(bytes))),
            Value::Int(address) => self.in_range(address.wrapping_add(bytes.into()), None, Type::VOID_POINTER),
            _ => None,
        }
    }

    fn integers(&self, op: BinaryOp, a: i128, b: i128, ty: Type) -> Option<Value> {
        let (width, signed) = self.range_of(ty);
        let (unsigned_a, unsigned_b) = (a as u128, b as u128);
        let count = u32::try_from(b).ok().filter(|&count| count < width.min(128));
        let exactly = |value: i128| (value, Some(value));
        let (wrapped, exact) = match op {
            BinaryOp::Add => (a.wrapping_add(b), a.checked_add(b)),
            BinaryOp::Subtract => (a.wrapping_sub(b), a.checked_sub(b)),
            BinaryOp::Multiply => (a.wrapping_mul(b), a.checked_mul(b)),
            BinaryOp::Divide if signed => exactly(a.checked_div(b)?),
            BinaryOp::Divide => exactly(unsigned_a.checked_div(unsigned_b)? as i128),
            BinaryOp::Remainder if signed => exactly(a.checked_rem(b)?),
            BinaryOp::Remainder => exactly(unsigned_a.checked_rem(unsigned_b)? as i128),
            // Undefined, but common in macros whose other arm is the one meant. This is how clang folds it.
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight if count.is_none() && width <= 128 => {
                let reversed = if op == BinaryOp::ShiftLeft { BinaryOp::ShiftRight } else { BinaryOp::ShiftLeft };
                return self.integers(
                    if b < 0 { reversed } else { op },
                    a,
                    b.unsigned_abs().min((width - 1).into()) as i128,
                    ty,
                );
            }
            BinaryOp::ShiftLeft => {
                (a << count?, Some(a << count?).filter(|shifted| Some(a) == count.map(|count| shifted >> count)))
            }
            BinaryOp::ShiftRight => exactly(if signed { a >> count? } else { (unsigned_a >> count?) as i128 }),
            BinaryOp::BitAnd => exactly(a & b),
            BinaryOp::BitXor => exactly(a ^ b),
            BinaryOp::BitOr => exactly(a | b),
            _ if op.is_comparison() => {
                return Some(holds(op, Some(if signed { a.cmp(&b) } else { unsigned_a.cmp(&unsigned_b) })).into());
            }
            _ => return None,
        };
        self.in_range(wrapped, exact, ty)
    }

    fn lanewise(&self, op: BinaryOp, a: (Value, Type), b: (Value, Type), ty: Type) -> Option<Value> {
        let element = self.types.element_of(ty)?;
        let lane = |(value, ty): &(Value, Type), index: usize| match value {
            Value::Parts(parts) => (parts[index].clone(), self.types.element_of(*ty).unwrap_or(*ty)),
            scalar => (scalar.clone(), *ty),
        };
        let lanes = (0..self.types.lanes_of(ty)? as usize).map(|index| {
            let result = self.apply_binary(op, lane(&a, index), lane(&b, index), element)?;
            if op.is_comparison() { self.apply_unary(UnaryOp::Minus, result, element) } else { Some(result) }
        });
        lanes.collect::<Option<_>>().map(Value::Parts)
    }

    /// Either operand may be real. Products and quotients that involve infinities or could overflow on the way are
    /// computed as Annex G's routines would only in the cases below, and otherwise left to run time.
    fn complex(&self, op: BinaryOp, left: Value, right: Value, part: Type) -> Option<Value> {
        use BinaryOp::{Add, Divide, Multiply, Subtract};
        let split = |value: Value| match value {
            Value::Parts(parts) => (parts[0].clone(), Some(parts[1].clone())),
            real => (real, None),
        };
        let ((a, b), (c, d)) = (split(left), split(right));
        let apply = |op, x: &Value, y: &Value| self.apply_binary(op, (x.clone(), part), (y.clone(), part), part);
        let zero = self.zero_of(part);
        let parts = match (op, &b, &d) {
            (BinaryOp::Equal | BinaryOp::NotEqual, ..) => {
                let same = |x: &Value, y: &Value| self.truth(&apply(BinaryOp::Equal, x, y)?);
                return Some(
                    ((same(&a, &c)? && same(b.as_ref().unwrap_or(&zero), d.as_ref().unwrap_or(&zero))?)
                        == (op == BinaryOp::Equal))
                        .into(),
                );
            }
            (Add | Subtract, Some(b), Some(d)) => [apply(op, &a, &c)?, apply(op, b, d)?],
            (Add | Subtract, Some(kept), None) | (Add, None, Some(kept)) => [apply(op, &a, &c)?, kept.clone()],
            (Subtract, None, Some(d)) => [apply(op, &a, &c)?, self.apply_unary(UnaryOp::Minus, d.clone(), part)?],
            (Multiply | Divide, Some(b), None) => [apply(op, &a, &c)?, apply(op, b, &c)?],
            (Multiply, None, Some(d)) => [apply(op, &a, &c)?, apply(op, &a, d)?],
            (Multiply | Divide, b, Some(d)) => {
                let b = b.as_ref().unwrap_or(&zero);
                let is_ordinary =
                    |value: Value| value.as_float().is_none_or(|value| value.class() & 0x297 == 0).then_some(value);
                let products = |op, [w, x, y, z]: [&Value; 4]| {
                    is_ordinary(apply(op, &apply(Multiply, w, x)?, &apply(Multiply, y, z)?)?)
                };
                if op == Multiply {
                    [products(Subtract, [&a, &c, b, d])?, products(Add, [&a, d, b, &c])?]
                } else {
                    let norm = products(Add, [&c, &c, d, d]).filter(|norm| self.truth(norm) == Some(true))?;
                    [
                        apply(Divide, &products(Add, [&a, &c, b, d])?, &norm)?,
                        apply(Divide, &products(Subtract, [b, &c, &a, d])?, &norm)?,
                    ]
                }
            }
            _ => return None,
        };
        Some(Value::Parts(parts.into()))
    }
}
