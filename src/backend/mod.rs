//! IR to machine code. Only here is LLVM named, and nothing here knows the front end.
//!
//! A large module is cut into code units, each compiled in an LLVM context of its own, and their objects are merged
//! into one. The cut depends on the module alone, so the output is the same for any number of threads.

mod cut;
mod emit;
mod features;
mod idle_passes;
pub mod jit;
mod job;
mod llvm;
mod merge;
mod observed;
mod options;
mod pipeline;
mod promises;
mod reports;
mod shadowed_routines;
mod units;

pub use features::{intrinsic, select_cpu, with_attribute};
pub use llvm::merge_profiles;
pub use llvm::remarks::{Frame, check_pattern};
pub use llvm::{assemble, hooks, link, running_pass, set_llvm_options};
pub use observed::Observed;
pub use options::*;
pub use reports::function_named;

use crate::diagnostics::{Diagnostic, messages as msg};
use crate::ir::{Chunk, Global, GlobalKind, Module};
use crate::target::Target;
use job::Job;
use units::Plan;

/// Where LLVM keeps its intrinsics headers and its runtime libraries.
pub const RESOURCE_DIRECTORY: &str = env!("KILNCC_RESOURCE_DIRECTORY");

/// The runtime puts a number for the program in place of `%m`, and adds each run to that file.
pub const RAW_PROFILE_PATTERN: &str = "default_%m.profraw";

/// LLVM builds an object file in memory.
const MOST_STORED_BYTES: u64 = 1 << 31;

pub trait Workers: Sync {
    /// Runs `job` for each number below `count`, starting them in order.
    fn run(&self, count: usize, job: &(dyn Fn(usize) + Sync));

    /// Does some work that calls `run`. Workers that outlive a fatal error in LLVM forget it, and end the work there.
    fn attempt(&self, work: &mut dyn FnMut()) {
        work()
    }
}

/// Keeps the objects of code units, by a hash of all that LLVM is given.
pub trait UnitCache: Sync {
    fn get(&self, key: &[u8; 32]) -> Option<Vec<u8>>;
    fn put(&self, key: &[u8; 32], object: &[u8]);
}

#[derive(Default)]
pub struct Compiled {
    /// Absent after an error.
    pub bytes: Option<Vec<u8>>,
    /// The object for `-gsplit-dwarf`'s own file.
    pub split_debug_info: Vec<u8>,
    pub diagnostics: Vec<Diagnostic>,
    pub observed: Observed,
}

impl Compiled {
    pub fn failed(diagnostics: Vec<Diagnostic>) -> Compiled {
        Compiled { diagnostics, ..Compiled::default() }
    }
}

pub fn compile(
    module: &Module,
    target: &Target,
    options: &Options,
    workers: &dyn Workers,
    cache: Option<&dyn UnitCache>,
) -> Compiled {
    if let Some(global) = module.globals.values().find(|global| bytes_in_file(global) > MOST_STORED_BYTES) {
        let help = "one over 2 GiB must be all zeros and not 'const', so that it takes no room in the file".to_owned();
        return Compiled::failed(vec![msg::object_too_large().at(global.loc).help(help)]);
    }
    if let Some(global) = units::forced::overgrown_function(module, options) {
        let error = msg::inlining_too_large(&global.name, units::forced::MOST_INSTRUCTIONS);
        return Compiled::failed(vec![error.at(global.loc)]);
    }
    let is_object = options.output == Output::Object && options.lto.is_none();
    // Instrumentation keeps tables for the whole file, and reads or writes files of its own.
    let is_plain = is_object
        && !options.sanitizers.has_passes()
        && options.coverage.is_none()
        && options.profile_generate.is_none()
        && options.profile_use.is_none()
        && !options.profiling.expects_every_file
        && options.debug_format.split_file.is_none()
        && units::assembly::is_self_contained(module);
    let is_observed = options.observations.any();
    let cache = cache.filter(|_| is_plain && !is_observed);
    let may_merge = is_plain && !options.needs_whole_module() && merge::can_merge(module, target);
    let merged = |plan: &Plan| {
        let job = Job { module, target, options, plan, cache, is_merged: true };
        cut::compile(&job, workers)
    };
    // What the units report may be an effect of the cut, so it is left to the whole module.
    if may_merge
        && !is_observed
        && let Some(plan) = Plan::split(module, options)
    {
        let mut compiled = None;
        workers.attempt(&mut || compiled = merged(&plan));
        if let Some(compiled) = compiled {
            return compiled;
        }
    }
    let plan = Plan::whole(module, options);
    // The merge writes the debug information of one unit too, so that its forms do not depend on the cut.
    if may_merge
        && module.debug.is_some()
        && !options.hides_debug_info
        && let Some(compiled) = merged(&plan)
    {
        return compiled;
    }
    let job = Job { module, target, options, plan: &plan, cache, is_merged: false };
    cut::on_workers(workers, &plan.units, |_, unit| job.compile(unit)).remove(0)
}

/// Whether kilncc is to check its own work.
fn verifies() -> bool {
    std::env::var_os("KILNCC_VERIFY").is_some()
}

fn bytes_in_file(global: &Global) -> u64 {
    let GlobalKind::Variable(variable) = &global.kind else { return 0 };
    let is_zero =
        |(_, chunk): &(u64, Chunk)| matches!(chunk, Chunk::Bytes(bytes) if bytes.iter().all(|&byte| byte == 0));
    let is_stored =
        variable.contents.as_ref().is_some_and(|chunks| variable.is_constant || !chunks.iter().all(is_zero));
    if is_stored { variable.size } else { 0 }
}
