//! Unary, binary and assignment operators.

use super::{Typed, Use};
use crate::attrs::Meaning;
use crate::attrs::check::Checker;

use crate::attrs::types::{Qualifiers, Type, TypeKind};
use crate::diagnostics::messages as msg;
use crate::source::{Loc, Span};
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, UnaryOp};

impl Checker<'_, '_> {
    pub(super) fn unary_operation(&mut self, op: UnaryOp, operand: ExprId, span: Span) -> Typed {
        if op == UnaryOp::Address {
            return self.address(operand, span).into();
        }
        let ty = self.value(operand);
        self.lint_unary(op, operand, span);
        let types = &self.types;
        let element = types.element_of(ty).unwrap_or(ty);
        match op {
            _ if ty.is_error() => ty.into(),
            UnaryOp::Dereference if let Some(pointee) = types.pointee_of(ty) => {
                Typed { ty: pointee, is_lvalue: !types.is_function(pointee), meaning: Meaning::None }
            }
            UnaryOp::Plus | UnaryOp::Minus if types.is_real(element) => self.promote(operand).into(),
            UnaryOp::Complement if types.is_integer(element) || types.is_complex(ty) => self.promote(operand).into(),
            UnaryOp::Not if types.is_scalar(ty) => Type::INT.into(),
            UnaryOp::Not if types.is_vector(ty) => self.mask_type(ty).into(),
            UnaryOp::Real | UnaryOp::Imaginary if types.is_arithmetic(ty) => {
                let is_lvalue = self.is_lvalue(operand)
                    && (types.is_complex(ty) || op == UnaryOp::Real)
                    && !self.type_of(operand).is(Qualifiers::ATOMIC);
                Typed {
                    ty: if is_lvalue { element.with(self.type_of(operand).qualifiers()) } else { element },
                    is_lvalue,
                    meaning: Meaning::None,
                }
            }
            _ => self.fail(span, msg::invalid_operand(op.spelling(), self.show(ty))).into(),
        }
    }

    /// `type(&e)` is a pointer to `type(e)`.
    pub(super) fn address(&mut self, operand: ExprId, span: Span) -> Type {
        self.lints.address_depth += 1;
        let ty = self.check(operand);
        self.lints.address_depth -= 1;
        let inner = self.unwrapped(operand);
        let in_vector = match self.ast[inner].kind {
            ExprKind::Index(base, _) | ExprKind::Member { base, .. } => self.types.is_vector(self.type_of(base)),
            _ => false,
        };
        let obstacle = match () {
            () if ty.is_error() || self.types.is_function(ty) => None,
            () if !self.is_lvalue(operand) => Some("a value that is not in an object"),
            () if self.bit_field_of(operand).is_some() => Some("a bit-field"),
            () if self.is_reversed_number(inner) => Some("a member that has the reverse byte order"),
            () if in_vector => Some("a vector's element"),
            () => self.is_in_register_variable(operand).then_some("a 'register' variable"),
        };
        self.note_address_taken(operand);
        match obstacle {
            Some(obstacle) => self.fail(span, msg::address_not_available(obstacle)),
            None => self.types.pointer_to(ty),
        }
    }

    /// Whether an lvalue is a number whose bytes `scalar_storage_order` reverses.
    fn is_reversed_number(&self, mut lvalue: ExprId) -> bool {
        let is_number = self.types.is_arithmetic(self.type_of(lvalue));
        while let ExprKind::Index(array, _) = self.ast[lvalue].kind {
            lvalue = self.unwrapped(array);
        }
        is_number && matches!(self.meaning_of(lvalue), Meaning::Field(field) if self.types.is_reversed(field))
    }

    /// The vector of signed integers that comparing vectors of type `ty` gives.
    pub(super) fn mask_type(&mut self, ty: Type) -> Type {
        let TypeKind::Vector { element, lanes, swizzles } = self.types.kind(ty) else { return Type::ERROR };
        let element = match self.types.size_of(element) {
            1 => Type::CHAR,
            8 => Type::int(self.target.int64_type),
            size => self.target.int_of_size(size, true).map_or(Type::ERROR, Type::int),
        };
        self.types.intern(TypeKind::Vector { element, lanes, swizzles })
    }

