//! `const_value_of`: the value of an expression, where translation can know it.
//!
//! It folds more than the standard requires, as gcc and clang do: `const` variables, `&&` with a constant left side,
//! builtins. An expression with a value has no side effects. Where the standard's narrower notion matters, ask
//! `is_integer_constant_expression`.

mod arithmetic;
mod builtins;
mod classify;
mod environment;
mod float;
mod objects;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use cranelift_entity::EntityRef;

pub use arithmetic::wrap;
pub use float::Float;

use super::decls::{DeclId, DeclKind, LabelId};
use super::types::Type;
use super::{Attributes, Meaning};
use crate::source::with_stack;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, StmtKind, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Decl(DeclId),
    /// A string or a compound literal.
    Literal(ExprId),
    Label(LabelId),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// In the range of its type. An unsigned 128-bit value is its bits.
    /// A pointer that points into no object is one too.
    Int(i128),
    Float(Float),
    /// The two parts of a complex number, or the lanes of a vector.
    Parts(Rc<[Value]>),
    Address(Base, i64),
    LabelDifference(LabelId, LabelId),
}

impl Value {
    pub fn as_int(&self) -> Option<i128> {
        if let Value::Int(value) = self { Some(*value) } else { None }
    }

    pub fn as_float(&self) -> Option<Float> {
        if let Value::Float(value) = self { Some(*value) } else { None }
    }

    /// Whether it is a number, or made of numbers, rather than something only the linker knows.
    pub fn is_numeric(&self) -> bool {
        match self {
            Value::Parts(parts) => parts.iter().all(Value::is_numeric),
            _ => matches!(self, Value::Int(_) | Value::Float(_)),
        }
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::Int(truth.into())
    }
}

/// One word for each expression: a state, a small integer, or an index into the other values.
pub(super) struct Memo {
    states: Vec<Cell<u32>>,
    values: RefCell<Vec<Value>>,
    floats: environment::Floats,
}

const UNKNOWN: u32 = 0;
/// Also marks an evaluation in progress: a value that depends on itself is no constant.
const NOT_CONSTANT: u32 = 1;
const FIRST_INDEX: u32 = 2;
const FIRST_SMALL: u32 = 1 << 31;

impl Memo {
    pub fn new(expressions: usize) -> Memo {
        Memo { states: vec![Cell::new(UNKNOWN); expressions], values: RefCell::default(), floats: Default::default() }
    }

    pub fn set(&self, expr: ExprId, value: &Value) {
        self.states[expr.index()].set(match value {
            Value::Int(small @ 0..0x8000_0000) => FIRST_SMALL + *small as u32,
            _ => {
                let mut values = self.values.borrow_mut();
                values.push(value.clone());
                FIRST_INDEX + values.len() as u32 - 1
            }
        });
    }
}

impl Attributes<'_> {
    /// `value(e)`, as its own type: the value that reading `e` gives.
    #[inline]
    pub fn const_value_of(&self, expr: ExprId) -> Option<Value> {
        let state = &self.values.states[expr.index()];
        match state.get() {
            NOT_CONSTANT => None,
            UNKNOWN => {
                state.set(NOT_CONSTANT);
                with_stack(|| self.evaluate(expr)).inspect(|value| self.values.set(expr, value))
            }
            small @ FIRST_SMALL.. => Some(Value::Int((small - FIRST_SMALL).into())),
            index => Some(self.values.values.borrow()[(index - FIRST_INDEX) as usize].clone()),
        }
    }

    /// `value(e)` as `converted(e)`.
    #[inline]
    pub fn converted_value_of(&self, expr: ExprId) -> Option<Value> {
        let value = self.const_value_of(expr)?;
        let from = self.type_of(expr).unqualified();
        let to = self.converted_type_of(expr).unqualified();
        if from == to { Some(value) } else { self.convert_in_mode(expr, value, from, to) }
    }

    pub fn int_value_of(&self, expr: ExprId) -> Option<i128> {
        self.converted_value_of(expr)?.as_int()
    }

    /// Whether a constant condition holds.
    pub fn truth_of(&self, expr: ExprId) -> Option<bool> {
        self.truth(&self.const_value_of(expr)?)
    }

    fn evaluate(&self, expr: ExprId) -> Option<Value> {
        let ty = self.type_of(expr);
        if ty.is_error() {
            return None;
        }
        let inner = self.unwrapped(expr);
        if inner != expr {
            return self.const_value_of(inner);
        }
        match (self.ast[expr].kind, self.meaning_of(expr)) {
            (_, Meaning::Decl(decl)) if let DeclKind::Enumerator(value) = self.decls[decl].kind => {
                Some(Value::Int(value))
            }
            _ if self.types.is_array(ty) || self.types.is_function(ty) => self.address_of(expr),
            _ if self.types.is_aggregate(ty) => None,
            _ if self.is_lvalue(expr) => self.read(expr),
            (ExprKind::Member { .. }, Meaning::Field(_)) => self.read(expr),
            (ExprKind::Unary(op, operand), _) => self.unary(op, operand, ty),
            (ExprKind::Binary(op, left, right, _), _) => self.binary(expr, op, left, right),
            (ExprKind::Conditional(test, then, otherwise), _) => match (self.truth_of(test)?, then.expand()) {
                (true, None) => self.converted_value_of(test),
                (true, Some(then)) => self.converted_value_of(then),
                (false, _) => self.converted_value_of(otherwise),
            },
            (ExprKind::Cast(type_name, operand), _) if self.sizes_in_type_name(type_name).is_empty() => {
                self.converted_value_of(operand)
            }
            (ExprKind::LabelAddress(_), Meaning::Label(label)) => Some(Value::Address(Base::Label(label), 0)),
            (ExprKind::Call(callee, arguments), _) => self.builtin_value(expr, callee, &self.ast[arguments]),
            (ExprKind::Statements(block), Meaning::Selected(result)) => match self.ast[block].kind {
                StmtKind::Block(items) if items.len() == 1 => self.converted_value_of(result),
                _ => None,
            },
            // Literals, `sizeof` and `offsetof` are entered in the memo as they are checked.
            _ => None,
        }
    }

    fn unary(&self, op: UnaryOp, operand: ExprId, ty: Type) -> Option<Value> {
        match op {
            UnaryOp::Address => self.address_of(operand),
            UnaryOp::Not if !self.types.is_vector(ty) => Some((!self.truth_of(operand)?).into()),
            UnaryOp::Not | UnaryOp::Dereference => None,
            _ => self.apply_unary(op, self.converted_value_of(operand)?, ty),
        }
    }

    fn binary(&self, expr: ExprId, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Value> {
        let ty = self.type_of(expr);
        match op {
            BinaryOp::Comma => self.const_value_of(left).and_then(|_| self.converted_value_of(right)),
            BinaryOp::And | BinaryOp::Or if !self.types.is_vector(ty) => {
                let first = self.truth_of(left)?;
                Some(if first == (op == BinaryOp::Or) { first } else { self.truth_of(right)? }.into())
            }
            _ if let Some(wide) = self.evaluation_type_of(expr, [left, right]) => {
                let result = self.wide_binary(expr, op, [left, right], wide)?;
                if op.is_comparison() { Some(result) } else { self.rounded_as(expr, || self.convert(result, wide, ty)) }
            }
            _ => {
                let a = (self.converted_value_of(left)?, self.converted_type_of(left));
                let b = (self.converted_value_of(right)?, self.converted_type_of(right));
                self.rounded_as(expr, || self.apply_binary(op, a, b, ty))
            }
        }
    }
}
