//go:build vm

package vm

import (
	"errors"
	"fmt"
	"image"
	"image/draw"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

const (
	consolePath = "/dev/tty1"
	cellSize    = 8 // the guest boots with the 8x8 font
	// Of the eight backgrounds, only this one has a luma above half.
	lightGrey  = 7
	glyphPitch = 32 // bytes a glyph in what the kernel returns
)

// console is the virtual terminal. Its font, read from the kernel, tells what
// text should look like with no help from the code under test.
type console struct {
	tty  *os.File
	font []byte
}

// setConsoleMode opens the terminal anew, since the end of a session hangs up
// every earlier descriptor.
func setConsoleMode(t *testing.T, mode int) {
	t.Helper()
	must(t, unix.IoctlSetInt(int(open(t, consolePath, os.O_RDWR).Fd()), kdSetMode, mode))
}

func unbindConsole(t *testing.T) {
	t.Helper()
	names, err := filepath.Glob("/sys/class/vtconsole/*/name")
	must(t, err)
	for _, path := range names {
		if name, err := os.ReadFile(path); err == nil && strings.Contains(string(name), "frame buffer") {
			// The entry of a console that has lost its last framebuffer goes a moment later.
			err := os.WriteFile(filepath.Join(filepath.Dir(path), "bind"), []byte("0"), 0)
			if !errors.Is(err, unix.ENODEV) && !errors.Is(err, os.ErrNotExist) {
				must(t, err)
			}
		}
	}
}

// openConsole shows an empty console on the first framebuffer.
func openConsole(t *testing.T) console {
	t.Helper()
	c := console{open(t, consolePath, os.O_RDWR), make([]byte, 512*glyphPitch*4)}
	setConsoleMode(t, kdText)
	// Keys that an earlier check pressed are still waiting to be read.
	must(t, unix.IoctlSetInt(int(c.tty.Fd()), unix.TCFLSH, unix.TCIFLUSH))
	c.print(t, "\033c")
	op := fontOp{op: kdFontOpGet, width: 32, height: 32, count: 512, data: &c.font[0]}
	must(t, ioctl(c.tty, kdFontOp, &op))
	if op.width != cellSize || op.height != cellSize {
		t.Fatalf("the console's font is %dx%d", op.width, op.height)
	}
	if compare(c.render("A"), c.render()) == nil {
		t.Fatal("the console's font is blank, so any text would match an empty glass")
	}
	return c
}

func (c console) print(t *testing.T, text string) {
	t.Helper()
	_, err := c.tty.WriteString(text)
	must(t, err)
}

// start runs cmd with the console as its terminal.
func (c console) start(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	tty := open(t, consolePath, os.O_RDWR)
	cmd.Stdin = tty
	cmd.Stdout = tty
	cmd.Stderr = tty
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	return start(t, cmd)
}

// drawCell draws a character on paper, and in the opposite shade.
func (c console) drawCell(img *image.Gray, column, row int, char, paper byte) {
	for y, bits := range c.font[int(char)*glyphPitch:][:cellSize] {
		for x := range cellSize {
			img.Pix[img.PixOffset(column*cellSize+x, row*cellSize+y)] = paper ^ 0xff*(bits>>(7-x)&1)
		}
	}
}

// render returns the glass with white lines of text on black.
func (c console) render(lines ...string) *image.Gray {
	img := image.NewGray(image.Rect(0, 0, glassWidth, glassHeight))
	for row, line := range lines {
		for column := range len(line) {
			c.drawCell(img, column, row, line[column], 0)
		}
	}
	return img
}

// checkScreen returns an error unless the console holds text, and the glass shows all
// that the console holds but for the cell of the cursor.
func (c console) checkScreen(t *testing.T, glass *image.Gray, text string) error {
	screen, err := os.ReadFile("/dev/vcsa1")
	must(t, err)
	columns := int(screen[1])
	cursor := image.Pt(int(screen[2]), int(screen[3]))
	cells := screen[4:]
	want := c.render()
	var chars []byte
	for i := range len(cells) / 2 {
		char := cells[2*i]
		foreground := cells[2*i+1] & 15
		background := cells[2*i+1] >> 4
		chars = append(chars, char)
		paper := byte(0)
		if background == lightGrey {
			paper = 0xff
		}
		if foreground == background {
			char = ' '
		}
		c.drawCell(want, i%columns, i/columns, char, paper)
	}
	if !strings.Contains(string(chars), text) {
		return fmt.Errorf("%q is not on the console, which has %q", text, strings.Fields(string(chars)))
	}
	cell := image.Rect(0, 0, cellSize, cellSize).Add(cursor.Mul(cellSize))
	draw.Draw(want, cell, glass, cell.Min, draw.Src)
	return compare(glass, want)
}

// The colour chart has a row for each background and a column for each foreground.
const chartRows, chartColumns = 8, 16

func chartLetter(background, foreground int) byte { return byte('A' + (background+foreground)%26) }

// printChart also erases the rest of each row in its background.
func (c console) printChart(t *testing.T) {
	t.Helper()
	var text strings.Builder
	text.WriteString("\033c")
	for background := range chartRows {
		for foreground := range chartColumns {
			fmt.Fprintf(&text, "\033[0;%d;3%d;4%dm%c", foreground/8, foreground%8, background, chartLetter(background, foreground))
		}
		text.WriteString("\033[K\033[0m\r\n")
	}
	c.print(t, text.String())
}
