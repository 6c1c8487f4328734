//! What is visible at this point of the walk. Each name has a chain of bindings, innermost first, in each of the two
//! scoped name spaces: ordinary identifiers and tags (C23 6.2.3).

use cranelift_entity::SecondaryMap;

use super::Checker;
use crate::attrs::decls::{DeclId, Scope, ScopeId, ScopeKind};
use crate::attrs::types::Type;
use crate::source::Symbol;

#[derive(Clone, Copy)]
pub struct Binding {
    pub name: Symbol,
    /// `None` for a tag.
    pub decl: Option<DeclId>,
    /// The type as this scope knows it.
    pub ty: Type,
    pub scope: ScopeId,
    /// The position, from 1, of the binding that this one hides.
    hides: u32,
}

#[derive(Default)]
pub struct Visible {
    pub scope: ScopeId,
    bindings: Vec<Binding>,
    /// Where each open scope's bindings start.
    starts: Vec<usize>,
    /// For tags, then for ordinary identifiers: the position, from 1, of each name's innermost binding.
    innermost: [SecondaryMap<Symbol, u32>; 2],
}

impl Visible {
    #[inline]
    fn find(&self, is_ordinary: bool, name: Symbol) -> Option<Binding> {
        self.bindings.get((self.innermost[usize::from(is_ordinary)][name] as usize).wrapping_sub(1)).copied()
    }

    #[inline]
    pub fn ordinary(&self, name: Symbol) -> Option<Binding> {
        self.find(true, name)
    }

    pub fn tag(&self, name: Symbol) -> Option<Binding> {
        self.find(false, name)
    }

    /// The ordinary identifier `name` if the current scope itself declares it.
    pub fn local(&self, name: Symbol) -> Option<DeclId> {
        self.ordinary(name).filter(|binding| binding.scope == self.scope)?.decl
    }

    pub fn bind(&mut self, name: Symbol, decl: Option<DeclId>, ty: Type) {
        let position = self.bindings.len() as u32 + 1;
        let hides = std::mem::replace(&mut self.innermost[usize::from(decl.is_some())][name], position);
        self.bindings.push(Binding { name, decl, ty, scope: self.scope, hides });
    }

    /// The bindings of the current scope.
    pub fn locals(&self) -> &[Binding] {
        &self.bindings[self.starts.last().copied().unwrap_or(0)..]
    }

    pub fn all(&self) -> &[Binding] {
        &self.bindings
    }
}

impl Checker<'_, '_> {
    pub fn open_scope(&mut self, kind: ScopeKind) {
        self.visible.starts.push(self.visible.bindings.len());
        self.visible.scope =
            self.out.scopes.push(Scope { kind, parent: Some(self.visible.scope).filter(|_| kind != ScopeKind::File) });
    }

    pub fn close_scope(&mut self) {
        let visible = &mut self.visible;
        let start = visible.starts.pop().expect("scopes nest");
        for binding in visible.bindings.drain(start..).rev() {
            visible.innermost[usize::from(binding.decl.is_some())][binding.name] = binding.hides;
        }
        visible.scope = self.out.scopes[visible.scope].parent.unwrap_or_default();
    }

    pub fn scope_kind(&self) -> ScopeKind {
        self.scopes[self.visible.scope].kind
    }
}
