//! The one walk over the tree that computes scopes, declarations, types and conversions, and reports what is wrong.

mod assembly;
mod decl;
mod expr;
mod hints;
mod init;
mod jumps;
mod lints;
mod loops;
mod scope;
mod stmt;
mod unit;

use std::ops::{Deref, DerefMut};

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Attributes;
use super::constant::Memo;
use super::decls::{DeclId, VariableSize};
use super::types::{Type, Types};
use crate::diagnostics::{Diagnostic, Diagnostics, Message, Warning, messages as msg};
use crate::dialect::{Dialect, Standard};
use crate::source::{Loc, Names, SourceMap, Span, Symbol, with_stack};
use crate::syntax::ast::{Ast, ExprId};
use crate::target::Target;

/// Each level takes about a kilobyte of stack in every phase.
const MOST_LEVELS: u32 = 300_000;

/// Computes the attributes of a translation unit.
pub fn analyze<'a>(
    ast: &'a Ast,
    names: &'a mut Names,
    sources: &SourceMap,
    target: &'a Target,
    dialect: &'a Dialect,
    diagnostics: &Diagnostics,
) -> Attributes<'a> {
    unit::intern_predeclared_names(names);
    let mut exprs = SecondaryMap::new();
    exprs.resize(ast.exprs.len());
    let out = Attributes {
        ast,
        names,
        target,
        dialect,
        types: Types::new(target, dialect.c23()),
        decls: Default::default(),
        scopes: Default::default(),
        labels: Default::default(),
        initializers: Default::default(),
        bodies: Vec::new(),
        strings: Vec::new(),
        vector_builtins: Vec::new(),
        file_assembly: Vec::new(),
        file_assembly_lines: Vec::new(),
        assemblies: Default::default(),
        tail_calls: Default::default(),
        loop_hints: Default::default(),
        exprs,
        values: Memo::new(ast.exprs.len()),
        stmt_scopes: Default::default(),
        stmt_labels: Default::default(),
        entered_by_jump: Default::default(),
        declared: Default::default(),
        declarator_sizes: Default::default(),
        type_name_sizes: Default::default(),
    };
    let mut checker = Checker {
        out,
        sources,
        diagnostics,
        visible: scope::Visible::default(),
        linked: FxHashMap::default(),
        function: None,
        sizes: Vec::new(),
        unevaluated: 0,
        depth: 0,
        is_too_deep: false,
        star: None,
        must_be_constant: false,
        lints: lints::State::default(),
        va_list: Type::ERROR,
        numbers: SecondaryMap::new(),
        callees: FxHashMap::default(),
    };
    checker.translation_unit();
    checker.out
}

struct Checker<'a, 'r> {
    out: Attributes<'a>,
    sources: &'r SourceMap,
    diagnostics: &'r Diagnostics,
    visible: scope::Visible,
    /// The entities with linkage, by name, whether or not a declaration of them is visible.
    linked: FxHashMap<Symbol, DeclId>,
    function: Option<stmt::FunctionState>,
    /// What the variably modified types being read need evaluated. Their owner collects them.
    sizes: Vec<VariableSize>,
    /// A `[*]` in the parameter list being read.
    star: Option<Loc>,
    /// How many operands that are never evaluated enclose this point.
    unevaluated: u32,
    /// How many expressions and statements enclose this point, and whether they have ever been too many.
    depth: u32,
    is_too_deep: bool,
    /// The expression being checked must have its value now, so nothing can wait for inlining.
    must_be_constant: bool,
    lints: lints::State,
    va_list: Type,
    /// An earlier, faultless constant with the same spelling.
    numbers: SecondaryMap<Symbol, Option<ExprId>>,
    /// What each builtin's name has been found to mean.
    callees: FxHashMap<Symbol, expr::Callee>,
}

impl<'a> Deref for Checker<'a, '_> {
    type Target = Attributes<'a>;

    fn deref(&self) -> &Attributes<'a> {
        &self.out
    }
}

impl DerefMut for Checker<'_, '_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.out
    }
}

impl Checker<'_, '_> {
    fn report(&self, span: impl Into<Span>, message: Message) {
        self.diagnostics.report(message.at(span));
    }

    fn emit(&self, diagnostic: Diagnostic) {
        self.diagnostics.report(diagnostic);
    }

    /// Reports an error, and gives the type that absorbs those that would follow.
    fn fail(&self, span: impl Into<Span>, message: Message) -> Type {
        self.report(span, message);
        Type::ERROR
    }

    /// Checks what lies one level deeper in the tree. Past the limit it gives nothing.
    #[inline]
    fn nested<T>(&mut self, what: &str, loc: impl Fn(&Ast) -> Loc, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth >= MOST_LEVELS && !std::mem::replace(&mut self.is_too_deep, true) {
            self.report(loc(self.ast), msg::too_many_levels(what, MOST_LEVELS));
        }
        if self.depth >= MOST_LEVELS {
            self.function.iter_mut().for_each(|function| function.is_faulty = true);
            return None;
        }
        self.depth += 1;
        let result = with_stack(|| work(self));
        self.depth -= 1;
        Some(result)
    }

    fn span(&self, expr: ExprId) -> Span {
        self.ast[expr].span
    }

    fn show(&self, ty: Type) -> String {
        self.types.quoted(ty, self.names)
    }

    fn name(&self, name: Symbol) -> String {
        self.names.text(name).into_owned()
    }

    /// Whether a syntax error may have hidden a declaration of `name`.
    fn was_skipped(&self, name: Symbol) -> bool {
        self.ast.skipped_names.contains(&name)
    }

    /// A function that meets the error type is not lowered, even if the error was reported outside it.
    #[inline]
    fn note_faulty(&mut self, ty: Type) {
        if ty.is_error()
            && let Some(function) = &mut self.function
        {
            function.is_faulty = true;
        }
    }

    fn in_constant_context<R>(&mut self, applies: bool, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.must_be_constant;
        self.must_be_constant |= applies;
        let result = work(self);
        self.must_be_constant = outer;
        result
    }

    /// Runs `work` as within `__extension__`.
    fn allowing_extensions<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        self.diagnostics.allow_extensions(true);
        let result = with_stack(|| work(self));
        self.diagnostics.allow_extensions(false);
        result
    }

    /// Notes the use of something that the dialect has only as an extension.
    fn extension(&self, span: impl Into<Span>, what: &'static str, since: Option<Standard>) {
        match since {
            Some(standard) if self.dialect.standard >= standard => {}
            Some(Standard::C99) => self.report(span, msg::c99_extension(what)),
            Some(Standard::C11) => self.report(span, msg::c11_extension(what)),
            Some(_) => self.report(span, msg::c23_extension(what)),
            None if self.diagnostics.wants(Warning::Gnu) => self.report(span, msg::gnu_extension(what)),
            None => {}
        }
    }
}
