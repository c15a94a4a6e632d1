//go:build vm

package vm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"raiofb/fbdev"
)

// These checks use the kernel module through package fbdev, with no daemon.

// A row of this size is one page of memory, so damage is known to the row.
const (
	rowWidth, rowCount = 1024, 16
	rowSize            = 4 * rowWidth
	pageSize           = rowSize * rowCount
)

func openModule(t *testing.T, name string) *fbdev.Module {
	t.Helper()
	m, err := fbdev.OpenModule(name, rowWidth, rowCount, fbdev.XRGB8888())
	must(t, err)
	closeAtEnd(t, m)
	return m
}

func wantFrame(t *testing.T, m *fbdev.Module, top, bottom int, blank bool) fbdev.Frame {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), waitTimeout)
	defer cancel()
	f, err := m.Next(ctx)
	must(t, err)
	if f.Top != top || f.Bottom != bottom || f.Blank != blank {
		t.Fatalf("rows %d to %d, blank %v; want %d to %d, %v", f.Top, f.Bottom, f.Blank, top, bottom, blank)
	}
	return f
}

func wantNoFrame(t *testing.T, m *fbdev.Module) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if f, err := m.Next(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("rows %d to %d and error %v, want no frame", f.Top, f.Bottom, err)
	}
}

func wantError(t *testing.T, err, kind error, parts ...string) {
	t.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) {
		t.Fatalf("error %v, want %v %q", err, kind, parts)
	}
	wantText(t, err.Error(), parts...)
}

func testModuleEvents(t *testing.T) {
	loadModule(t, "raiofb", "")
	m := openModule(t, "events")
	if f := wantFrame(t, m, 0, rowCount, false); !bytes.Equal(f.Pix, bytes.Repeat([]byte{0xff}, pageSize)) {
		t.Error("a new framebuffer is not white")
	}
	a := openApp(t, m.Path(), 2*pageSize)
	wantNoFrame(t, m)

	for value := range byte(3) {
		a.memory[5*rowSize] = value
		if f := wantFrame(t, m, 5, 6, false); f.Pix[5*rowSize] != value {
			t.Errorf("stored %d, read %d", value, f.Pix[5*rowSize])
		}
	}
	a.write(t, 9*rowSize, []byte{1})
	a.write(t, 3*rowSize-1, []byte{1, 2})
	wantFrame(t, m, 2, 10, false)

	a.memory[pageSize] = 42
	a.write(t, pageSize+1, []byte{43})
	must(t, a.Sync())
	wantNoFrame(t, m)
	a.pan(t, 0, rowCount)
	if f := wantFrame(t, m, 0, rowCount, false); f.Pix[0] != 42 || f.Pix[1] != 43 {
		t.Errorf("the second page starts with %v", f.Pix[:2])
	}
	a.pan(t, 0, 4)
	wantFrame(t, m, 0, rowCount, false)
	a.write(t, 0, make([]byte, 6*rowSize))
	wantFrame(t, m, 0, 2, false)

	a.blank(t, fbBlankPowerdown)
	wantFrame(t, m, 0, 0, true)
	a.blank(t, fbBlankUnblank)
	wantFrame(t, m, 0, 0, false)

	ctx, cancel := context.WithTimeout(t.Context(), waitTimeout)
	defer cancel()
	if n := testing.AllocsPerRun(20, func() {
		a.memory[8*rowSize]++
		_, err := m.Next(ctx)
		must(t, err)
	}); n != 0 {
		t.Errorf("%v allocations a frame", n)
	}
}

func testModuleModes(t *testing.T) {
	loadModule(t, "raiofb", "")
	m := openModule(t, "modes")
	a := openApp(t, m.Path(), 2*pageSize)
	want := a.mode(t)
	if want.xres != rowWidth || want.yres != rowCount || want.yresVirtual != 2*rowCount || want.bitsPerPixel != 32 {
		t.Errorf("mode %+v", want)
	}

	want.pixclock = 39721
	asked := want
	asked.xres, asked.yres = 640, 480
	asked.xresVirtual, asked.yresVirtual = 640, 1440
	asked.bitsPerPixel = 8
	must(t, ioctl(a.File, fbioPutVScreenInfo, &asked))
	if asked != want {
		t.Errorf("another mode becomes %+v, want %+v", asked, want)
	}
	for _, y := range []uint32{rowCount + 1, math.MaxUint32} {
		asked.yoffset = y
		wantError(t, ioctl(a.File, fbioPanDisplay, &asked), unix.EINVAL)
	}

	_, err := a.WriteAt([]byte{1, 2}, 2*pageSize-1)
	wantError(t, err, unix.ENOSPC)
	all, err := os.ReadFile(m.Path())
	must(t, err)
	if len(all) != 2*pageSize || all[len(all)-1] != 1 {
		t.Errorf("read %d bytes, or lost the last one written", len(all))
	}

	for link, want := range map[string]string{"device": "raiofb-modes", "device/subsystem": "platform"} {
		if got, err := os.Readlink("/sys/class/graphics/fb0/" + link); err != nil || filepath.Base(got) != want {
			t.Errorf("%s leads to %q (%v), want %s", link, got, err, want)
		}
	}
}

