//! Comparisons whose outcome is known, or is not what it seems.

use super::ranges::{Carry, Range};
use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::constant::wrap;
use crate::attrs::decls::Facts;
use crate::attrs::properties::Flags;
use crate::attrs::types::{Qualifiers, TypeKind};
use crate::diagnostics::{Message, Warning, messages as msg};
use crate::source::Loc;
use crate::syntax::ast::BinaryOp::{self, *};
use crate::syntax::ast::{Constant, ExprId, ExprKind, UnaryOp};
use crate::target::IntKind;

/// Whether `left op right` holds.
pub fn holds(op: BinaryOp, left: i128, right: i128) -> bool {
    match op {
        Less => left < right,
        Greater => left > right,
        LessEqual => left <= right,
        GreaterEqual => left >= right,
        Equal => left == right,
        _ => left != right,
    }
}

/// The operator that gives the same result with its operands swapped.
pub fn mirrored(op: BinaryOp) -> BinaryOp {
    match op {
        Less => Greater,
        Greater => Less,
        LessEqual => GreaterEqual,
        GreaterEqual => LessEqual,
        _ => op,
    }
}

/// The result of `x op constant`, if it is the same for every `x` in `range` once converted to `common`.
fn foregone(op: BinaryOp, range: Range, common: (u32, bool), constant: i128) -> Option<bool> {
    let (least, most) = range.bounds();
    // Converting to an unsigned type moves the negative values to its top.
    let ends = [least, least.max(-1), 0, most].map(|end| wrap(end, common));
    let is_inside = ends.chunks(2).any(|part| (part[0]..=part[1]).contains(&constant));
    let result = holds(op, ends[0], constant);
    (ends.iter().all(|&end| holds(op, end, constant) == result) && !(op.is_equality() && is_inside)).then_some(result)
}

impl Checker<'_, '_> {
    pub(super) fn lint_comparison(&mut self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) {
        let common = self.converted_type_of(left);
        let complaint = self.self_comparison(op, left, right).or_else(|| match self.types.kind(common) {
            TypeKind::Pointer(_) => self.pointer_comparison_fault(op, left, right),
            TypeKind::Float(_) => self.float_equality(op, left, right),
            _ => self.integer_comparison_fault(op, left, right),
        });
        if let Some(message) = complaint {
            self.report_operation(left, right, at, message, None);
        }
        // Conversions to an unsigned type are left to `-Wsign-compare`.
        if self.types.is_floating(common) {
            [left, right].into_iter().for_each(|operand| self.lint_conversion(operand, at));
        }
    }

    fn self_comparison(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        let ty = self.type_of(left);
        let is_array = |side| {
            self.types.is_array(self.type_of(side))
                && self.decl_of(side).is_some_and(|decl| !self.decls[decl].has(Flags::WEAK))
        };
        // A NaN differs from itself.
        let is_steady = (self.types.is_integer(ty) || self.types.is_pointer(ty) || self.types.is_array(ty))
            && !ty.is(Qualifiers::VOLATILE | Qualifiers::ATOMIC);
        if !self.wants_at_run_time(Warning::TautologicalCompare) || !is_steady {
            return None;
        }
        let message = match self.are_same_place(left, right) {
            true => msg::self_comparison(holds(op, 0, 0)),
            false => (is_array(left) && is_array(right)).then(msg::arrays_compared)?,
        };
        [left, right].iter().all(|&side| !self.is_from_macro(self.span(side).first)).then_some(message)
    }

    fn float_equality(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        let may_be_inexact = |operand| {
            let is_literal = matches!(self.form(operand), ExprKind::Constant(Constant::Number(_)))
                && self.types.is_floating(self.type_of(operand));
            let is_builtin = matches!(self.meaning_of(self.without_casts(operand)), Meaning::Builtin(_))
                || self.callee_of(self.without_casts(operand)).is_some_and(|it| it.facts.contains(Facts::LIBRARY));
            !is_literal && !is_builtin
        };
        (op.is_equality() && self.wants(Warning::FloatEqual) && !self.are_same_place(left, right))
            .then(|| (may_be_inexact(left) && may_be_inexact(right)).then(msg::float_equality))?
    }

    fn pointer_comparison_fault(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        let is_literal = |side| matches!(self.form(self.without_casts(side)), ExprKind::String(_));
        for (one, other) in [(left, right), (right, left)] {
            if is_literal(one) && !self.is_null_pointer_constant(self.without_casts(other)) {
                return self.is_run().then(msg::string_comparison);
            }
            if !op.is_equality() {
                continue;
            }
            if let ExprKind::Constant(Constant::Character(_)) = self.form(other) {
                return (self.own_int_value(other) == Some(0)).then(msg::pointer_compared_with_character);
            }
            if let Some(name) = self.never_null(one).filter(|_| self.is_null_pointer_constant(other)) {
                return Some(msg::address_compared_with_null(name));
            }
        }
        None
    }