    /// Reports an expression that cannot be assigned to (C23 6.3.2.1p1).
    pub fn require_modifiable(&self, target: ExprId) -> bool {
        let (ty, span) = (self.type_of(target), self.span(target));
        let repeats_lane = |lanes: u32| {
            let count = self.types.lanes_of(ty).unwrap_or(1);
            let seen = (0..count).fold(0u32, |seen, index| seen | 1 << (lanes >> (4 * index) & 15));
            seen.count_ones() < count
        };
        let obstacle = match self.types.record_of(ty) {
            _ if ty.is_error() => return false,
            _ if !self.is_lvalue(target) => "this expression is not an lvalue".into(),
            _ if self.types.is_array(ty) => format!("{} is an array type", self.show(ty)),
            _ if ty.is(Qualifiers::CONST) => format!("its type, {}, is const", self.show(ty)),
            _ if matches!(self.meaning_of(self.unwrapped(target)), Meaning::Lanes(lanes) if repeats_lane(lanes)) => {
                "it names a lane twice".into()
            }
            Some(record) if self.types.records[record].has_const_member => {
                format!("{} has a const member", self.show(ty))
            }
            _ => return self.require_complete(ty, span, "the target of an assignment"),
        };
        let declared = self.decl_of(target).map_or(Loc::default(), |decl| self.decls[decl].loc);
        let help = self.types.is_array(ty).then(|| "copy its elements with 'memcpy', or a string with 'strcpy'".into());
        self.emit(msg::not_assignable(obstacle).at(span).label(declared, "declared here").help(help));
        false
    }

    /// `type(++e)` is the type of the value of `e`. The meaning is the type that the step is computed in.
    pub(super) fn step(&mut self, operand: ExprId, span: Span) -> Typed {
        let ty = self.check(operand).unqualified();
        self.note_change(operand);
        if !self.require_modifiable(operand) {
            return Type::ERROR.into();
        }
        let is_steppable = self.types.is_arithmetic(ty) || self.types.is_vector(ty) || self.types.is_pointer(ty);
        match is_steppable {
            true if self.steps_over_complete_type(ty, span) => {
                Typed::value(ty, Meaning::Operand(self.promoted_type_of(operand)))
            }
            true => Type::ERROR.into(),
            false => self.fail(span, msg::invalid_operand("++' or '--", self.show(ty))).into(),
        }
    }

    /// Arithmetic on a pointer needs the size of what it points to. In GNU C that of `void` and functions is 1.
    pub(super) fn steps_over_complete_type(&self, pointer: Type, span: impl Into<Span>) -> bool {
        match self.types.pointee_of(pointer) {
            Some(pointee) if self.types.is_void(pointee) || self.types.is_function(pointee) => {
                self.report(span, msg::pointer_arithmetic_extension());
                true
            }
            pointee => {
                pointee.is_none_or(|pointee| self.require_complete(pointee, span, "what this pointer steps over"))
            }
        }
    }

    pub(super) fn binary_operation(&mut self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) -> Type {
        if op == BinaryOp::Comma {
            self.discarded(left);
            return self.value(right);
        }
        self.value(left);
        match op {
            BinaryOp::And => self.branch(left, |this| _ = this.value(right), |_| {}),
            BinaryOp::Or => self.branch(left, |_| {}, |this| _ = this.value(right)),
            _ => _ = self.value(right),
        }
        let ty = self.operation_type(op, left, right, at);
        if !ty.is_error() {
            self.lint_binary(op, left, right, at);
        }
        ty
    }

    /// The type of `left op right`, for checked operands, which it converts.
    fn operation_type(&mut self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) -> Type {
        use BinaryOp::*;
        let (a, b, types) = (self.converted_type_of(left), self.converted_type_of(right), &self.types);
        let (integers, numbers) =
            (types.is_integer(a) && types.is_integer(b), types.is_arithmetic(a) && types.is_arithmetic(b));
        let ty = match op {
            _ if a.is_error() || b.is_error() => Some(Type::ERROR),
            _ if types.is_vector(a) || types.is_vector(b) => self.vector_operation(op, left, right),
            And | Or => (types.is_scalar(a) && types.is_scalar(b)).then_some(Type::INT),
            Multiply | Divide | Add | Subtract if numbers => Some(self.balance(left, right)),
            Remainder | BitAnd | BitXor | BitOr if integers => Some(self.balance(left, right)),
            ShiftLeft | ShiftRight if integers => {
                self.promote(right);
                Some(self.promote(left))
            }
            Add if types.is_integer(a) && types.is_pointer(b) => Some(self.displacement(b, left, at)),
            Add | Subtract if types.is_pointer(a) && types.is_integer(b) => Some(self.displacement(a, right, at)),
            Subtract => match types.pointee_of(a).zip(types.pointee_of(b)) {
                Some((one, other)) if types.compatible_unqualified(one, other) => {
                    Some(if self.steps_over_complete_type(a, at) { types.difference_type() } else { Type::ERROR })
                }
                _ => None,
            },
            _ if op.is_comparison() && numbers => (op.is_equality() || (types.is_real(a) && types.is_real(b)))
                .then(|| self.balance(left, right))
                .map(|_| Type::INT),
            _ if op.is_comparison() => self.pointer_comparison(op, left, right, at),
            _ => None,
        };
        ty.unwrap_or_else(|| {
            self.emit(
                msg::invalid_operands(op.spelling(), self.show(a), self.show(b))
                    .at(Span::new(self.span(left).first, self.span(right).last))
                    .pointing_at(at),
            );
            Type::ERROR
        })
    }

