//! The options for the optimizer, the code generator and the machine.

use crate::backend::{self, Lto, OptLevel, Relocation};
use crate::driver::error::{Error, Result};
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::{Read, Store};
use crate::driver::options::row::{Row, Value, flag, joined, optional, switch, valued};
use crate::syntax::Visibility;

#[rustfmt::skip]
pub const OPTIMIZATION: &[Row] = &[
    joined(&["-O"], "level", "0 to 3; s or z for size; g or nothing for 1; fast for 3 with -ffast-math", Read(level)),
    switch(&["-finline", "-finline-functions"], "Inline functions that are not always_inline", |it, on| it.backend.no_inline = !on),
    switch(&["-funroll-loops"], "Unroll loops", |it, on| it.backend.unroll_loops = Some(on)),
    switch(&["-fvectorize", "-ftree-loop-vectorize"], "Vectorize loops", |it, on| it.backend.vectorize_loops = Some(on)),
    switch(&["-fslp-vectorize", "-ftree-slp-vectorize"], "Vectorize straight-line code",
        |it, on| it.backend.vectorize_straight_line = Some(on)),
    switch(&["-ftree-vectorize"], "Vectorize both",
        |it, on| (it.backend.vectorize_loops, it.backend.vectorize_straight_line) = (Some(on), Some(on))),
    switch(&["-fjump-tables"], "Compile switches to tables", |it, on| it.backend.no_jump_tables = !on),
    switch(&["-foptimize-sibling-calls"], "Turn calls in tail position into jumps", |it, on| it.backend.no_tail_calls = !on),
    optional(&["-flto"], "kind", "Optimize when linking: full or thin; auto, jobserver and a number mean full", Read(lto)),
    flag(&["-ffat-lto-objects"], "Despite -flto, write machine code, which any link can use and none optimizes further",
        |it| it.needs_machine_code = true),
    flag(&["-fno-fat-lto-objects"], "With -flto, write bitcode, as by default", |it| it.needs_machine_code = false),
    flag(&["-fno-lto"], "Do not optimize when linking", |it| it.backend.lto = None),
];

#[rustfmt::skip]
pub const CODE_GENERATION: &[Row] = &[
    switch(&["-fPIC"], "Make code for a shared library", |it, on| relocate(it, on, Relocation::Pic, false)),
    switch(&["-fpic"], "Like -fPIC, with __PIC__ as 1", |it, on| relocate(it, on, Relocation::Pic, true)),
    switch(&["-fPIE"], "Make code for a position-independent executable, as by default",
        |it, on| relocate(it, on, Relocation::Pie, false)),
    switch(&["-fpie"], "Like -fPIE, with __PIE__ as 1", |it, on| relocate(it, on, Relocation::Pie, true)),
    switch(&["-fplt"], "Call other libraries through the procedure linkage table", |it, on| it.backend.no_plt = !on),
    switch(&["-fsemantic-interposition"], "Allow for a library's functions being replaced at load time",
        |it, on| it.backend.semantic_interposition = on),
    joined(&["-fvisibility="], "kind", "The visibility of definitions: default, hidden, internal or protected", Read(visibility)),
    switch(&["-ffunction-sections"], "Give each function its own section", |it, on| it.backend.function_sections = on),
    switch(&["-fdata-sections"], "Give each object its own section", |it, on| it.backend.data_sections = on),
    switch(&["-fzero-initialized-in-bss"], "Put objects that start as zero in .bss", |it, on| it.backend.no_bss = !on),
    switch(&["-fomit-frame-pointer"], "Keep no frame pointer, as by default when optimizing",
        |it, on| it.keep_frame_pointer = Some(!on)),
    switch(&["-momit-leaf-frame-pointer"], "Keep none in functions that call nothing", |it, on| it.omit_leaf_frame_pointer = on),
    switch(&["-fasynchronous-unwind-tables"], "Make unwind tables that hold at every instruction, as by default",
        |it, on| it.asynchronous_unwind_tables = Some(on)),
    switch(&["-funwind-tables"], "Make unwind tables that hold at calls", |it, on| it.unwind_tables = Some(on)),
    switch(&["-femulated-tls"], "Reach thread-local variables through __emutls_get_address", |it, on| it.backend.emulated_tls = on),
    joined(&["-ftls-model="], "model", "global-dynamic, local-dynamic, initial-exec or local-exec", Read(tls_model)),
];

