//! What LLVM's passes remark on, and the frames that its code generator lays out, from `remarks.cpp`.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_void};
use std::rc::Rc;

use inkwell::context::Context;
use inkwell::llvm_sys::prelude::LLVMContextRef;

use super::shim::c_string;
use crate::backend::{Observations, RecordFormat};

#[derive(Clone, Copy)]
#[repr(u8)]
#[expect(dead_code, reason = "the shim makes the values")]
pub enum RemarkKind {
    Passed,
    Missed,
    Analysis,
}

#[repr(C)]
pub struct Remark<T = String> {
    pub kind: RemarkKind,
    pub pass: T,
    pub function: T,
    /// Empty, with a line of zero, for a remark that has no place.
    pub file: T,
    pub message: T,
    pub line: u32,
    pub column: u32,
}

/// A function's use of the stack, in bytes.
#[repr(C)]
pub struct Frame<T = String> {
    pub function: T,
    /// With the return address, and the most that aligning the frame can take.
    pub fixed: u64,
    /// The most that is pushed beyond that for a call.
    pub pushed: u64,
    /// It has an array of variable length, or calls `alloca`.
    pub is_unbounded: bool,
}

#[derive(Default)]
pub struct Heard {
    pub remarks: Vec<Remark>,
    pub frames: Vec<Frame>,
    pub record: Vec<u8>,
}

/// Bytes that the shim lends for the length of a call.
#[repr(C)]
struct Text {
    start: *const u8,
    length: usize,
}

impl Text {
    fn bytes(&self) -> &[u8] {
        // SAFETY: only the shim makes a `Text`, of a valid range.
        if self.length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(self.start, self.length) } }
    }

    fn owned(&self) -> String {
        String::from_utf8_lossy(self.bytes()).into_owned()
    }
}

#[repr(C)]
struct Request<'a> {
    patterns: [*const c_char; 3],
    record_format: *const c_char,
    recorded_passes: *const c_char,
    state: *const c_void,
    remark: extern "C" fn(&'a RefCell<Heard>, &Remark<Text>),
    frame: extern "C" fn(&'a RefCell<Heard>, &Frame<Text>),
    record: extern "C" fn(&'a RefCell<Heard>, Text),
}

#[expect(improper_ctypes, reason = "the shim only hands the state back")]
unsafe extern "C" {
    fn kilncc_check_pattern(
        pattern: *const c_char,
        state: &mut Option<String>,
        fault: extern "C" fn(&mut Option<String>, Text),
    );
    fn kilncc_start_listening(context: LLVMContextRef, request: &Request);
    fn kilncc_stop_listening(context: LLVMContextRef);
}

/// The error says what is wrong with the regular expression.
pub fn check_pattern(pattern: &str) -> Result<(), String> {
    extern "C" fn keep(fault: &mut Option<String>, text: Text) {
        *fault = Some(text.owned());
    }
    let mut fault = None;
    // SAFETY: the string outlives the call.
    unsafe { kilncc_check_pattern(c_string(pattern).as_ptr(), &mut fault, keep) };
    fault.map_or(Ok(()), Err)
}

/// Collects what is said in a context for as long as it lives.
pub struct Listener<'c> {
    context: &'c Context,
    heard: Rc<RefCell<Heard>>,
}

impl<'c> Listener<'c> {
    /// Gives `None` if there is nothing to listen for.
    pub fn start(context: &'c Context, asked: &Observations) -> Option<Listener<'c>> {
        if !asked.has_remarks() && !asked.frames {
            return None;
        }
        let patterns = [&asked.passed, &asked.missed, &asked.analysis].map(|passes| passes.as_ref().map(c_string));
        let record_format = asked.record.map(RecordFormat::name).map(c_string);
        let recorded_passes = asked.recorded_passes.as_ref().map(c_string);
        let pointer = |text: &Option<CString>| text.as_ref().map_or(std::ptr::null(), |text| text.as_ptr());
        let heard = Rc::<RefCell<Heard>>::default();
        let request = Request {
            patterns: patterns.each_ref().map(pointer),
            record_format: pointer(&record_format),
            recorded_passes: pointer(&recorded_passes),
            state: Rc::as_ptr(&heard).cast(),
            remark: keep_remark,
            frame: keep_frame,
            record: keep_record,
        };
        // SAFETY: the strings are read only during the call, and `heard` lives until `drop` has ended the listening.
        unsafe { kilncc_start_listening(context.raw(), &request) };
        Some(Listener { context, heard })
    }

    pub fn finish(self) -> Heard {
        let heard = Rc::clone(&self.heard);
        drop(self);
        heard.take()
    }
}

impl Drop for Listener<'_> {
    fn drop(&mut self) {
        // SAFETY: the context's handler is the one that `start` gave it.
        unsafe { kilncc_stop_listening(self.context.raw()) }
    }
}

extern "C" fn keep_remark(heard: &RefCell<Heard>, remark: &Remark<Text>) {
    heard.borrow_mut().remarks.push(Remark {
        kind: remark.kind,
        pass: remark.pass.owned(),
        function: remark.function.owned(),
        file: remark.file.owned(),
        message: remark.message.owned(),
        line: remark.line,
        column: remark.column,
    });
}

extern "C" fn keep_frame(heard: &RefCell<Heard>, frame: &Frame<Text>) {
    let Frame { fixed, pushed, is_unbounded, .. } = *frame;
    heard.borrow_mut().frames.push(Frame { function: frame.function.owned(), fixed, pushed, is_unbounded });
}

extern "C" fn keep_record(heard: &RefCell<Heard>, bytes: Text) {
    heard.borrow_mut().record = bytes.bytes().into();
}
