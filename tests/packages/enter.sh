#!/bin/sh
# Usage: enter.sh LOWER_LAYERS LAYER TOOLS install|kilncc|clang COMMAND...
# Runs a command in a root made of layers, of which only LAYER changes. It must be started in new mount and process
# namespaces, so that nothing outlives it.
#
# `install` runs it as root. The others run it as an ordinary user, with that compiler standing in for gcc, and must be
# started in a new network namespace too.
set -eu
lower=$1 layer=$2 tools=$3 mode=$4
shift 4
root=$layer/root
mkdir -p "$root" "$layer/files" "$layer/scratch"
mount -t overlay overlay -o "lowerdir=$lower,upperdir=$layer/files,workdir=$layer/scratch" "$root"

mount -t proc proc "$root/proc"
mount -t sysfs -o ro sysfs "$root/sys"
mount -t tmpfs -o mode=755 tmpfs "$root/dev"
for device in null zero full random urandom tty; do
    touch "$root/dev/$device"
    mount --bind "/dev/$device" "$root/dev/$device"
done
mkdir "$root/dev/pts" "$root/dev/shm"
chmod 1777 "$root/dev/shm"
mount -t devpts -o newinstance,ptmxmode=666,mode=620,gid=5 devpts "$root/dev/pts"
ln -s pts/ptmx "$root/dev/ptmx"
ln -s /proc/self/fd "$root/dev/fd"
ln -s fd/0 "$root/dev/stdin"
ln -s fd/1 "$root/dev/stdout"
ln -s fd/2 "$root/dev/stderr"

path=/usr/sbin:/usr/bin:/sbin:/bin
# The shell stays as the first process, which reaps the daemons that tests leave behind.
if [ "$mode" = install ]; then
    chroot "$root" env -i HOME=/root PATH=$path DEBIAN_FRONTEND=noninteractive \
        ${http_proxy:+"http_proxy=$http_proxy"} ${no_proxy:+"no_proxy=$no_proxy"} "$@"
    exit
fi

ip link set lo up
hostname localhost
mkdir -p "$root/opt/kilncc/release"
chroot "$root" chown builder /opt/kilncc
mount --bind -o ro "$tools" "$root/opt/kilncc/release"

# `cc`, `gcc` and the rest are links to this file. gcc's own C compiler is left only its preprocessor.
mount --bind -o ro "$tools/$mode-as-gcc.sh" "$root/usr/bin/x86_64-linux-gnu-gcc-12"
cc1=$root/usr/lib/gcc/x86_64-linux-gnu/12/cc1
touch "$root/opt/kilncc/cc1"
mount --bind -o ro "$cc1" "$root/opt/kilncc/cc1"
mount --bind -o ro "$tools/cc1.sh" "$cc1"

chroot "$root" setpriv --reuid builder --regid builder --init-groups \
    env -i --default-signal HOME=/home/builder USER=builder LOGNAME=builder SHELL=/bin/sh LC_ALL=C.UTF-8 PATH=$path "$@"
exit
