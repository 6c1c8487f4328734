//! A real program runs clean, and prints what it does without a sanitizer.

use crate::lua_project;

#[test]
#[ignore = "slow"]
fn lua_is_clean_under_each_sanitizer() {
    let here = lua_project();
    let run = |flags: &str| here.run(&format!("kilncc {flags} -DLUA_USE_LINUX lua/*.c -lm; ./a.out 1 workload.lua"));
    let expected = run("");
    for flags in
        ["-O1 -fsanitize=address,undefined", "-O0 -fsanitize=memory", "-O2 -fsanitize=memory", "-O1 -fsanitize=thread"]
    {
        assert_eq!(run(flags), expected, "{flags}");
    }
}
