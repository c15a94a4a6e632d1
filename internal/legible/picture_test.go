package legible

import (
	"image"
	"math/rand/v2"
	"testing"

	"raiofb/tests/screens"
)

// anyArea returns a part of bounds, which is more often small than large.
func anyArea(r *rand.Rand, bounds image.Rectangle) image.Rectangle {
	x, y := r.IntN(bounds.Dx()), r.IntN(bounds.Dy())
	side := func(most int) int { return r.IntN(1 + r.IntN(most)) }
	return image.Rect(x-side(bounds.Dx()), y-side(bounds.Dy()), x+1+side(bounds.Dx()), y+1+side(bounds.Dy())).Intersect(bounds)
}

// generator draws random content of the kinds that apps draw.
type generator struct {
	*rand.Rand
	pictures []screens.Screen
	texts    []*image.Alpha
}

func newGenerator(t *testing.T, seed uint64) generator {
	t.Helper()
	return generator{rand.New(rand.NewPCG(seed, seed)), append(load(t, screens.Samples), load(t, screens.Photos)...), lettering(t)}
}

// draw changes some of a canvas, and returns where.
func (g generator) draw(c canvas) image.Rectangle {
	area := anyArea(g.Rand, c.Rect)
	first := anyColour(g.Rand)
	second := anyColour(g.Rand)
	switch g.IntN(8) {
	case 0:
		c.fill(area, first)
	case 1:
		c.paint(area, func(x, _ int) uint32 { return blend(first, second, x-area.Min.X, area.Dx()) })
	case 2:
		c.paint(area, func(_, y int) uint32 { return blend(first, second, y-area.Min.Y, area.Dy()) })
	case 3:
		area.Max = area.Min.Add(image.Pt(1, 1))
		c.fill(area, first)
	case 4, 5:
		area = c.write(g.texts[g.IntN(len(g.texts))], area.Min, first).Intersect(c.Rect)
	default:
		c.paste(area, g.pictures[g.IntN(len(g.pictures))], image.Pt(g.IntN(160), g.IntN(120)))
	}
	return area
}

func (g generator) scene(width, height int) canvas {
	c := newCanvas(width, height, []uint32{0, 0xffffff, anyColour(g.Rand)}[g.IntN(3)])
	for range g.IntN(12) {
		g.draw(c)
	}
	return c
}

func TestUpdatingGivesTheSameDotsAsConvertingAll(t *testing.T) {
	g := newGenerator(t, 6)
	for i := range 60 {
		c := g.scene(40+g.IntN(200), 30+g.IntN(150))
		levels := 2 + 2*g.IntN(2)
		p := c.convert(levels)
		before := c.convert(levels)
		for step := range 12 {
			area := c.Rect
			if g.IntN(20) == 0 {
				c.fill(area, 0xffffff)
			} else {
				area = g.draw(c)
			}
			reported, want := c.send(p, area), c.convert(levels)
			each(c.Rect, func(x, y int) {
				if p.level(x, y) != want.level(x, y) {
					t.Fatalf("scene %d, step %d: after a change in %v, dot %d,%d is out of date", i, step, area, x, y)
				}
				if want.level(x, y) != before.level(x, y) && !image.Pt(x, y).In(reported) {
					t.Fatalf("scene %d, step %d: dot %d,%d has changed, outside %v", i, step, x, y, reported)
				}
			})
			before = want
		}
	}
}

func TestAMovedPictureGivesTheMovedDots(t *testing.T) {
	g := newGenerator(t, 7)
	for i := range 60 {
		scene, background := g.scene(150, 100), anyColour(g.Rand)
		moved := func(by image.Point) *Picture {
			c := newCanvas(330, 280, background)
			c.paste(scene.Rect.Add(by), scene, image.Point{})
			o := options(c.Rect.Size(), 2)
			each(image.Rect(0, 0, 8, 8), func(x, y int) { o.Matrices[0][y][x] = 99 }) // a dither's pattern stays in place
			p := New(o)
			c.send(p, c.Rect)
			return p
		}
		from, to := image.Pt(70, 70), image.Pt(70+g.IntN(2)*g.IntN(40), 70+g.IntN(40))
		first, second := moved(from), moved(to)
		each(scene.Rect.Inset(-30), func(x, y int) {
			if first.level(from.X+x, from.Y+y) != second.level(to.X+x, to.Y+y) {
				t.Fatalf("scene %d: dot %d,%d changes in a move by %v", i, x, y, to.Sub(from))
			}
		})
	}
}

func TestADotDependsOnlyOnPixelsNearIt(t *testing.T) {
	const reach = 80 // that of a ramp
	g := newGenerator(t, 8)
	for i := range 60 {
		c, levels := g.scene(400, 300), 2+2*g.IntN(2)
		before := c.convert(levels)
		area := g.draw(c)
		after := c.convert(levels)
		each(c.Rect, func(x, y int) {
			if !image.Pt(x, y).In(area.Inset(-reach)) && before.level(x, y) != after.level(x, y) {
				t.Fatalf("scene %d: a change in %v reaches dot %d,%d", i, area, x, y)
			}
		})
	}
}
