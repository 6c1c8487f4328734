//! The x86 intrinsics of the installed headers give the same results with kilncc as with clang, for each instruction
//! set in `FEATURES` that this processor has. Each other set is listed as ignored.
//! `PROPERTY_SEED` chooses the immediates.

#[path = "intrinsics/calls.rs"]
mod calls;
pub mod support;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Completion, Failed, Trial};
use support::cache::remembered;
use support::compiler::{COMPILE_TIMEOUT, Compiler};
use support::process::{Ending, Outcome, run, run_checked};
use support::random::Random;
use support::workers::map_in_parallel;

const FEATURES: &str = "sse3 ssse3 sse4.1 sse4.2 sse4a popcnt crc32 avx avx2 fma f16c aes vaes pclmul vpclmulqdq gfni \
    sha bmi bmi2 lzcnt adx movbe avxvnni avx512f avx512vl avx512bw avx512dq avx512cd avx512vbmi avx512vbmi2 \
    avx512ifma avx512vnni avx512bitalg avx512vpopcntdq avx512bf16 avx512vp2intersect";
const FILES: usize = 4;
const PRELUDE: &str = "#include <x86intrin.h>\n#include \"inputs.h\"\n";

fn main() -> ExitCode {
    let ignored = |name: String, reason: String| Trial::ignorable_test(name, || Ok(Completion::ignored_with(reason)));
    let asserting = |name, test: Box<dyn FnOnce() + Send>| {
        Trial::test(name, || {
            test();
            Ok(())
        })
    };
    let trials = if cfg!(target_arch = "x86_64") {
        let (present, absent) = processor_features();
        let lacking =
            |feature| ignored(format!("results_match_clang::{feature}"), format!("this processor lacks {feature}"));
        let tests = [
            asserting("results_match_clang", Box::new(move || results_match_clang(&present))),
            asserting("misuse_is_a_located_error", Box::new(misuse_is_a_located_error)),
            Trial::ignorable_test("processor_state_is_reached", processor_state_is_reached),
        ];
        tests.into_iter().chain(absent.into_iter().map(lacking)).collect()
    } else {
        vec![ignored("results_match_clang".into(), "this processor is no x86".into())]
    };
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn results_match_clang(features: &[&str]) {
    let configured =
        |compiler: Compiler| features.iter().fold(compiler, |it, feature| it.with(&format!("-m{feature}")));
    let (clang, kilncc) = (configured(Compiler::clang()), configured(support::kilncc()));
    let cache = support::target_folder("references");
    let sources = [include_str!("intrinsics.rs"), include_str!("intrinsics/calls.rs")];
    let seed = support::setting("PROPERTY_SEED", 0);
    let key =
        (seed, clang.identity(), sources, include_str!("intrinsics/inputs.h"), include_str!("intrinsics/runner.c"));
    let calls =
        String::from_utf8(remembered(&cache, &key, || valid_calls(&clang, seed).join("\n").into())).expect("C is text");
    let calls: Vec<&str> = calls.lines().collect();
    let names: HashSet<_> = calls.iter().map(|call| call.trim_start_matches("KEEP(").split('(').next()).collect();
    println!("{} calls to {} intrinsics", calls.len(), names.len());
    assert!(names.len() > 500, "even SSE2 has more intrinsics than were found");

    let files: Vec<_> = calls.chunks(calls.len().div_ceil(FILES)).collect();
    let failures = map_in_parallel(&files, |calls| {
        let reference = || results(&clang, calls).unwrap_or_else(|failure| panic!("{failure}")).into();
        let expected = String::from_utf8(remembered(&cache, (&key, calls), reference)).expect("results are text");
        ["-O0", "-O2"].map(|level| match results(&kilncc.with(level), calls) {
            Ok(actual) => {
                assert_eq!([expected.lines().count(), actual.lines().count()], [calls.len(); 2], "results are missing");
                let wrong = expected.lines().zip(actual.lines()).filter(|(expected, actual)| expected != actual);
                wrong.map(|(_, line)| format!("{level} {line}\n")).collect()
            }
            Err(failure) => failure + "\n",
        })
    });
    let failures = failures.concat().concat();
    assert!(failures.is_empty(), "these differ from clang:\n{failures}");
}

fn processor_state_is_reached() -> Result<Completion, Failed> {
    let mut completion = Completion::Completed;
    for level in ["-O0", "-O2"] {
        let folder = support::scratch_folder();
        let program = folder.path().join("state");
        let mut build = support::kilncc().command();
        build.arg(level).arg(fixtures().join("state.c")).arg("-o").arg(&program);
        run_checked(&mut build, COMPILE_TIMEOUT)?;
        let outcome = run(&mut Command::new(&program), COMPILE_TIMEOUT);
        match outcome.reason_for_skipping() {
            Some(reason) => completion = Completion::ignored_with(reason),
            None if outcome.succeeded() => {}
            None => return Err(outcome.report().into()),
        }
    }
    Ok(completion)
}

fn misuse_is_a_located_error() {
    let misuses = [
        ("", "_mm_shuffle_epi8(x, x)", "'ssse3'"),
        ("", "_mm_aeskeygenassist_si128(x, 1)", "'aes'"),
        ("", "_mm_alignr_epi8(x, x, 1)", "'ssse3'"),
        ("-mavx512f", "_mm_ternarylogic_epi32(x, x, x, 1)", "'avx512vl'"),
        ("", "_mm_shuffle_epi32(x, n)", "constant"),
        ("-mavx2", "_mm_i32gather_epi32(&n, x, 3)", "1, 2, 4, 8"),
        ("-mavx512f", "_mm_add_round_ss((__m128)x, (__m128)x, 1)", "4, 8, 9, 10, 11"),
    ];
    for (flag, call, complaint) in misuses {
        let source = format!("#include <immintrin.h>\n__m128i f(__m128i x, int n) {{\nreturn (__m128i){call};\n}}\n");
        let outcome = compile(&support::kilncc(), &source, &format!("{flag} -c -o main.o"));
        let errors = String::from_utf8_lossy(&outcome.stderr);
        assert_eq!(outcome.ending, Ending::Exited(1), "{call}: {errors}");
        assert!(errors.contains("main.c:3:") && errors.contains(complaint), "{call}: {errors}");
    }
}

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/intrinsics")
}

