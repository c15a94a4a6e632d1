// Package calibrate finds the map from a touch panel's raw readings to the dots of the
// glass: by asking for touches, or from the settings of tslib, libinput or Xorg.
package calibrate

import (
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"slices"
	"strings"

	"raiofb/internal/calibration"
	"raiofb/internal/input"
	"raiofb/internal/mono"
	"raiofb/internal/textfile"
)

// maxFile is the size of the largest file to import, in bytes.
const maxFile = 64 << 10

// rawRange is the number of values that the chips' 10-bit converters give.
const rawRange = 1024

// Importer converts other programs' calibrations. Those map to pixels of the framebuffer,
// which rotates with the picture; ours maps to dots of the glass.
type Importer struct {
	Picture mono.Options
	// OnTop is nil if the other program calibrated raw readings. If it calibrated raiofb's
	// touchscreen, OnTop is the calibration that raiofb used at the time.
	OnTop *input.Calibration
	// Out, unless nil, receives a line for each matrix that is imported.
	Out io.Writer
}

// Libinput imports the matrix that a text holds, in any form that LibinputFile reads.
func (im Importer) Libinput(text string) (input.Calibration, error) {
	return im.LibinputFile("--libinput", strings.NewReader(text))
}

// LibinputFile imports the matrices of libinput and X from a udev rule, a hwdb
// entry, xorg.conf, xinput's commands, a tool's listing, or bare numbers.
func (im Importer) LibinputFile(name string, r io.Reader) (input.Calibration, error) {
	text, err := readText(name, r)
	if err != nil {
		return input.Calibration{}, err
	}
	taken, err := matricesInEffect(text)
	if lineErr, ok := errors.AsType[lineError](err); ok {
		return input.Calibration{}, fmt.Errorf("%s:%d: %w", name, lineErr.line, err)
	}
	if err != nil {
		return input.Calibration{}, fmt.Errorf("%s: %w", name, err)
	}
	c, err := im.fromUnit(compose(taken))
	if err != nil {
		return input.Calibration{}, fmt.Errorf("%s:%d: %w", name, taken[0].line, err)
	}
	if im.Out != nil {
		for _, s := range taken {
			s.describe(im.Out, name)
		}
	}
	return c, nil
}

func (im Importer) fromUnit(matrix input.Calibration) (input.Calibration, error) {
	// The matrix works on coordinates from 0 to 1, and a pixel is represented by its centre.
	toUnit := func(size image.Point) input.Calibration {
		return chain(input.Calibration{1, 0, 0.5, 0, 1, 0.5}, scale(1/float64(size.X), 1/float64(size.Y)))
	}
	from := image.Pt(rawRange, rawRange)
	if im.OnTop != nil {
		from = im.Picture.View()
	}
	return im.finish(toUnit(from), matrix, inverse(toUnit(im.Picture.View())), toGlass(im.Picture))
}

// readText returns a file to import as UTF-8.
func readText(name string, r io.Reader) (string, error) {
	data, err := io.ReadAll(textfile.UTF8(textfile.Limit(r, maxFile)))
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return string(data), nil
}

// finish chains the steps from the other program's input to the glass.
func (im Importer) finish(steps ...input.Calibration) (input.Calibration, error) {
	first := scale(1, 1)
	if im.OnTop != nil {
		first = chain(*im.OnTop, inverse(toGlass(im.Picture)))
	}
	c := chain(first, steps...)
	if err := calibration.Check(c); err != nil {
		return input.Calibration{}, err
	}
	x, y := apply(inverse(c), float64(im.Picture.Width)/2, float64(im.Picture.Height)/2)
	if min(x, y) < 0 || max(x, y) > rawRange {
		return input.Calibration{}, fmt.Errorf("it puts the middle of the glass at the raw reading %.0f,%.0f, "+
			"but this chip reads 0 to %d, so it was made for another converter", x, y, rawRange-1)
	}
	return c, nil
}

// Coverage returns the share of the converter's readings that c puts on a glass
// of this size. It is about 0.6 for a usual panel.
func Coverage(c input.Calibration, width, height int) float64 {
	return float64(width*height) / math.Abs(c[0]*c[4]-c[1]*c[3]) / (rawRange * rawRange)
}

func scale(x, y float64) input.Calibration { return input.Calibration{x, 0, 0, 0, y, 0} }

// toGlass returns the map from pixels of the framebuffer to dots.
func toGlass(o mono.Options) input.Calibration {
	origin := o.ToGlass(image.Point{})
	x, y := o.ToGlass(image.Pt(1, 0)).Sub(origin), o.ToGlass(image.Pt(0, 1)).Sub(origin)
	return input.Calibration{float64(x.X), float64(y.X), float64(origin.X), float64(x.Y), float64(y.Y), float64(origin.Y)}
}

// numberList splits at spaces and semicolons. A comma is a decimal one if it is
// the only one inside a word of a list that has such separators.
func numberList(text string) ([]float64, error) {
	fields := strings.Fields(strings.NewReplacer(";", " ", ", ", " ").Replace(text + " "))
	isRow := func(field string) bool { return strings.Count(field, ",") == 2 }
	if len(fields) == 1 || len(fields) > 1 && all(fields, isRow) {
		fields = strings.Split(strings.Join(fields, ","), ",")
	}
	return textfile.Numbers(fields)
}

func all[T any](list []T, test func(T) bool) bool {
	return !slices.ContainsFunc(list, func(item T) bool { return !test(item) })
}
