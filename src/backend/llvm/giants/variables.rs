//! Bounds the work of finding places for a giant function's variables.
//!
//! For each variable that is assigned in several blocks, LLVM may walk all the blocks after them. When there are too
//! many of both, the least used variables stay in memory.
//!
//! Every `unsafe` block here is given live values of the kind that the call asks for.

use inkwell::llvm_sys::LLVMTypeKind;
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::LLVMValueRef;
use inkwell::values::FunctionValue;
use rustc_hash::FxHashMap;

use crate::backend::llvm::walk::{instructions, is_variable, users};
use crate::ir::Local;

unsafe extern "C" {
    fn kilncc_drop_lifetime(variable: LLVMValueRef, most_bytes: u64);
}

/// Variables times blocks. It takes about half a second.
const MOST_VISITS: usize = 10_000_000;

/// A pointer that is assigned in more blocks than this stays in memory.
const MOST_POINTER_SOURCES: usize = 250;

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

/// To compare a pointer or to schedule an access through it, LLVM follows it back through every `phi` to all that it
/// may have been. For the cursor of a state machine, that is the whole function each time. A load ends the search.
pub fn keep_roving_pointers(function: FunctionValue) {
    let mut sources: FxHashMap<Place, usize> = FxHashMap::default();
    for block in function.get_basic_block_iter() {
        let stores = instructions(block.as_mut_ptr()).filter_map(|it| Some((assigned_pointer(it)?, it)));
        for (place, store) in stores.collect::<FxHashMap<_, _>>() {
            let count = sources.entry(place).or_default();
            *count += 1;
            if *count == MOST_POINTER_SOURCES + 1 {
                unsafe { LLVMSetVolatile(store, 1) };
            }
        }
    }
}

/// A variable, and the constant offset of a member, which may become a variable of its own.
type Place = (LLVMValueRef, i64);

fn assigned_pointer(instruction: LLVMValueRef) -> Option<Place> {
    unsafe {
        let store = Some(LLVMIsAStoreInst(instruction)).filter(|store| !store.is_null())?;
        if LLVMGetTypeKind(LLVMTypeOf(LLVMGetOperand(store, 0))) != LLVMTypeKind::LLVMPointerTypeKind {
            return None;
        }
        let mut address = LLVMGetOperand(store, 1);
        let mut offset = 0_i64;
        while !LLVMIsAGetElementPtrInst(address).is_null() {
            let step = Some(LLVMIsAConstantInt(LLVMGetOperand(address, 1))).filter(|step| !step.is_null())?;
            offset = offset.wrapping_add(LLVMConstIntGetSExtValue(step));
            address = LLVMGetOperand(address, 0);
        }
        is_variable(address).then_some((address, offset))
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
