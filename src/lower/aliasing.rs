//! What the rules on effective types (C23 6.5.1p7) let the optimizer assume about an access.

use rustc_hash::FxHashMap;

use super::Lowerer;
use crate::attrs::properties::Flags;
use crate::attrs::types::{FieldId, RecordId, Type, TypeKind};
use crate::ir::{AliasTag, AliasTagId, AliasType, AliasTypeId};
use crate::source::with_stack;
use crate::target::IntKind;

/// How an lvalue was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    /// It may alias anything, as may all that is within it.
    Any,
    /// Only its type is known.
    Typed,
    /// It lies at this offset in a structure.
    Member(RecordId, u32),
}

#[derive(Default)]
pub struct Aliasing {
    types: FxHashMap<TypeKind, Option<AliasTypeId>>,
    tags: FxHashMap<AliasTag, AliasTagId>,
}

impl Lowerer<'_> {
    /// The provenance of an object of type `ty` that a pointer leads to.
    pub(super) fn provenance_of(&self, ty: Type) -> Provenance {
        let applies = self.options.optimize && self.attrs.dialect.strict_aliasing;
        if applies && !self.may_alias(ty) { Provenance::Typed } else { Provenance::Any }
    }

    /// Whether a type has the attribute `may_alias`, from its definition or from any typedef on the way to it.
    fn may_alias(&self, ty: Type) -> bool {
        let by_definition = match self.types.kind(ty) {
            TypeKind::Record(record) => self.types.records[record].properties.flags.contains(Flags::MAY_ALIAS),
            TypeKind::Enum(id) => self.types.enums[id].may_alias,
            _ => false,
        };
        by_definition || self.types.sugar(ty).may_alias
    }

    /// The provenance of an element of an array.
    pub(super) fn element_provenance(&self, array: Provenance, element: Type) -> Provenance {
        if array == Provenance::Any { array } else { self.provenance_of(element) }
    }

    /// Reading a union through another member than was written is allowed, so nothing is assumed within one.
    pub(super) fn member_provenance(&self, whole: Provenance, id: FieldId) -> Provenance {
        let field = &self.types.fields[id];
        if whole == Provenance::Any
            || self.types.records[field.record].is_union
            || field.width.is_some()
            || field.properties.flags.contains(Flags::MAY_ALIAS)
        {
            return Provenance::Any;
        }
        let (record, start) =
            if let Provenance::Member(record, start) = whole { (record, start) } else { (field.record, 0) };
        match (self.provenance_of(field.ty), u32::try_from(u64::from(start) + self.types.placement_of(id).offset)) {
            (Provenance::Typed, Ok(offset)) => Provenance::Member(record, offset),
            (provenance, _) => provenance,
        }
    }

    pub(super) fn alias_tag(&mut self, provenance: Provenance, ty: Type) -> Option<AliasTagId> {
        let (base, offset) = match provenance {
            Provenance::Any => return None,
            Provenance::Typed => (None, 0),
            Provenance::Member(record, offset) => (self.alias_type(TypeKind::Record(record)), offset.into()),
        };
        let access = self.alias_type(self.types.kind(self.types.underlying(ty)))?;
        let tag = AliasTag { base: base.unwrap_or(access), access, offset };
        Some(*self.aliasing.tags.entry(tag).or_insert_with(|| self.module.alias_tags.push(tag)))
    }

    /// Signed and unsigned types share a node, and so do all pointers. Those without one may alias anything.
    fn alias_type(&mut self, kind: TypeKind) -> Option<AliasTypeId> {
        let kind = match kind {
            TypeKind::Int(kind) if kind.rank() > 0 => TypeKind::Int(IntKind::signed(kind)),
            TypeKind::Pointer(_) | TypeKind::NullPointer => TypeKind::NullPointer,
            TypeKind::Bool | TypeKind::Float(_) => kind,
            TypeKind::Record(record) if !self.types.records[record].is_union => kind,
            _ => return None,
        };
        if let Some(&known) = self.aliasing.types.get(&kind) {
            return known;
        }
        let scalar = |name: &str| AliasType { name: name.into(), members: Vec::new() };
        let node = match kind {
            TypeKind::Int(kind) => scalar(kind.name()),
            TypeKind::Float(kind) => scalar(kind.name()),
            TypeKind::Bool => scalar("_Bool"),
            TypeKind::Record(record) => with_stack(|| self.structure_node(record)),
            _ => scalar("any pointer"),
        };
        let id = Some(self.module.alias_types.push(node));
        self.aliasing.types.insert(kind, id);
        id
    }

    fn structure_node(&mut self, record: RecordId) -> AliasType {
        let types = self.types;
        let sized = types.records[record]
            .fields
            .iter()
            .filter(|&&field| types.fields[field].width.is_none() && types.size_of(types.fields[field].ty) > 0);
        let mut members: Vec<_> = sized
            .map(|&field| {
                (
                    types.placement_of(field).offset,
                    self.alias_type(types.kind(types.underlying(types.fields[field].ty))),
                )
            })
            .collect();
        if members.first().is_none_or(|(offset, _)| *offset != 0) {
            members.insert(0, (0, None));
        }
        AliasType { name: types.records[record].tag.map(|tag| self.name(tag)).unwrap_or_default(), members }
    }
}
