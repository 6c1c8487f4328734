#!/bin/sh
# Stands in for gcc in a package's build. It notes each command that succeeds, for the cut check. A command that fails
# may be a probe, so clang is asked whether it would have failed too; what clang makes of it is thrown away.
kilncc=/opt/kilncc/release/kilncc

input=
for argument; do
    case $argument in
    - | /dev/stdin) input=$(mktemp) ;;
    esac
done
[ -z "$input" ] || cat >"$input"

with_input() {
    if [ -z "$input" ]; then "$@"; else "$@" <"$input"; fi
}

with_input $kilncc "$@"
status=$?
if [ $status -eq 0 ]; then
    printf '%s\0' $# "$PWD" "$@" >>/records/command.$$
else
    scratch=$(mktemp -d)
    if [ $status -gt 1 ] || with_input clang-22 "$@" -o "$scratch/clang" >"$scratch/log" 2>&1; then
        {
            echo "in $PWD, status $status: cc $*"
            with_input $kilncc "$@" -o "$scratch/kilncc" 2>&1 | grep -a -m 3 -A 6 error
        } >>/records/refusal.$$
    fi
    rm -rf "$scratch"
fi 2>/dev/null
[ -z "$input" ] || rm -f "$input"
exit $status
