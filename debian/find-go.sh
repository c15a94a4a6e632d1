#!/bin/sh
# Prints the folder of a go command that is new enough for go.mod.
# If this machine has none, it fetches one.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
needed=$(sed -n 's/^go //p' "$here/../go.mod")

# sudo leaves /usr/local/go/bin out of the PATH.
for go in "$(command -v go)" /usr/local/go/bin/go /usr/lib/go-*/bin/go; do
	[ -x "$go" ] || continue
	found=$(cd / && GOTOOLCHAIN=local "$go" version | sed -nE 's/^go version go([0-9]+\.[0-9]+\.[0-9]+).*/\1/p')
	if dpkg --compare-versions "${found:-0}" ge "$needed"; then
		dirname "$go"
		exit 0
	fi
done

if ! goroot=$("$here/fetch-go.sh" "$(dpkg --print-architecture)"); then
	echo "find-go.sh: raiofb needs Go $needed or newer, and none could be fetched. Unpack one from https://go.dev/dl/" \
		"as /usr/local/go (for armhf, take linux-armv6l), and run this again." >&2
	exit 1
fi
echo "$goroot/bin"
