//! Lowers the x86 vector builtins: arguments become operands as their roles say, the operation is applied, and its
//! value is merged under the write mask. Where an instruction ignores bits of an immediate, so does this.

mod arithmetic;
mod masks;
mod shuffles;

use crate::attrs::vector_builtins::{Operation, Role, VectorBuiltin};
use crate::ir::{Access, AccessHint, Binary, Builder, Op, Relation, Requirement, Ty, Value};
use crate::target::FloatFormat;

pub fn lower(b: &mut Builder, builtin: &VectorBuiltin, arguments: &[Value]) -> Option<Value> {
    b.effect(Op::Require(Box::new(Requirement { builtin: builtin.name.clone(), features: builtin.features.clone() })));
    let operands = operands(b, builtin, arguments);
    let mut value = compute(b, builtin, arguments, &operands)?;
    let fallback = builtin.fallback.map(|position| arguments[position]);
    for (role, &mask) in builtin.roles.iter().zip(arguments) {
        match role {
            Role::WriteMask => value = masks::merge(b, mask, value, fallback),
            Role::LowWriteMask => value = masks::merge_low_lane(b, mask, value, fallback),
            _ => {}
        }
    }
    Some(masks::widen_truths(b, value, builtin.result?))
}

fn operands(b: &mut Builder, builtin: &VectorBuiltin, arguments: &[Value]) -> Vec<Value> {
    let mut operands = Vec::with_capacity(arguments.len() + 1);
    for (role, &argument) in builtin.roles.iter().zip(arguments) {
        match role {
            Role::Operand | Role::OneOf(_) => operands.push(argument),
            Role::Negated => operands.push(b.compute(b.type_of(argument), Op::Negate(argument))),
            Role::Lanes => operands.push(masks::truths(b, argument, builtin.mask_lanes)),
            Role::LowLane => {
                let lowest = b.binary_with(Binary::And, argument, 1);
                operands.push(masks::truths(b, lowest, builtin.mask_lanes));
            }
            Role::Halves => {
                let upper = b.binary_with(Binary::ShiftRightUnsigned, argument, 32);
                operands.extend([upper, argument].map(|half| b.convert(half, Ty::I32, false)));
            }
            Role::Output(_) | Role::WriteMask | Role::LowWriteMask | Role::Fallback => {}
        }
    }
    operands.extend(builtin.implied.map(|immediate| b.int(Ty::I8, immediate.into())));
    operands
}

fn compute(b: &mut Builder, builtin: &VectorBuiltin, arguments: &[Value], operands: &[Value]) -> Option<Value> {
    let result = || builtin.result.expect("the operation's signature has a result");
    Some(match builtin.operation {
        Operation::Call | Operation::CallOutputFirst => call(b, builtin, arguments, operands)?,
        Operation::CallLoading => call(b, builtin, arguments, &[operands[0], operands[2], operands[1]])?,
        Operation::CallStoring => call(b, builtin, arguments, &[operands[1], operands[0], operands[2]])?,
        Operation::CallOnLowLane => call_on_low_lane(b, builtin, arguments[builtin.fallback.unwrap_or(0)], operands),
        Operation::CallThroughMemory => call_through_memory(b, builtin, operands.last().copied())?,
        Operation::CountZeros => {
            let zero_is_undefined = b.int(Ty::BOOL, 0);
            call(b, builtin, arguments, &[operands[0], zero_is_undefined])?
        }
        Operation::Identity => operands[0],
        Operation::Zero => b.zero(result()),
        Operation::Truncate => b.convert(operands[0], result(), false),
        Operation::FromHalf => {
            let bits = shuffles::part(b, operands[0], 0, result().lanes);
            let halves = b.reinterpret(bits, Ty::float(FloatFormat::Half).with_lanes(result().lanes));
            b.convert(halves, result(), true)
        }
        Operation::CompareIntegers { signed } => arithmetic::compare_integers(b, signed, operands),
        Operation::CompareFloats => arithmetic::compare_floats(b, operands),
        Operation::SignBits => {
            let zero = b.zero(b.type_of(operands[0]));
            b.compare(Relation::LESS, true, operands[0], zero)
        }
        Operation::MultiplyEven { signed } => arithmetic::multiply_even(b, signed, operands, result()),
        Operation::Funnel { left } => arithmetic::funnel(b, left, operands),
        Operation::Reduce(op) => arithmetic::reduce(b, op, operands),
        Operation::ExtractLane => {
            let lane = chosen_lane(b, operands[0], operands[1]);
            b.extract(operands[0], lane)
        }
        Operation::InsertLane => {
            let lane = chosen_lane(b, operands[0], operands[2]);
            b.insert(operands[0], lane, operands[1])
        }
        Operation::StoreNontemporal => {
            let value = low_lane(b, operands[1]);
            b.store(operands[0], value, Access { hint: AccessHint::Nontemporal, ..Access::default() });
            return None;
        }
        Operation::PrefetchCode => {
            let zero = b.int(Ty::I32, 0);
            b.intrinsic_all("llvm.prefetch", &[operands[0], zero, operands[1], zero], &[]);
            return None;
        }
        Operation::Shuffle(shuffle) => shuffles::lower(b, shuffle, operands, result()),
        Operation::Mask(operation) => masks::lower(b, operation, operands),
    })
}

