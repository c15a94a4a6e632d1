package legible

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"raiofb/tests/screens"
)

// fillRounded draws an antialiased box whose corners have a radius.
func (c canvas) fillRounded(box image.Rectangle, radius int, colour uint32) {
	c.paint(box, func(x, y int) uint32 {
		dx := max(box.Min.X+radius-x, x+1+radius-box.Max.X, 0)
		dy := max(box.Min.Y+radius-y, y+1+radius-box.Max.Y, 0)
		if dx == 0 || dy == 0 {
			return colour
		}
		covered := float64(radius) + 0.5 - math.Hypot(float64(dx)-0.5, float64(dy)-0.5)
		return blend(c.at(x, y), colour, int(255*min(max(covered, 0), 1)), 255)
	})
}

// joined reports whether dots of one level lead from a point to another.
func (p *Picture) joined(from, to image.Point) bool {
	seen := map[image.Point]bool{}
	level := p.level(from.X, from.Y)
	for todo := []image.Point{from}; len(todo) > 0; todo = todo[1:] {
		if at := todo[0]; !seen[at] && at.In(image.Rectangle{Max: p.opts.Size}) && p.level(at.X, at.Y) == level {
			seen[at] = true
			todo = append(todo, image.Pt(at.X-1, at.Y), image.Pt(at.X+1, at.Y), image.Pt(at.X, at.Y-1), image.Pt(at.X, at.Y+1))
		}
	}
	return seen[to]
}

func TestABoxKeepsAWholeEdgeOrAFill(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 600 {
		background := anyColour(r)
		fill := nearby(r, background, []int{0, 30, 255}[r.IntN(3)]) & 0xffffff
		border := nearby(r, background, []int{30, 255}[r.IntN(2)]) & 0xffffff
		if r.IntN(2) == 0 {
			border = fill
		}
		c := newCanvas(130, 60, background)
		radius := []int{0, 0, 3, 5}[r.IntN(4)]
		if step := contrast(border, background); step < 12 || radius > 0 && step < 24 { // antialiasing halves it in a corner
			continue
		}
		box := image.Rect(0, 0, 30+r.IntN(50), 12+r.IntN(20)).Add(image.Pt(10+r.IntN(30), 12))
		c.fillRounded(box, radius, border)
		c.fillRounded(box.Inset(1), max(radius-1, 0), fill)
		p := c.convert(2)
		middle := box.Min.Add(box.Max).Div(2)
		strays := count(c.Rect, func(x, y int) bool {
			at := image.Pt(x, y)
			return !at.In(box.Inset(-1)) && p.level(x, y) != p.level(0, 0) ||
				at.In(box.Inset(2+radius/2)) && p.level(x, y) != p.level(middle.X, middle.Y)
		})
		if p.joined(middle, image.Point{}) || strays != 0 {
			t.Errorf("%06x in %06x on %06x, radius %d, is open or has %d strays:%s", fill, border, background, radius, strays, p.sketch(box.Inset(-3)))
		}
	}
}

func TestAProgressBarShowsHowFarItIs(t *testing.T) {
	for _, colours := range [][3]uint32{
		{0xffffff, 0xe0e0e0, 0x3584e4}, {0x242424, 0x404040, 0x3584e4}, {0xf6f5f4, 0xdad6d2, 0x8ff0a4}, {0x002b36, 0x073642, 0xb58900},
	} {
		for height := 6; height <= 18; height++ { // a thinner trough stops one dot short of its fill
			c := newCanvas(140, 50, colours[0])
			c.fill(image.Rect(10, 15, 130, 15+height), colours[1])
			c.fill(image.Rect(10, 15, 70, 15+height), colours[2])
			p := c.convert(2)
			y := 15 + height/2
			done, rest := image.Pt(40, y), image.Pt(100, y)
			if p.joined(done, rest) || p.joined(done, image.Point{}) || p.joined(rest, image.Point{}) {
				t.Errorf("%06x, %d high:%s", colours, height, p.sketch(image.Rect(5, 12, 135, 18+height)))
			}
		}
	}
}

func TestButtonsWithShadowsKeepAWholeEdgeOrAFill(t *testing.T) {
	sample := load(t, screens.Samples)[1]
	p := canvas{sample.RGBA}.convert(2)
	for _, label := range sample.Labels[1:] {
		if inside := label.Place.Min.Sub(image.Pt(4, 4)); p.joined(inside, image.Point{}) {
			t.Errorf("the button at %v is open:%s", label.Place, p.sketch(label.Place.Inset(-35)))
		}
	}
}
