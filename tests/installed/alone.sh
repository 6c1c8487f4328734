#!/bin/sh
# The system has no other compiler, assembler or linker for kilncc to lean on.
for tool in cc gcc gcc-12 clang-22 as ld ld.lld-22 llvm-config-22 cargo; do
    if command -v $tool; then exit 1; fi
done
