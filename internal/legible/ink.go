package legible

import "raiofb/internal/mask"

// Contrasts, out of 255.
const (
	// leastContrast is that of the faintest foreground pixel that is drawn.
	leastContrast = 7
	// Below speckContrast, a pixel is not drawn if it is isolated.
	speckContrast = 16
	// Below patchContrast, a pixel is not drawn if all its neighbours have about the same
	// contrast.
	patchContrast = 24
	// Below fringeContrast, a pixel may be the fringe or the shadow of one two pixels away.
	// From strokeContrast up, a neighbour of equal contrast shows that it is a stroke instead,
	// as in a console's blue text on black.
	fringeContrast, strokeContrast = 40, 20
	// Below barContrast, a bar is drawn as an outline, so that a progress bar's trough differs
	// from its fill.
	barContrast = 64
)

// Ink is found by non-maximum suppression: a foreground pixel is drawn unless a neighbour's
// contrast exceeds a limit, given here in sixteenths of the pixel's own. The limit depends on
// the shape of the contrast around the pixel. A ridge is kept so that a thin stroke stays
// whole, and a valley is dropped so that two strokes, or an i and its dot, stay apart. The
// values gave the best OCR on text of 10 to 12 pixels.
const (
	ridgeLimit    = 55 // a ridge one way, and no valley the other
	slopeLimit    = 38 // neither
	saddleLimit   = 40 // a ridge going down, and a valley going across
	valleyLimit   = 24 // any other valley
	fullInkLimit  = 20 // with four grays: for the darkest ink
	lightInkLimit = 80 // with four grays: for the lightest ink
)

// ink holds, in two bits, how strongly each foreground pixel is drawn against its background,
// from 0 to 3. A glass with two levels uses only the high bit.
type ink struct{ high, low *mask.Mask }

func (p *Picture) findInk(fg *foreground, dithered *mask.Mask) (k ink) {
	contrasts := mask.Input{Changed: &fg.remeasured, Across: border, Down: border}
	var s neighbourhood
	each := func(word func(candidates uint32, strip, y int) uint32) func(mask.Part, []uint32) {
		return func(part mask.Part, out []uint32) {
			clear(out)
			for i, candidates := range part.Of(fg.contrasting) {
				if candidates&part.Columns != 0 {
					s.moveTo(fg, 32*part.Strip, part.Top+i)
					out[i] = word(candidates&part.Columns&^dithered.Word(part.Strip, part.Top+i), part.Strip, part.Top+i)
				}
			}
		}
	}
	k.high = p.grid.Make(each(func(candidates uint32, _, _ int) uint32 {
		return s.highBits(candidates)
	}), contrasts, fg.contrasting.Here(), dithered.Here())
	if p.gray() {
		k.low = p.grid.Make(each(func(candidates uint32, strip, y int) uint32 {
			return s.lowBits(candidates, k.high.Word(strip, y))
		}), contrasts, fg.contrasting.Here(), dithered.Here())
	}
	return k
}

// contrastRow has the contrasts of a word, with the border on both sides.
type contrastRow = [border + 32 + border]uint8

// neighbourhood has the contrasts of a word, and of the two rows above and the two below it.
type neighbourhood struct{ top, above, row, below, bottom *contrastRow }

func (s *neighbourhood) moveTo(fg *foreground, x, y int) {
	rows := fg.contrasts[fg.index(x-border, y-border):]
	row := func(i int) *contrastRow { return (*contrastRow)(rows[i*fg.stride:]) }
	// The stores follow one another so that they share one check for a write barrier.
	top, bottom := row(0), row(4)
	above, below := row(1), row(3)
	s.row = row(2)
	s.top, s.bottom = top, bottom
	s.above, s.below = above, below
}

// highBits returns those of the candidates that are drawn.
func (s *neighbourhood) highBits(candidates uint32) (word uint32) {
	above := s.above
	row := s.row
	below := s.below
	for candidates != 0 {
		x, bit := leftmost(candidates)
		candidates ^= bit
		c := int(row[x+2])
		left, right := int(row[x+1]), int(row[x+3])
		up, down := int(above[x+2]), int(below[x+2])
		limit := slopeLimit
		switch {
		case c < up && c < down:
			limit = valleyLimit
		case c < left && c < right:
			limit = valleyLimit
			if c > up {
				limit = saddleLimit
			}
		case c > left && c >= right || c > up && c >= down:
			limit = ridgeLimit
		}
		limit = c * limit >> 4
		if limit < 255 && (left > limit || right > limit || up > limit || down > limit || !s.isDistinct(x, limit)) {
			continue
		}
		word |= bit
	}
	return word
}

