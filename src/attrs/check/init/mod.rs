//! Initializers (C23 6.7.11): follows braces and designators through an object, and lists the writes.
//!
//! A stack of cursors stands for the current object. A designator or an elided brace pushes one; running off the end
//! of a subobject pops it.

mod designators;
mod lints;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Checker;
use super::expr::Use;
use crate::attrs::initializer::{Initializer, InitializerId, Source, Write};
use crate::attrs::layout::BitRange;
use crate::attrs::types::{Length, RecordId, Type, TypeKind};
use crate::diagnostics::{Warning, messages as msg};
use crate::dialect::Standard;
use crate::source::{Loc, Symbol, with_stack};
use crate::syntax::ast::{Constant, ExprId, ExprKind, ListItem};

#[derive(Clone, Copy)]
struct Subobject {
    ty: Type,
    offset: u64,
    bits: Option<BitRange>,
    is_reversed: bool,
}

/// An aggregate, and the position in it of the next subobject.
#[derive(Clone, Copy)]
struct Cursor {
    whole: Subobject,
    index: u64,
}

type Cursors = SmallVec<[Cursor; 4]>;

/// What a range designator asks for: `count` more copies, `stride` bytes apart.
type Ranges = SmallVec<[(u64, u64); 1]>;

struct Walk<'c, 'a, 'r> {
    checker: &'c mut Checker<'a, 'r>,
    writes: Vec<Write>,
    /// The end of the furthest write.
    end: u64,
    /// The member that each union was last initialized through.
    union_members: FxHashMap<(u64, RecordId), u64>,
    /// Whether a flexible array member may be given elements.
    is_static: bool,
    depth: u32,
    has_designators: bool,
    /// The value that each scalar has been given by the first `indexed_writes` writes, by offset, type and first bit.
    values: FxHashMap<(u64, Type, Option<u16>), ExprId>,
    indexed_writes: usize,
}

impl Checker<'_, '_> {
    /// Resolves an initializer for an object of type `ty`. Also gives that type with its length filled in.
    pub fn initializer(&mut self, ty: Type, value: ExprId, is_static: bool, is_checked: bool) -> (InitializerId, Type) {
        let mut walk = Walk {
            checker: self,
            writes: Vec::new(),
            end: 0,
            union_members: FxHashMap::default(),
            is_static,
            depth: 0,
            has_designators: false,
            values: FxHashMap::default(),
            indexed_writes: 0,
        };
        let length = walk.whole(Subobject { ty, offset: 0, bits: None, is_reversed: false }, value, is_checked);
        let Walk { writes, end, .. } = walk;
        let ty = match (self.types.kind(ty), length) {
            (TypeKind::Array(element, Length::Unknown), Some(length)) => {
                self.sized_array(element, Length::Known(length), self.span(value).first)
            }
            (TypeKind::Array(_, Length::Unknown), None) => Type::ERROR,
            _ => ty,
        };
        let size = self.types.size_of(ty).max(end);
        (self.initializers.push(Initializer { writes, size, ..Initializer::default() }), ty)
    }
}

