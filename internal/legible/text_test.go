package legible

import (
	"image"
	"math/rand/v2"
	"testing"
)

// wantSolid checks that lettering has one level where it covers most of a pixel,
// and the opposite one where it covers none, next to a stroke. One dot in a hundred may be wrong.
func wantSolid(t *testing.T, what any, p *Picture, text *image.Alpha, place image.Rectangle) {
	t.Helper()
	cover := func(x, y int) uint8 { return text.AlphaAt(x-place.Min.X, y-place.Min.Y).A }
	inStroke := func(x, y int) bool { return cover(x, y) > 200 }
	wrongWith := func(ink int) int {
		return count(place, func(x, y int) bool {
			beside := cover(x, y) == 0 && count(image.Rect(x-1, y-1, x+2, y+2), inStroke) != 0
			return beside && p.level(x, y) != 3-ink || inStroke(x, y) && p.level(x, y) != ink
		})
	}
	if wrong := min(wrongWith(0), wrongWith(3)); wrong > 1+count(place, inStroke)/100 {
		t.Fatalf("%06x: %d dots are wrong:%s", what, wrong, p.sketch(place.Inset(-6)))
	}
}

func TestTextInAnyColoursIsSolidOnACleanBackground(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	texts := lettering(t)
	for range 600 {
		ink := anyColour(r)
		background := anyColour(r)
		text := texts[r.IntN(len(texts))]
		if r.IntN(4) == 0 {
			background = gray(126 + r.IntN(4)) // at the threshold
		}
		if contrast(ink, background) < 48 {
			continue
		}
		c := newCanvas(text.Rect.Dx()+50, 40, background)
		place := c.write(text, image.Pt(8+r.IntN(32), 10), ink)
		p := c.convert(2)
		wantSolid(t, []uint32{ink, background}, p, text, place)
		dark := luma(background) < 128
		near := func(x, y int) bool {
			return count(image.Rect(x-1, y-1, x+2, y+2).Intersect(c.Rect), func(x, y int) bool { return c.at(x, y) != background }) != 0
		}
		if n := count(c.Rect, func(x, y int) bool { return !near(x, y) && p.High.Has(x, y) != dark }); n != 0 {
			t.Fatalf("%06x on %06x: %d dots of the background are wrong:%s", ink, background, n, p.sketch(c.Rect))
		}
	}
}

func TestThinLinesAreWholeHoweverFaint(t *testing.T) {
	for background := 0; background < 256; background += 15 {
		for _, step := range []int{-90, -30, -9, 9, 30, 90} {
			if background+step < 0 || background+step > 255 {
				continue
			}
			for _, line := range []image.Rectangle{image.Rect(5, 20, 70, 21), image.Rect(31, 5, 32, 55)} {
				c := newCanvas(80, 60, gray(background))
				c.fill(line, gray(background+step))
				p := c.convert(2)
				if count(c.Rect, func(x, y int) bool { return (p.level(x, y) != p.level(0, 0)) != image.Pt(x, y).In(line) }) != 0 {
					t.Fatalf("a line of %d on %d:%s", background+step, background, p.sketch(c.Rect))
				}
			}
		}
	}
}
