//! The options that change what a program means.

use crate::dialect::Standard;
use crate::driver::error::{Error, Result};
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::{Read, Store};
use crate::driver::options::row::{Row, Value, flag, joined, switch, valued};

#[rustfmt::skip]
pub const LANGUAGE: &[Row] = &[
    joined(&["-std="], "standard", "c89, c99, c11, c17, c23, the same with gnu for c, or ISO's names such as iso9899:199409; by default gnu17", Read(standard)),
    valued(&["--std"], "standard", "The same as -std=", Read(standard)),
    flag(&["-ansi", "--ansi"], "The same as -std=c89", |it| (it.dialect.standard, it.dialect.gnu) = (Standard::C89, false)),
    flag(&["-trigraphs", "--trigraphs"], "Replace trigraphs", |it| it.dialect.trigraphs = Some(true)),
    switch(&["-ftrigraphs"], "Replace trigraphs", |it, on| it.dialect.trigraphs = Some(on)),
    switch(&["-fasm", "-fgnu-keywords"], "Take asm, typeof and inline as keywords", |it, on| it.dialect.gnu_keywords = Some(on)),
    switch(&["-fgnu89-inline"], "Give inline its GNU C89 meaning", |it, on| it.dialect.gnu89_inline = Some(on)),
    switch(&["-ffreestanding"], "Assume no C library", |it, on| it.dialect.hosted = !on),
    switch(&["-fhosted"], "Assume a C library", |it, on| it.dialect.hosted = on),
    switch(&["-fbuiltin"], "Assume that library functions do what the standard says", |it, on| it.dialect.builtins = on),
    joined(&["-fno-builtin-"], "function", "Assume nothing of this library function",
        Store(|it, name| it.dialect.no_builtins.push(name.text()))),
    switch(&["-fsigned-char"], "Make plain char signed", |it, on| it.machine.signed_char = Some(on)),
    switch(&["-funsigned-char"], "Make plain char unsigned", |it, on| it.machine.signed_char = Some(!on)),
    switch(&["-fshort-enums"], "Give each enum the smallest type that fits", |it, on| it.dialect.short_enums = on),
    switch(&["-fshort-wchar"], "Make wchar_t an unsigned short", |it, on| it.machine.short_wchar = on),
    switch(&["-fcommon"], "Let tentative definitions in several files merge", |it, on| it.dialect.common = on),
    switch(&["-fwrapv"], "Let signed arithmetic wrap", wrap_integers),
    switch(&["-fwrapv-pointer"], "Let pointer arithmetic wrap", |it, on| it.dialect.wrapping_pointers = on),
    switch(&["-fstrict-overflow"], "Assume that neither wraps",
        |it, on| (it.dialect.wrapping_integers, it.dialect.wrapping_pointers) = (!on, !on)),
    switch(&["-ftrapv"], "Trap when signed arithmetic overflows", trap_integers),
    switch(&["-fstrict-aliasing"], "Assume that objects are reached only through their own types",
        |it, on| it.dialect.strict_aliasing = on),
    switch(&["-fdelete-null-pointer-checks"], "Assume that nothing is at address zero", |it, on| it.backend.null_is_valid = !on),
    switch(&["-fexceptions"], "Run cleanup functions when an exception or a thread's cancellation passes",
        |it, on| it.dialect.exceptions = on),
];

fn standard(it: &mut Invocation, name: Value) -> Result {
    if it.dialect.select(&name.text()) {
        return Ok(());
    }
    let message = if name.text().contains("++") { "C++ is not supported" } else { "unknown standard" };
    Err(Error::new(message).help("the choices are c89, c99, c11, c17, c23 and gnu89 to gnu23".to_owned()))
}

fn wrap_integers(it: &mut Invocation, on: bool) {
    it.dialect.wrapping_integers = on;
    it.lower.trap_on_overflow &= !on;
}

fn trap_integers(it: &mut Invocation, on: bool) {
    it.lower.trap_on_overflow = on;
    it.dialect.wrapping_integers &= !on;
}
