//! Arguments that break what the callee's declaration asks for: `nonnull`, and formats.

use super::format::{self, Fault, Wanted};
use crate::attrs::check::Checker;
use crate::attrs::decls::{Decl, Facts};
use crate::attrs::properties::FormatKind;
use crate::attrs::types::{Qualifiers, Type, TypeKind};
use crate::diagnostics::{Warning, messages as msg};
use crate::syntax::ast::{ExprId, ExprKind, Measure};

impl Checker<'_, '_> {
    pub fn lint_call(&self, callee: ExprId, arguments: &[ExprId]) {
        let Some(callee) = self.decl_of(callee).map(|decl| &self.decls[decl]) else { return };
        if let Some(mask) =
            callee.properties.get(|details| &details.nonnull).filter(|_| self.wants_at_run_time(Warning::Nonnull))
        {
            for (_, &argument) in (0..u64::BITS).zip(arguments).filter(|(index, _)| mask >> index & 1 == 1) {
                if self.types.is_pointer(self.converted_type_of(argument)) && self.is_null_pointer_constant(argument) {
                    self.report(self.span(argument), msg::null_argument(self.name(callee.name)));
                }
            }
        }
        if callee.facts.contains(Facts::LIBRARY) {
            self.lint_size_of_pointer(callee, arguments);
        }
        if self.diagnostics.wants(Warning::Format)
            && let Some((kind, index, Some(first))) = self.format_of(callee)
            && let (Some(&format), Some(rest)) = (arguments.get(index), arguments.get(first..))
        {
            self.lint_format(kind, format, rest);
        }
    }

    /// `memset(p, 0, sizeof p)` and the like.
    fn lint_size_of_pointer(&self, callee: &Decl, arguments: &[ExprId]) {
        if let (b"memset" | b"memcpy" | b"memmove" | b"memcmp", &[first, second, size]) =
            (self.names.bytes(callee.name), arguments)
            && let ExprKind::MeasureExpr(Measure::Size, measured) = self.ast[self.unwrapped(size)].kind
            && let Some(decl) = self.decl_of(measured)
            && self.types.pointee_of(self.decls[decl].ty).is_some_and(|pointee| !self.types.is_void(pointee))
            && [first, second].iter().any(|&pointer| self.decl_of(pointer) == Some(decl))
            && self.wants_at_run_time(Warning::SizeofPointerMemaccess)
        {
            self.report(self.span(size), msg::size_of_pointer(self.name(self.decls[decl].name)));
        }
    }

    /// The C library's headers leave it to the compiler to know `printf` and `scanf`.
    fn format_of(&self, callee: &Decl) -> Option<(FormatKind, usize, Option<usize>)> {
        callee.properties.get(|details| &details.format).copied().or_else(|| {
            let signature = self
                .types
                .signature_of(callee.ty)
                .filter(|signature| signature.variadic && callee.facts.contains(Facts::LIBRARY))?;
            let kind =
                if self.names.bytes(callee.name).ends_with(b"scanf") { FormatKind::Scanf } else { FormatKind::Printf };
            Some((kind, signature.parameters.len().checked_sub(1)?, Some(signature.parameters.len())))
        })
    }

    fn lint_format(&self, kind: FormatKind, format: ExprId, arguments: &[ExprId]) {
        let span = self.span(format);
        let is_narrow = self.types.element_of(self.type_of(format)).is_some_and(|unit| self.types.size_of(unit) == 1);
        let Some(text) = self.string_of(format).filter(|_| is_narrow) else {
            // A constant variable may hold a literal, and a function with a format of its own may pass that on.
            let is_variable = self.decl_of(format).is_some() && !self.type_of(format).is(Qualifiers::CONST);
            let forwards =
                self.function.as_ref().is_some_and(|function| self.format_of(&self.decls[function.decl]).is_some());
            if arguments.is_empty() && is_variable && !forwards {
                self.report(span, msg::format_not_literal());
            }
            return;
        };
        let (conversions, fault) = format::parse(text, kind, self.target);
        for (index, (conversion, wanted)) in conversions.iter().enumerate() {
            let conversion = String::from_utf8_lossy(conversion);
            let Some(&argument) = arguments.get(index) else {
                return self.report(span, msg::format_lacks_argument(conversion));
            };
            if !self.suits(argument, *wanted) {
                let given = self.show(self.type_of(argument).unqualified());
                self.emit(
                    msg::format_mismatch(conversion, self.describe(*wanted), given)
                        .at(self.span(argument))
                        .label(span, "in this format"),
                );
            }
        }
        match (fault, arguments.get(conversions.len())) {
            (Some(Fault::Incomplete), _) => self.report(span, msg::format_incomplete()),
            (Some(Fault::Unknown(conversion)), _) => {
                self.report(span, msg::format_unknown(String::from_utf8_lossy(conversion)))
            }
            (None, Some(&extra)) => self.report(self.span(extra), msg::format_extra_argument()),
            (Some(Fault::Unchecked), _) | (None, None) => {}
        }
    }

    fn suits(&self, argument: ExprId, wanted: Wanted) -> bool {
        let types = &self.types;
        let is_like = |ty: Type, wanted: Type| match (types.kind(types.underlying(ty)), types.kind(wanted)) {
            (TypeKind::Int(one), TypeKind::Int(other)) => one.rank() == other.rank(),
            (TypeKind::Bool, _) => wanted == Type::CHAR,
            (one, other) => one == other,
        };
        let ty = self.converted_type_of(argument);
        match wanted {
            Wanted::Value(wanted) => is_like(ty, wanted) || is_like(self.type_of(argument), wanted),
            Wanted::PointerTo(wanted) => {
                types.pointee_of(ty).is_some_and(|pointee| types.is_void(pointee) || is_like(pointee, wanted))
            }
            Wanted::Pointer => types.is_pointer(ty) || self.is_null_pointer_constant(argument),
            Wanted::Anything => true,
        }
    }

    fn describe(&self, wanted: Wanted) -> String {
        match wanted {
            Wanted::Value(ty) => self.show(ty),
            Wanted::PointerTo(ty) => format!("a pointer to {}", self.show(ty)),
            Wanted::Pointer | Wanted::Anything => "a pointer".into(),
        }
    }
}
