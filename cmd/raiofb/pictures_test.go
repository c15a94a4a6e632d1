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
	"strings"
	"testing"

	"raiofb/chips"
	"raiofb/fbdev"
	"raiofb/internal/picture"
)

// randomPNG returns a PNG of random colours, and the frame of an app that has drawn it.
func randomPNG(t *testing.T, size image.Point) (string, fbdev.Frame) {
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
	if !box.In(glass.Bounds()) {
		t.Fatalf("%s: the glass is %v, and lacks the box %v", what, glass.Bounds(), box)
	}
	for i := range glass.Width * glass.Height {
		if at := image.Pt(i%glass.Width, i/glass.Width); glass.Dot(at.X, at.Y) != at.In(box) {
			t.Errorf("%s: the dot at %v is wrong for the box %v", what, at, box)
			return
		}
	}
}

// readDots returns the picture of a PBM file.
func (s shell) readDots(name string) *chips.Bitmap {
	s.Helper()
	frames, err := picture.NewSequence(strings.NewReader(s.read(name)))
	s.check(err)
	dots, err := frames.Next()
	s.check(err)
	return dots
}

// pixelsOf returns a picture as an app draws it, in XRGB8888.
func pixelsOf(dots *chips.Bitmap) string {
	var pixels strings.Builder
	for i := range dots.Width * dots.Height {
		if dots.Dot(i%dots.Width, i/dots.Width) {
			pixels.WriteString("\x00\x00\x00\x00")
		} else {
			pixels.WriteString("\xff\xff\xff\x00")
		}
	}
	return pixels.String()
}

// wantDrawing fails for a picture of one shade, which a panel that does nothing might match.
func (s shell) wantDrawing(what string, dots *chips.Bitmap) {
	s.Helper()
	for i := range dots.Width * dots.Height {
		if dots.At(i%dots.Width, i/dots.Width) != dots.At(0, 0) {
			return
		}
	}
	s.Fatalf("%s is blank", what)
}

// wantGlass compares a PNG of the glass with dots.
func (s shell) wantGlass(name string, want *chips.Bitmap) {
	s.Helper()
	glass, err := png.Decode(strings.NewReader(s.read(name)))
	s.check(err)
	s.wantDrawing("the picture wanted of "+name, want)
	if glass.Bounds() != want.Bounds() {
		s.Fatalf("%s is %v, want %v", name, glass.Bounds(), want.Bounds())
	}
	for i := range want.Width * want.Height {
		if x, y := i%want.Width, i/want.Width; glass.At(x, y) != want.At(x, y) {
			s.Fatalf("%s: the dot at %d,%d is %v, want %v", name, x, y, glass.At(x, y), want.At(x, y))
		}
	}
}
