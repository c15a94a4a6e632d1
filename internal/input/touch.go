package input

import (
	"image"
	"time"
)

// TouchSink takes touch events.
type TouchSink interface {
	Touch(x, y int) error
	Lift() error
}

const (
	// liftAfter is how long the pen must be away for a stroke to end. Anything
	// shorter is contact bounce.
	liftAfter = 15 * time.Millisecond
	// maxNoise is the largest move, in raw counts, that is taken for noise. A dot
	// is about three counts wide.
	maxNoise = 2
)

// Touch filters the readings of a resistive panel.
//
// A point is the median of three readings, so one wild reading is never seen and
// a contact shorter than three is no touch. Once the pen is down, each reading
// is used only when the next confirms that it was still down: the pressure fades
// as it lifts, and the last readings drift.
type Touch struct {
	locate func(raw image.Point) image.Point
	sink   TouchSink

	recent  [4]image.Point // newest last
	count   int            // how many of recent belong to this contact
	lastOn  time.Time
	down    bool
	sentRaw image.Point
}

// NewTouch returns a filter that reports locate's result for each raw point.
func NewTouch(locate func(raw image.Point) image.Point, sink TouchSink) *Touch {
	return &Touch{locate: locate, sink: sink}
}

// Step processes one reading of the touch panel.
func (t *Touch) Step(now time.Time, touched bool, raw image.Point) error {
	if !touched {
		t.count = 0
		if now.Sub(t.lastOn) < liftAfter {
			return nil
		}
		return t.Release()
	}
	t.lastOn = now
	copy(t.recent[:], t.recent[1:])
	t.recent[3] = raw
	t.count = min(t.count+1, len(t.recent))

	var p image.Point
	switch {
	case !t.down && t.count >= 3:
		p = median(t.recent[1], t.recent[2], t.recent[3])
	case t.count == 4:
		p = median(t.recent[0], t.recent[1], t.recent[2])
		if d := p.Sub(t.sentRaw); max(d.X, -d.X, d.Y, -d.Y) <= maxNoise {
			return nil
		}
	default:
		return nil
	}
	t.down = true
	t.sentRaw = p
	p = t.locate(p)
	return t.sink.Touch(p.X, p.Y)
}

// Down reports whether a stroke is under way, in which case Step must go on
// being called until it has ended.
func (t *Touch) Down() bool { return t.down }

// Release ends any stroke now.
func (t *Touch) Release() error {
	t.count = 0
	if !t.down {
		return nil
	}
	t.down = false
	return t.sink.Lift()
}

func median(a, b, c image.Point) image.Point {
	middle := func(a, b, c int) int { return max(min(a, b), min(max(a, b), c)) }
	return image.Pt(middle(a.X, b.X, c.X), middle(a.Y, b.Y, c.Y))
}
