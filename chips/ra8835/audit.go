package ra8835

import (
	"fmt"
	"math"

	"raiofb/chips"
	"raiofb/gpio"
)

const (
	unknown = -1
	// longRun is the bytes that must be at stake for the cursor to be read back.
	longRun = 64
	// auditShare is the cycles that an update sends for each that it may spend on reading.
	auditShare = 128
)

// audit follows the cursor. A reset, or an upset cursor, pitch or direction, sends writes
// astray. Check finds the lasting upsets, and no update relies on the cursor that it finds.
// That leaves an upset in the middle of one, whose only trace is a cursor that is not where it
// should be. So the cursor is read back after long runs, as often as the time allows.
type audit struct {
	at, step int
	run      int   // bytes stored since the cursor was last read or set in full
	unread   int   // and since it was last read
	upset    error // the first thing found since Init
}

// bytesPerRead returns how many bytes pay for reading the cursor, with the turns of the bus.
func bytesPerRead(t gpio.Times) int {
	const cycles = 3
	return auditShare * (cycles + int(2*t.Turn/max(t.Data, 1)))
}

// auditRun verifies the cursor before the trace of a run is lost, if that is due.
func (l *link) auditRun() error {
	if l.audit.run < longRun || l.audit.unread < l.bytesPerRead {
		return nil
	}
	return l.verify()
}

func (a *audit) stored(n int) {
	a.run += n
	a.unread = min(a.unread+n, math.MaxInt32/2)
	if a.at == unknown || a.step == unknown || a.at+n*a.step >= maxMemory {
		a.at = unknown
	} else {
		a.at += n * a.step
	}
}

// readCursor returns the cursor's address.
func (l *link) readCursor() (int, error) {
	if err := l.command(cmdCSRR); err != nil {
		return 0, err
	}
	err := l.port.Reader.Read(a0Read, l.buf[:2])
	return int(l.buf[0]) | int(l.buf[1])<<8, err
}

// verify compares the cursor with the audit's, if it can. A difference is kept
// for Check to report.
func (l *link) verify() error {
	a := &l.audit
	pointless := l.port.Reader == nil || a.at == unknown || a.upset != nil
	a.run, a.unread = 0, 0
	if pointless {
		return nil
	}
	want := a.at
	at, err := l.readCursor()
	if err == nil && at != want {
		a.upset = fmt.Errorf("%w: the cursor should be at %04Xh and is at %04Xh", chips.ErrUpset, want, at)
	}
	return err
}

// begin starts an update or a step of repair. Where the port can read, a changed register is to
// heal within a round, so the cursor is set afresh. That is far quicker than reading it.
func (d *Driver) begin() {
	if d.link.port.Reader != nil {
		d.planner.Lost()
	}
}
