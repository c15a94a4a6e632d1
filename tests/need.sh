#!/bin/sh
# Installs those of the named Debian packages that are missing.
# With --update alone, it only refreshes apt's lists.
# With --apt-get, it runs apt-get as root with the arguments that follow.
set -eu

# apt would fail, and not wait, while another run of this script has its lists.
apt_get() {
	set -- flock -w 900 "$0" env DEBIAN_FRONTEND=noninteractive apt-get -qy -o Acquire::Retries=3 -o DPkg::Lock::Timeout=600 "$@"
	if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

if [ "${1-}" = --update ]; then
	apt_get update
	exit
fi
if [ "${1-}" = --apt-get ]; then
	shift
	apt_get "$@"
	exit
fi

missing=
for package; do
	status=$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) || true
	[ "$status" = installed ] || missing="$missing $package"
done
[ -n "$missing" ] || exit 0
apt_get update
# shellcheck disable=SC2086 # a list of words
apt_get install --no-install-recommends $missing
