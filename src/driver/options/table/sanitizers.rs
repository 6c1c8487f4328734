//! The options of the sanitizers and of their coverage.

use crate::diagnostics::suggest;
use crate::driver::error::{Error, Result};
use crate::driver::invocation::Invocation;
use crate::driver::options::row::Effect::{Read, Store};
use crate::driver::options::row::{Row, Value, flag, joined, optional, switch};
use crate::driver::sanitizers::list_file;
use crate::lower::Idioms;
use crate::sanitizers::{Checks, Coverage, is_missing};

#[rustfmt::skip]
pub const SANITIZERS: &[Row] = &[
    joined(&["-fsanitize="], "checks",
        "Check at run time: address, thread, memory, leak, undefined, integer, implicit-conversion, nullability, or \
         single checks; fuzzer and fuzzer-no-link prepare for libFuzzer", Read(enable)),
    joined(&["-fno-sanitize="], "checks", "Take checks back, or all", Store(disable)),
    optional(&["-fsanitize-recover"], "checks",
        "Go on after these checks fail, as by default for all but address, memory and local-bounds",
        Read(|it, names| checks(names).map(|checks| it.sanitizers.set.recover.insert(checks)))),
    optional(&["-fno-sanitize-recover"], "checks", "Exit after these checks fail",
        Read(|it, names| checks(names).map(|checks| it.sanitizers.set.recover.remove(checks)))),
    optional(&["-fsanitize-trap", "-fsanitize-undefined-trap-on-error"], "checks",
        "Trap instead of reporting, with no runtime",
        Read(|it, names| checks(names).map(|checks| it.sanitizers.set.trap.insert(checks)))),
    optional(&["-fno-sanitize-trap", "-fno-sanitize-undefined-trap-on-error"], "checks", "Report instead of trapping",
        Read(|it, names| checks(names).map(|checks| it.sanitizers.set.trap.remove(checks)))),
    optional(&["-fsanitize-merge"], "checks", "Let the checks of a function share one trap, as by default",
        Read(merge)),
    optional(&["-fno-sanitize-merge"], "checks", "Give every check a trap of its own",
        Read(|it, names| checks(names).map(|_| it.backend.sanitizers.keeps_traps_apart = true))),
    switch(&["-fsanitize-minimal-runtime"], "Report only the kind and the address of a fault, with a small runtime",
        |it, on| it.sanitizers.set.is_minimal = on),
    joined(&["-fsanitize-undefined-strip-path-components="], "n",
        "Drop the first n components of paths in reports, or keep the last -n",
        Read(|it, count| count.number().map(|count| it.lower.sanitizers.stripped_components = count))),
    joined(&["-fsanitize-undefined-ignore-overflow-pattern="], "idioms",
        "Let these overflow: add-signed-overflow-test, add-unsigned-overflow-test, negated-unsigned-const, \
         unsigned-post-decr-while, all or none", Read(idioms)),

    joined(&["-fsanitize-ignorelist=", "-fsanitize-blacklist="], "file", "Leave unchecked what this file lists",
        Store(|it, file| it.sanitizers.ignore_lists.push(list_file(file.path(), false)))),
    joined(&["-fsanitize-system-ignorelist="], "file", "The same, for a file that -MMD is not to name",
        Store(|it, file| it.sanitizers.ignore_lists.push(list_file(file.path(), true)))),
    flag(&["-fno-sanitize-ignorelist", "-fno-sanitize-blacklist"], "Forget the lists so far, and LLVM's own",
        forget_lists),

    switch(&["-fsanitize-address-use-after-scope"], "Report the use of a variable whose block has ended, as by default",
        |it, on| it.backend.sanitizers.no_use_after_scope = !on),
    joined(&["-fsanitize-address-use-after-return="], "when",
        "Report the use of a returned function's variable: never, runtime or always",
        Read(|it, when| tune_address(it, "asan-use-after-return", when, &["never", "runtime", "always"]))),
    switch(&["-fsanitize-address-outline-instrumentation"], "Call the runtime for each access, for smaller code",
        outline),
    switch(&["-fsanitize-address-use-odr-indicator"],
        "Give each variable a symbol that reveals a second definition, as by default",
        |it, on| tune(it, Checks::ADDRESS, "asan-use-odr-indicator", on)),
    switch(&["-fsanitize-address-globals-dead-stripping"],
        "Let the linker drop checked variables that are unused, as by default",
        |it, on| tune(it, Checks::ADDRESS, "asan-globals-live-support", on)),
    joined(&["-fsanitize-address-destructor="], "kind",
        "Whether an unloaded library's variables are forgotten: global or none",
        Read(|it, kind| tune_address(it, "asan-destructor-kind", kind, &["global", "none"]))),

    optional(&["-fsanitize-memory-track-origins"], "level",
        "Report where an uninitialized value was made (1), and stored (2, the default)", Read(track_origins)),
    flag(&["-fno-sanitize-memory-track-origins"], "Report only where it is used",
        |it| it.backend.sanitizers.origins = 0),
    switch(&["-fsanitize-memory-param-retval"],
        "Report an uninitialized argument or result where it is passed, as by default",
        |it, on| it.backend.sanitizers.no_call_checks = !on),

    switch(&["-fsanitize-thread-memory-access"], "Show ThreadSanitizer plain accesses, as by default", show_accesses),
    switch(&["-fsanitize-thread-atomics"], "Show it atomic operations, as by default",
        |it, on| tune(it, Checks::THREAD, "tsan-instrument-atomics", on)),
    switch(&["-fsanitize-thread-func-entry-exit"], "Show it calls and returns, as by default",
        |it, on| tune(it, Checks::THREAD, "tsan-instrument-func-entry-exit", on)),

    joined(&["-fsanitize-coverage="], "kinds",
        "Tell a fuzzer what runs: func, bb or edge; trace-pc, trace-pc-guard, inline-8bit-counters, inline-bool-flag, \
         pc-table, control-flow, no-prune, indirect-calls, trace-cmp, trace-div, trace-gep, trace-loads, trace-stores, \
         stack-depth", Read(|it, kinds| cover(it, kinds, true))),
    joined(&["-fno-sanitize-coverage="], "kinds", "Take kinds back", Read(|it, kinds| cover(it, kinds, false))),
    joined(&["-fsanitize-coverage-allowlist="], "file", "Cover only the functions whose name and source this lists",
        Store(|it, file| it.sanitizers.coverage_allow_lists.push(list_file(file.path(), false)))),
    joined(&["-fsanitize-coverage-ignorelist="], "file", "Do not cover what this file lists",
        Store(|it, file| it.sanitizers.coverage_ignore_lists.push(list_file(file.path(), false)))),
    joined(&["-fsanitize-coverage-stack-depth-callback-min="], "bytes",
        "With stack-depth, call back from each frame of at least this size", Read(least_traced_frame)),

    flag(&["-shared-libsan", "-shared-libasan"], "Use the shared runtime, in libraries too; memory and leak have none",
        |it| it.link.sanitizers.prefers_shared = true),
    flag(&["-static-libsan", "-static-libasan", "-static-libtsan", "-static-liblsan", "-static-libubsan"],
        "Put the runtime in the program, as by default", |it| it.link.sanitizers.prefers_shared = false),
    switch(&["-fsanitize-link-runtime"], "Link the runtime, as by default",
        |it, on| it.link.sanitizers.no_runtime = !on),
];

