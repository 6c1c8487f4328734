#!/bin/sh
# Stands in for gcc's C compiler proper, so that no C reaches gcc by another route. `cpp` still works.
[ "$1" = -E ] && exec /opt/kilncc/cc1 "$@"
echo "gcc was asked to compile C: $*" >&2
exit 1
