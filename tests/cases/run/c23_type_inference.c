// auto, typeof, typeof_unqual and __auto_type.
// flags: -std=c23
#include "check.h"

static auto file_scope = 2.5f;
static int twice(int n) { return 2 * n; }
static typeof(twice) *pointer = twice;

int main(void) {
    const short fixed = 1;
    const int array[3] = {1, 2, 3};
    _Atomic int atomic = 0;
    auto unqualified = fixed;
    auto decayed = array;
    auto function = twice;
    const auto qualified = 1ul;
    auto int storage_class = 1.5;
    CHECK(HAS_TYPE(&unqualified, short *) && HAS_TYPE(&decayed, const int **) && HAS_TYPE(file_scope, float));
    CHECK(HAS_TYPE(&qualified, const unsigned long *) && function(2) == pointer(2) && storage_class == 1);
    CHECK(HAS_TYPE((typeof(fixed) *)0, const short *) && HAS_TYPE((typeof_unqual(atomic) *)0, int *));
    CHECK(HAS_TYPE((typeof_unqual(array) *)0, int (*)[3]) && sizeof(typeof(typeof(char *)[4])) == 4 * POINTER_SIZE);
    int n = 2;
    typeof(n++) unevaluated = 0;
    char dynamic[n];
    __auto_type once = (n++, &dynamic);
    CHECK(n == 3 && sizeof *once == 2 && unevaluated == 0);
    for (auto i = 0u; i < 1; i++) CHECK(i - 1 > 0);
}
