//! Function calls (C23 6.5.3.3), and finding out what an undeclared callee is.

use super::{Typed, Use};
use crate::attrs::builtins::{self, Builtin};
use crate::attrs::check::Checker;
use crate::attrs::decls::{DeclId, DeclKind, Facts, Linkage};
use crate::attrs::properties::{Flags, Properties};
use crate::attrs::types::{Signature, Type};
use crate::attrs::{Meaning, library, vector_builtins};
use crate::diagnostics::messages as msg;
use crate::source::{Loc, Span, Symbol};
use crate::syntax::ast::{Constant, ExprId, ExprKind};

/// What a name means when it is called without a declaration.
#[derive(Clone, Copy)]
pub enum Callee {
    Builtin {
        builtin: Builtin,
        signature: &'static str,
        member: Type,
    },
    /// An index into `Attributes::vector_builtins`.
    Vector(u32),
    /// A builtin of the target that kilncc does not implement.
    Missing,
    /// `__builtin_` and the name of a library function.
    Library(DeclId),
}

impl Checker<'_, '_> {
    /// `type(f(…))` is the result type of the function that `f` points to.
    pub(super) fn call(&mut self, call: ExprId, callee: ExprId, arguments: &[ExprId]) -> Typed {
        let (span, callee_span) = (self.span(call), self.span(callee));
        if let ExprKind::Identifier(name) = self.ast[self.ast.without_parens(callee)].kind {
            match self.special_callee(name, callee_span.first) {
                Some(Callee::Builtin { builtin, signature, member }) => {
                    return self.builtin_call(call, builtin, (signature, member), arguments);
                }
                Some(Callee::Vector(index)) => return self.vector_builtin_call(index, arguments, span),
                Some(Callee::Missing) => return self.missing_builtin(name, arguments, callee_span.first),
                Some(Callee::Library(_)) => {}
                None if self.visible.ordinary(name).is_none()
                    && matches!(self.ast[callee].kind, ExprKind::Identifier(_)) =>
                {
                    self.declare_implicitly(name, callee_span.first)
                }
                None => {}
            }
        }
        let ty = self.value(callee);
        let function = self.types.pointee_of(ty).filter(|&function| self.types.is_function(function));
        let Some(function) = function else {
            for &argument in arguments {
                self.value(argument);
            }
            self.report_unless_error(
                ty,
                callee_span,
                msg::wrong_type("what is called", "a function type or a pointer to one", self.show(ty)),
            );
            return Type::ERROR.into();
        };
        let signature = self.signature(function);
        let (result, named) = (signature.result, if signature.prototyped { signature.parameters.len() } else { 0 });
        let takes_more = signature.variadic || !signature.prototyped;
        let mut is_valid = arguments.len() == named || (takes_more && arguments.len() > named);
        if !is_valid {
            let declared = self.decl_of(callee).map_or(Loc::default(), |decl| self.decls[decl].loc);
            let at = arguments.get(named).map_or(span.last.into(), |&extra| self.span(extra));
            self.emit(
                msg::argument_count(
                    format_args!("{}{named}", if takes_more { "at least " } else { "" }),
                    arguments.len(),
                )
                .at(at)
                .label(declared, "declared here"),
            );
        }
        for (index, &argument) in arguments.iter().enumerate() {
            let reported = self.diagnostics.count();
            self.argument(argument, (index < named).then(|| self.signature(function).parameters[index].unqualified()));
            if self.diagnostics.count() > reported {
                self.name_parameter(callee, index, argument);
            }
            is_valid &= !self.converted_type_of(argument).is_error();
        }
        if is_valid {
            self.note_library_function(callee);
            self.lint_call(call, callee, arguments);
        }
        let has_result = self.types.is_void(result) || self.require_complete(result, span, "the result of this call");
        if is_valid && has_result { result.unqualified() } else { Type::ERROR }.into()
    }

    /// Adds to a complaint about an argument's type where the parameter is declared.
    fn name_parameter(&self, callee: ExprId, index: usize, argument: ExprId) {
        self.diagnostics.amend_last(|last| {
            let is_about_it = last.span == self.span(argument) && last.message.text.starts_with("passing ");
            let place = is_about_it.then(|| self.parameter_place(self.decl_of(callee)?, index)).flatten();
            last.labels.extend(place.map(|place| (place, "for this parameter".into())));
        });
    }

    fn signature(&self, function: Type) -> &Signature {
        self.types.signature_of(function).expect("the callee has a function type")
    }

