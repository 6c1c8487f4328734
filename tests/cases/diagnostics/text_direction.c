// flags: -Wbidi-chars
// unlike clang: only gcc has this warning
/* ‮ */ int hidden; // warning: text_direction_changed
const char *paired = "⁧‫ text ⁩", *marked = "‏";
const char *open = "⁦", *closed = "⁩"; // warning: text_direction_changed
