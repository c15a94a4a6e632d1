// Package demo is a sample app, and the framebuffer file through which any other
// program can take its place.
package demo

import (
	"fmt"
	"image"
	"image/draw"
	"strings"
	"time"

	"raiofb/uinput"
)

// Options describes the panel that the app runs on.
type Options struct {
	Title       string
	Size        image.Point
	Keys, Touch bool
	Gray        bool
}

// event is a key event, or a pen event if key is 0.
type event struct {
	key  uinput.Key
	down bool
	at   image.Point
}

func (e event) String() string {
	switch {
	case e.key != 0 && e.down:
		return fmt.Sprintf("%v down", e.key)
	case e.key != 0:
		return fmt.Sprintf("%v up", e.key)
	case e.down:
		return fmt.Sprintf("touch %d,%d", e.at.X, e.at.Y)
	}
	return "lift"
}

const (
	maxEntry = 12
	maxGain  = 5
)

// app shows a clock, a moving chart, some grays, a line with the keys pressed, and what the pen
// draws.
type app struct {
	Options
	canvas canvas
	layout layout

	now    time.Time
	steps  int
	paused bool
	gain   int // of the chart
	light  int // where the ball is lit from, in steps round it

	entry   string // the digits typed
	lastKey string
	keyDown bool

	ink     *image.Alpha
	inked   bool
	pen     image.Point
	penDown bool
}

func newApp(p Options, now time.Time) *app {
	all := image.Rectangle{Max: p.Size}
	return &app{Options: p, canvas: canvas{image.NewGray(all)}, layout: newLayout(p), now: now, gain: maxGain - 1, ink: image.NewAlpha(all)}
}

func (a *app) tick(now time.Time) {
	if !a.paused {
		a.now = now
		a.steps++
	}
}

func (a *app) handle(e event) {
	if e.key == 0 {
		a.stroke(e)
		return
	}
	name := strings.TrimPrefix(e.key.String(), "KEY_")
	if !e.down {
		a.keyDown = a.keyDown && name != a.lastKey
		return
	}
	a.lastKey = name
	a.keyDown = true
	switch name {
	case "UP":
		a.gain = min(a.gain+1, maxGain)
	case "DOWN":
		a.gain = max(a.gain-1, 0)
	case "LEFT":
		a.light--
	case "RIGHT":
		a.light++
	case "ENTER":
		a.paused = !a.paused
	case "ESC":
		a.entry = ""
		a.inked = false
		clear(a.ink.Pix)
	default:
		a.entry += name
		a.entry = a.entry[max(len(a.entry)-maxEntry, 0):]
	}
}

// stroke draws a line from the pen's last position to its new one.
func (a *app) stroke(e event) {
	from := a.pen
	if !a.penDown {
		from = e.at
	}
	a.penDown = e.down
	if !e.down {
		return
	}
	a.pen = e.at
	a.inked = true
	delta := e.at.Sub(from)
	length := max(delta.X, -delta.X, delta.Y, -delta.Y, 1)
	for i := range length + 1 {
		p := from.Add(delta.Mul(i).Div(length))
		draw.Draw(a.ink, image.Rect(p.X-1, p.Y-1, p.X+2, p.Y+2), image.Opaque, image.Point{}, draw.Src)
	}
}
