package picture

import (
	"reflect"
	"testing"

	"raiofb/chips"
	"raiofb/internal/mono"
)

func TestDotsFollowAGlassThatIsMountedAnotherWay(t *testing.T) {
	// Black, transparent and white, over black, black and transparent.
	p := first(t, "P7 WIDTH 3 HEIGHT 2 DEPTH 2 MAXVAL 1 ENDHDR\n"+"\x00\x01\x00\x00\x01\x01"+"\x00\x01\x00\x01\x00\x00")
	mountings := []mono.Options{
		{Width: 16, Height: 6},
		{Width: 16, Height: 6, Rotate: 90},
		{Width: 16, Height: 6, Rotate: 180, Invert: true},
		{Width: 8, Height: 4, Mirror: mono.Horizontal, Gray: true},
	}
	for _, mix := range []chips.Mix{"", chips.Xor, chips.And} {
		for _, from := range mountings {
			converted, err := p.Convert(from, false, mix)
			must(t, err)
			for _, to := range mountings {
				want, err := p.Convert(to, false, mix)
				must(t, err)
				got, err := converted.For(to, mix)
				must(t, err)
				if !reflect.DeepEqual(got, want.Dots) {
					t.Errorf("mix %q, from %+v to %+v:\n got %s\nwant %s", mix, from, to, describe(got), describe(want.Dots))
				}
			}
		}
	}
}

func TestATransparentPictureCanBeTurned(t *testing.T) {
	blank := chips.NewBitmap(4, 2)
	c := Converted{Dots: blank, Mask: blank, Options: mono.Options{Width: 4, Height: 2}}
	got, err := c.For(mono.Options{Width: 4, Height: 2, Rotate: 270, Invert: true}, "")
	if err != nil || !reflect.DeepEqual(got, blank) {
		t.Errorf("got %v, %v", got, err)
	}
}
