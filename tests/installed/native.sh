#!/bin/sh
# An installed kilncc makes programs that run. Usage: native.sh KILNCC
set -eux

for flags in -O0 -O2 -static -flto; do
    "$1" $flags examples/hello.c -o hello
    [ "$(./hello)" = 'Hello, world!' ]
done
[ "$("$1" -run examples/hello.c)" = 'Hello, world!' ]
"$1" -O2 intrinsics.c -o intrinsics
[ "$(./intrinsics)" = 42 ]
