//! Describes types, variables and scopes for a debugger. Without `-g` each hook here does nothing.

mod declarations;
mod types;

use std::path::Path;

use rustc_hash::FxHashMap;

use super::Lowerer;
use crate::attrs::decls::{DeclId, Facts, Linkage, ScopeId};
use crate::attrs::properties::Flags;
use crate::attrs::types::Type;
use crate::ir::{
    BlockId, DebugInfo, DebugLabel, DebugType, DebugTypeId, DebugVariable, Declaration, FunctionDebug, GlobalId, Named,
    Op, SourcePoint, Value,
};
use crate::source::{Loc, Symbol, remap_path};
use crate::syntax::ast::{ExprId, StmtId};

#[derive(Default)]
pub struct Describing<'a> {
    files: FxHashMap<&'a Path, u32>,
    types: FxHashMap<Type, DebugTypeId>,
    /// Types that differ only in what a debugger is not told have one description.
    descriptions: FxHashMap<DebugType, DebugTypeId>,
    typedefs: types::Typedefs,
    /// The described types that are declared outside file scope.
    inner_types: Vec<(ScopeId, DebugTypeId)>,
    /// The function that each block was lowered in, and its scope there.
    blocks: FxHashMap<ScopeId, (GlobalId, u32)>,
    /// The variable of the current function that holds each variable length.
    lengths: FxHashMap<ExprId, u32>,
    scope: u32,
    /// The index of each instruction at which the scope changes, and the new scope.
    scope_changes: Vec<(usize, u32)>,
}

