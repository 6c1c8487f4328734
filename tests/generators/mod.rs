//! Generators of random, well-defined C.
//!
//! A generator turns a seed into a case: C text that defines `void case_SEED(void)`, and whose
//! other file-scope names hold the seed too. Any set of cases therefore makes one program.

mod arithmetic;
pub mod comparison;
pub mod constants;
pub mod layouts;
pub mod model;
mod records;
mod scalars;
pub mod signatures;
mod values;

use model::Model;

pub type Generator = fn(seed: u64, model: &Model) -> String;

const RUNTIME: &str = include_str!("runtime.h");

/// The cases of `seeds`, without a `main`.
pub fn cases(generator: Generator, model: &Model, seeds: &[u64]) -> String {
    seeds.iter().fold(RUNTIME.into(), |text: String, &seed| text + "\n" + &generator(seed, model))
}

/// A program that runs the cases of `seeds` in order, after skipping as many as its argument says. Each one's output
/// follows a heading.
pub fn program(generator: Generator, model: &Model, seeds: &[u64]) -> String {
    let list: String = seeds.iter().map(|seed| format!("case_{seed}, ")).collect();
    let main = format!(
        "#ifndef ONLY_CALLEES
int main(int count, char **arguments) {{
    static void (*const cases[])(void) = {{{list}0}};
    for (int index = count > 1 ? atoi(arguments[1]) : 0; cases[index]; index++) {{
        puts(\"== case\");
        fflush(0);
        cases[index]();
    }}
}}
#endif
"
    );
    cases(generator, model, seeds) + &main
}
