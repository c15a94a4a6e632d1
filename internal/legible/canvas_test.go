package legible

import (
	"image"
	"image/color"
	"image/draw"
	"math/rand/v2"
	"strings"
	"testing"

	"raiofb/tests/screens"
)

func rgb(c uint32) color.RGBA { return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 255} }

func gray(v int) uint32 { return uint32(v) * 0x010101 }

func anyColour(r *rand.Rand) uint32 { return r.Uint32() >> 8 }

// blend returns the colour that lies i of n steps from a to b.
func blend(a, b uint32, i, n int) (c uint32) {
	for shift := 0; shift < 24; shift += 8 {
		c |= uint32((int(a>>shift&0xff)*(n-i)+int(b>>shift&0xff)*i+n/2)/n) << shift
	}
	return c
}

// canvas is a picture that a test draws.
type canvas struct{ *image.RGBA }

func newCanvas(width, height int, background uint32) canvas {
	c := canvas{image.NewRGBA(image.Rect(0, 0, width, height))}
	c.fill(c.Rect, background)
	return c
}

func (c canvas) at(x, y int) uint32 {
	p := c.RGBAAt(x, y)
	return uint32(p.R)<<16 | uint32(p.G)<<8 | uint32(p.B)
}

func (c canvas) paint(area image.Rectangle, colour func(x, y int) uint32) {
	each(area.Intersect(c.Rect), func(x, y int) { c.SetRGBA(x, y, rgb(colour(x, y))) })
}

func (c canvas) fill(area image.Rectangle, colour uint32) {
	c.paint(area, func(int, int) uint32 { return colour })
}

func (c canvas) paste(area image.Rectangle, picture image.Image, from image.Point) {
	draw.Draw(c, area, picture, from, draw.Src)
}

// write draws lettering with its top left corner at a point, and returns its place.
func (c canvas) write(text *image.Alpha, at image.Point, ink uint32) image.Rectangle {
	place := text.Rect.Add(at)
	draw.DrawMask(c, place, image.NewUniform(rgb(ink)), image.Point{}, text, image.Point{}, draw.Over)
	return place
}

func each(area image.Rectangle, visit func(x, y int)) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			visit(x, y)
		}
	}
}

func load(t *testing.T, read func() ([]screens.Screen, error)) []screens.Screen {
	t.Helper()
	all, err := read()
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// lettering returns how much of each pixel the antialiased labels of the dark form cover.
func lettering(t *testing.T) (all []*image.Alpha) {
	t.Helper()
	form := load(t, screens.Samples)[0]
	c := canvas{form.RGBA}
	for _, label := range form.Labels {
		background := c.at(label.Place.Min.X-1, label.Place.Min.Y)
		most := 0
		each(label.Place, func(x, y int) { most = max(most, contrast(c.at(x, y), background)) })
		text := image.NewAlpha(label.Place.Sub(label.Place.Min))
		each(text.Rect, func(x, y int) {
			text.Pix[y*text.Stride+x] = uint8(255 * contrast(c.at(label.Place.Min.X+x, label.Place.Min.Y+y), background) / most)
		})
		all = append(all, text)
	}
	return all
}

// options returns those of a glass with two or four levels, for colours of eight bits each.
func options(size image.Point, levels int) Options {
	o := Options{Size: size, Steps: [3]int{1, 1, 1}}
	step := 255 / (levels - 1)
	for low := 0; low < 255; low += step {
		var s DitherMatrix
		each(image.Rect(0, 0, 8, 8), func(x, y int) { s[y][x] = uint8(low + 1 + (37*(8*y+x)%64)*(step-1)/63) })
		o.Matrices = append(o.Matrices, s)
		o.Thresholds = append(o.Thresholds, low+(step+1)/2)
	}
	return o
}

func (c canvas) send(p *Picture, area image.Rectangle) image.Rectangle {
	each(area, func(x, y int) { p.Row(y)[x] = c.at(x, y) })
	return p.Update(area)
}

func (c canvas) convert(levels int) *Picture {
	p := New(options(c.Rect.Size(), levels))
	c.send(p, c.Rect)
	return p
}

// level returns a dot's darkness, from 0 to 3.
func (p *Picture) level(x, y int) int {
	return int(p.High.Word(x/32, y)<<(x%32)>>31<<1 | p.Low.Word(x/32, y)<<(x%32)>>31)
}

// sketch draws some dots as text, for a failure's message.
func (p *Picture) sketch(area image.Rectangle) string {
	var b strings.Builder
	area = area.Intersect(image.Rectangle{Max: p.opts.Size})
	each(area, func(x, y int) {
		if x == area.Min.X {
			b.WriteByte('\n')
		}
		b.WriteByte(".-+#"[p.level(x, y)])
	})
	return b.String()
}

func count(area image.Rectangle, holds func(x, y int) bool) (n int) {
	each(area, func(x, y int) {
		if holds(x, y) {
			n++
		}
	})
	return n
}
