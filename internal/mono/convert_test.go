package mono

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"raiofb/fbdev"
)

var (
	blackAndWhite = []color.RGBA{shade(0), shade(255)}
	fourGrays     = []color.RGBA{shade(0), shade(85), shade(170), shade(255)}
)

func TestEveryFormatAndStrideWeighsColoursAlike(t *testing.T) {
	palette := []color.RGBA{{}, {R: 255}, {G: 255}, {B: 255}, {R: 255, B: 255}, {G: 255, B: 255}, {R: 255, G: 255}, shade(255)}
	p := speckle(1, palette...)
	for name, f := range formats {
		for _, padding := range []int{0, 1, 12} {
			// These thresholds fall between the brightnesses of the eight colours.
			for _, threshold := range []int{15, 50, 90, 128, 165, 200, 240} {
				c := New(Options{Width: 27, Height: 5, Dither: Threshold, Threshold: threshold})
				wantLevels(t, name, convert(t, c, paint(f, 27, 5, padding, p)), func(x, y int) int {
					if v := p(x, y); 0.299*float64(v.R)+0.587*float64(v.G)+0.114*float64(v.B) < float64(threshold) {
						return 3
					}
					return 0
				})
			}
		}
	}
}

func TestQuickPathsGiveTheSameBrightness(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	row, got := make([]byte, 4*4099), make([]byte, 4099)
	for i := range row {
		row[i] = byte(r.Uint32()) | byte(r.IntN(2)*0xff)
	}
	for name, f := range formats {
		d, err := newDecoder(f)
		if err != nil {
			t.Fatal(err)
		}
		d.luma(got, row)
		for x := range got {
			if want := d.brightness(d.pixel(row, x)); got[x] != want {
				t.Fatalf("%s: pixel %08x has brightness %d, want %d", name, d.pixel(row, x), got[x], want)
			}
		}
	}
}

func TestRotationMirrorAndInvertMoveEveryDotAndLocateUndoesThem(t *testing.T) {
	for _, size := range []image.Point{{32, 16}, {21, 13}, {8, 2}} {
		for i := range 4 * 3 * 2 * 2 {
			o := Options{Width: size.X, Height: size.Y, Rotate: i % 4 * 90, Mirror: Mirror(i / 4 % 3), Invert: i/12%2 == 1, Gray: i >= 24}
			p, view := speckle(2, blackAndWhite...), o.View()
			if o.Gray {
				p = speckle(2, fourGrays...)
			}
			c := New(o)
			wantLevels(t, o, convert(t, c, xrgb(view.X, view.Y, p)), func(x, y int) int {
				// Turn the glass back, a quarter at a time.
				at, glass := image.Pt(x, y), size
				for range o.Rotate / 90 {
					at, glass = image.Pt(at.Y, glass.X-1-at.X), image.Pt(glass.Y, glass.X)
				}
				switch o.Mirror {
				case Horizontal:
					at.X = view.X - 1 - at.X
				case Vertical:
					at.Y = view.Y - 1 - at.Y
				}
				if got := c.Locate(image.Pt(x, y), view); got != at {
					t.Fatalf("%+v: dot %d,%d is located at %v, want %v", o, x, y, got, at)
				}
				if got := o.ToGlass(at); got != image.Pt(x, y) {
					t.Fatalf("%+v: pixel %v goes to %v, want %d,%d", o, at, got, x, y)
				}
				if o.Invert {
					return 3 - level(p(at.X, at.Y))
				}
				return level(p(at.X, at.Y))
			})
		}
	}
}

func TestThresholdHasNoPattern(t *testing.T) {
	ramp := xrgb(256, 8, func(x, _ int) color.RGBA { return shade(x) })
	for _, threshold := range []int{1, 100, 128, 129, 255} {
		o := Options{Width: 256, Height: 8, Dither: Threshold, Threshold: threshold}
		wantLevels(t, o, convert(t, New(o), ramp), func(x, _ int) int { return 3 * min(max(threshold-x, 0), 1) })
	}
	o := Options{Width: 256, Height: 8, Dither: Threshold, Gray: true}
	wantLevels(t, o, convert(t, New(o), ramp), func(x, _ int) int { return 3 - int(math.Round(float64(x)/85)) })
}

