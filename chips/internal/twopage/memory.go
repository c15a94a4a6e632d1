package twopage

import "raiofb/chips/internal/plan"

// memory is the pages, and the registers through which they are reached.
type memory struct {
	link          *Link
	planner       *plan.Planner // one of the next two
	plainPlanner  *plan.Planner
	verifyPlanner *plan.Planner // nil without reads
	pauseNow      func() error  // link.pauseNow, bound once
	pages         [2]*plan.Page
	blanks        [2]*plan.Page // a page of 00h, and one of FFh
	stride, rows  int
	rowsFirst     bool
	streams       bool // a gray picture has two bytes at each cursor position

	view, access byte // MAMR's fields
	down         bool
	top, bottom  int  // of the active window
	width        int  // of the active window; less than stride only within sendBands
	inBand       bool // the window's wrap moves the cursor to each run, so Move does nothing

	x, y           int  // where the cursor should be
	usedX, usedY   bool // bytes have been stored since CURX or CURY was last set or read back
	cursorReadable bool // the cursor has been found to read back as it moves
}

func (m *memory) init(l *Link, stride, rows int, rowsFirst bool) {
	*m = memory{
		link: l, pauseNow: l.pauseNow, stride: stride, rows: rows, rowsFirst: rowsFirst,
		view: mamrShow1, access: 1, bottom: rows - 1, width: stride,
	}
	m.plainPlanner = m.newPlanner(0)
	m.planner = m.plainPlanner
	if l.reads() {
		// Bridging wider gaps could save a little time, but would make snow.
		const widestGap = 4
		m.verifyPlanner = m.newPlanner(min(l.speed.cycles(l.speed.read), widestGap))
	}
	m.pages = [2]*plan.Page{plan.NewPage(m.size()), plan.NewPage(m.size())}
	for i, pattern := range [...]byte{0, 0xff} {
		m.blanks[i] = plan.NewPage(m.size())
		m.blanks[i].Filled(pattern)
	}
}

// newPlanner returns a planner that adds readCost to each write to a register, for reading it
// back first.
func (m *memory) newPlanner(readCost int) *plan.Planner {
	register := 2 + readCost
	costs := plan.Costs{Low: register, High: register, Both: 2 * register, Redirect: register, Wrap: true, Pause: m.link.speed.pauseCycles}
	if !m.link.paired {
		costs.Open = 1
	}
	return plan.New(m, costs, m.stride, m.rows)
}

// choosePlanner selects the planner whose costs apply: with read-backs or without.
func (m *memory) choosePlanner() {
	planner := m.plainPlanner
	if m.verifyPlanner != nil && m.cursorReadable && m.link.budget.coversPicture() {
		planner = m.verifyPlanner
	}
	if planner != m.planner {
		m.planner = planner
		planner.CursorLost()
	}
}

func (m *memory) size() int { return m.stride * m.rows }

func (m *memory) mamr() Setting {
	return Setting{Reg: regMAMR, Value: Bit(m.down != m.rowsFirst, mamrCursor) | m.view | m.access}
}

// setMAMR writes MAMR if it has changed. It is called for each run, and seldom has to write.
func (m *memory) setMAMR() {
	if s := m.mamr(); !m.link.has(s) {
		m.link.set(s)
	}
}

func (m *memory) settings(to []Setting) []Setting {
	return append(to, m.mamr(),
		Setting{Reg: regAWLR}, Setting{Reg: regAWRR, Value: byte(m.stride - 1)},
		Setting{Reg: regAWBR, Value: byte(m.bottom)}, Setting{Reg: regAWTR, Value: byte(m.top)})
}

// selectPage selects the page for the next write, and returns its shadow. MAMR is sent with
// that write.
func (m *memory) selectPage(page int) *plan.Page {
	m.access = byte(page + 1)
	return m.pages[page]
}

// SetDirection implements plan.Chip.
func (m *memory) SetDirection(down bool) error {
	m.down = down
	return nil
}

// Move implements plan.Chip.
func (m *memory) Move(x, y int) error {
	if m.inBand {
		return m.link.err
	}
	m.verifyCursor(x != plan.Keep, y != plan.Keep)
	m.setMAMR()
	m.link.pauseIfDue(4, 0)
	if x != plan.Keep {
		m.x = x
		m.link.Write(regCURX, byte(x))
	}
	if y != plan.Keep {
		m.y = y
		m.link.Write(regCURY, byte(y))
	}
	return m.link.err
}

// Store implements plan.Chip.
func (m *memory) Store(data []byte) error {
	m.setMAMR()
	if m.cursorReadable && !m.link.budget.skipped && m.access != mamrGlyphs {
		m.trackCursor(len(data))
	}
	for len(data) > 0 {
		n := min(len(data), m.maxStore())
		m.link.pauseIfDue(n+1, 0)
		m.link.store(data[:n])
		data = data[n:]
	}
	return m.link.err
}

// maxStore returns the most bytes that may be stored between two pauses. The number is even,
// so that the two bytes of a gray position stay together.
func (m *memory) maxStore() int { return m.link.speed.pauseCycles&^1 - 2 }

// setCursor moves the cursor and makes it advance to the right. It bypasses the planner, which
// is told that the position is unknown.
func (m *memory) setCursor(x, y int) {
	m.down = false
	m.planner.CursorLost()
	_ = m.Move(x, y) // kept in the link
}

// update makes a page hold want. Its error is kept in the link.
func (m *memory) update(page int, want []byte) {
	if m.link.abortErr() == nil {
		_ = m.planner.Update(m.selectPage(page), 0, want, m.pauseNow)
	}
}

// scrub takes a step of repair on a page. Its error is kept in the link.
func (m *memory) scrub(page int, step plan.Scrub) {
	access := m.access
	step.Picture = m.size()
	if m.link.abortErr() == nil {
		_ = m.planner.Scrub(m.selectPage(page), step, m.pauseNow)
	}
	if step.Shown == nil && !step.KeepHidden { // nothing was written, so MAMR can stay
		m.access = access
	}
}
