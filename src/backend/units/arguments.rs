//! The parameters of static functions that always hold one constant, or are never used.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::UNANALYZED;
use super::usage::Usages;
use crate::ir::{Function, Global, GlobalId, GlobalKind, LocalId, Module, Op, Role, TempId, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    Unknown,
    /// Every call passes this.
    Always(Value),
    Unused,
}

pub fn known_arguments(module: &Module, usages: &Usages) -> FxHashMap<GlobalId, Vec<Argument>> {
    let mut known = FxHashMap::<GlobalId, Vec<Argument>>::default();
    let mut misunderstood = EntitySet::new();
    for inst in module.globals.values().filter_map(Global::body).flat_map(Function::all_insts) {
        let Op::Call(call) = &inst.op else { continue };
        let Value::Global(callee) = call.callee else { continue };
        let Some(routine) = module.globals[callee].routine().filter(|_| usages[callee].is_private) else { continue };
        // Some conventions pass several parameters as one array, and these facts count them singly.
        let is_plain = module.signatures[routine.signature].arrays.is_empty() && !routine.traits.intersects(UNANALYZED);
        if !is_plain || routine.signature != call.signature {
            misunderstood.insert(callee);
            continue;
        }
        let passed = call.arguments.iter().map(|&value| as_argument(module, value));
        let common = known.entry(callee).or_insert_with(|| passed.clone().collect());
        common.iter_mut().zip(passed).filter(|(common, passed)| **common != *passed).for_each(|(common, _)| {
            *common = Argument::Unknown;
        });
    }
    known.retain(|&id, arguments| {
        if misunderstood.contains(id) {
            return false;
        }
        let routine = module.globals[id].routine().expect("it is called as it is defined");
        let parameters = &module.signatures[routine.signature].parameters;
        let mut used = used_parameters(module.globals[id].body().expect("it is private"), parameters.len());
        // LLVM reads the size of what it allocates from the call.
        let sizes = routine.allocates.into_iter().flat_map(|(size, count)| [Some(size), count]).flatten();
        sizes.for_each(|index| used[index as usize] = true);
        for ((argument, (_, role)), is_used) in arguments.iter_mut().zip(parameters).zip(used) {
            match role {
                Role::Value(_) if is_used => {}
                Role::Value(_) => *argument = Argument::Unused,
                _ => *argument = Argument::Unknown,
            }
        }
        arguments.iter().any(|&argument| argument != Argument::Unknown)
    });
    known
}

fn as_argument(module: &Module, value: Value) -> Argument {
    let is_constant = match value {
        Value::Int { .. } | Value::Null => true,
        Value::Global(global) => match &module.globals[global].kind {
            GlobalKind::Variable(variable) => variable.tls_model.is_none(),
            kind => matches!(kind, GlobalKind::Function(_)),
        },
        _ => false,
    };
    if is_constant { Argument::Always(value) } else { Argument::Unknown }
}

/// A parameter is not used by being saved in a local that nothing reads.
fn used_parameters(function: &Function, count: usize) -> Vec<bool> {
    let mut is_used = vec![false; count];
    let mut saved = Vec::<(TempId, LocalId)>::new();
    let mut is_read = SecondaryMap::<LocalId, bool>::with_capacity(function.locals.len());
    for inst in function.all_insts() {
        match inst.op {
            Op::Store { address: Value::Local(local), value: Value::Temp(temp), access }
                if temp.index() < count && !access.volatile =>
            {
                saved.push((temp, local))
            }
            Op::Describe { .. } | Op::Lifetime { .. } => {}
            _ => inst.op.for_each_operand(|operand| match operand {
                Value::Temp(temp) if temp.index() < count => is_used[temp.index()] = true,
                Value::Local(local) => is_read[local] = true,
                _ => {}
            }),
        }
    }
    saved.into_iter().for_each(|(temp, local)| is_used[temp.index()] |= is_read[local]);
    is_used
}
