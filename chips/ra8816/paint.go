package ra8816

import (
	"errors"

	"raiofb/chips"
	"raiofb/chips/internal/plan"
)

// SetMessage shows m in the chip's font; nil clears it. See [chips.Writer].
func (d *Driver) SetMessage(m *chips.Message) error { return d.SendMessage(m, nil) }

// SendMessage is SetMessage with pauses. The chip has no spare layer, so the message replaces
// the picture until it is cleared. If pause ends the sending, the next Draw repeats it. See
// [chips.MessageSender].
func (d *Driver) SendMessage(m *chips.Message, pause func() error) (err error) {
	var next *message
	if m != nil {
		next, err = d.compose(m)
		if err != nil {
			return err
		}
	}
	if err := d.checkAwake(); err != nil {
		return err
	}
	if next == nil && d.message == nil && !d.repaintDue {
		return nil
	}
	if cursorOf(next) != cursorOf(d.message) {
		d.cursor = cursorOf(next)
	}
	d.message = next
	return d.paint(pause)
}

// paint clears the glass, and puts any message on it. Even after an error, it leaves the
// registers as the message and the effects need them.
func (d *Driver) paint(pause func() error) error {
	d.page.InvalidateAll()
	d.assignEffects()
	err := d.stopScroll()
	if err == nil {
		err = d.inGraphics(func() error { return d.paintMemory(pause) })
	}
	err = errors.Join(err, d.startScroll(), d.send(regBLTR))
	d.repaintDue = err != nil
	return err
}

func (d *Driver) paintMemory(pause func() error) error {
	// The chip takes no command while it clears, so the first pause comes afterwards.
	if err := d.command(d.regs[regPWRR], pwrrMCLR); err != nil {
		return err
	}
	d.page.Filled(0)
	d.assignScanDirection()
	if err := d.send(regDRCRA); err != nil {
		return err
	}
	if err := d.storeIcons(0, d.stride, pause); err != nil {
		return err
	}
	if d.message == nil {
		return nil
	}
	if t := d.message.ticker; t != nil { // its text starts out of sight
		t.filled = false
		return d.fillTicker(pause)
	}
	if err := d.update(d.message.background, pause); err != nil {
		return err
	}
	return d.writeChars(0, d.panel.Height, pause)
}

// writeChars writes the message's characters that start in the rows top <= y < end.
func (d *Driver) writeChars(top, end int, pause func() error) error {
	origin := d.messageOrigin()
	x, y := plan.Keep, plan.Keep // of the cursor
	for _, c := range d.message.chars {
		if c.y < top || c.y >= end {
			continue
		}
		c.x += origin.X
		c.y += origin.Y
		if err := d.writeChar(c, c.x != x || c.y != y, pause); err != nil {
			return err
		}
		x, y = c.x+len(c.code), c.y
	}
	return yield(pause)
}

// writeChar makes the chip copy a character from its ROM, and waits until it has. Unless move
// is set, the cursor must already be at the character's position.
func (d *Driver) writeChar(c char, move bool, pause func() error) error {
	if err := yield(pause); err != nil {
		return err
	}
	if err := d.setIfChanged(regMWMR, c.mwmr); err != nil {
		return err
	}
	if move {
		if err := d.move(c.x, c.y); err != nil {
			return err
		}
	}
	if err := d.store(c.code); err != nil {
		return err
	}
	if len(c.code) == 1 {
		d.waitClocks(halfWidthClocks)
	} else {
		d.waitClocks(fullWidthClocks)
	}
	return nil
}

// scrubMessage sends the rows top <= y < end of the message's background, around
// its characters, and the characters that start there.
func (d *Driver) scrubMessage(top, end int, pause func() error) error {
	if err := d.runPlanner(true, func() error { return d.scrubBackground(top*d.stride, end*d.stride, pause) }); err != nil {
		return err
	}
	if t := d.message.ticker; t != nil { // the rows are scaled to a range of the ring's pairs
		return d.scrubTicker(t.pairs()*top/d.panel.Height, t.pairs()*end/d.panel.Height, pause)
	}
	return d.writeChars(top, end, pause)
}

func (d *Driver) scrubBackground(from, end int, pause func() error) error {
	m := d.message
	for from < end {
		to := from + 1
		for to < end && to%d.stride != 0 && m.covered[to] == m.covered[from] {
			to++
		}
		if !m.covered[from] {
			if err := d.planner.Send(d.page, from, m.background[from:to], pause); err != nil {
				return err
			}
		}
		from = to
	}
	return nil
}

func cursorOf(m *message) cursor {
	if m == nil {
		return cursor{}
	}
	return m.cursor
}

// placeCursor restores MWMR, and shows the text cursor if there is one.
func (d *Driver) placeCursor() error {
	c := d.cursor
	if c.curcr == 0 {
		return errors.Join(d.setIfChanged(regCURCR, 0), d.setIfChanged(regMWMR, c.mwmr))
	}
	return errors.Join(d.set(regMWMR, c.mwmr), d.set(regXCUR, c.x), d.set(regYCUR, c.y), d.set(regCURCR, c.curcr))
}

// inGraphics runs draw in graphics mode, and then restores the mode. The text cursor is hidden
// meanwhile, since it would follow each write.
func (d *Driver) inGraphics(draw func() error) error {
	err := errors.Join(d.setIfChanged(regCURCR, 0), d.setIfChanged(regMWMR, mwmrGraphics))
	if err == nil {
		err = draw()
	}
	return errors.Join(err, d.placeCursor())
}
