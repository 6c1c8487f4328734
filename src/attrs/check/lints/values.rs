//! Values that do not fit where they go: subscripts, the operands of `sizeof`, and returned null pointers.

use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::decls::{DeclId, Facts};
use crate::attrs::properties::Flags;
use crate::attrs::types::{Length, TypeKind};
use crate::diagnostics::{Warning, messages as msg};
use crate::source::Loc;
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, Measure};
use crate::target::IntKind;

impl Checker<'_, '_> {
    pub fn lint_subscript(&self, array: ExprId, index: ExprId) {
        let (ty, span) = (self.type_of(array), self.span(index));
        if self.types.kind(self.type_of(index)) == TypeKind::Int(IntKind::Char) && self.const_value_of(index).is_none()
        {
            self.report(span, msg::char_subscript());
        }
        let TypeKind::Array(_, Length::Known(length)) = self.types.kind(ty) else { return };
        // An empty array anywhere but at the end of a structure only marks a place.
        let may_be_flexible = match self.meaning_of(self.unwrapped(array)) {
            Meaning::Field(field) if self.types.is_trailing(field) => self.may_be_larger(field),
            _ => length == 0,
        };
        let end = i128::from(length) + i128::from(self.lints.address_depth > 0);
        if !may_be_flexible
            && self.wants_at_run_time(Warning::ArrayBounds)
            && !self.is_from_system_macro(span.first)
            && let Some(index) = self.int_value_of(index).filter(|index| !(0..end).contains(index))
        {
            let declared = self.decl_of(array).map(|decl| self.decls[decl].loc).unwrap_or_default();
            self.emit(msg::index_out_of_bounds(index, self.show(ty)).at(span).label(declared, "declared here"));
        }
    }

    pub fn lint_measure(&self, measure: Measure, operand: ExprId) {
        let message = match self.form(operand) {
            _ if measure == Measure::Alignment => msg::alignment_of_expression(),
            _ if measure != Measure::Size => return,
            ExprKind::Identifier(name)
                if self.decl_of(operand).is_some_and(|decl| self.decls[decl].facts.contains(Facts::ADJUSTED_ARRAY)) =>
            {
                msg::size_of_array_parameter(self.name(name))
            }
            ExprKind::Binary(BinaryOp::Add | BinaryOp::Subtract, left, ..)
                if self.types.is_array(self.type_of(left)) && self.types.is_pointer(self.type_of(operand)) =>
            {
                msg::size_of_decayed_array()
            }
            ExprKind::Assign(..) | ExprKind::Prefix(..) | ExprKind::Postfix(..) if !self.mentions_macro(operand) => {
                msg::effect_in_sizeof()
            }
            _ => return,
        };
        self.report_on(operand, message);
    }

    /// C23 5.3.5.2.
    pub fn lint_string_length(&self, length: usize, loc: Loc) {
        let most = if self.dialect.c99() { 4095 } else { 509 };
        if length > most {
            self.report(loc, msg::overlong_string(length, most));
        }
    }

    pub fn lint_returned_null(&self, function: DeclId, value: ExprId) {
        if self.decls[function].has(Flags::RETURNS_NONNULL) && self.is_null_pointer_constant(value) {
            self.report(self.span(value), msg::null_result(self.name(self.decls[function].name)));
        }
    }
}
