package twopage

import "time"

// bytesPerAudit is about the changed bytes of a picture for each read that it would need.
const bytesPerAudit = 4

// auditor decides whether a register is read back before it is written again.
//
// An upset cursor or MAMR sends bytes astray, and the next write to that register wipes
// out the only sign of it. A fault is to heal within a round of repair, so either every
// such register is read first, or the next round writes all of memory. A read turns the
// bus twice, and a picture may have hundreds of runs. So pictures get only as many reads
// in a round as take the time of that rewrite, and none where there is no repair.
type auditor struct {
	perRound, left int  // reads for pictures
	begun          bool // repair is at work
	rationed       bool // a picture is being sent
	skipped        bool // a read has been left out in this round, so others are of no use
}

func newAuditor(s speed, memory int) auditor {
	// No Pi sends a byte in less, whatever the chip allows.
	rewrite := time.Duration(memory) * max(s.data, time.Microsecond)
	return auditor{perRound: int(rewrite / s.read)}
}

// reset is for Init.
func (a *auditor) reset() {
	a.skipped = false
	if a.begun {
		a.left = a.perRound
	}
}

// begin says that there is repair.
func (a *auditor) begin() {
	if !a.begun {
		a.begun, a.left = true, a.perRound
	}
}

// ration starts a picture with so many changed bytes. If the reads would run out on the
// way, it gets none.
func (a *auditor) ration(changed int) {
	a.rationed = true
	if changed/bytesPerAudit > a.left {
		a.left = 0
	}
}

// covers reports whether the picture that is being sent is audited.
func (a *auditor) covers() bool { return !a.skipped && (!a.rationed || a.left > 0) }

// allows reports whether to make a read that is due.
func (a *auditor) allows() bool {
	if a.rationed && !a.skipped {
		a.skipped = a.left == 0
		a.left = max(a.left-1, 0)
	}
	return !a.skipped
}

// nextRound reports whether a read was left out in the round that ends.
func (a *auditor) nextRound() (skipped bool) {
	skipped = a.skipped
	*a = auditor{perRound: a.perRound, left: a.perRound, begun: true}
	return skipped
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
		at := (m.y*m.width + m.x + n) % (m.width * m.rows)
		m.x, m.y = at%m.width, at/m.width
	}
}

// audit doubts all memory if the given halves of the cursor are not where the
// last run should have left them.
func (m *memory) audit(x, y bool) {
	if x && m.usedX {
		m.usedX = false
		m.auditHalf(regCURX, m.x)
	}
	if y && m.usedY {
		m.usedY = false
		m.auditHalf(regCURY, m.y)
	}
}

func (m *memory) auditHalf(reg byte, value int) {
	if m.link.audits.allows() && !m.holds(reg, value) {
		m.link.doubt = true
	}
}

func (m *memory) stopAudits() {
	m.audited = false
	m.usedX, m.usedY = false, false
}

func (m *memory) holds(reg byte, value int) bool {
	m.link.breathe(2, 0)
	return m.link.Read(reg) == byte(value)
}
