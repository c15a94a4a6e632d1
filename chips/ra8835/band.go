package ra8835

import (
	"math"

	"raiofb/chips/internal/plan"
)

// band is the rows of the picture that scroll: its bytes from <= i < to. A band includes the
// top row or the bottom row, or both.
type band struct{ from, to int }

// scroll is the move of a band by a distance, which is defined at motion.
type scroll struct {
	band
	distance int
}

// scrollEstimate estimates, for one distance and any band, how many bytes would still have to
// be sent after the band had scrolled.
type scrollEstimate struct {
	stride     int
	rows       int    // the distance in whole rows
	shiftBuf   []byte // the result of shifted
	changed    int    // the changed bytes without any scroll
	savedAbove []int  // for each row, the bytes saved by scrolling all rows above it
}

func newScrollEstimate(stride, height int) scrollEstimate {
	return scrollEstimate{stride: stride, shiftBuf: make([]byte, stride), savedAbove: make([]int, height+1)}
}

// measure prepares the estimate for a distance in dots, counted along the rows. It compares
// each row of want with old, both unmoved and moved by that distance.
func (s *scrollEstimate) measure(old, want []byte, dots int) {
	distance := dots >> 3
	size := len(want)
	s.rows = dots / (8 * s.stride)
	s.changed = 0
	moved := func(wanted []byte, at int) int {
		row := old[at:][:s.stride]
		if shift := dots & 7; shift != 0 {
			row = s.shifted(old[at:], shift)
		}
		return plan.CountDiffering(wanted, row)
	}
	for y := range len(s.savedAbove) - 1 {
		at := y * s.stride
		wanted := want[at:][:s.stride]
		unmoved := plan.CountDiffering(wanted, old[at:][:s.stride])
		saving := 0
		if source := at + distance; source >= 0 && source+s.stride <= size {
			saving = unmoved - moved(wanted, source)
		} else if unmoved <= s.stride/8 {
			// This row scrolls in from outside the picture. Such a row usually costs about the
			// same with or without the scroll. But this one has hardly changed, so the scroll
			// may make it cost more. Estimate the memory that it would land on by the row that
			// scrolls out at the other end.
			saving = min(unmoved-moved(wanted, min(modulo(source, size), size-s.stride)), 0)
		}
		s.changed += unmoved
		s.savedAbove[y+1] = s.savedAbove[y] + saving
	}
}

// shifted returns the row at the start of old, moved left by 1 to 7 dots.
func (s *scrollEstimate) shifted(old []byte, shift int) []byte {
	var dots uint
	if len(old) > s.stride {
		dots = uint(old[s.stride]) << 8
	}
	old = old[:len(s.shiftBuf)]
	for x := len(old) - 1; x >= 0; x-- {
		dots = dots>>8 | uint(old[x])<<8
		s.shiftBuf[x] = byte(dots << (shift & 7) >> 8)
	}
	return s.shiftBuf
}

// changedAfter returns the changed bytes after a scroll of b.
func (s *scrollEstimate) changedAfter(b band) int {
	return s.changedAfterRows(b.from/s.stride, b.to/s.stride)
}

// changedAfterRows returns the changed bytes after a scroll of the rows top <= y < bottom. The
// rows that scroll in next to the fixed block are assumed to save nothing.
func (s *scrollEstimate) changedAfterRows(top, bottom int) int {
	if bottom != len(s.savedAbove)-1 && s.rows > 0 {
		bottom = max(bottom-s.rows, top)
	}
	if top != 0 && s.rows < 0 {
		top = min(top-s.rows, bottom)
	}
	return s.changed - (s.savedAbove[bottom] - s.savedAbove[top])
}

// largestBand returns the largest of the bands that leave the fewest changed bytes. It returns
// previous if that is nearly as good, since a change of band costs cycles too.
func (s *scrollEstimate) largestBand(previous band) band {
	height := len(s.savedAbove) - 1
	return s.bestBand(previous, height, -1)
}

// smallestBand is like largestBand, but returns the smallest such band, plus a margin of a few
// rows for taller letters.
func (s *scrollEstimate) smallestBand(previous band) band { return s.bestBand(previous, 1, 1) }

// bestBand tries bands at the top and at the bottom, with heights from first on in increments
// of step. Of bands that are equally good, the first wins.
func (s *scrollEstimate) bestBand(previous band, first, step int) band {
	const (
		margin    = 4  // rows
		tolerance = 24 // bytes
	)
	height := len(s.savedAbove) - 1
	top, bottom := 0, height
	fewest := math.MaxInt
	for rows := first; rows > 0 && rows <= height; rows += step {
		if changed := s.changedAfterRows(0, rows); changed < fewest {
			top, bottom = 0, rows
			fewest = changed
		}
		if changed := s.changedAfterRows(height-rows, height); changed < fewest {
			top, bottom = height-rows, height
			fewest = changed
		}
	}
	if s.changedAfter(previous) <= fewest+fewest/8+tolerance {
		return previous
	}
	for range margin {
		if higher, lower := max(top-1, 0), min(bottom+1, height); s.changedAfterRows(higher, lower) == fewest {
			top, bottom = higher, lower
		}
	}
	return band{top * s.stride, bottom * s.stride}
}
