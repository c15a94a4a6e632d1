package twopage

import "time"

// freeRewrite is the bus time that repair may spend on writing both pages again, in a
// round in which something was drawn. With the rest of repair it is 2% of the round.
const freeRewrite = 50 * time.Millisecond

// auditor decides whether a register is read back before it is written again.
//
// An upset cursor or MAMR sends bytes astray, and the next write to that register wipes
// out the only sign of it. A fault is to heal within a round of repair, so either every
// such register is read first, or the next round writes all of memory. A read turns the
// bus twice, and a picture may have hundreds of runs. So pictures get only as many reads
// in a round as take the time of that rewrite beyond freeRewrite: on a quick bus, none.
type auditor struct {
	perRound, left int  // reads for pictures
	rationed       bool // a picture is being sent
	skipped        bool // a read has been left out in this round, so others are of no use
}

func newAuditor(s speed, memory int) auditor {
	rewrite := time.Duration(memory) * s.data
	reads := int(max(rewrite-freeRewrite, 0) / s.read)
	return auditor{perRound: reads, left: reads}
}

// allows reports whether to make a read that is due.
func (a *auditor) allows() bool {
	if a.rationed && !a.skipped {
		a.skipped = a.left == 0
		a.left--
	}
	return !a.skipped
}

// nextRound reports whether a read was left out in the round that ends.
func (a *auditor) nextRound() (skipped bool) {
	skipped = a.skipped
	a.left, a.skipped = a.perRound, false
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
