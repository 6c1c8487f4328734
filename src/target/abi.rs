//! The question that a calling convention answers, and its answer: given the shapes of a call's values, how each
//! one travels.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{FloatFormat, Ty};
use crate::source::with_stack;

/// What a calling convention may know about a C type.
#[derive(Clone, Debug)]
pub struct Shape {
    pub size: u64,
    pub align: u64,
    /// The alignment before that which a record asks for as a whole.
    pub unadjusted_align: u64,
    pub kind: ShapeKind,
}

#[derive(Clone, Debug)]
pub enum ShapeKind {
    Void,
    /// An integer, floating, pointer or vector value.
    Value {
        ty: Ty,
        signed: bool,
    },
    Complex(Rc<Shape>),
    Array(Rc<Shape>, u64),
    Record {
        fields: Rc<[FieldShape]>,
        is_union: bool,
        has_flexible_member: bool,
        is_empty: bool,
    },
}

impl ShapeKind {
    pub fn record(fields: Rc<[FieldShape]>, is_union: bool, has_flexible_member: bool) -> ShapeKind {
        let is_empty = !has_flexible_member && fields.iter().all(FieldShape::is_empty);
        ShapeKind::Record { fields, is_union, has_flexible_member, is_empty }
    }
}

/// The records that a walk has entered, and at what offsets. Through unions and empty structures, there may be
/// exponentially many ways to one of them.
#[derive(Default)]
pub struct Entered(FxHashSet<(*const FieldShape, u64)>);

impl Entered {
    pub fn is_new(&mut self, fields: &[FieldShape], offset: u64) -> bool {
        self.0.insert((fields.as_ptr(), offset))
    }
}

#[derive(Clone, Debug)]
pub struct FieldShape {
    pub bit_offset: u64,
    pub bit_width: Option<u64>,
    pub named: bool,
    pub shape: Shape,
}

impl Shape {
    /// Calls `visit` with the offset and type of each value within, bit-fields aside.
    pub fn for_each_value(&self, visit: &mut dyn FnMut(u64, Ty)) {
        self.visit_values(0, &mut Entered::default(), visit)
    }

    fn visit_values(&self, offset: u64, entered: &mut Entered, visit: &mut dyn FnMut(u64, Ty)) {
        let mut repeat = |element: &Shape, count: u64| {
            (0..if element.size == 0 { 0 } else { count })
                .for_each(|index| element.visit_values(offset + index * element.size, entered, visit));
        };
        match &self.kind {
            ShapeKind::Void => {}
            ShapeKind::Complex(part) => repeat(part, 2),
            ShapeKind::Array(element, count) => repeat(element, *count),
            ShapeKind::Value { ty, .. } => visit(offset, *ty),
            ShapeKind::Record { fields, .. } => {
                let is_new = entered.is_new(fields, offset);
                for field in fields.iter().filter(|field| is_new && field.bit_width.is_none()) {
                    with_stack(|| field.shape.visit_values(offset + field.bit_offset / 8, entered, visit));
                }
            }
        }
    }
}

/// A floating or vector type, and how many of it make up an aggregate that holds nothing else.
#[derive(Clone, Copy)]
pub struct Homogeneous {
    pub ty: Ty,
    pub size: u64,
    pub count: u64,
}

impl Shape {
    pub fn value(&self) -> Option<Ty> {
        if let ShapeKind::Value { ty, .. } = self.kind { Some(ty) } else { None }
    }

    pub fn is_vector(&self) -> bool {
        self.value().is_some_and(Ty::is_vector)
    }

    pub fn is_float(&self, format: FloatFormat) -> bool {
        self.value() == Some(Ty::float(format))
    }

    pub fn has_flexible_member(&self) -> bool {
        matches!(self.kind, ShapeKind::Record { has_flexible_member: true, .. })
    }

