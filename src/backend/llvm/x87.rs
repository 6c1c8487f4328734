//! Keeps integers out of the x87's registers, which change the bits of whatever looks like a signaling NaN.
//!
//! Given a union, as in `if (is_int) u->i = n; else u->f = x;`, LLVM makes the two stores one, of a `phi double` whose
//! first operand is `n`'s bits. That is sound only where moving a float preserves it. So after optimization, a store
//! that may be of an integer's bits gets them through an integer twin of each `phi` and `select` on the way.
//!
//! Every `unsafe` block here is given live instructions of the kind that the call asks for.

use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::{LLVMBuilderRef, LLVMTypeRef, LLVMValueRef};
use inkwell::llvm_sys::{LLVMAtomicOrdering, LLVMOpcode, LLVMTypeKind};
use inkwell::module::Module;
use inkwell::targets::TargetMachine;
use inkwell::values::AsValueRef;
use rustc_hash::{FxHashMap, FxHashSet};

pub fn protect_integers(module: &Module, machine: &TargetMachine) {
    let has_sse2 = || machine.get_feature_string().to_bytes().split(|&byte| byte == b',').any(|name| name == b"+sse2");
    if !machine.get_triple().as_str().to_bytes().starts_with(b"i686") || has_sse2() {
        return;
    }
    let builder = module.get_context().create_builder();
    let mut twins = Twins { builder: builder.as_mut_ptr(), made: FxHashMap::default() };
    let blocks = module.get_functions().flat_map(|function| function.get_basic_blocks());
    let instructions = blocks.flat_map(|block| block.get_instructions().collect::<Vec<_>>());
    for instruction in instructions.map(|instruction| instruction.as_value_ref()) {
        let opcode = opcode(instruction);
        if !matches!(opcode, Some(LLVMOpcode::LLVMStore | LLVMOpcode::LLVMBitCast)) {
            continue;
        }
        let value = unsafe { LLVMGetOperand(instruction, 0) };
        if let Some(ty) = integer_type(value).filter(|_| !choices(value).is_empty() && may_be_integer(value)) {
            unsafe { LLVMSetOperand(instruction, 0, twins.of(value, ty)) };
        }
    }
}

fn opcode(value: LLVMValueRef) -> Option<LLVMOpcode> {
    unsafe { (!LLVMIsAInstruction(value).is_null()).then(|| LLVMGetInstructionOpcode(value)) }
}

/// The integer type as wide as a `float` or a `double`.
fn integer_type(value: LLVMValueRef) -> Option<LLVMTypeRef> {
    unsafe {
        let ty = LLVMTypeOf(value);
        match LLVMGetTypeKind(ty) {
            LLVMTypeKind::LLVMFloatTypeKind => Some(LLVMInt32TypeInContext(LLVMGetTypeContext(ty))),
            LLVMTypeKind::LLVMDoubleTypeKind => Some(LLVMInt64TypeInContext(LLVMGetTypeContext(ty))),
            _ => None,
        }
    }
}

/// The values that a `phi` or a `select` chooses among.
fn choices(value: LLVMValueRef) -> Vec<LLVMValueRef> {
    let first = match opcode(value) {
        Some(LLVMOpcode::LLVMPHI) => 0,
        Some(LLVMOpcode::LLVMSelect) => 1,
        _ => return Vec::new(),
    };
    unsafe { (first..LLVMGetNumOperands(value) as u32).map(|index| LLVMGetOperand(value, index)).collect() }
}

fn has_one_use(value: LLVMValueRef) -> bool {
    unsafe { !LLVMGetFirstUse(value).is_null() && LLVMGetNextUse(LLVMGetFirstUse(value)).is_null() }
}

fn is_plain_load(value: LLVMValueRef) -> bool {
    opcode(value) == Some(LLVMOpcode::LLVMLoad)
        && unsafe {
            LLVMGetVolatile(value) == 0 && LLVMGetOrdering(value) == LLVMAtomicOrdering::LLVMAtomicOrderingNotAtomic
        }
}

/// Whether a value may come from an integer: by a cast of its bits, as a constant NaN, or from a load that is only
/// copied, which is what a load of an integer and such a cast are folded to.
fn may_be_integer(value: LLVMValueRef) -> bool {
    let is_nan =
        |value| unsafe { !LLVMIsAConstantFP(value).is_null() && LLVMConstRealGetDouble(value, &mut 0).is_nan() };
    let (mut seen, mut waiting) = (FxHashSet::default(), vec![(value, true)]);
    let mut found = false;
    while let Some((value, is_copied)) = waiting.pop() {
        // These end their blocks, which leaves no place for a cast of their results.
        if matches!(opcode(value), Some(LLVMOpcode::LLVMInvoke | LLVMOpcode::LLVMCallBr)) {
            return false;
        }
        let is_copied = is_copied && (choices(value).is_empty() || has_one_use(value));
        found |= opcode(value) == Some(LLVMOpcode::LLVMBitCast) || is_nan(value) || is_copied && is_plain_load(value);
        if seen.insert(value) {
            waiting.extend(choices(value).into_iter().map(|choice| (choice, is_copied)));
        }
    }
    found
}

struct Twins {
    builder: LLVMBuilderRef,
    made: FxHashMap<LLVMValueRef, LLVMValueRef>,
}

impl Twins {
    /// The bits of a `phi` or a `select`, chosen as integers.
    fn of(&mut self, value: LLVMValueRef, ty: LLVMTypeRef) -> LLVMValueRef {
        if let Some(&twin) = self.made.get(&value) {
            return twin;
        }
        let choices = choices(value);
        unsafe {
            if opcode(value) == Some(LLVMOpcode::LLVMSelect) {
                let [then, otherwise] = [0, 1].map(|index| self.bits(choices[index], ty, value));
                LLVMPositionBuilderBefore(self.builder, value);
                let twin = LLVMBuildSelect(self.builder, LLVMGetOperand(value, 0), then, otherwise, c"".as_ptr());
                self.made.insert(value, twin);
                return twin;
            }
            LLVMPositionBuilderBefore(self.builder, value);
            let twin = LLVMBuildPhi(self.builder, ty, c"".as_ptr());
            self.made.insert(value, twin);
            // A block that is listed twice must bring the same value both times.
            let mut from_block = FxHashMap::default();
            for (index, choice) in (0..).zip(choices) {
                let mut block = LLVMGetIncomingBlock(value, index);
                let end = LLVMGetBasicBlockTerminator(block);
                let mut bits = *from_block.entry(block).or_insert_with(|| self.bits(choice, ty, end));
                LLVMAddIncoming(twin, &mut bits, &mut block, 1);
            }
            twin
        }
    }

    /// The bits of any value, ready by the time of the instruction `place`.
    fn bits(&mut self, value: LLVMValueRef, ty: LLVMTypeRef, place: LLVMValueRef) -> LLVMValueRef {
        if !choices(value).is_empty() && may_be_integer(value) {
            return self.of(value, ty);
        }
        unsafe {
            if is_plain_load(value) {
                LLVMPositionBuilderBefore(self.builder, value);
                let load = LLVMBuildLoad2(self.builder, ty, LLVMGetOperand(value, 0), c"".as_ptr());
                LLVMSetAlignment(load, LLVMGetAlignment(value));
                return load;
            }
            let source = if opcode(value) == Some(LLVMOpcode::LLVMBitCast) { LLVMGetOperand(value, 0) } else { value };
            LLVMPositionBuilderBefore(self.builder, place);
            LLVMBuildBitCast(self.builder, source, ty, c"".as_ptr())
        }
    }
}
