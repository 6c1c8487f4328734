//! Turns `if (x == 1) … else if (x == 2) …` into a `switch`, which `simplifycfg` does for other functions.
//!
//! Every `unsafe` block here is given live values of the kind that the call asks for.

use inkwell::IntPredicate;
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::{LLVMBasicBlockRef, LLVMValueRef};
use inkwell::values::{AsValueRef, FunctionValue};
use rustc_hash::FxHashSet;

use super::walk::{instructions, is_phi, users};

const FEWEST_CASES: usize = 8;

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

pub fn make_switches(function: FunctionValue) {
    let builder = function.get_type().get_context().create_builder();
    let builder = builder.as_mut_ptr();
    let mut next = unsafe { LLVMGetFirstBasicBlock(function.as_value_ref()) };
    while !next.is_null() {
        let block = next;
        let chain = chain_from(block);
        if let [first, .., last] = chain[..]
            && chain.len() >= FEWEST_CASES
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
