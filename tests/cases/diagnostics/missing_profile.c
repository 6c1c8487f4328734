// flags: -fprofile-use=no-such-folder
// unlike clang: it takes a missing profile for an error
int untrained(void) { return 0; } // warning: missing_profile
