// A target attribute that names no feature.
__attribute__((target("nonsense"))) void f(void) {} // error: unknown_target_feature
