//! Constants under a floating mode: their rounding, their precision, and whether the program could tell that they were
//! computed at translation.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::Value;
use super::float::Environment;
use crate::attrs::builtins::Builtin;
use crate::attrs::decls::Facts;
use crate::attrs::initializer::{InitializerId, Source};
use crate::attrs::types::{FloatKind, Type};
use crate::attrs::{Attributes, Meaning};
use crate::dialect::floating::{Evaluation, FloatMode};
use crate::source::with_stack;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, UnaryOp};

#[derive(Default)]
pub struct Floats {
    /// That of the operation being computed.
    pub(super) environment: Environment,
    /// The function being lowered uses the environment, whatever the pragmas around it say.
    function_observes: Cell<bool>,
    is_foldable: RefCell<FxHashMap<ExprId, bool>>,
    widened: RefCell<FxHashMap<ExprId, Option<Value>>>,
}

impl Attributes<'_> {
    /// `mode(e)`: what the options and the pragmas in scope say of its floating operations.
    #[inline]
    pub fn float_mode_of(&self, expr: ExprId) -> &FloatMode {
        self.ast.float_scopes.mode_at(expr).unwrap_or(&self.dialect.floats)
    }

    /// Tells [`Attributes::is_foldable`] whether the function now being lowered uses the environment as a whole.
    pub fn set_function_environment(&self, observes: bool) {
        self.values.floats.function_observes.set(observes);
    }

    #[inline]
    fn observes_environment(&self, expr: ExprId) -> bool {
        self.values.floats.function_observes.get() || self.float_mode_of(expr).observes_environment()
    }

    /// The type that the evaluation method has an operation on `ty` done in, if that is wider (C23 5.2.5.3.3p24).
    pub fn evaluation_type(&self, mode: &FloatMode, ty: Type) -> Option<Type> {
        let wide = Type::float(match mode.evaluation? {
            Evaluation::Source => return None,
            Evaluation::Double => FloatKind::Double,
            Evaluation::Extended => FloatKind::LongDouble,
        });
        let bits = |ty| self.types.float_format(ty).map(|format| format.bits());
        (bits(ty)? < bits(wide)?).then_some(wide)
    }

    /// The same for the operands of a binary operator.
    #[inline]
    pub fn evaluation_type_of(&self, expr: ExprId, operands: [ExprId; 2]) -> Option<Type> {
        let mode = self.float_mode_of(expr);
        mode.evaluation?;
        let [left, right] = operands.map(|operand| self.evaluation_type(mode, self.converted_type_of(operand)));
        left.and(right)
    }

    /// Computes one operation of `expr`, whose operands are known, in that expression's rounding direction.
    pub(super) fn rounded_as<R>(&self, expr: ExprId, operation: impl FnOnce() -> R) -> R {
        let direction = &self.values.floats.environment.direction;
        direction.set(self.float_mode_of(expr).constant_rounding.unwrap_or_default());
        let result = operation();
        direction.take();
        result
    }

    /// The conversion of the value of `expr`, from all the precision that it has.
    #[inline(never)]
    pub(super) fn convert_in_mode(&self, expr: ExprId, value: Value, from: Type, to: Type) -> Option<Value> {
        let (value, from) = match self.evaluation_type(self.float_mode_of(expr), from) {
            Some(wide) => (self.widened_value(expr, wide)?, wide),
            None => (value, from),
        };
        self.rounded_as(expr, || self.convert(value, from, to))
    }

    /// An arithmetic operation or a comparison whose operands are evaluated in a wider type.
    pub(super) fn wide_binary(&self, expr: ExprId, op: BinaryOp, operands: [ExprId; 2], wide: Type) -> Option<Value> {
        let [a, b] = operands.map(|operand| self.widened_value(operand, wide));
        let (a, b) = (a?, b?);
        self.rounded_as(expr, || self.apply_binary(op, (a, wide), (b, wide), wide))
    }

    /// The value of an expression with all the precision that it is evaluated in.
    fn widened_value(&self, expr: ExprId, wide: Type) -> Option<Value> {
        let expr = self.unwrapped(expr);
        if let Some(known) = self.values.floats.widened.borrow().get(&expr) {
            return known.clone();
        }
        let ty = self.type_of(expr);
        let is_floating = self.types.float_format(ty).is_some();
        let value = with_stack(|| match self.ast[expr].kind {
            ExprKind::Binary(op, left, right, _) if is_floating && op != BinaryOp::Comma => {
                self.wide_binary(expr, op, [left, right], wide)
            }
            ExprKind::Unary(op @ (UnaryOp::Plus | UnaryOp::Minus), operand) if is_floating => {
                self.apply_unary(op, self.widened_value(operand, wide)?, wide)
            }
            _ => self.convert(self.const_value_of(expr)?, ty, wide),
        });
        self.values.floats.widened.borrow_mut().insert(expr, value.clone());
        value
    }

    /// Whether `const_value_of` may stand for an expression that is evaluated at run time. Where the program uses the
    /// floating environment, an operation that rounds or raises an exception must really happen (C23 F.8.4).
    pub fn is_foldable(&self, expr: ExprId) -> bool {
        let expr = self.unwrapped(expr);
        if !self.observes_environment(expr) {
            return true;
        }
        if let Some(&known) = self.values.floats.is_foldable.borrow().get(&expr) {
            return known;
        }
        let is_foldable = self.const_value_of(expr).is_some() && with_stack(|| self.is_exact(expr));
        self.values.floats.is_foldable.borrow_mut().insert(expr, is_foldable);
        is_foldable
    }

    /// The same for `converted_value_of`.
    pub fn is_foldable_as_converted(&self, expr: ExprId) -> bool {
        !self.observes_environment(expr)
            || (self.is_foldable(expr) && self.is_unobservable(|| self.converted_value_of(expr)))
    }

    /// The same for the constant initializer of an automatic object.
    pub fn is_foldable_initializer(&self, initializer: InitializerId) -> bool {
        self.initializers[initializer].writes.iter().all(|write| match write.source {
            Source::Value(value) => self.is_foldable_as_converted(value),
            _ => true,
        })
    }

    /// The operands must have been evaluated before, so that only the operation itself is watched.
    fn is_unobservable(&self, operation: impl FnOnce() -> Option<Value>) -> bool {
        let is_involved = &self.values.floats.environment.is_involved;
        is_involved.set(false);
        operation().is_some() && !is_involved.get()
    }

    fn is_exact(&self, expr: ExprId) -> bool {
        let holds = |operand| self.is_foldable_as_converted(operand);
        match (self.ast[expr].kind, self.meaning_of(expr)) {
            _ if self.types.is_array(self.type_of(expr)) || self.types.is_function(self.type_of(expr)) => true,
            (ExprKind::Identifier(_) | ExprKind::Member { .. } | ExprKind::Index(..), _) => self.is_fixed_object(expr),
            _ if self.is_lvalue(expr) => self.is_fixed_object(expr),
            (ExprKind::Unary(UnaryOp::Address, _), _) => true,
            (ExprKind::Unary(_, operand) | ExprKind::Cast(_, operand), _) => holds(operand),
            (ExprKind::Statements(_), Meaning::Selected(result)) => holds(result),
            (ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right, _), _) => {
                holds(left) && (self.truth_of(left) == Some(op == BinaryOp::Or) || holds(right))
            }
            (ExprKind::Binary(op, left, right, _), _) => {
                let is_widened = self.evaluation_type_of(expr, [left, right]).is_some();
                !is_widened
                    && holds(left)
                    && holds(right)
                    && self.is_unobservable(|| self.binary(expr, op, left, right))
            }
            (ExprKind::Conditional(test, then, otherwise), _) => {
                let chosen = if self.truth_of(test) == Some(true) { then.expand().unwrap_or(test) } else { otherwise };
                self.is_foldable(test) && holds(chosen)
            }
            (ExprKind::Call(_, arguments), meaning) if computes_with_arguments(meaning) => {
                self.ast[arguments].iter().all(|&argument| self.const_value_of(argument).is_none() || holds(argument))
            }
            _ => true,
        }
    }

    /// Whether the object that an lvalue is read from has the value that translation gave its initializer.
    fn is_fixed_object(&self, lvalue: ExprId) -> bool {
        let is_initialized_at_translation = match self.designated(lvalue) {
            Some(Value::Address(super::Base::Decl(decl), _)) => {
                !self.decls[decl].is_automatic() || self.decls[decl].facts.contains(Facts::CONSTEXPR)
            }
            Some(Value::Address(super::Base::Literal(literal), _)) => {
                !matches!(self.meaning_of(literal), Meaning::Literal { is_static: false, .. })
            }
            _ => true,
        };
        is_initialized_at_translation
            || self.constant_source(lvalue).is_some_and(|(initializer, _)| self.is_foldable_initializer(initializer))
    }
}

/// The other builtins only look at the form or the type of theirs.
fn computes_with_arguments(call: Meaning) -> bool {
    let Meaning::Builtin(builtin) = call else { return true };
    matches!(
        builtin,
        Builtin::Expect
            | Builtin::Identity
            | Builtin::Bits(_)
            | Builtin::IsClass(_)
            | Builtin::IsAnyClass
            | Builtin::InfinitySign
            | Builtin::SignBit
            | Builtin::Classify
            | Builtin::Order(_)
            | Builtin::Complex
            | Builtin::BitCast
    )
}
