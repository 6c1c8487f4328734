//! What LLVM would infer about functions and `static` data if it saw the whole module at once.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::arguments::{Argument, known_arguments};
use super::behavior::{Behavior, Behaviors, behavior_of};
use super::inlining::{Estimates, Prospect};
use super::usage::{CalleesFirst, Usages};
use super::{UNANALYZED, is_final};
use crate::backend::Options;
use crate::ir::{Access, Chunk, Function, Global, GlobalId, GlobalKind, Module, Op, TempId, Ty, Value, Variable};

#[derive(Default)]
pub struct Facts {
    pub behaviors: Behaviors,
    /// The static variables that nothing writes, though they are not `const`.
    pub unchanging: EntitySet<GlobalId>,
    /// The static variables that nothing reads, and that LLVM removes with their stores.
    pub unread: EntitySet<GlobalId>,
    /// What is known of each parameter of a static function.
    pub arguments: FxHashMap<GlobalId, Vec<Argument>>,
    /// The constant that a function always returns.
    pub results: FxHashMap<GlobalId, Value>,
}

impl Facts {
    pub fn of(
        module: &Module,
        usages: &Usages,
        order: &CalleesFirst,
        estimates: &Estimates,
        options: &Options,
    ) -> Facts {
        let accesses = Accesses::of(module);
        let results = module.globals.iter().filter_map(|(id, global)| Some((id, constant_result(global, options)?)));
        let mut facts = Facts {
            behaviors: behaviors(module, order, estimates, options),
            arguments: known_arguments(module, usages),
            results: results.collect(),
            ..Facts::default()
        };
        for (id, global) in &module.globals {
            let Some(variable) = plain_static(global) else { continue };
            if !accesses.written.contains(id) {
                facts.unchanging.insert(id);
            } else if !accesses.read.contains(id) && !holds_addresses(variable) {
                facts.unread.insert(id);
            }
        }
        facts
    }

    /// The globals whose addresses a function is always given.
    pub fn passed_globals(&self, function: GlobalId) -> impl Iterator<Item = GlobalId> {
        self.arguments.get(&function).into_iter().flatten().filter_map(|argument| match argument {
            Argument::Always(Value::Global(global)) => Some(*global),
            _ => None,
        })
    }
}

/// A function's behavior builds on that of the callees that are inlined into it, but not of the others. Otherwise an
/// edit that gives one function a side effect would change the units of all its callers' callers.
fn behaviors(module: &Module, order: &CalleesFirst, estimates: &Estimates, options: &Options) -> Behaviors {
    order.derive(|id, known: &Behaviors| {
        let assumed = |callee: GlobalId| match estimates[callee].prospect {
            Prospect::Called if module.globals[callee].is_defined() => {
                let Behavior { may_return, measures, .. } = known[callee];
                Behavior { may_return, measures, ..Behavior::default() }
            }
            _ => known[callee],
        };
        behavior_of(module, &module.globals[id], is_final(&module.globals[id], options), &assumed)
    })
}

fn constant_result(global: &Global, options: &Options) -> Option<Value> {
    let is_opaque = global.routine()?.traits.intersects(UNANALYZED);
    let function = global.body().filter(|_| !is_opaque && is_final(global, options))?;
    let mut results = function.layout.iter().filter_map(|&block| match &function.terminator_of(block).op {
        Op::Return { values, .. } => Some(&values[..]),
        _ => None,
    });
    let first = results.next()?;
    let [result @ (Value::Int { .. } | Value::Null)] = *first else { return None };
    results.all(|other| other == first).then_some(result)
}

/// A variable that only the module's own code can reach, and only by its name.
fn plain_static(global: &Global) -> Option<&Variable> {
    let GlobalKind::Variable(variable) = &global.kind else { return None };
    let is_private = global.is_local() && global.is_defined() && !global.is_root() && global.section.is_none();
    (is_private && !variable.is_constant && variable.tls_model.is_none()).then_some(variable)
}

fn holds_addresses(variable: &Variable) -> bool {
    variable.contents.iter().flatten().any(|(_, chunk)| !matches!(chunk, Chunk::Bytes(_)))
}

/// The globals that may be read, and those that may be written. One whose address gets away is in both.
#[derive(Default)]
struct Accesses {
    read: EntitySet<GlobalId>,
    written: EntitySet<GlobalId>,
}

impl Accesses {
    fn of(module: &Module) -> Accesses {
        let mut accesses = Accesses::default();
        for global in module.globals.values() {
            match global.body() {
                Some(function) => accesses.note_all(function),
                None => global.for_each_reference(|target, _| accesses.note_escape(Some(target))),
            }
        }
        accesses
    }

    fn note_escape(&mut self, global: Option<GlobalId>) {
        self.read.extend(global);
        self.written.extend(global);
    }

    fn note_all(&mut self, function: &Function) {
        let is_plain = |access: &Access| !access.volatile && access.order.is_none();
        let mut parts = SecondaryMap::<TempId, Option<GlobalId>>::new();
        for inst in function.all_insts() {
            let whole = |value| match value {
                Value::Global(global) => Some(global),
                Value::Temp(temp) => parts[temp],
                _ => None,
            };
            match &inst.op {
                Op::Load { address, access } if is_plain(access) => self.read.extend(whole(*address)),
                Op::Store { address, value, access } if is_plain(access) => {
                    self.written.extend(whole(*address));
                    self.note_escape(whole(*value));
                    // LLVM keeps a pointer that was computed, since a leak checker may look for it.
                    if matches!(value, Value::Temp(_) | Value::Local(_)) && function.type_of(*value) == Ty::POINTER {
                        self.read.extend(whole(*address));
                    }
                }
                Op::Transfer(transfer) if is_plain(&transfer.to.1) && is_plain(&transfer.from.1) => {
                    self.written.extend(whole(transfer.to.0));
                    self.read.extend(whole(transfer.from.0));
                }
                Op::Offset { base, .. } => parts[inst.first_result] = whole(*base),
                op => op.for_each_operand(|operand| self.note_escape(whole(operand))),
            }
        }
    }
}
