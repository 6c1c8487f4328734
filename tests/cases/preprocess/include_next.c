// #include_next resumes the search after the directory of the current file.
// flags: -Iinclude/first -Iinclude/second
#include <layered.h>
#include "layered.h"
