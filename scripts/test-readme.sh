#!/bin/sh
# Runs the README's two commands in a new Debian 12 root to which only Rust and make were added.
set -eu
cd "$(dirname "$0")/.."
. scripts/root.sh

make_work_folder
root=$work/root
new_root "$root"
add_rust "$root"
add_packages "$root" make
copy_checkout "$root/kilncc"

in_root "$root" make -C /kilncc demo
in_root "$root" make -C /kilncc test
