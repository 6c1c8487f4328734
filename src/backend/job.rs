//! Takes one code unit through LLVM, or finds its object in the cache.
//!
//! An optimized unit of a cut module goes in two steps. Between them it is bitcode, and waits to hear which of the
//! `static`s that it shares are still needed.

use std::ffi::CStr;

use inkwell::memory_buffer::MemoryBuffer;
use inkwell::module::Module as LlvmModule;
use inkwell::targets::TargetMachine;

use super::emit::{self, Emitted};
use super::llvm::references::{self, Reference, Standing};
use super::llvm::remarks::Listener;
use super::llvm::{self, Report, Reports, instrument};
use super::units::{Plan, Unit};
use super::{Compiled, Lto, Observed, OptLevel, Options, Output, UnitCache, idle_passes, pipeline, promises};
use crate::diagnostics::{Class, Diagnostic};
use crate::ir::{DebugOptions, Module};
use crate::source::Loc;
use crate::target::{Arch, ObjectFormat, Target};

type Key = [u8; 32];

/// What all the units of one module are compiled with.
pub struct Job<'a> {
    pub module: &'a Module,
    pub target: &'a Target,
    pub options: &'a Options,
    pub plan: &'a Plan,
    pub cache: Option<&'a dyn UnitCache>,
    /// The objects go to the merge, which adds the declarations to their debug information.
    pub is_merged: bool,
}

/// A unit after the first step.
pub struct Optimized {
    pub references: Vec<Reference>,
    key: Option<Key>,
    product: Product,
}

enum Product {
    Bitcode {
        bytes: Vec<u8>,
        places: Vec<Loc>,
        reports: Vec<Report>,
        diagnostics: Vec<Diagnostic>,
    },
    /// The object that the cache has, and the definitions that were dead when it was made.
    Cached {
        dead: Vec<String>,
        object: Vec<u8>,
    },
}

fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.message.class == Class::Error)
}

