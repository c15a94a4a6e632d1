package pattern_test

import (
	"bytes"
	"fmt"
	"image"
	"slices"
	"testing"

	"raiofb/chips"
	"raiofb/internal/mono"
	"raiofb/internal/pattern"
)

var sizes = []image.Point{{16, 32}, {32, 32}, {128, 32}, {144, 64}, {132, 48}, {240, 128}, {320, 240}, {640, 240}, {320, 480}}

func named(name string) pattern.Pattern {
	return pattern.All()[slices.IndexFunc(pattern.All(), func(p pattern.Pattern) bool { return p.Name == name })]
}

// corrupted returns a picture whose every byte has been through a bad cable.
func corrupted(b *chips.Bitmap, cable func(byte) byte) *chips.Bitmap {
	out := chips.NewBitmap(b.Width, b.Height)
	for i, v := range b.Pix {
		out.Pix[i] = cable(v)
	}
	return out
}

// With both lines at one level, a swap or a short changes nothing.
func whenUnequal(both byte, change func(byte) byte) func(byte) byte {
	return func(v byte) byte {
		if v&both == 0 || v&both == both {
			return v
		}
		return change(v)
	}
}

func swap(both byte) func(byte) byte { return whenUnequal(both, func(v byte) byte { return v ^ both }) }
func short(both byte) func(byte) byte {
	return whenUnequal(both, func(v byte) byte { return v &^ both })
}

func TestEachFaultOfALineGivesItsOwnPicture(t *testing.T) {
	for _, size := range sizes {
		good := named("lines").Draw(mono.Options{Width: size.X, Height: size.Y, Rotate: 90})
		seen := map[string]string{string(good.Pix): "no fault"}
		look := func(name string, cable func(byte) byte) {
			picture := string(corrupted(good, cable).Pix)
			if other, ok := seen[picture]; ok {
				t.Errorf("%v: %s looks like %s", size, name, other)
			}
			seen[picture] = name
		}
		for a := range 8 {
			look(fmt.Sprint("high ", a), func(v byte) byte { return v | 1<<a })
			look(fmt.Sprint("low ", a), func(v byte) byte { return v &^ (1 << a) })
			for b := range a {
				look(fmt.Sprint("swap ", a, b), swap(1<<a|1<<b))
				look(fmt.Sprint("short ", a, b), short(1<<a|1<<b))
			}
		}
	}
}

func TestFrameIsOnTheEdgeAndShowsEveryTurn(t *testing.T) {
	for _, size := range sizes {
		seen := map[string]bool{}
		for turn := range 8 {
			o := mono.Options{Width: size.X, Height: size.Y, Rotate: turn % 4 * 90, Mirror: mono.Mirror(turn / 4)}
			b := named("frame").Draw(o)
			seen[string(b.Pix)] = true
			for i := range max(size.X, size.Y) {
				if x, y := min(i, size.X-1), min(i, size.Y-1); !b.Dot(x, 0) || !b.Dot(x, size.Y-1) || !b.Dot(0, y) || !b.Dot(size.X-1, y) {
					t.Fatalf("%+v: the border has a gap", o)
				}
			}
		}
		if len(seen) != 8 {
			t.Errorf("%v: 8 ways round give %d pictures", size, len(seen))
		}
	}
}

func TestContrastGetsDarkerToTheRight(t *testing.T) {
	for _, size := range sizes {
		for gray, want := range map[bool][4]int{false: {0, 3, 6, 12}, true: {0, 4, 8, 12}} {
			b := named("contrast").Draw(mono.Options{Width: size.X, Height: size.Y, Gray: gray})
			var got [4]int
			for band := range got {
				x := band*size.X/4 + 1
				got[band] = b.Level(x, 0) + b.Level(x+1, 0) + b.Level(x, 1) + b.Level(x+1, 1)
			}
			if got != want {
				t.Errorf("%v, gray %t: %v", size, gray, got)
			}
		}
	}
}

func TestOnAndOffIgnoreInvert(t *testing.T) {
	o := mono.Options{Width: 16, Height: 32, Invert: true}
	if !bytes.Equal(named("on").Draw(o).Pix, bytes.Repeat([]byte{0xff}, 64)) || !bytes.Equal(named("off").Draw(o).Pix, make([]byte, 64)) {
		t.Error("a dot is wrong")
	}
}
