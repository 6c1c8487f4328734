//! The metadata of a loop. It needs distinct nodes, which the C API can get only by reading them as text.

use std::fmt::Write;

use inkwell::context::Context;
use inkwell::llvm_sys::core::LLVMContextSetDiscardValueNames;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::values::MetadataValue;

use super::raw;
use crate::ir::Loop;

#[derive(Clone, Copy)]
pub struct LoopNodes<'c> {
    /// For the jumps back to its header.
    pub identity: MetadataValue<'c>,
    /// For the accesses that are independent from one iteration to the next.
    pub access_group: MetadataValue<'c>,
}

impl<'c> LoopNodes<'c> {
    pub fn of(context: &'c Context, hinted: &Loop) -> LoopNodes<'c> {
        let mut fields = String::from("!0");
        for (name, operand) in &hinted.properties {
            let operand = operand.map(|(ty, value)| format!(", i{} {value}", ty.bits())).unwrap_or_default();
            _ = write!(fields, r#", !{{!"llvm.loop.{name}"{operand}}}"#);
        }
        if hinted.is_independent {
            fields += r#", !{!"llvm.loop.parallel_accesses", !1}"#;
        }
        let text = format!("!nodes = !{{!0, !1}}\n!0 = distinct !{{{fields}}}\n!1 = distinct !{{}}\n");

        // SAFETY: the context is live. The reader refuses one that discards names.
        unsafe { LLVMContextSetDiscardValueNames(context.raw(), 0) };
        let module = context.create_module_from_ir(MemoryBuffer::create_from_memory_range_copy(text.as_bytes(), ""));
        raw::discard_value_names(context);

        // The nodes belong to the context, and so outlive the module.
        let nodes = module.expect("LLVM reads a loop's metadata").get_global_metadata("nodes");
        LoopNodes { identity: nodes[0], access_group: nodes[1] }
    }
}
