//! The calls into ORC. Nothing is ever disposed of, since the code must stay until the process ends.

use std::ffi::{CStr, CString, c_void};
use std::ptr;

use inkwell::llvm_sys::core::LLVMCreateMemoryBufferWithMemoryRangeCopy;
use inkwell::llvm_sys::error::{LLVMDisposeErrorMessage, LLVMErrorRef, LLVMGetErrorMessage};
use inkwell::llvm_sys::orc2::lljit::*;
use inkwell::llvm_sys::orc2::*;

/// What ORC tells its callbacks.
#[derive(Default)]
struct Answers {
    addresses: Vec<(CString, usize)>,
    errors: Vec<String>,
}

/// Links the object in memory, with `imports` for its undefined symbols, and gives the addresses of `wanted`.
pub fn link<const N: usize>(
    object: &[u8],
    imports: &[(CString, usize)],
    wanted: [&CStr; N],
) -> Result<[usize; N], String> {
    let answers = Box::into_raw(Box::<Answers>::default());
    // SAFETY: each handle comes from the call before it, and each list outlives the call that is given it. A JIT with
    // no threads of its own has made its callbacks by the time that the lookup returns.
    let answers = unsafe {
        let mut jit = ptr::null_mut();
        checked(LLVMOrcCreateLLJIT(&mut jit, ptr::null_mut()))?;
        let session = LLVMOrcLLJITGetExecutionSession(jit);
        LLVMOrcExecutionSessionSetErrorReporter(session, note_error, answers.cast());
        // The JIT's own library defines an `atexit` that never runs its handlers.
        let library = LLVMOrcExecutionSessionCreateBareJITDylib(session, c"program".as_ptr());
        let intern = |name: &CStr| LLVMOrcExecutionSessionIntern(session, name.as_ptr());
        let import = |(name, address): &(CString, usize)| {
            let exported = LLVMJITSymbolGenericFlags::LLVMJITSymbolGenericFlagsExported as u8;
            let flags = LLVMJITSymbolFlags { GenericFlags: exported, TargetFlags: 0 };
            LLVMOrcCSymbolMapPair {
                Name: intern(name),
                Sym: LLVMJITEvaluatedSymbol { Address: *address as u64, Flags: flags },
            }
        };
        let mut imports: Vec<_> = imports.iter().map(import).collect();
        checked(LLVMOrcJITDylibDefine(library, LLVMOrcAbsoluteSymbols(imports.as_mut_ptr(), imports.len())))?;
        let buffer =
            LLVMCreateMemoryBufferWithMemoryRangeCopy(object.as_ptr().cast(), object.len(), c"program".as_ptr());
        checked(LLVMOrcLLJITAddObjectFile(jit, library, buffer))?;

        let hidden_too = LLVMOrcJITDylibLookupFlags::LLVMOrcJITDylibLookupFlagsMatchAllSymbols;
        let mut order = LLVMOrcCJITDylibSearchOrderElement { JD: library, JDLookupFlags: hidden_too };
        let required = LLVMOrcSymbolLookupFlags::LLVMOrcSymbolLookupFlagsRequiredSymbol;
        let mut symbols = wanted.map(|name| LLVMOrcCLookupSetElement { Name: intern(name), LookupFlags: required });
        let kind = LLVMOrcLookupKind::LLVMOrcLookupKindStatic;
        LLVMOrcExecutionSessionLookup(
            session,
            kind,
            &mut order,
            1,
            symbols.as_mut_ptr(),
            N,
            note_found,
            answers.cast(),
        );
        &*answers
    };
    // The first error is the cause. The lookup's own only lists the symbols that were lost with it.
    if let Some(error) = answers.errors.first() {
        return Err(error.clone());
    }
    let address = |name: &CStr| answers.addresses.iter().find(|(found, _)| **found == *name).map(|found| found.1);
    Ok(wanted.map(|name| address(name).expect("a lookup gives every symbol or an error")))
}

/// # Safety
/// `error` is null or an error that has not been consumed.
unsafe fn checked(error: LLVMErrorRef) -> Result<(), String> {
    if error.is_null() {
        return Ok(());
    }
    // SAFETY: the message is a C string that is ours to dispose of.
    unsafe {
        let message = LLVMGetErrorMessage(error);
        let text = CStr::from_ptr(message).to_string_lossy().into_owned();
        LLVMDisposeErrorMessage(message);
        Err(text)
    }
}

extern "C" fn note_error(answers: *mut c_void, error: LLVMErrorRef) {
    // SAFETY: `answers` is what `link` passed, and ORC hands the error over.
    unsafe { (*answers.cast::<Answers>()).errors.extend(checked(error).err()) }
}

extern "C" fn note_found(error: LLVMErrorRef, pairs: LLVMOrcCSymbolMapPairs, count: usize, answers: *mut c_void) {
    note_error(answers, error);
    for index in 0..count {
        // SAFETY: `answers` is what `link` passed, and ORC gives `count` pairs.
        unsafe {
            let pair = &*pairs.add(index);
            let name = CStr::from_ptr(LLVMOrcSymbolStringPoolEntryStr(pair.Name));
            (*answers.cast::<Answers>()).addresses.push((name.into(), pair.Sym.Address as usize));
        }
    }
}
