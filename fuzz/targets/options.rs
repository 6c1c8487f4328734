//! Any command line, one argument to a line, gives a plan or an error. The plan is not carried out.
#![no_main]

use kilncc::driver::fuzzing;

libfuzzer_sys::fuzz_target!(|lines: &[u8]| kilncc_fuzz::run(|| {
    if let Err(error) = fuzzing::plan(kilncc_fuzz::arguments(lines, |&byte| byte == b'\n')) {
        assert!(error.to_string().starts_with("kilncc: error: "));
    }
}));
