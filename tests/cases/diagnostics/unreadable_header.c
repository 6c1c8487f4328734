// A header that cannot be opened, here for the length of its name.
#define TWICE(name) name##name
#define LONGER(name) TWICE(name)
#define STRING(name) #name
#define QUOTED(name) STRING(name)
#include QUOTED(LONGER(LONGER(LONGER(LONGER(LONGER(far_too_long)))))) // error: unreadable_file
