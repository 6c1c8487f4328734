//! Sends through the stack the values that travel far within a giant function.
//!
//! Register allocation takes time that grows with the square of one value's uses, and with the number of values times
//! the blocks that they live through. Here each value keeps its register near its definition, and a distant block
//! that needs it loads it anew.
//!
//! Every `unsafe` block here is given live values of the kind that the call asks for.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::llvm_sys::LLVMTypeKind;
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::{LLVMBasicBlockRef, LLVMBuilderRef, LLVMValueRef};
use inkwell::values::{AsValueRef, FunctionValue};
use rustc_hash::FxHashMap;

use super::lowered;
use crate::backend::llvm::walk::{instructions, is_phi, is_variable, next_instruction};

/// A `phi` with this many operands goes through the stack.
const WIDEST_JOIN: usize = 500;
/// So does a use that is more instructions than this away from its definition.
const REACH: usize = 1_000;

pub fn keep_in_memory(function: FunctionValue) {
    let builder = function.get_type().get_context().create_builder();
    let blocks: Vec<_> = function.get_basic_block_iter().map(|block| block.as_mut_ptr()).collect();
    let frame = Frame { builder: builder.as_mut_ptr(), entry: blocks[0] };
    for &block in &blocks {
        let is_wide = |&phi: &LLVMValueRef| unsafe { LLVMCountIncoming(phi) } as usize >= lowered(WIDEST_JOIN);
        let phis: Vec<_> = instructions(block).take_while(|&it| is_phi(it)).filter(is_wide).collect();
        phis.into_iter().for_each(|phi| frame.replace_phi(phi, block));
    }
    let parameters = function.get_param_iter().zip(0..).filter(|&(_, index)| !is_callers_memory(function, index));
    frame.reload_distant_uses(parameters.map(|(parameter, _)| parameter.as_value_ref()), &blocks);
}

/// The address of a result or an argument that is passed in memory. The code generator makes a tail call only if it
/// sees that very parameter passed on.
fn is_callers_memory(function: FunctionValue, index: u32) -> bool {
    let has = |name| function.get_enum_attribute(AttributeLoc::Param(index), Attribute::get_named_enum_kind_id(name));
    has("sret").is_some() || has("byval").is_some()
}

struct Frame {
    builder: LLVMBuilderRef,
    entry: LLVMBasicBlockRef,
}

impl Frame {
    fn slot_for(&self, value: LLVMValueRef) -> LLVMValueRef {
        unsafe {
            LLVMPositionBuilderBefore(self.builder, LLVMGetFirstInstruction(self.entry));
            LLVMBuildAlloca(self.builder, LLVMTypeOf(value), c"".as_ptr())
        }
    }

    fn store_before(&self, next: LLVMValueRef, value: LLVMValueRef, slot: LLVMValueRef) {
        unsafe {
            LLVMPositionBuilderBefore(self.builder, next);
            LLVMBuildStore(self.builder, value, slot);
        }
    }

    fn load_before(&self, next: LLVMValueRef, slot: LLVMValueRef) -> LLVMValueRef {
        unsafe {
            LLVMPositionBuilderBefore(self.builder, next);
            LLVMBuildLoad2(self.builder, LLVMGetAllocatedType(slot), slot, c"".as_ptr())
        }
    }

    fn replace_phi(&self, phi: LLVMValueRef, block: LLVMBasicBlockRef) {
        let incoming = (0..unsafe { LLVMCountIncoming(phi) }).map(|index| unsafe {
            (LLVMGetIncomingValue(phi, index), LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(phi, index)))
        });
        if !is_storable(phi) || incoming.clone().any(|(value, jump)| value == jump) {
            return;
        }
        let slot = self.slot_for(phi);
        incoming.for_each(|(value, jump)| self.store_before(jump, value, slot));
        unsafe {
            LLVMReplaceAllUsesWith(phi, self.load_before(first_ordinary(block), slot));
            LLVMInstructionEraseFromParent(phi);
        }
    }

    fn reload_distant_uses(&self, parameters: impl Iterator<Item = LLVMValueRef>, blocks: &[LLVMBasicBlockRef]) {
        let all: Vec<_> = blocks.iter().flat_map(|&block| instructions(block)).collect();
        let mut positions: FxHashMap<_, usize> = all.iter().copied().zip(0..).collect();
        // The variables give no code, however many there are.
        let start = instructions(self.entry).take_while(|&it| is_variable(it)).count();
        positions.extend(parameters.map(|parameter| (parameter, start)));
        let (mut slots, mut reloaded) = (FxHashMap::default(), FxHashMap::default());
        for &user in &all {
            for index in 0..unsafe { LLVMGetNumOperands(user) } as u32 {
                let value = unsafe { LLVMGetOperand(user, index) };
                let Some(defined_at) = positions.get(&value) else { continue };
                let needed_by = match is_phi(user) {
                    true => unsafe { LLVMGetBasicBlockTerminator(LLVMGetIncomingBlock(user, index)) },
                    false => user,
                };
                let block = unsafe { LLVMGetInstructionParent(needed_by) };
                if defined_at.abs_diff(positions[&needed_by]) <= lowered(REACH) || self.home_of(value) == block {
                    continue;
                }
                let Some(slot) = *slots.entry(value).or_insert_with(|| self.save(value, all[start])) else { continue };
                // A `phi` is met apart from the other users in its operand's block, so it cannot share their load.
                let load =
                    *reloaded.entry((value, block, is_phi(user))).or_insert_with(|| self.load_before(needed_by, slot));
                unsafe { LLVMSetOperand(user, index, load) };
            }
        }
    }

    fn home_of(&self, value: LLVMValueRef) -> LLVMBasicBlockRef {
        unsafe { if LLVMIsAArgument(value).is_null() { LLVMGetInstructionParent(value) } else { self.entry } }
    }

    /// Stores a value as soon as it is defined, and gives its slot. Parameters are stored before `start`.
    fn save(&self, value: LLVMValueRef, start: LLVMValueRef) -> Option<LLVMValueRef> {
        let next = match value {
            _ if !is_storable(value) || is_variable(value) => return None,
            _ if is_phi(value) => first_ordinary(self.home_of(value)),
            _ if unsafe { LLVMIsAArgument(value) }.is_null() => next_instruction(value)?,
            _ => start,
        };
        let slot = self.slot_for(value);
        self.store_before(next, value, slot);
        Some(slot)
    }
}

/// The first instruction that another may be put before.
fn first_ordinary(block: LLVMBasicBlockRef) -> LLVMValueRef {
    let is_ordinary = |&it: &LLVMValueRef| !is_phi(it) && unsafe { LLVMIsALandingPadInst(it) }.is_null();
    instructions(block).find(is_ordinary).expect("a block has a terminator")
}

fn is_storable(value: LLVMValueRef) -> bool {
    let ty = unsafe { LLVMTypeOf(value) };
    unsafe { LLVMTypeIsSized(ty) != 0 && LLVMGetTypeKind(ty) != LLVMTypeKind::LLVMX86_AMXTypeKind }
}
