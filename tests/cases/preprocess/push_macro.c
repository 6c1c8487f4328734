// push_macro and pop_macro keep a stack per name, which also records absence.
#define NAME 1
#pragma push_macro("NAME")
#undef NAME
#define NAME(x) [x]
#pragma push_macro("NAME")
#pragma push_macro("ABSENT")
#undef NAME
#define ABSENT here
a: NAME(2) ABSENT;
#pragma pop_macro("NAME")
#pragma pop_macro("ABSENT")
b: NAME(2) ABSENT;
_Pragma("pop_macro(\"NAME\")")
c: NAME(2);