    /// Whether it holds no data, though unnamed bit-fields may give it a size.
    pub fn is_empty(&self) -> bool {
        match &self.kind {
            ShapeKind::Void => true,
            ShapeKind::Array(element, count) => *count == 0 || element.is_empty(),
            ShapeKind::Record { is_empty, .. } => *is_empty,
            ShapeKind::Value { .. } | ShapeKind::Complex(_) => false,
        }
    }

    /// The one value that fills it, under any number of records and one-element arrays.
    pub fn sole_value(&self) -> Option<&Shape> {
        let inner = match &self.kind {
            ShapeKind::Value { .. } => return Some(self),
            ShapeKind::Array(element, 1) => element,
            ShapeKind::Record { fields, has_flexible_member: false, .. } => {
                let mut fields = fields.iter().filter(|field| !field.is_empty());
                &fields.next().filter(|_| fields.next().is_none())?.shape
            }
            _ => return None,
        };
        with_stack(|| inner.sole_value()).filter(|value| value.size == self.size)
    }

    /// Finds whether it is made, without padding, of one of the types that `is_base` accepts. Types of one size and
    /// kind count as one. `skips_zero_width` lets bit-fields of no width stand among them.
    pub fn homogeneous(&self, is_base: fn(Ty) -> bool, skips_zero_width: bool) -> Option<Homogeneous> {
        self.homogeneous_given(is_base, skips_zero_width, &mut FxHashMap::default())
    }

    /// `known` holds the records that were found to be so. The first that is not ends the search.
    fn homogeneous_given(
        &self,
        is_base: fn(Ty) -> bool,
        skips_zero_width: bool,
        known: &mut FxHashMap<*const FieldShape, Homogeneous>,
    ) -> Option<Homogeneous> {
        let mut within = |shape: &Shape| {
            let record = if let ShapeKind::Record { fields, .. } = &shape.kind { Some(fields.as_ptr()) } else { None };
            record.and_then(|record| known.get(&record).copied()).or_else(|| {
                let found = with_stack(|| shape.homogeneous_given(is_base, skips_zero_width, known))?;
                known.extend(record.map(|record| (record, found)));
                Some(found)
            })
        };
        let mut times =
            |element: &Shape, count| within(element).map(|one| Homogeneous { count: one.count * count, ..one });
        let found = match &self.kind {
            ShapeKind::Value { ty, .. } if is_base(*ty) => Homogeneous { ty: *ty, size: self.size, count: 1 },
            ShapeKind::Complex(part) => times(part, 2)?,
            ShapeKind::Array(element, count @ 1..) => times(element, *count)?,
            ShapeKind::Record { fields, is_union, has_flexible_member: false, .. } => {
                let mut found: Option<Homogeneous> = None;
                for field in fields.iter() {
                    let mut element = &field.shape;
                    while let ShapeKind::Array(inner, count) = &element.kind {
                        element = (*count > 0).then_some(inner)?;
                    }
                    if element.is_empty() || (skips_zero_width && field.bit_width == Some(0)) {
                        continue;
                    }
                    let next = within(&field.shape)?;
                    let all = found.get_or_insert(Homogeneous { count: 0, ..next });
                    ((all.size, all.ty.is_vector()) == (next.size, next.ty.is_vector())).then_some(())?;
                    all.count = if *is_union { all.count.max(next.count) } else { all.count + next.count };
                }
                found?
            }
            _ => return None,
        };
        (found.size * found.count == self.size).then_some(found)
    }
}

impl FieldShape {
    fn is_empty(&self) -> bool {
        (self.bit_width.is_some() && !self.named) || self.shape.is_empty()
    }
}

/// The convention that a function's attributes choose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Calling {
    pub style: Style,
    /// The argument of `regparm`.
    pub registers: u8,
}