func TestDitherKeepsTonesAndLeavesTheEndsSolid(t *testing.T) {
	for _, gray := range []bool{false, true} {
		c, last := New(Options{Width: 8, Height: 8, Gray: gray, Dither: Ordered}), 0
		for v := range 256 {
			b := convert(t, c, xrgb(8, 8, flat(v)))
			got := mean(b)
			if got < last || got < v-24 || got > v+24 || v < 24 && got != 0 || v >= 232 && got != 255 {
				t.Fatalf("gray %v: brightness %d comes out as %d, after %d", gray, v, got, last)
			}
			for i := range 64 {
				if l := 255 - 85*b.Level(i%8, i/8); gray && (l <= v-85 || l >= v+85) {
					t.Fatalf("brightness %d has a dot of %d", v, l)
				}
			}
			last = got
		}
	}
	for _, threshold := range []int{60, 128, 200} {
		if got := mean(convert(t, New(Options{Width: 8, Height: 8, Dither: Ordered, Threshold: threshold}), xrgb(8, 8, flat(threshold)))); got != 127 {
			t.Errorf("the threshold %d comes out as %d, not as half of the dots", threshold, got)
		}
	}
}

func TestTheFourShadesAreSolidOnAGrayGlass(t *testing.T) {
	p := speckle(3, fourGrays...)
	for name, f := range formats {
		for _, dither := range []Dither{Auto, Ordered, Threshold, Console} {
			c := New(Options{Width: 24, Height: 16, Gray: true, Dither: dither})
			wantLevels(t, name, convert(t, c, paint(f, 24, 16, 0, p)), func(x, y int) int { return level(p(x, y)) })
		}
	}
}

func TestCropAndScale(t *testing.T) {
	p := speckle(4, blackAndWhite...)
	for _, c := range []struct {
		name        string
		opts        Options
		frame       image.Point
		grow        int             // each pixel of p is painted this large
		shown       image.Rectangle // on the 24x16 glass; the rest is black
		from        image.Point     // of p
		dotsAPixel  int
		dot, locate image.Point
	}{
		{"corner", Options{}, image.Pt(50, 40), 1, image.Rect(0, 0, 24, 16), image.Pt(0, 0), 1, image.Pt(23, 15), image.Pt(23, 15)},
		{"small", Options{}, image.Pt(10, 5), 1, image.Rect(0, 0, 10, 5), image.Pt(0, 0), 1, image.Pt(23, 15), image.Pt(9, 4)},
		{"crop", Options{Crop: image.Rect(7, 9, 27, 99)}, image.Pt(50, 20), 1, image.Rect(0, 0, 20, 11), image.Pt(7, 9), 1, image.Pt(1, 2), image.Pt(8, 11)},
		{"shrink", Options{Scale: true}, image.Pt(72, 48), 3, image.Rect(0, 0, 24, 16), image.Pt(0, 0), 1, image.Pt(2, 5), image.Pt(7, 16)},
		{"wide", Options{Scale: true}, image.Pt(48, 16), 2, image.Rect(0, 4, 24, 12), image.Pt(0, 0), 1, image.Pt(0, 0), image.Pt(0, 0)},
		{"centred", Options{Scale: true}, image.Pt(24, 10), 1, image.Rect(0, 3, 24, 13), image.Pt(0, 0), 1, image.Pt(5, 5), image.Pt(5, 2)},
		{"grow", Options{Scale: true}, image.Pt(8, 8), 1, image.Rect(4, 0, 20, 16), image.Pt(0, 0), 2, image.Pt(9, 15), image.Pt(2, 7)},
		{"both", Options{Scale: true, Crop: image.Rect(10, 4, 58, 36)}, image.Pt(64, 40), 2, image.Rect(0, 0, 24, 16), image.Pt(5, 2), 1, image.Pt(1, 1), image.Pt(12, 6)},
	} {
		for _, dither := range []Dither{Auto, Ordered, Console} {
			c.opts.Width, c.opts.Height = 24, 16
			c.opts.Dither = dither
			conv := New(c.opts)
			frame := xrgb(c.frame.X, c.frame.Y, func(x, y int) color.RGBA { return p(x/c.grow, y/c.grow) })
			wantLevels(t, c.name, convert(t, conv, frame), func(x, y int) int {
				if !image.Pt(x, y).In(c.shown) {
					return 3
				}
				at := image.Pt(x, y).Sub(c.shown.Min).Div(c.dotsAPixel).Add(c.from)
				return level(p(at.X, at.Y))
			})
			if got, twice := conv.Locate(c.dot, c.frame), conv.Locate(c.dot, c.frame.Mul(2)); got != c.locate || twice != c.locate.Mul(2) {
				t.Errorf("%s: %v is located at %v, and at %v in a frame twice as large; want %v", c.name, c.dot, got, twice, c.locate)
			}
		}
	}
}

