// flags: -Wpadded -Wpacked
struct holed {
    char small;
    int large; // warning: padding
};
struct tailed { int large; char small; }; // warning: padding
struct bits { unsigned some : 3; }; // warning: padding
struct split { unsigned most : 31, rest : 32; }; // warning: padding_before_bits
union odd { char bytes[5]; int word; }; // warning: padding
struct dense { int large; short small[2]; };
struct never_laid_out { char small; int large; };

struct __attribute__((packed)) bytes { char one, two; }; // warning: needless_packing
struct __attribute__((packed)) words { int one, two; };

int sizes(void) {
    return sizeof(struct holed[2]) + sizeof(struct tailed) + sizeof(struct bits) + sizeof(union odd) +
           sizeof(struct dense) + sizeof(struct bytes) + sizeof(struct words) + sizeof(struct split);
}
