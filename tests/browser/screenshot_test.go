//go:build browser

package browser

import (
	"bytes"
	"cmp"
	"flag"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"maps"
	"math"
	"os"
	"slices"
	"testing"
)

var screenshot = flag.String("screenshot", "", "save a picture of the page to this PNG `file`")

func TestThePageFitsALaptop(t *testing.T) {
	p := open(t, start(t, "demo").address(), desktop)
	if !eval[bool](p, `{ const all = document.documentElement; all.scrollWidth <= innerWidth && all.scrollHeight <= innerHeight }`) {
		t.Error("the page must be scrolled")
	}
	if *screenshot != "" {
		prepareScreenshot(p)
		must(t, os.WriteFile(*screenshot, shrink(t, p.screenshot()), 0o666))
	}
}

// prepareScreenshot uses the page for a while, for its picture.
func prepareScreenshot(p *page) {
	p.click("#outline")
	for _, digit := range "32024" {
		p.click(key(string(digit)))
	}
	var loops []image.Point
	for t := 0.0; t < 9*math.Pi; t += 0.3 {
		loops = append(loops, image.Pt(int(45+8.2*t+20*math.Sin(t)), int(150+(10+t/2)*math.Cos(t))))
	}
	p.drag(loops...)
	p.awaitDark("the ink shows", oneDot(loops[len(loops)-1]))
	for _, name := range []string{"UP", "RIGHT", "LEFT", "DOWN", "UP"} {
		p.click(key(name))
	}
	p.mouse("Pressed", p.within(key("0"), 0.5, 0.5))
	p.awaitDark("the held key shows", keycap)
}

// shrink gives a PNG a palette: its commonest colours, as close together as 256 allow.
func shrink(t *testing.T, data []byte) []byte {
	shot, err := png.Decode(bytes.NewReader(data))
	must(t, err)
	bounds, counts := shot.Bounds(), map[color.RGBA]int{}
	for i := range bounds.Dx() * bounds.Dy() {
		counts[color.RGBAModel.Convert(shot.At(i%bounds.Dx(), i/bounds.Dx())).(color.RGBA)]++
	}
	commonest := slices.SortedFunc(maps.Keys(counts), func(a, b color.RGBA) int { return cmp.Compare(counts[b], counts[a]) })
	apart := func(a, b uint8) uint8 { return max(a, b) - min(a, b) }
	var palette color.Palette
	for step := uint8(1); palette == nil || len(palette) > 256; step++ {
		palette = nil
		for _, c := range commonest {
			least := step
			if counts[c] < 300 { // the edges of letters
				least *= 6
			}
			if !slices.ContainsFunc(palette, func(taken color.Color) bool {
				d := taken.(color.RGBA)
				return max(apart(c.R, d.R), apart(c.G, d.G), apart(c.B, d.B)) <= least
			}) {
				palette = append(palette, c)
			}
		}
	}
	small := image.NewPaletted(bounds, palette)
	draw.Draw(small, bounds, shot, bounds.Min, draw.Src)
	var out bytes.Buffer
	must(t, (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&out, small))
	return out.Bytes()
}
