#!/bin/sh
# The first process of the Pi Zero. What it says reaches the host through the kernel's log.
/bin/busybox --install -s /bin
mkdir -p /proc /sys /dev /run /tmp
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
ln -s fb0 /dev/gpiomem

{
	for config in /*.toml; do
		insmod /raiofb.ko
		/meter -config "$config" -period "$(cat /period)"
		rmmod raiofb
	done
	echo finished
} 2>&1 | while read -r line; do echo "<2>guest: $line" >/dev/kmsg; done
sleep 3600
