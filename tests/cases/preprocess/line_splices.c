// Line splices vanish before tokens and comments are recognized.
#def\
ine LO\
NG 1 + \
2
#define function\
(x) [x]
#define object/**/(x)
#define quote(x) #x
a: L\
ONG function(3) object;
b: "split \
string" quote(+\
= 1\
\
0);
// the comment goes on \
wrong
c: /\
* comment *\
/ end;
