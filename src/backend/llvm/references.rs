//! Which of a module's globals mention which, and the removal of those that other modules do not need.
//!
//! Each `unsafe` block here rests on the same fact: the module outlives every value that is taken from it.

use inkwell::llvm_sys::LLVMLinkage::{self, *};
use inkwell::llvm_sys::LLVMVisibility::{LLVMDefaultVisibility, LLVMHiddenVisibility};
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::LLVMValueRef;
use inkwell::module::Module;
use rustc_hash::{FxHashMap, FxHashSet};

use super::walk::{non_null, users};

/// A global of a module.
pub struct Reference {
    pub name: String,
    pub standing: Standing,
    /// The indexes of the globals that its definition mentions.
    pub mentions: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// It is emitted by another module.
    Foreign,
    Internal,
    Exported,
}

/// A variable that another unit emits has this linkage while it is optimized. LLVM then knows its size, and any
/// contents that it is given, through the whole pipeline, but does not take its alignment into its own hands.
const STAND_IN: LLVMLinkage = LLVMLinkOnceODRLinkage;

fn globals(module: &Module) -> impl Iterator<Item = LLVMValueRef> {
    type Step = unsafe extern "C" fn(LLVMValueRef) -> LLVMValueRef;
    let module = module.as_mut_ptr();
    let lists: [(LLVMValueRef, Step); 4] = unsafe {
        [
            (LLVMGetFirstFunction(module), LLVMGetNextFunction),
            (LLVMGetFirstGlobal(module), LLVMGetNextGlobal),
            (LLVMGetFirstGlobalAlias(module), LLVMGetNextGlobalAlias),
            (LLVMGetFirstGlobalIFunc(module), LLVMGetNextGlobalIFunc),
        ]
    };
    let walk =
        |(first, next): (_, Step)| std::iter::successors(non_null(first), move |&it| non_null(unsafe { next(it) }));
    lists.into_iter().flat_map(walk)
}

fn name_of(global: LLVMValueRef) -> String {
    let mut length = 0;
    let start = unsafe { LLVMGetValueName2(global, &mut length) };
    let bytes = if length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start.cast(), length) } };
    String::from_utf8_lossy(bytes).into_owned()
}

fn standing_of(global: LLVMValueRef) -> Standing {
    match unsafe { LLVMGetLinkage(global) } {
        STAND_IN | LLVMAvailableExternallyLinkage => Standing::Foreign,
        _ if unsafe { LLVMIsDeclaration(global) } != 0 => Standing::Foreign,
        LLVMInternalLinkage | LLVMPrivateLinkage => Standing::Internal,
        _ => Standing::Exported,
    }
}

/// Of the foreign globals it gives only the hidden ones, since every shared `static` is hidden.
pub fn references(module: &Module) -> Vec<Reference> {
    let matters = |&global: &LLVMValueRef| {
        standing_of(global) != Standing::Foreign || unsafe { LLVMGetVisibility(global) } == LLVMHiddenVisibility
    };
    let describe = |&global| Reference { name: name_of(global), standing: standing_of(global), mentions: Vec::new() };
    let values: Vec<_> = globals(module).filter(matters).collect();
    let mut references: Vec<_> = values.iter().map(describe).collect();
    let indexes: FxHashMap<_, usize> = values.iter().copied().zip(0..).collect();
    for (index, &value) in values.iter().enumerate() {
        for user in global_users(value) {
            if let Some(&user) = indexes.get(&user) {
                references[user].mentions.push(index);
            }
        }
    }
    references
}

/// The globals in whose definitions a global is mentioned, each once.
fn global_users(global: LLVMValueRef) -> Vec<LLVMValueRef> {
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending: Vec<_> = users(global).collect();
    while let Some(mut user) = pending.pop() {
        if unsafe { !LLVMIsAInstruction(user).is_null() } {
            user = unsafe { LLVMGetBasicBlockParent(LLVMGetInstructionParent(user)) };
        }
        if !seen.insert(user) {
            continue;
        }
        if unsafe { LLVMIsAGlobalValue(user).is_null() } { pending.extend(users(user)) } else { found.push(user) }
    }
    found
}

/// Readies a unit for the code generator. `is_defined_elsewhere` tells, by name, which of its weak declarations
/// another unit defines. LLVM's own passes then remove the `dead` definitions, and what only they need.
pub fn withdraw(module: &Module, dead: &[String], is_defined_elsewhere: impl Fn(&str) -> bool) {
    let dead: FxHashSet<_> = dead.iter().collect();
    for global in globals(module) {
        let linkage = match unsafe { LLVMGetLinkage(global) } {
            STAND_IN => LLVMAvailableExternallyLinkage,
            LLVMExternalWeakLinkage if is_defined_elsewhere(&name_of(global)) => LLVMExternalLinkage,
            LLVMExternalLinkage if !dead.is_empty() && dead.contains(&name_of(global)) => {
                unsafe { LLVMSetVisibility(global, LLVMDefaultVisibility) };
                LLVMInternalLinkage
            }
            _ => continue,
        };
        unsafe { LLVMSetLinkage(global, linkage) };
    }
}
