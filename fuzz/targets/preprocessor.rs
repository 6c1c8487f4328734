//! `-E` and `-dM` give text or a diagnostic for any source.
#![no_main]

use kilncc::preprocess::{self, PrintOptions};
use kilncc_fuzz::Unit;

libfuzzer_sys::fuzz_target!(|source: &[u8]| kilncc_fuzz::run(|| {
    let mut unit = Unit::new(source);
    unit.preprocess(source, true, |tokens| {
        let no_line_markers = source.len().is_multiple_of(2);
        preprocess::print(tokens, PrintOptions { no_line_markers, ..PrintOptions::default() });
        // Listing the predefined macros every time would halve the rate.
        source.len().is_multiple_of(8).then(|| preprocess::print_definitions(tokens))
    });
    unit.report();
}));
