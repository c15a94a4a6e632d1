package picture

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"raiofb/internal/textfile/saved"
)

// frames returns each frame as WxH:bytes.
func frames(data []byte) (string, error) {
	s, err := NewSequence(bytes.NewReader(data))
	var all []string
	for err == nil {
		b, next := s.Next()
		err = next
		if err == nil {
			all = append(all, fmt.Sprintf("%dx%d:%x", b.Width, b.Height, b.Pix))
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.Join(all, " "), err
}

const plain = "P1\n# made by hand\n3 # wide\n2\n1 0 1\n010\nP1 1 1 1\n"

func TestP1AsPeopleSaveIt(t *testing.T) {
	for name, data := range saved.Variants(plain) {
		if got, err := frames(data); got != "3x2:a040 1x1:80" || err != nil {
			t.Errorf("%s: %s, %v", name, got, err)
		}
	}
}

var binaries = map[string]string{
	"P4\n8 2\n\n#":                       "8x2:0a23",
	"P4\n# c\n3 1\n\xffP4 8 1 \x01\n":    "3x1:e0 8x1:01",
	"P4\r\n8 2\r\n\n\r":                  "8x2:0a0d",
	"P4 8 2\r\n\r":                       "8x2:0a0d", // one CR ends this header
	"P4\n8 1# c\n\x20":                   "8x1:20",
	"\xef\xbb\xbfP4\n8 1\n\xff":          "saved as Unicode",
	"P4\n8 2\n\xff":                      "frame 1 is cut short",
	"P4":                                 "frame 1 is cut short",
	"P4\n8 1\n\xff\xff\xff":              "the frame before may be longer",
	"P4\n0 1\n":                          "its width is not a number from 1 to 32768",
	"P4\n8 99999999999999999999999999\n": "its height is not",
	"P5\n1 1\n255\n\x00":                 "convert it to PBM",
	"P2 1 1 1 0":                         "convert it to PBM",
	"P1 2 1 1 2":                         "row 1 holds '2'",
	"hello":                              `it starts with "he"`,
}

func TestFramesAndMistakes(t *testing.T) {
	for data, want := range binaries {
		if got, err := frames([]byte(data)); err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %s, %v; want %s", data, got, err, want)
		}
	}
}

func TestSave(t *testing.T) {
	glass := &image.Gray{Pix: []byte{0, 85, 170, 255}, Stride: 4, Rect: image.Rect(0, 0, 4, 1)}
	load := func(name string) []byte {
		path := filepath.Join(t.TempDir(), name)
		err := Save(path, glass)
		data, readErr := os.ReadFile(path)
		if err := errors.Join(err, readErr); err != nil {
			t.Fatal(err)
		}
		return data
	}
	if got := load("a.PBM"); string(got) != "P4\n4 1\n\xc0" {
		t.Errorf("PBM: %q", got)
	}
	if got, err := png.Decode(bytes.NewReader(load("a.png"))); err != nil || !bytes.Equal(got.(*image.Gray).Pix, glass.Pix) {
		t.Errorf("PNG: %v, %v", got, err)
	}
}

func FuzzSequence(f *testing.F) {
	for data := range binaries {
		f.Add([]byte(data))
	}
	for _, data := range saved.Variants(plain) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := NewSequence(bytes.NewReader(data))
		if err != nil {
			return
		}
		for b, err := s.Next(); err == nil; b, err = s.Next() {
			if b.Width < 1 || b.Width > maxSide || b.Height < 1 || b.Height > maxSide || b.Pix[b.Stride-1]<<((b.Width-1)%8+1) != 0 {
				t.Fatalf("a frame of %dx%d, whose first row ends in %02x", b.Width, b.Height, b.Pix[b.Stride-1])
			}
		}
	})
}
