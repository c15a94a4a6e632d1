package uinput

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// recorder stands in for the kernel, and notes each call in the numbers of
// linux/uinput.h and linux/input-event-codes.h.
type recorder struct {
	calls  []string
	failAt int // the call that fails, counted from 1
}

func (r *recorder) open() (node, error) { return r, nil }

func (r *recorder) note(format string, args ...any) error {
	r.calls = append(r.calls, fmt.Sprintf(format, args...))
	if len(r.calls) == r.failAt {
		return unix.EIO
	}
	return nil
}

func (r *recorder) request(op uint, value int) error { return r.note("%#x %#x", op, value) }
func (r *recorder) setUpAxis(s *absSetup) error      { return r.note("axis %d to %d", s.code, s.maximum) }
func (r *recorder) Close() error                     { return r.note("close") }

func (r *recorder) setUp(s *devSetup) error {
	return r.note("bus %#x name %s", s.bus, unix.ByteSliceToString(s.name[:]))
}

func (r *recorder) Write(data []byte) (int, error) {
	const timeSize = 2 * bits.UintSize / 8
	var events []string
	for record := range slices.Chunk(data, timeSize+8) {
		e, order := record[timeSize:], binary.NativeEndian
		events = append(events, fmt.Sprintf("%d:%d=%d", order.Uint16(e), order.Uint16(e[2:]), int32(order.Uint32(e[4:]))))
	}
	return len(data), r.note("%s", strings.Join(events, " "))
}

func (r *recorder) want(t *testing.T, err error, calls ...string) {
	t.Helper()
	if err != nil || !slices.Equal(r.calls, calls) {
		t.Fatalf("error %v and calls\n%q, want\n%q", err, r.calls, calls)
	}
	r.calls = nil
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("error %v, want one with %q", err, part)
	}
}

func TestKeyboard(t *testing.T) {
	r := new(recorder)
	k, err := newKeyboard(r.open, "pad", []Key{28, 0x2ff}, Repeat{time.Second, 40 * time.Millisecond})
	r.want(t, err, "0x40045564 0x1", "0x40045565 0x1c", "0x40045565 0x2ff", "0x40045564 0x14",
		"bus 0x19 name pad", "0x5501 0x0", "20:0=1000 20:1=40 0:0=0")
	r.want(t, k.Key(28, true), "1:28=1 0:0=0")
	r.want(t, k.Key(28, false), "1:28=0 0:0=0")
	wantError(t, k.Key(1, true), "without KEY_ESC")
	r.want(t, k.Close(), "close")

	_, err = newKeyboard(r.open, "still", []Key{1}, Repeat{})
	r.want(t, err, "0x40045564 0x1", "0x40045565 0x1", "bus 0x19 name still", "0x5501 0x0")
}

func TestTouchscreen(t *testing.T) {
	r := new(recorder)
	s, err := newTouchscreen(r.open, "glass", 320, 240)
	r.want(t, err, "0x40045564 0x1", "0x40045565 0x14a", "0x4004556e 0x1", "0x40045564 0x3",
		"0x40045567 0x0", "0x40045567 0x1", "0x40045567 0x2f", "0x40045567 0x35", "0x40045567 0x36", "0x40045567 0x39",
		"axis 0 to 319", "axis 1 to 239", "axis 47 to 0", "axis 53 to 319", "axis 54 to 239", "axis 57 to 65535",
		"bus 0x19 name glass", "0x5501 0x0")
	r.want(t, s.Touch(12, 34), "3:57=1 1:330=1 3:53=12 3:0=12 3:54=34 3:1=34 0:0=0")
	r.want(t, s.Touch(-1, 240), "3:53=0 3:0=0 3:54=239 3:1=239 0:0=0")
	r.want(t, s.Touch(320, -9), "3:53=319 3:0=319 3:54=0 3:1=0 0:0=0")
	r.want(t, s.Lift(), "3:57=-1 1:330=0 0:0=0")
	// A new touch changes both axes, so that the kernel passes both on.
	r.want(t, s.Touch(319, 0), "3:57=2 1:330=1 3:53=318 3:0=318 3:53=319 3:0=319 3:54=1 3:1=1 3:54=0 3:1=0 0:0=0")
	r.want(t, s.Touch(319, 0), "3:53=319 3:0=319 3:54=0 3:1=0 0:0=0")
	r.failAt = 1
	wantError(t, s.Lift(), `report on "glass"`)
}

