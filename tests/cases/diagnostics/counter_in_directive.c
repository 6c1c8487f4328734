// flags: -E -fdirectives-only
#define NEXT __COUNTER__
int first = NEXT;
#if NEXT // error: counter_in_cut_directive
#endif
