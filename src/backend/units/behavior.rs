//! What each function does to memory and whether it comes back, for callers in units that do not have its body.
//!
//! Each pointer has a set of *origins*: the parameters that it may derive from, and whether it may point anywhere
//! else that the caller can see. A pointer into the function's own frame has none.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::UNANALYZED;
use crate::ir::{
    Access, BlockId, Call, Function, Global, GlobalId, GlobalKind, Inst, LocalId, Module, Op, Role, TempId, Traits, Ty,
    Value,
};

/// A bit for each of the first parameters, and [`ELSEWHERE`].
pub type Origins = u64;
pub const ELSEWHERE: Origins = 1 << 63;

/// The intrinsics that only compute a value from their operands.
const COMPUTING: [&str; 9] = [
    "llvm.expect",
    "llvm.fmuladd",
    "llvm.fabs",
    "llvm.bswap",
    "llvm.ctlz",
    "llvm.cttz",
    "llvm.ctpop",
    "llvm.fshl",
    "llvm.fshr",
];

pub fn parameter(index: usize) -> Origins {
    1 << index.min(63)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Behavior {
    pub reads: Origins,
    pub writes: Origins,
    /// The pointers that may be stored, returned or turned into numbers, and so be used in ways not followed here.
    pub keeps: Origins,
    /// The pointers of which it asks how large their objects are. This only guides the cut.
    pub measures: Origins,
    pub may_return: bool,
    /// It has no loop, and calls only functions of which this holds too.
    pub must_return: bool,
}

impl Default for Behavior {
    /// Of a function about which nothing is known.
    fn default() -> Behavior {
        Behavior { reads: !0, writes: !0, keeps: !0, measures: 0, may_return: true, must_return: false }
    }
}

pub type Behaviors = SecondaryMap<GlobalId, Behavior>;

/// `known` gives what may be assumed of a callee. Only a final body is looked at.
pub fn behavior_of(module: &Module, global: &Global, is_final: bool, known: &dyn Fn(GlobalId) -> Behavior) -> Behavior {
    let Some(routine) = global.routine() else { return Behavior::default() };
    let signature = &module.signatures[routine.signature];
    let is_plain = signature.fixed.is_none()
        && signature.parameters.iter().all(|(_, role)| matches!(role, Role::Value(_) | Role::Piece))
        && !routine.traits.intersects(UNANALYZED | Traits::USES_FLOAT_ENVIRONMENT);
    match &routine.body {
        Some(function) if is_plain && is_final => Walk::new(module, function, known).run(signature.parameters.len()),
        _ => {
            let (reads, writes) = match routine.traits {
                traits if is_plain && traits.contains(Traits::READS_NOTHING) => (0, 0),
                traits if is_plain && traits.contains(Traits::WRITES_NOTHING) => (!0, 0),
                _ => (!0, !0),
            };
            let may_return = !routine.traits.contains(Traits::NORETURN);
            Behavior { reads, writes, keeps: !0, measures: 0, may_return, must_return: may_return && writes == 0 }
        }
    }
}

struct Walk<'a> {
    module: &'a Module,
    function: &'a Function,
    known: &'a dyn Fn(GlobalId) -> Behavior,
    temps: SecondaryMap<TempId, Origins>,
    /// What a local may hold, wherever in the function. Nothing for one whose address is put to any other use.
    contents: SecondaryMap<LocalId, Option<Origins>>,
    has_changed: bool,
    found: Behavior,
}

