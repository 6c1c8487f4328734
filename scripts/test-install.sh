#!/bin/sh
# Installs kilncc by `cargo install --git`, from the crate that `cargo package` makes, and by `make install`, in one
# new Debian root. Then it deletes that root and tries each kilncc in another. Both start without the packages that
# kilncc needs, and get only those that its messages name.
set -eu
cd "$(dirname "$0")/.."
. scripts/root.sh

make_work_folder
builder=$work/builder
user=$work/user
new_root "$user"
# A system from Debian's installer or its images has this source, which LLVM 22 comes from.
echo 'deb http://deb.debian.org/debian-security bookworm-security main' >>"$user/etc/apt/sources.list"
in_root "$user" apt-get update -qq
cp -a "$user" "$builder"

add_rust "$builder"
add_packages "$builder" gcc libc6-dev ca-certificates git make
copy_checkout "$builder/kilncc"
in_root "$builder" /kilncc/tests/installed/build.sh /opt/installed
mv "$builder/opt/installed" "$user/opt"
rm -rf --one-file-system "$builder"

cp -R examples tests/installed/. "$user/srv"
in_root "$user" sh -eux -c '
    cd /srv
    ./follow-messages.sh /opt/installed/git/bin/kilncc
    ./alone.sh
    for way in git crate "by make"; do
        ./native.sh "/opt/installed/$way/bin/kilncc"
    done
    ./manuals.sh "/opt/installed/by make/share"
'
echo "Every way of installing works"
