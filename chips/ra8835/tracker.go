package ra8835

import (
	"fmt"

	"raiofb/chips"
)

const (
	unknown = -1
	// longRun is the number of bytes written that justifies the 3 cycles of reading the cursor
	// back.
	longRun = 64
)

// cursorTracker predicts the cursor's address. After a reset of the chip, or corruption of its
// pitch or direction, writes go to the wrong addresses, and the only evidence is a cursor that
// differs from the prediction. Setting the cursor destroys that evidence. So if the port can
// read, the cursor is read back first: at the first move of an update, before a change of
// direction, and after a long run. A read turns the bus round, so none is made until repair
// has called Check.
type cursorTracker struct {
	addr, step int   // the cursor's address, and its increment for each byte; either may be unknown
	unverified int   // bytes stored since the cursor was last read or set in full
	due        bool  // the cursor has not been read since this update began
	mismatch   error // the first difference found since Init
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

// verifyCursor compares the chip's cursor with the tracker's, if it can. It saves a difference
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
