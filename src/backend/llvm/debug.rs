//! Builds LLVM's debug metadata from the IR's descriptions.
//!
//! Each `unsafe` block here rests on the same facts: the builder and every node live as long as the module, and each
//! string is passed with its own length.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::null_mut;

use inkwell::builder::Builder;
use inkwell::llvm_sys::core::{
    LLVMGetInsertBlock, LLVMGetModuleContext, LLVMGlobalSetMetadata, LLVMSetCurrentDebugLocation2,
};
use inkwell::llvm_sys::debuginfo::*;
use inkwell::llvm_sys::prelude::{LLVMContextRef, LLVMDIBuilderRef, LLVMMetadataRef as Node};
use inkwell::module::Module;
use inkwell::values::{AsValueRef, BasicValueEnum, FunctionValue, GlobalValue};
use rustc_hash::FxHashMap;

use super::shim;
use crate::ir::{Count, DebugInfo, DebugType, DebugTypeId, FunctionDebug, GlobalId, Member, Named, SourcePoint};
use crate::source::with_stack;

/// The number of the `!dbg` kind of metadata.
const DEBUG_KIND: u32 = 0;

pub struct Describer<'j> {
    info: &'j DebugInfo,
    context: LLVMContextRef,
    builder: LLVMDIBuilderRef,
    unit: Node,
    is_optimized: bool,
    files: FxHashMap<u32, Node>,
    types: FxHashMap<DebugTypeId, Node>,
    functions: FxHashMap<GlobalId, Node>,
    /// Those of the function being built, the scopes each with its file.
    scopes: Vec<(Node, u32)>,
    variables: Vec<Node>,
}

fn file_node(builder: LLVMDIBuilderRef, path: &Path, directory: &Path) -> Node {
    let (path, directory) = (path.as_os_str().as_bytes(), directory.as_os_str().as_bytes());
    unsafe {
        LLVMDIBuilderCreateFile(builder, path.as_ptr().cast(), path.len(), directory.as_ptr().cast(), directory.len())
    }
}

