// A replacement is rescanned together with the tokens that follow it.
#define EMPTY
#define OPEN (
#define COMMA ,
#define box(x) [x]
#define pair(a, b) <a | b>
#define alias box
#define again(x) x
#define call(f, arguments) f arguments
#define unfinished pair(1,
#define nothing() none
a: alias(1) again(box)(2) call(box, (3));
b: box EMPTY (4) again(box EMPTY (5));
c: box OPEN 6) again(box OPEN 7));
d: unfinished 2) call(pair, (8 COMMA 9));
e: box + box((1, 2)) pair(,) pair({1, 2}) nothing( );
f: box
   /* between name and arguments */
   (10);
