#!/bin/sh
# Usage: base-root.sh FOLDER
# Makes the Debian 12 root that every package's build starts from: what Debian's builders have, what kilncc needs to
# run, and the tools of the comparisons.
set -eu
scripts=$(dirname "$0")/../../scripts
# shellcheck source=../../scripts/root.sh
. "$scripts/root.sh"

root=$1
new_root "$root"
mirror=$(awk '/^deb / { print $2; exit }' "$root/etc/apt/sources.list")
cat >"$root/etc/apt/sources.list" <<END
deb $mirror bookworm main
deb-src $mirror bookworm main
deb ${mirror%/}-security bookworm-security main
deb-src ${mirror%/}-security bookworm-security main
END
echo '::1 localhost ip6-localhost' >>"$root/etc/hosts"
echo 'APT::Install-Recommends "false";' >"$root/etc/apt/apt.conf.d/90essentials"
echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/quick"
# No package may start a service as it is installed.
printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
chmod +x "$root/usr/sbin/policy-rc.d"

in_root "$root" apt-get update -qq
echo 'man-db man-db/auto-update boolean false' | in_root "$root" debconf-set-selections
add_packages "$root" build-essential fakeroot debhelper pkgconf netbase \
    libclang-common-22-dev libclang-rt-22-dev clang-22 llvm-22 gdb
in_root "$root" apt-get clean
in_root "$root" useradd --create-home --shell /bin/bash builder
in_root "$root" install -d -o builder -g builder /build /records
