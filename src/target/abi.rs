//! The question that a calling convention answers, and its answer: given the shapes of a call's values, how each
//! one travels.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Ty;

/// What a calling convention may know about a C type.
#[derive(Clone, Debug)]
pub struct Shape {
    pub size: u64,
    pub align: u64,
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
    },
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
    pub fn for_each_value(&self, offset: u64, visit: &mut dyn FnMut(u64, Ty)) {
        let mut repeat = |element: &Shape, count: u64| {
            (0..if element.size == 0 { 0 } else { count })
                .for_each(|index| element.for_each_value(offset + index * element.size, visit));
        };
        match &self.kind {
            ShapeKind::Void => {}
            ShapeKind::Complex(part) => repeat(part, 2),
            ShapeKind::Array(element, count) => repeat(element, *count),
            ShapeKind::Value { ty, .. } => visit(offset, *ty),
            ShapeKind::Record { fields, .. } => {
                for field in fields.iter().filter(|field| field.bit_width.is_none()) {
                    field.shape.for_each_value(offset + field.bit_offset / 8, visit);
                }
            }
        }
    }
}

pub struct Call {
    pub result: Shape,
    pub arguments: Vec<Shape>,
    /// How many of the arguments come before the `...`.
    pub named: usize,
    /// The function is marked `ms_abi`.
    pub microsoft: bool,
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
        let narrow = ty.is_int() && !ty.is_vector() && ty.bits() < 32;
        Passing::Direct(match (narrow, signed) {
            (false, _) => Extension::None,
            (true, true) => Extension::Sign,
            (true, false) => Extension::Zero,
        })
    }
}

#[derive(Clone, Debug)]
pub struct Convention {
    pub result: Passing,
    pub arguments: Vec<Passing>,
}
