package twopage

import (
	"image"
	"math/bits"

	"raiofb/chips"
)

// Flip is a reversal from left to right, from top to bottom, or both.
//
// The chip writes text only one way round in memory. So memory holds a message as
// the viewer sees it, the scan is flipped to suit the glass, and the picture is
// flipped in software to undo that. Without a message the scan is never flipped.
type Flip struct{ X, Y bool }

func panelFlip(p chips.Panel) Flip { return Flip{p.FlipX, p.FlipY} }

func (f Flip) then(g Flip) Flip { return Flip{f.X != g.X, f.Y != g.Y} }

// rectangle returns where r goes within an area of the given size.
func (f Flip) rectangle(r image.Rectangle, size image.Point) image.Rectangle {
	if f.X {
		r.Min.X, r.Max.X = size.X-r.Max.X, size.X-r.Min.X
	}
	if f.Y {
		r.Min.Y, r.Max.Y = size.Y-r.Max.Y, size.Y-r.Min.Y
	}
	return r
}

func (f Flip) direction(direction chips.Direction) chips.Direction {
	switch {
	case f.X && direction == chips.ToLeft:
		return chips.ToRight
	case f.X && direction == chips.ToRight:
		return chips.ToLeft
	case f.Y && direction == chips.Up:
		return chips.Down
	case f.Y && direction == chips.Down:
		return chips.Up
	}
	return direction
}

// crossesPages reports whether f exchanges the sides on which an extension mode
// has its pages.
func (f Flip) crossesPages(p chips.Panel) bool {
	page, _ := Page(p)
	return f.X && page.X < p.Width || f.Y && page.Y < p.Height
}

// FlipsMessages reports whether messages on p follow its FlipX and FlipY. They do
// not where the second page is cut off by the glass, since a flipped scan would cut
// off the first instead.
func FlipsMessages(p chips.Panel) bool {
	page, _ := Page(p)
	equalPages := p.Width%page.X == 0 && p.Height%page.Y == 0
	return equalPages || !panelFlip(p).crossesPages(p)
}

// scanFor returns how the scan is flipped for a message.
func (d *Driver) scanFor(m *chips.Message) Flip {
	scan := Flip{X: m.Rotate} // see layOutText
	if FlipsMessages(d.panel) {
		return scan.then(panelFlip(d.panel))
	}
	return scan
}

// flipped returns a page's bytes, flipped. The result is valid until d.plane is next used.
func (d *Driver) flipped(page []byte, f Flip) []byte {
	if f == (Flip{}) {
		return page
	}
	stride := d.mem.stride
	for y := range d.page.Y {
		from, to := page[y*stride:][:stride], d.plane[y*stride:][:stride]
		if f.Y {
			to = d.plane[(d.page.Y-1-y)*stride:][:stride]
		}
		if !f.X {
			copy(to, from)
			continue
		}
		for x, dots := range from {
			to[stride-1-x] = bits.Reverse8(dots)
		}
	}
	return d.plane
}

// flipScan changes the direction of the scan. To keep the picture still on the glass, it first
// writes the picture, flipped, to the spare page, which must be hidden, and then swaps the
// pages.
func (d *Driver) flipScan(scan Flip) {
	if scan == d.mode.Flip {
		return
	}
	if d.hasSpare() {
		spare := 1 - d.front
		want := d.flipped(d.mem.pages[d.front].Bytes(), d.mode.Flip.then(scan))
		d.beginDrawing()
		d.drawWith(d.hiddenStrategy(spare, want), want)
		if d.link.pauseNow() != nil {
			return
		}
		d.front = spare
		d.mem.view = d.view()
	}
	d.mode.Flip = scan
	d.copyEffectsToMode()
	d.apply()
}
