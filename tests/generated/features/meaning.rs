//! Code whose meaning an option gives or changes.

use super::{Feature, feature_of};
use crate::program::Writer;

pub const FEATURES: &[Feature] = &[
    feature_of(&["-fwrapv", "-fno-strict-overflow"], "wrapping integers", wrapping_integers),
    feature_of(&["-fno-strict-overflow"], "wrapping pointers", wrapping_pointers),
    feature_of(&["-funsigned-char"], "unsigned char", unsigned_char),
    feature_of(&["-fshort-enums"], "short enumerations", short_enumerations),
    feature_of(&["-frounding-math"], "rounding modes", rounding_modes),
    feature_of(&["-fno-delete-null-pointer-checks"], "null checks", null_checks),
];

fn wrapping_integers(writer: &mut Writer) {
    let id = writer.id;
    let (ty, largest) = writer.random.pick(&[("int", "__INT_MAX__"), ("long", "__LONG_MAX__")]);
    let body = writer.pick(&[
        "return n + 1 > n;",
        "return n * 2 / 2;",
        "n++; return n < 0;",
        "n += 1; return -n < 0;",
        "n = -n - 1; return n - 1 < n;",
        "int turns = 0; for (n -= 3; n > 0 && turns < 9; ++n) turns++; return turns;",
        "return __builtin_abs((int)(n >> (sizeof n * 8 - 32)) + 1) < 0;",
    ]);
    let helper = writer.helper();
    writer.here(format!("{helper} long wrap_{id}({ty} n) {{ {body} }}"));
    writer.run("", &[format!("wrap_{id}(OPAQUE({largest}))"), format!("wrap_{id}({largest})")]);
}

fn wrapping_pointers(writer: &mut Writer) {
    let id = writer.id;
    let helper = writer.called_helper();
    let test =
        writer.pick(&["&p->link == 0", "&p->pair[1] == (void *)16", "p + n < p", "(char *)p + 8 == 0", "&p[n] < p"]);
    writer.here(format!("struct item_{id} {{ long value; void *link; long pair[2]; }};"));
    writer.here(format!("{helper} int wraps_{id}(struct item_{id} *p, unsigned n) {{ return {test}; }}"));
    writer.run("", &[format!("wraps_{id}((void *)OPAQUE(-8L), OPAQUE(1))")]);
}

fn unsigned_char(writer: &mut Writer) {
    let id = writer.id;
    let byte = writer.number() + 128;
    writer.there(format!("char narrow_{id}(int n) {{ return n; }}"));
    writer.here(format!("char narrow_{id}(int);"));
    let condition = writer.pick(&["'\\377' < 0", "'a' - 98 < 0", "defined __CHAR_UNSIGNED__"]);
    writer.here(format!("#if {condition}\n#define CHOSEN_{id} 1\n#else\n#define CHOSEN_{id} 2\n#endif"));
    let values = [
        format!("narrow_{id}({byte})"),
        format!("'\\{byte:o}' + \"\\{byte:o}\"[zero]"),
        "(struct { char bits : 3; }){OPAQUE(7)}.bits".into(),
        format!("CHOSEN_{id}"),
    ];
    writer.run("", &values);
}

fn short_enumerations(writer: &mut Writer) {
    let id = writer.id;
    let lowest = writer.pick(&["0", "0", "-1", "-129"]);
    let highest = writer.pick(&["127", "255", "256", "65535", "65536"]);
    writer.both(format!("enum level_{id} {{ LOW_{id} = {lowest}, HIGH_{id} = {highest} }};"));
    writer.both(format!("struct pair_{id} {{ enum level_{id} first, second; }} swap_{id}(struct pair_{id});"));
    writer.there(format!(
        "struct pair_{id} swap_{id}(struct pair_{id} p) {{ return (struct pair_{id}){{p.second, p.first}}; }}"
    ));
    let setup = format!("struct pair_{id} p = swap_{id}((struct pair_{id}){{LOW_{id}, HIGH_{id}}});");
    writer
        .run(&setup, &["sizeof p".into(), "p.first".into(), "p.second".into(), format!("(enum level_{id})OPAQUE(-1)")]);
}

fn rounding_modes(writer: &mut Writer) {
    let id = writer.id;
    let divisor = writer.pick(&["3", "7", "10", "49"]);
    let helper = writer.helper();
    let quotient = match writer.random.below(4) {
        0 => format!("1.0 / {divisor}"),
        1 => format!("x / {divisor}"),
        2 => format!("(float)(x / {divisor})"),
        _ => format!("-(-x / {divisor})"),
    };
    writer.here("int fesetround(int);".into());
    writer.here(format!("{helper} double divide_{id}(double x) {{ return {quotient}; }}"));
    // These are x86's FE_DOWNWARD, FE_UPWARD and FE_TONEAREST.
    let setup = format!(
        "double one = OPAQUE(1); volatile union {{ double real; long bits; }} down, up;
    fesetround(0x400); down.real = divide_{id}(one); fesetround(0x800); up.real = divide_{id}(one); fesetround(0);"
    );
    writer.run(&setup, &["down.bits".into(), "up.bits".into()]);
}

fn null_checks(writer: &mut Writer) {
    let id = writer.id;
    let helper = writer.called_helper();
    let first = writer.pick(&["", "__builtin_memmove(p, p + zero, zero);", "ignore(p);", "p = &p[zero];"]);
    let first = first.replace("ignore", &format!("ignore_{id}"));
    let attribute = writer.pick(&["", "__attribute__((nonnull))"]);
    writer.there(format!("void ignore_{id}(int *p) {{}}"));
    writer.here(format!("__attribute__((nonnull)) void ignore_{id}(int *);"));
    writer.here(format!("{helper} {attribute} int is_null_{id}(int *p) {{ {first} return p == 0; }}"));
    writer.run("int local;", &[format!("is_null_{id}((int *)OPAQUE(0L))"), format!("is_null_{id}(&local)")]);
}
