//! `layout_of`: sizes, alignments and the places of members, by the System V rules as GCC extends them.

use std::cell::{Cell, OnceCell};

use super::properties::Flags;
use super::types::{FieldId, Length, Qualifiers, Record, RecordId, Type, TypeKind, Types};
use crate::source::with_stack;

/// No object is larger, so that a size in bits fits 64 bits with room to add.
pub const MAX_OBJECT_SIZE: u64 = (1 << 60) - 1;

#[derive(Debug, PartialEq, Eq)]
pub struct RecordLayout {
    pub size: u64,
    pub align: u64,
    pub fields: Vec<Placement>,
}

/// Where a member lies within its record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Placement {
    /// Counted in allocation order, from the start of the record.
    pub bit_offset: u64,
    /// The offset of the member, or of the unit that is loaded to reach a bit-field.
    pub offset: u64,
    pub bits: Option<BitRange>,
}

/// A bit-field within the unit that holds it, read as one integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BitRange {
    pub unit_size: u16,
    /// From the least significant bit of the unit.
    pub shift: u16,
    pub width: u16,
}

/// A memoized layout, with the mark that finds a record within itself.
#[derive(Default)]
pub struct LayoutCell {
    layout: OnceCell<RecordLayout>,
    in_progress: Cell<bool>,
}

/// The storage unit that Microsoft's rules are filling with bit-fields. All three count bits.
#[derive(Clone, Copy)]
struct OpenUnit {
    bits: u64,
    next: u64,
    end: u64,
}

static NO_LAYOUT: RecordLayout = RecordLayout { size: 0, align: 1, fields: Vec::new() };

