package ra8816

import (
	"time"

	"raiofb/chips"
)

// With ScrollOffset, the glass is the scroll window and its rows form a ring, which SCOR
// turns, as in question 4 but without the scroll buffer. Driver.top is the row of memory
// at the top of the glass. The page stays in the order of memory.

// hasRing reports whether the picture has the scroll window, which messages and
// some effects need for themselves.
func (d *Driver) hasRing() bool {
	return d.panel.ScrollOffset && d.message == nil && d.effects.Scroll == "" && !d.confined(d.effects)
}

// ringScrolling returns the registers that put d.top at the top.
func (d *Driver) ringScrolling() scrolling {
	offset := d.top
	if offset != 0 && offsetDirection.In(d.panel) == 1 {
		offset = d.panel.Height - offset
	}
	return scrolling{d.glass(), scrolls[chips.Up], byte(offset)}
}

// writesMove reports whether Y-CUR names the rows of the glass, and not those of memory.
func (d *Driver) writesMove() bool { return d.hasRing() && offsetWrites.In(d.panel) == 1 }

// inRing returns a picture in the order of memory. The next call reuses the slice.
func (d *Driver) inRing(picture []byte) []byte {
	if d.top == 0 {
		return picture
	}
	n := copy(d.turned[d.top*d.stride:], picture)
	copy(d.turned, picture[n:])
	return d.turned
}

// scrollTime is updateTime for a new top row, with the time of scrollTo.
func (d *Driver) scrollTime(picture []byte, top int, limit time.Duration) time.Duration {
	turning := d.speed.register
	if d.writesMove() {
		turning = d.speed.half // SCOR is checked like the cursor
	}
	return turning + d.updateTime(picture, top, limit-turning)
}

// scrollTo turns the ring. That comes before the rest of an update, so that from
// then on only the rows which are still to be sent are wrong.
func (d *Driver) scrollTo(top int, pause func() error) error {
	if d.writesMove() && !d.rewrites {
		if err := d.verify(regSCOR); err != nil {
			return err
		}
	}
	d.top = top
	d.assign(regSCOR, allBits, d.ringScrolling().scor)
	if err := d.send(regSCOR); err != nil {
		d.unpainted = true
		return err
	}
	return yield(pause)
}

// verifyRing looks at the scroll registers where they decide what becomes of a write.
// It must come before they are written again, which would hide the damage to memory.
func (d *Driver) verifyRing() error {
	if !d.writesMove() {
		return nil
	}
	return d.verify(regSCOR, regSCCR, regSWSXR, regSWSYR, regSWRXR, regSWRYR)
}
