//! What a failed check does, and the data that the runtime describes it by.

use std::path::{Path, PathBuf};

use crate::attrs::constant;
use crate::attrs::types::{Signature, Type};
use crate::ir::{Access, Binary, Chunk, GlobalId, GlobalKind, Op, Relation, Traits, Ty, Value};
use crate::lower::{Lowerer, RValue};
use crate::sanitizers::Checks;
use crate::source::{Loc, remap_path};
use crate::target::IntKind;

/// A member of a report's static data.
#[derive(Clone, Copy)]
pub enum Field {
    Place(Loc),
    Type(Type),
    Byte(u8),
    Int(u32),
}

/// What the runtime is told of a failure.
#[derive(Clone, Copy)]
pub struct Report<'r> {
    /// The routine's name, after `__ubsan_handle_`.
    pub handler: &'r str,
    /// What follows the check's own place in the static data.
    pub fields: &'r [Field],
    pub values: &'r [Value],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Failure {
    Traps,
    Exits,
    GoesOn,
}

/// The runtime's kinds of type.
const INTEGER: u32 = 0;
const FLOATING: u32 = 1;
const OPAQUE: u32 = 0xffff;

/// The runtime prints no wider integer.
pub const WIDEST_REPORTED: u32 = 128;

fn stripped(path: &Path, count: i32) -> PathBuf {
    let total = path.components().count();
    let dropped = if count < 0 { total.saturating_sub(count.unsigned_abs() as usize) } else { count as usize };
    if dropped == 0 { path.into() } else { path.components().skip(dropped.min(total.saturating_sub(1))).collect() }
}

