//! Block-scope declarations: their scopes, storage and initialization.

use rustc_hash::FxHashSet;

use super::aliasing::Provenance;
use super::cleanups::Cleanup;
use super::notes::Noting;
use super::places::{Part, Place};
use super::{Address, Checks, Lowerer, RValue};
use crate::attrs::Attributes;
use crate::attrs::constant::{self, Base};
use crate::attrs::decls::{DeclId, DeclKind, Facts, Linkage, VariableSize};
use crate::attrs::initializer::{InitializerId, Source, Write};
use crate::attrs::properties::Flags;
use crate::attrs::types::{Qualifiers, Type};
use crate::ir::{Binary, Chunk, Local, LongestArrays, NoteKind, Op, Relation, Ty, Value};
use crate::syntax::ast::{DeclarationId, DeclarationKind, StmtId};

/// A constant initializer with more writes than this is copied from static data.
const MOST_SEPARATE_STORES: usize = 6;
/// So are the constant parts of any other, if there are more than this.
const MOST_SEPARATE_CONSTANTS: usize = 256;
/// Sharing the stack takes LLVM time that grows with the square of the variables that are alive together. With this many
/// in scope, another gets a place of its own, unless it has more bytes than [`Local::LARGEST_UNSHARED`].
const MOST_SHARING: usize = 500;

/// Whether static data can hold what is written. A label's address there would keep its function from being copied.
fn is_plain_constant(attrs: &Attributes, write: &Write) -> bool {
    let Source::Value(value) = write.source else { return true };
    let is_plain = |value: constant::Value| {
        !matches!(value, constant::Value::Address(Base::Label(_), _) | constant::Value::LabelDifference(..))
    };
    !attrs.types.is_aggregate(write.ty)
        && attrs.converted_value_of(value).is_some_and(is_plain)
        && attrs.is_foldable_as_converted(value)
}

