// A missing header ends the compilation, since everything after it would be suspect.
#include "absent.h" // error: file_not_found
absent_type variable = ABSENT_MACRO;
