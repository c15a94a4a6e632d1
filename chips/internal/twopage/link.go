package twopage

import (
	"time"

	"raiofb/chips"
)

// Setting is a value for a register.
type Setting struct {
	Reg, Value byte
	Status     byte // the bits that the chip changes by itself
	// Wait is the delay after a write. It is skipped if the register was read back just
	// before, and was correct.
	Wait time.Duration
}

// register is the driver's record of one register.
type register struct {
	known       bool
	value       byte
	status      byte   // as in Setting
	unreadable  byte   // bits that this chip has been found not to read back
	savedStatus byte   // status bits that read-backs have seen, for TakeSavedStatus
	stores      uint32 // Link.stores when the register was last written
}

// Link frames register and memory access as bus cycles. After a bus error it sends nothing,
// and reads give 0, until Driver.finish returns the error.
type Link struct {
	port           chips.Port
	speed          speed
	paired         bool
	slow           time.Duration // added to each cycle of a register access
	memorySelected bool          // MWCR is the selected register
	regs           [256]register
	buf            [2]byte
	err            error

	overrides []override
	// rewriteDue says that data may have gone to the wrong place, for example because a
	// register was wrong. The next Scrub then rewrites all of memory.
	rewriteDue bool
	budget     readBudget
	stores     uint32 // counts the writes to memory

	pause    func() error
	pauseErr error // what pause returned
	cycles   int   // since the last pause
	waited   time.Duration
}

func (l *Link) put(rs bool, data []byte) {
	if l.err == nil {
		l.cycles += len(data)
		l.err = l.port.Bus.Write(rs, data)
	}
}

func (l *Link) putByte(rs bool, b byte) {
	l.buf[0] = b
	l.put(rs, l.buf[:1])
	l.Wait(l.slow)
}

func (l *Link) get(rs bool) byte {
	l.buf[0] = 0
	if l.err == nil {
		l.cycles++
		l.waited += l.speed.turnaround
		l.err = l.port.Reader.Read(rs, l.buf[:1])
	}
	l.Wait(l.slow)
	return l.buf[0]
}

// Select sends the number of a register.
func (l *Link) Select(reg byte) {
	l.memorySelected = false
	l.putByte(!l.paired, reg)
}

// Write sends a value to a register, even if it holds that value already.
func (l *Link) Write(reg, value byte) {
	r := &l.regs[reg]
	r.known = true
	r.value = value
	r.stores = l.stores
	if l.slow != 0 {
		l.Select(reg)
		l.putByte(false, value)
		return
	}
	l.memorySelected = false
	l.buf = [2]byte{reg, value}
	if l.paired {
		l.put(false, l.buf[:])
	} else {
		l.put(true, l.buf[:1])
		l.put(false, l.buf[1:])
	}
}

// Read returns a register's value. The port must be able to read.
func (l *Link) Read(reg byte) byte {
	l.Select(reg)
	return l.get(false)
}

// ReadRaw is Read that also lists the value in raw.
func (l *Link) ReadRaw(raw *chips.Registers, name string, reg byte) byte {
	value := l.Read(reg)
	raw.Add(name, value)
	return value
}

// Status returns the RA8806's status register.
func (l *Link) Status() byte { return l.get(true) }

// TakeSavedStatus returns the status bits that read-backs have seen in a register since the
// last call. It is needed for a register whose bits are cleared by reading.
func (l *Link) TakeSavedStatus(reg byte) byte {
	bits := l.regs[reg].savedStatus
	l.regs[reg].savedStatus = 0
	return bits
}

// Wait lets d pass.
func (l *Link) Wait(d time.Duration) {
	if d > 0 && l.err == nil {
		l.waited += d
		l.port.Bus.Wait(d)
	}
}

func (l *Link) reads() bool { return l.port.Reader != nil }

// readMismatch reads a register, and returns the bits that differ from its last written value.
func (l *Link) readMismatch(reg byte) byte {
	r := &l.regs[reg]
	if !r.known {
		return 0xff
	}
	if r.status == 0xff {
		return 0
	}
	return l.Mismatch(reg, l.readSavingStatus(reg))
}

// Mismatch returns the bits in which got differs from the register's last written value, apart
// from status bits and unreadable bits.
func (l *Link) Mismatch(reg, got byte) byte {
	r := &l.regs[reg]
	return (got ^ r.value) &^ (r.status | r.unreadable)
}

// readSavingStatus is Read that also saves the status bits for TakeSavedStatus.
func (l *Link) readSavingStatus(reg byte) byte {
	got := l.Read(reg)
	l.regs[reg].savedStatus |= got & l.regs[reg].status
	return got
}

// has reports whether a register is known to have been given its value.
func (l *Link) has(s Setting) bool { return l.regs[s.Reg].known && l.regs[s.Reg].value == s.Value }

// set writes a register unless it has that value already. It first reads the old value back if
// memory has been written while that value applied, or if a correct value makes s.Wait
// unnecessary.
func (l *Link) set(s Setting) {
	r := &l.regs[s.Reg]
	r.status = s.Status
	if l.has(s) {
		return
	}
	l.pauseIfDue(4, 0)
	verified := r.known && l.reads() && (s.Wait != 0 || r.stores != l.stores && l.budget.takeRead())
	if verified && l.readMismatch(s.Reg) != 0 {
		l.rewriteDue = true
		verified = false
	}
	l.Write(s.Reg, s.Value)
	if !verified {
		l.Wait(s.Wait)
	}
}

// forget makes the next set of a register write it.
func (l *Link) forget(reg byte) { l.regs[reg].known = false }

func (l *Link) forgetAll() {
	l.memorySelected = false
	for reg := range l.regs {
		l.regs[reg].known = false
	}
}

// store writes to memory at the cursor, without a pause.
func (l *Link) store(data []byte) {
	if !l.paired && !l.memorySelected {
		l.Select(regMWCR)
		l.memorySelected = true
	}
	l.stores++
	l.put(l.paired, data)
}

// pauseIfDue pauses if the given further cycles or waiting would exceed the limits between two
// pauses.
func (l *Link) pauseIfDue(cycles int, wait time.Duration) {
	if l.cycles+cycles > l.speed.pauseCycles || l.waited+wait > pauseWait {
		_ = l.pauseNow() // kept in l.pauseErr
	}
}

// pauseNow pauses now, and returns the reason to end the operation, if there is one.
func (l *Link) pauseNow() error {
	if pause := l.pause; pause != nil && l.abortErr() == nil {
		l.pause = nil // a Poll inside the pause must not pause in turn
		inPicture := l.budget.inPicture
		l.pauseErr = pause()
		l.pause = pause
		l.budget.inPicture = inPicture
	}
	l.cycles, l.waited = 0, 0
	return l.abortErr()
}

// abortErr returns the bus error or the pause's error, either of which ends the operation.
func (l *Link) abortErr() error {
	if l.err != nil {
		return l.err
	}
	return l.pauseErr
}

// skipCycle advances the chip's count of nibbles, or of index and value, by one cycle. It
// returns the number of phases that this count can be in.
func (l *Link) skipCycle() (phases int) {
	phases = 1
	if l.paired {
		phases = 2
	}
	switch {
	case l.err != nil:
	case l.port.Nibble != nil:
		l.err = l.port.Nibble(!l.paired, 0)
		return 2 * phases
	case l.paired:
		l.get(false)
	}
	return phases
}