const COVERAGE_KINDS: [(&str, Coverage); 17] = [
    ("func", Coverage::FUNCTIONS),
    ("bb", Coverage::BLOCKS),
    ("edge", Coverage::EDGES),
    ("trace-pc", Coverage::TRACE_PC),
    ("trace-pc-guard", Coverage::GUARDS),
    ("inline-8bit-counters", Coverage::COUNTERS),
    ("inline-bool-flag", Coverage::FLAGS),
    ("pc-table", Coverage::PC_TABLE),
    ("control-flow", Coverage::CONTROL_FLOW),
    ("no-prune", Coverage::NO_PRUNING),
    ("indirect-calls", Coverage::INDIRECT_CALLS),
    ("trace-cmp", Coverage::COMPARISONS),
    ("trace-div", Coverage::DIVISIONS),
    ("trace-gep", Coverage::INDICES),
    ("trace-loads", Coverage::LOADS),
    ("trace-stores", Coverage::STORES),
    ("stack-depth", Coverage::STACK_DEPTH),
];

/// The names of GCC's `--param` that steer a sanitizer, and LLVM's for the same.
const PARAMETERS: [(&str, Checks, &str); 7] = [
    ("asan-stack", Checks::ADDRESS, "asan-stack"),
    ("asan-globals", Checks::ADDRESS, "asan-globals"),
    ("asan-instrument-reads", Checks::ADDRESS, "asan-instrument-reads"),
    ("asan-instrument-writes", Checks::ADDRESS, "asan-instrument-writes"),
    ("asan-instrument-allocas", Checks::ADDRESS, "asan-instrument-dynamic-allocas"),
    ("tsan-distinguish-volatile", Checks::THREAD, "tsan-distinguish-volatile"),
    ("tsan-instrument-func-entry-exit", Checks::THREAD, "tsan-instrument-func-entry-exit"),
];

const CALL_THRESHOLD: &str = "asan-instrumentation-with-call-threshold";

fn unknown_sanitizer(name: &str) -> Error {
    let known =
        "kilncc has address, thread, memory, leak, undefined, integer, implicit-conversion, nullability and fuzzer";
    let help = suggest(name, Checks::names().map(String::from)).filter(|_| !is_missing(name) && name != "all");
    Error::new(format!("unsupported sanitizer '{name}'")).help(help.unwrap_or(known.into()))
}

