package twopage

import (
	"bytes"

	"raiofb/chips"
	"raiofb/chips/internal/plan"
)

// Draw implements chips.Display.
func (d *Driver) Draw(b *chips.Bitmap, pause func() error) error {
	if err := plan.CheckSize(b, d.panel.Width, d.panel.Height); err != nil {
		return err
	}
	if err := d.ready(); err != nil {
		return err
	}
	if d.message != nil && !d.hasSpare() {
		return nil
	}
	d.link.pause = pause
	fine := b.Fine
	if fine == nil {
		fine = b.Pix
	}
	switch {
	case d.gray != nil:
		d.drawStream(b.Pix, fine)
	case d.panel.Gray: // RA8803 §5-2, MAMR: the second page holds the more significant bit
		d.drawPage(1, b.Pix)
		d.drawPage(0, fine)
	case d.extended():
		d.drawPage(0, d.extractPage(b, 0, 0))
		d.drawPage(1, d.extractPage(b, d.second.X/8, d.second.Y))
	default:
		d.drawPage(d.front, d.flipped(b.Pix, d.mode.Flip))
	}
	return d.finish()
}

// extractPage returns the page of b that starts at byte x of row y.
func (d *Driver) extractPage(b *chips.Bitmap, x, y int) []byte {
	clear(d.plane)
	for row := range min(d.page.Y, b.Height-y) {
		copy(d.plane[row*d.mem.stride:][:d.mem.stride], b.Pix[(y+row)*b.Stride:][x:b.Stride])
	}
	return d.plane
}

func (d *Driver) beginDrawing() {
	d.drawn = true
	d.mode.NoSnow = d.panel.NoSnow
	d.enterGraphics()
}

// budgetReads starts the read-back budget for a picture with so many changed bytes. Under a
// message the read-backs are not limited, since repair cannot rewrite its characters without
// snow.
func (d *Driver) budgetReads(changed int) {
	if d.message == nil || d.message.isLayer {
		d.link.budget.beginPicture(changed)
	}
	d.mem.choosePlanner()
}

// drawPage makes the glass show want in place of a page.
func (d *Driver) drawPage(page int, want []byte) {
	inPlace := d.diffStrategy(page, want)
	if inPlace.changed == 0 || d.link.abortErr() != nil {
		return
	}
	d.mode.NoSnow = d.panel.NoSnow // a scrub may have left it on, which would rule out a fill
	s := d.chooseStrategy(inPlace, want)
	if s.fill || s.changed != 0 {
		d.budgetReads(s.changed)
		d.beginDrawing()
		d.drawWith(s, want)
	}
	if s.page != page && d.link.abortErr() == nil {
		d.front = s.page
		d.hiddenPolicy.Used()
	}
	d.restoreState() // the cursor is read back at its next move, or by Refresh
}

// stream is the shadow of a gray picture that has two bytes at each cursor position, §6-9-2.
type stream struct {
	sent, want []byte
	known      bool
}

func (d *Driver) drawStream(pix, fine []byte) {
	g := d.gray
	for i := range pix {
		g.want[2*i], g.want[2*i+1] = d.chip.PackGray(pix[i], fine[i])
	}
	if g.known && bytes.Equal(g.sent, g.want) {
		return
	}
	d.beginDrawing()
	if !g.known || !d.chip.GrayRows {
		d.sendStream(g.want, 0, len(pix))
		g.known = g.known || d.link.abortErr() == nil
	}
	same := func(place int) bool { return [2]byte(g.sent[2*place:]) == [2]byte(g.want[2*place:]) }
	for row := 0; row < len(pix) && d.link.abortErr() == nil; row += d.mem.stride {
		from, to := row, row+d.mem.stride
		for from < to && same(from) {
			from++
		}
		for from < to && same(to-1) {
			to--
		}
		d.sendStream(g.want, from, to)
	}
	d.verifyAndRestore()
}

// sendStream sends the cursor positions from <= n < to of a stream.
func (d *Driver) sendStream(all []byte, from, to int) {
	if from == to {
		return
	}
	d.mem.selectPage(0)
	d.mem.setCursor(from%d.mem.stride, from/d.mem.stride)
	for at := 2 * from; at < 2*to && d.link.pauseNow() == nil; {
		piece := all[at:min(at+d.mem.maxStore(), 2*to)]
		_ = d.mem.Store(piece) // kept in the link
		at += copy(d.gray.sent[at:], piece)
	}
}
