package mono

import (
	"image"
	"image/color"
	"slices"
	"testing"

	"golang.org/x/image/font/basicfont"

	"raiofb/fbdev"
	"raiofb/tests/screens"
)

func samples(t *testing.T) []screens.Screen {
	t.Helper()
	all, err := screens.Samples()
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestAnInterfaceIsTheSameInEveryRotationAndAtTwiceTheSize(t *testing.T) {
	for _, sample := range samples(t) {
		for _, gray := range []bool{false, true} {
			upright := Options{Width: 320, Height: 240, Gray: gray}
			want := convert(t, New(upright), xrgb(320, 240, sample.RGBAAt))
			for rotate := 0; rotate < 360; rotate += 90 {
				for _, grow := range []int{1, 2} {
					o := upright
					o.Rotate = rotate
					o.Scale = grow > 1
					o.Width, o.Height = o.View().X, o.View().Y
					c := New(o)
					frame := xrgb(320*grow, 240*grow, func(x, y int) color.RGBA { return sample.RGBAAt(x/grow, y/grow) })
					wantLevels(t, []any{sample.Name, o}, convert(t, c, frame), func(x, y int) int {
						at := c.Locate(image.Pt(x, y), image.Pt(320, 240))
						return want.Level(at.X, at.Y)
					})
				}
			}
		}
	}
}

func TestAnInterfaceIsMuchTheSameInRGB565(t *testing.T) {
	for _, sample := range samples(t) {
		o := Options{Width: 320, Height: 240}
		want := convert(t, New(o), xrgb(320, 240, sample.RGBAAt))
		got := convert(t, New(o), screens.Frame(sample.RGBA, fbdev.RGB565()))
		differ := 0
		for i := range 320 * 240 {
			if got.Dot(i%320, i/320) != want.Dot(i%320, i/320) {
				differ++
			}
		}
		if differ > 320*240/50 {
			t.Errorf("%s: %d dots differ", sample.Name, differ)
		}
	}
}

func TestTextHasGrayEdgesOnACleanBackground(t *testing.T) {
	for _, sample := range samples(t) {
		b := convert(t, New(Options{Width: 320, Height: 240, Gray: true}), xrgb(320, 240, sample.RGBAAt))
		for _, label := range sample.Labels {
			var levels [4]int
			place := label.Place
			for i := range place.Dx() * place.Dy() {
				levels[b.Level(place.Min.X+i%place.Dx(), place.Min.Y+i/place.Dx())]++
			}
			used := 0
			for _, n := range levels {
				used += min(n, 1)
			}
			if used < 3 || slices.Max(levels[:]) < place.Dx()*place.Dy()/2 {
				t.Errorf("%s, %q: the four levels have %v dots", sample.Name, label.Words, levels)
			}
		}
	}
}

// typed says where a page of text in a console's font has ink.
func typed(x, y int) bool {
	const page = "The quick brown fox jumps over a lazy dog, WHO MOVES 0.5% @ #8 & more."
	face := basicfont.Face7x13
	letter := int(page[(x/face.Advance+y/face.Height*11)%len(page)] - ' ')
	_, _, _, covered := face.Mask.At(x%face.Advance, letter*face.Height+y%face.Height).RGBA()
	return covered != 0
}

func TestAutoDrawsAPageOfConsoleTextWholeInEveryPairOfColours(t *testing.T) {
	for _, name := range []string{"XRGB8888", "RGB565"} {
		c := New(Options{Width: 140, Height: 52})
		for _, ink := range consolePalette {
			for _, background := range consolePalette {
				if ink == background {
					continue
				}
				b := convert(t, c, paint(formats[name], 140, 52, 0, func(x, y int) color.RGBA {
					if typed(x, y) {
						return ink
					}
					return background
				}))
				wantLevels(t, []any{name, ink, background}, b, func(x, y int) int {
					if typed(x, y) {
						return 3 - b.Level(0, 0)
					}
					return b.Level(0, 0)
				})
			}
		}
	}
}

func TestAScrolledPageGivesTheScrolledDots(t *testing.T) {
	const margin = 40 // a gradient that the edge of the glass cuts through can come out otherwise
	all := samples(t)
	page := func(top int) fbdev.Frame {
		return xrgb(320, 240, func(x, y int) color.RGBA { return all[(top+y)/240].RGBAAt(x, (top+y)%240) })
	}
	c := New(Options{Width: 320, Height: 240})
	for top := 0; top < 240*(len(all)-1)-20; top += 37 {
		by := 1 + top%20
		before := convert(t, New(Options{Width: 320, Height: 240}), page(top))
		after := convert(t, c, page(top+by))
		for y := margin; y < 240-margin-by; y++ {
			if !slices.Equal(after.Pix[y*after.Stride:][:after.Stride], before.Pix[(y+by)*after.Stride:][:after.Stride]) {
				t.Fatalf("scrolled from row %d by %d, row %d is not the same", top, by, y)
			}
		}
	}
}
