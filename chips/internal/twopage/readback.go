package twopage

import "time"

// bytesPerRead estimates how many changed bytes of a picture cause one read-back.
const bytesPerRead = 4

// readBudget decides whether a register is read back before it is written again.
//
// An upset cursor or MAMR sends bytes to the wrong place, and the next write to that register
// destroys the only sign of it. A fault must heal within one round of repair, so either every
// such register is read first, or the next round rewrites all of memory. A read turns the bus
// around twice, and a picture may have hundreds of runs. So in each round, pictures get only
// as many reads as take the time of that rewrite. They get none if repair is not running.
type readBudget struct {
	perRound, left int  // the reads that pictures may make in a round, and those left in this one
	repairRuns     bool // Check or Refresh has been called
	inPicture      bool // a picture is being sent
	skipped        bool // a read was skipped in this round, so memory will be rewritten and further reads are useless
}

func newReadBudget(s speed, memory int) readBudget {
	// No Pi sends a byte in less than a microsecond, whatever the chip allows.
	rewrite := time.Duration(memory) * max(s.data, time.Microsecond)
	return readBudget{perRound: int(rewrite / s.read)}
}

// reset restores the budget, for Init.
func (b *readBudget) reset() {
	b.skipped = false
	if b.repairRuns {
		b.left = b.perRound
	}
}

// noteRepair records that repair is running, and grants the first round's reads.
func (b *readBudget) noteRepair() {
	if !b.repairRuns {
		b.repairRuns = true
		b.left = b.perRound
	}
}

// beginPicture starts a picture with so many changed bytes. If the remaining reads would not
// last for all of it, it gets none.
func (b *readBudget) beginPicture(changed int) {
	b.inPicture = true
	if changed/bytesPerRead > b.left {
		b.left = 0
	}
}

// coversPicture reports whether the picture that is being sent gets its read-backs.
func (b *readBudget) coversPicture() bool { return !b.skipped && (!b.inPicture || b.left > 0) }

// takeRead reports whether a read-back may be made. During a picture it takes one from the
// budget, or records that it was skipped.
func (b *readBudget) takeRead() bool {
	if b.inPicture && !b.skipped {
		b.skipped = b.left == 0
		b.left = max(b.left-1, 0)
	}
	return !b.skipped
}

// nextRound starts a new round, and reports whether a read was skipped in the last one.
func (b *readBudget) nextRound() (skipped bool) {
	skipped = b.skipped
	*b = readBudget{perRound: b.perRound, left: b.perRound, repairRuns: true}
	return skipped
}

// trackCursor moves x and y on as storing n bytes does, §5-2 (AWRR, MAMR).
func (m *memory) trackCursor(n int) {
	m.usedX, m.usedY = true, true
	if m.view == mamrGray && m.streams {
		n /= 2
	}
	if m.down {
		at := (m.x*m.rows + m.y + n) % m.size()
		m.x, m.y = at/m.rows, at%m.rows
	} else {
		at := (m.y*m.width + m.x + n) % (m.width * m.rows)
		m.x, m.y = at%m.width, at/m.width
	}
}

// verifyCursor reads back CURX if x is set, and CURY if y is set. If either is not where the
// last run should have left it, all of memory is due for a rewrite.
func (m *memory) verifyCursor(x, y bool) {
	if x && m.usedX {
		m.usedX = false
		m.verifyRegister(regCURX, m.x)
	}
	if y && m.usedY {
		m.usedY = false
		m.verifyRegister(regCURY, m.y)
	}
}

func (m *memory) verifyRegister(reg byte, value int) {
	if m.link.budget.takeRead() && !m.holds(reg, value) {
		m.link.rewriteDue = true
	}
}

func (m *memory) stopVerifying() {
	m.cursorReadable = false
	m.usedX, m.usedY = false, false
}

func (m *memory) holds(reg byte, value int) bool {
	m.link.pauseIfDue(2, 0)
	return m.link.Read(reg) == byte(value)
}