/// An instruction has eight bits for its immediate.
fn immediate(b: &Builder, operand: Value) -> u8 {
    b.function.int_value(operand).expect("an immediate is a constant") as u8
}

fn chosen_lane(b: &mut Builder, vector: Value, choice: Value) -> Value {
    b.int(Ty::I32, (u16::from(immediate(b, choice)) % b.type_of(vector).lanes).into())
}

/// A scalar is its own lowest lane.
fn low_lane(b: &mut Builder, value: Value) -> Value {
    let lane = b.int(Ty::I32, 0);
    if b.type_of(value).is_vector() { b.extract(value, lane) } else { value }
}

fn with_low_lane(b: &mut Builder, vector: Value, value: Value) -> Value {
    let lane = b.int(Ty::I32, 0);
    b.insert(vector, lane, value)
}

fn call(b: &mut Builder, builtin: &VectorBuiltin, arguments: &[Value], operands: &[Value]) -> Option<Value> {
    let outputs = builtin.roles.iter().zip(arguments).filter_map(|(role, &address)| match role {
        Role::Output(ty) => Some((*ty, Some(address))),
        _ => None,
    });
    let result = if builtin.gives_mask { Some(Ty::BOOL.with_lanes(builtin.mask_lanes)) } else { builtin.result };
    let mut results: Vec<_> = result.map(|ty| (ty, None)).into_iter().chain(outputs).collect();
    if builtin.operation == Operation::CallOutputFirst {
        results.rotate_left(1);
    }
    let types: Vec<Ty> = results.iter().map(|(ty, _)| *ty).collect();
    let mut result = None;
    for (value, (ty, address)) in b.intrinsic_all(builtin.intrinsic.clone(), operands, &types).into_iter().zip(results)
    {
        match address {
            Some(address) => {
                let value = masks::widen_truths(b, value, Ty::int(ty.bits().max(8)));
                b.store(address, value, Access::default());
            }
            None => result = Some(value),
        }
    }
    result
}

fn call_on_low_lane(b: &mut Builder, builtin: &VectorBuiltin, others: Value, operands: &[Value]) -> Value {
    let lanes: Vec<Value> = operands.iter().map(|&operand| low_lane(b, operand)).collect();
    let value = b.intrinsic(builtin.intrinsic.clone(), &lanes, b.type_of(others).element());
    with_low_lane(b, others, value)
}

fn call_through_memory(b: &mut Builder, builtin: &VectorBuiltin, operand: Option<Value>) -> Option<Value> {
    let (slot, access) = (b.slot(Some(Ty::I32), 4, 4), Access::aligned(4));
    if let Some(operand) = operand {
        b.store(slot, operand, access);
    }
    b.intrinsic_all(builtin.intrinsic.clone(), &[slot], &[]);
    builtin.result.map(|ty| b.load(ty, slot, access))
}
