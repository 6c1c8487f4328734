//! Bounds the work of finding places for a giant function's variables.
//!
//! For each variable that is assigned in several blocks, LLVM may walk all the blocks after them. When there are too
//! many of both, the least used variables stay in memory.
//!
//! Every `unsafe` block here is given live values of the kind that the call asks for.

use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::LLVMValueRef;
use inkwell::values::FunctionValue;

use super::walk::{instructions, is_variable, users};
use crate::ir::Local;

unsafe extern "C" {
    fn kilncc_drop_lifetime(variable: LLVMValueRef, most_bytes: u64);
}

/// Variables times blocks. It takes about half a second.
const MOST_VISITS: usize = 10_000_000;

/// How many variables LLVM may follow through all the blocks, whether to promote them or to tell a debugger of them.
pub fn most_followed(function: FunctionValue) -> usize {
    MOST_VISITS / function.count_basic_blocks() as usize
}

pub fn limit_promotion(function: FunctionValue) {
    let entry = function.get_first_basic_block().expect("a giant has a body").as_mut_ptr();
    let mut costly: Vec<_> = instructions(entry)
        .filter(|&it| is_variable(it))
        .filter_map(|variable| Some((users(variable).count(), store_in_second_block(variable)?)))
        .collect();
    costly.sort_by_key(|&(uses, _)| std::cmp::Reverse(uses));
    for &(_, store) in costly.iter().skip(most_followed(function)) {
        unsafe { LLVMSetVolatile(store, 1) };
    }
}

/// To let variables share the stack, LLVM looks at every one of them in every block, if any has a lifetime. That step is
/// about ten times cheaper than a visit.
pub fn limit_sharing(function: FunctionValue) {
    let entry = function.get_first_basic_block().expect("a giant has a body").as_mut_ptr();
    let variables: Vec<_> = instructions(entry).filter(|&it| is_variable(it)).collect();
    if variables.len() > 10 * most_followed(function) {
        variables.into_iter().for_each(|variable| unsafe { kilncc_drop_lifetime(variable, Local::LARGEST_UNSHARED) });
    }
}

fn store_in_second_block(variable: LLVMValueRef) -> Option<LLVMValueRef> {
    let assigns =
        |&user: &LLVMValueRef| unsafe { !LLVMIsAStoreInst(user).is_null() && LLVMGetOperand(user, 1) == variable };
    let mut stores = users(variable).filter(assigns);
    let first_block = unsafe { LLVMGetInstructionParent(stores.next()?) };
    stores.find(|&store| unsafe { LLVMGetInstructionParent(store) } != first_block)
}
