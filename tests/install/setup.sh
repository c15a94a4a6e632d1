#!/bin/sh
# Makes the guest of the tests in this folder, in the user's cache: a minimal
# Debian 12 with systemd, DKMS and the kernel's headers, but nothing of raiofb.
# It needs root. To move to newer packages, remove the cache folder.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
cache=${RAIOFB_GUEST:-${XDG_CACHE_HOME:-$HOME/.cache}/raiofb/install}
relay=$here/../vm/relay/kmod
PATH=$PATH:/usr/sbin:/sbin

# shellcheck disable=SC2046 # a list of words
"$here/../need.sh" $(cat "$here/tools")
stamp=$(cat "$0" "$here/init.sh" "$here/raiofb-test.service" "$relay/Kbuild" "$relay"/*.[ch] | sha256sum)
[ "$stamp" != "$(cat "$cache/stamp" 2>/dev/null)" ] || exit 0
if [ "$(id -u)" != 0 ]; then
	mkdir -p "$cache"
	exec sudo env RAIOFB_GUEST="$cache" "$0"
fi
"$here/../need.sh" --update
kernel=$(apt-cache pkgnames linux- | "$here/../newest-kernel.sh" 6.1 amd64)
release=${kernel%% *}
image=${kernel#* }

packages="systemd-sysv udev kmod sudo dkms gcc make linux-headers-$release libinput10"
# apt takes these from a source in the guest, as it would from Debian's.
later="acl kbd"
boot_modules="virtio_pci virtio_blk crc32c_generic ext4 9pnet_virtio 9p"
# With few modules, depmod is quick under emulation.
wanted='/boot/vmlinuz-|/modules\.(order|builtin)|/kernel/(drivers/(virtio/|block/virtio|input/(evdev|misc/uinput)|i2c/i2c-dev|video/fbdev/vfb|gpu/drm/(drm|ttm/|tiny/bochs))|net/9p/|fs/(9p/|netfs/|fscache/|ext4/|jbd2/|mbcache|autofs/)|lib/crc16|crypto/crc32c)'

mkdir -p "$cache"
rm -f "$cache/stamp"
work=$(mktemp -d "$cache/work.XXXXXX")
trap 'rm -rf --one-file-system "$work"' EXIT
trap 'exit 1' HUP INT TERM
root=$work/root
cd "$work"

# The guest's packages come from where this machine's do.
# shellcheck disable=SC2016 # fields of apt
apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' 'Identifier: Packages' 'Origin: Debian' | sort -u >sources.list
apt-config dump Acquire | grep -Ei 'proxy|Check-(Date|Valid-Until)' >apt.conf || true
echo 'Acquire::Retries "3";' >>apt.conf
mmdebstrap --quiet --variant=apt --include="$packages" --aptopt="$work/apt.conf" --skip=cleanup/apt \
	--dpkgopt=force-unsafe-io --dpkgopt='path-exclude=/usr/share/locale/*' \
	--dpkgopt='path-exclude=/usr/share/man/man*/*' --dpkgopt='path-exclude=/usr/share/doc/*/*' \
	--customize-hook="APT_CONFIG=\$MMDEBSTRAP_APT_CONFIG apt-get -qq -o APT::Sandbox::User=root download $image libinput-tools $later" \
	bookworm "$root" sources.list
rm -r "$root"/var/lib/apt/lists/* "$root"/var/cache/apt/* "$root/etc/apt/apt.conf.d/99mmdebstrap" "$root/etc/dpkg/dpkg.cfg.d/99mmdebstrap"
# Asking the questions of packages in advance is slow, and these have none.
rm "$root/etc/apt/apt.conf.d/70debconf"
echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/unsafe-io"

# The kernel is unpacked and not installed, which spares it an initramfs.
dpkg-deb --fsys-tarfile linux-image-*.deb >kernel.tar
tar -tf kernel.tar | grep -E "$wanted" | grep -v '/$' | tar -xf kernel.tar -C "$root" --keep-directory-symlink -T -
depmod -b "$root" "$release"
cp "$root/boot/vmlinuz-$release" "$cache/vmlinuz"
# Only this tool of its package runs without Python.
dpkg-deb --fsys-tarfile libinput-tools_*.deb | tar -xO ./usr/libexec/libinput/libinput-list-devices >"$root/usr/local/bin/libinput-list-devices"
chmod +x "$root/usr/local/bin/libinput-list-devices"

mkdir "$root/srv/debian"
for package in $later; do cp "$package"_*.deb "$root/srv/debian"; done
(cd "$root/srv/debian" && apt-ftparchive packages . >Packages)
rm -f "$root"/etc/apt/sources.list.d/*
echo 'deb [trusted=yes] file:/srv/debian ./' >"$root/etc/apt/sources.list"
chroot "$root" apt-get -qq update

echo guest >"$root/etc/hostname"
echo '127.0.0.1 localhost guest' >"$root/etc/hosts"
chroot "$root" useradd --create-home newcomer
echo 'newcomer ALL=(ALL) NOPASSWD: ALL' >"$root/etc/sudoers.d/newcomer"
# The second screen appears only when a test asks for it.
echo 'blacklist bochs' >"$root/etc/modprobe.d/no-monitor.conf"
mkdir "$root/share"
cp "$here/raiofb-test.service" "$root/etc/systemd/system"
chroot "$root" systemctl -q enable raiofb-test.service
chroot "$root" systemctl -q mask getty-static.service serial-getty@ttyS0.service e2scrub_reap.service timers.target

mkdir -p initramfs/modules "$root/tmp/relay"
cp "$relay/Kbuild" "$relay"/*.[ch] "$root/tmp/relay"
env -u MAKEFLAGS -u MAKELEVEL chroot "$root" make -s -C "/lib/modules/$release/build" M=/tmp/relay CONFIG_DEBUG_INFO_BTF_MODULES= modules
mv "$root/tmp/relay/relay.ko" initramfs/modules
rm -r "$root/tmp/relay"
# shellcheck disable=SC2086 # a list of words
modprobe -C /dev/null -d "$root" -S "$release" --show-depends -a $boot_modules | awk '$1 == "insmod" && !seen[$2]++ { print ++n + 10, $2 }' |
	while read -r n file; do cp "$file" "initramfs/modules/$n.ko"; done
cp /bin/busybox initramfs
cp "$here/init.sh" initramfs/init
(cd initramfs && find . | cpio --quiet -o -H newc) >"$cache/initramfs"

rm -f "$cache/root.img"
mke2fs -q -t ext4 -O ^has_journal,^metadata_csum -d "$root" "$cache/root.img" 2G >/dev/null
chmod a+r "$cache/vmlinuz" "$cache/initramfs" "$cache/root.img"
echo "$stamp" >"$cache/stamp"
