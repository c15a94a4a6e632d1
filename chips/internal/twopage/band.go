package twopage

// Where the pages lie side by side, their border cuts each run that crosses it in two, and the
// second half costs another move of the cursor. A line of text gives such halves in
// consecutive rows, called a band here. In an active window as narrow as the band, the cursor
// wraps from one row to the next by itself (§5-2, AWRR).

const (
	rowMoveCost = 4               // of setting the cursor to the start of a row
	bandCost    = 2 * rowMoveCost // of setting it for a band, and of narrowing and widening the window
)

// band is the first width bytes of the rows top <= y < end.
type band struct{ top, end, width int }

// sendBands sends the changes at the left edge of a page that are cheaper as bands.
func (m *memory) sendBands(page int, want []byte) {
	for top := 0; top < m.rows && m.link.abortErr() == nil; {
		b := m.bestBand(m.pages[page].Bytes(), want, top)
		if b.width > 1 { // else a column run does as well
			m.sendBand(page, b, want)
		}
		top = max(b.end, top+1)
	}
	m.setWidth(m.stride)
}

// bestBand returns the band starting at row top that saves the most cycles, or the zero band
// if none saves any.
func (m *memory) bestBand(have, want []byte, top int) (best band) {
	b := band{top: top}
	asRuns, bestSaving := 0, 0
	for y := top; y < m.rows; y++ {
		n := leadingRun(have[y*m.stride:][:m.stride], want[y*m.stride:][:m.stride])
		if n == 0 || n == m.stride { // a whole row needs no window
			break
		}
		b.end = y + 1
		b.width = max(b.width, n)
		asRuns += rowMoveCost + n
		saved := asRuns - bandCost - b.width*(b.end-top)
		if saved > bestSaving {
			best, bestSaving = b, saved
		}
		if saved < bestSaving-2*bandCost {
			break
		}
	}
	return best
}

// leadingRun returns the length of the run that would start at the left edge of a row.
func leadingRun(have, want []byte) (length int) {
	for x := 0; x < len(want) && x-length < rowMoveCost; x++ {
		if have[x] != want[x] {
			length = x + 1
		}
	}
	return length
}

func (m *memory) sendBand(page int, b band, want []byte) {
	shadow := m.selectPage(page)
	m.setCursor(0, b.top)
	m.setWidth(b.width)
	m.inBand = true
	for y := b.top; y < b.end && m.link.abortErr() == nil; y++ {
		_ = m.planner.Send(shadow, y*m.stride, want[y*m.stride:][:b.width], m.pauseNow) // kept in the link
	}
	m.inBand = false
	m.planner.CursorLost()
}

// setWidth sets the width of the active window, in bytes.
func (m *memory) setWidth(width int) {
	m.width = width
	m.link.set(Setting{Reg: regAWRR, Value: byte(width - 1)})
}
