//! Implicit conversions that may change a value.

use super::ranges::{Carry, Range};
use crate::attrs::check::Checker;
use crate::attrs::constant::{Float, wrap};
use crate::attrs::types::{Type, TypeKind};
use crate::diagnostics::{Message, Warning, messages as msg};
use crate::source::{Loc, with_stack};
use crate::syntax::ast::{BinaryOp, Constant, ExprId, ExprKind, UnaryOp};
use crate::target::FloatFormat;

/// The warnings about integers that are not constant. All are off unless asked for.
const ABOUT_VARYING_INTEGERS: [Warning; 4] =
    [Warning::SignConversion, Warning::Shorten64To32, Warning::ImplicitIntConversion, Warning::NarrowedNegation];

impl Checker<'_, '_> {
    /// For a value that has been converted by the token at `cause`: an operator, a call, a `return` or a declarator.
    #[inline]
    pub fn lint_conversion(&mut self, value: ExprId, cause: Loc) {
        let (from, to) = (self.type_of(value), self.converted_type_of(value));
        if (from.unqualified() != to || !self.lints.choices.is_empty()) && self.converts_here() {
            self.lint_conversion_to(value, to, cause);
        }
    }

    fn converts_here(&self) -> bool {
        self.unevaluated == 0 && self.lints.full_depth > 0
    }

    pub fn note_choice(&mut self, conditional: ExprId, ty: Type) {
        if self.converts_here() && self.types.is_real(ty) {
            self.lints.choices.push((conditional, self.lints.reach.is_dead));
        }
    }

    /// Holds the arms of each conditional that nothing has converted against their common type.
    pub fn lint_remaining_choices(&mut self) {
        while let Some((conditional, is_dead)) = self.lints.choices.pop() {
            let outer = std::mem::replace(&mut self.lints.reach.is_dead, is_dead);
            self.lint_conversion_to(conditional, self.type_of(conditional), self.span(conditional).first);
            self.lints.reach.is_dead = outer;
        }
    }

    fn lint_conversion_to(&mut self, value: ExprId, to: Type, cause: Loc) {
        let (inner, from) = (self.unwrapped(value), self.type_of(value).unqualified());
        if let ExprKind::Conditional(test, then, otherwise) = self.ast[inner].kind {
            if let Some(at) = self.lints.choices.iter().rposition(|&(choice, _)| choice == inner) {
                self.lints.choices.remove(at);
            }
            let cause = self.span(inner).first;
            let arm = |arm| move |this: &mut Self| with_stack(|| this.lint_conversion_to(arm, to, cause));
            let was_dead = self.lints.reach.is_dead;
            self.branch(test, arm(then.expand().unwrap_or(test)), arm(otherwise));
            return self.lints.reach.is_dead = was_dead;
        }
        use TypeKind::{Bool, Float, Pointer};
        let complaint = match (self.types.kind(from), self.types.kind(to)) {
            (one, other) if one == other => return,
            (_, Bool) => return self.lint_truth(value),
            (_, Pointer(_)) => return self.lint_pointer_source(value),
            (Float(one), Float(other)) if one < other => {
                self.wants(Warning::DoublePromotion).then(|| msg::float_promoted(self.show(from), self.show(to)))
            }
            (Float(_), Float(_)) => self.narrowed_float(value, from, to),
            (Float(_), _) if self.types.is_integer(to) => self.truncated_float(value, to),
            (_, Float(_)) => self.rounded_integer(value, from, to),
            _ => self.changed_integer(value, from, to).or_else(|| self.changed_enumeration(value, to)),
        };
        // Of what a system macro converts, clang excuses all but an integer that is rounded.
        let is_rounded = || self.types.is_integer(from) && self.types.is_floating(to);
        if let Some(message) = complaint.filter(|_| is_rounded() || !self.is_from_system_macro(cause)) {
            self.report_on(value, message);
        }
    }

    fn changed_integer(&self, value: ExprId, from: Type, to: Type) -> Option<Message> {
        let (source, target) = (self.range_of_type(from)?, self.range_of_type(to)?);
        let may_overflow = source.width > target.width && source.width <= 64;
        let constant = may_overflow.then(|| self.own_int_value(value)).flatten();
        if let Some(before) = constant.filter(|&before| self.overflows(value, before, target)) {
            let message = || msg::constant_changed(self.show(to), before, wrap(before, (target.width, target.signed)));
            return self.wants_at_run_time(Warning::ConstantConversion).then(message);
        }
        if !ABOUT_VARYING_INTEGERS.iter().any(|&warning| self.wants(warning)) {
            return None;
        }
        let range = self.range_of(value, Carry::Unlikely)?;
        let are_enums = [from, to].iter().all(|&ty| matches!(self.types.kind(ty), TypeKind::Enum(_)));
        let message = match self.form(value) {
            _ if range.width <= target.width => {
                let changes_sign = range.signed != target.signed && (range.signed || range.width == target.width);
                (changes_sign && source.signed != target.signed && !are_enums).then_some(msg::sign_changed)?
            }
            _ if self.const_value_of(value).is_some() => return None,
            ExprKind::Unary(UnaryOp::Minus, _) => return Some(msg::negation_narrowed(self.show(from), self.show(to))),
            _ if (source.width, target.width) == (64, 32) => {
                return self.is_run().then(|| msg::long_narrowed(self.show(from), self.show(to)));
            }
            _ => return Some(msg::integer_narrowed(self.show(from), self.show(to))),
        };
        Some(message(self.show(from), self.show(to)))
    }

