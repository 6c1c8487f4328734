//! Turns a profile of the source's regions into the weights of branches.
//!
//! The module has the same increments as the one that made the profile. They give the counts of some blocks, and the
//! rest follows because as much flows into a block as out of it.

use std::path::Path;

use inkwell::basic_block::BasicBlock;
use inkwell::llvm_sys::core::*;
use inkwell::module::Module;
use inkwell::values::{AsValueRef, FunctionValue, InstructionOpcode, InstructionValue};
use rustc_hash::FxHashMap;

use super::counters::Increment;
use super::definitions;
use crate::backend::llvm::profiles::Profile;
use crate::backend::llvm::raw;
use crate::backend::{Job, function_named};
use crate::diagnostics::{Diagnostic, messages as msg};
use crate::ir::{self, Coverage};
use crate::source::Loc;

/// Takes the increments out again.
pub fn apply(module: &Module, coverage: &Coverage, path: &Path, source: &ir::Module) -> Vec<Diagnostic> {
    let profile = match Profile::open(path, module) {
        Ok(profile) => profile,
        Err(reason) => {
            let reason = format!("the profile '{}' cannot be read: {reason}", path.display());
            return vec![msg::code_generation_error(reason).at(Loc::default())];
        }
    };
    let mut diagnostics = Vec::new();
    for function in definitions(module) {
        let increments = Increment::all_in(function);
        let Some(counted) = increments.first().map(|first| &coverage.functions[first.function()]) else { continue };
        match profile.counts(&counted.name, counted.hash) {
            Some(counts) if counts.len() == counted.counters as usize => weigh(function, &increments, &counts),
            Some(counts) if counts.is_empty() => {}
            _ => diagnostics.push(stale_profile(&function.get_name().to_string_lossy(), source)),
        }
        increments.into_iter().for_each(|Increment(call)| call.erase_from_basic_block());
    }
    diagnostics
}

fn stale_profile(symbol: &str, source: &ir::Module) -> Diagnostic {
    msg::stale_profile(symbol).at(place_of(symbol, source))
}

fn place_of(symbol: &str, source: &ir::Module) -> Loc {
    function_named(source, symbol).map(|global| global.loc).unwrap_or_default()
}

/// Words what LLVM has said of a profile of either kind, once the module is optimized.
pub fn judge_profile(module: &Module, job: &Job, diagnostics: &mut Vec<Diagnostic>) {
    if job.options.profile_use.is_none() && !job.options.profiling.expects_every_file {
        return;
    }
    for diagnostic in diagnostics.iter_mut() {
        if let Some(symbol) = changed_function(&diagnostic.message.text) {
            *diagnostic = stale_profile(symbol, job.module);
        }
    }
    let counted: Vec<_> =
        definitions(module).filter(|&function| !super::has_attribute(function, "noprofile")).collect();
    let Some(first) = counted.first().filter(|_| job.options.profiling.expects_every_file) else { return };
    if !counted.iter().copied().any(has_entry_count) {
        // What seemed to have changed is another program's function of the same name.
        let stale = msg::stale_profile("").code;
        diagnostics.retain(|diagnostic| diagnostic.message.code != stale);
        let place = place_of(&first.get_name().to_string_lossy(), job.module);
        diagnostics.push(msg::missing_profile(job.module.source_name.display()).at(place));
    }
}

/// The symbol in LLVM's warning, which puts the name of its file before a `static`.
fn changed_function(text: &str) -> Option<&str> {
    let name = text.split_once("(hash mismatch) ")?.1.split_once(" Hash = ")?.0;
    name.rsplit(';').next()
}

fn has_entry_count(function: FunctionValue) -> bool {
    let kind = function.get_type().get_context().get_kind_id("prof");
    let mut count = 0;
    // SAFETY: the function is live, and the entries are read before they are freed.
    unsafe {
        let entries = LLVMGlobalCopyAllMetadata(function.as_value_ref(), &mut count);
        let is_found = (0..count as u32).any(|index| LLVMValueMetadataEntriesGetKind(entries, index) == kind);
        LLVMDisposeValueMetadataEntries(entries);
        is_found
    }
}

fn weigh(function: FunctionValue, increments: &[Increment], counts: &[u64]) {
    let context = function.get_type().get_context();
    let kind = context.get_kind_id("prof");
    let entries = context.i64_type().const_int(counts[0], false);
    let entry_count = context.metadata_node(&[context.metadata_string("function_entry_count").into(), entries.into()]);
    function.as_global_value().set_metadata(entry_count, kind);

    let mut flow = Flow::of(function);
    flow.blocks[0].count = Some(counts[0]);
    increments.iter().for_each(|&increment| flow.note(increment, counts[increment.index()]));
    flow.solve();
    for block in &flow.blocks {
        let is_choice = matches!(block.terminator.get_opcode(), InstructionOpcode::Br | InstructionOpcode::Switch);
        let taken: Option<Vec<u64>> = block.leaving.iter().map(|&edge| flow.edges[edge].count).collect();
        let Some(taken) = taken.filter(|taken| is_choice && taken.len() > 1) else { continue };
        let most = taken.iter().copied().max().unwrap_or_default();
        if most == 0 {
            continue;
        }
        // Weights have 32 bits. None is zero, since what did not happen in training still can.
        let scale = most / u64::from(u32::MAX) + 1;
        let weights = taken.iter().map(|count| context.i32_type().const_int(count / scale + 1, false).into());
        let fields: Vec<_> = [context.metadata_string("branch_weights").into()].into_iter().chain(weights).collect();
        raw::set_metadata(block.terminator, kind, context.metadata_node(&fields));
    }
}

