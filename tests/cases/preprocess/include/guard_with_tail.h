#ifndef GUARD_WITH_TAIL_H
#define GUARD_WITH_TAIL_H
inside;
#endif
tail;
