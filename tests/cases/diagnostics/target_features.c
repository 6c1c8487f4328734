// A function that must be inlined needs its caller to have its features.
static inline __attribute__((always_inline, target("avx2"))) int wide(void) { return 1; }
int narrow(void) {
    return wide(); // error: needs_target_feature
}
