package picture

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"os"
	"strings"
	"testing"
)

var (
	red  = color.NRGBA{R: 0xff, A: 0xff}
	blue = color.NRGBA{B: 0xff, A: 0xff}
)

// halves returns a baseline JPEG of 32x16, in one colour on the left and one on the right.
func halves(t testing.TB, img draw.Image, left, right color.Color) string {
	draw.Draw(img, image.Rect(0, 0, 16, 16), image.NewUniform(left), image.Point{}, draw.Src)
	draw.Draw(img, image.Rect(16, 0, 32, 16), image.NewUniform(right), image.Point{}, draw.Src)
	var file bytes.Buffer
	must(t, jpeg.Encode(&file, img, &jpeg.Options{Quality: 95}))
	return file.String()
}

func redAndBlue(t testing.TB) string {
	return halves(t, image.NewRGBA(image.Rect(0, 0, 32, 16)), red, blue)
}

// sample returns the same picture, as libjpeg-turbo saves it.
func sample(t testing.TB, name string) string {
	data, err := os.ReadFile("testdata/" + name + ".jpg")
	must(t, err)
	return string(data)
}

func withSegment(file string, marker byte, data string) string {
	head := binary.BigEndian.AppendUint16([]byte{0xff, marker}, uint16(2+len(data)))
	return file[:2] + string(head) + data + file[2:]
}

// wantHalves allows for the loss of JPEG.
func wantHalves(t *testing.T, name string, p Picture, size image.Point, want ...color.NRGBA) {
	t.Helper()
	if p.Size() != size {
		t.Fatalf("%s: it is %v, want %v", name, p.Size(), size)
	}
	got := p.scaled(size.Div(16)).Pix
	for i, c := range want {
		for k, sample := range []byte{c.R, c.G, c.B, c.A} {
			if d := int(got[4*i+k]) - int(sample); max(d, -d) > 4 {
				t.Fatalf("%s: its halves are %x, want %v", name, got, want)
			}
		}
	}
}

func TestEachKindOfJPEG(t *testing.T) {
	size := image.Pt(32, 16)
	for _, name := range []string{"progressive", "cmyk", "ycck", "rgb", "restarts"} {
		wantHalves(t, name, first(t, sample(t, name)), size, red, blue)
	}
	baseline := redAndBlue(t)
	wantHalves(t, "baseline", first(t, baseline), size, red, blue)

	tables := strings.Index(baseline, "\xff\xc4")
	scan := strings.Index(baseline, "\xff\xda")
	wantHalves(t, "a webcam's, with no tables", first(t, baseline[:tables]+baseline[scan:]), size, red, blue)

	dark := color.NRGBA{40, 40, 40, 0xff}
	light := color.NRGBA{200, 200, 200, 0xff}
	wantHalves(t, "gray", first(t, halves(t, image.NewGray(image.Rectangle{Max: size}), dark, light)), size, dark, light)
}

func TestAJPEGIsTurnedByItsOwnExif(t *testing.T) {
	tag := func(value uint16) string { return "Exif\x00\x00" + exif(binary.LittleEndian, value) }
	thumbnail := withSegment(redAndBlue(t), markerAPP1, tag(3))
	file := withSegment(redAndBlue(t), markerAPP1, tag(8)+thumbnail)
	file = withSegment(file, markerAPP1, "http://ns.adobe.com/xap/1.0/\x00")
	wantHalves(t, "on its side", first(t, file), image.Pt(16, 32), blue, red)
}

func TestAStreamOfJPEGs(t *testing.T) {
	gray := func(shade byte) string {
		var file bytes.Buffer
		must(t, jpeg.Encode(&file, &image.Gray{Pix: []byte{shade}, Stride: 1, Rect: image.Rect(0, 0, 1, 1)}, nil))
		return file.String()
	}
	wantPictures(t, "two and a film", gray(0x10)+gray(0x20)+"ftyp", "10", "20")
	wantPictures(t, "one and its preview", withSegment(gray(0x10), markerAPP2, "MPF\x00")+gray(0x20), "10")
}

// resized changes the size that a JPEG claims.
func resized(file string, marker byte, width, height uint16) string {
	at := strings.Index(file, string([]byte{0xff, marker})) + 5
	size := binary.BigEndian.AppendUint16(nil, height)
	size = binary.BigEndian.AppendUint16(size, width)
	return file[:at] + string(size) + file[at+len(size):]
}

func TestBadJPEG(t *testing.T) {
	good := redAndBlue(t)
	scan := strings.Index(good, "\xff\xda")
	end := len(good) - 2
	progressive := sample(t, "progressive")
	for file, cause := range map[string]string{
		resized(good, markerSOF0, 65535, 65535):      "each side must be 1 to 32768",
		resized(good, markerSOF0, 10000, 10000):      "the limit is 65 megapixels",
		resized(good, markerSOF0, 4000, 3000):        "cannot hold 4000x3000 pixels",
		resized(progressive, markerSOF2, 8000, 6000): "needs 344 MB to decode",

		strings.Replace(good, "\xff\xc0", "\xff\xc9", 1):                      "arithmetic-coded",
		strings.Replace(good, "\xc0\x00\x11\x08", "\xc0\x00\x11\x0c", 1):      "a JPEG of 12 bits",
		good[:scan] + good[end:]:                                              "it holds no pixels",
		good[:2] + good[scan:]:                                                "its pixels come before its size",
		good[:end-20] + good[end:]:                                            "it is damaged",
		good[:scan] + strings.Repeat(good[scan:end], maxScans+1) + good[end:]: "limit of 100 scans",
	} {
		wantRefusal(t, file, cause)
	}
	wantEveryCutRefused(t, progressive)
}
