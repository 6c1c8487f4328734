// Pragmas and attributes that cannot have their effect say so.
#pragma GCC pop_options // warning: ignored-pragmas
#pragma GCC optimize // warning: ignored-pragmas
#pragma clang attribute pop // warning: ignored-pragmas
#pragma clang section heap="h" // warning: ignored-pragmas
#pragma scalar_storage_order little-endian
#pragma scalar_storage_order big-endian // warning: ignored-pragmas
struct __attribute__((scalar_storage_order("big-endian"))) wire { int value; }; // warning: unknown-attributes
__attribute__((optimize("unroll-loops,no-stack-protector"))) void tuned(void) {}
__attribute__((optimize("trapv"))) void trapping(void) {} // warning: ignored-attributes
#pragma GCC target("avx2,no-such-feature")
void wide(void) {} // warning: ignored-pragmas
