package mask

import "math/bits"

// across makes each word from the same word of m and those to its left and right.
// An interface has many rows that are like the row above, and these are not computed.
func (m *Mask) across(reach int, word func(left, middle, right uint32) uint32) *Mask {
	return m.grid.Make(func(part Part, out []uint32) {
		lefts := part.Moved(-1, 0).Of(m)[:len(out)]
		middles := part.Of(m)[:len(out)]
		rights := part.Moved(1, 0).Of(m)[:len(out)]
		var left, middle, right, result uint32
		for y := range out {
			if middles[y] != middle || lefts[y] != left || rights[y] != right {
				left, middle, right = lefts[y], middles[y], rights[y]
				result = word(left, middle, right)
			}
			out[y] = result
		}
	}, m.Within(reach, 0))
}

// RunsAcross keeps the pixels that are among at least n set ones in a row.
func (m *Mask) RunsAcross(n int) *Mask {
	return m.across(n-1, func(left, middle, right uint32) uint32 {
		if middle == 0 || middle == ^uint32(0) {
			return middle
		}
		runs := middle
		for length := 1; length < n && runs != 0; length *= 2 {
			runs &= runs << (min(length, n-length) & 31)
		}
		for length := 1; length < n && runs != 0; length *= 2 {
			runs |= runs >> (min(length, n-length) & 31)
		}
		if first := bits.LeadingZeros32(^middle); first+bits.TrailingZeros32(^left) >= n {
			runs |= ^(^uint32(0) >> (first & 31))
		}
		if last := bits.TrailingZeros32(^middle); last+bits.LeadingZeros32(^right) >= n {
			runs |= ^(^uint32(0) << (last & 31))
		}
		return runs
	})
}

// GrowAcross adds the n pixels to the left and right of each one.
func (m *Mask) GrowAcross(n int) *Mask {
	return m.across(n, func(left, middle, right uint32) uint32 {
		for grown := 0; grown < n; grown = 2*grown + 1 {
			by := min(grown+1, n-grown) & 31
			middle |= middle<<by | middle>>by
		}
		fromLeft := Columns(0, n-bits.TrailingZeros32(left))
		fromRight := Columns(32-n+bits.LeadingZeros32(right), 32)
		return middle | fromLeft | fromRight
	})
}

// SpreadAcross adds the pixels that up to n links join to one of m. A pixel of
// links is joined to the one on its left.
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
	}, m.Within(n, 0), links.Within(n, 0))
}

// spreadRight returns the pixels of the middle word that are reached from the left.
func spreadRight(left, middle, leftLinks, links uint32, n int) (reached uint32) {
	outside := left & -left // only the nearest can matter
	if (outside-1)&^leftLinks != 0 {
		outside = 0
	}
	open := links &^ middle
	for front := middle; n > 0 && front|outside != 0; n-- {
		front = (front>>1 | outside<<31) & open
		outside >>= 1
		reached |= front
	}
	return reached
}

// spreadLeft returns the pixels of the middle word that are reached from the right.
func spreadLeft(middle, right, links, rightLinks uint32, n int) (reached uint32) {
	var outside uint32
	if gap := bits.LeadingZeros32(right); gap < bits.LeadingZeros32(^rightLinks) {
		outside = 1 << 31 >> (gap & 31)
	}
	for front := middle; n > 0 && front|outside != 0; n-- {
		front = (front&links<<1 | outside>>31) &^ middle
		outside <<= 1
		reached |= front
	}
	return reached
}