impl Lowerer<'_> {
    pub(super) fn fail_if(&mut self, check: Checks, is_faulty: Value, report: Report) {
        self.fail_if_any(&[(check, is_faulty)], report);
    }

    /// The faults that end alike share one report, in which the runtime tells them apart.
    pub(super) fn fail_if_any(&mut self, faults: &[(Checks, Value)], report: Report) {
        for failure in [Failure::Traps, Failure::Exits, Failure::GoesOn] {
            let alike = faults.iter().filter(|(check, _)| self.failure_of(*check) == failure);
            let tests: Vec<_> = alike.map(|&(_, is_faulty)| is_faulty).collect();
            let Some(is_faulty) = tests.into_iter().reduce(|one, other| self.b.binary(Binary::Or, one, other)) else {
                continue;
            };
            let [failed, fine] = [(); 2].map(|()| self.b.new_block());
            self.b.branch(is_faulty, failed, fine);
            self.b.start(failed);
            self.fail(failure, report);
            self.b.start(fine);
        }
    }

    fn failure_of(&self, check: Checks) -> Failure {
        let set = self.options.sanitizers.set;
        if set.trap.contains(check) {
            Failure::Traps
        } else if set.recover.contains(check) && check != Checks::UNREACHABLE {
            Failure::GoesOn
        } else {
            Failure::Exits
        }
    }

    fn fail(&mut self, failure: Failure, report: Report) {
        let never_returns = report.handler == "builtin_unreachable";
        let suffix = if failure == Failure::Exits && !never_returns { "_abort" } else { "" };
        if failure == Failure::Traps {
            self.b.intrinsic_all("llvm.trap", &[], &[]);
        } else if self.options.sanitizers.set.is_minimal {
            self.call_handler(&format!("{}_minimal{suffix}", report.handler.trim_end_matches("_v1")), &[]);
        } else {
            let mut values = vec![RValue::One(self.report_data(report.fields))];
            values.extend(report.values.iter().map(|&value| RValue::One(self.value_handle(value))));
            self.call_handler(&format!("{}{suffix}", report.handler), &values);
        }
        if failure != Failure::GoesOn {
            self.b.effect(Op::Unreachable);
        }
    }

    /// The calls stay apart, so that a stack trace has each one's line.
    fn call_handler(&mut self, name: &str, values: &[RValue]) {
        let signature = Signature::prototype(Type::VOID, vec![Type::VOID_POINTER; values.len()], false);
        self.call_runtime(&format!("__ubsan_handle_{name}"), &signature, values, Traits::COLD | Traits::NO_MERGE);
    }

    /// An operand as the runtime reads it: a `_BitInt` fills its bytes.
    pub(super) fn reported(&mut self, value: Value, ty: Type) -> Value {
        match self.stored_type(ty) {
            Some(stored) if stored.is_int() => self.b.convert(value, stored, self.types.is_signed(ty)),
            _ => value,
        }
    }

    /// A value's bits if they fit a pointer, else the address of a copy.
    fn value_handle(&mut self, value: Value) -> Value {
        let ty = self.b.type_of(value);
        if ty != Ty::POINTER && ty.bits() > self.address_type().bits() {
            let copy = self.b.slot(None, u64::from(ty.bits()).next_multiple_of(128) / 8, 16);
            self.b.store(copy, value, Access::aligned(16));
            return copy;
        }
        let bits = if ty.is_float() { self.b.reinterpret(value, ty.as_int()) } else { value };
        self.b.convert(bits, Ty::POINTER, false)
    }

    /// The current place, and then the fields. The runtime writes to it, so as to report each place once.
    pub(super) fn report_data(&mut self, fields: &[Field]) -> Value {
        let word = self.attrs.target.pointer_size;
        let mut contents = Vec::new();
        let mut end: u64 = 0;
        let mut append = |chunk: Chunk| {
            let size = if let Chunk::Bytes(bytes) = &chunk { bytes.len() as u64 } else { word };
            end = end.next_multiple_of(size) + size;
            contents.push((end - size, chunk));
        };
        for &field in [Field::Place(self.b.loc)].iter().chain(fields) {
            match field {
                Field::Place(loc) => self.place_fields(loc).into_iter().for_each(&mut append),
                Field::Type(ty) => append(Chunk::Address(self.type_descriptor(ty), 0)),
                Field::Byte(byte) => append(Chunk::Bytes(vec![byte])),
                Field::Int(number) => append(Chunk::Bytes(self.encoded(number, IntKind::UnsignedInt))),
            }
        }
        Value::Global(self.check_data(".check", end.next_multiple_of(word), contents, false))
    }

    /// The file, the line and the column.
    fn place_fields(&mut self, loc: Loc) -> [Chunk; 3] {
        let number = |this: &Self, number| Chunk::Bytes(this.encoded(number, IntKind::UnsignedInt));
        if !loc.is_known() {
            return [Chunk::Bytes(vec![0; self.attrs.target.pointer_size as usize]), number(self, 0), number(self, 0)];
        }
        let position = self.sources.position(loc);
        let path = remap_path(position.path, &self.options.prefix_map);
        let path = stripped(&path, self.options.sanitizers.stripped_components);
        let file = self.shared_text([path.as_os_str().as_encoded_bytes(), &[0]].concat());
        [Chunk::Address(file, 0), number(self, position.line), number(self, position.column)]
    }

    fn type_descriptor(&mut self, ty: Type) -> GlobalId {
        let bits = || self.types.size_of(ty.unqualified()) as u32 * 8;
        let head = if self.types.is_integer(ty) && bits().is_power_of_two() && bits() <= WIDEST_REPORTED {
            [INTEGER, bits().ilog2() << 1 | u32::from(self.types.is_signed(ty))]
        } else if self.types.is_floating(ty) {
            [FLOATING, bits()]
        } else {
            [OPAQUE, 0]
        };
        let head = head.map(|number| self.encoded(number, IntKind::UnsignedShort)).concat();
        self.shared_text([&head, self.types.quoted(ty, self.attrs.names).as_bytes(), &[0]].concat())
    }

    fn encoded(&self, value: u32, kind: IntKind) -> Vec<u8> {
        let mut bytes = vec![0; self.attrs.target.int_size(kind) as usize];
        self.attrs.encode(&constant::Value::Int(value.into()), Type::int(kind), &mut bytes);
        bytes
    }

    fn shared_text(&mut self, bytes: Vec<u8>) -> GlobalId {
        if let Some(&global) = self.checking.texts.get(&bytes) {
            return global;
        }
        let global = self.check_data(".check.text", bytes.len() as u64, vec![(0, Chunk::Bytes(bytes.clone()))], true);
        self.checking.texts.insert(bytes, global);
        global
    }

    /// Only the runtime reads it, so it needs no red zone.
    fn check_data(&mut self, stem: &str, size: u64, contents: Vec<(u64, Chunk)>, is_text: bool) -> GlobalId {
        let align = if is_text { 2 } else { self.attrs.target.pointer_size };
        let global = self.anonymous_data(stem.into(), size, align, contents, is_text);
        if let GlobalKind::Variable(variable) = &mut self.module.globals[global].kind {
            variable.is_unsanitized = true;
        }
        global
    }

    pub(super) fn compare_with(&mut self, relation: Relation, signed: bool, value: Value, constant: i128) -> Value {
        let constant = self.b.int(self.b.type_of(value), constant);
        self.b.compare(relation, signed, value, constant)
    }

    pub(super) fn is_zero(&mut self, value: Value) -> Value {
        let zero = self.b.zero(self.b.type_of(value));
        self.b.compare(Relation::EQUAL, false, value, zero)
    }

    /// Adds checks that are reported at another place than the current one.
    pub(in crate::lower) fn checking_at<R>(&mut self, loc: Loc, add: impl FnOnce(&mut Self) -> R) -> R {
        let current = std::mem::replace(&mut self.b.loc, loc);
        let result = add(self);
        self.b.loc = current;
        result
    }
}
