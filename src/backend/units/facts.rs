//! What LLVM would infer about functions and `static` data if it saw the whole module at once.

use cranelift_entity::{EntitySet, SecondaryMap};

use rustc_hash::FxHashMap;

use super::behavior::{Behavior, Behaviors, behavior_of};
use super::inlining::{Estimates, Prospect};
use super::is_final;
use super::usage::{CalleesFirst, Usages};
use crate::backend::Options;
use crate::ir::{Function, Global, GlobalId, GlobalKind, Module, Op, Role, TempId, Traits, Value};

#[derive(Default)]
pub struct Facts {
    pub behaviors: Behaviors,
    /// The static variables that nothing writes, though they are not `const`.
    pub unchanging: EntitySet<GlobalId>,
    /// For each parameter of a static function, the constant that every call passes, if there is one.
    pub arguments: FxHashMap<GlobalId, Vec<Option<Value>>>,
}

impl Facts {
    pub fn of(
        module: &Module,
        usages: &Usages,
        order: &CalleesFirst,
        estimates: &Estimates,
        options: &Options,
    ) -> Facts {
        Facts {
            behaviors: behaviors(module, order, estimates, options),
            unchanging: unchanging_variables(module),
            arguments: constant_arguments(module, usages),
        }
    }
}

/// A function's behavior builds on that of the callees that are inlined into it, but not of the others. Otherwise an
/// edit that gives one function a side effect would change the units of all its callers' callers.
fn behaviors(module: &Module, order: &CalleesFirst, estimates: &Estimates, options: &Options) -> Behaviors {
    order.derive(|id, known: &Behaviors| {
        let assumed = |callee: GlobalId| match estimates[callee].prospect {
            Prospect::Called if module.globals[callee].is_defined() => {
                Behavior { may_return: known[callee].may_return, ..Behavior::default() }
            }
            _ => known[callee],
        };
        behavior_of(module, &module.globals[id], is_final(&module.globals[id], options), &assumed)
    })
}

fn unchanging_variables(module: &Module) -> EntitySet<GlobalId> {
    let mut may_change = EntitySet::new();
    for global in module.globals.values() {
        match global.body() {
            Some(function) => note_possible_writes(function, &mut may_change),
            None => global.for_each_reference(|target, _| _ = may_change.insert(target)),
        }
    }
    let is_candidate = |global: &Global| {
        matches!(&global.kind, GlobalKind::Variable(variable) if !variable.is_constant && variable.tls_model.is_none())
            && global.is_local()
            && global.is_defined()
            && !global.is_root()
            && global.section.is_none()
    };
    let variables = module.globals.iter().filter(|(id, global)| is_candidate(global) && !may_change.contains(*id));
    let mut unchanging = EntitySet::new();
    variables.for_each(|(id, _)| _ = unchanging.insert(id));
    unchanging
}

/// Notes each global whose address, or that of a part of it, serves for anything but a plain read.
fn note_possible_writes(function: &Function, may_change: &mut EntitySet<GlobalId>) {
    let mut parts = SecondaryMap::<TempId, Option<GlobalId>>::new();
    for inst in function.all_insts() {
        let whole = |value| match value {
            Value::Global(global) => Some(global),
            Value::Temp(temp) => parts[temp],
            _ => None,
        };
        let mut note = |value| whole(value).into_iter().for_each(|global| _ = may_change.insert(global));
        match &inst.op {
            Op::Load { access, .. } if !access.volatile && access.order.is_none() => {}
            Op::Transfer(transfer) if !transfer.to.1.volatile && !transfer.from.1.volatile => note(transfer.to.0),
            Op::Offset { base, .. } => parts[inst.first_result] = whole(*base),
            op => op.for_each_operand(note),
        }
    }
}

fn constant_arguments(module: &Module, usages: &Usages) -> FxHashMap<GlobalId, Vec<Option<Value>>> {
    let is_constant = |value: &Value| match *value {
        Value::Int { .. } | Value::Null => true,
        Value::Global(global) => module.globals[global].routine().is_some(),
        _ => false,
    };
    let mut arguments = FxHashMap::<GlobalId, Vec<Option<Value>>>::default();
    for inst in module.globals.values().filter_map(Global::body).flat_map(Function::all_insts) {
        let Op::Call(call) = &inst.op else { continue };
        let Value::Global(callee) = call.callee else { continue };
        let Some(routine) = module.globals[callee].routine().filter(|_| usages[callee].is_private) else { continue };
        let is_understood =
            routine.signature == call.signature && !routine.traits.intersects(Traits::NAKED | Traits::OPTNONE);
        let passed =
            call.arguments.iter().zip(&module.signatures[call.signature].parameters).map(|(value, (_, role))| {
                Some(*value).filter(|value| is_understood && matches!(role, Role::Value(_)) && is_constant(value))
            });
        let common = arguments.entry(callee).or_insert_with(|| passed.clone().collect());
        common.iter_mut().zip(passed.chain(std::iter::repeat(None))).for_each(|(common, passed)| {
            common.take_if(|common| Some(*common) != passed);
        });
    }
    arguments.retain(|_, common| common.iter().any(Option::is_some));
    arguments
}
