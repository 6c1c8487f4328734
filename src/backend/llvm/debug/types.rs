//! The metadata of types. Its `unsafe` blocks rest on the same facts as those of the parent module.

use std::ptr::null_mut;

use inkwell::llvm_sys::core::{LLVMMetadataAsValue, LLVMReplaceMDNodeOperandWith};
use inkwell::llvm_sys::debuginfo::*;

use super::{Describer, Node, shim};
use crate::ir::{Count, DebugType, DebugTypeId, Encoding, Member};
use crate::source::with_stack;

/// The position of a type's scope among its node's operands.
const SCOPE_OPERAND: u32 = 1;

impl Describer<'_> {
    pub(super) fn ty(&mut self, id: Option<DebugTypeId>) -> Node {
        let Some(id) = id else { return null_mut() };
        self.types.get(&id).copied().unwrap_or_else(|| {
            let node = with_stack(|| self.build_type(id));
            *self.types.entry(id).or_insert(node)
        })
    }

    fn build_type(&mut self, id: DebugTypeId) -> Node {
        let Describer { builder, info, .. } = *self;
        let function = self.type_scopes.get(&id).copied();
        let scope = function.unwrap_or(self.unit);
        match &info.types[id] {
            DebugType::Basic { name, size, encoding } => unsafe {
                LLVMDIBuilderCreateBasicType(builder, name.as_ptr().cast(), name.len(), size * 8, *encoding as u32, 0)
            },
            DebugType::Pointer { pointee, size } => unsafe {
                shim::kilncc_pointer_type(builder, self.ty(*pointee), size * 8)
            },
            DebugType::Qualified(qualifier, inner) => unsafe {
                LLVMDIBuilderCreateQualifiedType(builder, *qualifier as u32, self.ty(*inner))
            },
            DebugType::Typedef(named) => {
                let (name, len, file, line, ty) = self.parts(named);
                unsafe { LLVMDIBuilderCreateTypedef(builder, ty, name, len, file, line, scope, 0) }
            }
            DebugType::Array { element, counts, size, is_vector } => {
                let mut ranges: Vec<_> = counts.iter().map(|&count| self.range(count)).collect();
                let create = if *is_vector { LLVMDIBuilderCreateVectorType } else { LLVMDIBuilderCreateArrayType };
                unsafe { create(builder, size * 8, 0, self.ty(*element), ranges.as_mut_ptr(), ranges.len() as u32) }
            }
            DebugType::Function { types, prototyped: true } => self.function_type(types, true),
            DebugType::Function { types, prototyped: false } => self.function_type(&[types[0], None], false),
            DebugType::Record { named, is_union, size, members } => {
                let (name, len, file, line, _) = self.parts(named);
                let record = unsafe {
                    shim::kilncc_record_type(builder, *is_union, name, len, file, line, size * 8, members.is_some())
                };
                if let Some(function) = function {
                    unsafe {
                        LLVMReplaceMDNodeOperandWith(LLVMMetadataAsValue(self.context, record), SCOPE_OPERAND, function)
                    };
                }
                self.types.insert(id, record);
                let members: Vec<_> = members.iter().flatten().map(|member| self.member(record, member)).collect();
                unsafe { shim::kilncc_set_members(builder, record, members.as_ptr(), members.len()) };
                record
            }
            DebugType::Enum { named, size, signed, values } => {
                let enumerator = |(name, value): &(String, i128)| unsafe {
                    LLVMDIBuilderCreateEnumerator(
                        builder,
                        name.as_ptr().cast(),
                        name.len(),
                        *value as i64,
                        (!signed).into(),
                    )
                };
                let (mut values, (name, len, file, line, ty)) =
                    (values.iter().map(enumerator).collect::<Vec<_>>(), self.parts(named));
                unsafe {
                    LLVMDIBuilderCreateEnumerationType(
                        builder,
                        scope,
                        name,
                        len,
                        file,
                        line,
                        size * 8,
                        0,
                        values.as_mut_ptr(),
                        values.len() as u32,
                        ty,
                    )
                }
            }
        }
    }

    /// The result, then the parameters.
    pub(super) fn function_type(&mut self, types: &[Option<DebugTypeId>], is_prototyped: bool) -> Node {
        let mut types: Vec<_> = types.iter().map(|&ty| self.ty(ty)).collect();
        let flags = if is_prototyped { LLVMDIFlagPrototyped } else { 0 };
        unsafe {
            LLVMDIBuilderCreateSubroutineType(self.builder, null_mut(), types.as_mut_ptr(), types.len() as u32, flags)
        }
    }

    /// All that LLVM needs of a type to follow a variable through its passes: the size, and how to widen it.
    pub(super) fn outline_of(&mut self, ty: Option<DebugTypeId>) -> Node {
        /// LLVM neither widens such a value, nor takes its constants for negative.
        const OPAQUE: Encoding = Encoding::Boolean;
        let (size, encoding) = match self.info.underlying(ty) {
            Some(DebugType::Basic { size, encoding, .. }) => (*size, *encoding),
            Some(DebugType::Enum { size, signed, .. }) => {
                (*size, if *signed { Encoding::Signed } else { Encoding::Unsigned })
            }
            Some(DebugType::Pointer { size, .. } | DebugType::Array { size, .. } | DebugType::Record { size, .. }) => {
                (*size, OPAQUE)
            }
            _ => (0, OPAQUE),
        };
        unsafe { LLVMDIBuilderCreateBasicType(self.builder, c"".as_ptr(), 0, size * 8, encoding as u32, 0) }
    }

    fn range(&self, count: Count) -> Node {
        match count {
            Count::Known(count) => unsafe { LLVMDIBuilderGetOrCreateSubrange(self.builder, 0, count as i64) },
            Count::Variable(index) if let Some(&variable) = self.variables.get(index as usize) => unsafe {
                shim::kilncc_variable_range(self.builder, variable)
            },
            _ => unsafe { LLVMDIBuilderGetOrCreateSubrange(self.builder, 0, -1) },
        }
    }

    fn member(&mut self, record: Node, member: &Member) -> Node {
        let (builder, (name, len, file, line, ty)) = (self.builder, self.parts(&member.named));
        match member.unit {
            Some(unit) => unsafe {
                LLVMDIBuilderCreateBitFieldMemberType(
                    builder,
                    record,
                    name,
                    len,
                    file,
                    line,
                    member.bits,
                    member.bit_offset,
                    unit * 8,
                    0,
                    ty,
                )
            },
            None => unsafe {
                LLVMDIBuilderCreateMemberType(
                    builder,
                    record,
                    name,
                    len,
                    file,
                    line,
                    member.bits,
                    0,
                    member.bit_offset,
                    0,
                    ty,
                )
            },
        }
    }
}
