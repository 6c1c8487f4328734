//! Operators that may not compute what their author thinks.

use crate::attrs::check::Checker;
use crate::attrs::constant::wrap;
use crate::attrs::types::{Qualifiers, Type, TypeKind};
use crate::diagnostics::{Message, Warning, messages as msg};
use crate::source::{Loc, Span};
use crate::syntax::ast::BinaryOp::{self, *};
use crate::syntax::ast::{Constant, ExprId, ExprKind, UnaryOp};

impl Checker<'_, '_> {
    pub fn lint_binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) {
        self.lint_grouping(op, left, right, at);
        let is_on_pointer = [left, right].iter().any(|&side| self.types.is_pointer(self.converted_type_of(side)));
        let complaint = match op {
            And | Or => {
                [left, right].into_iter().for_each(|operand| self.lint_truth(operand));
                self.doubtful_logic(op, left, right).filter(|_| !self.is_from_macro(at))
            }
            ShiftLeft => self.shift_overflow(left, right),
            ShiftRight => None,
            _ if op.is_comparison() => {
                self.lint_comparison(op, left, right, at);
                self.mixed_enumerations(op, left, right)
            }
            _ if is_on_pointer => self.doubtful_displacement(op, left, right, at),
            _ => {
                [left, right].into_iter().for_each(|operand| self.lint_conversion(operand, at));
                self.doubtful_arithmetic(op, left, right, at).or_else(|| self.mixed_enumerations(op, left, right))
            }
        };
        if let Some(message) = complaint {
            self.report_operation(left, right, at, message, None);
        }
        self.lint_operands(op, left, right, at);
    }

    pub(super) fn report_operation(&self, left: ExprId, right: ExprId, at: Loc, message: Message, help: Option<&str>) {
        let span = Span::new(self.span(left).first, self.span(right).last);
        self.emit(message.at(span).pointing_at(at).help(help.map(String::from)));
    }

    fn doubtful_arithmetic(&self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) -> Option<Message> {
        match op {
            Add | Subtract | Multiply => self.overflow(op, left, right),
            Divide => self.doubtful_length(left, right),
            BitXor => self.xor_as_power(left, right).filter(|_| !self.is_from_macro(at)),
            BitAnd | BitOr if self.wants_if_evaluated(Warning::BitwiseInsteadOfLogical) => {
                let is_test = |side| self.is_truth_value(side) && self.may_change_state(side);
                (is_test(right) && is_test(left) && !self.is_from_macro(at))
                    .then(|| msg::bitwise_on_truths(op.spelling()))
            }
            _ => None,
        }
    }

    fn overflow(&self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Message> {
        let ty = self.converted_type_of(left);
        let range = self.types.integer(ty).filter(|&(width, signed)| signed && width <= 64)?;
        if self.dialect.wrapping_integers || self.must_be_constant || !self.wants_at_run_time(Warning::IntegerOverflow)
        {
            return None;
        }
        let (second, first) = (self.int_value_of(right)?, self.int_value_of(left)?);
        let exact = match op {
            Add => first + second,
            Subtract => first - second,
            _ => first * second,
        };
        (wrap(exact, range) != exact).then(|| msg::constant_overflow(self.show(ty)))
    }

    fn shift_overflow(&self, left: ExprId, right: ExprId) -> Option<Message> {
        let ty = self.converted_type_of(left);
        let (width, _) = self.types.integer(ty).filter(|&(width, signed)| signed && width <= 64)?;
        let (value, count) = (self.int_value_of(left)?, self.int_value_of(right)?);
        match value {
            _ if !(0..width.into()).contains(&count) || self.dialect.wrapping_integers || !self.is_run() => None,
            ..0 => Some(msg::negative_shifted()),
            _ if value << count >> width != 0 => Some(msg::shift_overflows(self.show(ty))),
            // Shifting into the sign bit is how masks are written, so it has a warning of its own.
            _ if !self.wants(Warning::ShiftSignOverflow) => None,
            _ => (value << count >> (width - 1) != 0).then(|| msg::shift_sets_sign(self.show(ty))),
        }
    }

    /// `sizeof a / sizeof b` where that is not the length of an array.
    fn doubtful_length(&self, left: ExprId, right: ExprId) -> Option<Message> {
        if [left, right].iter().any(|&side| matches!(self.ast[side].kind, ExprKind::Paren(_))) {
            return None;
        }
        let ((whole, Some(_)), (unit, _)) = (self.measured_by(left)?, self.measured_by(right)?) else { return None };
        match self.types.kind(whole) {
            TypeKind::Pointer(pointee) if !self.types.is_pointer(unit) => {
                (self.types.kind(pointee) == self.types.kind(unit)).then(|| msg::length_of_pointer(self.show(whole)))
            }
            TypeKind::Array(element, _) if !self.types.is_array(element) && !self.types.has_variable_size(unit) => {
                let size = self.types.size_of(element);
                (size > 1 && size != self.types.size_of(unit))
                    .then(|| msg::length_by_other_type(self.show(element), self.show(unit)))
            }
            _ => None,
        }
    }

    fn xor_as_power(&self, left: ExprId, right: ExprId) -> Option<Message> {
        let decimal = |side: ExprId| {
            let (value, digits) =
                self.numeral(side).filter(|_| matches!(self.ast[side].kind, ExprKind::Constant(_)))?;
            (!digits.starts_with(b"0") && digits.iter().all(u8::is_ascii_digit) && !self.mentions_macro(side))
                .then_some(value)
        };
        let (base, exponent) = (decimal(left).filter(|base| matches!(base, 2 | 10))?, decimal(right)?);
        (exponent < 64).then(|| msg::xor_as_power(base, exponent, base ^ exponent))
    }

    /// For `+` and `-` with a pointer on at least one side.
    fn doubtful_displacement(&self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) -> Option<Message> {
        let (pointer, other) = if self.types.is_integer(self.type_of(left)) { (right, left) } else { (left, right) };
        let is_null = |side| {
            matches!(self.form(side), ExprKind::Cast(..)) && self.is_null_pointer_constant(self.without_casts(side))
        };
        if !self.types.is_integer(self.type_of(other)) {
            let is_wanted = self.wants_at_run_time(Warning::NullPointerSubtraction) && !self.is_from_system_macro(at);
            return (is_wanted && (is_null(left) || is_null(right))).then(msg::null_subtracted);
        }
        let is_text = || {
            let pointee = self.types.pointee_of(self.converted_type_of(pointer));
            pointee.is_some_and(|ty| matches!(self.types.kind(ty), TypeKind::Int(kind) if kind.rank() == 0))
        };
        match (self.ast[pointer].kind, self.ast[other].kind) {
            (ExprKind::String(_), _) if op == Add => Some(msg::string_plus_integer()),
            (_, ExprKind::Constant(Constant::Character(_))) if op == Add && is_text() => {
                Some(msg::string_plus_character())
            }
            // `(char *)0 + n` is GNU C's way to turn a number into a pointer.
            _ => (self.wants(Warning::NullPointerArithmetic) && is_null(pointer) && !(op == Add && is_text()))
                .then(msg::null_displaced),
        }
    }

    /// For a binary operator or a compound assignment.
    pub fn lint_operands(&self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) {
        if !matches!(op, Divide | Remainder | ShiftLeft | ShiftRight) || !self.is_run() {
            return;
        }
        let ty = self.converted_type_of(left);
        let (Some((width, _)), Some(value)) = (self.types.integer(ty), self.int_value_of(right)) else { return };
        let message = match (op.is_shift(), value) {
            (false, 0) => msg::division_by_zero(),
            (true, ..0) => msg::negative_shift(),
            (true, _) if value >= width.into() => msg::shift_too_far(self.show(ty)),
            _ => return,
        };
        self.report_operation(left, right, at, message, None);
    }

    pub fn lint_unary(&self, op: UnaryOp, operand: ExprId, span: Span) {
        match op {
            UnaryOp::Not => self.lint_truth(operand),
            UnaryOp::Complement if self.wants_if_evaluated(Warning::BoolOperation) && self.is_truth_value(operand) => {
                self.emit(msg::complement_of_truth().at(span).help("did you mean '!'?".to_owned()))
            }
            UnaryOp::Dereference if matches!(self.form(operand), ExprKind::Cast(..)) => {
                let pointee = self.types.pointee_of(self.type_of(operand)).unwrap_or(Type::VOID);
                if self.lints.address_depth == 0
                    && self.is_run()
                    && self.types.is_scalar(pointee)
                    && !pointee.is(Qualifiers::VOLATILE)
                    && self.is_null_pointer_constant(self.without_casts(operand))
                {
                    let help = "to stop the program here, call 'abort' or '__builtin_trap'".to_owned();
                    self.emit(msg::null_indirection().at(span).help(help));
                }
            }
            _ => {}
        }
    }

    /// For `target = value`.
    pub fn lint_assignment(&mut self, target: ExprId, value: ExprId, at: Loc) {
        self.lint_stored_value(value, self.bit_field_of(target).and_then(|field| self.types.fields[field].width), at);
        if self.wants_if_evaluated(Warning::SelfAssign)
            && let Some(decl) = self.decl_of(target).filter(|&decl| self.decl_of(value) == Some(decl))
            && !self.type_of(target).is(Qualifiers::VOLATILE)
            && ![at, self.span(target).first, self.span(value).first].into_iter().any(|loc| self.is_from_macro(loc))
        {
            self.report(at, msg::self_assignment(self.name(self.decls[decl].name)));
        }
    }
}
