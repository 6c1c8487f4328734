//! What a code unit knows of the others: enough to optimize as well as one module would, and nothing untrue.

use crate::support::workspace::Workspace;

/// Every function is a unit of its own.
const SPLIT: &str = "--unit-size=1 -O2 -w";

/// Builds a program that links only if each call of `survives` is optimized away, and runs it.
fn check(source: &str) {
    let prelude = "#define KEPT __attribute__((noinline))\nvoid survives(void);\nvolatile int input = 1;\n";
    Workspace::with(&[("a.c", &format!("{prelude}{source}"))]).run(&format!("kilncc {SPLIT} a.c; ./a.out"));
}

#[test]
fn a_static_variable_that_nothing_writes_is_a_constant() {
    check(
        "static int tracing, table[3] = {4, 5, 6};
        KEPT int first(void) { if (tracing || table[1] != 5) survives(); return table[input]; }
        int main(void) { if (tracing) survives(); return first() - 5; }",
    );
}

#[test]
fn a_static_variable_that_may_be_written_is_not() {
    check(
        "#include <string.h>
        static int stored, part[2], passed, listed, copied[9], by_asm, *const list[] = {0, &listed};
        static _Atomic int updated;
        KEPT void set(int *p) { *p = 1; }
        KEPT void change(void) {
            int ones[9] = {1};
            stored = part[input] = *list[input] = ++updated;
            set(&passed);
            memcpy(copied, ones, sizeof ones);
            int *p = &by_asm;
            __asm__(\"\" : \"+r\"(p));
            *p = 1;
        }
        int main(void) { change(); return stored + part[1] + passed + listed + copied[0] + by_asm + updated - 7; }",
    );
}

#[test]
fn callers_know_what_a_function_leaves_alone() {
    check(
        "int global;
        KEPT int length(const char *s) { const char *p = s; while (*p) p++; return global + (p != s); }
        KEPT void fill(int *to, const int *from) { for (int i = 0; i < input; i++) to[i] = *from; }
        KEPT void clear(int *p) { *p = 0; }
        KEPT void stop(void) { for (;;) input = 0; }
        int main(int count, char **words) {
            if (length(words[0]) != length(words[0])) survives();
            int from = 3, to;
            fill(&to, &from);
            global = 7;
            clear(&to);
            if (from != 3 || global != 7) survives();
            if (count > 1) stop(), survives();
            return to;
        }",
    );
}

#[test]
fn callers_know_when_a_pointer_gets_away() {
    check(
        "#include <stdarg.h>
        #include <stdint.h>
        int *saved;
        union word { int *pointer; uintptr_t number; };
        struct box { int *pointer; long padding[4]; };
        KEPT void in_global(int *p) { saved = p; }
        KEPT void as_number(int *p) { *(int *)((uintptr_t)p ^ (input - 1)) = 1; }
        KEPT void in_union(int *p) { union word w; w.pointer = p; *(int *)w.number = 1; }
        KEPT void in_copy(int *p) { struct box a, b; a.pointer = p; b = a; *b.pointer = 1; }
        KEPT void by_value(struct box b) { *b.pointer = 1; }
        KEPT void by_address(int *p) { int **q = &p; **q = 1; }
        KEPT void backward(int *p) { int x, *a = &x, *b = &x, *c = &x; for (int i = 0; i < 4; i++) *c = 1, c = b, b = a, a = p; }
        KEPT void chosen(int *p, int *q, int n) { *(n ? q : p) = 1; }
        KEPT void variadic(int n, ...) { va_list list; va_start(list, n); *va_arg(list, int *) = n; va_end(list); }
        KEPT void recursive(int *p, int *q, int n) { if (n) recursive(q, p, n - 1); else *p = 1; }
        KEPT int *returned(int *p) { return p; }
        KEPT void through_result(int *p) { *returned(p) = 1; }
        #define WRITES(call) { int x = 0, y = 0; call; if (x != 1) return __LINE__; }
        int main(void) {
            WRITES(in_global(&x); x = 0; *saved = 1)
            WRITES(as_number(&x)) WRITES(in_union(&x)) WRITES(in_copy(&x)) WRITES(by_value((struct box){&x}))
            WRITES(by_address(&x)) WRITES(backward(&x)) WRITES(chosen(&y, &x, input)) WRITES(variadic(1, &x))
            WRITES(recursive(&y, &x, input)) WRITES(through_result(&x))
        }",
    );
}

#[test]
fn a_static_function_knows_the_arguments_that_never_vary() {
    check(
        "static int twice(int x) { return 2 * x; }
        static KEPT int apply(int (*f)(int), int mode, void *none, int varies) {
            if (f != twice || mode != -3 || none) survives();
            return f(varies);
        }
        KEPT int one(void) { return apply(twice, -3, 0, 1); }
        int main(void) { return one() + apply(twice, -3, 0, 2) - 6; }",
    );
}

#[test]
fn nothing_is_assumed_of_a_function_that_may_be_replaced() {
    let library = "int count;\nATTRIBUTE void hook(void) {}\nint run(void) { count = 0; hook(); return count; }\n";
    let main = "extern int count;\nint run(void);\nvoid hook(void) { count = 1; }\nint main(void) { return !run(); }\n";
    let here = Workspace::with(&[("library.c", library), ("main.c", main)]);
    here.run(&format!("kilncc {SPLIT} '-DATTRIBUTE=__attribute__((weak))' library.c main.c; ./a.out"));
    here.run(&format!("kilncc {SPLIT} -DATTRIBUTE= -fPIC -fsemantic-interposition -shared library.c -o library.so"));
    here.run("kilncc main.c ./library.so; ./a.out");
}

#[test]
fn an_alias_is_the_object_or_function_that_it_names() {
    check(
        "int object[4];
        extern int other[4] __attribute__((alias(\"object\")));
        KEPT int store(int i) { other[i] = 1; object[i] = 2; return other[i]; }
        int main(void) { return store(input) - 2; }",
    );
    check(
        "KEPT int function(void) { return input; }
        int other(void) __attribute__((alias(\"function\")));
        int main(void) { return function != other; }",
    );
}
