// QEMU's "virt" board for RISC-V, with its serial port and the device that ends a test.
#include <stdint.h>

#include "board.h"

enum { SERIAL_PORT = 0x10000000, FINISHER = 0x100000, PASS = 0x5555, FAIL = 0x3333 };

void board_put(char letter) {
    *(volatile char *)SERIAL_PORT = letter;
}

void board_exit(int status) {
    for (;;)
        *(volatile uint32_t *)FINISHER = status ? status << 16 | FAIL : PASS;
}

__attribute__((naked, section(".vectors"))) void reset(void) {
    __asm__("la sp, stack_top\n\tj start");
}
