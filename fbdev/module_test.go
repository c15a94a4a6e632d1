package fbdev

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// The kernel module itself is tested in tests/vm.

func TestOpenModuleRefuses(t *testing.T) {
	for _, name := range []string{"", "a b", "a/b", "é", strings.Repeat("a", 64)} {
		_, err := OpenModule(name, 8, 8, RGB565())
		wantError(t, err, "a name must be")
		wantError(t, DestroyModule(name), "a name must be")
	}
	_, err := OpenModule("lcd", 2049, 8, RGB565())
	wantError(t, err, "1 to 2048")
	_, err = OpenModule("lcd", 8, 8, bgr888)
	wantError(t, err, "XRGB8888 and RGB565")
}

func TestMissingModuleNamesTheWaysOut(t *testing.T) {
	for _, part := range []string{"modprobe raiofb", `"device"`, `"file"`} {
		wantError(t, explainControl(unix.ENOENT), part)
	}
}

func TestModuleWaitsForEvents(t *testing.T) {
	r, w, err := os.Pipe()
	must(t, err)
	memory, err := unix.Mmap(-1, 0, 16, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	must(t, err)
	copy(memory, noise(16, 1))
	m := &Module{file: r, memory: memory, shape: Frame{Stride: 2, Width: 1, Height: 4}}
	event := moduleEvent{offset: 8, top: 1, bottom: 3, flags: moduleBlank}
	send := func() {
		_, err := w.Write(event.bytes())
		must(t, err)
	}

	wantNoFrame(t, m)
	send()
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := m.Next(ended); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v with an ended context", err)
	}
	if f := wantFrame(t, m, memory[8:], 1, 3); !f.Blank {
		t.Error("the frame is not blank")
	}
	wantNoAllocation(t, m, send)

	must(t, errors.Join(m.Close(), w.Close()))
	if _, err := nextWithin(t, m, testTimeout); !errors.Is(err, os.ErrClosed) {
		t.Errorf("error %v after Close", err)
	}
}
