package ra8803

import (
	"cmp"
	"math/bits"

	"raiofb/chips"
	"raiofb/chips/internal/twopage"
)

// masks returns INTR's mask bits. BUSY works only while one of them is set (§5-2), so the key
// mask always is. It raises no interrupt unless the key scanner runs.
func (c *model) masks() byte { return intrKeyMask | twopage.Bit(c.panel.Touch, intrTouchMask) }

func (c *model) kscr() byte {
	if c.panel.Keypad == (chips.Matrix{}) {
		return 0
	}
	return kscrEnable | twopage.Bit(c.panel.Keypad.Outs == 4, kscr4x4) | c.keys.SamplesCode<<kscrSamplesShift | c.keys.RateCode
}

func (c *model) touchAtRest() byte {
	if !c.panel.Touch {
		return tpcrOff
	}
	return tpcrOn | byte(touchWait.In(c.panel))
}

// ReadSleep reads WLCR, the only register that the sleeping chip accepts. §6-12-2 does not say
// what the read returns, or whether it wakes the chip, so the result is never Woken.
func (*model) ReadSleep(l *twopage.Link, raw *chips.Registers) twopage.SleepState {
	if l.ReadRaw(raw, "WLCR", regWLCR) == wlcrOff && l.Read(regWLCR) == wlcrOff {
		return twopage.Sleeping
	}
	return twopage.Unsure
}

// Sense implements twopage.Model. It takes two cycles if nothing is held and there is no
// event, and two more with a touch panel. Reading INTR clears its flags, so every reading of
// it must be used.
func (c *model) Sense(l *twopage.Link, in, last *chips.Input) (flagged, valid bool) {
	intr := l.ReadRaw(&in.Raw, "INTR", regINTR)
	if l.Mismatch(regINTR, intr) != 0 {
		return false, false
	}
	intr |= l.TakeSavedStatus(regINTR)
	if c.panel.Touch {
		tpsr := l.ReadRaw(&in.Raw, "TPSR", regTPSR)
		if tpsr&tpsrADET != 0 {
			c.readTouch(l, in)
			// Going back to waiting sets the touch flag again, so only the key flag is kept.
			intr |= l.Read(regINTR) & intrKey
		}
	}
	if c.panel.Keypad != (chips.Matrix{}) && (intr&intrKey != 0 || twopage.Active(last)) {
		c.readKeys(l, in, last.Keys, intr&intrKey != 0)
	}
	return intr&(intrKey|intrTouch) != 0, true
}

func (c *model) readTouch(l *twopage.Link, in *chips.Input) {
	settle := cmp.Or(c.panel.TouchSettle, touchSettle)
	convert := func(switches chips.Assumption) bool {
		l.Write(regTPCR, tpcrOn|byte(switches.In(c.panel)))
		l.Wait(settle)
		for range convertSteps {
			if l.Read(regTPSR)&tpsrARDY != 0 {
				return true
			}
			l.Wait(convertStep)
		}
		return false
	}
	doneX := convert(touchX)
	x := int(l.ReadRaw(&in.Raw, "TPXR", regTPXR))<<2 | int(l.Read(regTPZR)>>6)
	doneY := convert(touchY)
	y := int(l.ReadRaw(&in.Raw, "TPYR", regTPYR))<<2 | int(l.ReadRaw(&in.Raw, "TPZR", regTPZR)>>2&3)
	l.Write(regTPCR, l.Overridden(regTPCR, c.touchAtRest()))
	l.Wait(settle)
	// A pen that left during the measurement gave a stray point.
	in.Again = true
	if l.Read(regTPSR)&tpsrADET != 0 && doneX && doneY {
		in.Touched = true
		in.X = x
		in.Y = y
	}
}

// lines is the lines of the matrix that have a closed switch.
type lines struct{ outs, ins byte }

func linesOf(keys chips.Keys) lines {
	var l lines
	for out := range 8 {
		if ins := byte(keys >> (8 * out)); ins != 0 {
			l = lines{l.outs | 1<<out, l.ins | ins}
		}
	}
	return l
}

// crossings returns every switch between two of the lines.
func (l lines) crossings() chips.Keys {
	var keys chips.Keys
	for out := range 8 {
		keys |= chips.Keys(l.ins*(l.outs>>out&1)) << (8 * out)
	}
	return keys
}

func (c *model) readKeys(l *twopage.Link, in *chips.Input, held chips.Keys, flagged bool) {
	flip := twopage.Bit(keyPolarity.In(c.panel) == 1, 0xff)
	fitted := byte(int(1)<<c.panel.Keypad.Outs - 1)
	read := func(raw *chips.Registers) lines {
		return lines{(l.ReadRaw(raw, "KSDR", regKSDR) ^ flip) & fitted, (l.ReadRaw(raw, "KSER", regKSER) ^ flip) & fitted}
	}
	now := read(&in.Raw)
	switch {
	case keyRelease.In(c.panel) == 1 && !flagged:
		now = lines{}
	case now != linesOf(held) && read(new(chips.Registers)) != now: // a key changed between reading the two registers
		in.Keys = held
		in.Again = true
		in.Partial = true
		return
	}
	in.Keys = resolve(now, c.lines, held)
	in.Partial = now != linesOf(in.Keys)
	in.Again = in.Again || in.Partial
	c.lines = now
}

// resolve works out the held keys from the active lines. With several active lines of both
// kinds, any of the crossings could be a key. A new key then counts only if it came alone, on
// two new lines, while the other keys were known.
func resolve(now, before lines, held chips.Keys) chips.Keys {
	single := func(b byte) bool { return bits.OnesCount8(b) == 1 }
	if single(now.outs) || single(now.ins) {
		return now.crossings()
	}
	keys := held & now.crossings()
	fresh := lines{now.outs &^ before.outs, now.ins &^ before.ins}
	if keys == held && before == linesOf(held) && single(fresh.outs) && single(fresh.ins) {
		keys |= fresh.crossings()
	}
	return keys
}
