// Package drm keeps a panel's DRM screen in a process of its own, and lets the daemon read
// it. A [Server] has the role of the kernel module: it outlives the daemon, and never waits
// for it. A [Source] is the daemon's end.
//
// They exchange packets of little-endian 16-bit words. The server starts with a greeting,
// which carries the frame as a sealed memory file. It then answers each packet from the
// reader with one event, as soon as something has changed. An upgrade leaves the old server
// running, so a message may only grow at its end.
package drm

import (
	"encoding/binary"
	"fmt"
	"image"
	"path/filepath"
)

const (
	protocolVersion = 1
	// maxMessage exceeds the length of a message in any version.
	maxMessage = 64
	pixelSize  = 4
)

// Folder holds a folder for each panel's server. It is the unit's RuntimeDirectory.
const Folder = "/run/raiofb-drm"

// SocketPath returns where the named panel's server listens.
func SocketPath(panel string) string { return filepath.Join(Folder, panel, "socket") }

// Greeting describes a running server.
type Greeting struct {
	Size      image.Point
	Backlight bool
	Readers   int // other than the one that is greeted
}

// event is the present state, and the rows that have changed since the last event.
type event struct {
	top, bottom int
	blank       bool
	brightness  int // or gud.NotSet
}

func (g Greeting) encode(b []byte) []byte {
	return appendWords(b, protocolVersion, g.Size.X, g.Size.Y, bit(g.Backlight), g.Readers)
}

func decodeGreeting(b []byte) (Greeting, error) {
	var w [5]int
	if !readWords(w[:], b) || w[0] != protocolVersion || w[1] < 1 || w[2] < 1 {
		return Greeting{}, fmt.Errorf("it greets with %x, which this version of raiofb does not know", b)
	}
	return Greeting{Size: image.Pt(w[1], w[2]), Backlight: w[3] != 0, Readers: w[4]}, nil
}

func (e event) encode(b []byte) []byte {
	return appendWords(b, e.top, e.bottom, bit(e.blank), e.brightness)
}

func decodeEvent(b []byte, height int) (event, error) {
	var w [4]int
	if !readWords(w[:], b) || w[0] < 0 || w[0] > w[1] || w[1] > height || w[3] > 100 {
		return event{}, fmt.Errorf("it has sent the wrong event %x", b)
	}
	return event{top: w[0], bottom: w[1], blank: w[2] != 0, brightness: w[3]}, nil
}

func bit(on bool) int {
	if on {
		return 1
	}
	return 0
}

func appendWords(b []byte, words ...int) []byte {
	for _, word := range words {
		b = binary.LittleEndian.AppendUint16(b, uint16(word))
	}
	return b
}

// readWords reports whether b is long enough to fill words.
func readWords(words []int, b []byte) bool {
	if len(b) < 2*len(words) {
		return false
	}
	for i := range words {
		words[i] = int(int16(binary.LittleEndian.Uint16(b[2*i:])))
	}
	return true
}
