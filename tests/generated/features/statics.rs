//! Static functions and variables, of which a code unit knows only what it is told.

use super::{Feature, feature};
use crate::program::Writer;

pub const FEATURES: &[Feature] = &[
    feature("statics of one name", statics_of_one_name),
    feature("addresses of statics", addresses_of_statics),
    feature("effects of statics", effects_of_statics),
    feature("arguments of statics", arguments_of_statics),
    feature("unwritten statics", unwritten_statics),
    feature("label tables", label_tables),
];

fn statics_of_one_name(writer: &mut Writer) {
    let id = writer.id;
    let [near, far] = [writer.number(), writer.number()];
    let inlining = writer.pick(&["", "NOINLINE", "ALWAYS_INLINE"]);
    let next = format!("static {inlining} int next_{id}(void) {{ static int calls; return count_{id} += ++calls; }}");
    writer.here(format!("static int count_{id} = {near};"));
    writer.there(format!("static int count_{id} = {far};"));
    writer.both(next);
    writer.there(format!("int far_{id}(void) {{ return next_{id}(); }}"));
    writer.here(format!("int far_{id}(void); NOINLINE int near_{id}(void) {{ return next_{id}(); }}"));
    writer.run("", &[format!("next_{id}()"), format!("far_{id}()"), format!("near_{id}()"), format!("count_{id}")]);
}

/// What is copied to several units must still have one address.
fn addresses_of_statics(writer: &mut Writer) {
    let id = writer.id;
    let value = writer.number();
    let helper = writer.called_helper();
    writer.here(format!("static int small_{id}(int n) {{ return n + {value}; }}"));
    writer.here(format!("static const int one_{id}[] = {{{value}, 1}}, two_{id}[] = {{{value}, 1}};"));
    writer.here(format!("static const int *const literal_{id} = (const int[]){{{value}, 2}};"));
    writer.here(format!(
        "static inline const char *name_{id}(void) {{ static const char name[] = \"n\"; return name; }}"
    ));
    let list = format!("(const void *)small_{id}, one_{id}, literal_{id}, name_{id}(), two_{id}");
    writer.here(format!("{helper} const void *address_{id}(int n) {{ return (const void *[]){{{list}}}[n]; }}"));
    let values = [
        format!("address_{id}(OPAQUE(0)) == (const void *)small_{id}"),
        format!("address_{id}(OPAQUE(1)) == one_{id}"),
        format!("address_{id}(OPAQUE(2)) == literal_{id}"),
        format!("address_{id}(OPAQUE(3)) == name_{id}()"),
        format!("address_{id}(OPAQUE(4)) == one_{id}"),
        format!("small_{id}(two_{id}[zero])"),
    ];
    writer.run("", &values);
}

/// A callee changes or keeps something by a route that is easy to overlook, behind a chain of calls.
fn effects_of_statics(writer: &mut Writer) {
    let id = writer.id;
    let value = writer.number();
    writer.here(format!("static int state_{id} = 1, *kept_{id} = &state_{id};"));
    writer.here(format!("static int poke_{id}(void) {{ return state_{id} += 3; }}"));
    writer.here(format!("int call_back_{id}(int (*)(void));"));
    writer.there(format!("int call_back_{id}(int (*function)(void)) {{ return function(); }}"));
    let effects = [
        format!("*p += {value}"),
        format!("state_{id} = *p + {value}"),
        format!("kept_{id} = p"),
        format!("*kept_{id} += {value}"),
        format!("kept_{id} = (int *)((uintptr_t)p + zero)"),
        format!("call_back_{id}(poke_{id})"),
        format!("__atomic_fetch_add(p, {value}, __ATOMIC_RELAXED)"),
        format!("__builtin_memcpy(&kept_{id}, &p, sizeof p)"),
        format!("*(n ? p : &state_{id}) = {value}"),
        format!("*(struct {{ int *at; }}){{p}}.at = {value}"),
        "__asm__ volatile(\"incl (%0)\" : : \"r\"(p) : \"memory\", \"cc\")".into(),
    ];
    let layers = writer.random.below(3);
    let effect = &effects[writer.random.below(effects.len())];
    let helper = writer.called_helper();
    writer.here(format!("{helper} int layer0_{id}(int *p, int n) {{ {effect}; return n; }}"));
    for layer in 0..layers {
        let helper = writer.helper();
        let next = layer + 1;
        writer.here(format!("{helper} int layer{next}_{id}(int *p, int n) {{ return layer{layer}_{id}(p, n) + 1; }}"));
    }
    let setup = format!(
        "int local = 5, before = state_{id}; layer{layers}_{id}(&local, OPAQUE(1)); int after = local + state_{id};
    *kept_{id} += 100; int last = local; layer{layers}_{id}(&local, 0);"
    );
    writer.run(&setup, &["before".into(), "after".into(), "last".into(), format!("local + state_{id}")]);
}

