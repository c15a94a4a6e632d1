package mask

import "math/bits"

// shifts splits a distance into at most five shifts. Each is at most one more than the sum of
// those before it, so that applying them in turn leaves no gaps.
type shifts [5]uint8

func newShifts(distance int) (by shifts) {
	reached := 0
	for i := 0; reached < distance; i++ {
		by[i] = uint8(min(reached+1, distance-reached))
		reached = 2*reached + 1
	}
	return by
}

// OpenAcross is the morphological opening by a horizontal line: it keeps the pixels that lie in
// a run of at least n set ones in a row.
func (m *Mask) OpenAcross(n int) *Mask {
	by := newShifts(n - 1)
	return m.grid.Make(func(part Part, out []uint32) {
		lefts, rights := part.Moved(-1, 0).Of(m)[:len(out)], part.Moved(1, 0).Of(m)[:len(out)]
		for y, word := range part.Of(m)[:len(out)] {
			if word+1 > 1 { // neither empty nor full
				word = openAcross(lefts[y], word, rights[y], n, &by)
			}
			out[y] = word
		}
	}, m.Needs(n-1, 0))
}

func openAcross(left, word, right uint32, n int, by *shifts) uint32 {
	runs := word & (word << (by[0] & 31))
	runs &= runs << (by[1] & 31)
	runs &= runs << (by[2] & 31)
	runs &= runs << (by[3] & 31)
	runs &= runs << (by[4] & 31)
	if runs != 0 {
		runs |= runs >> (by[0] & 31)
		runs |= runs >> (by[1] & 31)
		runs |= runs >> (by[2] & 31)
		runs |= runs >> (by[3] & 31)
		runs |= runs >> (by[4] & 31)
	}
	if int32(word&^runs) < 0 {
		if first := bits.LeadingZeros32(^word); first+bits.TrailingZeros32(^left) >= n {
			runs |= ^(^uint32(0) >> (first & 31))
		}
	}
	if word&^runs&1 != 0 {
		if last := word &^ (word + 1); bits.Len32(last)+bits.LeadingZeros32(^right) >= n {
			runs |= last
		}
	}
	return runs
}

// DilateAcross adds the n pixels to the left and right of each set one.
func (m *Mask) DilateAcross(n int) *Mask {
	by := newShifts(n)
	return m.grid.Make(func(part Part, out []uint32) {
		lefts, rights := part.Moved(-1, 0).Of(m)[:len(out)], part.Moved(1, 0).Of(m)[:len(out)]
		for y, word := range part.Of(m)[:len(out)] {
			if word != ^uint32(0) && word|lefts[y]|rights[y] != 0 {
				word = dilateAcross(lefts[y]<<((32-n)&31), word, rights[y]>>((32-n)&31), &by)
			}
			out[y] = word
		}
	}, m.Needs(n, 0))
}

// dilateAcross dilates one word. The caller has shifted left and right by the distance of the
// dilation, so that they hold only the bits that reach this word.
func dilateAcross(left, word, right uint32, by *shifts) uint32 {
	for _, distance := range by {
		if distance == 0 {
			break
		}
		word |= word<<(distance&31) | word>>(distance&31)
	}
	if right != 0 {
		word |= ^uint32(0) >> (bits.LeadingZeros32(right) & 31)
	}
	return word | left | -left
}

// SpreadAcross is a dilation by n that passes only along links: it adds the pixels that a chain
// of up to n links joins to a pixel of m. A set pixel in links means that this pixel is joined
// to the one on its left.
func (m *Mask) SpreadAcross(links *Mask, n int) *Mask {
	return m.grid.Make(func(part Part, out []uint32) {
		before, after := part.Moved(-1, 0), part.Moved(1, 0)
		lefts, leftLinks := before.Of(m)[:len(out)], before.Of(links)[:len(out)]
		rights, rightLinks := after.Of(m)[:len(out)], after.Of(links)[:len(out)]
		middles, middleLinks := part.Of(m)[:len(out)], part.Of(links)[:len(out)]
		for y, middle := range middles {
			if middle == ^uint32(0) || middle|lefts[y]|rights[y] == 0 {
				out[y] = middle
				continue
			}
			toRight := spreadRight(lefts[y], middle, leftLinks[y], middleLinks[y], n)
			toLeft := spreadLeft(middle, rights[y], middleLinks[y], rightLinks[y], n)
			out[y] = middle | toRight | toLeft
		}
	}, m.Needs(n, 0), links.Within(n, 0))
}

// spreadRight returns the pixels of the middle word that are reached from the left.
func spreadRight(left, middle, leftLinks, links uint32, n int) (reached uint32) {
	outside := left & -left // only the nearest set pixel can matter
	if (outside-1)&^leftLinks != 0 {
		outside = 0
	}
	open := links &^ middle
	for frontier := middle; n > 0 && frontier|outside != 0; n-- {
		frontier = (frontier>>1 | outside<<31) & open
		outside >>= 1
		reached |= frontier
	}
	return reached
}

// spreadLeft returns the pixels of the middle word that are reached from the right.
func spreadLeft(middle, right, links, rightLinks uint32, n int) (reached uint32) {
	var outside uint32
	if gap := bits.LeadingZeros32(right); gap < bits.LeadingZeros32(^rightLinks) {
		outside = 1 << 31 >> (gap & 31)
	}
	for frontier := middle; n > 0 && frontier|outside != 0; n-- {
		frontier = (frontier&links<<1 | outside>>31) &^ middle
		outside <<= 1
		reached |= frontier
	}
	return reached
}
