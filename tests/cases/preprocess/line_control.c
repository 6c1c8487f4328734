// #line and line markers set __LINE__ and __FILE__.
#define HERE __LINE__
#define TARGET 500 "dir/macro.c"
a: __LINE__ HERE;
#line 100
b: __LINE__ /* one
two */ __LINE__ \
__LINE__;
#line 010 "back\\slash.c"
c: __LINE__ __FILE__;
#line TARGET
d: HERE __FILE__ __FILE_NAME__;
# 7 "marker.c"
e: __LINE__ __FILE__;
#if 0
skipped
#endif
f: __LINE__ __COUNTER__ __COUNTER__;
