package pattern

import (
	"bytes"
	"image"
	"strings"
	"testing"

	"raiofb/chips"
	"raiofb/internal/mono"
)

// says reports whether b has text in it, as label writes it.
func says(b *chips.Bitmap, text string) bool {
	want := newCanvas(mono.Options{Width: cellWidth*len(text) + 1, Height: cellHeight})
	want.label(want.bounds(), text)
	matches := func(at image.Point) bool {
		for i := range want.Width * want.Height {
			if x, y := i%want.Width, i/want.Width; b.Dot(at.X+x, at.Y+y) != want.Dot(x, y) {
				return false
			}
		}
		return true
	}
	for i := range b.Width * b.Height {
		if matches(image.Pt(i%b.Width, i/b.Width)) {
			return true
		}
	}
	return false
}

func TestTheStartPictureSaysWhatAndWhere(t *testing.T) {
	for _, c := range []struct {
		width, height int
		path          string
		want          []string
	}{
		{320, 240, "/dev/fb1", []string{"S1D13700 320x240", "Draw in /dev/fb1"}},
		{128, 32, "/dev/fb10", []string{"S1D13700 128x32", "/dev/fb10"}},
		{128, 32, "/run/raiofb/a/very/long/pänel.raw", []string{"S1D13700 128x32", "..", "/p?nel.raw"}},
		{128, 64, "/run/raiofb/panel.raw", []string{"S1D13700 128x64", "/run/raiofb/panel", ".raw"}},
	} {
		b := Start(mono.Options{Width: c.width, Height: c.height}, "s1d13700", c.path)
		for _, text := range c.want {
			if !says(b, text) {
				t.Errorf("%dx%d lacks %q", c.width, c.height, text)
			}
		}
	}
}

func TestTheStartPictureHasAWholeBorderAtAnySize(t *testing.T) {
	for width := 8; width <= 144; width += 17 {
		for height := 2; height <= 70; height += 5 {
			for _, turn := range []int{0, 90} {
				b := Start(mono.Options{Width: width, Height: height, Rotate: turn}, "ra8816", strings.Repeat("/a b", height))
				for i := range width * height {
					x, y := i%width, i/width
					if (x == 0 || y == 0 || x == width-1 || y == height-1) && !b.Dot(x, y) {
						t.Fatalf("%dx%d turned by %d: dot %d,%d is off", width, height, turn, x, y)
					}
				}
				inverted := Start(mono.Options{Width: width, Height: height, Rotate: turn, Invert: true}, "ra8816", strings.Repeat("/a b", height))
				if !bytes.Equal(b.Pix, inverted.Pix) {
					t.Fatal("invert changes it")
				}
			}
		}
	}
}
