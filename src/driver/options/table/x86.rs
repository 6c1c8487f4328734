//! The options for x86's assembly syntax, data model and code.

use std::ops::RangeInclusive;

use crate::driver::error::Result;
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::Read;
use crate::driver::options::row::{Row, Value, flag, joined, optional, switch};

/// The operations that `-mrecip=` can name. LLVM spells them alike, and takes an `f` or a `d` after each for one type.
const ESTIMATED_OPERATIONS: [&str; 4] = ["div", "vec-div", "sqrt", "vec-sqrt"];

/// From a word of i686 to a page.
const STACK_ALIGNMENTS: RangeInclusive<u32> = 4..=4096;

#[rustfmt::skip]
pub const X86: &[Row] = &[
    joined(&["-masm="], "syntax", "Read asm and write -S in this syntax: att or intel", Read(syntax)),
    switch(&["-malign-double"], "On i686, align double and long long to 8 bytes in structures too",
        |it, on| it.asked.aligns_double = on),
    flag(&["-mlong-double-64"], "Give long double the format of double", |it| it.asked.long_double_bits = Some(64)),
    flag(&["-mlong-double-80"], "Give it the x87's format, as by default", |it| it.asked.long_double_bits = Some(80)),
    flag(&["-mlong-double-128"], "On x86-64, give it the format of __float128",
        |it| it.asked.long_double_bits = Some(128)),
    joined(&["-mfpmath="], "unit",
        "sse or both leave arithmetic to SSE if the processor has it; 387 insists that it has not",
        Read(floating_unit)),
    optional(&["-mrecip"], "operations",
        "With -ffast-math, refine estimates for div, vec-div, sqrt, vec-sqrt, all, none or default; ! excepts one",
        Read(estimates)),
    flag(&["-mno-recip"], "Leave that choice to the code generator", |it| it.backend.x86.estimates = None),
    switch(&["-mdaz-ftz"], "Start a program with subnormal numbers flushed to zero, whatever -ffast-math says",
        |it, on| it.asked.flushes_subnormals = Some(on)),
    switch(&["-mskip-rax-setup"], "Without SSE, do not clear %al before a variadic call",
        |it, on| it.backend.x86.skips_rax_setup = on),
    switch(&["-mstack-arg-probe"], "On Windows, touch each page of a large frame, as by default",
        |it, on| it.backend.x86.no_stack_probes = !on),
    switch(&["-mtls-direct-seg-refs"], "Reach thread-local variables at offsets from %fs or %gs, as by default",
        |it, on| it.backend.x86.no_segment_offsets = !on),
    switch(&["-mindirect-branch-cs-prefix"], "Pad calls of retpoline thunks, so that they can be patched in place",
        |it, on| it.backend.x86.pads_thunk_calls = on),
    joined(&["-mstack-alignment="], "bytes", "Keep the stack so aligned at calls, and assume that callers do",
        Read(stack_alignment)),
];

/// 0 stands for the ABI's alignment.
fn stack_alignment(it: &mut Invocation, bytes: Value) -> Result {
    it.backend.x86.stack_align = match bytes.number::<u32>()? {
        0 => None,
        bytes if bytes.is_power_of_two() && STACK_ALIGNMENTS.contains(&bytes) => Some(bytes),
        _ => {
            let (least, most) = STACK_ALIGNMENTS.into_inner();
            return Err(format!("expected a power of two from {least} to {most}").into());
        }
    };
    Ok(())
}

fn syntax(it: &mut Invocation, name: Value) -> Result {
    it.dialect.intel_assembly = name.choice(&[("att", false), ("intel", true)])?;
    Ok(())
}

fn floating_unit(it: &mut Invocation, unit: Value) -> Result {
    it.asked.x87_arithmetic =
        unit.one_of(&["387", "sse", "both", "sse,387", "sse+387", "387,sse", "387+sse"])? == "387";
    Ok(())
}

/// In GCC's list the last word about an operation counts, and in LLVM's the first.
fn estimates(it: &mut Invocation, operations: Value) -> Result {
    let mut settings: Vec<String> = Vec::new();
    for word in operations.list().map(Value::text) {
        let name = word.trim_start_matches('!');
        let sign = if name == word { "" } else { "!" };
        let operation = name.strip_suffix(['f', 'd']).unwrap_or(name);
        match name {
            "default" => settings.clear(),
            "all" | "" => settings.extend(ESTIMATED_OPERATIONS.map(|operation| format!("{sign}{operation}"))),
            "none" => settings.extend(ESTIMATED_OPERATIONS.map(|operation| format!("!{operation}"))),
            _ if ESTIMATED_OPERATIONS.contains(&operation) => settings.push(format!("{sign}{name}")),
            _ => return Err(format!("unknown operation '{word}'").into()),
        }
    }
    settings.reverse();
    it.backend.x86.estimates = (!settings.is_empty()).then(|| settings.join(","));
    Ok(())
}
