//! The options that are accepted and do nothing, each with the reason why no program can tell.

use crate::driver::options::row::Form::{Flag, Joined, Optional, Switch};
use crate::driver::options::row::{Row, ignored};

const ALWAYS_SO: &str = "This is what kilncc does anyway";
const TUNING: &str = "They tune an optimizer, and a correct program means the same either way";
const HINTS: &str = "They change only the wording of a diagnostic, or the lines that follow its first";

#[rustfmt::skip]
pub const IGNORED: &[Row] = &[
    ignored(Flag, &["-pipe", "--pipe", "-no-canonical-prefixes", "-canonical-prefixes", "-no-integrated-cpp", "--no-integrated-cpp",
        "-pass-exit-codes",
        "--no-default-config", "--start-no-unused-arguments", "--end-no-unused-arguments"],
        "All phases run in one process, which reads no configuration"),
    ignored(Switch, &["-fintegrated-cc1", "-fuse-linker-plugin", "-ftemp-file", "-fcrash-diagnostics"], "All phases run in one process"),
    ignored(Flag, &["-integrated-as", "-no-integrated-as", "-fintegrated-as", "-fno-integrated-as"],
        "The assembler is always the built-in one, which reads GNU syntax and reports what it cannot assemble"),
    ignored(Flag, &["-fextended-identifiers",
        "-fdigraphs", "-fuse-init-array", "-fno-openmp", "-fno-blocks",
        "-fno-auto-profile", "-mno-iamcu", "-mno-rtd", "-mno-mpx", "-fno-non-call-exceptions", "-fno-stack-check",
        "-fno-split-stack", "-mieee-fp", "-fstrict-float-cast-overflow", "-fsso-struct=native", "-fdenormal-fp-math=ieee",
        "-mfancy-math-387"], ALWAYS_SO),
    ignored(Switch, &["-faggressive-loop-optimizations", "-fallow-store-data-races", "-fipa-icf", "-fipa-ra",
        "-freorder-blocks-and-partition"],
        "They allow what kilncc never does: bounding a loop by an array's size, adding a racing store, merging functions, \
         relying on the registers that a callee spares, and splitting a function between sections"),
    ignored(Switch, &["-fbranch-probabilities", "-fcaller-saves", "-fcode-hoisting", "-fconserve-stack", "-fcrossjumping",
        "-fcse-follow-jumps", "-fdefer-pop", "-fearly-inlining", "-fexpensive-optimizations", "-fforce-addr", "-fgcse",
        "-fgcse-after-reload", "-fgcse-las", "-fgcse-lm", "-fgcse-sm", "-fgraphite", "-fgraphite-identity",
        "-fguess-branch-probability", "-fif-conversion", "-finline-functions-called-once", "-finline-small-functions", "-fipa-cp",
        "-fipa-cp-clone", "-fipa-pta", "-fipa-sra", "-fivopts", "-floop-block", "-floop-interchange", "-floop-nest-optimize",
        "-fmodulo-sched", "-fmove-loop-invariants", "-foptimize-strlen", "-fpartial-inlining", "-fpeel-loops", "-fpeephole",
        "-fpeephole2", "-fpredictive-commoning", "-fprefetch-loop-arrays", "-fprofile-correction", "-fprofile-values",
        "-frename-registers", "-freorder-blocks", "-frerun-cse-after-loop", "-fschedule-insns", "-fschedule-insns2",
        "-fsplit-loops", "-fstrength-reduce", "-fthread-jumps", "-ftracer", "-ftree-ccp", "-ftree-dce",
        "-ftree-loop-distribution", "-ftree-pre", "-ftree-sra", "-ftree-ter", "-ftree-vrp",
        "-funroll-all-loops", "-funswitch-loops", "-fvariable-expansion-in-unroller", "-fweb", "-maccumulate-outgoing-args",
        "-minline-all-stringops"], TUNING),
    ignored(Switch, &["-fbranch-count-reg", "-fmodulo-sched-allow-regmoves", "-fregs-graph", "-fsched-interblock",
        "-fschedule-fusion", "-fsee", "-fspec-constr-count", "-ftree-salias", "-funsafe-loop-optimizations"], TUNING),
    ignored(Joined, &["-finline-limit-", "-ftree-vectorizer-verbose="], TUNING),
    ignored(Flag, &["-fmudflap", "-fmudflapth", "-X"], "GCC and clang still take them, and neither does anything for them"),
    ignored(Optional, &["-finline-limit", "-fvect-cost-model", "-mbranch-cost"], TUNING),
    ignored(Flag, &["-mprefer-vector-width", "-fmacro-backtrace-limit"], "Without a value, they ask for nothing"),
    ignored(Optional, &["-flto-partition", "-flto-jobs", "-flto-compression-level"],
        "They change only the time and the space that a link takes"),
    ignored(Switch, &["-fdiagnostics-show-line-numbers", "-fdiagnostics-show-note-include-stack", "-fdiagnostics-fixit-info",
        "-fspell-checking", "-fansi-escape-codes"], HINTS),
    ignored(Optional, &["-ftrack-macro-expansion", "-fdiagnostics-urls", "-fdiagnostics-show-category"], HINTS),
    ignored(Optional, &["-fmessage-length", "-fdiagnostics-show-location", "-ftabstop"],
        "A diagnostic's first line is never wrapped, and its column counts bytes"),
    ignored(Switch, &["-fvar-tracking", "-fvar-tracking-assignments", "-feliminate-unused-debug-symbols"],
        "Debug information describes the variables that the object has, and tracks each as far as the optimizer lets it"),
    ignored(Switch, &["-fstandalone-debug", "-flimit-debug-info", "-fdebug-types-section"],
        "They choose which object describes a type, and in C each object describes its own"),
    ignored(Switch, &["-fdebug-info-for-profiling"],
        "Debug information lacks the discriminators that sample profiles read"),
    ignored(Switch, &["-fminimize-whitespace"], "It removes only blanks from the output of -E"),
    ignored(Switch, &["-fcanonical-system-headers"], "It allows a shorter path to the same system header"),
    ignored(Joined, &["-frandom-seed="], "The output depends on nothing but the input"),
    ignored(Joined, &["-fbracket-depth=", "-fconstexpr-depth=", "-fconstexpr-steps="], "kilncc's own limits are higher"),
    ignored(Flag, &["-emit-pch", "-fpch-preprocess", "-fpch-deps", "-fpch-instantiate-templates", "-fno-pch-timestamp"],
        "Headers are always read from source; a precompiled header only names its source"),
];
