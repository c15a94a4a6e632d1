package legible

import (
	"image"
	"testing"

	"raiofb/tests/screens"
)

func (c canvas) dithered(o Options, x, y int) (level int) {
	for _, matrix := range o.Matrices {
		if luma(c.at(x, y)) < int(matrix[y%8][x%8]) {
			level += 3 / len(o.Matrices)
		}
	}
	return level
}

func TestPhotographsAreDitheredAlsoInsideAnInterface(t *testing.T) {
	for _, photo := range load(t, screens.Photos) {
		for _, levels := range []int{2, 4} {
			for _, place := range []image.Rectangle{photo.Rect, image.Rect(150, 50, 300, 170), image.Rect(33, 61, 97, 125)} {
				for _, sample := range load(t, screens.Samples)[:3] {
					c := canvas{sample.RGBA}
					c.paste(place, photo, photo.Rect.Size().Sub(place.Size()).Div(2))
					p := c.convert(levels)
					wrong := count(place, func(x, y int) bool { return p.level(x, y) != c.dithered(p.opts, x, y) })
					if size := place.Dx() * place.Dy(); wrong > size/33 {
						t.Errorf("%s at %v in %s, %d levels: %d of %d dots are not dithered", photo.Name, place, sample.Name, levels, wrong, size)
					}
				}
			}
		}
	}
}

func TestALargeRampKeepsItsTones(t *testing.T) {
	for _, levels := range []int{2, 4} {
		for _, ends := range [][2]uint32{{0, 0xffffff}, {0xf0e0c0, 0x102040}} {
			for _, down := range []bool{false, true} {
				c := newCanvas(320, 240, 0xffffff)
				for _, place := range []image.Rectangle{image.Rect(40, 30, 200, 130), c.Rect} {
					c.paint(place, func(x, y int) uint32 {
						if down {
							return blend(ends[0], ends[1], y-place.Min.Y, place.Dy())
						}
						return blend(ends[0], ends[1], x-place.Min.X, place.Dx())
					})
					p := c.convert(levels)
					if wrong := count(place, func(x, y int) bool { return p.level(x, y) != c.dithered(p.opts, x, y) }); wrong > place.Dx()*place.Dy()/100 {
						t.Errorf("%06x in %v, down %v, %d levels: %d dots are not dithered", ends, place, down, levels, wrong)
					}
				}
			}
		}
	}
}
