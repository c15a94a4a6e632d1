#!/bin/sh
# newest-kernel.sh SERIES FLAVOUR reads package names, one to a line. It prints
# the newest release that has both an image and headers, and then the packages
# of that image. SERIES is such as 6.12, or "newest" for any.
# Debian's meta-packages will not do: between an upload and its signing, they
# name packages that have left the archive.
set -eu

names=$(cat)
series=$(printf %s "$1" | sed 's/\./\\./g; s/^newest$/[0-9]+\\.[0-9]+/')

known() {
	for package; do
		echo "$names" | grep -Fxq "$package" || return 1
	done
}

for release in $(echo "$names" | sed -nE "s/^linux-headers-($series(\.[0-9]+)?(-[0-9]+|\+deb[0-9.]+)-$2)$/\1/p" | sort -rV); do
	# Newer kernels come in two packages, and their linux-image is empty.
	for image in "linux-binary-$release linux-modules-$release" "linux-binary-unsigned-$release linux-modules-$release" \
		"linux-image-$release" "linux-image-$release-unsigned"; do
		# shellcheck disable=SC2086 # a list of words
		if known $image; then
			echo "$release $image"
			exit 0
		fi
	done
done
echo "newest-kernel.sh: apt knows no Linux $1 for $2 with both an image and headers" >&2
exit 1
