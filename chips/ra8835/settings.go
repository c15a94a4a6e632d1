package ra8835

import (
	"cmp"

	"raiofb/chips"
)

// This file works out every setting from the driver's state, and sends it.

// driverParameters returns the driver's choice for a command that holds settings.
func (d *Driver) driverParameters(code byte) parameters {
	switch code {
	case cmdSystemSet:
		return d.system()
	case cmdScroll:
		return d.scroll()
	case cmdDispOn:
		return parameters{d.blockAttributes() | d.overlay.cursor<<dispCursor}
	case cmdOvlay:
		return d.ovlay()
	case cmdCSRForm:
		return d.csrForm()
	case cmdCGRAMAdr:
		return d.cgramAdr()
	}
	return parameters{} // HDOT SCR is not used, and GRAYSCALE selects one bit a dot
}

// send sends a command with the first n of its parameters.
func (d *Driver) send(code byte, n int) error {
	params := d.parameters(code)
	return d.link.command(code, params[:n]...)
}

// system returns the parameters of SYSTEM SET. Graphics ignore FY, and the
// examples of §8-1 leave it at 7.
func (d *Driver) system() parameters {
	p1 := systemP1
	rows := cmp.Or(d.overlay.rowHeight, fontHeight)
	if d.panel.DualPanel {
		p1 |= systemWS
	}
	if rows > fontHeight {
		p1 |= systemM2
	}
	if d.overlay.glyphs > bankGlyphs && d.traits.joinsBanks {
		p1 |= systemM1
	}
	s := d.scan
	return parameters{
		p1, systemWF | systemFX, byte(rows - 1),
		byte(s.stride - 1), byte(s.lineLength - 1), byte(d.panel.Height - 1), byte(s.stride), byte(s.stride >> 8),
	}
}

// sendSystem leaves the display off (§6-2-1-1).
func (d *Driver) sendSystem() error { return d.send(cmdSystemSet, systemParams) }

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
	case d.panel.DualPanel && (text || d.traits.needsAllParams):
		return 10
	case d.panel.DualPanel, d.traits.needsAllParams: // the S1D13700's §11.1.4 lets a single panel stop there
		return 8
	case text:
		return 5
	}
	return 2
}

// scroll returns the parameters of SCROLL. A layer that is not shown starts at 0,
// where it stays inside the memory.
func (d *Driver) scroll() parameters {
	lines := d.blockLines()
	lower := (d.panel.Height - lines) * d.scan.stride
	v := d.chipView(d.window.view)
	sad1, sad3 := v[0].start(), v[0].start()+lower
	sad2, sad4 := 0, lower
	if o := &d.overlay; o.shown() {
		sad2, sad4 = sad1, sad3
		sad1, sad3 = o.codes, o.codes
		if d.panel.DualPanel {
			sad3 += (d.scan.memory - o.codes) / 2
		}
	}
	// Tables 12 and 13 ask for the number of lines and §6-3-2-2 for one fewer; the
	// larger shows every line under both readings.
	sl := byte(min(lines, 0xff))
	sl1 := sl
	if v.isSplit() { // block 3 continues the layer with fewer lines: table 13, note 1
		sl1 = d.sl1For(v[1].from / d.scan.stride)
		sad3 = v[1].start()
	}
	return parameters{
		byte(sad1), byte(sad1 >> 8), sl1, byte(sad2), byte(sad2 >> 8), sl,
		byte(sad3), byte(sad3 >> 8), byte(sad4), byte(sad4 >> 8),
	}
}

// lowestSplit returns the last row at which block 3 can start, with SL1 below SL2.
func lowestSplit(p chips.Panel) int {
	if splitRow.In(p) == splitAtSL {
		return 0xfe
	}
	return 0xff
}

// chipView returns the blocks with which the chip shows v. That is v itself, unless the glass
// has 256 rows and a block has SL lines, so at most 255. The picture then needs two blocks.
func (d *Driver) chipView(v view) view {
	tooTall := d.panel.Height > 0xff && splitRow.In(d.panel) == splitAtSL
	if !tooTall || v.isSplit() || !d.usesBlock3() {
		return v
	}
	b := v[0]
	cut := d.window.maxUpperSize
	return view{{b.base, 0, cut}, {b.base, cut, b.to}}
}

