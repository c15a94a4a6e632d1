package mask

// OpenDown is the morphological opening by a vertical line: it keeps the pixels that lie in a
// run of at least n set ones in a column.
func (m *Mask) OpenDown(n int) *Mask {
	return m.grid.Make(func(part Part, out []uint32) {
		openDown(out, part.Taller(n-1).Of(m), n)
	}, m.Needs(0, n-1))
}

// openDown fills out from rows, which has n-1 extra rows above and below.
func openDown(out, rows []uint32, n int) {
	var above, runs uint32
	for y, word := range rows[:n-1] {
		if word != above {
			runs = runs&word | setInAllRows(word&^above, rows[y:y+n])
			above = word
		}
	}
	rows = rows[n-1:]
	for y, word := range rows[:len(out)] {
		if word != above {
			runs = runs&word | setInAllRows(word&^above, rows[y:y+n])
			above = word
		}
		out[y] = runs
	}
}

// setInAllRows returns those of the given columns that are set in every row after the first.
func setInAllRows(columns uint32, rows []uint32) uint32 {
	for y := len(rows) - 1; y > 0 && columns != 0; y-- {
		columns &= rows[y]
	}
	return columns
}

// DilateDown adds the n pixels above and below each set one.
func (m *Mask) DilateDown(n int) *Mask {
	all := make([]uint32, len(m.grid.zeros))
	for y := range all {
		all[y] = ^uint32(0)
	}
	return m.grid.Make(func(part Part, out []uint32) {
		spreadDown(out, part.Taller(n).Of(m), all, n)
	}, m.Needs(0, n))
}

// Dilate adds the pixels up to n away from each set one, across and down.
func (m *Mask) Dilate(n int) *Mask { return m.DilateAcross(n).DilateDown(n) }

// SpreadDown is the vertical form of SpreadAcross. A set pixel in links means that this pixel
// is joined to the one above it.
func (m *Mask) SpreadDown(links *Mask, n int) *Mask {
	return m.grid.Make(func(part Part, out []uint32) {
		part = part.Taller(n)
		spreadDown(out, part.Of(m), part.Of(links), n)
	}, m.Needs(0, n), links.Within(0, n))
}

// spreadDown fills out from rows and links, which have n extra rows above and below.
func spreadDown(out, rows, links []uint32, n int) {
	copy(out, rows[n:])
	links = links[:len(rows)]
	above := rows[0]
	for y, word := range rows {
		if word == above {
			continue
		}
		frontier := above &^ word
		for to := y; frontier != 0 && to < min(y, len(out))+n; to++ {
			frontier &= links[to] &^ rows[to]
			if to >= n {
				out[to-n] |= frontier
			}
		}
		frontier = word &^ above
		for to := y - 1; frontier != 0 && to >= max(y-n, n); to-- {
			frontier &= links[to+1] &^ rows[to]
			if to-n < len(out) {
				out[to-n] |= frontier
			}
		}
		above = word
	}
}