    pub(super) fn argument(&mut self, argument: ExprId, parameter: Option<Type>) {
        let (ty, span) = (self.value(argument), self.span(argument));
        if let ExprKind::Constant(Constant::Embedded(_)) = self.ast[argument].kind {
            self.report(span, msg::unsupported("a large '#embed' among the arguments of a call"));
        }
        match parameter {
            _ if !self.require_complete(parameter.unwrap_or(ty), span, "an argument") => {
                self.convert_to(argument, Type::ERROR);
            }
            Some(parameter) => self.assign_convert(argument, parameter, Use::Argument),
            None => self.promote_argument(argument),
        }
    }

    /// Builtins are reserved names, so a declaration of one, as some programs make, does not hide it.
    fn special_callee(&mut self, name: Symbol, loc: Loc) -> Option<Callee> {
        let bytes = self.names.bytes(name);
        let is_user_defined =
            |decl: DeclId| self.decls[decl].kind != DeclKind::Function || self.decls[decl].body.is_some();
        if !(bytes.starts_with(b"__") || bytes.starts_with(b"_mm_"))
            || self.visible.ordinary(name).and_then(|binding| binding.decl).is_some_and(is_user_defined)
        {
            return None;
        }
        if let Some(&callee) = self.callees.get(&name) {
            return Some(callee);
        }
        let text = self.name(name);
        let callee = if let Some(builtins::Found { builtin, signature, member }) = builtins::find_on(&text, self.target)
        {
            Callee::Builtin { builtin, signature, member }
        } else if let Some(function) = text.strip_prefix("__builtin_").and_then(library::find) {
            Callee::Library(self.library_builtin(name, function, loc))
        } else if let Some(builtin) = vector_builtins::find(&text, self.dialect) {
            self.vector_builtins.push(builtin);
            Callee::Vector(self.vector_builtins.len() as u32 - 1)
        } else {
            (text.starts_with("__builtin_") && self.visible.ordinary(name).is_none()).then_some(Callee::Missing)?
        };
        self.callees.insert(name, callee);
        Some(callee)
    }

    /// In a header's inline function, a missing builtin is an error only once that function is used.
    fn missing_builtin(&mut self, name: Symbol, arguments: &[ExprId], loc: Loc) -> Typed {
        let ast = self.ast;
        for &argument in arguments.iter().filter(|&&argument| !matches!(ast[argument].kind, ExprKind::Type(_))) {
            self.value(argument);
        }
        let in_header = self.sources.is_system(self.sources.file_loc(loc));
        match &mut self.function {
            Some(function) if in_header && self.out.decls[function.decl].facts.contains(Facts::INLINE) => {
                function.missing_builtin = Some(name)
            }
            _ => {
                let text = self.name(name);
                self.emit(
                    msg::unknown_builtin(&text)
                        .at(loc)
                        .help(builtins::nearest(&text).map(|best| format!("did you mean '{best}'?"))),
                );
            }
        }
        Type::ERROR.into()
    }

    fn library_decl(&mut self, name: Symbol, function: library::Function, loc: Loc) -> DeclId {
        let ty = self.function_from_signature(function.signature, function.member);
        let mut properties = Properties::default();
        properties.flags = function.flags;
        let decl = self.new_decl(name, loc, DeclKind::Function, ty, properties);
        (self.decls[decl].linkage, self.decls[decl].facts) = (Linkage::External, Facts::LIBRARY);
        decl
    }

    pub(super) fn library_builtin(&mut self, name: Symbol, function: library::Function, loc: Loc) -> DeclId {
        if let Some(&Callee::Library(decl)) = self.callees.get(&name) {
            return decl;
        }
        let decl = self.library_decl(name, function, loc);
        self.decls[decl].loc = Loc::default();
        self.decls[decl].properties.set().asm_label = self.name(name).strip_prefix("__builtin_").map(String::from);
        self.callees.insert(name, Callee::Library(decl));
        decl
    }

    /// Marks a declared function as the library's if it has that name and type.
    fn note_library_function(&mut self, callee: ExprId) {
        let Some(id) = self.decl_of(callee) else { return };
        let decl = &self.decls[id];
        if decl.kind != DeclKind::Function
            || decl.linkage != Linkage::External
            || decl.facts.intersects(Facts::LIBRARY | Facts::LOOKED_UP)
        {
            return;
        }
        let (name, declared) = (self.name(decl.name), decl.ty);
        self.decls[id].facts |= Facts::LOOKED_UP;
        if let Some(function) = library::find(&name).filter(|_| self.dialect.knows_library_function(&name)) {
            let expected = self.function_from_signature(function.signature, function.member);
            // The table has no `FILE`, and any pointer will do for what is done with these.
            let same = |a: Type, b: Type| {
                self.types.compatible(a, b) || (self.types.is_pointer(a) && self.types.is_pointer(b))
            };
            let (ours, theirs) = (self.signature(expected), self.signature(declared));
            let same_parameters = ours.parameters.len() == theirs.parameters.len()
                && ours.parameters.iter().zip(&theirs.parameters).all(|(&a, &b)| same(a, b));
            if theirs.prototyped
                && ours.variadic == theirs.variadic
                && same(ours.result, theirs.result)
                && same_parameters
            {
                self.decls[id].facts |= Facts::LIBRARY;
                self.decls[id].properties.flags |= function.flags;
            } else if !theirs.prototyped && same(ours.result, theirs.result) {
                // As in the `void exit();` of old programs.
                self.decls[id].properties.flags |= function.flags & Flags::NORETURN;
            }
        }
    }

