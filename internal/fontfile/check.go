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
	data, err := unpacked(path)
	if err != nil {
		return err
	}
	if strings.HasSuffix(strings.TrimSuffix(path, ".gz"), ".cp") {
		return nil // a DOS code page holds several sizes, and setfont reports on it
	}
	cell, glyphs, need := measure(data)
	switch {
	case cell.X <= 0 || cell.Y <= 0 || glyphs <= 0:
		return fmt.Errorf("%s is not a console font; bdf2psf makes one, in the PSF format", path)
	case cell.X > maxSide || cell.Y > maxSide || glyphs > maxGlyphs:
		return fmt.Errorf("%s has %d characters of %s, and the limit is %d of %dx%[5]d", path, glyphs, sizeName(cell), maxGlyphs, maxSide)
	case int64(len(data)) < need:
		return fmt.Errorf("%s is cut short: it has %d bytes of %d", path, len(data), need)
	case cell.X > screen.X || cell.Y > screen.Y:
		return fmt.Errorf("%s has characters of %s, larger than the panel", path, sizeName(cell))
	}
	return nil
}

func unpacked(path string) (_ []byte, err error) {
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

// measure returns what a font's header says, and the bytes that it then needs.
// All are zero if it is no font.
func measure(data []byte) (cell image.Point, glyphs int, need int64) {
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
