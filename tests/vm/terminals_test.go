//go:build vm

package vm

import (
	"encoding/binary"
	"fmt"
	"image"
	"os"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// terminal is any of the virtual terminals, open until the test ends.
type terminal struct {
	*os.File
	number int
}

func openTerminal(t *testing.T, number int) terminal {
	t.Helper()
	return terminal{open(t, fmt.Sprint("/dev/tty", number), os.O_RDWR), number}
}

func front(t *testing.T) int { return procNumber(t, "/sys/class/tty/tty0/active", "tty") }

func waitFront(t *testing.T, want int) {
	t.Helper()
	eventually(t, func() error {
		if got := front(t); got != want {
			return fmt.Errorf("tty%d is in front, want tty%d", got, want)
		}
		return nil
	})
}

func switchTo(t *testing.T, number int) { run(t, "chvt", strconv.Itoa(number)) }

func (tty terminal) print(t *testing.T, text string) { console{tty: tty.File}.print(t, text) }

func (tty terminal) setMode(t *testing.T, mode int) {
	must(t, unix.IoctlSetInt(int(tty.Fd()), kdSetMode, mode))
}

func (tty terminal) setLocks(t *testing.T, flags int) {
	must(t, unix.IoctlSetInt(int(tty.Fd()), kdSetLocks, flags))
}

func (tty terminal) cells(t *testing.T) []byte {
	cells, err := os.ReadFile(fmt.Sprint("/dev/vcsa", tty.number))
	must(t, err)
	return cells
}

func (tty terminal) rows(t *testing.T) int    { return int(tty.cells(t)[0]) }
func (tty terminal) columns(t *testing.T) int { return int(tty.cells(t)[1]) }

// cellsFor prints text, and returns the cells that it becomes.
func (tty terminal) cellsFor(t *testing.T, text string) string {
	tty.print(t, "\033c"+text)
	return string(tty.cells(t)[4:][:2*len([]rune(text))])
}

func (tty terminal) waitColumns(t *testing.T, want int) {
	t.Helper()
	eventually(t, func() error {
		if got := tty.columns(t); got != want {
			return fmt.Errorf("tty%d has %d columns, want %d", tty.number, got, want)
		}
		return nil
	})
}

// screen returns the name of the framebuffer that it is drawn on.
func (tty terminal) screen(t *testing.T) string {
	fb, err := os.Open(fbPath)
	must(t, err)
	mapping := [2]int32{int32(tty.number)}
	must(t, ioctl(fb, fbioGetCon2FBMap, &mapping))
	must(t, fb.Close())
	name, _ := os.ReadFile(fmt.Sprintf("/sys/class/graphics/fb%d/name", mapping[1])) // it may be on none
	return strings.TrimSpace(string(name))
}

// madeUpRow returns a row of a glyph in a 6x10 font in which all differ, and a space is empty.
func madeUpRow(glyph, y int) byte {
	if glyph == ' ' {
		return 0
	}
	return byte(glyph>>(y%5)+y) << 2
}

// madeUpFont returns that font as PSF 2, with ASCII in its place, and é and a line as its last glyphs.
func madeUpFont(glyphs int) []byte {
	const (
		hasTable   = 1
		headerSize = 32
		width      = 6
		height     = 10
	)
	font := []byte("\x72\xb5\x4a\x86")
	for _, field := range []int{0, headerSize, hasTable, glyphs, height, height, width} {
		font = binary.LittleEndian.AppendUint32(font, uint32(field))
	}
	for i := range glyphs * height {
		font = append(font, madeUpRow(i/height, i%height))
	}
	for glyph := range glyphs {
		char := map[int]string{glyphs - 2: "\u00e9", glyphs - 1: "\u2500"}[glyph]
		if glyph < 128 {
			char = string(rune(glyph))
		}
		font = append(font, char+"\xff"...)
	}
	return font
}

// madeUpLine returns the glass with a line of white text in that font.
func madeUpLine(text string) *image.Gray {
	glass := image.NewGray(image.Rect(0, 0, glassWidth, glassHeight))
	for y := range 10 {
		for x := range 6 * len(text) {
			glass.Pix[glass.PixOffset(x, y)] = 0xff * (madeUpRow(int(text[x/6]), y) >> (7 - x%6) & 1)
		}
	}
	return glass
}