func TestShrinkingAveragesThinLines(t *testing.T) {
	stripes := xrgb(96, 96, func(x, y int) color.RGBA { return shade(255 * min((x+y)%3, 1)) })
	for _, dither := range []Dither{Auto, Ordered} {
		b := convert(t, New(Options{Width: 32, Height: 32, Scale: true, Gray: true, Dither: dither}), stripes)
		wantLevels(t, "two thirds white", b, func(int, int) int { return 1 })
	}
}

func TestAnUpdatedPictureEqualsOneConvertedAfresh(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for i := range 300 {
		o := Options{
			Width: 8 + r.IntN(30), Height: 2 + r.IntN(30), Rotate: r.IntN(4) * 90, Mirror: Mirror(r.IntN(3)),
			Invert: r.IntN(2) == 0, Gray: r.IntN(2) == 0, Dither: Dither(r.IntN(4)), Scale: r.IntN(3) == 0,
			Crop: image.Rect(r.IntN(5), r.IntN(5), 40*r.IntN(2), 40),
		}
		c := New(o)
		var f fbdev.Frame
		for step := range 8 {
			if step%4 == 0 {
				f = paint([]fbdev.Format{fbdev.XRGB8888(), formats["BGR888"]}[r.IntN(2)], 5+r.IntN(40), 5+r.IntN(40), r.IntN(9), speckle(6, consolePalette...))
			}
			area := image.Rect(r.IntN(f.Width), r.IntN(f.Height), 1+r.IntN(f.Width), 1+r.IntN(f.Height))
			repaint(f, area, []painter{flat(100), speckle(r.Uint64(), consolePalette...), flat(170)}[r.IntN(3)])
			if step%4 != 0 {
				f.Top, f.Bottom = area.Min.Y, area.Max.Y
			}
			wantLevels(t, []any{i, step, o}, convert(t, c, f), convert(t, New(o), f).Level)
		}
	}
}

func TestBadFramesAreRefusedAndTheNextGoodOneIsWhole(t *testing.T) {
	p := speckle(7, blackAndWhite...)
	c := New(Options{Width: 16, Height: 8, Crop: image.Rect(4, 0, 20, 8)})
	for want, corrupt := range map[string]func(*fbdev.Frame){
		"8 bits a pixel":   func(f *fbdev.Frame) { f.Format.BitsPerPixel = 8 },
		"from bit 30":      func(f *fbdev.Frame) { f.Format.Red.Offset = 30 },
		"639 bytes":        func(f *fbdev.Frame) { f.Pix = f.Pix[:639] },
		"a stride of 79":   func(f *fbdev.Frame) { f.Stride = 79 },
		"outside the 4x8":  func(f *fbdev.Frame) { f.Width = 4 },
		"20x0 source has ": func(f *fbdev.Frame) { f.Height = 0 },
	} {
		convert(t, c, xrgb(20, 8, flat(0)))
		good := xrgb(20, 8, p)
		bad := good
		corrupt(&bad)
		if _, err := c.Convert(bad); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
		good.Bottom = 0
		wantLevels(t, want, convert(t, c, good), func(x, y int) int { return level(p(x+4, y)) })
	}
}

func TestFramesDoNotAllocate(t *testing.T) {
	frames := []fbdev.Frame{xrgb(64, 48, speckle(8, consolePalette...)), xrgb(64, 48, flat(100))}
	for _, o := range []Options{{}, {Cell: image.Pt(1, 2)}, {Rotate: 90, Gray: true}, {Scale: true, Mirror: Horizontal}} {
		for _, dither := range []Dither{Auto, Ordered, Console} {
			o.Dither = dither
			o.Width, o.Height = 32, 24
			c := New(o)
			if n := testing.AllocsPerRun(10, func() { convert(t, c, frames[0]); convert(t, c, frames[1]) }); n != 0 {
				t.Errorf("%+v: %v allocations", o, n)
			}
		}
	}
}
