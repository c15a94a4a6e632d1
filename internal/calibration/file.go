// Package calibration reads and writes the file that keeps the map from a touch panel's
// raw readings to the dots of the glass. docs/commands.md gives its format.
package calibration

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"

	"raiofb/internal/input"
	"raiofb/internal/outfile"
	"raiofb/internal/textfile"
)

const (
	magic   = "raiofb-calibration"
	maxFile = 64 << 10 // bytes
)

// Load reads a saved calibration. The error matches os.ErrNotExist if there is none.
func Load(path string) (_ input.Calibration, err error) {
	f, err := os.Open(path)
	if err != nil {
		return input.Calibration{}, err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	return parse(path, f)
}

// Save replaces the file whole, and returns once it is on the disk.
func Save(path string, c input.Calibration) error {
	if err := Check(c); err != nil {
		return fmt.Errorf("save %s: %w", path, err)
	}
	return outfile.WriteDurable(path, format(c))
}

func format(c input.Calibration) []byte {
	return fmt.Appendf(nil, "%s 1\n# A dot of the glass is a*rawX + b*rawY + c.\nx %v %v %v\ny %v %v %v\n",
		magic, c[0], c[1], c[2], c[3], c[4], c[5])
}

func parse(name string, r io.Reader) (input.Calibration, error) {
	var c input.Calibration
	expected := []string{magic, "x", "y"}
	row := 0
	err := textfile.Lines(name, textfile.Limit(r, maxFile), maxFile, func(line textfile.Line) error {
		fields := strings.Fields(line.Text)
		if len(fields) == 0 {
			return nil
		}
		row++
		switch {
		case row > len(expected):
			return fmt.Errorf("%q follows the y line, which is the last", textfile.Excerpt(line.Text))
		case !strings.EqualFold(fields[0], expected[row-1]):
			return fmt.Errorf("the line starts with %q, not %q; raiofb calibrate writes this file, and imports other kinds",
				textfile.Excerpt(fields[0]), expected[row-1])
		case row == 1 && (len(fields) != 2 || fields[1] != "1"):
			return fmt.Errorf("this raiofb reads version 1 of the format, not %q", textfile.Excerpt(strings.Join(fields[1:], " ")))
		case row == 1:
			return nil
		case len(fields) != 4:
			return fmt.Errorf("%s needs 3 numbers, not %d", expected[row-1], len(fields)-1)
		}
		values, err := textfile.Numbers(fields[1:])
		copy(c[3*(row-2):], values)
		return err
	})
	if err != nil {
		return input.Calibration{}, err
	}
	if row < len(expected) {
		return input.Calibration{}, fmt.Errorf("%s: the %s line is missing; run raiofb calibrate again", name, expected[row])
	}
	if err := Check(c); err != nil {
		return input.Calibration{}, fmt.Errorf("%s: %w", name, err)
	}
	return c, nil
}

// Check refuses a map that puts every touch on one line, or whose dots could overflow an int.
func Check(c input.Calibration) error {
	for _, v := range c {
		if !(math.Abs(v) <= 1e5) {
			return fmt.Errorf("%v is too large for a calibration", v)
		}
	}
	if math.Abs(c[0]*c[4]-c[1]*c[3]) < 1e-6 {
		return errors.New("the calibration puts every touch on one line")
	}
	return nil
}
