//! Atomic objects and the atomic builtins.
//!
//! An object whose size is a power of two up to 16 is handled as one integer, a word. Any other goes through the
//! atomic library, and its word is the address of a copy.

use super::places::Place;
use super::{Address, Lowerer, RValue};
use crate::attrs::builtins::{AtomicForm, AtomicOp, Combine};
use crate::attrs::types::{Qualifiers, Signature, Type};
use crate::ir::{Access, Binary, CompareExchange, Op, Order, Relation, Traits, Ty, Update, Value};
use crate::syntax::ast::{BinaryOp, ExprId};

#[derive(Clone, Copy)]
struct Object {
    place: Place,
    size: u64,
    /// The type of its word, if instructions can handle it.
    word: Option<Ty>,
}

impl Object {
    fn access(self, order: Order) -> Access {
        Access { volatile: self.place.ty.is(Qualifiers::VOLATILE), order: Some(order), ..self.place.address.access() }
    }

    fn value_type(self) -> Type {
        self.place.ty.unqualified()
    }
}

fn for_loading(order: Order) -> Order {
    match order {
        Order::Release => Order::Relaxed,
        Order::AcquireRelease => Order::Acquire,
        _ => order,
    }
}

impl Lowerer<'_> {
    fn atomic_object(&self, place: Place) -> Object {
        let size = self.types.size_of(place.ty);
        let word = if self.types.is_pointer(place.ty) { Ty::POINTER } else { Ty::int(size.min(16) as u32 * 8) };
        Object { place, size, word: (size.is_power_of_two() && size <= 16).then_some(word) }
    }

    fn word_slot(&mut self, object: Object) -> Address {
        let align = object.size.next_power_of_two().min(16).max(self.types.align_of(object.value_type()));
        Address { pointer: self.b.slot(None, object.size, align), align }
    }

    /// Padding is zeroed, since words are compared whole.
    fn word_of(&mut self, object: Object, value: RValue) -> Value {
        let ty = object.value_type();
        if let (RValue::One(value), Some(word)) =
            (value, object.word.filter(|&word| Some(word) == self.stored_type(ty)))
        {
            return self.b.convert(value, word, self.types.is_signed(ty));
        }
        let slot = self.word_slot(object);
        self.zero(slot, object.size);
        self.store(Place::plain(slot, ty), value);
        self.word_at(object, slot)
    }

    fn word_at(&mut self, object: Object, address: Address) -> Value {
        object.word.map_or(address.pointer, |word| self.b.load(word, address.pointer, address.access()))
    }

    fn put_word(&mut self, object: Object, word: Value, to: Address) {
        if object.word.is_some() {
            self.b.store(to.pointer, word, to.access())
        } else {
            self.copy(to, Address { pointer: word, align: 1 }, object.size, false)
        }
    }

    fn value_of_word(&mut self, object: Object, word: Value) -> RValue {
        let ty = object.value_type();
        if object.word.is_some() && object.word == self.stored_type(ty) {
            return RValue::One(self.b.convert(word, self.value_type(ty), false));
        }
        let slot = self.word_slot(object);
        self.put_word(object, word, slot);
        self.load(Place::plain(slot, ty))
    }

    fn atomic_library(
        &mut self,
        name: &str,
        object: Object,
        pointers: &[Value],
        orders: &[Order],
        result: Type,
    ) -> RValue {
        let mut values = vec![self.size_value(object.size), object.place.address.pointer];
        values.extend(pointers);
        values.extend(orders.iter().map(|&order| self.b.int(Ty::I32, [0, 2, 3, 4, 5][order as usize])));
        let types =
            [vec![self.types.size_type()], vec![Type::VOID_POINTER; 1 + pointers.len()], vec![Type::INT; orders.len()]]
                .concat();
        self.call_runtime(
            name,
            &Signature::prototype(result, types, false),
            &values.into_iter().map(RValue::One).collect::<Vec<_>>(),
            Traits::empty(),
        )
    }

    fn load_word(&mut self, object: Object, order: Order) -> Value {
        if let Some(word) = object.word {
            return self.b.load(word, object.place.address.pointer, object.access(for_loading(order)));
        }
        let slot = self.word_slot(object).pointer;
        self.atomic_library("__atomic_load", object, &[slot], &[order], Type::VOID);
        slot
    }

    fn store_word(&mut self, object: Object, word: Value, order: Order) {
        let order = if matches!(order, Order::Acquire | Order::AcquireRelease) { Order::Sequential } else { order };
        match object.word {
            Some(_) => self.b.store(object.place.address.pointer, word, object.access(order)),
            None => drop(self.atomic_library("__atomic_store", object, &[word], &[order], Type::VOID)),
        }
    }

    fn update_word(&mut self, object: Object, op: Update, value: Value, order: Order) -> Value {
        if object.word.is_some() {
            return self.b.compute(
                self.b.type_of(value),
                Op::Update { op, address: object.place.address.pointer, value, access: object.access(order) },
            );
        }
        let old = self.word_slot(object).pointer;
        self.atomic_library("__atomic_exchange", object, &[value, old], &[order], Type::VOID);
        old
    }

    /// Gives the old word, and whether it was replaced.
    fn exchange_if(
        &mut self,
        object: Object,
        [expected, desired]: [Value; 2],
        [success, failure]: [Order; 2],
        weak: bool,
    ) -> (Value, Value) {
        let Some(word) = object.word else {
            let old = self.word_slot(object);
            self.put_word(object, expected, old);
            return (
                old.pointer,
                self.atomic_library(
                    "__atomic_compare_exchange",
                    object,
                    &[old.pointer, desired],
                    &[success, failure],
                    Type::BOOL,
                )
                .one(),
            );
        };
        let exchange = CompareExchange {
            address: object.place.address.pointer,
            expected,
            desired,
            access: object.access(success),
            failure: for_loading(failure),
            weak,
        };
        let results = self.b.compute_all([word, Ty::BOOL], Op::CompareExchange(Box::new(exchange)));
        (results[0], results[1])
    }

    pub(super) fn load_atomic_object(&mut self, place: Place) -> RValue {
        let object = self.atomic_object(place);
        let word = self.load_word(object, Order::Sequential);
        self.value_of_word(object, word)
    }

    pub(super) fn store_atomic_object(&mut self, place: Place, value: RValue) {
        let object = self.atomic_object(place);
        let word = self.word_of(object, value);
        self.store_word(object, word, Order::Sequential);
    }

    /// A compound assignment to an atomic object. Gives the old value and the new.
    pub(super) fn update_atomic_object(
        &mut self,
        place: Place,
        op: BinaryOp,
        (operand, operand_type): (RValue, Type),
        combine: impl Fn(&mut Self, RValue) -> RValue,
    ) -> (RValue, RValue) {
        let object = self.atomic_object(place);
        let combined = match op {
            BinaryOp::Add => Some(Combine::Add),
            BinaryOp::Subtract => Some(Combine::Subtract),
            BinaryOp::BitAnd => Some(Combine::And),
            BinaryOp::BitOr => Some(Combine::Or),
            BinaryOp::BitXor => Some(Combine::Xor),
            _ => None,
        };
        if let Some(op) = combined.filter(|_| {
            self.types.is_integer(operand_type)
                && object.word.is_some_and(|word| word.is_int() && Some(word) == self.machine_type(place.ty))
        }) {
            let operand = self.convert(operand, operand_type, object.value_type()).one();
            let (old, new) = self.fetch(object, op, operand, Order::Sequential);
            return (RValue::One(old), RValue::One(new));
        }
        self.retry(object, Order::Sequential, combine)
    }

    /// Applies `combine` until the object has not changed meanwhile.
    fn retry(
        &mut self,
        object: Object,
        order: Order,
        combine: impl Fn(&mut Self, RValue) -> RValue,
    ) -> (RValue, RValue) {
        let (seen, first) = (self.word_slot(object), self.load_word(object, Order::Relaxed));
        self.put_word(object, first, seen);
        let (again, done) = (self.b.new_block(), self.b.new_block());
        self.b.start(again);
        let expected = self.word_at(object, seen);
        let old = self.value_of_word(object, expected);
        let new = combine(self, old);
        let desired = self.word_of(object, new);
        let (found, is_done) = self.exchange_if(object, [expected, desired], [order, Order::Relaxed], true);
        self.put_word(object, found, seen);
        self.b.branch(is_done, done, again);
        self.b.start(done);
        (old, new)
    }

    /// Combines an integer with an object of its width. Gives the old value and the new.
    fn fetch(&mut self, object: Object, op: Combine, operand: Value, order: Order) -> (Value, Value) {
        let signed = self.types.is_signed(object.value_type());
        // No processor has an instruction for this, and LLVM's expansion of it crashes for PowerPC.
        if matches!(op, Combine::Min | Combine::Max) && object.word == Some(Ty::int(128)) {
            let combine = |this: &mut Self, old: RValue| RValue::One(this.combined(op, old.one(), operand, signed));
            let (old, new) = self.retry(object, order, combine);
            return (old.one(), new.one());
        }
        let update = match (op, signed) {
            (Combine::Add, _) => Update::Add,
            (Combine::Subtract, _) => Update::Subtract,
            (Combine::And, _) => Update::And,
            (Combine::Or, _) => Update::Or,
            (Combine::Xor, _) => Update::Xor,
            (Combine::Nand, _) => Update::Nand,
            (Combine::Min, true) => Update::Min,
            (Combine::Min, false) => Update::MinUnsigned,
            (Combine::Max, true) => Update::Max,
            (Combine::Max, false) => Update::MaxUnsigned,
            (Combine::Multiply, _) => unreachable!("no atomic builtin multiplies"),
        };
        let old = self.update_word(object, update, operand, order);
        (old, self.combined(op, old, operand, signed))
    }

    fn combined(&mut self, op: Combine, a: Value, b: Value, signed: bool) -> Value {
        let binary = match op {
            Combine::Add => Binary::Add,
            Combine::Subtract => Binary::Subtract,
            Combine::Multiply => Binary::Multiply,
            Combine::And | Combine::Nand => Binary::And,
            Combine::Or => Binary::Or,
            Combine::Xor => Binary::Xor,
            Combine::Min | Combine::Max => {
                let keeps =
                    self.b.compare(if op == Combine::Min { Relation::LESS } else { Relation::GREATER }, signed, a, b);
                return self.b.select(keeps, a, b);
            }
        };
        let result = self.b.binary(binary, a, b);
        if op == Combine::Nand { self.b.not(result) } else { result }
    }

    /// An order that is not constant is served by the strongest.
    pub(super) fn memory_order(&mut self, expr: ExprId) -> Order {
        self.discard(expr);
        match self.attrs.int_value_of(expr) {
            Some(0) => Order::Relaxed,
            Some(1 | 2) => Order::Acquire,
            Some(3) => Order::Release,
            Some(4) => Order::AcquireRelease,
            _ => Order::Sequential,
        }
    }

    pub(super) fn atomic_builtin(&mut self, op: AtomicOp, form: AtomicForm, arguments: &[ExprId]) -> RValue {
        let mut ty =
            self.types.pointee_of(self.attrs.converted_type_of(arguments[0])).expect("the first argument is a pointer");
        if matches!(op, AtomicOp::TestAndSet | AtomicOp::Clear) && form != AtomicForm::Sync {
            ty = Type::CHAR;
        }
        let pointer = self.scalar(arguments[0]);
        let mut object = self.atomic_object(Place::plain(self.pointee(pointer, ty).address, ty));
        // 32-bit x86 aligns eight-byte numbers to four, and its instructions are atomic all the same.
        if form == AtomicForm::Sync || (object.size == 8 && self.types.preferred_align_of(ty) == 8) {
            object.place.address.align = object.size;
        }
        let operand_count = match (op, form) {
            (AtomicOp::Exchange, AtomicForm::Pointers)
            | (AtomicOp::CompareExchange { .. } | AtomicOp::CompareSwap { .. }, _) => 2,
            (AtomicOp::Load, AtomicForm::Pointers) => 1,
            (AtomicOp::Load | AtomicOp::TestAndSet | AtomicOp::Clear, _) => 0,
            _ => 1,
        };
        let operands: Vec<_> = arguments[1..=operand_count].iter().map(|&operand| self.value(operand)).collect();
        let mut rest = if form == AtomicForm::Sync { &[] } else { &arguments[1 + operand_count..] };
        let weak = match op {
            AtomicOp::CompareExchange { weak: None } => {
                rest.split_off_first().is_some_and(|&weak| self.truth(weak) == Value::Int { bits: 1, value: -1 })
            }
            _ => op == AtomicOp::CompareExchange { weak: Some(true) },
        };
        let orders = [0, 1].map(|index| rest.get(index).map_or(Order::Sequential, |&order| self.memory_order(order)));
        let at = |index: usize| Address { pointer: operands[index].one(), align: 1 };
        let word = |this: &mut Self, index: usize| {
            if form == AtomicForm::Pointers {
                this.word_at(object, at(index))
            } else {
                this.word_of(object, operands[index])
            }
        };
        let old = match op {
            AtomicOp::Load => self.load_word(object, orders[0]),
            AtomicOp::Exchange => {
                let new = word(self, 0);
                self.update_word(object, Update::Exchange, new, orders[0])
            }
            AtomicOp::Init | AtomicOp::Store | AtomicOp::Clear => {
                let new =
                    if op == AtomicOp::Clear { self.b.zero(object.word.unwrap_or(Ty::I8)) } else { word(self, 0) };
                let order = if form == AtomicForm::Sync { Order::Release } else { orders[0] };
                if op == AtomicOp::Init {
                    self.put_word(object, new, object.place.address)
                } else {
                    self.store_word(object, new, order)
                }
                return RValue::Void;
            }
            AtomicOp::TestAndSet => {
                let set = self.b.int(Ty::I8, 1);
                let old = self.update_word(object, Update::Exchange, set, orders[0]);
                return RValue::One(self.b.is_nonzero(old));
            }
            AtomicOp::CompareSwap { gives_old } => {
                let words = [word(self, 0), word(self, 1)];
                let (old, replaced) = self.exchange_if(object, words, orders, false);
                return if gives_old { self.value_of_word(object, old) } else { RValue::One(replaced) };
            }
            AtomicOp::CompareExchange { .. } => {
                let desired = word(self, 1);
                return RValue::One(self.compare_exchange(object, at(0), desired, orders, weak));
            }
            AtomicOp::Fetch { op, gives_new } => {
                let (old, new) = self.fetch_builtin(object, op, operands[0], form, orders[0]);
                return if gives_new { new } else { old };
            }
        };
        if form != AtomicForm::Pointers {
            return self.value_of_word(object, old);
        }
        self.put_word(object, old, at(operand_count - 1));
        RValue::Void
    }

    /// The expected value is written back only on failure: after success it may belong to another thread.
    fn compare_exchange(
        &mut self,
        object: Object,
        expected: Address,
        desired: Value,
        orders: [Order; 2],
        weak: bool,
    ) -> Value {
        let size = self.types.size_of(object.value_type());
        let padded = self.word_slot(object);
        self.zero(padded, object.size);
        self.copy(padded, expected, size, false);
        let word = self.word_at(object, padded);
        let (old, replaced) = self.exchange_if(object, [word, desired], orders, weak);
        let (failed, done) = (self.b.new_block(), self.b.new_block());
        self.b.branch(replaced, done, failed);
        self.b.start(failed);
        self.put_word(object, old, padded);
        self.copy(expected, padded, size, false);
        self.b.start(done);
        replaced
    }

    fn fetch_builtin(
        &mut self,
        object: Object,
        op: Combine,
        operand: RValue,
        form: AtomicForm,
        order: Order,
    ) -> (RValue, RValue) {
        let ty = object.value_type();
        if self.types.is_floating(ty) {
            return self
                .retry(object, order, |this, old| RValue::One(this.combined(op, old.one(), operand.one(), true)));
        }
        let mut amount = self.b.convert(operand.one(), Ty::int(object.size as u32 * 8), self.types.is_signed(ty));
        if let Some(pointee) = self.types.pointee_of(ty).filter(|_| form == AtomicForm::C11) {
            let size = self.size_of(pointee);
            amount = self.b.binary(Binary::Multiply, amount, size);
        }
        let (old, new) = self.fetch(object, op, amount, order);
        (self.value_of_word(object, old), self.value_of_word(object, new))
    }
}