impl Lowerer<'_> {
    /// Lowers the inside of a statement that is a scope, then leaves the scope.
    pub(super) fn scoped<R>(&mut self, stmt: StmtId, work: impl FnOnce(&mut Self) -> R) -> R {
        let depth = self.frame.cleanups.len();
        let outer = std::mem::replace(&mut self.frame.is_bypassed, self.attrs.is_entered_by_jump(stmt));
        let outer_scope = self.open_debug_scope(stmt);
        let result = crate::source::with_stack(|| work(self));
        if self.b.is_open() && self.frame.cleanups.len() > depth {
            self.b.loc = self.ast[stmt].span.last;
            self.run_cleanups(|index, _| index >= depth);
        }
        self.frame.cleanups.truncate(depth);
        self.enter_debug_scope(outer_scope);
        self.frame.is_bypassed = outer;
        result
    }

    pub(super) fn evaluate_sizes(&mut self, sizes: &[VariableSize]) {
        for &size in sizes {
            match size {
                VariableSize::Operand(operand) => drop(self.place(operand)),
                VariableSize::Length(length) => {
                    let value =
                        if self.checks(Checks::LOWERED) { self.checked_length(length) } else { self.value(length) };
                    let slot = self.copied(value, self.types.size_type());
                    self.frame.lengths.insert(length, slot);
                    self.describe_length(length, slot.pointer);
                }
            }
        }
    }

    pub(super) fn local_declaration(&mut self, declaration: DeclarationId) {
        let (ast, attrs) = (self.ast, self.attrs);
        match ast[declaration].kind {
            DeclarationKind::Extension(inner) => self.local_declaration(inner),
            DeclarationKind::Plain { declarators, .. } => {
                for &declarator in &ast[declarators] {
                    self.evaluate_sizes(attrs.sizes_in_declarator(declarator));
                    match attrs.declared_by(declarator).map(|id| (id, &attrs.decls[id])) {
                        Some((id, decl)) if decl.kind == DeclKind::Automatic => self.automatic_variable(id),
                        Some((id, decl)) if decl.kind == DeclKind::Static && decl.linkage == Linkage::None => {
                            self.static_variable(id)
                        }
                        Some((id, decl)) if decl.kind == DeclKind::Static => self.describe_extern(id),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }

    /// Its initializer may hold the addresses of this function's labels, so it is lowered here and now.
    fn static_variable(&mut self, id: DeclId) {
        let decl = &self.attrs.decls[id];
        if decl.facts.contains(Facts::REFERENCED) || decl.has(Flags::USED | Flags::RETAIN) {
            let global = self.global_for(id);
            self.pending.pop_if(|&mut (pending, _)| pending == id);
            self.define_variable(id, global);
        }
    }

    /// Gives a parameter or a variable of fixed size its local.
    pub(super) fn allocate(&mut self, id: DeclId) -> Address {
        let decl = &self.attrs.decls[id];
        let (size, align) = (self.types.size_of(decl.ty), self.variable_align(decl, true));
        let ty = self.stored_type(decl.ty).filter(|_| size == self.types.size_of(decl.ty.unqualified()));
        let is_guarded = self.attrs.dialect.guards_stack && self.types.is_aggregate(decl.ty);
        let longest_arrays = is_guarded.then(|| self.longest_arrays_in(decl.ty));
        let pointer = Value::Local(self.b.function.locals.push(Local {
            name: Some(self.name(decl.name).into()),
            loc: decl.loc,
            ty,
            size,
            align,
            longest_arrays,
        }));
        self.variables[id] = Some(pointer);
        Address { pointer, align }
    }

    fn longest_arrays_in(&self, whole: Type) -> LongestArrays {
        let types = self.types;
        let mut longest = LongestArrays::default();
        let mut entered = FxHashSet::default();
        let mut pending = vec![whole];
        while let Some(mut ty) = pending.pop() {
            if types.is_array(ty) {
                let size = Some(types.size_of(ty));
                while let Some(element) = types.element_of(ty).filter(|_| types.is_array(ty)) {
                    ty = element;
                }
                longest.of_any_type = longest.of_any_type.max(size);
                if types.is_integer(ty) && types.size_of(ty) == 1 {
                    longest.of_characters = longest.of_characters.max(size);
                }
            }
            if let Some(record) = types.record_of(ty).filter(|&record| entered.insert(record)) {
                pending.extend(types.records[record].fields.iter().map(|&field| types.fields[field].ty));
            }
        }
        longest
    }

    fn automatic_variable(&mut self, id: DeclId) {
        let decl = &self.attrs.decls[id];
        self.b.loc = decl.loc;
        let cleanup = decl.properties.get(|details| &details.cleanup).copied();
        let is_variable = self.types.has_variable_size(decl.ty);
        let address = if is_variable {
            self.variable_array(id, decl.guards - u32::from(cleanup.is_some()))
        } else {
            self.allocate(id)
        };
        self.describe_variable(id, None);
        if self.notes(Noting::VARIABLES | Noting::MEMORY)
            && let Value::Local(local) = address.pointer
        {
            self.note_declared(id, local);
        }
        // Lifetimes let variables in memory share the stack. A jump past the start of one would make it wrong.
        // MemorySanitizer forgets at each start what any variable held.
        let lives_in_memory = decl.facts.contains(Facts::ADDRESS_TAKEN)
            || self.types.is_aggregate(decl.ty)
            || self.checks(Checks::MEMORY);
        let is_worth_sharing = |size| self.frame.cleanups.len() < MOST_SHARING || size > Local::LARGEST_UNSHARED;
        if let Value::Local(local) = address.pointer
            && (self.checks(Checks::ADDRESS | Checks::MEMORY)
                || self.options.optimize && is_worth_sharing(self.b.function.locals[local].size))
            && lives_in_memory
            && !self.frame.is_bypassed
        {
            self.b.effect(Op::Lifetime { local, starts: true });
            self.frame.cleanups.push(Cleanup::EndLifetime(local));
        }
        self.fill_variable(id, address);
        match decl.initializer {
            Some(initializer) if !is_variable => {
                self.initialize(address, decl.ty, initializer);
                if self.notes(Noting::ASSIGNMENTS) && !decl.has(Flags::UNUSED) && !decl.ty.is(Qualifiers::CONST) {
                    self.b.note(NoteKind::Assigned { is_initializer: true }, decl.loc.into());
                }
            }
            // A variable-length array can only have `{}`.
            Some(_) => {
                let size = self.size_of(decl.ty);
                self.fill(address, 0, size);
            }
            None => {}
        }
        self.frame.cleanups.extend(cleanup.map(|function| Cleanup::Call {
            function,
            variable: address.pointer,
            guards: decl.guards,
            chains: [None; 2],
        }));
    }

    fn variable_array(&mut self, id: DeclId, guards: u32) -> Address {
        let decl = &self.attrs.decls[id];
        let (size, align) = (self.size_of(decl.ty), self.variable_align(decl, true));
        let saved = self.b.intrinsic("llvm.stacksave", &[], Ty::POINTER);
        self.frame.cleanups.push(Cleanup::RestoreStack { saved, guards });
        let pointer = self.b.compute(Ty::POINTER, Op::Allocate { size, align });
        self.variables[id] = Some(pointer);
        Address { pointer, align }
    }

    /// Runs an initializer on an automatic object.
    pub(super) fn initialize(&mut self, address: Address, ty: Type, id: InitializerId) {
        let (attrs, initializer) = (self.attrs, &self.attrs.initializers[id]);
        let writes = &initializer.writes[..];
        if let ([] | [Write { source: Source::Zero, .. }], Some(machine)) = (writes, self.machine_type(ty)) {
            let zero = RValue::One(self.b.zero(machine));
            self.store(Place::plain(address, ty.unqualified()), zero);
            return;
        }
        let is_dense = initializer.size <= 64 * writes.len() as u64
            || writes.iter().any(|write| matches!(write.source, Source::Embedded { .. }));
        if writes.len() > MOST_SEPARATE_STORES && is_dense && self.is_static_data(id) {
            let contents = self.contents(id);
            return self.copy_constant(address, ty, initializer.size, contents);
        }
        let has_many_constants = writes.len() > MOST_SEPARATE_CONSTANTS
            && writes.iter().filter(|write| is_plain_constant(attrs, write)).nth(MOST_SEPARATE_CONSTANTS).is_some();
        if has_many_constants && is_dense && self.are_ascending(writes) {
            let (contents, rest) = self.partial_contents(id, |write| is_plain_constant(attrs, write));
            self.copy_constant(address, ty, initializer.size, contents);
            return self.perform(address, ty, &rest);
        }
        // Writes that follow one another without a gap leave nothing to be zeroed.
        let covered = writes.iter().try_fold(0, |end, write| {
            let is_whole = write.offset == end
                && write.bits.is_none()
                && matches!(write.source, Source::Value(_) | Source::String(_));
            is_whole.then(|| end + self.types.size_of(write.ty.unqualified()))
        });
        if covered != Some(initializer.size) {
            self.zero(address, initializer.size);
        }
        self.perform(address, ty, writes);
    }

    fn copy_constant(&mut self, address: Address, ty: Type, size: u64, contents: Vec<(u64, Chunk)>) {
        let stem = format!(".const.{}", self.frame.global.map_or("", |function| &self.module.globals[function].name));
        let data = self.anonymous_data(stem, size, address.align, contents, true);
        self.copy(address, Address { pointer: Value::Global(data), ..address }, size, ty.is(Qualifiers::VOLATILE));
    }

    /// Whether each write lies past the one before, so that their order makes no difference to the object.
    fn are_ascending(&self, writes: &[Write]) -> bool {
        let past = |end: u64, write: &Write| {
            let size = self.types.size_of(write.ty.unqualified()) * 8;
            let (first, width) = match (write.source, write.bits) {
                (Source::Repeat { .. }, _) => return None,
                (Source::Embedded { count, .. }, _) => (0, size * u64::from(count)),
                (_, Some(bits)) if self.attrs.target.big_endian != bits.is_reversed => {
                    ((bits.unit_size * 8 - bits.shift - bits.width).into(), bits.width.into())
                }
                (_, Some(bits)) => (bits.shift.into(), bits.width.into()),
                (_, None) => (0, size),
            };
            Some(write.offset * 8 + first).filter(|&start| start >= end).map(|start| start + width)
        };
        writes.iter().try_fold(0, past).is_some()
    }

    fn perform(&mut self, address: Address, ty: Type, writes: &[Write]) {
        let attrs = self.attrs;
        for write in writes {
            let part = Part::of_member(write.bits, write.is_reversed);
            let place = Place {
                address: self.displaced(address, write.offset),
                ty: write.ty.unqualified().with(ty.qualifiers() & Qualifiers::VOLATILE),
                part,
                provenance: Provenance::Any,
            };
            let size = self.types.size_of(write.ty);
            match write.source {
                Source::Value(value) if self.types.is_array(write.ty) => {
                    let from = self.place(value).address;
                    self.copy(place.address, from, size.min(self.types.size_of(attrs.type_of(value))), false);
                }
                Source::Value(value) => self.value_into(value, place),
                Source::Zero if write.bits.is_some() => {
                    let zero = RValue::One(self.b.zero(self.value_type(write.ty)));
                    self.store(place, zero);
                }
                Source::Zero => self.zero(place.address, size),
                Source::String(string) => {
                    let from = self.place(string);
                    let copied = size.min(self.types.size_of(from.ty));
                    if copied < size {
                        self.zero(place.address, size);
                    }
                    self.copy(place.address, from.address, copied, false);
                }
                Source::Embedded { bytes, first, count } => {
                    self.initialize_from_bytes(place, &attrs.names.bytes(bytes)[first as usize..][..count as usize])
                }
                Source::Repeat { stride, count } => self.repeat(place.address, size, stride.into(), count.into()),
            }
        }
    }

    /// Whether an initializer could be that of a static object.
    fn is_static_data(&self, id: InitializerId) -> bool {
        let is_label = |write: &Write| matches!(write.source, Source::Value(value) if matches!(self.attrs.converted_value_of(value), Some(constant::Value::Address(Base::Label(_), _))));
        self.attrs.is_constant_initializer(id)
            && self.attrs.is_foldable_initializer(id)
            && !self.attrs.initializers[id].writes.iter().any(is_label)
    }

    fn initialize_from_bytes(&mut self, first: Place, bytes: &[u8]) {
        let size = self.types.size_of(first.ty);
        let mut data = vec![0; bytes.len() * size as usize];
        for (slot, &byte) in data.chunks_mut(size as usize).zip(bytes) {
            self.attrs
                .convert(constant::Value::Int(byte.into()), Type::INT, first.ty)
                .and_then(|value| self.attrs.encode(&value, first.ty, slot));
            if let Part::Reversed = first.part {
                slot.reverse();
            }
        }
        let total = data.len() as u64;
        let from =
            Value::Global(self.anonymous_data(".embedded".into(), total, 1, vec![(0, Chunk::Bytes(data))], true));
        self.copy(first.address, Address { pointer: from, align: 1 }, total, false);
    }

    /// Copies `size` bytes to `count` more places, in a loop.
    fn repeat(&mut self, first: Address, size: u64, stride: u64, count: u64) {
        let remaining = RValue::One(self.size_value(count));
        let counter = Place::plain(self.copied(remaining, self.types.size_type()), self.types.size_type());
        let (body, done) = (self.b.new_block(), self.b.new_block());
        self.b.start(body);
        let index = self.load(counter).one();
        let pointer =
            self.b.compute(Ty::POINTER, Op::Offset { base: first.pointer, index, scale: stride, in_bounds: true });
        self.copy(Address { pointer, align: 1 }, first, size, false);
        let (next, zero) = (self.b.binary_with(Binary::Subtract, index, 1), self.size_value(0));
        self.store(counter, RValue::One(next));
        let is_last = self.b.compare(Relation::EQUAL, false, next, zero);
        self.b.branch(is_last, done, body);
        self.b.start(done);
    }
}
