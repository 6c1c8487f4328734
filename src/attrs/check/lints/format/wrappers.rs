//! Functions that hand their own parameters to `printf` or its kin, so that a `format` attribute would suit them.

use cranelift_entity::EntityRef;

use crate::attrs::check::Checker;
use crate::attrs::decls::{Decl, DeclId, DeclKind};
use crate::attrs::properties::FormatKind;
use crate::syntax::ast::ExprId;

impl Checker<'_, '_> {
    /// For a call within `function` that passes on a format which the function's callers give unchecked: that
    /// argument, and the attribute that would have it checked.
    pub fn lacking_attribute(&self, function: DeclId, callee: &Decl, arguments: &[ExprId]) -> Option<(ExprId, String)> {
        let (kind, index, first) = self.format_of(callee)?;
        let archetype = match kind {
            FormatKind::Printf => "printf",
            FormatKind::Scanf => "scanf",
            FormatKind::Other => return None,
        };

        let function = &self.decls[function];
        let signature = self.types.signature_of(function.ty).filter(|signature| signature.prototyped)?;
        let format = *arguments.get(index)?;
        let position = self.parameter_position(self.without_casts(format))?;
        let unit = self.types.pointee_of(*signature.parameters.get(position)?)?;
        if !self.is_character(unit) || self.format_of(function).is_some_and(|(_, own, _)| own == position) {
            return None;
        }

        // The attribute numbers parameters from 1, and has 0 for a `va_list`.
        let count = signature.parameters.len();
        let first_checked = match first {
            None if signature.variadic => count + 1,
            None => 0,
            Some(first) => {
                let passed = arguments.get(first..).filter(|passed| !passed.is_empty() && !signature.variadic)?;
                let positions = passed.iter().map(|&argument| self.parameter_position(argument));
                positions.eq((position + 1..count).map(Some)).then_some(position + 2)?
            }
        };
        Some((format, format!("format({archetype}, {}, {first_checked})", position + 1)))
    }

    /// How many parameters come before the one that `expr` names.
    fn parameter_position(&self, expr: ExprId) -> Option<usize> {
        let id = self.decl_of(expr).filter(|&id| self.decls[id].kind == DeclKind::Parameter)?;
        let scope = self.decls[id].scope;

        // The scopes of the parameters' own parameter lists are opened later than theirs.
        let earlier = self.decls.as_values_slice()[..id.index()].iter().rev();
        let in_list = earlier.take_while(|decl| decl.scope.index() >= scope.index());
        Some(in_list.filter(|decl| decl.scope == scope && decl.kind == DeclKind::Parameter).count())
    }
}
