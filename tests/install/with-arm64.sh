#!/bin/sh
# with-arm64.sh COMMAND... runs a command as root where arm64 programs run under
# qemu-user. It is for a machine that has not registered qemu-user with its
# kernel, such as one without systemd. The registration is made in a user
# namespace, which needs Linux 6.7, and ends with the command.
set -eu

unshare --user sleep 60 &
holder=$!
for _ in $(seq 100); do
	[ "$(readlink "/proc/$holder/ns/user")" = "$(readlink /proc/self/ns/user)" ] || break
	sleep 0.1
done
echo '0 0 65536' >"/proc/$holder/uid_map"
echo '0 0 65536' >"/proc/$holder/gid_map"
exec 9<"/proc/$holder/ns/user"
kill "$holder"

exec nsenter --user=/proc/self/fd/9 unshare --mount --pid --fork --kill-child --mount-proc sh -ec '
	if ! mount -t binfmt_misc binfmt_misc /proc/sys/fs/binfmt_misc ||
		! cat /usr/lib/binfmt.d/qemu-aarch64.conf >/proc/sys/fs/binfmt_misc/register || ! arch-test arm64 >/dev/null; then
		echo "with-arm64.sh: arm64 programs do not run here; register qemu-user-static with systemd-binfmt" >&2
		exit 1
	fi
	exec "$@"' sh "$@"
