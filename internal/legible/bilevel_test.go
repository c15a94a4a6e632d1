package legible

import (
	"image"
	"math/rand/v2"
	"testing"
)

// drawBilevelBoxes fills boxes with black, white, noise, stripes and checks.
func (c canvas) drawBilevelBoxes(r *rand.Rand, boxes int) {
	for range boxes {
		share := []float64{0, 0.03, 0.5, 0.97, 1}[r.IntN(5)]
		across := 1 + r.IntN(12)
		down := 1 + r.IntN(12)
		white := []func(x, y int) bool{
			func(int, int) bool { return r.Float64() < share },
			func(int, int) bool { return share < 0.5 },
			func(x, _ int) bool { return x/across%2 == 0 },
			func(x, y int) bool { return (x/across+y/down)%2 == 0 },
		}[r.IntN(4)]
		c.paint(anyArea(r, c.Rect), func(x, y int) uint32 {
			if white(x, y) {
				return 0xffffff
			}
			return 0
		})
	}
}

func TestBlackAndWhitePassBitForBit(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for i := range 400 {
		c := newCanvas(140, 90, gray(255*r.IntN(2)))
		c.drawBilevelBoxes(r, 1+r.IntN(30))
		checked := c.Rect
		if i%4 != 0 { // a colour elsewhere must not matter
			c.fill(image.Rect(0, 0, 1, 1), 0x808080)
			checked.Min.X = 1 + bilevelReach
		}
		p := c.convert(2 + 2*r.IntN(2))
		each(checked, func(x, y int) {
			if want := 3 - int(c.at(x, y)&3); p.level(x, y) != want {
				t.Fatalf("picture %d: dot %d,%d is not %d:%s", i, x, y, want, p.sketch(image.Rect(x-20, y-10, x+21, y+11)))
			}
		})
	}
}
