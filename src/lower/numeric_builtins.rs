//! Builtins that compute with integers, floating values and vectors.

use super::{Checks, Lowerer, RValue};
use crate::attrs::builtins::{BitOp, Builtin, Combine, ELEMENTWISE, FloatOrder};
use crate::attrs::types::Type;
use crate::ir::{Binary, Relation, Ty, Value};
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind};
use crate::target::Arch;

impl Lowerer<'_> {
    pub(super) fn numeric_builtin(&mut self, builtin: Builtin, arguments: &[ExprId], ty: Type) -> Value {
        let (ast, attrs, result) = (self.ast, self.attrs, self.value_type(ty));
        let type_at = |index: usize| attrs.converted_type_of(arguments[index]);
        match builtin {
            Builtin::Overflow(op) => return self.checked(op, arguments, result),
            Builtin::WithCarry(op) => return self.with_carry(op, arguments, ty),
            _ => {}
        }
        let is_operand = |&&argument: &&ExprId| !matches!(ast[argument].kind, ExprKind::Type(_) | ExprKind::String(_));
        let values: Vec<_> = arguments.iter().filter(is_operand).map(|&argument| self.scalar(argument)).collect();
        let value = match builtin {
            Builtin::Bits(op) if self.checks(Checks::BUILTIN) => {
                self.checking_at(ast[arguments[0]].span.first, |this| this.bit_operation(op, &values, result))
            }
            Builtin::Bits(op) => self.bit_operation(op, &values, result),
            Builtin::AlignDown | Builtin::AlignUp | Builtin::IsAligned => self.alignment(builtin, values[0], values[1]),
            Builtin::IsClass(mask) => self.is_class(values[0], mask.into()),
            Builtin::IsAnyClass => self.is_class(values[0], attrs.int_value_of(arguments[1]).unwrap_or(0)),
            Builtin::InfinitySign => {
                let [positive, negative] = [0x200, 0x4].map(|mask| {
                    let is_it = self.is_class(values[0], mask);
                    self.b.convert(is_it, result, false)
                });
                self.b.binary(Binary::Subtract, positive, negative)
            }
            Builtin::SignBit => {
                let mut bits = self.b.reinterpret(values[0], self.b.type_of(values[0]).as_int());
                if self.b.type_of(values[0]) == Ty::float(crate::target::FloatFormat::DoubleDouble) {
                    bits = self.b.convert(bits, Ty::I64, false);
                }
                let zero = self.b.zero(self.b.type_of(bits));
                self.b.compare(Relation::LESS, true, bits, zero)
            }
            Builtin::Classify => {
                [0x3, 0x204, 0x108, 0x90].into_iter().zip(&values).fold(values[4], |otherwise, (mask, &answer)| {
                    let is_it = self.is_class(values[5], mask);
                    self.b.select(is_it, answer, otherwise)
                })
            }
            Builtin::Order(order) => self.b.compare(relation(order), true, values[0], values[1]),
            Builtin::PowerInt => self.b.intrinsic("llvm.powi", &values, result),
            Builtin::Nan { .. } => {
                // The payload is not a number that could be read at translation, and so is left out.
                let nan = crate::attrs::constant::Float::nan(
                    self.types.float_format(ty).expect("it is floating"),
                    None,
                    false,
                );
                self.constant(&crate::attrs::constant::Value::Float(nan), result)
            }
            Builtin::Shuffle if values.len() == 2 => self.shuffle_by_mask(values[0], values[1]),
            Builtin::Shuffle => self.b.shuffle(
                values[0],
                values[1],
                arguments[2..].iter().map(|&lane| attrs.int_value_of(lane).unwrap_or(-1) as i32).collect(),
            ),
            Builtin::ConvertVector => return self.convert_scalar(values[0], type_at(0), ty),
            Builtin::Elementwise(index) => self.elementwise(index.into(), values, ty),
            Builtin::Reduce(op) => {
                let prefix = if result.is_float() {
                    'f'
                } else if self.types.is_signed(ty) {
                    's'
                } else {
                    'u'
                };
                let name = match op {
                    Combine::Min => format!("{prefix}min"),
                    Combine::Max => format!("{prefix}max"),
                    Combine::Multiply => "mul".into(),
                    _ => format!("{op:?}").to_lowercase(),
                };
                self.b.intrinsic(format!("llvm.vector.reduce.{name}"), &values, result)
            }
            _ => unreachable!("{builtin:?} is constant, or not numeric"),
        };
        self.b.convert(value, result, false)
    }

    fn is_class(&mut self, value: Value, mask: i128) -> Value {
        let mask = self.b.int(Ty::I32, mask);
        self.b.intrinsic("llvm.is.fpclass", &[value, mask], Ty::BOOL)
    }

    /// Counts zeros. With a fallback the count for zero is that; without one it is undefined, except
    /// where the processor's instruction gives the width and programs have come to rely on that.
    fn count_zeros(&mut self, name: String, value: Value, fallback: Option<Value>, result: Ty) -> Value {
        if fallback.is_none() && !result.is_vector() && self.checks(Checks::BUILTIN) {
            self.check_zero_count(value, name.ends_with("lz"));
        }
        let gives_width =
            matches!(self.attrs.target.arch, Arch::Arm | Arch::Aarch64 | Arch::Powerpc64le | Arch::Wasm32);
        let undefined_for_zero = self.b.int(Ty::BOOL, (!gives_width).into());
        let count = self.b.intrinsic(name, &[value, undefined_for_zero], self.b.type_of(value));
        let count = self.b.convert(count, result, false);
        fallback.map_or(count, |fallback| {
            let is_nonzero = self.b.is_nonzero(value);
            self.b.select(is_nonzero, count, fallback)
        })
    }

    fn bit_operation(&mut self, op: BitOp, values: &[Value], result: Ty) -> Value {
        let (value, ty) = (values[0], self.b.type_of(values[0]));
        match op {
            BitOp::LeadingZeros => self.count_zeros("llvm.ctlz".into(), value, values.get(1).copied(), result),
            BitOp::TrailingZeros => self.count_zeros("llvm.cttz".into(), value, values.get(1).copied(), result),
            BitOp::FirstSet => {
                let none = self.b.int(result, -1);
                let position = self.count_zeros("llvm.cttz".into(), value, Some(none), result);
                self.b.binary_with(Binary::Add, position, 1)
            }
            BitOp::RedundantSignBits => {
                let (sign, width) = (
                    self.b.binary_with(Binary::ShiftRight, value, (ty.bits() - 1).into()),
                    self.b.int(result, ty.bits().into()),
                );
                let magnitude = self.b.binary(Binary::Xor, value, sign);
                let count = self.count_zeros("llvm.ctlz".into(), magnitude, Some(width), result);
                self.b.binary_with(Binary::Subtract, count, 1)
            }
            BitOp::Population => self.b.intrinsic("llvm.ctpop", values, ty),
            BitOp::Parity => {
                let count = self.b.intrinsic("llvm.ctpop", values, ty);
                self.b.binary_with(Binary::And, count, 1)
            }
            BitOp::SwapBytes if ty.bits() == 8 => value,
            BitOp::SwapBytes => self.b.intrinsic("llvm.bswap", values, ty),
            BitOp::Reverse => self.b.intrinsic("llvm.bitreverse", values, ty),
            BitOp::RotateLeft => self.b.intrinsic("llvm.fshl", &[value, value, values[1]], ty),
            BitOp::RotateRight => self.b.intrinsic("llvm.fshr", &[value, value, values[1]], ty),
        }
    }

    /// Computes in a type that holds both operands and the result, stores, and tells whether the result was changed.
    fn checked(&mut self, op: BinaryOp, arguments: &[ExprId], flag: Ty) -> Value {
        let [a, b, pointer] = [0, 1, 2].map(|index| self.attrs.converted_type_of(arguments[index]));
        let values = [0, 1].map(|index| self.scalar(arguments[index]));
        let target = self.types.pointee_of(pointer).expect("the third argument is a pointer");
        let destination = self.dereference_as(arguments[2], target);
        let ranges = [a, b, target].map(|ty| self.types.integer(ty).expect("all three are integers"));
        let signed = ranges.iter().any(|(_, signed)| *signed);
        let wide = Ty::int(
            ranges.iter().map(|&(width, is_signed)| width + u32::from(signed && !is_signed)).max().unwrap_or(1),
        );
        let [a, b] = [0, 1].map(|index| self.b.convert(values[index], wide, ranges[index].1));
        let (exact, mut overflowed) = self.overflowing(op, signed, a, b);
        let result = self.b.convert(exact, self.value_type(target), false);
        if self.b.type_of(result) != wide {
            let back = self.b.convert(result, wide, ranges[2].1);
            let is_changed = self.b.compare(Relation::NOT_EQUAL, false, back, exact);
            overflowed = self.b.binary(Binary::Or, overflowed, is_changed);
        }
        self.store(destination, RValue::One(result));
        self.b.convert(overflowed, flag, false)
    }

    fn with_carry(&mut self, op: BinaryOp, arguments: &[ExprId], ty: Type) -> Value {
        let [a, b, carry_in] = [0, 1, 2].map(|index| self.scalar(arguments[index]));
        let destination = self.dereference_as(arguments[3], ty);
        let (partial, first) = self.overflowing(op, false, a, b);
        let (total, second) = self.overflowing(op, false, partial, carry_in);
        let carry = self.b.binary(Binary::Or, first, second);
        let carry = self.b.convert(carry, self.value_type(ty), false);
        self.store(destination, RValue::One(carry));
        total
    }

    fn alignment(&mut self, builtin: Builtin, value: Value, align: Value) -> Value {
        let is_pointer = self.b.type_of(value) == Ty::POINTER;
        let number = if is_pointer { self.b.convert(value, self.address_type(), false) } else { value };
        let align = self.b.convert(align, self.b.type_of(number), false);
        let low_bits = self.b.binary_with(Binary::Subtract, align, 1);
        let start = if builtin == Builtin::AlignUp { self.b.binary(Binary::Add, number, low_bits) } else { number };
        let mask = self.b.not(low_bits);
        let aligned = self.b.binary(Binary::And, start, mask);
        match builtin {
            Builtin::IsAligned => self.b.compare(Relation::EQUAL, false, aligned, number),
            _ if is_pointer => {
                let index = self.b.binary(Binary::Subtract, aligned, number);
                self.b.compute(Ty::POINTER, crate::ir::Op::Offset { base: value, index, scale: 1, in_bounds: false })
            }
            _ => aligned,
        }
    }

    fn shuffle_by_mask(&mut self, vector: Value, mask: Value) -> Value {
        let ty = self.b.type_of(vector);
        let mask = self.b.binary_with(Binary::And, mask, (ty.lanes.next_power_of_two() - 1).into());
        (0..ty.lanes).fold(vector, |result, lane| {
            let lane = self.b.int(Ty::I32, lane.into());
            let source = self.b.extract(mask, lane);
            let element = self.b.extract(vector, source);
            self.b.insert(result, lane, element)
        })
    }

    fn elementwise(&mut self, index: usize, mut values: Vec<Value>, ty: Type) -> Value {
        let machine = self.value_type(ty);
        let operation =
            ELEMENTWISE[index].2[if machine.is_float() { 2 } else { usize::from(!self.types.is_signed(ty)) }];
        let name = format!("llvm.{operation}");
        match operation {
            "ctlz" | "cttz" => return self.count_zeros(name, values[0], values.get(1).copied(), machine),
            "abs" => values.push(self.b.int(Ty::BOOL, 0)),
            "minimum" | "maximum" if machine.element_bits() > 64 || self.attrs.target.arch == Arch::Arm => {
                return self.ieee_extreme(operation == "minimum", values[0], values[1]);
            }
            _ => {}
        }
        self.b.intrinsic(name, &values, machine)
    }

    /// IEEE 754's `minimum` or `maximum`, which LLVM cannot select for types wider than `double`, or for 32-bit Arm.
    /// A NaN is passed on, and a negative zero is less than a positive one.
    fn ieee_extreme(&mut self, is_minimum: bool, a: Value, b: Value) -> Value {
        const NEGATIVE_ZERO: i128 = 0x20;
        const POSITIVE_ZERO: i128 = 0x40;
        let (beyond, winning_zero) =
            if is_minimum { (Relation::LESS, NEGATIVE_ZERO) } else { (Relation::GREATER, POSITIVE_ZERO) };
        let is_beyond = self.b.compare(beyond, true, a, b);
        let is_equal = self.b.compare(Relation::EQUAL, true, a, b);
        let is_unordered = self.b.compare(Relation::UNORDERED, true, a, b);
        let class = self.b.int(Ty::I32, winning_zero);
        let wins_tie = self.b.intrinsic("llvm.is.fpclass", &[a, class], self.b.type_of(is_equal));
        let takes_first = self.b.select(is_equal, wins_tie, is_beyond);
        let ordered = self.b.select(takes_first, a, b);
        let nan = self.b.binary(Binary::Add, a, b);
        self.b.select(is_unordered, nan, ordered)
    }
}

fn relation(order: FloatOrder) -> Relation {
    match order {
        FloatOrder::Greater => Relation::GREATER,
        FloatOrder::GreaterEqual => Relation::GREATER | Relation::EQUAL,
        FloatOrder::Less => Relation::LESS,
        FloatOrder::LessEqual => Relation::LESS | Relation::EQUAL,
        FloatOrder::LessGreater => Relation::LESS | Relation::GREATER,
        FloatOrder::Unordered => Relation::UNORDERED,
    }
}
