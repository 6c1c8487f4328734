// flags: -Wflow
#include <stdlib.h>
#include <string.h>

struct point { int x, y; };
struct shape { struct point at; char name[8]; unsigned is_round : 1; int size; };
void set(struct point *), take(struct point), set_int(int *), use(int);
struct point make(void);

int forgotten(void) {
    struct point p;
    p.x = 1;
    return p.x + p.y; // warning: uninitialized_member
}

int on_one_path(int c) {
    struct shape s;
    s.size = 1;
    if (c) s.at.y = 2;
    return s.at.y; // warning: uninitialized_member
}

void updated(void) {
    struct point p;
    p.x += 1; // warning: uninitialized_member
}

int through_a_pointer(void) {
    struct point p, *q = &p;
    q->x = 1;
    return q->y; // warning: uninitialized_member
}

int bit_field(void) {
    struct shape s;
    return s.is_round; // warning: uninitialized_member
}

void on_the_heap(void) {
    struct point *p = malloc(sizeof *p);
    if (!p) return;
    p->x = 1;
    use(p->y); // warning: uninitialized_member
    free(p);
}

void new_each_time_round(int n) {
    for (int i = 0; i < n; i++) {
        struct point p;
        if (i == 0) p.x = 0;
        use(p.x); // warning: uninitialized_member
    }
}

// All that follows is correct.

void same_condition(int c) {
    struct point p;
    if (c) p.x = 1;
    use(0);
    if (c) use(p.x);
}

int filled_in_many_ways(struct point given) {
    struct point a = {.x = 1}, b, c, d, e, f = make(), g;
    set(&b);
    memset(&c, 0, sizeof c);
    d = given;
    set_int(&e.y);
    memcpy(&g, &given, sizeof g);
    return a.y + b.y + c.y + d.y + e.y + f.y + g.y + given.y;
}

int copied_in_part(void) {
    struct point p, q;
    p.x = 1;
    q = p;
    take(p);
    return q.x;
}

int punned(float value) {
    union { float real; int bits; } u;
    u.real = value;
    return u.bits;
}

int elements(int n) {
    struct point all[4];
    for (int i = 0; i < 4; i++) all[i].x = all[i].y = i;
    return all[3].y + all[n].x;
}

int zeroed(void) {
    struct point *p = calloc(1, sizeof *p);
    int x = p ? p->x : 0;
    free(p);
    return x;
}
