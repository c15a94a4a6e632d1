#!/bin/sh
# bootstrap.sh RELEASE ARCHITECTURE TARGET [OPTION...] has mmdebstrap make a minimal
# Debian from this machine's mirrors, with a user "newcomer" who may sudo.
# It needs root. What it mounts is in a namespace of its own.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
debian=$1
architecture=$2
target=$3
shift 3

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM
"$here/../guest-apt.sh" "$debian" "$architecture" sources >"$work/sources.list"
apt-config dump Acquire | grep -Ei 'proxy|Check-(Date|Valid-Until)' >"$work/apt.conf" || true
echo 'Acquire::Retries "3";' >>"$work/apt.conf"

# shellcheck disable=SC2016 # the hooks get the root as $1
TMPDIR=/var/tmp unshare --mount mmdebstrap --quiet --mode=root --variant=apt --architectures="$architecture" --include=passwd,sudo \
	--aptopt="$work/apt.conf" \
	--setup-hook='mkdir -p "$1/etc/dpkg/dpkg.cfg.d"' --setup-hook="upload '$here/dpkg.cfg' /etc/dpkg/dpkg.cfg.d/quick" \
	--customize-hook='chroot "$1" useradd --create-home newcomer' \
	--customize-hook='echo "newcomer ALL=(ALL) NOPASSWD: ALL" >"$1/etc/sudoers.d/newcomer"' \
	"$@" "$debian" "$target" "$work/sources.list"
