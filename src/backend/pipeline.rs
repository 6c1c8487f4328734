//! Which of LLVM's passes run.

use std::ffi::CString;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::module::Module;
use inkwell::targets::TargetMachine;
use inkwell::values::FunctionValue;
use rustc_hash::FxHashSet;

use super::llvm::{self, Passes, adjust, direct_calls, giants};
use super::{Lto, OptLevel, Options};

const COMBINE: &str = "instcombine<no-verify-fixpoint>";
const SIMPLIFY: &str = "simplifycfg<switch-range-to-icmp>";
const SHARE_CODE: &str = "switch-range-to-icmp;switch-to-arithmetic;hoist-common-insts;sink-common-insts";

pub fn optimize(module: &Module, machine: &TargetMachine, options: &Options, has_always_inline: bool) {
    adjust::before_optimizing(module, machine, options);
    let may_be_cut = options.level != OptLevel::O0 && options.lto.is_none() && options.profile_use.is_none();
    let declared_cold = may_be_cut.then(|| cold_definitions(module).map(|(it, _)| it.get_name().to_owned()).collect());
    run_pipeline(module, machine, options, has_always_inline);
    declared_cold.into_iter().for_each(|names| keep_in_text(module, &names));
    adjust::after_optimizing(module, options);
    if options.bitcode_for_linker().is_some() {
        adjust::for_linker(module, machine, options);
    }
    if let Some(kind) = options.fat_lto {
        embed_bitcode(module, machine, options, kind);
    }
}

fn cold_definitions<'c>(module: &Module<'c>) -> impl Iterator<Item = (FunctionValue<'c>, Attribute)> {
    let cold = Attribute::get_named_enum_kind_id("cold");
    let definitions = module.get_functions().filter(|function| !function.as_global_value().is_declaration());
    definitions.filter_map(move |function| Some((function, function.get_enum_attribute(AttributeLoc::Function, cold)?)))
}

/// LLVM infers that a function is cold from its callees, and so would move it to `.text.unlikely` only if they are in
/// its unit. Just the calls of such a function stay cold.
fn keep_in_text(module: &Module, declared_cold: &FxHashSet<CString>) {
    for (function, cold) in cold_definitions(module).filter(|(it, _)| !declared_cold.contains(it.get_name())) {
        direct_calls::move_to_calls(function, cold);
    }
}

/// Drops what a unit has only imported, and whatever nothing refers to.
pub fn remove_unused_globals(module: &Module, machine: &TargetMachine) {
    let pipeline = "elim-avail-extern,globaldce";
    let passes = Passes { pipeline, unroll: false, vectorize_loops: false, vectorize_straight_line: false };
    llvm::run_passes(module, machine, &passes, &Options::default());
}

/// Puts a copy of the module in its own `.llvm.lto`, and then does what optimizing for a linker left undone.
fn embed_bitcode(module: &Module, machine: &TargetMachine, options: &Options, kind: Lto) {
    let pipeline = if kind == Lto::Thin { "embed-bitcode<thinlto;emit-summary>" } else { "embed-bitcode" };
    let passes = Passes { pipeline, unroll: false, vectorize_loops: false, vectorize_straight_line: false };
    llvm::run_passes(module, machine, &passes, &Options::default());

    // Instrumentation must not be added twice.
    let Options { level, unroll_loops, vectorize_loops, vectorize_straight_line, giant_limits, .. } = *options;
    let rest =
        Options { level, unroll_loops, vectorize_loops, vectorize_straight_line, giant_limits, ..Options::default() };
    run_pipeline(module, machine, &rest, false);
    adjust::after_optimizing(module, options);
}

