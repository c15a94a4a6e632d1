package twopage

import "time"

// bytesPerRead is about the changed bytes of a picture for each read that it would need.
const bytesPerRead = 4

// readBudget decides whether a register is read back before it is written again.
//
// An upset cursor or MAMR sends bytes astray, and the next write to that register wipes
// out the only sign of it. A fault is to heal within a round of repair, so either every
// such register is read first, or the next round writes all of memory. A read turns the
// bus twice, and a picture may have hundreds of runs. So pictures get only as many reads
// in a round as take the time of that rewrite, and none where there is no repair.
type readBudget struct {
	perRound, left int  // reads for pictures
	repairRuns     bool // repair is at work
	inPicture      bool // a picture is being sent
	skipped        bool // a read has been left out in this round, so others are of no use
}

func newReadBudget(s speed, memory int) readBudget {
	// No Pi sends a byte in less, whatever the chip allows.
	rewrite := time.Duration(memory) * max(s.data, time.Microsecond)
	return readBudget{perRound: int(rewrite / s.read)}
}

// reset is for Init.
func (b *readBudget) reset() {
	b.skipped = false
	if b.repairRuns {
		b.left = b.perRound
	}
}

// noteRepair says that there is repair.
func (b *readBudget) noteRepair() {
	if !b.repairRuns {
		b.repairRuns = true
		b.left = b.perRound
	}
}

// beginPicture starts a picture with so many changed bytes. If the reads would run out on the
// way, it gets none.
func (b *readBudget) beginPicture(changed int) {
	b.inPicture = true
	if changed/bytesPerRead > b.left {
		b.left = 0
	}
}

// coversPicture reports whether the picture that is being sent is audited.
func (b *readBudget) coversPicture() bool { return !b.skipped && (!b.inPicture || b.left > 0) }

// takeRead reports whether to make a read that is due.
func (b *readBudget) takeRead() bool {
	if b.inPicture && !b.skipped {
		b.skipped = b.left == 0
		b.left = max(b.left-1, 0)
	}
	return !b.skipped
}

// nextRound reports whether a read was left out in the round that ends.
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

// verifyCursor doubts all memory if the given halves of the cursor are not where the
// last run should have left them.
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
