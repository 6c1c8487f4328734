// #pragma once follows the file, and a guard only hides what it encloses while it is defined.
#include "include/once.h"
#include "include/first/../once.h"
#include "include/guarded.h"
#include "include/guarded.h"
#undef GUARDED_H
#include "include/guarded.h"
#include "include/guard_with_else.h"
#include "include/guard_with_else.h"
#include "include/guard_with_tail.h"
#include "include/guard_with_tail.h"
