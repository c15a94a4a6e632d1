package calibrate

import (
	"image"
	"strings"
	"testing"
)

func TestEveryGenerationOfPointercal(t *testing.T) {
	for _, text := range []string{
		quarter + "\x00",
		quarter + "\x0036\x00",         // written over a longer file
		quarter + "\x00 640 480 1\x00", // and over one with a screen
		quarter + "\x00\n1 2 x\xff",
		quarter + " 320 240\x00",
		quarter + " 320 240\x000 3",
		quarter + " 320 240 0\x00\x00\x00",
		strings.ReplaceAll(quarter, " ", "\n") + "\n\x00",
		"+16384 0 0 0 016384 0 65536",
		"16384,0,0,0,16384,0,65536",
		"16384.0 0 0 0 16384.0 0 65536.0",
	} {
		got, err := rotated(0).Pointercal("f", strings.NewReader(text))
		if dot := got.Dot(image.Pt(400, 200)); dot != image.Pt(100, 50) || err != nil {
			t.Errorf("%q: %v, %v", text, dot, err)
		}
	}
}

func TestWhatOnlyLooksLikeAPointercal(t *testing.T) {
	for text, want := range map[string]string{
		"16384 0 0\x00 0 16384 0 65536":                    "holds 3 numbers",
		quarter + " 320":                                   "holds 8 numbers",
		"16384 0 -23,000 0 16384 0 65536":                  `f:1: write "-23,000" in plain digits`,
		"16384 0 -23.000 0 16384 0 65536":                  `f:1: write "-23.000" in plain digits`,
		"Calibration constants: 0 16384 0 0 0 16384 65536": "f:1: ts_calibrate prints its constants in another order",
		"\nxinput set-prop 6 142 1 0 0 0 1 0 0 0 1":        "f:2: this is not tslib's file; import it with --libinput",
	} {
		_, err := rotated(0).Pointercal("f", strings.NewReader(text))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
