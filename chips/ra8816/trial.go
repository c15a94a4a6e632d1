package ra8816

import "raiofb/chips"

// A trial is a test pattern that shows how SCOR behaves on a real chip. It writes three lines
// of text, a third of the ring apart, and rotates the ring by a third. That brings UP FIXED or
// DOWN FIXED to the middle of the glass, or leaves NO there if SCOR has no effect. It then
// writes MOVING to the middle rows, which replaces FIXED only if the cursor addresses the rows
// of the glass.
type trial struct {
	ring, third   int // rows
	top           int // of the line in the middle
	no, up, down  *chips.Bitmap
	fixed, moving *chips.Bitmap // the second words alone
}

// Trial prepares a test pattern whose text shows which values of the assumptions
// offset_direction and offset_writes suit the chip. See [chips.Trier].
func (d *Driver) Trial(write chips.Lettering) (show func(pause func() error) error, err error) {
	p := d.panel
	p.ScrollOffset = true
	if _, err := Check(p); err != nil {
		return nil, chips.Refusal(err.Error())
	}
	// The ring is the glass, as for a picture, unless that is too low for three lines.
	t := trial{ring: max(p.Height, duties[0].rows)}
	t.third = (t.ring + 2) / 3
	height := min(t.ring-2*t.third-1, p.Height)
	t.top = (p.Height - height) / 2
	// The two words must not share a byte. The width is a multiple of 16 dots, so that two
	// centred initials meet at a byte boundary.
	width := p.Width / pairDots * pairDots
	t.no = write(width, height, "  NO       ", "N ")
	t.up = write(width, height, "  UP FIXED ", "UF")
	t.down = write(width, height, "DOWN FIXED ", "DF")
	t.fixed = write(width, height, "     FIXED ", " F")
	t.moving = write(width, height, "     MOVING", " M")
	if t.no == nil {
		return nil, chips.Refusef("a glass of %dx%d is too small for the text of the pattern", p.Width, p.Height)
	}
	return func(pause func() error) error {
		return d.inGraphics(func() error { return d.showTrial(t, pause) })
	}, nil
}

func (d *Driver) showTrial(t trial, pause func() error) error {
	for i, line := range []*chips.Bitmap{t.down, t.no, t.up} {
		if err := d.replaceLine(line, line, t.top+(i-1)*t.third, t.ring, pause); err != nil {
			return err
		}
	}
	for _, r := range []struct {
		reg   register
		value byte
	}{ // as in question 4, the offset comes last
		{regSWSXR, 0}, {regSWSYR, 0}, {regSWRXR, byte(d.stride - 1)}, {regSWRYR, byte(t.ring - 1)},
		{regSCCR, scrolls[chips.Up]}, {regSCOR, byte(t.third)},
	} {
		if err := d.set(r.reg, r.value); err != nil {
			return err
		}
	}
	return d.replaceLine(t.fixed, t.moving, t.top, t.ring, pause)
}

// replaceLine writes line from row top of the ring on. It writes only the bytes in which old
// or line has a dot.
func (d *Driver) replaceLine(old, line *chips.Bitmap, top, ring int, pause func() error) error {
	for i, dots := range line.Pix {
		if dots|old.Pix[i] == 0 {
			continue
		}
		if err := yield(pause); err != nil {
			return err
		}
		if err := d.move(i%line.Stride, modulo(top+i/line.Stride, ring)); err != nil {
			return err
		}
		if err := d.store(line.Pix[i : i+1]); err != nil {
			return err
		}
	}
	return nil
}
