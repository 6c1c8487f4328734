//! The options for the optimizer, the code generator and the machine.

use crate::backend::{Lto, OptLevel, Relocation};
use crate::driver::error::{Error, Result};
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::{Read, Store};
use crate::driver::options::row::{Row, Value, flag, joined, optional, switch, valued};
use crate::syntax::Visibility;

#[rustfmt::skip]
pub const OPTIMIZATION: &[Row] = &[
    joined(&["-O"], "level", "0 to 3; s or z for size; g or nothing for 1; fast for 3 with -ffast-math", Read(level)),
    switch(&["-finline"], "Inline functions that are not always_inline", |it, on| it.backend.no_inline = !on),
    switch(&["-finline-functions"], "Inline functions that are not declared inline", |it, on| it.backend.inlines_only_hinted = !on),
    switch(&["-funroll-loops"], "Unroll loops", |it, on| it.backend.unroll_loops = Some(on)),
    switch(&["-fvectorize", "-ftree-loop-vectorize"], "Vectorize loops", |it, on| it.backend.vectorize_loops = Some(on)),
    switch(&["-fslp-vectorize", "-ftree-slp-vectorize"], "Vectorize straight-line code",
        |it, on| it.backend.vectorize_straight_line = Some(on)),
    switch(&["-ftree-vectorize"], "Vectorize both",
        |it, on| (it.backend.vectorize_loops, it.backend.vectorize_straight_line) = (Some(on), Some(on))),
    joined(&["-mprefer-vector-width="], "bits", "On x86, vectorize to at most 128, 256 or 512 bits; none is the processor's choice",
        Read(vector_width)),
    switch(&["-ftree-loop-distribute-patterns"], "Turn loops into calls to memset, memcpy, memmove and strlen, as by default",
        |it, on| it.backend.no_loop_idioms = !on),
    switch(&["-ffinite-loops"], "Assume that a loop with an exit and no effect ends", |it, on| it.backend.finite_loops = on),
    switch(&["-fshrink-wrap"], "Set up a frame only on the paths that need one, as by default", |it, on| it.backend.no_shrink_wrapping = !on),
    switch(&["-fjump-tables"], "Compile switches to tables of jumps or of values", |it, on| it.backend.no_jump_tables = !on),
    switch(&["-foptimize-sibling-calls"], "Turn calls in tail position into jumps", |it, on| it.backend.no_tail_calls = !on),
    switch(&["-fwhole-program"], "Without -flto, make a lone source's definitions static, but for main and those marked externally_visible",
        |it, on| it.is_whole_program = on),
    optional(&["-flto"], "kind", "Optimize when linking: full or thin; auto, jobserver and a number mean full", Read(lto)),
    flag(&["-ffat-lto-objects"], "With -flto, write machine code that any link can use, and in ELF objects bitcode beside it",
        |it| it.needs_machine_code = true),
    flag(&["-fno-fat-lto-objects"], "With -flto, write bitcode, as by default", |it| it.needs_machine_code = false),
    flag(&["-fno-lto"], "Do not optimize when linking", |it| it.backend.lto = None),
];

