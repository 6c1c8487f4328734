#!/bin/sh
# On a system with none of the files that kilncc uses, each error names the package that ends it.
# Usage: follow-messages.sh KILNCC
set -eux
kilncc=$1
export DEBIAN_FRONTEND=noninteractive

# asks_for PACKAGE ARGUMENT...
asks_for() {
    package=$1
    shift
    status=0
    "$kilncc" "$@" 2>errors || status=$?
    cat errors
    [ $status -eq 1 ]
    grep -q " $package\$" errors
}

add() {
    apt-get install -qq --yes --no-install-recommends "$1" >/dev/null
}

echo 'int main(void) {}' >empty.c
asks_for libc6-dev -c examples/hello.c
asks_for libc6-dev empty.c
add libc6-dev
asks_for libgcc-12-dev examples/hello.c
asks_for libgcc-12-dev -nostartfiles empty.c
add libgcc-12-dev
asks_for libclang-common-22-dev intrinsics.c
add libclang-common-22-dev
asks_for libclang-rt-22-dev -fsanitize=address empty.c
