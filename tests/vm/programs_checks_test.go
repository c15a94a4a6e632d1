//go:build vm

package vm

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"os"
	"os/exec"
	"strconv"
	"testing"
)

func checkCurses(t *testing.T, d desk) {
	c := openConsole(t)
	shell := c.start(t, d.shell())
	shows := func(text string) func(*image.Gray) error {
		return func(glass *image.Gray) error { return c.checkScreen(t, glass, text) }
	}
	d.waitGlass(t, "menu", shows("Stop it"))
	d.tap(t, d.keys, keyDown)
	d.tap(t, d.keys, '\n')
	d.waitGlass(t, "chosen", shows("You chose stop"))
	shell.wantSuccess(t)
}

func checkSlides(t *testing.T, d desk) {
	first, second := pattern(glassWidth, glassHeight, 1), pattern(glassWidth, glassHeight, 2)
	copyFile(t, savePicture(t, "first", first), manual+"/first.png")
	copyFile(t, savePicture(t, "second", second), manual+"/second.png")
	shell := openConsole(t).start(t, d.shell())
	d.wantGlass(t, "first", first)
	d.tap(t, d.keys, keyPageDown)
	d.wantGlass(t, "second", second)
	d.tap(t, d.keys, keyEsc)
	shell.wantSuccess(t)
}

// saveFilm returns the last of its frames.
func saveFilm(t *testing.T) (last *image.Gray) {
	var film gif.GIF
	for seed := range uint64(3) {
		last = pattern(glassWidth, glassHeight, seed)
		frame := image.NewPaletted(last.Rect, color.Palette{color.Black, color.White})
		for i, shade := range last.Pix {
			frame.Pix[i] = shade & 1
		}
		film.Image = append(film.Image, frame)
		film.Delay = append(film.Delay, 10)
	}
	var file bytes.Buffer
	must(t, gif.EncodeAll(&file, &film))
	must(t, os.WriteFile(manual+"/film.gif", file.Bytes(), 0o644))
	return last
}

func checkFilm(t *testing.T, d desk) {
	last := saveFilm(t)
	d.start(t).wantSuccess(t)
	d.wantGlass(t, "last-frame", last)
}

// wantNear fails unless a position that a program printed is within 2 pixels of dot.
func wantNear(t *testing.T, match []string, dot image.Point) {
	t.Helper()
	x, errX := strconv.Atoi(match[1])
	y, errY := strconv.Atoi(match[2])
	must(t, errors.Join(errX, errY))
	if !image.Pt(x, y).In(around(dot, 2)) {
		t.Errorf("a touch on dot %v arrives at %d,%d", dot, x, y)
	}
}

func checkXorg(t *testing.T, d desk) {
	xev := d.start(t)
	// xev's window is white, and has a child of 50x50 at 10,10 with a border of 4.
	want := white(glassWidth, glassHeight)
	fill(want, image.Rect(10, 10, 68, 68), 0)
	fill(want, image.Rect(14, 14, 64, 64), 0xff)
	d.wantGlass(t, "xev", want)
	dot := image.Pt(250, 90)
	d.touch(t, dot)
	wantNear(t, xev.expect(t, `(?s)ButtonPress event.*?root:\((\d+),(\d+)\)`), dot)
	must(t, d.panel.Lift())
	xev.expect(t, `ButtonRelease event`)
	d.tap(t, d.keys, 'q')
	xev.expect(t, `(?s)KeyPress event.*?keysym 0x71, q.*?KeyRelease event`)
}

func checkQt(t *testing.T, d desk) {
	d.start(t)
	menu, canvas := image.Rect(0, 0, 160, 20), image.Rect(0, 40, glassWidth, glassHeight)
	empty := func(glass *image.Gray) error {
		return errors.Join(wantDots(glass, canvas, 0, 0), wantDots(glass, menu, 100, 1500))
	}
	d.waitDrawn(t, "empty", empty)

	from, to := image.Pt(60, 80), image.Pt(260, 200)
	// The second line starts where the first ended, at values that the kernel has already.
	for _, ends := range [][]image.Point{{from, to}, {to, from}} {
		d.stroke(t, ends...)
		d.waitDrawn(t, "line", func(glass *image.Gray) error {
			return errors.Join(wantDots(glass, around(from, 2), 1, 15), wantDots(glass, around(to, 2), 1, 15),
				wantDots(glass, around(from.Add(to).Div(2), 3), 3, 21), wantDots(glass, canvas, 150, 400))
		})
		d.tap(t, d.keys, keyCtrl, 'l') // clears the canvas
		d.waitDrawn(t, "", empty)
	}
}

