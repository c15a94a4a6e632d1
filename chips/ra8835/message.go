package ra8835

import (
	"raiofb/chips"
	"raiofb/chips/internal/text"
)

// features has no scroll effects. The chip has a start address, which Draw uses, but cannot
// advance it by itself.
const features = text.LineGap | text.MixOr | text.MixXor | text.MixAnd | text.Small | text.Inverse |
	text.BlinkMessage | text.Pattern | text.Cursor | text.CursorHeight | text.Glyphs |
	text.Invert | text.Blink | text.Period | text.Area

func (d *Driver) text() text.Chip { return text.Chip{Name: d.panel.Chip.Name, Has: features} }

// jis is the ROM's 160 characters, §7-14-1: JIS X 0201, and two arrows.
func jis(r rune) (byte, bool) {
	switch r {
	case '¥':
		return 0x5c, true
	case '→':
		return 0x7e, true
	case '←':
		return 0x7f, true
	case '\\', '~':
		return 0, false
	}
	return asciiAndKana(r)
}

func asciiAndKana(r rune) (byte, bool) {
	if r >= '｡' && r <= 'ﾟ' {
		return byte(r - '｡' + 0xa1), true
	}
	return text.ASCII(r)
}

// SetMessage shows m on the text layer, in place of any earlier message; nil clears it. If
// display memory cannot hold both the message and the picture, only the message is shown.
func (d *Driver) SetMessage(m *chips.Message) error {
	switch err := d.checkAwake(); {
	case err != nil:
		return err
	case m == nil && !d.hasMessage:
		return nil
	case m == nil:
		d.hasMessage = false
		return d.showOverlay(overlay{}, nil)
	case d.effects.Invert:
		return d.refuseLayerInUse()
	}
	o, err := d.messageOverlay(m)
	if err != nil {
		return err
	}
	d.hasMessage = true
	return d.replaceOverlay(o, nil)
}

// SetEffects replaces the effects. The chip flashes whole layers, and inverts by
// mixing solid characters into the picture (§8-5).
func (d *Driver) SetEffects(e chips.Effects) error {
	if err := inOrder(d.checkAwake, func() error { return d.text().CheckEffects(e, d.panel.Width, d.panel.Height) }); err != nil {
		return err
	}
	area := d.glass()
	if !e.Area.Empty() {
		area = e.Area
	}
	switch {
	case e.Blink && area != d.glass():
		return chips.Refusef("the %s can blink only the whole glass", d.panel.Chip.Name)
	case e.Invert && d.hasMessage:
		return d.refuseLayerInUse()
	case e.Invert:
		o := d.invertOverlay(area)
		if o.evictsPicture {
			return d.refuseNoMemory("invert it")
		}
		d.effects = e
		return d.showOverlay(o, nil)
	case d.effects.Invert:
		d.effects = e
		return d.showOverlay(overlay{}, nil)
	}
	d.effects = e
	return d.sendDisplay()
}

func (d *Driver) refuseLayerInUse() error {
	return chips.Refusef("the %s has one spare layer, which either inverts the glass or holds a message or a mixed picture; clear the other first", d.panel.Chip.Name)
}

func (d *Driver) refuseNoMemory(purpose string) error {
	return chips.Refusef("the picture fills the %d KB of display memory, so the %s has no layer with which to %s",
		d.scan.memory>>10, d.panel.Chip.Name, purpose)
}

// showOverlay makes o the overlay. The display is off for the few cycles in which the layers
// change places. It is off for longer only if one layer takes memory from the other.
func (d *Driver) showOverlay(o overlay, pause func() error) error {
	w := &d.window
	before := d.parameters(cmdSystemSet)
	w.end = d.scan.memory
	if o.shown() && !o.evictsPicture {
		w.end = o.start
	}
	err := d.unsplit(pause)
	sharesMemory := o.evictsPicture || d.overlay.evictsPicture || !w.allows(w.view)
	d.overlay = o
	if err != nil {
		return err
	}
	paint := func() error { return d.paint(pause) }
	write := func() error { return d.planner.Update(d.memory, o.start, o.data, pause) }
	switchOff := d.sendDispOff
	if d.parameters(cmdSystemSet) != before {
		switchOff = func() error { return inOrder(d.sendDispOff, d.sendSystem) }
	}
	if sharesMemory {
		return inOrder(switchOff, paint, write, d.sendLayers, d.parkCursor, d.sendDisplay)
	}
	return inOrder(write, switchOff, d.sendLayers, d.sendDisplay, paint, d.parkCursor)
}
