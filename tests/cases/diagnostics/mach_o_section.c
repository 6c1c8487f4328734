// flags: --target=arm64-apple-macos
__attribute__((section("__DATA,mine"))) int good = 1;
__attribute__((section("mine"))) int bad = 1; // error: malformed_mach_o_section
