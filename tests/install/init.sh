#!/busybox sh
# shellcheck shell=dash
# The guest's first process: it mounts the disks and the shared folder, and becomes systemd.
set -e
/busybox mkdir -p /dev /disk
/busybox mount -t devtmpfs devtmpfs /dev
for module in /modules/*.ko; do
	/busybox insmod "$module"
done
/busybox mount -t ext4 /dev/vda /disk
[ ! -e /dev/vdb ] || /busybox mount -t ext4 /dev/vdb /disk/seed
/busybox mount -t 9p -o trans=virtio,version=9p2000.L,msize=512000 share /disk/share
/busybox cp /disk/share/install.test /disk/usr/local/bin
/busybox cp /disk/share/*.service /disk/etc/systemd/system
exec /busybox switch_root /disk /sbin/init
