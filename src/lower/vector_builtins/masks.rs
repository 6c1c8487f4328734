//! AVX-512's masks. To C a mask is an integer of at least eight bits; to an operation it is a vector of truth values.

use super::{immediate, low_lane, shuffles, with_low_lane};
use crate::attrs::vector_builtins::MaskOperation;
use crate::ir::{Binary, Builder, Relation, Ty, Value};

/// The lowest `lanes` bits of a mask.
pub fn truths(b: &mut Builder, mask: Value, lanes: u16) -> Value {
    let all = b.reinterpret(mask, Ty::BOOL.with_lanes(b.type_of(mask).bits() as u16));
    shuffles::part(b, all, 0, lanes)
}

/// Makes truth values into a mask, or into lanes of all ones or all zeros. Other values stay as they are.
pub fn widen_truths(b: &mut Builder, value: Value, to: Ty) -> Value {
    let from = b.type_of(value);
    if from.element() != Ty::BOOL {
        return value;
    }
    let wide = if to.is_vector() {
        b.convert(value, to.as_int(), true)
    } else if from.bits() < to.bits() {
        let (zero, lanes) = (b.zero(from), i32::from(from.lanes));
        b.shuffle(value, zero, (0..to.bits() as i32).map(|lane| lane.min(lanes + lane % lanes)).collect())
    } else {
        value
    };
    b.reinterpret(wide, to)
}

pub fn merge(b: &mut Builder, mask: Value, value: Value, fallback: Option<Value>) -> Value {
    let ty = b.type_of(value);
    if b.function.int_value(mask) == Some(-1) {
        return value;
    }
    let kept = truths(b, mask, ty.lanes);
    if ty.element() == Ty::BOOL {
        return b.binary(Binary::And, value, kept);
    }
    let fallback = fallback.unwrap_or_else(|| b.zero(ty));
    b.select(kept, value, fallback)
}

pub fn merge_low_lane(b: &mut Builder, mask: Value, value: Value, fallback: Option<Value>) -> Value {
    let Some(fallback) = fallback else {
        // LLVM 22 exchanges two operands of a zero-masked scalar FMA that reads memory, so mask the whole vector.
        let mask = b.binary_with(Binary::Or, mask, !1);
        return merge(b, mask, value, None);
    };
    let [kept, then, otherwise] = [truths(b, mask, 8), value, fallback].map(|vector| low_lane(b, vector));
    let lane = b.select(kept, then, otherwise);
    with_low_lane(b, value, lane)
}

/// These work on truth values where they can, so that the masks stay in mask registers.
pub fn lower(b: &mut Builder, operation: MaskOperation, operands: &[Value]) -> Value {
    let (first, last) = (operands[0], operands[operands.len() - 1]);
    let ty = b.type_of(first);
    let lanes = i32::from(ty.lanes);
    match operation {
        MaskOperation::And => b.binary(Binary::And, first, last),
        MaskOperation::Or => b.binary(Binary::Or, first, last),
        MaskOperation::Xor => b.binary(Binary::Xor, first, last),
        MaskOperation::Not => b.not(first),
        MaskOperation::AndNot | MaskOperation::XorNot => {
            let inverse = b.not(first);
            b.binary(if operation == MaskOperation::AndNot { Binary::And } else { Binary::Xor }, inverse, last)
        }
        MaskOperation::Shift { left } => {
            let (zero, count) = (b.zero(ty), i32::from(immediate(b, last)));
            let sources = (0..lanes).map(|lane| if left { lane - count } else { lane + count });
            b.shuffle(first, zero, sources.map(|lane| if (0..lanes).contains(&lane) { lane } else { lanes }).collect())
        }
        MaskOperation::Unpack => b.shuffle(last, first, (0..lanes / 2).chain(lanes..lanes + lanes / 2).collect()),
        MaskOperation::TestUnion { all } => {
            let (union, wanted) = (b.binary(Binary::Or, first, last), b.int(ty, -i128::from(all)));
            let holds = b.compare(Relation::EQUAL, false, union, wanted);
            b.convert(holds, Ty::I32, false)
        }
    }
}
