// The # operator keeps spelling, collapses white space and escapes literals.
#define quote(...) #__VA_ARGS__
#define expanded(...) quote(__VA_ARGS__)
#define both(x) #x x
#define VALUE 0x10
#define EMPTY
#define tight(x) (x)
#define loose(x) ( x )
a: quote() quote(  one   two  ) quote(a/**/b) quote(a+b , c);
b: quote("q\n" '\\' '"' L"w") quote(\t);
c: both(VALUE) expanded(VALUE) expanded(quote("s"));
d: quote(first
second) quote(<: %> 1e+x);
e: expanded(tight( 1 )) expanded(loose(1)) expanded(a EMPTY b) expanded(-EMPTY-);