/// Most calls pass one constant, and perhaps one does not.
fn arguments_of_statics(writer: &mut Writer) {
    let id = writer.id;
    let [usual, rare] = [writer.number(), writer.number()];
    writer.here(format!("static int double_{id}(int n) {{ return 2 * n; }}"));
    writer.here(format!("static int negate_{id}(int n) {{ return -n; }}"));
    let recursion = if writer.random.chance(30) {
        format!("n > 3 ? apply_{id}(negate_{id}, {rare}, n - 4) :")
    } else {
        String::new()
    };
    writer.here(format!(
        "static NOINLINE int apply_{id}(int (*f)(int), int k, int n) {{ return {recursion} f(n) * k + 1; }}"
    ));
    writer.here(format!("NOINLINE int first_{id}(int n) {{ return apply_{id}(double_{id}, {usual}, n); }}"));
    let mut values = vec![format!("first_{id}(OPAQUE(5))"), format!("apply_{id}(double_{id}, {usual}, OPAQUE(2))")];
    match writer.random.below(4) {
        0 => values.push(format!("apply_{id}(negate_{id}, {usual}, 3)")),
        1 => values.push(format!("OPAQUE_POINTER(apply_{id})(double_{id}, {rare}, 3)")),
        2 => {
            writer.here(format!("static int (*table_{id}[])(int (*)(int), int, int) = {{apply_{id}, 0}};"));
            values.push(format!("table_{id}[zero](negate_{id}, {rare}, 3)"));
        }
        _ => {}
    }
    writer.run("", &values);
}

fn unwritten_statics(writer: &mut Writer) {
    let id = writer.id;
    let value = writer.number();
    let length = writer.pick(&["4", "1000", "100000"]);
    let is_small = length == "4" && writer.random.chance(50);
    let initializer = if is_small { format!(" = {{1, {value}}}") } else { String::new() };
    writer.here(format!("static char profile_{id}[{length}]{initializer};"));
    writer.here(format!("NOINLINE int first_{id}(int n) {{ return profile_{id}[n]; }}"));
    match writer.random.below(4) {
        0 => writer.here(format!("void set_{id}(void) {{ __builtin_memset(profile_{id}, {value}, 3); }}")),
        1 => {
            writer.here(format!("char *const window_{id} = profile_{id} + 1; void set_{id}(void);"));
            writer.there(format!("extern char *const window_{id}; void set_{id}(void) {{ *window_{id} = {value}; }}"));
        }
        _ => writer.here(format!("void set_{id}(void) {{}}")),
    }
    writer.run(&format!("set_{id}();"), &[format!("first_{id}(OPAQUE(1))"), format!("profile_{id}[OPAQUE(1)]")]);
}

fn label_tables(writer: &mut Writer) {
    let id = writer.id;
    let [term, factor] = [writer.number(), writer.number()];
    let specifiers = writer.pick(&["", "static", "static inline", "static NOINLINE"]);
    let qualifier = writer.pick(&["", "const"]);
    let (table, target) = if writer.random.chance(50) {
        (format!("static void *{qualifier} table[] = {{&&add, &&scale, &&stop}};"), "table[*code++]")
    } else {
        (
            format!("static {qualifier} int table[] = {{0, &&scale - &&add, &&stop - &&add}};"),
            "(&&add + table[*code++])",
        )
    };
    writer.here(format!(
        "{specifiers} long interpret_{id}(const char *code, long value) {{
    {table}
    goto *{target};
    add: value += {term}; goto *{target};
    scale: value *= {factor}; goto *{target};
    stop: return value;
}}"
    ));
    writer.here(format!("NOINLINE long again_{id}(long n) {{ return interpret_{id}(\"\\1\\0\\2\", n); }}"));
    writer.run("", &[format!("interpret_{id}(\"\\0\\1\\1\\2\", OPAQUE(1))"), format!("again_{id}(3)")]);
}
