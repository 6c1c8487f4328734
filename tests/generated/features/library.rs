//! A program's own functions with the names of the C library's, and the sizes of objects that fortification needs.

use super::{Feature, feature, feature_of};
use crate::program::Writer;

pub const FEATURES: &[Feature] = &[
    feature("own library function", own_function),
    feature("static library function", static_function),
    feature("own memcpy", own_memcpy),
    feature("object sizes", object_sizes),
    feature("fortified copies", fortified_copies),
    feature_of(&["-fno-builtin", "-ffreestanding"], "no builtins", no_builtins),
];

#[derive(Clone, Copy)]
struct Function {
    name: &'static str,
    result: &'static str,
    parameters: &'static str,
    arguments: &'static str,
}

const fn function(
    result: &'static str,
    name: &'static str,
    parameters: &'static str,
    arguments: &'static str,
) -> Function {
    Function { name, result, parameters, arguments }
}

/// LLVM takes a declaration of one of these to leave a program's variables alone, but does not replace its calls.
const NEVER_FOLDED: [Function; 5] = [
    function("unsigned", "htonl", "unsigned n", "OPAQUE(1)"),
    function("unsigned short", "ntohs", "unsigned short n", "OPAQUE(1)"),
    function("char *", "getenv", "const char *name", "OPAQUE_POINTER(\"A\")"),
    function("int", "atoi", "const char *text", "OPAQUE_POINTER(\"1\")"),
    function("int", "strcoll", "const char *a, const char *b", "OPAQUE_POINTER(\"a\"), \"b\""),
];

/// A compiler that takes one of these for the library's works out the result itself.
const FOLDED: [Function; 7] = [
    function("size_t", "strlen", "const char *text", "\"four\""),
    function("int", "abs", "int n", "-3"),
    function("int", "strcmp", "const char *a, const char *b", "\"a\", \"a\""),
    function("int", "isdigit", "int c", "'7'"),
    function("double", "sqrt", "double x", "4.0"),
    function("double", "fabs", "double x", "-2.0"),
    function("int", "ffs", "int n", "8"),
];

/// Counts the calls of a function that the program defines, if its name is still free.
fn count_calls(writer: &mut Writer, function: Function, specifiers: &str, is_far: bool) {
    let id = writer.id;
    let Function { name, result, parameters, arguments } = function;
    if !writer.claim(name) {
        return writer.run("", &[]);
    }
    let value = writer.number();
    let definition =
        format!("{specifiers} {result} {name}({parameters}) {{ calls_{id}++; return ({result}){value}L; }}");
    if is_far {
        writer.there(format!("int calls_{id}; {definition}"));
        writer.here(format!("extern int calls_{id}; {result} {name}({parameters});"));
    } else {
        let storage = writer.storage();
        writer.here(format!("{storage} int calls_{id};"));
        writer.here(definition);
    }
    writer.here(format!("NOINLINE long call_{id}(void) {{ return (long){name}({arguments}); }}"));
    let setup =
        format!("int before = calls_{id}; long result = (long){name}({arguments}); int made = calls_{id} - before;");
    writer.run(&setup, &["result".into(), "made".into(), format!("call_{id}()"), format!("calls_{id}")]);
}

fn own_function(writer: &mut Writer) {
    if writer.random.chance(30) && writer.claim("malloc") {
        return own_malloc(writer, false);
    }
    let function = writer.random.pick(&NEVER_FOLDED);
    count_calls(writer, function, "NOINLINE", false);
}

fn static_function(writer: &mut Writer) {
    let function = writer.random.pick(&NEVER_FOLDED);
    let specifiers = writer.pick(&["static", "static NOINLINE"]);
    count_calls(writer, function, specifiers, false);
}

fn no_builtins(writer: &mut Writer) {
    if writer.random.chance(25) && writer.claim("malloc") {
        return own_malloc(writer, true);
    }
    let function = writer.random.pick(&[&NEVER_FOLDED[..], &FOLDED].concat());
    let is_far = writer.random.chance(70);
    let specifiers = if is_far { "" } else { writer.pick(&["NOINLINE", "static NOINLINE"]) };
    count_calls(writer, function, specifiers, is_far);
}