    /// C89 6.3.2.2: calling an undeclared name declares it as `extern int name();`.
    fn declare_implicitly(&mut self, name: Symbol, loc: Loc) {
        if self.dialect.c23() || self.was_skipped(name) {
            return;
        }
        let text = self.name(name);
        let complaint =
            if self.dialect.c99() { msg::implicit_declaration(&text) } else { msg::implicit_declaration_in_c89(&text) };
        let decl =
            self.linked.get(&name).copied().filter(|&decl| self.decls[decl].kind == DeclKind::Function).unwrap_or_else(
                || {
                    self.emit(complaint.at(loc).help(self.help_for_unknown(name, false)));
                    let decl = match library::find(&text).filter(|_| self.dialect.knows_library_function(&text)) {
                        Some(function) => self.library_decl(name, function, loc),
                        None => {
                            let ty = self.types.function(Signature::unprototyped(Type::INT));
                            self.new_decl(name, loc, DeclKind::Function, ty, Properties::default())
                        }
                    };
                    let entity = &mut self.decls[decl];
                    (entity.linkage, entity.facts) =
                        (Linkage::External, entity.facts | Facts::IMPLICIT | Facts::NEEDS_C99_DEFINITION);
                    entity.properties.flags.set(Flags::RETURNS_TWICE, library::returns_twice(text.as_bytes()));
                    self.linked.insert(name, decl);
                    decl
                },
            );
        self.visible.bind(name, Some(decl), self.out.decls[decl].ty);
    }

    /// Reports a call to a builtin that does not have between `least` and `most` arguments.
    pub(super) fn has_arity(&self, arguments: &[ExprId], least: usize, most: usize, span: Span) -> bool {
        let fits = (least..=most).contains(&arguments.len());
        if !fits {
            let wanted = if least == most {
                least.to_string()
            } else if arguments.len() < least {
                format!("at least {least}")
            } else {
                format!("at most {most}")
            };
            self.report(span, msg::argument_count(wanted, arguments.len()));
        }
        fits
    }

    fn vector_builtin_call(&mut self, index: u32, arguments: &[ExprId], span: Span) -> Typed {
        let count = self.vector_builtins[index as usize].parameters.len();
        let mut is_valid = self.has_arity(arguments, count, count, span);
        for (position, &argument) in arguments.iter().enumerate().take(count) {
            let builtin = &self.vector_builtins[index as usize];
            let (ty, is_immediate) = (builtin.parameters[position], builtin.immediates >> position & 1 == 1);
            let role = builtin.roles[position];
            if ty == crate::target::Ty::POINTER {
                is_valid &= self.signature_argument(argument, "pointer", Type::VOID).is_some();
                continue;
            }
            let ty = self.type_for_machine_value(ty, false);
            self.argument(argument, Some(ty));
            is_valid &= !self.converted_type_of(argument).is_error();
            is_valid = is_valid && (!is_immediate || self.is_encodable(argument, role));
        }
        let builtin = &self.vector_builtins[index as usize];
        let result = builtin
            .result
            .map(|ty| (ty, builtin.signed_result))
            .map_or(Type::VOID, |(ty, signed)| self.type_for_machine_value(ty, signed));
        Typed::value(if is_valid { result } else { Type::ERROR }, Meaning::VectorBuiltin(index))
    }

    /// Reports an immediate that is not a constant, or that its instruction has no encoding for.
    fn is_encodable(&mut self, argument: ExprId, role: vector_builtins::Role) -> bool {
        let complaint = match (self.int_value_of(argument), role) {
            (None, _) => msg::not_constant("this argument"),
            (Some(value), vector_builtins::Role::OneOf(valid)) if !valid.iter().any(|&one| value == one.into()) => {
                let valid: Vec<String> = valid.iter().map(u8::to_string).collect();
                msg::invalid_builtin_argument(format_args!("this argument must be one of {}", valid.join(", ")))
            }
            _ => return true,
        };
        self.report(self.span(argument), complaint);
        false
    }
}
