// Latin-1 text may pass through a narrow literal, but cannot be widened.
char narrow[] = "é";
int wide[] = L"é"; // error: wide_literal_not_utf8
int é x; // error: stray_character
