#!/bin/sh
# fetch-go.sh ARCHITECTURE prints the folder of a Go toolchain for that Debian
# architecture, in the user's cache. Go's releases are also published as
# modules, so even Debian's older Go can download one and verify its checksum.
set -eu

release=1.26.8
case $1 in
amd64 | arm64) platform=linux-$1 ;;
armhf) platform=linux-arm ;;
*)
	echo "fetch-go.sh: the architectures are amd64, arm64 and armhf, and not $1" >&2
	exit 2
	;;
esac
cache=${XDG_CACHE_HOME:-$HOME/.cache}/raiofb/go
goroot=$cache/go$release.$platform
module=golang.org/toolchain@v0.0.1-go$release.$platform

mkdir -p "$cache"
exec 9>"$cache/lock"
flock -w 3600 9
if [ ! -d "$goroot" ]; then
	echo "fetching Go $release for $1 into $goroot" >&2
	command -v go >/dev/null || "$(dirname "$0")/../tests/need.sh" golang-go ca-certificates >&2
	work=$(mktemp -d "$cache/work.XXXXXX")
	trap 'rm -rf "$work"' EXIT
	trap 'exit 1' HUP INT TERM
	cd "$work"
	# A module of its own keeps an older Go from finding one that it cannot read.
	echo 'module fetch' >go.mod
	GOTOOLCHAIN=local GOFLAGS=-modcacherw GOMODCACHE=$work/modules timeout 1h go mod download "$module" >&2
	# A module can have neither executable files nor a go.mod below its top.
	cd "modules/$module"
	chmod -R a+x bin pkg/tool
	find . -name _go.mod -exec sh -c 'for file; do cp "$file" "${file%_go.mod}go.mod"; done' sh {} +
	mv -T "$PWD" "$goroot"
fi
echo "$goroot"
