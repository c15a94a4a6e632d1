//go:build vm

package vm

import (
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// The values of a key event.
const (
	released = 0
	pressed  = 1
	repeated = 2
)

const keypadName, touchscreenName = "raiofb panel keypad", "raiofb panel touchscreen"

// inputDevice is an open /dev/input/eventN.
type inputDevice struct{ *os.File }

func openInput(t *testing.T, name string) inputDevice {
	t.Helper()
	nodes, err := filepath.Glob("/sys/class/input/event*")
	must(t, err)
	for _, node := range nodes {
		if got, err := os.ReadFile(node + "/device/name"); err == nil && strings.TrimSpace(string(got)) == name {
			return inputDevice{open(t, "/dev/input/"+filepath.Base(node), os.O_RDONLY)}
		}
	}
	t.Fatalf("no input device is named %q", name)
	return inputDevice{}
}

// nextKey returns the next key event that comes in time.
func (d inputDevice) nextKey(t *testing.T, within time.Duration, repeats bool) (e inputEvent, err error) {
	must(t, d.SetReadDeadline(time.Now().Add(within)))
	for err == nil && (e.Type != unix.EV_KEY || e.Value == repeated && !repeats) {
		err = binary.Read(d, binary.NativeEndian, &e)
	}
	return e, err
}

// wantKey fails unless this is the next key event. Repeats count only if one is wanted.
func (d inputDevice) wantKey(t *testing.T, code uint16, value int32) {
	t.Helper()
	if e, err := d.nextKey(t, waitTimeout, value == repeated); err != nil || e.Code != code || e.Value != value {
		t.Fatalf("key %d has value %d (error: %v), want key %d with value %d", e.Code, e.Value, err, code, value)
	}
}

// wantGone waits until the device has been removed.
func (d inputDevice) wantGone(t *testing.T) {
	t.Helper()
	must(t, d.SetReadDeadline(time.Now().Add(waitTimeout)))
	if _, err := io.Copy(io.Discard, d); err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
		t.Fatalf("%s is still there: %v", d.Name(), err)
	}
}

// down asks the kernel whether a key is down.
func (d inputDevice) down(t *testing.T, code uint16) bool {
	t.Helper()
	var keys [96]byte
	// Asking drops the key events that are waiting, so it takes a descriptor of its own.
	f := open(t, d.Name(), os.O_RDONLY)
	must(t, ioctl(f, eviocgKey, &keys))
	must(t, f.Close())
	return keys[code/8]>>(code%8)&1 != 0
}

// wantPen waits until the pen is down within 2 pixels of dot.
func (d inputDevice) wantPen(t *testing.T, dot image.Point) {
	t.Helper()
	eventually(t, func() error {
		var x, y absInfo
		down := d.down(t, btnTouch)
		must(t, ioctl(d.File, eviocgAbsX, &x))
		must(t, ioctl(d.File, eviocgAbsY, &y))
		if at := image.Pt(int(x.value), int(y.value)); !down || !at.In(around(dot, 2)) {
			return fmt.Errorf("the pen is at %v (down: %v), want it down at %v", at, down, dot)
		}
		return nil
	})
}