impl Calling {
    /// Only the caller knows how many variable arguments there are, so they all go on the stack and it removes them.
    pub fn for_variadic(self) -> Calling {
        let is_kept = matches!(self.style, Style::Microsoft | Style::SystemV);
        Calling { style: if is_kept { self.style } else { Style::Native }, registers: 0 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Style {
    /// The target's own.
    #[default]
    Native,
    Microsoft,
    SystemV,
    Stdcall,
    Fastcall,
    Thiscall,
}

pub struct Call {
    pub result: Shape,
    pub arguments: Vec<Shape>,
    /// How many of the arguments come before the `...`.
    pub named: usize,
    pub is_variadic: bool,
    pub calling: Calling,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extension {
    None,
    Sign,
    Zero,
}

/// Part of an object's bytes, carried as one machine value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    pub offset: u64,
    pub ty: Ty,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Passing {
    /// Takes no register and no stack.
    Ignore,
    /// As the machine value that it is.
    Direct(Extension),
    Pieces(SmallVec<[Piece; 2]>),
    /// As one array of machine values, which LLVM keeps together in the registers or on the stack.
    Array {
        pieces: SmallVec<[Piece; 2]>,
        stack_align: Option<u64>,
    },
    /// Copied into the argument area.
    OnStack {
        align: u64,
    },
    /// In the caller's memory, whose address is passed.
    ByReference,
}

impl Passing {
    /// A value passed as itself, widened to `int` if it is narrower.
    pub fn direct(ty: Ty, signed: bool) -> Passing {
        Passing::widened(ty, signed, 32)
    }

    /// A value passed as itself, widened if it is an integer of fewer than `bits` bits.
    pub fn widened(ty: Ty, signed: bool, bits: u32) -> Passing {
        let narrow = ty.is_int() && !ty.is_vector() && ty.bits() < bits;
        Passing::Direct(match (narrow, signed) {
            (false, _) => Extension::None,
            (true, true) => Extension::Sign,
            (true, false) => Extension::Zero,
        })
    }

    /// An object's bytes, read as one value of another type.
    pub fn as_one(ty: Ty) -> Passing {
        Passing::as_several(ty, 1)
    }

    pub fn as_integer(size: u64) -> Passing {
        Passing::as_one(Ty::int(size as u32 * 8))
    }

    pub fn as_several(ty: Ty, count: u64) -> Passing {
        Passing::Pieces(consecutive(ty, count))
    }

    pub fn as_array(ty: Ty, count: u64, stack_align: Option<u64>) -> Passing {
        Passing::Array { pieces: consecutive(ty, count), stack_align }
    }

    pub fn pieces(&self) -> Option<&[Piece]> {
        if let Passing::Pieces(pieces) | Passing::Array { pieces, .. } = self { Some(pieces) } else { None }
    }
}

fn consecutive(ty: Ty, count: u64) -> SmallVec<[Piece; 2]> {
    let stride = u64::from(ty.bits() / 8).next_power_of_two();
    (0..count).map(|index| Piece { offset: index * stride, ty }).collect()
}

#[derive(Clone, Debug)]
pub struct Convention {
    pub result: Passing,
    pub arguments: Vec<Passing>,
    /// Only 32-bit x86 has any.
    pub registers: RegisterChoice,
}

/// What goes in registers under a convention that otherwise uses the stack.
#[derive(Clone, Debug, Default)]
pub struct RegisterChoice {
    pub result_address: bool,
    pub arguments: Vec<usize>,
    /// The arguments on the stack that use up a register all the same.
    pub wasted_by: Vec<usize>,
}

impl Convention {
    pub fn new(result: Passing, arguments: impl IntoIterator<Item = Passing>) -> Convention {
        Convention { result, arguments: arguments.into_iter().collect(), registers: RegisterChoice::default() }
    }
}

/// Where a variable argument lies, on a target that keeps them all in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Absent,
    /// In whole words, from the next multiple of the alignment.
    InPlace {
        align: u64,
    },
    /// A word holds its address.
    Elsewhere,
    /// Each part of a complex number has a word of its own.
    Split,
}
