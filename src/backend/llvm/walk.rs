//! Ways through LLVM's instructions. Each function here must be given a live value of the kind that it names.

use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::{LLVMBasicBlockRef, LLVMValueRef};

pub fn non_null<T>(pointer: *mut T) -> Option<*mut T> {
    (!pointer.is_null()).then_some(pointer)
}

pub fn instructions(block: LLVMBasicBlockRef) -> impl Iterator<Item = LLVMValueRef> {
    std::iter::successors(Some(unsafe { LLVMGetFirstInstruction(block) }), |&it| next_instruction(it))
}

pub fn next_instruction(instruction: LLVMValueRef) -> Option<LLVMValueRef> {
    non_null(unsafe { LLVMGetNextInstruction(instruction) })
}

pub fn is_phi(value: LLVMValueRef) -> bool {
    !unsafe { LLVMIsAPHINode(value) }.is_null()
}

pub fn is_variable(value: LLVMValueRef) -> bool {
    !unsafe { LLVMIsAAllocaInst(value) }.is_null()
}

/// One for each use.
pub fn users(value: LLVMValueRef) -> impl Iterator<Item = LLVMValueRef> {
    let first = non_null(unsafe { LLVMGetFirstUse(value) });
    let uses = std::iter::successors(first, |&it| non_null(unsafe { LLVMGetNextUse(it) }));
    uses.map(|it| unsafe { LLVMGetUser(it) })
}
