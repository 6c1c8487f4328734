//! Changes the direct calls of a function, as LLVM's passes do when they can see its body.
//!
//! Each `unsafe` block here rests on the same fact: inkwell's handles are live, and so are the users of a live value.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::llvm_sys::LLVMAttributeFunctionIndex;
use inkwell::llvm_sys::LLVMTailCallKind::LLVMTailCallKindMustTail;
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::LLVMValueRef;
use inkwell::values::{AsValueRef, BasicValueEnum, FunctionValue};

use super::walk::users;

/// With one of these, an argument that is poison would make the call undefined.
const DEMANDS: [&str; 3] = ["noundef", "dereferenceable", "dereferenceable_or_null"];

fn direct_calls(function: FunctionValue) -> Vec<LLVMValueRef> {
    let function = function.as_value_ref();
    let is_direct_call = |&user: &LLVMValueRef| unsafe {
        (!LLVMIsACallInst(user).is_null() || !LLVMIsAInvokeInst(user).is_null())
            && LLVMGetCalledValue(user) == function
            && LLVMGetCalledFunctionType(user) == LLVMGlobalGetValueType(function)
    };
    users(function).filter(is_direct_call).collect()
}

pub fn replace_results(function: FunctionValue, result: BasicValueEnum) {
    for call in direct_calls(function) {
        unsafe {
            let must_be_returned =
                !LLVMIsACallInst(call).is_null() && LLVMGetTailCallKind(call) == LLVMTailCallKindMustTail;
            if !must_be_returned && LLVMTypeOf(call) == LLVMTypeOf(result.as_value_ref()) {
                LLVMReplaceAllUsesWith(call, result.as_value_ref());
            }
        }
    }
}

/// Makes a function attribute one of each direct call instead.
pub fn move_to_calls(function: FunctionValue, attribute: Attribute) {
    function.remove_enum_attribute(AttributeLoc::Function, attribute.get_enum_kind_id());
    for call in direct_calls(function) {
        unsafe { LLVMAddCallSiteAttribute(call, LLVMAttributeFunctionIndex, attribute.as_mut_ptr()) }
    }
}

pub fn replace_parameter(parameter: BasicValueEnum, value: BasicValueEnum) {
    unsafe { LLVMReplaceAllUsesWith(parameter.as_value_ref(), value.as_value_ref()) }
}

/// Makes every call pass poison for a parameter that the function does not read.
pub fn drop_argument(function: FunctionValue, index: u32) {
    let demands = DEMANDS.map(Attribute::get_named_enum_kind_id);
    demands.into_iter().for_each(|demand| function.remove_enum_attribute(AttributeLoc::Param(index), demand));
    for call in direct_calls(function) {
        unsafe {
            LLVMSetOperand(call, index, LLVMGetPoison(LLVMTypeOf(LLVMGetOperand(call, index))));
            demands.into_iter().for_each(|demand| LLVMRemoveCallSiteEnumAttribute(call, index + 1, demand));
        }
    }
}
