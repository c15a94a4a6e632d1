#!/bin/sh
# Builds the packages, and an index that makes their folder an apt source.
#
#   debian/build.sh [-o FOLDER] [-v VERSION] [ARCHITECTURE...]
#
# The defaults are dist/, the version in debian/changelog and every architecture.
# It builds in a copy of the checkout, with the Go that find-go.sh gives.
set -eu
umask 022

checkout=$(cd "$(dirname "$0")/.." && pwd)
dist=$checkout/dist
version=
while getopts o:v: option; do
	case $option in
	o) dist=$(realpath -m "$OPTARG") ;;
	v) version=$OPTARG ;;
	*) exit 2 ;;
	esac
done
shift $((OPTIND - 1))
[ $# != 0 ] || set -- amd64 arm64 armhf
for architecture; do
	case $architecture in
	amd64 | arm64 | armhf) ;;
	*)
		echo "build.sh: there are packages for amd64, arm64 and armhf, and none for $architecture" >&2
		exit 2
		;;
	esac
done

cd "$checkout"
# shellcheck disable=SC2046 # a list of words
tests/need.sh $(cat debian/tools)
go_folder=$(debian/find-go.sh)
PATH=$go_folder:$PATH
RAIOFB_COMMIT=$(debian/commit.sh)
export RAIOFB_COMMIT

# On Debian 13, /tmp is in memory, of which a board has little.
export TMPDIR="${TMPDIR:-/var/tmp}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM
mkdir "$work/raiofb"
tar -c --exclude=./.git --exclude=./build --exclude=./dist --exclude='*.mod.c' . | tar -x -C "$work/raiofb"
cd "$work/raiofb"
[ -z "$version" ] || sed -i "1s/(.*)/($version)/" debian/changelog

# debhelper moves HOME, and Go would start again with empty caches and no settings.
GOCACHE=$(go env GOCACHE) GOPATH=$(go env GOPATH) GOMODCACHE=$(go env GOMODCACHE) GOENV=$(go env GOENV)
export GOCACHE GOPATH GOMODCACHE GOENV
unset MAKEFLAGS MAKELEVEL

# Go needs no cross compiler, so the build dependencies are this machine's own.
export DEB_BUILD_PROFILES=pkg.raiofb.own-go
dpkg-checkbuilddeps -I
parts=any,all
for architecture; do
	echo "building raiofb $(dpkg-parsechangelog -S Version) for $architecture"
	dpkg-buildpackage --no-sign --no-check-builddeps --build=$parts --host-arch "$architecture" >"$work/log" 2>&1 || {
		cat "$work/log" >&2
		exit 1
	}
	parts=any
done

mkdir -p "$dist"
cd "$dist"
rm -f raiofb_*.deb raiofb-dkms_*.deb Packages Release
cp "$work"/*.deb .
apt-ftparchive packages . >Packages
apt-ftparchive -o APT::FTPArchive::Release::Origin=raiofb release . >"$work/Release"
cp "$work/Release" .
ls "$dist"/*.deb
