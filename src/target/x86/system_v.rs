//! The System V calling convention for x86-64 (psABI 3.2.3).

use smallvec::{SmallVec, smallvec};

use crate::source::with_stack;
use crate::target::abi::{Call, Convention, Entered, Extension, Passing, Piece, Shape, ShapeKind};
use crate::target::{FloatFormat, Os, Scalar, Target, Ty};

const INTEGER_REGISTERS: usize = 6;
const SSE_REGISTERS: usize = 8;

#[derive(Clone, Copy)]
struct Rules {
    widest_vector: u64,
    is_apple: bool,
}

/// The class of an eightbyte.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    None,
    Integer,
    Sse,
    SseUp,
    X87,
    X87Up,
    Memory,
}

impl Class {
    fn merge(&mut self, other: Class) {
        *self = match (*self, other) {
            (one, other) if one == other => one,
            (Class::None, class) | (class, Class::None) => class,
            (Class::Memory, _) | (_, Class::Memory) => Class::Memory,
            (Class::Integer, _) | (_, Class::Integer) => Class::Integer,
            (Class::X87 | Class::X87Up, _) | (_, Class::X87 | Class::X87Up) => Class::Memory,
            _ => Class::Sse,
        };
    }
}

pub fn classify(target: &Target, call: &Call) -> Convention {
    let rules = Rules { widest_vector: super::widest_vector(target), is_apple: target.os == Os::MacOs };
    let result = result(&call.result, rules);
    let mut free = (INTEGER_REGISTERS - usize::from(result == Passing::ByReference), SSE_REGISTERS);
    let arguments = call.arguments.iter().enumerate();
    let arguments = arguments.map(|(index, shape)| {
        argument(shape, if index < call.named { rules } else { Rules { widest_vector: 16, ..rules } }, &mut free)
    });
    Convention::new(result, arguments)
}

/// A value that LLVM puts in the right place by itself.
fn is_native(ty: Ty) -> bool {
    match ty.scalar {
        _ if ty.is_vector() => false,
        Scalar::Int(bits) => bits <= 64,
        _ => true,
    }
}

fn result(shape: &Shape, rules: Rules) -> Passing {
    let x87 = Ty::float(FloatFormat::X87);
    match &shape.kind {
        ShapeKind::Value { ty, signed } if is_native(*ty) || (ty.is_vector() && shape.size >= 16) => {
            Passing::direct(*ty, *signed)
        }
        ShapeKind::Complex(part) if matches!(part.kind, ShapeKind::Value { ty, .. } if ty == x87) => {
            Passing::Pieces(smallvec![Piece { offset: 0, ty: x87 }, Piece { offset: 16, ty: x87 }])
        }
        _ => match pieces(shape, rules) {
            Some(pieces) if pieces.is_empty() => Passing::Ignore,
            Some(pieces) => Passing::Pieces(pieces),
            None if matches!(shape.kind, ShapeKind::Value { ty, .. } if ty.is_vector()) => {
                Passing::Direct(Extension::None)
            }
            None => Passing::ByReference,
        },
    }
}

/// `free` counts the integer and SSE registers that are left.
fn argument(shape: &Shape, rules: Rules, free: &mut (usize, usize)) -> Passing {
    let in_x87 = |pieces: &SmallVec<[Piece; 2]>| pieces.iter().any(|piece| piece.ty == Ty::float(FloatFormat::X87));
    let in_registers = pieces(shape, rules).filter(|pieces| !in_x87(pieces)).and_then(|pieces| {
        let sse = pieces.iter().filter(|piece| piece.ty.is_float()).count();
        *free = (free.0.checked_sub(pieces.len() - sse)?, free.1.checked_sub(sse)?);
        Some(pieces)
    });
    match (&shape.kind, in_registers) {
        (ShapeKind::Value { ty, signed }, _) if is_native(*ty) => Passing::direct(*ty, *signed),
        (ShapeKind::Value { ty, .. }, Some(_)) if ty.is_vector() && shape.size >= 16 => {
            Passing::Direct(Extension::None)
        }
        (_, Some(pieces)) if pieces.is_empty() => Passing::Ignore,
        (_, Some(pieces)) => Passing::Pieces(pieces),
        (_, None) => Passing::OnStack { align: shape.align.max(8) },
    }
}

