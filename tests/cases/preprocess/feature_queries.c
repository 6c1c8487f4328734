// The __has_* operators and macros from the command line.
// flags: -std=c23 -DONE -DEMPTY= -DGONE=1 -UGONE
#define HEADER <stddef.h>
#if defined __has_include && __has_include(HEADER) && __has_include("include/level.h") && !__has_include(<absent.h>)
includes;
#endif
#if __has_builtin(__builtin_expect) && !__has_builtin(__builtin_absent)
builtins;
#endif
#if __has_attribute(packed) && __has_attribute(__aligned__) && !__has_attribute(absent)
attributes;
#endif
#if __has_c_attribute(nodiscard) >= 202003L && __has_c_attribute(gnu::packed) && !__has_c_attribute(vendor::absent)
standard_attributes;
#endif
#if __has_feature(c_atomic) && __has_extension(c_generic_selections) && !__has_feature(absent)
features;
#endif
ONE [EMPTY] GONE __STDC__ __STDC_HOSTED__ __STDC_VERSION__;