impl Types<'_> {
    /// The size of a type of fixed size. As in GNU C, `void` and functions have size 1.
    #[inline]
    pub fn size_of(&self, ty: Type) -> u64 {
        let size = match self.kind(ty) {
            TypeKind::Error | TypeKind::Void | TypeKind::Bool | TypeKind::Function(_) => 1,
            TypeKind::Int(kind) => self.target.int_size(kind),
            TypeKind::Pointer(_) | TypeKind::NullPointer => self.target.pointer_size,
            TypeKind::BitInt { width: width @ ..=64, .. } => u64::from(width).div_ceil(8).next_power_of_two(),
            TypeKind::BitInt { width, .. } => u64::from(width).div_ceil(64) * 8,
            TypeKind::Float(_) => self.float_format(ty).map_or(0, |format| self.target.float_size(format)),
            TypeKind::Enum(_) => self.size_of(self.underlying(ty)),
            TypeKind::Complex(part) => 2 * self.size_of(part),
            TypeKind::Vector { element, lanes, .. } => (self.size_of(element) * u64::from(lanes)).next_power_of_two(),
            TypeKind::Array(element, Length::Known(length)) => {
                with_stack(|| self.size_of(element)).saturating_mul(length)
            }
            TypeKind::Array(..) => 0,
            TypeKind::Record(record) => self.layout_of(record).size,
        };
        if ty.is(Qualifiers::ATOMIC) && size <= self.target.max_atomic_promotion {
            size.next_power_of_two()
        } else {
            size
        }
    }

    #[inline]
    pub fn align_of(&self, ty: Type) -> u64 {
        if ty.is(Qualifiers::ATOMIC) && self.size_of(ty) <= self.target.max_atomic_promotion {
            return self.size_of(ty).max(self.sugar(ty).align.map_or(1, u64::from));
        }
        self.sugar(ty).align.map_or_else(|| self.natural_align_of(ty), u64::from)
    }

    /// The alignment without what a typedef says.
    pub fn natural_align_of(&self, ty: Type) -> u64 {
        match self.kind(ty) {
            TypeKind::Array(element, _) | TypeKind::Complex(element) => with_stack(|| self.align_of(element)),
            TypeKind::Record(record) => self.layout_of(record).align,
            TypeKind::Enum(id) if self.enums[id].align.is_some() => self.enums[id].align.unwrap_or(1),
            TypeKind::Vector { .. } => self.size_of(ty.unqualified()),
            TypeKind::BitInt { .. } => self.target.scalar_align(self.size_of(ty.unqualified()).min(8)),
            TypeKind::Function(_) => 4,
            _ => self.target.scalar_align(self.size_of(ty.unqualified())),
        }
    }

    /// `layout(record)`, from the layouts of its members. An incomplete record has an empty one.
    #[inline]
    pub fn layout_of(&self, id: RecordId) -> &RecordLayout {
        let record = &self.records[id];
        if let Some(layout) = record.layout.layout.get() {
            return layout;
        }
        if !record.is_complete || record.layout.in_progress.replace(true) {
            return &NO_LAYOUT;
        }
        let layout = with_stack(|| self.lay_out(record));
        record.layout.layout.get_or_init(|| layout)
    }

    pub fn placement_of(&self, field: FieldId) -> Placement {
        let field = &self.fields[field];
        self.layout_of(field.record).fields.get(field.index).copied().unwrap_or_default()
    }

    /// The alignment that a member is given, in bytes.
    pub fn member_align(&self, id: FieldId) -> u64 {
        let (field, record) = (&self.fields[id], &self.records[self.fields[id].record]);
        let packed = (record.properties.flags | field.properties.flags).contains(Flags::PACKED);
        let align =
            if packed && (field.width.is_none() || record.packing.0 == 0) { 1 } else { self.align_of(field.ty) };
        let align = align.max(field.properties.align().unwrap_or(1));
        if record.packing.0 == 0 { align } else { align.min(record.packing.0.into()) }
    }

    fn lay_out(&self, record: &Record) -> RecordLayout {
        let (mut end, mut align) = (0u64, record.properties.align().unwrap_or(1));
        let mut fields = Vec::with_capacity(record.fields.len());
        let is_microsoft = record.properties.flags.contains(Flags::MS_STRUCT);
        let mut open_unit = None;
        for &id in &record.fields {
            let field = &self.fields[id];
            let start = if record.is_union { 0 } else { end };
            let previous_unit = open_unit.take().filter(|_| !record.is_union);
            let (bit_offset, bits) = match field.width {
                Some(0) if is_microsoft && previous_unit.is_none() => (start, 0),
                Some(width) if is_microsoft => {
                    let unit = self.microsoft_unit(id, previous_unit, start, width.into());
                    open_unit = (width > 0).then_some(OpenUnit { next: unit.next + u64::from(width), ..unit });
                    align = align.max(if record.is_union { 1 } else { self.member_align(id) });
                    (unit.next, if width > 0 { unit.end - unit.next } else { 0 })
                }
                Some(width) => (self.bit_field_offset(record, id, start, width.into()), width.into()),
                None => {
                    (start.next_multiple_of(self.member_align(id) * 8), self.size_of(field.ty).min(MAX_OBJECT_SIZE) * 8)
                }
            };
            if field.width.is_none() || (field.name.is_some() && !is_microsoft) {
                align = align.max(self.member_align(id));
            }
            // Stops just past the limit, which the checker reports.
            end = end.max(bit_offset.saturating_add(bits)).min((MAX_OBJECT_SIZE + 1) * 8);
            fields.push(Placement { bit_offset, offset: bit_offset / 8, bits: None });
        }
        let mut layout = RecordLayout { size: end.div_ceil(8).next_multiple_of(align), align, fields };
        self.choose_units(record, &mut layout);
        layout
    }

    /// Under `ms_struct` a bit-field shares a unit only with neighbours whose type has the same size.
    fn microsoft_unit(&self, id: FieldId, previous: Option<OpenUnit>, free: u64, width: u64) -> OpenUnit {
        let bits = self.size_of(self.fields[id].ty) * 8;
        let start = free.next_multiple_of(self.member_align(id) * 8);
        let shared = previous.filter(|unit| unit.bits == bits && width > 0 && unit.next + width <= unit.end);
        shared.unwrap_or(OpenUnit { bits, next: start, end: start + bits })
    }

    /// A bit-field starts at the next free bit, unless that makes it straddle a unit of its type.
    fn bit_field_offset(&self, record: &Record, id: FieldId, free: u64, width: u64) -> u64 {
        let field = &self.fields[id];
        let (asked, cap) = (field.properties.align(), u64::from(record.packing.0));
        let natural = self.align_of(field.ty).max(asked.unwrap_or(1)) * 8;
        let tight = cap != 0 || (record.properties.flags | field.properties.flags).contains(Flags::PACKED);
        if width == 0 || (!tight && free % natural + width > self.size_of(field.ty) * 8) {
            return free.next_multiple_of(natural);
        }
        asked.filter(|&asked| cap == 0 || asked <= cap).map_or(free, |asked| free.next_multiple_of(asked * 8))
    }

    /// Picks the bytes that each bit-field is accessed through. Neighbours share a unit where they can, and no unit
    /// touches another member, which a second thread may own (C23 3.17).
    fn choose_units(&self, record: &Record, layout: &mut RecordLayout) {
        let width_at = |index: usize| {
            record.fields.get(index).and_then(|&id| self.fields[id].width).filter(|&width| width > 0).map(u64::from)
        };
        let mut index = 0;
        while index < record.fields.len() {
            let count = (index..).map_while(width_at).take(if record.is_union { 1 } else { usize::MAX }).count();
            let run = index..index + count;
            index += count.max(1);
            let Some(last_width) = run.clone().last().and_then(width_at) else { continue };
            let (start, end) =
                (layout.fields[run.start].offset, (layout.fields[run.end - 1].bit_offset + last_width).div_ceil(8));
            let limit = layout
                .fields
                .get(run.end)
                .filter(|_| !record.is_union)
                .map_or(layout.size, |next| next.offset.max(end));
            for (placement, width) in layout.fields[run.clone()].iter_mut().zip(run.filter_map(width_at)) {
                let (first, past) = (placement.offset, (placement.bit_offset + width).div_ceil(8));
                let whole = Some((start, (end - start).next_power_of_two())).filter(|(_, size)| *size <= 8);
                let mut windows = whole.into_iter().chain([1, 2, 4, 8].map(|size| (first / size * size, size)));
                let fits =
                    |&(offset, size): &(u64, u64)| offset >= start && past <= offset + size && offset + size <= limit;
                let (offset, size) = windows.find(fits).unwrap_or((first, past - first));
                let position = placement.bit_offset - offset * 8;
                let shift = if self.target.big_endian { size * 8 - position - width } else { position };
                (placement.offset, placement.bits) =
                    (offset, Some(BitRange { unit_size: size as u16, shift: shift as u16, width: width as u16 }));
            }
        }
    }
}
