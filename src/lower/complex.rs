//! Operators on complex values (C23 Annex G). A real operand stays real, which keeps signs and infinities right.

use super::places::Place;
use super::{Lowerer, RValue};
use crate::attrs::types::{Signature, Type};
use crate::dialect::floating::ComplexRange;
use crate::ir::{Binary, Relation, Traits, Value};
use crate::syntax::ast::BinaryOp::{self, Add, Divide, Multiply, Subtract};
use crate::target::FloatFormat;

fn parts(value: RValue) -> (Value, Option<Value>) {
    if let RValue::Complex(real, imaginary) = value { (real, Some(imaginary)) } else { (value.one(), None) }
}

impl Lowerer<'_> {
    pub(super) fn complex_equality(&mut self, op: BinaryOp, left: RValue, right: RValue) -> Value {
        let ((a, b), (c, d)) = (parts(left), parts(right));
        let zero = self.b.zero(self.b.type_of(a));
        let (real, imaginary) = (
            self.b.compare(Relation::EQUAL, false, a, c),
            self.b.compare(Relation::EQUAL, false, b.unwrap_or(zero), d.unwrap_or(zero)),
        );
        let equal = self.b.binary(Binary::And, real, imaginary);
        if op == BinaryOp::Equal { equal } else { self.b.not(equal) }
    }

    pub(super) fn complex_operation(&mut self, op: BinaryOp, left: RValue, right: RValue, ty: Type) -> RValue {
        let part = self.types.element_of(ty).expect("an operand is complex");
        let ((a, b), (c, d)) = (parts(left), parts(right));
        let (zero, is_floating) = (self.b.zero(self.b.type_of(a)), self.types.is_floating(part));
        let range = if is_floating { self.frame.floats.complex_range } else { ComplexRange::Limited };
        let mut apply = |op, x, y| self.arithmetic(op, x, y, part);
        match (op, b, d) {
            (Add | Subtract, Some(b), Some(d)) => RValue::Complex(apply(op, a, c), apply(op, b, d)),
            (Add | Subtract, Some(kept), None) | (Add, None, Some(kept)) => RValue::Complex(apply(op, a, c), kept),
            (Subtract, None, Some(d)) => RValue::Complex(apply(op, a, c), self.negate(d)),
            (Multiply | Divide, Some(b), None) => RValue::Complex(apply(op, a, c), apply(op, b, c)),
            (Multiply, None, Some(d)) => RValue::Complex(apply(op, a, c), apply(op, a, d)),
            (Multiply, Some(b), Some(d)) => {
                let product =
                    (self.sum_of_products(Subtract, [a, c, b, d], part), self.sum_of_products(Add, [a, d, b, c], part));
                if range == ComplexRange::Full {
                    self.recovering_infinities(product, [a, b, c, d], ty)
                } else {
                    RValue::Complex(product.0, product.1)
                }
            }
            (_, b, d) => {
                let (b, d) = (b.unwrap_or(zero), d.unwrap_or(zero));
                if range != ComplexRange::Limited {
                    return self.complex_routine("div", [a, b, c, d], ty);
                }
                let norm = self.sum_of_products(Add, [c, c, d, d], part);
                let (real, imaginary) =
                    (self.sum_of_products(Add, [a, c, b, d], part), self.sum_of_products(Subtract, [b, c, a, d], part));
                RValue::Complex(
                    self.arithmetic(Divide, real, norm, part),
                    self.arithmetic(Divide, imaginary, norm, part),
                )
            }
        }
    }

    fn sum_of_products(&mut self, op: BinaryOp, [w, x, y, z]: [Value; 4], part: Type) -> Value {
        let (first, second) = (self.arithmetic(Multiply, w, x, part), self.arithmetic(Multiply, y, z, part));
        self.arithmetic(op, first, second, part)
    }

    /// The schoolbook product is right unless both its parts are NaN. The runtime library handles that case.
    fn recovering_infinities(&mut self, (real, imaginary): (Value, Value), factors: [Value; 4], ty: Type) -> RValue {
        let result = Place::plain(self.copied(RValue::Complex(real, imaginary), ty), ty);
        let [real, imaginary] = [real, imaginary].map(|part| self.b.compare(Relation::UNORDERED, false, part, part));
        let (is_lost, recover, done) =
            (self.b.binary(Binary::And, real, imaginary), self.b.new_block(), self.b.new_block());
        self.b.branch(is_lost, recover, done);
        self.b.start(recover);
        let product = self.complex_routine("mul", factors, ty);
        self.store(result, product);
        self.b.start(done);
        self.load(result)
    }

    fn complex_routine(&mut self, operation: &str, operands: [Value; 4], ty: Type) -> RValue {
        let part = self.types.element_of(ty).expect("the result is complex");
        let mode = match self.types.float_format(part) {
            Some(FloatFormat::Single) => 's',
            Some(FloatFormat::Double) => 'd',
            Some(FloatFormat::X87) => 'x',
            Some(FloatFormat::Quad | FloatFormat::DoubleDouble) => 't',
            _ => 'h',
        };
        let traits = if mode == 't' || self.uses_float_environment { Traits::empty() } else { Traits::READS_NOTHING };
        let name = format!("__{operation}{mode}c3");
        let signature = Signature::prototype(ty, vec![part; 4], false);
        self.in_rounding_direction(|this| this.call_runtime(&name, &signature, &operands.map(RValue::One), traits))
    }
}
