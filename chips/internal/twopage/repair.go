package twopage

import (
	"cmp"
	"fmt"
	"slices"

	"raiofb/chips"
	"raiofb/chips/internal/plan"
)

// wakeAndResync wakes the chip and, if the port can read, brings the bus into step with it.
//
// The chip tells nibbles apart, and the RA8803 an index from a value, only by counting cycles.
// A cycle advances the count equally from any phase, so no fixed sequence of writes can
// correct it, and each phase is tried in turn. What is sent in a wrong phase can itself upset
// the chip, so there is a second round.
func (d *Driver) wakeAndResync() error {
	l := &d.link
	l.slow = d.chip.SlowCycle
	var first error
	phases := 1
	for try := 0; try < 2*phases && l.err == nil; try++ {
		d.wake()
		if !l.reads() {
			return nil
		}
		err := d.probe()
		if err == nil {
			return nil
		}
		first = cmp.Or(first, err)
		phases = l.skipCycle()
	}
	if l.err != nil {
		return nil //nolint:nilerr // finish reports it
	}
	return first
}

// probe returns ErrAbsent unless registers hold what is written to them. It writes two before
// it reads either, since open wires hold their last value for a while.
func (d *Driver) probe() error {
	marks := [...]Setting{{Reg: regPNTR, Value: 0x5a}, {Reg: regBTMR, Value: 0xa5}}
	for _, m := range marks {
		d.link.Write(m.Reg, m.Value)
	}
	for _, m := range marks {
		if got := d.link.Read(m.Reg); got != m.Value {
			return fmt.Errorf("%w: register %02Xh was set to %02Xh and reads %02Xh; check power, wiring and the bus type",
				chips.ErrAbsent, m.Reg, m.Value, got)
		}
	}
	return nil
}

// probeReadBack finds the bits that this chip does not read back. Some bits are reserved or
// undocumented, and if Check compared them it would reset a healthy panel.
func (d *Driver) probeReadBack() error {
	l := &d.link
	if !l.reads() {
		return nil
	}
	for _, s := range d.listSettings() {
		if wrong := l.readMismatch(s.Reg); wrong != 0 && !slices.Contains(d.chip.Signature, s.Reg) {
			l.forget(s.Reg)
			l.set(s)
			l.regs[s.Reg].unreadable = wrong & l.readMismatch(s.Reg)
			l.rewriteDue = l.rewriteDue || l.regs[s.Reg].unreadable != wrong
		}
	}
	// The datasheets do not say that the cursor reads back as it moves, so that is tested too.
	for try := 0; try < 2 && !d.mem.cursorReadable; try++ {
		d.mem.cursorReadable = true
		d.mem.setCursor(0, 0)
		_ = d.mem.Store(d.mem.blanks[0].Bytes()[:2]) // kept in the link
		d.mem.cursorReadable = d.mem.holds(regCURX, d.mem.x) && d.mem.holds(regCURY, d.mem.y)
		d.mem.usedX, d.mem.usedY = false, false
	}
	if !d.signatureMatches() && l.err == nil {
		return fmt.Errorf("%w while they were being made; check the supply and the wiring", chips.ErrUpset)
	}
	return nil
}

// signatureMatches reports whether the chip is present, in step, and has not been reset.
func (d *Driver) signatureMatches() bool {
	return !slices.ContainsFunc(d.chip.Signature, func(reg byte) bool { return d.link.readMismatch(reg) != 0 })
}

// firstWrong returns a register that does not hold what it was given.
func (d *Driver) firstWrong() (reg byte, found bool) {
	for _, s := range d.listSettings() {
		checked := d.link.regs[s.Reg].known || slices.Contains(d.chip.Signature, s.Reg)
		if checked && d.link.readMismatch(s.Reg) != 0 {
			return s.Reg, true
		}
	}
	return 0, false
}

// diagnose is called when something has read wrong. It returns ErrAbsent if the chip does not
// respond, and otherwise ErrUpset.
func (d *Driver) diagnose(symptom string) error {
	d.link.rewriteDue = true
	err := d.wakeAndResync()
	d.link.forgetAll()
	if d.link.err != nil {
		return nil //nolint:nilerr // finish reports it
	}
	return cmp.Or(err, fmt.Errorf("%w: %s", chips.ErrUpset, symptom))
}

// Check implements chips.Repairer.
func (d *Driver) Check() error {
	if !d.link.reads() || d.mode.Stopped {
		return nil
	}
	err := d.ready()
	if err != nil {
		return err
	}
	d.link.budget.noteRepair()
	if reg, found := d.firstWrong(); found {
		err = d.diagnose(fmt.Sprintf("register %02Xh has changed", reg))
	}
	return cmp.Or(d.finish(), err)
}

