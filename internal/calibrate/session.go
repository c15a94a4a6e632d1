package calibrate

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"slices"
	"time"

	"raiofb/chips"
	"raiofb/internal/input"
	"raiofb/internal/mono"
	"raiofb/internal/pattern"
)

// Screen is the glass and its touch panel.
type Screen interface {
	Show(*chips.Bitmap) error
	// Next waits for a reading. There is one for each change, and a stream of them
	// during a touch.
	Next(context.Context) (chips.Input, error)
}

const (
	debounce    = 40 * time.Millisecond // a shorter lift does not end a touch
	minReadings = 3                     // a contact with fewer readings is ignored
	maxReadings = 1000
)

// Session is one calibration in which the user touches targets.
type Session struct {
	Screen  Screen
	Picture mono.Options
	// Timeout is the longest wait for each touch.
	Timeout time.Duration
	// Out receives the prompts and the results.
	Out io.Writer
}

// targets returns five dots for the fit, and then one for checking it. The last is not on a
// line through any two of the others.
func targets(w, h int) []image.Point {
	left, top := w/10, h/10
	right, bottom := w-1-left, h-1-top
	return []image.Point{{left, top}, {right, top}, {right, bottom}, {left, bottom}, {w / 2, h / 2}, {w * 3 / 4, h * 9 / 16}}
}

// tolerance is the largest error that is accepted, in dots. It is about 3 mm on a 5.7 inch
// glass, which a finger can achieve.
func tolerance(w, h int) float64 { return max(math.Round(math.Hypot(float64(w), float64(h))/50), 4) }

// Run shows the targets, and returns the calibration if the touches are within the tolerance.
func (s Session) Run(ctx context.Context) (input.Calibration, error) {
	dots := targets(s.Picture.Width, s.Picture.Height)
	var samples []sample
	for i, dot := range dots {
		caption := fmt.Sprintf("Touch cross %d of %d", i+1, len(dots))
		if err := s.Screen.Show(pattern.Target(s.Picture, dot, caption)); err != nil {
			return input.Calibration{}, err
		}
		fmt.Fprintf(s.Out, "%s, at %d,%d\n", caption, dot.X, dot.Y)
		raw, err := s.readTouch(ctx)
		if err != nil {
			return input.Calibration{}, err
		}
		fmt.Fprintf(s.Out, "  raw %d,%d\n", raw.X, raw.Y)
		samples = append(samples, sample{dot, raw})
	}
	return s.fitAndCheck(samples[:len(samples)-1], samples[len(samples)-1])
}

func (s Session) fitAndCheck(fitted []sample, check sample) (input.Calibration, error) {
	c, err := fit(fitted)
	if err != nil {
		return input.Calibration{}, err
	}
	worst := 0.0
	for _, one := range fitted {
		worst = max(worst, one.errorUnder(c))
	}
	fmt.Fprintf(s.Out, "error: %.1f pixels at the worst target, %.1f at the check touch\n", worst, check.errorUnder(c))
	// The fit absorbs about half of the error of a touch at a corner, so the fitted targets
	// have a tighter limit.
	switch limit := tolerance(s.Picture.Width, s.Picture.Height); {
	case worst > limit*3/4:
		return input.Calibration{}, fmt.Errorf("the touches disagree by %.1f pixels, and %.1f is the most; try again with a stylus", worst, limit*3/4)
	case check.errorUnder(c) > limit:
		return input.Calibration{}, fmt.Errorf("the check touch is %.1f pixels off, and %.1f is the most; try again with a stylus", check.errorUnder(c), limit)
	}
	return c, nil
}

// readTouch waits for the pen to come down and go up again. It returns the median of the
// readings, which discards the outliers at the start and end of a touch.
func (s Session) readTouch(parent context.Context) (image.Point, error) {
	ctx, cancel := context.WithTimeout(parent, s.Timeout)
	defer cancel()
	var xs, ys []int
	var lifted time.Time
	for {
		in, err := s.nextReading(ctx, lifted)
		switch {
		case parent.Err() != nil:
			return image.Point{}, errors.New("interrupted")
		case ctx.Err() != nil && len(xs) >= minReadings && lifted.IsZero():
			return image.Point{}, fmt.Errorf("the touch did not end within %v; does the case press on the panel?", s.Timeout)
		case ctx.Err() != nil:
			return image.Point{}, fmt.Errorf("no touch came within %v; raiofb monitor shows what the chip reads", s.Timeout)
		case errors.Is(err, context.DeadlineExceeded) && len(xs) >= minReadings:
			slices.Sort(xs)
			slices.Sort(ys)
			return image.Pt(xs[len(xs)/2], ys[len(ys)/2]), nil
		case errors.Is(err, context.DeadlineExceeded):
			xs, ys = nil, nil
			lifted = time.Time{}
		case err != nil:
			return image.Point{}, err
		case in.Touched:
			lifted = time.Time{}
			if len(xs) < maxReadings {
				xs, ys = append(xs, in.X), append(ys, in.Y)
			}
		case len(xs) > 0 && lifted.IsZero():
			lifted = time.Now()
		}
	}
}

// nextReading waits for a reading. If the pen has lifted, it returns context.DeadlineExceeded
// once the debounce time has passed.
func (s Session) nextReading(ctx context.Context, lifted time.Time) (chips.Input, error) {
	if !lifted.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, lifted.Add(debounce))
		defer cancel()
	}
	return s.Screen.Next(ctx)
}
