package calibration

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"raiofb/internal/input"
	"raiofb/internal/textfile/saved"
)

var fixture = input.Calibration{-0.378, 0.0015, 353.75, 2.5e-05, -0.3033, 271.75}

// Users keep these files across upgrades, so the fixture is never to be edited.
func TestVersion1LoadsForEver(t *testing.T) {
	text, err := os.ReadFile("testdata/version1.calibration")
	if err != nil {
		t.Fatal(err)
	}
	ways := saved.Variants(string(text))
	ways["decimal commas"] = bytes.ToUpper(bytes.ReplaceAll(text, []byte("."), []byte(",")))
	for name, data := range ways {
		if got, err := parse("f", bytes.NewReader(data)); got != fixture || err != nil {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

func TestSaveAndLoad(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "lcd.calibration")
	if _, err := Load(path); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("with no file: %v", err)
	}
	want := input.Calibration{1.0 / 3, 0, -math.Pi, 0, 0.3, 7}
	if err := Save(path, want); err != nil {
		t.Fatal(err)
	}
	if Save(path, input.Calibration{math.NaN(), 0, 0, 0, 1, 0}) == nil {
		t.Error("NaN was saved")
	}
	if got, err := Load(path); got != want || err != nil {
		t.Errorf("%v, %v", got, err)
	}
}

var mistakes = map[string]string{
	"": "f: the raiofb-calibration line is missing",
	"-24770 98 23183360 2 -19877 1780940 65536": "f:1: the line starts with",
	magic + " 2\n":                     `f:1: this raiofb reads version 1 of the format, not "2"`,
	magic + " 1\nx 1 0 0\n":            "f: the y line is missing",
	magic + " 1\nx 1 0\n":              "f:2: x needs 3 numbers, not 2",
	magic + " 1\nx 1 0 inf\n":          `f:2: "inf" is not a number`,
	magic + " 1\nx 1 0 1e9\ny 0 1 0\n": "f: 1e+09 is too large",
	magic + " 1\nx 1 1 0\ny 2 2 0\n":   "f: the calibration puts every touch on one line",
	magic + " 1\nx 1 0 0\ny 0 1 0\nz":  `f:4: "z" follows the y line`,
	strings.Repeat("#\n", maxFile):     "more than the limit of 64KB",
}

func TestMistakes(t *testing.T) {
	for text, want := range mistakes {
		if _, err := parse("f", strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range mistakes {
		f.Add([]byte(text[:min(len(text), 100)]))
	}
	for _, data := range saved.Variants(string(format(fixture))) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if c, err := parse("f", bytes.NewReader(data)); err == nil {
			if again, err := parse("f", bytes.NewReader(format(c))); again != c || err != nil {
				t.Errorf("%v came back as %v, %v", c, again, err)
			}
		}
	})
}
