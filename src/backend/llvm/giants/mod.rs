//! Keeps the time that a giant function takes in step with its size.
//!
//! Many of LLVM's passes take time that grows with the square of a block's length, of the ways into a block, or of the
//! branches on one value. A function past [`LIMITS`] gets only the passes that do not, and is reshaped for those that
//! cannot be left out. `gate.cpp` measures a function as it stands, inlined code included, and asks here before each
//! pass of any pipeline.

mod distant;
mod switches;
mod variables;

use std::cell::Cell;
use std::ffi::CStr;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::llvm_sys::prelude::LLVMValueRef;
use inkwell::module::Module;
use inkwell::values::{AsValueRef, FunctionValue};

/// The size and shape of a function. The reads and writes of its variables are no operations.
#[repr(C)]
struct Extent {
    operations: usize,
    /// An `if` is one, and so is a `case`.
    branches: usize,
    /// The most operations with no branch between them.
    longest_run: usize,
    /// The most ways into one block, or out of one.
    widest_fan: usize,
    loops: usize,
    /// The most branches that lie on every way to one block.
    depth: usize,
}

/// Each is about where the full pipeline takes a few seconds on the worst shapes. `docs/scaling.md` states them.
const LIMITS: Extent =
    Extent { operations: 100_000, branches: 15_000, longest_run: 16_000, widest_fan: 2_500, loops: 500, depth: 2_500 };

/// A giant past this many times the limits is measured only once for each series of passes.
const NEAR_LIMITS: usize = 4;

/// Vectorizing straight-line code gets costly well before a function is a giant.
const LONGEST_VECTORIZED_RUN: usize = 6_000;

/// The optional passes of the optimizer that a giant gets.
const LINEAR_PASSES: [&str; 9] = [
    "LowerExpectIntrinsicPass",
    "SROAPass",
    "PromotePass",
    "EarlyCSEPass",
    "SCCPPass",
    "InstSimplifyPass",
    "ADCEPass",
    "TailCallElimPass",
    "LowerConstantIntrinsicsPass",
];

/// Those of the code generator that it does not get. Each must be one that LLVM lets a gate skip.
const COSTLY_GENERATOR_PASSES: &[&CStr] = &[
    // These or their analyses are superlinear, or they would undo its reshaping.
    c"simplifycfg",
    c"consthoist",
    c"codegenprepare",
    c"early-tailduplication",
    c"early-machinelicm",
    c"machine-cse",
    c"machine-sink",
    c"machinelicm",
    c"shrink-wrap",
    c"branch-folder",
    c"tailduplication",
    c"if-converter",
    c"block-placement",
    // These gain little, and each reads the whole function, which is too large for the processor's caches.
    c"canon-freeze",
    c"loop-reduce",
    c"mergeicmps",
    c"early-ifcvt",
    c"machine-combiner",
    c"lrshrink",
    c"machine-cp",
    c"postra-machine-sink",
    c"machine-latecleanup",
    c"break-false-deps",
    c"x86-cmov-conversion",
    c"x86-optimize-leas",
    c"x86-cf-opt",
    c"x86-avoid-sfb",
    c"x86-execution-domain-fix",
    c"x86-fixup-bw-insts",
    c"x86-fixup-leas",
];

/// Drops the branches that the last of a giant's passes have decided, as `simplifycfg` would have.
pub const CLOSING_PIPELINE: &str = "function(instsimplify,sccp,adce)";

/// The attribute of a giant that has been reshaped. It lasts through bitcode, into the context that generates the code.
const MARK: &str = "kilncc-giant";

/// Blocks of over twice this many instructions are cut to about this length.
const PIECE_LENGTH: usize = 200;
const UNOPTIMIZED_PIECE_LENGTH: usize = 1_000;

thread_local! {
    /// The percentage for the unit that this thread is compiling.
    static SCALE: Cell<u32> = const { Cell::new(100) };
}

pub fn scale_limits(percent: Option<u32>) {
    SCALE.set(percent.unwrap_or(100));
}

fn scaled(limit: usize) -> usize {
    limit.saturating_mul(SCALE.get() as usize) / 100
}

/// The figures for reshaping go down with the limits, so that tests reach it with small programs. Three instructions
/// are enough to keep a tail call with its return.
fn lowered(figure: usize) -> usize {
    scaled(figure).clamp(3, figure)
}

unsafe extern "C" {
    fn kilncc_measure(function: LLVMValueRef) -> Extent;
    fn kilncc_spare_in_generator(giants: *const LLVMValueRef, count: usize);
    fn kilncc_cut_blocks(function: LLVMValueRef, length: usize);
    fn kilncc_limit_tracked_variables(function: LLVMValueRef, most: usize);
}

#[unsafe(no_mangle)]
extern "C" fn kilncc_is_giant(extent: &Extent) -> bool {
    exceeds_limits(extent, 1)
}

