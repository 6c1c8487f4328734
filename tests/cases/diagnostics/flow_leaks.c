// flags: -Wuse-after-free -Wdouble-free -Wmemory-leak -Wnull-dereference -Wuninitialized-member
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct pair { char *key, *value; struct pair *next; };
void work(void), keep(void *), look(const char *);
int ask(void);
char *kept;

int early_return(int c) {
    char *p = malloc(8);
    if (!p) return -1;
    if (c) return 1; // warning: memory_leak
    free(p);
    return 0;
}

void only_lent(const char *text) {
    char *copy = strdup(text);
    look(copy);
    printf("%zu %s\n", strlen(copy), copy);
} // warning: memory_leak

void overwritten(void) {
    char *p = calloc(1, 8);
    p = calloc(1, 16); // warning: memory_leak
    free(p);
}

void each_time_round(int n) {
    char *p = NULL;
    while (n--) p = malloc(8); // warning: memory_leak
    free(p);
}

char *failed_realloc(void) {
    char *p = malloc(8);
    if (!p) return NULL;
    p = realloc(p, 64);
    if (!p) return NULL; // warning: memory_leak
    return p;
}

struct pair *second_fails(const char *key) {
    struct pair *pair = malloc(sizeof *pair);
    if (!pair) return NULL;
    pair->key = strdup(key);
    if (!pair->key) return NULL; // warning: memory_leak
    return pair;
}

void member_forgotten(const char *key) {
    struct pair *pair = calloc(1, sizeof *pair);
    if (!pair) return;
    pair->key = strdup(key);
    free(pair);
} // warning: memory_leak

int file_left_open(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) return -1;
    if (fgetc(file) == EOF) return 0; // warning: stream_leak
    return fclose(file);
}

static void *must_allocate(size_t size) {
    void *p = malloc(size);
    if (!p) abort();
    return p;
}
static void fill(char *p) { p[0] = 0; }
void through_wrappers(void) {
    char *p = must_allocate(8);
    fill(p);
} // warning: memory_leak

void give_back(void *);
void *obtain(void) __attribute__((ownership_returns(malloc)));
void by_attribute(int c) {
    void *p = obtain();
    if (c) give_back(p);
} // warning: memory_leak

// All that follows is correct.

void gets_away(char **out, struct pair *pair) {
    keep(malloc(1));
    kept = malloc(2);
    *out = malloc(3);
    pair->key = malloc(4);
}

static void remember(char *p) { kept = p; }
void kept_by_a_wrapper(void) { remember(malloc(1)); }

struct pair by_value(void) {
    struct pair pair = {malloc(1), malloc(2), NULL};
    return pair;
}

struct two { char *text; long size; } in_registers(void) {
    struct two two;
    two.text = malloc(1), two.size = 1;
    return two;
}

void within_a_local(void) {
    struct pair pair = {0};
    pair.key = malloc(1);
    keep(&pair);
}

char *past_a_header(void) {
    long *p = malloc(64);
    return p ? (char *)(p + 1) : NULL;
}

void *aligned(void) { return (void *)(((size_t)malloc(64) + 15) & ~(size_t)15); }

char *copied(const char *text) { return strcpy(malloc(strlen(text) + 1), text); }

void same_condition(int c) {
    char *p;
    if (c) p = malloc(8);
    work();
    if (c) free(p);
}

void small_or_large(size_t size) {
    char small[16], *p = size > sizeof small ? malloc(size) : small;
    look(p);
    if (p != small) free(p);
}

int one_way_out(void) {
    int status = -1;
    char *a = NULL, *b = NULL;
    if (!(a = malloc(1))) goto out;
    if (!(b = malloc(1))) goto out;
    status = ask();
out:
    free(b);
    free(a);
    return status;
}

void grown(void) {
    char *text = NULL;
    for (size_t size = 1; ask(); size *= 2) {
        char *larger = realloc(text, size);
        if (!larger) break;
        text = larger;
    }
    free(text);
}

void rows(int n) {
    char **all = malloc(n * sizeof *all);
    if (!all) return;
    for (int i = 0; i < n; i++) all[i] = malloc(8);
    for (int i = 0; i < n; i++) free(all[i]);
    free(all);
}

void built_and_freed(void) {
    struct pair *head = NULL;
    while (ask()) {
        struct pair *pair = malloc(sizeof *pair);
        if (!pair) break;
        pair->next = head;
        head = pair;
    }
    while (head) {
        struct pair *next = head->next;
        free(head);
        head = next;
    }
}

void ends_the_program(void) {
    char *p = malloc(1);
    if (ask()) exit(1);
    free(p);
}

void swapped(void) {
    char *a = malloc(1), *b = malloc(2), *t = a;
    a = b, b = t;
    free(a), free(b);
}

int main(void) {
    FILE *file = fopen("input", "r");
    return file && fgetc(file);
}

void moved_or_not(char *old, char **cursor) {
    char *new = realloc(old, 64);
    if (!new) abort();
    *cursor = new != old ? new : old;
}
