//go:build tools

package screens_test

import (
	"flag"
	"image"
	"os"
	"strconv"
	"testing"

	"golang.org/x/image/draw"

	"raiofb/fbdev"
	"raiofb/internal/mono"
	"raiofb/tests/screens"
)

var seeds = flag.Int("seeds", 0, "score what Qt and GTK draw with so many seeds, instead of the samples")

func interfaces(t *testing.T) []screens.Screen {
	t.Helper()
	if *seeds == 0 {
		all, err := screens.Samples()
		if err != nil {
			t.Fatal(err)
		}
		return all
	}
	var all []screens.Screen
	for seed := range *seeds {
		dir, number := t.TempDir(), strconv.Itoa(10+seed)
		run(t, "./draw_qt.py", dir, number)
		run(t, "xvfb-run", "-a", "./draw_gtk.py", dir, number)
		drawn, err := screens.Read(os.DirFS(dir), "*.png")
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, drawn...)
	}
	return all
}

// setting is a way for a picture to reach the glass.
type setting struct {
	name     string
	format   fbdev.Format
	options  mono.Options
	minScore float64
}

func (s setting) glass(t *testing.T, picture *image.RGBA) *image.Gray {
	t.Helper()
	glass := image.NewGray(picture.Rect)
	s.options.Width, s.options.Height = picture.Rect.Dx(), picture.Rect.Dy()
	if s.options.Scale {
		large := image.NewRGBA(image.Rectangle{Max: picture.Rect.Max.Mul(5).Div(2)})
		draw.NearestNeighbor.Scale(large, large.Rect, picture, picture.Rect, draw.Src, nil)
		picture = large
	}
	dots, err := mono.New(s.options).Convert(screens.Frame(picture, s.format))
	if err != nil {
		t.Fatal(err)
	}
	for i := range glass.Pix {
		glass.Pix[i] = uint8(255 - 85*dots.Level(i%glass.Stride, i/glass.Stride))
	}
	return glass
}

func TestOCRReadsTheGlass(t *testing.T) {
	all := interfaces(t)
	for _, s := range []setting{
		{"auto", fbdev.XRGB8888(), mono.Options{}, 0.95},
		{"auto, RGB565", fbdev.RGB565(), mono.Options{}, 0.95},
		{"auto, four grays", fbdev.XRGB8888(), mono.Options{Gray: true}, 0.95},
		{"auto, scaled", fbdev.XRGB8888(), mono.Options{Scale: true}, 0.95},
		{"threshold", fbdev.XRGB8888(), mono.Options{Dither: mono.Threshold}, 0},
		{"ordered", fbdev.XRGB8888(), mono.Options{Dither: mono.Ordered}, 0},
	} {
		read, words := 0, 0
		for _, screen := range all {
			read += wordsRead(t, s.glass(t, screen.RGBA), screen.Labels)
			for _, label := range screen.Labels {
				words += len(label.Words)
			}
		}
		score := float64(read) / float64(words)
		t.Logf("%s: %d of %d words, %.2f", s.name, read, words, score)
		if score < s.minScore {
			t.Errorf("%s: the score is below %.2f", s.name, s.minScore)
		}
	}
}
