// Package raspi boots the arm64 raiofb binary on QEMU's Raspberry Pi 3, and
// replays its writes to the GPIO registers into emulated panels.
//
//	tests/raspi/setup.sh
//	go test -tags vm -count=1 -v ./tests/raspi
//
// That checks the choice of path, the kernel's real pin controller, and the
// registers' places and bits. It cannot check pulse widths, since QEMU's bus
// takes no set time; the register models in package gpio do that.
//
// Debian's kernel has no /dev/gpiomem. In the guest that is a link to a
// simple-framebuffer over the GPIO block, which maps the same page at offset 0.
//
// The benchmark also boots the ARMv6 binary and the kernel module on QEMU's Pi Zero,
// and measures what the idle service uses, kernel time included.
//
//	tests/raspi/setup-zero.sh
//	go test -tags vm,bench -count=1 -v -run Zero ./tests/raspi
//
// The guest's console and the pictures of the glass are left in build/raspi/.
package raspi
