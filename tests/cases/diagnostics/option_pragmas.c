// Pragmas and attributes that cannot have their effect say so.
// unlike clang: it refuses some of these, and lacks the others.
#pragma GCC pop_options // warning: malformed_pragma
#pragma GCC optimize // warning: malformed_pragma
#pragma clang attribute pop // warning: malformed_pragma
#pragma clang section heap="h" // warning: malformed_pragma
#pragma scalar_storage_order middle-endian // warning: malformed_pragma
struct plain { int value; };
typedef struct plain wire __attribute__((scalar_storage_order("big-endian"))); // warning: byte_order_ignored
__attribute__((optimize("unroll-loops,no-stack-protector"))) void tuned(void) {}
__attribute__((optimize("short-enums"))) void narrow(void) {} // warning: option_not_for_function
#pragma GCC target("avx2,no-such-feature")
void wide(void) {} // warning: target_feature_ignored
__attribute__((symver("bare"))) void unversioned(void) {} // warning: attribute_ignored
__attribute__((no_sanitize(address))) void unquoted(void) {} // warning: attribute_ignored
