// flags: -Wall
// unlike clang: it leaves the library to the linker.
#pragma comment(lib, "m")
#pragma comment(lib, "ws2_32") // warning: library_not_found
int unused;
