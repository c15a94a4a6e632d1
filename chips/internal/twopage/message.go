package twopage

import (
	"bytes"
	"slices"

	"raiofb/chips"
	"raiofb/chips/internal/limit"
	"raiofb/chips/internal/text"
)

// SetMessage implements chips.Writer.
func (d *Driver) SetMessage(m *chips.Message) error { return d.SendMessage(m, nil) }

// SendMessage implements chips.MessageSender. If pause ends it, there is no
// message, and the next Draw replaces what has been written of it.
func (d *Driver) SendMessage(m *chips.Message, pause func() error) error {
	if err := d.ready(); err != nil {
		return err
	}
	if m == nil && d.message == nil {
		return nil
	}
	msg, err := d.layOut(m)
	if err != nil {
		return err
	}
	d.link.pause = pause
	// The message is written to a hidden page, if there is a spare one.
	d.message = nil
	if d.hasSpare() {
		d.verifyAndRestore()
	} else {
		d.clearPages()
	}
	if msg != nil {
		d.flipScan(msg.scan)
		d.writeMessage(msg)
	} else {
		d.flipScan(Flip{})
	}
	d.showMessage(msg)
	if d.link.err != nil {
		d.link.rewriteDue = true // the next Scrub writes all of it
	}
	return d.finish()
}

// showMessage shows a message that has been written, or no message if a pause has failed. It
// makes the operation's last pause, so no pause can fail once the message shows.
func (d *Driver) showMessage(msg *message) {
	_ = d.link.pauseNow() // kept in the link
	d.link.pause = nil
	if d.link.pauseErr != nil {
		msg = nil
	}
	d.message = msg
	d.mode.Flip = Flip{}
	if msg != nil {
		d.mode.Flip = msg.scan
	}
	d.verifyAndRestore()
}

// writeMessage writes the background and the text. The shadows do not track them, and are
// marked as unknown.
func (d *Driver) writeMessage(msg *message) {
	if d.gray != nil {
		d.gray.known = false
	}
	for part := range msg.covered {
		d.fillPage(d.textPage(part), msg.pattern)
		d.mem.pages[d.textPage(part)].InvalidateAll()
	}
	d.writeText(msg, 0, d.page.Y)
}

// writeText writes the characters that start in the rows top <= y < end.
func (d *Driver) writeText(msg *message, top, end int) {
	outside := func(c cell) bool { return c.y < top || c.y >= end }
	for _, g := range msg.glyphs {
		needs := func(c cell) bool {
			return !outside(c) && c.Kind == text.User && (int(c.Code) == g.Slot || d.chip.GlyphsInOneRun)
		}
		if d.link.abortErr() == nil && slices.ContainsFunc(msg.cells, needs) {
			x, y, data := d.chip.Glyph(g)
			d.mem.access = mamrGlyphs
			if g.Slot == 0 || !d.chip.GlyphsInOneRun {
				d.mem.setCursor(x, y)
			}
			_ = d.mem.Store(data) // kept in the link
		}
	}
	m := &d.mode
	for i, c := range msg.cells {
		if outside(c) || d.link.abortErr() != nil {
			continue
		}
		m.Text = true
		m.Style = msg.style
		m.ScaleX, m.ScaleY = msg.scale.X, msg.scale.Y
		m.Block = c.Block
		m.Single = c.Kind == text.Half && c.Code >= 0x80
		d.mem.selectPage(d.textPage(c.part))
		d.apply()
		if !c.follows || outside(msg.cells[i-1]) {
			d.mem.setCursor(c.x, c.y)
		}
		d.writeChar(c.Char)
	}
	d.mem.selectPage(d.front)
	d.enterGraphics()
}

func (d *Driver) writeChar(c text.Char) {
	l := &d.link
	code := c.Code
	if c.Kind == text.User {
		code = d.chip.GlyphCode(c)
	}
	// Two thirds of the time grow with the enlargement (§6-9-3), and a full-width
	// character takes twice as long (table 6-16).
	thirds := c.Cells * (1 + 2*(d.mode.ScaleX+1)*(d.mode.ScaleY+1))
	safe := limit.Clocks(CharacterClocks.In(d.panel)*thirds/3, d.panel.Clock)
	l.pauseIfDue(3+awaitCycles, busySetup+safe)
	data := []byte{byte(code >> 8), byte(code)}
	if c.Kind == text.Half {
		data = data[1:]
	}
	l.store(data)
	d.await(safe, false)
	if d.mode.Single || l.hasOverrides() {
		l.forget(regFNCR) // the RA8803's ASC bit clears itself
	}
}

// scrubMessage writes the rows top <= y < end of the message again, each byte
// with the value that it has, so that nothing flickers.
func (d *Driver) scrubMessage(top, end int) {
	msg := d.message
	stride := d.mem.stride
	pattern := bytes.Repeat([]byte{msg.pattern}, stride)
	for part, covered := range msg.covered {
		page := d.textPage(part)
		hasText := func(y int) bool { return slices.Contains(covered[y*stride:][:stride], true) }
		for y := top; y < end && d.link.abortErr() == nil; {
			clearTo := y
			for d.mayFill() && clearTo < end && !hasText(clearTo) {
				clearTo++
			}
			if clearTo >= y+minFillRows {
				d.fill(page, y, clearTo, msg.pattern)
				y = clearTo
				continue
			}
			for at, rowEnd := y*stride, (y+1)*stride; at < rowEnd && d.link.abortErr() == nil; {
				n := slices.Index(covered[at:rowEnd], true)
				if n < 0 {
					n = rowEnd - at
				}
				_ = d.mem.planner.Send(d.mem.selectPage(page), at, pattern[:n], d.mem.pauseNow) // kept in the link
				at += n + 1
			}
			y++
		}
		d.mem.pages[page].InvalidateAll()
	}
	d.writeText(msg, top, end)
}
