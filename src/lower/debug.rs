//! Describes types, variables and scopes for a debugger. Without `-g` each hook here does nothing.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::Lowerer;
use crate::attrs::decls::{Decl, DeclId, DeclKind, Facts};
use crate::attrs::properties::Flags;
use crate::attrs::types::{EnumId, Length, Qualifiers, RecordId, Type, TypeKind};
use crate::ir::{
    Count, DebugInfo, DebugType, DebugTypeId, DebugVariable, Encoding, FunctionDebug, GlobalId, Member, Named, Op,
    Qualifier, SourcePoint, Value,
};
use crate::source::{Loc, Symbol, remap_path, with_stack};
use crate::syntax::ast::ExprId;

#[derive(Default)]
pub struct Describing<'a> {
    files: FxHashMap<&'a Path, u32>,
    types: FxHashMap<Type, DebugTypeId>,
    /// Types that differ only in what a debugger is not told have one description.
    descriptions: FxHashMap<DebugType, DebugTypeId>,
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
        self.options.debug.as_ref().is_some_and(|options| !options.lines_only)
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
            self.retain_types();
        }
    }

    fn retain_types(&mut self) {
        let Lowerer { attrs, types, .. } = *self;
        let wants_all = self.debug_info().options.has_unused_types;
        let is_used = |&(_, _, decl): &(Symbol, i128, DeclId)| attrs.decls[decl].facts.contains(Facts::REFERENCED);
        let enums =
            types.enums.iter().filter(|(_, enumeration)| wants_all || enumeration.enumerators.iter().any(is_used));
        let records = types.records.keys().take_while(|_| wants_all);
        let kinds = enums.map(|(id, _)| TypeKind::Enum(id)).chain(records.map(TypeKind::Record));
        for ty in kinds.filter_map(|kind| types.find(kind)) {
            let described = self.debug_type(ty);
            self.debug_info().retained_types.extend(described);
        }
        let is_typedef = |decl: &&Decl| decl.kind == DeclKind::Typedef && decl.body.is_none() && decl.loc.is_known();
        for decl in attrs.decls.values().take_while(|_| wants_all).filter(is_typedef) {
            let named = types.sugar(decl.ty).alias.filter(|(name, _)| *name == decl.name).map_or(decl.ty, |(_, it)| it);
            let typedef = DebugType::Typedef(self.named(Some(decl.name), Loc::default(), named));
            let described = self.intern(typedef);
            self.debug_info().retained_types.push(described);
        }
    }

    fn intern(&mut self, description: DebugType) -> DebugTypeId {
        let types = &mut self.module.debug.as_mut().expect("only a unit with debug information is described").types;
        *self
            .describing
            .descriptions
            .entry(description)
            .or_insert_with_key(|description| types.push(description.clone()))
    }

    pub(super) fn describe_global(&mut self, decl: DeclId, global: GlobalId) {
        if self.describes_variables() && !self.attrs.decls[decl].has(Flags::NODEBUG) {
            let description = (self.named_decl(decl), self.frame.global);
            self.debug_info().globals.insert(global, description);
        }
    }

    pub(super) fn begin_description(&mut self, decl: DeclId, body: Loc) {
        if self.module.debug.is_some() && !self.attrs.decls[decl].has(Flags::NODEBUG) {
            let (named, scopes) = (self.named_decl(decl), vec![(0, self.point(body))]);
            self.b.function.debug = Some(Box::new(FunctionDebug { named, scopes, ..FunctionDebug::default() }));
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
    pub(super) fn open_debug_scope(&mut self, loc: Loc) -> u32 {
        let outer = self.describing.scope;
        if self.b.function.debug.is_some() && self.describes_variables() {
            let point = self.point(loc);
            let scopes = &mut self.b.function.debug.as_mut().expect("it was just found").scopes;
            if scopes.len() > 1 || scopes[0].1 != point {
                scopes.push((outer, point));
                let inner = scopes.len() as u32 - 1;
                self.enter_debug_scope(inner);
            }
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
        variables.push(DebugVariable { named, scope: self.describing.scope, parameter, is_artificial });
        let variable = variables.len() as u32 - 1;
        self.b.effect(Op::Describe { variable, address });
        Some(variable)
    }

    pub(super) fn describe_variable(&mut self, decl: DeclId, parameter: Option<u32>) {
        if let Some(address) =
            self.variables[decl].filter(|_| self.describes_variables() && self.b.function.debug.is_some())
        {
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

    fn debug_type(&mut self, ty: Type) -> Option<DebugTypeId> {
        if let Some(&known) = self.describing.types.get(&ty) {
            return Some(known);
        }
        let description = with_stack(|| self.description_of(ty))?;
        // A record within the type may have led back to it.
        if let Some(&known) = self.describing.types.get(&ty) {
            return Some(known);
        }
        let is_record = matches!(description, DebugType::Record { .. });
        // Lengths are variables of one function, and a prototype may name the type before they exist.
        let is_fixed = !self.types.is_variably_modified(ty);
        let is_tagged = is_record || matches!(description, DebugType::Enum { .. });
        let id =
            if is_fixed && !is_tagged { self.intern(description) } else { self.debug_info().types.push(description) };
        if is_fixed {
            self.describing.types.insert(ty, id);
        }
        if let Some(record) =
            self.types.record_of(ty).filter(|&record| is_record && self.types.records[record].is_complete)
        {
            let listed = with_stack(|| self.members_of(record));
            if let DebugType::Record { members, .. } = &mut self.debug_info().types[id] {
                *members = Some(listed);
            }
        }
        Some(id)
    }

    fn description_of(&mut self, ty: Type) -> Option<DebugType> {
        let (types, alias) = (self.types, self.types.sugar(ty).alias);
        let inherited = if types.is_array(ty) && alias.is_none() {
            ty.qualifiers()
        } else {
            alias.map_or(Qualifiers::empty(), |(_, named)| named.qualifiers())
        };
        let tags = [
            (Qualifiers::CONST, Qualifier::Const),
            (Qualifiers::VOLATILE, Qualifier::Volatile),
            (Qualifiers::RESTRICT, Qualifier::Restrict),
            (Qualifiers::ATOMIC, Qualifier::Atomic),
        ];
        if let Some((bit, tag)) = tags.into_iter().find(|(bit, _)| (ty.qualifiers() - inherited).contains(*bit)) {
            return Some(DebugType::Qualified(tag, self.debug_type(ty.unqualified().with(ty.qualifiers() - bit))));
        }
        if let Some((name, named)) = alias {
            return Some(DebugType::Typedef(self.named(Some(name), Loc::default(), named)));
        }
        let size = types.size_of(ty);
        let basic =
            |encoding| Some(DebugType::Basic { name: types.spell(ty, self.attrs.names, false), size, encoding });
        match types.kind(ty) {
            TypeKind::Error | TypeKind::Void => None,
            TypeKind::Bool => basic(Encoding::Boolean),
            TypeKind::Int(_) if size == 1 => {
                basic(if types.is_signed(ty) { Encoding::SignedChar } else { Encoding::UnsignedChar })
            }
            TypeKind::Int(_) | TypeKind::BitInt { .. } => {
                basic(if types.is_signed(ty) { Encoding::Signed } else { Encoding::Unsigned })
            }
            TypeKind::Float(_) => basic(Encoding::Float),
            TypeKind::Complex(_) => basic(Encoding::Complex),
            TypeKind::NullPointer => Some(DebugType::Pointer { pointee: None, size }),
            TypeKind::Pointer(pointee) => Some(DebugType::Pointer { pointee: self.debug_type(pointee), size }),
            TypeKind::Vector { element, lanes, .. } => Some(DebugType::Array {
                element: self.debug_type(element),
                counts: vec![Count::Known(lanes.into())],
                size,
                is_vector: true,
            }),
            TypeKind::Array(..) => Some(self.array_description(ty)),
            TypeKind::Function(_) => {
                let signature = types.signature_of(ty)?;
                let mut listed: Vec<_> =
                    [signature.result].iter().chain(&signature.parameters).map(|&ty| self.debug_type(ty)).collect();
                listed.extend(signature.variadic.then_some(None));
                Some(DebugType::Function { types: listed, prototyped: signature.prototyped })
            }
            TypeKind::Record(id) => {
                let record = &types.records[id];
                Some(DebugType::Record {
                    named: self.named(record.tag, record.loc, Type::VOID),
                    is_union: record.is_union,
                    size,
                    members: None,
                })
            }
            TypeKind::Enum(id) => Some(self.enum_description(id, ty)),
        }
    }

    fn array_description(&mut self, ty: Type) -> DebugType {
        let (mut element, mut counts) = (ty, Vec::new());
        while let TypeKind::Array(inner, length) = self.types.kind(element)
            && self.types.sugar(element).alias.is_none()
        {
            counts.push(match length {
                Length::Known(count) => Count::Known(count),
                Length::Variable(length) => {
                    self.describing.lengths.get(&length).map_or(Count::Unknown, |&variable| Count::Variable(variable))
                }
                Length::Unknown | Length::Unspecified => Count::Unknown,
            });
            element = inner;
        }
        DebugType::Array { element: self.debug_type(element), counts, size: self.types.size_of(ty), is_vector: false }
    }

    fn enum_description(&mut self, id: EnumId, ty: Type) -> DebugType {
        let (types, enumeration) = (self.types, &self.types.enums[id]);
        let values = enumeration.enumerators.iter().map(|&(name, value, _)| (self.name(name), value)).collect();
        DebugType::Enum {
            named: self.named(enumeration.tag, enumeration.loc, types.underlying(ty)),
            size: types.size_of(ty),
            signed: types.is_signed(ty),
            values,
        }
    }

    fn members_of(&mut self, record: RecordId) -> Vec<Member> {
        let types = self.types;
        let visible = types.records[record].fields.iter().filter(|&&field| !types.fields[field].is_padding());
        let members = visible.map(|&id| {
            let (field, placement) = (&types.fields[id], types.placement_of(id));
            let bits = field.width.map_or(types.size_of(field.ty) * 8, u64::from);
            Member {
                named: self.named(field.name, field.loc, field.ty),
                bit_offset: placement.bit_offset,
                bits,
                unit: field.width.map(|_| placement.offset),
            }
        });
        members.collect()
    }
}