func TestBadDevicesNeverReachTheKernel(t *testing.T) {
	r := new(recorder)
	for _, c := range []struct {
		name   string
		key    Key
		repeat Repeat
		want   string
	}{
		{"", 1, Repeat{}, "1 to 79 bytes"},
		{strings.Repeat("n", 80), 1, Repeat{}, "1 to 79 bytes"},
		{"a\x00b", 1, Repeat{}, "zero"},
		{"pad", 0, Repeat{}, "1 to 767"},
		{"pad", 0x300, Repeat{}, "1 to 767"},
		{"pad", 1, Repeat{time.Second, 0}, "1 ms"},
		{"pad", 1, Repeat{time.Microsecond, time.Second}, "1 ms"},
		{"pad", 1, Repeat{1000 * time.Hour, time.Second}, "24 days"},
	} {
		_, err := newKeyboard(r.open, c.name, []Key{c.key}, c.repeat)
		wantError(t, err, c.want)
	}
	for _, size := range [][2]int{{1, 240}, {320, -1}, {65536, 240}} {
		_, err := newTouchscreen(r.open, "glass", size[0], size[1])
		wantError(t, err, "2 to 65535")
	}
	r.want(t, nil)
}

func TestEveryFailureClosesTheNode(t *testing.T) {
	for calls, create := range map[int]func(*recorder) error{
		6: func(r *recorder) error {
			_, err := newKeyboard(r.open, "pad", []Key{1}, Repeat{time.Second, time.Second})
			return err
		},
		18: func(r *recorder) error {
			_, err := newTouchscreen(r.open, "glass", 2, 2)
			return err
		},
	} {
		for failAt := 1; failAt <= calls; failAt++ {
			r := &recorder{failAt: failAt}
			if err := create(r); !errors.Is(err, unix.EIO) || !slices.Equal(r.calls[failAt:], []string{"close"}) {
				t.Errorf("call %d fails: error %v, calls %q", failAt, err, r.calls)
			}
		}
	}
}

// interrupted is a kernel in which signals end the first few UI_DEV_CREATEs.
type interrupted struct {
	recorder
	signals int
}

func (r *interrupted) open() (node, error) { return r, nil }

func (r *interrupted) request(op uint, value int) error {
	err := r.recorder.request(op, value)
	if op == 0x5501 && r.signals > 0 {
		r.signals--
		return unix.EINTR
	}
	return err
}

func TestAnInterruptedCreationStartsAgain(t *testing.T) {
	once := []string{"0x40045564 0x1", "0x40045565 0x1", "bus 0x19 name pad", "0x5501 0x0"}
	r := &interrupted{signals: 1}
	_, err := newKeyboard(r.open, "pad", []Key{1}, Repeat{})
	r.want(t, err, slices.Concat(once, []string{"close"}, once)...)

	r.signals = 100
	if _, err = newKeyboard(r.open, "pad", []Key{1}, Repeat{}); !errors.Is(err, unix.EINTR) {
		t.Errorf("endless signals give %v", err)
	}
}

func TestWrongNode(t *testing.T) {
	path := filepath.Join(t.TempDir(), "uinput")
	open := func() (node, error) { return openNode(path) }
	_, err := newTouchscreen(open, "glass", 2, 2)
	wantError(t, err, "modprobe uinput")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err = newTouchscreen(open, "glass", 2, 2); !errors.Is(err, unix.ENOTTY) {
		t.Errorf("a plain file gives %v", err)
	}
}
