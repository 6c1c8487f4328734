// Calls `covered(7, 2)` once, and prints what the callbacks of -fsanitize-coverage= learn of that.
#include <stdint.h>
#include <stdio.h>

int covered(int, int);
void uncovered(void);
extern int table[];

static long pc, guards, guard, entries, indirect, compared, divisor, subscript, loaded, stored, flow;
static const char *counters[2], *flags[2];
_Thread_local uintptr_t __sancov_lowest_stack = -1;

void __sanitizer_cov_trace_pc(void) { pc++; }
void __sanitizer_cov_trace_pc_guard_init(uint32_t *start, uint32_t *end) { guards = end - start; }
void __sanitizer_cov_trace_pc_guard(uint32_t *which) { guard++; }
void __sanitizer_cov_pcs_init(const uintptr_t *start, const uintptr_t *end) { entries = (end - start) / 2; }
void __sanitizer_cov_cfs_init(const uintptr_t *start, const uintptr_t *end) { flow = end > start; }
void __sanitizer_cov_8bit_counters_init(char *start, char *end) { counters[0] = start, counters[1] = end; }
void __sanitizer_cov_bool_flag_init(char *start, char *end) { flags[0] = start, flags[1] = end; }
void __sanitizer_cov_trace_pc_indir(void *callee) { indirect++; }
void __sanitizer_cov_trace_const_cmp4(uint32_t constant, uint32_t value) { compared = constant; }
void __sanitizer_cov_trace_div4(uint32_t value) { divisor = value; }
void __sanitizer_cov_trace_gep(uintptr_t value) { subscript = value; }
void __sanitizer_cov_load4(int *address) { loaded += address == table + 1; }
void __sanitizer_cov_load8(void *address) {}
void __sanitizer_cov_store4(int *address) { stored += address == table + 2; }

static long sum(const char *range[2]) {
    long total = 0;
    for (const char *at = range[0]; at != range[1]; at++)
        total += *at;
    return total;
}

static void show(const char *name, long count) {
    if (count)
        printf("%s=%ld ", name, count);
}

int main(void) {
    covered(7, 2);
    uncovered();
    show("pc", pc), show("guards", guards), show("guard", guard), show("table", entries);
    show("counted", sum(counters)), show("flagged", sum(flags));
    show("indirect", indirect), show("compared", compared), show("divisor", divisor), show("index", subscript);
    show("loaded", loaded), show("stored", stored);
    show("flow", flow), show("deeper", __sancov_lowest_stack != (uintptr_t)-1);
}
