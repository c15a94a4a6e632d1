package ra8835

import (
	"raiofb/chips"
	"raiofb/chips/internal/plan"
)

// costs returns the cycles of CSRW with one or both parameters, of CSRDIR and of MWRITE.
func costs(port chips.Port, p chips.Panel) plan.Costs {
	c := plan.Costs{Low: 2, Both: 3, Linear: true, Redirect: 1, Open: 1, Pause: plan.PauseCycles(port.Times, 32)}
	if !setsHalfCursor(p) {
		c.Low = c.Both
	}
	if port.Reader != nil {
		c.Pause /= 2 // to allow for the cycles of verifyCursor
	}
	return c
}

func setsHalfCursor(p chips.Panel) bool {
	return assumed(halfCursor, p, !traitsOf(p.Chip).needsAllParams)
}

// parkCost is the cycles of park.
const parkCost = 3

// link frames commands as bus cycles. It implements plan.Chip.
type link struct {
	port      chips.Port
	stride    int
	tracker   cursorTracker
	verifying bool      // Check has been called, so a mismatch of the cursor will be reported
	blanking  *blanking // nil unless memory is accessed only between lines
	displayOn bool      // accesses during the scan would show as snow
	writing   bool      // the last command was MWRITE
	parked    bool      // the cursor has not moved since park
	buf       [11]byte  // the longest command, SCROLL; kept here so that none allocates
}

func (l *link) write(a0 bool, data []byte) error {
	err := l.port.Bus.Write(a0, data)
	if err != nil {
		l.tracker.addr, l.tracker.step = unknown, unknown
	}
	return err
}

func (l *link) command(op byte, params ...byte) error {
	l.writing = false
	switch op {
	case cmdDispOn:
		l.displayOn = true
	case cmdDispOff, cmdSystemSet:
		l.displayOn = false
	case cmdCSRW, cmdMWrite, cmdMRead:
		l.parked = false
	}
	l.buf[0] = op
	n := 1 + copy(l.buf[1:], params)
	if err := l.write(a0Command, l.buf[:1]); err != nil || n == 1 {
		return err
	}
	return l.write(a0Data, l.buf[1:n])
}

func (l *link) Move(low, high int) error {
	t := &l.tracker
	if l.verifying && (t.due || t.unverified >= longRun) {
		if err := l.verifyCursor(); err != nil {
			return err
		}
	}
	if high != plan.Keep {
		t.addr, t.unverified = high<<8|low, 0
		return l.command(cmdCSRW, byte(low), byte(high))
	}
	if t.addr != unknown {
		t.addr = t.addr&^0xff | low
	}
	return l.command(cmdCSRW, byte(low))
}

func (l *link) moveTo(addr int) error { return l.Move(addr&0xff, addr>>8) }

// park puts the cursor at addr, unless it is still there.
func (l *link) park(addr int) error {
	if l.parked {
		return nil
	}
	err := l.moveTo(addr)
	l.parked = err == nil
	return err
}

func (l *link) SetDirection(down bool) error {
	if l.verifying && (l.tracker.due || l.tracker.unverified != 0) {
		if err := l.verifyCursor(); err != nil {
			return err
		}
	}
	if down {
		l.tracker.step = l.stride
		return l.command(cmdCSRDirDown)
	}
	l.tracker.step = 1
	return l.command(cmdCSRDirRight)
}

func (l *link) Store(data []byte) error {
	if !l.writing {
		if err := l.command(cmdMWrite); err != nil {
			return err
		}
		l.writing = true
	}
	for len(data) > 0 {
		n, err := l.await(len(data), false)
		if err != nil {
			return err
		}
		if err := l.write(a0Data, data[:n]); err != nil {
			return err
		}
		l.tracker.advance(n)
		data = data[n:]
	}
	return nil
}

// load reads memory from addr on, in the cursor's direction. MREAD and each read fetch a byte
// from memory (§7-2-3), so with no_snow each waits for a blanking.
func (l *link) load(addr int, data []byte) error {
	if err := l.moveTo(addr); err != nil {
		return err
	}
	l.tracker.addr = unknown // it is uncertain how far the fetches advance the cursor
	if _, err := l.await(1, false); err != nil {
		return err
	}
	if err := l.command(cmdMRead); err != nil {
		return err
	}
	for i := range data {
		if _, err := l.await(1, true); err != nil {
			return err
		}
		if err := l.port.Reader.Read(a0Read, data[i:i+1]); err != nil {
			return err
		}
	}
	return nil
}

// await waits until memory may be accessed, and returns how many of n accesses fit.
func (l *link) await(n int, reads bool) (int, error) {
	if l.blanking == nil || !l.displayOn {
		return n, nil
	}
	return l.blanking.await(n, reads)
}
