package ra8835

import (
	"fmt"

	"raiofb/chips"
)

const (
	unknown = -1
	// longRun is the bytes after which reading the cursor back is worth its 3 cycles.
	longRun = 64
)

// cursorTracker follows the cursor. A reset, or an upset pitch or direction, sends writes
// astray, and the only trace is a cursor that is not where it should be. So where
// the port can read, the cursor is read back before that trace is lost: at the
// first move of an update, before a turn, and after a long run. That turns the bus,
// so it is left out where there is no repair.
type cursorTracker struct {
	addr, step int
	unverified int   // bytes stored since the cursor was last read or set in full
	due        bool  // the cursor has not been read since this update began
	mismatch   error // the first thing found since Init
}

func (t *cursorTracker) advance(n int) {
	t.unverified += n
	if t.addr == unknown || t.step == unknown || t.addr+n*t.step >= maxMemory {
		t.addr = unknown
	} else {
		t.addr += n * t.step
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

// verifyCursor compares the cursor with the audit's, if it can. A difference is kept
// for Check to report.
func (l *link) verifyCursor() error {
	t := &l.tracker
	skip := l.port.Reader == nil || t.addr == unknown || t.mismatch != nil
	t.unverified = 0
	t.due = false
	if skip {
		return nil
	}
	want := t.addr
	at, err := l.readCursor()
	if err == nil && at != want {
		t.mismatch = fmt.Errorf("%w: the cursor should be at %04Xh and is at %04Xh", chips.ErrUpset, want, at)
	}
	return err
}