#[rustfmt::skip]
pub const CODE_GENERATION: &[Row] = &[
    switch(&["-fPIC"], "Make code for a shared library", |it, on| relocate(it, on, Relocation::Pic, false)),
    switch(&["-fpic"], "Like -fPIC, with __PIC__ as 1", |it, on| relocate(it, on, Relocation::Pic, true)),
    switch(&["-fPIE"], "Make code for a position-independent executable, as by default on Linux",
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
    switch(&["-momit-leaf-frame-pointer"], "Keep none in functions that call nothing", |it, on| it.asked.omit_leaf_frame_pointer = Some(on)),
    switch(&["-fasynchronous-unwind-tables"], "Make unwind tables that hold at every instruction, as by default",
        |it, on| it.asynchronous_unwind_tables = Some(on)),
    switch(&["-funwind-tables"], "Make unwind tables that hold at calls", |it, on| it.unwind_tables = Some(on)),
    switch(&["-femulated-tls"], "Reach thread-local variables through __emutls_get_address", |it, on| it.backend.emulated_tls = on),
    joined(&["-ftls-model="], "model", "global-dynamic, local-dynamic, initial-exec or local-exec", Read(tls_model)),
    joined(&["-mtls-dialect="], "dialect",
        "On x86-64 and RISC-V: gnu or trad calls __tls_get_addr; gnu2 or desc uses descriptors. Other targets have one dialect",
        Read(tls_dialect)),
];

#[rustfmt::skip]
pub const MACHINE: &[Row] = &[
    valued(&["--target", "-target"], "triple", "Compile for this target", Read(|it, triple| it.select_target(&triple.text()))),
    flag(&["-m32"], "Compile for the target's 32-bit form", |it| it.machine.pointer_size = Some(4)),
    flag(&["-m64"], "Compile for the target's 64-bit form", |it| it.machine.pointer_size = Some(8)),
    joined(&["-march="], "arch", "Use these instructions: a processor on x86 (or native) and s390x, armv8.2-a+crc on Arm, rv32imc on RISC-V",
        Store(|it, arch| it.machine.processor.arch = Some(arch.text()))),
    joined(&["-mcpu="], "cpu", "Use this processor's instructions and schedule for it; on x86, only schedule",
        Store(|it, cpu| it.machine.processor.cpu = Some(cpu.text()))),
    joined(&["-mtune="], "cpu", "Schedule for this processor", Store(|it, cpu| it.machine.processor.tune = Some(cpu.text()))),
    joined(&["-mabi="], "abi", "On RISC-V, which floating types go in registers, such as lp64d; elsewhere only the target's own ABI",
        Store(|it, abi| it.machine.processor.abi = Some(abi.text()))),
    joined(&["-mfpu="], "unit", "The floating-point unit of 32-bit Arm, such as neon or fpv5-d16",
        Store(|it, fpu| it.machine.processor.fpu = Some(fpu.text()))),
    joined(&["-mfloat-abi="], "abi", "On 32-bit Arm: hard, softfp or soft", Store(|it, abi| it.machine.processor.float_abi = Some(abi.text()))),
    flag(&["-msoft-float"], "Like -mfloat-abi=soft; on x86, like -mno-80387", |it| it.machine.processor.float_abi = Some("soft".into())),
    flag(&["-mhard-float", "-mno-soft-float"], "Like -mfloat-abi=hard", |it| it.machine.processor.float_abi = Some("hard".into())),
    joined(&["-m"], "feature", "Use an instruction set or an extension, such as avx2, thumb, simd128 or general-regs-only",
        Store(|it, name| it.machine.processor.features.push((name.text(), true)))),
    joined(&["-mno-"], "feature", "Do not use an extension", Store(|it, name| it.machine.processor.features.push((name.text(), false)))),
    joined(&["-mmacos-version-min=", "-mmacosx-version-min="], "version", "The oldest macOS to run on; 11.0 by default",
        Store(|it, version| it.machine.macos_version = Some(version.text()))),
    joined(&["-mcmodel="], "model", "tiny, small, kernel, medium, large, medlow or medany, as the target has them", Read(code_model)),
    switch(&["-mms-bitfields"], "Lay out bit-fields as Microsoft's compiler does, as by default on Windows",
        |it, on| it.machine.microsoft_bit_fields = Some(on)),
    switch(&["-mred-zone"], "Use the 128 bytes below the stack pointer", |it, on| it.backend.no_red_zone = !on),
    switch(&["-mvzeroupper"], "On x86, clear the upper halves of vector registers before calls and returns, as by default",
        |it, on| it.asked.no_vzeroupper = !on),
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
    it.asked.relocation = Some(if on { relocation } else { Relocation::Static });
    it.small_pic = small;
}

fn visibility(it: &mut Invocation, kind: Value) -> Result {
    use Visibility::{Default, Hidden, Protected};
    it.asked.visibility = Some(kind.choice(&[
        ("default", Default),
        ("hidden", Hidden),
        ("internal", Hidden),
        ("protected", Protected),
    ])?);
    Ok(())
}

fn tls_model(it: &mut Invocation, model: Value) -> Result {
    it.backend.tls_model = Some(model.one_of(&["global-dynamic", "local-dynamic", "initial-exec", "local-exec"])?);
    Ok(())
}

fn tls_dialect(it: &mut Invocation, dialect: Value) -> Result {
    it.backend.tls_descriptors = dialect.choice(&[("gnu", false), ("trad", false), ("gnu2", true), ("desc", true)])?;
    Ok(())
}

fn vector_width(it: &mut Invocation, bits: Value) -> Result {
    it.backend.vector_width = if bits.0 == "none" { None } else { Some(bits.number()?) };
    Ok(())
}

fn code_model(it: &mut Invocation, model: Value) -> Result {
    it.backend.code_model = Some(model.one_of(&["tiny", "small", "kernel", "medium", "large", "medlow", "medany"])?);
    Ok(())
}
