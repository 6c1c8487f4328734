// A misspelled sanitizer would leave a function checked.
__attribute__((no_sanitize("adress"))) void misspelled(void); // warning: unknown_sanitizer
__attribute__((no_sanitize("address", "coverage", "undefined", "cfi", "kernel-address"))) void known(void);
