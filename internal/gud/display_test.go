package gud

import (
	"bytes"
	"encoding/hex"
	"image"
	"strings"
	"testing"
	"time"

	"raiofb/internal/usbip"
)

var start = time.Unix(1000, 0)

// rig is a display of 8x6 with a backlight at 80%.
type rig struct {
	*Display
	refusals int
}

func newRig() *rig {
	r := new(rig)
	cfg := Config{Name: "lcd", Size: image.Pt(8, 6), Backlight: true, Brightness: 80}
	r.Display = New(cfg, make([]byte, cfg.FrameSize()), func(error) { r.refusals++ })
	return r
}

// out returns the status that the host finds after a request.
func (r *rig) out(t *testing.T, request byte, data []byte) byte {
	t.Helper()
	_, ok := r.Control(usbip.Setup{RequestType: 0x41, Request: request}, data)
	status, _ := r.Control(usbip.Setup{RequestType: 0xc1}, nil)
	if ok != (status[0] == 0) {
		t.Errorf("request %#x gives %v, and then the status %d", request, ok, status[0])
	}
	return status[0]
}

func rectangle(x, y, width, height, length uint32) []byte {
	return pack([]uint32{x, y, width, height, length}, [5]byte{})
}

func state(width, height uint16, format byte, properties ...any) []byte {
	return pack(append([]any{uint32(1), [8]uint16{0: width, 4: height}, uint32(0), format, byte(0)}, properties...)...)
}

func TestWhatTheHostIsTold(t *testing.T) {
	d := New(Config{Name: "a1", Size: image.Pt(320, 240), Backlight: true, Brightness: 80}, nil, nil)
	for _, c := range []struct {
		kind, request byte
		value         uint16
		want          string
	}{
		{0x80, 6, 0x100, "12 01 0002 00 00 00 40 501d 4d61 0001 01 02 03 01"},
		{0x80, 6, 0x200, "09 02 1900 01 01 00 c0 00  09 04 00 00 01 ff 00 00 00  07 05 01 02 0002 00"},
		{0x80, 6, 0x300, "04 03 0904"},
		{0x80, 6, 0x303, "06 03 6100 3100"},
		{0xc1, 0x01, 0, "4d61501d 01 00000000 00 00000000 40010000 40010000 f0000000 f0000000"},
		{0xc1, 0x40, 0, "80"},
		{0xc1, 0x41, 0, ""},
		{0xc1, 0x50, 0, "00 00000000"},
		{0xc1, 0x51, 0, "0c00 5000000000000000"},
		{0xc1, 0x54, 0, "01"},
		{0xc1, 0x55, 0, "00090000 4001 4001 4001 4001 f000 f000 f000 f000 00040000"},
	} {
		got, ok := d.Control(usbip.Setup{RequestType: c.kind, Request: c.request, Value: c.value}, nil)
		if want := strings.ReplaceAll(c.want, " ", ""); !ok || hex.EncodeToString(got) != want {
			t.Errorf("request %#x for %#x: got %x, %v; want %s", c.request, c.value, got, ok, want)
		}
	}
	for _, s := range []usbip.Setup{{RequestType: 0x80, Request: 6, Value: 0x600}, {RequestType: 0xc1, Request: 0x52}, {RequestType: 0xc1, Request: 0x54, Value: 1}, {RequestType: 0x21}} {
		if _, ok := d.Control(s, nil); ok {
			t.Errorf("%+v is answered", s)
		}
	}
	if got, _ := New(Config{}, nil, nil).Control(usbip.Setup{RequestType: 0xc1, Request: 0x51}, nil); len(got) != 0 {
		t.Errorf("a display with no backlight has the properties %x", got)
	}
}

func TestOnlyRowsThatDifferAreChanges(t *testing.T) {
	r := newRig()
	pixels := make([]byte, 2*4*4)
	pixels[8+4] = 1  // 4,2
	pixels[16+3] = 2 // 3,3
	want := make([]byte, 8*6*4)
	want[(2*8+4)*4] = 1
	want[(3*8+3)*4+3] = 2
	for _, rows := range [][2]int{{2, 4}, {0, 0}} {
		r.out(t, 0x60, rectangle(3, 1, 2, 4, 32))
		_, ok := r.BulkOut(1, pixels, start)
		if top, bottom := r.TakeChanges(); !ok || [2]int{top, bottom} != rows || !bytes.Equal(r.frame, want) {
			t.Errorf("%v, with rows %d to %d, want %v; the frame is %v", ok, top, bottom, rows, r.frame)
		}
	}
}