// isDistinct reports whether pixel x is drawn, given that none of its four nearest neighbours
// exceeds limit. It rejects specks, faint patches, and pixels near stronger ones.
func (s *neighbourhood) isDistinct(x, limit int) bool {
	x &= 31
	c := s.row[x+2]
	left, right := s.row[x+1], s.row[x+3]
	up, down := s.above[x+2], s.below[x+2]
	inRow, inColumn := c == left && c == right, c == up && c == down
	switch {
	case c < leastContrast || c < speckContrast && s.isIsolated(x):
		return false
	case (c < patchContrast || c < barContrast && inRow && inColumn && c == s.row[x] && c == s.row[x+4]) && s.isInPatch(x):
		return false
	case inRow:
		return !isLine(s.top[x+1], s.top[x+2], s.top[x+3], limit) && !isLine(s.bottom[x+1], s.bottom[x+2], s.bottom[x+3], limit)
	case inColumn:
		return !isLine(s.above[x], s.row[x], s.below[x], limit) && !isLine(s.above[x+4], s.row[x+4], s.below[x+4], limit)
	case c < fringeContrast && (c < strokeContrast || !s.hasEqualNeighbour(x)):
		return headroom(s.top, x, limit)|headroom(s.above, x, limit)|headroom(s.row, x, limit)|headroom(s.below, x, limit)|headroom(s.bottom, x, limit) >= 0
	}
	return int(s.above[x+1]) <= limit && int(s.above[x+3]) <= limit && int(s.below[x+1]) <= limit && int(s.below[x+3]) <= limit
}

// isInPatch reports whether all eight neighbours of pixel x have about its contrast, or more.
func (s *neighbourhood) isInPatch(x int) bool {
	c := s.row[x+2]
	return min(s.row[x+1], s.row[x+3], s.above[x+2], s.below[x+2]) >= c-c/4 &&
		min(s.above[x+1], s.above[x+3], s.below[x+1], s.below[x+3]) >= c-c/4
}

// isIsolated reports whether no neighbour of pixel x has any contrast.
func (s *neighbourhood) isIsolated(x int) bool {
	return s.row[x+1]|s.row[x+3]|s.above[x+1]|s.above[x+2]|s.above[x+3]|s.below[x+1]|s.below[x+2]|s.below[x+3] == 0
}

// hasEqualNeighbour reports whether a neighbour of pixel x has exactly its contrast.
func (s *neighbourhood) hasEqualNeighbour(x int) bool {
	c := s.row[x+2]
	return c == s.row[x+1] || c == s.row[x+3] || c == s.above[x+2] || c == s.below[x+2] ||
		c == s.above[x+1] || c == s.above[x+3] || c == s.below[x+1] || c == s.below[x+3]
}

// isLine reports whether three pixels in a line have the same contrast, above a limit. With
// this test a faint line is suppressed by a stronger line, but not by text that comes close.
func isLine(a, b, c uint8, limit int) bool { return int(b) > limit && a == b && b == c }

// headroom returns a negative number if a contrast within two columns of pixel x is above
// limit.
func headroom(row *contrastRow, x, limit int) int {
	return (limit - int(row[x])) | (limit - int(row[x+1])) | (limit - int(row[x+2])) | (limit - int(row[x+3])) | (limit - int(row[x+4]))
}

// lowBits returns the low bits of ink for the candidates, given their high bits.
func (s *neighbourhood) lowBits(candidates, high uint32) (word uint32) {
	for candidates != 0 {
		x, bit := leftmost(candidates)
		candidates ^= bit
		c, peak := int(s.row[x+2]), int(max(s.row[x+1], s.row[x+3], s.above[x+2], s.below[x+2]))
		if high&bit != 0 && peak <= c*fullInkLimit>>4 || high&bit == 0 && peak > c && c >= patchContrast && peak <= c*lightInkLimit>>4 {
			word |= bit
		}
	}
	return word
}
