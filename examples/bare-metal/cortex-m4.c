// Arm's MPS2 board with a Cortex-M4. Text and the exit status reach the host by semihosting.
#include <stdint.h>

#include "board.h"

enum { WRITE_CHARACTER = 0x03, EXIT_WITH_STATUS = 0x20, APPLICATION_EXIT = 0x20026 };

static void ask_host(uint32_t request, const void *argument) {
    register uint32_t r0 __asm__("r0") = request;
    register const void *r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

void board_put(char letter) {
    ask_host(WRITE_CHARACTER, &letter);
}

void board_exit(int status) {
    uint32_t reason[] = {APPLICATION_EXIT, status};
    for (;;)
        ask_host(EXIT_WITH_STATUS, reason);
}

void reset(void) {
    // The floating-point unit is off until coprocessors 10 and 11 are opened.
    *(volatile uint32_t *)0xe000ed88 |= 0xf << 20;
    __asm__ volatile("dsb\n\tisb" ::: "memory");
    start();
}

static void fault(void) {
    board_exit(99);
}

extern char stack_top[];

__attribute__((section(".vectors"), used)) static const struct {
    void *stack;
    void (*handlers[3])(void);
} vectors = {stack_top, {reset, fault, fault}};
