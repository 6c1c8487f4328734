//! The metadata of variables with static storage. Its `unsafe` blocks rest on the same facts as those of the parent
//! module.

use std::ptr::null_mut;

use inkwell::llvm_sys::core::LLVMGlobalSetMetadata;
use inkwell::llvm_sys::debuginfo::*;
use inkwell::values::{AsValueRef, GlobalValue};

use super::{Describer, Node, Parts};
use crate::ir::{DebugConstant, GlobalId};

/// The number of the `!dbg` kind of metadata.
const DEBUG_KIND: u32 = 0;

impl Describer<'_> {
    pub fn global(&mut self, id: GlobalId, value: GlobalValue) {
        let Some((named, function)) = self.info.globals.get(&id) else { return };
        let global = &self.source.globals[id];
        let function = function.filter(|_| !self.is_outline);
        let scope = function.and_then(|function| self.functions.get(&function).copied()).unwrap_or(self.unit);
        let parts = if self.is_outline { self.outline(&global.name, 0, named.ty) } else { self.parts(named) };
        let node = self.static_variable(parts, scope, global.is_local(), None);
        unsafe { LLVMGlobalSetMetadata(value.as_value_ref(), DEBUG_KIND, node) };
    }

    /// LLVM has no form for a value of more than 64 bits.
    pub(super) fn constant(&mut self, constant: &DebugConstant, scope: Node) {
        if constant.is_stored(self.source) {
            return;
        }
        let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        let bytes = constant.value.as_ref().filter(|bytes| bytes.len() <= size_of::<u64>());
        let value = bytes.map(|bytes| match self.is_big_endian {
            true => bytes.iter().fold(0, append),
            false => bytes.iter().rev().fold(0, append),
        });
        let parts = self.parts(&constant.named);
        self.static_variable(parts, scope, true, value);
    }

    fn static_variable(&self, parts: Parts, scope: Node, is_local: bool, value: Option<u64>) -> Node {
        let (name, len, file, line, ty) = parts;
        // LLVM insists on a type, which `-g1` does not give.
        let ty = if ty.is_null() {
            unsafe { LLVMDIBuilderCreateUnspecifiedType(self.builder, c"void".as_ptr(), 4) }
        } else {
            ty
        };
        let expression = match value {
            Some(value) => unsafe { LLVMDIBuilderCreateConstantValueExpression(self.builder, value) },
            None => unsafe { LLVMDIBuilderCreateExpression(self.builder, null_mut(), 0) },
        };
        unsafe {
            LLVMDIBuilderCreateGlobalVariableExpression(
                self.builder,
                scope,
                name,
                len,
                name,
                0,
                file,
                line,
                ty,
                is_local.into(),
                expression,
                null_mut(),
                0,
            )
        }
    }
}
