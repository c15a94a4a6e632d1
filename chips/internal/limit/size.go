package limit

import (
	"fmt"
	"image"

	"raiofb/chips"
)

const minWidth, minHeight = 8, 2

// nearestMultiple returns the multiple of step between lo and hi that is nearest to n.
func nearestMultiple(n, lo, hi, step int) int { return (min(max(n, lo), hi) + step/2) / step * step }

// nearestSize returns p's own size if the chip can drive it. An extension mode
// shows two equal pages side by side, or one above the other.
func nearestSize(p chips.Panel, widthStep int) image.Point {
	v := p.Chip
	heightStep := 1
	if p.DualPanel && v.DualPanel {
		heightStep = 2
	}
	best := image.Pt(nearestMultiple(p.Width, minWidth, v.MaxWidth, widthStep), nearestMultiple(p.Height, minHeight, v.MaxHeight, heightStep))
	if !v.TwoPages {
		return best
	}
	wide := image.Pt(nearestMultiple(p.Width, v.MaxWidth, 2*v.MaxWidth, 2*widthStep), best.Y)
	tall := image.Pt(best.X, nearestMultiple(p.Height, v.MaxHeight, 2*v.MaxHeight, 2))
	want := image.Pt(nearestMultiple(p.Width, 0, 4*v.MaxWidth, 1), nearestMultiple(p.Height, 0, 4*v.MaxHeight, 1))
	distance := func(size image.Point) int {
		d := size.Sub(want)
		return max(d.X, -d.X) + max(d.Y, -d.Y)
	}
	for _, size := range []image.Point{wide, tall} {
		if distance(size) < distance(best) {
			best = size
		}
	}
	return best
}

func checkSize(p chips.Panel, widthStep int) error {
	v, near := p.Chip, p
	size := nearestSize(p, widthStep)
	if size == image.Pt(p.Width, p.Height) {
		return nil
	}
	near.Width, near.Height = size.X, size.Y
	sizes := fmt.Sprintf("%dx%d to %dx%d", minWidth, minHeight, v.MaxWidth, v.MaxHeight)
	if widthStep > 1 {
		sizes += fmt.Sprintf(", in widths that are multiples of %d", widthStep)
	}
	if p.DualPanel && v.DualPanel {
		sizes += ", in two equal halves for a dual panel"
	}
	if v.TwoPages {
		sizes += fmt.Sprintf(", or two equal pages of up to %dx%d or %dx%d together", 2*v.MaxWidth, v.MaxHeight, v.MaxWidth, 2*v.MaxHeight)
	}
	rotationHint := ""
	if p.Height > v.MaxHeight && p.Height <= v.MaxWidth && p.Width <= v.MaxHeight && p.Width >= minHeight {
		rotationHint = fmt.Sprintf("; a panel that stands on end is %dx%d, rotated by 90", p.Height, p.Width)
	}
	return Refuse(chips.Size, near, "the %s cannot drive %dx%d: it does %s; the nearest is %dx%d%s",
		v.Name, p.Width, p.Height, sizes, near.Width, near.Height, rotationHint)
}
