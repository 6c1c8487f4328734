//! Designators, which move the cursors, and GNU C's ranges of them, which repeat a write.

use super::{Cursor, Cursors, Ranges, Subobject, Walk};
use crate::attrs::initializer::{Source, Write};
use crate::attrs::layout::MAX_OBJECT_SIZE;
use crate::attrs::types::{FieldId, Length, TypeKind};
use crate::diagnostics::messages as msg;
use crate::syntax::ast::{Designator, ExprId};

/// Range designators that cannot be kept as one repeat are spelled out, up to this many writes.
const MOST_WRITES: u64 = 1 << 24;
const MOST_REPEATED_BYTES: u64 = 1 << 30;

impl Walk<'_, '_, '_> {
    /// Moves the cursors to the subobject that the designators name.
    pub(super) fn designate(
        &mut self,
        cursors: &mut Cursors,
        designators: &[Designator],
        ranges: &mut Ranges,
    ) -> Option<()> {
        for (position, designator) in designators.iter().enumerate() {
            let whole = if position == 0 { cursors[0].whole } else { self.enter(cursors)? };
            if position > 0 {
                cursors.push(Cursor { whole, index: 0 });
            }
            let (low, high) = match *designator {
                Designator::Member(member) => {
                    let path = self.checker.designated_member(whole.ty, member)?;
                    self.follow(cursors, &path)?;
                    continue;
                }
                Designator::Index(index) => (index, index),
                Designator::Range(low, high) => (low, high),
            };
            let checker = &mut *self.checker;
            let first = checker.integer_constant(low, "an array designator")?;
            let last = if high == low { first } else { checker.integer_constant(high, "an array designator")? };
            let TypeKind::Array(element, length) = checker.types.kind(whole.ty) else {
                checker.report_unless_error(
                    whole.ty,
                    checker.span(low),
                    msg::designator_misfits(checker.show(whole.ty)),
                );
                return None;
            };
            let stride = checker.types.size_of(element);
            let limit = if let Length::Known(length) = length { length } else { MAX_OBJECT_SIZE / stride.max(1) };
            if first < 0 || last < first || last >= limit.into() {
                checker.report(
                    checker.span(high),
                    msg::out_of_range("this designator", if last < first { first } else { 0 }, i128::from(limit) - 1),
                );
                return None;
            }
            if last > first {
                checker.report(checker.span(high), msg::designator_range());
                ranges.push((stride, (last - first) as u64));
            }
            cursors.last_mut()?.index = first as u64;
        }
        Some(())
    }

    fn follow(&mut self, cursors: &mut Cursors, path: &[FieldId]) -> Option<()> {
        for (position, &field) in path.iter().enumerate() {
            if position > 0 {
                let whole = self.enter(cursors)?;
                cursors.push(Cursor { whole, index: 0 });
            }
            cursors.last_mut()?.index = self.checker.types.fields[field].index as u64;
        }
        Some(())
    }

    /// Copies what an item wrote over the ranges that its designators name, innermost first.
    pub(super) fn repeat(&mut self, filled: Subobject, first_write: usize, ranges: &Ranges, value: ExprId) {
        for (nesting, &(stride, count)) in ranges.iter().rev().enumerate() {
            let written = first_write..self.writes.len();
            match (u32::try_from(stride), u32::try_from(count)) {
                (Ok(0), _) => {}
                _ if stride.saturating_mul(count) > MOST_REPEATED_BYTES => {
                    return self.checker.report(self.checker.span(value), msg::object_too_large());
                }
                (Ok(stride), Ok(count)) if nesting == 0 && filled.bits.is_none() => {
                    self.write(filled, Source::Repeat { stride, count })
                }
                _ if count.saturating_mul(written.len() as u64) > MOST_WRITES => {
                    return self.checker.report(self.checker.span(value), msg::object_too_large());
                }
                _ => {
                    for (copy, index) in (1..=count).flat_map(|copy| written.clone().map(move |index| (copy, index))) {
                        let Write { offset, ty, bits, is_reversed, source } = self.writes[index];
                        self.write(Subobject { ty, offset: offset + copy * stride, bits, is_reversed }, source);
                    }
                }
            }
        }
    }

    /// After an item with ranges, moves the cursors from the first element of each range to the last.
    pub(super) fn skip_ranges(&self, cursors: &mut Cursors, designators: &[Designator]) {
        if !designators.iter().any(|designator| matches!(designator, Designator::Range(..))) {
            return;
        }
        let (checker, mut shift) = (&*self.checker, 0);
        let mut indexes = designators.iter().filter(|designator| !matches!(designator, Designator::Member(_)));
        for cursor in cursors {
            cursor.whole.offset += shift;
            if let TypeKind::Array(element, _) = checker.types.kind(cursor.whole.ty)
                && let Some(&Designator::Range(low, high)) = indexes.next()
            {
                let count = checker
                    .int_value_of(high)
                    .zip(checker.int_value_of(low))
                    .map_or(0, |(high, low)| (high - low) as u64);
                cursor.index += count;
                shift += count * checker.types.size_of(element);
            }
        }
    }
}
