package screens

import (
	"bytes"
	"image"
	"strings"
	"testing"
	"testing/fstest"

	"raiofb/fbdev"
)

func TestSamplesHaveTheirLabelsInside(t *testing.T) {
	samples, err := Samples()
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range samples {
		if s.Rect != image.Rect(0, 0, 320, 240) || len(s.Labels) == 0 {
			t.Errorf("%s is %v, with %d labels", s.Name, s.Rect, len(s.Labels))
		}
		for _, label := range s.Labels {
			if !label.Place.In(s.Rect) || len(label.Words) == 0 {
				t.Errorf("%s has the label %v", s.Name, label)
			}
		}
	}
}

func TestABadLabelIsNamed(t *testing.T) {
	picture, err := files.ReadFile("samples/dark-form.png")
	if err != nil {
		t.Fatal(err)
	}
	_, err = Read(fstest.MapFS{"a.png": {Data: picture}, "a.txt": {Data: []byte("1 2 three\n")}}, "*.png")
	if err == nil || !strings.Contains(err.Error(), "a.png") || !strings.Contains(err.Error(), "three") {
		t.Errorf("got %v", err)
	}
}

func TestFrameHasThePixelsInItsFormat(t *testing.T) {
	picture := &image.RGBA{Pix: []byte{0xff, 0x84, 0x0f, 0xff}, Stride: 4, Rect: image.Rect(0, 0, 1, 1)}
	for format, want := range map[fbdev.Format][]byte{fbdev.XRGB8888(): {0x0f, 0x84, 0xff, 0}, fbdev.RGB565(): {0x21, 0xfc}} {
		if got := Frame(picture, format).Pix; !bytes.Equal(got, want) {
			t.Errorf("%v: % x, want % x", format, got, want)
		}
	}
}
