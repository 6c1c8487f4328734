//! Builds LLVM's debug metadata from the IR's descriptions.
//!
//! For an object that goes to the merge, LLVM gets only an outline: functions and globals are named by their symbols,
//! a local variable or a label has its number in the place of its line, and a type is just a size and a sign. The merge
//! adds the rest, once for all units.
//!
//! Each `unsafe` block here rests on the same facts: the builder and every node live as long as the module, and each
//! string is passed with its own length.

mod calls;
mod macros;
mod statics;
mod types;

use std::ffi::c_char;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::null_mut;

use inkwell::builder::Builder;
use inkwell::llvm_sys::core::{LLVMGetInsertBlock, LLVMGetModuleContext, LLVMSetCurrentDebugLocation2};
use inkwell::llvm_sys::debuginfo::*;
use inkwell::llvm_sys::prelude::{LLVMContextRef, LLVMDIBuilderRef, LLVMMetadataRef as Node};
use inkwell::module::Module;
use inkwell::values::{AsValueRef, BasicValueEnum, FunctionValue};
use rustc_hash::FxHashMap;

pub use calls::declare_callees;

use super::shim;
use crate::backend::{Job, OptLevel};
use crate::ir::{
    self, DebugInfo, DebugLabel, DebugTypeId, DebugVariable, Declaration, FunctionDebug, GlobalId, NameIndex, Named,
    SourcePoint,
};

pub struct Describer<'j> {
    source: &'j ir::Module,
    info: &'j DebugInfo,
    context: LLVMContextRef,
    builder: LLVMDIBuilderRef,
    unit: Node,
    main_file: Node,
    is_optimized: bool,
    is_outline: bool,
    is_big_endian: bool,
    describes_calls: bool,
    files: FxHashMap<u32, Node>,
    types: FxHashMap<DebugTypeId, Node>,
    /// The function that declares a type. LLVM has no place for a type or a `static` in an inner block.
    type_scopes: FxHashMap<DebugTypeId, Node>,
    functions: FxHashMap<GlobalId, Node>,
    /// Those of the function being built, the scopes each with its file.
    scopes: Vec<(Node, u32)>,
    variables: Vec<Node>,
    labels: Vec<Node>,
}

/// A name and its length, a file, a line and a type.
type Parts = (*const c_char, usize, Node, u32, Node);

fn file_node(builder: LLVMDIBuilderRef, path: &Path, directory: &Path) -> Node {
    let (path, directory) = (path.as_os_str().as_bytes(), directory.as_os_str().as_bytes());
    unsafe {
        LLVMDIBuilderCreateFile(builder, path.as_ptr().cast(), path.len(), directory.as_ptr().cast(), directory.len())
    }
}

