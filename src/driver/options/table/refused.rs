//! The options that would change a program's meaning in a way that kilncc does not implement.

use crate::driver::options::row::Form::{Flag, Joined, Optional};
use crate::driver::options::row::{Row, refused};

#[rustfmt::skip]
pub const REFUSED: &[Row] = &[
    refused(Flag, &["-mx32", "-m16", "-m31"], "--print-targets lists the targets that kilncc has"),
    refused(Optional, &["-fopenmp", "-fopenmp-simd", "-fopenacc"], "kilncc has no OpenMP or OpenACC"),
    refused(Flag, &["-fms-extensions", "-fms-compatibility", "-fplan9-extensions", "-fblocks", "-fgnu-tm", "-ffixed-point",
        "-fnested-functions", "-fwritable-strings", "-fsingle-precision-constant",
        "-fno-dollars-in-identifiers"], "kilncc does not have this dialect of C"),
    refused(Optional, &["-fpack-struct"], "use #pragma pack or the packed attribute"),
    refused(Flag, &["-funsigned-bitfields", "-fno-signed-bitfields", "-malign-double", "-mlong-double-64",
        "-mlong-double-128", "-fpcc-struct-return", "-fleading-underscore"],
        "kilncc keeps to the target's standard ABI"),
    refused(Joined, &["-mregparm=", "-mfpmath=", "-mpreferred-stack-boundary=", "-mstack-alignment=", "-ffixed-",
        "-fcall-saved-", "-fcall-used-", "-fwide-exec-charset="], "kilncc keeps to the target's standard ABI"),
    refused(Joined, &["-masm="], "inline assembly and -S are in AT&T syntax"),
    refused(Flag, &["-fnon-call-exceptions"], "an exception can pass only through a call"),
    refused(Flag, &["-p", "-pg", "-mfentry", "-finstrument-functions", "-fcoverage-mapping", "-fxray-instrument"],
        "use --coverage, -fprofile-generate or a sampling profiler"),
    refused(Joined, &["-fpatchable-function-entry=",
        "-fprofile-sample-use=", "-fprofile-update="], "kilncc does not have this instrumentation"),
    refused(Optional, &["-fstack-check", "-fsplit-stack", "-fstack-usage", "-fzero-call-used-regs", "-fstrict-flex-arrays",
        "-mindirect-branch", "-mfunction-return", "-mstack-protector-guard"],
        "kilncc does not have this protection"),
    refused(Optional, &["-save-temps", "--save-temps"], "there are no intermediate files; use -E, -S or --emit=ir"),
    refused(Flag, &["-dN", "-dI", "-dU", "-I-"], "the preprocessor does not have this mode"),
    refused(Joined, &["-specs=", "--specs=", "-fplugin=", "-fpass-plugin="], "kilncc loads no spec files or plug-ins"),
];