func TestWrongPixelsDrawNothing(t *testing.T) {
	compressed := rectangle(0, 0, 1, 1, 4)
	compressed[20] = 1
	for name, c := range map[string]struct {
		rectangle []byte
		status    byte
		pixels    int
	}{
		"too wide":          {rectangle(1, 0, 8, 1, 32), 4, 32},
		"too low":           {rectangle(0, 6, 1, 1, 4), 4, 4},
		"x wraps around":    {rectangle(1<<32-1, 0, 2, 1, 8), 4, 8},
		"size wraps around": {rectangle(0, 0, 1<<30+1, 1, 4), 4, 4},
		"empty":             {rectangle(0, 0, 0, 1, 0), 4, 0},
		"wrong length":      {rectangle(0, 0, 2, 2, 8), 4, 8},
		"compressed":        {compressed, 4, 4},
		"short request":     {rectangle(0, 0, 1, 1, 4)[:24], 3, 4},
		"long request":      {append(rectangle(0, 0, 1, 1, 4), 0), 3, 4},
		"too few pixels":    {rectangle(0, 0, 2, 2, 16), 0, 12},
		"too many pixels":   {rectangle(0, 0, 2, 2, 16), 0, 20},
	} {
		r := newRig()
		r.out(t, 0x60, rectangle(0, 0, 1, 1, 4)) // its pixels never come
		status := r.out(t, 0x60, c.rectangle)
		_, ok := r.BulkOut(1, bytes.Repeat([]byte{1}, c.pixels), start)
		if status != c.status || ok || bytes.Contains(r.frame, []byte{1}) || r.refusals == 0 {
			t.Errorf("%s: status %d, want %d; pixels taken: %v; %d refusals", name, status, c.status, ok, r.refusals)
		}
	}
}

func TestBrightnessChangesWithACommit(t *testing.T) {
	r := newRig()
	for i, step := range []struct {
		request byte
		data    []byte
		status  byte
		want    int
	}{
		{0x61, state(8, 6, 0x80, uint16(12), uint64(80)), 0, NotSet},
		{0x62, nil, 0, NotSet},
		{0x61, state(8, 6, 0x80, uint16(12), uint64(0)), 0, NotSet},
		{0x62, nil, 0, 0},
		{0x61, state(8, 6, 0x80, uint16(12), uint64(101)), 4, 0},
		{0x61, state(8, 6, 0x80, uint16(50), uint64(1)), 4, 0},
		{0x61, state(6, 8, 0x80, uint16(12), uint64(9)), 4, 0},
		{0x61, state(8, 6, 0x40, uint16(12), uint64(9)), 4, 0},
		{0x61, state(8, 6, 0x80, uint16(12)), 3, 0},
		{0x61, nil, 3, 0},
		{0x62, nil, 0, 0},
		{0x61, state(8, 6, 0x80, uint16(12), uint64(80)), 0, 0},
		{0x62, nil, 0, 80},
	} {
		if status := r.out(t, step.request, step.data); status != step.status || r.Brightness() != step.want {
			t.Errorf("step %d: status %d and brightness %d, want %d and %d", i, status, r.Brightness(), step.status, step.want)
		}
	}
}

func TestTheDisplayIsOnUntilItIsSwitchedOff(t *testing.T) {
	r := newRig()
	for i, step := range []struct {
		request byte
		data    []byte
		off     bool
	}{{0x63, []byte{1}, false}, {0x64, nil, false}, {0x64, []byte{0}, true}, {0x63, []byte{1}, true}, {0x64, []byte{1}, false}} {
		r.out(t, step.request, step.data)
		if r.Off() != step.off {
			t.Errorf("step %d: off is %v", i, r.Off())
		}
	}
}

func TestPacing(t *testing.T) {
	const drawing = time.Millisecond
	var cells []image.Rectangle
	for x := range 20 {
		cells = append(cells, image.Rect(x, 0, x+1, 1))
	}
	for name, frame := range map[string][]image.Rectangle{"whole": {image.Rect(0, 0, 320, 240)}, "one dot": cells[:1], "many rectangles": cells} {
		var p pacer
		now := start
		for range 1 + 3*FrameRate {
			now = now.Add(drawing)
			for _, area := range frame {
				now = p.add(area, now)
			}
		}
		// The first frame does not wait.
		if took := now.Sub(start).Round(time.Millisecond); took != 3*time.Second+drawing {
			t.Errorf("%s: the frames of three seconds take %v", name, took)
		}
	}

	var p pacer
	now := start
	for x := range 10*maxRectangles + 1 {
		now = p.add(image.Rect(x, 0, x+1, 1), now)
	}
	if took := now.Sub(start); took != 10*frameTime {
		t.Errorf("rectangles that never overlap take %v", took)
	}
}
