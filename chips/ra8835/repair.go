package ra8835

import (
	"fmt"
	"slices"

	"raiofb/chips"
	"raiofb/chips/internal/plan"
)

// Check reads back the cursor, the pitch and a few bytes of the picture. It does nothing if
// the port cannot read. The other registers cannot be read, but they cannot corrupt memory
// either, and [Driver.Refresh] sends them again, except for those of SYSTEM SET.
func (d *Driver) Check() error {
	if err := d.checkAwake(); err != nil || d.link.port.Reader == nil {
		return err
	}
	d.link.verifying = true
	return d.withoutCursor(func() error { return inOrder(d.link.verifyCursor, d.checkPresent, d.checkPitch, d.checkMemory) })
}

// checkPresent tests that a chip is there, by setting the cursor and reading it back.
// Unconnected lines keep the last byte sent, or rest at one level, and neither can pass for
// these addresses.
func (d *Driver) checkPresent() error {
	d.planner.CursorLost()
	for _, addr := range [...]int{0x0aa5, 0x155a} {
		if err := d.link.moveTo(addr); err != nil {
			return err
		}
		switch back, err := d.link.readCursor(); {
		case err != nil:
			return err
		case back != addr:
			return fmt.Errorf("%w: the cursor was set to %04Xh and reads %04Xh; check power, wiring and the bus type",
				chips.ErrAbsent, addr, back)
		}
	}
	return nil
}

// checkPitch tests AP, and thereby that the chip has not been reset. It rewrites one byte with
// the cursor moving down, and reads where the cursor has gone. It also reports any mismatch
// that the tracker has found earlier.
func (d *Driver) checkPitch() error {
	l := &d.link
	return inOrder(
		func() error { return l.SetDirection(true) },
		d.moveToZero,
		func() error { return l.Store(d.memory.Bytes()[:1]) },
		l.verifyCursor,
		func() error { return l.tracker.mismatch },
	)
}

// moveToZero moves the cursor to address 0. If updates set the cursor's low byte alone, it
// does so too, which detects a chip that does not support that.
func (d *Driver) moveToZero() error {
	if !setsHalfCursor(d.panel) {
		return d.link.moveTo(0)
	}
	if err := d.link.moveTo(1); err != nil {
		return err
	}
	return d.link.Move(0, plan.Keep)
}

// checkMemory detects that display memory has lost its contents. It reads at the first place
// where the bytes shown are not all the same, so that it also notices memory that has become
// all zeros or all ones.
func (d *Driver) checkMemory() error {
	larger := d.window.view[0]
	if lower := d.window.view[1]; lower.size() > larger.size() {
		larger = lower
	}
	from, to := larger.start(), larger.end()
	if d.overlay.evictsPicture {
		from, to = d.overlay.start, d.scan.memory
	}
	sent := d.memory.Bytes()
	first := sent[from]
	from += max(slices.IndexFunc(sent[from:to], func(b byte) bool { return b != first })-1, 0)
	got := d.readBuf[:min(len(d.readBuf), to-from)]
	if err := d.link.SetDirection(false); err != nil {
		return err
	}
	if err := d.link.load(from, got); err != nil {
		return err
	}
	for i, b := range got {
		if addr := from + i; b != sent[addr] && d.memory.Trusted(addr) {
			return fmt.Errorf("%w: display memory at %04Xh was set to %02Xh and reads %02Xh", chips.ErrUpset, addr, sent[addr], b)
		}
	}
	return nil
}

// probe checks, for Init, that the chip answers and has the configured memory. Too little
// memory would otherwise go unnoticed until the window moved and showed garbage.
func (d *Driver) probe() error {
	if d.link.port.Reader == nil {
		return nil
	}
	if err := d.checkPresent(); err != nil {
		return err
	}
	for size := d.scan.memory; size >= minMemory; size /= 2 {
		switch fitted, err := d.hasMemory(size); {
		case err != nil:
			return err
		case fitted && size == d.scan.memory:
			return nil
		case fitted:
			return fmt.Errorf(`the module has %d KB of display memory, not %d; set memory = "%[1]dKB"`, size>>10, d.scan.memory>>10)
		}
	}
	return fmt.Errorf("%w: display memory does not keep what is written to it; check the data lines and the clock", chips.ErrAbsent)
}

// hasMemory reports whether size bytes are fitted. It writes a different mark to each 4 KB,
// and reads them all back.
func (d *Driver) hasMemory(size int) (bool, error) {
	const block = minMemory / 2
	mark := func(addr int) byte { return byte(addr/block)*0x11 ^ 0x69 }
	b := d.readBuf[:1]
	for addr := 0; addr < size; addr += block {
		b[0] = mark(addr)
		if err := inOrder(func() error { return d.link.moveTo(addr) }, func() error { return d.link.Store(b) }); err != nil {
			return false, err
		}
	}
	for addr := 0; addr < size; addr += block {
		if err := d.link.load(addr, b); err != nil || b[0] != mark(addr) {
			return false, err
		}
	}
	return true, nil
}

// Refresh sends the settings again. The bus needs no resynchronising, since any command does
// that. SYSTEM SET is left out while the display is on, unless the assumption system_set is
// "unseen". It is sent last, so that the display is off only for its ten cycles.
func (d *Driver) Refresh() error {
	if err := inOrder(d.checkAwake, d.sendLayers, d.parkCursor); err != nil {
		return err
	}
	if !d.link.displayOn || systemSet.In(d.panel) == 0 {
		if err := d.sendSystem(); err != nil {
			return err
		}
	}
	return d.sendDisplay()
}

// Scrub rewrites one part of the picture and of any message, where 0 <= part < parts. The same
// part of the memory that is not shown is either rewritten too, or marked to be sent before it
// is next shown. It calls pause as [Driver.Draw] does.
func (d *Driver) Scrub(part, parts int, pause func() error) error {
	if err := inOrder(d.checkAwake, func() error { return plan.CheckPart(part, parts) }); err != nil {
		return err
	}
	d.link.tracker.due = true
	step := plan.Scrub{Part: part, Parts: parts, Picture: d.window.size, KeepHidden: d.window.hiddenPolicy.Step(part)}
	if part == 0 && !step.KeepHidden {
		d.window.screens.forgetOverwritten()
	}
	d.window.screens.lastScrub = d.window.screens.sequence
	var shown [3]plan.Span
	if !d.overlay.evictsPicture {
		shown[0], shown[1] = d.window.view[0].span(), d.window.view[1].span()
	}
	if o := &d.overlay; o.shown() {
		shown[2] = plan.Span{From: o.start, To: d.scan.memory}
		// A pause may have ended the message before all of it was sent.
		if err := d.planner.Update(d.memory, o.start, o.data, pause); err != nil {
			return err
		}
	}
	step.Shown = shown[:]
	if err := d.planner.Scrub(d.memory, step, pause); err != nil {
		return err
	}
	return d.finish(pause)
}
