package calibrate

import (
	"bytes"
	"image"
	"strings"
	"testing"

	"raiofb/internal/calibration"
	"raiofb/internal/input"
	"raiofb/internal/mono"
	"raiofb/internal/textfile/saved"
)

func rotated(degrees int) Importer {
	return Importer{Picture: mono.Options{Width: 320, Height: 240, Rotate: degrees}}
}

// quarter takes the raw reading 400,200 to the pixel 100,50.
const quarter = "16384 0 0 0 16384 0 65536"

func TestPointercal(t *testing.T) {
	mirrored := rotated(0)
	mirrored.Picture.Mirror = mono.Horizontal
	onTop := rotated(90)
	onTop.OnTop = &input.Calibration{0.25, 0, 0, 0, 0.25, 0}
	for _, c := range []struct {
		name string
		Importer
		text string
		want image.Point
	}{
		{"plain", rotated(0), quarter, image.Pt(100, 50)},
		{"every term", rotated(0), "-2 1 1500 1 3 -500 10", image.Pt(90, 50)},
		{"larger screen", rotated(0), "2 0 0 0 2 0 4 640 480", image.Pt(100, 50)},
		{"turned framebuffer", rotated(90), quarter + " 240 320 0", image.Pt(319-50, 100)},
		{"turned, and no size", rotated(270), quarter, image.Pt(50, 239-100)},
		{"upside down", rotated(180), quarter + " 320 240 0", image.Pt(319-100, 239-50)},
		{"mirrored", mirrored, quarter, image.Pt(319-100, 50)},
		{"made before the picture was turned", rotated(90), quarter + " 320 240", image.Pt(100, 50)},
		{"turned by tslib", rotated(180), quarter + " 320 240 2", image.Pt(100, 50)},
		{"five pixels right, on top", onTop, "1 0 5 0 1 0 1 240 320", image.Pt(100, 55)},
	} {
		for way, data := range saved.Variants(c.text + "\n") {
			got, err := c.Pointercal("f", bytes.NewReader(data))
			if dot := got.Dot(image.Pt(400, 200)); dot != c.want || err != nil {
				t.Errorf("%s, %s: %v, %v; want %v", c.name, way, dot, err, c.want)
			}
		}
	}
}

func TestLibinput(t *testing.T) {
	onTop := rotated(90)
	onTop.OnTop = &input.Calibration{0.25, 0, 0, 0, 0.25, 0}
	raw := image.Pt(257, 129) // just past a quarter and an eighth
	for _, c := range []struct {
		Importer
		text string
		want image.Point
	}{
		{rotated(0), "1 0 0 0 1 0", image.Pt(80, 30)},
		{rotated(0), "-1 0 1 0 -1 1", image.Pt(239, 209)},
		{rotated(0), "0 -1 1 1 0 0", image.Pt(279, 60)},
		{rotated(90), "1 0 0 0 1 0", image.Pt(279, 60)},
		{rotated(90), "0 1 0 -1 0 1", image.Pt(80, 30)}, // what that rotation needs, undone
		{rotated(0), "1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0", image.Pt(80, 30)},
		{rotated(0), "[1,0,0,0,1,0]", image.Pt(80, 30)},
		{rotated(0), "1,0 0,0 0,1 0,0 1,0 0,0", image.Pt(112, 30)},
		{rotated(0), `ATTRS{name}=="ts 1", ENV{LIBINPUT_CALIBRATION_MATRIX}="1 0 0.1 0 1 0"`, image.Pt(112, 30)},
		{rotated(0), `Option "CalibrationMatrix" "1 0 0.1 0 1 0 0 0 1"`, image.Pt(112, 30)},
		{onTop, "1 0 0 0 1 0", image.Pt(64, 32)},
		{onTop, "1 0 0.1 0 1 0", image.Pt(64, 56)},
	} {
		got, err := c.Libinput(c.text)
		if dot := got.Dot(raw); dot != c.want || err != nil {
			t.Errorf("%s at %d degrees: %v, %v; want %v", c.text, c.Picture.Rotate, dot, err, c.want)
		}
	}
}

var importMistakes = map[string][2]string{ // as a pointercal, and as a matrix
	"":                          {"it holds 0 numbers", "it holds no matrix"},
	"1 0 0 0 1 0 0":             {"the divisor, is 0", "it holds 7 numbers"},
	"0 0 0 0 0 0 1 0 1":         {"its screen is 0x1", "must be 0 0 1"},
	"0 0 0 0 0 0 1":             {"on one line", "it holds 7"},
	"1 0 0 0 1 0 1 320 240 4":   {"rotation is 4", "it holds 10"},
	"1 0 0 0 1 0.5 1":           {"whole numbers only", "it holds 7"},
	"1 0 x":                     {`f:1: "x" is not a number`, `"x" is not a number`},
	"5120 0 0 0 3840 0 65536":   {"another converter", "it holds 7"},
	"1e300 0 0 0 1e300 0 0 0 1": {"the divisor", "too large"},
}

func TestImportMistakes(t *testing.T) {
	for text, want := range importMistakes {
		_, pointercal := rotated(0).Pointercal("f", strings.NewReader(text))
		_, matrix := rotated(0).Libinput(text)
		for i, err := range []error{pointercal, matrix} {
			if err == nil || !strings.Contains(err.Error(), want[i]) {
				t.Errorf("%q: got %v, want %s", text, err, want[i])
			}
		}
	}
}

func FuzzImport(f *testing.F) {
	for text := range importMistakes {
		f.Add(text)
	}
	f.Add(quarter + " 240 320 1")
	f.Add(`LIBINPUT_CALIBRATION_MATRIX="0 -1 1 1 0 0"`)
	f.Fuzz(func(t *testing.T, text string) {
		usable := func(c input.Calibration, err error) {
			if bad := calibration.Check(c); err == nil && bad != nil {
				t.Errorf("%q gave what cannot be loaded: %v", text, bad)
			}
		}
		usable(rotated(90).Pointercal("f", strings.NewReader(text)))
		usable(rotated(90).Libinput(text))
	})
}
