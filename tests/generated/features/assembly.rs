//! Inline assembly for x86-64: its operands, and the symbols and sections that only its text names.

use super::{Feature, feature};
use crate::program::Writer;

pub const FEATURES: &[Feature] = &[
    feature("asm operands", operands),
    feature("asm that names statics", named_statics),
    feature("asm that writes tables", tables),
];

fn operands(writer: &mut Writer) {
    let id = writer.id;
    let term = writer.number();
    let helper = writer.helper();
    let narrow = writer.pick(&["unsigned char", "unsigned short", "unsigned"]);
    let bodies = [
        format!(r#"long r; __asm__("addq %2, %0" : "=r"(r) : "0"(n), "ri"({term}L) : "cc"); return r;"#),
        format!(r#"long r; __asm__("movzbl %b0, %k0" : "=q"(r) : "0"(({narrow})n)); return r;"#),
        format!(r#"{narrow} r; __asm__("shrq $1, %1" : "=r"(r) : "0"(n) : "cc"); return r;"#),
        format!(r#"long t; __asm__("movq ${term}, %1; addq %1, %0" : "+r"(n), "=&r"(t) : : "cc"); return n + t;"#),
        format!(r#"__asm__("addq %1, %0" : "+r,m"(n) : "m,r"((long){{{term}}}) : "cc"); return n;"#),
        format!(
            r#"_Bool less; __asm__("cmpq %[k], %[n]" : "=@ccl"(less) : [n] "r"(n), [k] "i"({term})); return less;"#
        ),
        format!(r#"long a[2] = {{n, {term}}}; __asm__("negq %0" : "+m"(a[1]) : : "cc"); return a[0] + a[1];"#),
        format!(r#"__asm__ goto("testq $1, %0; jnz %l1" : : "r"(n) : "cc" : odd); return {term}; odd: return n;"#),
        format!(r#"long double x = n; __asm__("fchs" : "=t"(x) : "0"(x)); return x + {term};"#),
        format!(r#"register long r __asm__("r10") = n; __asm__("addq ${term}, %%r10" : "+r"(r) : : "cc"); return r;"#),
    ];
    let body = &bodies[writer.random.below(bodies.len())];
    writer.here(format!("{helper} long operate_{id}(long n) {{ {body} }}"));
    writer.run("", &[format!("operate_{id}(OPAQUE(70001))"), format!("operate_{id}({term})")]);
}

fn named_statics(writer: &mut Writer) {
    let id = writer.id;
    let value = writer.number();
    let helper = writer.helper();
    let name = format!("named_{id}");
    let variable = format!("static USED int {name} = {value};");
    let (definition, text) = match writer.random.below(6) {
        0 => (variable, format!("movl {name}(%%rip), %k0")),
        1 => (variable, format!("incl {name}(%%rip);movl 0+{name}(%%rip),%k0")),
        2 => (variable, format!("jmp 1f\\n1:movl ({name})(%%rip), %k0 # {name}")),
        3 => (variable, format!("movq {name}@GOTPCREL(%%rip), %0; movl (%0), %k0")),
        4 => (format!("static USED __thread int {name} = {value};"), format!("movl %%fs:{name}@tpoff, %k0")),
        _ => (format!("static USED long {name}(void) {{ return {value}; }}"), format!("leaq {name}(%%rip), %0")),
    };
    let is_function = text.starts_with("leaq");
    let result = if is_function { "((long (*)(void))n)()" } else { "n" };
    writer.here(definition);
    writer.here(format!(
        r#"{helper} long fetch_{id}(void) {{
    long n;
    __asm__ volatile("{text}" : "=r"(n) : : "memory", "cc");
    return {result};
}}"#
    ));
    let mut values = vec![format!("fetch_{id}()")];
    if !is_function && writer.random.chance(60) {
        writer.here(format!("NOINLINE int read_{id}(void) {{ return {name}; }}"));
        values.push(format!("read_{id}()"));
    }
    writer.run("", &values);
}

/// Each function is global and never inlined, so it adds exactly one entry, in the order of the source.
fn tables(writer: &mut Writer) {
    let id = writer.id;
    let flags = if writer.options.collects_sections { "aR" } else { "a" };
    let mut calls = String::new();
    for index in 0..writer.random.within(2..=3) {
        let value = writer.number();
        let (open, close) = writer.random.pick(&[(".pushsection", ".popsection"), (".section", ".previous")]);
        let text = format!(r#"1: nop\n{open} sites_{id}, \"{flags}\"\n.balign 4\n.long 1b - ., %c0\n{close}"#);
        writer.here(format!(
            r#"NOINLINE void site{index}_{id}(void) {{ __asm__ volatile("{text}" : : "i"({value})); }}"#
        ));
        calls += &format!("site{index}_{id}(); ");
    }
    writer.here(format!(
        "extern const struct site_{id} {{ int distance, value; }} __start_sites_{id}[], __stop_sites_{id}[];"
    ));
    let show = writer.show("site->value * 1000 + *((const unsigned char *)OPAQUE_POINTER(site) + site->distance)");
    let walk =
        format!("for (const struct site_{id} *site = __start_sites_{id}; site < __stop_sites_{id}; site++) {show}");
    writer.run(&format!("{calls}{walk}"), &[]);
}
