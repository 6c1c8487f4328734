// Named variable arguments, and the comma that ## removes when they are absent.
#define EMPTY
#define VALUE 7
#define log(format, ...) print(format, ## __VA_ARGS__)
#define named(format, rest...) print(format , ##rest) #rest
#define only(...) (0, ## __VA_ARGS__)
#define third(a, b, c, ...) c
#define count(...) third(__VA_ARGS__, 2, 1)
#define TWO x, y
a: log(f) log(f,) log(f, EMPTY) log(f, VALUE, 2);
b: named(f) named(f, 1,2);
c: only() only(1);
d: count(x) count(TWO) count((TWO));
