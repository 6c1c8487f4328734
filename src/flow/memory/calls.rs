//! Calls and returns: where memory is allocated, freed, handed over and lost.

use smallvec::SmallVec;

use super::behaviour::{Behaviour, Contents, has_bit};
use super::execute::Stop;
use super::report::Fault;
use super::search::Run;
use super::state::{Object, State, Status};
use super::terms::{Form, Salt, Set, TermId, mix};
use crate::ir::{Call, Chunk, GlobalKind, Inst, Op, Traits, Ty, Value};

impl Run<'_> {
    /// Gives the call's first result.
    pub fn call(&mut self, state: &mut State, call: &Call, inst: &Inst) -> Result<TermId, Stop> {
        let (behaviour, callee) = (self.checker.behaviour(self.id, call.callee), self.term(state, call.callee));
        let is_indirect = !matches!(call.callee, Value::Global(_));
        if is_indirect {
            self.dereference(state, callee)?;
        }
        let arguments: SmallVec<[_; 8]> = call.arguments.iter().map(|&argument| self.term(state, argument)).collect();
        let (mut shape, mut is_informed, mut is_given_pointers) =
            (mix(Salt::Call as u32, self.terms[callee].shape), false, false);
        for (index, (&argument, &value)) in arguments.iter().zip(&call.arguments).enumerate() {
            shape = mix(shape, self.terms[argument].shape);
            if self.function.type_of(value) == Ty::POINTER && matches!(value, Value::Temp(_) | Value::Local(_)) {
                is_informed |= self.check_argument(state, call, behaviour, index, argument)?;
                is_given_pointers = true;
            }
        }
        let status = arguments.first().filter(|_| behaviour.exits_on_status);
        if behaviour.never_returns || status.is_some_and(|&it| self.decide(state, it, Set::ZERO) != Some(true)) {
            return Err(Stop);
        }
        let is_pointer = inst.result_count == 1 && self.function.temps[inst.first_result] == Ty::POINTER;
        let fresh =
            behaviour.allocates.filter(|_| is_pointer).map(|contents| (self.terms.unique(Form::Fresh), contents));
        for (index, &argument) in arguments.iter().enumerate() {
            state.settled |= if is_indirect && self.outline.may_free { self.parameter_bit(argument) } else { 0 };
            let moved_to =
                fresh.filter(|_| behaviour.reallocates == Some(index)).map(|(to, _)| self.terms[to].identity);
            self.pass(state, behaviour, index, argument, moved_to);
        }
        if !behaviour.writes_only_arguments {
            self.forget_shared_memory(state, is_given_pointers);
        }
        Ok(match (fresh, behaviour.constant_result) {
            (Some((pointer, contents)), _) => self.allocate(state, pointer, contents),
            (_, Some(value)) if inst.result_count == 1 && self.function.temps[inst.first_result] != Ty::BOOL => {
                self.terms.number(value)
            }
            _ if behaviour.returns_first && !arguments.is_empty() => arguments[0],
            _ => {
                let form = match () {
                    () if self.returns_twice(call) => Form::Jumped,
                    () if is_informed && !is_pointer => Form::Informed,
                    () if is_indirect => Form::Indirect,
                    () => Form::Opaque,
                };
                self.terms.add(self.terms.new_identity(), shape, form)
            }
        })
    }

    fn returns_twice(&self, call: &Call) -> bool {
        matches!(call.callee, Value::Global(callee)
            if self.checker.module.globals[callee].routine().is_some_and(|it| it.traits.contains(Traits::RETURNS_TWICE)))
    }

    /// Checks a pointer that is passed, and tells whether it is null in a way that could be reported later.
    fn check_argument(
        &mut self,
        state: &mut State,
        call: &Call,
        behaviour: &Behaviour,
        index: usize,
        argument: TermId,
    ) -> Result<bool, Stop> {
        let root = self.terms.root_of(argument);
        let is_released = has_bit(behaviour.frees, index) || behaviour.reallocates == Some(index);
        if !has_bit(behaviour.only_compares, index) {
            self.evidence.touched |= self.parameter_bit(root);
            if !is_released && !state.objects.is_empty() && !self.prints_address(call, index) {
                self.check_not_freed(state, root);
            }
        }
        let Some(cause) = self.nullness(state, root) else { return Ok(false) };
        if has_bit(behaviour.dereferences, index)
            && let Value::Global(callee) = call.callee
        {
            cause.into_iter().for_each(|cause| self.report(state, Fault::NullArgument(cause, callee), root));
            return Err(Stop);
        }
        Ok(cause.is_some())
    }

    /// Whether an argument is variadic, and its format prints an address.
    fn prints_address(&self, call: &Call, index: usize) -> bool {
        let module = self.checker.module;
        let Some(fixed) = module.signatures[call.signature].fixed.filter(|&fixed| index >= fixed) else { return false };
        call.arguments[..fixed].iter().any(|&argument| {
            let Value::Global(global) = argument else { return false };
            let GlobalKind::Variable(text) = &module.globals[global].kind else { return false };
            let mut chunks = text.contents.iter().flatten();
            chunks.any(|(_, chunk)| matches!(chunk, Chunk::Bytes(bytes) if bytes.windows(2).any(|pair| pair == b"%p")))
        })
    }

    /// Does to an argument what the callee does.
    fn pass(
        &mut self,
        state: &mut State,
        behaviour: &Behaviour,
        index: usize,
        argument: TermId,
        moved_to: Option<u32>,
    ) {
        let root = self.terms.root_of(argument);
        if matches!(self.terms[root].form, Form::Number(..) | Form::Test { .. }) {
            return;
        }
        if has_bit(behaviour.frees_pointee, index) {
            let pointee = self.load(state, argument, Ty::POINTER);
            self.release(state, pointee, behaviour, None);
        }
        if has_bit(behaviour.frees, index) || moved_to.is_some() {
            return self.release(state, argument, behaviour, moved_to);
        }
        if !has_bit(behaviour.borrows, index) {
            self.escape(state, argument);
        }
        let identity = self.terms[root].identity;
        let has_cells = state.cells.iter().any(|cell| cell.root_identity == identity);
        if has_cells {
            self.escape_contents(state, identity);
        }
        let is_forgotten_anyway = !behaviour.writes_only_arguments && !has_cells;
        if !has_bit(behaviour.only_reads, index) && !is_forgotten_anyway && self.may_be_address(root) {
            // From a pointer to a member, a function can find the whole. The library's functions do not.
            let (start, unknown) =
                (if behaviour.is_complete { argument } else { root }, self.terms.unique(Form::Opaque));
            self.cover(state, start, None, unknown);
        }
    }

    fn may_be_address(&self, root: TermId) -> bool {
        !matches!(self.terms[root].form, Form::Global(global)
            if !matches!(&self.checker.module.globals[global].kind, GlobalKind::Variable(it) if !it.is_constant))
    }

    fn allocate(&mut self, state: &mut State, pointer: TermId, contents: Contents) -> TermId {
        let birth = self.mark(state);
        let object =
            Object { pointer, identity: self.terms[pointer].identity, status: Status::Owned, birth: Some(birth) };
        state.add_object(object).into_iter().for_each(|forgotten| self.escape(state, forgotten.pointer));
        let value = match contents {
            Contents::Blank => self.terms.unique(Form::Blank(birth)),
            Contents::Zeros => self.stored_zero(state),
            Contents::Filled | Contents::Stream => return pointer,
        };
        self.cover(state, pointer, None, value);
        pointer
    }

    pub fn is_stream(&self, object: Object) -> bool {
        matches!(object.birth.map(|birth| &self.function.insts[self.events[birth].inst as usize].op), Some(Op::Call(call))
            if self.checker.behaviour(self.id, call.callee).allocates == Some(Contents::Stream))
    }

    fn release(&mut self, state: &mut State, pointer: TermId, behaviour: &Behaviour, moved_to: Option<u32>) {
        let root = self.terms.root_of(pointer);
        if self.nullness(state, root).is_some() {
            return;
        }
        // A wrapper may well spare what it did not allocate, and an element of an array is no block of its own.
        if matches!(self.terms[root].form, Form::Local(_) | Form::Global(_) | Form::Number(..))
            || !self.terms.locate(pointer).2
        {
            self.escape(state, root);
            return self.forget_shared_memory(state, true);
        }
        let (identity, bit) = (self.terms[root].identity, self.parameter_bit(root));
        (self.evidence.freed, state.settled) = (self.evidence.freed | bit, state.settled | bit);
        // `free` drops what the block points to. Anything else may have taken care of that.
        if moved_to.is_some() || !behaviour.is_complete {
            self.escape_contents(state, identity);
        }
        state.cells.retain(|cell| cell.root_identity != identity);
        let old = state.object_index(identity).map(|index| state.objects.remove(index));
        if let Some(old) = old.filter(|old| old.status != Status::Owned) {
            self.report(state, Fault::DoubleFree(old), root);
        }
        self.pin(state, root);
        let step = self.mark(state);
        let status = moved_to.map_or(Status::Freed(step), |to| Status::Moved { step, to });
        let birth = old.filter(|old| old.status == Status::Owned).and_then(|old| old.birth);
        let forgotten = state.add_object(Object { pointer: root, identity, status, birth });
        forgotten.into_iter().for_each(|forgotten| self.escape(state, forgotten.pointer));
    }

    pub fn leave(&mut self, state: &mut State, values: &[Value]) {
        let results: SmallVec<[_; 2]> = values.iter().map(|&value| self.term(state, value)).collect();
        let pointer = results.first().filter(|_| values.len() == 1 && self.function.type_of(values[0]) == Ty::POINTER);
        self.summarize_return(state, pointer.copied());
        if let Some(&pointer) = pointer {
            let root = self.terms.root_of(pointer);
            self.check_not_freed(state, root);
            if let Form::Local(local) = self.terms[root].form {
                self.report_dangling(state, root, local);
            }
        }
        results.into_iter().for_each(|result| self.escape(state, result));
        while let Some(&object) = state.objects.iter().find(|object| object.status == Status::Owned) {
            // Returning from `main` closes every stream.
            if !(self.is_stream(object) && self.checker.module.globals[self.id].name == "main") {
                self.report(state, Fault::Leak(object), object.pointer);
            }
            // What only it points to is lost with it, and needs no report of its own.
            self.escape(state, object.pointer);
            state.objects.retain(|other| other.identity != object.identity);
        }
    }

    fn summarize_return(&mut self, state: &State, result: Option<TermId>) {
        let root = result.map(|result| self.terms.root_of(result));
        let is_null = root.and_then(|root| self.decide(state, root, Set::ZERO));
        let moved = state.objects.iter().filter(|object| matches!(object.status, Status::Moved { .. }));
        let unsure =
            if is_null == Some(false) { 0 } else { moved.fold(0, |bits, it| bits | self.parameter_bit(it.pointer)) };
        self.evidence.returns = true;
        self.evidence.settled &= state.settled & !unsure;
        let Some(root) = root.filter(|_| is_null != Some(true)) else { return };
        self.evidence.settled_on_success &= state.settled;
        let term = self.terms[root];
        if state.status_of(term.identity) != Some(Status::Owned) {
            return self.evidence.returns_only_fresh &= matches!(term.form, Form::Indirect);
        }
        let mut cells = state.cells.iter().filter(|cell| cell.root_identity == term.identity);
        let contents =
            match (cells.next().map(|cell| (self.terms[cell.value].form, cell.start, cell.end)), cells.next()) {
                _ if state.object_index(term.identity).is_some_and(|index| self.is_stream(state.objects[index])) => {
                    Contents::Stream
                }
                _ if result != Some(root) => Contents::Filled,
                (Some((Form::Blank(_), ..)), None) => Contents::Blank,
                (Some((Form::Number(0, _), 0, super::storage::UNBOUNDED)), None) => Contents::Zeros,
                _ => Contents::Filled,
            };
        let agrees = self.evidence.returns_fresh.is_none_or(|known| known == contents);
        self.evidence.returns_fresh = Some(if agrees { contents } else { Contents::Filled });
    }
}
