package picture

import (
	"bytes"
	"image"
	"testing"
)

func FuzzDecoder(f *testing.F) {
	for _, file := range []string{
		pngRow(8, pngGrayAlpha, "", "abcd"), redAndBlue(f), sample(f, "progressive"), sample(f, "cmyk"),
		gifFile(f, []byte{2, 3}, strip(0, 1, 2), strip(1, 3)), pam("DEPTH 2\nMAXVAL 255", "abcd"),
	} {
		f.Add([]byte(file))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := NewDecoder(bytes.NewReader(data))
		if err != nil {
			return
		}
		for p, err := d.Next(); err == nil; p, err = d.Next() {
			size := p.Size()
			if err := checkSize(size.X, size.Y, 0); err != nil {
				t.Fatalf("a picture was decoded, though %v", err)
			}
			p.scaled(image.Pt(3, 2))
		}
	})
}
