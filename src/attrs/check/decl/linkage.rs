//! Linkage (C23 6.2.2): joining the declarations of one object or function into one entity.

use super::Declared;
use crate::attrs::check::Checker;
use crate::attrs::decls::{DeclId, DeclKind, Definition, Facts, Linkage, ScopeKind};
use crate::attrs::properties::Flags;
use crate::diagnostics::{Message, messages as msg};
use crate::source::Symbol;
use crate::syntax::ast::Storage;

impl Checker<'_, '_> {
    /// Declares a name with linkage. A declaration that disagrees with the earlier ones becomes an entity of its own.
    pub fn declare_linked(
        &mut self,
        name: Symbol,
        kind: DeclKind,
        storage: Option<Storage>,
        declared: &Declared,
        is_thread_local: bool,
    ) -> DeclId {
        let visible = self
            .visible
            .ordinary(name)
            .filter(|binding| binding.decl.is_some_and(|decl| self.decls[decl].linkage != Linkage::None));
        let inherits = storage == Some(Storage::Extern) || kind == DeclKind::Function;
        let linkage = match visible.and_then(|binding| binding.decl) {
            _ if storage == Some(Storage::Static) => Linkage::Internal,
            Some(decl) if inherits => self.decls[decl].linkage,
            // Where an internal declaration is hidden, the standard leaves the meaning open. clang joins them.
            None if inherits && self.scope_kind() != ScopeKind::File => {
                self.linked.get(&name).map_or(Linkage::External, |&decl| self.decls[decl].linkage)
            }
            _ => Linkage::External,
        };
        let unlinked_here = self.visible.local(name).filter(|&decl| self.decls[decl].linkage == Linkage::None);
        let mut earlier = unlinked_here.or(self.linked.get(&name).copied());
        if let Some(id) = earlier
            && let Some(message) = self.disagreement(id, kind, linkage, declared, is_thread_local)
        {
            // What a call guessed from a library function's name gives way to the program's own declaration.
            if !self.decls[id].facts.contains(Facts::IMPLICIT | Facts::LIBRARY) {
                self.clash(declared.loc, id, message);
            }
            earlier = None;
        }
        let decl = earlier.unwrap_or_else(|| self.new_decl(name, declared.loc, kind, declared.ty, Default::default()));
        let whole = self.out.types.composite(declared.ty, self.out.decls[decl].ty);
        let entity = &mut self.out.decls[decl];
        (entity.linkage, entity.ty, entity.body) = (linkage, whole, entity.body.filter(|_| kind == DeclKind::Function));
        entity.properties.merge(&declared.properties);
        entity.facts.set(Facts::THREAD_LOCAL, is_thread_local);
        entity.facts.remove(Facts::IMPLICIT);
        if entity.has(Flags::WEAK) && linkage == Linkage::Internal && !entity.has(Flags::WEAKREF) {
            self.report(declared.loc, msg::weak_is_internal());
        }
        let seen_here = visible
            .filter(|_| earlier.is_some())
            .map_or(declared.ty, |binding| self.types.composite(declared.ty, binding.ty));
        self.linked.insert(name, decl);
        self.visible.bind(name, Some(decl), seen_here);
        decl
    }

    fn disagreement(
        &self,
        earlier: DeclId,
        kind: DeclKind,
        linkage: Linkage,
        declared: &Declared,
        is_thread_local: bool,
    ) -> Option<Message> {
        let earlier = &self.decls[earlier];
        let name = || self.name(earlier.name);
        let labels = earlier
            .properties
            .get(|details| &details.asm_label)
            .zip(declared.properties.get(|details| &details.asm_label));
        Some(if earlier.kind != kind || earlier.linkage == Linkage::None {
            msg::redefinition(name())
        } else if !self.types.compatible(earlier.ty, declared.ty) {
            msg::conflicting_types(name(), self.show(declared.ty), self.show(earlier.ty))
        } else if earlier.linkage != linkage
            && !(earlier.definition == Definition::Full && earlier.is_inline_only(self.dialect.has_gnu89_inline()))
        {
            msg::conflicting_declaration(
                name(),
                if linkage == Linkage::Internal {
                    "is static here, but was not before"
                } else {
                    "was static before, but is not here"
                },
            )
        } else if earlier.facts.contains(Facts::THREAD_LOCAL) != is_thread_local {
            msg::conflicting_declaration(name(), "is thread-local in only one of its declarations")
        } else if earlier.has(Flags::ALIGNAS)
            && declared.properties.flags.contains(Flags::ALIGNAS)
            && earlier.properties.align() != declared.properties.align()
        {
            msg::conflicting_declaration(name(), "had another alignment before")
        } else if labels.is_some_and(|(one, other)| one != other) {
            msg::conflicting_declaration(name(), "had another 'asm' label before")
        } else {
            return None;
        })
    }
}