impl Job<'_> {
    fn machine(&self) -> TargetMachine {
        llvm::machine(self.target, self.options, self.module.debug.is_some() && self.options.level != OptLevel::O0)
    }

    pub fn dwarf_version(&self, debug: &DebugOptions) -> u32 {
        if self.is_merged { debug.merged_version() } else { debug.llvm_version() }
    }

    /// Only optimized code loses arguments and frames. Call sites are in DWARF 5, and an extension of DWARF 4.
    pub fn describes_calls(&self) -> bool {
        let Some(debug) = &self.module.debug else { return false };
        let oldest_version = if self.options.debug_format.is_strict { 5 } else { 4 };
        let has_call_sites = self.dwarf_version(&debug.options) >= oldest_version;
        let has_variables = !debug.options.lines_only && !debug.options.is_terse;
        has_call_sites && has_variables && self.options.level != OptLevel::O0
    }

    fn build<'c>(&self, reports: &'c Reports, machine: &TargetMachine, unit: &Unit) -> Emitted<'c> {
        let mut emitted = emit::emit(&reports.context, machine, self, unit);
        emitted.diagnostics.extend(self.misused_intrinsic(&emitted));
        if has_error(&emitted.diagnostics) {
            return emitted;
        }
        emitted.diagnostics.extend(instrument::instrument(&emitted.module, machine, self));
        if self.plan.is_cut() && self.options.level != OptLevel::O0 {
            promises::attach(&reports.context, self, unit, &emitted.globals);
        }
        if super::verifies()
            && let Err(fault) = emitted.module.verify()
        {
            panic!("LLVM's verifier refuses the module: {}", fault.to_string_lossy());
        }
        emitted
    }

    /// A hash of all that LLVM is given.
    fn key(&self, module: &LlvmModule) -> Option<Key> {
        self.cache?;
        let Target { cpu, features, .. } = self.target;
        let Plan { weak_definitions, .. } = self.plan;
        let settings = format!("{:?} {cpu} {features:?} {} {weak_definitions:?}", self.options, self.plan.is_cut());
        Some(blake3::Hasher::new().update(settings.as_bytes()).update(&llvm::bitcode(module, false)).finalize().into())
    }

    fn cached(&self, key: Option<Key>) -> Option<Vec<u8>> {
        self.cache?.get(&key?)
    }

    /// A unit that has something to say is compiled anew each time, and so says it each time.
    fn keep(&self, key: Option<Key>, diagnostics: &[Diagnostic], entry: impl FnOnce() -> Vec<u8>) {
        if let Some((cache, key)) = self.cache.zip(key).filter(|_| diagnostics.is_empty()) {
            cache.put(&key, &entry());
        }
    }

    /// Makes the stand-ins for other units' definitions mere declarations again, and the `dead` definitions local.
    fn withdraw(&self, module: &LlvmModule, dead: &[String]) {
        references::withdraw(module, dead, |name| self.plan.weak_definitions.contains(name));
    }

    /// On other processors than x86, LLVM would put the variables that a function uses together into one section, but
    /// only those that its unit defines.
    fn passes_that_show_cuts(&self) -> &'static [&'static CStr] {
        let may_merge = self.target.object_format == ObjectFormat::Elf && !self.target.arch.is_x86();
        if may_merge { &[c"global-merge"] } else { &[] }
    }

    /// Compiles a unit in one step.
    pub fn compile(&self, unit: &Unit) -> Compiled {
        let options = self.options;
        let reports = Reports::in_new_context();
        let machine = self.machine();
        let Emitted { module, places, mut diagnostics, has_always_inline, is_ordinary, .. } =
            self.build(&reports, &machine, unit);
        if has_error(&diagnostics) {
            return Compiled::failed(diagnostics);
        }
        if self.plan.is_cut() {
            self.withdraw(&module, &[]);
        }
        let key = self.key(&module);
        if let Some(bytes) = self.cached(key) {
            return Compiled { bytes: Some(bytes), diagnostics, ..Compiled::default() };
        }
        let listener = Listener::start(&reports.context, &options.observations);
        pipeline::optimize(&module, &machine, options, has_always_inline);
        instrument::place_mcount_calls(&module, options);
        diagnostics.extend(self.shadowed_routines(&module));
        diagnostics.extend(self.missing_registers(&module));
        if has_error(&diagnostics) {
            return Compiled::failed(diagnostics);
        }
        if self.describes_calls() {
            llvm::declare_callees(&module);
        }
        // A machine keeps the floating options of the first function that it meets, and Arm's would record them for all.
        let machine = if self.target.arch == Arch::Arm { self.machine() } else { machine };
        let omitted = [&idle_passes::of(self, is_ordinary.get()), self.passes_that_show_cuts()].concat();
        let generate = |as_text| llvm::generate(&module, &machine, as_text, &omitted);
        let (bytes, split_debug_info) = match (options.output, options.lto) {
            (Output::LlvmText, _) | (Output::Assembly, Some(_)) => (module.print_to_string().to_bytes().into(), vec![]),
            (Output::Bitcode, _) | (Output::Object, Some(_)) => {
                (llvm::bitcode(&module, options.lto == Some(Lto::Thin)), vec![])
            }
            (Output::Assembly, None) => generate(true),
            (Output::Object, None) => generate(false),
        };
        diagnostics.extend(self.explain_all(reports.take(), unit, &places));
        instrument::judge_profile(&module, self, &mut diagnostics);
        self.keep(key, &diagnostics, || bytes.clone());
        let observed = listener.map(|listener| Observed::of(listener.finish(), self.module)).unwrap_or_default();
        Compiled { bytes: (!has_error(&diagnostics)).then_some(bytes), split_debug_info, diagnostics, observed }
    }

    /// The first step. Gives `None` after an error.
    pub fn optimize(&self, unit: &Unit, may_use_cache: bool) -> Option<Optimized> {
        let reports = Reports::in_new_context();
        let machine = self.machine();
        let Emitted { module, places, diagnostics, has_always_inline, .. } = self.build(&reports, &machine, unit);
        if has_error(&diagnostics) {
            return None;
        }
        let key = self.key(&module);
        let may_use_cache = may_use_cache && diagnostics.is_empty();
        if let Some(found) = self.cached(key.filter(|_| may_use_cache)).and_then(|entry| read_entry(entry, key)) {
            return Some(found);
        }
        pipeline::optimize(&module, &machine, self.options, has_always_inline);
        let references = references::references(&module);
        let bytes = llvm::bitcode(&module, false);
        let product = Product::Bitcode { bytes, places, reports: reports.take(), diagnostics };
        Some(Optimized { references, key, product })
    }

    /// The second step, which leaves out the `dead` definitions.
    pub fn finish(&self, unit: &Unit, optimized: Optimized, dead: &[String]) -> Compiled {
        let (bytes, places, mut all_reports, mut diagnostics) = match optimized.product {
            Product::Bitcode { bytes, places, reports, diagnostics } => (bytes, places, reports, diagnostics),
            Product::Cached { dead: dead_then, object } if dead_then == dead => {
                return Compiled { bytes: Some(object), ..Compiled::default() };
            }
            Product::Cached { .. } => {
                let afresh = self.optimize(unit, false);
                return afresh.map_or_else(Compiled::default, |afresh| self.finish(unit, afresh, dead));
            }
        };
        let reports = Reports::in_new_context();
        let machine = self.machine();
        let buffer = MemoryBuffer::create_from_memory_range(&bytes, "");
        let module =
            LlvmModule::parse_bitcode_from_buffer(&buffer, &reports.context).expect("LLVM reads what it wrote");
        self.withdraw(&module, dead);
        pipeline::remove_unused_globals(&module, &machine);
        if self.describes_calls() {
            llvm::declare_callees(&module);
        }
        diagnostics.extend(self.missing_registers(&module));
        if has_error(&diagnostics) {
            return Compiled::failed(diagnostics);
        }
        let (object, _) = llvm::generate(&module, &machine, false, self.passes_that_show_cuts());
        all_reports.extend(reports.take());
        diagnostics.extend(self.explain_all(all_reports, unit, &places));
        self.keep(optimized.key, &diagnostics, || write_entry(&optimized.references, dead, &object));
        Compiled { bytes: (!has_error(&diagnostics)).then_some(object), diagnostics, ..Compiled::default() }
    }
}