fn enable(it: &mut Invocation, names: Value) -> Result {
    for name in names.list().map(Value::text).filter(|name| !name.is_empty()) {
        let checks = match name.as_str() {
            "all" => None,
            // As the GCC manual has it. Clang's would also trap where this only reports.
            "bounds" => Some(Checks::BOUNDS),
            _ => Checks::named(&name),
        };
        let checks = checks.ok_or_else(|| unknown_sanitizer(&name))?;
        it.sanitizers.set.checks |= checks;
        if checks != Checks::UNDEFINED {
            it.sanitizers.explicit |= checks;
        }
    }
    Ok(())
}

/// A check that does not exist is off already.
fn disable(it: &mut Invocation, names: Value) {
    let checks: Checks = names.list().filter_map(|name| Checks::named(&name.text())).collect();
    it.sanitizers.set.checks -= checks;
    it.sanitizers.explicit -= checks;
}

/// With no name, all those for undefined behaviour.
fn checks(names: Value) -> Result<Checks> {
    let named = |name: String| match Checks::named(&name) {
        Some(checks) => Ok(checks),
        None if name.is_empty() => Ok(Checks::TRAPPABLE),
        None if is_missing(&name) => Ok(Checks::empty()),
        None => Err(unknown_sanitizer(&name)),
    };
    names.list().map(Value::text).map(named).collect()
}

fn idioms(it: &mut Invocation, names: Value) -> Result {
    let known = [
        ("add-signed-overflow-test", Idioms::SIGNED_SUM_TEST),
        ("add-unsigned-overflow-test", Idioms::UNSIGNED_SUM_TEST),
        ("negated-unsigned-const", Idioms::NEGATED_CONSTANT),
        ("unsigned-post-decr-while", Idioms::COUNTDOWN),
        ("all", Idioms::all()),
        ("none", Idioms::empty()),
    ];
    for name in names.list() {
        let named = name.choice(&known)?;
        let allowed = &mut it.lower.sanitizers.allowed_idioms;
        *allowed = if named.is_empty() { named } else { *allowed | named };
    }
    Ok(())
}

fn forget_lists(it: &mut Invocation) {
    it.sanitizers.ignore_lists.clear();
    it.sanitizers.no_default_lists = true;
}

fn tune(it: &mut Invocation, sanitizer: Checks, name: &str, value: impl std::fmt::Display) {
    let tuning = &mut it.backend.sanitizers.tuning;
    let start = format!("-{name}=");
    tuning.retain(|(_, flag)| !flag.starts_with(&start));
    tuning.push((sanitizer, format!("{start}{value}")));
}

fn tune_address(it: &mut Invocation, name: &str, value: Value, choices: &[&str]) -> Result {
    tune(it, Checks::ADDRESS, name, value.one_of(choices)?);
    Ok(())
}

fn merge(it: &mut Invocation, names: Value) -> Result {
    it.backend.sanitizers.keeps_traps_apart &= !checks(names)?.contains(Checks::UNDEFINED);
    Ok(())
}

fn track_origins(it: &mut Invocation, level: Value) -> Result {
    it.backend.sanitizers.origins = level.choice(&[("", 2), ("0", 0), ("1", 1), ("2", 2)])?;
    Ok(())
}

fn show_accesses(it: &mut Invocation, on: bool) {
    tune(it, Checks::THREAD, "tsan-instrument-memory-accesses", on);
    tune(it, Checks::THREAD, "tsan-instrument-memintrinsics", on);
}

fn least_traced_frame(it: &mut Invocation, bytes: Value) -> Result {
    tune(it, Checks::COVERAGE, "sanitizer-coverage-stack-depth-callback-min", bytes.number::<i32>()?);
    Ok(())
}

fn outline(it: &mut Invocation, on: bool) {
    /// LLVM's own number of accesses in a function, past which they are calls.
    const USUAL_THRESHOLD: u32 = 7000;
    tune(it, Checks::ADDRESS, CALL_THRESHOLD, if on { 0 } else { USUAL_THRESHOLD });
}

/// Takes in a `--param`, if it is one of the sanitizers'.
pub fn parameter(it: &mut Invocation, name: Value, value: Value) -> Result {
    let is_on = || value.choice(&[("0", false), ("1", true)]);
    if let Some(&(_, sanitizer, flag)) = PARAMETERS.iter().find(|(known, ..)| name.0 == *known) {
        tune(it, sanitizer, flag, is_on()?);
    } else if name.0 == "asan-use-after-return" {
        tune(it, Checks::ADDRESS, "asan-use-after-return", if is_on()? { "runtime" } else { "never" });
    } else if name.0 == CALL_THRESHOLD {
        tune(it, Checks::ADDRESS, CALL_THRESHOLD, value.number::<i32>()?);
    }
    Ok(())
}

fn cover(it: &mut Invocation, names: Value, on: bool) -> Result {
    let kinds = names.list().map(|name| name.choice(&COVERAGE_KINDS)).collect::<Result<Coverage>>()?;
    it.sanitizers.coverage.set(kinds, on);
    it.sanitizers.no_coverage.set(kinds, !on);
    Ok(())
}
