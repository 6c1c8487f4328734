// _Pragma is destringized and acts where the expansion places it.
#define PRAGMA(text) _Pragma(#text)
#define drop(x)
#define twice(x) x x
#define NAME kept
a; _Pragma("vendor \"quoted\" NAME") b;
PRAGMA(vendor option(1, "a\\b")) c;
drop(_Pragma("vendor dropped")) twice(_Pragma("vendor repeated")) d;
_Pragma(L"vendor wide")
#pragma vendor directive NAME
