// unlike clang: it refuses these.
void repeat(int count) {
#pragma unroll count // warning: malformed_loop_pragma
    while (count--) {}
#pragma clang loop vectorize(perhaps) // warning: malformed_loop_pragma
    while (count--) {}
    __attribute__((code_align(3))) while (count--) {} // warning: attribute_ignored
}
