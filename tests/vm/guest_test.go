//go:build vm

package vm

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// waitTimeout bounds every wait in a guest. Its clock runs on while it waits for
// a busy host to read a file.
const waitTimeout = 30 * time.Second

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// closeAtEnd closes c when the test ends, unless the test has done so.
func closeAtEnd(t *testing.T, c io.Closer) {
	t.Cleanup(func() {
		if err := c.Close(); err != nil && !errors.Is(err, os.ErrClosed) {
			t.Error(err)
		}
	})
}

func open(t *testing.T, path string, flags int) *os.File {
	t.Helper()
	f, err := os.OpenFile(path, flags|unix.O_NOCTTY, 0)
	must(t, err)
	closeAtEnd(t, f)
	return f
}

// eventually waits until check returns nil, and fails with its last error.
func eventually(t *testing.T, check func() error) {
	t.Helper()
	// Checks cost the guest time of its own, so a long wait makes fewer.
	for start := time.Now(); ; time.Sleep(15*time.Millisecond + time.Since(start)/10) {
		late := time.Since(start) > waitTimeout
		if err := check(); err == nil {
			return
		} else if late {
			t.Fatalf("after %v: %v", waitTimeout, err)
		}
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

// loadModule loads a framebuffer module until the test ends. The console takes
// its first framebuffer, but draws nothing there until openConsole.
func loadModule(t *testing.T, name, options string) {
	t.Helper()
	setConsoleMode(t, kdGraphics)
	files, err := filepath.Glob("/modules/" + name + "/*.ko")
	must(t, err)
	for _, file := range files[:len(files)-1] { // what it depends on stays loaded
		if err := unix.FinitModule(int(open(t, file, os.O_RDONLY).Fd()), "", 0); !errors.Is(err, unix.EEXIST) {
			must(t, err)
		}
	}
	must(t, unix.FinitModule(int(open(t, files[len(files)-1], os.O_RDONLY).Fd()), options, 0))
	t.Cleanup(func() {
		setConsoleMode(t, kdText)
		unbindConsole(t)
		must(t, unix.DeleteModule(name, unix.O_NONBLOCK))
	})
}
