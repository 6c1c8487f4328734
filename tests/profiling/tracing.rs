//! `-finstrument-functions` and its kin.

use crate::support::workspace::Workspace;

const PROGRAM: &str = r#"#include <stdio.h>
    #include <string.h>
    #include "helper.h"
    static int twice(int x) { return 2 * helper(x); }
    __attribute__((noinline)) int outer(int x) { return x ? twice(x) : 0; }
    int main(int count, char **words) {
        char copy[200];
        strcpy(copy, *words);
        return outer(count) + outer(count - 1) != 4;
    }

    #define UNTRACED __attribute__((no_instrument_function))
    UNTRACED static const char *name(void *f) {
        return f == main ? "main" : f == outer ? "outer" : f == twice ? "twice" : f == helper ? "helper" : "?";
    }
    UNTRACED void __cyg_profile_func_enter(void *f, void *caller) { printf("%s(", name(f)); }
    UNTRACED void __cyg_profile_func_exit(void *f, void *caller) { printf(")"); }
    UNTRACED void __cyg_profile_func_enter_bare(void) { printf("."); }"#;

#[test]
fn the_tracer_sees_each_call() {
    let here = Workspace::with(&[("a.c", PROGRAM), ("helper.h", "static inline int helper(int x) { return x + 1; }")]);
    let all = "main(outer(twice(helper()))outer())";
    let leaving_out = "-finstrument-functions -finstrument-functions-exclude";
    for (options, trace) in [
        ("-finstrument-functions", all),
        ("-finstrument-functions -O2 -D_FORTIFY_SOURCE=2 --unit-size=1", all),
        ("-finstrument-functions -O3 -flto", all),
        ("-finstrument-functions -fno-instrument-functions", ""),
        ("-finstrument-functions-once", "main(outer(twice(helper())))"),
        ("-finstrument-functions-after-inlining", all),
        ("-finstrument-functions-after-inlining -O2", "main(outer()outer())"),
        ("-finstrument-function-entry-bare -O2", "..."),
        (&format!("{leaving_out}-function-list=wic,mai"), "outer(helper())outer()"),
        (&format!("{leaving_out}-file-list=per.h"), "main(outer(twice())outer())"),
    ] {
        assert_eq!(here.run(&format!("kilncc {options} a.c; ./a.out")), trace, "{options}");
    }
}
