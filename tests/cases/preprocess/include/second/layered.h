#if __has_include_next(<layered.h>)
wrong;
#endif
second;
