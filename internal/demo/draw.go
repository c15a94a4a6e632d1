package demo

import (
	"cmp"
	"image"
	"image/color"
	"image/draw"
	"math"
	"strings"
	"time"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"
)

const (
	black, white          = 0x00, 0xff
	cellWidth, cellHeight = 7, 13 // of a character
)

// layout is the parts of the picture. One that has no room is empty.
type layout struct{ title, chart, ball, pad, grays, keys image.Rectangle }

func newLayout(p Options) (l layout) {
	gap, line := 2, cellHeight
	if p.Size.Y >= 120 {
		gap, line = 4, cellHeight+4
	}
	rest := image.Rectangle{Max: p.Size}
	l.title = cutTop(&rest, line, 0)
	rest = rest.Inset(gap)
	if p.Keys && rest.Dy() >= 3*line {
		l.keys = cutBottom(&rest, line, gap)
	} else if p.Keys {
		l.keys = cutRight(&rest, rest.Dx()*2/3, gap)
	}
	if rest.Dy() >= 60 {
		l.grays = cutBottom(&rest, rest.Dy()/8, gap)
	}
	if p.Touch && rest.Dy() >= 90 {
		l.pad = cutBottom(&rest, rest.Dy()/2, gap)
	} else if p.Touch {
		l.pad = cutRight(&rest, rest.Dx()*2/5, gap)
	}
	if side := min(rest.Dy(), rest.Dx()*2/5); side >= 24 {
		l.ball = cutRight(&rest, side, gap)
	}
	l.chart = rest
	return l
}

// cutTop takes a strip and a gap off the top of r, and returns the strip. cutBottom and
// cutRight do the same at their sides.
func cutTop(r *image.Rectangle, size, gap int) image.Rectangle {
	strip := *r
	strip.Max.Y = min(r.Min.Y+size, r.Max.Y)
	r.Min.Y = min(r.Min.Y+size+gap, r.Max.Y)
	return strip
}

func cutBottom(r *image.Rectangle, size, gap int) image.Rectangle {
	strip := *r
	strip.Min.Y = max(r.Max.Y-size, r.Min.Y)
	r.Max.Y = max(r.Max.Y-size-gap, r.Min.Y)
	return strip
}

func cutRight(r *image.Rectangle, size, gap int) image.Rectangle {
	strip := *r
	strip.Min.X = max(r.Max.X-size, r.Min.X)
	r.Max.X = max(r.Max.X-size-gap, r.Min.X)
	return strip
}

func (a *app) draw() *image.Gray {
	c := a.canvas
	c.fill(c.Rect, white)
	a.drawTitle(a.layout.title)
	a.drawChart(a.layout.chart)
	a.drawBall(a.layout.ball)
	a.drawPad(a.layout.pad)
	a.drawGrays(a.layout.grays)
	a.drawKeys(a.layout.keys)
	if a.inked {
		draw.DrawMask(c.Gray, c.Rect, image.Black, image.Point{}, a.ink, image.Point{}, draw.Over)
	}
	return c.Gray
}

// drawTitle draws the clock, and as many words of the title as fit beside it.
func (a *app) drawTitle(r image.Rectangle) {
	a.canvas.fill(r, black)
	clock := a.now.Format(time.TimeOnly)
	if a.paused {
		clock = "paused"
	}
	r.Min.X, r.Max.X = r.Min.X+3, r.Max.X-2
	a.canvas.text(cutRight(&r, len(clock)*cellWidth, cellWidth), white, clock)
	words := strings.Fields(a.Title)
	for len(strings.Join(words, " "))*cellWidth > r.Dx() && len(words) > 0 {
		words = words[:len(words)-1]
	}
	a.canvas.text(r, white, strings.Join(words, " "))
}

// drawChart sweeps like an oscilloscope, so that little changes in a frame.
func (a *app) drawChart(r image.Rectangle) {
	const ( // in dots
		speed   = 3
		blanked = 8
		grid    = 16
	)
	c := a.canvas
	r = c.frame(r)
	if r.Empty() {
		return
	}
	for y := r.Min.Y + r.Dy()/2%grid; y < r.Max.Y; y += grid {
		for x := r.Min.X + 1; x < r.Max.X; x += 4 {
			c.SetGray(x, y, color.Gray{})
		}
	}
	level := func(sample int) int {
		t := float64(sample) / 13
		wave := (0.62*math.Sin(t) + 0.33*math.Sin(2.7*t)) * float64(a.gain) / maxGain
		return r.Min.Y + int(float64(r.Dy())*(1+wave)/2)
	}
	newest := r.Dx()*5/3 + speed*a.steps
	weight := 1 + min(r.Dy()/60, 1)
	for sample := newest - r.Dx() + blanked; sample < newest; sample++ {
		x := r.Min.X + sample%r.Dx()
		y0, y1 := level(sample), level(sample+1)
		c.fill(image.Rect(x, min(y0, y1), x+weight, max(y0, y1)+weight).Intersect(r), black)
	}
}

