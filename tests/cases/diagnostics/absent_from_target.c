// flags: --target=armv7-linux-gnueabihf
__int128 wide; // error: not_on_target
__float128 precise; // error: not_on_target

int has_vectors(void) {
    return __builtin_cpu_supports("avx"); // error: not_on_target
}
