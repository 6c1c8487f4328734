// Attributes with the wrong arguments or subject.
int placed __attribute__((section(1))); // error: malformed_attribute
typedef int odd __attribute__((vector_size(3))); // error: attribute_misfits_type
typedef char vast __attribute__((vector_size(1 << 20))); // error: vector_too_large
static int private __attribute__((weak)); // error: weak_is_internal
int alias(void) __attribute__((alias("absent"))); // error: alias_of_undefined
int overloaded(int) __attribute__((overloadable)); // error: unsupported
int novel __attribute__((novel(any + tokens;))); // warning: unknown_attribute
int gone __attribute__((unavailable)), old __attribute__((deprecated("use another")));
void release(long *);
int use(void) {
    int held __attribute__((cleanup(release))) = 0; // error: invalid_cleanup
    return gone + old; // error: unavailable // warning: deprecated
}
