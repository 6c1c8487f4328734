//! Calls to the library's functions on memory and strings whose sizes or pointers cannot be right.

use crate::attrs::check::Checker;
use crate::attrs::constant::{Base, Value};
use crate::attrs::decls::DeclKind;
use crate::diagnostics::{Warning, messages as msg};
use crate::syntax::ast::{BinaryOp, ExprId, ExprKind, UnaryOp};

impl Checker<'_, '_> {
    pub(super) fn lint_memory_call(&self, name: &[u8], arguments: &[ExprId]) {
        match (name, arguments) {
            (b"memset", &[target, fill, size]) => {
                self.lint_fill(fill, size);
                self.lint_size(&[target], size);
                self.lint_room(name, target, size);
            }
            (b"memcpy" | b"memmove" | b"strncpy", &[target, source, size]) => {
                self.lint_size(&[target, source], size);
                self.lint_room(name, target, size);
            }
            (b"memcmp" | b"strncmp" | b"strncasecmp", &[one, other, size]) => self.lint_size(&[one, other], size),
            (b"strncat", &[target, source, size]) => {
                let measured = self.measured_by(size).and_then(|(_, operand)| self.decl_of(operand?));
                if measured.is_some() && [target, source].iter().any(|&side| self.decl_of(side) == measured) {
                    let help = "it takes the room that is left: 'sizeof d - strlen(d) - 1'";
                    self.advise(size, msg::append_size(), help);
                }
                self.lint_room(name, target, size);
            }
            (b"snprintf" | b"vsnprintf", &[target, size, ..]) => self.lint_room(name, target, size),
            (b"strcpy" | b"stpcpy" | b"strcat", &[target, source]) => {
                if let Some((text, room)) = self.string_of(source).and_then(|text| Some((text, self.room_at(target)?)))
                    && let needed = memchr::memchr(0, text).unwrap_or(text.len()) as u64 + 1
                    && needed > room
                {
                    self.report(self.span(target), msg::buffer_overflow(String::from_utf8_lossy(name), needed, room));
                }
            }
            (b"free", &[pointer]) => self.lint_freed(pointer),
            _ => {}
        }
    }

    fn lint_fill(&self, fill: ExprId, size: ExprId) {
        let is_zero = matches!(self.ast[size].kind, ExprKind::Constant(_))
            && self.numeral(size).is_some_and(|(value, _)| value == 0)
            && !self.mentions_macro(size);
        let is_length = self.measured_by(fill).is_some() && self.numeral(size).is_some();
        if is_zero || is_length {
            self.advise(
                if is_zero { size } else { fill },
                msg::fill_arguments_swapped(),
                "the value comes before the size",
            );
        }
    }

    fn lint_size(&self, pointers: &[ExprId], size: ExprId) {
        if let ExprKind::Binary(op, ..) = self.form(size)
            && (op.is_comparison() || matches!(op, BinaryOp::And | BinaryOp::Or))
        {
            return self.advise(size, msg::size_is_comparison(), "is a ')' in the wrong place?");
        }
        let Some((measured, operand)) = self.measured_by(size).filter(|_| self.is_run()) else { return };
        let Some(pointee) = self.types.pointee_of(measured).filter(|&pointee| !self.types.is_void(pointee)) else {
            return;
        };
        let is_measured = |&pointer: &ExprId| match operand {
            Some(operand) => self.are_same_place(pointer, operand),
            None => self.types.record_of(pointee).is_some() && self.type_of(pointer).unqualified() == measured,
        };
        if pointers.iter().any(is_measured) {
            self.report(self.span(size), msg::size_of_pointer(self.show(measured.unqualified())));
        }
    }

    fn lint_room(&self, name: &[u8], target: ExprId, size: ExprId) {
        if let Some((size_given, room)) = self.int_value_of(size).and_then(|size| Some((size, self.room_at(target)?)))
            && size_given > room.into()
        {
            self.report(self.span(size), msg::buffer_overflow(String::from_utf8_lossy(name), size_given, room));
        }
    }

    /// The bytes from where a pointer points to the end of its variable, if the form of the pointer tells.
    pub(super) fn room_at(&self, pointer: ExprId) -> Option<u64> {
        let pointer = Some(self.without_casts(pointer)).filter(|_| self.wants_at_run_time(Warning::FortifySource))?;
        let object = match self.ast[pointer].kind {
            ExprKind::Unary(UnaryOp::Address, object) => object,
            _ => self.types.is_array(self.type_of(pointer)).then_some(pointer)?,
        };
        let Value::Address(Base::Decl(decl), offset) = self.designated(object)? else { return None };
        let ty = self.decls[decl].ty;
        let is_open = self.types.record_of(ty).is_some_and(|record| self.types.records[record].has_flexible_member);
        (self.types.is_complete(ty) && !self.types.has_variable_size(ty) && !is_open)
            .then(|| self.types.size_of(ty).checked_sub(offset.try_into().ok()?))?
    }

    fn lint_freed(&self, pointer: ExprId) {
        let object = match self.form(pointer) {
            ExprKind::Unary(UnaryOp::Address, object) => object,
            _ if self.types.is_array(self.type_of(pointer)) => pointer,
            _ => return,
        };
        if let Some(decl) =
            self.decl_of(object).map(|decl| &self.decls[decl]).filter(|it| it.kind != DeclKind::Function)
        {
            let diagnostic = msg::frees_variable(self.name(decl.name)).at(self.span(pointer));
            self.emit(diagnostic.label(decl.loc, "declared here"));
        }
    }
}
