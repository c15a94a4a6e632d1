//go:build install

package install

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"raiofb/internal/picture"
)

// A glass is black where a dot is on.
type glassFunc func() (*image.Gray, error)

func isOn(glass *image.Gray, x, y int) bool { return glass.GrayAt(x, y).Y < 128 }

func dotsOn(glass *image.Gray) (n int) {
	for _, shade := range glass.Pix {
		if shade < 128 {
			n++
		}
	}
	return n
}

func loadGlass(path string) (*image.Gray, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	decoded, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	glass := image.NewGray(decoded.Bounds())
	draw.Draw(glass, glass.Rect, decoded, glass.Rect.Min, draw.Src)
	return glass, nil
}

// waitGlass waits until check accepts the glass, and leaves its picture for the host.
func waitGlass(t *testing.T, get glassFunc, check func(*image.Gray) error) {
	t.Helper()
	var last *image.Gray
	defer func() {
		if last != nil {
			must(t, picture.Save(share+"/"+strings.ReplaceAll(t.Name(), "/", "-")+".png", last))
		}
	}()
	eventually(t, func() (err error) {
		last, err = get()
		if err != nil {
			return err
		}
		return check(last)
	})
}

// shows accepts a glass whose dots are on exactly where on says.
func shows(on func(x, y int) bool) func(*image.Gray) error {
	return func(glass *image.Gray) error {
		for y := range glass.Rect.Dy() {
			for x := range glass.Rect.Dx() {
				if isOn(glass, x, y) != on(x, y) {
					return fmt.Errorf("the dot at %d,%d is wrong", x, y)
				}
			}
		}
		return nil
	}
}

func blank(_, _ int) bool { return false }

func squares(side int) func(x, y int) bool {
	return func(x, y int) bool { return (x/side+y/side)%2 == 0 }
}

// showsLine accepts a glass on which a line starts with ASCII text, in one of the
// packaged fonts, with its dots on or all the others.
func showsLine(t *testing.T, font, text string) func(*image.Gray) error {
	psf := []byte(read(t, "/usr/share/raiofb/fonts/"+font+".psf"))
	field := func(i int) int { return int(binary.LittleEndian.Uint32(psf[4*i:])) }
	// The fields are those of a PSF 2 header.
	glyphs := psf[field(2):]
	size := field(5)
	height, width := field(6), field(7)
	return func(glass *image.Gray) error {
		for top := 0; top+height <= glass.Rect.Dy(); top += height {
			same, dots := 0, height*width*len(text)
			for i := range dots {
				x, y := i/height, i%height
				if ink := glyphs[int(text[x/width])*size+y]<<(x%width)&0x80 != 0; ink == isOn(glass, x, top+y) {
					same++
				}
			}
			if same == dots || same == 0 {
				return nil
			}
		}
		return fmt.Errorf("no line starts with %q in the %s font", text, font)
	}
}

// app is a program that has a 32-bit framebuffer mapped.
type app struct {
	memory []byte
	width  int
}

// startApp maps a framebuffer until the test ends.
func startApp(t *testing.T, device string, width, height int) app {
	t.Helper()
	f, err := os.OpenFile(device, os.O_RDWR, 0)
	must(t, err)
	memory, err := unix.Mmap(int(f.Fd()), 0, 4*width*height, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	must(t, errors.Join(err, f.Close()))
	t.Cleanup(func() { must(t, unix.Munmap(memory)) })
	return app{memory, width}
}

// draw makes the pixels black where dark says, and the others white.
func (a app) draw(dark func(x, y int) bool) {
	for i := range len(a.memory) / 4 {
		pixel := uint32(0xffffff)
		if dark(i%a.width, i/a.width) {
			pixel = 0
		}
		binary.LittleEndian.PutUint32(a.memory[4*i:], pixel)
	}
}

func (a app) bright(x, y int) bool { return a.memory[4*(y*a.width+x)+1] >= 128 }