// Refresh implements chips.Repairer. If the port can read, it rewrites the settings only when
// one reads wrong, since a write could clear an event or restart a debounce.
func (d *Driver) Refresh() error {
	if err := d.ready(); err != nil {
		return err
	}
	l := &d.link
	if !l.reads() {
		// An upset may have put the chip to sleep. The clock's register is written
		// next, and one wait serves for both.
		l.slow = d.chip.SlowCycle
		l.Write(regWLCR, d.awakeWLCR())
		l.Wait(d.chip.Lock - d.listSettings()[0].Wait)
		d.rewriteSettings()
	} else if _, found := d.firstWrong(); found {
		l.rewriteDue = true
		if d.scrolling { // wakeAndResync tests the bus by writing BTMR, a scroll register
			d.stopScroll()
		}
		if err := d.wakeAndResync(); err != nil {
			return cmp.Or(d.finish(), err)
		}
		d.rewriteSettings()
		d.awaitKeys()
	}
	if d.mode.Cursor != "" {
		d.mem.setCursor(d.message.cursorAt.X, d.message.cursorAt.Y)
	} else {
		// The next write sets the cursor.
		d.mem.verifyCursor(true, true)
		d.mem.planner.CursorLost()
	}
	if l.budget.nextRound() {
		l.rewriteDue = true
	}
	return d.finish()
}

// rewriteSettings writes every register but those of a running scroll.
func (d *Driver) rewriteSettings() {
	skipScroll := d.scrolling && ScrollRefresh.In(d.panel) == 0
	for _, s := range d.listSettings() {
		if skipScroll && d.isScrollRegister(s.Reg) {
			continue
		}
		d.link.forget(s.Reg)
		d.link.set(s)
	}
	d.scrolling = d.mode.Scroll != ""
}

// Scrub implements chips.Repairer. After a wrong register, or a round in which a read-back was
// skipped, it writes all parts. The same part of a screen that is kept on the spare page is
// either written too, or marked as untrusted.
func (d *Driver) Scrub(part, parts int, pause func() error) error {
	if err := cmp.Or(plan.CheckPart(part, parts), d.ready()); err != nil {
		return err
	}
	l := &d.link
	rewriteAll := d.link.rewriteDue
	keepSpare := d.hiddenPolicy.Step(part) && d.message == nil
	if rewriteAll {
		part = 0
		parts = 1
		l.rewriteDue = false
	}
	part, parts, found := d.scrubBand(part, parts)
	if !found {
		return nil
	}
	l.pause = pause
	top, end := d.page.Y*part/parts, d.page.Y*(part+1)/parts
	down, access := d.mem.down, d.mem.access
	// While the picture is still, NoSnow stays on, which saves switching it for each part.
	d.mode.NoSnow = d.panel.NoSnow || d.chip.ScrubNoSnow && !l.hasOverrides()
	d.enterGraphics()
	hasLayer := d.message != nil && d.message.isLayer
	if d.message != nil && !hasLayer {
		d.scrubMessage(top, end)
	}
	switch {
	case hasLayer:
		d.scrubPage(d.front, part, parts)
		d.scrubPage(1-d.front, part, parts)
	case d.hasSpare():
		d.scrubPage(d.front, part, parts)
		d.mem.scrub(1-d.front, plan.Scrub{Part: part, Parts: parts, KeepHidden: keepSpare})
	case d.message != nil:
	case d.gray == nil:
		d.scrubPage(0, part, parts)
		d.scrubPage(1, part, parts)
	default:
		d.sendStream(d.gray.sent, top*d.mem.stride, end*d.mem.stride)
	}
	if d.drawn { // another picture is likely, so restore the settings that the last one left
		d.drawn = false
		d.mode.NoSnow = d.panel.NoSnow
		d.mem.down, d.mem.access = down, access
		d.mem.planner.CursorLost()
	}
	// The next part continues from this cursor position, so Refresh reads it back instead.
	d.restoreState()
	l.rewriteDue = l.rewriteDue || rewriteAll && l.abortErr() != nil
	return d.finish()
}

// scrubBand divides a page into bands of at least a row, and returns the band for a part. If
// there are more parts than bands, some parts have none.
func (d *Driver) scrubBand(part, parts int) (band, bands int, found bool) {
	bands = min(parts, d.page.Y)
	if d.gray != nil && !d.chip.GrayRows && d.message == nil {
		bands = 1
	}
	band = (part*bands + parts - 1) / parts
	return band, bands, band*parts < (part+1)*bands
}

func (d *Driver) scrubPage(page, part, parts int) {
	d.mem.scrub(page, plan.Scrub{Part: part, Parts: parts, Shown: []plan.Span{{To: d.mem.size()}}})
}
