//! The options that are accepted and do nothing, each with the reason why no program can tell.

use crate::driver::options::row::Form::{Flag, Joined, Optional, Switch};
use crate::driver::options::row::{Row, ignored};

const ALWAYS_SO: &str = "This is what kilncc does anyway";
const TUNING: &str = "They tune an optimizer, and a correct program means the same either way";
const LAYOUT: &str = "They change only how diagnostics are laid out";
const DEBUG_DETAIL: &str =
    "They choose among encodings and extras of debug information, which stays complete and in the object";

#[rustfmt::skip]
pub const IGNORED: &[Row] = &[
    ignored(Flag, &["-pipe", "-no-canonical-prefixes", "-canonical-prefixes", "-integrated-as", "-no-integrated-as",
        "-no-integrated-cpp", "-pass-exit-codes", "--no-default-config", "--start-no-unused-arguments",
        "--end-no-unused-arguments"], "All phases run in one process, which reads no configuration"),
    ignored(Switch, &["-fintegrated-as", "-fintegrated-cc1", "-fuse-linker-plugin", "-ftemp-file", "-fcrash-diagnostics"],
        "All phases run in one process"),
    ignored(Flag, &["-fsigned-bitfields", "-fno-unsigned-bitfields", "-fdollars-in-identifiers", "-fextended-identifiers",
        "-fdigraphs", "-fuse-init-array", "-flax-vector-conversions", "-fno-ms-extensions", "-fno-openmp", "-fno-blocks",
        "-fno-pack-struct", "-fno-non-call-exceptions", "-fno-stack-check",
        "-fno-split-stack", "-fno-instrument-functions", "-fno-modules",
        "-fno-coverage-mapping", "-fstrict-flex-arrays=0",
        "-fzero-call-used-regs=skip", "-fsanitize-address-use-after-scope", "-static-libasan", "-static-libubsan",
        "-static-libsan", "-mfpmath=sse", "-mieee-fp", "-masm=att",
        "-mtls-direct-seg-refs", "-gdwarf32", "-gno-split-dwarf"], ALWAYS_SO),
    ignored(Switch, &["-fstrict-enums", "-faggressive-loop-optimizations", "-fallow-store-data-races", "-fbranch-probabilities", "-fcaller-saves",
        "-fcode-hoisting", "-fconserve-stack", "-fcrossjumping", "-fcse-follow-jumps", "-fdefer-pop", "-fdevirtualize",
        "-fearly-inlining", "-fexpensive-optimizations", "-fforce-addr", "-fgcse", "-fgcse-after-reload", "-fgcse-las",
        "-fgcse-lm", "-fgcse-sm", "-fgraphite", "-fgraphite-identity", "-fguess-branch-probability", "-fif-conversion",
        "-finline-functions-called-once", "-finline-small-functions", "-fipa-cp", "-fipa-cp-clone", "-fipa-icf", "-fipa-pta",
        "-fipa-ra", "-fipa-sra", "-fivopts", "-floop-block", "-floop-interchange", "-floop-nest-optimize", "-fmodulo-sched",
        "-fmove-loop-invariants", "-foptimize-strlen", "-fpartial-inlining", "-fpeel-loops", "-fpeephole", "-fpeephole2",
        "-fpredictive-commoning", "-fprefetch-loop-arrays", "-fprofile-correction", "-fprofile-values", "-frename-registers",
        "-freorder-blocks", "-freorder-blocks-and-partition", "-frerun-cse-after-loop",
        "-fschedule-insns", "-fschedule-insns2", "-fsplit-loops", "-fstrength-reduce", "-fthread-jumps",
        "-ftracer", "-ftree-ccp", "-ftree-dce", "-ftree-loop-distribution", "-ftree-pre",
        "-ftree-sra", "-ftree-ter", "-ftree-vrp", "-funit-at-a-time", "-funroll-all-loops", "-funswitch-loops",
        "-fvariable-expansion-in-unroller", "-fweb", "-fwhole-program", "-maccumulate-outgoing-args",
        "-minline-all-stringops"], TUNING),
    ignored(Optional, &["-finline-limit",
        "-fvect-cost-model", "-flto-partition", "-flto-jobs", "-flto-compression-level", "-mbranch-cost"], TUNING),
    ignored(Switch, &["-fdiagnostics-show-option", "-fdiagnostics-show-line-numbers", "-fdiagnostics-show-note-include-stack",
        "-fdiagnostics-fixit-info", "-fshow-column", "-fshow-source-location", "-fspell-checking", "-fansi-escape-codes"], LAYOUT),
    ignored(Optional, &["-fmessage-length", "-fmacro-backtrace-limit", "-ftrack-macro-expansion", "-ftabstop",
        "-fdiagnostics-urls", "-fdiagnostics-show-location", "-fdiagnostics-show-category", "-fdiagnostics-absolute-paths"], LAYOUT),
    ignored(Switch, &["-fvar-tracking", "-fvar-tracking-assignments", "-fstandalone-debug", "-flimit-debug-info",
        "-fdebug-types-section", "-fdebug-macro", "-fdebug-info-for-profiling", "-feliminate-unused-debug-symbols"], DEBUG_DETAIL),
    ignored(Optional, &["-gsplit-dwarf"], DEBUG_DETAIL),
    ignored(Switch, &["-fminimize-whitespace", "-fcanonical-system-headers"], "They add or remove only comments, notes and blanks"),
    ignored(Joined, &["-frandom-seed="], "The output depends on nothing but the input"),
    ignored(Joined, &["-fbracket-depth=", "-fconstexpr-depth=", "-fconstexpr-steps="], "kilncc's own limits are higher"),
    ignored(Flag, &["-emit-pch", "-fpch-preprocess", "-fpch-deps", "-fpch-instantiate-templates", "-fno-pch-timestamp"],
        "Headers are always read from source; a precompiled header only names its source"),
    ignored(Switch, &["-frtti", "-fvisibility-inlines-hidden", "-fthreadsafe-statics", "-fuse-cxa-atexit", "-fsized-deallocation"],
        "They concern only C++"),
    ignored(Flag, &["-nostdinc++", "-nostdlib++", "-static-libstdc++"], "They concern only C++"),
    ignored(Joined, &["-stdlib=", "-ftemplate-depth="], "They concern only C++"),
];
