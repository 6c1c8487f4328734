//! The `__atomic`, `__c11_atomic` and `__sync` builtins, whose types follow from their first argument.

use crate::attrs::builtins::{AtomicForm, AtomicOp, Combine};
use crate::attrs::check::Checker;
use crate::attrs::types::{Qualifiers, Type};
use crate::source::Span;
use crate::syntax::ast::ExprId;

impl Checker<'_, '_> {
    pub(super) fn atomic_builtin(
        &mut self,
        op: AtomicOp,
        form: AtomicForm,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<Type> {
        self.has_arity(arguments, 1, usize::MAX, span).then_some(())?;
        let pointer = self.signature_argument(arguments[0], "pointer", Type::VOID)?;
        let object = self.types.pointee_of(pointer)?;
        let (types, ty, at) = (&self.types, object.unqualified(), self.span(arguments[0]));
        let is_flag = matches!(op, AtomicOp::TestAndSet | AtomicOp::Clear) && form != AtomicForm::Sync;
        let is_word = types.is_integer(ty) || types.is_pointer(ty);
        let suits = match (op, form) {
            _ if is_flag => true,
            (
                AtomicOp::Fetch { op: Combine::Add | Combine::Subtract | Combine::Min | Combine::Max, .. },
                AtomicForm::C11 | AtomicForm::Values,
            ) if types.is_floating(ty) => true,
            (AtomicOp::Fetch { .. }, _) | (_, AtomicForm::Sync) => {
                is_word && types.size_of(ty).is_power_of_two() && types.size_of(ty) <= 16
            }
            (_, AtomicForm::Values) => is_word || types.is_floating(ty),
            _ => types.is_complete(ty) && !types.has_variable_size(ty),
        };
        self.demand(suits, at, "this atomic operation does not apply to the type that the pointer points to")?;
        self.demand(
            form != AtomicForm::C11 || object.is(Qualifiers::ATOMIC),
            at,
            "the pointer must point to an atomic type",
        )?;
        self.demand(
            op == AtomicOp::Load || !object.is(Qualifiers::CONST),
            at,
            "the pointer must not point to a const type",
        )?;
        let is_scaled = matches!(op, AtomicOp::Fetch { .. }) && form != AtomicForm::Sync && types.is_pointer(ty);
        if is_scaled && form == AtomicForm::C11 {
            self.steps_over_complete_type(ty, at).then_some(())?;
        }
        let signature = match (op, form) {
            (AtomicOp::Fetch { .. } | AtomicOp::Exchange, AtomicForm::Sync) => "T T",
            (AtomicOp::Clear, AtomicForm::Sync) => "void",
            (AtomicOp::CompareSwap { gives_old: true }, _) => "T T T",
            (AtomicOp::CompareSwap { gives_old: false }, _) => "bool T T",
            (AtomicOp::Load | AtomicOp::Store, AtomicForm::Pointers) => "void pointer int",
            (AtomicOp::Exchange, AtomicForm::Pointers) => "void pointer pointer int",
            (AtomicOp::CompareExchange { .. }, AtomicForm::Pointers) => "bool pointer pointer bool int int",
            (AtomicOp::CompareExchange { weak: None }, _) => "bool pointer T bool int int",
            (AtomicOp::CompareExchange { .. }, _) => "bool pointer T int int",
            (AtomicOp::Init, _) => "void T",
            (AtomicOp::Load, _) => "T int",
            (AtomicOp::Store, _) => "void T int",
            (AtomicOp::Fetch { .. }, _) if is_scaled => "T long int",
            (AtomicOp::Exchange | AtomicOp::Fetch { .. }, _) => "T T int",
            (AtomicOp::TestAndSet, _) => "bool int",
            (AtomicOp::Clear, _) => "void int",
        };
        // The `__sync` builtins may end in a list of variables, which means nothing.
        let count = signature.split(' ').count();
        self.has_arity(arguments, count, if form == AtomicForm::Sync { usize::MAX } else { count }, span)
            .then_some(())?;
        let operands = &arguments[1..count];
        if form == AtomicForm::Sync && self.types.is_pointer(ty) {
            // An integer is accepted for a pointer here.
            for &operand in operands {
                self.signature_argument(operand, "address", ty)?;
                self.convert_to(operand, ty);
            }
            return self.signature_call(signature.split(' ').next()?, ty, &[], span);
        }
        self.signature_call(signature, ty, operands, span)
    }
}