impl<'j> Describer<'j> {
    /// Gives `None` for a module that has no debug information.
    pub(in crate::backend) fn new(module: &Module, job: &Job<'j>) -> Option<Describer<'j>> {
        let source = job.module;
        let info = source.debug.as_ref()?;
        let is_optimized = job.options.level != OptLevel::O0;
        if job.options.debug_format.split_file.is_some() {
            macros::number_files(module, info);
        }
        let producer = shim::c_string(info.options.producer());
        let context = unsafe { LLVMGetModuleContext(module.as_mut_ptr()) };
        let builder = unsafe { LLVMCreateDIBuilder(module.as_mut_ptr()) };
        let main_file = file_node(builder, &source.source_name, &info.options.directory);
        let name_index = match info.options.name_index {
            NameIndex::Standard => 0,
            NameIndex::Gnu => 1,
            NameIndex::None => 2,
        };
        let lines_only = info.options.lines_only;
        let unit = unsafe {
            shim::kilncc_compile_unit(builder, main_file, producer.as_ptr(), is_optimized, lines_only, name_index)
        };
        Some(Describer {
            source,
            info,
            context,
            builder,
            unit,
            main_file,
            is_optimized,
            is_outline: job.is_merged,
            is_big_endian: job.target.big_endian,
            describes_calls: job.describes_calls(),
            files: FxHashMap::default(),
            types: FxHashMap::default(),
            type_scopes: FxHashMap::default(),
            functions: FxHashMap::default(),
            scopes: Vec::new(),
            variables: Vec::new(),
            labels: Vec::new(),
        })
    }

    /// `has_lists` tells that this unit describes what belongs to no other.
    pub fn finish(mut self, has_lists: bool) {
        let retained = if has_lists { &self.info.retained_types[..] } else { &[] };
        // LLVM writes nothing for a unit that holds nothing, and the merge takes its forms from what LLVM writes.
        let count = if self.is_outline { 1 } else { usize::MAX };
        for &id in retained.iter().take(count) {
            let ty = if self.is_outline { self.outline_of(None) } else { self.ty(Some(id)) };
            unsafe { shim::kilncc_retain_type(self.builder, ty) };
        }
        if !self.is_outline {
            let info = self.info;
            info.constants.iter().for_each(|constant| self.constant(constant, self.unit));
            self.macros();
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

    fn parts(&mut self, named: &Named) -> Parts {
        (named.name.as_ptr().cast(), named.name.len(), self.file(named.point), named.point.line, self.ty(named.ty))
    }

    fn outline(&mut self, name: &str, line: u32, ty: Option<DebugTypeId>) -> Parts {
        (name.as_ptr().cast(), name.len(), self.main_file, line, self.outline_of(ty))
    }

    pub fn begin_function(&mut self, id: GlobalId, value: FunctionValue, debug: &FunctionDebug) {
        let function = self.function(id, debug);
        unsafe { LLVMSetSubprogram(value.as_value_ref(), function) };
        self.functions.insert(id, function);
        self.type_scopes.extend(debug.declared_types().map(|(_, ty)| (ty, function)));
        self.scopes = vec![(function, debug.named.point.file)];
        for &(parent, point) in &debug.scopes[1..] {
            let parent = self.scopes[parent as usize].0;
            let file = self.file(point);
            let block =
                unsafe { LLVMDIBuilderCreateLexicalBlock(self.builder, parent, file, point.line, point.column) };
            self.scopes.push((block, point.file));
        }
        self.variables.clear();
        for (number, variable) in (1..).zip(&debug.variables) {
            let node = self.variable(variable, number);
            self.variables.push(node);
        }
        self.labels.clear();
        for (number, label) in (1..).zip(&debug.labels) {
            let node = self.label(label, number);
            self.labels.push(node);
        }
        if self.is_outline { self.number_blocks(debug) } else { self.declarations(function, debug) }
    }

    /// Has LLVM describe each block that the merge has something to put in, and say which it is. An imported
    /// declaration does that wherever the block has code, and no pass looks at one.
    fn number_blocks(&mut self, debug: &FunctionDebug) {
        let mut numbers: Vec<_> = debug.declarations.iter().map(|(scope, _)| *scope).filter(|&it| it != 0).collect();
        numbers.sort_unstable();
        numbers.dedup();
        for number in numbers {
            let block = self.scopes[number as usize].0;
            let (name, len, file, line, ty) = self.outline("", number, None);
            unsafe {
                LLVMDIBuilderCreateImportedDeclaration(self.builder, block, ty, file, line, name, len, null_mut(), 0)
            };
        }
    }

    fn declarations(&mut self, function: Node, debug: &FunctionDebug) {
        for (_, declaration) in &debug.declarations {
            match declaration {
                Declaration::Type(id) => unsafe { shim::kilncc_retain_type(self.builder, self.ty(Some(*id))) },
                Declaration::Constant(constant) => self.constant(constant, function),
                Declaration::Static(_) | Declaration::Extern { .. } => {}
            }
        }
    }

    fn label(&mut self, label: &DebugLabel, number: u32) -> Node {
        let (name, len, file, line, _) =
            if self.is_outline { self.outline("", number, None) } else { self.parts(&label.named) };
        let function = self.scopes[0].0;
        let is_kept = self.is_optimized.into();
        unsafe { LLVMDIBuilderCreateLabel(self.builder, function, name, len, file, line as usize, is_kept) }
    }

    pub fn place_label(&mut self, builder: &Builder, debug: &FunctionDebug, index: usize) {
        let location = self.location(0, debug.labels[index].named.point);
        unsafe {
            let block = LLVMGetInsertBlock(builder.as_mut_ptr());
            LLVMDIBuilderInsertLabelAtEnd(self.builder, self.labels[index], location, block);
        }
    }

    fn function(&mut self, id: GlobalId, debug: &FunctionDebug) -> Node {
        let global = &self.source.globals[id];
        let name = if self.is_outline { &global.name } else { &debug.named.name };
        let (types, is_prototyped) =
            if self.is_outline { (&[][..], false) } else { self.info.signature(debug.named.ty) };
        let ty = self.function_type(types, is_prototyped);
        let file = self.file(debug.named.point);
        let prototype_flag = if is_prototyped { LLVMDIFlagPrototyped } else { 0 };
        let calls_flag = if self.describes_calls { calls::ALL_CALLS_DESCRIBED } else { 0 };
        unsafe {
            LLVMDIBuilderCreateFunction(
                self.builder,
                file,
                name.as_ptr().cast(),
                name.len(),
                name.as_ptr().cast(),
                0,
                file,
                debug.named.point.line,
                ty,
                global.is_local().into(),
                1,
                debug.scopes[0].1.line,
                prototype_flag | calls_flag,
                self.is_optimized.into(),
            )
        }
    }

    fn variable(&mut self, variable: &DebugVariable, number: u32) -> Node {
        let builder = self.builder;
        let scope = self.scopes[variable.scope as usize].0;
        let named = &variable.named;
        let (name, len, file, line, ty) =
            if self.is_outline { self.outline("", number, named.ty) } else { self.parts(named) };
        let flags = if variable.is_artificial && !self.is_outline { LLVMDIFlagArtificial } else { 0 };
        let is_kept = self.is_optimized.into();
        match variable.parameter {
            Some(position) => unsafe {
                LLVMDIBuilderCreateParameterVariable(
                    builder, scope, name, len, position, file, line, ty, is_kept, flags,
                )
            },
            None => unsafe {
                LLVMDIBuilderCreateAutoVariable(builder, scope, name, len, file, line, ty, is_kept, flags, 0)
            },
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

    /// Gives a variable a value that is not stored.
    pub fn assign(&mut self, builder: &Builder, debug: &FunctionDebug, index: u32, value: BasicValueEnum) {
        let variable = &debug.variables[index as usize];
        let location = self.location(variable.scope, variable.named.point);
        let node = self.variables[index as usize];
        unsafe {
            let empty = LLVMDIBuilderCreateExpression(self.builder, null_mut(), 0);
            let block = LLVMGetInsertBlock(builder.as_mut_ptr());
            LLVMDIBuilderInsertDbgValueRecordAtEnd(self.builder, value.as_value_ref(), node, empty, location, block);
        }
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
}
