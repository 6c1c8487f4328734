//! Names that several files share, in every way that a linker knows.

use super::{Feature, feature, feature_of};
use crate::program::Writer;

pub const FEATURES: &[Feature] = &[
    feature("inline definitions", inline_definitions),
    feature("weak definitions", weak_definitions),
    feature("weak references", weak_references),
    feature("aliases", aliases),
    feature("indirect functions", indirect_functions),
    feature("visibility", visibility),
    feature("thread-local variables", thread_local_variables),
    feature("asm labels", asm_labels),
    feature("common attribute", |writer| common_variables(writer, "__attribute__((common))")),
    feature_of(&["-fcommon"], "tentative definitions", |writer| common_variables(writer, "")),
];

/// A call may take either definition, so both do the same.
fn inline_definitions(writer: &mut Writer) {
    let id = writer.id;
    let [factor, term] = [writer.number(), writer.number()];
    let (inline_only, external) = match (writer.random.chance(35), writer.options.has("-fgnu89-inline")) {
        (true, _) => ("extern inline __attribute__((gnu_inline))", ""),
        (false, true) => ("extern inline", "inline"),
        (false, false) => ("inline", "extern inline"),
    };
    let body = match writer.random.below(3) {
        0 => format!("return n * {factor} + calls_{id}++;"),
        1 => format!("static const int table[] = {{{factor}, {term}}}; return table[n & 1] + calls_{id}++;"),
        _ => format!(
            "static void *const table[] = {{&&even, &&odd}}; goto *table[n & 1];
    even: return {factor}; odd: return {term};"
        ),
    };
    writer.both(format!("extern int calls_{id};"));
    writer.here(format!("{inline_only} int scale_{id}(int n) {{ {body} }}"));
    writer.there(format!("{external} int scale_{id}(int n) {{ {body} }}"));
    writer.there(format!("int calls_{id}; int (*const address_{id})(int) = scale_{id};"));
    let helper = writer.called_helper();
    writer.here(format!("{helper} int twice_{id}(int n) {{ return scale_{id}(scale_{id}(n)); }}"));
    writer.here(format!("extern int (*const address_{id})(int);"));
    let values = [
        format!("scale_{id}(OPAQUE(1))"),
        format!("twice_{id}(OPAQUE(2))"),
        format!("address_{id} == scale_{id}"),
        format!("calls_{id}"),
    ];
    writer.run("", &values);
}

fn weak_definitions(writer: &mut Writer) {
    let id = writer.id;
    let [weak, strong] = [writer.number(), writer.number()];
    let qualifier = writer.pick(&["", "const"]);
    writer.here(format!("int effects_{id};"));
    if writer.random.chance(30) {
        writer.here(format!("#pragma weak hook_{id}\nint hook_{id}(int *p) {{ return {weak}; }}"));
    } else {
        writer.here(format!("__attribute__((weak)) int hook_{id}(int *p) {{ return {weak}; }}"));
    }
    writer.here(format!("__attribute__((weak)) {qualifier} int limit_{id} = {weak};"));
    if writer.random.chance(70) {
        writer.there(format!(
            "extern int effects_{id}; int hook_{id}(int *p) {{ effects_{id}++; return *p = {strong}; }}"
        ));
    }
    if writer.random.chance(70) {
        writer.there(format!("{qualifier} int limit_{id} = {strong};"));
    }
    let helper = writer.helper();
    writer.here(format!("{helper} int through_{id}(int *p) {{ return hook_{id}(p) + limit_{id}; }}"));
    let values = [format!("through_{id}(&local)"), "local".into(), format!("effects_{id}"), format!("limit_{id}")];
    writer.run(&format!("int local = 1; effects_{id} = 0;"), &values);
}

fn weak_references(writer: &mut Writer) {
    let id = writer.id;
    let value = writer.number();
    if writer.random.chance(50) {
        writer.here(format!("static int maybe_{id}(void) __attribute__((weakref(\"optional_{id}\")));"));
    } else {
        writer.here(format!("int optional_{id}(void) __attribute__((weak));\n#define maybe_{id} optional_{id}"));
    }
    writer.here(format!("extern int setting_{id} __attribute__((weak));"));
    if writer.random.chance(50) {
        writer.there(format!("int optional_{id}(void) {{ return {value}; }} int setting_{id} = {value};"));
    }
    let helper = writer.helper();
    writer.here(format!("{helper} int try_{id}(void) {{ return maybe_{id} ? maybe_{id}() : -1; }}"));
    let values = [format!("try_{id}()"), format!("maybe_{id} != 0"), format!("&setting_{id} ? setting_{id} : -1")];
    writer.run("", &values);
}

fn aliases(writer: &mut Writer) {
    let id = writer.id;
    let value = writer.number();
    let storage = writer.storage();
    let is_weak = writer.random.chance(40);
    let weak = if is_weak { "weak, " } else { "" };
    writer.here(format!("{storage} int count_{id} = {value};"));
    writer.here(format!("{storage} int real_{id}(int n) {{ return count_{id} += n; }}"));
    writer.here(format!("int other_{id}(int) __attribute__(({weak}alias(\"real_{id}\")));"));
    if is_weak && writer.random.chance(50) {
        writer.there(format!("int other_{id}(int n) {{ return -n; }}"));
    }
    let mut values = vec![format!("other_{id}(1)"), format!("real_{id}(2)")];
    if writer.random.chance(60) {
        writer.here(format!("extern int total_{id} __attribute__((alias(\"count_{id}\")));"));
        writer.there(format!("extern int total_{id}; int reset_{id}(void) {{ return total_{id} = 1; }}"));
        writer.here(format!("int reset_{id}(void);"));
        values.extend([format!("reset_{id}()"), format!("count_{id}")]);
        if writer.random.chance(50) {
            values.push(format!("(count_{id} = 5, total_{id} = 6, count_{id})"));
        }
    }
    if writer.random.chance(30) {
        values.push(format!("OPAQUE_POINTER(other_{id}) == real_{id}"));
    }
    writer.run("", &values);
}

