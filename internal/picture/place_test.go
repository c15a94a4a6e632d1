package picture

import (
	"image"
	"image/color"
	"math/rand/v2"
	"reflect"
	"testing"

	"raiofb/chips"
	"raiofb/fbdev"
	"raiofb/internal/mono"
)

func TestPlace(t *testing.T) {
	view := image.Pt(320, 240)
	for _, c := range []struct {
		width, height int
		fit           bool
		want          image.Rectangle
	}{
		{320, 240, false, image.Rect(0, 0, 320, 240)},
		{20, 10, false, image.Rect(150, 115, 170, 125)},
		{20, 10, true, image.Rect(0, 40, 320, 200)},
		{1920, 1080, false, image.Rect(0, 30, 320, 210)},
		{300, 400, true, image.Rect(70, 0, 250, 240)},
		{maxSide, 1, false, image.Rect(0, 119, 320, 120)},
	} {
		if got := New(chips.NewBitmap(c.width, c.height)).Place(view, c.fit); got != c.want {
			t.Errorf("%dx%d, fit %t: got %v, want %v", c.width, c.height, c.fit, got, c.want)
		}
	}
}

func TestAPictureOfTheViewsSizeGivesTheDotsOfAnApp(t *testing.T) {
	for _, o := range []mono.Options{
		{Width: 40, Height: 24},
		{Width: 40, Height: 24, Rotate: 90, Mirror: mono.Vertical, Invert: true},
		{Width: 40, Height: 24, Gray: true, Threshold: 90},
	} {
		view := o.View()
		img := image.NewNRGBA(image.Rectangle{Max: view})
		app := fbdev.Frame{Stride: 4 * view.X, Width: view.X, Height: view.Y, Format: fbdev.XRGB8888(), Bottom: view.Y}
		random := rand.NewPCG(1, 2)
		for i := range view.X * view.Y {
			n := random.Uint64()
			c := color.NRGBA{byte(n), byte(n >> 8), byte(n >> 16), 0xff}
			img.SetNRGBA(i%view.X, i/view.X, c)
			app.Pix = append(app.Pix, c.B, c.G, c.R, 0)
		}
		want, err := mono.New(o).Convert(app)
		must(t, err)

		o.Crop = image.Rect(8, 8, 16, 16)
		o.Scale = true
		got, err := New(img).Convert(o, false, "")
		must(t, err)
		if !reflect.DeepEqual(got.Dots, want) {
			t.Errorf("%+v: the dots differ", o)
		}
	}
}

func TestWhatIsNotThePictureIsPaperOrChangesNothing(t *testing.T) {
	p := first(t, "P7 WIDTH 3 HEIGHT 1 DEPTH 2 MAXVAL 1 ENDHDR\n"+"\x00\x01"+"\x00\x00"+"\x01\x01") // black, transparent, white
	for _, c := range []struct {
		invert bool
		mix    chips.Mix
		want   string
	}{
		{false, "", "ff 00 ff ff ff"},
		{true, "", "ff ff ff 00 ff"},
		{false, chips.Xor, "ff 00 ff ff ff"},
		{true, chips.Or, "ff ff ff 00 ff"},
		{false, chips.And, "00 00 00 ff 00"},
		{true, chips.And, "00 ff 00 00 00"},
	} {
		converted, err := p.Convert(mono.Options{Width: 5, Height: 1, Invert: c.invert}, false, c.mix)
		must(t, err)
		if got := describe(converted.Dots); got != c.want {
			t.Errorf("invert %t, mix %q: got %s, want %s", c.invert, c.mix, got, c.want)
		}
	}
}

func TestATranslucentPixelIsBlendedWithThePaper(t *testing.T) {
	p := first(t, "P7 WIDTH 1 HEIGHT 1 DEPTH 4 MAXVAL 255 ENDHDR\n\xff\x00\x00\x40")
	for invert, want := range map[bool]string{false: "\xbf\xbf\xff", true: "\x00\x00\x40"} {
		if got := p.Frame(mono.Options{Width: 1, Height: 1, Invert: invert}, false).Pix[:3]; string(got) != want {
			t.Errorf("invert %t: blue, green and red are %x, want %x", invert, got, want)
		}
	}
}
