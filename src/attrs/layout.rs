//! `layout_of`: sizes, alignments and the places of members, by the target's rules as GCC extends them.

use std::cell::{Cell, OnceCell};

use super::properties::Flags;
use super::types::{FieldId, FloatKind, Length, Qualifiers, Record, RecordId, Type, TypeKind, Types};
use crate::source::with_stack;
use crate::target::BitFields;

/// No object is larger, so that a size in bits fits 64 bits with room to add.
pub const MAX_OBJECT_SIZE: u64 = (1 << 60) - 1;

#[derive(Debug, PartialEq, Eq)]
pub struct RecordLayout {
    pub size: u64,
    pub align: u64,
    /// The alignment that its members alone would give it.
    pub members_align: u64,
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
    /// The unit's bytes are not in the machine's order.
    pub is_reversed: bool,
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

static NO_LAYOUT: RecordLayout = RecordLayout { size: 0, align: 1, members_align: 1, fields: Vec::new() };

/// An attribute prevails over the pragma.
fn is_reversed(record: &Record) -> bool {
    record.properties.flags.contains(Flags::REVERSED) && !record.properties.flags.contains(Flags::NOT_REVERSED)
}

impl Types<'_> {
    /// The size of a type of fixed size. As in GNU C, `void` and functions have size 1.
    #[inline]
    pub fn size_of(&self, ty: Type) -> u64 {
        let size = match self.kind(ty) {
            TypeKind::Error | TypeKind::Void | TypeKind::Bool | TypeKind::Function(_) => 1,
            TypeKind::Int(kind) => self.target.int_size(kind),
            TypeKind::Pointer(_) | TypeKind::NullPointer => self.target.pointer_size,
            TypeKind::BitInt { width: width @ ..=32, .. } => u64::from(width).div_ceil(8).next_power_of_two(),
            TypeKind::BitInt { width: ..=64, .. } => 8,
            TypeKind::BitInt { width, .. } => {
                u64::from(width).div_ceil(8).next_multiple_of(self.target.max_bit_int_align)
            }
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

    /// What `__alignof__` gives, and a variable gets. On 32-bit x86, eight-byte numbers have more than members do.
    #[inline]
    pub fn preferred_align_of(&self, ty: Type) -> u64 {
        let align = self.align_of(ty);
        if self.target.max_scalar_align >= 8 || self.sugar(ty).align.is_some() {
            return align;
        }
        match self.kind(self.underlying(ty)) {
            TypeKind::Array(element, _) | TypeKind::Complex(element) => with_stack(|| self.preferred_align_of(element)),
            TypeKind::Int(_) | TypeKind::Float(_) if self.size_of(ty) == 8 => align.max(8),
            _ => align,
        }
    }

    /// The alignment without what a typedef says.
    pub fn natural_align_of(&self, ty: Type) -> u64 {
        match self.kind(ty) {
            TypeKind::Array(element, _) | TypeKind::Complex(element) => with_stack(|| self.align_of(element)),
            TypeKind::Record(record) => self.layout_of(record).align,
            TypeKind::Enum(id) if self.enums[id].align.is_some() => self.enums[id].align.unwrap_or(1),
            TypeKind::Vector { .. } => self.size_of(ty.unqualified()).min(self.target.max_vector_align),
            TypeKind::Float(FloatKind::Float128) => 16,
            TypeKind::BitInt { .. } => self.size_of(ty.unqualified()).min(self.target.max_bit_int_align),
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

    /// A volatile bit-field may be part of a device's register, so it is accessed at the width of its declared type,
    /// as Arm's procedure call standard requires. That gives way where it would touch another member.
    pub fn volatile_placement_of(&self, id: FieldId) -> Placement {
        let usual = self.placement_of(id);
        let Some(bits) = usual.bits else { return usual };
        let field = &self.fields[id];
        let record = &self.records[field.record];
        let layout = self.layout_of(field.record);
        let size = self.size_of(field.ty);
        let offset = usual.bit_offset / 8 / size * size;
        let unit = offset * 8..(offset + size) * 8;
        let is_in_the_way = |(&other, placement): (&FieldId, &Placement)| {
            let start = placement.bit_offset;
            match self.fields[other].width {
                Some(0) => unit.start < start && start < unit.end,
                Some(_) => false,
                None => start < unit.end && unit.start < start + self.size_of(self.fields[other].ty).max(1) * 8,
            }
        };
        let fits = usual.bit_offset + u64::from(bits.width) <= unit.end && offset + size <= layout.size;
        let is_alone = record.is_union || !record.fields.iter().zip(&layout.fields).any(is_in_the_way);
        if size > 8 || !fits || !is_alone {
            return usual;
        }
        Placement {
            offset,
            bits: Some(self.bits_in_unit(record, usual.bit_offset, bits.width.into(), offset, size)),
            ..usual
        }
    }

    pub fn is_reversed_record(&self, id: RecordId) -> bool {
        is_reversed(&self.records[id])
    }

    /// Whether a member is a number, or an array of them, whose bytes are not in the machine's order.
    #[inline]
    pub fn is_reversed(&self, id: FieldId) -> bool {
        let field = &self.fields[id];
        if !is_reversed(&self.records[field.record]) {
            return false;
        }
        let mut ty = field.ty;
        while let TypeKind::Array(element, _) = self.kind(ty) {
            ty = element;
        }
        self.is_arithmetic(ty) && self.size_of(ty) > 1
    }

    /// A bit-field within the unit of `size` bytes at `offset`.
    fn bits_in_unit(&self, record: &Record, bit_offset: u64, width: u64, offset: u64, size: u64) -> BitRange {
        let position = bit_offset - offset * 8;
        let is_reversed = is_reversed(record);
        let shift = if self.target.big_endian != is_reversed { size * 8 - position - width } else { position };
        BitRange { unit_size: size as u16, shift: shift as u16, width: width as u16, is_reversed }
    }

    /// The alignment that a member is given, in bytes.
    pub fn member_align(&self, id: FieldId) -> u64 {
        let (field, record) = (&self.fields[id], &self.records[self.fields[id].record]);
        let packed = (record.properties.flags | field.properties.flags).contains(Flags::PACKED);
        let align = match packed && (field.width.is_none() || record.packing.0 == 0) {
            true => 1,
            false if self.follows_microsoft(record) => self.microsoft_align(field.ty),
            false => self.align_of(field.ty),
        };
        let align = align.max(field.properties.align().unwrap_or(1));
        if record.packing.0 == 0 { align } else { align.min(record.packing.0.into()) }
    }

    fn follows_microsoft(&self, record: &Record) -> bool {
        let flags = record.properties.flags;
        flags.contains(Flags::MS_STRUCT)
            || (self.target.bit_fields == BitFields::Microsoft && !flags.contains(Flags::GCC_STRUCT))
    }

    /// Microsoft's rules align a basic type to its size, whatever the target or a typedef says.
    fn microsoft_align(&self, ty: Type) -> u64 {
        let mut element = ty;
        while let TypeKind::Array(inner, _) = self.kind(element) {
            element = inner;
        }
        let is_basic = matches!(self.kind(element), TypeKind::Int(_) | TypeKind::Float(_));
        let size = Some(self.size_of(element)).filter(|size| is_basic && size.is_power_of_two());
        self.align_of(ty).max(size.unwrap_or(1))
    }

    fn lay_out(&self, record: &Record) -> RecordLayout {
        let (mut end, mut free, mut members_align) = (0u64, 0u64, 1);
        let mut fields = Vec::with_capacity(record.fields.len());
        let (is_microsoft, mut open_unit) = (self.follows_microsoft(record), None);
        for &id in &record.fields {
            let (field, previous_unit) = (&self.fields[id], open_unit.take().filter(|_| !record.is_union));
            let start = if record.is_union { 0 } else { free };
            let (bit_offset, bits, align) = match field.width.map(u64::from) {
                Some(width) if is_microsoft => {
                    let (unit, align) = self.microsoft_unit(record, id, previous_unit, start, width);
                    open_unit = (width > 0).then_some(OpenUnit { next: unit.next + width, ..unit });
                    (unit.next, unit.end - unit.next, align)
                }
                Some(width) => {
                    let align = match (field.name.is_some() || self.target.bit_fields == BitFields::Arm, width) {
                        (false, _) => 1,
                        (true, 0) => self.align_of(field.ty),
                        (true, _) => self.member_align(id),
                    };
                    (self.bit_field_offset(record, id, start, width), width, align)
                }
                None => {
                    let align = self.member_align(id);
                    (start.next_multiple_of(align * 8), self.size_of(field.ty).min(MAX_OBJECT_SIZE) * 8, align)
                }
            };
            members_align = members_align.max(align);
            // Stops just past the limit, which the checker reports.
            free = bit_offset.saturating_add(bits).min((MAX_OBJECT_SIZE + 1) * 8);
            end = end.max(free);
            fields.push(Placement { bit_offset, offset: bit_offset / 8, bits: None });
        }
        let align = members_align.max(record.properties.align().unwrap_or(1));
        let mut layout = RecordLayout { size: end.div_ceil(8).next_multiple_of(align), align, members_align, fields };
        self.choose_units(record, &mut layout);
        layout
    }

    /// Under `ms_struct` a bit-field shares a unit only with neighbours whose type has the same size. Gives the unit,
    /// and the alignment that the record gets from it.
    fn microsoft_unit(
        &self,
        record: &Record,
        id: FieldId,
        previous: Option<OpenUnit>,
        free: u64,
        width: u64,
    ) -> (OpenUnit, u64) {
        let (field, cap) = (&self.fields[id], u64::from(record.packing.0));
        let size = self.size_of(field.ty);
        let align = if width == 0 && previous.is_none() { 1 } else { size }.max(field.properties.align().unwrap_or(1));
        let align = if cap == 0 || width == 0 { align } else { align.min(cap) };
        let (bits, room) = (size * 8, if width == 0 { 0 } else { size * 8 });
        if record.is_union {
            return (OpenUnit { bits, next: 0, end: room.max(8) }, 1);
        }
        let alike = previous.filter(|unit| unit.bits == bits && unit.next + width <= unit.end);
        let start = alike.map_or(free, |unit| unit.next).next_multiple_of(align * 8);
        (alike.filter(|_| width > 0).unwrap_or(OpenUnit { bits, next: start, end: start + room }), align)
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
            for (index, width) in run.clone().zip(run.filter_map(width_at)) {
                let (placement, ty) = (&mut layout.fields[index], self.fields[record.fields[index]].ty);
                let declared = Some(self.size_of(ty)).filter(|&size| size <= 8);
                let (first, past) = (placement.offset, (placement.bit_offset + width).div_ceil(8));
                let whole = Some((start, (end - start).next_power_of_two())).filter(|(_, size)| *size <= 8);
                let declared = declared
                    .filter(|_| self.target.bit_fields == BitFields::Arm)
                    .map(|size| (first / size * size, size));
                let mut windows =
                    declared.into_iter().chain(whole).chain([1, 2, 4, 8].map(|size| (first / size * size, size)));
                let fits =
                    |&(offset, size): &(u64, u64)| offset >= start && past <= offset + size && offset + size <= limit;
                let (offset, size) = windows.find(fits).unwrap_or((first, past - first));
                placement.offset = offset;
                placement.bits = Some(self.bits_in_unit(record, placement.bit_offset, width, offset, size));
            }
        }
    }
}
