#!/bin/sh
# kilncc links for every target of the cross image, and the Linux programs run. Usage: cross.sh link|run
set -eux

# Each is a target, then qemu's name for its machine.
linux='i686-linux-gnu:i386 aarch64-linux-gnu:aarch64 armv7-linux-gnueabihf:arm riscv64-linux-gnu:riscv64
    powerpc64le-linux-gnu:ppc64le s390x-linux-gnu:s390x x86_64-linux-musl:x86_64'

if [ "$1" = run ]; then
    for pair in $linux; do
        [ "$("qemu-${pair#*:}" "./${pair%:*}.static")" = 'Hello, world!' ]
    done
    exit
fi

# starts_with FILE TEXT
starts_with() {
    head -c 4 "$1" | grep -aq "$2"
}

if kilncc --print-targets | grep missing; then exit 1; fi
for pair in $linux; do
    target=${pair%:*}
    kilncc --target="$target" -O2 examples/hello.c -o "$target"
    kilncc --target="$target" -O2 -static examples/hello.c -o "$target.static"
done
kilncc --target=wasm32-wasip1 -O2 examples/hello.c -o hello.wasm
starts_with hello.wasm asm
kilncc --target=x86_64-w64-mingw32 -O2 examples/hello.c -o hello.exe
starts_with hello.exe MZ

cd examples/bare-metal
kilncc --target=thumbv7em-none-eabihf -ffreestanding -nostdlib -T cortex-m4.ld cortex-m4.c main.c -o cortex-m4
starts_with cortex-m4 ELF
kilncc --target=riscv32-unknown-elf -ffreestanding -nostdlib -T riscv32.ld riscv32.c main.c -o riscv32
starts_with riscv32 ELF
