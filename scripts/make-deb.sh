#!/bin/sh
# Packs a built kilncc as a Debian package. Usage: make-deb.sh BINARY FOLDER
set -eu
umask 022

binary=$(realpath "$1")
folder=$(realpath "$2")
cd "$(dirname "$0")/.."
version=$(sed -n 's/^version = "\(.*\)"$/\1/p' Cargo.toml)
architecture=$(dpkg --print-architecture)

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
root=$stage/debian/kilncc
make --no-print-directory --silent install KILNCC_BINARY="$binary" DESTDIR="$root" PREFIX=/usr
strip "$root/usr/bin/kilncc"
gzip -9n "$root/usr/share/man/man1/kilncc.1"
mv "$root/usr/share/zsh/site-functions" "$root/usr/share/zsh/vendor-completions"
install -Dm644 LICENSE "$root/usr/share/doc/kilncc/copyright"
cp -R README.md docs "$root/usr/share/doc/kilncc"

# dpkg-shlibdeps works only in a source package.
mkdir "$root/DEBIAN"
touch "$stage/debian/control"
libraries=$(cd "$stage" && dpkg-shlibdeps -O debian/kilncc/usr/bin/kilncc | sed 's/^shlibs:Depends=//')
[ -n "$libraries" ]

cat >"$root/DEBIAN/control" <<END
Package: kilncc
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-The kilncc project}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: $libraries, libc6-dev, libgcc-12-dev
Recommends: libclang-common-22-dev, binutils
Suggests: libclang-rt-22-dev
Section: devel
Priority: optional
Description: fast, drop-in C compiler
 kilncc compiles one large file on every core, recompiles only what an edit
 changed, and compiles and links for many targets. It has LLVM 22 and lld built
 in. The x86 intrinsics headers come from libclang-common-22-dev, and the
 sanitizer and profiling libraries from libclang-rt-22-dev.
END

package=$folder/kilncc_${version}_$architecture.deb
dpkg-deb --root-owner-group -Zzstd -z9 --build "$root" "$stage/kilncc.deb" >/dev/null
mv "$stage/kilncc.deb" "$package"
echo "$package"
