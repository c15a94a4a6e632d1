// Package gud is a Generic USB Display, for which Linux's gud driver makes a DRM
// card and a framebuffer. It checks all that the host sends, and does no I/O.
package gud

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"slices"
	"time"

	"raiofb/internal/usbip"
)

// Config is what the host is told. It cannot change while the display is plugged in.
type Config struct {
	Name       string
	Size       image.Point
	Backlight  bool
	Brightness int // of the backlight at first, in percent
}

// FrameSize returns the bytes of a frame: XRGB8888, with no padding between rows.
func (c Config) FrameSize() int { return c.Size.X * c.Size.Y * pixelSize }

// LongestTransfer returns the size of the longest transfer that a correct host sends.
func (c Config) LongestTransfer() int {
	return max(c.FrameSize(), stateSize+maxProperties*propertySize)
}

// NotSet is the brightness until the host has changed it.
const NotSet = -1

// Display is a [usbip.Device].
type Display struct {
	cfg          Config
	descriptors  map[uint16][]byte
	fixedAnswers map[byte][]byte
	refused      func(error)

	status            byte            // of the last request
	checkedBrightness int             // the brightness of the state that was last checked
	announced         image.Rectangle // the rectangle of the next bulk transfer; empty if none is expected
	pacer             pacer
	frame             []byte
	changed           image.Rectangle
	brightness        int
	off               bool
}

// New returns a display that draws in frame. It calls refused for each request that a
// correct host would not have sent.
func New(cfg Config, frame []byte, refused func(error)) *Display {
	return &Display{
		cfg: cfg, descriptors: usbDescriptors(cfg.Name), fixedAnswers: fixedAnswers(cfg), refused: refused,
		checkedBrightness: cfg.Brightness, frame: frame, brightness: NotSet,
	}
}

// TakeChanges returns the rows top <= y < bottom that have changed since its last call.
func (d *Display) TakeChanges() (top, bottom int) {
	changed := d.changed
	d.changed = image.Rectangle{}
	return changed.Min.Y, changed.Max.Y
}

// Off reports whether the host has switched the display off.
func (d *Display) Off() bool { return d.off }

// Brightness returns what the host has set the backlight to, in percent, or NotSet.
func (d *Display) Brightness() int { return d.brightness }

// Control implements [usbip.Device].
func (d *Display) Control(s usbip.Setup, data []byte) (answer []byte, ok bool) {
	switch {
	case s.RequestType&typeMask == typeStandard:
		return d.standardRequest(s)
	case s.RequestType == vendorIn && s.Request == reqGetStatus:
		return []byte{d.status}, true
	case s.Value != 0: // the number of a connector
		d.status = statusInvalidParameter
	case s.RequestType == vendorOut:
		d.status = d.set(s.Request, data)
	case s.RequestType == vendorIn:
		answer, d.status = d.get(s.Request)
	default:
		d.status = statusNotSupported
	}
	return answer, d.status == statusOK
}

func (d *Display) get(request byte) (answer []byte, status byte) {
	answer, known := d.fixedAnswers[request]
	if !known {
		return nil, statusNotSupported
	}
	return answer, statusOK
}

func (d *Display) set(request byte, data []byte) (status byte) {
	switch request {
	case reqSetConnectorForceDetect:
	case reqSetStateCheck:
		return d.checkState(data)
	case reqSetStateCommit:
		if d.brightness != NotSet || d.checkedBrightness != d.cfg.Brightness {
			d.brightness = d.checkedBrightness
		}
	case reqSetControllerEnable, reqSetDisplayEnable:
		if len(data) != 1 {
			return d.refuse(statusProtocolError, "a switch of %d bytes", len(data))
		}
		// Linux switches the controller off only after the display.
		if request == reqSetDisplayEnable {
			d.off = data[0] == 0
		}
	case reqSetBuffer:
		return d.setBuffer(data)
	default:
		return statusNotSupported
	}
	return statusOK
}

func (d *Display) refuse(status byte, format string, args ...any) byte {
	d.refused(fmt.Errorf("gud: the kernel has sent "+format, args...))
	return status
}

// checkState validates a state, which may never be committed. A wrong mode is not passed to
// refused, because a program can ask for any mode.
func (d *Display) checkState(state []byte) (status byte) {
	if len(state) < stateSize || (len(state)-stateSize)%propertySize != 0 {
		return d.refuse(statusProtocolError, "a state of %d bytes", len(state))
	}
	width := binary.LittleEndian.Uint16(state[modeWidthAt:])
	height := binary.LittleEndian.Uint16(state[modeHeightAt:])
	if image.Pt(int(width), int(height)) != d.cfg.Size || state[stateFormatAt] != formatXRGB8888 || state[stateConnectorAt] != 0 {
		return statusInvalidParameter
	}
	brightness := d.checkedBrightness
	for property := range slices.Chunk(state[stateSize:], propertySize) {
		number := binary.LittleEndian.Uint16(property)
		value := binary.LittleEndian.Uint64(property[2:])
		if number != propertyBacklight || !d.cfg.Backlight || value > maxBrightness {
			return d.refuse(statusInvalidParameter, "the value %d for property %d", value, number)
		}
		brightness = int(value)
	}
	d.checkedBrightness = brightness
	return statusOK
}

func (d *Display) setBuffer(request []byte) (status byte) {
	d.announced = image.Rectangle{}
	if len(request) != setBufferSize {
		return d.refuse(statusProtocolError, "a rectangle in %d bytes", len(request))
	}
	// In 64 bits, no sum of two overflows.
	field := func(i int) int64 { return int64(binary.LittleEndian.Uint32(request[4*i:])) }
	x, y := field(0), field(1)
	width, height := field(2), field(3)
	length := field(4)
	switch {
	case width == 0 || height == 0 || x+width > int64(d.cfg.Size.X) || y+height > int64(d.cfg.Size.Y):
		return d.refuse(statusInvalidParameter, "the rectangle %dx%d+%d+%d, which is not in the frame", width, height, x, y)
	case length != width*height*pixelSize || request[compressionAt] != 0:
		return d.refuse(statusInvalidParameter, "a rectangle of %dx%d as %d bytes with compression %d", width, height, length, request[compressionAt])
	}
	d.announced = image.Rect(int(x), int(y), int(x+width), int(y+height))
	return statusOK
}

// BulkOut implements [usbip.Device]. It takes the pixels of the rectangle that was announced.
func (d *Display) BulkOut(endpoint uint32, pixels []byte, now time.Time) (answerAt time.Time, ok bool) {
	area := d.announced
	d.announced = image.Rectangle{}
	if endpoint != bulkEndpoint || area.Empty() || len(pixels) != area.Dx()*area.Dy()*pixelSize {
		d.status = d.refuse(statusProtocolError, "%d bytes to endpoint %d for a rectangle of %dx%d", len(pixels), endpoint, area.Dx(), area.Dy())
		return time.Time{}, false
	}
	d.draw(area, pixels)
	return d.pacer.add(area, now), true
}

// draw copies pixels into the frame. It marks only the rows that differ as changed, since
// most programs send whole frames.
func (d *Display) draw(area image.Rectangle, pixels []byte) {
	length := area.Dx() * pixelSize
	for y := area.Min.Y; y < area.Max.Y; y++ {
		row := pixels[(y-area.Min.Y)*length:][:length]
		dst := d.frame[(y*d.cfg.Size.X+area.Min.X)*pixelSize:][:length]
		if !bytes.Equal(dst, row) {
			copy(dst, row)
			d.changed = d.changed.Union(image.Rect(0, y, 1, y+1))
		}
	}
}
