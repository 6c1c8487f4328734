#!/bin/bash
# The man page and the completions are installed. Usage: manuals.sh SHARE_FOLDER
set -eux

zgrep -q '^\.TH kilncc 1' "$1"/man/man1/kilncc.1*
grep -q '^#compdef kilncc' "$1"/zsh/*/_kilncc
grep -q '^complete -c kilncc' "$1/fish/vendor_completions.d/kilncc.fish"
. "$1/bash-completion/completions/kilncc"
complete -p kilncc
