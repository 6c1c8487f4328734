// flags: -Wuse-after-free -Wdouble-free -Wmemory-leak -Wnull-dereference -Wuninitialized-member
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct node { struct node *next, *previous; char *name; int value; };
struct list { struct node *first; char *text; int owns_text; };
void work(void), keep(void *), refill(struct list *), unlink_first(struct list *);
int ask(void);

int straight(int *p) {
    free(p);
    return *p; // warning: use_after_free
}

int through_a_copy(struct node *n, int c) {
    struct node *other = n;
    int *field = &other->value;
    if (c) free(n);
    work();
    return *field; // warning: use_after_free
}

void twice(char *p, int a, int b) {
    if (a) free(p);
    if (b) free(p); // warning: double_free
}

void each_time_round(char *p, int n) {
    for (int i = 0; i < n; i++)
        free(p); // warning: double_free
}

void after_a_counted_loop(char *p) {
    free(p);
    for (int i = 0; i < 1000; i++) work();
    puts(p); // warning: use_after_free
}

void step_after_free(struct node *n) {
    for (; n; n = n->next) // warning: use_after_free
        free(n);
}

void member(struct list *l) {
    free(l->text);
    l->first = NULL;
    work();
    printf("%s", l->text); // warning: use_after_free
}

void container_first(struct list *l) {
    free(l);
    free(l->text); // warning: use_after_free
}

char *returned(char *p) {
    free(p);
    return p; // warning: use_after_free
}

void on_the_error_path(const char *path) {
    char *copy = strdup(path);
    if (!copy) return;
    if (ask()) {
        free(copy);
        goto out;
    }
    work();
out:
    free(copy); // warning: double_free
}

char *old_pointer(char *p) {
    char *q = realloc(p, 64);
    if (!q) return p;
    p[0] = 0; // warning: use_after_realloc
    return q;
}

void closed(FILE *file) {
    fclose(file);
    fputs("late", file); // warning: use_after_free
}

static void release(void *p) { if (p) free(p); }
static void destroy(struct list *l) { release(l->text); release(l); }
struct hooks { void (*release)(void *); };
static void release_by(void *p, struct hooks *hooks) { if (hooks->release) hooks->release(p); else free(p); }

int through_wrappers(struct list *l, char *p, struct hooks *hooks) {
    release_by(p, hooks);
    release(p); // warning: double_free
    destroy(l);
    return l->owns_text; // warning: use_after_free
}

void give_back(int, void *) __attribute__((ownership_takes(malloc, 2)));
void by_attribute(char *p) {
    give_back(0, p);
    *p = 0; // warning: use_after_free
}

static void free_at_exit(char **p) { free(*p); }
void cleaned_up_too(void) {
    __attribute__((cleanup(free_at_exit))) char *p = malloc(8);
    free(p);
} // warning: double_free

int *ends_with_the_call(int *given) {
    int own = 0, *p = given ? given : &own;
    return p; // warning: returns_dangling
}

// All that follows is correct.

void cleaned_up(int c) {
    __attribute__((cleanup(free_at_exit))) char *p = malloc(8);
    if (c) {
        free(p);
        p = NULL;
    }
}

void same_condition(char *p, int c) {
    if (c) free(p);
    work();
    if (!c) free(p);
}

void same_member(struct list *l, char *p) {
    if (l->owns_text) free(p);
    work();
    if (!l->owns_text) puts(p);
}

void same_call(char *p) {
    if (ask()) free(p);
    if (!ask()) free(p);
}

void by_flag(char *p) {
    int is_freed = 0;
    if (ask()) free(p), is_freed = 1;
    if (!is_freed) free(p);
}

void by_range(char *p, int n) {
    if (n > 10) free(p);
    if (n < 5) *p = 0;
}

void by_case(char *p, int kind) {
    switch (kind) {
    case 1: case 2: free(p);
    }
    if (kind != 1 && kind != 2) free(p);
}

void nulled(char *p) {
    free(p);
    p = NULL;
    free(p);
}

void whole_list(struct node *n) {
    while (n) {
        struct node *next = n->next;
        free(n->name);
        free(n);
        n = next;
    }
}

void relinked(struct list *l) {
    while (l->first) {
        struct node *n = l->first;
        n->previous->next = n->next;
        free(n);
    }
}

void unlinked(struct list *l) {
    for (struct node *n; (n = l->first); free(n)) unlink_first(l);
}

void refilled(struct list *l) {
    free(l->text);
    refill(l);
    puts(l->text);
}

void elements(char **all, int n) {
    for (int i = 0; i < n; i++) free(all[i]);
    free(all);
}

char *failed_realloc(char *p) {
    char *q = realloc(p, 64);
    if (q == NULL) {
        free(p);
        return NULL;
    }
    return q;
}

int only_the_address(char *p, char *q) {
    free(p);
    printf("%p\n", (void *)p);
    return p == q;
}

static void die(void) { exit(1); }
void never_back(char *p) {
    if (ask()) free(p), die();
    *p = 0;
}

static void drop(struct node *n) { if (--n->value == 0) free(n); }
int counted(struct node *n) {
    drop(n);
    return n->value;
}

void in_one_round(char *p) {
    for (int i = 0; i < 3; i++)
        if (i == 1) free(p);
}

void by_a_bit(unsigned flags) {
    char *p = malloc(1);
    if (ask()) free(p), flags |= 2; else flags &= ~2u;
    flags |= 8;
    if (!(flags & 2)) free(p);
}
