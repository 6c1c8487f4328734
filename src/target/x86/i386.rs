//! The System V calling convention for 32-bit x86, where arguments go on the stack unless `regparm`, `fastcall` or
//! `thiscall` gives them registers.

use crate::target::abi::{Call, Convention, Passing, RegisterChoice, Shape, ShapeKind, Slot, Style};
use crate::target::{FloatFormat, Target, Ty};

pub fn classify(target: &Target, call: &Call) -> Convention {
    let (result, is_fastcall) = (result(&call.result), call.calling.style == Style::Fastcall);
    let mut free = if is_fastcall { 2 } else { u64::from(call.calling.registers) };
    let mut registers = RegisterChoice::default();
    if result == Passing::ByReference && free > 0 && !is_fastcall {
        (registers.result_address, free) = (true, free - 1);
    }
    let mut arguments = Vec::with_capacity(call.arguments.len());
    for (index, shape) in call.arguments.iter().enumerate() {
        let mut passing = if index < call.named { argument(shape) } else { variable_argument(target, shape) };
        let words = if passing == Passing::ByReference { 1 } else { shape.size.div_ceil(4) };
        let is_float = |shape: &Shape| shape.is_float(FloatFormat::Single) || shape.is_float(FloatFormat::Double);
        let is_word = shape.value().is_some_and(|ty| !ty.is_float()) && words == 1;
        let is_candidate = passing != Passing::Ignore
            && !shape.is_vector()
            && !shape.sole_value().is_some_and(is_float)
            && (is_word || !is_fastcall || shape.value().is_none());
        if is_candidate {
            let fits = words <= free && !shape.has_flexible_member();
            free = free.saturating_sub(words);
            match shape.value() {
                _ if !fits => {}
                Some(_) => registers.arguments.push(index),
                None if is_fastcall => {
                    registers.wasted_by.extend((free > 0 && spread_size(shape) == Some(4)).then_some(index))
                }
                None => {
                    passing = Passing::as_several(Ty::I32, words);
                    registers.arguments.push(index);
                }
            }
        }
        if let (Passing::OnStack { .. }, Some(size), true) = (&passing, spread_size(shape), index < call.named) {
            passing = Passing::as_several(Ty::I32, size / 4);
        }
        arguments.push(passing);
    }
    Convention { result, arguments, registers }
}

fn is_wide_integer(ty: Ty) -> bool {
    ty.is_int() && !ty.is_vector() && ty.bits() > 64
}

fn result(shape: &Shape) -> Passing {
    match &shape.kind {
        ShapeKind::Void => Passing::Ignore,
        ShapeKind::Value { ty, signed } if !is_wide_integer(*ty) => Passing::direct(*ty, *signed),
        ShapeKind::Complex(part) if part.is_float(FloatFormat::Half) => {
            Passing::as_one(Ty::float(FloatFormat::Half).with_lanes(2))
        }
        ShapeKind::Complex(_) if shape.size <= 8 => Passing::as_integer(shape.size),
        _ => Passing::ByReference,
    }
}

fn argument(shape: &Shape) -> Passing {
    match shape.kind {
        ShapeKind::Value { ty, .. } if ty.is_int() && ty.lanes > 1 && shape.size == 8 => Passing::as_one(Ty::I64),
        ShapeKind::Value { ty, .. } if is_wide_integer(ty) => Passing::ByReference,
        ShapeKind::Value { ty, signed } => Passing::direct(ty, signed),
        _ if shape.is_empty() || shape.size == 0 => Passing::Ignore,
        _ => Passing::OnStack { align: 4 },
    }
}

/// A vector that no register holds must lie as it does in memory, where `va_arg` reads it.
fn variable_argument(target: &Target, shape: &Shape) -> Passing {
    match shape.is_vector() && (shape.size < 16 || !target.has_feature("sse")) {
        true => Passing::as_several(Ty::I32, shape.size.div_ceil(4)),
        false => argument(shape),
    }
}

/// A small record of numbers whose sizes add up to its own is passed as those numbers, in this many bytes. Of such a
/// union, clang passes only the largest member.
fn spread_size(shape: &Shape) -> Option<u64> {
    let ShapeKind::Record { fields, is_union, .. } = &shape.kind else { return None };
    let is_number = |shape: &Shape| {
        let part = if let ShapeKind::Complex(part) = &shape.kind { part } else { shape };
        matches!(part.size, 4 | 8) && part.value().is_some_and(|ty| !ty.is_vector() && ty.bits() % 32 == 0)
    };
    let sizes = fields.iter().map(|field| field.shape.size);
    let are_numbers = fields.iter().all(|field| field.bit_width.is_none() && is_number(&field.shape));
    let size = if *is_union { sizes.clone().max()? } else { shape.size };
    Some(size).filter(|_| are_numbers && shape.size <= 16 && sizes.sum::<u64>() == shape.size)
}

pub fn variadic_slot(target: &Target, shape: &Shape) -> Slot {
    match variable_argument(target, shape) {
        Passing::Ignore => Slot::Absent,
        Passing::ByReference => Slot::Elsewhere,
        Passing::Direct(_) if shape.align >= 16 => Slot::InPlace { align: shape.align },
        _ => Slot::InPlace { align: 4 },
    }
}
