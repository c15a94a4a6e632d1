#!/bin/sh
# setup.sh [RELEASE ARCHITECTURE] makes a guest of the tests in this folder, in
# the user's cache: a minimal Debian with systemd, DKMS and its kernels' headers,
# but nothing of raiofb. The default is bookworm amd64. A trixie guest also has
# Xorg and the tools that build the packages, and on amd64 several kernels.
# It needs root. To move to newer packages, remove the cache folder.
set -eu

debian=${1:-bookworm}
architecture=${2:-amd64}
here=$(cd "$(dirname "$0")" && pwd)
tests=$here/..
cache=${RAIOFB_GUEST:-${XDG_CACHE_HOME:-$HOME/.cache}/raiofb/guests/$debian-$architecture}
relay=$tests/vm/relay/kmod
PATH=$PATH:/usr/sbin:/sbin

packages="systemd-sysv udev kmod login sudo dkms gcc make libinput10 tiny-initramfs"
trixie_packages="dbus git xserver-xorg-core $(cat "$tests/../debian/tools")"
# apt takes these from a source in the guest, as it would from Debian's.
later="acl kbd"
boot_modules="virtio_pci virtio_blk crc32c_generic ext4 9pnet_virtio 9p"
# The guest boots the kernel of the first flavour.
case $debian-$architecture in
bookworm-amd64) series=6.1 flavours=amd64 ;;
trixie-amd64) series=6.12 flavours="amd64 rt-amd64 cloud-amd64" packages="$packages $trixie_packages" ;;
trixie-arm64) series=6.12 flavours=arm64 packages="$packages $trixie_packages" ;;
*)
	echo "setup.sh: the guests are bookworm amd64, trixie amd64 and trixie arm64, and not $debian $architecture" >&2
	exit 2
	;;
esac

