#!/bin/sh
# Prepares this machine for the test in this folder. It installs the tools that
# are missing, and unpacks Debian 12's arm64 kernel and BusyBox into the user's
# cache. To move to a newer kernel, remove the cache folder and run it again.
set -eu

tests=$(cd "$(dirname "$0")/.." && pwd)
root=${XDG_CACHE_HOME:-$HOME/.cache}/raiofb/raspi
wanted='/boot/vmlinuz-|/bcm2837-rpi-3-b\.dtb$|/bin/busybox$'

"$tests/need.sh" qemu-system-arm device-tree-compiler cpio
[ "$(cat "$root/wanted" 2>/dev/null)" != "$wanted" ] || exit 0

arm64() { "$tests/guest-apt.sh" bookworm arm64 "$@"; }

work=$root/debs
rm -rf "$root"
mkdir -p "$work"
cd "$work"
arm64 update
kernel=$(arm64 apt-cache pkgnames linux- | "$tests/newest-kernel.sh" 6.1 arm64)
arm64 apt-get download "${kernel#* }" busybox-static
for deb in *.deb; do
	dpkg-deb --fsys-tarfile "$deb" >files.tar
	tar -tf files.tar | grep -E "$wanted" | tar -xf files.tar -C "$root" --transform 's|.*/||;s|^vmlinuz-.*|vmlinuz|' -T -
done
cd "$root"
rm -r "$work"
printf '%s\n' "$wanted" >wanted
