package ra8816

import (
	"time"

	"raiofb/chips"
)

// With ScrollOffset, the scroll window is the whole glass, and its rows form a ring that SCOR
// rotates, as in question 4 but without the scroll buffer. Driver.top is the row of memory at
// the top of the glass. Driver.page stays in memory order.

// hasRing reports whether the picture can use the scroll window. Messages and some effects
// need the window for themselves.
func (d *Driver) hasRing() bool {
	return d.panel.ScrollOffset && d.message == nil && d.effects.Scroll == "" && !d.hasArea(d.effects)
}

// ringScrolling returns the registers that put d.top at the top.
func (d *Driver) ringScrolling() scrolling {
	offset := d.top
	if offset != 0 && offsetDirection.In(d.panel) == 1 {
		offset = d.panel.Height - offset
	}
	return scrolling{d.glass(), scrolls[chips.Up], byte(offset)}
}

// writesFollowOffset reports whether Y-CUR names the rows of the glass, and not those of memory.
func (d *Driver) writesFollowOffset() bool { return d.hasRing() && offsetWrites.In(d.panel) == 1 }

// toMemoryOrder returns a picture with its rows in memory order. The next call reuses the
// slice.
func (d *Driver) toMemoryOrder(picture []byte) []byte {
	if d.top == 0 {
		return picture
	}
	n := copy(d.rotated[d.top*d.stride:], picture)
	copy(d.rotated, picture[n:])
	return d.rotated
}

// scrollTime is updateTime for a new top row, with the time of scrollTo.
func (d *Driver) scrollTime(picture []byte, top int, limit time.Duration) time.Duration {
	setOffset := d.speed.register
	if d.writesFollowOffset() {
		setOffset = d.speed.move // SCOR is checked like the cursor
	}
	return setOffset + d.updateTime(picture, top, limit-setOffset)
}

// scrollTo rotates the ring. It comes before the rest of an update, so that afterwards only
// the rows which are still to be sent are wrong.
func (d *Driver) scrollTo(top int, pause func() error) error {
	if d.writesFollowOffset() && !d.skipsCursorCheck {
		if err := d.verify(regSCOR); err != nil {
			return err
		}
	}
	d.top = top
	d.assign(regSCOR, allBits, d.ringScrolling().scor)
	if err := d.send(regSCOR); err != nil {
		d.repaintDue = true
		return err
	}
	return yield(pause)
}

// verifyRing verifies the scroll registers, if they affect where a write goes. It must be
// called before they are written again, which would hide the damage to memory.
func (d *Driver) verifyRing() error {
	if !d.writesFollowOffset() {
		return nil
	}
	return d.verify(regSCOR, regSCCR, regSWSXR, regSWSYR, regSWRXR, regSWRYR)
}
