//go:build vm

package vm

import (
	"fmt"
	"image"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

func testConsole(t *testing.T) {
	for _, f := range []struct {
		wiring wiring
		format string
	}{{ra8835WriteOnly, "rgb565"}, {ra8806Busy, "xrgb8888"}} {
		t.Run(f.wiring.name, func(t *testing.T) {
			loadModule(t, "raiofb", "")
			b := newBoard(t, f.wiring)
			b.serve(t, fmt.Sprintf("[framebuffer]\nformat = %q", f.format))
			c := openConsole(t)
			checkScrolling(t, b, c)
			checkCursor(t, b, c, checkColours(t, b, c))
			checkFbi(t, b, c)
		})
	}
}

func checkScrolling(t *testing.T, b board, c console) {
	var lines []string
	for i := range 45 {
		lines = append(lines, fmt.Sprintf("%2d %s", i, "The quick brown fox jumps over a dog!"[:i%38]))
	}
	c.print(t, strings.Join(lines, "\r\n"))
	b.wantGlass(t, "text", c.render(lines[len(lines)-glassHeight/cellSize:]...))
}

// checkColours returns the picture that it leaves.
func checkColours(t *testing.T, b board, c console) *image.Gray {
	want := c.render()
	for background := range chartRows {
		paper := byte(0)
		if background == lightGrey {
			paper = 0xff
		}
		for column := range glassWidth / cellSize {
			char := byte(' ')
			if column < chartColumns && column != background {
				char = chartLetter(background, column)
			}
			c.drawCell(want, column, background, char, paper)
		}
	}
	c.printChart(t)
	b.wantGlass(t, "colours", want)
	return want
}

// checkCursor has the chart of checkColours on the glass.
func checkCursor(t *testing.T, b board, c console, want *image.Gray) {
	// A steady block cursor on red on blue, then on yellow on light grey.
	must(t, os.WriteFile("/sys/class/graphics/fbcon/cursor_blink", []byte("0"), 0))
	for _, at := range []struct {
		row, column int
		paper       byte
	}{{4, 1, 0}, {lightGrey, 11, 0xff}} {
		c.print(t, fmt.Sprintf("\033[%d;%dH\033[?6c\033[?25h", at.row+1, at.column+1))
		c.drawCell(want, at.column, at.row, chartLetter(at.row, at.column), ^at.paper)
		b.wantGlass(t, "cursor", want)
		c.drawCell(want, at.column, at.row, chartLetter(at.row, at.column), at.paper)
	}
}

func checkFbi(t *testing.T, b board, c console) {
	picture := pattern(glassWidth, glassHeight, 7)
	c.print(t, "\033cbefore fbi")
	fbi := c.start(t, exec.Command("fbi", "-d", fbPath, "-noverbose", savePicture(t, "fbi-input", picture)))
	b.wantGlass(t, "fbi", picture)
	fbi.signal(t, syscall.SIGTERM)

	openConsole(t).print(t, "after fbi")
	b.wantGlass(t, "", c.render("after fbi"))
}
