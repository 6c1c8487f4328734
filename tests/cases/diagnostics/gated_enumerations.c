// flags: -Wassign-enum -Wduplicate-enum -Wbitfield-enum-conversion -Wenum-conversion -Wtype-limits -funsigned-char
enum level { LOW, MIDDLE, HIGH };
enum side { LEFT = -1, RIGHT = 1 };
enum __attribute__((flag_enum)) bits { ONE = 1, TWO = 2 };

enum clash {
    FIRST, // warning: duplicate_enumerator
    SECOND = 0,
};
enum synonym { OLD, NEW = OLD, ALSO = 5, AGAIN = 5 };
enum { ANY, OTHER = 0 };

void take(enum level);

enum level assigned(enum level level, enum bits bits) {
    enum level start = 3; // warning: constant_outside_enumeration
    level = 2;
    level = (enum level)9;
    level = MIDDLE | HIGH; // warning: constant_outside_enumeration
    bits = ONE | TWO;
    take(-1); // warning: constant_outside_enumeration
    take(bits ? level : start);
    return 4; // warning: constant_outside_enumeration
}

struct fields { unsigned one : 1, two : 2; int sign : 2, wide : 3; };

void stored(struct fields *fields, enum level level, enum side side) {
    fields->one = level; // warning: enumeration_exceeds_field
    fields->two = level;
    fields->sign = level; // warning: enumeration_exceeds_field
    fields->wide = level;
    fields->two = side; // warning: enumeration_exceeds_field
    fields->sign = side;
}

double mixed(enum level level, enum side side, char letter) {
    if (level < 0) return 0; // warning: enumeration_compared_with_zero
    if (letter < 0) return 0; // warning: character_compared_with_zero
    if (side < 0) return letter ? LOW : LEFT; // warning: arms_of_different_enumerations
    return level * 0.5; // warning: enumeration_with_float
}
