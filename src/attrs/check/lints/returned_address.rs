//! Returned addresses of what ends with the call. As in clang, only the returned expression is looked at.

use smallvec::{SmallVec, smallvec};

use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::initializer::{Source, Write};
use crate::attrs::types::Qualifiers;
use crate::diagnostics::messages as msg;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, UnaryOp};

/// How many `const` variables are followed to their initializers, which may name each other.
const MOST_VARIABLES: usize = 8;

/// A part of the returned expression.
enum Part {
    /// Its value is returned, or an address near it.
    Pointer(ExprId),
    /// An address within it is returned.
    Object(ExprId),
}

impl Checker<'_, '_> {
    pub fn lint_returned_address(&self, value: ExprId) {
        let (mut pending, mut variables): (SmallVec<[_; 4]>, _) = (smallvec![Part::Pointer(value)], 0);
        while let Some(part) = pending.pop() {
            match part {
                Part::Pointer(pointer) => self.follow_pointer(pointer, &mut pending, &mut variables),
                Part::Object(object) => pending.extend(self.follow_object(object, value)),
            }
        }
    }

    fn follow_pointer(&self, written: ExprId, pending: &mut SmallVec<[Part; 4]>, variables: &mut usize) {
        let (expr, converted) = (self.unwrapped(written), self.converted_type_of(written));
        let (node, ty) = (self.ast[expr], self.type_of(expr));
        let is_number = || self.types.is_integer(ty) && !self.types.is_bool(ty) && converted == ty.unqualified();
        match node.kind {
            ExprKind::Cast(_, operand) if is_number() && !self.types.is_integer(self.type_of(operand)) => {
                let is_array = self.types.is_array(self.type_of(operand));
                pending.push(if is_array { Part::Object(operand) } else { Part::Pointer(operand) })
            }
            _ if !(self.types.is_pointer(converted)
                || (self.types.is_pointer(ty) && self.types.is_integer(converted))) => {}
            _ if self.types.is_bool(converted) => {}
            _ if self.types.is_array(ty) => pending.push(Part::Object(expr)),
            ExprKind::Unary(UnaryOp::Address, object) => pending.push(Part::Object(object)),
            ExprKind::Cast(_, operand) | ExprKind::Binary(BinaryOp::Comma, _, operand, _) => {
                pending.push(Part::Pointer(operand))
            }
            ExprKind::Binary(BinaryOp::Add | BinaryOp::Subtract, left, right, _) if self.types.is_pointer(ty) => {
                pending.push(Part::Pointer(self.pointer_among(left, right)))
            }
            ExprKind::Conditional(_, then, otherwise) => {
                pending.extend(then.expand().into_iter().chain([otherwise]).map(Part::Pointer))
            }
            ExprKind::LabelAddress(_) => self.report(node.span, msg::returns_label_address()),
            ExprKind::Identifier(_) if ty.is(Qualifiers::CONST) && *variables < MOST_VARIABLES => {
                let decl = self.decl_of(expr).map(|decl| &self.decls[decl]).filter(|decl| decl.is_automatic());
                if let Some(initializer) = decl.and_then(|decl| decl.initializer)
                    && let [Write { source: Source::Value(value), .. }] = self.initializers[initializer].writes[..]
                {
                    *variables += 1;
                    pending.push(Part::Pointer(value));
                }
            }
            _ => {}
        }
    }

    fn pointer_among(&self, one: ExprId, other: ExprId) -> ExprId {
        if self.types.is_integer(self.type_of(one)) { other } else { one }
    }

    fn follow_object(&self, object: ExprId, returned: ExprId) -> Option<Part> {
        let (object, span) = (self.unwrapped(object), self.span(returned));
        match (self.ast[object].kind, self.meaning_of(object)) {
            (ExprKind::Member { base, arrow: false, .. }, _) => return Some(Part::Object(base)),
            (ExprKind::Member { base: pointer, .. } | ExprKind::Unary(UnaryOp::Dereference, pointer), _) => {
                return Some(Part::Pointer(pointer));
            }
            (ExprKind::Index(base, index), _) => return Some(Part::Pointer(self.pointer_among(base, index))),
            (_, Meaning::Literal { is_static: false, .. }) => self.report(span, msg::returns_literal_address()),
            (_, Meaning::Decl(decl)) if self.decls[decl].is_automatic() => {
                let decl = &self.decls[decl];
                self.emit(msg::returns_local_address(self.name(decl.name)).at(span).label(decl.loc, "declared here"));
            }
            _ => {}
        }
        None
    }
}
