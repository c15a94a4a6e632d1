package calibrate

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"raiofb/internal/input"
	"raiofb/internal/mono"
	"raiofb/internal/textfile"
)

// Pointercal reads tslib's file: a b c d e f s, perhaps followed by the width and
// height of its screen, and perhaps by a rotation.
func (im Importer) Pointercal(name string, r io.Reader) (input.Calibration, error) {
	text, err := readText(name, r)
	if err != nil {
		return input.Calibration{}, err
	}
	// Old versions of ts_calibrate end with a zero byte and do not shorten the file,
	// so the end of an earlier calibration may follow. tslib stops at the zero.
	text, _, _ = strings.Cut(text, "\x00")
	var v []float64
	err = textfile.Lines(name, strings.NewReader(text), maxFile, func(line textfile.Line) error {
		more, err := pointercalLine(line.Text)
		v = append(v, more...)
		return err
	})
	if err != nil {
		return input.Calibration{}, err
	}
	c, err := im.pointercal(v)
	if err != nil {
		return input.Calibration{}, fmt.Errorf("%s: %w", name, err)
	}
	return c, nil
}

// thousands matches a number whose separator would pass for a decimal point.
var thousands = lazyRegexp(`(?:^|[\s;])(\D?\d{1,3}[.,]000)(?:[\s;]|, |$)`)

func pointercalLine(text string) ([]float64, error) {
	if strings.Contains(text, "Calibration constants") {
		return nil, errors.New("ts_calibrate prints its constants in another order than it saves them; give the file that it wrote, usually /etc/pointercal")
	}
	if strings.Contains(text, "xinput") {
		return nil, errors.New("this is not tslib's file; import it with --libinput")
	}
	if found := thousands().FindStringSubmatch(text); found != nil {
		return nil, fmt.Errorf("write %q in plain digits", found[1])
	}
	return numberList(text)
}

func (im Importer) pointercal(v []float64) (input.Calibration, error) {
	if n := len(v); n != 7 && n != 9 && n != 10 {
		return input.Calibration{}, fmt.Errorf("it holds %d numbers; a pointercal has 7, then perhaps a width and a height, and a rotation", n)
	}
	for _, n := range v {
		if n != math.Trunc(n) {
			return input.Calibration{}, fmt.Errorf("it holds %v; a pointercal has whole numbers only", n)
		}
	}
	v = append(v, 0, 0, 0)
	divisor := v[6]
	width, height := v[7], v[8]
	rotation := v[9]
	switch {
	case divisor == 0:
		return input.Calibration{}, errors.New("its seventh number, the divisor, is 0")
	case width < 0 || height < 0 || (width == 0) != (height == 0):
		return input.Calibration{}, fmt.Errorf("its screen is %vx%v", width, height)
	case rotation < 0 || rotation > 3:
		return input.Calibration{}, fmt.Errorf("its rotation is %v, not 0 to 3", rotation)
	}
	// tslib applies its rotation after the matrix, for apps that rotate their own picture. So
	// with a rotation, the numbers are for the unrotated glass. If our picture is rotated by a
	// quarter turn and the file gives a screen that is not square, its shape decides instead:
	// the numbers are unrotated if it has the shape of the glass, not that of our framebuffer.
	screen := im.Picture
	unrotated := rotation != 0
	if view := screen.View(); width != height && view.X != screen.Width {
		unrotated = (width > height) != (view.X > view.Y)
	}
	if unrotated {
		screen.Rotate = 0
		screen.Mirror = mono.NoMirror
	}
	w, h := float64(screen.View().X), float64(screen.View().Y)
	return im.finish(
		input.Calibration(v), scale(1/divisor, 1/divisor), scale(w/cmp.Or(width, w), h/cmp.Or(height, h)), toGlass(screen))
}
