//! What the surroundings of an expression mean for its checks. Lowering goes from an expression to its operands, and
//! does not tell them where they stand.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::attrs::decls::DeclKind;
use crate::attrs::initializer::{Source, Write};
use crate::attrs::{Attributes, Meaning};
use crate::source::Loc;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, Step, StmtKind, UnaryOp};

bitflags::bitflags! {
    /// The ways to overflow on purpose that can be exempted.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Idioms: u8 {
        /// `a + b < a`
        const SIGNED_SUM_TEST = 1;
        const UNSIGNED_SUM_TEST = 2;
        /// `-1u`
        const NEGATED_CONSTANT = 4;
        /// `while (n--)`
        const COUNTDOWN = 8;
    }
}

#[derive(Clone, Copy)]
pub enum Context {
    /// Its conversion is one that C does not have, as of a subscript to `ptrdiff_t`.
    Unchecked,
    Cast {
        at: Loc,
    },
    /// It is assigned to a bit-field.
    BitField {
        width: u32,
        at: Loc,
    },
    /// It is assigned to a `_Nonnull` pointer.
    Nonnull {
        at: Loc,
    },
    /// It is added to an array or subtracted from it, or picks a lane of a vector.
    Offset {
        array: ExprId,
        is_subtracted: bool,
        at: Loc,
    },
}

#[derive(Default)]
pub struct Contexts {
    by_expression: FxHashMap<ExprId, Context>,
    /// The places of the operators that may overflow.
    idioms: FxHashSet<Loc>,
}

impl Contexts {
    pub fn of(attrs: &Attributes, allowed: Idioms) -> Contexts {
        let mut contexts = Contexts::default();
        for expr in attrs.ast.exprs.keys() {
            contexts.note_operands(attrs, expr);
            contexts.idioms.extend(idiom_in(attrs, expr).filter(|(idiom, _)| allowed.contains(*idiom)).map(|it| it.1));
        }
        for decl in attrs.decls.values().filter(|decl| decl.kind == DeclKind::Automatic) {
            if let Some(initializer) = decl.initializer.filter(|_| attrs.types.sugar(decl.ty).is_nonnull)
                && let [Write { source: Source::Value(value), .. }] = attrs.initializers[initializer].writes[..]
            {
                contexts.by_expression.insert(value, Context::Nonnull { at: attrs.ast[value].span.first });
            }
        }
        for stmt in attrs.ast.stmts.values().filter(|_| allowed.contains(Idioms::COUNTDOWN)) {
            if let StmtKind::While(test, _) = stmt.kind
                && let ExprKind::Postfix(Step::Decrement, counter) = attrs.ast[attrs.unwrapped(test)].kind
                && !attrs.types.is_signed(attrs.type_of(counter))
            {
                contexts.idioms.insert(attrs.ast[counter].span.first);
            }
        }
        contexts
    }

    pub fn around(&self, expr: ExprId) -> Option<Context> {
        self.by_expression.get(&expr).copied()
    }

    pub fn may_overflow(&self, operator: Loc) -> bool {
        self.idioms.contains(&operator)
    }

    fn note_operands(&mut self, attrs: &Attributes, expr: ExprId) {
        let types = &attrs.types;
        let ty = attrs.type_of(expr);
        let base_first = |one, other| if types.is_integer(attrs.type_of(one)) { (other, one) } else { (one, other) };
        let (operand, context) = match attrs.ast[expr].kind {
            ExprKind::Cast(_, operand) => (operand, Context::Cast { at: attrs.ast[expr].span.first }),
            ExprKind::Index(one, other) => match base_first(one, other) {
                (array, index) if types.is_vector(attrs.type_of(array)) => {
                    (index, Context::Offset { array, is_subtracted: false, at: attrs.ast[array].span.first })
                }
                (_, index) => (index, Context::Unchecked),
            },
            ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), one, other, at) if types.is_pointer(ty) => {
                match base_first(one, other) {
                    (array, index) if types.is_array(attrs.type_of(array)) => {
                        (index, Context::Offset { array, is_subtracted: op == BinaryOp::Subtract, at })
                    }
                    (_, index) => (index, Context::Unchecked),
                }
            }
            ExprKind::Assign(Some(_), _, offset, _) if types.is_pointer(ty) => (offset, Context::Unchecked),
            ExprKind::Assign(None, target, value, at) => match attrs.meaning_of(attrs.unwrapped(target)) {
                Meaning::Field(field) if let Some(width) = types.fields[field].width => {
                    (value, Context::BitField { width, at })
                }
                _ if types.sugar(attrs.type_of(target)).is_nonnull => (value, Context::Nonnull { at }),
                _ => return,
            },
            // Such a builtin's integers are bits, whichever sign its signature here gives them.
            ExprKind::Call(_, arguments) if matches!(attrs.meaning_of(expr), Meaning::VectorBuiltin(_)) => {
                return self.by_expression.extend(attrs.ast[arguments].iter().map(|&it| (it, Context::Unchecked)));
            }
            _ => return,
        };
        self.by_expression.insert(operand, context);
    }
}

/// The idiom that an expression is, and the place of the operator that overflows in it.
fn idiom_in(attrs: &Attributes, expr: ExprId) -> Option<(Idioms, Loc)> {
    let (sum, compared) = match attrs.ast[expr].kind {
        ExprKind::Unary(UnaryOp::Minus, operand) => {
            let is_literal = matches!(attrs.ast[attrs.unwrapped(operand)].kind, ExprKind::Constant(_));
            let is_idiom = is_literal && !attrs.types.is_signed(attrs.type_of(expr));
            return is_idiom.then_some((Idioms::NEGATED_CONSTANT, attrs.ast[expr].span.first));
        }
        ExprKind::Binary(BinaryOp::Less, sum, compared, _) | ExprKind::Binary(BinaryOp::Greater, compared, sum, _) => {
            (sum, attrs.decl_of(compared)?)
        }
        _ => return None,
    };
    let ExprKind::Binary(BinaryOp::Add, a, b, at) = attrs.ast[attrs.unwrapped(sum)].kind else { return None };
    let is_signed = attrs.types.is_signed(attrs.type_of(sum));
    let idiom = if is_signed { Idioms::SIGNED_SUM_TEST } else { Idioms::UNSIGNED_SUM_TEST };
    [a, b].iter().any(|&term| attrs.decl_of(term) == Some(compared)).then_some((idiom, at))
}
