#!/bin/sh
# Prints the packages of headers that the installed kernels lack and apt can
# install. A package that follows a kernel's upgrades, such as linux-image-rpi-v8,
# gets its like, so that the next kernel has headers too.
set -eu

is_installed() { [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]; }

# A kernel of another architecture is left out, since no module can be built for it.
images=$(dpkg-query -W -f '${db:Status-Status} ${Architecture} ${Package}\n' |
	sed -nE "s/^installed $(dpkg --print-architecture) (linux-image-.*|raspberrypi-kernel)$/\1/p")
for image in $images; do
	case $image in
	*-dbg | *-signed-template) continue ;;
	raspberrypi-kernel) headers=$image-headers ;;
	*) headers=linux-headers-$(echo "$image" | sed 's/^linux-image-//; s/-unsigned$//') ;;
	esac
	if is_installed "$headers"; then continue; fi
	# Without the pattern, apt would take an unknown name for a regular expression.
	if apt-get --simulate --no-remove --no-install-recommends install "?exact-name($headers)" 2>/dev/null | grep -Fq "Inst $headers "; then
		echo "$headers"
	else
		echo "headers.sh: apt cannot install $headers, so $image gets no module" >&2
	fi
done
