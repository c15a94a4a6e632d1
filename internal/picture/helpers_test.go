package picture

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"runtime"
	"strings"
	"testing"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// describe gives each pixel in hex, as gray, RGB or RGBA, or as a dash if it is
// transparent. A slash ends a row.
func describe(img image.Image) string {
	var words []string
	b := img.Bounds()
	for y := b.Min.Y; y < b.Max.Y; y++ {
		for x := b.Min.X; x < b.Max.X; x++ {
			switch c := color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA); {
			case c.A == 0:
				words = append(words, "-")
			case c.A != 0xff:
				words = append(words, fmt.Sprintf("%02x%02x%02x%02x", c.R, c.G, c.B, c.A))
			case c.R == c.G && c.G == c.B:
				words = append(words, fmt.Sprintf("%02x", c.R))
			default:
				words = append(words, fmt.Sprintf("%02x%02x%02x", c.R, c.G, c.B))
			}
		}
		words = append(words, "/")
	}
	return strings.Join(words[:len(words)-1], " ")
}

// wantPictures compares every picture of a file with its description.
func wantPictures(t *testing.T, name, file string, want ...string) {
	t.Helper()
	d, err := NewDecoder(strings.NewReader(file))
	must(t, err)
	var got []string
	for {
		p, err := d.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			got = append(got, err.Error())
			break
		}
		if p.orientation != 0 { // scaling also rounds the colours of translucent pixels
			p = New(p.scaled(p.Size()))
		}
		got = append(got, describe(p.image))
	}
	if fmt.Sprintf("%q", got) != fmt.Sprintf("%q", want) {
		t.Errorf("%q:\n got %q\nwant %q", name, got, want)
	}
}

// allocated returns how many bytes f allocates.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// wantRefusal also fails if the refusal came only after memory for pixels was taken.
func wantRefusal(t *testing.T, file, cause string) {
	t.Helper()
	var err error
	used := allocated(func() { _, err = First(strings.NewReader(file)) })
	if err == nil || !strings.Contains(err.Error(), cause) || used > 1<<20 {
		t.Errorf("%.40q: got %v after allocating %d bytes, want %q", file, err, used, cause)
	}
}

// wantEveryCutRefused tries each beginning of a file.
func wantEveryCutRefused(t *testing.T, file string) {
	t.Helper()
	for n := 1; n < len(file); n++ {
		if _, err := First(strings.NewReader(file[:n])); err == nil || err.Error() != "the file is cut short" {
			t.Fatalf("%d of %d bytes: %v", n, len(file), err)
		}
	}
}

// scaled returns the upright picture at the given size.
func (p Picture) scaled(size image.Point) *image.NRGBA {
	img := image.NewNRGBA(image.Rectangle{Max: size})
	p.scale(size, func(at image.Point, c color.RGBA) {
		r, g, b, a := c.RGBA()
		img.SetRGBA64(at.X, at.Y, color.RGBA64{uint16(r), uint16(g), uint16(b), uint16(a)})
	})
	return img
}
