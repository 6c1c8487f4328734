// Arguments and results are in the registers that assembly code and the C library expect.
// targets: x86_64 musl
#include "check.h"

#define ROUTINE(name, body) __asm__(".pushsection .text\n" #name ": " body "\nret\n.popsection")

struct mixed { double d; long l; };
struct longs { long a, b; };
struct floats { float a, b, c; };
struct extended { long double x; };
struct big { long v[3]; };
struct empty {};

struct mixed double_both(struct mixed);
ROUTINE(double_both, "addsd %xmm0, %xmm0; leaq (%rdi,%rdi), %rax");
float third_float(struct floats);
ROUTINE(third_float, "movaps %xmm1, %xmm0");
long spilled(long, long, long, long, long, struct longs, long);
ROUTINE(spilled, "movq 16(%rsp), %rax; subq %r9, %rax");
struct extended negate(struct extended);
ROUTINE(negate, "fldt 8(%rsp); fchs");
struct big fill_last(struct empty, long);
ROUTINE(fill_last, "movq %rsi, 16(%rdi); movq %rdi, %rax");
int as_extended(signed char);
ROUTINE(as_extended, "movl %edi, %eax");
int vector_count(int, ...);
ROUTINE(vector_count, "movzbl %al, %eax");
__attribute__((ms_abi)) long windows_difference(long, long);
ROUTINE(windows_difference, "movq %rcx, %rax; subq %rdx, %rax");

int main(void) {
    struct mixed m = double_both((struct mixed){1.5, 4});
    CHECK(m.d == 3 && m.l == 8 && third_float((struct floats){1, 2, 3}) == 3);
    CHECK(spilled(0, 0, 0, 0, 0, (struct longs){10, 20}, 3) == 17);
    CHECK(negate((struct extended){2.5L}).x == -2.5L && fill_last((struct empty){}, 9).v[2] == 9);
    CHECK(as_extended(OPAQUE(0x1ff)) == -1 && vector_count(0, 1.0, 2, 3.0) >= 2 && windows_difference(9, 2) == 7);
    CHECK(OPAQUE(&div)(17, 5).rem == 2 && OPAQUE(&ldiv)(17, 5).rem == 2);
    return 0;
}
