// A program for a machine with no operating system and no C library. See docs/cross-compiling.md.
#include <stdint.h>

#include "board.h"

// The linker script defines these.
extern uint32_t data_image[], data_start[], data_end[], bss_start[], bss_end[];

char greeting[] = "hello from bare metal\n";
static uint8_t is_composite[1000];

static void put_text(const char *text) {
    while (*text)
        board_put(*text++);
}

static void put_number(uint32_t number) {
    if (number >= 10)
        put_number(number / 10);
    board_put('0' + number % 10);
}

static uint32_t count_primes(void) {
    uint32_t count = 0;
    for (uint32_t number = 2; number < sizeof is_composite; number++) {
        count += !is_composite[number];
        for (uint32_t multiple = 2 * number; multiple < sizeof is_composite; multiple += number)
            is_composite[multiple] = 1;
    }
    return count;
}

int main(void) {
    put_text(greeting);
    put_text("primes below 1000: ");
    put_number(count_primes());
    put_text("\n");
    return 0;
}

// A board may name this only in assembly, which link-time optimization does not read.
__attribute__((used)) void start(void) {
    // Being volatile keeps the loops from becoming calls to memcpy and memset, which are not there.
    const uint32_t *from = data_image;
    for (volatile uint32_t *word = data_start; word < data_end; word++)
        *word = *from++;
    for (volatile uint32_t *word = bss_start; word < bss_end; word++)
        *word = 0;
    board_exit(main());
}
