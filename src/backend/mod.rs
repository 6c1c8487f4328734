//! IR to machine code. Only here is LLVM named, and nothing here knows the front end.
//!
//! A large module is cut into code units, each compiled in an LLVM context of its own, and their objects are merged
//! into one. The cut depends on the module alone, so the output is the same for any number of threads.

mod emit;
mod features;
mod idle_passes;
pub mod jit;
mod llvm;
mod merge;
mod options;
mod pipeline;
mod promises;
mod reports;
mod units;

use std::sync::OnceLock;

pub use features::{intrinsic, select_cpu};
pub use llvm::{assemble, link, running_pass, set_fatal_handlers, set_llvm_options};
pub use options::*;
pub use reports::function_named;

use crate::diagnostics::{Class, Diagnostic, messages as msg};
use crate::ir::{Chunk, Global, GlobalKind, Module};
use crate::target::Target;
use units::{Plan, Unit};

/// Where LLVM keeps its intrinsics headers and its runtime libraries.
pub const RESOURCE_DIRECTORY: &str = env!("KILNCC_RESOURCE_DIRECTORY");

/// LLVM builds an object file in memory.
const MOST_STORED_BYTES: u64 = 1 << 31;

pub trait Workers: Sync {
    /// Runs `job` for each number below `count`, starting them in order.
    fn run(&self, count: usize, job: &(dyn Fn(usize) + Sync));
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
    pub diagnostics: Vec<Diagnostic>,
}

/// What all the units of one module are compiled with.
struct Job<'a> {
    module: &'a Module,
    target: &'a Target,
    options: &'a Options,
    plan: &'a Plan,
    cache: Option<&'a dyn UnitCache>,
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
        return Compiled { bytes: None, diagnostics: vec![msg::object_too_large().at(global.loc).help(help)] };
    }
    if let Some(global) = units::forced::overgrown_function(module, options) {
        let error = msg::inlining_too_large(&global.name, units::forced::MOST_INSTRUCTIONS);
        return Compiled { bytes: None, diagnostics: vec![error.at(global.loc)] };
    }
    let is_object = options.output == Output::Object && options.lto.is_none();
    // Instrumentation keeps tables for the whole file, and reads or writes files of its own.
    let is_plain = is_object
        && !options.address_sanitizer
        && options.coverage.is_none()
        && options.profile_generate.is_none()
        && options.profile_use.is_none();
    let whole = || {
        let (plan, result) = (Plan::whole(module), OnceLock::new());
        let cache = cache.filter(|_| is_plain && !units::may_read_files(module));
        let job = Job { module, target, options, plan: &plan, cache };
        workers.run(1, &|_| drop(result.set(job.compile(&plan.units[0]))));
        result.into_inner().expect("the job has run")
    };
    let Some(plan) = (is_plain && merge::can_merge(target)).then(|| Plan::split(module, options)).flatten() else {
        return whole();
    };
    let job = Job { module, target, options, plan: &plan, cache };
    let mut order: Vec<_> = (0..plan.units.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(plan.units[index].size));
    let results: Vec<OnceLock<Compiled>> = order.iter().map(|_| OnceLock::new()).collect();
    workers.run(order.len(), &|step| drop(results[order[step]].set(job.compile(&plan.units[order[step]]))));
    let (mut objects, mut diagnostics) = (Vec::new(), Vec::<Diagnostic>::new());
    for unit in results.into_iter().map(|result| result.into_inner().expect("every job has run")) {
        objects.push(unit.bytes);
        // A function that several units have a copy of is reported on once.
        let fresh: Vec<_> = unit
            .diagnostics
            .into_iter()
            .filter(|new| !diagnostics.iter().any(|old| (old.loc, &old.message.text) == (new.loc, &new.message.text)))
            .collect();
        diagnostics.extend(fresh);
    }
    match objects.into_iter().collect::<Option<Vec<_>>>() {
        Some(objects) => {
            merge::merge(&objects).map_or_else(whole, |bytes| Compiled { bytes: Some(bytes), diagnostics })
        }
        None => Compiled { bytes: None, diagnostics },
    }
}

fn bytes_in_file(global: &Global) -> u64 {
    let GlobalKind::Variable(variable) = &global.kind else { return 0 };
    let is_zero =
        |(_, chunk): &(u64, Chunk)| matches!(chunk, Chunk::Bytes(bytes) if bytes.iter().all(|&byte| byte == 0));
    let is_stored =
        variable.contents.as_ref().is_some_and(|chunks| variable.is_constant || !chunks.iter().all(is_zero));
    if is_stored { variable.size } else { 0 }
}

impl Job<'_> {
    fn compile(&self, unit: &Unit) -> Compiled {
        let (options, reports) = (self.options, llvm::Reports::in_new_context());
        let machine = llvm::machine(self.target, options, self.module.debug.is_some() && options.level != OptLevel::O0);
        let emit::Emitted { module, globals, places, mut diagnostics, has_always_inline, is_ordinary } =
            emit::emit(&reports.context, &machine, self, unit);
        let has_error =
            |diagnostics: &[Diagnostic]| diagnostics.iter().any(|diagnostic| diagnostic.message.class == Class::Error);
        if has_error(&diagnostics) {
            return Compiled { bytes: None, diagnostics };
        }
        promises::attach(&reports.context, self, &globals);
        if std::env::var_os("KILNCC_VERIFY").is_some() {
            module
                .verify()
                .unwrap_or_else(|fault| panic!("LLVM's verifier refuses the module: {}", fault.to_string_lossy()));
        }
        let cached = self.cache.map(|cache| {
            let settings = format!("{options:?} {} {:?}", self.target.cpu, self.target.features);
            (
                cache,
                *blake3::Hasher::new()
                    .update(settings.as_bytes())
                    .update(&llvm::bitcode(&module, false))
                    .finalize()
                    .as_bytes(),
            )
        });
        if let Some(bytes) = cached.and_then(|(cache, key)| cache.get(&key)) {
            return Compiled { bytes: Some(bytes), diagnostics };
        }
        pipeline::optimize(&module, &machine, options, has_always_inline);
        let generate = |as_text| llvm::generate(&module, &machine, as_text, &idle_passes::of(self, is_ordinary.get()));
        let bytes = match (options.output, options.lto) {
            (Output::LlvmText, _) | (Output::Assembly, Some(_)) => module.print_to_string().to_bytes().to_vec(),
            (Output::Bitcode, _) | (Output::Object, Some(_)) => llvm::bitcode(&module, options.lto == Some(Lto::Thin)),
            (Output::Assembly, None) => generate(true),
            (Output::Object, None) => generate(false),
        };
        diagnostics.extend(self.explain_all(reports.take(), unit, &places));
        // A unit that has something to say is compiled anew each time, and so says it each time.
        if let Some((cache, key)) = cached.filter(|_| diagnostics.is_empty()) {
            cache.put(&key, &bytes);
        }
        Compiled { bytes: (!has_error(&diagnostics)).then_some(bytes), diagnostics }
    }
}
