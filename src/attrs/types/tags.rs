//! Structures, unions and enumerations.

use cranelift_entity::entity_impl;
use smallvec::SmallVec;

use super::{Type, Types};
use crate::attrs::decls::{DeclId, ScopeId};
use crate::attrs::layout::LayoutCell;
use crate::attrs::properties::Properties;
use crate::source::{Loc, Symbol};
use crate::syntax::ast::Packing;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RecordId(u32);
entity_impl!(RecordId, "record");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FieldId(u32);
entity_impl!(FieldId, "field");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct EnumId(u32);
entity_impl!(EnumId, "enum");

#[derive(Default)]
pub struct Record {
    pub tag: Option<Symbol>,
    pub loc: Loc,
    pub scope: ScopeId,
    pub is_union: bool,
    pub is_complete: bool,
    pub is_being_defined: bool,
    pub fields: Vec<FieldId>,
    pub properties: Properties,
    pub packing: Packing,
    /// The anonymous member that has this type, unless the type has a name and so may serve for several.
    pub anonymous_member: Option<FieldId>,
    /// These two hold for members of members too.
    pub has_flexible_member: bool,
    pub has_const_member: bool,
    pub has_volatile_member: bool,
    pub(in crate::attrs) layout: LayoutCell,
}

pub struct Field {
    pub name: Option<Symbol>,
    pub loc: Loc,
    pub ty: Type,
    pub record: RecordId,
    pub index: usize,
    pub width: Option<u32>,
    pub properties: Properties,
}

impl Field {
    /// An unnamed bit-field, which initializers pass over.
    pub fn is_padding(&self) -> bool {
        self.name.is_none() && self.width.is_some()
    }
}

#[derive(Default)]
pub struct Enum {
    pub tag: Option<Symbol>,
    pub loc: Loc,
    /// Known once the type is complete.
    pub underlying: Option<Type>,
    pub is_fixed: bool,
    pub is_defined: bool,
    pub align: Option<u64>,
    pub may_alias: bool,
    pub enumerators: Vec<(Symbol, i128, DeclId)>,
}

impl Types<'_> {
    /// Whether no member follows this one in memory, so that an array there may stand for more than it declares.
    pub fn is_trailing(&self, field: FieldId) -> bool {
        let record = &self.records[self.fields[field].record];
        record.is_union || record.fields.last() == Some(&field)
    }

    /// The members that lead from `record` to `field`, through anonymous ones.
    pub fn path_to(&self, record: RecordId, field: FieldId) -> SmallVec<[FieldId; 4]> {
        let outer = |field: &FieldId| {
            let owner = Some(self.fields[*field].record).filter(|&owner| owner != record)?;
            self.records[owner].anonymous_member.or_else(|| self.find_anonymous_member(record, owner))
        };
        let mut path: SmallVec<_> = std::iter::successors(Some(field), outer).collect();
        path.reverse();
        path
    }

    /// The anonymous member of type `wanted` whose members are `record`'s too.
    fn find_anonymous_member(&self, record: RecordId, wanted: RecordId) -> Option<FieldId> {
        let mut pending = vec![record];
        while let Some(record) = pending.pop() {
            for &field in self.records[record].fields.iter().filter(|&&field| self.fields[field].name.is_none()) {
                match self.record_of(self.fields[field].ty) {
                    Some(inner) if inner == wanted => return Some(field),
                    inner => pending.extend(inner),
                }
            }
        }
        None
    }
}
