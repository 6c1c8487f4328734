#!/bin/sh
# Usage: fetch-debian-source.sh PACKAGE FOLDER
# Unpacks a Debian source package as FOLDER/PACKAGE. apt gets a sources list and a state of its own in FOLDER/apt, so
# this needs no root and changes nothing in the system.
set -eu

package=$1
mkdir -p "$2"
folder=$(cd "$2" && pwd)
state=$folder/apt
[ ! -d "$folder/$package" ] || exit 0

own_apt() {
    apt-get -qq -o Dir::Etc::SourceList="$state/sources.list" -o Dir::Etc::SourceParts="$state/parts" \
        -o Dir::State::Lists="$state/lists" -o Dir::Cache="$state/cache" "$@"
}

# Each of the system's sources of binary packages gets a twin for source packages.
mkdir -p "$state/parts" "$state/lists/partial" "$state/cache"
: >"$state/sources.list"
for list in /etc/apt/sources.list /etc/apt/sources.list.d/*.list; do
    [ ! -f "$list" ] || sed -n 's/^deb /deb-src /p' "$list" >>"$state/sources.list"
done
for list in /etc/apt/sources.list.d/*.sources; do
    [ ! -f "$list" ] || sed 's/^Types:.*/Types: deb-src/' "$list" >"$state/parts/${list##*/}"
done
own_apt update

staging=$(mktemp -d "$folder/staging.XXXXXX")
trap 'rm -rf "$staging"' EXIT
cd "$staging"
own_apt source --download-only --only-source "$package"
dpkg-source --extract ./*.dsc unpacked
mv unpacked "$folder/$package"
