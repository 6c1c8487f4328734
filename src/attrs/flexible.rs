//! Which members may stand for more than they declare, as `-fstrict-flex-arrays` and its attribute decide.

use rustc_hash::FxHashSet;

use super::Attributes;
use super::types::{FieldId, Length, TypeKind};
use crate::dialect::hardening::FlexibleArrays;

impl Attributes<'_> {
    /// Whether a member is, or ends in, an array that may have been allocated with more elements than its type has.
    pub fn may_be_larger(&self, member: FieldId) -> bool {
        let types = &self.types;
        let mut pending = smallvec::SmallVec::<[FieldId; 4]>::from_slice(&[member]);
        let mut entered = FxHashSet::default();
        while let Some(id) = pending.pop() {
            if !types.is_trailing(id) {
                continue;
            }
            let field = &types.fields[id];
            let own_rule = field.properties.get(|details| &details.flexible_arrays).copied();
            let rule = own_rule.unwrap_or(self.dialect.flexible_arrays);
            match types.kind(field.ty) {
                TypeKind::Array(_, Length::Known(length)) if !rule.includes(length) => {}
                TypeKind::Array(..) => return true,
                // Programs also put a structure last as the head of a larger one.
                TypeKind::Record(_) if rule == FlexibleArrays::Any => return true,
                TypeKind::Record(record) if entered.insert(record) => {
                    pending.extend_from_slice(&types.records[record].fields)
                }
                _ => {}
            }
        }
        false
    }
}
