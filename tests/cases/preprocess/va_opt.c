// __VA_OPT__ depends on whether the variable arguments expand to any tokens.
// flags: -std=c23
#define EMPTY
#define VALUE 7
#define list(head, ...) (head __VA_OPT__(, (__VA_ARGS__)))
#define quoted(x, ...) #__VA_OPT__(x   and #x)
#define glued(x, ...) x ## __VA_OPT__(mid dle) ## x
#define hollow(...) left ## __VA_OPT__() ## right
#define inner(x, ...) __VA_OPT__(x ## x x)
#define leftright joined
a: list(1) list(1,) list(1, EMPTY) list(1, 2, 3) list(1,,);
b: quoted(VALUE) quoted(VALUE, 1);
c: glued(z) glued(z, 1) hollow(1) hollow();
d: inner(VALUE, 1) inner(, 1);
