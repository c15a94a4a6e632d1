package ra8806

import (
	"cmp"
	"math/bits"

	"raiofb/chips"
	"raiofb/chips/internal/twopage"
)

const (
	intrEnables = intrWakeEnable | intrKeyEnable | intrTouchEnable
	intrEvents  = intrWakeStatus | intrKeyStatus | intrTouchStatus
)

// interrupts returns INTR's enable bits for the inputs that the panel has.
func (c *model) interrupts() byte {
	return twopage.Bit(c.panel.Keypad != chips.Matrix{}, intrKeyEnable|intrWakeEnable) | twopage.Bit(c.panel.Touch, intrTouchEnable)
}

// kscr1 returns KSCR1. The long-key function stays off: it has only four fixed times, and the
// host can measure any time itself.
func (c *model) kscr1() byte {
	return kscr1Enable | twopage.Bit(c.panel.Keypad.Outs == 4, kscr1Key4x8) | c.keys.SamplesCode<<kscr1SamplesShift | c.keys.RateCode
}

// ReadSleep reads only the status, as §6-6-4 allows. An event that came just before sleep
// gives Unsure, because it must be cleared before INT can fall again.
func (*model) ReadSleep(l *twopage.Link, raw *chips.Registers) twopage.SleepState {
	l.Select(regWLCR) // open wires then hold 00h, and not the last status
	status := l.Status()
	raw.Add("STATUS", status)
	switch {
	case status&statusSleep == 0:
		return twopage.Woken
	case status&(statusMBusy|statusWake|statusKey) != 0 || l.Status() != status:
		return twopage.Unsure
	}
	return twopage.Sleeping
}

// Sense implements twopage.Model. It takes two cycles if nothing is held and there is no
// event.
func (c *model) Sense(l *twopage.Link, in, last *chips.Input) (flagged, valid bool) {
	intr := l.ReadRaw(&in.Raw, "INTR", regINTR)
	if l.Mismatch(regINTR, intr)&intrEnables != 0 {
		return false, false
	}
	touched := c.panel.Touch && intr&intrTouched != 0
	if intr&intrEvents == 0 && !touched && !twopage.Active(last) {
		return false, true
	}
	flagged = intr&(intrKeyStatus|intrTouchStatus) != 0
	if touched {
		c.readTouch(l, in)
	}
	// Clear first and read the state afterwards: whatever happens in between is
	// either in this reading or raises a new event.
	l.Write(regINTR, l.Overridden(regINTR, c.interrupts()))
	if c.panel.Keypad != (chips.Matrix{}) {
		// A changing key or a spurious bus strobe can corrupt one reading, so a change is read
		// twice.
		in.Keys = c.readKeys(l, &in.Raw)
		if in.Keys != last.Keys && c.readKeys(l, new(chips.Registers)) != in.Keys {
			in.Keys = last.Keys
			in.Again = true
		}
		in.Partial = bits.OnesCount64(uint64(in.Keys)) == len(keyRegisters)
	}
	intr = l.Read(regINTR)
	// A pen that left during the measurement gave a stray point.
	still := c.panel.Touch && intr&intrTouched != 0
	in.Touched = touched && still
	if !in.Touched {
		in.X, in.Y = 0, 0
	}
	in.Again = in.Again || intr&intrEvents != 0 || still
	return flagged, l.Mismatch(regINTR, intr)&intrEnables == 0
}

// keyRegisters hold one key each, so the chip reports at most three keys.
var keyRegisters = [...]string{"KSDR0", "KSDR1", "KSDR2"}

// readKeys follows table 6-10.
func (c *model) readKeys(l *twopage.Link, raw *chips.Registers) chips.Keys {
	var keys chips.Keys
	for i := range l.ReadRaw(raw, "KSCR2", regKSCR2) & kscr2KeyCount {
		code := l.ReadRaw(raw, keyRegisters[i], regKSDR0+i)
		out, in := int(code>>4), int(code&0x0f)
		if keyCode.In(c.panel) == 1 {
			out, in = in, out
		}
		if out < c.panel.Keypad.Outs {
			keys |= chips.Key(out, in)
		}
	}
	return keys
}

// readTouch measures both axes and goes back to waiting for a touch.
func (c *model) readTouch(l *twopage.Link, in *chips.Input) {
	settle := cmp.Or(c.panel.TouchSettle, touchSettle)
	for _, step := range [...]byte{tpcr2LatchX, tpcr2LatchY} {
		l.Write(regTPCR2, step)
		l.Wait(settle)
	}
	x := l.ReadRaw(&in.Raw, "TPXR", regTPXR)
	y := l.ReadRaw(&in.Raw, "TPYR", regTPYR)
	z := l.ReadRaw(&in.Raw, "TPZR", regTPZR)
	in.X, in.Y = int(x)<<2|int(z&3), int(y)<<2|int(z>>2&3)
	l.Write(regTPCR2, l.Overridden(regTPCR2, tpcr2Wait))
	l.Wait(settle)
}