/// A reference in the cache: its name, the number of its standing, and what it mentions.
type Row = (String, usize, Vec<usize>);

const STANDINGS: [Standing; 3] = [Standing::Foreign, Standing::Internal, Standing::Exported];

/// The cache's entry for a unit that took two steps: a line of JSON with its references and its dead definitions, and
/// then its object.
fn write_entry(references: &[Reference], dead: &[String], object: &[u8]) -> Vec<u8> {
    let rows: Vec<_> = references.iter().map(|it| (&it.name, it.standing as usize, &it.mentions)).collect();
    let line = serde_json::to_vec(&(rows, dead)).expect("strings and numbers can be written as JSON");
    [&line, &b"\n"[..], object].concat()
}

fn read_entry(mut entry: Vec<u8>, key: Option<Key>) -> Option<Optimized> {
    let object = entry.split_off(memchr::memchr(b'\n', &entry)? + 1);
    let (rows, dead): (Vec<Row>, Vec<String>) = serde_json::from_slice(&entry).ok()?;
    let reference =
        |(name, standing, mentions)| Some(Reference { name, standing: *STANDINGS.get::<usize>(standing)?, mentions });
    let references = rows.into_iter().map(reference).collect::<Option<_>>()?;
    Some(Optimized { references, key, product: Product::Cached { dead, object } })
}
