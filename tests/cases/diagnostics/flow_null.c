// flags: -Wuse-after-free -Wdouble-free -Wmemory-leak -Wnull-dereference -Wuninitialized-member
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct node { struct node *next; int value, mode; };
struct node *find(int);
void work(void), set(struct node **);
int ask(void), is_good(struct node *);
_Noreturn void die(void);

int through_a_copy(void) {
    int *p = NULL, *q = p;
    return *q; // warning: null_dereference
}

int not_always_set(int c) {
    struct node *n = NULL;
    if (c) n = find(c);
    return n->value; // warning: null_dereference
}

int other_condition(int a, int b) {
    struct node *n = NULL;
    if (a) n = find(a);
    work();
    return b ? n->value : 0; // warning: null_dereference
}

int checked_in_vain(struct node *n) {
    if (n == NULL) puts("null");
    return n->value; // warning: null_dereference
}

int wrong_operator(struct node *n) { return n || n->value; } // warning: null_dereference

int off_the_end(struct node *n, int value) {
    while (n && n->value != value) n = n->next;
    return n->mode; // warning: null_dereference
}

int member(struct node *n) {
    if (!n->next) return n->next->value; // warning: null_dereference
    return 0;
}

int zeroed(void) {
    struct node n = {0};
    return n.next->value; // warning: null_dereference
}

size_t passed(char *text) {
    if (!text) work();
    return strlen(text); // warning: null_reaches_argument
}

void called(int c) {
    void (*action)(void) = NULL;
    if (c) action = work;
    action(); // warning: null_dereference
}

void failed_allocation(void) {
    char *p = malloc(8);
    if (!p) perror("malloc");
    p[0] = 0; // warning: null_dereference
    free(p);
}

#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
int unlikely(struct node *n) {
    if (UNLIKELY(!n)) puts("null");
    return n->value; // warning: null_dereference
}

int never_found(struct node *owner) {
    struct node *found = NULL;
    for (int i = 0; i < owner->value; i++)
        if (ask()) found = find(i);
    return found->value; // warning: null_dereference
}

// All that follows is correct.

int same_condition(int c) {
    struct node *n = NULL;
    if (c) n = find(c);
    work();
    return c ? n->value : 0;
}

int same_comparison(int a, int b) {
    struct node *n = NULL;
    if (a < b) n = find(a);
    return b > a ? n->value : 0;
}

int same_bits(struct node *owner) {
    struct node *n = NULL;
    if (owner->mode & 4) n = find(1);
    work();
    return owner->mode & 4 ? n->value : 0;
}

int stored_condition(struct node *n) {
    _Bool is_there = n != NULL;
    int is_large = n && n->value > 9;
    return (is_there ? n->mode : 0) + (is_large ? n->value : 0);
}

int by_status(int c) {
    struct node *n = NULL;
    int status = -1;
    if (c) n = find(c), status = 0;
    return status == 0 ? n->value : status;
}

int by_count(int limit) {
    struct node *last = NULL;
    int count = 0;
    for (int i = 0; i < limit; i++)
        if (ask()) last = find(i), count++;
    return count > 0 ? last->value : 0;
}

int set_elsewhere(void) {
    struct node *n = NULL;
    set(&n);
    return n->value;
}

int ends_there(struct node *n) {
    if (!n) die();
    return n->value;
}

int asked_about(int c) {
    struct node *n = c ? find(c) : NULL;
    return is_good(n) ? n->value : 0;
}

int *only_an_address(struct node *n) {
    if (!n) work();
    return &n->value;
}

int expected(struct node *n) {
    if (__builtin_expect(!n, 0)) return 0;
    return n->value;
}

int after_the_first(int count) {
    struct node *previous = NULL;
    for (int i = 0; i < count; i++) {
        if (i > 0) previous->value = i;
        previous = find(i);
    }
    return 0;
}

struct node *appended(void) {
    struct node *head = NULL, *tail = NULL;
    while (ask()) {
        struct node *n = find(0);
        if (!n) break;
        if (head) tail->next = n; else head = n;
        tail = n;
    }
    return head;
}

enum side { LEFT, RIGHT };
int every_case(enum side side) {
    struct node *n = NULL;
    switch (side) {
    case LEFT: n = find(0); break;
    case RIGHT: n = find(1); break;
    }
    return n->value;
}

void unchecked_allocation(void) {
    char *p = malloc(8);
    p[0] = 0;
    free(p);
}

#define CHILDREN(n) ((n)->mode ? NULL : (n)->next)
#define IS_THERE(n) (n)
#define ASSUME(condition) ((void)0)

int by_macros(struct node *n, struct node *other) {
    if (IS_THERE(other)) work();
    return CHILDREN(n)->value + other->value;
}

int assumed(const char *text, int length) {
    if (!text) ASSUME(length == 0);
    return length > 0 ? *text : 0;
}

int never_empty(struct node *list) {
    for (struct node *n = list; n; n = n->next) work();
    return list->value;
}

int at_least_one_round(struct node *owner) {
    struct node *last = NULL;
    for (int i = 0; i < owner->value; i++) last = find(i);
    return last->value;
}

int tied_by_an_invariant(struct node *owner, struct node *optional) {
    if (optional) optional->value = 0;
    if (owner->value < 0) return 0;
    return owner->mode == 2 ? optional->mode : 0;
}
