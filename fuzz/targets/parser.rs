//! The parser gives a tree for any source, and can describe each error that it recovers from.
#![no_main]

use kilncc::syntax;
use kilncc_fuzz::Unit;

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    kilncc_fuzz::mutate(data, size, most, seed)
});

libfuzzer_sys::fuzz_target!(|source: &[u8]| kilncc_fuzz::run(|| {
    let mut unit = Unit::new(source);
    unit.preprocess(source, false, syntax::parse);
    unit.report();
}));
