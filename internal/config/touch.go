package config

import (
	"errors"
	"io/fs"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"raiofb/internal/calibration"
	"raiofb/internal/input"
)

const (
	maxRaw = 1023 // the converter has 10 bits
	// minSpan is the least that opposite edges may be apart, in raw counts.
	minSpan = 16

	stateDir = "/var/lib/raiofb"
)

// Calibration returns the calibration in effect, and whether it is a saved one. If the saved
// file cannot be read, it returns the config's own calibration with the error. Without a touch
// panel, the calibration is zero.
func (c *Config) Calibration() (_ input.Calibration, saved bool, _ error) {
	if c.Touch == nil {
		return input.Calibration{}, false, nil
	}
	stored, err := calibration.Load(c.CalibrationPath)
	if err == nil {
		return stored, true, nil
	} else if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return *c.Touch, false, err
}

func (c *Config) readTouch(t *table, dir string) {
	if !t.present {
		return
	}
	c.Panel.Touch = true
	c.CalibrationPath = value(t, "calibration", filepath.Join(stateDir, c.Name+".calibration"), filePath(dir))
	c.Panel.TouchSettle, _ = optional(t, "settle", duration(time.Microsecond, 10*time.Millisecond))
	if n := t.get("matrix"); n != nil {
		t.refuse("cannot be used together with matrix", "left", "right", "top", "bottom", "swap")
		c.Touch = readTouchMatrix(t, n)
		return
	}
	// The defaults are the readings in the source of one product that has a
	// 320x240 RA8806 module.
	raw := integer(0, maxRaw)
	e := input.Edges{
		Left: value(t, "left", 936, raw), Right: value(t, "right", 92, raw),
		Top: value(t, "top", 896, raw), Bottom: value(t, "bottom", 108, raw),
		Swap: value(t, "swap", false, boolean()),
	}
	checkSpan := func(a, b string, span int) {
		if max(span, -span) < minSpan {
			t.report.add(max(t.line(a), t.line(b)), "%s and %s are raw readings at opposite edges, and must be at least %d apart", a, b, minSpan)
		}
	}
	checkSpan("left", "right", e.Left-e.Right)
	checkSpan("top", "bottom", e.Top-e.Bottom)
	calibration := e.Calibration(c.Panel.Width, c.Panel.Height)
	c.Touch = &calibration
}

func readTouchMatrix(t *table, n *node) *input.Calibration {
	const example = "matrix = [0.38, 0, -35, 0, 0.3, -33]"
	number := syntax[float64]{parse: func(text string) (float64, error) {
		f, err := strconv.ParseFloat(normalize(text), 64)
		if inRange := math.Abs(f) <= 1e6; err != nil || !inRange {
			return 0, notA(text, "a number between minus and plus a million")
		}
		return f, nil
	}}
	m := &input.Calibration{}
	items, ok := t.items("matrix", n, example)
	if !ok {
		return m
	}
	if len(items) != len(m) {
		t.fail("matrix", "matrix has %d numbers; it needs 6, as in %s", len(items), example)
		return m
	}
	var shown []string
	for i, item := range items {
		m[i], ok = scalar(t, "matrix", item, number)
		if !ok {
			return m
		}
		shown = append(shown, strconv.FormatFloat(m[i], 'g', -1, 64))
	}
	if m[0]*m[4] == m[1]*m[3] {
		t.fail("matrix", "matrix puts every touch on one line; a good one looks like %s", example)
	}
	t.record("matrix", "["+strings.Join(shown, ", ")+"]")
	return m
}
