#!/busybox/sh
# shellcheck shell=dash
# The first process of a guest that runs systemd. Its root is in memory, and its /usr
# is the host's under a layer that takes the changes. The checks are a service.
set -e
/busybox/busybox --install -s /busybox
export PATH=/busybox

mkdir -p /dev /new /host /layer
mount -t devtmpfs devtmpfs /dev
for module in /modules/boot/*.ko /modules/overlay/*.ko /modules/relay.ko; do
	insmod "$module"
done
share() { mount -t 9p -o "trans=virtio,version=9p2000.L,msize=512000$3" "$1" "$2"; }

mount -t tmpfs -o mode=755 root /new
mount -t tmpfs layer /layer
cd /new
mkdir -p /layer/files /layer/work usr out proc sys dev run root tmp var/lib/dpkg/info var/lib/dpkg/updates var/log \
	etc/alternatives etc/fonts etc/modprobe.d etc/pam.d etc/systemd/system
chmod 1777 tmp
share usr /host ,cache=loose,ro
mount -t overlay -o lowerdir=/host,upperdir=/layer/files,workdir=/layer/work usr usr
mkdir -p usr/lib/modules
share modules usr/lib/modules ,cache=loose,ro
share alternatives etc/alternatives ,cache=loose,ro
share out out
ln -s usr/bin usr/sbin usr/lib usr/lib64 .
cp -r /manual /modules /pattern /raiofb.deb /vm.test .
# A host that is a container forbids packages to start services.
rm -f usr/sbin/policy-rc.d

echo 0123456789abcdef0123456789abcdef >etc/machine-id
echo 'root:x:0:0::/root:/bin/sh' >etc/passwd
echo 'root:x:0:' >etc/group
echo '<fontconfig><dir>/usr/share/fonts/truetype/dejavu</dir><cachedir>/tmp</cachedir></fontconfig>' >etc/fonts/fonts.conf
printf 'auth required pam_permit.so\naccount required pam_permit.so\nsession required pam_systemd.so\n' >etc/pam.d/login
# The monitor appears only when a check asks for it.
echo 'blacklist bochs' >etc/modprobe.d/no-monitor.conf
touch var/lib/dpkg/status
for unit in getty.target ldconfig.service systemd-hwdb-update.service systemd-journal-catalog-update.service user@.service; do
	ln -s /dev/null "etc/systemd/system/$unit"
done

cat >etc/systemd/system/checks.service <<'END'
[Unit]
After=multi-user.target
IgnoreOnIsolate=yes
SuccessAction=poweroff
FailureAction=poweroff

[Service]
Type=oneshot
# With one thread for Go code, a read of the relay would hold up the checks.
Environment=GOMAXPROCS=4 HOME=/tmp
ExecStart=sh -c 'stty -F /dev/ttyS1 -onlcr; /vm.test -test.v -test.run "$$(cat /pattern)"; echo "guest finished with status $$?"'
ExecStopPost=sh -c 'journalctl -o short-monotonic >/out/journal.txt'
StandardOutput=tty
TTYPath=/dev/ttyS1
END
ln -s /usr/lib/systemd/system/multi-user.target etc/systemd/system/default.target
mkdir etc/systemd/system/multi-user.target.wants
ln -s ../checks.service etc/systemd/system/multi-user.target.wants
exec switch_root /new /usr/lib/systemd/systemd