impl Walk<'_, '_, '_> {
    fn whole(&mut self, object: Subobject, value: ExprId, is_checked: bool) -> Option<u64> {
        let span = self.checker.span(value);
        let checker = &mut *self.checker;
        if let ExprKind::List(items) = checker.ast[value].kind {
            if checker.types.has_variable_size(object.ty) && !items.is_empty() {
                checker.report(span, msg::initializer_for_variable_array());
                return None;
            }
            return self.list(object, value);
        }
        if !is_checked {
            checker.value(value);
        }
        if checker.types.is_array(object.ty) && !checker.type_of(value).is_error() && !self.fills(object.ty, value) {
            self.checker.report(
                span,
                if self.checker.types.has_variable_size(object.ty) {
                    msg::initializer_for_variable_array()
                } else {
                    msg::array_needs_list(self.checker.show(object.ty))
                },
            );
            return None;
        }
        self.single(object, value)
    }

    /// Whether an expression initializes an aggregate as a whole, rather than its first scalar.
    fn fills(&self, ty: Type, value: ExprId) -> bool {
        let (checker, types) = (&*self.checker, &self.checker.types);
        let given = checker.type_of(value);
        match (types.kind(ty), types.element_of(given)) {
            (TypeKind::Array(..), _) if types.has_variable_size(ty) => false,
            (TypeKind::Array(element, _), Some(unit)) if checker.string_of(value).is_some() => {
                let is_character = |ty| matches!(types.kind(ty), TypeKind::Int(kind) if kind.rank() == 0);
                types.compatible_unqualified(element, unit) || (is_character(element) && is_character(unit))
            }
            // GNU C: an array may be initialized from a compound literal.
            (TypeKind::Array(..), _) => {
                matches!(checker.ast[checker.unwrapped(value)].kind, ExprKind::CompoundLiteral(..))
                    && types.compatible_unqualified(ty, given)
            }
            (TypeKind::Record(_), _) => types.compatible(ty.unqualified(), given.unqualified()),
            (TypeKind::Vector { .. }, _) => types.is_vector(given) || given.is_error(),
            _ => true,
        }
    }

    /// Initializes a subobject with one checked expression. For an array, gives the number of elements.
    fn single(&mut self, object: Subobject, value: ExprId) -> Option<u64> {
        let checker = &mut *self.checker;
        let TypeKind::Array(element, length) = checker.types.kind(object.ty) else {
            checker.assign_convert(value, object.ty.unqualified(), Use::Initialization);
            let cause = if self.depth == 0 { checker.lints.initialized } else { checker.span(value).first };
            checker.lint_stored_value(value, object.bits.map(|bits| bits.width.into()), cause);
            self.lint_override(object, value);
            self.write(object, Source::Value(value));
            return None;
        };
        let given = checker.type_of(value);
        let TypeKind::Array(_, Length::Known(count)) = checker.types.kind(given) else { return None };
        let ty = if length == Length::Unknown { self.flexible(element, count, value) } else { object.ty };
        if matches!(length, Length::Known(length) if length.saturating_add(1) < count) {
            self.checker.report(self.checker.span(value), msg::string_too_long());
        } else if length == Length::Known(count.wrapping_sub(1)) {
            self.checker.lint_unterminated(object.ty, value);
        }
        if object.is_reversed {
            let what = "initializing a whole array that has the reverse byte order";
            self.checker.report(self.checker.span(value), msg::unsupported(what));
        }
        self.checker.convert_to(value, given);
        self.write(
            Subobject { ty, ..object },
            if self.checker.string_of(value).is_some() { Source::String(value) } else { Source::Value(value) },
        );
        Some(count)
    }

    /// The type of an array of unknown length once it has `count` elements.
    fn flexible(&mut self, element: Type, count: u64, at: ExprId) -> Type {
        self.checker.sized_array(element, Length::Known(count), self.checker.span(at).first)
    }

    fn write(&mut self, object: Subobject, source: Source) {
        let size = self.checker.types.size_of(object.ty);
        let extent = match source {
            Source::Embedded { count, .. } => size * u64::from(count),
            Source::Repeat { stride, count } => u64::from(stride) * u64::from(count) + size,
            _ => object.bits.map_or(size, |bits| bits.unit_size.into()),
        };
        self.end = self.end.max(object.offset.saturating_add(extent));
        let Subobject { ty, offset, bits, is_reversed } = object;
        self.writes.push(Write { offset, ty, bits, is_reversed, source });
    }

    /// Undoes what has been written to a subobject that is initialized anew.
    fn reset(&mut self, object: Subobject) {
        if object.offset < self.end {
            self.write(object, Source::Zero);
        }
    }

    /// Initializes a subobject with a braced list. For an array, gives the number of elements.
    fn list(&mut self, object: Subobject, list: ExprId) -> Option<u64> {
        let ast = self.checker.ast;
        let ExprKind::List(items) = ast[list].kind else { return None };
        let items = &ast[items];
        self.reset(object);
        if items.is_empty() {
            self.checker.extension(ast[list].span, "an empty initializer", Some(Standard::C23));
        }
        let types = &self.checker.types;
        if !(types.is_aggregate(object.ty)
            || types.is_vector(object.ty)
            || (types.is_complex(object.ty) && items.len() == 2))
        {
            self.scalar_list(object, items);
            return None;
        }
        let mut is_checked = false;
        if let [ListItem { designators, value }, excess @ ..] = items
            && designators.is_empty()
            && (types.is_array(object.ty) || types.is_vector(object.ty))
            && !matches!(ast[*value].kind, ExprKind::List(_) | ExprKind::Constant(_))
        {
            self.checker.value(*value);
            is_checked = true;
            if self.fills(object.ty, *value) {
                self.excess(excess);
                return self.single(object, *value);
            }
        }
        self.depth += 1;
        self.checker.lints.list_depth += 1;
        let length = with_stack(|| self.items(object, items, ast[list].span.last, is_checked));
        self.checker.lints.list_depth -= 1;
        self.depth -= 1;
        Some(length)
    }

    fn scalar_list(&mut self, object: Subobject, items: &[ListItem]) {
        let Some((first, excess)) = items.split_first() else { return };
        let span = self.checker.span(first.value);
        if !first.designators.is_empty() && !object.ty.is_error() {
            self.checker.report(span, msg::designator_misfits(self.checker.show(object.ty)));
        }
        if let ExprKind::List(_) = self.checker.ast[first.value].kind {
            self.checker.report_unless_error(object.ty, span, msg::scalar_in_many_braces());
            with_stack(|| self.list(object, first.value));
        } else {
            if self.depth > 0 && self.checker.types.is_scalar(object.ty) {
                self.checker.report(span, msg::braced_scalar());
            }
            self.checker.value(first.value);
            self.single(object, first.value);
        }
        if object.ty.is_error() { excess.iter().for_each(|item| self.discard(item.value)) } else { self.excess(excess) }
    }

    fn excess(&mut self, items: &[ListItem]) {
        if let Some(first) = items.first() {
            self.checker.report(self.checker.span(first.value), msg::excess_initializers());
        }
        items.iter().for_each(|item| self.discard(item.value));
    }

    /// Checks an item that initializes nothing.
    fn discard(&mut self, value: ExprId) {
        match self.checker.ast[value].kind {
            ExprKind::List(items) => {
                self.checker.ast[items].iter().for_each(|item| with_stack(|| self.discard(item.value)))
            }
            _ => _ = self.checker.value(value),
        }
    }

    fn items(&mut self, object: Subobject, items: &[ListItem], brace: Loc, first_is_checked: bool) -> u64 {
        let ast = self.checker.ast;
        let mut cursors = Cursors::from_elem(Cursor { whole: object, index: 0 }, 1);
        let (mut length, mut is_astray) = (0, false);
        for (position, item) in items.iter().enumerate() {
            let mut ranges = Ranges::new();
            if !item.designators.is_empty() {
                if !self.checker.dialect.c99() {
                    self.checker.report(ast[item.value].span, msg::designator());
                }
                cursors.truncate(1);
                self.has_designators = true;
                is_astray = self.designate(&mut cursors, &ast[item.designators], &mut ranges).is_none();
            }
            if is_astray {
                self.discard(item.value);
                continue;
            }
            let first_write = self.writes.len();
            match self.item(&mut cursors, items, position, position == 0 && first_is_checked) {
                Some(filled) => self.repeat(filled, first_write, &ranges, item.value),
                None => {
                    self.checker.report(ast[item.value].span, msg::excess_initializers());
                    is_astray = true;
                }
            }
            self.skip_ranges(&mut cursors, &ast[item.designators]);
            length = length.max(cursors[0].index + u64::from(cursors.len() > 1));
        }
        if !is_astray && cursors.len() == 1 {
            self.lint_end_of_list(cursors[0], items, brace);
        }
        length
    }

    /// Places one item at the cursors and moves them on. Gives the subobject filled, or `None` if none is left.
    fn item(
        &mut self,
        cursors: &mut Cursors,
        items: &[ListItem],
        position: usize,
        is_checked: bool,
    ) -> Option<Subobject> {
        let value = items[position].value;
        let kind = self.checker.ast[value].kind;
        if let ExprKind::Constant(Constant::Embedded(bytes)) = kind {
            return self.embedded(cursors, bytes, value);
        }
        let is_list = matches!(kind, ExprKind::List(_));
        if !is_list && !is_checked {
            self.checker.value(value);
        }
        let object = self.next_subobject(cursors, |walk, ty| {
            is_list || walk.fills(ty, value) || walk.checker.type_of(value).is_error()
        });
        let Some(mut object) = object else {
            if is_list {
                self.discard(value);
            }
            return None;
        };
        if cursors.len() > 1 && self.checker.diagnostics.wants(Warning::MissingBraces) {
            self.lint_elision(cursors, items, value);
        }
        let was_nonstring = self.checker.lints.is_nonstring;
        if self.checker.types.is_array(object.ty) {
            self.checker.lints.is_nonstring |= cursors.iter().any(|cursor| self.is_at_nonstring(cursor));
        }
        let count = if is_list { self.list(object, value) } else { self.single(object, value) };
        self.checker.lints.is_nonstring = was_nonstring;
        if let (TypeKind::Array(element, Length::Unknown), Some(count @ 1..)) =
            (self.checker.types.kind(object.ty), count)
        {
            object.ty = self.flexible(element, count, value);
            self.end = self.end.max(object.offset + self.checker.types.size_of(object.ty));
        }
        let is_flexible = |ty| matches!(self.checker.types.kind(ty), TypeKind::Array(_, Length::Unknown));
        let in_flexible = cursors[1..].iter().any(|cursor| is_flexible(cursor.whole.ty))
            || (count > Some(0) && self.at(cursors[cursors.len() - 1]).is_some_and(|(ty, _)| is_flexible(ty.ty)));
        if in_flexible && (!self.is_static || self.depth > 1 || self.checker.types.is_array(cursors[0].whole.ty)) {
            self.checker.report(self.checker.span(value), msg::flexible_member_initialized());
        }
        self.advance(cursors, 1);
        Some(object)
    }

    /// The subobject at a cursor, and its index once unnamed bit-fields are passed.
    fn at(&self, Cursor { whole, index }: Cursor) -> Option<(Subobject, u64)> {
        let types = &self.checker.types;
        let (element, count) = match types.kind(whole.ty) {
            TypeKind::Record(record) => {
                let rest = types.records[record].fields.get(usize::try_from(index).ok()?..)?;
                let field = rest.iter().find(|&&field| !types.fields[field].is_padding())?;
                let placement = types.placement_of(*field);
                let is_reversed = types.is_reversed(*field);
                let field = &types.fields[*field];
                return Some((
                    Subobject {
                        ty: field.ty,
                        offset: whole.offset + placement.offset,
                        bits: placement.bits,
                        is_reversed,
                    },
                    field.index as u64,
                ));
            }
            TypeKind::Array(element, Length::Known(count)) => (element, count),
            TypeKind::Array(element, _) => (element, u64::MAX),
            TypeKind::Vector { element, lanes, .. } => (element, lanes.into()),
            TypeKind::Complex(part) => (part, 2),
            _ => return None,
        };
        (index < count).then(|| {
            (
                Subobject {
                    ty: element,
                    offset: whole.offset.wrapping_add(index.wrapping_mul(types.size_of(element))),
                    bits: None,
                    is_reversed: whole.is_reversed,
                },
                index,
            )
        })
    }

    /// The subobject at the top cursor, entered. A union forgets what another of its members was given.
    fn enter(&mut self, cursors: &mut Cursors) -> Option<Subobject> {
        let top = cursors.last_mut().expect("the list's own cursor stays");
        let object;
        (object, top.index) = self.at(*top)?;
        if let Some(record) =
            self.checker.types.record_of(top.whole.ty).filter(|&record| self.checker.types.records[record].is_union)
            && self
                .union_members
                .insert((top.whole.offset, record), top.index)
                .is_some_and(|member| member != top.index)
        {
            self.reset(top.whole);
        }
        Some(object)
    }

    /// Descends through elided braces, and past ends, to the next subobject whose type `takes` the item.
    fn next_subobject(&mut self, cursors: &mut Cursors, takes: impl Fn(&Self, Type) -> bool) -> Option<Subobject> {
        // A type that is entered a second time has nothing that takes the item. Only a long search needs to know.
        const USUAL_STEPS: u64 = 64;
        let (mut steps, mut searched) = (0, FxHashSet::default());
        loop {
            steps += 1;
            match self.enter(cursors) {
                Some(object) if takes(self, object.ty) => return Some(object),
                // An array of empty elements would be searched for ever.
                Some(object)
                    if self.checker.types.size_of(object.ty) == 0
                        && self.checker.types.is_array(cursors[cursors.len() - 1].whole.ty) =>
                {
                    return None;
                }
                Some(object) if steps > USUAL_STEPS && !searched.insert(object.ty) => {
                    let top = cursors.last_mut().expect("the list's own cursor stays");
                    match self.checker.types.kind(top.whole.ty) {
                        TypeKind::Array(_, Length::Known(length)) => top.index = length,
                        TypeKind::Array(..) => return None,
                        _ => self.advance(cursors, 1),
                    }
                }
                Some(object) => cursors.push(Cursor { whole: object, index: 0 }),
                None if cursors.len() == 1 => return None,
                None => {
                    cursors.pop();
                    self.advance(cursors, 1);
                }
            }
        }
    }

    fn advance(&self, cursors: &mut Cursors, count: u64) {
        let (top, types) = (cursors.last_mut().expect("the list's own cursor stays"), &self.checker.types);
        let is_union = types.record_of(top.whole.ty).is_some_and(|record| types.records[record].is_union);
        top.index = if is_union { u32::MAX.into() } else { top.index + count };
    }

    /// Spreads the bytes of an `#embed` over the subobjects that follow, an array's worth at a time.
    fn embedded(&mut self, cursors: &mut Cursors, bytes: Symbol, value: ExprId) -> Option<Subobject> {
        let (total, mut first) = (self.checker.names.bytes(bytes).len() as u64, 0);
        loop {
            let object = self.next_subobject(cursors, |walk, ty| {
                !walk.checker.types.is_aggregate(ty) && !walk.checker.types.is_vector(ty)
            })?;
            if !self.checker.types.is_arithmetic(object.ty) || object.bits.is_some() {
                self.checker.report(
                    self.checker.span(value),
                    msg::unsupported("a large '#embed' that initializes a pointer or a bit-field"),
                );
                return Some(object);
            }
            let top = cursors[cursors.len() - 1];
            let count = match self.checker.types.kind(top.whole.ty) {
                TypeKind::Array(_, Length::Known(length)) => (length - top.index).min(total - first),
                TypeKind::Array(..) => total - first,
                _ => 1,
            };
            self.write(object, Source::Embedded { bytes, first: first as u32, count: count as u32 });
            self.advance(cursors, count);
            first += count;
            if first == total {
                return Some(object);
            }
        }
    }
}
