package picture

import (
	"image"
	"strings"
	"testing"
)

func first(t *testing.T, file string) Picture {
	t.Helper()
	p, err := First(strings.NewReader(file))
	must(t, err)
	return p
}

func TestAScaledPixelIsTheMeanOfWhatItCovers(t *testing.T) {
	for _, c := range []struct {
		name, file    string
		width, height int
		want          string
	}{
		{"halved", "P2 4 2 255  0 0 255 0  0 0 255 0", 2, 1, "00 80"},
		{"three into two", "P2 3 1 255  0 90 255", 2, 1, "1e c8"},
		{"a thin line fades", "P1 1 5  0 0 1 0 0", 1, 1, "cc"},
		{"doubled, it stays sharp", "P1 2 1 10", 4, 2, "00 00 ff ff / 00 00 ff ff"},
		{"colour stays", "P3 2 1 1  1 0 0  0 0 1", 1, 1, "800080"},
		{"a transparent colour does not bleed", pam("DEPTH 4\nMAXVAL 1", "\x01\x00\x00\x01\x00\x01\x00\x00"), 1, 1, "ff000080"},
	} {
		if got := describe(first(t, c.file).scaled(image.Pt(c.width, c.height))); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestScalingCopiesNoLargePicture(t *testing.T) {
	p := New(image.NewGray(image.Rect(0, 0, 2000, 1500)))
	if used := allocated(func() { p.scaled(image.Pt(320, 240)) }); used > 1<<20 {
		t.Errorf("it allocated %d bytes", used)
	}
}
