//! Expressions that choose between operands: `?:` and `_Generic`.

use super::Typed;
use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::types::{Qualifiers, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::dialect::Standard;
use crate::source::Span;
use crate::syntax::ast::{Association, BinaryOp, ExprId, ExprKind};

impl Checker<'_, '_> {
    /// `type(c ? a : b)`: the common type of the two arms (C23 6.5.16). In `c ?: b`, `c` is the first arm too.
    pub(super) fn conditional(&mut self, test: ExprId, then: Option<ExprId>, otherwise: ExprId, span: Span) -> Type {
        self.condition(test);
        self.lint_choice_grouping(test);
        let first_arm = |this: &mut Self| match then {
            Some(then) => _ = this.value(then),
            None => this.report(span, msg::omitted_operand()),
        };
        self.branch(test, first_arm, |this| _ = this.value(otherwise));
        let then = then.unwrap_or(test);
        let (a, b) = (self.converted_type_of(then), self.converted_type_of(otherwise));
        let common = self
            .common_arm_type(then, otherwise, span)
            .unwrap_or_else(|| self.fail(span, msg::invalid_operands("?:", self.show(a), self.show(b))));
        self.convert_to(then, common);
        self.convert_to(otherwise, common);
        if self.type_of(test).is_error() { Type::ERROR } else { common }
    }

    fn common_arm_type(&mut self, then: ExprId, otherwise: ExprId, span: Span) -> Option<Type> {
        let (a, b, types) = (self.converted_type_of(then), self.converted_type_of(otherwise), &self.types);
        Some(match (types.kind(a), types.kind(b)) {
            (TypeKind::Error, _) | (_, TypeKind::Error) => Type::ERROR,
            _ if types.is_arithmetic(a) && types.is_arithmetic(b) => self.balance(then, otherwise),
            (TypeKind::Void, TypeKind::Void) => Type::VOID,
            (TypeKind::Void, _) | (_, TypeKind::Void) => {
                self.report(span, msg::not_standard("a conditional with one 'void' arm"));
                Type::VOID
            }
            (TypeKind::Vector { .. }, TypeKind::Vector { .. }) => {
                self.vector_operation(BinaryOp::Add, then, otherwise)?
            }
            (TypeKind::Record(_), _) => types.compatible(a, b).then_some(a)?,
            (TypeKind::Pointer(_), _)
                if self.is_null_pointer_constant(otherwise)
                    && !(types.is_pointer(b) && self.is_null_pointer_constant(then)) =>
            {
                a
            }
            (_, TypeKind::Pointer(_) | TypeKind::NullPointer) if self.is_null_pointer_constant(then) => b,
            (TypeKind::NullPointer, _) if self.is_null_pointer_constant(otherwise) => a,
            (TypeKind::Pointer(one), TypeKind::Pointer(other)) => {
                let pointee = if types.compatible_unqualified(one, other) {
                    self.types.composite(one, other)
                } else {
                    if !types.is_void(one) && !types.is_void(other) {
                        self.report(span, msg::arms_point_to_different_types(self.show(a), self.show(b)));
                    }
                    Type::VOID
                };
                let pointee =
                    self.types.qualified(pointee, (one.qualifiers() | other.qualifiers()) - Qualifiers::ATOMIC);
                self.types.pointer_to(pointee)
            }
            _ => {
                let pointer = [(a, b), (b, a)]
                    .into_iter()
                    .find(|&(pointer, integer)| types.is_pointer(pointer) && types.is_integer(integer))?
                    .0;
                self.report(span, msg::arms_are_pointer_and_integer(self.show(a), self.show(b)));
                pointer
            }
        })
    }

    /// `type(_Generic(e, …))` is that of the arm whose type is compatible with the value of `e` (C23 6.5.2.1).
    pub(super) fn generic_selection(&mut self, control: ExprId, arms: &[Association], span: Span) -> Typed {
        self.extension(span.first, "'_Generic'", Some(Standard::C11));
        let wanted = match self.ast[control].kind {
            ExprKind::Type(name) => self.type_name(name),
            _ => {
                let ty = self.unevaluated(control);
                self.types.decayed(ty)
            }
        };
        let mut seen: Vec<(Option<Type>, &Association)> = Vec::new();
        for arm in arms {
            let mut ty = arm.ty.map(|name| self.type_name(name));
            if ty.is_some_and(|ty| self.types.is_variably_modified(ty)) {
                ty = Some(self.fail(arm.loc, msg::variable_type("an association of '_Generic'")));
            }
            let clashes = |other: Option<Type>| {
                ty.zip(other).map_or(ty == other, |(ty, other)| {
                    !ty.is_error() && !other.is_error() && self.types.compatible(ty, other)
                })
            };
            if let Some((_, earlier)) = seen.iter().find(|(other, _)| clashes(*other)) {
                self.emit(msg::duplicate_association().at(arm.loc).label(earlier.loc, "already covered here"));
            }
            seen.push((ty, arm));
        }
        let matching = seen.iter().find(|(ty, _)| ty.is_some_and(|ty| self.types.compatible(ty, wanted)));
        let chosen = matching
            .or(seen.iter().find(|(ty, _)| ty.is_none()))
            .map(|(_, arm)| arm.value)
            .filter(|_| !wanted.is_error());
        for arm in arms.iter().filter(|arm| Some(arm.value) != chosen) {
            self.unevaluated(arm.value);
        }
        match chosen {
            Some(chosen) => self.same_as(chosen, Meaning::Selected(chosen)),
            None if wanted.is_error() => wanted.into(),
            None => self.fail(self.span(control), msg::no_association(self.show(wanted))).into(),
        }
    }
}