struct Flow<'c> {
    blocks: Vec<Block<'c>>,
    edges: Vec<Edge>,
    positions: FxHashMap<BasicBlock<'c>, usize>,
}

struct Block<'c> {
    terminator: InstructionValue<'c>,
    count: Option<u64>,
    entering: Vec<usize>,
    /// In the order of the terminator's successors.
    leaving: Vec<usize>,
}

struct Edge {
    ends: [usize; 2],
    count: Option<u64>,
}

impl<'c> Flow<'c> {
    fn of(function: FunctionValue<'c>) -> Flow<'c> {
        let positions: FxHashMap<_, _> = function.get_basic_block_iter().zip(0..).collect();
        let blocks = function.get_basic_block_iter().map(|block| Block {
            terminator: block.get_terminator().expect("every block has ended"),
            count: None,
            entering: Vec::new(),
            leaving: Vec::new(),
        });
        let mut flow = Flow { blocks: blocks.collect(), edges: Vec::new(), positions };
        for from in 0..flow.blocks.len() {
            for successor in successors(flow.blocks[from].terminator) {
                let to = flow.positions[&successor];
                flow.blocks[from].leaving.push(flow.edges.len());
                flow.blocks[to].entering.push(flow.edges.len());
                flow.edges.push(Edge { ends: [from, to], count: None });
            }
        }
        flow
    }

    /// An increment by one counts its block. One by a truth value counts the first way of a branch on that value.
    fn note(&mut self, increment: Increment<'c>, count: u64) {
        let parent = increment.0.get_parent().expect("the call is in a block");
        let block = &mut self.blocks[self.positions[&parent]];
        let Some(widening) = increment.step().into_int_value().as_instruction() else {
            block.count.get_or_insert(count);
            return;
        };
        let [truth, tested] = [widening, block.terminator].map(|it| it.get_operand(0).and_then(|first| first.value()));
        if block.terminator.get_opcode() == InstructionOpcode::Br && truth == tested {
            self.edges[block.leaving[0]].count = Some(count);
        }
    }

    fn solve(&mut self) {
        let mut pending: Vec<_> = (0..self.blocks.len()).collect();
        let mut is_pending = vec![true; self.blocks.len()];
        let mut next_round = Vec::new();
        while !pending.is_empty() {
            for block in pending.drain(..) {
                is_pending[block] = false;
                let ends = self.balance(block).into_iter().flat_map(|edge| self.edges[edge].ends);
                next_round.extend(ends.filter(|&end| !std::mem::replace(&mut is_pending[end], true)));
            }
            std::mem::swap(&mut pending, &mut next_round);
        }
    }

    /// Learns what it can at one block, and gives the edges that now have a count.
    fn balance(&mut self, position: usize) -> Vec<usize> {
        let Block { count, entering, leaving, .. } = &mut self.blocks[position];
        let edges = &mut self.edges;
        let sum = |side: &Vec<usize>| side.iter().map(|&edge| edges[edge].count).sum::<Option<u64>>();
        *count = count.or_else(|| [&*entering, &*leaving].into_iter().filter(|side| !side.is_empty()).find_map(sum));
        let Some(total) = *count else { return Vec::new() };
        let mut learned = Vec::new();
        for side in [entering, leaving] {
            let unknown: Vec<_> = side.iter().copied().filter(|&edge| edges[edge].count.is_none()).collect();
            // A call that never came back leaves the counts short.
            let rest = side.iter().filter_map(|&edge| edges[edge].count).fold(total, u64::saturating_sub);
            // The values of a range of cases lead to one block, and share its count.
            if unknown.iter().all(|&edge| edges[edge].ends == edges[unknown[0]].ends) {
                unknown.iter().for_each(|&edge| edges[edge].count = Some(rest / unknown.len() as u64));
                learned.extend(unknown);
            }
        }
        learned
    }
}

fn successors<'c>(terminator: InstructionValue<'c>) -> impl Iterator<Item = BasicBlock<'c>> {
    let terminator = terminator.as_value_ref();
    // SAFETY: it is a live terminator, whose successors are live blocks.
    let count = unsafe { LLVMGetNumSuccessors(terminator) };
    (0..count).filter_map(move |index| unsafe { BasicBlock::new(LLVMGetSuccessor(terminator, index)) })
}
