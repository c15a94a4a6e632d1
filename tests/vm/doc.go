// Package vm tests the shipped raiofb binary on Debian's kernels in QEMU.
//
//	tests/vm/setup.sh
//	go test -tags vm -count=1 -v -timeout 20m -run TestLinux ./tests/vm
//	go test -tags vm -count=1 -v -timeout 20m -run TestFaults ./tests/vm
//	go test -tags vm -count=1 -v -run 'Linux/6.12/keys' ./tests/vm
//	tests/vm/setup.sh newest
//	go test -tags vm -count=1 -v -timeout 20m -run TestNewest ./tests/vm
//	tests/vm/setup.sh drm 6.12
//	go test -tags vm -count=1 -v -timeout 20m -run 'TestDRM$/6.12' ./tests/vm
//
// The test binary runs twice over. On the host it builds the daemon and the
// kernel modules, and boots one guest for each kernel. In the guest, where the
// host's /usr is mounted read-only, it runs the checks listed in vm_test.go.
// There package relay provides /dev/gpiochip0 and /dev/i2c-1, which lead to an
// emulated panel inside the test. The host loads no module. The guests of
// TestDRM run systemd, and install the package over that /usr.
//
// Times in a guest's output are its own: a nanosecond for each instruction, and
// real time while it is idle. Each guest leaves its kernel log and pictures of
// the glass in build/vm/. To run QEMU under another command, such as a lock, put
// that in RAIOFB_QEMU_WRAPPER.
//
// A new check is a function in a list in vm_test.go; testFileSource is a short
// one to copy. A new chip or bus is a wiring in wiring_test.go, added to
// testChips. A new program is a section of docs/apps.md, a check in
// programs_test.go and a package in setup.sh.
package vm
