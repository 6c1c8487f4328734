//! Builtins that concern the program and the machine rather than numbers.

use super::places::Place;
use super::{Checks, Lowerer, RValue};
use crate::attrs::builtins::{Builtin, NULLARY_INTRINSICS};
use crate::attrs::machine_builtins::{MACHINE_BUILTINS, MachineBuiltin};
use crate::attrs::types::{Signature, Type};
use crate::diagnostics::messages as msg;
use crate::ir::{
    Access, AccessHint, Binary, GlobalKind, Op, Order, Relation, Requirement, Traits, Ty, Value, Variable, Visibility,
};
use crate::syntax::ast::{ExprId, ExprKind};
use crate::target::Arch;
use crate::target::cpu_model::{self, Word};

impl Lowerer<'_> {
    /// `ty` is the type of the call. Those whose value is always constant never get here.
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[ExprId], ty: Type) -> RValue {
        let attrs = self.attrs;
        let constant = |index: usize, default: i128| {
            arguments.get(index).and_then(|&argument| attrs.int_value_of(argument)).unwrap_or(default)
        };
        RValue::One(match builtin {
            Builtin::Atomic(op, form) => return self.atomic_builtin(op, form, arguments),
            Builtin::VaArg => {
                let list = self.va_list_address(arguments[0]);
                self.evaluate_type_argument(arguments[1]);
                return self.va_arg(list, ty);
            }
            Builtin::BitCast => {
                self.evaluate_type_argument(arguments[0]);
                let value = self.value(arguments[1]);
                return self.through_memory(value, attrs.converted_type_of(arguments[1]), ty);
            }
            Builtin::Complex => return RValue::Complex(self.scalar(arguments[0]), self.scalar(arguments[1])),
            Builtin::UndefinedValue => {
                let zeros = self.temporary(ty);
                self.zero(zeros, self.types.size_of(ty));
                return self.load(Place::plain(zeros, ty));
            }
            Builtin::ConstantP if self.options.optimize => {
                let value = self.scalar(arguments[0]);
                let is_constant = self.b.intrinsic("llvm.is.constant", &[value], Ty::BOOL);
                self.b.convert(is_constant, Ty::I32, false)
            }
            Builtin::ConstantP => self.b.int(Ty::I32, 0),
            Builtin::ObjectSize { dynamic } => self.object_size(arguments[0], constant(1, 0), dynamic),
            Builtin::Expect | Builtin::Identity | Builtin::AssumeAligned => {
                let values: Vec<_> = arguments.iter().map(|&argument| self.scalar(argument)).collect();
                if builtin == Builtin::AssumeAligned && self.checks(Checks::ALIGNMENT) {
                    self.check_assumed_alignment(arguments[0], &values);
                }
                let is_hint = builtin == Builtin::Expect && self.options.optimize && values.len() == 2;
                if is_hint { self.b.intrinsic("llvm.expect", &values, self.b.type_of(values[0])) } else { values[0] }
            }
            Builtin::Alloca => {
                let size = self.scalar(arguments[0]);
                self.stack_memory(size, (constant(1, 0) as u64 / 8).max(attrs.target.biggest_align))
            }
            Builtin::ReturnAddress | Builtin::FrameAddress => {
                if attrs.target.arch == Arch::S390x && constant(0, 0) > 0 {
                    self.diagnostics
                        .report(msg::not_on_target("a chain of callers' frames", attrs.target.name).at(self.b.loc));
                }
                let depth = self.b.int(Ty::I32, constant(0, 0));
                self.b.intrinsic(
                    if builtin == Builtin::ReturnAddress { "llvm.returnaddress" } else { "llvm.frameaddress" },
                    &[depth],
                    Ty::POINTER,
                )
            }
            Builtin::AddressOf => self.place(arguments[0]).address.pointer,
            Builtin::SetJump => self.set_jump(arguments[0]),
            Builtin::Nullary(index) => {
                return self
                    .b
                    .intrinsic_all(NULLARY_INTRINSICS[usize::from(index)], &[], self.machine_type(ty).as_slice())
                    .pop()
                    .map_or(RValue::Void, RValue::One);
            }
            Builtin::Machine(index) => {
                return self.machine_builtin(&MACHINE_BUILTINS[usize::from(index)], arguments, ty);
            }
            Builtin::NontemporalLoad => {
                let (pointer, access) = self.nontemporal(arguments[0]);
                let stored_type = self.stored_type(ty).unwrap_or(Ty::I8);
                // x86 has such loads only for vectors, and LLVM crashes on those of some other sizes.
                let is_hinted = !attrs.target.arch.is_x86() || stored_type.is_vector() && stored_type.bits() >= 128;
                let access = if is_hinted { access } else { Access { hint: AccessHint::None, ..access } };
                let stored = self.b.load(stored_type, pointer, access);
                self.b.convert(stored, self.value_type(ty), false)
            }
            Builtin::LockFree { .. } => {
                let size = self.value(arguments[0]);
                let pointer = arguments
                    .get(1)
                    .filter(|&&pointer| self.types.is_pointer(attrs.converted_type_of(pointer)))
                    .map_or(RValue::One(Value::Null), |&pointer| self.value(pointer));
                let function =
                    Signature::prototype(Type::BOOL, vec![self.types.size_type(), Type::VOID_POINTER], false);
                return self.call_runtime("__atomic_is_lock_free", &function, &[size, pointer], Traits::empty());
            }
            Builtin::CpuSupports | Builtin::CpuIs => self.cpu_test(builtin == Builtin::CpuSupports, arguments[0]),
            _ if self.types.is_void(ty) => {
                self.void_builtin(builtin, arguments, constant);
                return RValue::Void;
            }
            _ => self.numeric_builtin(builtin, arguments, ty),
        })
    }

    fn evaluate_type_argument(&mut self, argument: ExprId) {
        if let ExprKind::Type(name) = self.ast[argument].kind {
            self.evaluate_sizes(self.attrs.sizes_in_type_name(name));
        }
    }

    fn void_builtin(&mut self, builtin: Builtin, arguments: &[ExprId], constant: impl Fn(usize, i128) -> i128) {
        let call = |this: &mut Self, name: &'static str, count: usize, constants: &[i128]| {
            let mut values: Vec<_> = arguments[..count].iter().map(|&argument| this.scalar(argument)).collect();
            values.extend(constants.iter().map(|&value| this.b.int(Ty::I32, value)));
            this.b.intrinsic_all(name, &values, &[]);
        };
        let with_lists = |this: &mut Self, name: &'static str, count: usize| {
            let lists: Vec<_> = arguments[..count].iter().map(|&list| this.va_list_address(list)).collect();
            this.b.intrinsic_all(name, &lists, &[]);
        };
        match builtin {
            Builtin::VaStart => with_lists(self, "llvm.va_start", 1),
            Builtin::VaEnd => with_lists(self, "llvm.va_end", 1),
            Builtin::VaCopy => with_lists(self, "llvm.va_copy", 2),
            Builtin::Assume if self.checks(Checks::BUILTIN) && !self.attrs.has_side_effects(arguments[0]) => {
                self.check_assumption(arguments[0])
            }
            Builtin::Assume if self.attrs.truth_of(arguments[0]) == Some(false) => self.b.effect(Op::Unreachable),
            Builtin::Assume if self.attrs.has_side_effects(arguments[0]) || !self.options.optimize => {}
            Builtin::Assume => call(self, "llvm.assume", 1, &[]),
            Builtin::Trap => call(self, "llvm.trap", 0, &[]),
            Builtin::DebugTrap => call(self, "llvm.debugtrap", 0, &[]),
            Builtin::Prefetch => call(self, "llvm.prefetch", 1, &[constant(1, 0), constant(2, 3), 1]),
            Builtin::InlineTransfer { fills } => {
                let (to, from, size) =
                    (self.scalar(arguments[0]), self.scalar(arguments[1]), self.size_value(constant(2, 0) as u64));
                let (name, from) = if fills {
                    ("llvm.memset.inline", self.b.convert(from, Ty::I8, false))
                } else {
                    ("llvm.memcpy.inline", from)
                };
                let is_volatile = self.b.int(Ty::BOOL, 0);
                self.b.intrinsic_all(name, &[to, from, size, is_volatile], &[]);
            }
            Builtin::LongJump => self.long_jump(arguments[0]),
            Builtin::Unreachable => self.check_unreachable(),
            Builtin::NontemporalStore => {
                let (value, ty) = (self.scalar(arguments[0]), self.attrs.converted_type_of(arguments[0]));
                let (stored, (pointer, access)) = (
                    self.b.convert(value, self.stored_type(ty).unwrap_or(Ty::I8), false),
                    self.nontemporal(arguments[1]),
                );
                self.b.store(pointer, stored, access);
            }
            Builtin::Fence { signal } => {
                match arguments.first().map_or(Order::Sequential, |&order| self.memory_order(order)) {
                    Order::Relaxed => {}
                    order => self.b.effect(Op::Fence { order, within_thread: signal }),
                }
            }
            Builtin::CpuInit => drop(self.call_runtime(
                "__cpu_indicator_init",
                &Signature::prototype(Type::VOID, Vec::new(), false),
                &[],
                Traits::empty(),
            )),
            _ => unreachable!("{builtin:?} has a value"),
        }
        if matches!(builtin, Builtin::Unreachable | Builtin::Trap | Builtin::LongJump) {
            self.b.effect(Op::Unreachable);
        }
    }

    fn machine_builtin(&mut self, builtin: &MachineBuiltin, arguments: &[ExprId], ty: Type) -> RValue {
        let operand = |(&argument, word): (&ExprId, &str)| match self.attrs.int_value_of(argument) {
            Some(value) if word.contains("..") => self.b.int(Ty::I32, value),
            _ => self.scalar(argument),
        };
        let mut values: Vec<_> = arguments.iter().zip(builtin.signature.split(' ').skip(1)).map(operand).collect();
        values.extend(builtin.constant.map(|(ty, value)| self.b.int(ty, value)));
        if let Some(feature) = builtin.feature {
            let needed = Requirement { builtin: format!("__builtin_{}", builtin.name), features: vec![feature] };
            self.b.effect(Op::Require(Box::new(needed)));
        }
        let name = builtin.intrinsic(self.attrs.target);
        let Some(result) = self.machine_type(ty) else {
            self.b.intrinsic_all(name, &values, &[]);
            return RValue::Void;
        };
        let value = self.b.intrinsic(name, &values, values.first().map_or(result, |&first| self.b.type_of(first)));
        RValue::One(self.b.convert(value, result, false))
    }

    fn nontemporal(&mut self, pointer: ExprId) -> (Value, Access) {
        let pointee = self.types.pointee_of(self.attrs.converted_type_of(pointer)).expect("the argument is a pointer");
        (
            self.scalar(pointer),
            Access { hint: AccessHint::Nontemporal, ..Access::aligned(self.types.align_of(pointee)) },
        )
    }

    /// What the optimizer can find out once inlining is done. The pointer's side effects must not happen.
    fn object_size(&mut self, pointer: ExprId, kind: i128, dynamic: bool) -> Value {
        let wants_least = kind & 2 != 0;
        let has_side_effects = self.attrs.has_side_effects(pointer);
        if dynamic
            && !has_side_effects
            && let Some(size) = self.counted_size(pointer)
        {
            return size;
        }
        if kind == 3 || has_side_effects {
            return self.b.int(self.address_type(), if wants_least { 0 } else { -1 });
        }
        let address = self.scalar(pointer);
        let [least, null_is_unknown, dynamic] =
            [wants_least, true, dynamic].map(|flag| self.b.int(Ty::BOOL, flag.into()));
        let whole =
            self.b.intrinsic("llvm.objectsize", &[address, least, null_is_unknown, dynamic], self.address_type());
        if kind == 1 { self.closest_size(pointer, whole) } else { whole }
    }

    /// The buffer's first word holds the frame's address, and its third the stack pointer.
    fn set_jump(&mut self, buffer: ExprId) -> Value {
        let (buffer, depth, word) = (self.scalar(buffer), self.b.int(Ty::I32, 0), self.attrs.target.pointer_size);
        // IBM Z's code generator fills the buffer itself.
        if self.attrs.target.arch == Arch::S390x {
            return self.b.intrinsic("llvm.eh.sjlj.setjmp", &[buffer], Ty::I32);
        }
        let frame = self.b.intrinsic("llvm.frameaddress", &[depth], Ty::POINTER);
        self.b.store(buffer, frame, Access::aligned(word));
        let (stack, slot) = (self.b.intrinsic("llvm.stacksave", &[], Ty::POINTER), self.b.field(buffer, 2 * word));
        self.b.store(slot, stack, Access::aligned(word));
        self.b.intrinsic("llvm.eh.sjlj.setjmp", &[buffer], Ty::I32)
    }

    /// LLVM restores the frame pointer first, and would then read a buffer on the stack through it. An empty `asm`
    /// keeps the address in a register.
    fn long_jump(&mut self, buffer: ExprId) {
        let arguments = vec![(self.scalar(buffer), None)];
        let hide = crate::ir::Assembly {
            template: Vec::new(),
            constraints: "=r,0".into(),
            arguments,
            has_side_effects: true,
            successors: Vec::new(),
        };
        let buffer = self.b.compute(Ty::POINTER, Op::Assembly(Box::new(hide)));
        self.b.intrinsic_all("llvm.eh.sjlj.longjmp", &[buffer], &[]);
    }

    fn cpu_test(&mut self, is_feature: bool, name: ExprId) -> Value {
        let name = String::from_utf8_lossy(self.attrs.string_of(name).unwrap_or_default());
        let (Word { symbol, offset }, wanted) =
            if is_feature { cpu_model::feature(&name) } else { cpu_model::identity(&name) }
                .expect("the attribute pass knows the name");
        let variable = Variable {
            size: 16,
            ty: None,
            contents: None,
            is_constant: false,
            is_mergeable: false,
            is_unsanitized: false,
            tls_model: None,
        };
        let model = self.runtime_symbol(symbol, GlobalKind::Variable(variable));
        if let Value::Global(model) = model {
            self.module.globals[model].visibility = Visibility::Hidden;
        }
        let (field, wanted) = (self.b.field(model, offset), self.b.int(Ty::I32, wanted.into()));
        let word = self.b.load(Ty::I32, field, Access::aligned(4));
        let found = if is_feature { self.b.binary(Binary::And, word, wanted) } else { word };
        self.b.compare(Relation::EQUAL, false, found, wanted)
    }
}
