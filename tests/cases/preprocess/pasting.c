// The ## operator joins unexpanded operands into one token, which is then rescanned.
#define join(a, b) a ## b
#define expand_join(a, b) join(a, b)
#define quote(x) #x
#define show(x) quote(x)
#define wide(x) L ## #x
#define ONE 1
#define ONETWO twelve
#define TWO 2
#define OBJECT ONE ## TWO
#define make_box(x) [x]
a: join(ONE, TWO) expand_join(ONE, TWO) OBJECT join(make_, box)(3);
b: show(join(<<, =)) show(join(-, >)) show(join(., 5)) show(join(1e, +)) show(join(%:, %:));
c: show(join(ONE ONE, TWO TWO)) show(wide(text)) show(join(u, 'c'));