/// The C library takes its buffer for `printf` from this heap too, and never frees it.
fn own_malloc(writer: &mut Writer, is_far: bool) {
    let id = writer.id;
    let size = writer.number();
    let definition = format!(
        "size_t used_{id}; static _Alignas(16) char heap_{id}[1 << 17];
NOINLINE void *malloc(size_t n) {{ void *p = heap_{id} + used_{id}; used_{id} += (n + 15) & -16; return p; }}"
    );
    if is_far {
        writer.there(definition);
        writer.here(format!("extern size_t used_{id}; void *malloc(size_t);"));
    } else {
        writer.here(definition);
    }
    let setup =
        format!("size_t before = used_{id}; void *volatile p = malloc({size}); size_t taken = used_{id} - before;");
    writer.run(&setup, &["taken".into()]);
}

/// The calls that the code generator makes up go to the file's own function too.
fn own_memcpy(writer: &mut Writer) {
    let id = writer.id;
    if !writer.claim("memcpy") {
        return writer.run("", &[]);
    }
    let specifiers = writer.pick(&["static USED", "USED"]);
    writer.here(format!("static volatile int calls_{id};"));
    writer.here(format!(
        "{specifiers} NOINLINE void *memcpy(void *to, const void *from, size_t n) {{
    for (calls_{id}++; n--;) ((volatile char *)to)[n] = ((const char *)from)[n];
    return to;
}}"
    ));
    writer.here(format!(
        "NOINLINE void copy_{id}(char *to, const char *from, size_t n) {{ __builtin_memcpy(to, from, n); }}"
    ));
    let setup = format!(
        "char text[8]; int before = calls_{id};
    OPAQUE_POINTER(copy_{id})(text, \"copied\", 7); int made = calls_{id} - before;"
    );
    writer.run(&setup, &["made".into(), "text[2]".into()]);
}

/// Defines a buffer, and gives an expression for a place in it.
fn buffer(writer: &mut Writer) -> String {
    let id = writer.id;
    let size = writer.number() + 16;
    let storage = writer.storage();
    // A common variable is as large as its largest definition, so its size may be taken for unknown.
    let initializer = if writer.options.has("-fcommon") { " = {1}" } else { writer.pick(&["", " = {1}"]) };
    let (definition, place) = match writer.random.below(3) {
        0 => (format!("char buffer_{id}[{size}]"), format!("buffer_{id}")),
        1 => (format!("char buffer_{id}[{size}]"), format!("buffer_{id} + 3")),
        _ => (format!("struct {{ int tag; char name[{size}]; long rest; }} buffer_{id}"), format!("buffer_{id}.name")),
    };
    writer.here(format!("{storage} {definition}{initializer};"));
    writer.here(format!("NOINLINE int peek_{id}(void) {{ return *OPAQUE_POINTER({place}); }}"));
    place
}

fn object_sizes(writer: &mut Writer) {
    let id = writer.id;
    let place = buffer(writer);
    let builtin = writer.pick(&["__builtin_object_size", "__builtin_dynamic_object_size"]);
    let kind = writer.random.below(3);
    writer.here(format!("static ALWAYS_INLINE size_t room_{id}(const void *p) {{ return {builtin}(p, {kind}); }}"));
    writer.here(format!("NOINLINE size_t measure_{id}(void) {{ return room_{id}({place}); }}"));
    let mut values = vec![format!("{builtin}({place}, {kind})"), format!("peek_{id}()")];
    // Unoptimized, a compiler may or may not follow a pointer through a parameter.
    values.extend(writer.options.is_optimized().then(|| format!("measure_{id}()")));
    writer.run("", &values);
}

/// The wrapper is like those of glibc's headers. The program's own checking function notes the size that it is given.
fn fortified_copies(writer: &mut Writer) {
    let id = writer.id;
    if !writer.claim("__strcpy_chk") {
        return writer.run("", &[]);
    }
    let place = buffer(writer);
    let helper = writer.called_helper();
    writer.there(format!(
        "volatile size_t room_{id};
NOINLINE char *__strcpy_chk(char *to, const char *from, size_t room) {{
    room_{id} = room;
    for (volatile char *next = to; (*next++ = *from++);) {{}}
    return to;
}}"
    ));
    writer.here(format!(
        "extern ALWAYS_INLINE __attribute__((gnu_inline, artificial))
char *fortified_{id}(char *to, const char *from) {{
    return __builtin___strcpy_chk(to, from, __builtin_object_size(to, 1));
}}"
    ));
    writer.here(format!("{helper} void set_{id}(const char *text) {{ fortified_{id}({place}, text); }}"));
    writer.here(format!("extern volatile size_t room_{id};"));
    let mut values = vec![format!("peek_{id}()")];
    values.extend(writer.options.is_optimized().then(|| format!("room_{id}")));
    writer.run(&format!("set_{id}(OPAQUE_POINTER(\"text\"));"), &values);
}
