//! The options for where things lie in an object, and for what it records of its making.

use crate::backend::ConstantMerging;
use crate::driver::error::Result;
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::Read;
use crate::driver::options::row::{Row, Value, flag, joined, optional, switch};

/// GCC's limit.
const LARGEST_CODE_ALIGN: u32 = 65536;

#[rustfmt::skip]
pub const LAYOUT: &[Row] = &[
    optional(&["-falign-functions"], "bytes",
        "Align each function that has no aligned attribute to at least this; 0 or nothing is the target's choice",
        Read(|it, bytes| alignment(bytes).map(|align| it.backend.layout.function_align = align))),
    optional(&["-falign-loops"], "bytes", "Align the loops that the optimizer finds worth aligning",
        Read(|it, bytes| alignment(bytes).map(|align| it.backend.layout.loop_align = align))),
    optional(&["-falign-jumps"], "bytes", "When optimizing, align the code that only a jump can reach",
        Read(|it, bytes| padding(bytes).map(|align| it.backend.layout.jump_align = align))),
    optional(&["-falign-labels"], "bytes", "When optimizing, align every block of code",
        Read(|it, bytes| padding(bytes).map(|align| it.backend.layout.label_align = align))),
    flag(&["-fno-align-functions"], "The same as -falign-functions=1", |it| it.backend.layout.function_align = Some(1)),
    flag(&["-fno-align-loops"], "The same as -falign-loops=1", |it| it.backend.layout.loop_align = Some(1)),
    flag(&["-fno-align-jumps"], "The same as -falign-jumps=1", |it| it.backend.layout.jump_align = None),
    flag(&["-fno-align-labels"], "The same as -falign-labels=1", |it| it.backend.layout.label_align = None),
    switch(&["-fmerge-constants"], "Let the linker share equal string literals and their tails, as by default",
        |it, on| it.backend.layout.merging = if on { ConstantMerging::Literals } else { ConstantMerging::None }),
    switch(&["-fmerge-all-constants"],
        "Let equal const objects share an address too, which the standard forbids", merge_all),
    switch(&["-freorder-functions"],
        "When optimizing, put hot and cold functions in .text.hot and .text.unlikely, as by default",
        |it, on| it.backend.layout.no_section_prefixes = !on),
    switch(&["-ftoplevel-reorder", "-funit-at-a-time"],
        "Drop or fold away static variables, as by default; either way, file-scope asm comes first and the rest in \
        source order",
        |it, on| it.dialect.keeps_static_variables = !on),
    optional(&["-msmall-data-limit"], "bytes",
        "On RISC-V, put objects up to this size in .sdata, .sbss and .srodata; by default 0",
        Read(small_data_limit)),
    joined(&["-mlarge-data-threshold="], "bytes",
        "With -mcmodel=medium on x86-64, put larger objects in .ldata and .lbss; by default 65536",
        Read(|it, bytes| bytes.number().map(|bytes| it.backend.layout.large_data_threshold = Some(bytes)))),
    switch(&["-mrelax-all"], "Give every jump its longest encoding", |it, on| it.backend.layout.relaxes_all = on),
    switch(&["-faddrsig"], "List the symbols whose address matters, for the linker's --icf=safe",
        |it, on| it.backend.layout.lists_significant_addresses = on),
    switch(&["-fident"], "Name the compiler in .comment, as by default", |it, on| it.backend.layout.no_ident = !on),
    flag(&["-Qy"], "The same as -fident", |it| it.backend.layout.no_ident = false),
    flag(&["-Qn"], "The same as -fno-ident", |it| it.backend.layout.no_ident = true),
    switch(&["-frecord-gcc-switches", "-frecord-command-line"],
        "Record the options that shape code in .GCC.command.line",
        |it, on| it.recording.in_section = on),
    switch(&["-fverbose-asm"], "With -S, add comments, as by default", |it, on| it.backend.layout.no_comments = !on),
];

/// Reads GCC's `n:m:n2:m2`. What follows `n` only spares padding, so aligning always to `n` meets it.
fn alignment(value: Value) -> Result<Option<u32>> {
    let text = value.text();
    let bytes = text.split(':').next().filter(|bytes| !bytes.is_empty()).unwrap_or("0");
    match bytes.parse() {
        Ok(0) => Ok(None),
        Ok(bytes @ ..=LARGEST_CODE_ALIGN) => Ok(Some(bytes.next_power_of_two())),
        _ => Err(format!("expected a number of bytes from 0 to {LARGEST_CODE_ALIGN}").into()),
    }
}

/// For the places that get no padding unasked.
fn padding(value: Value) -> Result<Option<u32>> {
    Ok(alignment(value)?.filter(|&align| align > 1))
}

fn merge_all(it: &mut Invocation, on: bool) {
    let merging = &mut it.backend.layout.merging;
    if on {
        *merging = ConstantMerging::All;
    } else if *merging == ConstantMerging::All {
        *merging = ConstantMerging::Literals;
    }
}

fn small_data_limit(it: &mut Invocation, bytes: Value) -> Result {
    if !bytes.0.is_empty() {
        it.backend.layout.small_data_limit = bytes.number()?;
    }
    Ok(())
}
