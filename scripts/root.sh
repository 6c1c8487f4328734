# Functions for the scripts that try kilncc in a new Debian 12 root. They need to be run by root.
#
# A root gets this machine's way to the network (its Debian mirror, proxies, own certificate authorities and Cargo
# configuration) and nothing else of it. With KEEP_ROOTS=true the roots are left behind; enter one with
#     sh -c '. scripts/root.sh; in_root FOLDER bash'
# shellcheck shell=sh

# Sets `work` to a folder for roots, which is deleted on exit.
make_work_folder() {
    if [ "$(id -u)" -ne 0 ]; then
        echo "$0: only root can make a Debian root" >&2
        exit 2
    fi
    work=$(mktemp -d "${TMPDIR:-/var/tmp}/kilncc-roots.XXXXXX")
    if [ "${KEEP_ROOTS:-false}" = true ]; then
        echo "The roots are kept in $work"
    else
        trap 'rm -rf --one-file-system "$work"' EXIT
        trap 'exit 130' HUP INT TERM
    fi
}

# new_root ROOT
new_root() {
    # shellcheck disable=SC2016 # The field is apt's, not the shell's.
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Created-By: Packages' 'Codename: bookworm' | head -n 1)
    unshare --mount debootstrap --variant=minbase bookworm "$1" ${mirror:+"$mirror"} >/dev/null
    apt-config dump Acquire::http Acquire::https Acquire::Check-Valid-Until Acquire::Check-Date \
        >"$1/etc/apt/apt.conf.d/90network"
    # These take effect only once the root has the package ca-certificates.
    [ ! -d /usr/local/share/ca-certificates ] || cp -RL /usr/local/share/ca-certificates "$1/usr/local/share"
    echo '127.0.0.1 localhost' >"$1/etc/hosts"
}

# add_rust ROOT: a copy of the toolchain in use, without its documentation.
add_rust() {
    toolchain=$(rustc --print sysroot)
    if [ "$toolchain" = /usr ]; then
        echo "$0: the Rust toolchain must have a folder of its own, as rustup gives it" >&2
        exit 2
    fi
    mkdir -p "$1/opt/rust" "$1/root/.cargo"
    cp -a "$toolchain/bin" "$toolchain/lib" "$1/opt/rust"
    ln -s /opt/rust/bin/cargo /opt/rust/bin/rustc /opt/rust/bin/rustdoc "$1/usr/local/bin"
    configuration=${CARGO_HOME:-$HOME/.cargo}/config.toml
    [ ! -f "$configuration" ] || cp "$configuration" "$1/root/.cargo"
}

# copy_checkout FOLDER: the files that git tracks, as they are now.
copy_checkout() {
    mkdir -p "$1"
    git ls-files -z | tar --create --null --files-from=- | tar --extract --no-same-owner --directory="$1"
}

# in_root ROOT COMMAND...
# The mounts and the processes are in namespaces of their own, so none outlives the command.
in_root() {
    # shellcheck disable=SC2016 # The inner shell expands these.
    unshare --mount --pid --kill-child sh -eu -c '
        mount -t proc proc "$1/proc"
        mount --rbind /dev "$1/dev"
        mount --rbind /sys "$1/sys"
        root=$1
        shift
        chroot "$root" env -i HOME=/root PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin \
            ${http_proxy:+"http_proxy=$http_proxy"} ${https_proxy:+"https_proxy=$https_proxy"} \
            ${no_proxy:+"no_proxy=$no_proxy"} "$@"
    ' in_root "$@"
}

# in_stage ROOT [COMMAND...]: what `docker run` does, for a root that dockerfile-to-roots.sh made.
in_stage() {
    stage=$1
    shift
    in_root "$stage" sh -eu -c "$(cat "$stage.settings"); \"\$@\"" in_stage "${@:-default_command}"
}

# add_packages ROOT PACKAGE...
add_packages() {
    destination=$1
    shift
    in_root "$destination" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends "$@" >/dev/null
}
