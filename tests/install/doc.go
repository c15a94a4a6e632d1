// Package install tests the Debian packages as a new user meets them. Its build
// tag is "install". "make test-install" runs the quick tests, and
// "make test-long" those that need the flag -long.
//
// TestInstall and TestDebian13 boot a minimal Debian in QEMU, several times
// over. The same tests run inside it as a service, where they are the panel on
// the GPIO lines and make the checks that guest_test.go lists for each boot.
// The guests' logs and pictures of the glass are left in build/install*.
// To run QEMU under another command, such as a lock, put that in RAIOFB_QEMU_WRAPPER.
//
// TestFromNothing runs "sudo make install" in throwaway chroots, which have a
// network and no Go.
package install
