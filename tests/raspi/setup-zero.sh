#!/bin/sh
# Prepares this machine for the benchmark on QEMU's Pi Zero. It installs the tools that
# are missing, and unpacks Debian 12's ARMv6 kernel, with what builds its modules, and
# BusyBox into the user's cache. To move to a newer kernel, remove the cache folder.
set -eu

tests=$(cd "$(dirname "$0")/.." && pwd)
root=${XDG_CACHE_HOME:-$HOME/.cache}/raiofb/raspi-zero
wanted='/boot/vmlinuz-|/bcm2835-rpi-zero\.dtb$|/bin/busybox$|/usr/src/|/linux-kbuild-|/video/fbdev/core/.*\.ko$|/uinput\.ko$'

"$tests/need.sh" qemu-system-arm device-tree-compiler cpio gcc-arm-linux-gnueabi make
[ "$(cat "$root/wanted" 2>/dev/null)" != "$wanted" ] || exit 0

apt() { "$tests/guest-apt.sh" bookworm "$@"; }

rm -rf "$root"
mkdir -p "$root/debs"
cd "$root/debs"
host=$(dpkg --print-architecture)
apt armel update
apt "$host" update
kernel=$(apt armel apt-cache pkgnames linux- | "$tests/newest-kernel.sh" 6.1 rpi)
release=${kernel%% *}
common=linux-headers-${release%-rpi}-common
apt armel apt-get download "${kernel#* }" "linux-headers-$release" "$common" busybox-static
apt "$host" apt-get download linux-kbuild-6.1
for deb in *.deb; do
	dpkg-deb --fsys-tarfile "$deb" >files.tar
	tar -tf files.tar | grep -E "$wanted" | grep -v '/$' | tar -xf files.tar -C "$root" -T -
done
cd "$root"
rm -r debs
mv boot/vmlinuz-* vmlinuz
mv usr/lib/linux-image-*/bcm2835-rpi-zero.dtb bin/busybox .
mkdir modules
find lib -name '*.ko' -exec mv {} modules \;
ln -s "usr/src/linux-headers-$release" headers
echo "include $root/usr/src/$common/Makefile" >headers/Makefile
printf '%s\n' "$wanted" >wanted