func testModuleOwnership(t *testing.T) {
	loadModule(t, "raiofb", "")
	first, second := openModule(t, "first"), openModule(t, "second")
	if first.Path() != "/dev/fb0" || second.Path() != "/dev/fb1" {
		t.Fatalf("the paths are %s and %s", first.Path(), second.Path())
	}
	_, err := fbdev.OpenModule("second", rowWidth, rowCount, fbdev.XRGB8888())
	wantError(t, err, unix.EBUSY, fmt.Sprint("process ", os.Getpid()), "/dev/fb1")
	wantError(t, fbdev.DestroyModule("second"), unix.EBUSY)

	a := openApp(t, second.Path(), pageSize)
	must(t, first.Close())
	must(t, second.Close())
	_, err = fbdev.OpenModule("second", 64, 32, fbdev.RGB565())
	wantError(t, err, unix.EBUSY, "1024x16 XRGB8888", "fuser /dev/fb1")
	wantError(t, fbdev.DestroyModule("second"), unix.EBUSY)

	// The mapping alone holds the framebuffer and the module.
	unbindConsole(t)
	must(t, a.Close())
	wantError(t, unix.DeleteModule("raiofb", unix.O_NONBLOCK), unix.EWOULDBLOCK)
	a.memory[0] = 42
	second = openModule(t, "second")
	if f := wantFrame(t, second, 0, rowCount, false); f.Pix[0] != 42 {
		t.Error("the picture did not outlive its owner")
	}
	must(t, second.Close())
	a.close()

	second, err = fbdev.OpenModule("second", 63, 31, fbdev.RGB565())
	must(t, err)
	closeAtEnd(t, second)
	if f := wantFrame(t, second, 0, 31, false); len(f.Pix) != 63*31*2 {
		t.Errorf("the replacement has %d bytes", len(f.Pix))
	}
	must(t, fbdev.DestroyModule("first"))
	wantError(t, fbdev.DestroyModule("first"), os.ErrNotExist)
}

// testModuleReader destroys a framebuffer that a program has only looked at, as
// one that takes screenshots does. The kernel logs a page that is freed unclean.
func testModuleReader(t *testing.T) {
	loadModule(t, "raiofb", "")
	m := openModule(t, "reader")
	a := openApp(t, m.Path(), 2*pageSize)
	if !bytes.Equal(a.memory, bytes.Repeat([]byte{0xff}, 2*pageSize)) {
		t.Error("the mapping is not white")
	}
	a.close()
	must(t, m.Close())
	must(t, fbdev.DestroyModule("reader"))
}

func testModuleLimits(t *testing.T) {
	loadModule(t, "raiofb", "")
	control := open(t, "/dev/raiofb", os.O_RDWR)
	for what, damage := range map[string]func(*raiofbRequest){
		"no width":         func(r *raiofbRequest) { r.width = 0 },
		"too tall":         func(r *raiofbRequest) { r.height = 2049 },
		"overflowing size": func(r *raiofbRequest) { r.width, r.height = 1<<30, 1<<31 },
		"unknown format":   func(r *raiofbRequest) { r.format = 3 },
		"no name":          func(r *raiofbRequest) { r.name[0] = 0 },
		"slash in name":    func(r *raiofbRequest) { r.name[1] = '/' },
		"endless name":     func(r *raiofbRequest) { copy(r.name[:], strings.Repeat("a", 64)) },
		"reserved field":   func(r *raiofbRequest) { r.reserved[8] = 1 },
	} {
		req := raiofbRequest{name: [64]byte{'a'}, width: 8, height: 8, format: 1}
		damage(&req)
		if err := ioctl(control, raiofbAttach, &req); !errors.Is(err, unix.EINVAL) {
			t.Errorf("%s: error %v, want EINVAL", what, err)
		}
	}
	_, err := unix.Mmap(int(control.Fd()), 0, 1, unix.PROT_READ, unix.MAP_SHARED)
	wantError(t, err, unix.EINVAL)

	for i, side := range []int{64, 1, 2, 3, 7, 9, 333, 2048} {
		m, err := fbdev.OpenModule(fmt.Sprint(strings.Repeat("n", 62), i), side, side, fbdev.RGB565())
		must(t, err)
		closeAtEnd(t, m)
	}
	_, err = fbdev.OpenModule("ninth", 8, 8, fbdev.RGB565())
	wantError(t, err, nil, "limit of 8")
}

// testModuleChurn creates and destroys a framebuffer that the console is
// writing to and a program keeps opening.
func testModuleChurn(t *testing.T) {
	loadModule(t, "raiofb", "")
	tty := open(t, consolePath, os.O_RDWR)
	setConsoleMode(t, kdText)
	ctx, cancel := context.WithCancel(t.Context())
	var background sync.WaitGroup
	defer background.Wait()
	defer cancel()
	background.Go(func() {
		for ; ctx.Err() == nil; time.Sleep(2 * time.Millisecond) {
			// Either may fail, since the framebuffer comes and goes.
			_, _ = tty.WriteString("churn\r\n")
			if f, err := os.Open(fbPath); err == nil {
				_ = f.Close()
			}
		}
	})
	for round := range 30 {
		m, err := fbdev.OpenModule("churn", 64+round, 32+round, fbdev.XRGB8888())
		must(t, err)
		closeAtEnd(t, m)
		a := openApp(t, m.Path(), 8192)
		clear(a.memory)
		must(t, m.Close())
		a.close()
		eventually(t, func() error { return fbdev.DestroyModule("churn") })
	}
	if framebuffersInMemory(t) != 0 {
		t.Error("the memory of a destroyed framebuffer is still allocated")
	}
}