    /// The name of the variable, member or function whose address the expression is.
    pub(super) fn never_null(&self, expr: ExprId) -> Option<String> {
        let ty = self.type_of(expr);
        let object = match self.form(expr) {
            ExprKind::Unary(UnaryOp::Address, object) => self.ast[object].kind,
            kind if self.types.is_array(ty) || self.types.is_function(ty) => kind,
            _ => return None,
        };
        let name = match object {
            ExprKind::Member { member, .. } => member,
            ExprKind::Identifier(name) => {
                let decl = &self.decls[self.visible.ordinary(name)?.decl?];
                (!decl.has(Flags::WEAK | Flags::WEAKREF)).then_some(name)?
            }
            _ => return None,
        };
        (self.unevaluated == 0 && !self.is_from_macro(self.pivot(expr))).then(|| self.name(name))
    }

    fn integer_comparison_fault(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        let common = self.types.integer(self.converted_type_of(left)).filter(|_| self.unevaluated == 0)?;
        let against_constant = match (self.int_value_of(left), self.int_value_of(right)) {
            (Some(_), Some(_)) => return None,
            (None, Some(value)) => self.limit_comparison(op, left, right, value, common),
            (Some(value), None) => self.limit_comparison(mirrored(op), right, left, value, common),
            (None, None) => None,
        };
        against_constant.or_else(|| self.mask_comparison(op, left, right)).or_else(|| {
            (!common.1 && self.wants_at_run_time(Warning::SignCompare)).then_some(())?;
            self.sign_comparison(op, left, right, common.0)
        })
    }

    /// `variable op constant`, where the variable's type decides the result.
    fn limit_comparison(
        &self,
        op: BinaryOp,
        variable: ExprId,
        constant: ExprId,
        value: i128,
        common: (u32, bool),
    ) -> Option<Message> {
        let ty = self.type_of(variable).unqualified();
        let is_truth = self.is_truth_value(variable);
        let range = if is_truth { Range::TRUTH } else { self.range_of_type(ty)? };
        // A bit-field may be promoted to a type narrower than its own.
        let range = if common.1 && range.width >= common.0 { Range { width: common.0, signed: true } } else { range };
        let result = (common.0 <= 64).then(|| foregone(op, range, common, value))??;
        let is_enum = matches!(self.types.kind(ty), TypeKind::Enum(_));
        if !self.is_integer_constant_expression(constant) || (is_enum && self.type_of(constant).unqualified() == ty) {
            return None;
        }
        let shown = || if is_truth { "a truth value".to_owned() } else { self.show(ty) };
        if foregone(Equal, range, common, value).is_some() {
            return self.is_run().then(|| msg::comparison_out_of_range(shown(), value, result));
        }
        // A limit with a name may be another on another target.
        if self.enumerator_of(constant).is_some() || self.is_from_macro(self.span(self.unwrapped(constant)).first) {
            return None;
        }
        let message = match self.types.kind(ty) {
            _ if is_truth => return self.is_run().then(|| msg::truth_compared_with_limit(value, result)),
            _ if value != 0 || (range.signed && common.1) => {
                return Some(msg::compared_with_limit(shown(), value, result));
            }
            _ if range.signed => return None,
            TypeKind::Enum(_) => msg::enumeration_compared_with_zero,
            TypeKind::Int(IntKind::Char) => msg::character_compared_with_zero,
            _ => msg::unsigned_compared_with_zero,
        };
        Some(message(shown(), result))
    }

    /// `(x & 4) == 3`, whose sides always differ in some bit.
    fn mask_comparison(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        if !op.is_equality() || !self.wants_at_run_time(Warning::TautologicalBitwiseCompare) || self.function.is_none()
        {
            return None;
        }
        let (masked, wanted) = if self.numeral(left).is_some() { (right, left) } else { (left, right) };
        let ExprKind::Binary(inner @ (BitAnd | BitOr), one, other, _) = self.form(masked) else { return None };
        let mask = Some(if self.numeral(one).is_some() { one } else { other })
            .filter(|&it| self.type_of(it) == self.type_of(wanted))?;
        let ((wanted, _), (mask, _)) = (self.numeral(wanted)?, self.numeral(mask)?);
        let nearest = if inner == BitAnd { wanted & mask } else { wanted | mask };
        (nearest != wanted && !self.mentions_macro(left) && !self.mentions_macro(right))
            .then(|| msg::masked_comparison(op == NotEqual))
    }

    fn sign_comparison(&self, op: BinaryOp, left: ExprId, right: ExprId, width: u32) -> Option<Message> {
        let (signed, unsigned) = if self.types.is_signed(self.type_of(left)) { (left, right) } else { (right, left) };
        // `x < 0u` is false whatever `x` is, which is another warning's concern.
        let with_zero = if unsigned == right { op } else { mirrored(op) };
        if matches!(with_zero, Less | GreaterEqual) && self.int_value_of(unsigned) == Some(0) {
            return None;
        }
        // A negative value can equal only an unsigned one that has its top bit set.
        let mixes = self.range_of(signed, Carry::Unlikely)?.signed
            && (!op.is_equality() || self.range_of(unsigned, Carry::Unlikely)?.width >= width);
        let show = |operand| self.show(self.type_of(operand).unqualified());
        mixes.then(|| msg::sign_comparison(show(left), show(right)))
    }
}
