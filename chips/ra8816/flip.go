package ra8816

import (
	"cmp"
	"image"

	"raiofb/chips"
)

// The font ROM has no mirrored characters, so on a flipped glass the chip's scan is reversed
// while a message shows. Memory is then laid out as the viewer sees it. At other times it is
// laid out like the glass, and the driver flips the effects.

// scanSize returns the dots that the chip scans for p, tables 5-2 and 5-3.
func scanSize(p chips.Panel) image.Point {
	width := (p.Width + segmentStep - 1) / segmentStep * segmentStep
	if p.FlipX && sdirSpan.In(p) == 1 {
		width = p.Chip.MaxWidth
	}
	return image.Pt(width, duties[dutyCode(p.Height)].rows)
}

// messageOrigin returns the byte and the row of memory at the viewer's top left while the scan
// is reversed. A glass that is smaller than the scan is then at the scan's far end.
func (d *Driver) messageOrigin() (origin image.Point) {
	scan := scanSize(d.panel)
	if d.panel.FlipX {
		origin.X = scan.X/8 - d.stride
	}
	if d.panel.FlipY {
		origin.Y = scan.Y - d.panel.Height
	}
	return origin
}

// partialDots returns how many dots of the byte at messageOrigin are on the glass, or 0 if all are.
func (d *Driver) partialDots() int {
	if !d.panel.FlipX {
		return 0
	}
	return d.panel.Width % 8
}

// messageColumn returns the byte, counted from messageOrigin, for one of the viewer's columns
// of 8 dots. Characters need whole bytes, so they start after any partial byte, which holds
// the viewer's last, partial column instead. A scroll to the left by partialDots moves both
// into place.
func (d *Driver) messageColumn(column int) int {
	if d.partialDots() == 0 {
		return column
	}
	return (column + 1) % d.stride
}

// assignScanDirection assigns IDIR, CDIR and SDIR of DRCR_A. The icons are never reversed.
// IDIR has no effect by itself; it is set so that the register differs from that of a reset
// chip, whatever the supply.
func (d *Driver) assignScanDirection() {
	flips := bitIf(d.panel.FlipX, drcraSDIR) | bitIf(d.panel.FlipY, drcraCDIR)
	d.assignIfChanged(regDRCRA, drcraDirections, cmp.Or(bitIf(d.message != nil, flips), drcraIDIR))
}

// viewerToMemory converts an area and a direction from the viewer's coordinates to those of
// memory, for the present direction of the scan.
func (d *Driver) viewerToMemory(area image.Rectangle, direction chips.Direction) (image.Rectangle, chips.Direction) {
	if d.message != nil {
		origin := d.messageOrigin()
		return area.Add(image.Pt(8*origin.X, origin.Y)), direction
	}
	if d.panel.FlipX {
		area = image.Rect(d.panel.Width-area.Max.X, area.Min.Y, d.panel.Width-area.Min.X, area.Max.Y)
		direction = exchange(direction, chips.ToLeft, chips.ToRight)
	}
	if d.panel.FlipY {
		area = image.Rect(area.Min.X, d.panel.Height-area.Max.Y, area.Max.X, d.panel.Height-area.Min.Y)
		direction = exchange(direction, chips.Up, chips.Down)
	}
	return area, direction
}

func exchange(direction, a, b chips.Direction) chips.Direction {
	switch direction {
	case a:
		return b
	case b:
		return a
	}
	return direction
}

// checkMirroredArea refuses an area whose mirrored edges would lie inside bytes.
func (d *Driver) checkMirroredArea(area image.Rectangle) error {
	if d.partialDots() == 0 || area.Empty() || area.Dx() == d.panel.Width {
		return nil
	}
	return chips.Refusef("on a mirrored glass whose width, %d, is no multiple of 8, the %s needs an area of the whole width",
		d.panel.Width, d.panel.Chip.Name)
}
