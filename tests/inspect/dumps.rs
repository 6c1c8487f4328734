//! The dumps that are text.

use crate::sample;
use crate::support::workspace::{Printed, Workspace};

const FORMS: [&str; 9] = ["tokens", "ast", "attrs", "c", "ir", "cfg", "liveness", "llvm", "html"];

/// With each run of blanks as one.
fn emit(here: &Workspace, arguments: &str) -> String {
    here.run(&format!("KILNCC_VERIFY=1 kilncc --emit={arguments} | tr -s ' '"))
}

#[test]
fn every_form_goes_to_standard_output_or_a_file_and_can_be_cut_to_a_function() {
    let here = sample();
    for form in FORMS {
        let whole = here.run(&format!("kilncc --emit={form} sample.c"));
        whole.has("never_called").has("total").lacks("fscanf");
        assert_eq!(here.run(&format!("kilncc --emit={form} sample.c -o dump; cat dump")), whole);
        emit(&here, &format!("{form} --function=never_called sample.c")).has("never_called").lacks("total");
        here.fail(&format!("kilncc --emit={form} --function=totl sample.c"))
            .has("'sample.c' defines no function 'totl'")
            .has("did you mean 'total'?");
    }
    here.fail("kilncc --function=total -c sample.c").has("'--function' needs '--emit");
}

#[test]
fn a_function_in_a_header_is_shown_only_by_name() {
    let header =
        "static inline int helper(int argument) { return argument; }\ninline int other(int word) { return word; }\n";
    let here = Workspace::with(&[("a.h", header), ("a.c", "#include \"a.h\"\nint f(void) { return helper(1); }\n")]);
    for form in ["tokens", "ast", "attrs", "ir", "cfg", "liveness", "html"] {
        emit(&here, &format!("{form} a.c"))
            .lacks("$0.argument")
            .lacks("Declarator argument")
            .lacks("identifier argument");
        emit(&here, &format!("{form} --function=helper a.c")).has("argument");
        emit(&here, &format!("{form} --function=other a.c")).has("word");
    }
    emit(&here, "llvm -O2 --function=helper a.c").has("@helper(").lacks("@f(");
    here.write("inline.c", "inline int own(int word) { return word; }\nint f(void) { return own(1); }");
    emit(&here, "ir inline.c").has("$0.word");
    here.run("kilncc --emit=llvm inline.c -o a.ll; clang-22 -w -c a.ll; nm a.o").lacks("T own");
}

#[test]
fn an_error_leaves_no_dump_of_a_later_phase() {
    let here = Workspace::with(&[("syntax.c", "int f( { return"), ("meaning.c", "int f(void) { return missing; }")]);
    emit(&here, "tokens syntax.c").has("keyword return");
    emit(&here, "ast meaning.c").has("Name missing");
    for (file, forms) in [("syntax.c", &FORMS[1..]), ("meaning.c", &FORMS[2..])] {
        for form in forms {
            here.fail(&format!("kilncc --emit={form} {file} -o dump")).has("error").lacks("internal");
            assert!(!here.path("dump").exists());
        }
    }
}

#[test]
fn tokens_have_places_kinds_and_macros() {
    let tokens = emit(&sample(), "tokens --function=total sample.c");
    assert!(tokens.starts_with("5:1 keyword int\n5:5 identifier total\n") && tokens.ends_with("13:1 punctuator }\n"));
    tokens.has("10:16 number 2 from TWICE\n");
}

#[test]
fn the_tree_shows_structure_and_the_attributes_show_meaning() {
    let here = sample();
    let tree = here.run("kilncc --emit=ast --function=never_called sample.c");
    tree.has("4:1       FunctionDefinition static int\n").has("4:33        └ Return\n4:40          └ Number 1\n");
    emit(&here, "attrs sample.c")
        .has("Binary + : 'unsigned long' = 9 → 'int'")
        .has("Name count : 'int' lvalue (parameter declared at 5:41 in scope")
        .has("Member .second : 'const int' lvalue (member declared at 3:26, offset 4)")
        .has("For (opens scope")
        .has("(internal function)");
}

