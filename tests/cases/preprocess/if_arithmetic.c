// #if computes in intmax_t and uintmax_t and skips unevaluated operands.
#define TWICE(x) ((x) * 2)
#define PRESENT
#if 2147483647 + 1 > 0 && 1 << 40 == 1099511627776 && 0xffffffff + 1 != 0 && -0x80000000 < 0
wide;
#endif
#if -1 > 0u && (1 ? -1 : 0u) > 0 && -1 >> 1u < 0 && (0u < 1) - 2 < 0 && 0xffffffffffffffff > 0
signedness;
#endif
#if -7 / 2 == -3 && -7 % 2 == -1 && ~0u / 2 == 0x7fffffffffffffff
division;
#endif
#if (1 || 1 / 0) && !(0 && 1 % 0) && (0 ? 1 / 0 : 1 ? 2 : 3) == 2
unevaluated;
#endif
#if 'A' == 65 && '\377' < 0 && L'\x100' == 256 && 010 == 8 && 0b11 == 3
constants;
#endif
#if !unknown && !int && !true && !TWICE && TWICE(1 + 1) == 4 && defined PRESENT + defined(absent) == 1
identifiers;
#endif
#if (1 | 6 ^ 3 & 2) == 5 && 1 + 2 * 3 << 1 == 14 && 8 - 4 - 2 == 2
precedence;
#endif
