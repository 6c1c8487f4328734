//! The builtins that are one intrinsic, with the same operands. An intrinsic's types say nothing of signs, of the
//! values that an immediate may have, or of target features, so these are read from its name.

use super::{Operation, ROUNDING, Role, SCALE, SUPPRESSION, VectorBuiltin, features};
use crate::target::{Intrinsic, Ty};

/// Operations whose integer result is signed, unless the name also has one of `UNSIGNED`.
const SIGNED: &[&str] = &["comi", "cvt", "movmsk", "test", "pcmp", "cmpccxadd", "movrs", "xbegin"];
const UNSIGNED: &[&str] = &["2usi", "testui"];

/// Operations that never round, so that their last immediate can only suppress exceptions.
const EXACT: &[&str] = &[
    "cmp", "comi", "cvtt", "fixupimm", "getexp", "getmant", "max", "min", "range", "reduce", "rndscale", "ps2pd",
    "ss2sd", "ph2p", "sh2ss", "sh2sd",
];

pub fn adopt(intrinsic: Intrinsic) -> Option<VectorBuiltin> {
    let Intrinsic { name, parameters, immediates, results } = intrinsic;
    if results.len() > 1 || parameters.iter().chain(&results).any(|ty| ty.element() == Ty::BOOL) {
        return None;
    }
    let stem = name.strip_prefix("llvm.x86.")?;
    if has_no_instruction(stem) {
        return None;
    }
    let role = |(position, &ty): (usize, &Ty)| match immediates >> position & 1 {
        1 => immediate_role(stem, ty, position + 1 == parameters.len()),
        _ => Role::Operand,
    };
    Some(VectorBuiltin {
        name: String::new(),
        operation: Operation::Call,
        roles: parameters.iter().enumerate().map(role).collect(),
        immediates,
        implied: None,
        fallback: None,
        mask_lanes: 0,
        result: results.first().copied(),
        signed_result: mentions(stem, SIGNED) && !mentions(stem, UNSIGNED),
        gives_mask: false,
        features: features::needed_by(stem),
        parameters,
        intrinsic: name,
    })
}

/// LLVM's table names these, but its code generator has no pattern for them, and no header uses them.
fn has_no_instruction(name: &str) -> bool {
    const AVX10: &[&str] = &[".vadd", ".vsub", ".vmul", ".vdiv", ".vfm", ".vfnm", ".vminmaxp"];
    mentions(name, &["broadcastm", "ldtilecfg.internal"])
        || name.strip_prefix("avx10").is_some_and(|rest| AVX10.iter().any(|start| rest.starts_with(start)))
}

fn mentions(name: &str, parts: &[&str]) -> bool {
    parts.iter().any(|part| name.contains(part))
}

fn immediate_role(name: &str, ty: Ty, is_last: bool) -> Role {
    let is_evex = name.starts_with("avx512") || name.starts_with("avx10");
    if name.contains("gather") {
        SCALE
    } else if name.starts_with('t') && ty == Ty::I8 {
        // The number of a tile register.
        Role::OneOf(&[0, 1, 2, 3, 4, 5, 6, 7])
    } else if name.starts_with("cmpccxadd") {
        Role::OneOf(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15])
    } else if !is_evex || !is_last || ty != Ty::I32 || mentions(name, &["dbpsadbw", "minmaxbf16"]) {
        Role::Operand
    } else if mentions(name, EXACT) {
        SUPPRESSION
    } else {
        ROUNDING
    }
}
