package gud

import (
	"image"
	"slices"
	"time"
)

// FrameRate is the most frames a second that a program can send.
const FrameRate = 30

const (
	frameTime = time.Second / FrameRate
	// maxRectangles is the most that count as one frame.
	maxRectangles = 64
)

// pacer stands in for a vertical blank. A page flip ends when its pixels are
// answered, so without one a program would draw as fast as the CPU allows.
//
// Newer kernels send each changed rectangle of a frame by itself, and nothing
// marks the last. So a frame ends before a rectangle that overlaps one of its own.
type pacer struct {
	began      time.Time // when the first rectangle of the present frame was answered
	rectangles []image.Rectangle
}

// add returns when a rectangle that has come now may be answered.
func (p *pacer) add(area image.Rectangle, now time.Time) time.Time {
	next := p.began.Add(frameTime)
	switch {
	case !now.Before(next):
		p.began = now
	case len(p.rectangles) == maxRectangles || slices.ContainsFunc(p.rectangles, area.Overlaps):
		// A host that does not wait for its answers must not put the next one further off.
		p.began = earlier(next, now.Add(frameTime))
	default:
		p.rectangles = append(p.rectangles, area)
		return now
	}
	p.rectangles = append(p.rectangles[:0], area)
	return p.began
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}
