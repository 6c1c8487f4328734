//! The options of other languages. A build that mixes languages gives them to C files too, where they mean nothing.

use crate::driver::options::row::Form::{Flag, Joined, Optional, Switch, Valued};
use crate::driver::options::row::{Row, ignored};

const CPP: &str = "They concern only C++";
const OBJECTIVE_C: &str = "They concern only Objective-C";
const FORTRAN: &str = "They concern only Fortran";

#[rustfmt::skip]
pub const OTHER_LANGUAGES: &[Row] = &[
    ignored(Switch, &["-faccess-control", "-faligned-new", "-fchar8_t", "-fcheck-new", "-fcoroutines",
        "-fdefault-inline", "-fdevirtualize", "-fdevirtualize-speculatively", "-fdiagnostics-show-template-tree",
        "-felide-constructors", "-felide-type", "-ffor-scope", "-ffriend-injection", "-fimplement-inlines",
        "-fimplicit-templates", "-foperator-names", "-frtti", "-fsized-deallocation", "-fstrict-enums",
        "-fthreadsafe-statics", "-fuse-cxa-atexit", "-fvisibility-inlines-hidden", "-fvisibility-ms-compat"], CPP),
    ignored(Flag, &["-nostdinc++", "-nostdlib++", "-static-libstdc++"], CPP),
    ignored(Joined, &["-stdlib=", "-ftemplate-depth=", "-ftemplate-depth-", "-ftemplate-backtrace-limit="], CPP),
    ignored(Switch, &["-fsanitize-link-c++-runtime", "-fsanitize-memory-use-after-dtor",
        "-fsanitize-address-poison-custom-array-cookie"], CPP),
    ignored(Switch, &["-fmodules"], "Headers are always read from source"),
    ignored(Optional, &["-fmodule-header", "-fmodule-file"], "Headers are always read from source"),
    ignored(Valued, &["-F"], "As with GCC, only a compiler that runs on macOS searches frameworks"),
    ignored(Switch, &["-fobjc-exceptions", "-fobjc-call-cxx-cdtors"], OBJECTIVE_C),
    ignored(Flag, &["-fgnu-runtime", "-fnext-runtime"], OBJECTIVE_C),
    ignored(Joined, &["-fconstant-string-class=", "-fobjc-abi-version="], OBJECTIVE_C),
    ignored(Switch, &["-faggressive-function-elimination", "-falign-commons", "-fall-intrinsics", "-fautomatic",
        "-fbacktrace", "-fbounds-check", "-fcheck-array-temporaries", "-fcray-pointer", "-fdollar-ok",
        "-fdump-fortran-optimized", "-fdump-fortran-original", "-fdump-parse-tree", "-fexternal-blas", "-ff2c",
        "-ffrontend-optimize", "-finit-local-zero", "-fmodule-private", "-fpack-derived", "-frange-check",
        "-frecursive", "-fsecond-underscore", "-fsign-zero", "-fwhole-file"], FORTRAN),
    ignored(Flag, &["-finteger-4-integer-8", "-freal-4-real-8", "-freal-4-real-10", "-freal-4-real-16",
        "-freal-8-real-4", "-freal-8-real-10", "-freal-8-real-16", "-static-libgfortran"], FORTRAN),
    ignored(Joined, &["-fblas-matmul-limit=", "-fcheck=", "-ffpe-trap=", "-ffree-line-length-", "-finit-character=",
        "-finit-integer=", "-finit-logical=", "-finit-real=", "-fmax-array-constructor=", "-fmax-stack-var-size=",
        "-fmax-subrecord-length="], FORTRAN),
];
