package mono

import (
	"image"
	"image/color"
	"testing"
)

// The 16 colours of a VGA text screen.
var consolePalette = []color.RGBA{
	{}, {R: 170}, {G: 170}, {R: 170, G: 85}, {B: 170}, {R: 170, B: 170}, {G: 170, B: 170}, shade(170),
	shade(85), {R: 255, G: 85, B: 85}, {R: 85, G: 255, B: 85}, {R: 255, G: 255, B: 85},
	{R: 85, G: 85, B: 255}, {R: 255, G: 85, B: 255}, {R: 85, G: 255, B: 255}, shade(255),
}

// inked is a thin glyph, a space, and a glyph that fills most of its cell.
func inked(x, y int) bool {
	glyphs := [3][8]byte{{0x10, 0x28, 0x44, 0x7c, 0x44, 0x44}, {}, {0xfe, 0xfe, 0xc6, 0xfe, 0xfe, 0xc6, 0xc6}}
	return glyphs[x/8%3][y%8]&(0x80>>(x%8)) != 0
}

func text(ink, background color.RGBA) painter {
	return func(x, y int) color.RGBA {
		if inked(x, y) {
			return ink
		}
		return background
	}
}

func TestConsoleTextIsSolidInEveryPairOfColours(t *testing.T) {
	for _, name := range []string{"XRGB8888", "BGR888", "RGB565"} {
		for _, gray := range []bool{false, true} {
			c := New(Options{Width: 24, Height: 16, Dither: Console, Gray: gray})
			for _, ink := range consolePalette {
				for _, background := range consolePalette {
					if ink == background {
						continue
					}
					b := convert(t, c, paint(formats[name], 24, 16, 0, text(ink, background)))
					on, off := b.Level(3, 0), b.Level(0, 0)
					if on == off {
						t.Fatalf("%s: %v on %v has no contrast", name, ink, background)
					}
					wantLevels(t, []any{name, ink, background}, b, func(x, y int) int {
						if inked(x, y) {
							return on
						}
						if gray && x/8 == 1 {
							return b.Level(8, 0) // a space on a gray background keeps its gray
						}
						return off
					})
				}
			}
		}
	}
}

func TestTheBackgroundKeepsItsBrightness(t *testing.T) {
	c := New(Options{Width: 24, Height: 8, Dither: Console})
	if !convert(t, c, xrgb(24, 8, text(shade(0), color.RGBA{B: 170}))).Dot(0, 0) {
		t.Error("blue paper is not dark")
	}
	if convert(t, c, xrgb(24, 8, text(shade(255), shade(170)))).Dot(0, 0) {
		t.Error("light gray paper is not bright")
	}
}

func TestOnePixelOfAnotherColourDithersTheFrame(t *testing.T) {
	o := Options{Width: 24, Height: 16, Dither: Console}
	c, f := New(o), xrgb(24, 16, flat(170))
	if got := mean(convert(t, c, f)); got != 255 {
		t.Fatalf("a blank light console has brightness %d", got)
	}
	repaint(f, image.Rect(0, 0, 1, 1), flat(120))
	f.Bottom = 1
	o.Dither = Ordered
	wantLevels(t, "dithered", convert(t, c, f), convert(t, New(o), f).Level)
}