# shellcheck disable=SC2046 # a list of words
"$tests/need.sh" $(cat "$here/tools")
[ "$architecture" = amd64 ] || "$tests/need.sh" qemu-system-arm qemu-user-static arch-test
stamp=$({ echo "$packages" && cat "$0" "$here/bootstrap.sh" "$here/init.sh" "$here/dpkg.cfg" "$relay/Kbuild" "$relay"/*.[ch]; } | sha256sum)
[ "$stamp" != "$(cat "$cache/stamp" 2>/dev/null)" ] || exit 0
if [ "$(id -u)" != 0 ]; then
	mkdir -p "$cache"
	exec sudo env RAIOFB_GUEST="$cache" "$0" "$@"
fi
if [ "$architecture" = arm64 ] && ! arch-test arm64 >/dev/null; then
	exec "$here/with-arm64.sh" "$0" "$@"
fi

mkdir -p "$cache"
rm -f "$cache/stamp"
work=$(mktemp -d "$cache/work.XXXXXX")
trap 'rm -rf --one-file-system "$work"' EXIT
trap 'exit 1' HUP INT TERM
root=$work/root
cd "$work"
# The default processor signs pointers, which is slow to emulate.
export QEMU_CPU=cortex-a53

guest_apt() { RAIOFB_CACHE=$work "$tests/guest-apt.sh" "$debian" "$architecture" "$@"; }

in_root() {
	bwrap --die-with-parent --bind "$root" / --dev /dev --ro-bind /proc /proc --clearenv --setenv QEMU_CPU "$QEMU_CPU" \
		--setenv PATH /usr/sbin:/usr/bin --setenv DEBIAN_FRONTEND noninteractive "$@"
}

# newest_kernel SERIES FLAVOUR prints a release that has a linux-image, and that package.
newest_kernel() { guest_apt apt-cache pkgnames linux- | grep -v '^linux-binary-' | "$tests/newest-kernel.sh" "$@"; }

# export_kernel RELEASE FOLDER gives QEMU an installed kernel, and an initramfs with the relay.
export_kernel() {
	rm -rf initramfs
	mkdir -p "$2" initramfs/modules "$root/tmp/relay"
	cp "$relay/Kbuild" "$relay"/*.[ch] "$root/tmp/relay"
	in_root make -s -C "/lib/modules/$1/build" M=/tmp/relay CONFIG_DEBUG_INFO_BTF_MODULES= modules
	mv "$root/tmp/relay/relay.ko" initramfs/modules
	rm -r "$root/tmp/relay"
	# shellcheck disable=SC2086 # a list of words
	modprobe -q -C /dev/null -d "$root" -S "$1" --show-depends -a $boot_modules | awk '$1 == "insmod" && !seen[$2]++ { print ++n + 10, $2 }' |
		while read -r n file; do xz -dcf "$file" >"initramfs/modules/$n.ko"; done
	dpkg-deb --fsys-tarfile busybox-static_*.deb | tar -xO --wildcards '*/bin/busybox' >initramfs/busybox
	chmod +x initramfs/busybox
	cp "$here/init.sh" initramfs/init
	(cd initramfs && find . | cpio --quiet -o -H newc) >"$2/initramfs"
	cp "$root/boot/vmlinuz-$1" "$2/vmlinuz"
}

guest_apt update
release=
for flavour in $flavours; do
	kernel=$(newest_kernel "$series" "$flavour")
	packages="$packages ${kernel#* } linux-headers-${kernel%% *}"
	release=${release:-${kernel%% *}}
done
guest_apt apt-get -q download busybox-static libinput-tools
"$here/bootstrap.sh" "$debian" "$architecture" "$root" --include="$(echo "$packages" | xargs)" \
	--dpkgopt='path-exclude=/usr/share/man/man*/*' --dpkgopt='path-exclude=/usr/share/doc/*/*'
rm "$root/etc/apt/apt.conf.d/99mmdebstrap" "$root/etc/dpkg/dpkg.cfg.d/99mmdebstrap"
# Asking the questions of packages in advance is slow, and these have none.
rm "$root/etc/apt/apt.conf.d/70debconf"
export_kernel "$release" "$cache/installed"

# Only this tool of its package runs without Python.
dpkg-deb --fsys-tarfile libinput-tools_*.deb | tar -xO ./usr/libexec/libinput/libinput-list-devices >"$root/usr/local/bin/libinput-list-devices"
chmod +x "$root/usr/local/bin/libinput-list-devices"

mkdir "$root/srv/debian"
cd "$root/srv/debian"
# shellcheck disable=SC2086 # a list of words
guest_apt apt-get -q download $later
upgrade=
if [ "$debian-$architecture" = trixie-amd64 ]; then
	kernel=$(newest_kernel newest amd64)
	upgrade="${kernel#* } linux-headers-${kernel%% *}"
	echo "$upgrade" >kernel-upgrade
	# shellcheck disable=SC2086 # a list of words
	guest_apt fetch $upgrade linux-base/trixie-backports tiny-initramfs
fi
apt-ftparchive packages . >Packages
cd "$work"
rm -f "$root"/etc/apt/sources.list.d/*
echo 'deb [trusted=yes] file:/srv/debian ./' >"$root/etc/apt/sources.list"
in_root apt-get -qq update

echo guest >"$root/etc/hostname"
echo '127.0.0.1 localhost guest' >"$root/etc/hosts"
# The second screen appears only when a test asks for it.
echo 'blacklist bochs' >"$root/etc/modprobe.d/no-monitor.conf"
mkdir "$root/share" "$root/seed"
in_root systemctl -q mask getty-static.service serial-getty@ttyS0.service serial-getty@ttyAMA0.service e2scrub_reap.service timers.target

rm -f "$cache/root.img"
mke2fs -q -t ext4 -O ^has_journal,^metadata_csum -d "$root" "$cache/root.img" 4G >/dev/null

if [ -n "$upgrade" ]; then
	# shellcheck disable=SC2086 # a list of words
	in_root apt-get -qqy --no-install-recommends install $upgrade >/dev/null
	export_kernel "${kernel%% *}" "$cache/upgraded"
fi
chmod a+rX "$cache/root.img" "$cache"/*/vmlinuz "$cache"/*/initramfs
echo "$stamp" >"$cache/stamp"
