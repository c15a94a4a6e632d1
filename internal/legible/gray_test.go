package legible

import (
	"image"
	"math/rand/v2"
	"testing"
)

func TestTheFourShadesPassAsTheyAre(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	for i := range 300 {
		c := newCanvas(140, 90, gray(grayStep*r.IntN(4)))
		c.drawBilevelBoxes(r, r.IntN(10))
		for range r.IntN(30) {
			c.fill(anyArea(r, c.Rect), gray(grayStep*r.IntN(4)))
		}
		p := c.convert(4)
		each(c.Rect, func(x, y int) {
			if want := 3 - int(c.at(x, y)&0xff)/grayStep; p.level(x, y) != want {
				t.Fatalf("picture %d: dot %d,%d is not %d:%s", i, x, y, want, p.sketch(image.Rect(x-20, y-10, x+21, y+11)))
			}
		})
	}
}
