package ra8835

import "cmp"

// This file works out every setting from the driver's state, and sends it.

// system returns the parameters of SYSTEM SET. Graphics ignore FY, and the
// examples of §8-1 leave it at 7.
func (d *Driver) system() [8]byte {
	p1, rows := systemP1, cmp.Or(d.overlay.rowHeight, fontHeight)
	if d.panel.DualPanel {
		p1 |= systemWS
	}
	if rows > fontHeight {
		p1 |= systemM2
	}
	if d.overlay.glyphs > bankGlyphs && d.dialect.joinsBanks {
		p1 |= systemM1
	}
	s := d.scan
	return [8]byte{
		p1, systemWF | systemFX, byte(rows - 1),
		byte(s.shown - 1), byte(s.total - 1), byte(d.panel.Height - 1), byte(s.shown), byte(s.shown >> 8),
	}
}

// sendSystem leaves the display off (§6-2-1-1).
func (d *Driver) sendSystem() error {
	params := d.system()
	return d.link.command(cmdSystemSet, params[:]...)
}

// blockLines returns the height of a screen block: of the glass, or of each half.
func (d *Driver) blockLines() int {
	if d.panel.DualPanel {
		return d.panel.Height / 2
	}
	return d.panel.Height
}

// startParams returns how many parameters of SCROLL reach the last of the
// picture's start addresses: SAD1, SAD2, SAD3 or SAD4.
func (d *Driver) startParams() int {
	switch text := d.overlay.shown(); {
	case d.panel.DualPanel && (text || d.dialect.wholeLists):
		return 10
	case d.panel.DualPanel, d.dialect.wholeLists: // the S1D13700's §11.1.4 lets a single panel stop there
		return 8
	case text:
		return 5
	}
	return 2
}

// sendScroll sends the first n parameters of SCROLL. A layer that is not shown
// starts at 0, where it stays inside the memory.
func (d *Driver) sendScroll(n int) error {
	lines := d.blockLines()
	lower := (d.panel.Height - lines) * d.scan.shown
	sad1, sad2, sad3, sad4 := d.window.base, 0, d.window.base+lower, lower
	if o := &d.overlay; o.shown() {
		sad1, sad2, sad3, sad4 = o.codes, sad1, o.codes, sad3
		if d.panel.DualPanel {
			sad3 += (d.scan.memory - o.codes) / 2
		}
	}
	// Tables 12 and 13 ask for the number of lines and §6-3-2-2 for one fewer; the
	// larger shows every line under both readings.
	sl := byte(min(lines, 0xff))
	params := [...]byte{
		byte(sad1), byte(sad1 >> 8), sl, byte(sad2), byte(sad2 >> 8), sl,
		byte(sad3), byte(sad3 >> 8), byte(sad4), byte(sad4 >> 8),
	}
	err := d.link.command(cmdScroll, params[:n]...)
	d.window.unsent = err != nil
	return err
}

// sendLayers sends all but SYSTEM SET, DISP ON/OFF and the cursor's address.
func (d *Driver) sendLayers() error {
	d.planner.Lost()
	d.link.parked = false
	if d.link.quiet != nil {
		d.link.quiet.measured = false
	}
	o := &d.overlay
	ovlay, crx, cry, sag := ovlayGraphics, csrFormCRXGraphics, csrFormCM|(fontHeight-1), 0
	if o.graphics {
		ovlay |= o.mix
	} else if o.shown() {
		ovlay, crx, cry = o.mix, csrFormCRXText, o.cursorForm
		sag = o.start - codeCGRAM1*o.glyphHeight() // §7-16
	}
	return steps(
		d.sendDepth,
		func() error { return d.sendScroll(10) },
		func() error { return d.link.command(cmdHDotScr, 0) },
		func() error { return d.link.command(cmdOvlay, ovlay) },
		func() error { return d.link.command(cmdCSRForm, crx, cry) },
		func() error { return d.link.command(cmdCGRAMAdr, byte(sag), byte(sag>>8)) },
		func() error { return d.link.Turn(false) },
	)
}

// sendDepth selects one bit a dot, where there is a choice.
func (d *Driver) sendDepth() error {
	if !d.dialect.grayScale {
		return nil
	}
	return d.link.command(cmdGrayScale, 0)
}

// blocks returns the parameter of DISP ON/OFF, with the cursor off.
func (d *Driver) blocks() byte {
	picture := showSteady
	if d.effects.Blink {
		if picture = showFlash; d.effects.Period != 0 && d.effects.Period < d.frames(flashBetween) {
			picture = showFast
		}
	}
	first, second := picture, showOff
	if o := &d.overlay; o.shown() {
		if o.blinks {
			first = max(first, showFlash)
		}
		if !o.alone {
			second = picture
		}
	}
	blocks := first<<dispBlock1 | second<<dispBlock2
	if d.panel.DualPanel {
		blocks |= first << dispBlock3
	}
	return blocks
}

func (d *Driver) darken() error { return d.link.command(cmdDispOff, d.blocks()) }

func (d *Driver) sendDisplay() error { return d.display(d.overlay.cursor) }

func (d *Driver) display(cursor byte) error {
	if !d.on {
		return d.darken()
	}
	return d.link.command(cmdDispOn, d.blocks()|cursor<<dispCursor)
}

// parkCursor brings a message's cursor back, since every access to memory takes
// it away (§7-11-1).
func (d *Driver) parkCursor() error {
	if d.overlay.cursor == showOff {
		return nil
	}
	d.planner.Moved()
	return d.link.park(d.overlay.cursorAt)
}
