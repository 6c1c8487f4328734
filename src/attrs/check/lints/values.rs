//! Values that do not fit where they go: subscripts, conversions, casts and returned addresses.

use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::constant::{Base, Value};
use crate::attrs::decls::Facts;
use crate::attrs::types::{Length, Qualifiers, Type, TypeKind};
use crate::diagnostics::{Warning, messages as msg};
use crate::source::Span;
use crate::syntax::ast::{ExprId, ExprKind, Measure, UnaryOp};
use crate::target::IntKind;

impl Checker<'_, '_> {
    pub fn lint_subscript(&self, array: ExprId, index: ExprId) {
        let (ty, span) = (self.type_of(array), self.span(index));
        if self.types.kind(self.type_of(index)) == TypeKind::Int(IntKind::Char) && self.const_value_of(index).is_none()
        {
            self.report(span, msg::char_subscript());
        }
        let TypeKind::Array(_, Length::Known(length @ 1..)) = self.types.kind(ty) else { return };
        let may_be_flexible =
            matches!(self.meaning_of(self.unwrapped(array)), Meaning::Field(field) if self.types.is_trailing(field));
        let end = i128::from(length) + i128::from(self.lints.address_depth > 0);
        if !may_be_flexible
            && self.wants_at_run_time(Warning::ArrayBounds)
            && let Some(index) = self.int_value_of(index).filter(|index| !(0..end).contains(index))
        {
            self.report(span, msg::index_out_of_bounds(index, self.show(ty)));
        }
    }

    pub fn lint_measure(&self, measure: Measure, operand: ExprId) {
        if let Some(decl) = self.decl_of(operand).map(|decl| &self.decls[decl])
            && measure == Measure::Size
            && decl.facts.contains(Facts::ADJUSTED_ARRAY)
        {
            self.report(self.span(operand), msg::size_of_array_parameter(self.name(decl.name)));
        }
    }

    /// A constant may change sign, as in `unsigned char c = -1`, but should lose no bits.
    pub fn lint_constant_conversion(&self, value: ExprId) {
        let to = self.converted_type_of(value);
        if let (ExprKind::Constant(_), TypeKind::Int(_)) = (self.ast[value].kind, self.types.kind(to))
            && self.types.is_floating(self.type_of(value))
            && self.wants_at_run_time(Warning::LiteralConversion)
            && let Some(after) = self.converted_value_of(value)
            && self.convert(after, to, self.type_of(value)) != self.const_value_of(value)
        {
            self.report(self.span(value), msg::fraction_lost(self.show(to)));
        }
        let widths = self.types.integer(self.type_of(value)).zip(self.types.integer(to));
        if let Some(((from_width @ ..=64, _), (width @ 8.., _))) = widths
            && from_width > width
            && self.wants_at_run_time(Warning::ConstantConversion)
            && let Some(before) = self.const_value_of(value).and_then(|before| before.as_int())
            && !(-1 << (width - 1)..1 << width).contains(&before)
            && let Some(after) = self.int_value_of(value)
        {
            self.report(self.span(value), msg::constant_changed(self.show(to), before, after));
        }
    }

    pub fn lint_cast(&self, operand: ExprId, from: Type, to: Type, span: Span) {
        if let Some((source, target)) = self.types.pointee_of(from).zip(self.types.pointee_of(to))
            && self.diagnostics.wants(Warning::CastQual)
            && (source.qualifiers() - target.qualifiers()).intersects(Qualifiers::CONST | Qualifiers::VOLATILE)
            && !self.types.is_array(source)
        {
            self.report(span, msg::cast_drops_qualifier(self.show(from), self.show(to)));
        }
        let is_narrow =
            |ty| matches!(self.types.kind(ty), TypeKind::Int(_)) && self.types.size_of(ty) < self.target.pointer_size;
        let points_to_void = |ty| self.types.pointee_of(ty).map(|pointee| self.types.is_void(pointee));
        let message = match (points_to_void(from), points_to_void(to)) {
            (Some(true), None) if is_narrow(to) => msg::void_pointer_to_narrow_int,
            (Some(false), None) if is_narrow(to) => msg::pointer_to_narrow_int,
            (None, Some(to_void)) if is_narrow(from) && self.const_value_of(operand).is_none() => {
                if to_void {
                    msg::narrow_int_to_void_pointer
                } else {
                    msg::narrow_int_to_pointer
                }
            }
            _ => return,
        };
        self.report(span, message(self.show(from), self.show(to)));
    }

    pub fn lint_returned_address(&self, value: ExprId) {
        let object = match self.ast[self.unwrapped(value)].kind {
            _ if !self.types.is_pointer(self.converted_type_of(value)) => return,
            ExprKind::Unary(UnaryOp::Address, object) => object,
            _ if self.types.is_array(self.type_of(value)) => value,
            _ => return,
        };
        if let Some(Value::Address(Base::Decl(decl), _)) = self.designated(object)
            && self.decls[decl].is_automatic()
        {
            let decl = &self.decls[decl];
            self.emit(
                msg::returns_local_address(self.name(decl.name)).at(self.span(value)).label(decl.loc, "declared here"),
            );
        }
    }
}
