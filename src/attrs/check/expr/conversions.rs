//! Conversions: promotions, the usual arithmetic conversions, conversion as if by assignment, and casts.

use super::Typed;
use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::types::{Qualifiers, Type, TypeKind};
use crate::diagnostics::{Message, messages as msg};
use crate::source::Span;
use crate::syntax::ast::{ExprId, TypeNameId};

/// Why a value is converted as if by assignment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Assignment,
    Initialization,
    Argument,
    Return,
}

/// How far a value is from being assignable to a type.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fit {
    Exact,
    DropsQualifiers,
    PointeeSign,
    NestedQualifiers,
    OtherPointee,
    OtherFunction,
    IntegerAndPointer,
    None,
}

impl Checker<'_, '_> {
    /// Applies the integer promotions. A bit-field is promoted by its width (C23 6.3.1.1p2).
    pub fn promote(&mut self, expr: ExprId) -> Type {
        let promoted = self.promoted_type_of(expr);
        self.convert_to(expr, promoted)
    }

    pub(super) fn promoted_type_of(&self, expr: ExprId) -> Type {
        let ty = self.converted_type_of(expr);
        let width = self.bit_field_of(expr).and_then(|field| self.types.fields[field].width);
        match (width, self.types.kind(ty)) {
            (_, TypeKind::BitInt { .. }) => ty,
            (Some(..32), _) => Type::INT,
            (Some(32), _) => {
                if self.types.is_signed(ty) {
                    Type::INT
                } else {
                    Type::UNSIGNED
                }
            }
            _ => self.types.promoted(ty),
        }
    }

    pub(super) fn promote_argument(&mut self, expr: ExprId) {
        let promoted = self.types.default_promoted(self.promoted_type_of(expr));
        self.convert_to(expr, promoted);
    }

    /// The usual arithmetic conversions (C23 6.3.1.8). Each operand keeps its domain: a real one stays real.
    pub(super) fn balance(&mut self, left: ExprId, right: ExprId) -> Type {
        let real_part =
            |expr| self.types.element_of(self.converted_type_of(expr)).unwrap_or_else(|| self.promoted_type_of(expr));
        let real = self.types.common_real(real_part(left), real_part(right));
        let mut common = real;
        for operand in [left, right] {
            let is_complex = self.types.is_complex(self.converted_type_of(operand));
            if is_complex {
                common = self.types.intern(TypeKind::Complex(real));
            }
            self.convert_to(operand, if is_complex { common } else { real });
        }
        common
    }

    /// Converts a checked value as if by assignment (C23 6.5.17.2).
    pub fn assign_convert(&mut self, value: ExprId, to: Type, usage: Use) {
        let from = self.converted_type_of(value);
        self.lint_packed_address(value, to);
        if from == to && !self.types.is_void(to) {
            return;
        }
        let fit = self.fit(value, to);
        if fit == Fit::None
            && usage == Use::Argument
            && let Some(member) = self.transparent_member(value, to)
        {
            return self.assign_convert(value, member, usage);
        }
        if fit != Fit::Exact {
            self.emit(self.misfit(fit, from, to, usage).at(self.span(value)).help(self.help_for_misfit(value, to)));
        } else if self.mixes_void_and_function(from, to) && !self.is_null_pointer_constant(value) {
            self.report(self.span(value), msg::not_standard("converting between 'void *' and a pointer to a function"));
        }
        self.convert_to(value, if fit == Fit::None || from.is_error() { Type::ERROR } else { to });
    }

    fn mixes_void_and_function(&self, one: Type, other: Type) -> bool {
        let pointees = self.types.pointee_of(one).zip(self.types.pointee_of(other));
        pointees.is_some_and(|(one, other)| self.types.is_function(one) != self.types.is_function(other))
    }

    /// An argument for a transparent union may have any member's type. It travels as the first member does.
    fn transparent_member(&self, value: ExprId, union: Type) -> Option<Type> {
        let members = || self.types.transparent_members(union);
        let fitting = |fit| members().find(|&member| self.fit(value, member) == fit);
        let alike = members().find(|&member| self.types.compatible(member, self.converted_type_of(value)));
        alike.or_else(|| fitting(Fit::Exact)).or_else(|| fitting(Fit::DropsQualifiers))
    }

    fn fit(&self, value: ExprId, to: Type) -> Fit {
        let (types, from) = (&self.types, self.converted_type_of(value));
        let exact_if = |holds| if holds { Fit::Exact } else { Fit::None };
        match (types.kind(types.underlying(to)), types.kind(from)) {
            (TypeKind::Error, _) | (_, TypeKind::Error) => Fit::Exact,
            _ if types.is_arithmetic(to) && types.is_arithmetic(from) => Fit::Exact,
            (TypeKind::Pointer(_) | TypeKind::NullPointer, _) if self.is_null_pointer_constant(value) => Fit::Exact,
            (TypeKind::Pointer(target), TypeKind::Pointer(source)) => self.pointee_fit(target, source),
            (TypeKind::Bool, TypeKind::Pointer(_) | TypeKind::NullPointer) => Fit::Exact,
            (TypeKind::Pointer(_), _) if types.is_integer(from) => Fit::IntegerAndPointer,
            (_, TypeKind::Pointer(_)) if types.is_integer(to) => Fit::IntegerAndPointer,
            (TypeKind::Vector { swizzles: true, .. }, _) if types.is_real(from) => Fit::Exact,
            (TypeKind::Vector { .. }, _) | (_, TypeKind::Vector { .. }) => {
                exact_if(self.has_same_bits(from, to) && self.converts_without_cast(value, to))
            }
            (TypeKind::Record(_), _) => exact_if(types.compatible(to.unqualified(), from)),
            _ => Fit::None,
        }
    }

