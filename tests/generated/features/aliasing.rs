//! Two lvalues of different types that reach one object, by a route that allows it.

use super::{Feature, feature, feature_of};
use crate::program::Writer;

pub const FEATURES: &[Feature] = &[
    feature("unions through pointers", unions),
    feature("may_alias", may_alias),
    feature_of(&["-fno-strict-aliasing"], "type punning", type_punning),
];

/// Defines a function that stores through `first`, then through `second`, and reads through `first` again. Both of its
/// parameters, `a` and `b`, are given the same object.
fn overwrite(writer: &mut Writer, [a, b]: [&str; 2], [first, second]: [&str; 2], object: &str) {
    let id = writer.id;
    let helper = writer.called_helper();
    writer.here(format!(
        "{helper} int overwrite_{id}({a} *a, {b} *b) {{ {first} = 1; {second} = 0; return {first} != 0; }}"
    ));
    let call = format!("overwrite_{id}((void *)OPAQUE_POINTER(&object), (void *)OPAQUE_POINTER(&object))");
    writer.run(&format!("{object} object;"), &[call]);
}

fn unions(writer: &mut Writer) {
    let id = writer.id;
    let union = format!("union value_{id}");
    writer.here(format!("{union} {{ float f; int i; int words[1]; struct {{ short low, high; }} halves; }};"));
    writer.here("#define AT(pointer) (*(pointer))\n#define HIGH(pointer) ((pointer)->high)".into());
    let first = writer.pick(&["a->f", "(*a).f", "a[0].f", "*&a->f", "AT(&a->f)"]);
    let second =
        writer.pick(&["b->i", "AT(&b->i)", "b->words[0]", "b->halves.high", "HIGH(&b->halves)", "AT(&b->halves).high"]);
    overwrite(writer, [&union, &union], [first, second], &union);
}

fn may_alias(writer: &mut Writer) {
    let id = writer.id;
    let attribute = "__attribute__((may_alias))";
    let (definition, place) = match writer.random.below(5) {
        0 => (format!("typedef int {attribute} word_{id};"), writer.pick(&["*b", "b[0]", "*&*b"])),
        1 => (format!("typedef int {attribute} base_{id}; typedef base_{id} word_{id};"), "*b"),
        2 => {
            (format!("typedef struct {attribute} {{ int n; }} word_{id};"), writer.pick(&["b->n", "(*b).n", "*&b->n"]))
        }
        3 => (format!("typedef enum {attribute} {{ WIDE_{id} = 1 << 20 }} word_{id};"), "*b"),
        _ => (format!("typedef unsigned char word_{id};"), "b[2] = b[3]"),
    };
    writer.here(definition);
    overwrite(writer, ["float", &format!("word_{id}")], ["*a", place], "float");
}

fn type_punning(writer: &mut Writer) {
    let id = writer.id;
    writer.here(format!("struct left_{id} {{ long n; }}; struct right_{id} {{ long n; }};"));
    let left = format!("struct left_{id}");
    let right = format!("struct right_{id}");
    let sides = [("double", "*a"), ("long", "*a"), (&left, "a->n")];
    let (a, first) = writer.random.pick(&sides);
    let (b, second) = writer.random.pick(&[("long long", "*b"), ("void *", "*b"), (&right, "b->n")]);
    overwrite(writer, [a, b], [first, second], "long");
}
