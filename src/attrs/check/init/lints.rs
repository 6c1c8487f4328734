//! The warnings about initializers that need to know where the cursors are.

use super::{Cursor, Subobject, Walk};
use crate::attrs::initializer::Source;
use crate::attrs::properties::Flags;
use crate::diagnostics::{Warning, messages as msg};
use crate::source::Loc;
use crate::syntax::ast::{ExprId, ListItem};

impl Walk<'_, '_, '_> {
    pub(super) fn lint_end_of_list(&self, rest: Cursor, items: &[ListItem], brace: Loc) {
        let (checker, types) = (&*self.checker, &self.checker.types);
        if checker.diagnostics.wants(Warning::MissingFieldInitializers)
            && let Some(record) = types.record_of(rest.whole.ty)
            && let Some((_, index)) = self.at(rest).filter(|(member, _)| types.is_complete(member.ty))
        {
            checker.lint_missing_member(&types.fields[types.records[record].fields[index as usize]], items, brace);
        }
    }

    /// For a scalar that is about to be written. Only a designator can lead back to an earlier one.
    pub(super) fn lint_override(&mut self, object: Subobject, value: ExprId) {
        if object.offset >= self.end || !self.has_designators {
            return;
        }
        for write in &self.writes[std::mem::replace(&mut self.indexed_writes, self.writes.len())..] {
            if let Source::Value(earlier) = write.source {
                self.values.insert((write.offset, write.ty, write.bits.map(|bits| bits.shift)), earlier);
            }
        }
        let earlier = self.values.get(&(object.offset, object.ty, object.bits.map(|bits| bits.shift)));
        if let Some(&earlier) = earlier.filter(|_| self.checker.types.is_scalar(object.ty)) {
            let diagnostic = msg::initializer_overridden().at(self.checker.span(value));
            self.checker.emit(diagnostic.label(self.checker.span(earlier), "which is this"));
        }
    }

    /// Whether the member that a cursor is at is marked as needing no terminator.
    pub(super) fn is_at_nonstring(&self, cursor: &Cursor) -> bool {
        let types = &self.checker.types;
        let field = types.record_of(cursor.whole.ty).and_then(|id| types.records[id].fields.get(cursor.index as usize));
        field.is_some_and(|&field| types.fields[field].properties.flags.contains(Flags::NONSTRING))
    }

    /// For an item within subobjects that have no braces. It warns where the item is the first in one.
    pub(super) fn lint_elision(&self, cursors: &[Cursor], items: &[ListItem], value: ExprId) {
        let (checker, types) = (&*self.checker, &self.checker.types);
        if self.has_designators || checker.is_zero_list(items) {
            return;
        }
        let is_wrapper = |ty| types.record_of(ty).is_some_and(|record| types.records[record].fields.len() == 1);
        let started = cursors.windows(2).rev().take_while(|pair| pair[1].index == 0);
        if let Some(pair) =
            started.filter(|pair| types.is_aggregate(pair[1].whole.ty) && !is_wrapper(pair[0].whole.ty)).last()
        {
            checker.report(checker.span(value), msg::missing_braces(checker.show(pair[1].whole.ty.unqualified())));
        }
    }
}