fn run_pipeline(module: &Module, machine: &TargetMachine, options: &Options, has_always_inline: bool) {
    let lto = options.bitcode_for_linker();
    let level = options.level;
    giants::scale_limits(options.giant_limits);
    let stage = match lto {
        None => "default",
        Some(Lto::Full) => "lto-pre-link",
        Some(Lto::Thin) => "thinlto-pre-link",
    };
    let is_instrumented =
        options.sanitizers.has_passes() || options.coverage.is_some() || options.profile_generate.is_some();
    let is_plain = lto.is_none() && !is_instrumented && options.profile_use.is_none();
    let is_full = !matches!(level, OptLevel::O0 | OptLevel::O1);
    let mut passes = Passes {
        pipeline: "",
        unroll: options.unroll_loops.unwrap_or(is_full),
        vectorize_loops: options.vectorize_loops.unwrap_or(is_full && level != OptLevel::Oz),
        vectorize_straight_line: options.vectorize_straight_line.unwrap_or(is_full),
    };
    let is_untuned = passes.unroll && passes.vectorize_loops && passes.vectorize_straight_line;
    let pipeline = match level {
        OptLevel::O0 if is_plain => {
            if has_always_inline {
                llvm::inline_forced_calls(module, machine);
            }
            return giants::cut_long_blocks(module);
        }
        OptLevel::O2 if is_plain && is_untuned => inline_then_optimize(),
        _ => {
            let sanitizers = options.sanitizers.passes(level != OptLevel::O0);
            format!("{stage}<{level:?}>{}{sanitizers}", vectorizers_beyond(level, &passes))
        }
    };

    passes.pipeline = &pipeline;
    if level == OptLevel::O0 {
        llvm::run_passes(module, machine, &passes, options);
        return giants::cut_long_blocks(module);
    }
    giants::find(module).into_iter().for_each(giants::prepare_for_optimizer);
    llvm::run_passes(module, machine, &passes, options);
    let giants = giants::find(module);
    if giants.is_empty() {
        return;
    }
    // The default options keep instrumentation from being added twice.
    llvm::run_passes(module, machine, &Passes { pipeline: giants::CLOSING_PIPELINE, ..passes }, &Options::default());
    giants::prepare_for_generator(&giants);
    if lto.is_some() {
        giants.into_iter().for_each(giants::prepare_for_linker);
    }
}

/// The vectorizers that were asked for at a level whose own pipeline leaves them out.
fn vectorizers_beyond(level: OptLevel, passes: &Passes) -> String {
    let lacks_loops = passes.vectorize_loops && matches!(level, OptLevel::O1 | OptLevel::Oz);
    let lacks_straight_line = passes.vectorize_straight_line && level == OptLevel::O1;
    let wanted = [(lacks_loops, "loop(loop-rotate),loop-vectorize"), (lacks_straight_line, "slp-vectorizer")];
    let wanted = wanted.into_iter().filter(|(is_lacking, _)| *is_lacking);
    wanted.map(|(_, pass)| format!(",function({pass},{COMBINE},{SIMPLIFY})")).collect()
}

/// The passes of `-O2`, in an order that repeats less work than LLVM's own.
///
/// LLVM runs nearly all of them on each function before inlining it, and again on every caller that it ends up in.
/// Here the cheap ones, which are enough to judge a function's size, run during inlining. The costly ones then run
/// once, on the code that is left, and so never on the functions that a unit has only imported.
fn inline_then_optimize() -> String {
    let entering = "lower-expect,simplifycfg,sroa,early-cse";
    let while_inlining = format!("sroa,early-cse<memssa>,jump-threading,{SIMPLIFY},{COMBINE},tailcallelim,{SIMPLIFY}");
    let scalar = [
        "correlated-propagation,aggressive-instcombine,libcalls-shrinkwrap,reassociate,constraint-elimination",
        "loop-mssa(loop-instsimplify,loop-simplifycfg,licm<no-allowspeculation>,loop-rotate,licm,simple-loop-unswitch)",
        SIMPLIFY,
        COMBINE,
        "loop(loop-idiom,indvars,loop-deletion,loop-unroll-full),sroa,vector-combine,mldst-motion,gvn,sccp,bdce",
        COMBINE,
        "jump-threading,correlated-propagation,adce,memcpyopt,dse,loop-mssa(licm)",
        &format!("simplifycfg<{SHARE_CODE}>"),
    ]
    .join(",");
    let vector = [
        "float2int,lower-constant-intrinsics,loop(loop-rotate,loop-deletion)",
        "inject-tli-mappings,loop-vectorize,infer-alignment,loop-load-elim",
        COMBINE,
        &format!("simplifycfg<{SHARE_CODE};forward-switch-cond;switch-to-lookup;no-keep-loops>"),
        "slp-vectorizer,vector-combine,loop-unroll<O2>,sroa<preserve-cfg>",
        COMBINE,
        "loop-mssa(licm),alignment-from-assumptions,loop-sink,instsimplify,div-rem-pairs,tailcallelim",
        "simplifycfg<switch-range-to-icmp;switch-to-arithmetic;hoist-loads-stores-with-cond-faulting;speculate-unpredictables>",
    ]
    .join(",");
    [
        &format!("inferattrs,function<eager-inv>({entering}),ipsccp,globalopt,always-inline"),
        "require<globals-aa>,function(invalidate<aa>),require<profile-summary>",
        &format!("cgscc(devirt<4>(inline,function<eager-inv;no-rerun>({while_inlining}),function-attrs"),
        "function(require<should-not-run-function-passes>))),function(invalidate<should-not-run-function-passes>)",
        "deadargelim,globalopt,elim-avail-extern,globaldce,rpo-function-attrs,recompute-globalsaa",
        &format!("function<eager-inv>({scalar},{vector}),globaldce,constmerge,rel-lookup-table-converter"),
    ]
    .join(",")
}
