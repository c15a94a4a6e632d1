package legible

import (
	"image"
	"testing"
)

func TestAGradientDoesNotFlipWithinALabel(t *testing.T) {
	for _, colours := range [][3]uint32{
		{0x5aa0f0, 0x2060b0, 0xffffff}, {0x60c060, 0x308030, 0xffffff}, {0xb0b0b0, 0x606060, 0x000000}, {0xf0a040, 0xc04020, 0x101010},
	} {
		for _, text := range lettering(t) {
			for _, across := range []bool{false, true} {
				c := newCanvas(text.Rect.Dx()+70, 70, 0xf0f0f0)
				button := image.Rect(15, 20, text.Rect.Dx()+55, text.Rect.Dy()+34)
				c.paint(button, func(x, y int) uint32 {
					if across {
						return blend(colours[0], colours[1], x-button.Min.X, button.Dx())
					}
					return blend(colours[0], colours[1], y-button.Min.Y, button.Dy())
				})
				place := c.write(text, button.Min.Add(image.Pt(20, 7)), colours[2])
				wantSolid(t, colours, c.convert(2), text, place)
			}
		}
	}
}
