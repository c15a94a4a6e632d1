package picture

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"strings"
	"testing"
)

// gifShades has a transparent colour, and then the grays 01 to 03.
var gifShades = color.Palette{color.Transparent, color.Gray{Y: 1}, color.Gray{Y: 2}, color.Gray{Y: 3}}

// strip is a frame of one row, from x on.
func strip(x int, indexes ...byte) *image.Paletted {
	return &image.Paletted{Pix: indexes, Stride: len(indexes), Rect: image.Rect(x, 0, x+len(indexes), 1), Palette: gifShades}
}

func gifFile(t testing.TB, disposals []byte, frames ...*image.Paletted) string {
	var file bytes.Buffer
	must(t, gif.EncodeAll(&file, &gif.GIF{Image: frames, Disposal: disposals, Delay: make([]int, len(frames))}))
	return file.String()
}

// withScreen changes the size of a GIF's logical screen.
func withScreen(file string, width, height int) string {
	return file[:6] + string([]byte{byte(width), byte(width >> 8), byte(height), byte(height >> 8)}) + file[10:]
}

func TestEachDisposal(t *testing.T) {
	for disposal, last := range map[byte]string{
		0:                      "03 02 01",
		gif.DisposalNone:       "03 02 01",
		gif.DisposalBackground: "03 - -",
		gif.DisposalPrevious:   "03 01 01",
	} {
		file := gifFile(t, []byte{0, disposal, 0}, strip(0, 1, 1, 1), strip(1, 2, 0), strip(0, 3))
		wantPictures(t, string('0'+rune(disposal)), file, "01 01 01", "01 02 01", last)
	}
}

func TestAGIFsScreen(t *testing.T) {
	file := gifFile(t, nil, strip(0, 1, 0, 2), strip(2, 3))
	wantPictures(t, "larger", withScreen(file, 4, 1), "01 - 02 -", "01 - 03 -")
	wantPictures(t, "too small", withScreen(file, 0, 0), "01 - 02", "01 - 03")
	if got := first(t, file).Frames(); got != 2 {
		t.Errorf("it has %d frames", got)
	}
}

func TestAnInterlacedGIF(t *testing.T) {
	// The rows are stored in the order 0, 4, 2, 1, 3.
	column := &image.Paletted{Pix: []byte{1, 2, 3, 0, 1}, Stride: 1, Rect: image.Rect(0, 0, 1, 5), Palette: gifShades}
	file := []byte(gifFile(t, nil, column))
	descriptor := bytes.Index(file, []byte{gifImage, 0, 0, 0, 0})
	file[descriptor+9] |= gifInterlaced
	wantPictures(t, "interlaced", string(file), "01 / - / 03 / 01 / 02")
}

func TestBadGIF(t *testing.T) {
	good := gifFile(t, nil, strip(0, 1, 2))
	descriptor := strings.Index(good, ",\x00\x00\x00\x00")
	end := len(good) - 1
	for file, cause := range map[string]string{
		withScreen(good, 65535, 65535): "each side must be 1 to 32768",
		withScreen(good, 6000, 6000):   "needs 275 MB to decode",
		good[:descriptor] + ";":        "it holds no pixels",
		good[:end] + "?":               "no block starts with 3Fh",

		good[:descriptor+5] + "\x00\x10\x00\x10" + good[descriptor+9:]: "cannot hold 4096x4096 pixels",
		good[:descriptor+5] + "\x09" + good[descriptor+6:]:             "it is damaged",
	} {
		wantRefusal(t, file, cause)
	}
	wantEveryCutRefused(t, good)

	frames := func(n int) string { return good[:descriptor] + strings.Repeat(good[descriptor:end], n) + ";" }
	wantPictures(t, "too long", frames(maxFrames+1), "it has more than the limit of 10000 frames")
	wantPictures(t, "too much work", withScreen(frames(3000), 1000, 1000),
		"its 3000 frames have 3000 megapixels in all, and the limit is 2000; scale it down first")
}
