//! The library functions that become instructions rather than calls. The optimizer knows the rest by name.

use super::own_options::is_no_builtin;
use super::{Address, Checks, Lowerer, RValue};
use crate::attrs::decls::{DeclId, Facts};
use crate::attrs::library;
use crate::ir::{Access, Op, Relation, Transfer, Ty, Value, can_constrain_fma};
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};

impl Lowerer<'_> {
    /// Gives `None`, having evaluated nothing, if the function is to be called after all.
    pub(super) fn library_call(&mut self, id: DeclId, arguments: &[ExprId]) -> Option<RValue> {
        let (attrs, decl) = (self.attrs, &self.attrs.decls[id]);
        let name = attrs.names.text(decl.name);
        let builtin = name.strip_prefix("__builtin_");
        let is_exempt = self.frame.decl.is_some_and(|caller| is_no_builtin(&attrs.decls[caller], &name))
            || decl.properties.get(|details| &details.asm_label).is_some();
        // An inline definition is a wrapper that the library wants used.
        if (decl.body.is_some() && decl.facts.contains(Facts::INLINE))
            || (is_exempt && builtin.is_none())
            || self.types.signature_of(decl.ty)?.parameters.len() != arguments.len()
        {
            return None;
        }
        let stem = library::find(builtin.unwrap_or(&name))?.stem;
        let intrinsic = match stem {
            "memcpy" | "memmove" | "memset" => return Some(RValue::One(self.transfer(stem, arguments))),
            "creal" | "cimag" | "conj" => {
                let RValue::Complex(real, imaginary) = self.value(arguments[0]) else {
                    unreachable!("the parameter is complex")
                };
                return Some(match stem {
                    "creal" => RValue::One(real),
                    "cimag" => RValue::One(imaginary),
                    _ => RValue::Complex(real, self.negate(imaginary)),
                });
            }
            "alloca" => {
                let size = self.scalar(arguments[0]);
                return Some(RValue::One(self.stack_memory(size, attrs.target.biggest_align)));
            }
            "abs" | "labs" | "llabs" if self.traps_on_overflow() || self.checks(Checks::SIGNED_OVERFLOW) => {
                return Some(RValue::One(self.checked_magnitude(arguments[0])));
            }
            "abs" | "labs" | "llabs" => "abs",
            "fabs" | "copysign" => stem,
            "fma" if self.frame.floats.is_strict() && !can_constrain_fma(attrs.target) => return None,
            "ceil" | "floor" | "trunc" | "round" | "roundeven" | "rint" | "nearbyint" | "fma" => stem,
            "fmin" => "minnum",
            "fmax" => "maxnum",
            "sqrt" | "sin" | "cos" | "exp" | "exp2" | "log" | "log2" | "log10" | "pow"
                if !attrs.dialect.math_errno && !self.frame.floats.keeps_errno =>
            {
                stem
            }
            _ => return None,
        };
        let mut values: Vec<_> = arguments.iter().map(|&argument| self.scalar(argument)).collect();
        values.extend((intrinsic == "abs").then(|| self.b.int(Ty::BOOL, (!attrs.dialect.wrapping_integers).into())));
        let ty = self.b.type_of(values[0]);
        Some(RValue::One(self.calling(Some(id), |this| this.b.intrinsic(format!("llvm.{intrinsic}"), &values, ty))))
    }

    /// `abs`, where an overflow is to be caught. Only the value whose magnitude overflows cannot be negated.
    fn checked_magnitude(&mut self, argument: ExprId) -> Value {
        let value = self.scalar(argument);
        let zero = self.b.zero(self.b.type_of(value));
        let negated = self.negated_integer(value, self.attrs.converted_type_of(argument));
        let is_negative = self.b.compare(Relation::LESS, true, value, zero);
        self.b.select(is_negative, negated, value)
    }

    fn transfer(&mut self, name: &str, arguments: &[ExprId]) -> Value {
        let to = self.pointer_argument(arguments[0]);
        let from = if name == "memset" {
            let value = self.scalar(arguments[1]);
            (self.b.convert(value, Ty::I8, false), Access::default())
        } else {
            let from = self.pointer_argument(arguments[1]);
            (from.pointer, from.access())
        };
        let size = self.scalar(arguments[2]);
        self.b.effect(Op::Transfer(Box::new(Transfer {
            to: (to.pointer, to.access()),
            from,
            size,
            may_overlap: name == "memmove",
        })));
        to.pointer
    }

    /// Programs use `memcpy` to reach misaligned data, so only a variable's own alignment is trusted.
    fn pointer_argument(&mut self, argument: ExprId) -> Address {
        let object = match self.ast[self.attrs.unwrapped(argument)].kind {
            ExprKind::Unary(UnaryOp::Address, object) => Some(object),
            _ => Some(argument).filter(|&array| self.types.is_array(self.attrs.type_of(array))),
        };
        let is_variable = |&object: &ExprId| self.attrs.decl_of(object).is_some() && self.attrs.is_lvalue(object);
        match object.filter(is_variable) {
            Some(variable) => self.place(variable).address,
            None => Address { pointer: self.scalar(argument), align: 1 },
        }
    }
}
