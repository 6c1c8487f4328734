//! Lowering for the sake of warnings: which functions they check, and the notes that they need.
//!
//! Warnings read IR that is lowered plainly, as at `-O0` with no instrumentation, so that no such option changes their
//! answers. When the emitted code is lowered that way it serves both ends. Otherwise, and for functions that are not
//! emitted, a second module is made that holds only what might be reported.

use rustc_hash::FxHashSet;

use super::{Lowerer, Options};
use crate::attrs::Meaning;
use crate::attrs::builtins::Builtin;
use crate::attrs::decls::{Body, DeclId, DeclKind};
use crate::attrs::initializer::{Source, Write};
use crate::attrs::properties::Flags;
use crate::attrs::types::{Qualifiers, Type};
use crate::diagnostics::{Diagnostics, Warning};
use crate::ir::{BlockId, Contract, Global, GlobalKind, LocalId, Module, NoteKind, Value};
use crate::source::{Span, with_stack};
use crate::syntax::ast::{BinaryOp, DeclarationKind, ExprId, ExprKind, StmtId, StmtKind, UnaryOp};
use crate::syntax::bare_name;

bitflags::bitflags! {
    /// What the enabled warnings look at.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub struct Noting: u8 {
        const CALLS = 1;
        const STATEMENTS = 1 << 1;
        const CASES = 1 << 2;
        const VARIABLES = 1 << 3;
        const ASSIGNMENTS = 1 << 4;
        const MEMORY = 1 << 5;
    }
}

const NEEDS: &[(Warning, Noting)] = &[
    (Warning::InfiniteRecursion, Noting::CALLS),
    (Warning::MissingNoreturn, Noting::CALLS),
    (Warning::UnreachableBreak, Noting::STATEMENTS),
    (Warning::UnreachableReturn, Noting::STATEMENTS),
    (Warning::UnreachableCode, Noting::STATEMENTS),
    (Warning::UnreachableLoopIncrement, Noting::STATEMENTS),
    (Warning::ImplicitFallthrough, Noting::CASES),
    (Warning::Uninitialized, Noting::VARIABLES),
    (Warning::UninitializedConstPointer, Noting::VARIABLES),
    (Warning::SometimesUninitialized, Noting::VARIABLES),
    (Warning::ConditionalUninitialized, Noting::VARIABLES),
    (Warning::DeadStore, Noting::ASSIGNMENTS),
    (Warning::UseAfterFree, Noting::MEMORY),
    (Warning::DoubleFree, Noting::MEMORY),
    (Warning::NullDereference, Noting::MEMORY),
    (Warning::MemoryLeak, Noting::MEMORY),
    (Warning::UninitializedMember, Noting::MEMORY),
];

impl Noting {
    pub fn wanted(diagnostics: &Diagnostics) -> Noting {
        NEEDS.iter().filter(|(warning, _)| diagnostics.wants(*warning)).map(|(_, noting)| *noting).collect()
    }
}

impl Options {
    /// Whether the instructions are those that warnings are defined on. Debug information only adds to them.
    pub(super) fn is_plain(&self) -> bool {
        !(self.optimize || self.trap_on_overflow)
            && self.sanitizers.set.checks.is_empty()
            && self.initialize_locals.is_none()
    }
}

/// The expression that a branch decides: the largest one that has the tested operand's value, or its negation.
#[derive(Clone, Copy)]
pub struct Condition {
    pub whole: ExprId,
    pub is_negated: bool,
}