impl Lowerer<'_> {
    fn debug_info(&mut self) -> &mut DebugInfo {
        self.module.debug.as_mut().expect("only a unit with debug information is described")
    }

    fn describes_variables(&self) -> bool {
        self.options.debug.as_ref().is_some_and(|options| !options.lines_only && !options.is_terse)
    }

    fn describes_locals(&self) -> bool {
        self.b.function.debug.is_some() && self.describes_variables()
    }

    fn point(&mut self, loc: Loc) -> SourcePoint {
        if !loc.is_known() {
            return SourcePoint::default();
        }
        let (position, next) = (self.sources.position(loc), self.describing.files.len() as u32);
        let file = *self.describing.files.entry(position.path).or_insert(next);
        if file == next {
            let path = remap_path(position.path, &self.options.prefix_map);
            self.debug_info().files.push(path);
        }
        let has_columns = !self.debug_info().options.no_columns;
        SourcePoint { file, line: position.line, column: if has_columns { position.column } else { 0 } }
    }

    fn named(&mut self, name: Option<Symbol>, loc: Loc, ty: Type) -> Named {
        let ty = if self.describes_variables() { self.debug_type(ty) } else { None };
        Named { name: name.map(|name| self.name(name)).unwrap_or_default(), point: self.point(loc), ty }
    }

    fn named_decl(&mut self, id: DeclId) -> Named {
        let decl = &self.attrs.decls[id];
        self.named(Some(decl.name), decl.loc, decl.ty)
    }

    pub(super) fn describe_unit(&mut self) {
        self.module.debug = self.options.debug.clone().map(|options| DebugInfo { options, ..DebugInfo::default() });
        if self.module.debug.is_some() {
            self.point(Loc(1));
        }
        if self.describes_variables() {
            self.describing.typedefs = types::Typedefs::of(self.attrs);
        }
    }

    pub(super) fn describe_global(&mut self, decl: DeclId, global: GlobalId) {
        let is_terse = self.options.debug.as_ref().is_some_and(|options| options.is_terse);
        let is_wanted =
            if is_terse { self.attrs.decls[decl].linkage == Linkage::External } else { self.describes_variables() };
        if is_wanted && !self.attrs.decls[decl].has(Flags::NODEBUG) {
            let description = (self.named_decl(decl), self.frame.global);
            self.debug_info().globals.insert(global, description);
            self.declare_in_scope(Declaration::Static(global));
        }
    }

    /// An `extern` in a block, which may hide a local variable. A `static` that it names cannot have been hidden.
    pub(super) fn describe_extern(&mut self, id: DeclId) {
        let decl = &self.attrs.decls[id];
        if self.describes_locals() && decl.linkage == Linkage::External && decl.facts.contains(Facts::REFERENCED) {
            let symbol = decl.properties.get(|details| &details.asm_label).cloned();
            let named = self.named_decl(id);
            self.declare_in_scope(Declaration::Extern { named, symbol });
        }
    }

    fn declare_in_scope(&mut self, declaration: Declaration) {
        if let Some(debug) = &mut self.b.function.debug {
            debug.declarations.push((self.describing.scope, declaration));
        }
    }

    pub(super) fn describe_label(&mut self, stmt: StmtId, block: BlockId) {
        if self.describes_locals() {
            let name = self.attrs.labels[self.attrs.label_of(stmt)].name;
            let named = self.named(Some(name), self.ast[stmt].span.first, Type::VOID);
            self.b.function.debug.as_mut().expect("it has locals").labels.push(DebugLabel { named, block });
        }
    }

    pub(super) fn begin_description(&mut self, decl: DeclId, body: Loc) {
        if self.module.debug.is_some() && !self.attrs.decls[decl].has(Flags::NODEBUG) {
            let (named, scopes) = (self.named_decl(decl), vec![(0, self.point(body))]);
            let is_literal = self.debug_info().options.counts_lines;
            self.b.function.debug =
                Some(Box::new(FunctionDebug { named, scopes, is_literal, ..FunctionDebug::default() }));
            // Saving the parameters is part of the prologue, where a breakpoint must not stop.
            self.b.loc = Loc::default();
        }
    }

    pub(super) fn end_description(&mut self) {
        let Some(mut debug) = self.b.function.debug.take() else { return };
        let mut changes = std::mem::take(&mut self.describing.scope_changes).into_iter().peekable();
        let (mut scope, mut last) = (0, (Loc::default(), SourcePoint::default()));
        for index in 0..self.b.function.insts.len() {
            while let Some((_, next)) = changes.next_if(|&(start, _)| start <= index) {
                scope = next;
            }
            let loc = self.b.function.insts[index].loc;
            if loc != last.0 {
                last = (loc, self.point(loc));
            }
            debug.points.push((scope, last.1));
        }
        self.describing.lengths.clear();
        self.b.function.debug = Some(debug);
    }

    /// Opens a scope, and gives the one to go back to. The function's outermost block is the function's own scope.
    pub(super) fn open_debug_scope(&mut self, stmt: StmtId) -> u32 {
        let outer = self.describing.scope;
        if self.describes_locals() {
            let point = self.point(self.ast[stmt].span.first);
            let scopes = &mut self.b.function.debug.as_mut().expect("it was just found").scopes;
            if scopes.len() > 1 || scopes[0].1 != point {
                scopes.push((outer, point));
                let inner = scopes.len() as u32 - 1;
                self.enter_debug_scope(inner);
            }
            let function = self.frame.global.expect("a function is being lowered");
            self.describing.blocks.insert(self.attrs.scope_of(stmt), (function, self.describing.scope));
        }
        outer
    }

    pub(super) fn enter_debug_scope(&mut self, scope: u32) {
        if std::mem::replace(&mut self.describing.scope, scope) != scope {
            self.describing.scope_changes.push((self.b.function.insts.len(), scope));
        }
    }

    fn add_variable(
        &mut self,
        named: Named,
        parameter: Option<u32>,
        address: Value,
        is_artificial: bool,
    ) -> Option<u32> {
        let variables = &mut self.b.function.debug.as_mut()?.variables;
        let local = if let Value::Local(local) = address { Some(local) } else { None };
        variables.push(DebugVariable { named, scope: self.describing.scope, parameter, is_artificial, local });
        let variable = variables.len() as u32 - 1;
        self.b.effect(Op::Describe { variable, address });
        Some(variable)
    }

    pub(super) fn describe_variable(&mut self, decl: DeclId, parameter: Option<u32>) {
        if let Some(address) = self.variables[decl].filter(|_| self.describes_locals()) {
            let named = self.named_decl(decl);
            self.add_variable(named, parameter, address, false);
        }
    }

    pub(super) fn describe_length(&mut self, length: ExprId, address: Value) {
        if self.describes_variables() {
            let name = format!("__length{}", self.describing.lengths.len());
            let named = Named { name, ..self.named(None, self.ast[length].span.first, self.types.size_type()) };
            let variable = self.add_variable(named, None, address, true);
            self.describing.lengths.extend(variable.map(|variable| (length, variable)));
        }
    }
}