/// The registers that carry a value, or `None` if its class is memory.
fn pieces(shape: &Shape, rules: Rules) -> Option<SmallVec<[Piece; 2]>> {
    if shape.size > rules.widest_vector {
        return None;
    }
    let mut classes = [Class::None; 9];
    mark(shape, 0, &mut classes, &mut Entered::default())?;
    // Apple keeps to an edition of the ABI that did not send this mixture to memory.
    if rules.is_apple && classes[..2] == [Class::Integer, Class::X87Up] {
        classes[1] = Class::Sse;
    }
    let classes = &classes[..shape.size.div_ceil(8) as usize];
    Some(match classes {
        [Class::X87, Class::X87Up] => smallvec![Piece { offset: 0, ty: Ty::float(FloatFormat::X87) }],
        [Class::Sse, upper @ ..] if !upper.is_empty() && upper.iter().all(|&class| class == Class::SseUp) => {
            smallvec![Piece { offset: 0, ty: Ty::float(FloatFormat::Double).with_lanes(classes.len() as u16) }]
        }
        _ if classes.len() > 2
            || classes.iter().any(|class| matches!(class, Class::Memory | Class::X87 | Class::X87Up)) =>
        {
            return None;
        }
        _ => (0..)
            .step_by(8)
            .zip(classes)
            .filter(|(_, class)| **class != Class::None)
            .map(|(offset, class)| piece(shape, offset, *class))
            .collect(),
    })
}

/// Picks a type for one eightbyte, as close to what it holds as possible, since that optimizes best.
fn piece(shape: &Shape, offset: u64, class: Class) -> Piece {
    let mut held = SmallVec::<[(u64, Ty); 4]>::new();
    shape.for_each_value(&mut |at, ty| held.extend((at / 8 == offset / 8).then_some((at, ty))));
    let (size, single) = ((shape.size - offset).min(8), Ty::float(FloatFormat::Single));
    let ty = match (class, &held[..]) {
        (Class::Integer, [(_, Ty::POINTER)]) => Ty::POINTER,
        (Class::Integer, _) => Ty::int(size as u32 * 8),
        (_, [(at, ty)]) if *at == offset && *ty == single => single,
        (_, [(_, first), (_, second)]) if size == 8 && *first == single && *second == single => single.with_lanes(2),
        _ if size <= 4 => single,
        _ => Ty::float(FloatFormat::Double),
    };
    Piece { offset, ty }
}

/// Merges the classes of `shape`, placed at `offset`, into `classes`. Fails if it must go to memory.
fn mark(shape: &Shape, offset: u64, classes: &mut [Class], entered: &mut Entered) -> Option<()> {
    let mut repeat = |element: &Shape, count: u64| {
        (0..if element.size == 0 { 0 } else { count })
            .try_for_each(|index| mark(element, offset + index * element.size, classes, entered))
    };
    match &shape.kind {
        _ if !offset.is_multiple_of(shape.align) => return None,
        ShapeKind::Void => {}
        ShapeKind::Complex(part) => repeat(part, 2)?,
        ShapeKind::Array(element, count) => repeat(element, *count)?,
        ShapeKind::Value { ty, .. } => {
            let (first, upper) = match ty.scalar {
                Scalar::Float(FloatFormat::Double) if ty.lanes == 1 => return None,
                _ if ty.is_vector() && shape.size <= 4 => (Class::Integer, Class::Integer),
                Scalar::Float(FloatFormat::X87) => (Class::X87, Class::X87Up),
                _ if ty.is_vector() || ty.is_float() => (Class::Sse, Class::SseUp),
                _ => (Class::Integer, Class::Integer),
            };
            for index in offset / 8..(offset + shape.size).div_ceil(8) {
                classes[index as usize].merge(if index == offset / 8 { first } else { upper });
            }
        }
        ShapeKind::Record { has_flexible_member: true, .. } => return None,
        ShapeKind::Record { fields, .. } => {
            let is_new = entered.is_new(fields, offset);
            for field in fields.iter().filter(|_| is_new) {
                let start = offset * 8 + field.bit_offset;
                match field.bit_width {
                    None => with_stack(|| mark(&field.shape, start / 8, classes, entered))?,
                    Some(width) if field.named => {
                        (start / 64..(start + width).div_ceil(64))
                            .for_each(|index| classes[index as usize].merge(Class::Integer));
                    }
                    Some(_) => {}
                }
            }
        }
    }
    Some(())
}