// drawBall shades a sphere, which shows dithering or gray levels.
func (a *app) drawBall(r image.Rectangle) {
	radius := float64(min(r.Dx(), r.Dy())) / 2
	sin, cos := math.Sincos(float64(a.light-1) * math.Pi / 4)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			u, v := float64(2*x+1-r.Min.X-r.Max.X)/2/radius, float64(2*y+1-r.Min.Y-r.Max.Y)/2/radius
			if depth := 1 - u*u - v*v; depth > 2/radius {
				light := 0.6*(sin*u-cos*v) + 0.8*math.Sqrt(depth)
				a.canvas.SetGray(x, y, color.Gray{Y: uint8(250 * math.Pow(max(light, 0), 1.3))})
			} else if depth >= 0 {
				a.canvas.SetGray(x, y, color.Gray{})
			}
		}
	}
}

func (a *app) drawPad(r image.Rectangle) {
	r = a.canvas.frame(r)
	if !a.inked {
		a.canvas.centre(r, black, "Touch to draw. Esc wipes.", "Touch to draw", "Touch")
	}
}

// drawGrays draws the four levels of a gray panel, and then a ramp.
func (a *app) drawGrays(r image.Rectangle) {
	steps := r
	ramp := a.canvas.frame(cutRight(&steps, r.Dx()*2/3, 4))
	steps = a.canvas.frame(steps)
	a.dither(steps, func(x int) int { return 4 * x / steps.Dx() * white / 3 })
	a.dither(ramp, func(x int) int { return white * x / ramp.Dx() })
}

// dither shades each column of r with the panel's own levels, because the daemon would draw so
// thin a strip as a solid background.
func (a *app) dither(r image.Rectangle, shade func(x int) int) {
	order := [4][4]int{{0, 8, 2, 10}, {12, 4, 14, 6}, {3, 11, 1, 9}, {15, 7, 13, 5}}
	step := white
	if a.Gray {
		step = white / 3
	}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			level := (shade(x-r.Min.X) + (2*order[y%4][x%4]+1)*step/32) / step
			a.canvas.SetGray(x, y, color.Gray{Y: uint8(level * step)})
		}
	}
}

// drawKeys draws the digits typed, and the last key, which is dark while it is held.
func (a *app) drawKeys(r image.Rectangle) {
	c := a.canvas
	if a.lastKey == "" {
		c.centre(r, black, "Try the digits, the arrows and Enter", "Press a key; Enter pauses", "Press a key", "Keys")
		return
	}
	keycap := cutRight(&r, max(len(a.lastKey)*cellWidth+5, cellHeight), 2)
	c.frame(keycap)
	if a.keyDown {
		c.fill(keycap, black)
		c.centre(keycap, white, a.lastKey)
	} else {
		c.centre(keycap, black, a.lastKey)
	}
	entry := "> " + cmp.Or(a.entry, "_")
	c.text(r, black, entry[max(len(entry)-r.Dx()/cellWidth, 0):])
}

type canvas struct{ *image.Gray }

func (c canvas) fill(r image.Rectangle, shade uint8) {
	r = r.Intersect(c.Rect)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		row := c.Pix[c.PixOffset(r.Min.X, y):][:r.Dx()]
		for x := range row {
			row[x] = shade
		}
	}
}

// frame draws a box, and returns its inside.
func (c canvas) frame(r image.Rectangle) image.Rectangle {
	c.fill(r, black)
	c.fill(r.Inset(1), white)
	return r.Inset(1)
}

// text writes from the left of r, half way down it, if it fits.
func (c canvas) text(r image.Rectangle, shade uint8, text string) {
	if r.Dy() < cellHeight || r.Dx() < len(text)*cellWidth {
		return
	}
	face := basicfont.Face7x13
	at := fixed.P(r.Min.X, r.Min.Y+(r.Dy()-cellHeight)/2+face.Ascent)
	(&font.Drawer{Dst: c.Gray, Src: image.NewUniform(color.Gray{Y: shade}), Face: face, Dot: at}).DrawString(text)
}

// centre writes the first of the texts that fits in the middle of r.
func (c canvas) centre(r image.Rectangle, shade uint8, texts ...string) {
	for _, text := range texts {
		if spare := r.Dx() - len(text)*cellWidth; spare >= 4 {
			r.Min.X += (spare + 1) / 2
			c.text(r, shade, text)
			return
		}
	}
}
