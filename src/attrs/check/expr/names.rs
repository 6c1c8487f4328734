//! Identifiers in expressions, and help for those that are not declared.

use super::Typed;
use crate::attrs::Meaning;
use crate::attrs::check::Checker;
use crate::attrs::decls::{DeclId, DeclKind, Facts};
use crate::attrs::properties::Flags;
use crate::attrs::types::{Qualifiers, Type};
use crate::attrs::{builtins, library};
use crate::diagnostics::{messages as msg, suggest};
use crate::source::{Loc, Symbol};
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};

/// Names that are often used without their header.
const HEADERS: &[(&str, &str)] = &[
    ("stddef.h", "NULL size_t ptrdiff_t wchar_t offsetof"),
    ("stdbool.h", "bool true false"),
    ("stdint.h", "int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t intptr_t uintptr_t SIZE_MAX"),
    ("stdio.h", "FILE EOF stdin stdout stderr fopen fclose fgets getchar fread fflush perror"),
    ("stdlib.h", "EXIT_SUCCESS EXIT_FAILURE atoi rand srand qsort getenv"),
    ("stdarg.h", "va_list va_start va_arg va_end"),
    ("limits.h", "INT_MAX INT_MIN UINT_MAX LONG_MAX CHAR_BIT"),
    ("errno.h", "errno"),
    ("assert.h", "assert"),
    ("time.h", "time_t time clock"),
    ("unistd.h", "ssize_t read write close sleep"),
];
const TYPE_KEYWORDS: [&str; 11] =
    ["int", "char", "void", "long", "short", "float", "double", "unsigned", "struct", "static", "const"];

impl Checker<'_, '_> {
    /// `type(name)` is the type that the visible declaration gives it.
    pub(super) fn identifier(&mut self, name: Symbol, loc: Loc) -> Typed {
        let Some((decl, ty)) = self.visible.ordinary(name).and_then(|binding| Some((binding.decl?, binding.ty))) else {
            return self.undeclared(name, loc);
        };
        self.note_reference(decl, loc);
        match self.decls[decl].kind {
            _ if self.decls[decl].facts.contains(Facts::INFERRING) => {
                self.fail(loc, msg::cannot_infer("the variable is used in its own initializer")).into()
            }
            DeclKind::Typedef => Type::ERROR.into(),
            DeclKind::Enumerator(_) | DeclKind::Function => Typed::value(ty, Meaning::Decl(decl)),
            _ => Typed::lvalue(ty, Meaning::Decl(decl)),
        }
    }

    pub fn note_reference(&mut self, id: DeclId, loc: Loc) {
        self.decls[id].facts |= Facts::REFERENCED;
        self.lints.reads[id] += 1;
        let decl = &self.decls[id];
        self.lint_internal_in_inline(decl, loc);
        if decl.has(Flags::DEPRECATED | Flags::UNAVAILABLE)
            && !self
                .function
                .as_ref()
                .is_some_and(|function| self.decls[function.decl].has(Flags::DEPRECATED | Flags::UNAVAILABLE))
        {
            let (name, reason) = (
                self.name(decl.name),
                decl.properties.get(|details| &details.message).map(|text| format!(": {text}")).unwrap_or_default(),
            );
            let message = if decl.has(Flags::UNAVAILABLE) {
                msg::unavailable(name, reason)
            } else {
                msg::deprecated(name, reason)
            };
            self.emit(message.at(loc).label(decl.loc, "marked so here"));
        }
    }

    fn undeclared(&mut self, name: Symbol, loc: Loc) -> Typed {
        let text = self.name(name);
        if matches!(text.as_str(), "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__") {
            let function = self.function_name(text == "__PRETTY_FUNCTION__");
            return self.add_string(function.bytes().map(u32::from).collect(), Type::CHAR.with(Qualifiers::CONST));
        }
        if let Some(function) = text.strip_prefix("__builtin_").and_then(library::find) {
            let decl = self.library_builtin(name, function, loc);
            return Typed::value(self.decls[decl].ty, Meaning::Decl(decl));
        }
        if builtins::find(&text).is_some() {
            self.report(loc, msg::builtin_not_called(text));
        } else if !self.was_skipped(name) {
            self.emit(msg::undeclared_identifier(text).at(loc).help(self.help_for_unknown(name, false)));
            // Once in a scope is enough.
            let stand_in = self.new_decl(name, loc, DeclKind::Automatic, Type::ERROR, Default::default());
            self.decls[stand_in].facts = Facts::IMPLICIT;
            self.visible.bind(name, Some(stand_in), Type::ERROR);
        }
        Type::ERROR.into()
    }

    pub(super) fn function_name(&self, with_type: bool) -> String {
        let Some(function) = self.function.as_ref().map(|function| &self.decls[function.decl]) else {
            return String::new();
        };
        if with_type {
            self.types.declaration(function.ty, &self.name(function.name), self.names)
        } else {
            self.name(function.name)
        }
    }

    /// Names the header that declares `name`, or something visible that it resembles.
    pub fn help_for_unknown(&self, name: Symbol, is_type: bool) -> Option<String> {
        if self.diagnostics.error_count() > 50 {
            return None;
        }
        let text = self.name(name);
        let listed =
            HEADERS.iter().find(|(_, names)| names.split(' ').any(|known| known == text)).map(|(header, _)| *header);
        if let Some(header) =
            listed.or_else(|| library::find(&text).map(|function| function.header)).filter(|header| !header.is_empty())
        {
            return Some(format!("'{text}' is declared in <{header}>; include it"));
        }
        if let Some(tag) = self.visible.tag(name).filter(|_| is_type) {
            return Some(format!("did you mean {}?", self.show(tag.ty)));
        }
        let fits =
            |decl: DeclId| (self.decls[decl].kind == DeclKind::Typedef) == is_type && !self.decls[decl].ty.is_error();
        let visible = self
            .visible
            .all()
            .iter()
            .rev()
            .filter(|binding| binding.decl.is_some_and(fits))
            .map(|binding| self.names.text(binding.name));
        let keywords = TYPE_KEYWORDS.into_iter().filter(|_| is_type);
        let abbreviated = keywords
            .clone()
            .find(|keyword| text.to_lowercase().starts_with(keyword) && text.len() <= keyword.len() + 4);
        suggest(&text, visible.chain(keywords.map(Into::into)))
            .or(abbreviated.map(|keyword| format!("did you mean '{keyword}'?")))
    }

    /// The variable that an lvalue is, or is part of.
    pub fn root_variable(&self, mut expr: ExprId) -> Option<DeclId> {
        loop {
            expr = self.unwrapped(expr);
            expr = match self.ast[expr].kind {
                ExprKind::Member { base, arrow: false, .. }
                | ExprKind::Unary(UnaryOp::Real | UnaryOp::Imaginary, base) => base,
                ExprKind::Index(base, _)
                    if self.types.is_vector(self.type_of(base)) || self.types.is_array(self.type_of(base)) =>
                {
                    base
                }
                _ => return self.decl_of(expr),
            };
        }
    }

    pub fn is_in_register_variable(&self, expr: ExprId) -> bool {
        self.root_variable(expr).is_some_and(|decl| self.decls[decl].facts.contains(Facts::REGISTER))
    }

    pub fn note_address_taken(&mut self, expr: ExprId) {
        if let Some(decl) = self.root_variable(expr).filter(|_| self.unevaluated == 0) {
            self.decls[decl].facts |= Facts::ADDRESS_TAKEN;
        }
    }
}
