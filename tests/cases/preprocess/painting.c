// A macro name met during its own expansion is never expanded again.
#define self self + 1
#define ping (pong)
#define pong [ping]
#define same(x) x
#define wrap(x) <x> wrap
#define join(a, b) a ## b
#define expand_join(a, b) join(a, b)
#define tail left
#define left_over done
#define left left
#define rebuilt join(re, built) !
#define even(x) x odd
#define odd(x) x even
a: self same(same(self));
b: ping pong;
c: wrap(1)(2) wrap(wrap(3));
d: same(same)(4);
e: expand_join(tail, _over) rebuilt;
f: even(1)(2)(3);
