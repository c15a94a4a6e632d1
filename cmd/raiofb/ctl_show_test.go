package main

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"image/jpeg"
	"image/png"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"raiofb/chips"
	"raiofb/fbdev"
	"raiofb/internal/config"
	"raiofb/internal/mono"
)

// colours returns a PNG of random colours, and the frame of an app that has drawn it.
func colours(t *testing.T, size image.Point) (string, fbdev.Frame) {
	img := image.NewNRGBA(image.Rectangle{Max: size})
	frame := fbdev.Frame{Stride: 4 * size.X, Width: size.X, Height: size.Y, Format: fbdev.XRGB8888(), Bottom: size.Y}
	random := rand.NewPCG(1, 2)
	for i := range size.X * size.Y {
		n := random.Uint64()
		c := color.NRGBA{byte(n), byte(n >> 8), byte(n >> 16), 0xff}
		img.SetNRGBA(i%size.X, i/size.X, c)
		frame.Pix = append(frame.Pix, c.B, c.G, c.R, 0)
	}
	var file bytes.Buffer
	shell{t}.check(png.Encode(&file, img))
	return file.String(), frame
}

// blackFiles returns a black picture in each format.
func blackFiles(t *testing.T, width, height int) map[string]string {
	img := image.NewGray(image.Rect(0, 0, width, height))
	var asPNG, asJPEG, asGIF bytes.Buffer
	shell{t}.check(png.Encode(&asPNG, img), jpeg.Encode(&asJPEG, img, nil), gif.Encode(&asGIF, img, nil))
	return map[string]string{
		"a.png": asPNG.String(), "a.jpg": asJPEG.String(), "a.gif": asGIF.String(),
		"a.pgm": fmt.Sprintf("P5 %d %d 255 %s", width, height, img.Pix),
	}
}

// twoFrames returns a GIF of 8x8 that is black, and then has lost its left half.
func twoFrames(t *testing.T) string {
	palette := color.Palette{color.Black, color.White}
	second := image.NewPaletted(image.Rect(0, 0, 4, 8), palette)
	copy(second.Pix, bytes.Repeat([]byte{1}, len(second.Pix)))
	var file bytes.Buffer
	shell{t}.check(gif.EncodeAll(&file, &gif.GIF{
		Image: []*image.Paletted{image.NewPaletted(image.Rect(0, 0, 8, 8), palette), second}, Delay: []int{0, 0},
	}))
	return file.String()
}

// wantBox fails unless just the dots of a box are on.
func wantBox(t *testing.T, what string, glass *chips.Bitmap, box image.Rectangle) {
	t.Helper()
	for i := range glass.Width * glass.Height {
		if at := image.Pt(i%glass.Width, i/glass.Width); glass.Dot(at.X, at.Y) != at.In(box) {
			t.Errorf("%s: the dot at %v is wrong for the box %v", what, at, box)
			return
		}
	}
}

func (s *served) wantBox(what string, box image.Rectangle) {
	s.Helper()
	glass, _ := s.glass()
	wantBox(s.T, what, glass, box)
}

func TestShowGivesTheDotsOfAnApp(t *testing.T) {
	s := serveEmulated(t, "ra8835a", "320x240", "[picture]\nrotate = 90\ninvert = true\nthreshold = 100")
	cfg, err := config.Load(s.config)
	shell{t}.check(err)
	file, frame := colours(t, image.Pt(240, 320))
	want, err := mono.New(cfg.Picture).Convert(frame)
	shell{t}.check(err)
	pipeIn(t, file)
	s.ctl(0, "", "show", "-")
	if got, _ := s.glass(); !reflect.DeepEqual(got, want) {
		t.Error("the dots differ")
	}
	s.ctl(0, `picture:     "standard input"`+"\n", "status")
}

func TestShowPlacesEachFormat(t *testing.T) {
	s := serveEmulated(t, "ra8816", "128x64", "[picture]\nstart_picture = false")
	for name, file := range blackFiles(t, 16, 16) {
		path := s.write(name, file)
		s.ctl(0, "", "show", path)
		s.wantBox(name, image.Rect(56, 24, 72, 40))
		s.ctl(0, "", "show", "--for", "1h", path, "--fit")
		s.wantBox(name+", fitted", image.Rect(32, 0, 96, 64))
		s.ctl(0, "", "clear")
		s.wantBox("cleared", image.Rectangle{})
	}
	s.ctl(0, "", "show", s.write("wide.png", blackFiles(t, 800, 100)["a.png"]))
	s.wantBox("too large", image.Rect(0, 24, 128, 40))
	s.ctl(0, "has 2 frames; only the first", "show", s.write("two.gif", twoFrames(t)))
	s.wantBox("an animation", image.Rect(60, 28, 68, 36))
}

func TestMixMayBeBareOnEitherSideOfTheFile(t *testing.T) {
	s := serveEmulated(t, "ra8806", "160x80", "")
	t.Chdir(s.dir)
	s.write("a.pbm", "P1 2 2 1111")
	for line, mix := range map[string]string{
		"--mix a.pbm": "or", "a.pbm --mix": "or", "--mix --fit=false a.pbm": "or",
		"--mix XOR a.pbm": "xor", "a.pbm --mix xor": "xor", "--mix=xor a.pbm": "xor",
	} {
		s.ctl(0, "", strings.Fields("show "+line)...)
		s.ctl(0, `"a.pbm", mixed by `+mix+"\n", "status")
		s.wantBox(line, image.Rect(79, 39, 81, 41))
	}
	s.ctl(2, "one of or, xor, and, nor, alone", "show", "--mix", "plus", "a.pbm")
}

func TestShowRefuses(t *testing.T) {
	s := serveEmulated(t, "ra8816", "128x64", "")
	good := s.write("good.pbm", "P1 2 2 1111")
	s.ctl(0, "", "show", good)
	s.ctl(1, "the ra8816 has no spare layer", "show", good, "--mix")
	s.ctl(1, "no such file", "show", filepath.Join(s.dir, "none.png"))
	s.ctl(1, "is a directory", "show", s.dir)
	s.ctl(1, "it holds no picture", "show", os.DevNull)
	s.ctl(1, "cut.png: the file is cut short", "show", s.write("cut.png", blackFiles(t, 8, 8)["a.png"][:50]))
	s.ctl(1, "huge.ppm: it is 30000x30000", "show", s.write("huge.ppm", "P6 30000 30000 255\n"))
	s.ctl(1, "not PNG, JPEG, GIF or netpbm", "show", s.config)
	s.ctl(2, "FILE is missing", "show")
	s.ctl(2, "must not be negative", "show", good, "--for=-1s")
	s.wantBox("after the refusals", image.Rect(63, 31, 65, 33))
}