// usesBlock3 reports whether block 3 is available to the picture. It is not under an overlay,
// since block 3 is text whenever block 1 is (§6-3-5-2).
func (d *Driver) usesBlock3() bool { return d.panel.SplitScreen && !d.overlay.shown() }

// sl1For returns the SL1 with which block 3 starts at a row.
func (d *Driver) sl1For(row int) byte {
	if splitRow.In(d.panel) == splitAtSL {
		return byte(row)
	}
	return byte(row - 1)
}

// sendScroll sends the first n parameters of SCROLL.
func (d *Driver) sendScroll(n int) error {
	err := d.send(cmdScroll, n)
	d.window.scrollUnsent = err != nil
	return err
}

func (d *Driver) showsText() bool { return d.overlay.shown() && !d.overlay.graphics }

func (d *Driver) ovlay() parameters {
	if d.showsText() {
		return parameters{d.overlay.mix}
	}
	return parameters{ovlayGraphics | d.overlay.mix}
}

func (d *Driver) csrForm() parameters {
	if d.showsText() {
		return parameters{csrFormCRXText, d.overlay.cursorForm}
	}
	return parameters{csrFormCRXGraphics, csrFormCM | (fontHeight - 1)}
}

func (d *Driver) cgramAdr() parameters {
	if !d.showsText() {
		return parameters{}
	}
	sag := d.overlay.start - codeCGRAM1*d.overlay.glyphHeight() // §7-16
	return parameters{byte(sag), byte(sag >> 8)}
}

// sendLayers sends every setting except SYSTEM SET, DISP ON/OFF and the cursor's address.
func (d *Driver) sendLayers() error {
	d.planner.CursorLost()
	d.link.parked = false
	if d.link.blanking != nil {
		d.link.blanking.measured = false
	}
	return inOrder(
		d.sendDepth,
		func() error { return d.sendScroll(scrollParams) },
		func() error { return d.send(cmdHDotScr, 1) },
		func() error { return d.send(cmdOvlay, 1) },
		func() error { return d.send(cmdCSRForm, 2) },
		func() error { return d.send(cmdCGRAMAdr, 2) },
		func() error { return d.link.SetDirection(false) },
	)
}

// sendDepth selects one bit a dot, where there is a choice.
func (d *Driver) sendDepth() error {
	if !d.traits.hasGrayScale {
		return nil
	}
	return d.send(cmdGrayScale, 1)
}

// blockAttributes returns the parameter of DISP ON/OFF, with the cursor off.
func (d *Driver) blockAttributes() byte {
	picture := showSteady
	if d.effects.Blink {
		picture = showFlash
		if d.effects.Period != 0 && d.effects.Period < d.frameTime(flashThreshold) {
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
	if d.panel.DualPanel || d.usesBlock3() {
		blocks |= first << dispBlock3
	}
	return blocks
}

// attributes returns the parameter of DISP ON/OFF.
func (d *Driver) attributes() byte { return d.parameters(cmdDispOn)[0] }

func (d *Driver) sendDispOff() error {
	return d.link.command(cmdDispOff, d.attributes()&^dispCursorBits)
}

func (d *Driver) sendDisplay() error { return d.display(d.attributes()) }

func (d *Driver) display(attributes byte) error {
	if !d.on {
		return d.sendDispOff()
	}
	return d.link.command(cmdDispOn, attributes)
}

// withoutCursor hides any cursor while memory is read, since reads are displaced
// while it is shown (§6-5-2).
func (d *Driver) withoutCursor(read func() error) error {
	if d.attributes()&dispCursorBits == 0 {
		return read()
	}
	hide := func() error { return d.display(d.attributes() &^ dispCursorBits) }
	return inOrder(hide, read, d.parkCursor, d.sendDisplay)
}

// parkCursor puts a message's cursor back after its text, since every access to memory moves
// it (§7-11-1).
func (d *Driver) parkCursor() error {
	if d.overlay.cursor == showOff {
		return nil
	}
	d.planner.CursorMoved()
	return d.link.park(d.overlay.cursorAt)
}
