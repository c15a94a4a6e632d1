// Package pattern draws the test pictures, and the targets of a calibration.
package pattern

import (
	"fmt"
	"image"

	"raiofb/chips"
	"raiofb/internal/mono"
)

// Pattern is one test picture.
type Pattern struct {
	Name string
	// Expect says what a healthy panel shows, and what it means if the panel shows something
	// else.
	Expect string

	draw func(canvas)
	// raw means that the picture is never rotated or mirrored, since it shows the bits of each
	// byte.
	raw bool
}

// All lists the patterns in the order in which to look at them.
func All() []Pattern {
	return []Pattern{
		{"frame", "an unbroken border on the outermost dots, and an upright F at the top left. " +
			"A missing or displaced edge is a shifted picture or a wrong size; a backward F is a mirrored one", frame, false},
		{"lines", "even stairs from D7 down to D0, one for each data line, above smooth diagonals. " +
			"A missing step is a line stuck low, two are a short, stripes from top to bottom are a line stuck high, " +
			"and broken diagonals are swapped lines", lines, true},
		{"contrast", "four bands from blank to solid, above fine stripes and checks. " +
			"Set the contrast so that the blank band is clear and the solid one is full", contrast, false},
		{"on", "every dot on. A blank row or column is a fault of the glass or its drivers", func(c canvas) { c.fill(c.bounds(), on) }, false},
		{"off", "every dot off. If any shows, the contrast is too high", func(canvas) {}, false},
	}
}

// Draw returns the pattern for a glass, turned and mirrored as o says. It is
// never inverted.
func (p Pattern) Draw(o mono.Options) *chips.Bitmap {
	if p.raw {
		o.Rotate, o.Mirror = 0, mono.NoMirror
	}
	c := newCanvas(o)
	p.draw(c)
	return c.Bitmap
}

// frame draws a picture with no symmetry, which has a line on every edge and a gap inside that
// line.
func frame(c canvas) {
	w, h := c.size.X, c.size.Y
	short := min(w, h)
	radius := short/2 - 6
	c.paint(c.bounds(), func(x, y int) int {
		across, down := min(x, w-1-x), min(y, h-1-y)
		tick := short >= 32 && (across < 3 && y%8 == 0 || down < 3 && x%8 == 0)
		dx, dy := x-w/2, y-h/2
		ring := dx*dx + dy*dy - radius*radius
		return onIf(across == 0 || down == 0 || tick || short >= 128 && ring >= -radius && ring < radius)
	})
	stroke := max(short/24, 2)
	gap := min(short/6, 5)
	part := func(x0, y0, x1, y1 int) {
		c.fill(image.Rect(x0*stroke, y0*stroke, x1*stroke, y1*stroke).Add(image.Pt(gap, gap)), on)
	}
	part(0, 0, 1, 5)
	part(0, 0, 4, 1)
	part(0, 2, 3, 3)
	clearOfF := gap + 4*stroke + 1
	c.label(image.Rect(clearOfF, 3, max(w-clearOfF, clearOfF), h-3), fmt.Sprintf("%dx%d", w, h))
}

// lines gives each data line a band of rows in which only its bit is set. Each dot depends on
// one line, so a single dot cannot show two swapped lines; the diagonals below the bands do.
func lines(c canvas) {
	band := max(c.size.Y/12, 1)
	c.paint(c.bounds(), func(x, y int) int {
		if y < 8*band {
			return onIf(x%8 == y/band)
		}
		return onIf(y > 8*band && (x-y)&7 == 0)
	})
	for step := range 8 {
		row := image.Rect(0, step*band, 24, (step+1)*band)
		if band >= cellHeight && c.size.X >= 64 {
			c.fill(row, off)
			c.label(row, fmt.Sprintf("D%d", 7-step))
		}
	}
}

// contrast draws four bands above stripes and checks. The middle two bands are true grays on a
// glass that has them, and otherwise have a quarter and half of their dots on.
func contrast(c canvas) {
	split := c.size.Y * 2 / 3
	c.paint(c.bounds(), func(x, y int) int {
		quarter := 4 * x / c.size.X
		switch {
		case y == split:
			return off
		case y > split:
			return onIf([]int{x, y, x/2 + y/2, x/4 + y/4}[quarter]%2 == 0)
		case c.Fine != nil:
			return quarter
		}
		return onIf([]bool{false, x%2 == 0 && y%2 == 0, (x+y)%2 == 0, true}[quarter])
	})
}

// Target returns a cross whose arms meet at a dot of the glass, and a caption
// that stays out of its way.
func Target(o mono.Options, dot image.Point, caption string) *chips.Bitmap {
	c := newCanvas(o)
	c.label(image.Rect(0, c.size.Y/8, c.size.X, c.size.Y*3/8), caption)
	arm := max(min(o.Width, o.Height)/20, 3)
	for d := -arm; d <= arm; d++ {
		c.SetDot(dot.X+d, dot.Y, true)
		c.SetDot(dot.X, dot.Y+d, true)
	}
	return c.Bitmap
}
