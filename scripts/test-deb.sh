#!/bin/sh
# Installs a package in a new, minimal Debian 12 root, and compiles and runs a program there. It needs to be root.
# Usage: test-deb.sh PACKAGE
set -eu

root=$(mktemp -d)
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"
# shellcheck disable=SC2016 # The field is apt's, not the shell's.
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Created-By: Packages' 'Codename: bookworm' | head -n 1)
debootstrap --variant=minbase bookworm "$root" "$mirror" >/dev/null

cp "$1" "$root/kilncc.deb"
cp "$(dirname "$0")/../examples/hello.c" "$root"
chroot "$root" sh -eu -c '
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends /kilncc.deb >/dev/null
    test -s /usr/share/man/man1/kilncc.1.gz
    test -s /usr/share/bash-completion/completions/kilncc
    for tool in cc as ld; do if command -v $tool; then exit 1; fi; done
    kilncc -O2 /hello.c -o /hello
    /hello | grep -i hello
'
