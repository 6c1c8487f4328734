//! Ways through LLVM's instructions. Each function here must be given a live value of the kind that it names.

use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::{LLVMBasicBlockRef, LLVMValueRef};

pub fn instructions(block: LLVMBasicBlockRef) -> impl Iterator<Item = LLVMValueRef> {
    std::iter::successors(Some(unsafe { LLVMGetFirstInstruction(block) }), |&it| next_instruction(it))
}

pub fn next_instruction(instruction: LLVMValueRef) -> Option<LLVMValueRef> {
    Some(unsafe { LLVMGetNextInstruction(instruction) }).filter(|next| !next.is_null())
}

pub fn is_phi(value: LLVMValueRef) -> bool {
    !unsafe { LLVMIsAPHINode(value) }.is_null()
}

pub fn is_variable(value: LLVMValueRef) -> bool {
    !unsafe { LLVMIsAAllocaInst(value) }.is_null()
}

/// One for each use.
pub fn users(value: LLVMValueRef) -> impl Iterator<Item = LLVMValueRef> {
    let first = Some(unsafe { LLVMGetFirstUse(value) }).filter(|first| !first.is_null());
    let uses = std::iter::successors(first, |&it| Some(unsafe { LLVMGetNextUse(it) }).filter(|next| !next.is_null()));
    uses.map(|it| unsafe { LLVMGetUser(it) })
}