    fn displacement(&mut self, pointer: Type, count: ExprId, at: Loc) -> Type {
        self.convert_to(count, self.types.difference_type());
        if self.steps_over_complete_type(pointer, at) { pointer } else { Type::ERROR }
    }

    fn pointer_comparison(&mut self, op: BinaryOp, left: ExprId, right: ExprId, at: Loc) -> Option<Type> {
        let (a, b, types) = (self.converted_type_of(left), self.converted_type_of(right), &self.types);
        let (address, other) =
            if types.is_pointer(a) || (types.kind(a) == TypeKind::NullPointer && !types.is_pointer(b)) {
                (a, right)
            } else {
                (b, left)
            };
        let is_null = self.is_null_pointer_constant(other);
        match (types.pointee_of(address), types.pointee_of(self.converted_type_of(other))) {
            _ if !op.is_equality() && [a, b].iter().any(|&ty| types.kind(ty) == TypeKind::NullPointer) => return None,
            (None, _) if types.kind(address) != TypeKind::NullPointer || !is_null => return None,
            (Some(one), Some(two)) => {
                let via_void = op.is_equality() && (types.is_void(one) || types.is_void(two));
                if !via_void && !types.compatible_unqualified(one, two) {
                    self.report(at, msg::distinct_pointers_compared(self.show(a), self.show(b)));
                }
            }
            _ if is_null => {}
            _ if types.is_integer(self.converted_type_of(other)) => {
                self.report(at, msg::pointer_compared_with_integer(self.show(a), self.show(b)))
            }
            _ => return None,
        }
        self.convert_to(other, address);
        Some(Type::INT)
    }

    /// Vectors of one size combine as the left one's type. A scalar is converted to the element, for every lane.
    pub(super) fn vector_operation(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> Option<Type> {
        let (vector, other) =
            if self.types.is_vector(self.converted_type_of(left)) { (left, right) } else { (right, left) };
        let (ty, other_type, types) = (self.converted_type_of(vector), self.converted_type_of(other), &self.types);
        let element = types.element_of(ty)?;
        let needs_integers =
            op.is_shift() || matches!(op, BinaryOp::Remainder | BinaryOp::BitAnd | BinaryOp::BitXor | BinaryOp::BitOr);
        if matches!(op, BinaryOp::And | BinaryOp::Or) || (needs_integers && !types.is_integer(element)) {
            return None;
        }
        if types.is_vector(other_type) {
            let is_alike = self.differ_only_in_sign(ty, other_type) || self.converts_without_cast(other, ty);
            (is_alike && types.size_of(ty) == types.size_of(other_type)).then(|| self.convert_to(other, ty))?;
        } else {
            (types.is_integer(other_type) || (types.is_floating(other_type) && types.is_floating(element)))
                .then(|| self.convert_to(other, element))?;
        }
        Some(if op.is_comparison() { self.mask_type(ty) } else { ty })
    }

    /// `type(a = b)` is the type of the value of `a`. For `a op= b` the meaning is the type of `a op b`.
    pub(super) fn assignment(&mut self, op: Option<BinaryOp>, target: ExprId, value: ExprId, at: Loc) -> Typed {
        let ty = self.check(target).unqualified();
        self.value(value);
        self.note_change(target);
        if !self.require_modifiable(target) {
            return Type::ERROR.into();
        }
        let Some(op) = op else {
            self.assign_convert(value, ty, Use::Assignment);
            self.lint_assignment(target, value, at);
            return if self.converted_type_of(value).is_error() { Type::ERROR } else { ty }.into();
        };
        let given = self.converted_type_of(value);
        let result = self.operation_type(op, target, value, at);
        let types = &self.types;
        if result.is_error() {
            return result.into();
        }
        if types.is_pointer(result) != types.is_pointer(ty)
            || types.is_vector(result) != types.is_vector(ty)
            || types.is_pointer(given)
        {
            return self
                .fail(at, msg::invalid_operands(format_args!("{}=", op.spelling()), self.show(ty), self.show(given)))
                .into();
        }
        self.lint_operands(op, target, value, at);
        self.lint_compound_conversion(op, target, value, result, at);
        Typed::value(ty, Meaning::Operand(result))
    }
}
