#!/bin/sh
# Carries out docker/Dockerfile with no Docker engine, in a debootstrap root for each stage.
# Usage: dockerfile-to-roots.sh FOLDER
#
# Stage S becomes the root FOLDER/S, and its WORKDIR, ENV and CMD become the shell commands in FOLDER/S.settings.
# Only the forms that the file uses are understood, and any other is an error.
set -euf
folder=$(realpath "$1")
cd "$(dirname "$0")/.."
. scripts/root.sh

refuse() {
    echo "$0: cannot carry out: $instruction $arguments" >&2
    exit 1
}

# FROM IMAGE AS STAGE
start_stage() {
    [ $# -eq 3 ] && [ "$2" = AS ] || refuse
    root=$folder/$3
    if [ -d "$folder/$1" ]; then
        cp -a "$folder/$1" "$root"
        cp "$folder/$1.settings" "$root.settings"
        return
    fi
    rust_version=$(rustc --version | sed 's/^rustc \([0-9]*\.[0-9]*\).*/\1/')
    case $1 in
    debian:bookworm-slim) new_root "$root" ;;
    "rust:$rust_version-slim-bookworm")
        new_root "$root"
        add_rust "$root"
        ;;
    *) refuse ;;
    esac
    echo 'cd /' >"$root.settings"
}

# COPY [--from=STAGE] SOURCE DESTINATION
copy() {
    from=$folder/context
    case $1 in --from=*) from=$folder/${1#--from=} && shift ;; esac
    [ $# -eq 2 ] || refuse
    case $2 in
    /*) to=$root$2 ;;
    *) to=$root$(in_stage "$root" pwd)/$2 ;;
    esac
    case $to in */ | */.) mkdir -p "$to" ;; *) refuse ;; esac
    if [ -d "$from/$1" ]; then cp -a "$from/$1/." "$to"; else cp -a "$from/$1" "$to"; fi
}

if grep '[]*?![]' .dockerignore; then
    echo "$0: .dockerignore may list only plain paths" >&2
    exit 1
fi
copy_checkout "$folder/context"
while read -r path; do
    rm -rf "${folder:?}/context/${path:?}"
done <.dockerignore

# shellcheck disable=SC2162,SC2086 # `read` is meant to join continued lines, and the arguments to be split.
while read instruction arguments <&3; do
    case $instruction in '' | '#'*) continue ;; esac
    echo "$instruction $arguments"
    case "$instruction $arguments" in
    'FROM '*) start_stage $arguments ;;
    'RUN '[!-[]*) in_stage "$root" sh -c "$arguments" ;;
    'COPY '*) copy $arguments ;;
    'ENV '*=*) echo "export $arguments" >>"$root.settings" ;;
    'WORKDIR /'*) mkdir -p "$root$arguments" && echo "cd $arguments" >>"$root.settings" ;;
    'CMD ['*) echo "default_command() { $(echo "$arguments" | tr -d '][,'); }" >>"$root.settings" ;;
    *) refuse ;;
    esac
done 3<docker/Dockerfile