func checkTslib(t *testing.T, d desk) {
	program := d.start(t)
	dot := image.Pt(70, 180)
	// The background is black, and a light cross starts in the middle.
	crossAt := func(at, other image.Point) func(*image.Gray) error {
		return func(glass *image.Gray) error {
			return errors.Join(wantDots(glass, around(at, 12), 500, 605), wantDots(glass, around(other, 12), 625, 625))
		}
	}
	middle := image.Pt(glassWidth/2, glassHeight/2)
	d.waitDrawn(t, "start", crossAt(middle, dot))
	d.touch(t, dot)
	wantNear(t, program.expect(t, `\d\.\d+: +(\d+) +(\d+) +255`), dot)
	d.waitDrawn(t, "cross", crossAt(dot, middle))
	must(t, d.panel.Lift())
	program.expect(t, `\d\.\d+: +\d+ +\d+ +0`)
}

// chessboard accepts black and white squares that are an eighth of a window of
// that size, and anything in the ignored area.
func chessboard(width, height int, ignored image.Rectangle) func(*image.Gray) error {
	return func(glass *image.Gray) error {
		w, h := width/8, height/8
		want := white(glassWidth, glassHeight)
		for row := range 8 {
			for column := row % 2; column < 8; column += 2 {
				fill(want, image.Rect(column*w, row*h, (column+1)*w, (row+1)*h), 0)
			}
		}
		draw.Draw(want, ignored, glass, ignored.Min, draw.Src)
		return compare(glass, want)
	}
}

func checkSDL(t *testing.T, d desk) {
	program := d.start(t)
	d.waitGlass(t, "chessboard", chessboard(640, 480, image.Rectangle{}))
	d.tap(t, d.keys, keyEsc)
	program.wantSuccess(t)
}

func checkWayland(t *testing.T, d desk) {
	d.start(t)
	eventually(t, func() error { return exist("/run/weston-panel/panel") })
	cmd := exec.Command("/usr/libexec/installed-tests/SDL2/testdrawchessboard")
	cmd.Env = []string{"XDG_RUNTIME_DIR=/run/weston-panel", "WAYLAND_DISPLAY=panel", "SDL_VIDEODRIVER=wayland"}
	program := start(t, cmd)
	// Debian 13's Weston draws a pointer in the middle.
	d.waitGlass(t, "chessboard", chessboard(glassWidth, glassHeight, around(image.Pt(glassWidth/2+8, glassHeight/2+8), 16)))
	d.tap(t, d.keys, keyEsc)
	program.wantSuccess(t)
}

func checkPaint(t *testing.T, d desk) {
	d.start(t)
	empty := image.NewGray(image.Rect(0, 0, glassWidth, glassHeight))
	inside := empty.Rect.Inset(2)
	fill(empty, inside, 0xff)
	d.wantGlass(t, "", empty)
	dot := image.Pt(200, 70)
	d.stroke(t, dot)
	d.waitGlass(t, "touched", func(glass *image.Gray) error {
		return errors.Join(wantDots(glass, around(dot, 2), 25, 25), wantDots(glass, inside, 9*9, 13*13))
	})
	d.tap(t, d.keys, keyCtrl) // the console would echo a letter
	d.wantGlass(t, "", empty)
}

// around returns the dots that are at most radius from dot on each axis.
func around(dot image.Point, radius int) image.Rectangle {
	return image.Rectangle{dot, dot.Add(image.Pt(1, 1))}.Inset(-radius)
}

// wantDots returns an error unless the number of dots that are on in r is from least to most.
func wantDots(glass *image.Gray, r image.Rectangle, least, most int) error {
	on := 0
	for y := r.Min.Y; y < r.Max.Y; y++ {
		on += bytes.Count(glass.Pix[glass.PixOffset(r.Min.X, y):][:r.Dx()], []byte{0})
	}
	if on < least || on > most {
		return fmt.Errorf("%d dots of %v are on, want %d to %d", on, r, least, most)
	}
	return nil
}
