package ra8816

import (
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/limit"
	"raiofb/chips/internal/plan"
)

// link frames register and memory access as bus cycles.
type link struct {
	port  chips.Port
	clock int
	// regs is what each register should hold. X-CUR and Y-CUR hold the text cursor's position
	// between writes to memory. ISR is not tracked.
	regs [registers]byte
	// own is the driver's own settings, which Init restores. They differ from regs where
	// WriteRegister has overridden a register.
	own [registers]byte
	// unreadable is the bits that WriteRegister found not to read back.
	unreadable [registers]byte
	buf        [2]byte
}

// write sends a value to a register, without recording it in regs.
func (l *link) write(reg register, value byte) error {
	l.buf = [2]byte{byte(reg), value}
	return l.port.Bus.Write(rsRegister, l.buf[:])
}

// send gives registers the values that they should hold.
func (l *link) send(regs ...register) error {
	for _, reg := range regs {
		if err := l.write(reg, l.regs[reg]); err != nil {
			return err
		}
	}
	return nil
}

// set changes what a register should hold, and sends it.
func (l *link) set(reg register, value byte) error {
	l.regs[reg] = value
	return l.write(reg, value)
}

// assign sets the bits in mask to value, in both own and regs. It sends nothing.
func (l *link) assign(reg register, mask, value byte) {
	l.own[reg] = l.own[reg]&^mask | value
	l.regs[reg] = l.regs[reg]&^mask | value
}

// assignIfChanged is assign for a setting that is recomputed often. It does nothing while the
// driver's own value is unchanged, so that an override by WriteRegister survives.
func (l *link) assignIfChanged(reg register, mask, value byte) {
	if l.own[reg]&mask != value {
		l.assign(reg, mask, value)
	}
}

// setIfChanged is set, unless the register holds the value already.
func (l *link) setIfChanged(reg register, value byte) error {
	if l.regs[reg] == value {
		return nil
	}
	err := l.write(reg, value)
	if err == nil {
		l.regs[reg] = value
	}
	return err
}

func (l *link) read(reg register) (byte, error) {
	l.buf[0] = byte(reg)
	if err := l.port.Bus.Write(rsRegister, l.buf[:1]); err != nil {
		return 0, err
	}
	err := l.port.Reader.Read(rsRegister, l.buf[:1])
	return l.buf[0], err
}

// readSetting reads a register, and takes any unreadable bits from regs.
func (l *link) readSetting(reg register) (byte, error) {
	value, err := l.read(reg)
	return value&^l.unreadable[reg] | l.regs[reg]&l.unreadable[reg], err
}

func (l *link) now() time.Duration { return l.port.Now() }

func (l *link) waitClocks(n int) { l.port.Bus.Wait(limit.Clocks(n, l.clock)) }

// move sets the cursor. Either coordinate may be plan.Keep.
func (l *link) move(x, y int) error {
	if x != plan.Keep {
		if err := l.write(regXCUR, byte(x)); err != nil {
			return err
		}
	}
	if y == plan.Keep {
		return nil
	}
	return l.write(regYCUR, byte(y))
}

func (l *link) store(data []byte) error { return l.port.Bus.Write(rsMemory, data) }
