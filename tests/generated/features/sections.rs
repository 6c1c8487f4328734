//! What the linker gathers: named sections, constructors and destructors.

use super::{Feature, feature};
use crate::program::Writer;

pub const FEATURES: &[Feature] = &[
    feature("tables in sections", tables),
    feature("entries inside functions", entries_inside_functions),
    feature("code in sections", code),
    feature("constructors", constructors),
];

/// Defines `ENTRY_ID`, the attributes of what goes into the section `table_ID`.
fn define_entry(writer: &mut Writer) {
    let id = writer.id;
    let retain = if writer.options.collects_sections || writer.random.chance(20) { ", retain" } else { "" };
    writer.both(format!("#define ENTRY_{id} __attribute__((section(\"table_{id}\"), used{retain}))"));
}

/// The entries come in the order of the source, however their names were spelled.
fn tables(writer: &mut Writer) {
    let id = writer.id;
    let qualifier = writer.pick(&["", "const"]);
    define_entry(writer);
    writer.both(format!("struct entry_{id} {{ int (*function)(void); long value; }};"));
    writer.both(format!("#define TYPE_{id} ENTRY_{id} {qualifier} struct entry_{id}"));
    writer.here(format!("#define PASTED_{id}(n, f, value) static TYPE_{id} pasted_{id}_##n = {{f, value}};"));
    writer.both(format!("static int handler_{id}(void) {{ static int calls; return ++calls; }}"));
    for index in 0..writer.random.within(3..=6) {
        let value = writer.number();
        let storage = writer.storage();
        let name = format!("entry_{id}_{value}_{index}");
        let definition = format!("{storage} TYPE_{id} {name} = {{handler_{id}, {value}}};");
        match writer.random.below(5) {
            0 => writer.here(format!("PASTED_{id}({index}, handler_{id}, {value})")),
            1 => writer.include(definition),
            2 => writer.there(definition),
            _ => writer.here(definition),
        }
    }
    writer.here(format!("extern {qualifier} struct entry_{id} __start_table_{id}[], __stop_table_{id}[];"));
    let show = writer.show("entry->value * 100 + entry->function()");
    let walk =
        format!("for (const struct entry_{id} *entry = __start_table_{id}; entry < __stop_table_{id}; entry++) {show}");
    writer.run(&walk, &[]);
}

/// The order of these follows from when each function is compiled, so only their sum is printed.
fn entries_inside_functions(writer: &mut Writer) {
    let id = writer.id;
    define_entry(writer);
    let mut calls = String::new();
    for index in 0..writer.random.within(2..=3) {
        let value = writer.number();
        let helper = writer.helper();
        let result = writer.pick(&["n", "site += n"]);
        writer.here(format!(
            "{helper} int site{index}_{id}(int n) {{ static ENTRY_{id} int site = {value}; return {result}; }}"
        ));
        calls += &format!("site{index}_{id}(1); site{index}_{id}(2); ");
    }
    writer.here(format!("extern volatile int __start_table_{id}[], __stop_table_{id}[];"));
    let setup = format!(
        r#"{calls}long sum = 0;
    __asm__ volatile("" : : : "memory");
    for (volatile int *site = OPAQUE_POINTER(__start_table_{id}); site < __stop_table_{id}; site++)
        sum += *site + 1000;"#
    );
    writer.run(&setup, &["sum".into()]);
}

fn code(writer: &mut Writer) {
    let id = writer.id;
    let mut values = Vec::new();
    writer.here(format!("extern const char __start_code_{id}[], __stop_code_{id}[];"));
    for index in 0..writer.random.within(2..=3) {
        let factor = writer.number();
        let helper = writer.called_helper();
        let name = format!("placed{index}_{id}");
        writer.here(format!(
            "{helper} __attribute__((section(\"code_{id}\"))) int {name}(int n) {{ return n * {factor}; }}"
        ));
        let offset = format!("(uintptr_t)OPAQUE_POINTER({name}) - (uintptr_t)__start_code_{id}");
        values.push(format!("{offset} < (uintptr_t)__stop_code_{id} - (uintptr_t)__start_code_{id}"));
        values.push(format!("{name}(OPAQUE(2))"));
    }
    writer.run("", &values);
}

fn constructors(writer: &mut Writer) {
    let id = writer.id;
    writer.both(format!("extern long trace_{id};"));
    writer.here(format!("long trace_{id} = 1;"));
    for index in 0..writer.random.within(2..=5) {
        let kind = writer.pick(&["constructor", "constructor", "destructor"]);
        let priority = writer.pick(&["", "", "(101)", "(200)", "(200)", "(65535)"]);
        let storage = writer.storage();
        let show = writer.show(&format!("trace_{id} = trace_{id} * 7 + {index}"));
        let definition = format!("{storage} __attribute__(({kind}{priority})) void at{index}_{id}(void) {{ {show} }}");
        match writer.random.below(4) {
            0 => writer.there(definition),
            1 => writer.include(definition),
            _ => writer.here(definition),
        }
    }
    writer.run("", &[format!("trace_{id}")]);
}
