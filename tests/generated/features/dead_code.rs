//! Code that never runs and names what nothing defines, so that a program links only if it is dropped.

use super::{Feature, feature};
use crate::program::Writer;

pub const FEATURES: &[Feature] = &[feature("dead calls", dead_calls), feature("unused statics", unused_statics)];

/// Defines what it takes to write a condition that is false, and gives the condition.
fn false_condition(writer: &mut Writer) -> String {
    let id = writer.id;
    let constant = ["0", "sizeof(long) == 3", "0 && n", "(1 ? 0 : n)"];
    let folded = [
        (format!("static inline int enabled_{id}(void) {{ return 0; }}"), format!("enabled_{id}()")),
        (format!("static ALWAYS_INLINE int has_{id}(int bit) {{ return 6 >> bit & 1; }}"), format!("has_{id}(3)")),
        (format!("static const int enabled_{id} = 0;"), format!("enabled_{id} && n")),
        (format!("static const struct {{ int a, b; }} config_{id} = {{1, 0}};"), format!("config_{id}.b")),
        (format!("static int enabled_{id};"), format!("enabled_{id}")),
        (format!("static NOINLINE int enabled_{id}(void) {{ return 0; }}"), format!("enabled_{id}()")),
    ];
    if !writer.options.is_optimized() || writer.random.chance(20) {
        return writer.pick(&constant).into();
    }
    let (definition, condition) = folded[writer.random.below(folded.len())].clone();
    writer.here(definition);
    condition
}

fn dead_calls(writer: &mut Writer) {
    let id = writer.id;
    let condition = false_condition(writer);
    writer.here(format!("void absent_{id}(int, const char *); extern int missing_{id};"));
    let action = match writer.random.below(4) {
        0 => format!("absent_{id}(missing_{id}, \"directly\")"),
        1 => {
            writer.here(format!("static int resets_{id};"));
            writer.here(format!(
                "static NOINLINE void reset_{id}(int n) {{ absent_{id}(resets_{id} += n, \"reset\"); }}"
            ));
            format!("reset_{id}(n)")
        }
        2 => {
            writer.here(format!("static void write_{id}(int n) {{ absent_{id}(n, \"write\"); }}"));
            writer.here(format!("static void (*const operations_{id}[])(int) = {{write_{id}, 0}};"));
            format!("operations_{id}[n](n)")
        }
        _ => {
            writer.here(format!("static void pong_{id}(int);"));
            writer
                .here(format!("static NOINLINE void ping_{id}(int n) {{ if (n) pong_{id}(n - 1); missing_{id}++; }}"));
            writer.here(format!("static NOINLINE void pong_{id}(int n) {{ ping_{id}(n); absent_{id}(n, \"pong\"); }}"));
            format!("ping_{id}(n)")
        }
    };
    writer.here(format!("int start_{id}(int n) {{ if ({condition}) {action}; return n + 1; }}"));
    writer.here(format!("int stop_{id}(int n) {{ return {condition} ? ({action}, 0) : n - 1; }}"));
    writer.run("", &[format!("start_{id}(OPAQUE(1))"), format!("stop_{id}(OPAQUE(1))")]);
}

fn unused_statics(writer: &mut Writer) {
    let id = writer.id;
    let value = writer.number();
    writer.here(format!("int absent_{id}(void); extern long missing_{id}[{value}];"));
    writer.here(format!("static inline int unused_{id}(void) {{ return absent_{id}(); }}"));
    writer.here(format!("static int (*const table_{id}[])(void) = {{unused_{id}, absent_{id}}};"));
    writer.here(format!("static USED const char version_{id}[] = \"kept {value}\";"));
    writer.here(format!("static USED int kept_{id}(int n) {{ return n ^ {value}; }}"));
    let values = [
        format!("sizeof missing_{id} + sizeof table_{id} + sizeof unused_{id}()"),
        format!("_Generic(1, long: absent_{id}(), default: {value})"),
        format!("__builtin_choose_expr(1, {value}, unused_{id}())"),
    ];
    writer.run("", &values);
}
