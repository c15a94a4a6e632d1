package fontfile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"strings"
)

const (
	// The limits of KD_FONT_OP_SET.
	maxSide   = 32
	maxGlyphs = 512
	// maxBytes is well above the largest such font with its Unicode table.
	maxBytes = 1 << 20

	psf1Magic, psf1Header = "\x36\x04", 4
	psf2Magic, psf2Header = "\x72\xb5\x4a\x86", 32
)

// Check reports why a font's file cannot be used on a screen of this size.
func Check(path string, screen image.Point) error {
	data, err := readFont(path)
	if err != nil {
		return err
	}
	if strings.HasSuffix(strings.TrimSuffix(path, ".gz"), ".cp") {
		return nil // a DOS code page holds several sizes, so the check is left to setfont
	}
	cell, glyphs, size := parseHeader(data)
	switch {
	case cell.X <= 0 || cell.Y <= 0 || glyphs <= 0:
		return fmt.Errorf("%s is not a console font; bdf2psf makes one, in the PSF format", path)
	case cell.X > maxSide || cell.Y > maxSide || glyphs > maxGlyphs:
		return fmt.Errorf("%s has %d characters of %s, and the limit is %d of %dx%[5]d", path, glyphs, sizeName(cell), maxGlyphs, maxSide)
	case int64(len(data)) < size:
		return fmt.Errorf("%s is cut short: it has %d bytes of %d", path, len(data), size)
	case cell.X > screen.X || cell.Y > screen.Y:
		return fmt.Errorf("%s has characters of %s, larger than the panel", path, sizeName(cell))
	}
	return nil
}

func readFont(path string) (_ []byte, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	var r io.Reader = f
	if strings.HasSuffix(path, ".gz") {
		r, err = gzip.NewReader(f)
		if err != nil {
			return nil, fmt.Errorf("unpack %s: %w", path, err)
		}
	}
	data, err := io.ReadAll(io.LimitReader(r, maxBytes))
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", path, err)
	}
	return data, nil
}

// parseHeader returns a font's cell size, its number of glyphs, and the least size that its
// file must have. All are zero if data is no font.
func parseHeader(data []byte) (cell image.Point, glyphs int, size int64) {
	switch {
	case bytes.HasPrefix(data, []byte(psf1Magic)) && len(data) >= psf1Header:
		glyphs = 256 << (data[2] & 1)
		return image.Pt(8, int(data[3])), glyphs, int64(psf1Header + glyphs*int(data[3]))
	case bytes.HasPrefix(data, []byte(psf2Magic)) && len(data) >= psf2Header:
		field := func(i int) int { return int(int32(binary.LittleEndian.Uint32(data[4*i:]))) }
		return image.Pt(field(7), field(6)), field(4), int64(field(2)) + int64(field(4))*int64(field(5))
	case len(data)%256 == 0 && len(data) <= 256*maxSide: // bare rows of 256 characters
		return image.Pt(8, len(data)/256), 256, int64(len(data))
	}
	return image.Point{}, 0, 0
}
