//! Casts that lose something, and doubtful sources of pointers.

use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::properties::Flags;
use crate::attrs::types::{Qualifiers, Signature, Type, TypeKind};
use crate::diagnostics::{Message, Warning, messages as msg};
use crate::source::Span;
use crate::syntax::ast::{Constant, ExprId, ExprKind, UnaryOp};

impl Checker<'_, '_> {
    pub fn lint_cast(&self, operand: ExprId, from: Type, to: Type, span: Span) {
        let report =
            |message: fn(String, String) -> Message| self.report(span, message(self.show(from), self.show(to)));
        let is_narrow =
            |ty| matches!(self.types.kind(ty), TypeKind::Int(_)) && self.types.size_of(ty) < self.target.pointer_size;
        let is_narrow_enum =
            |ty| matches!(self.types.kind(ty), TypeKind::Enum(_)) && is_narrow(self.types.underlying(ty));
        match (self.types.pointee_of(from), self.types.pointee_of(to)) {
            (Some(source), Some(target)) => {
                if self.wants(Warning::CastQual) {
                    self.unsafe_qualifiers(source, target).into_iter().for_each(report);
                }
                if self.wants(Warning::CastAlign) && self.raises_alignment(operand, source, target) {
                    report(msg::cast_raises_alignment);
                }
                if let Some((one, other)) = self.types.signature_of(source).zip(self.types.signature_of(target)) {
                    if self.wants(Warning::CastFunctionTypeStrict) {
                        if one.prototyped != other.prototyped || !self.types.compatible(source, target) {
                            report(msg::cast_to_other_function);
                        }
                    } else if self.wants(Warning::CastFunctionTypeMismatch) && !self.are_called_alike(one, other) {
                        report(msg::cast_changes_function);
                    }
                }
            }
            (Some(source), None) if is_narrow(to) => report(if self.types.is_void(source) {
                msg::void_pointer_to_narrow_int
            } else {
                msg::pointer_to_narrow_int
            }),
            (Some(source), None) if is_narrow_enum(to) => report(if self.types.is_void(source) {
                msg::void_pointer_to_narrow_enum
            } else {
                msg::pointer_to_narrow_enum
            }),
            (None, Some(target)) if is_narrow(from) && self.const_value_of(operand).is_none() => {
                report(if self.types.is_void(target) {
                    msg::narrow_int_to_void_pointer
                } else {
                    msg::narrow_int_to_pointer
                })
            }
            _ => {}
        }
    }

    /// What is wrong with taking a pointer to `source` for one to `target`, at any level of pointers.
    fn unsafe_qualifiers(&self, mut source: Type, mut target: Type) -> Option<fn(String, String) -> Message> {
        let mut is_guarded = true;
        while !self.types.is_array(source) {
            let [before, after] =
                [source, target].map(|ty| ty.qualifiers() & (Qualifiers::CONST | Qualifiers::VOLATILE));
            if !after.contains(before) {
                return Some(msg::cast_drops_qualifier);
            }
            // Through a `const char **`, a constant's address could be stored in a `char *`.
            if after != before && !is_guarded && !self.types.is_array(target) {
                return Some(msg::cast_adds_inner_qualifier);
            }
            is_guarded &= after.contains(Qualifiers::CONST);
            (source, target) = self.types.pointee_of(source).zip(self.types.pointee_of(target))?;
        }
        None
    }

    fn raises_alignment(&self, operand: ExprId, source: Type, target: Type) -> bool {
        let is_known = |ty| self.types.is_complete(ty) && !ty.is_error();
        // The address of a part of a variable may be better aligned than its type says.
        let mut base = self.unwrapped(operand);
        while let ExprKind::Binary(_, left, ..) = self.ast[base].kind {
            base = self.unwrapped(left);
        }
        let may_be_better = match self.ast[base].kind {
            ExprKind::Unary(UnaryOp::Address, object) => self.may_be_aligned_to(object, target),
            _ => self.types.is_array(self.type_of(base)) && self.may_be_aligned_to(base, target),
        };
        is_known(source)
            && is_known(target)
            && self.types.align_of(source) < self.types.align_of(target)
            && !may_be_better
    }

    fn may_be_aligned_to(&self, mut object: ExprId, target: Type) -> bool {
        while let ExprKind::Index(base, _) = self.form(object) {
            object = base;
        }
        self.decl_of(object).map(|decl| &self.decls[decl]).is_none_or(|decl| {
            let own = if self.types.is_complete(decl.ty) { self.types.align_of(decl.ty) } else { 1 };
            let declared = decl.properties.align().unwrap_or(own);
            !self.types.is_pointer(decl.ty) && self.types.is_complete(target) && declared >= self.types.align_of(target)
        })
    }

    /// Whether a call through one type hands a function of the other what it expects.
    fn are_called_alike(&self, source: &Signature, target: &Signature) -> bool {
        let types = &self.types;
        let is_generic = |it: &Signature| types.is_void(it.result) && it.parameters.is_empty() && !it.variadic;
        let travel_alike = |(&one, &other): (&Type, &Type)| {
            let is_word = |ty| types.is_pointer(ty) || types.is_integer(ty);
            (is_word(one) && is_word(other) && types.size_of(one) == types.size_of(other))
                || types.compatible_unqualified(one, other)
        };
        let counts_agree = match source.parameters.len().cmp(&target.parameters.len()) {
            std::cmp::Ordering::Less => source.variadic,
            std::cmp::Ordering::Equal => true,
            std::cmp::Ordering::Greater => target.variadic,
        };
        let parameters_agree = !(source.prototyped && target.prototyped)
            || (counts_agree && source.parameters.iter().zip(&target.parameters).all(travel_alike));
        is_generic(source) || is_generic(target) || (travel_alike((&source.result, &target.result)) && parameters_agree)
    }

    /// For a value that is converted to a pointer without a cast.
    pub(super) fn lint_pointer_source(&self, value: ExprId) {
        if let ExprKind::Constant(Constant::Character(_)) = self.form(value)
            && self.own_int_value(value) == Some(0)
        {
            self.advise(value, msg::character_as_null(), "write 'NULL', or store through the pointer with '*'");
        }
    }

    pub fn lint_packed_address(&self, value: ExprId, to: Type) {
        if let ExprKind::Unary(UnaryOp::Address, member) = self.ast[value].kind
            && let (ExprKind::Member { base, arrow, member: name }, Meaning::Field(field)) =
                (self.ast[member].kind, self.meaning_of(member))
            && let record = self.types.fields[field].record
            && self.types.records[record].properties.flags.contains(Flags::PACKED)
            && let Some(decl) = self.decl_of(base).map(|decl| &self.decls[decl])
            && let Some(whole) = if arrow { self.types.pointee_of(self.converted_type_of(base)) } else { Some(decl.ty) }
            && let Some(pointee) = self.types.pointee_of(to).filter(|&pointee| self.types.is_complete(pointee))
            && decl.properties.align().is_none()
        {
            let needed = self.types.align_of(pointee).min(self.types.align_of(self.type_of(member)));
            let is_placed = self.types.placement_of(field).offset.is_multiple_of(needed);
            if self.types.record_of(whole) == Some(record) && (!is_placed || self.types.align_of(whole) < needed) {
                self.report(self.span(value), msg::packed_address(self.name(name)));
            }
        }
    }
}
