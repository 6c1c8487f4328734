#!/bin/sh
# Installs the Debian 12 packages that are missing for the named purposes.
set -eu

linux_sysroots() {
    echo musl-dev
    for architecture in i386 arm64 armhf riscv64 ppc64el s390x; do
        echo "libc6-dev-$architecture-cross libgcc-12-dev-$architecture-cross"
    done
}

packages_for() {
    case $1 in
    build)
        echo ca-certificates make g++ llvm-22-dev liblld-22-dev libpolly-22-dev \
            libzstd-dev zlib1g-dev libxml2-dev libffi-dev
        packages_for run
        ;;
    run)
        echo libc6-dev libgcc-12-dev libclang-common-22-dev
        ;;
    run-cross)
        linux_sysroots
        echo wasi-libc libclang-rt-22-dev-wasm32 mingw-w64-x86-64-dev libclang-rt-22-dev-win
        ;;
    test)
        echo binutils clang-22 gcc tcc csmith libcsmith-dev libclang-rt-22-dev llvm-22 \
            mold gdb cmake ninja-build ccache distcc chromium chromium-driver graphviz lld-22 qemu-user python3
        echo debugedit dwz elfutils valgrind
        linux_sysroots
        ;;
    cross)
        packages_for run-cross
        echo wine wine64 qemu-system-arm qemu-system-misc libnewlib-arm-none-eabi autoconf automake
        # Debian has libgcc for these targets only with their compilers, which the tests do not run.
        echo gcc-mingw-w64-x86-64-win32 gcc-arm-none-eabi gcc-riscv64-unknown-elf
        command -v node >/dev/null || echo nodejs
        ;;
    ecosystem)
        echo binutils-source bison flex texinfo xz-utils sccache python3-dev python3-venv clangd-22
        echo golang-go wine wine64 mingw-w64-x86-64-dev libclang-rt-22-dev-win gcc-mingw-w64-x86-64-win32
        ;;
    sources)
        echo dpkg-dev bzip2 xz-utils
        ;;
    packages)
        echo binutils hostname iproute2 python3 util-linux
        ;;
    deb)
        echo binutils dpkg-dev
        ;;
    root)
        echo debootstrap git
        ;;
    *)
        echo "usage: $0 build|run|run-cross|test|cross|ecosystem|sources|packages|deb|root..." >&2
        exit 2
        ;;
    esac
}

wanted=
for purpose in "$@"; do
    wanted="$wanted $(packages_for "$purpose")"
done

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing was installed. kilncc needs the equivalents of:$wanted" >&2
    exit 0
fi

missing=
for package in $wanted; do
    if ! dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed; then
        missing="$missing $package"
    fi
done
[ -n "$missing" ] || exit 0

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

echo "Installing$missing"
as_root apt-get update -qq

# Debian 12 has LLVM 22 in its security suite. Most systems have that among their sources, but not a new root.
case $missing in
*-22*)
    if grep -qsx VERSION_CODENAME=bookworm /etc/os-release && [ -z "$(apt-cache madison llvm-22-dev)" ]; then
        list=/etc/apt/sources.list.d/bookworm-security.list
        echo "Adding Debian's security suite, which has LLVM 22, as $list"
        echo 'deb http://deb.debian.org/debian-security bookworm-security main' | as_root tee "$list" >/dev/null
        as_root apt-get update -qq
    fi
    ;;
esac

# shellcheck disable=SC2086 # The list is meant to be split into words.
as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --yes --no-install-recommends -o DPkg::Lock::Timeout=300 $missing