impl<'j> Describer<'j> {
    pub fn new(module: &Module, info: &'j DebugInfo, source: &Path, is_optimized: bool) -> Describer<'j> {
        let producer = shim::c_string(concat!("kilncc ", env!("CARGO_PKG_VERSION")));
        let (context, builder) =
            unsafe { (LLVMGetModuleContext(module.as_mut_ptr()), LLVMCreateDIBuilder(module.as_mut_ptr())) };
        let file = file_node(builder, source, &info.options.directory);
        let unit = unsafe {
            shim::kilncc_compile_unit(builder, file, producer.as_ptr(), is_optimized, info.options.lines_only)
        };
        let (files, types, functions) = Default::default();
        Describer {
            info,
            context,
            builder,
            unit,
            is_optimized,
            files,
            types,
            functions,
            scopes: Vec::new(),
            variables: Vec::new(),
        }
    }

    /// `has_lists` tells that this unit describes what belongs to no other.
    pub fn finish(mut self, has_lists: bool) {
        for &enumeration in self.info.enumerations.iter().filter(|_| has_lists) {
            self.ty(Some(enumeration));
        }
        unsafe {
            LLVMDIBuilderFinalize(self.builder);
            LLVMDisposeDIBuilder(self.builder);
        }
    }

    fn file(&mut self, point: SourcePoint) -> Node {
        let (builder, info) = (self.builder, self.info);
        *self
            .files
            .entry(point.file)
            .or_insert_with(|| file_node(builder, &info.files[point.file as usize], &info.options.directory))
    }

    /// The name and its length, the file, the line and the type.
    fn parts(&mut self, named: &Named) -> (*const std::ffi::c_char, usize, Node, u32, Node) {
        (named.name.as_ptr().cast(), named.name.len(), self.file(named.point), named.point.line, self.ty(named.ty))
    }

    pub fn global(&mut self, id: GlobalId, value: GlobalValue, is_local: bool) {
        let Some((named, function)) = self.info.globals.get(&id) else { return };
        let scope = function.and_then(|function| self.functions.get(&function).copied()).unwrap_or(self.unit);
        let (name, len, file, line, ty) = self.parts(named);
        unsafe {
            let empty = LLVMDIBuilderCreateExpression(self.builder, null_mut(), 0);
            let node = LLVMDIBuilderCreateGlobalVariableExpression(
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
                empty,
                null_mut(),
                0,
            );
            LLVMGlobalSetMetadata(value.as_value_ref(), DEBUG_KIND, node);
        }
    }

    pub fn begin_function(&mut self, id: GlobalId, value: FunctionValue, debug: &FunctionDebug, is_local: bool) {
        let mut shape = debug.named.ty;
        while let Some(DebugType::Typedef(named)) = shape.map(|ty| &self.info.types[ty]) {
            shape = named.ty;
        }
        let is_prototyped =
            shape.is_some_and(|ty| matches!(self.info.types[ty], DebugType::Function { prototyped: true, .. }));
        let (builder, (name, len, file, line, _), ty) = (self.builder, self.parts(&debug.named), self.ty(shape));
        let (flags, optimized) = (if is_prototyped { LLVMDIFlagPrototyped } else { 0 }, self.is_optimized.into());
        let function = unsafe {
            let ty = if ty.is_null() { LLVMDIBuilderCreateSubroutineType(builder, file, null_mut(), 0, 0) } else { ty };
            LLVMDIBuilderCreateFunction(
                builder,
                file,
                name,
                len,
                name,
                0,
                file,
                line,
                ty,
                is_local.into(),
                1,
                debug.scopes[0].1.line,
                flags,
                optimized,
            )
        };
        unsafe { LLVMSetSubprogram(value.as_value_ref(), function) };
        self.functions.insert(id, function);
        self.scopes = vec![(function, debug.named.point.file)];
        for &(parent, point) in &debug.scopes[1..] {
            let (parent, file) = (self.scopes[parent as usize].0, self.file(point));
            self.scopes.push((
                unsafe { LLVMDIBuilderCreateLexicalBlock(builder, parent, file, point.line, point.column) },
                point.file,
            ));
        }
        self.variables.clear();
        for variable in &debug.variables {
            let (scope, (name, len, file, line, ty)) =
                (self.scopes[variable.scope as usize].0, self.parts(&variable.named));
            let flags = if variable.is_artificial { LLVMDIFlagArtificial } else { 0 };
            self.variables.push(match variable.parameter {
                Some(number) => unsafe {
                    LLVMDIBuilderCreateParameterVariable(
                        builder, scope, name, len, number, file, line, ty, optimized, flags,
                    )
                },
                None => unsafe {
                    LLVMDIBuilderCreateAutoVariable(builder, scope, name, len, file, line, ty, optimized, flags, 0)
                },
            });
        }
    }

    fn location(&mut self, scope: u32, point: SourcePoint) -> Node {
        let (mut scope, file) = self.scopes[scope as usize];
        if point.line != 0 && point.file != file {
            scope = unsafe { LLVMDIBuilderCreateLexicalBlockFile(self.builder, scope, self.file(point), 0) };
        }
        unsafe { LLVMDIBuilderCreateDebugLocation(self.context, point.line, point.column, scope, null_mut()) }
    }

    /// Gives the instructions that follow a place, or none.
    pub fn move_to(&mut self, builder: &Builder, place: Option<(u32, SourcePoint)>) {
        let location = place.map_or(null_mut(), |(scope, point)| self.location(scope, point));
        unsafe { LLVMSetCurrentDebugLocation2(builder.as_mut_ptr(), location) }
    }

    pub fn declare(&mut self, builder: &Builder, debug: &FunctionDebug, index: u32, address: BasicValueEnum) {
        let variable = &debug.variables[index as usize];
        let location = self.location(variable.scope, variable.named.point);
        unsafe {
            let (empty, block) =
                (LLVMDIBuilderCreateExpression(self.builder, null_mut(), 0), LLVMGetInsertBlock(builder.as_mut_ptr()));
            LLVMDIBuilderInsertDeclareRecordAtEnd(
                self.builder,
                address.as_value_ref(),
                self.variables[index as usize],
                empty,
                location,
                block,
            );
        }
    }

    fn ty(&mut self, id: Option<DebugTypeId>) -> Node {
        let Some(id) = id else { return null_mut() };
        self.types.get(&id).copied().unwrap_or_else(|| {
            let node = with_stack(|| self.build_type(id));
            *self.types.entry(id).or_insert(node)
        })
    }

    fn build_type(&mut self, id: DebugTypeId) -> Node {
        let (builder, unit, info) = (self.builder, self.unit, self.info);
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
                unsafe { LLVMDIBuilderCreateTypedef(builder, ty, name, len, file, line, unit, 0) }
            }
            DebugType::Array { element, counts, size, is_vector } => {
                let mut ranges: Vec<_> = counts.iter().map(|&count| self.range(count)).collect();
                let create = if *is_vector { LLVMDIBuilderCreateVectorType } else { LLVMDIBuilderCreateArrayType };
                unsafe { create(builder, size * 8, 0, self.ty(*element), ranges.as_mut_ptr(), ranges.len() as u32) }
            }
            DebugType::Function { types, prototyped } => {
                let mut types: Vec<_> = types.iter().map(|&ty| self.ty(ty)).collect();
                let flags = if *prototyped { LLVMDIFlagPrototyped } else { 0 };
                unsafe {
                    LLVMDIBuilderCreateSubroutineType(
                        builder,
                        null_mut(),
                        types.as_mut_ptr(),
                        types.len() as u32,
                        flags,
                    )
                }
            }
            DebugType::Record { named, is_union, size, members } => {
                let (name, len, file, line, _) = self.parts(named);
                let record = unsafe {
                    shim::kilncc_record_type(builder, *is_union, name, len, file, line, size * 8, members.is_some())
                };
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
                        unit,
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
