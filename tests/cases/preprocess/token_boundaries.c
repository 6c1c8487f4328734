// Macro names are not found inside numbers, literals or longer identifiers.
#define x wrong
#define L wrong
#define u8 prefix
#define VALUE 1
a: 0x 1.x 1e+x 0xe-x 1p-x .5x;
b: 1+VALUE 1f+VALUE ..VALUE;
c: L"x" L'x' u8"x" u8 "x" x$ _x;
d: "\"x" '\'' VALUE "//" VALUE;
