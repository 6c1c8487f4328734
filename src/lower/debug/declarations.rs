//! Describes what leaves no trace in the code, once all of it is lowered: types that no variable has, and constants. It
//! also gives each function the types that its blocks declare.

use rustc_hash::FxHashSet;

use crate::attrs::decls::{Decl, DeclId, DeclKind, Facts, Linkage, ScopeId, ScopeKind};
use crate::attrs::initializer::{Source, Write};
use crate::attrs::properties::Flags;
use crate::attrs::types::{Enum, Qualifiers, Type, TypeKind};
use crate::ir::{DebugConstant, Declaration, GlobalId, GlobalKind};
use crate::lower::Lowerer;
use crate::source::Loc;
use crate::syntax::ast::ExprKind;

/// Where a debugger is to find a declaration.
enum Home {
    File,
    /// A function, and one of its scopes.
    Block(GlobalId, u32),
    /// In a function that is not described.
    Nowhere,
}

impl Lowerer<'_> {
    pub(in crate::lower) fn finish_description(&mut self) {
        if !self.describes_variables() {
            return;
        }
        self.describe_constants();
        let mut wanted = self.types_of_casts();
        wanted.extend(self.used_enumerations());
        if self.debug_info().options.has_unused_types {
            wanted.extend(self.declared_types());
        }
        self.retain_types(wanted);
        for (scope, ty) in std::mem::take(&mut self.describing.inner_types) {
            if let Home::Block(function, scope) = self.home_of(scope) {
                self.declare_in(function, scope, Declaration::Type(ty));
            }
        }
    }

    /// The scope of an `if` or a prototype has no description of its own.
    fn home_of(&self, scope: ScopeId) -> Home {
        let mut home = Home::File;
        for scope in std::iter::successors(Some(scope), |&scope| self.attrs.scopes[scope].parent) {
            if let Some(&(function, index)) = self.describing.blocks.get(&scope) {
                return Home::Block(function, index);
            }
            if self.attrs.scopes[scope].kind == ScopeKind::Block {
                home = Home::Nowhere;
            }
        }
        home
    }

    fn declare_in(&mut self, function: GlobalId, scope: u32, declaration: Declaration) {
        if let GlobalKind::Function(routine) = &mut self.module.globals[function].kind
            && let Some(debug) = routine.body.as_mut().and_then(|body| body.debug.as_mut())
        {
            debug.declarations.push((scope, declaration));
        }
    }

    fn describe_constants(&mut self) {
        let attrs = self.attrs;
        for (id, decl) in attrs.decls.iter() {
            if !self.is_named_constant(decl) {
                continue;
            }
            match self.home_of(decl.scope) {
                Home::File => {
                    let constant = self.constant_description(id);
                    self.debug_info().constants.push(constant);
                }
                Home::Block(function, scope) => {
                    let constant = self.constant_description(id);
                    self.declare_in(function, scope, Declaration::Constant(constant));
                }
                Home::Nowhere => {}
            }
        }
    }

    fn is_named_constant(&self, decl: &Decl) -> bool {
        let is_static = decl.kind == DeclKind::Static && decl.linkage != Linkage::External;
        let is_used = decl.facts.contains(Facts::REFERENCED) && !decl.has(Flags::NODEBUG);
        is_static && is_used && decl.ty.is(Qualifiers::CONST) && self.types.is_scalar(decl.ty)
    }

    fn constant_description(&mut self, id: DeclId) -> DebugConstant {
        DebugConstant {
            named: self.named_decl(id),
            value: self.bytes_of(&self.attrs.decls[id]),
            global: self.globals[id],
        }
    }

    fn bytes_of(&self, decl: &Decl) -> Option<Vec<u8>> {
        let attrs = self.attrs;
        let mut bytes = vec![0; self.types.size_of(decl.ty) as usize];
        match decl.initializer.map_or(&[][..], |initializer| &attrs.initializers[initializer].writes[..]) {
            [] | [Write { source: Source::Zero, .. }] => {}
            [Write { source: Source::Value(value), ty, .. }] => {
                attrs.encode(&attrs.converted_value_of(*value)?, *ty, &mut bytes)?
            }
            _ => return None,
        }
        Some(bytes)
    }

    /// Whoever debugs a function will want to repeat its casts. Those that are folded count too, as in `((port
    /// *)0x40)->in`.
    fn types_of_casts(&self) -> Vec<Type> {
        let bodies = self.described_bodies();
        let is_in_body = |loc: Loc| {
            let earlier = &bodies[..bodies.partition_point(|&(start, _)| start <= loc)];
            earlier.last().is_some_and(|&(_, end)| loc <= end)
        };
        let mut found = FxHashSet::default();
        let mut types = Vec::new();
        for (id, expr) in self.ast.exprs.iter().filter(|(_, expr)| matches!(expr.kind, ExprKind::Cast(..))) {
            let Some(ty) = self.named_part_of(self.attrs.type_of(id)) else { continue };
            if !found.contains(&ty) && is_in_body(self.sources.file_loc(expr.span.first)) {
                found.insert(ty);
                types.push(ty);
            }
        }
        types
    }

    /// Where each starts and ends, in order.
    fn described_bodies(&self) -> Vec<(Loc, Loc)> {
        let blocks = self.attrs.bodies.iter().map(|body| body.block);
        let described = blocks.filter(|&block| self.describing.blocks.contains_key(&self.attrs.scope_of(block)));
        let spans = described.map(|block| self.ast[block].span);
        let mut bodies: Vec<_> =
            spans.map(|span| (self.sources.file_loc(span.first), self.sources.file_end_loc(span.last))).collect();
        bodies.sort();
        bodies
    }

    /// The typedef or the tagged type that a type's pointers lead to.
    fn named_part_of(&self, mut ty: Type) -> Option<Type> {
        loop {
            match (self.types.sugar(ty).alias, self.types.kind(ty)) {
                (Some((_, named)), _) => return Some(ty.unqualified().with(named.qualifiers())),
                (None, TypeKind::Record(_) | TypeKind::Enum(_)) => return Some(ty.unqualified()),
                (None, TypeKind::Pointer(inner) | TypeKind::Array(inner, _)) => ty = inner,
                _ => return None,
            }
        }
    }

    fn used_enumerations(&self) -> Vec<Type> {
        let is_used = |enumeration: &Enum| {
            enumeration.enumerators.iter().any(|&(_, _, decl)| self.attrs.decls[decl].facts.contains(Facts::REFERENCED))
        };
        let used = self.types.enums.iter().filter(|(_, enumeration)| is_used(enumeration));
        used.filter_map(|(id, _)| self.types.find(TypeKind::Enum(id))).collect()
    }

    fn declared_types(&self) -> Vec<Type> {
        let types = self.types;
        let tags = types.enums.keys().map(TypeKind::Enum).chain(types.records.keys().map(TypeKind::Record));
        let typedefs = self.attrs.decls.values().filter(|decl| decl.kind == DeclKind::Typedef && decl.loc.is_known());
        tags.filter_map(|kind| types.find(kind)).chain(typedefs.map(|decl| decl.ty)).collect()
    }

    /// The lengths of a variably modified type are forgotten by now, so it is described only for a variable.
    fn retain_types(&mut self, wanted: Vec<Type>) {
        let types = self.types;
        for ty in wanted.into_iter().filter(|&ty| !types.is_variably_modified(ty)) {
            match self.home_of(self.scope_of_type(ty)) {
                Home::File => {
                    let described = self.debug_type(ty);
                    self.debug_info().retained_types.extend(described);
                }
                // A function keeps all the described types of its blocks.
                Home::Block(..) => _ = self.debug_type(ty),
                Home::Nowhere => {}
            }
        }
    }
}