#[rustfmt::skip]
pub const MACHINE: &[Row] = &[
    valued(&["--target", "-target"], "triple", "Compile for this target", Read(|it, triple| it.select_target(&triple.text()))),
    flag(&["-m32"], "Compile for the target's 32-bit form", |it| it.machine.pointer_size = Some(4)),
    flag(&["-m64"], "Compile for the target's 64-bit form", |it| it.machine.pointer_size = Some(8)),
    joined(&["-march="], "cpu", "Use this processor's instructions; native is the one at hand",
        Store(|it, cpu| it.machine.cpu = Some(cpu.text()))),
    joined(&["-mtune=", "-mcpu="], "cpu", "Schedule for this processor", Store(|it, cpu| it.machine.tune = Some(cpu.text()))),
    joined(&["-m"], "feature", "Use an instruction set extension, such as avx2", Read(|it, name| feature(it, name, true))),
    joined(&["-mno-"], "feature", "Do not use an extension", Read(|it, name| feature(it, name, false))),
    flag(&["-mgeneral-regs-only"], "Use no floating-point or vector registers",
        |it| it.machine.features.extend(["x87", "mmx", "sse"].map(|name| (name.to_owned(), false)))),
    joined(&["-mcmodel="], "model", "small, kernel, medium or large", Read(code_model)),
    switch(&["-mred-zone"], "Use the 128 bytes below the stack pointer", |it, on| it.backend.no_red_zone = !on),
    switch(&["-mstackrealign"], "Align the stack on entry to each function", |it, on| it.backend.realign_stack = on),
];

fn level(it: &mut Invocation, level: Value) -> Result {
    it.backend.level = match (level.bytes(), level.number::<u32>()) {
        (b"" | b"g", _) | (_, Ok(1)) => OptLevel::O1,
        (b"s", _) => OptLevel::Os,
        (b"z", _) => OptLevel::Oz,
        (_, Ok(0)) => OptLevel::O0,
        (_, Ok(2)) => OptLevel::O2,
        (b"fast", _) | (_, Ok(_)) => OptLevel::O3,
        _ => return Err(Error::new("unknown level").help("the choices are 0, 1, 2, 3, s, z, g and fast".to_owned())),
    };
    // A later level takes back what `-Ofast` brought.
    let is_fast = level.0 == "fast";
    if std::mem::replace(&mut it.fast_level, is_fast) || is_fast {
        it.set_fast_math(is_fast);
    }
    Ok(())
}

fn lto(it: &mut Invocation, kind: Value) -> Result {
    let kinds =
        [("", Lto::Full), ("full", Lto::Full), ("thin", Lto::Thin), ("auto", Lto::Full), ("jobserver", Lto::Full)];
    it.backend.lto = Some(if kind.number::<u32>().is_ok() { Lto::Full } else { kind.choice(&kinds)? });
    Ok(())
}

fn relocate(it: &mut Invocation, on: bool, relocation: Relocation, small: bool) {
    it.backend.relocation = if on { relocation } else { Relocation::Static };
    it.small_pic = small;
}

fn visibility(it: &mut Invocation, kind: Value) -> Result {
    use Visibility::{Default, Hidden, Protected};
    it.lower.visibility =
        kind.choice(&[("default", Default), ("hidden", Hidden), ("internal", Hidden), ("protected", Protected)])?;
    Ok(())
}

fn tls_model(it: &mut Invocation, model: Value) -> Result {
    it.backend.tls_model = Some(model.one_of(&["global-dynamic", "local-dynamic", "initial-exec", "local-exec"])?);
    Ok(())
}

fn code_model(it: &mut Invocation, model: Value) -> Result {
    it.backend.code_model = Some(model.one_of(&["small", "kernel", "medium", "large"])?);
    Ok(())
}

fn feature(it: &mut Invocation, name: Value, on: bool) -> Result {
    let name = match name.bytes() {
        b"sse4" if on => "sse4.2".into(),
        b"sse4" => "sse4.1".into(),
        b"80387" => "x87".into(),
        b"abm" => "lzcnt".into(),
        _ => name.text(),
    };
    if !backend::is_feature(&name) {
        return Err("unknown machine option or feature".into());
    }
    it.machine.features.push((name, on));
    Ok(())
}
