//! The vector builtins that are ordinary arithmetic on lanes.

use super::{immediate, low_lane, shuffles};
use crate::ir::{Binary, Builder, Relation, Ty, Value, comparison_type};
use crate::syntax::ast::BinaryOp;

const EQUAL: Relation = Relation::EQUAL;
const LESS: Relation = Relation::LESS;

/// `vpcmp`: two bits choose a relation, and the third negates it.
pub fn compare_integers(b: &mut Builder, signed: bool, operands: &[Value]) -> Value {
    let predicate = usize::from(immediate(b, operands[2]));
    let relation = [EQUAL, LESS, LESS | EQUAL, Relation::empty()][predicate & 3];
    let relation = match predicate & 7 {
        0..4 => relation,
        4 => Relation::NOT_EQUAL,
        7 => Relation::all(),
        _ => !relation - Relation::UNORDERED,
    };
    compare(b, relation, signed, operands)
}

/// `cmpps`: likewise, and the fourth bit reverses the answer for NaNs. The fifth reverses whether they signal.
pub fn compare_floats(b: &mut Builder, operands: &[Value]) -> Value {
    let predicate = usize::from(immediate(b, operands[2]));
    let mut relation = [EQUAL, LESS, LESS | EQUAL, Relation::UNORDERED][predicate & 3];
    if predicate & 4 != 0 {
        relation = !relation;
    }
    if predicate & 8 != 0 {
        relation.toggle(Relation::UNORDERED);
    }
    let is_ordering = matches!(predicate & 3, 1 | 2);
    let signals = is_ordering != (predicate & 16 != 0);
    if b.is_strict && signals && !relation.is_empty() && !relation.is_all() {
        return b.compare_signaling(relation, operands[0], operands[1]);
    }
    compare(b, relation, true, operands)
}

fn compare(b: &mut Builder, relation: Relation, signed: bool, operands: &[Value]) -> Value {
    if relation.is_empty() || relation.is_all() {
        return b.int(comparison_type(b.type_of(operands[0])), relation.is_all().into());
    }
    b.compare(relation, signed, operands[0], operands[1])
}

pub fn multiply_even(b: &mut Builder, signed: bool, operands: &[Value], result: Ty) -> Value {
    let [left, right] = [operands[0], operands[1]].map(|operand| {
        let pairs = b.reinterpret(operand, result);
        if !signed {
            return b.binary_with(Binary::And, pairs, u32::MAX.into());
        }
        let raised = b.binary_with(Binary::ShiftLeft, pairs, 32);
        b.binary_with(Binary::ShiftRight, raised, 32)
    });
    b.binary(Binary::Multiply, left, right)
}

pub fn funnel(b: &mut Builder, left: bool, operands: &[Value]) -> Value {
    let (first, last, ty) = (operands[0], operands[operands.len() - 2], b.type_of(operands[0]));
    let count = b.int(ty, immediate(b, operands[operands.len() - 1]).into());
    if left {
        b.intrinsic("llvm.fshl", &[first, last, count], ty)
    } else {
        b.intrinsic("llvm.fshr", &[last, first, count], ty)
    }
}

/// Folds the upper half onto the lower until one lane is left, which is the order that Intel documents.
pub fn reduce(b: &mut Builder, op: BinaryOp, operands: &[Value]) -> Value {
    let (&vector, start) = operands.split_last().expect("a reduction has a vector");
    let mut folded = vector;
    while let half @ 1.. = b.type_of(folded).lanes / 2 {
        let [lower, upper] = [0, half].map(|start| shuffles::part(b, folded, start.into(), half));
        folded = combine(b, op, lower, upper);
    }
    let total = low_lane(b, folded);
    start.iter().fold(total, |total, &start| combine(b, op, start, total))
}

fn combine(b: &mut Builder, op: BinaryOp, left: Value, right: Value) -> Value {
    let relation = match op {
        BinaryOp::Add => return b.binary(Binary::Add, left, right),
        BinaryOp::Multiply => return b.binary(Binary::Multiply, left, right),
        BinaryOp::Less => LESS,
        _ => Relation::GREATER,
    };
    let holds = b.compare(relation, true, left, right);
    b.select(holds, left, right)
}
