//! Checks that a module is well formed: the shape of its blocks, and the types of its operands. That definitions
//! dominate their uses takes a flow graph, and is checked by `flow::verify`.

use cranelift_entity::{EntityRef, EntitySet};

use super::*;

pub fn verify(module: &Module) -> Result<(), String> {
    for global in module.globals.values() {
        let mut dangles = false;
        global.for_each_reference(|target, _| dangles |= matches!(module.globals[target].kind, GlobalKind::Removed));
        let outcome = match global.routine().zip(global.body()) {
            _ if dangles => Err("it refers to a removed global".into()),
            Some((routine, function)) => verify_function(module, &module.signatures[routine.signature], function),
            None => Ok(()),
        };
        outcome.map_err(|fault| format!("@{}: {fault}", global.name))?;
    }
    Ok(())
}

fn verify_function(module: &Module, signature: &Signature, function: &Function) -> Result<(), String> {
    let (mut blocks, mut defined) = (EntitySet::new(), EntitySet::new());
    blocks.extend(function.layout.iter().copied());
    defined.extend((0..signature.parameters.len()).map(TempId::new));
    for &block in &function.layout {
        let insts = function.blocks[block].insts.clone();
        if insts.is_empty() {
            return Err(format!("{block} has no terminator"));
        }
        for (position, inst) in function.insts_of(block).iter().enumerate() {
            let (mut is_ready, mut has_targets) = (true, true);
            inst.op.for_each_operand(|operand| {
                is_ready &= !matches!(operand, Value::Temp(temp) if !defined.contains(temp))
            });
            inst.op.for_each_successor(|target| has_targets &= blocks.contains(target) && target != function.layout[0]);
            let fault = match () {
                () if inst.op.is_terminator() != (position + 1 == insts.len()) => "a terminator must end a block",
                () if !is_ready => "a temporary is used before it is defined",
                () if !has_targets => "it jumps to the entry, or to a block that does not exist",
                () if !inst.results().all(|temp| defined.insert(temp)) => "a temporary is defined twice",
                () if !is_well_typed(module, signature, function, inst) => "the types do not agree",
                () => continue,
            };
            return Err(format!("{block}, instruction {position}: {fault}"));
        }
    }
    Ok(())
}

fn is_well_typed(module: &Module, own: &Signature, function: &Function, inst: &Inst) -> bool {
    let mut operands = Vec::new();
    inst.op.for_each_operand(|operand| operands.push(function.type_of(operand)));
    let results: Vec<_> = inst.results().map(|temp| function.temps[temp]).collect();
    let are = |types: &[Ty], listed: &[(Ty, Role)]| types.iter().eq(listed.iter().map(|(ty, _)| ty));
    match (&inst.op, &operands[..], &results[..]) {
        (Op::Load { .. }, [Ty::POINTER], [_]) | (Op::Store { .. }, [Ty::POINTER, _], []) => true,
        (Op::Binary { .. }, [a, b], [result]) => a == b && a == result && *a != Ty::POINTER,
        (Op::Negate(_), [a], [result]) => a == result && a.is_float(),
        (Op::Compare { .. }, [a, b], [result]) => a == b && *result == comparison_type(*a),
        (Op::Cast(Cast::Reinterpret, _), [a], [result]) => a.bits() == result.bits(),
        (Op::Cast(..), [a], [result]) => a.lanes == result.lanes,
        (Op::Select { .. }, [test, a, b], [result]) => test.element() == Ty::BOOL && a == b && a == result,
        (Op::Offset { .. }, [Ty::POINTER, size], [Ty::POINTER]) | (Op::Allocate { .. }, [size], [Ty::POINTER]) => {
            size.is_int()
        }
        (Op::Extract { .. }, [vector, lane], [result]) => lane.is_int() && vector.element() == *result,
        (Op::Insert { .. }, [vector, lane, value], [result]) => {
            lane.is_int() && vector.element() == *value && vector == result
        }
        (Op::Shuffle(_), [a, b], [result]) => a == b && a.is_vector() && a.element() == result.element(),
        (Op::Transfer(_), [Ty::POINTER, Ty::POINTER | Ty::I8, size], []) => size.is_int(),
        (Op::Update { .. }, [Ty::POINTER, a], [result]) => a == result,
        (Op::CompareExchange(_), [Ty::POINTER, a, b], [result, Ty::BOOL]) => a == b && a == result,
        (Op::Call(call), [Ty::POINTER, arguments @ ..], _) => {
            let signature = &module.signatures[call.signature];
            are(arguments, &signature.parameters) && are(&results, &signature.results)
        }
        (Op::Return { .. }, _, []) => are(&operands, &own.results),
        (Op::Switch(_), [value], []) => value.is_int(),
        (Op::Branch { .. }, [Ty::BOOL], [])
        | (Op::Describe { .. }, [Ty::POINTER], [])
        | (Op::ComputedJump(..), [Ty::POINTER], []) => true,
        (Op::Landing, [], [Ty::POINTER, Ty::I32]) | (Op::Resume(_), [Ty::POINTER, Ty::I32], []) => true,
        (Op::Nop | Op::Require(_) | Op::Fence { .. } | Op::Lifetime { .. } | Op::Jump(_) | Op::Unreachable, [], []) => {
            true
        }
        (op, ..) => matches!(op, Op::Intrinsic(_) | Op::Assembly(_)),
    }
}
