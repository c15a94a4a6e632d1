package picture

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"strings"
	"testing"
)

// The colour types of PNG.
const (
	pngGray      = 0
	pngRGB       = 2
	pngPaletted  = 3
	pngGrayAlpha = 4
	pngRGBA      = 6
)

func chunk(kind, data string) string {
	out := binary.BigEndian.AppendUint32(nil, uint32(len(data)))
	out = append(out, kind+data...)
	return string(binary.BigEndian.AppendUint32(out, crc32.ChecksumIEEE([]byte(kind+data))))
}

// pngFile describes a PNG. Each of its rows starts with the number of its filter.
type pngFile struct {
	width, height             uint32
	depth, colours, interlace byte
	chunks, rows              string
}

func (f pngFile) String() string {
	header := binary.BigEndian.AppendUint32(nil, f.width)
	header = binary.BigEndian.AppendUint32(header, f.height)
	header = append(header, f.depth, f.colours, 0, 0, f.interlace)
	var data bytes.Buffer
	w := zlib.NewWriter(&data)
	_, _ = w.Write([]byte(f.rows)) // a buffer cannot fail
	_ = w.Close()
	return "\x89PNG\r\n\x1a\n" + chunk("IHDR", string(header)) + f.chunks + chunk("IDAT", data.String()) + chunk("IEND", "")
}

func pngRow(depth, colours byte, chunks, twoPixels string) string {
	return pngFile{width: 2, height: 1, depth: depth, colours: colours, chunks: chunks, rows: "\x00" + twoPixels}.String()
}

func TestEachKindOfPNG(t *testing.T) {
	palette := chunk("PLTE", "\xff\x00\x00\x00\x00\xff")
	interlaced := pngFile{width: 2, height: 2, depth: 8, interlace: 1, rows: "\x00\x01" + "\x00\x02" + "\x00\x03\x04"}
	for name, c := range map[string]struct{ file, want string }{
		"gray 1":           {pngRow(1, pngGray, "", "\x40"), "00 ff"},
		"gray 2":           {pngRow(2, pngGray, "", "\x60"), "55 aa"},
		"gray 16":          {pngRow(16, pngGray, "", "\x80\x01\x01\xff"), "80 01"},
		"gray with a key":  {pngRow(8, pngGray, chunk("tRNS", "\x00\x07"), "\x07\x08"), "- 08"},
		"gray and alpha":   {pngRow(8, pngGrayAlpha, "", "\xff\x80\x10\x00"), "ffffff80 -"},
		"palette":          {pngRow(4, pngPaletted, palette, "\x10"), "0000ff ff0000"},
		"palette of alpha": {pngRow(8, pngPaletted, palette+chunk("tRNS", "\x40"), "\x00\x01"), "ff000040 0000ff"},
		"RGB with a key":   {pngRow(8, pngRGB, chunk("tRNS", "\x00a\x00b\x00c"), "abcdef"), "- 646566"},
		"RGB 16":           {pngRow(16, pngRGB, "", "a.b.c.d.e.f."), "616263 646566"},
		"RGBA 16":          {pngRow(16, pngRGBA, "", "aabbcc\xff\xffddeeff\x00\x00"), "616263 -"},
		"other chunks":     {pngRow(1, pngGray, chunk("tEXt", "a\x00b"), "\x40"), "00 ff"},
		"turned":           {pngRow(1, pngGray, chunk("eXIf", exif(binary.BigEndian, 8)), "\x40"), "ff / 00"},
		"interlaced":       {interlaced.String(), "01 02 / 03 04"},
	} {
		wantPictures(t, name, c.file, c.want)
	}
}

func TestAStreamOfPNGs(t *testing.T) {
	a := pngRow(8, pngGray, "", "\x01\x02")
	b := pngRow(8, pngGray, "", "\x03\x04")
	wantPictures(t, "two and a tail", a+b+"tail", "01 02", "03 04")
	wantPictures(t, "one and a half", a+b[:40], "01 02", "frame 2 is cut short")
}

func TestBadPNG(t *testing.T) {
	good := pngRow(8, pngGray, "", "ab")
	sized := func(width, height uint32, depth byte) string {
		return pngFile{width: width, height: height, depth: depth, colours: pngRGBA}.String()
	}
	for file, cause := range map[string]string{
		sized(0, 1, 8):               "each side must be 1 to 32768",
		sized(100_000, 100_000, 8):   "it is 100000x100000",
		sized(1<<31, 1, 8):           "it claims to be 2147483648x1",
		sized(10_000, 10_000, 8):     "the limit is 65 megapixels",
		sized(6000, 6000, 16):        "needs 275 MB to decode",
		sized(4000, 3000, 8):         "cannot hold 4000x3000 pixels",
		pngRow(8, pngGray, "", "a"):  "it is damaged: png: invalid format: not enough pixel data",
		good[:8] + chunk("IEND", ""): "does not start with an IHDR chunk",

		good[:43] + "?" + good[44:]:            `the checksum of a "IDAT" chunk is wrong`,
		strings.Replace(good, "\r\n", "\n", 1): "spoilt by being copied as text",
	} {
		wantRefusal(t, file, cause)
	}
	wantEveryCutRefused(t, good)
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for file, name := range map[string]string{
		"RIFF....WEBP": "WebP", "\x00\x00\x00\x18ftypheic": "HEIC", "BM6": "BMP", "II*\x00": "TIFF", "<svg>": "SVG", "%PDF-1.4": "PDF",
	} {
		wantRefusal(t, file, "it looks like "+name)
	}
}