    /// A constant may change sign, as in `unsigned char c = -1` or `char c = 0xff`, but should lose no bits.
    fn overflows(&self, value: ExprId, before: i128, target: Range) -> bool {
        let turns_negative = || {
            let is_pattern = self.numeral(value).is_some_and(|(_, digits)| digits.starts_with(b"0"))
                || matches!(self.form(value), ExprKind::Binary(BinaryOp::Comma, ..));
            let is_byte_of_list = target.width == 8 && self.lints.list_depth > 0;
            before > target.bounds().1 && self.types.is_signed(self.type_of(value)) && !is_pattern && !is_byte_of_list
        };
        !(-1 << (target.width - 1)..1 << target.width).contains(&before) || turns_negative()
    }

    fn narrowed_float(&self, value: ExprId, from: Type, to: Type) -> Option<Message> {
        let format = self.types.float_format(to).filter(|_| self.wants(Warning::ImplicitFloatConversion))?;
        let constant = self.const_value_of(value).and_then(|constant| constant.as_float());
        let survives = constant.is_some_and(|it| it.convert(format).convert(it.format) == it);
        (!survives).then(|| msg::float_narrowed(self.show(from), self.show(to)))
    }

    pub(super) fn truncated_float(&self, value: ExprId, to: Type) -> Option<Message> {
        let general = || {
            let from = self.type_of(value).unqualified();
            self.wants(Warning::FloatConversion).then(|| msg::float_truncated(self.show(from), self.show(to)))
        };
        let unsigned = match self.form(value) {
            ExprKind::Unary(UnaryOp::Minus | UnaryOp::Plus, operand) => operand,
            _ => value,
        };
        if !matches!(self.form(unsigned), ExprKind::Constant(Constant::Number(_))) {
            return general();
        }
        let (before, (width, signed)) = (self.const_value_of(value)?.as_float()?, self.types.integer(to)?);
        let (after, fits) = before.to_int(width, signed);
        let is_exact = fits && Float::from_int(after, signed, before.format).compare(before)?.is_eq();
        (!is_exact).then(|| msg::fraction_lost(self.show(to)))
    }

    fn rounded_integer(&self, value: ExprId, from: Type, to: Type) -> Option<Message> {
        let (source, format) = (self.range_of_type(from)?, self.types.float_format(to)?);
        let precision = match format {
            FloatFormat::BFloat => 8,
            FloatFormat::Half => 11,
            FloatFormat::Single => 24,
            FloatFormat::Double => 53,
            FloatFormat::X87 => 64,
            FloatFormat::DoubleDouble => 106,
            FloatFormat::Quad => 113,
        };
        if source.width <= precision || matches!(self.types.kind(from), TypeKind::Enum(_)) {
            return None;
        }
        if let Some(before) = self.own_int_value(value) {
            let (after, _) = Float::from_int(before, source.signed, format).to_int(128, source.signed);
            let is_changed = after != before && self.is_integer_constant_expression(value);
            return is_changed.then(|| msg::constant_rounded(self.show(to), before, after));
        }
        (self.wants(Warning::ImplicitIntFloatConversion) && self.range_of(value, Carry::Unlikely)?.width > precision)
            .then(|| msg::integer_rounded(self.show(from), self.show(to)))
    }

    /// For `target op= value`, which is computed as `result`.
    pub fn lint_compound_conversion(&mut self, op: BinaryOp, target: ExprId, value: ExprId, result: Type, at: Loc) {
        let to = self.type_of(target).unqualified();
        if op.is_shift() || self.types.is_pointer(to) {
            return;
        }
        self.lint_conversion(value, at);
        let message = match (self.types.kind(result), self.types.kind(to)) {
            (TypeKind::Float(one), TypeKind::Float(other)) if one > other => msg::float_narrowed,
            (TypeKind::Float(_), TypeKind::Int(_)) => msg::float_truncated,
            _ => return,
        };
        let is_excused = self.types.is_floating(to) && self.is_from_system_macro(at);
        if self.unevaluated == 0 && !is_excused {
            self.report(at, message(self.show(result), self.show(to)));
        }
    }

    /// For a value that is stored, in a bit-field if there is a `width`.
    pub fn lint_stored_value(&mut self, value: ExprId, width: Option<u32>, cause: Loc) {
        match width.and_then(|width| self.truncated_by_field(value, width)) {
            Some(message) => self.report_on(value, message),
            None => self.lint_conversion(value, cause),
        }
    }

    fn truncated_by_field(&self, value: ExprId, width: u32) -> Option<Message> {
        let ty = self.converted_type_of(value);
        let (_, signed) = self.types.integer(ty).filter(|_| !self.types.is_bool(ty) && self.unevaluated == 0)?;
        let (before, (written, _)) = (self.own_int_value(value)?, self.types.integer(self.type_of(value))?);
        // `-1` and `~0` stand for all ones at any width.
        let is_fill = matches!(self.form(value), ExprKind::Unary(UnaryOp::Minus | UnaryOp::Complement, _))
            && wrap(before, (width, true)) == wrap(before, (written, true));
        let after = wrap(before, (width, signed));
        match before {
            _ if after == before || is_fill || written <= width => None,
            1 => {
                let maker = self.sources.expansion_of(self.span(value).first);
                maker.is_none_or(|maker| self.names.bytes(maker.name) != b"true").then(msg::one_in_signed_bit)
            }
            _ => Some(msg::constant_changed_by_field(width, before, after)),
        }
    }
}
