#include <stdio.h>

#include "libshout.h"

int main(void) { puts(Shout("kiln")); }
