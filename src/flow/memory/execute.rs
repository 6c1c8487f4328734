//! Moves a state through a block: arithmetic, comparisons, and the branches at its end.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use super::search::Run;
use super::state::{Event, Fact, Source, State, Status};
use super::terms::{Form, Salt, Set, TermId};
use crate::ir::{Binary, BlockId, Cast, Inst, Linkage, Op, Relation, Switch, TempId, Ty, Value};

/// The path cannot go on: it has crashed, or has called a function that does not return.
pub struct Stop;

/// Sums of numbers up to this are taken not to wrap.
const MOST_COUNTED: i64 = 1 << 16;

impl Run<'_> {
    pub fn execute_block(&mut self, mut state: Box<State>, block: BlockId) {
        let (function, outline) = (self.function, self.outline);
        let range = function.blocks[block].insts.clone();
        let mut declarations = &outline.declarations[outline.declarations.partition_point(|it| it.0 < range.start)..];
        self.block = block;
        for index in range {
            self.inst = index;
            while let [(before, local), rest @ ..] = declarations
                && *before == index
            {
                self.declare(&mut state, *local);
                declarations = rest;
            }
            if self.execute(&mut state, &function.insts[index as usize]).is_err() {
                return;
            }
        }
        match &function.terminator_of(block).op {
            &Op::Jump(target) => self.send(state, target),
            &Op::Branch { test, then, otherwise } => self.branch(state, test, then, otherwise),
            Op::Switch(switch) => self.switch(state, switch),
            Op::Return { values, .. } => self.leave(&mut state, values),
            // What an exception leaves behind is not the function's concern.
            Op::Call(call) if let Some((normal, _)) = call.unwinding => self.send(state, normal),
            op => op.for_each_successor(|target| {
                let copy = self.fork(&state);
                self.send(copy, target)
            }),
        }
    }

    #[inline]
    pub fn define(&mut self, state: &mut State, temp: TempId, term: TermId) {
        match self.outline.carried[temp] {
            Some(slot) => state.slots[slot as usize] = term,
            None => self.temps[temp.index()] = term,
        }
    }

    #[inline]
    pub fn term(&mut self, state: &State, value: Value) -> TermId {
        match value {
            Value::Temp(temp) => {
                self.outline.carried[temp].map_or(self.temps[temp.index()], |slot| state.slots[slot as usize])
            }
            Value::Int { bits: 1, value } => self.terms.number((value & 1).into()),
            Value::Int { value, .. } => self.terms.number(value.into()),
            Value::Null => self.terms.number(0),
            Value::Local(local) => self.terms.named(Salt::Local, local.index() as i64, Form::Local(local)),
            Value::Global(global) => self.terms.named(Salt::Global, global.index() as i64, Form::Global(global)),
            Value::Constant(constant) => match &self.function.constants[constant] {
                &crate::ir::Constant::Bits(ty, bits) if ty.is_int() && ty.bits() <= 64 => {
                    self.terms.number(bits as i64)
                }
                &crate::ir::Constant::Bits(_, bits) => {
                    self.terms.named(Salt::Operation, (bits ^ bits >> 64) as i64, Form::Opaque)
                }
                crate::ir::Constant::Zero(_) => self.terms.named(Salt::Operation, 0, Form::Opaque),
                _ => self.terms.unique(Form::Opaque),
            },
        }
    }

    #[inline]
    fn execute(&mut self, state: &mut State, inst: &Inst) -> Result<(), Stop> {
        let result_type = || self.function.temps[inst.first_result];
        let result = match inst.op {
            Op::Load { address, .. } if let Some(variable) = self.outline.variables.number(address) => {
                if state.slots[variable] == TermId::UNSET {
                    state.slots[variable] = self.terms.unique(Form::Opaque);
                }
                state.slots[variable]
            }
            Op::Load { address, access } => {
                let (ty, address) = (result_type(), self.term(state, address));
                self.dereference(state, address)?;
                let value = self.load(state, address, ty);
                if access.volatile || access.order.is_some() {
                    self.escape(state, value);
                    self.terms.unique(Form::Opaque)
                } else {
                    value
                }
            }
            Op::Store { address, value, .. } => return self.assign(state, address, value),
            Op::Offset { base, index, scale, .. } => {
                // One round of a loop stands for all, so its index may be any.
                let is_fixed =
                    !matches!(index, Value::Temp(_)) || !self.outline.in_loop[self.graph.position(self.block)];
                let (base, index) = (self.term(state, base), self.term(state, index));
                match self.terms.number_of(index).filter(|_| is_fixed) {
                    Some(index) => self.terms.displaced(base, index.wrapping_mul(scale as i64)),
                    None => {
                        let (root, offset, _) = self.terms.locate(base);
                        self.terms.derived(scale as u32, base, index, Form::Inside { root, offset, is_exact: false })
                    }
                }
            }
            Op::Cast(cast, value) => self.cast(state, cast, value, result_type()),
            Op::Compare { relation, signed, left, right } => self.compare(state, relation, signed, left, right),
            Op::Binary { op, left, right, .. } => self.binary(state, op, left, right),
            Op::Select { test, then, otherwise } => self.select(state, test, then, otherwise),
            Op::Transfer(ref transfer) => return self.transfer(state, transfer),
            Op::Call(ref call) => self.call(state, call, inst)?,
            Op::Intrinsic(ref call) if call.name == "llvm.threadlocal.address" => self.term(state, call.arguments[0]),
            Op::Jump(_) | Op::Branch { .. } | Op::Switch(_) | Op::Return { .. } | Op::Describe { .. } => return Ok(()),
            _ => self.unknown_operation(state, &inst.op)?,
        };
        for (number, temp) in inst.results().enumerate() {
            let term =
                if number == 0 { result } else { self.terms.derived(number as u32, result, result, Form::Opaque) };
            self.define(state, temp, term);
        }
        Ok(())
    }

    fn unknown_operation(&mut self, state: &mut State, op: &Op) -> Result<TermId, Stop> {
        let mut operands = SmallVec::<[_; 4]>::new();
        op.for_each_operand(|operand| operands.push(self.term(state, operand)));
        let is_atomic = matches!(op, Op::Update { .. } | Op::CompareExchange(_));
        if is_atomic {
            self.dereference(state, operands[0])?;
        }
        let mut has_address = false;
        op.for_each_operand(|operand| has_address |= self.function.type_of(operand) == Ty::POINTER);
        operands.into_iter().for_each(|operand| self.escape(state, operand));
        if has_address || matches!(op, Op::Assembly(_)) {
            self.forget_shared_memory(state, true);
        }
        Ok(self.terms.unique(Form::Opaque))
    }

    /// A conversion between integers and pointers is taken to keep the value, which at worst hides a path.
    fn cast(&mut self, state: &mut State, cast: Cast, value: Value, to: Ty) -> TermId {
        let (from, term) = (self.function.type_of(value), self.term(state, value));
        match self.terms.number_of(term) {
            _ if from.is_float() || to.is_float() || to.is_vector() || from.is_vector() => {
                self.terms.derived(Salt::Operation as u32 ^ to.bits(), term, term, Form::Opaque)
            }
            Some(number) if number != 0 => {
                let is_unsigned = cast == Cast::Convert { signed: false } && (1..64).contains(&from.bits());
                let number = if is_unsigned { number & ((1 << from.bits()) - 1) } else { number };
                self.terms.number(wrapped(number, to))
            }
            _ => term,
        }
    }

    fn compare(&mut self, state: &mut State, relation: Relation, signed: bool, left: Value, right: Value) -> TermId {
        let (ty, one, other) = (self.function.type_of(left), self.term(state, left), self.term(state, right));
        if ty.is_float() || ty.is_vector() {
            // Of two opposite comparisons, one stands for both.
            let (is_inverted, bits) = (relation.contains(Relation::EQUAL), relation.bits() & 7);
            let salt = if is_inverted { !bits & 7 } else { bits };
            let outcome = self.terms.derived(salt.into(), one, other, Form::Opaque);
            return self.terms.test(outcome, Set { is_inverted: !is_inverted, ..Set::ZERO }, false);
        }
        let mut mirrored = relation & Relation::EQUAL;
        mirrored.set(Relation::LESS, relation.contains(Relation::GREATER));
        mirrored.set(Relation::GREATER, relation.contains(Relation::LESS));
        let implied = |term| Set::only_common(&state.sets_of(self.terms[term].identity));
        let numbers = match (self.terms.number_of(one), self.terms.number_of(other)) {
            (None, None) => (implied(one), implied(other)),
            numbers => numbers,
        };
        match numbers {
            (_, Some(bound)) => {
                return self.terms.test(one, Set::related(relation, signed, bound), right == Value::Null);
            }
            (Some(bound), _) => {
                return self.terms.test(other, Set::related(mirrored, signed, bound), left == Value::Null);
            }
            _ => {}
        }
        let identities = [one, other].map(|term| self.terms[term].identity);
        if identities[0] == identities[1] {
            return self.terms.number(relation.contains(Relation::EQUAL).into());
        }
        if ty == Ty::POINTER && relation - Relation::UNORDERED == mirrored && self.are_distinct(state, one, other) {
            return self.terms.number((!relation.contains(Relation::EQUAL)).into());
        }
        let (first, second, relation) = if self.terms[one].shape < self.terms[other].shape {
            (one, other, relation)
        } else {
            (other, one, mirrored)
        };
        let order = self.terms.derived(Salt::Order as u32, first, second, Form::Opaque);
        self.terms.test(order, Set::related(relation, true, 0), false)
    }

    /// Whether two pointers that are not the same term surely differ.
    fn are_distinct(&mut self, state: &mut State, one: TermId, other: TermId) -> bool {
        let roots = [one, other].map(|pointer| self.terms[self.terms.root_of(pointer)]);
        // A program that asks whether `realloc` has moved a block knows what it is doing with the old pointer.
        let count = state.objects.len();
        state.objects.retain(|it| {
            !(matches!(it.status, Status::Moved { .. }) && roots.iter().any(|root| root.identity == it.identity))
        });
        if state.objects.len() != count {
            // From here on, either pointer may stand for the block.
            [one, other].into_iter().for_each(|pointer| self.escape(state, pointer));
            return false;
        }
        let is_named = |form| matches!(form, Form::Local(_) | Form::Global(_) | Form::Fresh);
        roots[0].identity != roots[1].identity
            && (roots.iter().all(|root| is_named(root.form))
                || roots.iter().any(|root| state.status_of(root.identity) == Some(Status::Owned)))
    }

    fn binary(&mut self, state: &mut State, op: Binary, left: Value, right: Value) -> TermId {
        let (ty, one, other) = (self.function.type_of(left), self.term(state, left), self.term(state, right));
        let numbers = (self.terms.number_of(one), self.terms.number_of(other));
        if ty == Ty::BOOL && op == Binary::Xor && numbers.1 == Some(1) {
            return self.terms.test(one, Set::ZERO, false);
        }
        // A counter in a loop is not followed exactly, or the paths that leave the loop would never be reached.
        let is_exact = matches!(op, Binary::And | Binary::Or) || !self.outline.in_loop[self.graph.position(self.block)];
        if let (Some(a), Some(b)) = numbers
            && let Some(value) = fold(op, a, b).filter(|_| is_exact)
        {
            return self.terms.number(wrapped(value, ty));
        }
        if op != Binary::Subtract || numbers.1.is_some() {
            [one, other].into_iter().for_each(|operand| self.escape(state, operand));
        }
        let (base, known, bits) = match self.terms[one].form {
            Form::Masked { base, known, bits } => (base, known, bits),
            _ => (one, 0, 0),
        };
        let (one, form) = match (op, numbers.1) {
            (Binary::And, Some(mask)) if mask & !known == 0 => return self.terms.number(mask & bits),
            (Binary::And, Some(mask)) => {
                let form = Form::Masked { base, known: known | !mask, bits: bits & mask };
                (if mask & known == 0 { base } else { one }, form)
            }
            (Binary::Or, Some(mask)) => (one, Form::Masked { base, known: known | mask, bits: bits | mask }),
            _ => (one, Form::Opaque),
        };
        let result = self.terms.derived(Salt::Operation as u32 + op as u32, one, other, form);
        let set = match (op, numbers) {
            (Binary::And | Binary::Multiply, (Some(0), _) | (_, Some(0))) if ty.is_int() => {
                return self.terms.number(0);
            }
            _ if matches!(form, Form::Masked { bits, .. } if bits != 0) => Some(Set::ZERO.inverse()),
            (Binary::Add, (start, Some(stride @ 1..))) => {
                let least = start.or_else(|| Set::least_common(&state.sets_of(self.terms[one].identity)));
                least
                    .filter(|&least| (-1..=MOST_COUNTED).contains(&least) && stride <= MOST_COUNTED)
                    .map(|least| Set::between(least.saturating_add(stride), i64::MAX))
            }
            _ => None,
        };
        if let Some(set) = set {
            let (identity, step) = (self.terms[result].identity, state.step);
            state.add_fact(
                Fact { identity, shape: 0, set, step, last_test: 0, source: Source::Variable, is_null_check: false },
                self.horizon(),
            );
        }
        result
    }

    fn select(&mut self, state: &mut State, test: Value, then: Value, otherwise: Value) -> TermId {
        let [test, then, otherwise] = [test, then, otherwise].map(|value| self.term(state, value));
        let (subject, set, _) = self.question(test);
        match (self.decide(state, subject, set), self.terms.number_of(then), self.terms.number_of(otherwise)) {
            (Some(holds), ..) => return if holds { then } else { otherwise },
            (_, Some(1), Some(0)) => return test,
            (_, Some(0), Some(1)) => return self.terms.test(test, Set::ZERO, false),
            _ => {}
        }
        [then, otherwise].into_iter().for_each(|arm| self.escape(state, arm));
        let arms = self.terms.derived(Salt::Operation as u32, then, otherwise, Form::Opaque);
        let form = match (self.terms.number_of(then), self.terms.number_of(otherwise)) {
            (Some(0), Some(_)) => Form::Flag { subject, set: set.inverse() },
            (Some(_), Some(0)) => Form::Flag { subject, set },
            _ => Form::Opaque,
        };
        self.terms.derived(Salt::Operation as u32, test, arms, form)
    }

    /// What it means for a term to be true.
    fn question(&self, test: TermId) -> (TermId, Set, bool) {
        match self.terms[test].form {
            Form::Test { subject, set, is_null_check } => (subject, set, is_null_check),
            _ => (test, Set::ZERO.inverse(), false),
        }
    }

    /// Whether the path has settled if `subject` is in `set`.
    pub fn decide(&self, state: &State, subject: TermId, set: Set) -> Option<bool> {
        let term = self.terms[subject];
        let is_address = match term.form {
            Form::Number(value, _) => return Some(set.contains(value)),
            Form::Global(global) => self.checker.module.globals[global].linkage != Linkage::Weak,
            Form::Local(_) | Form::Inside { .. } => true,
            _ => state.dereferenced.contains(&term.identity),
        };
        let mut sets = state.sets_of(term.identity);
        sets.extend(is_address.then_some(Set::ZERO.inverse()));
        let mut is_possible = |set| {
            sets.push(set);
            Set::least_common(&sets).is_some() & sets.pop().is_some()
        };
        match (is_possible(set), is_possible(set.inverse())) {
            (true, true) => None,
            (holds, _) => Some(holds),
        }
    }

    fn branch(&mut self, state: Box<State>, test: Value, then: BlockId, otherwise: BlockId) {
        let test = self.term(&state, test);
        let (subject, set, is_null_check) = self.question(test);
        match self.decide(&state, subject, set) {
            Some(holds) => self.take_edge(state, if holds { then } else { otherwise }, subject, &[], false),
            None => {
                let copy = self.fork(&state);
                self.take_edge(copy, then, subject, &[set], is_null_check);
                self.take_edge(state, otherwise, subject, &[set.inverse()], is_null_check);
            }
        }
    }

    fn switch(&mut self, state: Box<State>, switch: &Switch) {
        const MOST_EXCLUSIONS: usize = 8;
        let value = self.term(&state, switch.value);
        let mut excluded = SmallVec::<[Set; MOST_EXCLUSIONS]>::new();
        let width = self.function.type_of(switch.value);
        for &(case, target) in &switch.cases {
            let set = Set::only(wrapped(case as i64, width));
            let test = self.terms.test(value, set, false);
            let (subject, asked, _) = self.question(test);
            match self.decide(&state, subject, asked) {
                Some(true) => return self.take_edge(state, target, subject, &[], false),
                Some(false) => continue,
                None => {
                    let copy = self.fork(&state);
                    self.take_edge(copy, target, subject, &[asked], false)
                }
            }
            // Neighbouring cases are excluded as one range.
            match excluded.iter_mut().find(|range| range.high.checked_add(1) == Some(set.low)) {
                Some(range) => range.high = set.high,
                None => excluded.extend((excluded.len() < MOST_EXCLUSIONS).then_some(set.inverse())),
            }
        }
        let mut sets = state.sets_of(self.terms[value].identity);
        sets.extend(excluded.iter().copied());
        if !switch.is_exhaustive && Set::least_common(&sets).is_some() {
            self.take_edge(state, switch.default, value, &excluded, false);
        }
    }

    /// Goes on to `target`, having learned that `subject` is in each of `sets`.
    fn take_edge(
        &mut self,
        mut state: Box<State>,
        target: BlockId,
        subject: TermId,
        sets: &[Set],
        is_null_check: bool,
    ) {
        let (block, inst, was_open) = (self.block, self.inst, !sets.is_empty());
        state.step = self.events.push(Event { previous: state.step, block, inst, target: Some(target), was_open });
        let (term, tested) = (self.terms[subject], self.outline.tested[block]);
        for &set in sets {
            let has_jumped = matches!(term.form, Form::Jumped) && !set.contains(0);
            if has_jumped {
                // It is not known what has happened since the first return.
                state.slots[..self.outline.variables.locals.len()].fill(TermId::UNSET);
            }
            if has_jumped || matches!(term.form, Form::Informed) || self.is_doubtful(&state, subject, set) {
                self.doubt(&mut state);
            }
            let source = if tested.variable.is_some() { Source::Variable } else { Source::Expression(tested.key) };
            let (step, is_null_check) = (state.step, is_null_check && set == Set::ZERO);
            let fact = Fact {
                identity: term.identity,
                shape: term.shape,
                set,
                step,
                last_test: tested.last_test,
                source,
                is_null_check,
            };
            state.add_fact(fact, self.horizon());
            if set == Set::ZERO {
                self.found_null(&mut state, subject, is_null_check);
            }
        }
        self.send(state, target);
    }

    /// Whether an expression would be outside what the path found for it before, though it could have changed since.
    /// If every path here has been through that earlier outcome, the author is asking because it can change.
    fn is_doubtful(&self, state: &State, subject: TermId, set: Set) -> bool {
        let term = self.terms[subject];
        state.facts.iter().filter(|fact| fact.shape == term.shape && fact.identity != term.identity).any(|fact| {
            let earlier = self.events[fact.step];
            let is_on_every_path = || match earlier.target {
                Some(target) => self.is_way_to(target, self.block),
                None => self.dominates(earlier.block, self.block),
            };
            Set::least_common(&[fact.set, set]).is_none() && earlier.inst != self.inst && !is_on_every_path()
        })
    }
}

/// A number cut to a type.
fn wrapped(value: i64, ty: Ty) -> i64 {
    match ty.bits() {
        1 => value & 1,
        bits @ 2..64 => value << (64 - bits) >> (64 - bits),
        _ => value,
    }
}

fn fold(op: Binary, a: i64, b: i64) -> Option<i64> {
    match op {
        Binary::Add => Some(a.wrapping_add(b)),
        Binary::Subtract => Some(a.wrapping_sub(b)),
        Binary::Multiply => Some(a.wrapping_mul(b)),
        Binary::And => Some(a & b),
        Binary::Or => Some(a | b),
        Binary::Xor => Some(a ^ b),
        Binary::ShiftLeft => a.checked_shl(b.try_into().ok()?),
        _ if a < 0 || b < 0 => None,
        Binary::Divide | Binary::DivideUnsigned => a.checked_div(b),
        Binary::Remainder | Binary::RemainderUnsigned => a.checked_rem(b),
        Binary::ShiftRight | Binary::ShiftRightUnsigned => a.checked_shr(b.try_into().ok()?),
    }
}
