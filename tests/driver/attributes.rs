//! The attributes and pragmas whose effect shows in an object, or under an option.

use crate::support::workspace::{Printed, Workspace};

/// The assembly of a program.
fn assembly(flags: &str, source: &str) -> String {
    Workspace::with(&[("a.c", source)]).run(&format!("kilncc -Werror {flags} -S -o - a.c"))
}

#[test]
fn counted_by_bounds_subscripts() {
    let source = "struct buffer { int count; char items[] __attribute__((counted_by(count))); };
        int main(int count, char **words) {
            struct buffer *buffer = __builtin_malloc(64);
            buffer->count = 2;
            buffer->items[count] = 1;
            return &buffer->items[2] == 0;
        }";
    let here = Workspace::with(&[("a.c", source)]);
    here.run("kilncc -w -fsanitize=array-bounds -fno-sanitize-recover=all a.c && ./a.out");
    here.fail("./a.out more").has("index 2 out of bounds");
}

#[test]
fn no_sanitize_turns_off_only_what_it_names() {
    let checks = |attribute: &str| {
        let source = format!("__attribute__(({attribute})) int f(int *a, int b) {{ return (*a << b) + b; }}");
        let text = assembly("-fsanitize=address,shift,signed-integer-overflow", &source);
        ["__asan_report", "shift_out_of_bounds", "add_overflow"].map(|handler| text.contains(handler))
    };
    assert_eq!(checks(r#"no_sanitize("thread")"#), [true, true, true]);
    assert_eq!(checks(r#"no_sanitize("shift")"#), [true, false, true]);
    assert_eq!(checks(r#"no_sanitize("undefined")"#), [true, false, false]);
    assert_eq!(checks(r#"no_sanitize("address,shift")"#), [false, false, true]);
    assert_eq!(checks("no_sanitize_address"), [false, true, true]);
    assert_eq!(checks("disable_sanitizer_instrumentation"), [false, false, false]);
}

#[test]
fn library_calls_are_kept_by_name() {
    let source = r#"int abs(int); long labs(long);
        __attribute__((no_builtin("labs"))) long f(int a, long b) { return abs(a) + labs(b); }"#;
    assembly("-O2", source).has("\tlabs").lacks("\tabs");
    let fill = "void fill(char *to, int count) { while (count--) *to++ = 0; }";
    assembly("-O2", fill).has("memset");
    assembly("-O2", &format!("__attribute__((optimize(\"no-tree-loop-distribute-patterns\"))) {fill}")).lacks("memset");
}

#[test]
fn noipa_hides_a_body_from_its_callers() {
    let source = "__attribute__((noipa)) static int same(int value, int unused) { return 17; }
        int f(void) { same(23, 29); return same(23, 29) == 17 ? 31 : 37; }";
    let text = assembly("-O2", source);
    assert_eq!(text.has("$29").has("37").matches("callq\tsame").count(), 2, "{text}");
}

#[test]
fn optimization_can_be_turned_off() {
    let function = "int f(void) { int six = 6, seven = 7; return six * seven; }";
    assembly("-O2", function).has("$42");
    for prefix in ["__attribute__((optimize(0)))", "#pragma GCC optimize(\"O0\")\n", "#pragma clang optimize off\n"] {
        assembly("-O2", &format!("{prefix} {function}")).lacks("$42");
    }
    assembly("-O2", &format!("#pragma clang optimize off\n#pragma clang optimize on\n{function}")).has("$42");
}

#[test]
fn a_pragma_chooses_the_processor() {
    let source = r#"#pragma GCC push_options
        #pragma GCC target("avx2")
        #include <immintrin.h>
        void wide(__m256i *value) { *value = _mm256_add_epi32(*value, *value); }
        #pragma GCC pop_options
        __m128i narrow(__m128i value) { return _mm_sub_epi8(value, _mm_set1_epi8(value[0])); }"#;
    assembly("-O1", source).has("vpaddd").has("\tpsubb");
}

#[test]
fn calls_and_entries_follow_their_attributes() {
    assembly("-O2", "__attribute__((noplt)) void far(void); void f(void) { far(); }").has("far@GOTPCREL");
    let protected = "__attribute__((stack_protect)) void f(void) {}";
    assembly("-fstack-protector", protected).has("__stack_chk_fail");
    assembly("", protected).lacks("__stack_chk_fail");
    let untracked = "__attribute__((nocf_check)) void f(void (*next)(void) __attribute__((nocf_check))) { next(); }";
    assembly("-fcf-protection", untracked).has("notrack").lacks("endbr64");

    let twice = |attribute: &str| format!("void g(void); void f(int a) {{ {attribute} if (a) g(); else g(); g(); }}");
    assert_eq!(assembly("-O2", &twice("")).matches("g@PLT").count(), 2);
    assert!(assembly("-O2", &twice("[[clang::nomerge]]")).matches("g@PLT").count() > 2);
    let once = |attribute: &str| {
        format!("static void near(void) {{ __asm__(\"nop\"); }} void f(void) {{ {attribute} near(); }}")
    };
    assembly("-O2", &once("[[clang::noinline]]")).has("\tnear");
    assembly("-O0", &once("[[clang::always_inline]]")).lacks("callq");
}

#[test]
fn variables_and_functions_go_to_their_sections() {
    let source = r#"
        static int survivor __attribute__((noinit));
        int saved __attribute__((persistent)) = 0;
        int *find(void) { return &survivor; }
        #pragma clang section bss="my_zeros" data="my_data" rodata="my_constants" text="my_code"
        int zero, one = 1, own __attribute__((section("mine")));
        const int two = 2;
        void code(void) {}
        #pragma clang section data=""
        int three = 3;
        #pragma clang attribute push(__attribute__((visibility("hidden"), weak)), apply_to = any(function, variable))
        int four = 4;
        #pragma clang attribute pop
        int five = 5;"#;
    let here = Workspace::with(&[("a.c", source)]);
    here.run("kilncc -Werror -O2 -c a.c && kilncc -O2 --emit=c a.c > b.c && kilncc -Werror -O2 -c b.c");
    for object in ["a.o", "b.o"] {
        let symbols = here.run(&format!("objdump -t {object} | sed -E 's/[0-9a-f]{{16}}//g' | tr -s ' \\t' ' '"));
        for placed in [
            ".noinit survivor",
            ".persistent saved",
            "my_zeros zero",
            "my_data one",
            "mine own",
            "my_constants two",
            "my_code code",
            ".data three",
            "w O .data .hidden four",
            "g O .data five",
        ] {
            symbols.has(placed);
        }
        here.run(&format!("readelf -SW {object} | tr -s ' '")).has(".noinit NOBITS").has("my_zeros NOBITS");
    }
}

#[test]
fn no_reorder_keeps_the_order_of_definitions() {
    let source = "__attribute__((no_reorder)) static int first = 1;
        __attribute__((no_reorder)) static int second = 2;
        int main(void) { int *volatile two = &second, *volatile one = &first; return one + 1 != two; }";
    Workspace::with(&[("a.c", source)]).run("kilncc -Werror -O2 a.c && ./a.out");
}

#[test]
fn symbols_get_versions() {
    let source = r#"__attribute__((symver("get@OLD"))) int old(void) { return 1; }
        __attribute__((symver("get@@NEW"))) int new(void) { return 2; }"#;
    let here = Workspace::with(&[("a.c", source), ("versions", "OLD { local: old; new; }; NEW {} OLD;")]);
    here.run("kilncc -Werror -shared -fPIC -Wl,--version-script=versions a.c && nm -D a.out")
        .has("get@OLD")
        .has("get@@NEW");
}

#[test]
fn a_comment_names_a_library() {
    let source = r#"#pragma comment(lib, "m")
        #pragma comment(lib, "ws2_32.lib")
        double cbrt(double);
        int main(int count, char **words) { return cbrt(count) != 1; }"#;
    Workspace::with(&[("a.c", source)]).run("kilncc a.c && ./a.out");
}

#[test]
fn a_library_that_only_a_comment_names_may_be_missing() {
    let source = "#pragma comment(lib, \"ws2_32\")\nint main(void) { return 0; }";
    let here = Workspace::with(&[("a.c", source), ("b.c", "int unused;")]);
    assert_eq!(here.run("kilncc -Werror -c a.c && kilncc a.o && ./a.out"), "");
    here.run("kilncc -Wall a.c").has("the library 'ws2_32' is not found");
    here.run("kilncc -shared b.c -o libws2_32.so && kilncc -Wall -L. -S -o - a.c").has("\"ws2_32\"");
    here.run("kilncc -static -L. a.c && ./a.out");
}

#[test]
fn ident_reaches_the_object() {
    let source = "#define VERSION \"second\"\n#ident \"first\"\nint f(void) { return 1; }\n#sccs VERSION\n";
    let here = Workspace::with(&[("a.c", source)]);
    here.run("kilncc -c a.c && readelf -p .comment a.o").has("first").has("second");
    here.run("kilncc -E a.c").has("#ident \"second\"");
    assert!(!assembly("-fno-ident", source).contains("first"));
}

#[test]
fn no_sanitize_leaves_a_variable_without_a_red_zone() {
    let source = "__attribute__((no_sanitize(\"address\"))) char bare[3]; char guarded[3];";
    assembly("-fsanitize=address", source).has(".size\tbare, 3\n").has(".size\tguarded, 32\n");
}

#[test]
fn not_tail_called_keeps_a_call() {
    let source = "__attribute__((not_tail_called)) int kept(void); int other(void);
        int f(void) { return kept(); } int g(void) { return other(); }";
    assembly("-O2", source).has("callq\tkept").has("jmp\tother");
}

#[test]
fn alloc_size_holds_through_a_pointer() {
    let source = "void *malloc(unsigned long), *calloc(unsigned long, unsigned long);
        __attribute__((alloc_size(1))) void *(*volatile get)(unsigned long) = malloc;
        struct { void *(*volatile get)(unsigned long, unsigned long) __attribute__((alloc_size(1, 2))); } s = {calloc};
        int main(void) {
            char *one = (*get)(10), *other = s.get(3, 4);
            return __builtin_object_size(one, 0) != 10 || __builtin_object_size(other, 0) != 12;
        }";
    Workspace::with(&[("a.c", source)]).run("kilncc -O2 a.c && ./a.out");
}

#[test]
fn a_const_function_reads_its_variadic_aggregates() {
    let shared = "struct big { long items[8]; }; __attribute__((const)) long last(int, ...);";
    let caller = "int main(void) {
        struct big big = {0};
        big.items[7] = 1;
        long first = last(0, big);
        big.items[7] = 2;
        return first != 1 || last(0, big) != 2;
    }";
    let callee = "long last(int unused, ...) {
        __builtin_va_list list;
        __builtin_va_start(list, unused);
        return __builtin_va_arg(list, struct big).items[7];
    }";
    let here = Workspace::with(&[("a.h", shared), ("a.c", caller), ("b.c", callee)]);
    here.run("kilncc -O2 -include a.h a.c b.c && ./a.out");
}

#[test]
fn a_member_may_alias_by_its_typedef() {
    let source = "typedef int __attribute__((may_alias)) word;
        struct box { word n; };
        __attribute__((noipa)) int f(float *a, struct box *b) { *a = 1; b->n = 0; return *a != 0; }
        int main(void) { float real; return f(&real, (struct box *)&real); }";
    Workspace::with(&[("a.c", source)]).run("kilncc -O2 a.c && ./a.out");
}

#[test]
fn only_attributes_that_work_are_claimed() {
    let source = "__has_attribute(noipa) __has_attribute(btf_type_tag) __has_attribute(noderef)";
    assert_eq!(Workspace::with(&[("a.c", source)]).run("kilncc -E -P a.c").trim(), "1 0 0");
}
