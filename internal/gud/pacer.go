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
	// maxRectangles is the most rectangles that count as one frame.
	maxRectangles = 64
)

// pacer limits the frame rate, as a vertical blank would. A page flip ends when its pixels
// are answered, so without a delay a program would draw as fast as the CPU allows.
//
// Newer kernels send each changed rectangle of a frame by itself, and nothing marks the
// last. So a rectangle that overlaps one of the present frame starts a new frame.
type pacer struct {
	frameStart time.Time // when the first rectangle of the present frame was answered
	rectangles []image.Rectangle
}

// add records a rectangle that has arrived at now, and returns when it may be answered.
func (p *pacer) add(area image.Rectangle, now time.Time) time.Time {
	next := p.frameStart.Add(frameTime)
	switch {
	case !now.Before(next):
		p.frameStart = now
	case len(p.rectangles) == maxRectangles || slices.ContainsFunc(p.rectangles, area.Overlaps):
		// The delay is at most one frame, even if a host sends without waiting for its
		// answers.
		p.frameStart = earlier(next, now.Add(frameTime))
	default:
		p.rectangles = append(p.rectangles, area)
		return now
	}
	p.rectangles = append(p.rectangles[:0], area)
	return p.frameStart
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}
