// What a universal character name may stand for before C23.
char *allowed = "\u00e9 \u0024 \\u0041";
char *basic = "\u0041"; // error: basic_universal_character
