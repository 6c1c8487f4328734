//! gdb finds what a name means where the program is stopped.

use super::gdb;
use crate::support::workspace::{Printed, Workspace};

const LABELS: &str = "volatile int sink;
static inline __attribute__((always_inline)) void drain(int n) {
    sink = 0;
again:
    sink = n;
    if (--n > sink - 3 && n > 0) goto again;
}
int main(int count, char **words) {
    if (sink) goto out;
    drain(count + 1);
    {
        volatile int inner = 4;
    nested:
        if (--inner > 2) goto nested;
    }
out:
    sink = 9;
    return 0;
}
";

#[test]
fn gdb_stops_at_labels() {
    let here = Workspace::with(&[("a.c", LABELS)]);
    let gdb =
        gdb("tbreak drain:again\ntbreak main:nested\ntbreak main:out\nrun\nprint n\nc\nprint inner\nc\nprint sink");
    for flags in ["-O0", "-O0 -gz", "-O2", "-O2 -gdwarf-4 --unit-size=1", "-O2 -flto"] {
        here.run(&format!("kilncc -g {flags} a.c; {gdb} a.out"))
            .has("file a.c, line 4.\n")
            .has("$1 = 2\n")
            .has("$2 = 4\n")
            .has("$3 = 1\n");
    }
}

const BLOCKS: &str =
    "__attribute__((noinline)) void stop(void *p) { __asm__ volatile(\"\" : : \"r\"(p) : \"memory\"); }
int which = 1;
typedef char kind;
struct box { kind outer; } box;
enum { TONE = 1 } tone;
static inline __attribute__((always_inline)) void visit(void) {
    volatile int which = 2;
    {
        static int which = 3;
        typedef short kind;
        struct box { kind first; };
        enum { TONE = 3 };
        stop((struct box *)&which + TONE);
    }
    {
        static const int which = 4;
        typedef long kind;
        struct box { kind second; } box = {which};
        enum { TONE = 4 };
        stop(&box + TONE);
    }
    {
        extern int which;
        stop(&which);
    }
    stop((int *)&which);
    stop(0);
}
#ifdef INLINED
int main(void) { visit(); }
#else
void (*volatile indirect)(void) = visit;
int main(void) { indirect(); }
#endif
";

#[test]
fn a_block_has_its_own_statics_types_and_externs() {
    let here = Workspace::with(&[("a.c", BLOCKS)]);
    let look = "up-silently\nprintf \"is %d %d %d %d\\n\", which, sizeof(kind), sizeof(struct box), TONE\ncontinue\n";
    let gdb = gdb(&format!("break stop\nrun\n{}", look.repeat(4)));
    for flags in ["-O0", "-O0 -DINLINED", "-O2", "-O2 -DINLINED", "-O2 -gdwarf-4 --unit-size=1"] {
        let answers = here.run(&format!("kilncc -g {flags} a.c; {gdb} a.out | grep '^is'"));
        assert_eq!(answers, "is 3 2 2 3\nis 4 8 8 4\nis 1 1 1 1\nis 2 1 1 1\n", "with '{flags}'");
    }
}

const UNSTORED: &str = "static const int below = -3;
static const double half = 0.5;
struct port { int in, out; };
typedef struct { char spare; } unused;
#include \"ignored.h\"
static int dropped(void) { enum { HIDDEN = 1 }; return HIDDEN; }
int other(void) { struct own { char theirs; } own = {1}; return own.theirs; }
int main(int count, char **words) {
    static const unsigned char step = 200;
    struct own { int mine; } own = {count};
    if (count > 9) return ((volatile struct port *)0x40)->out;
    return below * half * step * own.mine == 0;
}
";

#[test]
fn constants_and_the_types_of_casts_need_no_storage() {
    let header = "static inline int ignored(void *p) { enum { HIDDEN = 2 }; return HIDDEN + ((unused *)p)->spare; }";
    let here = Workspace::with(&[("a.c", UNSTORED), ("ignored.h", header)]);
    let gdb = gdb("break main\nrun\nptype unused\nprint HIDDEN\nprint below\nprint half\nprint +step
        ptype struct port\nptype struct own");
    for flags in ["-O0", "-O2 --unit-size=1", "-O0 -gz", "-O2 -flto"] {
        here.run(&format!("kilncc -g {flags} a.c; {gdb} a.out"))
            .has("$1 = -3\n$2 = 0.5\n$3 = 200\n")
            .has("int out;")
            .has("int mine;")
            .has("No symbol \"unused\"")
            .has("No symbol \"HIDDEN\"");
    }
}

#[test]
fn unused_types_are_described_on_request() {
    let source = "typedef long spare;\nint main(void) { typedef short spare; union idle { int unread; }; return 0; }";
    let here = Workspace::with(&[("a.c", source)]);
    let gdb = gdb("info types ^spare\nbreak main\nrun\nwhatis spare\nptype union idle");
    for flags in ["", "-gz"] {
        here.run(&format!("kilncc -g -fno-eliminate-unused-debug-types {flags} a.c; {gdb} a.out"))
            .has("1:\ttypedef long spare;")
            .has("type = short")
            .has("int unread;");
    }
}
