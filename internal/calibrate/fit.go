package calibrate

import (
	"errors"
	"image"
	"math"

	"raiofb/internal/input"
)

// A sample is where a target was, and what the converter read for its touch.
type sample struct{ dot, raw image.Point }

// minSpread is the smallest standard deviation of the five targets' raw readings that is
// accepted, in any direction. It is about a tenth of a usual panel's.
const minSpread = 25

// fit returns the affine map with the least squared error.
func fit(samples []sample) (input.Calibration, error) {
	n := float64(len(samples))
	mean := func(of func(sample) int) float64 {
		sum := 0
		for _, s := range samples {
			sum += of(s)
		}
		return float64(sum) / n
	}
	covariance := func(a, b func(sample) int) float64 {
		return mean(func(s sample) int { return a(s) * b(s) }) - mean(a)*mean(b)
	}
	x := func(s sample) int { return s.raw.X }
	y := func(s sample) int { return s.raw.Y }
	xx := covariance(x, x)
	xy := covariance(x, y)
	yy := covariance(y, y)
	if narrowest := (xx + yy - math.Hypot(xx-yy, 2*xy)) / 2; !(narrowest >= minSpread*minSpread) {
		return input.Calibration{}, errors.New("the readings hardly changed along one axis; " +
			"if you touched each cross, check the touch panel's four wires with raiofb monitor")
	}
	var c input.Calibration
	for row, out := range []func(sample) int{func(s sample) int { return s.dot.X }, func(s sample) int { return s.dot.Y }} {
		ox, oy := covariance(out, x), covariance(out, y)
		det := xx*yy - xy*xy
		a, b := (ox*yy-oy*xy)/det, (oy*xx-ox*xy)/det
		copy(c[3*row:], []float64{a, b, mean(out) - a*mean(x) - b*mean(y)})
	}
	return c, nil
}

func apply(c input.Calibration, x, y float64) (float64, float64) {
	return c[0]*x + c[1]*y + c[2], c[3]*x + c[4]*y + c[5]
}

// errorUnder returns the distance, in dots, between the target and where c maps the touch.
func (s sample) errorUnder(c input.Calibration) float64 {
	x, y := apply(c, float64(s.raw.X), float64(s.raw.Y))
	return math.Hypot(x-float64(s.dot.X), y-float64(s.dot.Y))
}

// chain returns the map that applies the given ones in order.
func chain(c input.Calibration, rest ...input.Calibration) input.Calibration {
	for _, m := range rest {
		x, y := apply(m, c[2], c[5])
		c = input.Calibration{m[0]*c[0] + m[1]*c[3], m[0]*c[1] + m[1]*c[4], x, m[3]*c[0] + m[4]*c[3], m[3]*c[1] + m[4]*c[4], y}
	}
	return c
}

func inverse(c input.Calibration) input.Calibration {
	det := c[0]*c[4] - c[1]*c[3]
	return input.Calibration{
		c[4] / det, -c[1] / det, (c[1]*c[5] - c[4]*c[2]) / det,
		-c[3] / det, c[0] / det, (c[3]*c[2] - c[0]*c[5]) / det,
	}
}
