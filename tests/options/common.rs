//! Of the options that gcc and clang both list, and both accept for C, kilncc refuses only the few that are named here.

use std::collections::BTreeSet;
use std::path::Path;

use crate::support;
use crate::support::compiler::{COMPILE_TIMEOUT, Compiler};
use crate::support::process::{run, run_checked};

const MOST_REFUSED: usize = 10;

/// Each refused option, and words of the reason that kilncc gives.
const REFUSED: &[(&str, &str)] = &[
    ("-fopenacc", "no OpenMP or OpenACC"),
    ("-fopenmp", "no OpenMP or OpenACC"),
    ("-fpatchable-function-entry=", "no room for patches"),
    ("-fsplit-stack", "segmented stacks"),
    ("-m16", "lists the targets"),
    ("-mfunction-return=", "no return thunks"),
    ("-mregparm=", "standard ABI"),
    ("-mx32", "lists the targets"),
];

/// The options that are listed without the value that they need, each with one. A blank makes it a word of its own.
const VALUES: &[(&str, &str)] = &[
    ("--imacros --include -imacros -include", " empty"),
    ("--print-file-name= --print-prog-name= -print-file-name= -print-prog-name=", "ld"),
    ("--specs= -specs=", "empty"),
    ("-A", " machine=vax"),
    ("-B -F -I -L -R -dumpdir -idirafter -imultilib -iprefix -iquote -isystem -iwithprefix -iwithprefixbefore", " ./"),
    ("-D -U -e -l -o -u", " m"),
    ("-MF -MQ -MT", " a.d -MD"),
    ("-MG -MP", " -M"),
    ("-T", " empty"),
    ("-Wa,", "--noexecstack"),
    ("-Wl,", "-s"),
    ("-Wp,", "-DM"),
    ("-Xassembler", " --noexecstack"),
    ("-Xlinker", " -s"),
    ("-Xpreprocessor", " -DM"),
    ("-d", "D"),
    ("-fcf-protection=", "full"),
    ("-fcheck=", "all"),
    ("-fconstant-string-class= -fmodule-file= -fno-builtin- -fprofile-dir= -fprofile-generate=", "m"),
    ("-fdebug-prefix-map= -ffile-prefix-map= -fmacro-prefix-map=", "a=b"),
    ("-fdiagnostics-color=", "never"),
    ("-fdiagnostics-format=", "text"),
    ("-fexcess-precision= -ffp-contract=", "fast"),
    ("-fexec-charset= -finput-charset=", "UTF-8"),
    ("-ffpe-trap= -finit-real= -ftrivial-auto-var-init=", "zero"),
    ("-finit-logical=", "true"),
    ("-flto=", "auto"),
    ("-fmodule-header=", "user"),
    ("-fno-sanitize= -fno-sanitize-recover= -fsanitize= -fsanitize-recover=", "address"),
    ("-fno-sanitize-coverage= -fsanitize-coverage=", "trace-pc"),
    ("-fprofile-update=", "atomic"),
    ("-ftls-model=", "initial-exec"),
    ("-fvisibility=", "hidden"),
    ("-fzero-call-used-regs=", "used-gpr"),
    ("-gz=", "zlib"),
    ("-isysroot", " /"),
    ("-mabi=", "sysv"),
    ("-masm=", "intel"),
    ("-mcmodel=", "small"),
    ("-mcpu=", "k8"),
    ("-mfpmath=", "sse"),
    ("-mfunction-return=", "thunk-extern"),
    ("-mharden-sls= -mrecip=", "all"),
    ("-mprefer-vector-width=", "256"),
    ("-mstack-protector-guard=", "global"),
    ("-mstack-protector-guard-reg=", "gs"),
    ("-mstack-protector-guard-symbol=", "guard"),
    ("-mtls-dialect=", "gnu2"),
    ("-save-temps=", "obj"),
    ("-stdlib=", "libstdc++"),
    ("-x", " c"),
    ("-z", " now"),
];

/// Any other option that ends in `=` or `-` takes a number.
const NUMBER: &str = "2";

/// The options that could hide a refusal of another on the same command line, by ending the work early.
const ENDING_EARLY: [&str; 9] = ["--", "-print", "-dump", "-help", "-###", "-E", "-M", "-S", "-fsyntax-only"];

/// So many are tried at once, and one by one only if that fails.
const BATCH_SIZE: usize = 8;

fn listed_by(compiler: &Compiler, request: &str) -> BTreeSet<String> {
    let list =
        run_checked(compiler.command().arg(request), COMPILE_TIMEOUT).unwrap_or_else(|failure| panic!("{failure}"));
    list.text()
        .lines()
        .filter_map(|line| line.split('\t').next())
        .filter(|name| name.len() > 1)
        .map(String::from)
        .collect()
}

fn words_of(option: &str) -> Vec<String> {
    let known = VALUES.iter().find(|(options, _)| options.split(' ').any(|name| name == option));
    let value = known.map_or(if option.ends_with(['=', '-']) { NUMBER } else { "" }, |(_, value)| value);
    format!("{option}{value}").split(' ').map(String::from).collect()
}

/// The error is what the compiler has printed.
fn compile(compiler: &Compiler, options: &[&String], folder: &Path) -> Result<(), String> {
    let mut command = compiler.command();
    command.current_dir(folder).args(options.iter().flat_map(|option| words_of(option))).args(["-c", "a.c"]);
    let outcome = run(&mut command, COMPILE_TIMEOUT);
    if outcome.succeeded() { Ok(()) } else { Err(outcome.report()) }
}

#[test]
fn few_options_are_refused_and_each_for_a_reason() {
    let (kilncc, gcc, clang) = (support::kilncc(), Compiler::gcc(), Compiler::clang());
    let common = &listed_by(&gcc, "--completion=-") & &listed_by(&clang, "--autocomplete=-");
    assert!(common.len() > 1000, "only {} options are in both lists", common.len());
    let scratch = support::scratch_folder();
    let folder = scratch.path();
    support::write_file(&folder.join("a.c"), "int main(void) { return 0; }\n");
    support::write_file(&folder.join("empty"), "");

    let (alone, others): (Vec<_>, Vec<_>) =
        common.iter().partition(|option| ENDING_EARLY.iter().any(|start| option.starts_with(start)));
    let (warnings, others): (Vec<_>, Vec<_>) = others.into_iter().partition(|option| option.starts_with("-W"));
    let batches = others.chunks(BATCH_SIZE).chain([&warnings[..]]);
    let suspects = batches.filter(|batch| compile(&kilncc, batch, folder).is_err()).flatten().chain(&alone);

    let mut refused = Vec::new();
    for option in suspects {
        let Err(report) = compile(&kilncc, &[option], folder) else { continue };
        if [&gcc, &clang].iter().all(|peer| compile(peer, &[option], folder).is_ok()) {
            refused.push((option.as_str(), report));
        }
    }
    refused.sort();

    let names: Vec<_> = refused.iter().map(|(option, _)| *option).collect();
    assert_eq!(names, REFUSED.iter().map(|(option, _)| *option).collect::<Vec<_>>());
    assert!(names.len() <= MOST_REFUSED);
    for ((option, report), (_, reason)) in refused.iter().zip(REFUSED) {
        assert!(report.contains(reason), "{option} is refused without its reason: {report}");
    }
}
