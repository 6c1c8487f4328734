#!/bin/sh
# Stands in for gcc in the build that shows what configure finds with clang. Unless a whole build is wanted, it refuses
# to compile for anything but a configure script, which ends the build.

is_configuring() {
    ancestors=
    process=$PPID
    while [ "$process" -gt 1 ]; do
        ancestors="$ancestors /proc/$process/cmdline"
        read -r status </proc/"$process"/stat
        # shellcheck disable=SC2086 # After the name come the state and the parent.
        set -- ${status##*) }
        process=$2
    done
    # shellcheck disable=SC2086 # The list is meant to be split into words.
    grep -qzE '^(.*/)?(configure|Configure|cmake|meson)$' $ancestors
}

for argument; do
    case $argument in
    *.c)
        [ -e /build/whole-build ] || is_configuring || {
            echo "Configuring is over, so $argument is not compiled." >&2
            exit 1
        }
        break
        ;;
    esac
done
exec clang-22 "$@"
