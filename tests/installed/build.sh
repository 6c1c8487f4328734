#!/bin/sh
# On a system without LLVM, installs kilncc in each of the ways. Usage: build.sh FOLDER
set -eux
cd "$(dirname "$0")/../.."
version=$(sed -n 's/^version = "\(.*\)"$/\1/p' Cargo.toml)
git init --quiet
git add --all
git -c user.name=test -c user.email=test@localhost commit --quiet --message=test

# The builds share their dependencies and are not optimized, which changes nothing about the files that they need.
export CARGO_TARGET_DIR=/var/tmp/target CARGO_PROFILE_RELEASE_OPT_LEVEL=0 DEBIAN_FRONTEND=noninteractive

install_from_git() {
    cargo install --quiet --locked --git "file://$PWD" --root "$1/git"
}

# Prints the packages that a failing build asks for.
packages_asked_for() {
    if install_from_git "$1" 2>/tmp/errors; then exit 1; fi
    cat /tmp/errors >&2
    sed -n 's/^error: .* apt-get install //p' /tmp/errors
}

packages=$(packages_asked_for "$1")
echo "$packages" | grep llvm-22-dev
# shellcheck disable=SC2046 # The list is meant to be split into words.
apt-get install -qq --yes --no-install-recommends $(echo "$packages" | sed 's/liblld-22-dev//') >/dev/null
[ "$(packages_asked_for "$1")" = liblld-22-dev ]
apt-get install -qq --yes --no-install-recommends liblld-22-dev >/dev/null
install_from_git "$1"

# Installing the unpacked crate verifies it, and more.
cargo package --quiet --locked --no-verify
tar --extract --file "$CARGO_TARGET_DIR/package/kilncc-$version.crate" --directory /var/tmp
cargo install --quiet --locked --path "/var/tmp/kilncc-$version" --root "$1/crate"

rm -f "$CARGO_TARGET_DIR/release/kilncc"
make install PREFIX="$1/by make"
make install uninstall PREFIX="$1/removed"
[ -z "$(find "$1/removed" -type f)" ]
