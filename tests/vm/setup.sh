#!/bin/sh
# Prepares a Debian 12 or 13 machine (amd64) for the tests in this folder. It
# installs the tools that are missing, and unpacks Debian's kernels into the
# user's cache, each with its headers and the compiler of its own release.
# To move to newer kernels, remove the cache folder and run it again.
#
#   setup.sh                      Linux 6.1 and 6.12, and the programs that the guests run
#   setup.sh kernels              the same without those programs
#   setup.sh 6.1|6.12|newest      one kernel; the newest is that of trixie-backports
#   setup.sh drm KERNEL...        those kernels with their gud driver, and the DRM programs
set -eu

cache=${XDG_CACHE_HOME:-$HOME/.cache}/raiofb/linux
tests=$(cd "$(dirname "$0")/.." && pwd)

tools="qemu-system-x86 bubblewrap busybox-static cpio kmod xz-utils gcc libc6-dev"
# The guests run programs from this machine's /usr.
programs="fbi fonts-dejavu-core libinput-tools udev dialog ffmpeg libts-bin python3-evdev python3-pil
	xinit xserver-xorg-core xserver-xorg-video-fbdev xserver-xorg-input-libinput x11-utils
	qtbase5-examples libsdl2-tests weston kbd"
drm_programs="acl cage dbus libegl1 libgl1 libgl1-mesa-dri libgles2 libpam-systemd mpv python3-pygame qtwayland5 systemd xwayland"

# What the kernel's makefiles run, besides what its headers depend on.
build_tools="bash binutils coreutils dash diffutils findutils grep make mawk perl sed"

# The parts of a kernel package that the guests use.
wanted='/vmlinuz|/modules\.(order|builtin)|/kernel/(drivers/(virtio/|input/|video/|i2c/i2c-dev|usb/(common|core|usbip)/|gpu/drm/(drm|clients/|ttm/|tiny/bochs))|net/9p/|lib/lz4/|fs/(9p|netfs|fscache|overlayfs)/).*\.ko'

# unpack_kernel SERIES DEBIAN_RELEASE fills $cache/SERIES from the newest kernel of that series.
unpack_kernel() (
	root=$cache/$1
	apt="$tests/guest-apt.sh"
	[ "$(cat "$root/wanted" 2>/dev/null)" != "$wanted $build_tools" ] || return 0
	"$apt" "$2" amd64 update
	kernel=$("$apt" "$2" amd64 apt-cache pkgnames linux- | "$tests/newest-kernel.sh" "$1" amd64)
	release=${kernel%% *}

	rm -rf "$root"
	mkdir -p "$root/debs" "$root/dev" "$root/tmp"
	for folder in bin sbin lib lib64; do
		mkdir -p "$root/usr/$folder"
		ln -s "usr/$folder" "$root/$folder"
	done
	cd "$root/debs"
	# shellcheck disable=SC2086 # lists of words
	"$apt" "$2" amd64 fetch ${kernel#* } "linux-headers-$release" $build_tools
	for deb in *.deb; do
		dpkg-deb --fsys-tarfile "$deb" >files.tar
		case $deb in
		linux-image-* | linux-binary-* | linux-modules-*) tar -tf files.tar | grep -E "$wanted" |
			tar -xf files.tar -C "$root" --keep-directory-symlink -T - ;;
		*) tar -xf files.tar -C "$root" --keep-directory-symlink --exclude=./usr/share/doc --exclude=./usr/share/locale ;;
		esac
	done
	cd "$root"
	dpkg-deb --field debs/linux-headers-"$release"_*.deb Version >version
	rm -r debs
	ln -s mawk usr/bin/awk
	cp "$(find boot usr/lib/modules -type f -name 'vmlinuz*' | head -n 1)" vmlinuz

	find "lib/modules/$release/kernel" -name '*.ko.xz' -exec xz -d {} +
	PATH=$PATH:/usr/sbin:/sbin depmod -b "$root" "$release"
	echo "$release" >release
	printf '%s\n' "$wanted $build_tools" >wanted
)

# build_gud SERIES DEBIAN_RELEASE adds the one driver that Debian's kernels leave out,
# from Debian's source of that very kernel.
build_gud() (
	root=$cache/$1
	release=$(cat "$root/release")
	target=$root/lib/modules/$release/kernel/drivers/gpu/drm/gud
	[ ! -e "$root/has-gud" ] || return 0
	source=linux-source-$(echo "$release" | grep -Eo '^[0-9]+\.[0-9]+')
	rm -rf "$root/tmp/gud"
	mkdir -p "$root/tmp/gud" "$target"
	cd "$root/tmp/gud"
	if ! "$tests/guest-apt.sh" "$2" amd64 apt-get -q download "$source=$(cat "$root/version")"; then
		echo "setup.sh: the source of Linux $release is not to be had; remove $root, to move to a newer one" >&2
		exit 1
	fi
	dpkg-deb --fsys-tarfile ./*.deb | tar -xO "./usr/src/$source.tar.xz" >source.tar.xz
	tar -xf source.tar.xz --strip-components=5 "$source/drivers/gpu/drm/gud"
	bwrap --die-with-parent --bind "$root" / --dev /dev --ro-bind /proc /proc --clearenv --setenv PATH /usr/bin \
		make -s -j2 -C "/usr/src/linux-headers-$release" M=/tmp/gud CONFIG_DRM_GUD=m CONFIG_DEBUG_INFO_BTF_MODULES= modules
	mv gud.ko "$target"
	cd "$root"
	rm -r tmp/gud
	PATH=$PATH:/usr/sbin:/sbin depmod -b "$root" "$release"
	touch has-gud
)

with_gud=
case ${1-} in
'') kernels="6.1 6.12" ;;
kernels) kernels="6.1 6.12" programs= ;;
6.1 | 6.12 | newest) kernels=$1 ;;
drm)
	shift
	kernels=$* programs="$programs $drm_programs" with_gud=yes
	;;
*)
	echo "setup.sh: \"$1\" is none of kernels, 6.1, 6.12, newest and drm" >&2
	exit 2
	;;
esac
# shellcheck disable=SC2086 # lists of words
"$tests/need.sh" $tools $programs
for series in $kernels; do
	case $series in
	6.1) debian=bookworm ;;
	*) debian=trixie ;;
	esac
	unpack_kernel "$series" "$debian"
	[ -z "$with_gud" ] || build_gud "$series" "$debian"
done
