package ra8835

import (
	"math"

	"raiofb/chips/internal/plan"
)

// band is the rows that scroll, as the picture's bytes from <= i < to. They reach its
// top or its bottom, or both.
type band struct{ from, to int }

// scroll is a band's move by a distance, as for motion.
type scroll struct {
	band
	distance int
}

// scrollEstimate estimates how many changed bytes a scroll by one distance leaves, whichever
// band makes it.
type scrollEstimate struct {
	stride     int
	rows       int    // of the distance
	shiftBuf   []byte // room for a row
	changed    int    // with no scroll
	savedAbove []int  // by row: how many fewer there are if the rows above it move
}

func newScrollEstimate(stride, height int) scrollEstimate {
	return scrollEstimate{stride: stride, shiftBuf: make([]byte, stride), savedAbove: make([]int, height+1)}
}

// measure compares each row of want with old, both in its place and moved by so many
// dots, counted along the rows.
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
		return plan.Differ(wanted, row)
	}
	for y := range len(s.savedAbove) - 1 {
		at := y * s.stride
		wanted := want[at:][:s.stride]
		unmoved := plan.Differ(wanted, old[at:][:s.stride])
		saving := 0
		if source := at + distance; source >= 0 && source+s.stride <= size {
			saving = unmoved - moved(wanted, source)
		} else if unmoved <= s.stride/8 {
			// A row that scrolls in costs about as much wherever it goes, unless it need
			// not have changed. What scrolls out stands for the memory that it lands on.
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

// changedAfterRows takes what scrolls in at the edge of the other block to cost as much as now.
func (s *scrollEstimate) changedAfterRows(top, bottom int) int {
	if bottom != len(s.savedAbove)-1 && s.rows > 0 {
		bottom = max(bottom-s.rows, top)
	}
	if top != 0 && s.rows < 0 {
		top = min(top-s.rows, bottom)
	}
	return s.changed - (s.savedAbove[bottom] - s.savedAbove[top])
}

// largestBand returns the largest of the bands that leave least. It keeps to the usual one if
// that is nearly as good, since a change of band costs cycles too.
func (s *scrollEstimate) largestBand(previous band) band {
	height := len(s.savedAbove) - 1
	return s.bestBand(previous, height, -1)
}

// smallestBand returns the smallest instead, with a few rows for taller letters.
func (s *scrollEstimate) smallestBand(previous band) band { return s.bestBand(previous, 1, 1) }

// bestBand goes through the heights from first on, by step.
func (s *scrollEstimate) bestBand(previous band, first, step int) band {
	const margin, tolerance = 4, 24 // rows, and bytes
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
