#!/bin/sh
# Builds this machine's packages and installs them with apt, together with the
# headers of its kernels. It writes nothing in the checkout.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
need=$here/../tests/need.sh

if ! command -v apt-get >/dev/null; then
	echo "install.sh: this needs Debian, Raspberry Pi OS or another system with apt" >&2
	exit 1
fi
architecture=$(dpkg --print-architecture)

# A board with 512 MB has no room for a compiler on each of its cores.
if [ "$(sed -nE 's/^MemTotal: *([0-9]+) kB/\1/p' /proc/meminfo)" -lt 700000 ]; then
	export GOFLAGS="${GOFLAGS-} -p=1"
fi

packages=$(mktemp -d -p "${TMPDIR:-/var/tmp}")
trap 'rm -rf "$packages"' EXIT
trap 'exit 1' HUP INT TERM
# apt reads them as a user of its own.
chmod 755 "$packages"
"$here/build.sh" -o "$packages" "$architecture"

"$need" --update || echo "install.sh: going on with the package lists that apt has" >&2
headers=$("$here/headers.sh")
# The version stays the same from one commit to the next, hence --reinstall.
# shellcheck disable=SC2086 # a list of words
"$need" --apt-get install --reinstall --allow-downgrades --no-remove --no-install-recommends "$packages"/*.deb $headers

/usr/bin/raiofb version
running=$(uname -r)
if ! PATH=$PATH:/usr/sbin:/sbin modinfo -k "$running" raiofb >/dev/null 2>&1; then
	echo "install.sh: the running kernel, $running, has no raiofb module; \"sudo raiofb doctor\" says how to get one" >&2
fi