    /// Whether a vector and another vector or an integer can be taken for each other.
    fn has_same_bits(&self, one: Type, other: Type) -> bool {
        let is_bits = |ty| self.types.is_vector(ty) || (self.types.is_real(ty) && !self.types.is_bool(ty));
        is_bits(one) && is_bits(other) && self.types.size_of(one) == self.types.size_of(other)
    }

    fn pointee_fit(&self, target: Type, source: Type) -> Fit {
        let types = &self.types;
        let keeps_qualifiers = (target.qualifiers() | Qualifiers::ATOMIC).contains(source.qualifiers());
        if types.is_void(target) || types.is_void(source) || types.compatible_unqualified(target, source) {
            return if keeps_qualifiers { Fit::Exact } else { Fit::DropsQualifiers };
        }
        match (types.kind(types.underlying(target)), types.kind(types.underlying(source))) {
            _ if target.is(Qualifiers::ATOMIC) != source.is(Qualifiers::ATOMIC) => Fit::OtherPointee,
            _ if [target, source].iter().any(|&ty| matches!(types.kind(ty), TypeKind::Enum(_))) => Fit::OtherPointee,
            (TypeKind::Int(one), TypeKind::Int(other)) if one.rank() == other.rank() => {
                if keeps_qualifiers {
                    Fit::PointeeSign
                } else {
                    Fit::DropsQualifiers
                }
            }
            (TypeKind::Function(_), TypeKind::Function(_)) => Fit::OtherFunction,
            (TypeKind::Pointer(mut one), TypeKind::Pointer(mut other)) => {
                while let Some(inner) = types.pointee_of(one).zip(types.pointee_of(other)) {
                    (one, other) = inner;
                }
                if types.compatible_unqualified(one, other) { Fit::NestedQualifiers } else { Fit::OtherPointee }
            }
            _ => Fit::OtherPointee,
        }
    }

    fn misfit(&self, fit: Fit, from: Type, to: Type, usage: Use) -> Message {
        let (from, to) = (self.show(from), self.show(to));
        let doing = match usage {
            Use::Assignment => format!("assigning {from} to {to}"),
            Use::Initialization => format!("initializing {to} with {from}"),
            Use::Argument => format!("passing {from} where {to} is expected"),
            Use::Return => format!("returning {from} from a function that returns {to}"),
        };
        match fit {
            Fit::DropsQualifiers | Fit::NestedQualifiers => msg::discards_qualifiers(doing),
            Fit::PointeeSign => msg::pointer_sign(doing),
            Fit::OtherPointee => msg::incompatible_pointers(doing),
            Fit::OtherFunction => msg::incompatible_function_pointers(doing),
            Fit::IntegerAndPointer => msg::int_conversion(doing),
            Fit::Exact | Fit::None => msg::incompatible_types(doing),
        }
    }

    /// `type((T)e)` is `T` without its qualifiers (C23 6.5.5).
    pub(super) fn cast(&mut self, name: TypeNameId, operand: ExprId, span: Span) -> Typed {
        let to = self.type_name(name).unqualified();
        let from = self.value(operand);
        let types = &self.types;
        let allowed = match (types.kind(to), types.kind(from)) {
            (TypeKind::Void, _) => true,
            (TypeKind::Error, _) | (_, TypeKind::Error) => return Type::ERROR.into(),
            (TypeKind::Record(_), _) if types.compatible(to, from) => true,
            (TypeKind::Record(record), _) if types.records[record].is_union => {
                let fits = |field: &&_| {
                    types.compatible(types.fields[**field].ty.unqualified(), from)
                        && types.fields[**field].width.is_none()
                };
                if let Some(&field) = types.records[record].fields.iter().find(fits) {
                    self.report(span, msg::cast_to_union());
                    return Typed::value(to, Meaning::Field(field));
                }
                false
            }
            (TypeKind::Vector { swizzles: true, .. }, _) if types.is_real(from) => true,
            (TypeKind::Vector { .. }, _) | (_, TypeKind::Vector { .. }) => {
                self.has_same_bits(from, to) && !types.is_floating(from) && !types.is_floating(to)
            }
            (TypeKind::NullPointer, _) => self.is_null_pointer_constant(operand),
            (_, TypeKind::NullPointer) => types.is_pointer(to) || types.is_bool(to),
            (TypeKind::Pointer(_), _) => types.is_pointer(from) || types.is_integer(from),
            (_, TypeKind::Pointer(_)) => types.is_integer(to),
            _ => types.is_arithmetic(to) && types.is_arithmetic(from) && types.is_complete(to),
        };
        if !allowed {
            return self.fail(span, msg::invalid_cast(self.show(from), self.show(to))).into();
        }
        self.lint_cast(operand, from, to, span);
        self.convert_to(operand, to).into()
    }
}
