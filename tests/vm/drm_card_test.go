//go:build vm

package vm

import (
	"os"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// From drm/drm.h and drm/drm_mode.h.
const (
	drmGetResources = 0xc04064a0
	drmSetCrtc      = 0xc06864a2
	drmGetConnector = 0xc05064a7
	drmAddFB        = 0xc01c64ae
	drmPageFlip     = 0xc01864b0
	drmCreateDumb   = 0xc02064b2
	drmMapDumb      = 0xc01064b3
	drmFlipEvent    = 1
)

// These mirror struct drm_mode_NAME on a 64-bit kernel.
type (
	modeInfo [68]byte
	cardRes  struct {
		_                            uint64
		crtc, connector              *uint32
		_                            uint64
		_, crtcCount, connectorCount uint32
		_                            [5]uint32
	}
	getConnector struct {
		_         uint64
		mode      *modeInfo
		_         [2]uint64
		modeCount uint32
		_         [3]uint32
		id        uint32
		_         [7]uint32
	}
	crtc struct {
		connector              *uint32
		connectorCount, id, fb uint32
		_                      [3]uint32
		modeValid              uint32
		mode                   modeInfo
	}
	createDumb struct {
		height, width, bpp, _, handle, pitch uint32
		size                                 uint64
	}
	mapDumb struct {
		handle, _ uint32
		offset    int64
	}
	fbCmd        struct{ id, width, height, pitch, bpp, depth, handle uint32 }
	crtcPageFlip struct {
		crtc, fb, flags, _ uint32
		_                  uint64
	}
)

// card is a program that flips between two pictures on a DRM card.
type card struct {
	*os.File
	crtc  uint32
	pages [2]uint32
}

// openCard shows the first of the pictures until the test ends.
func openCard(t *testing.T, pictures [2][]byte) card {
	c := card{File: open(t, cardLink, os.O_RDWR)}
	var connector uint32
	var mode modeInfo
	must(t, ioctl(c.File, drmGetResources, &cardRes{crtc: &c.crtc, connector: &connector, crtcCount: 1, connectorCount: 1}))
	must(t, ioctl(c.File, drmGetConnector, &getConnector{mode: &mode, modeCount: 1, id: connector}))
	for i, picture := range pictures {
		buffer := createDumb{width: glassWidth, height: glassHeight, bpp: 32}
		must(t, ioctl(c.File, drmCreateDumb, &buffer))
		place := mapDumb{handle: buffer.handle}
		must(t, ioctl(c.File, drmMapDumb, &place))
		memory, err := unix.Mmap(int(c.Fd()), place.offset, int(buffer.size), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
		must(t, err)
		copy(memory, picture)
		must(t, unix.Munmap(memory))
		fb := fbCmd{width: glassWidth, height: glassHeight, pitch: buffer.pitch, bpp: 32, depth: 24, handle: buffer.handle}
		must(t, ioctl(c.File, drmAddFB, &fb))
		c.pages[i] = fb.id
	}
	must(t, ioctl(c.File, drmSetCrtc, &crtc{connector: &connector, connectorCount: 1, id: c.crtc, fb: c.pages[0], modeValid: 1, mode: mode}))
	return c
}

// flip starts to show a page.
func (c card) flip(t *testing.T, page int) {
	must(t, ioctl(c.File, drmPageFlip, &crtcPageFlip{crtc: c.crtc, fb: c.pages[page], flags: drmFlipEvent}))
}

func (c card) awaitFlip(t *testing.T) {
	must(t, c.SetReadDeadline(time.Now().Add(waitTimeout)))
	_, err := c.Read(make([]byte, 1024))
	must(t, err)
}

func (m installed) checkPacing(t *testing.T) {
	const flips, rate = 15, 30
	first, second := pattern(glassWidth, glassHeight, 5), pattern(glassWidth, glassHeight, 6)
	c := openCard(t, [2][]byte{pixels(first, 32), pixels(second, 32)})
	m.wantGlass(t, "", first)
	began := time.Now()
	for i := range flips {
		c.flip(t, (i+1)%2)
		c.awaitFlip(t)
	}
	// The first does not wait.
	if took := time.Since(began); took < (flips-1)*time.Second/rate {
		t.Errorf("%d flips take only %v", flips, took)
	}
	m.wantGlass(t, "", second)

	// The framebuffer's picture comes back when the program has gone.
	must(t, c.Close())
	m.wantGlass(t, "", pattern(glassWidth, glassHeight, 1))
}