fn exceeds_limits(extent: &Extent, times: usize) -> bool {
    let exceeds = |figure: usize, limit: usize| figure > scaled(times * limit);
    exceeds(extent.operations, LIMITS.operations)
        || exceeds(extent.branches, LIMITS.branches)
        || exceeds(extent.longest_run, LIMITS.longest_run)
        || exceeds(extent.widest_fan, LIMITS.widest_fan)
        || exceeds(extent.loops, LIMITS.loops)
        || exceeds(extent.depth, LIMITS.depth)
}

/// Whether a few passes could bring a giant back under the limits, so that it is worth measuring after each.
#[unsafe(no_mangle)]
extern "C" fn kilncc_is_near_limits(extent: &Extent) -> bool {
    !exceeds_limits(extent, NEAR_LIMITS)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn kilncc_optimizer_pass_suits(name: *const u8, len: usize, extent: &Extent) -> bool {
    // SAFETY: the gate passes a valid range.
    let name = unsafe { std::slice::from_raw_parts(name, len) };
    if !kilncc_is_giant(extent) {
        return extent.longest_run <= scaled(LONGEST_VECTORIZED_RUN) || name != b"SLPVectorizerPass";
    }
    LINEAR_PASSES.iter().any(|pass| pass.as_bytes() == name)
        || name.starts_with(b"InvalidateAnalysisPass")
        || name == b"InstCombinePass" && suits_combining(extent)
}

/// For each use of a value, LLVM's combiner reads every branch on that value. It also moves a chain of operations down
/// through the pieces of a long block, one piece at a time.
fn suits_combining(extent: &Extent) -> bool {
    extent.branches <= scaled(LIMITS.depth)
        && extent.widest_fan <= scaled(LIMITS.widest_fan)
        && extent.longest_run <= scaled(LIMITS.longest_run)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn kilncc_generator_pass_suits(name: *const u8, len: usize) -> bool {
    // SAFETY: the gate passes a valid range.
    let name = unsafe { std::slice::from_raw_parts(name, len) };
    !COSTLY_GENERATOR_PASSES.iter().any(|pass| pass.to_bytes() == name)
}

pub fn find<'c>(module: &Module<'c>) -> Vec<FunctionValue<'c>> {
    // SAFETY: the function is live.
    module.get_functions().filter(|it| kilncc_is_giant(&unsafe { kilncc_measure(it.as_value_ref()) })).collect()
}

fn cut_blocks(function: FunctionValue, length: usize) {
    // SAFETY: the function is live.
    unsafe { kilncc_cut_blocks(function.as_value_ref(), length) }
}

/// For `-O0`, where the register allocator reads all of a block's values at each call.
pub fn cut_long_blocks(module: &Module) {
    module.get_functions().for_each(|function| cut_blocks(function, UNOPTIMIZED_PIECE_LENGTH));
}

pub fn prepare_for_optimizer(giant: FunctionValue) {
    // Inlining a call moves the rest of its block.
    cut_blocks(giant, lowered(PIECE_LENGTH));
    variables::limit_promotion(giant);
    variables::keep_roving_pointers(giant);
}

pub fn prepare_for_generator(giants: &[FunctionValue]) {
    for &giant in giants {
        switches::join_chains(giant);
        switches::spare_sparse_search(giant);
        cut_blocks(giant, lowered(PIECE_LENGTH));
        distant::keep_in_memory(giant);
        variables::limit_sharing(giant);
        // SAFETY: the function is live.
        unsafe { kilncc_limit_tracked_variables(giant.as_value_ref(), variables::most_followed(giant)) };
        giant.add_attribute(AttributeLoc::Function, giant.get_type().get_context().create_string_attribute(MARK, ""));
    }
}

/// Keeps the costly passes from the giants that were prepared. The code must then be generated on this thread.
///
/// Gives the passes that no function of the module gets. A pass that is only skipped still has its analyses computed.
pub fn spare_in_generator(module: &Module) -> &'static [&'static CStr] {
    let is_marked = |function: &FunctionValue| function.get_string_attribute(AttributeLoc::Function, MARK).is_some();
    let giants: Vec<_> = module.get_functions().filter(is_marked).map(|giant| giant.as_value_ref()).collect();
    if giants.is_empty() {
        return &[];
    }
    // SAFETY: the functions are live.
    unsafe { kilncc_spare_in_generator(giants.as_ptr(), giants.len()) };
    let mut definitions = module.get_functions().filter(|function| !function.as_global_value().is_declaration());
    if definitions.all(|function| is_marked(&function)) { COSTLY_GENERATOR_PASSES } else { &[] }
}

/// Link-time optimization has no gate, so it is asked to leave a giant as it is.
pub fn prepare_for_linker(giant: FunctionValue) {
    let (context, kind) = (giant.get_type().get_context(), Attribute::get_named_enum_kind_id);
    if giant.get_enum_attribute(AttributeLoc::Function, kind("alwaysinline")).is_some() {
        return;
    }
    for name in ["optsize", "minsize", "inlinehint"] {
        giant.remove_enum_attribute(AttributeLoc::Function, kind(name));
    }
    for name in ["noinline", "optnone"] {
        giant.add_attribute(AttributeLoc::Function, context.create_enum_attribute(kind(name), 0));
    }
}
