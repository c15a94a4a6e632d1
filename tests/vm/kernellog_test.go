//go:build vm

package vm

import (
	"errors"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// kernelLog reads what the kernel has logged since the checks began.
type kernelLog struct{ fd int }

// guestLog is the one that is read after each check.
var guestLog kernelLog

// hostNoise is what a guest logs when the host does not run it for a while,
// at a time of its own, or when a check drops its caches.
var hostNoise = regexp.MustCompile(`^(hrtimer: interrupt took|clocksource: |random: crng init done|vm\.test \(\d+\): drop_caches)`)

func openKernelLog(t *testing.T) kernelLog {
	fd, err := unix.Open("/dev/kmsg", unix.O_RDONLY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	must(t, err)
	t.Cleanup(func() { must(t, unix.Close(fd)) })
	_, err = unix.Seek(fd, 0, io.SeekEnd)
	must(t, err)
	return kernelLog{fd}
}

// Priorities of the kernel's messages. Those of programs have a facility, so are above.
const logWarning, logDebug = 4, 7

// wantNoneUpTo fails on each new kernel message of that priority or a graver one,
// unless it has one of the expected texts.
func (l kernelLog) wantNoneUpTo(t *testing.T, maxPriority int, expected ...string) {
	buf := make([]byte, 8192)
	for {
		n, err := unix.Read(l.fd, buf)
		if errors.Is(err, unix.EAGAIN) {
			break
		}
		must(t, err)
		header, text, _ := strings.Cut(string(buf[:n]), ";")
		priority, err := strconv.Atoi(strings.Split(header, ",")[0])
		must(t, err)
		isExpected := slices.ContainsFunc(expected, func(part string) bool { return strings.Contains(text, part) })
		if priority <= maxPriority && !hostNoise.MatchString(text) && !isExpected {
			t.Errorf("kernel: %s", strings.TrimSpace(text))
		}
	}
	// The taint also covers the boot. Unsigned modules from outside the tree set two bits.
	const outOfTree, unsigned = 1 << 12, 1 << 13
	taint, err := os.ReadFile("/proc/sys/kernel/tainted")
	must(t, err)
	if bits, err := strconv.Atoi(strings.TrimSpace(string(taint))); err != nil || bits&^(outOfTree|unsigned) != 0 {
		t.Errorf("the kernel is tainted: %s", taint)
	}
}