/// Those of `FEATURES` that the processor has, and those that it lacks.
fn processor_features() -> (Vec<&'static str>, Vec<&'static str>) {
    let plan = compile(&Compiler::clang(), "", "-march=native -c -###");
    let plan = String::from_utf8_lossy(&plan.stderr);
    assert!(plan.contains("\"+sse2\""), "clang names no features: {plan}");
    FEATURES.split(' ').partition(|feature| plan.contains(&format!("\"+{feature}\"")))
}

fn compile(compiler: &Compiler, source: &str, flags: &str) -> Outcome {
    let folder = support::scratch_folder();
    support::write_file(&folder.path().join("main.c"), source);
    let mut command = compiler.command();
    command.current_dir(folder.path()).arg("-I").arg(fixtures()).args(flags.split_whitespace());
    run(command.arg("main.c"), COMPILE_TIMEOUT)
}

/// Up to three calls to each intrinsic that clang accepts with its features.
fn valid_calls(clang: &Compiler, seed: u64) -> Vec<String> {
    let preprocessed = |text: &str, flags| compile(clang, &format!("{PRELUDE}{text}"), flags).text();
    let mut intrinsics = calls::functions(&preprocessed("", "-E -P"));
    intrinsics.extend(calls::macros(&preprocessed(&calls::macro_uses(&preprocessed("", "-E -dM")), "-E -P")));
    intrinsics.sort_by(|a, b| a.name.cmp(&b.name));
    let mut random = Random::new(seed);
    let guesses = intrinsics.iter().map(|intrinsic| intrinsic.guesses(&mut random)).collect();
    let mut calls = accepted(clang, guesses, "-fsyntax-only");
    for calls in calls.iter_mut().filter(|calls| calls.len() > 3) {
        *calls = [0, calls.len() / 3, calls.len() * 2 / 3].map(|index| calls[index].clone()).into();
    }
    // Only code generation looks at target features, and it does not start after an error.
    accepted(clang, calls, "-S -emit-llvm").concat()
}

/// Drops the statements in which clang finds an error.
fn accepted(clang: &Compiler, mut groups: Vec<Vec<String>>, flags: &str) -> Vec<Vec<String>> {
    let source = format!("{PRELUDE}void all(void) {{\n#line 1\n{}\n}}\n", groups.concat().join("\n"));
    let outcome = compile(clang, &source, &format!("{flags} -w -ferror-limit=0 -fno-caret-diagnostics"));
    let errors = String::from_utf8_lossy(&outcome.stderr);
    let refused: HashSet<usize> =
        errors.lines().filter_map(|line| line.strip_prefix("main.c:")?.split(':').next()?.parse().ok()).collect();
    let mut lines = 1..;
    for group in &mut groups {
        group.retain(|_| lines.next().is_some_and(|line| !refused.contains(&line)));
    }
    groups
}

/// A line for each call: a hash of what it gave, and its text.
fn results(compiler: &Compiler, calls: &[&str]) -> Result<String, String> {
    let folder = support::scratch_folder();
    let functions: String =
        calls.iter().enumerate().map(|(index, call)| format!("static void f{index}(void) {{ {call} }}\n")).collect();
    let table: String = (0..calls.len()).map(|index| format!("f{index}, ")).collect();
    let source = format!("{PRELUDE}{functions}void (*const calls[])(void) = {{ {table}0 }};\n");
    support::write_file(&folder.path().join("calls.c"), &source);
    support::write_file(&folder.path().join("calls.txt"), &(calls.join("\n") + "\n"));
    let step = |command: &mut Command| run_checked(command.current_dir(folder.path()), COMPILE_TIMEOUT);
    step(compiler.command().args(["-w", "-fno-strict-aliasing", "-c", "calls.c", "-I"]).arg(fixtures()))?;
    step(Compiler::clang().command().args(["-O1", "calls.o", "-lm", "-o", "runner"]).arg(fixtures().join("runner.c")))?;
    Ok(step(Command::new(folder.path().join("runner")).arg("calls.txt"))?.text())
}
