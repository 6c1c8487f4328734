#!/bin/bash
# Fuzzes each named target, or all five, for FUZZ_SECONDS of processor time (1200 by default). It goes on after a
# finding, collects them in fuzz/artifacts, and fails if any input there still fails at the end.
#
#   scripts/fuzz.sh [lexer|preprocessor|parser|attributes|options]...
#
# With FUZZ_SECONDS=0 it only replays those inputs. FUZZ_BINARIES names a folder of targets that are built already.
set -euo pipefail
cd "$(dirname "$0")/.."

declare -ri seconds=${FUZZ_SECONDS:-1200}
declare -r fuzz=$PWD/fuzz
declare -ra limits=(-timeout=25 -rss_limit_mb=2048)
# With so many edges, weighing inputs by rarity and counting hits takes libFuzzer longer than running the target.
declare -ra search=(-entropic=0 -use_counters=0)
declare -a targets=("$@")
((${#targets[@]})) || targets=(lexer preprocessor parser attributes options)

# Small inputs run faster, so each test is also cut at blank lines. Every piece keeps the test's flags and headers.
# Tests that run into a limit on purpose are left out, as they take seconds.
seed_sources() {
    find tests -name '*.[ch]' -size -32k | sort |
        xargs grep -LE 'expansion_too_large|nested_too_deeply' | xargs awk -v folder="$1" '
        FNR == 1 { head = ""; size = 1000 }
        /^(\/\/ flags:|#include)/ { head = head $0 "\n" }
        FNR == 1 || ($0 == "" && last ~ /^[^ ]/ && size > 500) {
            close(file); file = folder "/seed-" ++count; size = 0
            if (FNR > 1) printf "%s", head > file
        }
        { print > file; size += length; last = $0 }'
    local name
    for name in i686-linux-gnu aarch64-linux-gnu x86_64-w64-mingw32 powerpc64le-linux-gnu s390x-linux-gnu wasm32-wasip1; do
        echo "// flags: -std=gnu23 -O1 -g -Weverything -Wflow --target=$name" |
            cat - tests/cases/run/bit_field_layout.c | sed -n 1,30p >"$1/seed-$name"
    done
}

seed_command_lines() {
    grep -rhoE '"-[^"]*"|// flags: .*' tests | sed 's,// flags: ,,; s/"//g' | sort -u |
        awk -v folder="$1" '{ file = folder "/seed-" NR; gsub(/ +/, "\n"); print $0 "\na.c" > file; close(file) }'
    printf '%s\n' @words @loop -x c - a.h a.s b.S b.i empty.o >"$1/seed-files"
}

# The words that the compiler's tables know, in libFuzzer's format.
dictionary() {
    if [ "$1" = options ]; then
        grep -rhoE '"[-a-zA-Z0-9_+=,.]+"' src/driver/options src/target/{triple,machine,processor}.rs |
            sed 's/^"-/"\\x0a-/'
    else
        grep -rhoE '"[-a-zA-Z0-9_: ]+"' src/syntax/{keywords,pragmas}.rs src/preprocess src/attrs/{builtins,properties}.rs |
            tr -d '"' | tr ' :' '\n\n' | grep -E '^[a-zA-Z_]{2}' | sed 's/.*/" & "/'
        printf '"%s"\n' '[[' ']]' '({' '})' '...' '##' '%:' '??/' '\\\x0a' '\\u00e9' '\x0a#' 'R\"(' ')\"' 'u8\"' "L'" \
            '__attribute__((' '0x7fffffffffffffff' '4294967296' '-1' '1e999' '0x1p' 'wb' '[0]' '[]' ':0' '(void)' '\xff\xfe'
    fi | sort -u
}

time_in() {
    awk '{ sum += $1 + $2 } END { print int(sum) }' "$1"
}

# Rounds go on until the time is used, however busy the machine is.
run() {
    local target=$1 corpus=$fuzz/corpus/$1 log=$fuzz/logs/$1 TIMEFORMAT='%U %S'
    local -i used=0 longest=2048 quick_ends=0 started length
    local -a mode=(-reload=0)
    if [ ! -d "$corpus" ]; then
        mkdir -p "$corpus"
        if [ "$target" = options ]; then seed_command_lines "$corpus"; else seed_sources "$corpus"; fi
    fi
    [ "$target" != options ] || longest=256
    dictionary "$target" >"$log.dict"
    # With FUZZ_RESUME set, the time of earlier runs counts.
    [ -n "${FUZZ_RESUME:-}" ] || : >"$log.log" >"$log.time"
    used=$(time_in "$log.time")
    while ((used < seconds)); do
        # One process is quickest, but ends at a finding. Once those come often, a parent starts one after another.
        ((quick_ends < 3)) || mode=(-fork=1 -ignore_crashes=1 -ignore_timeouts=1 -ignore_ooms=1)
        started=$SECONDS length=$((seconds - used + 30))
        { time "$binaries/$target" "${mode[@]}" "${limits[@]}" \
            "${search[@]}" -max_len=$longest -max_total_time=$length -dict="$log.dict" \
            -artifact_prefix="$fuzz/artifacts/$target/" "$corpus" >>"$log.log" 2>&1 || true; } 2>>"$log.time"
        ((SECONDS - started >= length || SECONDS - started > 120)) || quick_ends+=1
        grep -aq ' cov: ' "$log.log" || { cat "$log.log" && exit 1; }
        used=$(time_in "$log.time")
    done
    awk -v head="$target: $used s of processor time" '
        /^#[0-9]+.* cov: / { runs = substr($1, 2) + 0; sub(/.* cov: /, ""); edges = $1 }
        /^Dictionary: / { total += runs; runs = 0 }
        END { printf "%s, %d runs, %d edges\n", head, total + runs, edges }' "$log.log"
}

replay() {
    local input status=0
    for input in "$fuzz/artifacts/$1"/{crash,timeout,oom}-*; do
        if [ -f "$input" ] && ! "$binaries/$1" "${limits[@]}" "$input" >"$fuzz/logs/$1.replay" 2>&1; then
            echo "$input: $(grep -a -m1 -A1 -E 'panicked|ERROR' "$fuzz/logs/$1.replay" | tr '\n' ' ')"
            status=1
        fi
    done
    return $status
}

command -v cargo-fuzz >/dev/null || cargo install --locked cargo-fuzz
# The front end is safe Rust, and mimalloc takes the place of malloc, so a sanitizer would find nothing. Without one,
# the stable toolchain will do. Tracing comparisons would take over half the time, and the dictionary has their words.
declare -r binaries=${FUZZ_BINARIES:-$fuzz/target/$(rustc --print host-tuple)/release}
[ -n "${FUZZ_BINARIES:-}" ] ||
    cargo fuzz build --fuzz-dir fuzz/.package --target-dir fuzz/target --sanitizer none --no-trace-compares \
        --debug-assertions --codegen-units 64

# With this much, the targets need not map a stack for each input.
ulimit -s 131072 || true
declare -i failed=0
for target in "${targets[@]}"; do
    mkdir -p "$fuzz/logs" "$fuzz/artifacts/$target"
    ((seconds == 0)) || run "$target"
    replay "$target" || failed=1
done
exit $failed
