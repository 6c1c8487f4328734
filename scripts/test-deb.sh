#!/bin/sh
# Installs a package in a new Debian 12 root with nothing added, and compiles and runs a program there.
# Usage: test-deb.sh PACKAGE
set -eu
package=$(realpath "$1")
cd "$(dirname "$0")/.."
. scripts/root.sh

make_work_folder
root=$work/root
new_root "$root"
cp "$package" "$root/kilncc.deb"
add_packages "$root" /kilncc.deb

cp -R examples tests/installed/. "$root/srv"
in_root "$root" sh -eux -c '
    cd /srv
    ./alone.sh
    ./manuals.sh /usr/share
    kilncc -O2 examples/hello.c -o hello
    ./hello | grep -x "Hello, world!"
    # What the package only recommends is named when it is needed.
    kilncc intrinsics.c 2>&1 | grep "package libclang-common-22-dev"
    dpkg --purge kilncc
    [ -z "$(find /usr -name "*kilncc*")" ]
'
echo "The package works"
