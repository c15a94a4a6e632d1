package fbdev

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

// fakeScreen is a framebuffer whose memory is a file.
type fakeScreen struct {
	path   string
	memory []byte
	mode   screenMode
	err    error
}

const (
	fakeWidth, fakeHeight = 200, 150
	fakeStride            = 1000
	fakeRows              = 2 * fakeHeight
)

var bgr888 = Format{24, Channel{0, 8}, Channel{8, 8}, Channel{16, 8}}

func newFakeScreen(t *testing.T, f Format) *fakeScreen {
	s := &fakeScreen{path: filepath.Join(t.TempDir(), "fb"), memory: noise(fakeStride*fakeRows, 1)}
	must(t, os.WriteFile(s.path, s.memory, 0o644))
	s.mode.fixed = fbFixScreenInfo{visual: fbVisualTrueColor, lineLength: fakeStride}
	s.mode.variable = fbVarScreenInfo{xres: fakeWidth, yres: fakeHeight, xresVirtual: 250, yresVirtual: fakeRows}
	s.setFormat(f)
	return s
}

func (s *fakeScreen) setFormat(f Format) {
	field := func(c Channel) fbBitfield { return fbBitfield{offset: uint32(c.Offset), length: uint32(c.Length)} }
	v := &s.mode.variable
	v.bitsPerPixel = uint32(f.BitsPerPixel)
	v.red = field(f.Red)
	v.green = field(f.Green)
	v.blue = field(f.Blue)
}

func (s *fakeScreen) getMode(_ int, m *screenMode) error {
	*m = s.mode
	return s.err
}

func (s *fakeScreen) open(t *testing.T) *Device {
	d, err := openDevice(s.path, testInterval, s.getMode)
	must(t, err)
	t.Cleanup(func() { must(t, d.Close()) })
	return d
}

// visible returns the page on show, without padding.
func (s *fakeScreen) visible() (pix []byte) {
	v := &s.mode.variable
	size := v.bitsPerPixel / 8
	for y := range v.yres {
		pix = append(pix, s.memory[(v.yoffset+y)%fakeRows*fakeStride+v.xoffset*size:][:v.xres*size]...)
	}
	return pix
}

func TestDeviceReportsOnlyVisibleChanges(t *testing.T) {
	for _, format := range []Format{RGB565(), bgr888, XRGB8888()} {
		s := newFakeScreen(t, format)
		d := s.open(t)
		if f := wantFrame(t, d, s.visible(), 0, fakeHeight); f.Format != format {
			t.Errorf("format %+v, want %+v", f.Format, format)
		}
		s.memory[fakeStride-1]++
		s.memory[fakeHeight*fakeStride]++
		must(t, os.WriteFile(s.path, s.memory, 0))
		wantNoFrame(t, d)
		s.memory[140*fakeStride]++
		must(t, os.WriteFile(s.path, s.memory, 0))
		wantFrame(t, d, s.visible(), 140, 141)
	}
}

func TestDeviceFollowsPanningAndModes(t *testing.T) {
	s := newFakeScreen(t, XRGB8888())
	d, v := s.open(t), &s.mode.variable
	for _, change := range []func(){
		func() { s.mode.fixed.lineLength = 0 },
		func() { v.xoffset, v.yoffset = 50, fakeHeight },
		func() { v.yoffset, v.vmode = fakeRows-10, fbVmodeYWrap },
		func() { s.mode.fixed.lineLength = fakeStride; s.setFormat(bgr888) },
		func() { v.xres, v.yres = 1, 3 },
	} {
		change()
		wantFrame(t, d, s.visible(), 0, int(v.yres))
	}
	v.xres = fakeWidth
	wantNoAllocation(t, d, func() { v.yoffset ^= 1 })
}

func TestDeviceRecoversAfterAnError(t *testing.T) {
	for want, spoil := range map[string]func(*fakeScreen){
		"8 bits a pixel": func(s *fakeScreen) { s.mode.variable.bitsPerPixel = 8 },
		"palettes":       func(s *fakeScreen) { s.mode.fixed.visual = 4 },
		"out of range":   func(s *fakeScreen) { s.mode.variable.xres = 1 << 31 },
		"cannot hold":    func(s *fakeScreen) { s.mode.fixed.lineLength = 10 },
		"unexpected EOF": func(s *fakeScreen) { s.mode.variable.yoffset = fakeRows },
		"no such device": func(s *fakeScreen) { s.err = unix.ENODEV },
	} {
		s := newFakeScreen(t, RGB565())
		d, good := s.open(t), *s
		wantFrame(t, d, s.visible(), 0, fakeHeight)
		spoil(s)
		_, err := nextWithin(t, d, testTimeout)
		wantError(t, err, want)
		*s = good
		wantFrame(t, d, s.visible(), 0, fakeHeight)
	}
}

func TestDeviceIsOpenedAnewAfterItWentAway(t *testing.T) {
	s := newFakeScreen(t, RGB565())
	d := s.open(t)
	wantFrame(t, d, s.visible(), 0, fakeHeight)

	must(t, os.Remove(s.path))
	s.err = unix.ENODEV
	for _, want := range []string{"no such device", "/proc/fb"} {
		_, err := nextWithin(t, d, testTimeout)
		wantError(t, err, want)
	}
	s.err = nil
	s.memory = noise(len(s.memory), 2)
	must(t, os.WriteFile(s.path, s.memory, 0o644))
	wantFrame(t, d, s.visible(), 0, fakeHeight)
}

func TestClosedDeviceStaysClosed(t *testing.T) {
	s := newFakeScreen(t, RGB565())
	d, err := openDevice(s.path, testInterval, s.getMode)
	must(t, err)
	must(t, d.Close())
	_, err = nextWithin(t, d, testTimeout)
	wantError(t, err, "closed")
	wantError(t, d.Close(), "closed")
}

func TestOpenDeviceRefuses(t *testing.T) {
	s := newFakeScreen(t, Format{BitsPerPixel: 8})
	_, err := openDevice(s.path, testInterval, s.getMode)
	wantError(t, err, "fbset")
	_, err = OpenDevice(s.path, testInterval)
	wantError(t, err, "not a framebuffer")
	_, err = OpenDevice(s.path+"9", testInterval)
	wantError(t, err, "/proc/fb")
}
