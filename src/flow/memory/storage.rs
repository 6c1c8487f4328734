//! Memory as one path sees it: loads and stores, and what becomes of ownership when an address gets away.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;

use super::execute::Stop;
use super::report::Fault;
use super::search::Run;
use super::state::{Cell, Fact, Source, State, Status, Step};
use super::terms::{Form, Salt, Set, TermId, mix, mix_number};
use crate::ir::{LocalId, Transfer, Ty, Value};

const MOST_CELLS: usize = 40;

/// The end of a cell that goes on to the end of its object.
pub const UNBOUNDED: i64 = i64::MAX;

fn exposure(local: LocalId) -> u128 {
    1 << (local.index() % 128)
}

impl Run<'_> {
    fn size_of(&self, ty: Ty) -> i64 {
        if ty == Ty::POINTER { self.checker.pointer_size } else { ty.bits().div_ceil(8).into() }
    }

    /// The bit of the parameter that a pointer is, or is loaded straight from.
    #[inline]
    pub fn parameter_bit(&self, root: TermId) -> u64 {
        let shape = self.terms[root].shape;
        self.parameters.iter().find(|(known, _)| *known == shape).map_or(0, |(_, bit)| *bit)
    }

    fn is_private(&self, state: &State, root: TermId) -> bool {
        match self.terms[root].form {
            Form::Local(local) => state.exposed & exposure(local) == 0,
            Form::Fresh => state.status_of(self.terms[root].identity) == Some(Status::Owned),
            _ => false,
        }
    }

    /// If a pointer is null: where it became so, unless that is not to be reported.
    pub fn nullness(&self, state: &State, root: TermId) -> Option<Option<Step>> {
        let term = self.terms[root];
        let cause = match term.form {
            Form::Number(0, step) => step,
            Form::Number(..) | Form::Local(_) | Form::Global(_) => return None,
            _ => {
                let fact = state.facts.iter().find(|fact| fact.identity == term.identity && fact.set == Set::ZERO)?;
                fact.is_null_check.then_some(fact.step)
            }
        };
        Some(cause.filter(|&step| step > state.doubt))
    }

    /// Reports a pointer to memory that has been freed.
    pub fn check_not_freed(&mut self, state: &mut State, root: TermId) {
        if let Some(index) = state.object_index(self.terms[root].identity)
            && state.objects[index].status != Status::Owned
        {
            self.report(state, Fault::UseAfterFree(state.objects[index]), root);
        }
    }

    #[inline]
    pub fn dereference(&mut self, state: &mut State, address: TermId) -> Result<(), Stop> {
        let root = self.terms.root_of(address);
        if matches!(self.terms[root].form, Form::Local(_) | Form::Global(_)) {
            return Ok(());
        }
        self.check_not_freed(state, root);
        let identity = self.terms[root].identity;
        if state.dereferenced.contains(&identity) {
            return Ok(());
        }
        if let Some(cause) = self.nullness(state, root) {
            cause.into_iter().for_each(|cause| self.report(state, Fault::Null(cause), root));
            return Err(Stop);
        }
        let bit = self.parameter_bit(root);
        self.evidence.touched |= bit;
        self.evidence.dereferenced_at_once |= if self.block == self.graph.entry() { bit } else { 0 };
        state.note_dereferenced(identity);
        Ok(())
    }

    pub fn is_blank(&self, state: &State, root_identity: u32, offset: i64) -> bool {
        let covers = |cell: &&Cell| cell.root_identity == root_identity && (cell.start..cell.end).contains(&offset);
        state.cells.iter().rfind(covers).is_some_and(|cell| matches!(self.terms[cell.value].form, Form::Blank(_)))
    }

    pub fn load(&mut self, state: &mut State, address: TermId, ty: Ty) -> TermId {
        let ((root, start, is_exact), size) = (self.terms.locate(address), self.size_of(ty));
        let (place, root_identity) = (self.terms[address], self.terms[root].identity);
        let end = if is_exact { start.saturating_add(size) } else { UNBOUNDED };
        let shape = mix(Salt::Load as u32, place.shape);
        let mut overlapping = state
            .cells
            .iter()
            .rev()
            .filter(|cell| cell.root_identity == root_identity && cell.start < end && start < cell.end);
        let Some(&latest) = overlapping.clone().next() else {
            let epoch = if ty == Ty::POINTER { state.pointer_epoch } else { state.epoch };
            return self.terms.add(mix(place.identity, epoch ^ size as u32), shape, Form::Loaded { address });
        };
        // A store to an unknown element has already removed the cells that it is likely to hit.
        let is_same = |cell: &Cell| cell.address == Some(place.identity) && (!is_exact || cell.end == end);
        let cell = overlapping
            .find(|cell| is_same(cell) || (cell.is_exact && is_exact))
            .filter(|cell| is_same(cell))
            .map_or(latest, |cell| *cell);
        if is_same(&cell) {
            return cell.value;
        }
        let is_within = cell.is_exact && is_exact && cell.start <= start && end <= cell.end;
        match self.terms[cell.value].form {
            Form::Blank(birth) if is_exact => self.report(state, Fault::Uninitialized(birth), root),
            Form::Number(0, _) if is_within && cell.address.is_none() && !ty.is_float() && !ty.is_vector() => {
                return cell.value;
            }
            _ if !is_exact || cell.is_pointer => self.escape_contents(state, root_identity),
            _ => {}
        }
        let source = self.terms[cell.value].identity ^ cell.step.as_u32();
        self.terms.add(mix_number(mix(source, place.identity), size), shape, Form::Loaded { address })
    }

    pub fn assign(&mut self, state: &mut State, address: Value, value: Value) -> Result<(), Stop> {
        let (ty, mut term) = (self.function.type_of(value), self.term(state, value));
        if ty == Ty::POINTER
            && let Form::Number(0, None) = self.terms[term].form
        {
            term = self.stored_zero(state);
        }
        let Some(variable) = self.outline.variables.number(address) else {
            let address = self.term(state, address);
            self.dereference(state, address)?;
            self.store(state, address, term, ty);
            return Ok(());
        };
        let old = std::mem::replace(&mut state.slots[variable], term);
        if !state.objects.is_empty() {
            self.check_not_lost(state, old);
        }
        Ok(())
    }

    /// A zero that remembers having been stored here.
    pub fn stored_zero(&mut self, state: &mut State) -> TermId {
        let step = self.mark(state);
        self.terms.named(Salt::Number, 0, Form::Number(0, Some(step)))
    }

    /// Reports an owned block whose last pointer has just been overwritten.
    fn check_not_lost(&mut self, state: &mut State, old: TermId) {
        let root = self.terms.root_of(old);
        let identity = self.terms[root].identity;
        let Some(index) = state.object_index(identity).filter(|&it| state.objects[it].status == Status::Owned) else {
            return;
        };
        let mut values = state.slots.iter().chain(state.cells.iter().map(|cell| &cell.value));
        if !values.any(|&value| self.terms[self.terms.root_of(value)].identity == identity) {
            self.report(state, Fault::Overwritten(state.objects[index]), root);
            self.escape(state, root);
        }
    }

    fn store(&mut self, state: &mut State, address: TermId, value: TermId, ty: Ty) {
        let ((root, start, is_exact), size) = (self.terms.locate(address), self.size_of(ty));
        let (root_identity, is_private) = (self.terms[root].identity, self.is_private(state, root));
        if !is_private || !is_exact {
            self.escape(state, value);
        }
        if ty == Ty::POINTER && !is_private && self.terms.number_of(value).is_none() {
            // Lists and trees are relinked through other names for the same nodes.
            state.pointer_epoch = self.terms.new_identity();
            state.cells.retain(|cell| !cell.is_pointer || cell.is_private || cell.root_identity == root_identity);
        }
        let end = if is_exact { start.saturating_add(size) } else { UNBOUNDED };
        let is_hit = |cell: &Cell| cell.address.is_some() && (!cell.is_exact || cell.end - cell.start == size);
        let replaced = self.remove_cells(state, |cell| {
            cell.root_identity == root_identity && start <= cell.start && cell.end <= end && (is_exact || is_hit(cell))
        });
        let address = Some(self.terms[address].identity);
        let is_pointer = ty == Ty::POINTER;
        self.add_cell(
            state,
            Cell {
                root,
                root_identity,
                address,
                start,
                end,
                is_exact,
                is_pointer,
                is_private,
                value,
                step: state.step,
            },
        );
        for old in replaced {
            if is_exact { self.check_not_lost(state, old) } else { self.escape(state, old) }
        }
    }

    /// Gives the values that they held, if there may be owned blocks among them.
    fn remove_cells(&self, state: &mut State, is_removed: impl Fn(&Cell) -> bool) -> SmallVec<[TermId; 4]> {
        let mut values = SmallVec::new();
        state.cells.retain(|cell| {
            let is_removed = is_removed(cell);
            values.extend((is_removed && cell.is_private && cell.address.is_some()).then_some(cell.value));
            !is_removed
        });
        values
    }

    fn add_cell(&mut self, state: &mut State, cell: Cell) {
        state.cells.push(cell);
        if state.cells.len() > MOST_CELLS {
            // An object's cells go together, since an earlier one would show through where a later one was.
            let is_watched = |identity| {
                state
                    .cells
                    .iter()
                    .any(|it| it.root_identity == identity && matches!(self.terms[it.value].form, Form::Blank(_)))
            };
            let oldest = *state.cells.iter().find(|cell| !is_watched(cell.root_identity)).unwrap_or(&state.cells[0]);
            let values = self.remove_cells(state, |cell| cell.root_identity == oldest.root_identity);
            values.into_iter().for_each(|value| self.escape(state, value));
            (state.epoch, state.pointer_epoch) = (self.terms.new_identity(), self.terms.new_identity());
        }
    }

    /// Makes the bytes from an address on derive from one value. Without a size, they go on to the object's end.
    pub fn cover(&mut self, state: &mut State, address: TermId, size: Option<i64>, value: TermId) {
        let (root, start, is_exact) = self.terms.locate(address);
        let (root_identity, is_private) = (self.terms[root].identity, self.is_private(state, root));
        let end = size.filter(|_| is_exact).map_or(UNBOUNDED, |size| start.saturating_add(size));
        let replaced =
            self.remove_cells(state, |it| it.root_identity == root_identity && start <= it.start && it.end <= end);
        replaced.into_iter().for_each(|old| self.escape(state, old));
        let step = state.step;
        self.add_cell(
            state,
            Cell {
                root,
                root_identity,
                address: None,
                start,
                end,
                is_exact: true,
                is_pointer: false,
                is_private,
                value,
                step,
            },
        );
    }

    pub fn transfer(&mut self, state: &mut State, transfer: &Transfer) -> Result<(), Stop> {
        let [to, from, size] = [transfer.to.0, transfer.from.0, transfer.size].map(|value| self.term(state, value));
        let (is_copy, size) = (self.function.type_of(transfer.from.0) == Ty::POINTER, self.terms.number_of(size));
        for pointer in [to, from].into_iter().take(1 + usize::from(is_copy)) {
            // Null with a size of zero is common, and harmless.
            if size.is_some_and(|size| size > 0) {
                self.dereference(state, pointer)?;
            } else {
                self.check_not_freed(state, self.terms.root_of(pointer));
                self.evidence.touched |= self.parameter_bit(self.terms.root_of(pointer));
            }
        }
        let size = size.filter(|&size| size >= 0);
        let is_exact = |address| self.terms.locate(address).2 && size.is_some();
        let (is_to_exact, is_from_exact) = (is_exact(to), is_exact(from));
        if !is_copy && is_to_exact && self.terms.number_of(from) == Some(0) {
            let zero = self.stored_zero(state);
            self.cover(state, to, size, zero);
            return Ok(());
        }
        let ((source, start, _), mut copied) = (self.terms.locate(from), SmallVec::<[Cell; 4]>::new());
        let source = self.terms[source].identity;
        if is_copy && is_to_exact && is_from_exact {
            let end = start.saturating_add(size.unwrap_or(0));
            for cell in
                state.cells.iter().filter(|cell| cell.root_identity == source && cell.start < end && start < cell.end)
            {
                copied.retain(|earlier| earlier.end <= cell.start || cell.end <= earlier.start);
                copied.extend(
                    (cell.address.is_some() && cell.is_exact && start <= cell.start && cell.end <= end)
                        .then_some(*cell),
                );
            }
        } else if is_copy {
            self.escape_contents(state, source);
        }
        let unknown = self.terms.unique(Form::Opaque);
        self.cover(state, to, size, unknown);
        for cell in copied {
            let ty = if cell.is_pointer { Ty::POINTER } else { Ty::int(8 * (cell.end - cell.start) as u32) };
            let address = self.terms.displaced(to, cell.start - start);
            self.store(state, address, cell.value, ty);
        }
        Ok(())
    }

    pub fn declare(&mut self, state: &mut State, local: LocalId) {
        let root = self.term(state, Value::Local(local));
        let identity = self.terms[root].identity;
        state.cells.retain(|cell| cell.root_identity != identity);
        if self.function.locals.len() <= 128 {
            state.exposed &= !exposure(local);
        }
        if !self.outline.reads_of(local).is_empty()
            || self.function.locals[local].ty.is_none() && self.outline.is_pointed_to[local.index()]
        {
            let blank = Form::Blank(self.mark(state));
            let blank = self.terms.unique(blank);
            self.cover(state, root, None, blank);
        }
    }

    /// Notes that others may now reach what a pointer points to, and so free it, keep it or change it.
    pub fn escape(&mut self, state: &mut State, pointer: TermId) {
        let root = self.terms.root_of(pointer);
        let identity = self.terms[root].identity;
        match self.terms[root].form {
            Form::Local(local) => state.exposed |= exposure(local),
            Form::Fresh => state.objects.retain(|it| it.identity != identity || it.status != Status::Owned),
            Form::Opaque => return self.evidence.kept |= self.parameter_bit(root),
            _ => return,
        }
        let mut was_private = false;
        state
            .cells
            .retain(|cell| cell.root_identity != identity || !matches!(self.terms[cell.value].form, Form::Blank(_)));
        for cell in state.cells.iter_mut().filter(|cell| cell.root_identity == identity) {
            was_private |= std::mem::take(&mut cell.is_private);
        }
        if was_private {
            self.escape_contents(state, identity);
        }
    }

    /// Lets all that an object points to escape.
    pub fn escape_contents(&mut self, state: &mut State, root_identity: u32) {
        let cells = state.cells.iter().filter(|cell| cell.root_identity == root_identity && cell.address.is_some());
        for value in cells.map(|cell| cell.value).collect::<SmallVec<[_; 8]>>() {
            self.escape(state, value);
        }
    }

    /// Forgets what others can reach. Unless they have been given a way to it, freed pointers are taken to stay.
    pub fn forget_shared_memory(&mut self, state: &mut State, is_given_pointers: bool) {
        (state.epoch, state.pointer_epoch) = (self.terms.new_identity(), self.terms.new_identity());
        self.terms.unique(Form::Opaque);
        let (mut cells, horizon) = (std::mem::take(&mut state.cells), self.horizon());
        cells.retain(|cell| {
            let value = self.terms[cell.value];
            let is_stale_pointer = || {
                matches!(state.status_of(value.identity), Some(Status::Freed(_)))
                    && !matches!(self.terms[cell.root].form, Form::Global(_) | Form::Local(_))
            };
            if cell.is_private || (!is_given_pointers && is_stale_pointer()) {
                return true;
            }
            // A flag that was stored is likely to be there still.
            if let (Form::Number(number, _), Some(_), true) = (value.form, cell.address, cell.is_exact) {
                let root = self.terms[cell.root].shape;
                let shape = mix(Salt::Load as u32, if cell.start == 0 { root } else { mix_number(root, cell.start) });
                let (set, step, source) = (Set::only(number), cell.step, Source::Variable);
                state.facts.retain(|fact| fact.shape != shape);
                state.add_fact(
                    Fact { identity: 0, shape, set, step, last_test: 0, source, is_null_check: false },
                    horizon,
                );
            }
            false
        });
        state.cells = cells;
    }

    /// Keeps a pointer that was loaded in its cell, so that loading it again gives the same term.
    pub fn pin(&mut self, state: &mut State, pointer: TermId) {
        let Form::Loaded { address } = self.terms[pointer].form else { return };
        let ((root, start, is_exact), size) = (self.terms.locate(address), self.checker.pointer_size);
        let again = self.load(state, address, Ty::POINTER);
        if is_exact && again != pointer && self.terms[again].identity == self.terms[pointer].identity {
            let (root_identity, is_private) = (self.terms[root].identity, self.is_private(state, root));
            let (address, end, step) = (Some(self.terms[address].identity), start.saturating_add(size), state.step);
            self.add_cell(
                state,
                Cell {
                    root,
                    root_identity,
                    address,
                    start,
                    end,
                    is_exact,
                    is_pointer: true,
                    is_private,
                    value: pointer,
                    step,
                },
            );
        }
    }

    /// Takes in that a branch has found a value to be zero.
    pub fn found_null(&mut self, state: &mut State, pointer: TermId, is_null_check: bool) {
        let identity = self.terms[pointer].identity;
        state.settled |= if self.outline.may_free { self.parameter_bit(pointer) } else { 0 };
        state.objects.retain_mut(|object| match object.status {
            Status::Moved { to, .. } if to == identity => {
                state.settled &= !self.parameter_bit(object.pointer);
                object.status = Status::Owned;
                object.birth.is_some()
            }
            _ => object.identity != identity,
        });
        if matches!(self.terms[pointer].form, Form::Fresh) {
            state.cells.retain(|cell| cell.root_identity != identity);
        } else if is_null_check {
            self.pin(state, pointer);
        }
    }

    /// Gives up on reporting anything that has happened so far.
    pub fn doubt(&mut self, state: &mut State) {
        state.doubt = state.step;
        while let Some(object) = state.objects.pop() {
            self.escape(state, object.pointer);
        }
        state.cells.retain(|cell| !matches!(self.terms[cell.value].form, Form::Blank(_)));
    }
}
