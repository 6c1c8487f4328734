//! The options that would change a program's meaning in a way that kilncc does not implement.

use crate::driver::options::row::Form::{Flag, Joined, Optional};
use crate::driver::options::row::{Row, refused};

#[rustfmt::skip]
pub const REFUSED: &[Row] = &[
    refused(Flag, &["-mx32", "-m16", "-m31"], "--print-targets lists the targets that kilncc has"),
    refused(Optional, &["-fopenmp", "-fopenacc"], "kilncc has no OpenMP or OpenACC"),
    refused(Flag, &["-fms-compatibility", "-fplan9-extensions", "-fblocks", "-fgnu-tm", "-ffixed-point",
        "-fnested-functions", "-fwritable-strings", "-fsingle-precision-constant"], "kilncc does not have this dialect of C"),
    refused(Flag, &["-fpcc-struct-return", "-fleading-underscore"], "kilncc keeps to the target's standard ABI"),
    refused(Joined, &["-mpreferred-stack-boundary=", "-ffixed-",
        "-fcall-saved-", "-fcall-used-", "-fwide-exec-charset="], "kilncc keeps to the target's standard ABI"),
    refused(Joined, &["-fsso-struct="], "use #pragma scalar_storage_order"),
    refused(Joined, &["-fdenormal-fp-math="], "constants are always folded with subnormal numbers; -mdaz-ftz flushes the rest"),
    refused(Flag, &["-fno-strict-float-cast-overflow"], "converting a floating value that is out of range is always undefined"),
    refused(Flag, &["-fsplit-stack"], "kilncc has no segmented stacks; give the thread a larger one"),
    refused(Flag, &["-fcoverage-mcdc"], "kilncc counts lines, regions and branches, but not the combinations of conditions"),
    refused(Flag, &["-fnon-call-exceptions"], "an exception can pass only through a call"),
    refused(Flag, &["-fxray-instrument"], "use --coverage, -fprofile-generate or a sampling profiler"),
    refused(Joined, &["-mregparm="], "kilncc keeps to the target's standard ABI; give single functions the regparm attribute"),
    refused(Joined, &["-fpatchable-function-entry="], "kilncc leaves no room for patches at a function's entry; -mfentry puts a call there"),
    refused(Optional, &["-mfunction-return"], "kilncc has no return thunks"),
    refused(Joined, &["-fprofile-sample-use="], "kilncc does not have this instrumentation"),
    refused(Optional, &["-fstack-check", "-mindirect-branch"], "kilncc does not have this protection"),
    refused(Flag, &["-dN", "-dI", "-dU", "-I-"], "the preprocessor does not have this mode"),
    refused(Joined, &["-fplugin=", "-fpass-plugin="], "kilncc loads no plug-ins"),
];