impl<'a> Walk<'a> {
    fn new(module: &'a Module, function: &'a Function, known: &'a dyn Fn(GlobalId) -> Behavior) -> Walk<'a> {
        let found =
            Behavior { reads: 0, writes: 0, keeps: ELSEWHERE, measures: 0, may_return: false, must_return: true };
        let (temps, contents) = (SecondaryMap::with_default(ELSEWHERE), SecondaryMap::with_default(Some(0)));
        Walk { module, function, known, temps, contents, has_changed: true, found }
    }

    fn run(mut self, parameter_count: usize) -> Behavior {
        /// Each round carries a pointer through one more copy that goes against the order of the code.
        const MOST_ROUNDS: usize = 8;
        for (index, temp) in (0..parameter_count).map(TempId::new).enumerate() {
            self.temps[temp] = if self.function.temps[temp] == Ty::POINTER { parameter(index) } else { ELSEWHERE };
        }
        for _ in 0..MOST_ROUNDS {
            self.has_changed = false;
            let mut is_passed = SecondaryMap::<BlockId, bool>::with_capacity(self.function.blocks.len());
            for &block in &self.function.layout {
                is_passed[block] = true;
                let mut is_reached = true;
                self.function.insts_of(block).iter().for_each(|inst| is_reached &= self.visit(inst));
                let exit = &self.function.terminator_of(block).op;
                self.found.may_return |= is_reached && matches!(exit, Op::Return { .. });
                exit.for_each_successor(|next| self.found.must_return &= !is_passed[next]);
            }
            if !self.has_changed {
                return Behavior { must_return: self.found.must_return && self.found.may_return, ..self.found };
            }
        }
        Behavior::default()
    }

    /// The origins of a value that is used as more than the address of a load or a store.
    fn origins(&mut self, value: Value) -> Origins {
        if let Value::Local(local) = value
            && let Some(held) = self.contents[local].take()
        {
            self.found.keeps |= held;
            self.has_changed = true;
        }
        self.target(value)
    }

    fn target(&self, address: Value) -> Origins {
        match address {
            Value::Temp(temp) => self.temps[temp],
            Value::Local(_) => 0,
            Value::Global(global) => match &self.module.globals[global].kind {
                GlobalKind::Variable(variable) if variable.is_constant => 0,
                _ => ELSEWHERE,
            },
            _ => ELSEWHERE,
        }
    }

    fn held_at(&self, address: Value) -> Option<(LocalId, Origins)> {
        let Value::Local(local) = address else { return None };
        Some((local, self.contents[local]?))
    }

    fn keep(&mut self, value: Value) {
        self.found.keeps |= self.origins(value);
    }

    /// Tells whether control may go on past the instruction.
    fn visit(&mut self, inst: &Inst) -> bool {
        let is_plain = |access: &Access| !access.volatile && access.order.is_none();
        match &inst.op {
            Op::Load { address, access } if is_plain(access) => {
                self.found.reads |= self.target(*address);
                let held = self.held_at(*address).map_or(ELSEWHERE, |(_, held)| held);
                if self.function.temps[inst.first_result] == Ty::POINTER {
                    self.temps[inst.first_result] = held;
                } else {
                    self.found.keeps |= held;
                }
            }
            Op::Store { address, value, access } if is_plain(access) => {
                self.found.writes |= self.target(*address);
                let stored = self.origins(*value);
                match self.held_at(*address) {
                    Some((local, held)) => {
                        self.has_changed |= stored & !held != 0;
                        self.contents[local] = Some(held | stored);
                    }
                    None => self.found.keeps |= stored,
                }
            }
            Op::Offset { base, .. } => self.temps[inst.first_result] = self.origins(*base),
            Op::Select { then, otherwise, .. } => {
                self.temps[inst.first_result] = self.origins(*then) | self.origins(*otherwise)
            }
            Op::Transfer(transfer) if is_plain(&transfer.to.1) && is_plain(&transfer.from.1) => {
                self.found.writes |= self.origins(transfer.to.0);
                if self.function.type_of(transfer.from.0) == Ty::POINTER {
                    self.found.reads |= self.origins(transfer.from.0);
                }
            }
            Op::Call(call) => return self.call(call),
            Op::Intrinsic(call) if &*call.name == "llvm.objectsize" => {
                self.found.measures |= self.origins(call.arguments[0]) & !ELSEWHERE
            }
            Op::Nop | Op::Lifetime { .. } | Op::Describe { .. } | Op::Require(_) | Op::Compare { .. } => {}
            op => {
                op.for_each_operand(|operand| self.keep(operand));
                let only_computes = match op {
                    Op::Intrinsic(call) => COMPUTING.contains(&&*call.name),
                    Op::Jump(_) | Op::Branch { .. } | Op::Switch(_) | Op::Return { .. } | Op::Unreachable => true,
                    _ => op.is_pure(),
                };
                if !only_computes {
                    self.found.reads |= ELSEWHERE;
                    self.found.writes |= ELSEWHERE;
                    self.found.must_return = false;
                }
            }
        }
        true
    }

    fn call(&mut self, call: &Call) -> bool {
        let callee = match call.callee {
            Value::Global(id) if self.module.globals[id].routine().is_some_and(|it| it.signature == call.signature) => {
                (self.known)(id)
            }
            other => {
                self.keep(other);
                Behavior::default()
            }
        };
        self.found.reads |= callee.reads & ELSEWHERE;
        self.found.writes |= callee.writes & ELSEWHERE;
        self.found.must_return &= callee.must_return;
        for (index, &argument) in call.arguments.iter().enumerate() {
            let origins = self.origins(argument);
            let if_in = |set: Origins| if set & parameter(index) == 0 { 0 } else { origins };
            self.found.reads |= if_in(callee.reads);
            self.found.writes |= if_in(callee.writes);
            self.found.keeps |= if_in(callee.keeps);
            self.found.measures |= if_in(callee.measures) & !ELSEWHERE;
        }
        callee.may_return
    }
}
