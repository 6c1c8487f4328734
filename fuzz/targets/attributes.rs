//! The attribute pass takes any tree. What it accepts becomes IR that the verifier passes.
#![no_main]

use kilncc::driver::fuzzing::Settings;
use kilncc::{attrs, flow, lower, syntax};
use kilncc_fuzz::Unit;

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    kilncc_fuzz::mutate(data, size, most, seed)
});

libfuzzer_sys::fuzz_target!(|source: &[u8]| kilncc_fuzz::run(|| translate(source)));

fn in_turn(count: usize, job: &(dyn Fn(usize) + Sync)) {
    (0..count).for_each(job);
}

fn translate(source: &[u8]) {
    let mut unit = Unit::new(source);
    let Some(ast) = unit.preprocess(source, false, syntax::parse) else { return };
    let settings = unit.settings.clone();
    let Settings { target, dialect, lower: options, .. } = &*settings;
    let (sources, diagnostics) = (&unit.sources, &unit.diagnostics);
    // As in the driver, these run even after errors.
    let attributes = attrs::analyze(&ast, &mut unit.names, sources, target, dialect, diagnostics);
    let mut module = lower::lower(&attributes, sources, options, diagnostics);
    let rest = lower::lower_for_checks(&attributes, sources, diagnostics, &module);
    for module in [&module, &rest] {
        flow::check(module, target, sources, diagnostics, &in_turn);
    }
    if !unit.report() {
        flow::clean(&mut module, options.optimize, &in_turn);
        flow::verify(&module).unwrap_or_else(|fault| panic!("{fault}"));
    }
}
