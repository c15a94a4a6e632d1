package ra8816

import (
	"errors"
	"fmt"

	"raiofb/chips"
	"raiofb/chips/internal/plan"
)

// Check reports whether the chip needs Init. It reads only the registers that affect where a
// write goes, since Refresh repairs any other. See [chips.Repairer].
func (d *Driver) Check() error {
	switch d.state {
	case uninitialised:
		return errNoInit
	case deepSleep:
		return nil
	}
	if err := d.verify(regDRCRA, regPWRR, regSYSR, regMWMR); err != nil {
		return err
	}
	return d.verifyRing()
}

// verify gives ErrAbsent or ErrUpset unless the registers hold what they should.
func (d *Driver) verify(regs ...register) error {
	if !d.readsBack {
		return nil
	}
	for _, reg := range regs {
		if err := d.expect(reg, d.regs[reg]); err != nil {
			return err
		}
	}
	return nil
}

func (d *Driver) expect(reg register, want byte) error {
	value, err := d.read(reg)
	if err != nil || (value^want)&^d.unreadable[reg] == 0 {
		return err
	}
	return d.diagnose(reg, value)
}

// diagnose is called when a register has read wrong. It returns ErrAbsent if the chip does not
// respond, and otherwise ErrUpset.
func (d *Driver) diagnose(reg register, value byte) error {
	d.page.InvalidateAll()
	d.held = held{}
	if d.readsBack {
		if err := d.resync(); err != nil {
			return err
		}
	}
	return fmt.Errorf("%w: register %02Xh of the %s reads %02Xh", chips.ErrUpset, byte(reg), d.panel.Chip.Name, value)
}

// responds reports whether a register holds what is written to it. It tests ASCR, the scroll
// speed, where a wrong value does no harm.
func (d *Driver) responds() (bool, error) {
	for _, probe := range [...]byte{0x4c, 0xad} {
		if err := d.write(regASCR, probe); err != nil {
			return false, err
		}
		if value, err := d.read(regASCR); err != nil || value != probe {
			return false, err
		}
	}
	return true, d.send(regASCR)
}

// resync brings the bus into step, or gives ErrAbsent if the chip does not respond. On a
// parallel bus the chip tells an index from a value, and one nibble from the other, only by
// counting cycles, so each count is tried. Each is tried twice, since a read that is out of
// step may itself reset the count.
func (d *Driver) resync() error {
	counts := 1
	if d.panel.Bus.Parallel() {
		counts = 2
		if d.port.Nibble != nil {
			counts = 4
		}
	}
	for try := range 2 * counts {
		if ok, err := d.responds(); ok || err != nil {
			return err
		}
		if counts > 1 && try%2 == 1 {
			if err := d.skipCycle(); err != nil {
				return err
			}
		}
	}
	return fmt.Errorf("%w: the %s's registers do not hold what is written to them", chips.ErrAbsent, d.panel.Chip.Name)
}

// skipCycle sends one register cycle, to advance the chip's count. It sends 0, which starts
// nothing if the chip takes it for a value.
func (d *Driver) skipCycle() error {
	if d.port.Nibble != nil {
		return d.port.Nibble(rsRegister, 0)
	}
	d.buf[0] = 0
	return d.port.Bus.Write(rsRegister, d.buf[:1])
}

// wakeAndResync wakes a chip that could not be reset, and brings it into step if it can
// be read. One that is both asleep and out of step takes several rounds.
func (d *Driver) wakeAndResync() (err error) {
	if d.port.Reset != nil {
		if d.readsBack {
			return d.resync()
		}
		return nil
	}
	for round := range 2 {
		if round > 0 {
			err = d.wakeAtEachCount()
		} else {
			err = d.write(regPWRR, 0)
		}
		if err != nil {
			return err
		}
		d.port.Bus.Wait(afterWake)
		if !d.readsBack {
			return nil
		}
		if err = d.resync(); !errors.Is(err, chips.ErrAbsent) || !d.panel.Bus.Parallel() {
			break
		}
	}
	return err
}

func (d *Driver) wakeAtEachCount() error {
	for range 4 {
		if err := errors.Join(d.skipCycle(), d.write(regPWRR, 0)); err != nil {
			return err
		}
	}
	return nil
}

// Refresh gives every register the value that it should have. It does not bring the bus into
// step: a serial or I2C frame is always in step, and a parallel bus needs the reads that Check
// makes. See [chips.Repairer].
func (d *Driver) Refresh() error {
	if d.state == uninitialised {
		return errNoInit
	}
	if d.state != awake {
		return nil
	}
	d.rewriteDue = d.unchecked
	if err := d.sendAll(); err != nil {
		return err
	}
	return d.refreshKEYR()
}

// sendAll sets the glass's size and voltages before its power. It leaves KEYR out.
func (d *Driver) sendAll() error {
	if err := d.send(regSYSR, regDWFR, regCSTR, regDRCRB, regDRCRA, regMWMR, regCURCR, regELCR); err != nil {
		return err
	}
	if err := d.sendPins(); err != nil {
		return err
	}
	if err := d.refreshScroll(); err != nil {
		return err
	}
	if err := d.send(regBLTR, regPWRR); err != nil {
		return err
	}
	if err := d.send(d.unlisted...); err != nil {
		return err
	}
	if d.regs[regCURCR] != 0 {
		return d.send(regXCUR, regYCUR)
	}
	return nil
}

// Scrub rewrites one of so many parts of display memory, counted from 0. A part is whole rows,
// since on a serial bus setting and checking the cursor takes as long as six bytes. See
// [chips.Repairer].
func (d *Driver) Scrub(part, parts int, pause func() error) error {
	if err := plan.CheckPart(part, parts); err != nil {
		return err
	}
	if d.state == uninitialised {
		return errNoInit
	}
	if d.state != awake {
		return nil
	}
	if !d.rewriteDue {
		return d.scrub(part, parts, pause)
	}
	if err := d.scrub(0, 1, pause); err != nil {
		return err
	}
	d.unchecked = false
	d.rewriteDue = false
	return nil
}

func (d *Driver) scrub(part, parts int, pause func() error) error {
	top, end := d.panel.Height*part/parts, d.panel.Height*(part+1)/parts
	from, to := d.stride*part/parts, d.stride*(part+1)/parts // of the icons
	if top == end && from == to {
		return nil
	}
	return d.inGraphics(func() error {
		if from < to {
			if err := d.storeIcons(from, to, pause); err != nil {
				return err
			}
		}
		if d.message != nil {
			return d.scrubMessage(top, end, pause)
		}
		d.page.Invalidate(top*d.stride, end*d.stride)
		return d.update(d.page.Bytes(), pause)
	})
}

// PulseInt makes INT fall once, by the interrupt that follows a write to memory, §6-5. See
// [chips.IntTester].
func (d *Driver) PulseInt() error {
	if err := d.checkAwake(); err != nil {
		return err
	}
	return d.inGraphics(func() error {
		if err := d.set(regMWMR, mwmrGraphics|mwmrBIEN); err != nil {
			return err
		}
		if err := d.storeIcons(0, 1, nil); err != nil {
			return err
		}
		d.waitClocks(fullWidthClocks)
		return d.acknowledge(isrBI)
	})
}
