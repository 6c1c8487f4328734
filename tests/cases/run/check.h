/* The assertion shared by the self-checking programs, valid in every dialect from C89. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>

#define CHECK(cond) ((cond) ? (void)0 : (printf("%s:%d: check failed\n", __FILE__, __LINE__), exit(1)))

/* Unless the processor has `what`, ends the program with the status by which the test counts as ignored. */
#define NEEDS(has_it, what) ((has_it) ? (void)0 : (puts("this processor lacks " what), exit(77)))

/* Checks a condition once as an integer constant expression and once as ordinary code. */
#define CHECK_CONSTANT(cond) ((void)sizeof(struct { int holds : (cond) ? 1 : -1; }), CHECK(cond))

/* Whether the value of `expr` has the given type, in any dialect. */
#define HAS_TYPE(expr, type) (__extension__ _Generic((expr), type: 1, default: 0))

/* The value of `expr`, hidden from the optimizer. */
#define OPAQUE(expr) (__extension__({ volatile __typeof__(expr) opaque_value = (expr); opaque_value; }))

/* What differs among the targets. */
#define POINTER_SIZE __SIZEOF_POINTER__
#define IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
#ifdef __i386__
#define LONG_LONG_ALIGN 4
#else
#define LONG_LONG_ALIGN 8
#endif

#endif
