package ra8816

import (
	"bytes"
	"time"

	"raiofb/chips"
	"raiofb/chips/internal/plan"
)

const (
	// keystrokeBytes is the size of a character of 8x16 dots and the cursor after it. A change
	// up to this size is sent directly, without a search for a quicker way.
	keystrokeBytes = 32
	// maxKeyDelay is the longest that clearing a picture by MCLR may delay reading the keys.
	maxKeyDelay = 8 * time.Millisecond
)

// Draw sends what differs between b and the glass. While a message shows, b is not drawn. See
// [chips.Display].
func (d *Driver) Draw(b *chips.Bitmap, pause func() error) error {
	if err := plan.CheckSize(b, d.panel.Width, d.panel.Height); err != nil {
		return err
	}
	if err := d.checkAwake(); err != nil {
		return err
	}
	if d.repaintDue {
		if err := d.paint(pause); err != nil {
			return err
		}
	}
	if d.message != nil {
		return nil
	}
	changed := d.page.Changed(0, d.toMemoryOrder(b.Pix))
	if changed == 0 {
		return nil
	}
	d.unchecked = d.unchecked || d.skipsCursorCheck
	return d.withScrollStopped(func() error {
		return d.inGraphics(func() error {
			if err := d.scrollOrClear(b.Pix, changed, pause); err != nil {
				return err
			}
			return d.runPlanner(!d.skipsCursorCheck, func() error { return d.sendPage(d.toMemoryOrder(b.Pix), pause) })
		})
	})
}

// scrollOrClear scrolls or clears memory, if that and the remaining update take less time than
// sending the changed bytes.
func (d *Driver) scrollOrClear(picture []byte, changed int, pause func() error) error {
	if changed <= keystrokeBytes {
		return nil
	}
	// The plain update is estimated last, so that the estimate can stop as soon as it exceeds
	// the best alternative.
	worst := time.Duration(changed) * (2*d.speed.move + d.speed.data)
	top := d.top
	best := worst
	clears := false
	if d.hasRing() {
		top = likelyTop(d.page.Bytes(), picture, d.stride, d.top)
	}
	if top != d.top {
		best = min(best, d.scrollTime(picture, top, best))
	}
	if !d.hasInput() || d.commandTime() <= maxKeyDelay {
		// Whatever is drawn again after a clear blinks, so its time counts double.
		clearing := d.clearTime()
		clearing += 2 * d.drawTime(picture, (best-clearing)/2)
		clears = clearing < best
		best = min(best, clearing)
	}
	switch {
	case best == worst || d.updateTime(picture, d.top, best) <= best:
		return nil
	case clears:
		return d.clearPicture(pause)
	}
	return d.scrollTo(top, pause)
}

// litIcons returns the range from <= n < to of the icon row's bytes that holds every lit icon.
func (d *Driver) litIcons() (from, to int) {
	to = len(bytes.TrimRight(d.icons, "\x00"))
	return to - len(bytes.TrimLeft(d.icons[:to], "\x00")), to
}

// clearTime returns how long clearPicture takes.
func (d *Driver) clearTime() time.Duration {
	total := 2*d.speed.register + d.commandTime()
	if from, to := d.litIcons(); from < to {
		total += 2*d.speed.register + time.Duration(to-from)*d.speed.data
	}
	return total
}

// clearPicture blanks memory by MCLR, and lights the icons again, since they are part
// of the 1170 bytes that it clears, §7-2.
func (d *Driver) clearPicture(pause func() error) error {
	// The chip takes no command while it clears, so the pauses come on either side.
	if err := yield(pause); err != nil {
		return err
	}
	d.repaintDue = true
	d.page.InvalidateAll()
	if err := d.command(d.regs[regPWRR], pwrrMCLR); err != nil {
		return err
	}
	d.page.Filled(0)
	if from, to := d.litIcons(); from < to {
		if err := d.storeIcons(from, to, pause); err != nil {
			return err
		}
	}
	d.repaintDue = false
	return yield(pause)
}
