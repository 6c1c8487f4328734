//! `counted_by`: a member that holds the number of elements in a flexible array member, or behind a pointer.

use super::types::{FieldId, Length, RecordId, TypeKind, Types};

impl Types<'_> {
    /// The record that names a member: its own, or the one around the anonymous ones that it lies in.
    pub fn naming_record(&self, field: FieldId) -> RecordId {
        let outer = |&record: &RecordId| Some(self.fields[self.records[record].anonymous_member?].record);
        std::iter::successors(Some(self.fields[field].record), outer).last().expect("it starts with one")
    }

    pub fn can_be_counted(&self, field: FieldId) -> bool {
        matches!(self.kind(self.fields[field].ty), TypeKind::Array(_, Length::Unknown) | TypeKind::Pointer(_))
    }

    /// The member that a member's `counted_by` names.
    pub fn counter_of(&self, field: FieldId) -> Option<FieldId> {
        let name = *self.fields[field].properties.get(|details| &details.counted_by)?;
        self.members.get(&(self.naming_record(field), name)).copied()
    }

    /// A member's offset in the record that names it.
    pub fn named_offset(&self, field: FieldId) -> u64 {
        let path = self.path_to(self.naming_record(field), field);
        path.into_iter().map(|step| self.placement_of(step).offset).sum()
    }
}
