#!/bin/sh
# Builds the Dockerfile's images as Debian roots, and compiles with each.
set -eu
cd "$(dirname "$0")/.."
. scripts/root.sh

make_work_folder
scripts/dockerfile-to-roots.sh "$work"
for image in native cross; do
    echo "The root for the $image image takes $(du -sm "$work/$image" | cut -f1) MB"
    cp -R examples tests/installed/. "$work/$image/src"
    in_stage "$work/$image" | grep -q '^Usage'
    # shellcheck disable=SC2016 # The variable is the image's.
    in_stage "$work/$image" sh -c './native.sh "$CC"'
done
in_stage "$work/native" ./alone.sh

# The emulators come last, so that linking cannot lean on anything that they bring.
in_stage "$work/cross" ./cross.sh link
in_root "$work/cross" apt-get update -qq
add_packages "$work/cross" qemu-user
in_stage "$work/cross" ./cross.sh run
echo "Both images work"
