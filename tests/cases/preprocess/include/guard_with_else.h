#ifndef GUARD_WITH_ELSE_H
#define GUARD_WITH_ELSE_H
fresh;
#else
repeated;
#endif
