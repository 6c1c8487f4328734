//! What LLVM needs to describe calls, from which a debugger recovers arguments and the frames of tail calls. Its
//! `unsafe` blocks rest on the same facts as those of the parent module.

use std::ptr::null_mut;

use inkwell::llvm_sys::debuginfo::*;
use inkwell::module::Module;
use inkwell::values::{AsValueRef, FunctionValue};

/// A flag of functions, which the C API has no name for.
pub const ALL_CALLS_DESCRIBED: LLVMDIFlags = 1 << 29;

/// LLVM describes a call only if the callee has metadata. This gives a name to each function that is merely declared.
/// It is for after optimizing, which adds such functions, and drops the metadata of an imported one with its body.
pub fn declare_callees(module: &Module) {
    let is_wanted = |function: &FunctionValue| {
        let is_declared = function.as_global_value().is_declaration() && function.get_intrinsic_id() == 0;
        is_declared && unsafe { LLVMGetSubprogram(function.as_value_ref()) }.is_null()
    };
    let builder = unsafe { LLVMCreateDIBuilder(module.as_mut_ptr()) };
    let ty = unsafe { LLVMDIBuilderCreateSubroutineType(builder, null_mut(), null_mut(), 0, 0) };
    for function in module.get_functions().filter(is_wanted) {
        let symbol = function.get_name().to_bytes();
        let name = symbol.as_ptr().cast();
        let nowhere = null_mut();
        unsafe {
            let declaration = LLVMDIBuilderCreateFunction(
                builder,
                nowhere,
                name,
                symbol.len(),
                name,
                0,
                nowhere,
                0,
                ty,
                0,
                0,
                0,
                0,
                1,
            );
            LLVMSetSubprogram(function.as_value_ref(), declaration);
        }
    }
    unsafe { LLVMDisposeDIBuilder(builder) };
}
