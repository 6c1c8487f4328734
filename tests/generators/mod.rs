//! Generators of random, well-defined C.
//!
//! A generator turns a seed into a case: C text that defines `void case_SEED(void)`, and whose
//! other file-scope names hold the seed too. Any set of cases therefore makes one program.

mod arithmetic;
pub mod constants;
pub mod layouts;
mod records;
mod scalars;
pub mod signatures;
mod values;

pub type Generator = fn(seed: u64) -> String;

const RUNTIME: &str = include_str!("runtime.h");

/// A program that runs the cases of `seeds` in order. Each one's output follows a heading.
pub fn program(generator: Generator, seeds: &[u64]) -> String {
    let mut text = String::from(RUNTIME);
    for &seed in seeds {
        text += &format!("\n{}", generator(seed));
    }
    text += "\n#ifndef ONLY_CALLEES\nint main(void) {\n";
    for seed in seeds {
        text += &format!("    run_case(case_{seed});\n");
    }
    text + "}\n#endif\n"
}

/// Splits a program's output into that of each case.
pub fn case_outputs(output: &str) -> Vec<&str> {
    output.split("== case\n").skip(1).collect()
}

/// Whether a case crashed or failed one of its own checks.
pub fn went_wrong(case_output: &str) -> bool {
    case_output.contains("FAILED")
}
