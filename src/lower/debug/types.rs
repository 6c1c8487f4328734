//! Describes types, each once.

use rustc_hash::FxHashMap;

use crate::attrs::Attributes;
use crate::attrs::decls::{DeclId, DeclKind, ScopeId};
use crate::attrs::types::{EnumId, Length, Qualifiers, RecordId, Type, TypeKind};
use crate::ir::{Count, DebugType, DebugTypeId, Encoding, Member, Qualifier};
use crate::lower::Lowerer;
use crate::source::{Loc, Symbol, with_stack};

/// The declarations of typedefs.
#[derive(Default)]
pub struct Typedefs {
    by_type: FxHashMap<Type, DeclId>,
    /// By the name and what it stands for. An attribute or a second declaration makes a copy of the declared type.
    by_alias: FxHashMap<(Symbol, Type), DeclId>,
}

impl Typedefs {
    pub fn of(attrs: &Attributes) -> Typedefs {
        let mut typedefs = Typedefs::default();
        for (id, decl) in attrs.decls.iter().filter(|(_, decl)| decl.kind == DeclKind::Typedef) {
            if let Some(alias) = attrs.types.sugar(decl.ty).alias {
                typedefs.by_type.entry(decl.ty.unqualified()).or_insert(id);
                typedefs.by_alias.entry(alias).or_insert(id);
            }
        }
        typedefs
    }
}

impl Lowerer<'_> {
    fn intern(&mut self, description: DebugType) -> DebugTypeId {
        let types = &mut self.module.debug.as_mut().expect("only a unit with debug information is described").types;
        *self
            .describing
            .descriptions
            .entry(description)
            .or_insert_with_key(|description| types.push(description.clone()))
    }

    fn typedef_of(&self, ty: Type) -> Option<DeclId> {
        let alias = self.types.sugar(ty).alias?;
        let Typedefs { by_type, by_alias } = &self.describing.typedefs;
        by_type.get(&ty.unqualified()).or_else(|| by_alias.get(&alias)).copied()
    }

    /// The scope that declares a typedef or a tag. Any other type belongs to the file.
    pub(super) fn scope_of_type(&self, ty: Type) -> ScopeId {
        match (self.typedef_of(ty), self.types.kind(ty)) {
            (Some(typedef), _) => self.attrs.decls[typedef].scope,
            (None, TypeKind::Record(id)) => self.types.records[id].scope,
            (None, TypeKind::Enum(id)) => {
                let first = self.types.enums[id].enumerators.first();
                first.map(|&(_, _, decl)| self.attrs.decls[decl].scope).unwrap_or_default()
            }
            _ => ScopeId::default(),
        }
    }

    pub(super) fn debug_type(&mut self, ty: Type) -> Option<DebugTypeId> {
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
        let is_declared = is_tagged || matches!(description, DebugType::Typedef(_));
        let block = is_declared.then(|| self.scope_of_type(ty)).filter(|&scope| scope != ScopeId::default());
        let is_shared = is_fixed && !is_tagged && block.is_none();
        let id = if is_shared { self.intern(description) } else { self.debug_info().types.push(description) };
        // The constants of an enumeration are wanted even where its variables are optimized away.
        if block.is_none() && matches!(self.debug_info().types[id], DebugType::Enum { .. }) {
            self.debug_info().retained_types.push(id);
        }
        self.describing.inner_types.extend(block.map(|scope| (scope, id)));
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
            let loc = self.typedef_of(ty).map_or(Loc::default(), |typedef| self.attrs.decls[typedef].loc);
            return Some(DebugType::Typedef(self.named(Some(name), loc, named)));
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
