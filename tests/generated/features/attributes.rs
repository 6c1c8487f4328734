//! Attributes that change a layout, a call or the flow of control.

use super::{Feature, feature};
use crate::program::Writer;

pub const FEATURES: &[Feature] = &[
    feature("alignment", alignment),
    feature("packed records", packed_records),
    feature("const and pure", const_and_pure),
    feature("cleanups", cleanups),
    feature("noreturn", noreturn),
    feature("transparent unions", transparent_unions),
];

fn alignment(writer: &mut Writer) {
    let id = writer.id;
    let alignment = writer.pick(&["16", "32", "64", "256", "4096"]);
    let qualifier = writer.pick(&["", "const"]);
    let initializer = writer.pick(&["", " = {1}"]);
    let storage = writer.storage();
    let helper = writer.called_helper();
    writer.here(format!("#define ALIGNED_{id} __attribute__((aligned({alignment})))"));
    writer.here(format!("{storage} {qualifier} char before_{id}[3]{initializer};"));
    writer.here(format!("{storage} {qualifier} ALIGNED_{id} char block_{id}[5]{initializer};"));
    writer.here(format!("static ALIGNED_{id} int entry_{id}(void) {{ return *OPAQUE_POINTER(before_{id}); }}"));
    writer.here(format!("{helper} long excess_{id}(const void *p) {{ return ((uintptr_t)p + zero) % {alignment}; }}"));
    let values = [
        format!("excess_{id}(block_{id})"),
        format!("excess_{id}((const void *)entry_{id})"),
        format!("excess_{id}(local)"),
        format!("entry_{id}()"),
    ];
    writer.run(&format!("ALIGNED_{id} char local[3];"), &values);
}

/// A vector that is read as if it were aligned ends the program.
fn packed_records(writer: &mut Writer) {
    let id = writer.id;
    let value = writer.number();
    let helper = writer.called_helper();
    let members = format!("char tag; vector_{id} lanes; struct {{ vector_{id} lanes[2]; }} inner; long bits : 37;");
    writer.here(format!("typedef int vector_{id} __attribute__((vector_size(16)));"));
    if writer.random.chance(50) {
        writer.here(format!("struct __attribute__((packed)) wire_{id} {{ {members} }};"));
    } else {
        writer.here(format!("#pragma pack(push, 1)\nstruct wire_{id} {{ {members} }};\n#pragma pack(pop)"));
    }
    let place = writer.pick(&["p->lanes", "(*p).lanes", "p[0].inner.lanes[1]", "*&p->lanes", "(&p->inner)->lanes[0]"]);
    writer.here(format!(
        "{helper} int bump_{id}(struct wire_{id} *p) {{ {place} += {value}; p->bits -= {value}; return ({place})[2]; }}"
    ));
    writer.here(format!("static _Alignas(16) struct wire_{id} message_{id};"));
    let values = [
        format!("bump_{id}(OPAQUE_POINTER(&message_{id}))"),
        format!("message_{id}.bits"),
        format!("sizeof message_{id}"),
    ];
    writer.run("", &values);
}

fn const_and_pure(writer: &mut Writer) {
    let id = writer.id;
    let factor = writer.number();
    writer.both(format!("extern int base_{id};"));
    writer.both(format!(
        "__attribute__((const)) int square_{id}(int); __attribute__((pure)) int read_{id}(const int *);"
    ));
    let definitions = [
        format!("NOINLINE int square_{id}(int n) {{ return n * n * {factor}; }}"),
        format!("NOINLINE int read_{id}(const int *p) {{ return *p + base_{id}; }}"),
        format!("int base_{id} = {factor};"),
    ];
    for definition in definitions {
        if writer.random.chance(50) { writer.here(definition) } else { writer.there(definition) }
    }
    let setup = format!(
        "int local = 1, first = read_{id}(&local); local = square_{id}(OPAQUE(2));
    int second = read_{id}(&local); base_{id}++; int third = read_{id}(&local);"
    );
    writer.run(&setup, &["first".into(), "second".into(), "third".into()]);
}

fn cleanups(writer: &mut Writer) {
    let id = writer.id;
    let helper = writer.helper();
    let exit = writer
        .pick(&["break", "continue", "goto out", "return inner + trace"])
        .replace("trace", &format!("trace_{id}"));
    writer.here(format!("static long trace_{id};"));
    writer.here(format!("{helper} void leave_{id}(int *p) {{ trace_{id} = trace_{id} * 5 + *p; *p = 0; }}"));
    writer.here(format!(
        "NOINLINE long scopes_{id}(int n) {{
    __attribute__((cleanup(leave_{id}))) int outer = 4;
    for (int i = 0; i < 3; i++) {{
        __attribute__((cleanup(leave_{id}))) int inner = i + 1;
        if (i == n) {exit};
        inner++;
    }}
    out: return outer;
}}"
    ));
    let turn = writer.random.below(4);
    writer.run("", &[format!("scopes_{id}(OPAQUE({turn}))"), format!("trace_{id}")]);
}

/// What a function stores before it jumps away must be seen, whether or not it is declared never to return.
fn noreturn(writer: &mut Writer) {
    let id = writer.id;
    let code = writer.number();
    let attribute = writer.pick(&["", "_Noreturn", "__attribute__((noreturn, cold))"]);
    let [thrower, checker] = [writer.called_helper(), writer.helper()];
    writer.here(
        "int _setjmp(void *) __attribute__((returns_twice)); void _longjmp(void *, int) __attribute__((noreturn));"
            .into(),
    );
    writer.here(format!("static long buffer_{id}[32]; static int progress_{id};"));
    writer.here(format!(
        "{thrower} {attribute} void throw_{id}(int code) {{ progress_{id} += code; _longjmp(buffer_{id}, 1); }}"
    ));
    writer.here(format!("{checker} int check_{id}(int n) {{ if (n > 1) throw_{id}({code}); return n; }}"));
    let setup = format!("if (!_setjmp(buffer_{id})) for (int n = zero;; n++) {{ progress_{id}++; check_{id}(n); }}");
    writer.run(&setup, &[format!("progress_{id}")]);
}

fn transparent_unions(writer: &mut Writer) {
    let id = writer.id;
    let value = writer.number();
    writer.both(format!(
        "typedef union {{ int *word; unsigned *bits; }} either_{id} __attribute__((transparent_union));"
    ));
    writer.there(format!("int load_{id}(either_{id} p) {{ return *p.word + {value}; }}"));
    writer.here(format!("int load_{id}(either_{id});"));
    let mut values = vec![format!("load_{id}(&word)"), format!("load_{id}(&bits)")];
    if writer.random.chance(30) {
        writer.here(format!("static int (*const pointer_{id})(int *) = load_{id};"));
        values.push(format!("pointer_{id}(&word)"));
    }
    writer.run("int word = 1; unsigned bits = 2;", &values);
}
