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

// savings estimates how many changed bytes a scroll by one distance leaves, whichever
// band makes it.
type savings struct {
	stride  int
	rows    int    // of the distance
	spare   []byte // room for a row
	changed int    // with no scroll
	above   []int  // by row: how many fewer there are if the rows above it move
}

func newSavings(stride, height int) savings {
	return savings{stride: stride, spare: make([]byte, stride), above: make([]int, height+1)}
}

// measure compares each row of want with old, both in its place and moved by so many
// dots, counted along the rows.
func (s *savings) measure(old, want []byte, dots int) {
	distance := dots >> 3
	size := len(want)
	s.rows = dots / (8 * s.stride)
	s.changed = 0
	moved := func(own []byte, at int) int {
		row := old[at:][:s.stride]
		if shift := dots & 7; shift != 0 {
			row = s.shifted(old[at:], shift)
		}
		return plan.Differ(own, row)
	}
	for y := range len(s.above) - 1 {
		at := y * s.stride
		own := want[at:][:s.stride]
		still := plan.Differ(own, old[at:][:s.stride])
		saving := 0
		if source := at + distance; source >= 0 && source+s.stride <= size {
			saving = still - moved(own, source)
		} else if still <= s.stride/8 {
			// A row that scrolls in costs about as much wherever it goes, unless it need
			// not have changed. What scrolls out stands for the memory that it lands on.
			saving = min(still-moved(own, min(modulo(source, size), size-s.stride)), 0)
		}
		s.changed += still
		s.above[y+1] = s.above[y] + saving
	}
}

// shifted returns the row at the start of old, moved left by 1 to 7 dots.
func (s *savings) shifted(old []byte, shift int) []byte {
	var dots uint
	if len(old) > s.stride {
		dots = uint(old[s.stride]) << 8
	}
	old = old[:len(s.spare)]
	for x := len(old) - 1; x >= 0; x-- {
		dots = dots>>8 | uint(old[x])<<8
		s.spare[x] = byte(dots << (shift & 7) >> 8)
	}
	return s.spare
}

// left returns the changed bytes after a scroll of b.
func (s *savings) left(b band) int { return s.leftOfRows(b.from/s.stride, b.to/s.stride) }

// leftOfRows takes what scrolls in at the edge of the other block to cost as much as now.
func (s *savings) leftOfRows(top, bottom int) int {
	if bottom != len(s.above)-1 && s.rows > 0 {
		bottom = max(bottom-s.rows, top)
	}
	if top != 0 && s.rows < 0 {
		top = min(top-s.rows, bottom)
	}
	return s.changed - (s.above[bottom] - s.above[top])
}

// widest returns the largest of the bands that leave least. It keeps to the usual one if
// that is nearly as good, since a change of band costs cycles too.
func (s *savings) widest(usual band) band {
	height := len(s.above) - 1
	return s.best(usual, height, -1)
}

// narrowest returns the smallest instead, with a few rows for taller letters.
func (s *savings) narrowest(usual band) band { return s.best(usual, 1, 1) }

// best goes through the heights from first on, by step.
func (s *savings) best(usual band, first, step int) band {
	const margin, slack = 4, 24 // rows, and bytes
	height := len(s.above) - 1
	top, bottom := 0, height
	least := math.MaxInt
	for rows := first; rows > 0 && rows <= height; rows += step {
		if left := s.leftOfRows(0, rows); left < least {
			top, bottom = 0, rows
			least = left
		}
		if left := s.leftOfRows(height-rows, height); left < least {
			top, bottom = height-rows, height
			least = left
		}
	}
	if s.left(usual) <= least+least/8+slack {
		return usual
	}
	for range margin {
		if higher, lower := max(top-1, 0), min(bottom+1, height); s.leftOfRows(higher, lower) == least {
			top, bottom = higher, lower
		}
	}
	return band{top * s.stride, bottom * s.stride}
}