impl Lowerer<'_> {
    #[inline]
    pub(super) fn notes(&self, any: Noting) -> bool {
        self.frame.noting.intersects(any)
    }

    #[inline]
    pub(super) fn note_if(&mut self, any: Noting, kind: NoteKind, span: Span) {
        if self.notes(any) {
            self.b.note(kind, span);
        }
    }

    /// Whether an enabled warning might report something in a function.
    pub(super) fn is_suspect(&self, body: &Body) -> bool {
        let decl = &self.attrs.decls[body.decl];
        let must_not_end = || {
            let signature = self.types.signature_of(decl.ty);
            decl.has(Flags::NORETURN) || signature.is_some_and(|it| it.noreturn || !self.types.is_void(it.result))
        };
        let might_be_reported =
            |noting: Noting| !noting.is_empty() || (must_not_end() && self.may_complete(body.block));
        self.noting.is_some_and(might_be_reported) && !self.sources.is_system(self.sources.file_loc(decl.loc))
    }

    /// False only if the statement surely ends in a jump.
    fn may_complete(&self, mut stmt: StmtId) -> bool {
        loop {
            stmt = match self.ast[stmt].kind {
                StmtKind::Return(_) | StmtKind::Goto(_) | StmtKind::ComputedGoto(_) => return false,
                StmtKind::Block(items) if let Some(&last) = self.ast[items].last() => last,
                StmtKind::Labeled(_, inner) | StmtKind::Attributed(_, inner) => inner,
                StmtKind::If(_, then, otherwise)
                    if let Some(otherwise) = otherwise.expand()
                        && !with_stack(|| self.may_complete(then)) =>
                {
                    otherwise
                }
                _ => return true,
            };
        }
    }

    /// Lowers the suspect functions that `emitted` does not offer for checking.
    pub(super) fn unit_for_checks(&mut self, emitted: &Module) {
        let attrs = self.attrs;
        let is_offered = |global: &&Global| global.body().is_some_and(|body| body.is_checked);
        let offered: FxHashSet<_> = emitted.globals.values().filter(is_offered).map(|global| global.loc).collect();
        let mut lowered = FxHashSet::default();
        for body in &attrs.bodies {
            if self.is_suspect(body) && !offered.contains(&attrs.decls[body.decl].loc) {
                let global = self.global_for(body.decl);
                self.define_function(body.decl, global);
                lowered.insert(global);
            }
        }
        // The memory warnings also learn from the functions that those call.
        let mut done = 0;
        while self.noting.is_some_and(|noting| noting.contains(Noting::MEMORY))
            && let Some(&(decl, global)) = self.pending.get(done)
        {
            done += 1;
            if attrs.decls[decl].kind == DeclKind::Function && lowered.insert(global) {
                self.define_function(decl, global);
                if let GlobalKind::Function(routine) = &mut self.module.globals[global].kind {
                    routine.body.iter_mut().for_each(|body| body.is_checked = false);
                }
            }
        }
    }

    /// Gives each function of the module what its declaration promises.
    pub(super) fn note_contracts(&mut self) {
        let Some(noting) = self.noting else { return };
        let is_noted = |id: DeclId| {
            let decl = &self.attrs.decls[id];
            decl.kind == DeclKind::Function && (noting.contains(Noting::MEMORY) || decl.has(Flags::ANALYZER_NORETURN))
        };
        let named = self.globals.iter().filter_map(|(id, global)| Some((id, (*global)?)));
        let copies = self.inline_copies.iter().map(|(&id, &global)| (id, global));
        for (id, global) in named.chain(copies).filter(|&(id, _)| is_noted(id)).collect::<Vec<_>>() {
            let contract = self.contract_of(id);
            if let GlobalKind::Function(routine) = &mut self.module.globals[global].kind {
                routine.contract = contract;
            }
        }
    }

    fn contract_of(&mut self, id: DeclId) -> Contract {
        let (types, decl) = (self.types, &self.attrs.decls[id]);
        let is_system = self.sources.is_system(self.sources.file_loc(decl.loc));
        let mut contract = Contract {
            is_library: is_system || (decl.body.is_none() && self.attrs.dialect.hosted),
            ends_path: decl.has(Flags::ANALYZER_NORETURN),
            allocates: decl.has(Flags::OWNERSHIP_RETURNS | Flags::MALLOC),
            ..Contract::default()
        };
        let (convention, frees) = (self.convention_of_function(decl), decl.properties.get(|details| &details.frees));
        let parameters = types.signature_of(decl.ty).map_or(&[][..], |signature| &signature.parameters);
        for (index, &ty) in parameters.iter().enumerate().take(64) {
            let Some(at) = convention.direct_parameter(index).filter(|&at| at < 64) else { continue };
            let is_constant = |pointee: Type| pointee.is(Qualifiers::CONST) && !types.is_void(pointee);
            contract.only_reads |= u64::from(types.pointee_of(ty).is_some_and(is_constant)) << at;
            contract.frees |= (frees.copied().unwrap_or(0) >> index & 1) << at;
        }
        contract
    }

    #[cold]
    pub(super) fn note_statement(&mut self, stmt: StmtId) {
        let (ast, node) = (self.ast, self.ast[stmt]);
        let follows_label = std::mem::replace(
            &mut self.frame.follows_label,
            matches!(node.kind, StmtKind::Case(..) | StmtKind::Default | StmtKind::Label(_)),
        );
        let (span, is_harmless) = match node.kind {
            StmtKind::Case(..) | StmtKind::Default => return self.frame.is_stacked = follows_label,
            StmtKind::Labeled(..) => return self.frame.follows_label = follows_label,
            StmtKind::Attributed(attributes, _) => {
                let names = self.attrs.names;
                if ast[attributes].iter().any(|attribute| bare_name(names, attribute.name.name) == "fallthrough") {
                    self.note_if(Noting::CASES, NoteKind::Fallthrough, node.span);
                }
                return;
            }
            StmtKind::Expr(expr) => {
                let meaning = self.attrs.meaning_of(self.attrs.unwrapped(expr));
                (ast[expr].span, matches!(meaning, Meaning::Builtin(Builtin::Unreachable | Builtin::Assume)))
            }
            StmtKind::Declaration(declaration) => match ast[declaration].kind {
                DeclarationKind::Plain { declarators, .. } if !ast[declarators].is_empty() => (node.span, false),
                _ => return,
            },
            StmtKind::If(test, ..) | StmtKind::Switch(test, _) => (ast[test].span, false),
            StmtKind::Goto(_) | StmtKind::ComputedGoto(_) | StmtKind::Continue | StmtKind::Asm(_) => (node.span, false),
            StmtKind::Break | StmtKind::Return(_) => (node.span, true),
            _ => return,
        };
        self.note_if(Noting::STATEMENTS | Noting::CASES, NoteKind::Statement { is_harmless }, span);
    }

    /// Notes the branch on `truth` that is about to be made for `tested`.
    #[cold]
    pub(super) fn note_branch(&mut self, tested: ExprId, condition: Condition, truth: Value, targets: [BlockId; 2]) {
        let span = self.ast[condition.whole].span;
        // An optimized build may know the operand.
        if let Meaning::Builtin(Builtin::ConstantP) = self.attrs.meaning_of(self.attrs.unwrapped(tested)) {
            self.note_if(Noting::STATEMENTS, NoteKind::Configured(targets[0]), span);
        }
        match truth {
            Value::Int { value, .. }
                if self.ast[tested].span.first.is_in_macro() || self.is_configuration(tested, true) =>
            {
                self.b.note(NoteKind::Configured(targets[usize::from(value != 0)]), span)
            }
            Value::Int { .. } => {}
            _ => self.note_if(
                Noting::VARIABLES | Noting::MEMORY,
                NoteKind::Condition { is_negated: condition.is_negated },
                span,
            ),
        }
    }

    /// Notes a `?:` whose constant test has left out an arm, if the other arm has just ended the path.
    #[cold]
    pub(super) fn note_folded_choice(&mut self, test: ExprId) {
        let span = self.ast[test].span;
        if !self.b.is_open() && (span.first.is_in_macro() || self.is_configuration(test, true)) {
            self.b.note(NoteKind::ConfiguredEnd, span);
        }
    }

    /// Whether a constant may differ between builds, or is put in parentheses to say that its effect is meant.
    fn is_configuration(&self, expr: ExprId, counts_literals: bool) -> bool {
        let node = self.ast[expr];
        with_stack(|| match node.kind {
            ExprKind::Constant(_) => counts_literals && self.sources.is_in_macro_call(node.span.first),
            ExprKind::Call(..) => matches!(self.attrs.meaning_of(expr), Meaning::Builtin(Builtin::ConstantP)),
            ExprKind::Paren(inner) if matches!(self.ast[inner].kind, ExprKind::Constant(_)) => counts_literals,
            ExprKind::Paren(inner)
            | ExprKind::Extension(inner)
            | ExprKind::Cast(_, inner)
            | ExprKind::Unary(UnaryOp::Not | UnaryOp::Minus, inner) => self.is_configuration(inner, counts_literals),
            ExprKind::Binary(op, left, right, _) => {
                let counts = counts_literals && (op.is_comparison() || matches!(op, BinaryOp::And | BinaryOp::Or));
                self.is_configuration(left, counts) || self.is_configuration(right, counts)
            }
            ExprKind::Identifier(_) | ExprKind::MeasureExpr(..) | ExprKind::MeasureType(..) => {
                self.attrs.const_value_of(expr).is_some()
            }
            _ => false,
        })
    }

    /// The local of an automatic variable that `expr` names, if it is of a type that is given a value as a whole.
    fn named_local(&self, expr: ExprId) -> Option<LocalId> {
        let id = self.attrs.decl_of(expr)?;
        let decl = &self.attrs.decls[id];
        let is_whole = !self.types.is_array(decl.ty) && !decl.ty.is(Qualifiers::ATOMIC);
        match self.variables[id]? {
            Value::Local(local) if decl.kind == DeclKind::Automatic && is_whole && self.types.size_of(decl.ty) > 0 => {
                Some(local)
            }
            _ => None,
        }
    }

    /// Notes that the value of an lvalue is about to be loaded.
    #[cold]
    pub(super) fn note_read(&mut self, expr: ExprId) {
        let node = self.ast[expr];
        let is_used = !self.frame.unused_operands.contains(&expr);
        match node.kind {
            ExprKind::Identifier(_) => {
                if let Some(local) = self.named_local(expr).filter(|_| is_used) {
                    self.note_if(Noting::VARIABLES, NoteKind::Read(local), node.span);
                }
            }
            kind => {
                let is_scalar_member =
                    matches!(kind, ExprKind::Member { .. }) && self.types.is_scalar(self.attrs.type_of(expr));
                self.note_if(Noting::MEMORY, NoteKind::Access { reads_member: is_used && is_scalar_member }, node.span)
            }
        }
    }

    /// Notes that an lvalue is about to be written.
    #[cold]
    pub(super) fn note_write(&mut self, target: ExprId) {
        let node = self.ast[self.attrs.unwrapped(target)];
        if !matches!(node.kind, ExprKind::Identifier(_)) {
            self.note_if(Noting::MEMORY, NoteKind::Access { reads_member: false }, node.span);
        }
    }

    /// Notes that `expr` has just assigned to `target`, unless that is a variable that may go unused.
    #[cold]
    pub(super) fn note_assigned(&mut self, target: ExprId, expr: ExprId) {
        if self.attrs.decl_of(target).is_some_and(|decl| !self.attrs.decls[decl].has(Flags::UNUSED)) {
            self.b.note(NoteKind::Assigned { is_initializer: false }, self.ast[expr].span);
        }
    }

    #[cold]
    pub(super) fn note_address(&mut self, operand: ExprId) {
        if let Some(local) = self.named_local(operand).filter(|_| !self.frame.unused_operands.contains(&operand)) {
            self.b.note(NoteKind::Addressed { local, is_read_only: false }, self.ast[operand].span);
        }
    }

    /// Notes the variables that a call is only shown, through pointers to `const`.
    #[cold]
    pub(super) fn note_arguments(&mut self, call: ExprId) {
        let (ast, attrs) = (self.ast, self.attrs);
        let ExprKind::Call(callee, arguments) = ast[call].kind else { return };
        let body = attrs.decl_of(callee).map(|decl| &attrs.decls[decl]).filter(|decl| decl.kind == DeclKind::Function);
        let block = body.and_then(|decl| decl.body).map(|body| ast[attrs.bodies[body as usize].block]);
        // A function that does nothing is a way to say that a variable is unused.
        let is_defined_empty =
            block.is_some_and(|block| matches!(block.kind, StmtKind::Block(items) if ast[items].is_empty()));
        for &argument in &ast[arguments] {
            let mut inner = attrs.unwrapped(argument);
            while let ExprKind::Cast(_, operand) = ast[inner].kind {
                inner = attrs.unwrapped(operand);
            }
            if let ExprKind::Unary(UnaryOp::Address, operand) = ast[inner].kind
                && self.types.pointee_of(attrs.converted_type_of(argument)).is_some_and(|it| it.is(Qualifiers::CONST))
                && let Some(local) = self.named_local(operand).filter(|_| !is_defined_empty)
            {
                self.frame.unused_operands.insert(operand);
                self.b.note(NoteKind::Addressed { local, is_read_only: true }, ast[operand].span);
            }
        }
    }

    /// Notes that the value of `expr` is thrown away on purpose, so that naming a variable there is no use of it.
    #[cold]
    pub(super) fn note_discarded(&mut self, expr: ExprId) {
        let expr = self.attrs.unwrapped(expr);
        with_stack(|| match self.ast[expr].kind {
            ExprKind::Conditional(_, then, otherwise) => {
                then.expand().into_iter().chain([otherwise]).for_each(|arm| self.note_discarded(arm))
            }
            ExprKind::Binary(BinaryOp::Comma, _, right, _) => self.note_discarded(right),
            _ => _ = self.frame.unused_operands.insert(expr),
        })
    }

    #[cold]
    pub(super) fn note_declared(&mut self, id: DeclId, local: LocalId) {
        let decl = &self.attrs.decls[id];
        self.b.note(NoteKind::Declared(local), decl.loc.into());
        let writes = decl.initializer.map_or(&[][..], |initializer| &self.attrs.initializers[initializer].writes);
        if let [Write { source: Source::Value(value), .. }] = *writes
            && self.attrs.decl_of(value) == Some(id)
        {
            self.frame.unused_operands.insert(self.attrs.unwrapped(value));
            self.b.note(NoteKind::SelfInitialized(local), self.ast[value].span);
        }
    }
}
