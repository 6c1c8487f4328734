//! Microsoft's calling convention for x86-64: what fills 1, 2, 4 or 8 bytes takes a register, and all else is passed
//! by its address.

use crate::target::abi::{Call, Convention, Extension, Passing, Shape, ShapeKind, Slot};
use crate::target::{FloatFormat, Os, Target, Ty};

pub fn classify(target: &Target, call: &Call) -> Convention {
    let arguments = call.arguments.iter().map(|shape| passing(target, shape, false));
    Convention::new(passing(target, &call.result, true), arguments)
}

fn fills_register(shape: &Shape) -> bool {
    matches!(shape.size, 1 | 2 | 4 | 8)
}

fn passing(target: &Target, shape: &Shape, is_result: bool) -> Passing {
    match shape.kind {
        ShapeKind::Void => Passing::Ignore,
        ShapeKind::Value { ty: Ty::BOOL, .. } => Passing::Direct(Extension::Zero),
        ShapeKind::Value { ty, .. } if shape.size <= 8 || ty.is_vector() => Passing::Direct(Extension::None),
        // Only MinGW says how it travels. Elsewhere that is left to LLVM.
        _ if shape.is_float(FloatFormat::X87) && target.os != Os::Windows => Passing::Direct(Extension::None),
        ShapeKind::Value { ty, .. } if is_result && (ty == Ty::int(128) || shape.is_float(FloatFormat::Quad)) => {
            Passing::as_one(Ty::I64.with_lanes(2))
        }
        _ if fills_register(shape) && !shape.has_flexible_member() => Passing::as_integer(shape.size),
        _ => Passing::ByReference,
    }
}

pub fn variadic_slot(_: &Target, shape: &Shape) -> Slot {
    // LLVM widens a short vector to 16 bytes, and so passes its address.
    let is_widened = shape.value().is_some_and(|ty| ty.lanes > 1);
    if fills_register(shape) && !is_widened && !shape.has_flexible_member() {
        Slot::InPlace { align: 8 }
    } else {
        Slot::Elsewhere
    }
}
