// A header saved as UTF-16 with no byte-order mark.
#include "include/utf16.h" // error: not_text