fn indirect_functions(writer: &mut Writer) {
    let id = writer.id;
    let term = writer.number();
    writer.here(format!("static int chosen_{id}(int n) {{ return n + {term}; }}"));
    writer.here(format!("static int spare_{id}(int n) {{ return n; }}"));
    writer.here(format!("static volatile int choice_{id} = 1;"));
    writer.here(format!("static int (*resolve_{id}(void))(int) {{ return choice_{id} ? chosen_{id} : spare_{id}; }}"));
    writer.here(format!("int add_{id}(int) __attribute__((ifunc(\"resolve_{id}\")));"));
    writer.there(format!("int add_{id}(int); int add_far_{id}(int n) {{ return add_{id}(n) * 2; }}"));
    writer.here(format!("int add_far_{id}(int);"));
    writer.run("", &[format!("add_{id}(1)"), format!("add_far_{id}(2)")]);
}

fn visibility(writer: &mut Writer) {
    let id = writer.id;
    let value = writer.number();
    let kind = writer.pick(&["default", "hidden", "protected", "internal"]);
    let declarations = format!("extern int near_{id}, far_{id}; int get_{id}(void), get_far_{id}(void);");
    if writer.random.chance(50) {
        writer.both(format!("#pragma GCC visibility push({kind})\n{declarations}\n#pragma GCC visibility pop"));
    } else {
        writer.both(format!("#define SEEN_{id} __attribute__((visibility(\"{kind}\")))"));
        writer.both(format!(
            "extern SEEN_{id} int near_{id}, far_{id}; SEEN_{id} int get_{id}(void), get_far_{id}(void);"
        ));
    }
    writer.here(format!("int near_{id} = {value};"));
    writer.here(format!("int get_{id}(void) {{ return near_{id}++ + far_{id}; }}"));
    writer.there(format!("int far_{id}; int get_far_{id}(void) {{ return far_{id} = get_{id}() + near_{id}; }}"));
    writer.run("", &[format!("get_far_{id}()"), format!("get_{id}()")]);
}

fn thread_local_variables(writer: &mut Writer) {
    let id = writer.id;
    let value = writer.number();
    let model = writer.pick(&["global-dynamic", "local-dynamic", "initial-exec", "local-exec"]);
    let attribute =
        if writer.random.chance(50) { format!("__attribute__((tls_model(\"{model}\")))") } else { String::new() };
    let storage = writer.storage();
    let helper = writer.helper();
    writer.here(format!("{storage} __thread int own_{id} {attribute} = {value};"));
    writer.here(format!("static _Thread_local long history_{id}[4];"));
    writer.there(format!("__thread short shared_{id} = {value};"));
    writer.here(format!("extern __thread short shared_{id};"));
    writer.here(format!(
        "{helper} long step_{id}(int n) {{ return history_{id}[n & 3] += own_{id}++ + shared_{id}--; }}"
    ));
    let values = [
        format!("step_{id}(OPAQUE(1))"),
        format!("step_{id}(5)"),
        format!("own_{id} + history_{id}[1]"),
        format!("*OPAQUE_POINTER(&shared_{id})"),
    ];
    writer.run("", &values);
}

fn asm_labels(writer: &mut Writer) {
    let id = writer.id;
    let value = writer.number();
    writer.there(format!("int exported_{id}(int) __asm__(\"link.name.{id}\");"));
    writer.there(format!("int exported_{id}(int n) {{ return n * {value}; }}"));
    writer.here(format!("int imported_{id}(int) __asm__(\"link.name.{id}\");"));
    writer.here(format!("static int state_{id} __asm__(\"renamed_state_{id}\") = {value};"));
    writer.here(format!("static NOINLINE int next_{id}(void) __asm__(\"renamed_next_{id}\");"));
    writer.here(format!("static int next_{id}(void) {{ return imported_{id}(state_{id}++); }}"));
    writer.here(format!("NOINLINE int skip_{id}(void) {{ next_{id}(); return next_{id}(); }}"));
    writer.run("", &[format!("next_{id}()"), format!("skip_{id}()"), format!("state_{id}")]);
}

fn common_variables(writer: &mut Writer, attribute: &str) {
    let id = writer.id;
    let value = writer.number();
    let initializer = if writer.random.chance(50) { format!(" = {{{value}}}") } else { String::new() };
    let far_attribute = if initializer.is_empty() { attribute } else { "" };
    let helper = writer.helper();
    writer.here(format!("{attribute} int pool_{id}[4];"));
    writer.there(format!("{far_attribute} int pool_{id}[4]{initializer};"));
    writer.there(format!("int fill_{id}(int n) {{ return pool_{id}[n] = {value}; }}"));
    writer.here(format!("{helper} int sum_{id}(void) {{ return pool_{id}[0] + pool_{id}[3]; }}"));
    writer.here(format!("int fill_{id}(int);"));
    writer.run("", &[format!("sum_{id}()"), format!("fill_{id}(3)"), format!("sum_{id}()")]);
}