#[test]
fn the_ir_has_source_names_and_places() {
    emit(&sample(), "ir sample.c")
        .has("store $2.sum, 0 ; 7:9")
        .has("function @printf(ptr %0, ...)")
        .has("\"%d\\n\\x00\"");
}

#[test]
fn liveness_has_blocks_and_next_uses() {
    let here = sample();
    emit(&here, "liveness --function=total sample.c")
        .has("live-in: pairs, count, sum, i\n")
        .has("live-in: sum\n")
        .has("store $0.pairs, %0 ; pairs: next use at 10:22")
        .has("store $1.count, 9 ; count: dead");
    emit(&here, "liveness --function=main sample.c").has("not followed: one");
    here.write("shadow.c", "int f(int x) {\n  if (x) { int x = 1; return x; }\n  return x; }");
    emit(&here, "liveness shadow.c").has("variables: x@1:11, x@2:16");
}

#[test]
fn llvm_follows_the_level_and_is_valid() {
    let here = sample();
    emit(&here, "llvm --function=total sample.c").has("alloca");
    emit(&here, "llvm -O2 --function=total sample.c").lacks("alloca").has("attributes #");
    assert_eq!(here.run("kilncc --emit=llvm -O2 sample.c -o a.ll; clang-22 -w a.ll; ./a.out"), "4\n");
}

#[test]
fn graphviz_reads_the_flow_graph() {
    let here = sample();
    let edges = here.run("kilncc --emit=cfg --function=total sample.c | dot -Tplain | grep ^edge | cut -d' ' -f2,3");
    // The entry, the way into the loop, its two branches, the way back, and the return.
    assert_eq!(edges.lines().count(), 6, "{edges}");
    edges.has("\"total.entry\" \"total.b0\"").has(" \"total.exit\"");
    here.write("loops.c", "void f(int i) { void *t[] = {&&a, &&b}; a: goto *t[i]; b: goto *t[!i]; }");
    here.run("kilncc --emit=cfg loops.c | dot -Tplain").has("dashed").has("f.exit");
}

#[test]
fn source_text_stays_text() {
    let here = sample();
    let drawn = here.run("kilncc -w --emit=cfg awkward.c | dot -Tjson");
    // As JSON writes it.
    drawn.has(r#"; 3: puts(\"<\/script><img id=x>\");""#).has(r#"; 4: puts(\"<!-- \\\"\\\\\\\\N\\xe9\");""#);
    drawn.has(r#"; 5: puts(\"&lt;{{script}}\\x01\");""#);
    for form in ["tokens", "ast", "attrs", "ir", "cfg", "liveness", "llvm", "html"] {
        here.run(&format!("kilncc -w --emit={form} awkward.c | iconv -f utf-8 -t utf-8")).lacks("\x01");
    }
}

#[test]
fn deep_trees_give_output_in_step_with_their_size() {
    let program = |size: usize| {
        let arms: String = (0..size).map(|arm| format!("if (x == {arm}) x = {arm}; else\n")).collect();
        let (blocks, terms) = ("{".repeat(size) + &"}".repeat(size), "x + ".repeat(2 * size));
        format!("int f(int x) {{ {arms} x = {terms} x; {blocks} return x; }}\n")
    };
    let here = Workspace::with(&[("small.c", &program(1000)), ("large.c", &program(10_000))]);
    for form in FORMS.into_iter().filter(|&form| form != "llvm") {
        let [small, large] = ["small", "large"].map(|file| {
            here.run(&format!("kilncc -w --emit={form} {file}.c | wc -c")).trim().parse::<usize>().expect("wc counts")
        });
        assert!(large > 5 * small && large < 13 * small, "{form}: {small} bytes, then {large}");
    }
    here.run("kilncc -w --emit=c large.c -o printed.c; kilncc -w --emit=c printed.c | cmp - printed.c");
}
