//! A giant function's choices among many constants.
//!
//! Every `unsafe` block here is given live values of the kind that the call asks for.

use inkwell::IntPredicate;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::{LLVMBasicBlockRef, LLVMValueRef};
use inkwell::values::{AsValueRef, FunctionValue};
use rustc_hash::FxHashSet;

use super::lowered;
use crate::backend::llvm::walk::{instructions, is_phi, users};

const FEWEST_CASES: usize = 8;
const MOST_SEARCHED_CASES: u32 = 5_000;

/// A block that ends in `if (value == constant)`.
#[derive(Clone, Copy)]
struct Test {
    block: LLVMBasicBlockRef,
    comparison: LLVMValueRef,
    value: LLVMValueRef,
    constant: LLVMValueRef,
    then: LLVMBasicBlockRef,
    otherwise: LLVMBasicBlockRef,
}

/// Turns `if (x == 1) … else if (x == 2) …` into a `switch`, which `simplifycfg` does for other functions.
pub fn join_chains(function: FunctionValue) {
    let builder = function.get_type().get_context().create_builder();
    let builder = builder.as_mut_ptr();
    let mut next = unsafe { LLVMGetFirstBasicBlock(function.as_value_ref()) };
    while !next.is_null() {
        let block = next;
        let chain = chain_from(block);
        if let [first, .., last] = chain[..]
            && chain.len() >= lowered(FEWEST_CASES)
        {
            unsafe {
                let branch = LLVMGetBasicBlockTerminator(block);
                LLVMPositionBuilderBefore(builder, branch);
                let switch = LLVMBuildSwitch(builder, first.value, last.block, chain.len() as u32);
                LLVMInstructionEraseFromParent(branch);
                if users(first.comparison).next().is_none() {
                    LLVMInstructionEraseFromParent(first.comparison);
                }
                // The last test stays, as the default, so that no `phi` after the chain gains a predecessor.
                for (index, test) in chain[..chain.len() - 1].iter().enumerate() {
                    LLVMAddCase(switch, test.constant, test.then);
                    if index > 0 {
                        LLVMDeleteBasicBlock(test.block);
                    }
                }
            }
        }
        next = unsafe { LLVMGetNextBasicBlock(block) };
    }
}

/// The tests of one value against different constants, each of which is all that the one before does when it fails.
fn chain_from(block: LLVMBasicBlockRef) -> Vec<Test> {
    let mut constants = FxHashSet::default();
    let following = |before: &Test| {
        test_ending(before.otherwise).filter(|test| {
            test.value == before.value
                && instructions(test.block)
                    .take(3)
                    .eq([test.comparison, unsafe { LLVMGetBasicBlockTerminator(test.block) }])
                && users(test.comparison).nth(1).is_none()
                && users(unsafe { LLVMBasicBlockAsValue(test.block) }).nth(1).is_none()
        })
    };
    std::iter::successors(test_ending(block), following).take_while(|test| constants.insert(test.constant)).collect()
}

fn test_ending(block: LLVMBasicBlockRef) -> Option<Test> {
    unsafe {
        let branch = LLVMIsABranchInst(LLVMGetBasicBlockTerminator(block));
        if branch.is_null() || LLVMIsConditional(branch) == 0 {
            return None;
        }
        let comparison = LLVMIsAICmpInst(LLVMGetCondition(branch));
        if comparison.is_null() || LLVMGetICmpPredicate(comparison) != IntPredicate::EQ.into() {
            return None;
        }
        let [value, constant] = [0, 1].map(|index| LLVMGetOperand(comparison, index));
        let [then, otherwise] = [0, 1].map(|index| LLVMGetSuccessor(branch, index));
        let is_simple = !LLVMIsAConstantInt(constant).is_null() && !is_phi(LLVMGetFirstInstruction(then));
        is_simple.then_some(Test { block, comparison, value, constant, then, otherwise })
    }
}

/// If a `switch` is too sparse for one jump table, LLVM tries each range of its cases for a smaller one. A function with
/// too many such cases makes do with binary search.
pub fn spare_sparse_search(function: FunctionValue) {
    // The cases must fill this many in a hundred of a table's entries.
    let small = function.get_enum_attribute(AttributeLoc::Function, Attribute::get_named_enum_kind_id("optsize"));
    let density = if small.is_some() { 40 } else { 10 };
    let is_costly = |jump: LLVMValueRef| unsafe {
        let count = LLVMGetNumSuccessors(jump);
        if count <= MOST_SEARCHED_CASES || LLVMIsASwitchInst(jump).is_null() {
            return false;
        }
        let values = (1..count).map(|index| LLVMConstIntGetSExtValue(LLVMGetSwitchCaseValue(jump, index)));
        let (least, most) =
            values.fold((i64::MAX, i64::MIN), |(least, most), value| (least.min(value), most.max(value)));
        most.abs_diff(least) > u64::from(count) * 100 / density
    };
    let mut blocks = function.get_basic_block_iter();
    if blocks.any(|block| is_costly(unsafe { LLVMGetBasicBlockTerminator(block.as_mut_ptr()) })) {
        let attribute = function.get_type().get_context().create_string_attribute("no-jump-tables", "true");
        function.add_attribute(AttributeLoc::Function, attribute);
    }
}
