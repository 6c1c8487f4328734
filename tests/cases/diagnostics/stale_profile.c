// flags: -fprofile-use=stale_profile.proftext -fprofile-partial-training
// unlike clang: it reads only merged profiles
int changed(void) { return 0; } // warning: stale_profile
