package twopage

import (
	"bytes"

	"raiofb/chips/internal/plan"
)

// memory is the pages, and the registers through which they are reached.
type memory struct {
	link         *Link
	planner      *plan.Planner
	rest         func() error // link.rest, bound once
	pages        [2]*plan.Page
	blanks       [2][]byte // a page of 00h, and one of FFh
	stride, rows int
	rowsFirst    bool
	streams      bool // gray has two bytes at each place

	view, access byte // MAMR's fields
	down         bool
	top, bottom  int // of the active window, which is always as wide as a page

	x, y         int  // where the cursor should be
	usedX, usedY bool // bytes have been stored since that half was set or audited
	audited      bool // the chip has been found to show its cursor to reads
}

func (m *memory) init(l *Link, stride, rows int, rowsFirst bool) {
	*m = memory{link: l, rest: l.rest, stride: stride, rows: rows, rowsFirst: rowsFirst, view: mamrShow1, access: 1, bottom: rows - 1}
	costs := plan.Costs{Low: 2, High: 2, Both: 4, Turn: 2, Wrap: true, Pause: pauseCycles}
	if !l.paired {
		costs.Open = 1
	}
	m.planner = plan.New(m, costs, stride, rows)
	m.pages = [2]*plan.Page{plan.NewPage(m.size()), plan.NewPage(m.size())}
	m.blanks = [2][]byte{make([]byte, m.size()), bytes.Repeat([]byte{0xff}, m.size())}
}

func (m *memory) size() int { return m.stride * m.rows }

func (m *memory) mamr() Setting {
	return Setting{Reg: regMAMR, Value: Bit(m.down != m.rowsFirst, mamrCursor) | m.view | m.access}
}

func (m *memory) settings(to []Setting) []Setting {
	return append(to, m.mamr(),
		Setting{Reg: regAWLR}, Setting{Reg: regAWRR, Value: byte(m.stride - 1)},
		Setting{Reg: regAWBR, Value: byte(m.bottom)}, Setting{Reg: regAWTR, Value: byte(m.top)})
}

// open aims the next write at a page. MAMR follows with that write.
func (m *memory) open(page int) *plan.Page {
	m.access = byte(page + 1)
	return m.pages[page]
}

// Turn implements plan.Chip.
func (m *memory) Turn(down bool) error {
	m.down = down
	return nil
}

// Move implements plan.Chip.
func (m *memory) Move(x, y int) error {
	m.audit(x != plan.Keep, y != plan.Keep)
	m.link.set(m.mamr())
	m.link.breathe(4, 0)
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
	m.link.set(m.mamr())
	if m.audited && m.access != mamrGlyphs {
		m.follow(len(data))
	}
	// An even number keeps the two bytes of a gray stream's place together.
	const most = pauseCycles - 2
	for len(data) > 0 {
		n := min(len(data), most)
		m.link.breathe(n+1, 0)
		m.link.store(data[:n])
		data = data[n:]
	}
	return m.link.err
}

// follow moves x and y on as storing n bytes does, §5-2 (AWRR, MAMR).
func (m *memory) follow(n int) {
	m.usedX, m.usedY = true, true
	if m.view == mamrGray && m.streams {
		n /= 2
	}
	if m.down {
		at := (m.x*m.rows + m.y + n) % m.size()
		m.x, m.y = at/m.rows, at%m.rows
	} else {
		at := (m.y*m.stride + m.x + n) % m.size()
		m.x, m.y = at%m.stride, at/m.stride
	}
}

// audit doubts all memory if the given halves of the cursor are not where the
// last run should have left them. Setting one would wipe out that sign of a
// flipped cursor or a stray strobe.
func (m *memory) audit(x, y bool) {
	if x && m.usedX && !m.holds(regCURX, m.x) || y && m.usedY && !m.holds(regCURY, m.y) {
		m.link.doubt = true
	}
	m.usedX, m.usedY = m.usedX && !x, m.usedY && !y
}

func (m *memory) stopAudits() {
	m.audited = false
	m.usedX, m.usedY = false, false
}

func (m *memory) holds(reg byte, value int) bool {
	m.link.breathe(2, 0)
	return m.link.Read(reg) == byte(value)
}

// place puts the cursor somewhere, heading right, behind the planner's back.
func (m *memory) place(x, y int) {
	m.down = false
	m.planner.Lost()
	_ = m.Move(x, y) // kept in the link
}

// update makes a page hold want. Its error is kept in the link.
func (m *memory) update(page int, want []byte) {
	if m.link.ended() == nil {
		_ = m.planner.Update(m.open(page), 0, want, m.rest)
	}
}

// scrub takes a step of repair on a page. Its error is kept in the link.
func (m *memory) scrub(page int, step plan.Scrub) {
	access := m.access
	step.Picture = m.size()
	if m.link.ended() == nil {
		_ = m.planner.Scrub(m.open(page), step, m.rest)
	}
	if step.Shown == nil && !step.KeepHidden { // nothing was written, so MAMR can stay
		m.access = access
	}
}
